//! Definition 4: Definition 3, and after that the same with the variables of U.
//!
//! Binding those can lose a positive. The definition checks the negatives only, so it
//! would answer `p(a)` for the positives `p(a)` and `p(b)`. Here both are checked.

use super::{Domain, Recipe};

pub(super) const RECIPE: Recipe =
    Recipe { unify_positives: true, passes: &[Domain::Unfrozen, Domain::All], linear: false };
