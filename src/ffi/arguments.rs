//! Reading a predicate's arguments as a problem, and blaming them for errors.

use swipl::prelude::{PrologError, PrologResult};

use super::call::Call;
use super::descent::{Descent, REFS};
use super::prolog::{raise_on, resource_error, Frame, Ref};
use super::read::{Cause, Reader};
use crate::error::Error;
use crate::notation::Notation;
use crate::problem::OwnedProblem;
use crate::query::bind_only_candidate;
use crate::term::Term;

/// From this many negatives on, it pays to solve the positives twice.
const MANY_NEGATIVES: usize = 8;

/// The arguments of a predicate that make up a problem.
#[derive(Clone, Copy)]
pub struct Arguments<'a> {
    pub atom: Ref<'a>,
    pub pos: Option<Ref<'a>>,
    pub neg: Option<Ref<'a>>,
    pub ground: Option<Ref<'a>>,
    pub options: Option<Ref<'a>>,
    pub may_be_prepared: bool,
    /// Whether one solution is all that is wanted.
    pub once: bool,
}

/// What went wrong, in which argument, and in which of its elements.
struct Fault<'a> {
    cause: Cause,
    argument: Ref<'a>,
    index: Option<usize>,
}

impl<'a> Arguments<'a> {
    /// Those of a predicate that has only an atom and a list of heads.
    #[inline]
    pub fn of_heads(atom: Ref<'a>, heads: Ref<'a>) -> Arguments<'a> {
        Arguments {
            atom,
            pos: Some(heads),
            neg: None,
            ground: None,
            options: None,
            may_be_prepared: false,
            once: false,
        }
    }

    /// `types` and `definitions` are the values of those options.
    pub fn read(
        self,
        call: &mut Call,
        types: Option<Ref<'a>>,
        definitions: Option<Ref<'a>>,
    ) -> PrologResult<()> {
        let Call { space, symbols, problem, notation, variables, .. } = call;
        // The frame ends first, so that an error shows its culprit with free variables.
        let outcome = {
            let frame = Frame::open()?;
            let [even, odd, scratch, descent @ ..] = frame.refs::<{ REFS + 3 }>()?;
            let descent = Descent::new(descent);
            let mut reader = Reader::new(space, symbols, variables, &descent, scratch);
            self.read_with(&mut reader, [even, odd], problem, notation, [types, definitions])
        };
        outcome.map_err(|Fault { cause, argument, index }| match cause {
            Cause::Prolog(error) => error,
            Cause::Solver(error) => self.raise(error),
            Cause::Cyclic => blame(argument, index, |culprit| culprit.type_error(c"acyclic_term")),
            Cause::Attributed => {
                blame(argument, index, |culprit| culprit.type_error(c"free_of_attvar"))
            }
            Cause::NoList => argument.list_error(),
            Cause::NoPair => blame(argument, index, |culprit| culprit.type_error(c"pair")),
            Cause::Stranger => blame(argument, index, |pair| {
                raise_on(|term| term.put_arg(1, pair), |term| term.domain_error("variable_of_atom"))
            }),
        })
    }

    #[inline]
    fn read_with<'f>(
        self,
        reader: &mut Reader<'f>,
        tails: [Ref<'f>; 2],
        problem: &mut OwnedProblem,
        notation: &mut Notation,
        [types, definitions]: [Option<Ref<'a>>; 2],
    ) -> Result<(), Fault<'a>>
    where
        'a: 'f,
    {
        let in_atom = |cause| Fault { cause, argument: self.atom, index: None };
        problem.atom = reader.load(self.atom).and_then(|()| reader.term()).map_err(in_atom)?;

        let known = reader.variable_count();
        List::new(self.ground)?.read(reader, tails, &mut problem.ground, |reader, index| {
            let term = reader.term()?;
            if reader.variable_count() > known {
                return Err(Error::NotInAtom(index).into());
            }
            Ok(Some(term))
        })?;
        notation.typings.clear();
        notation.definitions.clear();
        if self.options.is_some() {
            List::new(types)?.read(reader, tails, &mut notation.typings, |reader, _| {
                typing(reader, problem.atom, known).map(Some)
            })?;
            List::new(definitions)?.read(
                reader,
                tails,
                &mut notation.definitions,
                |reader, _| reader.head().map(Some),
            )?;
        }
        List::new(self.pos)?
            .read(reader, tails, &mut problem.pos, |reader, _| reader.head().map(Some))?;
        self.read_negatives(reader, tails, problem, notation)
    }

    /// A negative that clashes with the one candidate needs no place in the arena.
    /// Out of line, the loop over a long list keeps its registers.
    #[inline(never)]
    fn read_negatives<'f>(
        self,
        reader: &mut Reader<'f>,
        tails: [Ref<'f>; 2],
        problem: &mut OwnedProblem,
        notation: &Notation,
    ) -> Result<(), Fault<'a>>
    where
        'a: 'f,
    {
        let in_atom = |cause| Fault { cause, argument: self.atom, index: None };
        let negatives = List::new(self.neg)?;
        let start = reader.space.terms.mark();
        problem.neg.clear();
        let skim = self.once
            && negatives.length >= MANY_NEGATIVES
            && !notation.guards
            && notation.typings.is_empty()
            && bind_only_candidate(reader.space, problem.borrow())
                .map_err(|error| in_atom(error.into()))?;
        let candidate = problem.atom;
        negatives.read(reader, tails, &mut problem.neg, |reader, _| {
            if skim {
                reader.head_unless_clash(candidate)
            } else {
                reader.head().map(Some)
            }
        })?;
        reader.space.terms.unbind(start);
        Ok(())
    }

    /// Raises the solver's `error` in Prolog.
    pub fn raise(self, error: Error) -> PrologError {
        let not_linear = |culprit: Ref| culprit.domain_error("linear_term");
        match error {
            Error::MaxSteps => resource_error(c"max_steps"),
            Error::Memory => resource_error(c"memory"),
            // The signal handler's exception is pending.
            Error::Interrupted => PrologError::Exception,
            Error::NonLinearAtom => not_linear(self.atom),
            Error::NonLinearHead(index) => {
                let heads = self.pos.expect("a positive head was read");
                blame(heads, heads.proper_length().map(|_| index), not_linear)
            }
            Error::NotInAtom(index) => {
                let ground = self.ground.expect("a ground term was read");
                blame(ground, Some(index), |culprit| culprit.domain_error("variable_of_atom"))
            }
            Error::UngroundGuard => self.atom.instantiation_error(),
            _ => unreachable!("the call names the culprit of {error:?}"),
        }
    }
}

