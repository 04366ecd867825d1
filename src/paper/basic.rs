//! Definition 3: for each θ of Definition 2, bind the variables outside U.
//!
//! That cannot lose a positive (Theorem 2). It can miss solutions that bind a
//! variable of U (Example 3), or that are more general than every θ (Example 4).

use super::{Domain, Recipe};

pub(super) const RECIPE: Recipe =
    Recipe { unify_positives: true, passes: &[Domain::Unfrozen], linear: false };
