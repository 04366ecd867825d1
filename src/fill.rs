//! Generating substitutions, smallest first.
//!
//! The *size* of a substitution is its number of symbols plus its number of repeated
//! variables. Holes are filled in a fixed order, and fresh constants and variables
//! are introduced in a fixed order, so no two results are variants. A number from a
//! [`Supply`] adds the bits of its rank to the size, so each size has only so many.

use std::ops::Range;

use crate::error::Result;
use crate::problem::{room_below, Hole, Workspace};
use crate::term::{Mark, Symbol, Term};
use crate::types::{Supply, TypeId};

/// What filling one hole costs, in steps, apart from the checks on it.
const HOLE_STEPS: usize = 4;

/// What may go into a hole, besides a new variable.
#[derive(Clone)]
pub struct Menu {
    pub symbols: Vec<Symbol>,
    pub fresh_constants: bool,
    pub repeated_variables: bool,
    pub supplies: Vec<Supply>,
}

/// Whether a partly filled instance is worth going on with.
pub enum Prospect {
    Open,
    /// Only if the next hole is left as a new variable.
    LeaveNext,
    /// Not at this size, but maybe at a larger one.
    NeedsMore,
    Dead,
}

/// How far the generator is: all but the bindings, which are in the arena.
///
/// It is copied at each step, 16 bytes at a time. A store that straddles two pages is slow.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct Progress {
    /// Holes before this one are filled.
    filled: usize,
    holes: usize,
    variables: usize,
    constants: u64,
    drawn: usize,
    /// What is left of the size.
    left: usize,
    /// The unfilled holes that must be ground. Each takes some of the size.
    ground: usize,
}

/// A hole with options left to try.
struct Frame {
    mark: Mark,
    progress: Progress,
    /// The first option is a new variable.
    options: Range<usize>,
    /// After the options: a supply, and the rank of its next member.
    draw: (usize, u64),
    /// What the hole has been given last.
    latest: Latest,
    /// Whether a new fresh constant can do. If so, it stands for the endless supplies.
    generic: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Latest {
    FreshConstant,
    Drawn,
    Other,
}

/// A depth-first search for the substitutions of one size after the other.
pub struct Filler {
    menu: Menu,
    /// A queue: the arguments of a symbol join at the end.
    holes: Vec<Hole>,
    /// The holes that were left as new variables.
    variables: Vec<Term>,
    /// The members of supplies that are in use.
    drawn: Vec<Symbol>,
    frames: Vec<Frame>,
    start: (Mark, Progress),
    progress: Progress,
    /// The size of the next round, if anything was too large for this one.
    next_size: Option<usize>,
    size: usize,
}

impl Filler {
    pub fn new(space: &Workspace, holes: Vec<Hole>, menu: Menu) -> Filler {
        let ground = holes.iter().filter(|hole| hole.ground).count();
        let progress = Progress {
            filled: 0,
            holes: holes.len(),
            variables: 0,
            constants: 0,
            drawn: 0,
            left: 0,
            ground,
        };
        let start = (space.terms.mark(), progress);
        Filler {
            menu,
            holes,
            variables: Vec::new(),
            drawn: Vec::new(),
            frames: Vec::new(),
            start,
            progress,
            next_size: Some(ground),
            size: 0,
        }
    }

    /// Binds the holes to the next substitution that `judge` lets through at each stage.
    /// False, with nothing bound, when there is none.
    pub fn advance(
        &mut self,
        space: &mut Workspace,
        mut judge: impl FnMut(&mut Workspace, &Filler) -> Result<Prospect>,
    ) -> Result<bool> {
        while self.step(space)? {
            let prospect = judge(space, self)?;
            if !self.menu.supplies.is_empty() {
                self.note(matches!(prospect, Prospect::Dead));
            }
            match prospect {
                Prospect::Dead => {}
                Prospect::NeedsMore => self.next_size = Some(self.size + 1),
                Prospect::Open if self.is_complete() => {
                    // With size left over, an earlier round had it.
                    if self.progress.left == 0 {
                        return Ok(true);
                    }
                }
                prospect => {
                    let end = if matches!(prospect, Prospect::LeaveNext) { 1 } else { usize::MAX };
                    space.meter.held = space.meter.held.max(self.bytes());
                    self.frames.push(Frame {
                        mark: space.terms.mark(),
                        progress: self.progress,
                        options: 0..end,
                        draw: (if end == 1 { usize::MAX } else { 0 }, 0),
                        latest: Latest::Other,
                        generic: false,
                    });
                }
            }
        }
        Ok(false)
    }

    /// Learns from whether the latest option was `dead`.
    fn note(&mut self, dead: bool) {
        match self.frames.last_mut() {
            Some(frame) if frame.latest == Latest::FreshConstant => frame.generic = !dead,
            // The unused members of a supply are all alike.
            Some(frame) if frame.latest == Latest::Drawn && dead => {
                frame.draw = (frame.draw.0 + 1, 0)
            }
            _ => {}
        }
    }

    pub fn is_complete(&self) -> bool {
        self.progress.filled == self.holes.len()
    }

    /// Whether this round has shown that a larger size must be tried.
    pub fn will_grow(&self) -> bool {
        self.next_size.is_some()
    }

