//! One call of a predicate, from its arguments to its answers.

use std::cell::Cell;
use std::sync::Arc;

use swipl::prelude::{PrologError, PrologResult};

use super::arguments::Arguments;
use super::blob::Prepared;
use super::options::{needs_auto, Options};
use super::prolog::{exception_is_pending, interrupted, raise_on, resource_error, Frame, Ref};
use super::read::Variables;
use super::symbols::{Symbols, LEXICON};
use super::write::{unify_indexes, unify_terms};
use crate::error::Error;
use crate::heads::Heads;
use crate::notation::{Flaw, FlawKind, Notation, Readings};
use crate::problem::{OwnedProblem, Rules, Workspace};
use crate::query::{conflict, first_solution, Answer, Answers, Question};

/// The largest arena, in nodes, that a thread keeps for its next call.
const SPARE_NODES: usize = 1 << 14;

/// A problem that was read from Prolog.
pub struct Call {
    pub symbols: Symbols,
    pub space: Workspace,
    pub problem: OwnedProblem,
    pub notation: Notation,
    /// A buffer of the reader, kept for its allocation.
    pub variables: Variables,
    prepared: Option<Arc<Heads>>,
}

impl Call {
    fn new() -> Call {
        Call {
            symbols: Symbols::default(),
            space: Workspace::new(&LEXICON),
            problem: OwnedProblem::default(),
            notation: Notation::default(),
            variables: Variables::new(),
            prepared: None,
        }
    }

    /// Takes over the symbols of prepared heads, before any others are read.
    #[inline]
    fn inherit(&mut self, prepared: Option<&Prepared>) {
        self.space.types.start(prepared.map(|it| &it.numerals));
        if let Some(prepared) = prepared {
            self.symbols.inherit(&prepared.symbols);
        }
    }

    #[inline]
    fn load(&mut self, mut arguments: Arguments) -> PrologResult<()> {
        // Only the last list of heads may be prepared.
        let heads = if arguments.neg.is_some() { &mut arguments.neg } else { &mut arguments.pos };
        let blob = heads.filter(|_| arguments.may_be_prepared);
        let prepared = blob.and_then(Prepared::of);
        if prepared.is_some() {
            *heads = None;
        }
        self.inherit(prepared.as_ref());

        let Some(list) = arguments.options else {
            return self.read(arguments, Options::none(), blob.zip(prepared));
        };
        let frame = Frame::open()?;
        let options =
            Options::read(list, &frame, &mut self.symbols, &mut self.space.types.numerals);
        let outcome = options.and_then(|options| self.read(arguments, options, blob.zip(prepared)));
        frame.keep();
        outcome
    }

    #[inline]
    fn read(
        &mut self,
        arguments: Arguments,
        options: Options,
        prepared: Option<(Ref, Prepared)>,
    ) -> PrologResult<()> {
        let Options { rules, guards, types, definitions } = options;
        let raise = |space: &Workspace, error| raise(arguments, &space.rules, error);
        self.space.start(rules, interrupted).map_err(|error| raise(&self.space, error))?;
        self.notation.guards = guards;
        arguments.read(self, types, definitions)?;

        if let Some((blob, Prepared { heads, constrained, .. })) = prepared {
            if constrained {
                return Err(blob.type_error(c"free_of_attvar"));
            }
            self.prepared = heads.get(guards).ok();
            // Reading the guards once more brings out the culprit.
            if self.prepared.is_none() {
                let all = heads.plain.select(&mut self.space, 0..heads.plain.count());
                self.problem.neg = all.map_err(|error| raise(&self.space, error))?;
            }
        }
        let applied =
            self.notation.apply(&mut self.space, &mut self.problem, self.prepared.as_deref());
        applied.map_err(|(_, flaw)| self.blame(flaw))
    }

    #[cold]
    fn blame(&mut self, Flaw { kind, culprit }: Flaw) -> PrologError {
        let write =
            |term: Ref| unify_terms(&mut self.symbols, &mut self.space, &[culprit], term, None);
        raise_on(write, |culprit| match kind {
            FlawKind::Unbound => culprit.instantiation_error(),
            FlawKind::UnknownType => culprit.existence_error(c"type"),
            FlawKind::Type => culprit.domain_error("type"),
            FlawKind::Definition => culprit.domain_error("type_definition"),
            FlawKind::Guard => culprit.domain_error("guard"),
            FlawKind::Arithmetic => resource_error(c"constraints"),
        })
    }

    /// Runs `job` on the problem in `arguments`.
    #[inline]
    fn with(
        arguments: Arguments,
        job: impl FnOnce(&mut Call) -> PrologResult<()>,
    ) -> PrologResult<()> {
        // For a small problem, allocating would take as long as solving. The spare is taken,
        // not borrowed, because a signal handler may call us again.
        thread_local!(static SPARE: Cell<Option<Box<Call>>> = const { Cell::new(None) });
        let spare = SPARE.try_with(Cell::take).ok().flatten();
        let mut call = spare.unwrap_or_else(|| Box::new(Call::new()));
        let outcome = call.load(arguments).and_then(|()| job(&mut call));
        if call.space.terms.capacity() <= SPARE_NODES && call.space.rules.signature.is_none() {
            call.symbols.clear();
            call.prepared = None;
            // This fails only while the thread ends, and then the spare is dropped.
            let _ = SPARE.try_with(|spare| spare.set(Some(call)));
        }
        outcome
    }
}

