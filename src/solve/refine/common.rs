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
                let pair = [&rows[left], &rows[right]];
                let both = AntiUnifier::new(&mut space.terms, state, pair, state.fresh_name(rows));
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

/// Each of its variables stands for two terms, one of each row.
struct AntiUnifier {
    views: FxHashMap<SlotId, Term>,
    /// The variables whose terms have different roots. Every solution leaves them unbound.
    free: Vec<(Term, [Term; 2])>,
    /// The others may be anything, and have become these fresh constants.
    others: FxHashMap<Symbol, [Term; 2]>,
}

impl AntiUnifier {
    fn new(terms: &mut Terms, state: &State, rows: [&Row; 2], first_name: u64) -> AntiUnifier {
        let (mut views, mut pairs) = (FxHashMap::default(), Vec::new());
        for (slot, _) in state.open_slots() {
            let pair = rows.map(|row| row.view(slot).unwrap_or_else(|| terms.var()));
            pairs.push((*views.entry(slot).or_insert(terms.var()), pair));
        }
        let (mut free, mut others) = (Vec::new(), FxHashMap::default());
        let mut known = FxHashMap::default();
        while let Some((var, pair)) = pairs.pop() {
            let key =
                pair.map(|it| terms.symbol(it).filter(|it| it.is_constant()).ok_or(terms.find(it)));
            let first = *known.entry(key).or_insert(var);
            match pair.map(|it| terms.symbol(it)) {
                _ if first != var => terms.bind(var, first),
                [Some(f), Some(g)] if f != g => free.push((var, pair)),
                [Some(f), Some(_)] => {
                    terms.give_root(var, f);
                    let args = terms.args(pair[0]).iter().zip(terms.args(pair[1]));
                    pairs.extend(
                        terms.args(var).iter().zip(args).map(|(&var, (&a, &b))| (var, [a, b])),
                    );
                }
                _ => {
                    let constant = Symbol::fresh(first_name + others.len() as u64, 0);
                    terms.give_root(var, constant);
                    others.insert(constant, pair);
                }
            }
        }
        AntiUnifier { views, free, others }
    }

    /// Whether the free variables can be bound so that `negative` subsumes the result.
    fn implies(&self, terms: &mut Terms, negative: &Row, trees: Trees) -> bool {
        if !negative.views.iter().all(|(slot, view)| terms.unify(*view, self.views[slot], trees)) {
            return false;
        }
        let vars: Vec<Term> = self.free.iter().map(|&(var, _)| var).collect();
        let mut repeated = Vec::new();
        terms.top_down(&vars, |visit| repeated.extend(visit.seen.map(|_| visit.term)));
        let is_bound =
            |var: Term| terms.symbol(var).is_some() || repeated.contains(&terms.find(var));
        let bound: Vec<_> = self.free.iter().copied().filter(|it| is_bound(it.0)).collect();
        // Two with the same roots may be one variable in the solution.
        let roots: Vec<_> = bound.iter().map(|it| it.1.map(|term| terms.symbol(term))).collect();
        (0..roots.len()).all(|index| !roots[..index].contains(&roots[index]))
            && (trees == Trees::Rational || self.is_acyclic(terms, bound))
    }

    /// Whether no `bound` variable can be part of what it is bound to, by way of the others.
    fn is_acyclic(&self, terms: &mut Terms, mut bound: Vec<(Term, [Term; 2])>) -> bool {
        while !bound.is_empty() {
            let leads_nowhere = |&(var, _): &(Term, [Term; 2])| {
                let mut inside = Vec::new();
                terms.top_down(&[var], |visit| {
                    inside.extend(visit.symbol.and_then(|it| self.others.get(&it)).copied());
                });
                // What is a proper part of a variable's term cannot have that variable in it.
                let mut is_part = |part: [Term; 2], whole: [Term; 2]| {
                    (0..2).any(|i| part[i] != whole[i] && terms.contains(whole[i], part[i]))
                };
                inside.iter().all(|&other| bound.iter().all(|&(_, pair)| is_part(other, pair)))
            };
            let Some(index) = bound.iter().position(leads_nowhere) else { return false };
            bound.swap_remove(index);
        }
        true
    }
}