    /// The unbound variables, from the next hole on. Those that were left as variables have no room, and with
    /// `within_size`, no other has more than the size that is left.
    pub fn open_holes(&self, within_size: bool) -> Vec<Hole> {
        let most = if within_size {
            u32::try_from(self.progress.left).unwrap_or(u32::MAX)
        } else {
            u32::MAX
        };
        let unfilled = self.holes[self.progress.filled..]
            .iter()
            .map(|&hole| Hole { room: hole.room.min(most), ..hole });
        unfilled
            .chain(self.variables.iter().map(|&var| Hole {
                var,
                ground: false,
                room: 0,
                ty: TypeId::ANY,
            }))
            .collect()
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.holes[..]) + size_of_val(&self.frames[..])
    }

    /// Takes the next option, going back or starting a new round as needed.
    #[inline(always)]
    fn step(&mut self, space: &mut Workspace) -> Result<bool> {
        while let Some(frame) = self.frames.last_mut() {
            let option = frame.options.next();
            // Nothing has happened since a new frame was made.
            if option != Some(0) {
                let (mark, progress) = (frame.mark, frame.progress);
                self.restore(space, mark, progress);
            }
            let constants = self.progress.constants;
            space.spend(HOLE_STEPS)?;
            let fits = match option {
                Some(option) => self.fill(space, option),
                None => self.draw(space),
            };
            let supplied = !self.menu.supplies.is_empty();
            match fits {
                Some(true) => {
                    if supplied {
                        self.top().latest = match option {
                            None => Latest::Drawn,
                            _ if self.progress.constants > constants => Latest::FreshConstant,
                            _ => Latest::Other,
                        };
                    }
                    return Ok(true);
                }
                Some(false) => {}
                None if supplied && option.is_some() => self.top().options = 0..0,
                None => drop(self.frames.pop()),
            }
        }
        let (mark, progress) = self.start;
        self.restore(space, mark, progress);
        let Some(size) = self.next_size.take() else { return Ok(false) };
        (self.size, self.progress.left) = (size, size);
        Ok(true)
    }

    fn top(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a hole is being filled")
    }

    fn restore(&mut self, space: &mut Workspace, mark: Mark, progress: Progress) {
        space.terms.roll_back(mark);
        self.holes.truncate(progress.holes);
        self.variables.truncate(progress.variables);
        self.drawn.truncate(progress.drawn);
        self.progress = progress;
    }

    /// Fills the next hole with its `option`-th option. `Some(false)` if that one does
    /// not fit, `None` if there are no more.
    #[inline(always)]
    fn fill(&mut self, space: &mut Workspace, option: usize) -> Option<bool> {
        let hole = self.next_hole();
        let Some(option) = option.checked_sub(1) else {
            self.variables.push(hole.var);
            self.progress.variables += 1;
            return Some(!hole.ground);
        };
        let repeats =
            if self.menu.repeated_variables && !hole.ground { self.variables.len() } else { 0 };
        let Some(option) = option.checked_sub(repeats) else {
            space.terms.bind(hole.var, self.variables[option]);
            return self.pay(1, 0).then_some(true);
        };
        if hole.room == 0 {
            return None;
        }
        let listed = self.menu.symbols.len();
        let symbol = match option.checked_sub(listed + self.drawn.len()) {
            None if option < listed => self.menu.symbols[option],
            None => self.drawn[option - listed],
            Some(name) if self.menu.fresh_constants && name as u64 <= self.progress.constants => {
                self.progress.constants = self.progress.constants.max(name as u64 + 1);
                Symbol::fresh(name as u64, 0)
            }
            Some(_) => return None,
        };
        let new_ground = if hole.ground { symbol.arity as usize } else { 0 };
        if (new_ground > 0 && hole.room == 1) || !self.pay(1, new_ground) {
            return (self.progress.left > self.progress.ground).then_some(false);
        }
        space.terms.give_root(hole.var, symbol);
        let args = space.terms.args(hole.var).iter();
        self.holes.extend(args.map(|&var| Hole { var, room: room_below(hole.room), ..hole }));
        self.progress.holes = self.holes.len();
        Some(true)
    }

    /// As [`fill`](Self::fill), with the next unused member of a supply.
    #[cold]
    fn draw(&mut self, space: &mut Workspace) -> Option<bool> {
        let hole = self.next_hole();
        let Frame { draw: (index, rank), generic, .. } = *self.frames.last()?;
        let supply = self.menu.supplies.get(index).filter(|_| hole.room > 0)?;
        let member = (rank < supply.size() && !(generic && supply.is_endless()))
            .then(|| supply.nth(rank, self.drawn.len() as u64, &mut space.types.numerals));
        let in_use = member.is_some_and(|member| self.drawn.contains(&member));
        let price = 1 + (rank + 1).ilog2() as usize;
        let fitting = member.filter(|_| !in_use && self.pay(price, 0));
        let goes_on = in_use || fitting.is_some();
        self.frames.last_mut()?.draw = if goes_on { (index, rank + 1) } else { (index + 1, 0) };
        if let Some(member) = fitting {
            space.terms.give_root(hole.var, member);
            self.drawn.push(member);
            self.progress.drawn += 1;
        }
        Some(fitting.is_some())
    }

    fn next_hole(&mut self) -> Hole {
        let hole = self.holes[self.progress.filled];
        self.progress.filled += 1;
        self.progress.ground -= usize::from(hole.ground);
        hole
    }

    /// Takes `price` from the size, if that leaves enough for the ground holes.
    fn pay(&mut self, price: usize, new_ground: usize) -> bool {
        let affordable = self.progress.left >= price + self.progress.ground + new_ground;
        if affordable {
            self.progress.left -= price;
            self.progress.ground += new_ground;
        } else {
            self.next_size = Some(self.size + 1);
        }
        affordable
    }
}
