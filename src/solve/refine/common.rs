//! What the positives of a state have in common. A search that takes long is tried again with this.
//!
//! Unify a solution with each positive, and anti-unify the results. That is an instance of the
//! solution, and still unifies with each positive, so it is a solution too. It has every root
//! that all positives give a slot, and makes two slots equal if they all do. So
//! [`close`] may bind those at once.
//!
//! That holds only without a signature, a limit on depth, or the type of an open variable,
//! none of which the new solution need keep to.

use rustc_hash::FxHashMap;

use super::row::{Row, Rows};
use super::state::{Event, Root, SlotId, State};
use super::Fresh;
use crate::error::Result;
use crate::problem::{Workspace, UNLIMITED};
use crate::term::{Symbol, Term, Terms, Trees};

/// Binds what the positives have in common, and adds that to `history`. False if `state` is
/// then dead. `positives` is how many its parent had.
pub fn close(
    space: &mut Workspace,
    rows: &mut Rows,
    state: &mut State,
    positives: usize,
    history: &mut Vec<Event>,
) -> Result<bool> {
    let mut changed = false;
    // A cyclic row has a common root for ever.
    for _ in 0..=state.size(rows) {
        drop_implied(space, rows, state)?;
        let events = ties(space, rows, state)?;
        let events = if events.is_empty() { roots(space, rows, state) } else { events };
        // The solution that we are after may have grown, so no earlier choice rules it out.
        if !std::mem::replace(&mut changed, true)
            && (state.pos.len() < positives || !events.is_empty())
        {
            state.slots.iter_mut().flatten().for_each(|slot| slot.room = UNLIMITED);
        }
        if events.is_empty() {
            break;
        }
        let alive = state.apply(space, rows, &events)?;
        history.extend(events);
        if !(alive && state.simplify(space, rows, Fresh::Pairs, history)?) {
            return Ok(false);
        }
    }
    Ok(!is_hopeless(space, rows, state)?)
}

/// What unifies with a positive also unifies with one that subsumes it.
fn drop_implied(space: &mut Workspace, rows: &Rows, state: &mut State) -> Result<()> {
    for index in (0..state.pos.len()).rev() {
        let general = state.pos[index];
        let implies =
            |&other| other != general && rows[general].subsumes(&rows[other], &mut space.terms);
        if state.pos.iter().any(implies) {
            state.pos.remove(index);
        }
        space.work(state.pos.len())?;
    }
    Ok(())
}

fn ties(space: &mut Workspace, rows: &Rows, state: &State) -> Result<Vec<Event>> {
    let Some(&first) = state.pos.first() else { return Ok(Vec::new()) };
    let mut slots: Vec<SlotId> = rows[first].views.iter().map(|&(slot, _)| slot).collect();
    slots.sort_by_key(|&slot| !state.slot(slot).ground);
    let mut events = Vec::new();
    for (index, &slot) in slots.iter().enumerate().filter(|&(_, &slot)| !state.slot(slot).ground) {
        let is_tied = |&&to: &&SlotId| {
            state.pos.iter().all(|&row| {
                let views = rows[row].view(slot).zip(rows[row].view(to));
                views.is_some_and(|(a, b)| space.terms.are_identical(a, b) == Some(true))
            })
        };
        events.extend(slots[..index].iter().find(is_tied).map(|&to| Event::Alias { slot, to }));
        space.work(index)?;
    }
    Ok(events)
}

fn roots(space: &Workspace, rows: &Rows, state: &mut State) -> Vec<Event> {
    let Some(&first) = state.pos.first() else { return Vec::new() };
    let (mut events, mut from) = (Vec::new(), 0);
    for &(slot, view) in &rows[first].views {
        let Some(symbol) = space.terms.symbol(view) else { continue };
        let has_root =
            |&row| rows[row].view(slot).and_then(|it| space.terms.symbol(it)) == Some(symbol);
        let parent = super::state::Slot { room: UNLIMITED, ..state.slot(slot) };
        if !parent.ground && state.pos.iter().all(has_root) {
            let root = Root { symbol, alternative: 0 };
            let below = parent.below(&space.types, root, 0, Fresh::Pairs);
            let args = (0..symbol.arity).map(|_| state.open(below, &mut from)).collect();
            events.push(Event::Bind { slot, symbol, args });
        }
    }
    events
}

