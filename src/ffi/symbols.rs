//! Prolog's names and constants as the solver's symbols.
//!
//! Two symbols are equal exactly when `=/2` says so. A symbol's name is an atom's handle or
//! the bits of a number, so only strings and large numbers need a table.

use std::mem::take;
use std::sync::{Arc, LazyLock};

use rustc_hash::{FxHashMap, FxHashSet};
use swipl::prelude::PrologResult;

use super::atoms::{Atom, Functor, Pinned};
use super::prolog::{Frame, Ref, Shape};
use crate::lexicon::Lexicon;
use crate::problem::Workspace;
use crate::term::{spelling, Sort, Symbol, Table, Terms};
use crate::types::number::{large_symbol, Numerals};

pub static LEXICON: LazyLock<Lexicon> =
    LazyLock::new(|| lexicon().expect("Prolog can read a term"));

fn lexicon() -> PrologResult<Lexicon> {
    let mut lexicon = Lexicon::new(|name, arity| match Pinned::new(name).for_ever() {
        name if arity == 0 => Symbols::atom(name),
        name => Symbols::compound(name, arity),
    });
    let frame = Frame::open()?;
    let [term] = frame.refs()?;
    let root = |text| {
        term.put_text(text).ok()?;
        match term.shape() {
            Shape::Compound(name, arity) => Some(Symbols::compound(name, arity as u32)),
            _ => Symbols::default().constant(term, &mut Numerals::default()).ok()?,
        }
    };
    lexicon.nil = root("[]").unwrap_or(lexicon.nil);
    lexicon.cons = root("[a]").unwrap_or(lexicon.cons);
    lexicon.dict = term
        .put_dict(Symbols::name(lexicon.pair))
        .ok()
        .and(term.name_arity())
        .map(|(name, _)| name.0 as u64);
    // This differs between versions.
    term.put_text("9007199254740993 =:= 9007199254740992.0")?;
    lexicon.rounds = term.call();
    Ok(lexicon)
}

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

/// The symbols of prepared heads, for problems to inherit.
pub struct Base {
    strings: Arc<Table<[u8]>>,
    unused_letters: u32,
    /// The atoms that occur in the heads, which this keeps alive.
    names: FxHashMap<Atom, Pinned>,
}

/// The symbols of one problem.
#[derive(Default)]
pub struct Symbols {
    base: Option<Arc<Base>>,
    /// The record of each string.
    strings: Table<[u8]>,
    /// The atoms of those parts of the problem that are not in the arena.
    mentioned: Vec<Atom>,
    /// By hash, the last one of them, or 0.
    recent: Vec<usize>,
    unused_letters: Option<u32>,
    /// Longer spellings that are not in the problem.
    fresh: Vec<Pinned>,
    fresh_blobs: Vec<Pinned>,
    spellings_tried: usize,
    taken: Option<FxHashSet<Atom>>,
    pinned: FxHashMap<Atom, Pinned>,
    /// The fresh symbols of the answer that is being written, numbered as they appear.
    pub fresh_order: FxHashMap<Symbol, usize>,
    /// Prolog takes four times as long to find one. They are good for any problem.
    functors: FxHashMap<(Atom, u32), Functor>,
}

/// The atom that names a symbol of the problem, if one does.
fn name(symbol: Symbol) -> Option<Atom> {
    let named = matches!(symbol.sort, Sort::Atom | Sort::Blob | Sort::Compound);
    (named && !symbol.is_fresh() && !symbol.is_guard()).then(|| Symbols::name(symbol))
}

impl Symbols {
    /// Makes way for another problem.
    #[inline]
    pub fn clear(&mut self) {
        let (fresh_order, functors) = (take(&mut self.fresh_order), take(&mut self.functors));
        *self = Symbols { fresh_order, functors, ..Symbols::default() };
    }

    #[inline]
    pub fn functor(&mut self, name: Atom, arity: u32) -> Functor {
        *self.functors.entry((name, arity)).or_insert_with(|| name.functor(arity as usize))
    }

    /// Takes over the symbols of prepared heads, before any others are read.
    pub fn inherit(&mut self, base: &Arc<Base>) {
        self.strings = Table::on_top_of(&base.strings);
        self.base = Some(Arc::clone(base));
    }