fn raise(arguments: Arguments, rules: &Rules, error: Error) -> PrologError {
    match error {
        Error::NeedsAuto => needs_auto(rules.algorithm),
        _ => arguments.raise(error),
    }
}

#[inline]
pub fn solve(arguments: Arguments, instance: Ref) -> PrologResult<()> {
    Call::with(
        Arguments { once: true, ..arguments },
        |Call { symbols, space, problem, prepared, .. }| match first_solution(
            space,
            problem.borrow(),
            prepared.as_deref(),
        ) {
            Ok(Some(found)) => unify_terms(symbols, space, &[found], instance, None),
            Ok(None) => Err(PrologError::Failure),
            Err(error) => Err(raise(arguments, &space.rules, error)),
        },
    )
}

/// Unifies `pair` with the indexes of the positives and the negatives of a conflict.
pub fn explain(arguments: Arguments, pair: Ref) -> PrologResult<()> {
    Call::with(arguments, |Call { space, problem, prepared, .. }| {
        let found = conflict(space, problem.borrow(), prepared.as_deref());
        let sides = found.map_err(|error| raise(arguments, &space.rules, error))?;
        let sides = sides.ok_or(PrologError::Failure)?;
        let frame = Frame::open()?;
        let [side] = frame.refs()?;
        pair.unify_compound(Symbols::name(LEXICON.pair).functor(2))?;
        for (indexes, argument) in sides.iter().zip(1..) {
            side.put_arg(argument, pair)?;
            unify_indexes(indexes, side)?;
        }
        frame.keep();
        Ok(())
    })
}

/// Reads and indexes a list of heads, unless that has been done.
pub fn prepare(heads: Ref) -> PrologResult<Prepared> {
    if let Some(prepared) = Prepared::of(heads) {
        return Ok(prepared);
    }
    let frame = Frame::open()?;
    let [atom] = frame.refs()?;
    let arguments = Arguments::of_heads(atom, heads);
    let mut call = Call::new();
    let heads = call.load(arguments).and_then(|()| {
        Readings::new(&mut call.space, &call.problem.pos).map_err(|error| arguments.raise(error))
    });
    frame.keep();
    let symbols = Arc::new(call.symbols.into_base(&call.space));
    Ok(Prepared {
        heads: heads?,
        symbols,
        numerals: Arc::new(call.space.types.numerals),
        constrained: false,
    })
}

/// Unifies `list` with copies of prepared heads. Fails if `blob` is something else.
pub fn unify_heads(blob: Ref, list: Ref) -> PrologResult<()> {
    let prepared = Prepared::of(blob).ok_or(PrologError::Failure)?;
    let (mut call, heads) = (Call::new(), &prepared.heads.plain);
    call.inherit(Some(&prepared));
    let mut roots = vec![call.space.terms.var()];
    let copies = heads.select(&mut call.space, 0..heads.count());
    roots.extend(copies.map_err(|error| Arguments::of_heads(blob, blob).raise(error))?);
    unify_terms(&mut call.symbols, &mut call.space, &roots, blob, Some(list))
}

/// The state of a nondeterministic call. Prolog drops it at a cut or an exception.
pub struct Search {
    symbols: Symbols,
    answers: Answers,
}

/// Where an answer goes.
#[derive(Clone, Copy)]
pub struct Results<'a> {
    pub instance: Ref<'a>,
    pub indexes: Option<Ref<'a>>,
    pub frozen: Option<Ref<'a>>,
}

impl Search {
    pub fn start(arguments: Arguments, question: Question) -> PrologResult<Option<Search>> {
        let mut call = Call::new();
        call.load(arguments)?;
        let Call { mut symbols, space, problem, prepared, .. } = call;
        symbols.pin(&space);
        let rules = Rules { signature: None, ..space.rules };
        let answers = Answers::new(space, problem, prepared, question);
        Ok(Some(Search {
            symbols,
            answers: answers.map_err(|error| raise(arguments, &rules, error))?,
        }))
    }

    /// Goes on to an answer that unifies with `results`. Returns whether to leave a choice point.
    pub fn next(&mut self, arguments: Arguments, results: Results) -> PrologResult<bool> {
        loop {
            let answer = self.answers.next_answer().map_err(|error| arguments.raise(error))?;
            match self.unify(answer.ok_or(PrologError::Failure)?, results) {
                Ok(()) => return Ok(!self.answers.is_finished()),
                Err(error) if exception_is_pending() => return Err(error),
                Err(_) => {}
            }
        }
    }

    fn unify(&mut self, answer: Answer, results: Results) -> PrologResult<()> {
        let frame = Frame::open()?;
        results.indexes.map_or(Ok(()), |indexes| unify_indexes(&answer.heads, indexes))?;
        let space = &mut self.answers.space;
        unify_terms(&mut self.symbols, space, &answer.terms, results.instance, results.frozen)?;
        frame.keep();
        Ok(())
    }
}
