//! The choices at a state: the [`Plan`] of one negative, spelled out.
//!
//! The roots are tried first. Once a slot's roots have been tried, the later
//! choices freeze it, so the branches do not overlap.

use super::plan::{Plan, Planner};
use super::row::Rows;
use super::state::{Event, Root, Slot, SlotId, State};
use super::Fresh;
use crate::error::Result;
use crate::problem::Workspace;
use crate::solve::overlay::Roots;
use crate::term::{Signature, Symbol, Term};
use crate::types::{Census, Supply, Types};

#[derive(Clone, Copy, Debug)]
pub enum Choice {
    Root(SlotId, Root),
    Alias(SlotId, SlotId),
}

impl Choice {
    /// Whether it is worth remembering the state that this leads to. Only compound
    /// roots can lead in a circle, and only aliases can be taken in two orders.
    pub fn may_repeat(self) -> bool {
        !matches!(self, Choice::Root(_, root) if root.symbol.is_constant())
    }
}

/// Prepares `state` for the choice at `index`, and returns that choice's event.
pub fn take(
    types: &mut Types,
    state: &mut State,
    choices: &[Choice],
    index: usize,
    fresh: Fresh,
) -> Event {
    let (event, rooted) = match choices[index] {
        Choice::Root(slot, root) => {
            let (parent, mut from) = (state.slot(slot), 0);
            let open = |index| state.open(parent.below(types, root, index, fresh), &mut from);
            let args = (0..root.symbol.arity as usize).map(open).collect();
            (Event::Bind { slot, symbol: root.symbol, args }, Some(slot))
        }
        Choice::Alias(to, slot) => {
            let frozen = Slot { room: 0, ..state.slot(slot) };
            state.slot_mut(to).merge(types, frozen);
            (Event::Alias { slot, to }, None)
        }
    };
    for &earlier in &choices[..index] {
        match earlier {
            Choice::Root(slot, _) if Some(slot) != rooted => state.slot_mut(slot).room = 0,
            _ => break,
        }
    }
    event
}

pub struct Brancher {
    pub fresh: Fresh,
    /// Whether any choice so far was a fresh compound symbol.
    pub offered_fresh_compound: bool,
    /// See [`Planner::roots`].
    roots: Vec<Roots>,
}

impl Brancher {
    pub fn new(fresh: Fresh) -> Brancher {
        Brancher { fresh, offered_fresh_compound: false, roots: Vec::new() }
    }

    /// The choices for the negative that has the fewest, or `None` if the state is solved.
    pub fn choices(
        &mut self,
        space: &mut Workspace,
        rows: &Rows,
        state: &State,
    ) -> Result<Option<Vec<Choice>>> {
        self.roots.clear();
        self.roots.resize(state.slots.len(), Roots::None);
        for &(slot, view) in state.pos.iter().flat_map(|&row| &rows[row].views) {
            self.roots[slot as usize] = self.roots[slot as usize].and(space.terms.symbol(view));
        }

        let forced = state.open_slots().find_map(|(id, slot)| match self.roots[id as usize] {
            Roots::One(symbol) if slot.ground => Some((id, symbol)),
            _ => None,
        });
        if let Some((slot, symbol)) = forced {
            return Ok(Some(root_choices(&space.types, state, slot, &[symbol]).collect()));
        }

        for (id, slot) in state.open_slots() {
            let roots = &mut self.roots[id as usize];
            if slot.room == 0 || matches!(*roots, Roots::One(symbol) if !space.rules.allows(symbol))
            {
                *roots = Roots::Many;
            }
        }

        let any_ground = state.open_slots().any(|(_, slot)| slot.ground);
        let mut best: Option<Plan> = None;
        let mut plan = Plan::default();
        for &row in &state.neg {
            // The ground slots get fresh constants in the end, and that excludes it.
            // Any sooner could lose solutions in which another slot shares their value.
            if any_ground && state.is_excluded_in_the_end(space, rows, row) {
                continue;
            }
            let limit = best.as_ref().map_or(usize::MAX, |best| best.weight);
            let planner = Planner { roots: &self.roots, rows, state, row: &rows[row] };
            planner.plan(space, &mut plan, limit)?;
            if plan.weight == 0 {
                return Ok(Some(Vec::new()));
            }
            if plan.weight < limit {
                plan = best.replace(plan).unwrap_or_default();
            }
        }
        let Some(plan) = best else { return Ok(None) };

        let mut choices = Vec::new();
        let mut any_root = None;
        for slot in plan.roots {
            if let Roots::One(symbol) = self.roots[slot as usize] {
                choices.extend(root_choices(&space.types, state, slot, &[symbol]));
            } else {
                let symbols = any_root.get_or_insert_with(|| self.symbols(space, rows, state));
                choices.extend(root_choices(&space.types, state, slot, symbols));
                space.spend(symbols.len())?;
            }
        }
        choices.extend(plan.aliases.into_iter().map(|(x, y)| Choice::Alias(x, y)));
        Ok(Some(choices))
    }

