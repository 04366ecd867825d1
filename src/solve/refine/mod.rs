//! Method 3: refine the atom step by step, driven by the negatives.
//!
//! A [`State`] is a problem in itself. It has one *slot* for each variable that is
//! still open, and for each head one [`row`]: what unifying with that head would
//! make of the slots. Take the atom `p(X, Y)`, the positives `p(_, a)` and `p(b, _)`,
//! and the negative `p(b, a)`:
//!
//! ```text
//! + Y = a        + X = b        - X = b, Y = a
//! ```
//!
//! 1. Something must exclude the negative, and [`plan`] lists all that could. The
//!    positives allow no roots but `b` for `X` and `a` for `Y`, and those do not
//!    clash with it. That leaves making `X` and `Y` one variable.
//! 2. Each row is updated. The positives become `X = a` and `X = b`. The negative
//!    would need both, so it is excluded, and `p(X, X)` is a solution.
//!
//! The search ends in failure only when no state is left. Steps may introduce new
//! variables, so it need not end. Two things help. A state that comes up again is
//! not expanded again, which closes the common loops. And a step that does not
//! shrink the state costs one, and cheaper states go first: no endless branch can
//! hide a solution, while finite descents run depth first.
//!
//! If states still grow after a while, or the budget is spent, two more searches have
//! a turn. One binds what the positives have in [`common`], and the other [`dive`]s at
//! random.

mod answer;
mod branch;
mod common;
mod dive;
mod plan;
mod row;
mod state;

use std::rc::Rc;

use rustc_hash::FxHashSet;

use self::branch::{Brancher, Choice};
use self::row::Rows;
use self::state::{Event, State};
use super::sat;
use crate::error::{Error, Result};
use crate::problem::{Hole, Problem, Workspace, UNLIMITED};
use crate::term::{Mark, Term, Trees};
use crate::types::TypeId;

/// The steps that a closed ground problem gets before the SAT solver takes over.
const STEPS_BEFORE_SAT: u64 = 20_000;

/// The steps that the plain search gets before the others have their turn.
const STEPS_ALONE: u64 = 50_000;

/// The share of the budget that each other search gets on top of it, and the share in which
/// the plain one may then still find a solution of its own.
const OTHER_SHARE: u64 = 8;
const PREFERRED_SHARE: u64 = 32;

/// What a step costs apart from its terms: allocation, hashing, the queue.
const STEP_OVERHEAD: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Plain,
    /// The same, but from here on it gives way as soon as a state does not shrink. While all
    /// shrink, it is sure to end.
    First {
        steps_left: u64,
    },
    /// Each state gets what its positives have in common.
    Closing,
    /// The same, in random descents.
    Diving,
}

/// Which fresh compound symbols a search may use.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fresh {
    /// [`Symbol::PAIR`](crate::term::Symbol::PAIR) alone, with no limit on the depth
    /// beneath it. It then stands in for any fresh symbol, so failure is a proof;
    /// but a solution may be too deep.
    Pairs,
    /// Any number of symbols of this arity. A solution is within the depth, but
    /// another arity might find one where this one fails.
    Arity(u32),
}

/// Binds `holes`, the unbound variables in the values of `vars`, to a solution.
pub fn solve(
    space: &mut Workspace,
    problem: Problem,
    vars: &[Term],
    holes: &[Hole],
) -> Result<bool> {
    let start = space.terms.mark();
    let mut fresh = Fresh::Pairs;
    loop {
        match find(space, problem, holes, fresh)? {
            Verdict::Solved(events) => {
                answer::bind(space, problem, holes, &events)?;
                assert!(space.separates(problem)?, "the search returned a wrong instance");
                if space.obeys_limits(vars) {
                    return Ok(true);
                }
                space.terms.roll_back(start);
            }
            Verdict::Refuted { wider_might_help: true } if fresh != Fresh::Pairs => {}
            Verdict::Refuted { .. } => return Ok(false),
        }
        fresh = match fresh {
            Fresh::Pairs => Fresh::Arity(2),
            Fresh::Arity(arity) => Fresh::Arity(arity + 1),
        };
    }
}

enum Verdict {
    /// The events that lead to a solution.
    Solved(Vec<Event>),
    /// A wider fresh symbol might help if a compound one was on offer.
    Refuted { wider_might_help: bool },
}

