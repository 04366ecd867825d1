//! Minimal solutions: those in which no occurrence of a subterm can be a new variable.
//!
//! To *cut* an occurrence is to put a new variable in its place. That keeps every positive
//! and every limit, so only the negatives and `ground` can object. A cut that they refuse
//! now, they refuse after any other cut too. So one pass makes a solution minimal.
//!
//! The pass goes from the leaves up, because what stands above a needed occurrence is
//! needed, and takes no check. It cuts twice as many occurrences at a time while that goes
//! well. So it checks the negatives a few times for each leaf that stays.
//!
//! [`needs`] lets an enumeration skip the solutions that are not minimal.

pub mod needs;

use rustc_hash::FxHashSet;

use crate::error::Result;
use crate::heads::{excludes, Pool};
use crate::problem::{Problem, Workspace};
use crate::term::{Term, Terms};

/// A copy of the atom that stays unbound while the solver binds the atom.
pub struct Twin {
    atom: Term,
    /// Each variable of the atom, its copy, and whether it must be ground.
    vars: Vec<(Term, Term, bool)>,
}

/// One place in a substitution.
struct Occurrence {
    /// A variable that stands at that place only. It is bound to `value` unless it is cut.
    slot: Term,
    value: Term,
    parent: Option<usize>,
    /// Whether `value` is a shared compound term whose arguments have no slots yet.
    folded: bool,
}

impl Twin {
    /// `None` if any solution will do, as when all variables must be ground.
    #[inline]
    pub fn if_needed(space: &mut Workspace, problem: Problem) -> Option<Twin> {
        space.rules.minimal.then(|| Twin::new(&mut space.terms, problem)).flatten()
    }

    fn new(terms: &mut Terms, problem: Problem) -> Option<Twin> {
        let vars = terms.variables(&[problem.atom]);
        let mut ground = terms.variables(problem.ground);
        if ground.len() == vars.len() {
            return None;
        }
        ground.sort_unstable();
        let atom = terms.copy(problem.atom);
        let pairs = vars.into_iter().zip(terms.variables(&[atom]));
        let vars = pairs.map(|(var, copy)| (var, copy, ground.binary_search(&var).is_ok()));
        Some(Twin { atom, vars: vars.collect() })
    }

    /// Binds the twin to a minimal solution of which the solved atom is an instance, and
    /// returns it. This is not search, so it spends no steps.
    pub fn minimize(
        &self,
        space: &mut Workspace,
        neg: &[Term],
        pool: Option<Pool>,
    ) -> Result<Term> {
        let trees = space.rules.trees;
        let mut roots = self.follow(&mut space.terms);
        // A shared term may be too large as a tree, so each round unfolds it just once.
        while !roots.is_empty() {
            let occurrences = unfold(space, roots)?;
            let needed =
                cut_all(space, &occurrences, |space| excludes(space, self.atom, neg, pool, trees))?;
            let left = occurrences.iter().zip(needed).filter(|&(it, needed)| needed && it.folded);
            roots = left.map(|(it, _)| (it.slot, it.value)).collect();
            roots.iter().for_each(|&(slot, _)| space.terms.release(slot));
        }
        Ok(self.atom)
    }

    /// Gives the ground variables the values that they have in the atom. Returns the others,
    /// each with its value there.
    fn follow(&self, terms: &mut Terms) -> Vec<(Term, Term)> {
        let mut others = Vec::new();
        for &(var, copy, ground) in &self.vars {
            if ground {
                terms.bind(copy, var);
            } else {
                others.push((copy, var));
            }
        }
        others
    }
}

/// Binds each slot of `roots` to a copy of its value that has a slot at every occurrence.
/// Returns the occurrences, each before those inside it. The key of a dict is no occurrence:
/// without it, the term would be no dict.
fn unfold(space: &mut Workspace, roots: Vec<(Term, Term)>) -> Result<Vec<Occurrence>> {
    let mut occurrences = Vec::with_capacity(16);
    let mut seen = FxHashSet::default();
    let mut to_visit: Vec<_> = roots.into_iter().rev().map(|root| (root, None)).collect();
    while let Some(((slot, original), parent)) = to_visit.pop() {
        let original = space.terms.find(original);
        let compound = space.terms.symbol(original).filter(|symbol| !symbol.is_constant());
        let folded = compound.is_some() && !seen.insert(original);
        let mut value = original;
        if let Some(symbol) = compound.filter(|_| !folded) {
            space.admit(symbol.arity as usize)?;
            value = space.terms.app_to_vars(symbol);
            for index in (0..symbol.arity as usize).rev() {
                let [slot, arg] = [value, original].map(|term| space.terms.args(term)[index]);
                if space.types.lexicon.is_key(symbol, index) && space.terms.symbol(arg).is_some() {
                    space.terms.bind(slot, arg);
                } else {
                    to_visit.push(((slot, arg), Some(occurrences.len())));
                }
            }
        }
        space.terms.bind(slot, value);
        occurrences.push(Occurrence { slot, value, parent, folded });
    }
    Ok(occurrences)
}

/// Cuts each occurrence, from the last to the first, unless `is_solution` then fails.
/// Returns for each whether it stays.
fn cut_all(
    space: &mut Workspace,
    occurrences: &[Occurrence],
    mut is_solution: impl FnMut(&mut Workspace) -> Result<bool>,
) -> Result<Vec<bool>> {
    let mut needed = vec![false; occurrences.len()];
    let mut batch = Vec::new();
    let (mut end, mut size) = (occurrences.len(), 1);
    loop {
        batch.clear();
        batch.extend((0..end).rev().filter(|&index| !needed[index]).take(size));
        let Some(&first) = batch.last() else { return Ok(needed) };
        end = batch[0] + 1;
        batch.iter().for_each(|&index| space.terms.release(occurrences[index].slot));
        if is_solution(space)? {
            (end, size) = (first, 2 * size);
            continue;
        }
        for &index in &batch {
            space.terms.bind(occurrences[index].slot, occurrences[index].value);
        }
        size = batch.len().div_ceil(2);
        if batch.len() == 1 {
            let mut next = Some(first);
            while let Some(index) = next.filter(|&index| !needed[index]) {
                needed[index] = true;
                next = occurrences[index].parent;
            }
        }
    }
}
