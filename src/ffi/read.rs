//! Reading a problem from Prolog terms.
//!
//! Prolog gives variables no identity that is cheap to look up. So each is bound, when
//! it is first met, to a private term that holds its number. Dropping the frame undoes that.

use std::sync::LazyLock;

use swipl::prelude::{PrologError, PrologResult};

use super::cursor::Cursor;
use super::prolog::{resource_error, Atom, Frame, Functor, Ref, Shape};
use super::symbols::Symbols;
use crate::error::Error;
use crate::problem::{OwnedProblem, Workspace};
use crate::term::{Place, Symbol, Term};

/// The compound terms that are read from one term before we look out for a cycle.
const UNSUSPECTED: usize = 256;

/// The bytes of a constant that take about as long to read as one node.
const BYTES_PER_NODE: usize = 64;

/// The arguments of a predicate that make up a problem.
#[derive(Clone, Copy)]
pub struct Arguments<'a> {
    pub atom: Ref<'a>,
    pub pos: Ref<'a>,
    pub neg: Option<Ref<'a>>,
    pub ground: Option<Ref<'a>>,
}

impl Arguments<'_> {
    pub fn read(self, space: &mut Workspace, symbols: &mut Symbols) -> PrologResult<OwnedProblem> {
        // The frame ends first, so that an error shows its culprit with free variables.
        let outcome = {
            let frame = Frame::open()?;
            Reader::new(&frame, space, symbols)?.problem(self)
        };
        outcome.map_err(|Fault { cause, list, index }| match cause {
            Cause::Prolog(error) => error,
            Cause::Solver(error) => self.raise(error),
            Cause::Cyclic => blame(list, index, |culprit| culprit.type_error(c"acyclic_term")),
            Cause::Attributed => {
                blame(list, index, |culprit| culprit.type_error(c"free_of_attvar"))
            }
            Cause::NoList => list.list_error(),
        })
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
            Error::NonLinearHead(index) => blame(self.pos, Some(index), not_linear),
            Error::NotInAtom(index) => match self.ground {
                Some(ground) => {
                    blame(ground, Some(index), |culprit| culprit.domain_error("variable_of_atom"))
                }
                None => unreachable!("there are no ground terms"),
            },
        }
    }
}

/// Raises an error about `term`, or about its element `index`.
fn blame(term: Ref, index: Option<usize>, raise: impl FnOnce(Ref) -> PrologError) -> PrologError {
    let Some(index) = index else { return raise(term) };
    let raise_on_element = || {
        let frame = Frame::open()?;
        let [rest, element] = frame.refs()?;
        rest.put(term)?;
        (0..=index).try_for_each(|_| rest.pop(element))?;
        let error = raise(element);
        frame.keep();
        Ok(error)
    };
    raise_on_element().unwrap_or_else(|error| error)
}

enum Cause {
    Prolog(PrologError),
    Solver(Error),
    Cyclic,
    Attributed,
    NoList,
}

impl From<PrologError> for Cause {
    fn from(error: PrologError) -> Cause {
        Cause::Prolog(error)
    }
}

impl From<Error> for Cause {
    fn from(error: Error) -> Cause {
        Cause::Solver(error)
    }
}

/// What went wrong, in which argument, and in which of its elements.
struct Fault<'a> {
    cause: Cause,
    list: Ref<'a>,
    index: Option<usize>,
}

struct Reader<'a> {
    space: &'a mut Workspace,
    symbols: &'a mut Symbols,
    cursor: Cursor<'a, Place>,
    /// The term that is being read, and the list elements after it.
    root: Ref<'a>,
    rest: Ref<'a>,
    scratch: Ref<'a>,
    /// How many compound terms of `root` are read, and one of them to compare later ones with.
    compounds: usize,
    checkpoint: Ref<'a>,
    /// Whether `root` is known to be acyclic.
    acyclic: bool,
    marker: (Atom, Functor),
    /// By number: the scope in which the variable was last met, and its node there.
    variables: Vec<(usize, Term)>,
    /// Each head is a scope of its own, which renames it apart.
    scope: usize,
}

impl<'a> Reader<'a> {
    fn new(
        frame: &'a Frame,
        space: &'a mut Workspace,
        symbols: &'a mut Symbols,
    ) -> PrologResult<Self> {
        static MARKER: LazyLock<(Atom, Functor)> =
            LazyLock::new(|| (Atom::private(), Atom::private().functor(1)));
        let [root, rest, scratch, checkpoint] = frame.refs()?;
        let cursor = Cursor::new(frame)?;
        Ok(Reader {
            space,
            symbols,
            cursor,
            root,
            rest,
            scratch,
            compounds: 0,
            checkpoint,
            acyclic: false,
            marker: *MARKER,
            variables: Vec::new(),
            scope: 0,
        })
    }

