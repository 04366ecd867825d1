//! The native code of the test generator.
//!
//! | Module | Does | Its predicates are documented in `prolog/concolic/` |
//! |---|---|---|
//! | [`process`] | starts, connects, confines and ends processes | `process/foreign.pl` |
//! | [`coverage`] | records the probes that a run passes | `exec/probe/signals.pl` |
//! | [`rng`] | draws the search's random numbers | `input/rng.pl` |
//!
//! Each of those files calls one of the functions below, which defines the predicates in its
//! module. In a Prolog that cannot use this library, they define nothing.

mod coverage;
mod process;
mod raw;
mod rng;

fn install(register: fn()) {
    if swipl_fli::unsupported().is_none() {
        register();
    }
}

/// Defines the predicates of [`process`].
#[no_mangle]
pub extern "C" fn install_process() {
    install(process::register);
}

/// Defines the predicates of [`coverage`].
#[no_mangle]
pub extern "C" fn install_coverage() {
    install(coverage::register);
}

/// Defines the predicates of [`rng`].
#[no_mangle]
pub extern "C" fn install_rng() {
    install(rng::register);
}
