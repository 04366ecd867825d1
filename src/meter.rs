//! The limits on one call: steps, memory and the host's interrupts.

use crate::error::{Error, Result};

/// The most memory that terms and search together may account for.
const MEMORY_LIMIT: usize = 1 << 30;

/// Units of work between two looks at memory and interrupts: about a millisecond.
const POLL_INTERVAL: usize = 1 << 15;

pub struct Meter {
    /// What is left of the budget for search.
    pub steps: u64,
    /// Bytes that are held outside the arena.
    pub held: usize,
    /// Whether the budget pays for all work, as it does inside a loop of search.
    pub charging: bool,
    interrupt: fn() -> bool,
    until_poll: usize,
    /// Up to this footprint, the system is known to have room.
    granted: usize,
}

impl Meter {
    pub fn new(steps: u64, interrupt: fn() -> bool) -> Meter {
        Meter {
            steps,
            held: 0,
            charging: false,
            interrupt,
            until_poll: POLL_INTERVAL,
            granted: 1 << 20,
        }
    }

    /// Counts work that is not search in itself. `arena` gives the arena's bytes.
    #[inline]
    pub fn work(&mut self, units: usize, arena: impl FnOnce() -> usize) -> Result<()> {
        if self.charging {
            self.spend(units, arena)
        } else {
            self.tick(units, arena)
        }
    }

    /// Takes steps from the budget.
    #[inline]
    pub fn spend(&mut self, steps: usize, arena: impl FnOnce() -> usize) -> Result<()> {
        self.steps = self.steps.checked_sub(steps as u64).ok_or(Error::MaxSteps)?;
        self.tick(steps, arena)
    }

    #[inline]
    fn tick(&mut self, units: usize, arena: impl FnOnce() -> usize) -> Result<()> {
        match self.until_poll.checked_sub(units) {
            Some(left) => {
                self.until_poll = left;
                Ok(())
            }
            None => self.poll(arena()),
        }
    }

    #[cold]
    fn poll(&mut self, arena: usize) -> Result<()> {
        self.until_poll = POLL_INTERVAL;
        if (self.interrupt)() {
            return Err(Error::Interrupted);
        }
        let footprint = arena.saturating_add(self.held);
        if footprint > MEMORY_LIMIT {
            return Err(Error::Memory);
        }
        if footprint > self.granted {
            if !system_grants(3 * footprint) {
                return Err(Error::Memory);
            }
            self.granted = footprint + footprint / 2;
        }
        Ok(())
    }
}

/// Whether `bytes` more can be allocated.
///
/// A failed allocation aborts a Rust process, and the process is not ours. So
/// whenever the footprint has grown by half, we ask for enough to cover the next
/// doubling of every vector, and hand it back untouched.
fn system_grants(bytes: usize) -> bool {
    // One huge block would make tcmalloc, which SWI-Prolog may use, print a warning.
    let pieces = bytes.div_ceil(1 << 29);
    let mut blocks = vec![Vec::<u8>::new(); pieces];
    let granted = blocks.iter_mut().all(|block| block.try_reserve_exact(bytes / pieces).is_ok());
    std::hint::black_box(&blocks);
    granted
}
