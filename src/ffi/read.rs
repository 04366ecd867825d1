//! Reading Prolog terms into the arena.

use swipl::prelude::PrologError;

use super::descent::{Descent, Visitor};
use super::markers::{Markers, MARKERS};
use super::prolog::{Ref, Shape};
use super::symbols::Symbols;
use crate::error::Error;
use crate::problem::{Workspace, ARGUMENT_BYTES};
use crate::term::{Place, Symbol, Term};

/// The nodes between two looks at memory, signals and cycles.
const BATCH: usize = 1 << 10;

/// Why reading stopped.
pub enum Cause {
    Prolog(PrologError),
    Solver(Error),
    Cyclic,
    Attributed,
    NoList,
    NoPair,
    /// A typed term has a variable that is not in the atom.
    Stranger,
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

/// Where a term came from, so that it can be loaded again.
#[derive(Clone, Copy)]
enum Source<'a> {
    Argument(Ref<'a>),
    ListCell(Ref<'a>),
}

impl Source<'_> {
    fn load(self, register: Ref) -> Result<(), PrologError> {
        match self {
            Source::Argument(term) => register.put(term),
            Source::ListCell(cell) => register.put_arg(1, cell),
        }
    }
}

/// By number: the scope in which a variable was last met, and its node there.
pub type Variables = Vec<(usize, Term)>;

pub struct Reader<'a> {
    pub space: &'a mut Workspace,
    /// The term that is in the top register.
    source: Source<'a>,
    symbols: &'a mut Symbols,
    descent: &'a Descent<'a>,
    scratch: Ref<'a>,
    /// Where the node of that term goes.
    result: Place,
    /// What is left of the current batch.
    credit: usize,
    /// The batches that have ended inside that term.
    batches: usize,
    markers: &'static Markers,
    variables: &'a mut Variables,
    scope: usize,
}

impl<'a> Reader<'a> {
    #[inline]
    pub fn new(
        space: &'a mut Workspace,
        symbols: &'a mut Symbols,
        variables: &'a mut Variables,
        descent: &'a Descent<'a>,
        scratch: Ref<'a>,
    ) -> Self {
        variables.clear();
        Reader {
            result: space.terms.spare_place(),
            space,
            source: Source::Argument(descent.top()),
            symbols,
            descent,
            scratch,
            credit: BATCH,
            batches: 0,
            markers: &MARKERS,
            variables,
            scope: 0,
        }
    }

    /// How many distinct variables have been read.
    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    /// Makes `argument` the next term to read.
    #[inline]
    pub fn load(&mut self, argument: Ref<'a>) -> Result<(), Cause> {
        self.source = Source::Argument(argument);
        Ok(self.source.load(self.descent.top())?)
    }

    /// Makes the first element of `list` the next term to read. `tail` is another register.
    #[inline]
    pub fn load_first(&mut self, list: Ref<'a>, tail: Ref) -> Result<(), Cause> {
        self.source = Source::ListCell(list);
        Ok(list.split(self.descent.top(), tail)?)
    }

    /// Reads the term, with the variables of the terms before it.
    pub fn term(&mut self) -> Result<Term, Cause> {
        let result = self.result;
        self.batches = 0;
        self.descent.walk(self, result)?;
        Ok(self.space.terms.at(result))
    }

    /// Reads the term, renamed apart.
    #[inline]
    pub fn head(&mut self) -> Result<Term, Cause> {
        self.scope += 1;
        self.term()
    }

    /// As [`head`](Self::head), but `None` if the term has a symbol where `candidate` has
    /// another. That builds nothing, but it does visit every node: bad input is an error
    /// wherever it stands, and a fresh constant must occur nowhere.
    #[inline]
    pub fn head_unless_clash(&mut self, candidate: Term) -> Result<Option<Term>, Cause> {
        let descent = self.descent;
        self.batches = 0;
        let mut skimmer = Skimmer { reader: self, clash: false };
        descent.walk(&mut skimmer, Some(candidate))?;
        if skimmer.clash {
            return Ok(None);
        }
        self.source.load(descent.top())?;
        self.head().map(Some)
    }

    /// Accounts for a compound term. Returns whether that ended a batch.
    #[inline(always)]
    fn count(&mut self, arity: usize) -> Result<bool, Cause> {
        match self.credit.checked_sub(arity) {
            Some(left) => self.credit = left,
            None => return self.end_batch(arity).map(|()| true),
        }
        Ok(false)
    }

    /// Only a term that outlasts a whole batch can be cyclic, so only then is Prolog asked.
    #[cold]
    fn end_batch(&mut self, arity: usize) -> Result<(), Cause> {
        self.credit = BATCH;
        self.batches += 1;
        if self.batches == 2 {
            self.source.load(self.scratch)?;
            if !self.scratch.is_acyclic() {
                return Err(Cause::Cyclic);
            }
        }
        Ok(self.space.admit(BATCH + arity)?)
    }

    /// The symbol of a string or a large number.
    fn tabled(&mut self, term: Ref) -> Result<Symbol, Cause> {
        let numerals = &mut self.space.types.numerals;
        let symbol = self.symbols.constant(term, numerals)?.expect("it is a constant");
        let bytes = self.symbols.bytes(symbol, numerals);
        // Each occurrence counts, as it does for a shared compound term.
        self.space.meter.held += 2 * (bytes + ARGUMENT_BYTES);
        self.space.work(bytes / ARGUMENT_BYTES)?;
        Ok(symbol)
    }

