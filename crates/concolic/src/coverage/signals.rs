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
    pub fn signals(&self, status: u8) -> impl Iterator<Item = Signal> + '_ {
        self.cells.set.iter().flat_map(move |&cell| {
            let passed =
                self.counted_probe(cell).map(|probe| Signal::new(passed_cell(probe), status));
            let detail = (status > POOR).then(|| Signal::new(cell, self.level(cell)));
            passed.into_iter().chain(detail)
        })
    }

    /// Whether the run has this signal, or a higher one in its cell.
    pub fn shows(&self, status: u8, signal: Signal) -> bool {
        match signal.probe() {
            Some(probe) => self.count(probe) > 0 && status >= signal.level(),
            None => status > POOR && self.level(signal.cell()) >= signal.level(),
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

#[cfg(test)]
mod tests {
    use super::*;

    const GOOD: u8 = POOR + 1;

    fn passing(probes: &[usize]) -> Run {
        let mut run = Run::default();
        probes.iter().for_each(|&probe| run.pass(probe));
        run
    }

    fn comparing(left: i64, right: i64) -> Run {
        let mut run = Run::default();
        run.compare(7, left, right);
        run
    }

    /// Whether the second run has a signal that the first lacks.
    fn adds((first, status): (&Run, u8), (second, its_status): (&Run, u8)) -> bool {
        let mut known = Known::default();
        first.signals(status).for_each(|signal| _ = known.learn(signal));
        second.signals(its_status).any(|signal| known.lacks(signal))
    }

    #[test]
    fn a_run_names_each_probe_once() {
        let mut run = passing(&[4, 0, 4, 100_000]);
        run.compare(7, 1, 2);
        let probes: Vec<_> = run.signals(GOOD).filter_map(Signal::probe).collect();
        assert_eq!(probes, [4, 0, 100_000]);
        run.clear();
        assert_eq!((run.count(4), run.signals(GOOD).count()), (0, 0));
    }

    #[test]
    fn counts_are_coarse_and_never_wrap() {
        let more =
            |few, many| adds((&passing(&vec![1; few]), GOOD), (&passing(&vec![1; many]), GOOD));
        assert!(more(1, 2) && more(15, 16));
        assert!(!more(2, 1) && !more(9, 15) && !more(17, 1000));
        assert_eq!(passing(&vec![1; 70_000]).count(1), u16::MAX);
    }

    #[test]
    fn order_counts_only_in_a_run_that_ended_well() {
        let (forth, back) = (passing(&[1, 2]), passing(&[2, 1]));
        assert!(adds((&forth, GOOD), (&back, GOOD)));
        assert!(!adds((&forth, POOR), (&back, POOR)));
    }

    #[test]
    fn a_better_ending_is_new() {
        let run = passing(&[1]);
        assert!(adds((&run, POOR - 1), (&run, POOR)));
        assert!(!adds((&run, POOR), (&run, POOR - 1)));
    }

    #[test]
    fn a_comparison_is_new_if_it_is_closer_or_goes_another_way() {
        let new = |old, new| adds((&comparing(old, 0), GOOD), (&comparing(new, 0), GOOD));
        assert!(new(5, 4) && new(i64::MIN, -1000) && new(1, -1) && new(1, 0));
        assert!(!new(4, 5) && !new(1000, 999) && !new(0, 0));
    }

    #[test]
    fn a_run_shows_exactly_the_signals_that_it_would_teach() {
        let mut rng = fastrand::Rng::with_seed(22);
        let mut random_run = || {
            let mut run = Run::default();
            for _ in 0..rng.usize(..40) {
                run.pass(rng.usize(..4));
                run.compare(4, rng.i64(-40..40), 0);
            }
            (run, rng.u8(1..=GOOD + 1))
        };
        for _ in 0..1000 {
            let ((run, status), (other, its_status)) = (random_run(), random_run());
            let mut known = Known::default();
            assert!(run.signals(status).all(|signal| known.learn(signal)));
            assert!(known.signals().eq(run.signals(status)));
            for signal in other.signals(its_status) {
                assert_eq!(run.shows(status, signal), !known.lacks(signal), "{signal:?}");
            }
        }
    }
}
