//! Rows: what unifying with one head would make of the slots.
//!
//! The *view* of a slot is its value under that unifier. A row lists only the slots
//! that it constrains, so a step leaves most rows alone. Rows never change, and
//! equal ones are stored once, which makes states small and quick to compare.

use std::ops::Index;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::state::{Event, SlotId};
use crate::error::Result;
use crate::problem::Workspace;
use crate::term::{Cell, Symbol, Term, Terms, Trees};

/// What finding a row and making one cost, in steps, apart from its cells.
const LOOKUP_STEPS: usize = 4;
const NEW_ROW_STEPS: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RowId(u32);

pub struct Row {
    /// By ascending slot. A view is not a variable, or is one that occurs again.
    pub views: Vec<(SlotId, Term)>,
    /// The number of cells in its code.
    pub size: usize,
    /// No fresh symbol in the row has this name or a higher one.
    pub fresh_names: u64,
}

impl Row {
    pub fn view(&self, slot: SlotId) -> Option<Term> {
        let index = self.views.binary_search_by_key(&slot, |&(slot, _)| slot).ok()?;
        Some(self.views[index].1)
    }

    pub fn terms(&self) -> Vec<Term> {
        self.views.iter().map(|&(_, view)| view).collect()
    }

    /// Whether `other` is an instance of this row.
    pub fn subsumes(&self, other: &Row, terms: &mut Terms) -> bool {
        let may_match = |&(slot, view): &(SlotId, Term)| {
            let root = terms.symbol(view);
            other.view(slot).is_some_and(|theirs| root.is_none() || root == terms.symbol(theirs))
        };
        if !self.views.iter().all(may_match) {
            return false;
        }
        // Make the other row's variables constants, then unify.
        let mark = terms.mark();
        for (var, name) in terms
            .variables(&other.terms())
            .into_iter()
            .zip(self.fresh_names.max(other.fresh_names)..)
        {
            terms.give_root(var, Symbol::fresh(name, 0));
        }
        let matched = self.views.iter().all(|&(slot, view)| {
            other.view(slot).is_some_and(|theirs| terms.unify(view, theirs, Trees::Rational))
        });
        terms.roll_back(mark);
        matched
    }
}

/// A row outside the arena.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Key {
    slots: Vec<SlotId>,
    code: Vec<Cell>,
}

/// All rows of one search.
pub struct Rows {
    pub trees: Trees,
    rows: Vec<Row>,
    keys: Vec<Rc<Key>>,
    ids: FxHashMap<Rc<Key>, RowId>,
    // Buffers, kept for their allocations.
    key: Key,
    roots: Vec<Term>,
    shared: Vec<Term>,
    views: Vec<(SlotId, Term)>,
    by_slot: Vec<Option<Term>>,
}

impl Index<RowId> for Rows {
    type Output = Row;

    fn index(&self, id: RowId) -> &Row {
        &self.rows[id.0 as usize]
    }
}

