//! The complete solver.
//!
//! Binding a variable can end unifiability but never create it. So an excluded
//! negative stays excluded, a lost positive stays lost, and the most specific
//! instance that keeps the positives is the best one. Where there is just one such
//! instance, no search is needed:
//!
//! 1. [`ground`]: every variable must be ground.
//! 2. [`overlay`]: the atom, the positives and the solution are linear.
//! 3. [`refine`] searches in all other cases. It leaves hard ground problems over
//!    a closed signature to [`sat`].
//!
//! The first two build their instance from the positives alone. So negatives that wait
//! in a [`Pool`] cost only a look at its index, unless it comes to a search.
//!
//! A problem with types or guards goes to [`typed`].

mod conflict;
mod enumerate;
mod ground;
mod overlay;
mod refine;
mod sat;
mod subsets;
mod typed;

pub use conflict::conflict;
pub use enumerate::Enumeration;
pub use subsets::Subsets;

use crate::error::Result;
use crate::heads::{excludes, Pool};
use crate::problem::{Problem, Workspace, UNLIMITED};
use crate::term::{Term, Trees};

/// What a method without search makes of the positives.
#[derive(Clone, Copy)]
struct Guess {
    /// If the atom is now bound to an instance that keeps them, how to judge the negatives.
    candidate: Option<Trees>,
    /// Whether there is no solution unless this is one.
    exact: bool,
}

/// `Ok(true)` with the atom bound to a solution, or `Ok(false)` as a proof that there is
/// none. Undoing bindings is up to the caller.
pub fn solve(space: &mut Workspace, problem: Problem, pool: Option<Pool>) -> Result<bool> {
    let vars = space.terms.variables(&[problem.atom]);
    if space.rules.typed {
        return typed::solve(space, problem, pool, &vars);
    }
    let start = space.terms.mark();
    let guess = if problem.is_all_ground(&mut space.terms, &vars) {
        ground::guess(space, problem, &vars)?
    } else {
        overlay::guess(space, problem, &vars)?
    };
    let judge = |trees| excludes(space, problem.atom, problem.neg, pool, trees);
    let solved = guess.candidate.map_or(Ok(false), judge)?;
    if solved || guess.exact {
        return Ok(solved);
    }
    space.terms.roll_back(start);
    search(space, problem, pool, &vars)
}

fn search(
    space: &mut Workspace,
    problem: Problem,
    pool: Option<Pool>,
    vars: &[Term],
) -> Result<bool> {
    let max_depth = space.rules.max_depth;
    if max_depth == UNLIMITED && space.rules.signature.is_none() {
        overlay::bind_common_part(space, problem)?;
    }
    let neg =
        pool.map(|pool| pool.append_to(space, problem.neg, Some(problem.atom))).transpose()?;
    let problem = Problem { neg: neg.as_deref().unwrap_or(problem.neg), ..problem };
    let holes = problem.holes(&mut space.terms, vars, max_depth);
    refine::solve(space, problem, vars, &holes)
}
