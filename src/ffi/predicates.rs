//! The predicates. They are defined in the module that loads the library.
//!
//! `selective_unify/4,5` are complete as they stand. The others serve
//! `library(selective_unification)`, which checks their options, and passes new variables
//! for the results of the nondeterministic ones: a failed unification would end those.

// `predicates!` adds a context and a state to the arguments of each predicate.
#![allow(clippy::too_many_arguments)]

use std::cell::Cell;
use std::sync::Arc;

use swipl::prelude::{predicates, PrologError, PrologResult, Term};

use super::arguments::Arguments;
use super::blob::{Form, Prepared};
use super::prolog::{interrupted, Frame, Ref};
use super::settings::{default_rules, read_rules};
use super::symbols::Symbols;
use super::write::{unify_indexes, unify_terms};
use crate::heads::Heads;
use crate::problem::{OwnedProblem, Workspace};
use crate::query::{first_solution, Answers, Question};

pub fn register() {
    register_in_place();
    register_with_defaults();
    register_with_settings();
    register_solutions();
    register_subsets();
    register_positive_unifiers();
    register_prepare();
    register_prepare_guarded();
    register_has_guards();
    register_list_prepared();
}

predicates! {
    #[name("selective_unify")]
    semidet fn in_place(_context, atom, pos, neg, ground) {
        solve(arguments(atom, pos, Some(neg), Some(ground)), None, atom)
    }

    #[name("selective_unify")]
    semidet fn with_defaults(_context, atom, pos, neg, ground, instance) {
        solve(arguments(atom, pos, Some(neg), Some(ground)), None, instance)
    }

    #[name("selective_unify_")]
    semidet fn with_settings(_context, atom, pos, neg, ground, settings, instance) {
        solve(arguments(atom, pos, Some(neg), Some(ground)), Some(settings), instance)
    }

    #[name("selective_solution_")]
    nondet fn solutions<Search>(context, atom, pos, neg, ground, settings, instance) {
        setup => {
            let arguments = arguments(atom, pos, Some(neg), Some(ground));
            Search::start(arguments, Some(settings), Question::Solutions)
        },
        call(search) => {
            search.next(arguments(atom, pos, Some(neg), Some(ground)), instance, None, None)
        }
    }

    #[name("selective_subset_")]
    nondet fn subsets<Search>(context, atom, heads, ground, settings, indexes, instance) {
        setup => {
            let arguments = arguments(atom, heads, None, Some(ground));
            Search::start(arguments, Some(settings), Question::Subsets)
        },
        call(search) => {
            search.next(arguments(atom, heads, None, Some(ground)), instance, Some(indexes), None)
        }
    }

    #[name("positive_unify_")]
    nondet fn positive_unifiers<Search>(context, atom, pos, instance, frozen) {
        setup => {
            Search::start(arguments(atom, pos, None, None), None, Question::PositiveUnifiers)
        },
        call(search) => {
            search.next(arguments(atom, pos, None, None), instance, None, Some(frozen))
        }
    }

    #[name("selective_heads_")]
    semidet fn prepare(_context, heads, blob) {
        prepared(heads.into())?.unify(blob.into())
    }

    #[name("guarded_heads_")]
    semidet fn prepare_guarded(_context, heads, blob) {
        Prepared { form: Form::Guarded, ..prepared(heads.into())? }.unify(blob.into())
    }

    #[name("has_guards_")]
    semidet fn has_guards(_context, blob) {
        match Prepared::of(blob.into()) {
            Some(Prepared { form: Form::Guarded, .. }) => Ok(()),
            _ => Err(PrologError::Failure),
        }
    }

    #[name("prepared_heads_")]
    semidet fn list_prepared(_context, blob, heads) {
        unify_heads(blob.into(), heads.into())
    }
}

fn arguments<'a>(
    atom: &'a Term,
    pos: &'a Term,
    neg: Option<&'a Term>,
    ground: Option<&'a Term>,
) -> Arguments<'a> {
    Arguments {
        atom: atom.into(),
        pos: Some(pos.into()),
        neg: neg.map(Ref::from),
        ground: ground.map(Ref::from),
        once: false,
    }
}

/// A problem that was read from Prolog.
#[derive(Default)]
struct Call {
    symbols: Symbols,
    space: Workspace,
    problem: OwnedProblem,
    prepared: Option<Arc<Heads>>,
}

impl Call {
    /// If `heads` are prepared, they leave the arguments for the call.
    #[inline]
    fn take_prepared(&mut self, heads: &mut Option<Ref>) -> PrologResult<()> {
        let Some(blob) = *heads else { return Ok(()) };
        let Some(prepared) = Prepared::of(blob) else { return Ok(()) };
        if prepared.form == Form::Guarded {
            return Err(blob.type_error(c"free_of_attvar"));
        }
        self.symbols.inherit(prepared.symbols);
        self.prepared = Some(prepared.heads);
        *heads = None;
        Ok(())
    }

