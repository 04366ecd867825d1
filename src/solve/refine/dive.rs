//! Random descents, for solutions that lie too deep for a search by cost.
//!
//! Real heads, such as the rotations of a balanced tree, leave dozens of choices at each state,
//! and their solutions are many, but tens of steps down. A descent takes one choice at each state and
//! never goes back. It proves nothing when it fails.

use fastrand::Rng;

use super::state::{Event, State};
use super::{branch, Search};
use crate::error::Result;
use crate::problem::Workspace;

/// The most choices of one descent.
const DEPTH: usize = 40;

/// A state may grow to twice the size of the first, and this much.
const SLACK: usize = 20;

impl Search {
    /// Descends from `root` again and again, until it finds a solution or the budget is spent.
    pub(super) fn dive(&mut self, space: &mut Workspace, root: &State) -> Result<Vec<Event>> {
        let mut random = Rng::with_seed(0);
        let (terms, rows, held) = (space.terms.mark(), self.rows.count(), space.meter.held);
        loop {
            if let Some(events) = self.descend(space, root.clone(), &mut random)? {
                return Ok(events);
            }
            space.terms.roll_back(terms);
            self.rows.truncate(rows);
            space.meter.held = held;
        }
    }

    fn descend(
        &mut self,
        space: &mut Workspace,
        mut state: State,
        random: &mut Rng,
    ) -> Result<Option<Vec<Event>>> {
        let mut history = Vec::new();
        let most = 2 * state.size(&self.rows) + SLACK;
        'down: for _ in 0..DEPTH {
            let Some(mut choices) = self.brancher.choices(space, &self.rows, &state)? else {
                history.extend(state.last_events());
                return Ok(Some(history));
            };
            random.shuffle(&mut choices);
            for choice in choices {
                let mut next = state.clone();
                let fresh = self.brancher.fresh;
                let mut events =
                    vec![branch::take(&mut space.types, &mut next, &[choice], 0, fresh)];
                if self.step(space, &mut next, &mut events)? && next.size(&self.rows) <= most {
                    history.extend(events);
                    state = next;
                    continue 'down;
                }
            }
            break;
        }
        space.spend(1)?;
        Ok(None)
    }
}