impl Rows {
    pub fn new(trees: Trees) -> Rows {
        Rows {
            trees,
            rows: Vec::with_capacity(16),
            keys: Vec::with_capacity(16),
            ids: FxHashMap::with_capacity_and_hasher(16, Default::default()),
            key: Key::default(),
            roots: Vec::new(),
            shared: Vec::new(),
            views: Vec::new(),
            by_slot: Vec::new(),
        }
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// Forgets all rows but the first `count`.
    pub fn truncate(&mut self, count: usize) {
        self.rows.truncate(count);
        for key in self.keys.drain(count..) {
            self.ids.remove(&key);
        }
    }

    /// The row of `head`, or `None` if it does not unify with `atom`. Slot `i` is `vars[i]`.
    pub fn of_head(
        &mut self,
        space: &mut Workspace,
        atom: Term,
        vars: &[Term],
        head: Term,
    ) -> Result<Option<RowId>> {
        let mark = space.terms.mark();
        let unified = space.terms.unify(atom, head, self.trees);
        if unified {
            self.views.clear();
            self.views.extend((0..).zip(vars.iter().copied()));
            self.write_key(&mut space.terms);
        }
        space.terms.roll_back(mark);
        unified.then(|| self.intern_key(space)).transpose()
    }

    /// What `events` make of a row, or `None` if its head does not unify any more.
    pub fn after(
        &mut self,
        space: &mut Workspace,
        id: RowId,
        events: &[Event],
    ) -> Result<Option<RowId>> {
        let row = &self.rows[id.0 as usize];
        space.work(events.len())?;
        if events.iter().all(|event| row.view(event.slot()).is_none()) {
            return Ok(Some(id));
        }
        let mark = space.terms.mark();
        let mut open = OpenRow { by_slot: &mut self.by_slot, views: &mut self.views };
        open.load(row);
        let mut unified = events.iter().all(|event| open.apply(&mut space.terms, event));
        open.close();
        unified = unified && (self.trees == Trees::Rational || space.terms.no_cycle_since(mark));
        if unified {
            self.write_key(&mut space.terms);
        }
        space.terms.roll_back(mark);
        unified.then(|| self.intern_key(space)).transpose()
    }

    /// Encodes `self.views`, leaving out the slots that they do not constrain.
    fn write_key(&mut self, terms: &mut Terms) {
        let Rows { key, roots, shared, views, .. } = self;
        roots.clear();
        roots.extend(views.iter().map(|&(_, view)| view));
        shared.clear();
        terms.top_down(roots, |visit| shared.extend(visit.seen.map(|_| visit.term)));
        shared.sort_unstable();
        views.retain(|&(_, view)| {
            terms.symbol(view).is_some() || shared.binary_search(&terms.find(view)).is_ok()
        });

        key.slots.clear();
        key.slots.extend(views.iter().map(|&(slot, _)| slot));
        roots.clear();
        roots.extend(views.iter().map(|&(_, view)| view));
        key.code.clear();
        terms.encode_into(roots, &mut key.code);
    }

    fn intern_key(&mut self, space: &mut Workspace) -> Result<RowId> {
        let key = &self.key;
        space.work(LOOKUP_STEPS + key.code.len())?;
        if let Some(&id) = self.ids.get(key) {
            return Ok(id);
        }
        let fresh_names = key.code.iter().map(|cell| match cell {
            Cell::App(symbol) if symbol.is_fresh() => symbol.name + 1,
            _ => 0,
        });
        let row = Row {
            views: key.slots.iter().copied().zip(space.terms.decode(&key.code)).collect(),
            size: key.code.len(),
            fresh_names: fresh_names.max().unwrap_or(0),
        };
        space.work(NEW_ROW_STEPS + 2 * row.size)?;
        space.meter.held += 256 + 2 * size_of_val(&key.code[..]);
        let id = RowId(self.rows.len() as u32);
        self.rows.push(row);
        let key = Rc::new(key.clone());
        self.keys.push(Rc::clone(&key));
        self.ids.insert(key, id);
        Ok(id)
    }
}

/// A row while events are applied to it.
struct OpenRow<'a> {
    /// The current views. All `None` before `load` and after `close`.
    by_slot: &'a mut Vec<Option<Term>>,
    /// Every slot that has had a view.
    views: &'a mut Vec<(SlotId, Term)>,
}

impl OpenRow<'_> {
    fn load(&mut self, row: &Row) {
        self.views.clear();
        row.views.iter().for_each(|&(slot, view)| self.set(slot, view));
    }

    fn set(&mut self, slot: SlotId, view: Term) {
        if self.by_slot.len() <= slot as usize {
            self.by_slot.resize(slot as usize + 1, None);
        }
        self.by_slot[slot as usize] = Some(view);
        self.views.push((slot, view));
    }

    fn view_or_new(&mut self, terms: &mut Terms, slot: SlotId) -> Term {
        self.by_slot.get(slot as usize).copied().flatten().unwrap_or_else(|| {
            let view = terms.var();
            self.set(slot, view);
            view
        })
    }

    fn apply(&mut self, terms: &mut Terms, event: &Event) -> bool {
        let Some(view) = self.by_slot.get_mut(event.slot() as usize).and_then(Option::take) else {
            return true;
        };
        let value = match event {
            Event::Leave(..) => return true,
            Event::Block(_) => return false,
            Event::Alias { to, .. } => self.view_or_new(terms, *to),
            Event::Bind { symbol, args, .. } => {
                let args: Vec<Term> =
                    args.iter().map(|&arg| self.view_or_new(terms, arg)).collect();
                terms.app(*symbol, &args)
            }
        };
        terms.unify(view, value, Trees::Rational)
    }

    fn close(&mut self) {
        self.views.retain(|&(slot, _)| self.by_slot[slot as usize].take().is_some());
        self.views.sort_unstable();
    }
}
