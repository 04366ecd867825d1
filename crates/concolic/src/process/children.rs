//! Starting and ending processes, so that none outlives the driver.
//!
//! A child of the driver is in a process group of its own, which keeps the terminal's Ctrl-C from
//! it and holds its forks and whatever the program under test starts. A [`Janitor`] ends the group.

use std::io;
use std::os::fd::AsFd;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use nix::errno::Errno;
use nix::sys::resource::{setrlimit, Resource};
use nix::sys::signal::{kill, Signal};
use nix::sys::wait::{waitpid, WaitStatus};
use nix::unistd::{self, getpid, ForkResult, Pid};

use super::descriptors;
use super::janitor::{self, Janitor};
use super::link::Link;

/// Runs `program`, which gets `link` from [`inherited_link`].
pub fn spawn(program: &str, arguments: &[String], link: &Link) -> io::Result<Pid> {
    let [socket, status] = link.descriptors();
    let mut command = Command::new(program);
    command
        .args(arguments)
        .stdin(socket.try_clone_to_owned()?)
        .stdout(status.try_clone_to_owned()?)
        .stderr(Stdio::null());
    let janitor = Janitor::of_group()?;
    let spawned = command.process_group(janitor.id().as_raw()).spawn();
    entrust(spawned.map(|child| Pid::from_raw(child.id() as libc::pid_t)), janitor)
}

fn entrust(child: io::Result<Pid>, mut janitor: Janitor) -> io::Result<Pid> {
    match child {
        Ok(id) => drop(janitor::waiting().insert(id, janitor)),
        Err(_) => janitor.finish(),
    }
    child
}

pub fn inherited_link() -> io::Result<Link> {
    let socket = io::stdin().as_fd().try_clone_to_owned()?;
    let status = io::stdout().as_fd().try_clone_to_owned()?;
    descriptors::silence_standard_streams()?;
    Link::from_descriptors(socket, status)
}

/// The child's id in the parent, and `None` in the child.
pub fn fork() -> io::Result<Option<Pid>> {
    let parent = getpid();
    let mut janitors = janitor::waiting();
    // SAFETY: the child has this thread only, so no other may hold a lock that it needs. The driver
    // first stops the other threads of its caller where they hold none. A process of ours has others
    // only if the program under test started them. If a child hangs all the same, it is killed.
    if let ForkResult::Parent { child } = unsafe { unistd::fork() }? {
        return Ok(Some(child));
    }
    janitors.clear();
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

/// As [`fork`], into a new process group.
pub fn fork_apart() -> io::Result<Option<Pid>> {
    let janitor = Janitor::of_group()?;
    let Some(child) = fork().transpose() else {
        if unistd::setpgid(getpid(), janitor.id()).is_err() {
            exit();
        }
        return Ok(None);
    };
    entrust(child, janitor).map(Some)
}

/// Ends this process at once: no buffer is flushed and no hook runs, as those are the parent's.
pub fn exit() -> ! {
    // SAFETY: `_exit` has no precondition.
    unsafe { libc::_exit(0) }
}

/// Prolog code in `process` gets to check its deadline.
pub fn nudge(process: Pid) {
    let _ = kill(process, Signal::SIGUSR1);
}

/// Kills a child and its group, if it has its own. Gives the signal that ended it, if one did.
pub fn reap(child: Pid) -> Option<Signal> {
    let _ = kill(child, Signal::SIGKILL);
    janitor::finish(child);
    loop {
        match waitpid(child, None) {
            Err(Errno::EINTR) => continue,
            Ok(WaitStatus::Signaled(_, signal, _)) => return Some(signal),
            _ => return None,
        }
    }
}

/// The bytes of memory that `process` holds, without those of mapped files where that can be told.
#[cfg(target_os = "linux")]
pub fn memory(process: Pid) -> Option<u64> {
    let figures = std::fs::read_to_string(format!("/proc/{process}/statm")).ok()?;
    let mut pages = figures.split(' ').skip(1).map(|figure| figure.parse::<u64>().ok());
    let (resident, of_files) = (pages.next()??, pages.next()??);
    let page = unistd::sysconf(unistd::SysconfVar::PAGE_SIZE).ok()??;
    Some(resident.saturating_sub(of_files) * u64::try_from(page).ok()?)
}

/// The bytes of memory that `process` holds.
#[cfg(target_os = "macos")]
pub fn memory(process: Pid) -> Option<u64> {
    let mut task = std::mem::MaybeUninit::<libc::proc_taskinfo>::uninit();
    let size = size_of::<libc::proc_taskinfo>() as libc::c_int;
    // SAFETY: the buffer has the size that we give, and is read only if the call has filled it.
    unsafe {
        let (id, buffer) = (process.as_raw(), task.as_mut_ptr().cast());
        let filled = libc::proc_pidinfo(id, libc::PROC_PIDTASKINFO, 0, buffer, size);
        (filled == size).then(|| task.assume_init().pti_resident_size)
    }
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
pub fn memory(_: Pid) -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_child_takes_its_own_children_along() {
        let (near, far) = Link::pair().unwrap();
        // Eight zero bytes are an empty message. Both processes hold the link open.
        let script = r"exec 3<&0; sleep 6000 & printf '\0\0\0\0\0\0\0\0' >&3; wait";
        let child = spawn("/bin/sh", &["-c".into(), script.into()], &far).unwrap();
        drop(far);
        near.receive().unwrap();
        assert_eq!(reap(child), Some(Signal::SIGKILL));
        assert!(near.receive().is_err());
    }

    #[test]
    fn a_program_that_is_missing_is_an_error() {
        let (_near, far) = Link::pair().unwrap();
        assert_eq!(spawn("/nonexistent", &[], &far).unwrap_err().kind(), io::ErrorKind::NotFound);
    }

    #[cfg(any(target_os = "linux", target_os = "macos"))]
    #[test]
    fn memory_is_counted_in_bytes() {
        const SIZE: u64 = 64 << 20;
        let _held = std::hint::black_box(vec![1_u8; SIZE as usize]);
        assert!((SIZE..4 * SIZE).contains(&memory(getpid()).unwrap()));
    }
}
