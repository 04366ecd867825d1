//! From `Head :- Guard` to a [guarded head](crate::guard).

use super::{spelled, Flaw, FlawKind};
use crate::guard::{guarded, Literal, Test};
use crate::term::{Sort, Sorts, Symbol, Term, Terms, Trees};
use crate::types::number::Orders;
use crate::types::Types;

/// The head that `clause` stands for. A term without `:-` stands for itself.
pub fn read_guard(terms: &mut Terms, types: &Types, clause: Term) -> Result<Term, Flaw> {
    let Some((":-", &[pattern, guard])) = spelled(terms, types, clause) else { return Ok(clause) };
    let mut literals = Vec::new();
    let mut goals = vec![guard];
    while let Some(goal) = goals.pop() {
        match spelled(terms, types, goal) {
            Some((",", &[first, second])) => goals.extend([second, first]),
            Some(("true", [])) => {}
            _ => literals.push(literal(terms, types, goal)?),
        }
    }
    if let Some(local) = first_beyond(terms, pattern, guard) {
        return Err(FlawKind::Unbound.at(local));
    }
    let is_equation = |it: &Literal| it.wanted && matches!(it.test, Test::Identical(_));
    Ok(if literals.iter().any(is_equation) {
        with_equations_solved(terms, pattern, literals)
    } else {
        guarded(terms, pattern, &literals)
    })
}

/// The first variable of `term` that is not in `known`.
fn first_beyond(terms: &mut Terms, known: Term, term: Term) -> Option<Term> {
    let count = terms.count_variables(&[known]);
    (terms.count_variables(&[known, term]) > count).then(|| terms.variables(&[known, term])[count])
}

/// Ground terms are identical if they unify, so `==` can go into the pattern.
fn with_equations_solved(terms: &mut Terms, pattern: Term, mut literals: Vec<Literal>) -> Term {
    let start = terms.mark();
    for literal in &mut literals {
        let (Test::Identical(other), true) = (literal.test, literal.wanted) else { continue };
        let before = terms.mark();
        let unified = terms.unify(literal.term, other, Trees::Finite);
        if !unified {
            terms.unbind(before);
        }
        // What is left says that both sides must be ground.
        literal.term = terms.app(Symbol::PAIR, &[literal.term, other]);
        literal.test = Test::Is(if unified { Sorts::ALL } else { Sorts::NONE });
    }
    let head = guarded(terms, pattern, &literals);
    let head = terms.copy(head);
    terms.unbind(start);
    head
}

fn literal(terms: &Terms, types: &Types, goal: Term) -> Result<Literal, Flaw> {
    let (inner, wanted) = match spelled(terms, types, goal) {
        Some((r"\+", &[inner])) => (inner, false),
        _ => (goal, true),
    };
    terms.symbol(inner).ok_or(FlawKind::Unbound.at(inner))?;
    let no_guard = FlawKind::Guard.at(goal);
    let literal = |term, test| Literal { term, test, wanted };
    Ok(match spelled(terms, types, inner).ok_or(no_guard)? {
        ("fail" | "false", []) => literal(inner, Test::Is(Sorts::NONE)),
        ("is_list", &[term]) => literal(term, Test::IsList),
        (name, &[term]) => literal(term, Test::Is(sorts(name).ok_or(no_guard)?)),
        ("==", &[left, right]) => literal(left, Test::Identical(right)),
        (r"\==", &[left, right]) => literal(left, Test::Identical(right)).negated(),
        // In Prolog a negated comparison is no more true of an atom than the comparison is.
        (name, &[left, right]) if wanted => {
            let orders = orders(name).ok_or(no_guard)?;
            let (term, test) = (comparison(terms, left, orders, right))
                .or_else(|| comparison(terms, right, orders.mirrored(), left))
                .ok_or(FlawKind::Arithmetic.at(goal))?;
            literal(term, test)
        }
        _ => return Err(no_guard),
    })
}

/// `None` unless a variable or a number is compared with a number.
fn comparison(terms: &Terms, term: Term, orders: Orders, other: Term) -> Option<(Term, Test)> {
    let number = terms.symbol(other).filter(|symbol| symbol.is_number())?;
    let test = if number.sort != Sort::Float || !f64::from_bits(number.name).is_nan() {
        Test::Compares(orders, other)
    } else if orders.meets(Orders::UNORDERED) {
        Test::Is(Sorts::NUMBER)
    } else {
        Test::Is(Sorts::NONE)
    };
    terms.symbol(term).is_none_or(Symbol::is_number).then_some((term, test))
}

/// The sorts of the ground terms that pass a type test.
fn sorts(test: &str) -> Option<Sorts> {
    Some(match test {
        "var" => Sorts::NONE,
        "nonvar" | "ground" => Sorts::ALL,
        "atom" => Sorts::of(Sort::Atom),
        "string" => Sorts::of(Sort::String),
        "integer" => Sorts::of(Sort::Integer),
        "float" => Sorts::of(Sort::Float),
        "rational" => Sorts::of(Sort::Integer).or(Sort::Fraction),
        "number" => Sorts::NUMBER,
        "atomic" => Sorts::ATOMIC,
        "compound" => Sorts::COMPOUND,
        "callable" => Sorts::of(Sort::Atom).or(Sort::Compound),
        _ => return None,
    })
}

fn orders(comparison: &str) -> Option<Orders> {
    Some(match comparison {
        "<" => Orders::LESS,
        "=<" => Orders::LESS.or(Orders::EQUAL),
        ">" => Orders::GREATER,
        ">=" => Orders::GREATER.or(Orders::EQUAL),
        "=:=" => Orders::EQUAL,
        r"=\=" => Orders::EQUAL.complement(),
        _ => return None,
    })
}
