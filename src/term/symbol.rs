//! Function symbols and constants.

use rustc_hash::FxHashSet;

/// A name with an arity.
///
/// What a name stands for is the host's business, unless it is a number.
/// *Fresh* names are the solver's own, and differ from all of the host's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Symbol {
    /// For a number that is not [large](Symbol::large), its bits.
    pub name: u64,
    pub arity: u32,
    pub sort: Sort,
    origin: Origin,
}

// Two words hash in half the time of four fields.
impl std::hash::Hash for Symbol {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        let Symbol { name, arity, sort, origin } = *self;
        hasher.write_u64(name);
        hasher.write_u64(u64::from(arity) | (sort as u64) << 32 | (origin as u64) << 48);
    }
}

// With the sort as wide as the arity, which leaves a symbol no padding to copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u16)]
enum Origin {
    Host,
    Solver,
    Numeral,
    Guard,
}

/// The kinds of term that Prolog's type tests tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u16)]
pub enum Sort {
    Atom,
    Integer,
    Float,
    /// A rational number that is no integer.
    Fraction,
    String,
    Compound,
    Dict,
    /// An atom that is not text, such as `[]` or a stream.
    Blob,
}

impl Sort {
    pub const NUMBERS: [Sort; 3] = [Sort::Integer, Sort::Float, Sort::Fraction];
}

/// A set of sorts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sorts(pub u8);

impl Sorts {
    pub const NONE: Sorts = Sorts(0);
    pub const ALL: Sorts = Sorts(u8::MAX);
    pub const NUMBER: Sorts = Sorts::of(Sort::Integer).or(Sort::Float).or(Sort::Fraction);
    pub const COMPOUND: Sorts = Sorts::of(Sort::Compound).or(Sort::Dict);
    pub const ATOMIC: Sorts = Sorts::COMPOUND.complement();

    pub const fn of(sort: Sort) -> Sorts {
        Sorts(1 << sort as u8)
    }

    pub const fn or(self, sort: Sort) -> Sorts {
        Sorts(self.0 | Sorts::of(sort).0)
    }

    pub const fn complement(self) -> Sorts {
        Sorts(!self.0)
    }

    pub const fn meets(self, other: Sorts) -> bool {
        self.0 & other.0 != 0
    }

    pub const fn has(self, sort: Sort) -> bool {
        self.meets(Sorts::of(sort))
    }
}

impl Symbol {
    /// The fresh binary symbol. With fresh constants it can encode every other
    /// fresh symbol: `f(X, Y, Z)` as `pair(f, pair(X, pair(Y, Z)))`.
    pub const PAIR: Symbol = Symbol::fresh(0, 2);

    /// A symbol of the host, other than a number.
    pub const fn given(name: u64, arity: u32, sort: Sort) -> Symbol {
        Symbol { name, arity, sort, origin: Origin::Host }
    }

    pub const fn integer(value: i64) -> Symbol {
        Symbol::given(value as u64, 0, Sort::Integer)
    }

    /// Prolog has one NaN.
    pub fn float(value: f64) -> Symbol {
        let value = if value.is_nan() { f64::NAN } else { value };
        Symbol::given(value.to_bits(), 0, Sort::Float)
    }

    /// A fraction or a wide integer, by its index in a table of numerals.
    pub const fn large(index: usize, sort: Sort) -> Symbol {
        Symbol { name: index as u64, arity: 0, sort, origin: Origin::Numeral }
    }

    /// An atom or the name of a compound term, that the solver made up.
    pub const fn fresh(name: u64, arity: u32) -> Symbol {
        let sort = if arity == 0 { Sort::Atom } else { Sort::Compound };
        Symbol { name, arity, sort, origin: Origin::Solver }
    }

    /// A constant that the solver made up, of a sort that is no number.
    pub const fn fresh_of(name: u64, sort: Sort) -> Symbol {
        Symbol { sort, ..Symbol::fresh(name, 0) }
    }

    /// A part of a guard. No term of a solution has it.
    pub const fn guard(name: u64, arity: u32) -> Symbol {
        Symbol { name, arity, sort: Sort::Compound, origin: Origin::Guard }
    }

    pub const fn is_fresh(self) -> bool {
        matches!(self.origin, Origin::Solver)
    }

    pub const fn is_large(self) -> bool {
        matches!(self.origin, Origin::Numeral)
    }

    pub const fn is_guard(self) -> bool {
        matches!(self.origin, Origin::Guard)
    }

    pub const fn is_number(self) -> bool {
        Sorts::NUMBER.has(self.sort)
    }

    pub const fn is_constant(self) -> bool {
        self.arity == 0
    }
}

/// The spellings that a host tries for fresh symbols: `a` to `z`, `a1` to `z1`, and so on.
pub fn spelling(index: usize) -> String {
    let letter = char::from(b'a' + (index % 26) as u8);
    match index / 26 {
        0 => letter.to_string(),
        round => format!("{letter}{round}"),
    }
}

/// A set of symbols that keeps the order in which they came.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    symbols: Vec<Symbol>,
    members: FxHashSet<Symbol>,
}

impl Signature {
    pub fn insert(&mut self, symbol: Symbol) {
        if self.members.insert(symbol) {
            self.symbols.push(symbol);
        }
    }

    pub fn contains(&self, symbol: Symbol) -> bool {
        self.members.contains(&symbol)
    }

    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// The first constant. Without one there is no ground term.
    pub fn constant(&self) -> Option<Symbol> {
        self.symbols.iter().copied().find(|symbol| symbol.is_constant())
    }
}

impl FromIterator<Symbol> for Signature {
    fn from_iter<I: IntoIterator<Item = Symbol>>(symbols: I) -> Self {
        let mut signature = Signature::default();
        symbols.into_iter().for_each(|symbol| signature.insert(symbol));
        signature
    }
}
