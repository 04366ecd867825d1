//! The feasible subsets of a list of heads, in the order of a dictionary.
//!
//! A node of the search has *chosen* some heads. The others up to its latest choice are
//! rejected, and the later ones are undecided. Its children each choose one more. A node
//! is entered only if some instance respects its decisions, and that instance unifies
//! with some subset. So no subtree is empty.
//!
//! Three shortcuts keep a node from looking at every head. None changes an answer. Take
//! the facts `p(1,v)`, `p(2,v)` and so on, under `p(_,_)`:
//!
//! - **Few negatives.** A question is first asked without the rejected heads. The index
//!   then finds one that the instance fails to exclude, and it is asked again with that.
//! - **Implied heads.** No instance keeps facts 1 and 2 and excludes fact 3. A node chooses
//!   all such heads at once, and its questions leave them out.
//! - **Learning.** With fact 1 rejected and 2 chosen, 3 cannot be chosen. They clash at the
//!   first argument, and no variable there excludes fact 1. So the node's sieve from then
//!   on asks for `2` at that argument.

use std::sync::Arc;

use super::{ground, solve};
use crate::error::{Error, Result};
use crate::heads::{Heads, Pool, Sieve};
use crate::problem::{Problem, Workspace};
use crate::term::{Cell, Mark, Term};

/// The steps that a shortcut may take for one question. The budget does not pay for them.
const SHORTCUT_STEPS: u64 = 20_000;

/// A node that takes more than this share of the budget is entered without a verdict.
const PRUNING_SHARE: u64 = 4;

/// How many negatives a shortcut takes up, one at a time.
const MOST_REASONS: usize = 8;

struct Node {
    /// How many heads were chosen before this node's own.
    inherited: usize,
    /// The highest chosen head, plus one.
    top: usize,
    /// The heads before this one are decided.
    next: usize,
    /// The atom, with what the chosen heads force on the ground variables.
    scope: Vec<Cell>,
    /// Lets through each head that a child may choose.
    sieve: Sieve,
    /// Whether the chosen heads have had their turn as an answer.
    offered: bool,
    /// Whether no undecided head is known to stand in the way of that.
    certain: bool,
    /// How many infeasible children have taught nothing.
    wasted: usize,
}

/// What is known of a set of decisions.
struct Verdict {
    /// False only if no instance respects them.
    feasible: bool,
    /// Some rejected heads that had a part in it.
    reasons: Vec<usize>,
    /// The undecided heads that one instance unifies with.
    matches: Vec<usize>,
}

/// Enumerates the subsets of some heads, for the atom of a problem that has none.
pub struct Subsets {
    heads: Arc<Heads>,
    /// The chosen heads that were not implied, one for each node but the root.
    basis: Vec<usize>,
    chosen: Vec<usize>,
    is_chosen: Vec<bool>,
    path: Vec<Node>,
    started: bool,
    /// Whether some subset has stayed undecided.
    gave_up: bool,
    clean: Mark,
}

impl Subsets {
    pub fn new(space: &Workspace, heads: Arc<Heads>) -> Subsets {
        Subsets {
            is_chosen: vec![false; heads.count()],
            heads,
            basis: Vec::new(),
            chosen: Vec::new(),
            path: Vec::new(),
            started: false,
            gave_up: false,
            clean: space.terms.mark(),
        }
    }

    /// The next subset, as ascending indexes, and the instance that `solver` gives for it.
    /// If a subset stays undecided, the error comes after all the others.
    pub fn advance(
        &mut self,
        space: &mut Workspace,
        problem: Problem,
        solver: impl Fn(&mut Workspace, Problem, Option<Pool>) -> Result<Option<Term>>,
    ) -> Result<Option<(Vec<usize>, Term)>> {
        space.terms.roll_back(self.clean);
        if !std::mem::replace(&mut self.started, true) {
            self.enter(space, problem, 0)?;
        }
        while let Some(node) = self.path.last() {
            let child = self.next_child(space, node)?;
            let depth = self.path.len() - 1;
            let node = &mut self.path[depth];
            if !node.offered && child.is_none_or(|head| head >= node.top) {
                node.offered = true;
                let certain = node.certain;
                let held = space.meter.held;
                space.meter.steps = space.rules.max_steps;
                let answer = decided(self.offer(space, problem, certain, &solver))?;
                self.gave_up |= answer.is_none();
                let answer = answer.flatten();
                space.meter.held = held;
                if answer.is_some() {
                    return Ok(answer);
                }
                space.terms.roll_back(self.clean);
            } else if let Some(head) = child {
                node.next = head + 1;
                self.basis.push(head);
                self.enter(space, problem, head + 1)?;
            } else {
                let node = self.path.pop().expect("the path is not empty");
                space.meter.held -= size_of::<Node>() + size_of_val(&node.scope[..]);
                self.retract(node.inherited);
            }
        }
        if self.gave_up {
            return Err(Error::MaxSteps);
        }
        Ok(None)
    }

