//! Cleaning up after the driver, however it ends.
//!
//! A janitor is a shell that waits on a pipe from the driver. When the driver says so, or dies
//! and the pipe closes, it kills a process group or removes a temporary file or folder.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

use nix::sys::signal::{killpg, Signal};
use nix::unistd::Pid;

pub enum Janitor {
    OfGroup(Child),
    OfPath(Child),
}

impl Janitor {
    /// It leads a new process group, for others to join.
    pub fn of_group() -> io::Result<Self> {
        shell("kill -s KILL 0").spawn().map(Self::OfGroup)
    }

    /// `path` is absolute. A dying process may still add to a folder, hence the second try.
    pub fn of_path(path: &Path) -> io::Result<Self> {
        let chore =
            r#"[ ! -e "$0" ] || rm -rf "$0" || { sleep 1; chmod -R u+rwX "$0"; rm -rf "$0"; }"#;
        shell(chore).arg(path).spawn().map(Self::OfPath)
    }

    pub fn id(&self) -> Pid {
        let (Self::OfGroup(shell) | Self::OfPath(shell)) = self;
        Pid::from_raw(shell.id() as libc::pid_t)
    }

    /// Has the work done now, and waits for it. An error would mean that the shell is gone.
    pub fn finish(&mut self) {
        let group = self.id();
        let shell = match self {
            Self::OfGroup(shell) => {
                let _ = killpg(group, Signal::SIGKILL);
                shell
            }
            Self::OfPath(shell) => {
                let _ = shell.stdin.as_mut().map(|pipe| pipe.write_all(b"\n"));
                shell
            }
        };
        let _ = shell.wait();
    }
}

fn shell(chore: &str) -> Command {
    let mut command = Command::new("/bin/sh");
    command
        .args(["-c", &format!("trap '' HUP INT QUIT TERM; read -r _; {chore}")])
        .current_dir("/")
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .process_group(0);
    command
}

static WAITING: Mutex<BTreeMap<Pid, Janitor>> = Mutex::new(BTreeMap::new());

/// The janitors of this process. That of a group is under the id of the child that it is for.
pub fn waiting() -> MutexGuard<'static, BTreeMap<Pid, Janitor>> {
    WAITING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn finish(key: Pid) {
    let janitor = waiting().remove(&key);
    if let Some(mut janitor) = janitor {
        janitor.finish();
    }
}

/// For a process that is about to end. That may be in a signal handler, so no memory is taken or
/// freed. If the list is in use, the janitors do their work a moment later.
pub fn finish_all() {
    let Ok(mut waiting) = WAITING.try_lock() else { return };
    for groups in [true, false] {
        let due =
            waiting.values_mut().filter(|janitor| matches!(janitor, Janitor::OfGroup(_)) == groups);
        due.for_each(Janitor::finish);
    }
    std::mem::forget(std::mem::take(&mut *waiting));
}
