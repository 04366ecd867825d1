//! SWI-Prolog's C interface, with the same signatures on versions 9 and 10.
//!
//! The `swipl` crate expects the interface as it was before 9.3.11, when most of
//! it changed from returning `int` to returning `bool`. This crate stands in for
//! the published `swipl-fli`, through `[patch.crates-io]`. It exports whatever the
//! installed headers declare, and covers each function that returns `bool` with
//! one that returns `c_int`. Variadic functions cannot be covered: their result
//! type follows the version.
//!
//! The signatures are the same, the machine code is not. A library must compare
//! [`PLVERSION`], the version it was built for, with
//! `PL_version_info(PL_VERSION_SYSTEM)` before it calls anything else.
//!
//! Each function has the safety conditions that SWI-Prolog's manual gives it.

#![allow(non_snake_case, clippy::missing_safety_doc)]

use std::ffi::{c_char, c_int};

#[allow(warnings, clippy::all)]
mod raw {
    include!(concat!(env!("OUT_DIR"), "/raw.rs"));
}

pub use raw::*;

// These hide the functions of the same name in `raw`.
include!(concat!(env!("OUT_DIR"), "/wrappers.rs"));

/// The stream is open for input. Bindgen cannot expand the macro that defines it.
pub const SIO_INPUT: u32 = 1 << 6;
/// The stream is open for output.
pub const SIO_OUTPUT: u32 = 1 << 7;

// `swipl` passes the `SH_*` flags to `PL_get_stream`. They are private to
// SWI-Prolog, and that function reads `SIO_*` flags, so they are defined as those.

/// Ask [`PL_get_stream`] for an input stream.
pub const SH_INPUT: c_int = SIO_INPUT as c_int;
/// Ask [`PL_get_stream`] for an output stream.
pub const SH_OUTPUT: c_int = SIO_OUTPUT as c_int;
/// No effect: [`PL_get_stream`] always locks the stream.
pub const SH_UNLOCKED: c_int = 0;
/// No effect: a direction already picks one side of a stream pair.
pub const SH_NOPAIR: c_int = 0;

/// Makes `n` consecutive term references, or returns 0 with a resource error pending.
#[inline]
#[allow(clippy::useless_conversion)] // The count is an `int` on 9 and a `size_t` on 10.
pub unsafe fn PL_new_term_refs(n: usize) -> term_t {
    match n.try_into().ok() {
        Some(n) => raw::PL_new_term_refs(n),
        None => {
            raw::PL_resource_error(c"stack".as_ptr());
            0
        }
    }
}

/// Registers a foreign predicate. `meta` is read only under [`PL_FA_META`].
#[allow(clippy::useless_conversion, clippy::useless_transmute)] // Needed on 10.
pub unsafe fn PL_register_foreign_in_module(
    module: *const c_char,
    name: *const c_char,
    arity: c_int,
    function: Option<ForeignFunction>,
    flags: c_int,
    meta: *const c_char,
) -> c_int {
    // SAFETY: `pl_function_t` is this very type on 9, and `void *` on 10. Either
    // way it is one nullable pointer, which Prolog calls as `flags` describes.
    let function = std::mem::transmute::<Option<ForeignFunction>, pl_function_t>(function);
    raw::PL_register_foreign_in_module(module, name, arity, function, flags, meta).into()
}

/// The address of a foreign predicate, whatever its parameters.
pub type ForeignFunction = unsafe extern "C" fn() -> foreign_t;
