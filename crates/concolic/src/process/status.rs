//! A worker's status, in memory that both ends of its link share.
//!
//! The worker writes what it is about to run, and until when. That takes no system call, and
//! the driver can still read it after the worker has crashed or while it is stuck.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicU8, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use memmap2::MmapRaw;
use nix::sys::resource::{getrlimit, Resource};
use nix::time::{clock_gettime, ClockId};

/// Far above the size of a generated goal. Pages that are never written cost nothing.
const MAX_LABEL: usize = 1 << 20;
const IDLE: u64 = 0;
/// One run adds at most its allowance divided by this to [`SharedStatus::used`], so that a single
/// long run does not pass for many slow ones.
const MOST_COUNTED: u64 = 8;

/// No field guards another: a label is read only when its writer is dead or stuck.
#[repr(C)]
struct Fields {
    /// Microseconds on the monotonic clock, or [`IDLE`].
    deadline: AtomicU64,
    /// Microseconds: what the current run was allowed, and what the earlier ones took.
    allowed: AtomicU64,
    used: AtomicU64,
    interrupted: AtomicBool,
    length: AtomicUsize,
    label: [AtomicU8; MAX_LABEL],
}

pub struct SharedStatus {
    file: File,
    map: MmapRaw,
}

impl SharedStatus {
    pub fn new() -> io::Result<Self> {
        // Going beyond the limit would raise a signal.
        if getrlimit(Resource::RLIMIT_FSIZE)?.0 < size_of::<Fields>() as libc::rlim_t {
            return Err(io::Error::other("it needs 2 MB, which `ulimit -f` does not allow"));
        }
        let file = nameless_file()?;
        file.set_len(size_of::<Fields>() as u64)?;
        Self::open(file)
    }

    /// `file` is that of another shared status.
    pub fn open(file: File) -> io::Result<Self> {
        let map = MmapRaw::map_raw(&file)?;
        if map.len() != size_of::<Fields>() {
            return Err(io::Error::other("not a shared status"));
        }
        Ok(Self { file, map })
    }

    pub fn file(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }

    fn fields(&self) -> &Fields {
        // SAFETY: the mapping is page-aligned, as long as `Fields`, and lives as long as `self`.
        // It starts as zeros, which is a valid value, and all processes change it only through
        // these atomics.
        unsafe { &*self.map.as_ptr().cast() }
    }

    pub fn begin(&self, label: &[u8], allowed: Duration) {
        let fields = self.fields();
        let label = if label.len() <= MAX_LABEL { label } else { &[] };
        for (cell, &byte) in fields.label.iter().zip(label) {
            cell.store(byte, Relaxed);
        }
        fields.length.store(label.len(), Relaxed);
        fields.allowed.store(allowed.as_micros() as u64, Relaxed);
        fields.deadline.store(now().saturating_add(allowed).as_micros() as u64, Relaxed);
    }

    /// Moves the deadline of the current run, if there is one, later or earlier.
    pub fn postpone(&self, seconds: f64) {
        let deadline = &self.fields().deadline;
        match deadline.load(Relaxed) {
            IDLE => {}
            micros => deadline.store(micros.saturating_add_signed((seconds * 1e6) as i64), Relaxed),
        }
    }

    pub fn end(&self) {
        let fields = self.fields();
        let left = fields.deadline.swap(IDLE, Relaxed).saturating_sub(now().as_micros() as u64);
        let allowed = fields.allowed.swap(0, Relaxed);
        fields.used.fetch_add(allowed.saturating_sub(left).min(allowed / MOST_COUNTED), Relaxed);
    }

    /// The time of all runs that have ended, less that by which they were postponed.
    pub fn used(&self) -> Duration {
        Duration::from_micros(self.fields().used.load(Relaxed))
    }

    /// How long ago the time of the current run was up.
    pub fn overdue(&self) -> Option<Duration> {
        match self.fields().deadline.load(Relaxed) {
            IDLE => None,
            deadline => now().checked_sub(Duration::from_micros(deadline)),
        }
    }

    /// The label of the current run.
    pub fn label(&self) -> Option<Vec<u8>> {
        let fields = self.fields();
        let label = fields.label.get(..fields.length.load(Relaxed))?;
        let running = fields.deadline.load(Relaxed) != IDLE && !label.is_empty();
        running.then(|| label.iter().map(|cell| cell.load(Relaxed)).collect())
    }

    pub fn interrupt(&self) {
        self.fields().interrupted.store(true, Relaxed);
    }

    pub fn interrupted(&self) -> bool {
        self.fields().interrupted.load(Relaxed)
    }
}

/// Unlike an `Instant`, this can be compared between processes.
fn now() -> Duration {
    clock_gettime(ClockId::CLOCK_MONOTONIC).map_or(Duration::ZERO, Duration::from)
}

fn nameless_file() -> io::Result<File> {
    #[cfg(target_os = "linux")]
    if let Ok(memory) =
        nix::sys::memfd::memfd_create(c"status", nix::sys::memfd::MFdFlags::MFD_CLOEXEC)
    {
        return Ok(memory.into());
    }
    tempfile::tempfile()
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOUR: Duration = Duration::from_secs(3600);

    fn both_ends() -> (SharedStatus, SharedStatus) {
        let worker = SharedStatus::new().unwrap();
        let driver = SharedStatus::open(worker.file().try_clone_to_owned().unwrap().into());
        (worker, driver.unwrap())
    }

    #[test]
    fn the_other_end_sees_the_label_of_the_current_run() {
        let (worker, driver) = both_ends();
        worker.begin(b"a long label", HOUR);
        worker.begin(b"p(a)", HOUR);
        assert_eq!(driver.label().unwrap(), b"p(a)");
        worker.end();
        assert_eq!(driver.label(), None);
    }

    #[test]
    fn a_label_that_is_too_long_is_dropped_whole() {
        let (worker, driver) = both_ends();
        worker.begin(&vec![1; MAX_LABEL], HOUR);
        assert_eq!(driver.label().unwrap().len(), MAX_LABEL);
        worker.begin(&vec![1; MAX_LABEL + 1], HOUR);
        assert_eq!(driver.label(), None);
    }

    #[test]
    fn only_a_run_can_be_overdue() {
        let (worker, driver) = both_ends();
        worker.begin(b"", Duration::ZERO);
        assert!(driver.overdue().is_some());
        worker.postpone(HOUR.as_secs_f64());
        assert_eq!(driver.overdue(), None);
        worker.end();
        worker.postpone(1.0);
        assert_eq!(driver.overdue(), None);
    }

    #[test]
    fn a_long_run_counts_for_a_part_of_its_allowance() {
        let (worker, driver) = both_ends();
        worker.begin(b"", HOUR);
        worker.postpone(-HOUR.as_secs_f64());
        worker.end();
        assert_eq!(driver.used(), HOUR / MOST_COUNTED as u32);
    }

    #[test]
    fn another_file_is_refused() {
        let file = tempfile::tempfile().unwrap();
        file.set_len(4096).unwrap();
        assert!(SharedStatus::open(file).is_err());
    }
}
