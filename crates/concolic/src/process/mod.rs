//! What the test generator needs of the operating system.
//!
//! The generator's driver never runs the program under test. It talks to the processes that
//! do, each over a [`link::Link`]. One that runs generated inputs first gives up what it
//! inherited ([`descriptors`]), and then has the kernel refuse all that could leave a trace
//! ([`seccomp`]) outside its scratch folder. A [`janitor`] sees to it that no process or temporary
//! file is left behind.

mod children;
mod descriptors;
mod files;
mod janitor;
mod link;
mod predicates;
#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod scratch;
#[cfg_attr(
    not(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"))),
    path = "no_seccomp.rs"
)]
mod seccomp;
mod status;
mod watchdog;

use std::ffi::{c_int, c_void};

pub fn register() {
    predicates::register();
    // SAFETY: the hook ignores its arguments, and this library is never unloaded.
    unsafe { swipl_fli::PL_exit_hook(clean_up, std::ptr::null_mut()) };
}

/// Prolog calls this when it halts, and when a signal such as `SIGTERM` ends it.
extern "C" fn clean_up(_status: c_int, _: *mut c_void) -> c_int {
    janitor::finish_all();
    0
}
