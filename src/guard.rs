//! Heads with guards.
//!
//! A guarded head is one term, `guarded(Pattern, Literal, ...)`, so that it is copied and
//! stored as any head is. An instance *matches* it if it unifies with the pattern, and the
//! literals then hold. They speak only of ground parts, so no later binding changes that.

use crate::term::{Sort, Sorts, Symbol, Term, Terms};
use crate::types::number::{Orders, Range};
use crate::types::{Census, TypeId, Types};

/// The name of the root of a guarded head.
const GUARDED: u64 = u64::MAX;

/// A test on a ground term, which must come out as `wanted`.
#[derive(Clone, Copy, Debug)]
pub struct Literal {
    pub term: Term,
    pub test: Test,
    pub wanted: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Test {
    /// It is of one of these sorts.
    Is(Sorts),
    IsList,
    /// It is a number that compares in one of these ways with this one, which is no NaN.
    Compares(Orders, Term),
    /// It is this very term.
    Identical(Term),
}

impl Test {
    /// Tells `census` which terms this test tells apart.
    pub fn count(self, terms: &Terms, types: &Types, census: &mut Census) {
        census.add_every_sort(types);
        match self {
            Test::IsList => census.add_type(types, TypeId::LIST),
            Test::Compares(_, number) => {
                let number = terms.symbol(number).expect("a number is no variable");
                Sort::NUMBERS
                    .iter()
                    .for_each(|&sort| census.add_ends(types.equal_to(sort, number)));
            }
            Test::Is(_) | Test::Identical(_) => {}
        }
    }
}

impl Literal {
    pub fn negated(self) -> Literal {
        Literal { wanted: !self.wanted, ..self }
    }

    fn write(self, terms: &mut Terms) -> Term {
        let (kind, set, other) = match self.test {
            Test::Is(sorts) => (0, sorts.0, None),
            Test::IsList => (1, 0, None),
            Test::Compares(orders, number) => (2, orders.0, Some(number)),
            Test::Identical(other) => (3, 0, Some(other)),
        };
        let name = u64::from_le_bytes([kind, set, u8::from(self.wanted), 0, 0, 0, 0, 0]);
        match other {
            None => terms.app(Symbol::guard(name, 1), &[self.term]),
            Some(other) => terms.app(Symbol::guard(name, 2), &[self.term, other]),
        }
    }

    #[inline]
    fn read(terms: &Terms, literal: Term) -> Literal {
        let symbol = terms.symbol(literal).expect("a literal is no variable");
        let ([kind, set, wanted, ..], args) = (symbol.name.to_le_bytes(), terms.args(literal));
        let test = match kind {
            0 => Test::Is(Sorts(set)),
            1 => Test::IsList,
            2 => Test::Compares(Orders(set), args[1]),
            _ => Test::Identical(args[1]),
        };
        Literal { term: args[0], test, wanted: wanted != 0 }
    }

    /// How the test comes out, or `None` if that depends on a variable.
    pub fn outcome(self, terms: &mut Terms, types: &Types) -> Option<bool> {
        match self.test {
            Test::Is(sorts) => Some(sorts.has(types.lexicon.sort(terms.symbol(self.term)?))),
            Test::IsList => {
                Some(terms.symbol(list_end(terms, types, self.term))? == types.lexicon.nil)
            }
            Test::Compares(orders, number) => {
                let root = terms.symbol(self.term)?;
                Some(
                    root.is_number() && {
                        let equal = types.equal_to(root.sort, terms.symbol(number)?);
                        Range::just(root, &types.numerals).orders(&equal).meets(orders)
                    },
                )
            }
            Test::Identical(other) => terms.are_identical(self.term, other),
        }
    }
}

/// What follows the list cells of a finite term.
pub fn list_end(terms: &Terms, types: &Types, mut term: Term) -> Term {
    while terms.symbol(term) == Some(types.lexicon.cons) {
        term = terms.args(term)[1];
    }
    term
}

/// The head that has `pattern` and `literals`.
pub fn guarded(terms: &mut Terms, pattern: Term, literals: &[Literal]) -> Term {
    if literals.is_empty() {
        return pattern;
    }
    let (head, first) = terms.open(Symbol::guard(GUARDED, 1 + literals.len() as u32));
    terms.put(first, pattern);
    for (literal, index) in literals.iter().zip(1..) {
        let literal = literal.write(terms);
        terms.put(first.plus(index), literal);
    }
    head
}

#[inline]
pub fn has_guard(terms: &Terms, head: Term) -> bool {
    terms.symbol(head).is_some_and(Symbol::is_guard)
}

/// `head` without its guard.
#[inline]
pub fn pattern(terms: &Terms, head: Term) -> Term {
    if has_guard(terms, head) {
        terms.args(head)[0]
    } else {
        head
    }
}

#[inline]
pub fn literals(terms: &Terms, head: Term) -> impl Iterator<Item = Literal> + '_ {
    let parts = if has_guard(terms, head) { &terms.args(head)[1..] } else { &[] };
    parts.iter().map(|&literal| Literal::read(terms, literal))
}

/// False if the guard of `head` fails, whatever becomes of the variables that are left.
pub fn may_hold(terms: &mut Terms, types: &Types, head: Term) -> bool {
    !has_guard(terms, head)
        || (1..terms.args(head).len()).all(|index| {
            let literal = Literal::read(terms, terms.args(head)[index]);
            // Only rational trees have endless lists, and no ground part is one.
            let is_finite =
                !matches!(literal.test, Test::IsList) || terms.depth(&[literal.term]).is_some();
            is_finite && literal.outcome(terms, types) != Some(!literal.wanted)
        })
}
