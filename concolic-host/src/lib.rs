//! What the test generator needs of the operating system.
//!
//! The generator's driver never runs the program under test. It talks to the processes that
//! do, each over a [`link::Link`]. One that runs generated inputs first gives up what it
//! inherited ([`descriptors`]), and then has the kernel refuse all that could leave a trace
//! ([`kernel`]).
//!
//! Only `prolog/concolic/host/foreign.pl` loads this library. It documents the predicates.

mod descriptors;
#[cfg_attr(
    not(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"))),
    path = "no_kernel.rs"
)]
mod kernel;
mod link;
mod predicates;
mod process;
mod slate;

use swipl::fli;

/// What may be confined: a whole process of ours, or one thread in somebody else's.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Process,
    Thread,
}

/// SWI-Prolog calls this when it loads the library. In a Prolog that cannot use it, it
/// registers nothing.
#[no_mangle]
pub extern "C" fn install() {
    if fli::unsupported().is_none() {
        predicates::register();
    }
}
