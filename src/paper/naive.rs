//! The naive search of Section 3: try every substitution of depth 0, then every one
//! of depth 1, and so on.

use super::{Domain, Recipe};

pub(super) const RECIPE: Recipe =
    Recipe { unify_positives: false, passes: &[Domain::All], linear: false };
