//! Writing in one folder, for a thread that seccomp confines.
//!
//! Landlock alone would keep the thread inside the folder, but in silence: the program would take
//! a refusal for an ordinary error, and its test would later do what was refused. So the filter
//! still traps every change to a file, and its handler has [`repeat`] make the call. That shows
//! which calls Landlock refuses, how much is written, and whether the folder needs emptying.
//!
//! Links, modes, owners, times and extended attributes are never repeated, so they stay refused.

use std::error::Error;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use landlock::{
    Access, AccessFs, CompatLevel, Compatible, PathBeneath, PathFd, Ruleset, RulesetAttr,
    RulesetCreatedAttr, RulesetStatus, ABI,
};
use libc::{c_int, c_long};
use nix::errno::Errno;

/// The filter lets a call of [`repeated_calls`] pass with this as its sixth argument, which none reads.
pub const MARK: u64 = 0x7363_7261_7463_6821;

/// libc has no name for this call on aarch64, where `rename` makes it.
#[cfg(target_arch = "aarch64")]
pub const RENAMEAT: c_long = 38;
#[cfg(target_arch = "x86_64")]
pub const RENAMEAT: c_long = libc::SYS_renameat;

#[derive(Clone, Copy)]
enum Change {
    /// Its flags are the argument with this index.
    Open(usize),
    Write,
    Resize,
    MakeFolder,
    MoveOrRemove,
}

const REPEATED: &[(c_long, Change)] = &[
    (libc::SYS_openat, Change::Open(2)),
    (libc::SYS_write, Change::Write),
    (libc::SYS_ftruncate, Change::Resize),
    (libc::SYS_mkdirat, Change::MakeFolder),
    (libc::SYS_unlinkat, Change::MoveOrRemove),
    (RENAMEAT, Change::MoveOrRemove),
    #[cfg(target_arch = "x86_64")]
    (libc::SYS_open, Change::Open(1)),
    #[cfg(target_arch = "x86_64")]
    (libc::SYS_mkdir, Change::MakeFolder),
    #[cfg(target_arch = "x86_64")]
    (libc::SYS_unlink, Change::MoveOrRemove),
    #[cfg(target_arch = "x86_64")]
    (libc::SYS_rmdir, Change::MoveOrRemove),
    #[cfg(target_arch = "x86_64")]
    (libc::SYS_rename, Change::MoveOrRemove),
];

/// What a file or folder is taken to cost before anything is written to it.
const BYTES_PER_ENTRY: u64 = 4096;

/// Zero until Landlock is in force.
static CAPACITY: AtomicU64 = AtomicU64::new(0);
static SPENT: AtomicU64 = AtomicU64::new(0);
static USED: AtomicBool = AtomicBool::new(false);

/// The descriptors that [`repeat`] has opened. Landlock does not check one that was open before.
/// If the number of one is used again, that is by another of them or for reading.
static OPENED: [AtomicBool; 1024] = [const { AtomicBool::new(false) }; 1024];

pub enum Refusal {
    Forbidden,
    Full,
}

/// Whether the kernel has Landlock.
pub fn can_restrict() -> bool {
    let strict = Ruleset::default().set_compatibility(CompatLevel::HardRequirement);
    strict.handle_access(AccessFs::WriteFile).and_then(Ruleset::create).is_ok()
}

/// From now on the calling thread, and those that it starts, can change only what is in `folder`,
/// and write to the null device. Between two calls of [`take_use`] they may write `capacity` bytes.
pub fn restrict(folder: &Path, capacity: u64) -> Result<(), Box<dyn Error>> {
    use AccessFs::*;

    let changes = AccessFs::from_all(ABI::V3) & !AccessFs::from_read(ABI::V3);
    let inside = WriteFile | Truncate | MakeReg | MakeDir | RemoveFile | RemoveDir | Refer;
    let status = Ruleset::default()
        .handle_access(changes)?
        .create()?
        .add_rule(PathBeneath::new(PathFd::new(folder)?, inside))?
        .add_rule(PathBeneath::new(PathFd::new("/dev/null")?, WriteFile | Truncate))?
        .restrict_self()?;
    if status.ruleset == RulesetStatus::NotEnforced {
        return Err("this kernel has no Landlock".into());
    }
    CAPACITY.store(capacity, Relaxed);
    Ok(())
}

/// None unless [`restrict`] has succeeded.
pub fn repeated_calls() -> impl Iterator<Item = c_long> {
    REPEATED.iter().map(|&(call, _)| call).filter(|_| CAPACITY.load(Relaxed) > 0)
}

/// Whether a call was repeated since the last look.
pub fn take_use() -> bool {
    SPENT.store(0, Relaxed);
    USED.swap(false, Relaxed)
}

/// Makes a call that the filter has trapped, and gives its result as the kernel would.
///
/// # Safety
///
/// The calling thread was about to make this very call.
pub unsafe fn repeat(call: c_long, arguments: [u64; 4]) -> Result<c_long, Refusal> {
    let capacity = CAPACITY.load(Relaxed);
    let listed = REPEATED.iter().find(|(known, _)| *known == call && capacity > 0);
    let &(_, change) = listed.ok_or(Refusal::Forbidden)?;
    let cost = cost(change, arguments).ok_or(Refusal::Forbidden)?;
    USED.store(true, Relaxed);
    if cost > 0 && SPENT.fetch_add(cost.min(capacity), Relaxed).saturating_add(cost) > capacity {
        return Err(Refusal::Full);
    }
    let [first, second, third, fourth] = arguments;
    // SAFETY: these are the caller's own arguments, and no call in the list reads a fifth.
    match Errno::result(unsafe { libc::syscall(call, first, second, third, fourth, 0_u64, MARK) }) {
        Err(Errno::EACCES | Errno::EXDEV) => Err(Refusal::Forbidden),
        Err(Errno::ENOSPC | Errno::EDQUOT) => Err(Refusal::Full),
        Err(error) => Ok(-(error as c_long)),
        Ok(result) => {
            if let (Change::Open(_), Some(opened)) = (change, OPENED.get(result as usize)) {
                opened.store(true, Relaxed);
            }
            Ok(result)
        }
    }
}

/// The most bytes that a change can take, or `None` if Landlock could not be trusted to check it.
fn cost(change: Change, arguments: [u64; 4]) -> Option<u64> {
    let own = || OPENED.get(arguments[0] as usize).is_some_and(|opened| opened.load(Relaxed));
    match change {
        // Before Linux 6.2, Landlock lets a file be truncated as it is opened for reading.
        Change::Open(flags) => {
            let access = arguments[flags] as c_int & libc::O_ACCMODE;
            matches!(access, libc::O_WRONLY | libc::O_RDWR).then_some(BYTES_PER_ENTRY)
        }
        Change::Write => own().then_some(arguments[2]),
        Change::Resize => own().then_some(arguments[1]),
        Change::MakeFolder => Some(BYTES_PER_ENTRY),
        Change::MoveOrRemove => Some(0),
    }
}
