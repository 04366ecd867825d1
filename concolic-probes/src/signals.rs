//! What a run did, and whether an earlier run did as much.
//!
//! A run raises *cells* to *levels*. A cell at a level is a *signal*, and the signal is new
//! if no known signal has that cell at that level or above.
//!
//! | Cell | Level |
//! |---|---|
//! | a probe was passed | how well the run ended |
//! | how often it was passed | the count, coarsely |
//! | one probe came straight after another | the count, coarsely |
//! | one side of a comparison was less than, equal to or more than the other | how close they were |

/// Pairs of probes share this many cells. A program has a few pairs for each probe, and two
/// in one cell only hide a hint: each probe has cells of its own.
const PAIR_CELLS: usize = 1 << 16;

/// A run that ended no better than this was cut short or had an ill-formed input. Only the
/// places that it came to matter.
const POOR: u8 = 2;

/// A cell at a level, as one number.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Signal(pub usize);

impl Signal {
    fn new(cell: usize, level: u8) -> Self {
        Signal(cell << 8 | usize::from(level))
    }

    fn cell(self) -> usize {
        self.0 >> 8
    }

    fn level(self) -> u8 {
        self.0 as u8
    }

    /// The probe, if this signal says that one was passed.
    pub fn probe(self) -> Option<usize> {
        let index = self.cell().checked_sub(PAIR_CELLS)?;
        (index % 3 == 0).then_some(index / 3)
    }
}

fn passed_cell(probe: usize) -> usize {
    PAIR_CELLS + 3 * probe
}

fn count_cell(probe: usize) -> usize {
    passed_cell(probe) + 1
}

fn closeness_cell(probe: usize) -> usize {
    passed_cell(probe) + 2
}

/// A number for each cell. Clearing costs only as much as was set.
#[derive(Default)]
struct Cells {
    values: Vec<u16>,
    set: Vec<usize>,
}

impl Cells {
    fn get(&self, cell: usize) -> u16 {
        self.values.get(cell).copied().unwrap_or(0)
    }

    #[inline]
    fn raise(&mut self, cell: usize, to: impl FnOnce(u16) -> u16) {
        if cell >= self.values.len() {
            self.values.resize(cell + 1, 0);
        }
        let old = self.values[cell];
        self.values[cell] = old.max(to(old));
        if old == 0 && self.values[cell] != 0 {
            self.set.push(cell);
        }
    }

    fn clear(&mut self) {
        for cell in self.set.drain(..) {
            self.values[cell] = 0;
        }
    }
}

/// The record of one run.
#[derive(Default)]
pub struct Run {
    cells: Cells,
    previous: usize,
}

impl Run {
    pub fn clear(&mut self) {
        self.cells.clear();
        self.previous = 0;
    }

    #[inline]
    pub fn pass(&mut self, probe: usize) {
        let pair = (self.previous.wrapping_mul(40_503) ^ probe) % PAIR_CELLS;
        self.previous = probe;
        self.cells.raise(pair, |count| count.saturating_add(1));
        self.cells.raise(count_cell(probe), |count| count.saturating_add(1));
    }

    /// How often the probe was passed.
    pub fn count(&self, probe: usize) -> u16 {
        self.cells.get(count_cell(probe))
    }

    /// A comparison owns three probes from `probe` on, one for each order of its sides.
    pub fn compare(&mut self, probe: usize, left: i64, right: i64) {
        let order = (left.cmp(&right) as isize + 1) as usize;
        let distance = left.abs_diff(right);
        let coarse = if distance < 16 { distance as u16 } else { 12 + distance.ilog2() as u16 };
        self.cells.raise(closeness_cell(probe + order), |_| 255 - coarse);
    }

    /// The signals of the run, given how well it ended.
    pub fn signals(&self, grade: u8) -> impl Iterator<Item = Signal> + '_ {
        self.cells.set.iter().flat_map(move |&cell| {
            let passed =
                self.counted_probe(cell).map(|probe| Signal::new(passed_cell(probe), grade));
            let detail = (grade > POOR).then(|| Signal::new(cell, self.level(cell)));
            passed.into_iter().chain(detail)
        })
    }

    /// Whether the run has this signal, or a higher one in its cell.
    pub fn shows(&self, grade: u8, signal: Signal) -> bool {
        match signal.probe() {
            Some(probe) => self.count(probe) > 0 && grade >= signal.level(),
            None => grade > POOR && self.level(signal.cell()) >= signal.level(),
        }
    }

    fn counted_probe(&self, cell: usize) -> Option<usize> {
        Signal::new(cell.checked_sub(1)?, 0).probe()
    }

    fn level(&self, cell: usize) -> u8 {
        match self.cells.get(cell) {
            closeness if cell >= PAIR_CELLS && self.counted_probe(cell).is_none() => {
                closeness as u8
            }
            count @ 0..=4 => count as u8,
            5..=7 => 5,
            8..=15 => 6,
            _ => 7,
        }
    }
}

/// The highest signal that each cell has had.
#[derive(Default)]
pub struct Known(Cells);

impl Known {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// True if the signal was new.
    pub fn learn(&mut self, signal: Signal) -> bool {
        let new = self.lacks(signal);
        self.0.raise(signal.cell(), |_| signal.level().into());
        new
    }

    pub fn lacks(&self, signal: Signal) -> bool {
        self.0.get(signal.cell()) < signal.level().into()
    }

    pub fn signals(&self) -> impl Iterator<Item = Signal> + '_ {
        self.0.set.iter().map(|&cell| Signal::new(cell, self.0.get(cell) as u8))
    }
}
