//! What the test generator needs of the operating system.
//!
//! The generator's driver never runs the program under test. It talks to the processes that
//! do, each over a [`link::Link`]. One that runs generated inputs first gives up what it
//! inherited ([`descriptors`]), and then has the kernel refuse all that could leave a trace
//! ([`kernel`]). A [`janitor`] sees to it that no process or temporary file is left behind.
//!
//! Only `prolog/concolic/process/foreign.pl` loads this library. It documents the predicates.

mod descriptors;
mod files;
mod janitor;
#[cfg_attr(
    not(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"))),
    path = "no_kernel.rs"
)]
mod kernel;
mod link;
mod predicates;
mod process;
mod slate;
mod watchdog;

use std::ffi::{c_int, c_void};

use swipl::fli;

/// SWI-Prolog calls this when it loads the library. In a Prolog that cannot use it, it
/// registers nothing.
#[no_mangle]
pub extern "C" fn install() {
    if fli::unsupported().is_none() {
        predicates::register();
        // SAFETY: the hook ignores its arguments, and this library is never unloaded.
        unsafe { fli::PL_exit_hook(clean_up, std::ptr::null_mut()) };
    }
}

/// Prolog calls this when it halts, and when a signal such as `SIGTERM` ends it.
extern "C" fn clean_up(_status: c_int, _: *mut c_void) -> c_int {
    janitor::finish_all();
    0
}
