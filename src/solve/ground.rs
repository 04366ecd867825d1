//! Method 1: every variable must be ground.
//!
//! A ground term unifies with a head only by being an instance of it. So a solution
//! is an instance of all positives at once, and hence of their unifier. Give each
//! variable of the unifier a fresh constant of its own. A negative that matches
//! this term matches every instance of the unifier, so one check settles it.

use crate::error::Result;
use crate::problem::{Problem, Workspace};
use crate::term::{Term, Trees};

/// `None` if a closed signature, which has no fresh constants, calls for a search.
pub fn solve(space: &mut Workspace, problem: Problem, vars: &[Term]) -> Result<Option<bool>> {
    for &head in problem.pos {
        if !space.terms.unify_loosely(problem.atom, head) {
            return Ok(Some(false));
        }
        space.work(0)?;
    }
    // One occurs check does for all heads. Solutions are finite in either mode.
    if !(space.fill_with_constants(vars, 0) && space.obeys_limits(vars)) {
        return Ok(Some(false));
    }
    let solved = space.unifies_with_none(problem.atom, problem.neg, Trees::Rational)?;
    Ok((solved || space.rules.signature.is_none()).then_some(solved))
}

/// Makes the bindings that all solutions share because of `ground`: the positives
/// must agree on those variables. False if they cannot.
pub fn bind_forced_part(space: &mut Workspace, problem: Problem) -> Result<bool> {
    let vars = space.terms.variables(problem.ground);
    if vars.is_empty() {
        return Ok(true);
    }
    let mut roots = vec![problem.atom];
    roots.extend(&vars);
    let template = space.terms.encode(&roots);
    // Work on copies and keep a copy, so that the heads stay as they are.
    let forced = space.scoped(|space| {
        for &head in problem.pos {
            let copy = space.terms.decode(&template);
            for (&own, &shared) in copy[1..].iter().zip(&vars) {
                space.terms.bind(own, shared);
            }
            if !space.terms.unify(copy[0], head, Trees::Rational) {
                return Ok(None);
            }
            space.work(template.len())?;
        }
        Ok(space.terms.depth(&vars).map(|_| space.terms.encode(&vars)))
    })?;
    let Some(forced) = forced else { return Ok(false) };
    for (value, &var) in space.terms.decode(&forced).into_iter().zip(&vars) {
        space.terms.bind(var, value);
    }
    Ok(true)
}
