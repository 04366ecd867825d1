//! Method 2: lay the positives over each other.
//!
//! At each position under a variable of the atom, look at the positives that reach
//! it. If they show one root symbol, take it. If they show two, only a variable
//! unifies with both: freeze it. If they show none, a fresh constant clashes with
//! as much as anything can. For `p(f(_), a)` and `p(f(g(_)), b)` this gives
//! `p(f(g(c)), _)`.
//!
//! When the atom and the positives are linear, no linear solution clashes anywhere
//! that this one does not. For other problems it is a cheap guess, often right.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Guess;
use crate::error::Result;
use crate::problem::{room_below, Problem, Workspace, UNLIMITED};
use crate::term::{Symbol, Term, Terms, Trees};

pub(super) fn guess(space: &mut Workspace, problem: Problem, vars: &[Term]) -> Result<Guess> {
    if space.rules.signature.is_some() {
        return Ok(Guess { candidate: None, exact: false });
    }
    let linear_atom = space.terms.is_linear(&[problem.atom]);
    let exact = space.rules.linear && linear_atom && space.terms.is_linear(problem.pos);
    // A linear term passes every occurs check against a term with other variables.
    let trees = if linear_atom { Trees::Rational } else { space.rules.trees };
    let built = bind_most_specific(space, problem, vars)?
        && space.unifies_with_all(problem.atom, problem.pos, trees)?;
    Ok(Guess { candidate: built.then_some(trees), exact })
}

fn bind_most_specific(space: &mut Workspace, problem: Problem, vars: &[Term]) -> Result<bool> {
    let Some(mut columns) = Columns::under_variables(space, problem)? else { return Ok(false) };
    let ground: FxHashSet<Term> = space.terms.variables(problem.ground).into_iter().collect();
    let mut constants = 0..;
    let mut stack = Stack::default();
    for var in vars {
        stack.start(*var, columns.take(*var), space.rules.max_depth);
        while let Some(top) = stack.pop(&space.terms) {
            space.work(stack.column.len() + 1)?;
            let root = match top.roots {
                _ if top.room == 0 => None,
                Roots::Many => None,
                Roots::One(symbol) => Some(symbol),
                Roots::None => constants.next().map(|index| Symbol::fresh(index, 0)),
            };
            match root {
                Some(symbol) => stack.descend(&mut space.terms, top, symbol),
                None if ground.contains(var) => return Ok(false),
                None => {}
            }
        }
    }
    Ok(true)
}

/// Binds the atom to the symbols that *every* positive has at the same position.
///
/// This loses no problem's last solution. If a solution has a variable there, each
/// positive binds it to a term with that root, so it can have the root everywhere.
pub fn bind_common_part(space: &mut Workspace, problem: Problem) -> Result<()> {
    let Some(mut columns) = Columns::under_variables(space, problem)? else { return Ok(()) };
    let mut stack = Stack::default();
    for var in space.terms.variables(&[problem.atom]) {
        let occurrences = columns.occurrences(var);
        stack.start(var, columns.take(var), UNLIMITED);
        while let Some(top) = stack.pop(&space.terms) {
            space.work(stack.column.len() + 1)?;
            let unanimous = stack.column.len() == occurrences * problem.pos.len();
            if let (Roots::One(symbol), true) = (top.roots, unanimous) {
                stack.descend(&mut space.terms, top, symbol);
            }
        }
    }
    Ok(())
}

/// The root symbols of some terms, not counting variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Roots {
    None,
    One(Symbol),
    Many,
}

impl Roots {
    pub fn and(self, symbol: Option<Symbol>) -> Roots {
        match (self, symbol) {
            (_, None) => self,
            (Roots::None, Some(symbol)) => Roots::One(symbol),
            (Roots::One(first), Some(symbol)) if first == symbol => self,
            _ => Roots::Many,
        }
    }
}

/// For each variable of the atom, how often it occurs and what the positives have there.
struct Columns(FxHashMap<Term, (usize, Vec<Term>)>);

impl Columns {
    /// `None` if a positive clashes with the atom's own symbols.
    fn under_variables(space: &mut Workspace, problem: Problem) -> Result<Option<Columns>> {
        let mut columns = FxHashMap::<Term, (usize, Vec<Term>)>::default();
        let mut stack = Stack::default();
        stack.start(problem.atom, problem.pos.to_vec(), UNLIMITED);
        while let Some(top) = stack.pop(&space.terms) {
            space.work(stack.column.len() + 1)?;
            match space.terms.symbol(top.term) {
                None => {
                    let (occurrences, column) =
                        columns.entry(space.terms.find(top.term)).or_default();
                    *occurrences += 1;
                    column.extend(&stack.column);
                }
                root if top.roots.and(root) == Roots::Many => return Ok(None),
                Some(_) => stack.push_args(&space.terms, top),
            }
        }
        Ok(Some(Columns(columns)))
    }

    fn occurrences(&self, var: Term) -> usize {
        self.0[&var].0
    }

    fn take(&mut self, var: Term) -> Vec<Term> {
        self.0.remove(&var).map(|(_, column)| column).unwrap_or_default()
    }
}

/// Positions of the atom that wait for a visit, each with its *column*: the
/// subterms that the positives have there.
#[derive(Default)]
struct Stack {
    /// A subterm of the atom, its room, and where its column starts in `waiting`.
    positions: Vec<(Term, u32, usize)>,
    waiting: Vec<Term>,
    /// The column of the position that was popped last, without its variables.
    column: Vec<Term>,
}

#[derive(Clone, Copy)]
struct Position {
    term: Term,
    room: u32,
    roots: Roots,
}

impl Stack {
    fn start(&mut self, term: Term, column: Vec<Term>, room: u32) {
        self.positions.push((term, room, 0));
        self.waiting.extend(column);
    }

    fn pop(&mut self, terms: &Terms) -> Option<Position> {
        let (term, room, start) = self.positions.pop()?;
        self.column.clear();
        self.column.extend(self.waiting.drain(start..).filter(|&t| terms.symbol(t).is_some()));
        let roots = self.column.iter().fold(Roots::None, |roots, &t| roots.and(terms.symbol(t)));
        Some(Position { term, room, roots })
    }

    fn descend(&mut self, terms: &mut Terms, at: Position, symbol: Symbol) {
        terms.give_root(at.term, symbol);
        self.push_args(terms, at);
    }

    fn push_args(&mut self, terms: &Terms, at: Position) {
        for (index, &arg) in terms.args(at.term).iter().enumerate().rev() {
            self.positions.push((arg, room_below(at.room), self.waiting.len()));
            self.waiting.extend(self.column.iter().map(|&t| terms.args(t)[index]));
        }
    }
}
