//! The feasible subsets of a list of heads.
//!
//! A node of the search is a set of *chosen* heads. The other heads up to its last
//! are rejected, and the later ones are undecided. Its children each choose one more.
//! A node is entered only if some instance respects its decisions, and that instance
//! unifies with some subset. So no subtree is empty, and the cost follows the
//! number of answers.
//!
//! The chosen heads also fix part of the ground variables. Only the *rivals*, the
//! heads that still unify with that part, need attention, and an [`Index`] finds
//! them. For a table of distinct facts, each answer thus takes constant time.

use super::ground;
use super::index::Index;
use crate::error::Result;
use crate::problem::{Problem, Workspace};
use crate::term::{Mark, Term};

/// The algorithm that finds the instances.
pub type Solver = fn(&mut Workspace, Problem) -> Result<bool>;

struct Node {
    /// Ascending, and without the chosen heads.
    rivals: Vec<usize>,
    /// The rivals before this one are rejected.
    next: usize,
    /// Whether it is known that all rivals can be rejected.
    can_reject_all: bool,
}

/// Enumerates subsets of the positive heads of a problem that has no negative ones.
pub struct Subsets {
    index: Index,
    chosen: Vec<usize>,
    /// One node more than there are chosen heads, once the search has started.
    path: Vec<Node>,
    started: bool,
    clean: Mark,
}

impl Subsets {
    pub fn new(space: &mut Workspace, problem: Problem) -> Result<Subsets> {
        let index = Index::new(space, problem.pos)?;
        Ok(Subsets {
            index,
            chosen: Vec::new(),
            path: Vec::new(),
            started: false,
            clean: space.terms.mark(),
        })
    }

    /// The current subset, as ascending indexes.
    pub fn chosen(&self) -> &[usize] {
        &self.chosen
    }

    /// Moves to the next subset, and binds the atom to an instance that selects it.
    pub fn advance(
        &mut self,
        space: &mut Workspace,
        problem: Problem,
        solver: Solver,
    ) -> Result<bool> {
        loop {
            space.terms.roll_back(self.clean);
            if std::mem::replace(&mut self.started, true) && !self.choose_next(space, problem)? {
                return Ok(false);
            }
            let Some(rivals) = self.rivals(space, problem)? else {
                self.chosen.pop();
                continue;
            };
            let next =
                self.chosen.last().map_or(0, |&last| rivals.partition_point(|&rival| rival < last));
            if next < rivals.len() && !self.is_feasible(space, problem, &rivals[..next])? {
                self.chosen.pop();
                continue;
            }
            let held = space.meter.held;
            let can_reject_all = self.run(space, problem, &rivals, solver)?;
            space.meter.held = held + size_of_val(&rivals[..]);
            self.path.push(Node { rivals, next, can_reject_all });
            if can_reject_all {
                return Ok(true);
            }
        }
    }

    /// Goes to the next child, leaving the nodes that have no more.
    fn choose_next(&mut self, space: &mut Workspace, problem: Problem) -> Result<bool> {
        while let Some(mut node) = self.path.pop() {
            while node.next < node.rivals.len()
                && (node.can_reject_all
                    || self.is_feasible(space, problem, &node.rivals[..node.next])?)
            {
                self.chosen.push(node.rivals[node.next]);
                node.next += 1;
                // Most children that are infeasible show it against any one rejected head.
                if node.next == 1 || self.is_feasible(space, problem, &node.rivals[..1])? {
                    self.path.push(node);
                    return Ok(true);
                }
                self.chosen.pop();
            }
            space.meter.held -= size_of_val(&node.rivals[..]);
            self.chosen.pop();
        }
        Ok(false)
    }

    /// `None` if the chosen heads disagree on the ground variables.
    fn rivals(&self, space: &mut Workspace, problem: Problem) -> Result<Option<Vec<usize>>> {
        let pos = select(problem.pos, &self.chosen);
        space.scoped(|space| {
            if !ground::bind_forced_part(space, Problem { pos: &pos, ..problem })? {
                return Ok(None);
            }
            let mut rivals = Vec::new();
            for head in self.index.candidates(space, problem.atom)? {
                if self.chosen.binary_search(&head).is_err()
                    && space.unifies_with_all(
                        problem.atom,
                        &problem.pos[head..=head],
                        space.rules.trees,
                    )?
                {
                    rivals.push(head);
                }
            }
            Ok(Some(rivals))
        })
    }

    fn is_feasible(
        &self,
        space: &mut Workspace,
        problem: Problem,
        rejected: &[usize],
    ) -> Result<bool> {
        space.scoped(|space| self.run(space, problem, rejected, super::solve))
    }

    fn run(
        &self,
        space: &mut Workspace,
        problem: Problem,
        rejected: &[usize],
        solver: Solver,
    ) -> Result<bool> {
        let (pos, neg) = (select(problem.pos, &self.chosen), select(problem.pos, rejected));
        solver(space, Problem { pos: &pos, neg: &neg, ..problem })
    }
}

fn select(heads: &[Term], indexes: &[usize]) -> Vec<Term> {
    indexes.iter().map(|&index| heads[index]).collect()
}
