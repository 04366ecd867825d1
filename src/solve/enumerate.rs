//! All solutions, smallest first.
//!
//! [`Filler`] generates instances, and [`refine`] cuts off each partial one that
//! cannot become a solution. So the enumeration ends if there are finitely many.

use super::{ground, refine};
use crate::error::Result;
use crate::fill::{Filler, Menu, Prospect};
use crate::problem::{Problem, Workspace};
use crate::term::Symbol;

/// The steps that one question to [`refine`] may take. Without an answer, we go on.
const STEPS_PER_QUESTION: u64 = 2_000_000;

pub struct Enumeration {
    /// `None` if there is no solution.
    filler: Option<Filler>,
}

impl Enumeration {
    pub fn new(space: &mut Workspace, problem: Problem) -> Result<Enumeration> {
        let open = space.rules.signature.is_none();
        let mut symbols = problem.vocabulary(space).symbols().to_vec();
        symbols.extend(open.then_some(Symbol::PAIR));
        let menu = Menu { symbols, fresh_constants: open, repeated_variables: !space.rules.linear };

        let vars = space.terms.variables(&[problem.atom]);
        let solvable = space.scoped(|space| super::solve(space, problem))?
            && ground::bind_forced_part(space, problem)?;
        let filler = solvable.then(|| {
            let holes = problem.holes(&mut space.terms, &vars, space.rules.max_depth);
            Filler::new(space, holes, menu)
        });
        Ok(Enumeration { filler })
    }

    /// Binds the atom to the next solution.
    pub fn advance(&mut self, space: &mut Workspace, problem: Problem) -> Result<bool> {
        match &mut self.filler {
            Some(filler) => filler.advance(space, |space, filler| judge(space, problem, filler)),
            None => Ok(false),
        }
    }
}

fn judge(space: &mut Workspace, problem: Problem, filler: &Filler) -> Result<Prospect> {
    let trees = space.rules.trees;
    let verdict = space.charging(|space| {
        if !space.unifies_with_all(problem.atom, problem.pos, trees)? {
            return Ok(Some(false));
        }
        if !filler.is_complete() {
            return Ok(None);
        }
        space.unifies_with_none(problem.atom, problem.neg, trees).map(Some)
    })?;
    if let Some(solved) = verdict {
        return Ok(if solved { Prospect::Open } else { Prospect::Dead });
    }
    let mut may_be_solvable = |within_size| {
        let holes = filler.open_holes(within_size);
        let ask = |space: &mut Workspace| refine::may_be_solvable(space, problem, &holes);
        space.charging(|space| Ok(space.within(STEPS_PER_QUESTION, ask)? != Some(false)))
    };
    Ok(if may_be_solvable(true)? {
        Prospect::Open
    } else if !filler.will_grow() && may_be_solvable(false)? {
        Prospect::NeedsMore
    } else {
        Prospect::Dead
    })
}