    fn new_variable(&mut self, variable: Ref) -> Result<Term, Cause> {
        self.markers.bind(variable, self.variables.len(), self.scratch)?;
        let term = self.space.terms.var();
        self.variables.push((self.scope, term));
        Ok(term)
    }

    fn known_variable(&mut self, marker: Ref, number: Option<usize>) -> Result<Term, Cause> {
        let entry = number.and_then(|number| self.variables.get_mut(number));
        let (scope, term) = entry.ok_or_else(|| marker.type_error(c"term"))?;
        if *scope != self.scope {
            (*scope, *term) = (self.scope, self.space.terms.var());
        }
        Ok(*term)
    }
}

// SAFETY: the count is the arity that `shape` reported, and only `scratch` is loaded.
unsafe impl Visitor for Reader<'_> {
    type Label = Place;
    type Parent = Place;
    type Error = Cause;

    #[inline(always)]
    fn visit(&mut self, term: Ref, place: Place) -> Result<(Place, usize), Cause> {
        let leaf = match term.shape() {
            Shape::Compound(name, _) if name == self.markers.name => {
                self.known_variable(term, self.markers.number_of_compound(term, self.scratch))?
            }
            Shape::Compound(name, arity) => {
                self.count(arity)?;
                let (node, first) = self.space.terms.open(Symbols::compound(name, arity as u32));
                self.space.terms.put(place, node);
                return Ok((first, arity));
            }
            Shape::Atom(atom) => self.space.terms.constant(Symbols::atom(atom)),
            Shape::Integer(value) => self.space.terms.constant(Symbol::integer(value)),
            Shape::Float(value) => self.space.terms.constant(Symbol::float(value)),
            Shape::Large | Shape::String => {
                self.tabled(term).map(|symbol| self.space.terms.constant(symbol))?
            }
            Shape::Blob(blob) => match self.markers.number_of_blob(blob) {
                None => self.space.terms.constant(Symbols::blob(blob)),
                number => self.known_variable(term, number)?,
            },
            Shape::Variable => self.new_variable(term)?,
            Shape::Attributed => return Err(Cause::Attributed),
        };
        self.space.terms.put(place, leaf);
        Ok((place, 0))
    }

    #[inline]
    fn label(&self, first: Place, index: usize) -> Place {
        first.plus(index as u32)
    }
}

/// Compares a term with a candidate. The label is the candidate's subterm, while there is one.
struct Skimmer<'a, 'b> {
    reader: &'b mut Reader<'a>,
    clash: bool,
}

impl Skimmer<'_, '_> {
    /// Compares a term that has no arguments. It stays out of line, to keep the walk tight.
    #[inline(never)]
    fn compare_leaf(&mut self, term: Ref, wanted: Symbol) -> Result<(), Cause> {
        let reader = &mut *self.reader;
        let symbol = match term.shape() {
            Shape::Variable | Shape::Attributed => return Ok(()),
            Shape::Blob(blob) if reader.markers.number_of_blob(blob).is_some() => return Ok(()),
            Shape::Compound(name, _) => Symbols::compound(name, 0),
            Shape::Atom(atom) => Symbols::atom(atom),
            Shape::Blob(blob) => Symbols::blob(blob),
            Shape::Integer(value) => Symbol::integer(value),
            Shape::Float(value) => Symbol::float(value),
            Shape::Large | Shape::String => reader.tabled(term)?,
        };
        self.clash |= symbol != wanted;
        Ok(())
    }
}

// SAFETY: the count is the arity that `name_arity` reported, and only `scratch` is loaded.
unsafe impl Visitor for Skimmer<'_, '_> {
    type Label = Option<Term>;
    type Parent = Option<Term>;
    type Error = Cause;

    #[inline(always)]
    fn visit(&mut self, term: Ref, guide: Option<Term>) -> Result<(Option<Term>, usize), Cause> {
        let reader = &mut *self.reader;
        let wanted = guide.and_then(|guide| reader.space.terms.symbol(guide));
        match term.name_arity() {
            Some((name, _)) if name == reader.markers.name => return Ok((None, 0)),
            Some((name, 0)) => reader.symbols.mention(name),
            Some((name, arity)) => {
                reader.symbols.mention(name);
                if reader.count(arity)? {
                    // The size limit is the same as for a term that is kept.
                    reader.space.meter.held += (BATCH + arity) * ARGUMENT_BYTES;
                }
                let Some(wanted) = wanted else { return Ok((None, arity)) };
                self.clash |= wanted != Symbols::compound(name, arity as u32);
                return Ok((guide, arity));
            }
            // A fresh constant differs from every number, and an integer is the usual key.
            None if wanted.is_some_and(Symbol::is_fresh) && term.is_number() => {
                self.clash = true;
                return Ok((None, 0));
            }
            None if term.is_attributed() => return Err(Cause::Attributed),
            None => {}
        }
        if let Some(wanted) = wanted {
            self.compare_leaf(term, wanted)?;
        }
        Ok((None, 0))
    }

    #[inline]
    fn label(&self, guide: Option<Term>, index: usize) -> Option<Term> {
        guide.filter(|_| !self.clash).map(|guide| self.reader.space.terms.args(guide)[index])
    }
}
