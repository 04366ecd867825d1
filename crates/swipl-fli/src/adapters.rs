//! What the `swipl` crate asks for, and the headers do not have in that form.

use std::ffi::{c_char, c_int};

use crate::*;

pub const EOF: c_int = -1;
pub const IOENC_ENC_OCTET: u32 = ENC_OCTET;
pub const IOENC_ENC_ANSI: u32 = ENC_ANSI;
pub const IOENC_ENC_UTF8: u32 = ENC_UTF8;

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
pub unsafe fn PL_new_term_refs(n: usize) -> term_t {
    // The count is an `int` on 9.0 and a `size_t` later. A small one reads the same as both.
    if c_int::try_from(n).is_ok() {
        functions::raw::PL_new_term_refs(n)
    } else {
        PL_resource_error(c"stack".as_ptr());
        0
    }
}

/// Registers a foreign predicate. `meta` is read only under [`PL_FA_META`].
pub unsafe fn PL_register_foreign_in_module(
    module: *const c_char,
    name: *const c_char,
    arity: c_int,
    function: pl_function_t,
    flags: c_int,
    meta: *const c_char,
) -> c_int {
    functions::raw::PL_register_foreign_in_module(module, name, arity, function, flags, meta).get()
}

/// The bytes of a string, until the next call of Prolog. The C function of this name is
/// deprecated.
pub unsafe fn PL_get_string(t: term_t, text: *mut *mut c_char, length: *mut usize) -> c_int {
    PL_get_nchars(t, length, text, CVT_STRING | REP_ISO_LATIN_1 | BUF_ALLOW_STACK)
}

// In C these names are macros for the `_sz` functions. `swipl` counts arguments in `int`.

pub unsafe fn PL_new_functor(name: atom_t, arity: c_int) -> functor_t {
    PL_new_functor_sz(name, arity as usize)
}

pub unsafe fn PL_functor_arity(functor: functor_t) -> c_int {
    narrow(PL_functor_arity_sz(functor))
}

pub unsafe fn PL_get_arg(index: c_int, t: term_t, argument: term_t) -> c_int {
    PL_get_arg_sz(index as usize, t, argument)
}

pub unsafe fn PL_unify_arg(index: c_int, t: term_t, argument: term_t) -> c_int {
    PL_unify_arg_sz(index as usize, t, argument)
}

pub unsafe fn PL_get_compound_name_arity(t: term_t, name: *mut atom_t, arity: *mut c_int) -> c_int {
    let mut wide = 0;
    let found = PL_get_compound_name_arity_sz(t, name, &mut wide);
    if found != 0 && !arity.is_null() {
        *arity = narrow(wide);
    }
    found
}

fn narrow(arity: usize) -> c_int {
    arity.try_into().expect("the arity fits an int")
}
