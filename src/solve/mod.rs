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
//! Each returns `Ok(true)` with the atom bound to a solution, `Ok(false)` as a proof
//! that there is none, or an error. Undoing bindings is up to the caller.

mod enumerate;
mod ground;
mod index;
mod overlay;
mod refine;
mod sat;
mod subsets;

pub use enumerate::Enumeration;
pub use subsets::Subsets;

use crate::error::Result;
use crate::problem::{Problem, Workspace, UNLIMITED};
use crate::term::Term;

/// Binds the atom to a solution, if there is one.
pub fn solve(space: &mut Workspace, problem: Problem) -> Result<bool> {
    let vars = space.terms.variables(&[problem.atom]);
    let start = space.terms.mark();
    let quick = if problem.is_all_ground(&mut space.terms, &vars) {
        ground::solve(space, problem, &vars)?
    } else {
        overlay::solve(space, problem, &vars)?
    };
    if let Some(verdict) = quick {
        return Ok(verdict);
    }
    space.terms.roll_back(start);
    search(space, problem, &vars)
}

fn search(space: &mut Workspace, problem: Problem, vars: &[Term]) -> Result<bool> {
    let max_depth = space.rules.max_depth;
    if max_depth == UNLIMITED && space.rules.signature.is_none() {
        overlay::bind_common_part(space, problem)?;
    }
    let holes = problem.holes(&mut space.terms, vars, max_depth);
    refine::solve(space, problem, vars, &holes)
}
