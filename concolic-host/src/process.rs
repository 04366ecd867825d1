//! Starting and ending processes, so that none outlives the driver.
//!
//! A child of the driver leads a process group, which keeps the terminal's Ctrl-C from it and
//! holds whatever the program under test starts. The group ends with its leader. A fork also
//! dies with its parent.

use std::fs;
use std::io;
use std::os::fd::AsFd;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use nix::errno::Errno;
use nix::sys::resource::{setrlimit, Resource};
use nix::sys::signal::{kill, killpg, Signal};
use nix::sys::wait::{waitpid, WaitStatus};
use nix::unistd::{self, getpgrp, getpid, ForkResult, Pid};

use crate::descriptors;
use crate::link::Link;

/// Runs `program`, which gets `link` from [`inherited_link`].
pub fn spawn(program: &str, arguments: &[String], link: &Link) -> io::Result<Pid> {
    let [socket, slate] = link.descriptors();
    let child = Command::new(program)
        .args(arguments)
        .stdin(socket.try_clone_to_owned()?)
        .stdout(slate.try_clone_to_owned()?)
        .stderr(Stdio::null())
        .process_group(0)
        .spawn()?;
    Ok(Pid::from_raw(child.id() as libc::pid_t))
}

pub fn inherited_link() -> io::Result<Link> {
    let socket = io::stdin().as_fd().try_clone_to_owned()?;
    let slate = io::stdout().as_fd().try_clone_to_owned()?;
    descriptors::silence_standard_streams()?;
    Link::from_descriptors(socket, slate)
}

/// The child's id in the parent, and `None` in the child.
pub fn fork() -> io::Result<Option<Pid>> {
    let parent = getpid();
    // SAFETY: the child has this thread only. The driver forks its caller only if that has no
    // other. A process of ours has another only if the program under test started it, and if
    // that one held a lock, the child hangs and the driver kills it.
    if let ForkResult::Parent { child } = unsafe { unistd::fork() }? {
        return Ok(Some(child));
    }
    if settle_in(parent).is_err() {
        exit();
    }
    Ok(None)
}

fn settle_in(parent: Pid) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    nix::sys::prctl::set_pdeathsig(Signal::SIGKILL)?;
    if unistd::getppid() != parent {
        return Err(Errno::ESRCH.into());
    }
    setrlimit(Resource::RLIMIT_CORE, 0, 0)?;
    descriptors::silence_standard_streams()
}

pub fn lead_group() -> io::Result<()> {
    Ok(unistd::setpgid(getpid(), getpid())?)
}

/// Ends this process at once: no buffer is flushed and no hook runs, as those are the parent's.
pub fn exit() -> ! {
    if getpgrp() == getpid() {
        let _ = killpg(getpid(), Signal::SIGKILL);
    }
    // SAFETY: `_exit` has no precondition.
    unsafe { libc::_exit(0) }
}

/// Prolog code in `process` gets to check its deadline.
pub fn nudge(process: Pid) {
    let _ = kill(process, Signal::SIGUSR1);
}

/// Kills a child and the group that it may lead. Gives the signal that ended it, if one did.
pub fn reap(child: Pid) -> Option<Signal> {
    let _ = killpg(child, Signal::SIGKILL);
    let _ = kill(child, Signal::SIGKILL);
    loop {
        match waitpid(child, None) {
            Err(Errno::EINTR) => continue,
            Ok(WaitStatus::Signaled(_, signal, _)) => return Some(signal),
            _ => return None,
        }
    }
}

/// False also where that cannot be told.
pub fn single_threaded() -> bool {
    fs::read_dir("/proc/self/task").is_ok_and(|threads| threads.count() == 1)
}
