//! Definition 8: Definition 3 for a linear atom and linear positives, with linear η.
//!
//! Definition 2 then has one result, the maximal solution, and if there is a linear
//! solution at all, one extends it.

use super::{Domain, Recipe};
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::term::Terms;

pub(super) const RECIPE: Recipe =
    Recipe { unify_positives: true, passes: &[Domain::Unfrozen], linear: true };

/// The definition's condition on its input.
pub fn check_linear(terms: &mut Terms, problem: Problem) -> Result<()> {
    if !terms.is_linear(&[problem.atom]) {
        return Err(Error::NonLinearAtom);
    }
    match problem.pos.iter().position(|&head| !terms.is_linear(&[head])) {
        Some(index) => Err(Error::NonLinearHead(index)),
        None => Ok(()),
    }
}
