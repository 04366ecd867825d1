//! The choices at a state: every step that could help to exclude one negative.
//!
//! Read the negative's row as equations, `slot = view`. A solution makes them
//! unsolvable, so it must do one of these things:
//!
//! - give a root to a slot whose view has one;
//! - give roots to two slots whose views are the same variable;
//! - make two slots with different views the same variable;
//! - with the occurs check, close a cycle: give a root to a slot `X` whose view is
//!   a variable, and put beneath it a slot whose view contains such a variable.
//!
//! If it does none, each slot with a root defines a variable of its own, and so does
//! each slot without one. Such equations always have a solution.
//!
//! The roots are tried first. Once a slot's roots have been tried, the later
//! choices freeze it, so the branches do not overlap.

use super::row::{Row, Rows};
use super::state::{Event, SlotId, State};
use super::Fresh;
use crate::error::Result;
use crate::problem::Workspace;
use crate::solve::overlay::Roots;
use crate::term::{Signature, Symbol, Term, Terms, Trees};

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

/// The slots to give roots to, and the pairs to make equal, for one negative.
#[derive(Default)]
struct Plan {
    roots: Vec<SlotId>,
    aliases: Vec<(SlotId, SlotId)>,
    /// An estimate of the number of choices.
    weight: usize,
}

/// What a slot weighs in a [`Plan`] if the positives leave its root open.
const OPEN_ROOT_WEIGHT: usize = 4;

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

/// Works out the [`Plan`] for one negative.
struct Planner<'a> {
    roots: &'a [Roots],
    rows: &'a Rows,
    state: &'a State,
    row: &'a Row,
}

impl Planner<'_> {
    /// Fills in `plan`, or stops early once it weighs `limit`.
    fn plan(&self, space: &mut Workspace, plan: &mut Plan, limit: usize) -> Result<()> {
        plan.roots.clear();
        plan.aliases.clear();
        space.spend(2 * self.row.views.len())?;

        // Slots that can have a root and whose view is a variable, ground ones last.
        let mut loose: Vec<(Term, bool, SlotId)> = Vec::new();
        for &(slot, view) in &self.row.views {
            let allowed = self.roots[slot as usize];
            let can_have_root = self.state.slot(slot).room > 0
                && match allowed {
                    Roots::None => true,
                    Roots::One(symbol) => space.rules.allows(symbol),
                    Roots::Many => false,
                };
            match space.terms.symbol(view) {
                _ if !can_have_root => {}
                None => loose.push((view, self.state.slot(slot).ground, slot)),
                // Becoming the very constant that the negative wants excludes nothing.
                Some(wanted) if wanted.is_constant() && allowed == Roots::One(wanted) => {}
                Some(_) => plan.roots.push(slot),
            }
        }
        loose.sort_unstable();
        let cycles = self.rows.trees == Trees::Finite && !space.rules.linear;
        for (index, &(view, ground, slot)) in loose.iter().enumerate() {
            // Two slots of a group need roots, so one of them is not the group's last.
            let tied = loose.get(index + 1).is_some_and(|next| next.0 == view);
            if tied || (cycles && !ground && self.may_close_cycle(space, slot, &loose)?) {
                plan.roots.push(slot);
            }
        }

        let weigh = |slot: &SlotId| {
            if self.roots[*slot as usize] == Roots::None {
                OPEN_ROOT_WEIGHT
            } else {
                1
            }
        };
        if let Some(&slot) = plan.roots.iter().find(|&&slot| self.state.slot(slot).ground) {
            // It gets a root in any case, so its roots alone cover every solution.
            plan.weight = weigh(&slot) + plan.roots.len() - 1;
            plan.roots = vec![slot];
            return Ok(());
        }
        plan.weight = plan.roots.iter().map(weigh).sum();
        if !space.rules.linear {
            self.plan_aliases(space, plan, limit)?;
        }
        Ok(())
    }

    fn plan_aliases(&self, space: &mut Workspace, plan: &mut Plan, limit: usize) -> Result<()> {
        let views = &self.row.views;
        for (index, &(x, left)) in views.iter().enumerate() {
            if plan.weight >= limit {
                break;
            }
            space.spend(index * (1 + self.state.pos.len()))?;
            for &(y, right) in &views[..index] {
                let open = !self.state.slot(x).ground && !self.state.slot(y).ground;
                if open
                    && !identical(&space.terms, left, right)
                    && !self.positives_clash(&space.terms, x, y)
                {
                    plan.aliases.push((y, x));
                    plan.weight += 1;
                }
            }
        }
        Ok(())
    }

    /// Whether some positive gives the two slots different roots.
    fn positives_clash(&self, terms: &Terms, x: SlotId, y: SlotId) -> bool {
        self.state.pos.iter().any(|&row| {
            let root = |slot| self.rows[row].view(slot).and_then(|view| terms.symbol(view));
            Roots::None.and(root(x)).and(root(y)) == Roots::Many
        })
    }

    /// Whether `slot` might get, somewhere beneath its root, another slot whose view
    /// leads back to one of the `loose` slots.
    fn may_close_cycle(
        &self,
        space: &mut Workspace,
        slot: SlotId,
        loose: &[(Term, bool, SlotId)],
    ) -> Result<bool> {
        for &(inner, view) in &self.row.views {
            if inner == slot || self.state.slot(inner).ground {
                continue;
            }
            space.spend(loose.len())?;
            let terms = &mut space.terms;
            let mut leads_back = false;
            terms.top_down(&[view], |visit| {
                leads_back |= visit.symbol.is_none()
                    && loose.iter().any(|&(var, ground, other)| {
                        var == visit.term && !ground && other != inner
                    });
            });
            // A positive that puts `slot` inside `inner` would fail its own occurs check.
            let mut forbids = |row: &Row| match (row.view(inner), row.view(slot)) {
                (Some(outer), Some(part)) => terms.contains(outer, part),
                _ => false,
            };
            if leads_back && !self.state.pos.iter().any(|&row| forbids(&self.rows[row])) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Whether two views of a row are plainly the same term.
fn identical(terms: &Terms, left: Term, right: Term) -> bool {
    let root = terms.symbol(left);
    left == right || (root.is_some_and(Symbol::is_constant) && root == terms.symbol(right))
}