    /// The symbols of the heads in `space`.
    pub fn into_base(mut self, space: &Workspace) -> Base {
        self.pin(space);
        let unused_letters = LETTERS.unused(self.pinned.keys().copied());
        Base { strings: Arc::new(self.strings), unused_letters, names: self.pinned }
    }

    #[inline]
    pub fn atom(atom: Atom) -> Symbol {
        Symbol::given(atom.0 as u64, 0, Sort::Atom)
    }

    #[inline]
    pub fn blob(blob: Atom) -> Symbol {
        Symbol::given(blob.0 as u64, 0, Sort::Blob)
    }

    #[inline]
    pub fn compound(name: Atom, arity: u32) -> Symbol {
        Symbol::given(name.0 as u64, arity, Sort::Compound)
    }

    /// The atom in a symbol that one of the three above has made.
    #[inline]
    pub fn name(symbol: Symbol) -> Atom {
        Atom(symbol.name as usize)
    }

    /// The symbol of `term`, if that is bound and has no arguments.
    pub fn constant(&mut self, term: Ref, numerals: &mut Numerals) -> PrologResult<Option<Symbol>> {
        Ok(Some(match term.shape() {
            Shape::Atom(atom) => Symbols::atom(atom),
            Shape::Blob(blob) => Symbols::blob(blob),
            Shape::Compound(name, 0) => Symbols::compound(name, 0),
            Shape::Integer(value) => Symbol::integer(value),
            Shape::Float(value) => Symbol::float(value),
            Shape::Large => large_symbol(&term.numeral()?, numerals),
            Shape::String => {
                let index = term.with_record(|record| self.strings.insert(record))?;
                Symbol::given(index as u64, 0, Sort::String)
            }
            Shape::Compound(..) | Shape::Variable | Shape::Attributed => return Ok(None),
        }))
    }

    /// What a string or a large number takes in its table.
    pub fn bytes(&self, symbol: Symbol, numerals: &Numerals) -> usize {
        match symbol.sort {
            Sort::String => self.strings[symbol.name as usize].len(),
            _ => numerals[symbol.name as usize].len(),
        }
    }

    /// Loads a string of the problem into `term`.
    pub fn put_string(&self, term: Ref, string: Symbol) -> PrologResult<()> {
        // SAFETY: only `constant` adds to the table, and it adds whole records.
        unsafe { term.put_record(&self.strings[string.name as usize]) }
    }

    /// Loads a string that is not in the problem into `term`, another for each `index`.
    pub fn put_fresh_string(&self, term: Ref, index: usize) -> PrologResult<()> {
        let mut text = spelling(index);
        loop {
            term.put_string(&text)?;
            if term.with_record(|record| self.strings.find(record))?.is_none() {
                return Ok(());
            }
            text.push('_');
        }
    }

    pub fn fresh_blob(&mut self, index: usize) -> Atom {
        self.fresh_blobs.resize_with(self.fresh_blobs.len().max(index + 1), Pinned::blob);
        self.fresh_blobs[index].atom()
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

    /// The `index`-th short atom that does not occur in the problem, which is in `terms`
    /// but for its prepared heads.
    pub fn fresh(&mut self, index: usize, terms: &Terms) -> Atom {
        let names = || terms.all_symbols().filter_map(name).chain(self.mentioned.iter().copied());
        let base = self.base.as_deref();
        let letters = *self.unused_letters.get_or_insert_with(|| {
            LETTERS.unused(names()) & base.map_or(u32::MAX, |base| base.unused_letters)
        });
        let Some(index) = index.checked_sub(letters.count_ones() as usize) else {
            let rest = (0..index).fold(letters, |bits, _| bits & (bits - 1));
            return LETTERS.atoms[rest.trailing_zeros() as usize];
        };
        let taken = self.taken.get_or_insert_with(|| names().collect());
        while self.fresh.len() <= index {
            let candidate = Pinned::new(&spelling(LETTERS.atoms.len() + self.spellings_tried));
            self.spellings_tried += 1;
            let atom = candidate.atom();
            if !taken.contains(&atom) && base.is_none_or(|base| !base.names.contains_key(&atom)) {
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
        for atom in space.terms.all_symbols().chain(signature).filter_map(name) {
            self.pinned.entry(atom).or_insert_with(|| atom.pin());
        }
    }
}
