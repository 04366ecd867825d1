//! Every step that could help to exclude one negative.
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

use super::row::{Row, Rows};
use super::state::{SlotId, State};
use crate::error::Result;
use crate::problem::Workspace;
use crate::solve::overlay::Roots;
use crate::term::{Symbol, Term, Terms, Trees};

/// The slots to give roots to, and the pairs to make equal, for one negative.
#[derive(Default)]
pub struct Plan {
    pub roots: Vec<SlotId>,
    pub aliases: Vec<(SlotId, SlotId)>,
    /// An estimate of the number of choices.
    pub weight: usize,
}

/// What a slot weighs in a [`Plan`] if the positives leave its root open.
const OPEN_ROOT_WEIGHT: usize = 4;

/// Works out the [`Plan`] for one negative.
pub struct Planner<'a> {
    /// For each slot, the roots of its views in the positives. One that can get no root for
    /// another reason has [`Roots::Many`] too.
    pub roots: &'a [Roots],
    pub rows: &'a Rows,
    pub state: &'a State,
    pub row: &'a Row,
}

impl Planner<'_> {
    /// Fills in `plan`, or stops early once it weighs `limit`.
    pub fn plan(&self, space: &mut Workspace, plan: &mut Plan, limit: usize) -> Result<()> {
        plan.roots.clear();
        plan.aliases.clear();
        space.spend(2 * self.row.views.len())?;

        // Slots that can have a root and whose view is a variable, ground ones last.
        let mut loose: Vec<(Term, bool, SlotId)> = Vec::new();
        for &(slot, view) in &self.row.views {
            let allowed = self.roots[slot as usize];
            match space.terms.symbol(view) {
                _ if !self.can_have_root(slot) => {}
                None => loose.push((view, self.state.slot(slot).ground, slot)),
                // Becoming the very constant that the negative wants excludes nothing.
                Some(wanted) if wanted.is_constant() && allowed == Roots::One(wanted) => {}
                Some(_) => plan.roots.push(slot),
            }
        }
        loose.sort_unstable();
        let clashing = plan.roots.len();
        let cycles = self.rows.trees == Trees::Finite && !space.rules.linear;
        for (index, &(view, ground, slot)) in loose.iter().enumerate() {
            // Two slots of a group need roots, so one of them is not the group's last.
            let tied = loose.get(index + 1).is_some_and(|next| next.0 == view);
            if tied || (cycles && !ground && self.may_close_cycle(space, slot, &loose)?) {
                plan.roots.push(slot);
            }
        }

        // Only these roots can go on for ever, so only they are worth a closer look.
        if plan.roots.len() > clashing && self.is_hopeless(space)? {
            plan.roots.clear();
            plan.weight = 0;
            return Ok(());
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

    fn can_have_root(&self, slot: SlotId) -> bool {
        !matches!(self.roots[slot as usize], Roots::Many)
    }

    /// Whether the negative subsumes a positive once its isolated slots are left out.
    fn is_hopeless(&self, space: &mut Workspace) -> Result<bool> {
        let mut views = Vec::new();
        for &(slot, view) in &self.row.views {
            if !self.is_isolated(space, slot)? {
                views.push((slot, view));
            }
        }
        let rest = Row { views, ..*self.row };
        Ok(rest.views.len() < self.row.views.len()
            && self.state.pos.iter().any(|&row| rest.subsumes(&self.rows[row], &mut space.terms)))
    }

    /// Whether `slot` stays a variable that occurs in no other slot of the row. Its
    /// equation can then be solved whatever the others say.
    fn is_isolated(&self, space: &mut Workspace, slot: SlotId) -> Result<bool> {
        if self.can_have_root(slot) {
            return Ok(false);
        }
        space.spend(self.row.views.len() * self.state.pos.len())?;
        let Workspace { terms, rules, .. } = space;
        let mut keeps_out = |other| {
            let never_equal = self.positives_clash(terms, slot, other)
                || self.positive_nests(terms, slot, other, true);
            never_equal
                && (!self.can_have_root(other) || self.positive_nests(terms, slot, other, false))
        };
        let mut others = self.row.views.iter().map(|&(other, _)| other);
        Ok(rules.linear
            || others
                .all(|other| other == slot || self.state.slot(other).ground || keeps_out(other)))
    }

    /// Whether some positive puts `inner` inside `outer`, or unless `strictly`, makes them
    /// equal. Its occurs check then rules out that `outer` is anywhere beneath `inner`.
    fn positive_nests(
        &self,
        terms: &mut Terms,
        outer: SlotId,
        inner: SlotId,
        strictly: bool,
    ) -> bool {
        let mut nests = |row: &Row| match (row.view(outer), row.view(inner)) {
            (Some(whole), Some(part)) => {
                !(strictly && whole == part) && terms.contains(whole, part)
            }
            _ => false,
        };
        self.rows.trees == Trees::Finite && self.state.pos.iter().any(|&row| nests(&self.rows[row]))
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
            if leads_back && !self.positive_nests(terms, inner, slot, false) {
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