    #[inline]
    fn load(&mut self, arguments: Arguments, settings: Option<&Term>) -> PrologResult<()> {
        let rules = match settings {
            None => default_rules(),
            Some(settings) => read_rules(settings.into(), &mut self.symbols)?,
        };
        self.space.start(rules, interrupted).map_err(|error| arguments.raise(error))?;
        arguments.read(&mut self.space, &mut self.symbols, &mut self.problem)
    }

    fn solve(&mut self, arguments: Arguments, instance: Ref) -> PrologResult<()> {
        match first_solution(&mut self.space, self.problem.borrow(), self.prepared.as_deref()) {
            Ok(Some(found)) => {
                unify_terms(&mut self.symbols, &mut self.space.terms, &[found], instance, None)
            }
            Ok(None) => Err(PrologError::Failure),
            Err(error) => Err(arguments.raise(error)),
        }
    }
}

/// The largest arena, in nodes, that a thread keeps for its next call.
const SPARE_NODES: usize = 1 << 14;

fn solve(mut arguments: Arguments, settings: Option<&Term>, instance: &Term) -> PrologResult<()> {
    // For a small problem, allocating would take as long as solving. The spare is taken,
    // not borrowed, because a signal handler may call us again.
    thread_local!(static SPARE: Cell<Option<Box<Call>>> = const { Cell::new(None) });
    let mut call = SPARE.try_with(Cell::take).ok().flatten().unwrap_or_default();
    call.take_prepared(&mut arguments.neg)?;
    let outcome = call
        .load(Arguments { once: true, ..arguments }, settings)
        .and_then(|()| call.solve(arguments, instance.into()));
    if call.space.terms.capacity() <= SPARE_NODES && call.space.rules.signature.is_none() {
        (call.symbols, call.prepared) = (Symbols::default(), None);
        // This fails only while the thread ends, and then the spare is dropped.
        let _ = SPARE.try_with(|spare| spare.set(Some(call)));
    }
    outcome
}

/// Reads and indexes a list of heads, unless that has been done.
fn prepared(heads: Ref) -> PrologResult<Prepared> {
    if let Some(prepared) = Prepared::of(heads) {
        return Ok(prepared);
    }
    let frame = Frame::open()?;
    let [atom] = frame.refs()?;
    let arguments = Arguments { atom, pos: Some(heads), neg: None, ground: None, once: false };
    let mut call = Call::default();
    let heads = call.load(arguments, None).and_then(|()| {
        Heads::new(&mut call.space, &call.problem.pos).map_err(|error| arguments.raise(error))
    });
    frame.keep();
    let heads = Arc::new(heads?);
    let symbols = Arc::new(call.symbols.into_base(&call.space));
    Ok(Prepared { heads, symbols, form: Form::Plain })
}

/// Unifies `list` with copies of prepared heads. Fails if `blob` is something else.
fn unify_heads(blob: Ref, list: Ref) -> PrologResult<()> {
    let Prepared { heads, symbols: base, .. } = Prepared::of(blob).ok_or(PrologError::Failure)?;
    let Call { mut symbols, mut space, .. } = Call::default();
    symbols.inherit(base);
    let mut roots = vec![space.terms.var()];
    let arguments = Arguments { atom: blob, pos: None, neg: None, ground: None, once: false };
    roots.extend(
        heads.select(&mut space, 0..heads.count()).map_err(|error| arguments.raise(error))?,
    );
    unify_terms(&mut symbols, &mut space.terms, &roots, blob, Some(list))
}

/// The state of a nondeterministic call. Prolog drops it at a cut or an exception.
struct Search {
    symbols: Symbols,
    answers: Answers,
}

impl Search {
    fn start(
        arguments: Arguments,
        settings: Option<&Term>,
        question: Question,
    ) -> PrologResult<Option<Search>> {
        let mut call = Call::default();
        let mut lists = arguments;
        match question {
            Question::Solutions => call.take_prepared(&mut lists.neg)?,
            Question::Subsets => call.take_prepared(&mut lists.pos)?,
            Question::PositiveUnifiers => {}
        }
        call.load(lists, settings)?;
        let Call { mut symbols, space, problem, prepared } = call;
        symbols.pin(&space);
        let answers = Answers::new(space, problem, prepared, question)
            .map_err(|error| arguments.raise(error))?;
        Ok(Some(Search { symbols, answers }))
    }

    /// Returns whether to leave a choice point.
    fn next(
        &mut self,
        arguments: Arguments,
        instance: &Term,
        indexes: Option<&Term>,
        frozen: Option<&Term>,
    ) -> PrologResult<bool> {
        let answer = self.answers.next_answer().map_err(|error| arguments.raise(error))?;
        let answer = answer.ok_or(PrologError::Failure)?;
        if let Some(indexes) = indexes {
            unify_indexes(&answer.heads, indexes.into())?;
        }
        unify_terms(
            &mut self.symbols,
            &mut self.answers.space.terms,
            &answer.terms,
            instance.into(),
            frozen.map(Ref::from),
        )?;
        Ok(!self.answers.is_finished())
    }
}