fn find(space: &mut Workspace, problem: Problem, holes: &[Hole], fresh: Fresh) -> Result<Verdict> {
    // `None` if the search has given way.
    let search = |space: &mut Workspace, method: Method| {
        space.scoped(|space| {
            let mut search = Search { method, ..Search::new(space, holes, fresh) };
            let events = search.run(space, problem, holes, &[])?;
            let wider_might_help = search.brancher.offered_fresh_compound;
            Ok(match events {
                Some(events) => Some(Verdict::Solved(events)),
                None if !search.gave_way => Some(Verdict::Refuted { wider_might_help }),
                None => None,
            })
        })
    };
    let budget = space.meter.steps;
    let aside = |space: &mut Workspace, share: u64, method: Method| {
        space.aside(budget / share, |space| search(space, method)).map(Option::flatten)
    };
    let is_free = |hole: &Hole| hole.room == UNLIMITED && (hole.ground || hole.ty == TypeId::ANY);
    let may_close =
        space.rules.signature.is_none() && !space.rules.linear && holes.iter().all(is_free);
    if budget > STEPS_ALONE && may_close {
        let first = search(space, Method::First { steps_left: budget - STEPS_ALONE });
        space.meter.steps = match first {
            Ok(Some(verdict)) => return Ok(verdict),
            Ok(None) => budget,
            Err(Error::MaxSteps) => 0,
            Err(error) => return Err(error),
        };
        for method in [Method::Closing, Method::Diving] {
            match aside(space, OTHER_SHARE, method)? {
                // The plain search binds less.
                Some(solved @ Verdict::Solved(_)) => {
                    return Ok(aside(space, PREFERRED_SHARE, Method::Plain)?.unwrap_or(solved));
                }
                Some(refuted) => return Ok(refuted),
                None => {}
            }
        }
    }
    Ok(search(space, Method::Plain)?.expect("only the first search gives way"))
}

/// False only if there is no solution in which the `holes` keep to their room, and each
/// pair in `also` unifies: a term over the holes, and a head.
pub fn may_be_solvable(
    space: &mut Workspace,
    problem: Problem,
    holes: &[Hole],
    also: &[(Term, Term)],
) -> Result<bool> {
    space.scoped(|space| {
        Ok(Search::new(space, holes, Fresh::Pairs).run(space, problem, holes, also)?.is_some())
    })
}

/// A state that was expanded.
struct Node {
    state: State,
    size: usize,
    choices: Vec<Choice>,
    /// Its entry in [`Search::history`].
    entry: usize,
    checkpoint: Checkpoint,
}

/// How much the search had built when a node was made.
struct Checkpoint {
    terms: Mark,
    rows: usize,
    held: usize,
    kept: usize,
}

struct Search {
    rows: Rows,
    brancher: Brancher,
    /// For each state, the entry of its parent and the events that led from there.
    history: Vec<(Option<usize>, Vec<Event>)>,
    seen: FxHashSet<State>,
    /// A node and the index of a choice, to be tried at the current cost.
    now: Vec<(Rc<Node>, usize)>,
    /// The same, at the next cost.
    later: Vec<(Rc<Node>, usize)>,
    /// How many states have entered `seen` or `later`.
    kept: usize,
    method: Method,
    /// Whether it has stopped with states left to try.
    gave_way: bool,
}

impl Search {
    fn new(space: &Workspace, holes: &[Hole], fresh: Fresh) -> Search {
        // Against a ground term the occurs check changes nothing, and it keeps rows finite.
        let trees =
            if holes.iter().all(|hole| hole.ground) { Trees::Finite } else { space.rules.trees };
        Search {
            rows: Rows::new(trees),
            brancher: Brancher::new(fresh),
            history: Vec::new(),
            seen: FxHashSet::default(),
            now: Vec::new(),
            later: Vec::new(),
            kept: 0,
            method: Method::Plain,
            gave_way: false,
        }
    }

    /// The events that lead from the problem to a solution.
    fn run(
        &mut self,
        space: &mut Workspace,
        problem: Problem,
        holes: &[Hole],
        also: &[(Term, Term)],
    ) -> Result<Option<Vec<Event>>> {
        let closed_ground = space.rules.signature.is_some()
            && holes.iter().all(|hole| hole.ground && hole.ty == TypeId::ANY);
        let Some(mut root) = State::initial(space, &mut self.rows, problem, holes)? else {
            return Ok(None);
        };
        for &(term, head) in also {
            let vars: Vec<Term> = holes.iter().map(|hole| hole.var).collect();
            let Some(row) = self.rows.of_head(space, term, &vars, head)? else { return Ok(None) };
            root.pos.push(row);
        }
        let mut events = root.common_ties(&space.rules, &self.rows);
        if !self.advance(space, &mut root, &mut events)? {
            return Ok(None);
        }
        space.work(0)?;
        if self.method == Method::Diving {
            let rest = space.charging(|space| self.dive(space, &root))?;
            return Ok(Some([events, rest].concat()));
        }
        if !closed_ground {
            return space.charging(|space| self.explore(space, root, events));
        }
        let explore = |space: &mut Workspace| self.explore(space, root.clone(), events.clone());
        match space.charging(|space| space.within(STEPS_BEFORE_SAT, explore))? {
            Some(verdict) => Ok(verdict),
            None => Ok(self.hand_to_sat(space, &root)?.map(|rest| [events, rest].concat())),
        }
    }

