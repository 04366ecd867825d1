//! The part of SWI-Prolog's C interface that is the same from version 9.0 on.
//!
//! This crate stands in for the published `swipl-fli`, through `[patch.crates-io]`. It
//! declares by hand what the `swipl` crate and our libraries use. So a build needs neither
//! Prolog's headers nor libclang, and one library loads in every version. It takes Prolog's
//! symbols from the process that loads it, and must ask [`unsupported`] before anything else.
//!
//! To use one more function or constant, add a line to `functions.rs` or `constants.rs`.
//! The tests in `headers.rs` hold each line against the headers of the installed Prolog.
//!
//! Each function has the safety conditions that SWI-Prolog's manual gives it.

#![allow(non_camel_case_types, non_snake_case, clippy::missing_safety_doc)]

mod adapters;
mod constants;
mod functions;
#[cfg(test)]
mod headers;
mod types;

pub use adapters::*;
pub use constants::*;
pub use functions::*;
pub use types::*;

use std::ffi::c_int;

/// 9.0.0, as Prolog numbers its versions.
const OLDEST: u32 = 90_000;

/// Why the running Prolog cannot use this library, if it cannot.
///
/// Then no other function may be called, not even to raise an exception.
pub fn unsupported() -> Option<String> {
    // SAFETY: this function has the same signature in every version, and no precondition.
    let ask = |which: u32| unsafe { PL_version_info(which as c_int) };
    let (version, interface) = (ask(PL_VERSION_SYSTEM), ask(PL_VERSION_FLI));
    let name = || format!("{}.{}.{}", version / 10_000, version / 100 % 100, version % 100);
    if version < OLDEST {
        Some(format!("this is SWI-Prolog {}, and version 9.0 or later is needed", name()))
    } else if interface != PL_FLI_VERSION {
        Some(format!(
            "SWI-Prolog {} has version {interface} of the foreign interface, \
             and this release knows only version {PL_FLI_VERSION}",
            name()
        ))
    } else {
        None
    }
}
