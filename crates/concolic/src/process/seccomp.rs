//! Confinement by seccomp: a list of the system calls that leave no trace outside the process.
//!
//! Any other call fails with `EPERM`. It also raises `SIGSYS`, whose handler notes the call, so
//! that it can be named even if the program ignores the error. But a change to a file is first
//! offered to [`scratch`].

use std::collections::BTreeMap;
use std::error::Error;
use std::os::fd::RawFd;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use libc::{c_int, c_long, c_void, siginfo_t};
use nix::sys::signal::{sigaction, SaFlags, SigAction, SigHandler, SigSet, Signal};
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
    SeccompRule,
};

use super::scratch::{self, Refusal, RENAMEAT};
pub use super::scratch::{can_restrict, restrict, take_use};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A call is allowed if one of its rules holds, or if it has none.
type Rules = BTreeMap<c_long, Vec<SeccompRule>>;

#[rustfmt::skip]
const HARMLESS: &[c_long] = {
    use libc::*;
    &[
        // Looking at files
        SYS_close, SYS_lseek, SYS_pread64, SYS_fstat, SYS_newfstatat, SYS_statx, SYS_statfs,
        SYS_fstatfs, SYS_faccessat, SYS_faccessat2, SYS_readlinkat, SYS_getdents64, SYS_getcwd,
        SYS_chdir, SYS_ppoll, SYS_pselect6,
        // Memory
        SYS_brk, SYS_mmap, SYS_munmap, SYS_mremap, SYS_mprotect, SYS_madvise, SYS_membarrier,
        // Threads and signals
        SYS_futex, SYS_set_robust_list, SYS_set_tid_address, SYS_rseq, SYS_sched_yield,
        SYS_sched_getaffinity, SYS_getcpu, SYS_exit, SYS_exit_group, SYS_rt_sigaction,
        SYS_rt_sigprocmask, SYS_rt_sigreturn, SYS_rt_sigsuspend, SYS_rt_sigtimedwait,
        SYS_sigaltstack, SYS_restart_syscall,
        // Time
        SYS_clock_gettime, SYS_clock_getres, SYS_clock_nanosleep, SYS_nanosleep,
        SYS_gettimeofday, SYS_times, SYS_getrusage, SYS_setitimer,
        // Asking
        SYS_getpid, SYS_getppid, SYS_gettid, SYS_getpgid, SYS_getuid, SYS_geteuid, SYS_getgid,
        SYS_getegid, SYS_getgroups, SYS_uname, SYS_sysinfo, SYS_getrandom,
    ]
};

#[cfg(target_arch = "x86_64")]
#[rustfmt::skip]
const HARMLESS_OLD: &[c_long] = {
    use libc::*;
    &[
        SYS_stat, SYS_lstat, SYS_access, SYS_readlink, SYS_poll, SYS_select, SYS_time, SYS_alarm,
        SYS_pause, SYS_getpgrp, SYS_getrlimit,
    ]
};
#[cfg(not(target_arch = "x86_64"))]
const HARMLESS_OLD: &[c_long] = &[];

const NOTHING_REFUSED: i64 = -1;
const FOLDER_FULL: i64 = -2;
static FIRST_REFUSED: AtomicI64 = AtomicI64::new(NOTHING_REFUSED);

/// Confines the calling thread, and those that it starts, for good. They may write only to
/// `channel`, the standard descriptors and the folder of an earlier [`restrict`], and may not read
/// from `cut`.
pub fn confine(channel: RawFd, cut: &[RawFd]) -> Result<()> {
    let allowed = compile(allowed_calls(channel, cut)?, SeccompAction::Allow, SeccompAction::Trap)?;
    // A filter cannot read the flags of `clone3`. Told that there is none, libc uses `clone`.
    let unknown = SeccompAction::Errno(libc::ENOSYS as u32);
    let no_clone3 = compile([(libc::SYS_clone3, vec![])].into(), unknown, SeccompAction::Allow)?;
    let action = SigAction::new(SigHandler::SigAction(trapped), SaFlags::empty(), SigSet::empty());
    // SAFETY: the handler only makes a system call, and stores to atomics and its own arguments.
    unsafe { sigaction(Signal::SIGSYS, &action) }?;
    seccompiler::apply_filter(&no_clone3)?;
    Ok(seccompiler::apply_filter(&allowed)?)
}

