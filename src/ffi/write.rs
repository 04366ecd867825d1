//! Unifying Prolog terms with an answer, from the top down.
//!
//! What the answer shares, the Prolog term shares too. Each variable or subterm that
//! occurs twice gets an argument of a table term, and every occurrence is unified with it.

use rustc_hash::FxHashMap;
use swipl::prelude::{PrologError, PrologResult};

use super::descent::{Descent, Visitor, REFS};
use super::markers::MARKERS;
use super::prolog::{interrupted, Frame, Ref};
use super::symbols::Symbols;
use crate::problem::Workspace;
use crate::term::{Sort, Symbol, Term, Terms};
use crate::types::number::Numerals;

/// The nodes between two looks at signals.
const POLL_INTERVAL: usize = 1 << 12;

/// Unifies `first` with the first of `roots`, and `others` with a list of the rest.
pub fn unify_terms(
    symbols: &mut Symbols,
    space: &mut Workspace,
    roots: &[Term],
    first: Ref,
    others: Option<Ref>,
) -> PrologResult<()> {
    let frame = Frame::open()?;
    let [scratch, table, rest, descent @ ..] = frame.refs::<{ REFS + 3 }>()?;
    let descent = Descent::new(descent);
    let mut writer = Writer::new(symbols, space, roots, scratch, table)?;
    descent.top().put(first)?;
    descent.walk(&mut writer, roots[0])?;
    if let Some(others) = others {
        rest.put(others)?;
        for &root in &roots[1..] {
            rest.unify_cell(descent.top())?;
            descent.walk(&mut writer, root)?;
        }
        rest.unify_nil()?;
    }
    drop(writer);
    frame.keep();
    Ok(())
}

/// Unifies `list` with the `indexes`, counted from 1.
pub fn unify_indexes(indexes: &[usize], list: Ref) -> PrologResult<()> {
    let frame = Frame::open()?;
    let [rest, element] = frame.refs()?;
    rest.put(list)?;
    for &index in indexes {
        rest.unify_cell(element)?;
        element.unify_integer(index as i64 + 1)?;
    }
    rest.unify_nil()?;
    frame.keep();
    Ok(())
}

struct Writer<'a> {
    symbols: &'a mut Symbols,
    terms: &'a Terms,
    numerals: &'a Numerals,
    scratch: Ref<'a>,
    table: Ref<'a>,
    /// For the nodes that occur twice, their argument of `table`, and whether it is written.
    shared: FxHashMap<Term, (usize, bool)>,
    written: usize,
}

impl<'a> Writer<'a> {
    #[inline]
    fn new(
        symbols: &'a mut Symbols,
        Workspace { terms, types, .. }: &'a mut Workspace,
        roots: &[Term],
        scratch: Ref<'a>,
        table: Ref<'a>,
    ) -> PrologResult<Self> {
        let mut shared = FxHashMap::default();
        terms.top_down(roots, |visit| {
            if visit.seen.is_some() {
                let next = shared.len() + 1;
                shared.entry(visit.term).or_insert((next, false));
            }
        });
        if !shared.is_empty() {
            // Functors are never freed, so use few arities.
            table.unify_compound(MARKERS.name.functor(shared.len().next_power_of_two()))?;
        }
        symbols.fresh_order.clear();
        Ok(Writer { symbols, terms, numerals: &types.numerals, scratch, table, shared, written: 0 })
    }

    /// Unifies `target` with `symbol` applied to new variables.
    #[inline]
    fn unify_root(&mut self, target: Ref, symbol: Symbol) -> PrologResult<()> {
        let order = &mut self.symbols.fresh_order;
        let next = order.len();
        let fresh = symbol.is_fresh().then(|| *order.entry(symbol).or_insert(next));
        let mut name =
            || fresh.map_or(Symbols::name(symbol), |it| self.symbols.fresh(it, self.terms));
        match (symbol.sort, fresh) {
            (Sort::Atom, _) | (Sort::Blob, None) => return target.unify_atom(name()),
            (Sort::Compound, _) => {
                let name = name();
                return target.unify_compound(self.symbols.functor(name, symbol.arity));
            }
            (Sort::Integer, _) if !symbol.is_large() => {
                return target.unify_integer(symbol.name as i64)
            }
            (Sort::Blob, Some(index)) => return target.unify_atom(self.symbols.fresh_blob(index)),
            (Sort::Integer | Sort::Fraction, _) => {
                self.scratch.put_numeral(&self.numerals[symbol.name as usize])
            }
            (Sort::Float, _) => self.scratch.put_float(f64::from_bits(symbol.name)),
            (Sort::String, None) => self.symbols.put_string(self.scratch, symbol),
            (Sort::String, Some(index)) => self.symbols.put_fresh_string(self.scratch, index),
            (Sort::Dict, _) => self.scratch.put_dict(name()),
        }?;
        target.unify(self.scratch)
    }
}

// SAFETY: the target has just been unified with a compound term of the arity that is
// returned, and only `scratch` is loaded.
unsafe impl Visitor for Writer<'_> {
    type Label = Term;
    type Parent = Term;
    type Error = PrologError;

    #[inline]
    fn visit(&mut self, target: Ref, term: Term) -> PrologResult<(Term, usize)> {
        let shared = self.shared.get_mut(&self.terms.find(term));
        self.written += 1;
        // Under the flag `occurs_check`, each use of the table may take long.
        if (shared.is_some() || self.written % POLL_INTERVAL == 0) && interrupted() {
            return Err(PrologError::Exception);
        }
        if let Some((argument, written)) = shared {
            self.table.unify_arg(*argument, target)?;
            if std::mem::replace(written, true) {
                return Ok((term, 0));
            }
        }
        let Some(symbol) = self.terms.symbol(term) else { return Ok((term, 0)) };
        self.unify_root(target, symbol)?;
        Ok((term, symbol.arity as usize))
    }

    #[inline]
    fn label(&self, parent: Term, index: usize) -> Term {
        self.terms.args(parent)[index]
    }
}
