//! Stands in for `seccomp.rs` on systems without seccomp, where only Prolog's wrappers act.

use std::error::Error;
use std::os::fd::RawFd;
use std::path::Path;

pub fn confine(_: RawFd, _: &[RawFd]) -> Result<(), Box<dyn Error>> {
    Err("this system has no seccomp".into())
}

pub fn can_restrict() -> bool {
    false
}

pub fn restrict(_: &Path, _: u64) -> Result<(), Box<dyn Error>> {
    Err("this system has no Landlock".into())
}

pub fn take_use() -> bool {
    false
}

pub fn take_refusal() -> Option<&'static str> {
    None
}
