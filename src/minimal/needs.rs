//! What a partly filled instance needs if it is to become a minimal solution.
//!
//! Each leaf of a minimal solution has a *witness*: a negative that unifies with the
//! solution once that leaf is cut. For a leaf that is already in place, this says something
//! about the variables that are still open: they must unify with what the witness would make
//! of them. That is one more positive head, so the solver can tell if it is possible.
//!
//! Take `p(f(A), Y)` and the negative `p(f(a), b)`. With `f(A)` cut, the negative makes
//! `Y = b`. So `p(f(A), c)` is of no use, and `p(f(A), A)` is.

use rustc_hash::FxHashMap;

use super::{unfold, Occurrence, Twin};
use crate::error::Result;
use crate::problem::Workspace;
use crate::term::{Cell, Symbol, Term};

/// The names of the constants that stand in for variables. No solution has that many.
const FIRST_STAND_IN: u64 = 1 << 62;

/// What one witness makes of the open variables.
pub type Pattern = Vec<Cell>;

/// For each leaf that depends on the `open` variables, the patterns of its witnesses.
/// A leaf that has none is never needed.
pub fn patterns(
    space: &mut Workspace,
    twin: &Twin,
    neg: &[Term],
    open: &[Term],
) -> Result<Vec<Vec<Pattern>>> {
    space.scoped(|space| {
        let roots = twin.follow(&mut space.terms);
        let occurrences = unfold(space, roots)?;
        let mut needs = Vec::new();
        for leaf in leaves(space, &occurrences) {
            space.terms.release(leaf.slot);
            let mut patterns = Vec::new();
            let mut settled = false;
            for &head in neg {
                let found = space.scoped(|space| pattern(space, twin.atom, head, leaf, open));
                space.work(0)?;
                let Some(found) = found else { continue };
                settled = found.iter().all(|&cell| cell == Cell::Var);
                if settled {
                    break;
                }
                patterns.push(found);
            }
            space.terms.bind(leaf.slot, leaf.value);
            patterns.dedup();
            match patterns.len() {
                _ if settled => {}
                0 => return Ok(vec![patterns]),
                _ => needs.push(patterns),
            }
        }
        needs.sort_by_key(Vec::len);
        Ok(needs)
    })
}

/// Whether a negative that still unifies with `atom` has any say about `vars[0]`. If
/// none has, no value of it is ever needed. `vars` are the variables of the atom.
pub fn is_contested(
    space: &mut Workspace,
    atom: Term,
    neg: &[Term],
    vars: &[Term],
) -> Result<bool> {
    for &head in neg {
        let contested = space.scoped(|space| {
            let unified = space.unify_head(atom, head, space.rules.trees);
            let terms = &mut space.terms;
            unified
                && (terms.symbol(vars[0]).is_some() || {
                    let (view, mut shared) = (terms.find(vars[0]), false);
                    terms.top_down(&vars[1..], |visit| shared |= visit.term == view);
                    shared
                })
        });
        space.work(0)?;
        if contested {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The symbols and repeated variables that have none of either inside them.
fn leaves<'a>(space: &Workspace, occurrences: &'a [Occurrence]) -> Vec<&'a Occurrence> {
    let mut counts = FxHashMap::<Term, usize>::default();
    occurrences.iter().for_each(|it| *counts.entry(it.value).or_default() += 1);
    let counts = |it: &Occurrence| space.terms.symbol(it.value).is_some() || counts[&it.value] > 1;
    let mut is_leaf: Vec<bool> = occurrences.iter().map(counts).collect();
    for parent in occurrences.iter().filter(|it| counts(it)).filter_map(|it| it.parent) {
        is_leaf[parent] = false;
    }
    occurrences.iter().zip(is_leaf).filter_map(|(it, is_leaf)| is_leaf.then_some(it)).collect()
}

/// `None` if `head` cannot be a witness for `leaf`, which is cut in `atom`: it does not
/// unify, or it would do so with the leaf in place whenever it does without.
fn pattern(
    space: &mut Workspace,
    atom: Term,
    head: Term,
    leaf: &Occurrence,
    open: &[Term],
) -> Option<Pattern> {
    space.unify_head(atom, head, space.rules.trees).then_some(())?;
    let Workspace { terms, rules, .. } = space;
    let pattern = terms.encode(open);
    for (var, name) in terms.variables(open).into_iter().zip(FIRST_STAND_IN..) {
        terms.give_root(var, Symbol::fresh(name, 0));
    }
    (!terms.unify(leaf.slot, leaf.value, rules.trees)).then_some(pattern)
}
