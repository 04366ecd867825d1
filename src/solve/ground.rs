//! Method 1: every variable must be ground.
//!
//! A ground term unifies with a head only by being an instance of it. So a solution
//! is an instance of all positives at once, and hence of their unifier. Give each
//! variable of the unifier a fresh constant of its own. A negative that matches
//! this term matches every instance of the unifier, so one check settles it.

use super::Guess;
use crate::error::Result;
use crate::guard::pattern;
use crate::problem::{Problem, Workspace};
use crate::term::{Term, Trees};

/// The guess is exact unless the signature is closed, and so has no fresh constants.
pub(super) fn guess(space: &mut Workspace, problem: Problem, vars: &[Term]) -> Result<Guess> {
    let impossible = Guess { candidate: None, exact: true };
    for &head in problem.pos {
        if !space.terms.unify_loosely(problem.atom, head) {
            return Ok(impossible);
        }
        space.work(0)?;
    }
    // One occurs check does for all heads. Solutions are finite in either mode.
    if !(space.fill_with_constants(vars, 0) && space.obeys_limits(vars)) {
        return Ok(impossible);
    }
    Ok(Guess { candidate: Some(Trees::Rational), exact: space.rules.signature.is_none() })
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
            if !space.terms.unify(copy[0], pattern(&space.terms, head), Trees::Rational) {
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
