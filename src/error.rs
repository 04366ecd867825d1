//! The ways in which a call ends without a verdict.

/// Why there is neither a solution nor a proof that none exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The search spent its budget. The problem may or may not have a solution.
    #[error("the search spent its budget of steps")]
    MaxSteps,
    /// The work needs more memory than the solver's limit, or than the system grants.
    #[error("the solver reached its memory limit")]
    Memory,
    /// The interrupt hook asked to stop.
    #[error("interrupted")]
    Interrupted,
    /// The term at this index of `ground` has a variable that is not in the atom.
    #[error("ground term {0} has a variable that is not in the atom")]
    NotInAtom(usize),
    /// The paper's linear algorithm was given an atom that repeats a variable.
    #[error("the atom is not linear")]
    NonLinearAtom,
    /// The paper's linear algorithm was given a positive head, at this index, that
    /// repeats a variable.
    #[error("head {0} is not linear")]
    NonLinearHead(usize),
}

pub type Result<T> = std::result::Result<T, Error>;
