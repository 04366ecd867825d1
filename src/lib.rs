//! Selective unification: instantiate an atom so that it unifies with every
//! *positive* head and with no *negative* head, and so that some of its variables
//! become ground.
//!
//! ```
//! use selective_unification::{Options, Problem, Term};
//!
//! let (x, any) = (Term::var("X"), Term::var("Any"));
//! let p = |arg| Term::app("p", [arg]);
//! let s = |arg| Term::app("s", [arg]);
//! let problem = Problem {
//!     atom: p(x.clone()),
//!     pos: vec![p(s(any))],
//!     neg: vec![p(s(Term::constant("0")))],
//!     ground: vec![x],
//! };
//! let instance = problem.solve(&Options::default())?;
//! assert_eq!(instance.unwrap().to_string(), "p(s(a))");
//! # Ok::<(), selective_unification::Error>(())
//! ```
//!
//! `Ok(Some(_))` is a solution, `Ok(None)` is a proof that there is none, and giving
//! up is an [`Error`].
//!
//! With the default feature `prolog`, the crate is also the foreign library behind
//! SWI-Prolog's `library(selective_unification)`.

// Imports point one way, from the top of this list to the bottom:
//
//   ffi, api        the two hosts: Prolog terms and Rust terms
//   query           sends each question to an algorithm
//   notation        reads types and guards
//   solve, paper    the complete solver, and the paper's algorithms
//   minimal, fill   makes solutions minimal, and generates substitutions by size
//   heads           heads that are indexed once
//   problem, meter  what is asked, and the limits on a call
//   guard, types    tests on ground terms, and sets of them
//   lexicon         the host's symbols for lists and for the notation
//   term            the arena and unification

#![deny(unsafe_code)]
// A few parts of the core serve only the foreign layer.
#![cfg_attr(not(feature = "prolog"), allow(dead_code))]

mod api;
mod error;
#[cfg(feature = "prolog")]
#[allow(unsafe_code)]
mod ffi;
mod fill;
mod guard;
mod heads;
mod lexicon;
mod meter;
mod minimal;
mod notation;
mod paper;
mod problem;
mod query;
mod solve;
mod term;
mod types;

pub use api::{subsets, Conflict, Heads, Options, Problem, Term};
pub use error::Error;
pub use problem::Algorithm;