/// Whether two positives together imply a negative.
///
/// What unifies with `p(X, [a|X])` and with `p(X, [b|X])` unifies with their anti-unifier
/// `p(X, [Z|X])`, and leaves `Z` unbound, since only a variable is both `a` and `b`. So it
/// unifies with `p(X, [c|X])` too.
fn is_hopeless(space: &mut Workspace, rows: &Rows, state: &State) -> Result<bool> {
    for (index, &left) in state.pos.iter().enumerate() {
        for &right in &state.pos[..index] {
            let implied = space.scoped(|space| {
                let both = AntiUnifier::new(
                    &mut space.terms,
                    &rows[left],
                    &rows[right],
                    state.fresh_name(rows),
                );
                let implies = |&row| {
                    space.scoped(|space| both.implies(&mut space.terms, &rows[row], rows.trees))
                };
                state.neg.iter().any(implies)
            });
            space.work(state.neg.len())?;
            if implied {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

struct AntiUnifier {
    views: FxHashMap<SlotId, Term>,
    /// The variables that stay unbound, each with the roots of the two rows there. All other
    /// variables have become fresh constants, from the name `first_constant` on.
    free: Vec<(Term, [Symbol; 2])>,
    first_constant: u64,
}

impl AntiUnifier {
    fn new(terms: &mut Terms, left: &Row, right: &Row, first_constant: u64) -> AntiUnifier {
        let (mut views, mut free, mut pairs) = (FxHashMap::default(), Vec::new(), Vec::new());
        for &(slot, view) in &left.views {
            pairs.extend(
                right
                    .view(slot)
                    .map(|other| (*views.entry(slot).or_insert(terms.var()), [view, other])),
            );
        }
        let mut known = FxHashMap::default();
        while let Some((var, pair)) = pairs.pop() {
            let key =
                pair.map(|it| terms.symbol(it).filter(|it| it.is_constant()).ok_or(terms.find(it)));
            let first = *known.entry(key).or_insert(var);
            match pair.map(|it| terms.symbol(it)) {
                _ if first != var => terms.bind(var, first),
                [Some(f), Some(g)] if f != g => free.push((var, [f, g])),
                [Some(f), Some(_)] => {
                    terms.give_root(var, f);
                    let args = terms.args(pair[0]).iter().zip(terms.args(pair[1]));
                    pairs.extend(
                        terms.args(var).iter().zip(args).map(|(&var, (&a, &b))| (var, [a, b])),
                    );
                }
                _ => terms.give_root(var, Symbol::fresh(first_constant + known.len() as u64, 0)),
            }
        }
        AntiUnifier { views, free, first_constant }
    }

    /// Whether the free variables can be bound so that `negative` subsumes the result.
    fn implies(&self, terms: &mut Terms, negative: &Row, trees: Trees) -> bool {
        let unifies = |&(slot, view): &(SlotId, Term)| {
            self.views.get(&slot).is_some_and(|&own| terms.unify(view, own, trees))
        };
        if !negative.views.iter().all(unifies) {
            return false;
        }
        let vars: Vec<Term> = self.free.iter().map(|&(var, _)| var).collect();
        let (mut repeated, mut has_others) = (Vec::new(), false);
        terms.top_down(&vars, |visit| {
            repeated.extend(visit.seen.map(|_| visit.term));
            has_others |=
                visit.symbol.is_some_and(|it| it.is_fresh() && it.name >= self.first_constant);
        });
        let is_bound =
            |var: Term| terms.symbol(var).is_some() || repeated.contains(&terms.find(var));
        let bound: Vec<_> = self.free.iter().filter(|it| is_bound(it.0)).map(|it| it.1).collect();
        // Two with the same roots may be one variable in the solution, and with the occurs
        // check, one may be part of what it is to be bound to.
        let are_apart = (0..bound.len()).all(|index| !bound[..index].contains(&bound[index]));
        are_apart && !(has_others && trees == Trees::Finite)
    }
}
