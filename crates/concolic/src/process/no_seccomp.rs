//! Stands in for `seccomp.rs` on systems without seccomp, where only Prolog's wrappers act.

use std::error::Error;
use std::os::fd::RawFd;

pub fn confine(_: RawFd, _: &[RawFd]) -> Result<(), Box<dyn Error>> {
    Err("this system has no seccomp".into())
}

pub fn take_refusal() -> Option<&'static str> {
    None
}