    /// The roots to try where the positives show none.
    ///
    /// Symbols that nothing mentions are all alike, so one stands for the rest. With an
    /// open signature, a fresh symbol is also at least as good as one of the negatives'.
    fn symbols(&mut self, space: &mut Workspace, rows: &Rows, state: &State) -> Vec<Symbol> {
        let typed = state.is_typed();
        let negatives = if typed || space.rules.signature.is_some() { &state.neg[..] } else { &[] };
        let views: Vec<Term> =
            state.pos.iter().chain(negatives).flat_map(|&row| rows[row].terms()).collect();
        let mut mentioned = Signature::default();
        space
            .terms
            .top_down(&views, |visit| visit.symbol.into_iter().for_each(|f| mentioned.insert(f)));

        let mut symbols: Vec<Symbol> = Vec::new();
        if let Some(signature) = &space.rules.signature {
            for &symbol in signature.symbols() {
                if !mentioned.contains(symbol)
                    && (typed || symbols.iter().all(|other| other.arity != symbol.arity))
                {
                    symbols.push(symbol);
                }
            }
            symbols
                .extend(signature.symbols().iter().filter(|&&symbol| mentioned.contains(symbol)));
        } else {
            let name = state.fresh_name(rows);
            self.offered_fresh_compound = true;
            mentioned.insert(match self.fresh {
                Fresh::Pairs => Symbol::PAIR,
                Fresh::Arity(arity) => Symbol::fresh(name, arity),
            });
            symbols.push(Symbol::fresh(name, 0));
            if typed {
                symbols.extend(typed_symbols(&mut space.types, state, mentioned, name));
            } else {
                symbols.extend(mentioned.symbols());
            }
        }
        symbols.sort_by_key(|symbol| symbol.arity);
        symbols
    }
}

/// A choice for each way in which `slot` can have one of `symbols` for its root.
fn root_choices<'a>(
    types: &'a Types,
    state: &State,
    slot: SlotId,
    symbols: &'a [Symbol],
) -> impl Iterator<Item = Choice> + 'a {
    let allowed = state.slot(slot);
    let roots = symbols.iter().flat_map(move |&symbol| allowed.roots(types, symbol));
    roots.map(move |root| Choice::Root(slot, root))
}

/// The `mentioned` symbols, those of the slots' types, and one from each of their supplies.
/// Any slot may need them, since a positive may tie it to a typed one.
fn typed_symbols(types: &mut Types, state: &State, mentioned: Signature, name: u64) -> Vec<Symbol> {
    let mut census = Census::new(mentioned);
    state.open_slots().for_each(|(_, slot)| census.add_type(types, slot.ty));
    let supplies = census.supplies(types);
    let first = |supply: Supply| supply.nth(0, name, &mut types.numerals);
    supplies.into_iter().map(first).chain(census.symbols.symbols().iter().copied()).collect()
}
