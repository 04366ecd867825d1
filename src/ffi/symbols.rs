//! Prolog's names and constants as the solver's symbols.
//!
//! Two symbols are equal exactly when `=/2` says so. A symbol's name is a payload above a
//! two-bit tag. The payload is an atom's handle or a small integer, so the common cases
//! need no table.

use std::sync::{Arc, LazyLock};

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

/// How many values [`Letters::hash`] has.
const HASHES: usize = 256;

/// The first spellings of fresh symbols, which most problems get by with.
static LETTERS: LazyLock<Letters> = LazyLock::new(Letters::new);

struct Letters {
    atoms: [Atom; 26],
    /// Each letter's bit, at the letter's hash. A hash that is shared only costs a comparison.
    by_hash: [u32; HASHES],
}

impl Letters {
    fn new() -> Letters {
        let atoms = std::array::from_fn(|index| Pinned::new(&spelling(index)).for_ever());
        let mut by_hash = [0; HASHES];
        for (index, &atom) in atoms.iter().enumerate() {
            by_hash[Letters::hash(atom)] |= 1 << index;
        }
        Letters { atoms, by_hash }
    }

    fn hash(atom: Atom) -> usize {
        ((atom.0 as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as usize
    }

    /// One bit for each letter that is not among `names`.
    fn unused(&self, names: impl Iterator<Item = Atom>) -> u32 {
        names.fold((1 << 26) - 1, |mut unused, name| {
            let mut suspects = self.by_hash[Letters::hash(name)] & unused;
            while suspects != 0 {
                let index = suspects.trailing_zeros();
                suspects &= suspects - 1;
                unused &= !(u32::from(self.atoms[index as usize] == name) << index);
            }
            unused
        })
    }
}

/// What a symbol stands for.
pub enum Meaning {
    Atom(Atom),
    Compound(Atom),
    Integer(i64),
    /// For [`Symbols::serialized`].
    Constant(usize),
}

impl Meaning {
    /// For a symbol that is not fresh.
    #[inline]
    pub fn of(symbol: Symbol) -> Meaning {
        match (name(symbol), symbol.name % (1 << TAG_BITS)) {
            (Some(atom), ATOM) if symbol.is_constant() => Meaning::Atom(atom),
            (Some(atom), _) => Meaning::Compound(atom),
            (None, INTEGER) => Meaning::Integer(symbol.name as i64 >> TAG_BITS),
            (None, _) => Meaning::Constant((symbol.name >> TAG_BITS) as usize),
        }
    }
}

/// The symbols of one problem.
#[derive(Default)]
pub struct Symbols {
    /// Those of the prepared heads, whose constants have the first indexes.
    base: Option<Arc<Symbols>>,
    constants: Vec<Serialized>,
    indexes: FxHashMap<Serialized, u64>,
    /// The atoms of those parts of the problem that are not in the arena.
    mentioned: Vec<Atom>,
    /// By hash, the last one of them, or 0.
    recent: Vec<usize>,
    unused_letters: Option<u32>,
    /// Longer spellings that are not in the problem.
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
    let named = !symbol.is_fresh() && matches!(symbol.name % (1 << TAG_BITS), ATOM | EMPTY);
    named.then_some(Atom((symbol.name >> TAG_BITS) as usize))
}

impl Symbols {
    /// Takes over the symbols of prepared heads, before any others are read.
    pub fn inherit(&mut self, base: Arc<Symbols>) {
        self.base = Some(base);
    }

    /// The symbols of the heads in `space`, for problems to inherit.
    pub fn into_base(mut self, space: &Workspace) -> Symbols {
        self.pin(space);
        let names = || self.pinned.iter().map(Pinned::atom);
        self.unused_letters = Some(LETTERS.unused(names()));
        self.taken = Some(names().collect());
        self
    }

    fn inherited(&self) -> &[Serialized] {
        self.base.as_ref().map_or(&[], |base| &base.constants)
    }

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
        let next = (self.inherited().len() + self.constants.len()) as u64;
        let known = self.base.as_ref().and_then(|base| base.indexes.get(&constant).copied());
        let index = known.unwrap_or_else(|| {
            *self.indexes.entry(constant).or_insert_with_key(|constant| {
                self.constants.push(constant.clone());
                next
            })
        });
        Ok((tagged(index, TABLE, 0), bytes))
    }

    /// Notes an atom that is in the problem but not in the arena.
    #[inline(always)]
    pub fn mention(&mut self, atom: Atom) {
        // Most problems repeat a few atoms, and need not list them again.
        if self.recent.get(Letters::hash(atom)) != Some(&atom.0) {
            self.mention_new(atom);
        }
    }

    #[inline(never)]
    fn mention_new(&mut self, atom: Atom) {
        self.recent.resize(HASHES, 0);
        self.recent[Letters::hash(atom)] = atom.0;
        self.mentioned.push(atom);
    }

    pub fn serialized(&self, index: usize) -> &Serialized {
        let inherited = self.inherited();
        inherited.get(index).unwrap_or_else(|| &self.constants[index - inherited.len()])
    }

    /// The `index`-th short atom that does not occur in the problem, which is in `terms`
    /// but for its prepared heads.
    pub fn fresh(&mut self, index: usize, terms: &Terms) -> Atom {
        let names = || terms.all_symbols().filter_map(name).chain(self.mentioned.iter().copied());
        let base = self.base.as_deref();
        let letters = *self.unused_letters.get_or_insert_with(|| {
            LETTERS.unused(names()) & base.and_then(|base| base.unused_letters).unwrap_or(u32::MAX)
        });
        let Some(index) = index.checked_sub(letters.count_ones() as usize) else {
            let rest = (0..index).fold(letters, |bits, _| bits & (bits - 1));
            return LETTERS.atoms[rest.trailing_zeros() as usize];
        };
        let taken = self.taken.get_or_insert_with(|| names().collect());
        while self.fresh.len() <= index {
            let candidate = Pinned::new(&spelling(LETTERS.atoms.len() + self.spellings_tried));
            self.spellings_tried += 1;
            let mut sets = base.iter().flat_map(|base| &base.taken).chain([&*taken]);
            if !sets.any(|set| set.contains(&candidate.atom())) {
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