fn compile(rules: Rules, listed: SeccompAction, others: SeccompAction) -> Result<BpfProgram> {
    let filter = SeccompFilter::new(rules, others, listed, std::env::consts::ARCH.try_into()?)?;
    Ok(filter.try_into()?)
}

fn allowed_calls(channel: RawFd, cut: &[RawFd]) -> Result<Rules> {
    use libc::*;

    let mut rules: Rules =
        HARMLESS.iter().chain(HARMLESS_OLD).map(|&call| (call, vec![])).collect();
    let this_process = std::process::id() as c_int;
    let changes = O_ACCMODE | O_CREAT | O_TRUNC;
    let writable = &[channel, STDOUT_FILENO, STDERR_FILENO];
    rules.extend([
        (SYS_openat, masked(2, changes, O_RDONLY)?),
        #[cfg(target_arch = "x86_64")]
        (SYS_open, masked(1, changes, O_RDONLY)?),
        (SYS_read, none_of(0, cut)?),
        (SYS_readv, none_of(0, cut)?),
        (SYS_recvfrom, one_of(0, &[channel])?),
        (SYS_write, one_of(0, writable)?),
        (SYS_writev, one_of(0, writable)?),
        (SYS_sendto, one_of(0, &[channel])?),
        // Only a descriptor that can write can take a write lock.
        (SYS_fcntl, one_of(1, &[F_GETFD, F_SETFD, F_GETFL, F_GETLK, F_SETLK, F_SETLKW])?),
        (SYS_ioctl, one_of(1, &[TCGETS, TCGETS2, TIOCGWINSZ, FIONREAD].map(|code| code as c_int))?),
        (SYS_prctl, one_of(0, &[PR_SET_NAME, PR_GET_NAME])?),
        (SYS_prlimit64, one_of(0, &[0])?),
        (SYS_clone, masked(0, CLONE_THREAD, CLONE_THREAD)?),
        (SYS_clone3, vec![]),
        (SYS_tgkill, one_of(0, &[this_process])?),
        (SYS_kill, one_of(0, &[this_process])?),
    ]);
    let marked =
        SeccompCondition::new(5, SeccompCmpArgLen::Qword, SeccompCmpOp::Eq, scratch::MARK)?;
    for call in scratch::repeated_calls() {
        rules.entry(call).or_default().push(SeccompRule::new(vec![marked.clone()])?);
    }
    Ok(rules)
}

fn condition(argument: u8, test: SeccompCmpOp, value: c_int) -> Result<SeccompCondition> {
    Ok(SeccompCondition::new(argument, SeccompCmpArgLen::Dword, test, (value as u32).into())?)
}

fn one_of(argument: u8, values: &[c_int]) -> Result<Vec<SeccompRule>> {
    let rule = |&value| Ok(SeccompRule::new(vec![condition(argument, SeccompCmpOp::Eq, value)?])?);
    values.iter().map(rule).collect()
}

fn none_of(argument: u8, values: &[c_int]) -> Result<Vec<SeccompRule>> {
    if values.is_empty() {
        return Ok(vec![]);
    }
    let differs = values.iter().map(|&value| condition(argument, SeccompCmpOp::Ne, value));
    Ok(vec![SeccompRule::new(differs.collect::<Result<_>>()?)?])
}

fn masked(argument: u8, mask: c_int, value: c_int) -> Result<Vec<SeccompRule>> {
    let test = SeccompCmpOp::MaskedEq((mask as u32).into());
    Ok(vec![SeccompRule::new(vec![condition(argument, test, value)?])?])
}

/// The start of `siginfo_t` as Linux fills it in for `SIGSYS`.
#[repr(C)]
struct SysInfo {
    common: [c_int; 3],
    address: *mut c_void,
    call: c_int,
}