    fn explore(
        &mut self,
        space: &mut Workspace,
        root: State,
        events: Vec<Event>,
    ) -> Result<Option<Vec<Event>>> {
        self.history.push((None, events));
        if self.expand(space, root, usize::MAX)? {
            return Ok(Some(self.events_so_far()));
        }
        loop {
            let is_late = matches!(self.method, Method::First { steps_left } if space.meter.steps < steps_left);
            if is_late && !self.later.is_empty() {
                self.gave_way = true;
                return Ok(None);
            }
            if self.now.is_empty() {
                self.now.extend(self.later.drain(..).rev());
            }
            let Some((node, index)) = self.now.pop() else { return Ok(None) };
            if index + 1 < node.choices.len() {
                self.now.push((Rc::clone(&node), index + 1));
            }
            self.return_to(space, &node);

            let mut state = node.state.clone();
            let mut events = vec![branch::take(
                &mut space.types,
                &mut state,
                &node.choices,
                index,
                self.brancher.fresh,
            )];
            let alive = self.step(space, &mut state, &mut events)?;
            if alive && (!node.choices[index].may_repeat() || self.is_new(space, &state)) {
                space.meter.held += size_of_val(&events[..]) * 3;
                self.history.push((Some(node.entry), events));
                if self.expand(space, state, node.size)? {
                    return Ok(Some(self.events_so_far()));
                }
            }
        }
    }

    /// As [`advance`](Self::advance), after a choice.
    fn step(
        &mut self,
        space: &mut Workspace,
        state: &mut State,
        events: &mut Vec<Event>,
    ) -> Result<bool> {
        let alive = self.advance(space, state, events)?;
        space.spend(STEP_OVERHEAD + state.bytes() / 8)?;
        Ok(alive)
    }

    /// Applies `events` and adds those that follow from them. False if `state` is then dead.
    fn advance(
        &mut self,
        space: &mut Workspace,
        state: &mut State,
        events: &mut Vec<Event>,
    ) -> Result<bool> {
        let positives = state.pos.len();
        Ok(state.apply(space, &mut self.rows, events)?
            && state.simplify(space, &mut self.rows, self.brancher.fresh, events)?
            && (!matches!(self.method, Method::Closing | Method::Diving)
                || common::close(space, &mut self.rows, state, positives, events)?))
    }

    /// Frees what was built below `node`, unless a state that outlives its branch may use it.
    fn return_to(&mut self, space: &mut Workspace, node: &Node) {
        let Checkpoint { terms, rows, held, kept } = node.checkpoint;
        if kept == self.kept {
            space.terms.roll_back(terms);
            space.meter.held = held;
            self.rows.truncate(rows);
            self.history.truncate(node.entry + 1);
        }
    }

    fn is_new(&mut self, space: &mut Workspace, state: &State) -> bool {
        let new = self.seen.insert(state.clone());
        if new {
            space.meter.held += state.bytes();
            self.kept += 1;
        }
        new
    }

    /// Queues the choices of the state that entered the history last. True if it is solved.
    fn expand(&mut self, space: &mut Workspace, state: State, parent_size: usize) -> Result<bool> {
        let Some(choices) = self.brancher.choices(space, &self.rows, &state)? else {
            let (_, events) = self.history.last_mut().expect("the state has entered the history");
            events.extend(state.last_events());
            return Ok(true);
        };
        if !choices.is_empty() {
            let size = state.size(&self.rows);
            let shrunk = size < parent_size;
            self.kept += usize::from(!shrunk);
            space.meter.held += size_of::<Node>() + state.bytes() + size_of_val(&choices[..]);
            let checkpoint = Checkpoint {
                terms: space.terms.mark(),
                rows: self.rows.count(),
                held: space.meter.held,
                kept: self.kept,
            };
            let node = Node { state, size, choices, entry: self.history.len() - 1, checkpoint };
            let queue = if shrunk { &mut self.now } else { &mut self.later };
            queue.push((Rc::new(node), 0));
        }
        Ok(false)
    }

    fn events_so_far(&mut self) -> Vec<Event> {
        let mut steps = Vec::new();
        let mut entry = Some(self.history.len() - 1);
        while let Some(index) = entry {
            steps.push(std::mem::take(&mut self.history[index].1));
            entry = self.history[index].0;
        }
        steps.into_iter().rev().flatten().collect()
    }

    fn hand_to_sat(&self, space: &mut Workspace, state: &State) -> Result<Option<Vec<Event>>> {
        let rooms: Vec<Option<u32>> =
            state.slots.iter().map(|slot| slot.map(|slot| slot.room)).collect();
        let negatives: Vec<_> = state.neg.iter().map(|&row| &self.rows[row].views[..]).collect();
        let model = sat::solve(space, &rooms, &negatives)?;
        let event = |node: sat::Value| Event::Bind {
            slot: node.position,
            symbol: node.symbol,
            args: node.args,
        };
        Ok(model.map(|values| values.into_iter().map(event).collect()))
    }
}
