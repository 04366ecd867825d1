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
    /// The entry at this index of `types` has a type that is unknown or ill-formed, or a
    /// variable that is not in the atom.
    #[error("entry {0} of the types is unknown or ill-formed")]
    InvalidType(usize),
    /// The type definition at this index is ill-formed, or uses a type that is.
    #[error("type definition {0} is ill-formed")]
    InvalidDefinition(usize),
    /// A guard has a goal that is no type test and no comparison.
    #[error("a guard has a goal that is no test")]
    InvalidGuard,
    /// A guard speaks of a part that need not be ground.
    #[error("a guard has a variable that need not be ground")]
    UngroundGuard,
    /// A guard compares more than a variable with a number, which takes Prolog's constraint
    /// libraries. The problem may or may not have a solution.
    #[error("a guard needs an arithmetic solver")]
    Arithmetic,
    /// One of the paper's algorithms was given types or guards, or was asked for a conflict.
    #[error("only the algorithm Auto can do this")]
    NeedsAuto,
}

pub type Result<T> = std::result::Result<T, Error>;
