//! Function symbols and constants.

use rustc_hash::FxHashSet;

/// A name with an arity.
///
/// What a name stands for is the host's business: the solver only compares them.
/// *Fresh* names are the solver's own, and differ from all of the host's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol {
    pub name: u64,
    pub arity: u32,
    origin: Origin,
}

// As wide as the arity, which leaves a symbol no padding to copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u32)]
enum Origin {
    Host,
    Solver,
}

impl Symbol {
    /// The fresh binary symbol. With fresh constants it can encode every other
    /// fresh symbol: `f(X, Y, Z)` as `pair(f, pair(X, pair(Y, Z)))`.
    pub const PAIR: Symbol = Symbol::fresh(0, 2);

    /// A symbol of the host.
    pub const fn given(name: u64, arity: u32) -> Symbol {
        Symbol { name, arity, origin: Origin::Host }
    }

    /// A symbol that the solver made up.
    pub const fn fresh(name: u64, arity: u32) -> Symbol {
        Symbol { name, arity, origin: Origin::Solver }
    }

    pub const fn is_fresh(self) -> bool {
        matches!(self.origin, Origin::Solver)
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
