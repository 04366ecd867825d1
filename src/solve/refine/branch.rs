//! The choices at a state: the [`Plan`] of one negative, spelled out.
//!
//! The roots are tried first. Once a slot's roots have been tried, the later
//! choices freeze it, so the branches do not overlap.

use super::plan::{Plan, Planner};
use super::row::Rows;
use super::state::{Event, SlotId, State};
use super::Fresh;
use crate::error::Result;
use crate::problem::Workspace;
use crate::solve::overlay::Roots;
use crate::term::{Signature, Symbol, Term};

#[derive(Clone, Copy, Debug)]
pub enum Choice {
    Root(SlotId, Symbol),
    Alias(SlotId, SlotId),
}

impl Choice {
    /// Whether it is worth remembering the state that this leads to. Only compound
    /// roots can lead in a circle, and only aliases can be taken in two orders.
    pub fn may_repeat(self) -> bool {
        !matches!(self, Choice::Root(_, symbol) if symbol.is_constant())
    }
}

/// Prepares `state` for the choice at `index`, and returns that choice's event.
pub fn take(state: &mut State, choices: &[Choice], index: usize, fresh: Fresh) -> Event {
    let (event, rooted) = match choices[index] {
        Choice::Root(slot, symbol) => {
            let (below, mut from) = (state.slot(slot).below(symbol, fresh), 0);
            let args = (0..symbol.arity).map(|_| state.open(below, &mut from)).collect();
            (Event::Bind { slot, symbol, args }, Some(slot))
        }
        Choice::Alias(to, slot) => {
            state.slot_mut(to).room = 0;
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
    /// For each slot, the roots of its views in the positives.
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

        let mut best: Option<Plan> = None;
        let mut plan = Plan::default();
        for &row in &state.neg {
            // The ground slots get fresh constants in the end, and that excludes it.
            // Any sooner could lose solutions in which another slot shares their value.
            if space.rules.signature.is_none() && state.constrains_ground(&space.terms, rows, row) {
                continue;
            }
            let limit = best.as_ref().map_or(usize::MAX, |best| best.weight);
            let planner = Planner { roots: &self.roots, rows, state, row: &rows[row] };
            planner.plan(space, &mut plan, limit)?;
            if plan.weight < limit {
                plan = best.replace(plan).unwrap_or_default();
            }
        }
        let Some(plan) = best else { return Ok(None) };

        let mut choices = Vec::new();
        let mut any_root = None;
        for slot in plan.roots {
            if let Roots::One(symbol) = self.roots[slot as usize] {
                choices.push(Choice::Root(slot, symbol));
            } else {
                let symbols = any_root.get_or_insert_with(|| self.symbols(space, rows, state));
                choices.extend(symbols.iter().map(|&symbol| Choice::Root(slot, symbol)));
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
        let negatives = if space.rules.signature.is_some() { &state.neg[..] } else { &[] };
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
                    && symbols.iter().all(|other| other.arity != symbol.arity)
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
            symbols.extend(mentioned.symbols());
        }
        symbols.sort_by_key(|symbol| symbol.arity);
        symbols
    }
}
