//! The algorithms of Mesnard, Payet and Vidal, *On the Completeness of Selective
//! Unification in Concolic Testing of Logic Programs* (LOPSTR 2016).
//!
//! All four generate and test. They take a substitution θ, extend it by each
//! substitution η in turn, and check the result against the heads. They differ in
//! where θ comes from and in which variables η may bind, so each is a short
//! [`Recipe`] for the one loop in [`generate`].

mod basic;
mod extended;
mod generate;
mod linear;
mod naive;
mod positive;

pub use generate::{Generation, Variants};
pub use linear::check_linear;
pub use positive::PositiveUnifiers;

use crate::problem::Algorithm;

struct Recipe {
    /// Whether θ comes from Definition 2. Otherwise it is the identity.
    unify_positives: bool,
    /// All pairs (θ, η) of one pass come before those of the next.
    passes: &'static [Domain],
    /// Whether θη must be linear.
    linear: bool,
}

/// The variables of Aθ that η may bind.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Domain {
    /// Those that are not in the set U.
    Unfrozen,
    All,
}

fn recipe(algorithm: Algorithm) -> &'static Recipe {
    match algorithm {
        Algorithm::Naive => &naive::RECIPE,
        Algorithm::Basic => &basic::RECIPE,
        Algorithm::Extended => &extended::RECIPE,
        Algorithm::Linear => &linear::RECIPE,
        Algorithm::Auto => unreachable!("auto is not one of the paper's algorithms"),
    }
}