extern "C" fn trapped(_: c_int, info: *mut siginfo_t, context: *mut c_void) {
    // SAFETY: the kernel passes a `siginfo_t` for this signal, and the `ucontext_t` that it
    // will resume. Both are ours until we return.
    let (info, context) =
        unsafe { (&*info.cast::<SysInfo>(), &mut *context.cast::<libc::ucontext_t>()) };
    #[cfg(target_arch = "x86_64")]
    let (registers, arguments, result) = (
        &mut context.uc_mcontext.gregs,
        [libc::REG_RDI, libc::REG_RSI, libc::REG_RDX, libc::REG_R10].map(|index| index as usize),
        libc::REG_RAX as usize,
    );
    #[cfg(target_arch = "aarch64")]
    let (registers, arguments, result) = (&mut context.uc_mcontext.regs, [0, 1, 2, 3], 0);
    let call = info.call.into();
    // SAFETY: this thread was stopped at that call, with those arguments.
    let outcome = unsafe { scratch::repeat(call, arguments.map(|index| registers[index] as _)) };
    registers[result] = outcome.unwrap_or_else(|refusal| {
        let refused = match refusal {
            Refusal::Forbidden => call,
            Refusal::Full => FOLDER_FULL,
        };
        let _ = FIRST_REFUSED.compare_exchange(NOTHING_REFUSED, refused, Relaxed, Relaxed);
        (-libc::EPERM).into()
    }) as _;
}

/// What the first call that was refused since the last look was about to do.
pub fn take_refusal() -> Option<&'static str> {
    match FIRST_REFUSED.swap(NOTHING_REFUSED, Relaxed) {
        NOTHING_REFUSED => None,
        FOLDER_FULL => Some("space"),
        call => Some(purpose(call)),
    }
}

#[allow(non_upper_case_globals)] // The names are libc's.
fn purpose(call: c_long) -> &'static str {
    use libc::*;
    match call {
        SYS_openat | SYS_write | SYS_writev | SYS_pwrite64 | SYS_ftruncate | SYS_truncate
        | SYS_fchmod | SYS_fchmodat | SYS_utimensat | SYS_mkdirat | SYS_linkat | SYS_symlinkat => {
            "write"
        }
        SYS_unlinkat => "delete",
        RENAMEAT | SYS_renameat2 => "rename",
        SYS_clone | SYS_execve | SYS_pipe2 => "process",
        SYS_socket | SYS_socketpair | SYS_connect | SYS_sendto | SYS_recvfrom | SYS_accept
        | SYS_accept4 => "socket",
        SYS_read | SYS_readv => "read",
        SYS_kill | SYS_tgkill => "signal",
        #[cfg(target_arch = "x86_64")]
        SYS_open | SYS_creat | SYS_chmod | SYS_mkdir | SYS_link | SYS_symlink => "write",
        #[cfg(target_arch = "x86_64")]
        SYS_unlink | SYS_rmdir => "delete",
        #[cfg(target_arch = "x86_64")]
        SYS_rename => "rename",
        #[cfg(target_arch = "x86_64")]
        SYS_fork | SYS_vfork | SYS_pipe => "process",
        _ => "other",
    }
}

#[cfg(test)]
mod tests {
    use std::fs::{self, File, Permissions};
    use std::io::{self, Read, Write};
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{chown, symlink, OpenOptionsExt, PermissionsExt};
    use std::os::unix::net::UnixStream;
    use std::thread;
    use std::time::UNIX_EPOCH;

    use super::super::files;
    use super::*;