    fn problem<'b>(mut self, arguments: Arguments<'b>) -> Result<OwnedProblem, Fault<'b>> {
        let atom = self.atom(arguments.atom).map_err(|cause| Fault {
            cause,
            list: arguments.atom,
            index: None,
        })?;
        let known = self.variables.len();
        let ground = self.list(arguments.ground, |reader, index| {
            let term = reader.term()?;
            if reader.variables.len() > known {
                return Err(Error::NotInAtom(index).into());
            }
            Ok(term)
        })?;
        let head = |reader: &mut Self, _| {
            reader.scope += 1;
            reader.term()
        };
        Ok(OwnedProblem {
            atom,
            ground,
            pos: self.list(Some(arguments.pos), head)?,
            neg: self.list(arguments.neg, head)?,
        })
    }

    fn atom(&mut self, atom: Ref) -> Result<Term, Cause> {
        self.root.put(atom)?;
        self.term()
    }

    fn list<'b>(
        &mut self,
        list: Option<Ref<'b>>,
        mut element: impl FnMut(&mut Self, usize) -> Result<Term, Cause>,
    ) -> Result<Vec<Term>, Fault<'b>> {
        let Some(list) = list else { return Ok(Vec::new()) };
        let fault = |cause, index| Fault { cause, list, index };
        let length = list.proper_length().ok_or(fault(Cause::NoList, None))?;
        self.space.admit(length).map_err(|error| fault(error.into(), None))?;
        self.rest.put(list).map_err(|error| fault(error.into(), None))?;
        let mut terms = Vec::with_capacity(length);
        while self.rest.pop(self.root).is_ok() {
            let index = terms.len();
            terms.push(element(self, index).map_err(|cause| fault(cause, Some(index)))?);
        }
        Ok(terms)
    }

    /// Reads the term in `self.root`.
    #[inline]
    fn term(&mut self) -> Result<Term, Cause> {
        (self.compounds, self.acyclic) = (0, false);
        self.cursor.current().put(self.root)?;
        let root = self.node()?;
        while let Some((first, index)) = self.cursor.advance()? {
            let arg = self.node()?;
            self.space.terms.put(first.plus(index), arg);
        }
        Ok(root)
    }

    #[inline(always)]
    fn node(&mut self) -> Result<Term, Cause> {
        let current = self.cursor.current();
        let symbol = match current.shape() {
            Shape::Compound(name, _) if name == self.marker.0 => {
                return self.known_variable(current)
            }
            Shape::Compound(name, arity) => {
                self.space.admit(arity)?;
                self.compounds += 1;
                if self.compounds >= UNSUSPECTED && !self.acyclic {
                    self.watch_for_cycle(current)?;
                }
                Symbols::compound(name, arity as u32)
            }
            Shape::Atom(atom) => Symbols::atom(atom),
            Shape::Integer(value) => {
                Symbols::integer(value).map_or_else(|| self.constant(current), Ok)?
            }
            Shape::Other => self.constant(current)?,
            Shape::Variable => return self.new_variable(current),
            Shape::Attributed => return Err(Cause::Attributed),
        };
        let (term, first) = self.space.terms.open(symbol);
        self.cursor.enter(symbol.arity, first);
        Ok(term)
    }

    fn constant(&mut self, term: Ref) -> Result<Symbol, Cause> {
        let (symbol, bytes) = self.symbols.constant(term)?;
        // Each occurrence counts, as it does for a shared compound term.
        self.space.meter.held += 2 * (bytes + BYTES_PER_NODE);
        self.space.work(bytes / BYTES_PER_NODE)?;
        Ok(symbol)
    }

    fn new_variable(&mut self, variable: Ref) -> Result<Term, Cause> {
        variable.unify_compound(self.marker.1)?;
        self.scratch.put_arg(1, variable)?;
        self.scratch.unify_integer(self.variables.len() as i64)?;
        let term = self.space.terms.var();
        self.variables.push((self.scope, term));
        Ok(term)
    }

    fn known_variable(&mut self, marker: Ref) -> Result<Term, Cause> {
        self.scratch.put_arg(1, marker)?;
        let number = self.scratch.integer().and_then(|number| usize::try_from(number).ok());
        let entry = number.and_then(|number| self.variables.get_mut(number));
        let (scope, term) = entry.ok_or_else(|| marker.type_error(c"term"))?;
        if *scope != self.scope {
            (*scope, *term) = (self.scope, self.space.terms.var());
        }
        Ok(*term)
    }

    /// Brent's cycle detection, on the sequence of a term's compound subterms. If one
    /// comes up again, the term is cyclic or just shared. Only then is Prolog asked which.
    fn watch_for_cycle(&mut self, current: Ref) -> Result<(), Cause> {
        if self.compounds.is_power_of_two() {
            self.checkpoint.put(current)?;
        } else if self.checkpoint.is_same_compound(current) {
            self.acyclic = self.root.is_acyclic();
            if !self.acyclic {
                return Err(Cause::Cyclic);
            }
        }
        Ok(())
    }
}