/// Reads `Term-Type`. The atom has the first `known` variables.
#[inline]
fn typing(reader: &mut Reader, atom: Term, known: usize) -> Result<(Term, Term), Cause> {
    let pair = reader.term()?;
    let has_strangers = reader.variable_count() > known;
    let terms = &mut reader.space.terms;
    match *terms.args(pair) {
        [term, ty] if terms.symbol(pair) == Some(reader.space.types.lexicon.pair) => {
            let is_stranger = has_strangers && terms.count_variables(&[atom, term]) > known;
            (!is_stranger).then_some((term, ty)).ok_or(Cause::Stranger)
        }
        _ => Err(Cause::NoPair),
    }
}

/// An argument that is a proper list. One that the predicate does not have is empty.
struct List<'a> {
    argument: Option<Ref<'a>>,
    length: usize,
}

impl<'a> List<'a> {
    #[inline]
    fn new(argument: Option<Ref<'a>>) -> Result<Self, Fault<'a>> {
        let length = argument.map_or(Ok(0), |argument| {
            argument.proper_length().ok_or(Fault { cause: Cause::NoList, argument, index: None })
        })?;
        Ok(List { argument, length })
    }

    /// Loads each element into the reader, and keeps what `element` makes of it.
    #[inline(always)]
    fn read<'f, T>(
        &self,
        reader: &mut Reader<'f>,
        tails: [Ref<'f>; 2],
        terms: &mut Vec<T>,
        mut element: impl FnMut(&mut Reader, usize) -> Result<Option<T>, Cause>,
    ) -> Result<(), Fault<'a>>
    where
        'a: 'f,
    {
        terms.clear();
        let Some(argument) = self.argument else { return Ok(()) };
        let fault = |cause, index| Fault { cause, argument, index };
        reader.space.admit(self.length).map_err(|error| fault(error.into(), None))?;
        let mut list = argument;
        for index in 0..self.length {
            let tail = tails[index % 2];
            let term = reader.load_first(list, tail).and_then(|()| element(reader, index));
            terms.extend(term.map_err(|cause| fault(cause, Some(index)))?);
            list = tail;
        }
        Ok(())
    }
}

/// Raises an error about `term`, or about its element `index`.
fn blame(term: Ref, index: Option<usize>, raise: impl FnOnce(Ref) -> PrologError) -> PrologError {
    let Some(index) = index else { return raise(term) };
    let load_element = |element: Ref| {
        element.put(term)?;
        (0..index).try_for_each(|_| element.put_arg(2, element))?;
        element.put_arg(1, element)
    };
    raise_on(load_element, raise)
}