    fn refusal<T>(result: io::Result<T>) -> Option<&'static str> {
        let purpose = take_refusal();
        assert_eq!(
            result.err().and_then(|error| error.raw_os_error()),
            purpose.and(Some(libc::EPERM))
        );
        purpose
    }

    /// One test, since a process has one record of what was refused and one scratch folder.
    #[test]
    fn a_confined_thread_leaves_no_trace() {
        without_a_folder_it_can_read_and_answer_and_no_more();
        with_a_folder_it_can_change_what_is_inside_and_no_more();
    }

    fn with_a_folder_it_can_change_what_is_inside_and_no_more() {
        let outer = tempfile::tempdir().unwrap();
        let [folder, kept, new] = ["scratch", "kept", "new"].map(|name| outer.path().join(name));
        let [own, sub, link] = ["own", "sub", "link"].map(|name| folder.join(name));
        fs::create_dir(&folder).unwrap();
        fs::write(&kept, "mine").unwrap();
        symlink(&kept, &link).unwrap();
        let log = File::options().append(true).open(&kept).unwrap();
        let attempts = || {
            if restrict(&folder, 100_000).is_err() {
                return eprintln!("This kernel has no Landlock.");
            }
            confine(libc::STDOUT_FILENO, &[]).unwrap();
            assert_eq!((refusal(fs::read(&kept)), take_use()), (None, false));
            assert_eq!((refusal(fs::write(&own, "text")), take_use()), (None, true));
            assert_eq!(refusal(fs::write("/dev/null", "text")), None);
            assert_eq!(refusal(fs::rename(&own, folder.join("other"))), None);
            assert_eq!(refusal(fs::create_dir(&sub)), None);
            assert_eq!(fs::create_dir(&sub).unwrap_err().kind(), io::ErrorKind::AlreadyExists);
            for outside in [&kept, &new, &link, &sub.join("../../kept")] {
                assert_eq!(refusal(fs::write(outside, "theirs")), Some("write"));
            }
            let truncating = File::options().read(true).custom_flags(libc::O_TRUNC).open(&kept);
            assert_eq!(refusal(truncating), Some("write"));
            assert_eq!(refusal((&log).write(b"more")), Some("write"));
            assert_eq!(refusal(log.set_len(0)), Some("write"));
            assert_eq!(refusal(fs::hard_link(&kept, &own)), Some("write"));
            assert_eq!(refusal(symlink(&kept, &own)), Some("write"));
            assert_eq!(
                refusal(fs::set_permissions(&kept, Permissions::from_mode(0o0))),
                Some("write")
            );
            assert_eq!(refusal(chown(&kept, None, None)), Some("other"));
            assert_eq!(refusal(log.set_modified(UNIX_EPOCH)), Some("write"));
            assert_eq!(refusal(fs::rename(&kept, &own)), Some("rename"));
            assert_eq!(refusal(fs::rename(&sub, &new)), Some("rename"));
            assert_eq!(refusal(fs::remove_file(&kept)), Some("delete"));
            assert_eq!(refusal(fs::write(&own, [0; 60_000])), None);
            assert_eq!(refusal(fs::write(&own, [0; 60_000])), Some("space"));
            files::empty_folder(&folder).unwrap();
            assert_eq!(refusal(fs::remove_dir(&folder)), Some("delete"));
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
        };
        thread::scope(|scope| scope.spawn(attempts).join()).unwrap();
        assert_eq!((fs::read_to_string(&kept).unwrap().as_str(), new.exists()), ("mine", false));
    }

    fn without_a_folder_it_can_read_and_answer_and_no_more() {
        let folder = tempfile::tempdir().unwrap();
        let (kept, new) = (folder.path().join("kept"), folder.path().join("new"));
        fs::write(&kept, "mine").unwrap();
        let (log, cut) =
            (File::options().append(true).open(&kept).unwrap(), File::open(&kept).unwrap());
        let (channel, _far) = UnixStream::pair().unwrap();
        let attempts = || {
            confine(channel.as_raw_fd(), &[cut.as_raw_fd()]).unwrap();
            assert_eq!(refusal(fs::read(&kept)), None);
            assert_eq!(refusal((&channel).write(b"answer")), None);
            assert_eq!(refusal(File::create(&new)), Some("write"));
            assert_eq!(refusal(fs::create_dir(&new)), Some("write"));
            assert_eq!(refusal((&log).write(b"more")), Some("write"));
            assert_eq!(refusal((&cut).read(&mut [0])), Some("read"));
            assert_eq!(refusal(fs::rename(&kept, &new)), Some("rename"));
            assert_eq!(refusal(UnixStream::pair()), Some("socket"));
            let in_a_new_thread =
                thread::scope(|scope| scope.spawn(|| fs::remove_file(&kept)).join());
            assert_eq!(refusal(in_a_new_thread.unwrap()), Some("delete"));
        };
        thread::scope(|scope| scope.spawn(attempts).join()).unwrap();
        assert_eq!((fs::read_to_string(&kept).unwrap().as_str(), new.exists()), ("mine", false));
    }
}
