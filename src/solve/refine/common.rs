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

/// How often a proof may assume that two variables of a solution are one.
const MERGES: u32 = 2;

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
                let view = |slot| {
                    [left, right]
                        .map(|row| rows[row].view(slot).unwrap_or_else(|| space.terms.var()))
                };
                let slots: Vec<SlotId> = state.open_slots().map(|(slot, _)| slot).collect();
                let views = slots.iter().copied().zip(slots.iter().copied().map(view)).collect();
                let both =
                    Positives { views, first_name: state.fresh_name(rows), trees: rows.trees };
                let general = AntiUnifier::new(&mut space.terms, &both);
                state.neg.iter().any(|&row| both.imply(space, &general, &rows[row], MERGES))
            });
            space.work(state.neg.len())?;
            if implied {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// A term of each of two positives.
type Pair = [Term; 2];

struct Positives {
    views: Vec<(SlotId, Pair)>,
    /// The names of fresh symbols are unused from this one on.
    first_name: u64,
    trees: Trees,
}

impl Positives {
    /// Two free variables with the same roots may be one in the solution. That is a case of
    /// its own, up to `merges` times over.
    fn imply(
        &self,
        space: &mut Workspace,
        general: &AntiUnifier,
        negative: &Row,
        merges: u32,
    ) -> bool {
        let bound = space.scoped(|space| general.bound_by(&mut space.terms, negative, self.trees));
        let Some(bound) = bound else { return false };
        let mut twos = (0..bound.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
        twos.all(|(i, j)| {
            let terms = &mut space.terms;
            let mark = terms.mark();
            let are_apart =
                (0..2).any(|side| !terms.unify(bound[i][side], bound[j][side], self.trees));
            let implied = are_apart
                || merges > 0 && {
                    let merged = AntiUnifier::new(terms, self);
                    self.imply(space, &merged, negative, merges - 1)
                };
            space.terms.roll_back(mark);
            implied
        })
    }
}

/// Each of its variables stands for a pair.
struct AntiUnifier {
    views: FxHashMap<SlotId, Term>,
    /// The variables whose terms have different roots. Every solution leaves them unbound.
    free: Vec<(Term, Pair)>,
    /// The others may be anything, and have become these fresh constants.
    others: FxHashMap<Symbol, Pair>,
}

impl AntiUnifier {
    fn new(terms: &mut Terms, positives: &Positives) -> AntiUnifier {
        let (mut views, mut pairs) = (FxHashMap::default(), Vec::new());
        for &(slot, pair) in &positives.views {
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
                    let constant = Symbol::fresh(positives.first_name + others.len() as u64, 0);
                    terms.give_root(var, constant);
                    others.insert(constant, pair);
                }
            }
        }
        AntiUnifier { views, free, others }
    }

    /// The pairs of the free variables to bind, if that makes `negative` subsume the result.
    fn bound_by(&self, terms: &mut Terms, negative: &Row, trees: Trees) -> Option<Vec<Pair>> {
        let unifies = |&(slot, view): &(SlotId, Term)| terms.unify(view, self.views[&slot], trees);
        negative.views.iter().all(unifies).then_some(())?;
        let vars: Vec<Term> = self.free.iter().map(|&(var, _)| var).collect();
        let mut repeated = Vec::new();
        terms.top_down(&vars, |visit| repeated.extend(visit.seen.map(|_| visit.term)));
        let is_bound =
            |var: Term| terms.symbol(var).is_some() || repeated.contains(&terms.find(var));
        let bound: Vec<_> = self.free.iter().copied().filter(|it| is_bound(it.0)).collect();
        (trees == Trees::Rational || self.is_acyclic(terms, &bound))
            .then(|| bound.iter().map(|it| it.1).collect())
    }

    /// Whether no `bound` variable can be part of what it is bound to, by way of the others.
    ///
    /// In a solution, what stands for a pair can only have a variable in it whose terms are
    /// inside those of the pair.
    fn is_acyclic(&self, terms: &mut Terms, bound: &[(Term, Pair)]) -> bool {
        let with_others = |&(var, pair): &(Term, Pair)| {
            let mut inside = Vec::new();
            terms.top_down(&[var], |visit| {
                inside.extend(visit.symbol.and_then(|it| self.others.get(&it)).copied());
            });
            (pair, inside)
        };
        let mut left: Vec<(Pair, Vec<Pair>)> = bound.iter().map(with_others).collect();
        let mut is_part = |part: Pair, whole: Pair, side: usize| {
            terms.find(part[side]) != terms.find(whole[side])
                && terms.contains(whole[side], part[side])
        };
        // One that leads to none that is left is on no cycle.
        while let Some(index) = left.iter().position(|(_, inside)| {
            let lacks =
                |&other: &Pair| left.iter().all(|it| (0..2).any(|side| is_part(other, it.0, side)));
            inside.iter().all(lacks)
        }) {
            left.swap_remove(index);
        }
        // Nor is there one if each step leads to a smaller term of one positive.
        (0..2).any(|side| {
            left.iter()
                .all(|(pair, inside)| inside.iter().all(|&other| is_part(other, *pair, side)))
        })
    }
}
