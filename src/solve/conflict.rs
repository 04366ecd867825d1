//! Why a problem has no solution: a minimal set of heads that has none.
//!
//! Leaving out a head never loses a solution. So a head that is needed stays needed while
//! others are left out, and one pass finds a minimal set. The pass goes from the last head to
//! the first, and leaves out twice as many at a time while that goes well. A conflict of `k`
//! heads among `n` takes about `k log n` questions.

use crate::error::Result;
use crate::problem::{Problem, Workspace};

/// The indexes of the positives and of the negatives, unless there is a solution. Each
/// question gets the whole budget.
pub fn conflict(space: &mut Workspace, problem: Problem) -> Result<Option<[Vec<usize>; 2]>> {
    let positives = problem.pos.len();
    let sides = |heads: &mut dyn Iterator<Item = usize>| -> [Vec<usize>; 2] {
        let (pos, neg): (Vec<usize>, Vec<usize>) = heads.partition(|&head| head < positives);
        [pos, neg.into_iter().map(|head| head - positives).collect()]
    };
    // The heads before `end`, and those that are `needed`, last first.
    let mut is_solvable = |end: usize, needed: &[usize]| {
        let [pos, neg] = sides(&mut (0..end).chain(needed.iter().rev().copied()));
        let pos: Vec<_> = pos.into_iter().map(|index| problem.pos[index]).collect();
        let neg: Vec<_> = neg.into_iter().map(|index| problem.neg[index]).collect();
        space.meter.steps = space.rules.max_steps;
        space.scoped(|space| super::solve(space, Problem { pos: &pos, neg: &neg, ..problem }, None))
    };

    let (mut end, mut needed, mut size) = (positives + problem.neg.len(), Vec::new(), 1);
    if is_solvable(end, &needed)? {
        return Ok(None);
    }
    while end > 0 {
        size = size.min(end);
        if !is_solvable(end - size, &needed)? {
            (end, size) = (end - size, 2 * size);
        } else if size > 1 {
            size /= 2;
        } else {
            end -= 1;
            needed.push(end);
        }
    }
    Ok(Some(sides(&mut needed.into_iter().rev())))
}
