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

#[cfg(test)]
mod tests {
    use std::fs;
    use std::os::unix::process::ExitStatusExt;

    use super::*;

    /// The end of the driver closes the pipe in the same way.
    fn abandon(janitor: Janitor) {
        let (Janitor::OfGroup(mut shell) | Janitor::OfPath(mut shell)) = janitor;
        drop(shell.stdin.take());
        shell.wait().unwrap();
    }

    const ENDS: [fn(Janitor); 2] = [|mut janitor| janitor.finish(), abandon];

    #[test]
    fn a_folder_is_removed_whatever_its_name() {
        for end in ENDS {
            let parent = tempfile::tempdir().unwrap();
            let (folder, other) = (parent.path().join("a *'\"$x"), parent.path().join("a"));
            [&folder.join("inner"), &other].into_iter().try_for_each(fs::create_dir_all).unwrap();
            end(Janitor::of_path(&folder).unwrap());
            assert_eq!((folder.exists(), other.exists()), (false, true));
        }
    }

    #[test]
    fn a_group_is_killed() {
        for end in ENDS {
            let janitor = Janitor::of_group().unwrap();
            let group = janitor.id().as_raw();
            let mut member = Command::new("sleep").arg("600").process_group(group).spawn().unwrap();
            end(janitor);
            assert_eq!(member.wait().unwrap().signal(), Some(libc::SIGKILL));
        }
    }
}