    /// The heads before `end` that are not chosen.
    fn unchosen(&self, end: usize) -> Pool<'_> {
        Pool { end, except: &self.is_chosen, ..Pool::of_all(&self.heads) }
    }

    fn choose(&mut self, head: usize) {
        self.chosen.push(head);
        self.is_chosen[head] = true;
    }

    /// Takes back the latest choice, and all chosen heads but the first `count`.
    fn retract(&mut self, count: usize) {
        self.basis.pop();
        self.chosen.drain(count..).for_each(|head| self.is_chosen[head] = false);
    }

    fn next_child(&self, space: &mut Workspace, node: &Node) -> Result<Option<usize>> {
        space.scoped(|space| {
            let mut scope = None;
            for head in self.unchosen(self.heads.count()).sift(&node.sieve, node.next) {
                let scope = *scope.get_or_insert_with(|| space.terms.decode(&node.scope)[0]);
                if self.heads.unifies(space, scope, head, space.rules.trees)? {
                    return Ok(Some(head));
                }
            }
            Ok(None)
        })
    }

    /// Asks `solver` for an instance that unifies with the chosen heads and no others.
    fn offer(
        &self,
        space: &mut Workspace,
        problem: Problem,
        certain: bool,
        solver: impl Fn(&mut Workspace, Problem, Option<Pool>) -> Result<Option<Term>>,
    ) -> Result<Option<(Vec<usize>, Term)>> {
        let mut subset = self.chosen.clone();
        subset.sort_unstable();
        let pos = self.heads.select(space, subset.iter().copied())?;
        let problem = Problem { pos: &pos, ..problem };
        let count = self.heads.count();
        if !certain
            && self.try_solve(space, problem, count, &mut Vec::new(), |_| Ok(()))? == Some(false)
        {
            return Ok(None);
        }
        let Some(scope) = scope(space, problem)? else { return Ok(None) };
        let scope = Some(space.terms.decode(&scope)[0]);
        let others = Pool { scope, ..self.unchosen(count) };
        Ok(solver(space, problem, Some(others))?.map(|instance| (subset, instance)))
    }

    /// Makes a node of the basis, with the other heads before `next` rejected, if that is
    /// feasible. Otherwise takes back the latest choice.
    fn enter(&mut self, space: &mut Workspace, problem: Problem, next: usize) -> Result<()> {
        let inherited = self.chosen.len();
        self.basis.last().copied().into_iter().for_each(|head| self.choose(head));
        let node = space.scoped(|space| {
            let pos = self.heads.select(space, self.basis.iter().copied())?;
            let problem = Problem { pos: &pos, ..problem };
            let verdict = self.judge(space, problem, next)?;
            let scope = if verdict.feasible { scope(space, problem)? } else { None };
            let Some(scope) = scope else {
                return self.learn(space, problem, next, verdict.reasons).map(|()| None);
            };
            let mut top = self.path.last().map_or(0, |parent| parent.top).max(next);
            let mut certain = true;
            for head in verdict.matches {
                if self.is_implied(space, problem, head, &verdict.reasons)? {
                    self.choose(head);
                    top = top.max(head + 1);
                } else {
                    certain = false;
                }
            }
            let query = space.terms.decode(&scope)[0];
            let sieve = self.heads.index.sieve(space, query)?;
            Ok(Some(Node {
                inherited,
                top,
                next,
                scope,
                sieve,
                offered: false,
                certain,
                wasted: 0,
            }))
        })?;
        match node {
            Some(node) => {
                space.meter.held += size_of::<Node>() + size_of_val(&node.scope[..]);
                self.path.push(node);
            }
            None => self.retract(inherited),
        }
        Ok(())
    }

    /// Whether an instance solves `problem` and excludes the unchosen heads before `next`.
    fn judge(&self, space: &mut Workspace, problem: Problem, next: usize) -> Result<Verdict> {
        let (mut reasons, mut matches) = (Vec::new(), Vec::new());
        let mut note_matches = |space: &mut Workspace| {
            self.undecided_matches(space, problem.atom, next).map(|heads| matches = heads)
        };
        let feasible =
            match self.try_solve(space, problem, next, &mut reasons, &mut note_matches)? {
                Some(feasible) => feasible,
                None => space.scoped(|space| {
                    let Some(scope) = scope(space, problem)? else { return Ok(false) };
                    let scope = space.terms.decode(&scope)[0];
                    // With nothing left to decide, offering the node asks this very question.
                    if self.undecided_matches(space, scope, next)?.is_empty() {
                        return Ok(true);
                    }
                    let rejected = Pool { scope: Some(scope), ..self.unchosen(next) };
                    let steps = space.rules.max_steps / PRUNING_SHARE;
                    let verdict =
                        space.aside(steps, |space| solve(space, problem, Some(rejected)))?;
                    verdict.filter(|&solved| solved).map_or(Ok(()), |_| note_matches(space))?;
                    Ok(verdict != Some(false))
                })?,
            };
        Ok(Verdict { feasible, reasons, matches })
    }

    fn undecided_matches(
        &self,
        space: &mut Workspace,
        atom: Term,
        next: usize,
    ) -> Result<Vec<usize>> {
        let sieve = self.heads.index.sieve(space, atom)?;
        let mut matches = Vec::new();
        for head in self.unchosen(self.heads.count()).sift(&sieve, next) {
            if self.heads.unifies(space, atom, head, space.rules.trees)? {
                matches.push(head);
            }
        }
        Ok(matches)
    }

    /// The same question, for a few `reasons` at a time. Calls `solved` with the atom bound
    /// if the answer is yes. `None` if the question is too hard for a shortcut.
    fn try_solve(
        &self,
        space: &mut Workspace,
        problem: Problem,
        next: usize,
        reasons: &mut Vec<usize>,
        mut solved: impl FnMut(&mut Workspace) -> Result<()>,
    ) -> Result<Option<bool>> {
        for _ in 0..MOST_REASONS {
            let count = reasons.len();
            let verdict = space.scoped(|space| {
                let neg = self.heads.select(space, reasons.iter().copied())?;
                let ask =
                    |space: &mut Workspace| solve(space, Problem { neg: &neg, ..problem }, None);
                let verdict = space.aside(SHORTCUT_STEPS, ask)?;
                if verdict == Some(true) {
                    let trees = space.rules.trees;
                    match self.unchosen(next).first_unifying(space, problem.atom, trees)? {
                        Some(head) => reasons.push(head),
                        None => solved(space)?,
                    }
                }
                Ok(verdict)
            })?;
            if reasons.len() == count {
                return Ok(verdict);
            }
        }
        Ok(None)
    }

    /// Whether it is plain that no solution of `problem` excludes `head` and the `reasons`.
    fn is_implied(
        &self,
        space: &mut Workspace,
        problem: Problem,
        head: usize,
        reasons: &[usize],
    ) -> Result<bool> {
        space.scoped(|space| {
            let neg = self.heads.select(space, reasons.iter().copied().chain([head]))?;
            let ask = |space: &mut Workspace| solve(space, Problem { neg: &neg, ..problem }, None);
            Ok(space.aside(SHORTCUT_STEPS, ask)? == Some(false))
        })
    }

    /// Narrows the current node's sieve, after the last positive of `problem` could not be
    /// chosen.
    ///
    /// An instance that keeps two heads has a variable at or above each of their clashes.
    /// If no instance of this node has all those variables, then a head can only be chosen
    /// if it avoids one of the clashes.
    fn learn(
        &mut self,
        space: &mut Workspace,
        problem: Problem,
        next: usize,
        mut reasons: Vec<usize>,
    ) -> Result<()> {
        let (Some((&failed, basis)), Some(node)) = (problem.pos.split_last(), self.path.last_mut())
        else {
            return Ok(());
        };
        // An attempt that fails may have looked at every rejected head, so they become rarer.
        node.wasted += 1;
        if !node.wasted.is_power_of_two() {
            return Ok(());
        }
        let (mut pos, mut tests) = (basis.to_vec(), Vec::new());
        for &head in basis {
            for clash in self.heads.index.clashes(space, head, failed)? {
                pos.push(clash.path);
                tests.push(clash.agrees);
            }
        }
        let problem = Problem { pos: &pos, ..problem };
        if self.try_solve(space, problem, next, &mut reasons, |_| Ok(()))? == Some(false) {
            let node = self.path.last_mut().expect("the node is still there");
            node.sieve.require_any(tests);
            node.wasted -= 1;
        }
        Ok(())
    }
}

/// The code of the atom with what the positives force on its ground variables, or `None`
/// if they disagree.
fn scope(space: &mut Workspace, problem: Problem) -> Result<Option<Vec<Cell>>> {
    space.scoped(|space| {
        Ok(ground::bind_forced_part(space, problem)?.then(|| space.terms.encode(&[problem.atom])))
    })
}

/// `None` if the budget was spent.
fn decided<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Error::MaxSteps) => Ok(None),
        outcome => outcome.map(Some),
    }
}
