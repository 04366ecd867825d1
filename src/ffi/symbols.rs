//! Prolog's names and constants as the solver's symbols.
//!
//! Two symbols are equal exactly when `=/2` says so. A symbol's name is a payload above a
//! two-bit tag. The payload is an atom's handle or a small integer, so the common cases
//! need no table.

use rustc_hash::{FxHashMap, FxHashSet};
use swipl::prelude::PrologResult;

use super::prolog::{Atom, Pinned, Ref, Serialized};
use crate::problem::Workspace;
use crate::term::{spelling, Symbol, Terms};

const TAG_BITS: u32 = 2;
const ATOM: u64 = 0;
/// A compound without arguments, `f()`, which differs from `f`.
const EMPTY: u64 = 1;
const INTEGER: u64 = 2;
/// An index into [`Symbols::constants`].
const TABLE: u64 = 3;

/// Spellings that are checked by a scan of the problem, before a set becomes cheaper.
const SCANS: usize = 8;

/// What a symbol stands for.
pub enum Meaning<'a> {
    Atom(Atom),
    Compound(Atom),
    Integer(i64),
    Serialized(&'a Serialized),
}

/// The symbols of one problem.
#[derive(Default)]
pub struct Symbols {
    constants: Vec<Serialized>,
    indexes: FxHashMap<Serialized, u64>,
    /// Atoms that are not in the problem, for fresh symbols.
    fresh: Vec<Pinned>,
    spellings_tried: usize,
    taken: Option<FxHashSet<Atom>>,
    pinned: Vec<Pinned>,
}

fn tagged(payload: u64, tag: u64, arity: u32) -> Symbol {
    Symbol::given(payload << TAG_BITS | tag, arity)
}

/// The atom that names a symbol of the problem, if one does.
fn name(symbol: Symbol) -> Option<Atom> {
    let named = !symbol.fresh && matches!(symbol.name % (1 << TAG_BITS), ATOM | EMPTY);
    named.then_some(Atom((symbol.name >> TAG_BITS) as usize))
}

impl Symbols {
    #[inline]
    pub fn atom(atom: Atom) -> Symbol {
        tagged(atom.0 as u64, ATOM, 0)
    }

    #[inline]
    pub fn compound(name: Atom, arity: u32) -> Symbol {
        tagged(name.0 as u64, if arity == 0 { EMPTY } else { ATOM }, arity)
    }

    /// `None` if it is too large to do without the table.
    #[inline]
    pub fn integer(value: i64) -> Option<Symbol> {
        (value << TAG_BITS >> TAG_BITS == value).then(|| tagged(value as u64, INTEGER, 0))
    }

    /// The symbol of any other constant, and how many bytes it has.
    pub fn constant(&mut self, term: Ref) -> PrologResult<(Symbol, usize)> {
        let constant = term.serialize()?;
        let bytes = constant.bytes();
        let index = *self.indexes.entry(constant).or_insert_with_key(|constant| {
            self.constants.push(constant.clone());
            self.constants.len() as u64 - 1
        });
        Ok((tagged(index, TABLE, 0), bytes))
    }

    /// For a symbol that is not fresh.
    #[inline]
    pub fn meaning(&self, symbol: Symbol) -> Meaning<'_> {
        match (name(symbol), symbol.name % (1 << TAG_BITS)) {
            (Some(atom), ATOM) if symbol.is_constant() => Meaning::Atom(atom),
            (Some(atom), _) => Meaning::Compound(atom),
            (None, INTEGER) => Meaning::Integer(symbol.name as i64 >> TAG_BITS),
            (None, _) => Meaning::Serialized(&self.constants[(symbol.name >> TAG_BITS) as usize]),
        }
    }

    /// The `index`-th short atom that does not occur in the problem, which is in `terms`.
    pub fn fresh(&mut self, index: usize, terms: &Terms) -> Atom {
        while self.fresh.len() <= index {
            let candidate = Pinned::new(&spelling(self.spellings_tried));
            self.spellings_tried += 1;
            let mut names = terms.all_symbols().filter_map(name);
            let taken = if self.spellings_tried <= SCANS {
                names.any(|name| name == candidate.atom())
            } else {
                self.taken.get_or_insert_with(|| names.collect()).contains(&candidate.atom())
            };
            if !taken {
                self.fresh.push(candidate);
            }
        }
        self.fresh[index].atom()
    }

    /// Keeps the problem's atoms alive. Between two answers the program may do anything
    /// to the terms that they came from.
    pub fn pin(&mut self, space: &Workspace) {
        let signature =
            space.rules.signature.iter().flat_map(|signature| signature.symbols()).copied();
        let names: FxHashSet<Atom> =
            space.terms.all_symbols().chain(signature).filter_map(name).collect();
        self.pinned = names.into_iter().map(Atom::pin).collect();
    }
}
