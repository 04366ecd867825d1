//! States of the search, and the simplifications that need no branching.

use rustc_hash::FxHashMap;

use super::row::{RowId, Rows};
use super::Fresh;
use crate::error::Result;
use crate::problem::{room_below, Hole, Problem, Rules, Workspace, UNLIMITED};
use crate::term::{Sort, Symbol, Term, Terms, Trees};
use crate::types::{TypeId, Types};

/// An index into [`State::slots`]. Free ones are used again, so that states can recur.
pub type SlotId = u32;

/// An open variable of the instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub ground: bool,
    /// How deep its value may be. With no room it is *frozen*: it stays a variable,
    /// though it may become the same variable as another.
    pub room: u32,
    /// It must have a value of this type, or be able to get one.
    pub ty: TypeId,
}

/// A root for a slot, and the alternative of its type that allows it.
#[derive(Clone, Copy, Debug)]
pub struct Root {
    pub symbol: Symbol,
    pub alternative: usize,
}

impl Slot {
    /// The ways in which this slot can have `symbol` for its root.
    pub fn roots(self, types: &Types, symbol: Symbol) -> impl Iterator<Item = Root> + '_ {
        let typed = (self.ty != TypeId::ANY).then(|| types.with_root(self.ty, symbol));
        let untyped = typed.is_none().then_some(0);
        let alternatives = typed.into_iter().flatten().chain(untyped);
        alternatives.map(move |alternative| Root { symbol, alternative })
    }

    /// What is asked of argument `index` if this slot gets `root`.
    pub fn below(self, types: &Types, root: Root, index: usize, fresh: Fresh) -> Slot {
        let unlimited = root.symbol == Symbol::PAIR && fresh == Fresh::Pairs;
        let ty = match self.ty {
            TypeId::ANY => TypeId::ANY,
            ty => types[ty].alternatives[root.alternative].arg(index),
        };
        Slot { room: if unlimited { UNLIMITED } else { room_below(self.room) }, ty, ..self }
    }

    /// Takes on the room and the type of `other` too.
    pub fn merge(&mut self, types: &mut Types, other: Slot) {
        self.room = self.room.min(other.room);
        self.ty = types.meet(self.ty, other.ty);
    }

    /// The sort of the fresh constant that this slot can get, if it can get one.
    fn open_sort(self, types: &Types) -> Option<Sort> {
        match self.ty {
            TypeId::ANY => Some(Sort::Atom),
            ty => types[ty].open_sort(),
        }
    }

    /// Whether it can have no value at all.
    fn is_void(self, types: &Types) -> bool {
        match self.ty {
            TypeId::ANY => self.ground && self.room == 0,
            ty => types[ty].is_empty() || (self.ground && self.room < types[ty].depth),
        }
    }
}

/// What becomes of a slot. Each event frees the slot that it names.
#[derive(Clone, Debug)]
pub enum Event {
    /// It gets a root symbol.
    Bind { slot: SlotId, symbol: Symbol, args: Vec<SlotId> },
    /// It becomes the same variable as another slot.
    Alias { slot: SlotId, to: SlotId },
    /// It does not matter any more: the first value of its type will do if it must be ground.
    Leave(SlotId, Slot),
    /// It becomes a fresh symbol applied to the variables that the open slots end up with.
    /// With the occurs check, that excludes every negative that constrains the slot at all.
    Block(SlotId),
}

impl Event {
    pub fn slot(&self) -> SlotId {
        match *self {
            Event::Bind { slot, .. }
            | Event::Alias { slot, .. }
            | Event::Leave(slot, _)
            | Event::Block(slot) => slot,
        }
    }
}

/// What is left to solve.
///
/// Invariant: every positive still unifies with the instance. After
/// [`simplify`](State::simplify), it also does whatever values the ground slots get, unless
/// the type of one has several alternatives with the root that a positive gives it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    pub slots: Vec<Option<Slot>>,
    /// Sorted and without repeats, as is `neg`.
    pub pos: Vec<RowId>,
    /// The negatives that are not excluded yet.
    pub neg: Vec<RowId>,
}

impl State {
    /// `None` if a positive does not unify with the atom.
    pub fn initial(
        space: &mut Workspace,
        rows: &mut Rows,
        problem: Problem,
        holes: &[Hole],
    ) -> Result<Option<State>> {
        if holes.iter().any(|hole| hole.ground) && !space.rules.has_constant() {
            return Ok(None);
        }
        let vars: Vec<Term> = holes.iter().map(|hole| hole.var).collect();
        let slots = holes
            .iter()
            .map(|&Hole { ground, room, ty, .. }| Some(Slot { ground, room, ty }))
            .collect();
        let mut state = State { slots, pos: Vec::new(), neg: Vec::new() };
        for &head in problem.pos {
            let Some(row) = rows.of_head(space, problem.atom, &vars, head)? else {
                return Ok(None);
            };
            state.pos.push(row);
        }
        for &head in problem.neg {
            state.neg.extend(rows.of_head(space, problem.atom, &vars, head)?);
            space.work(0)?;
        }
        Ok(Some(state))
    }

    pub fn slot(&self, id: SlotId) -> Slot {
        self.slots[id as usize].expect("rows name open slots only")
    }

    pub fn slot_mut(&mut self, id: SlotId) -> &mut Slot {
        self.slots[id as usize].as_mut().expect("rows name open slots only")
    }

    /// Opens the first free slot from `from` on.
    pub fn open(&mut self, slot: Slot, from: &mut usize) -> SlotId {
        while self.slots.get(*from).is_some_and(Option::is_some) {
            *from += 1;
        }
        match self.slots.get_mut(*from) {
            Some(free) => *free = Some(slot),
            None => self.slots.push(Some(slot)),
        }
        *from as SlotId
    }

    pub fn open_slots(&self) -> impl Iterator<Item = (SlotId, Slot)> + '_ {
        (0..).zip(&self.slots).filter_map(|(id, slot)| Some((id, (*slot)?)))
    }

    /// What is left to do in a state that is solved.
    pub fn last_events(&self) -> impl Iterator<Item = Event> + '_ {
        let left = self.open_slots().filter(|(_, slot)| slot.ground && slot.ty != TypeId::ANY);
        left.map(|(id, slot)| Event::Leave(id, slot))
    }

    pub fn is_typed(&self) -> bool {
        self.open_slots().any(|(_, slot)| slot.ty != TypeId::ANY)
    }

    /// A measure that can only decrease finitely often.
    pub fn size(&self, rows: &Rows) -> usize {
        self.open_slots().count()
            + self.pos.iter().chain(&self.neg).map(|&row| rows[row].size).sum::<usize>()
    }

    pub fn bytes(&self) -> usize {
        size_of::<State>()
            + size_of_val(&self.slots[..])
            + size_of_val(&self.pos[..])
            + size_of_val(&self.neg[..])
    }

    /// A name that no fresh symbol of this state has, nor any higher name.
    pub fn fresh_name(&self, rows: &Rows) -> u64 {
        self.pos.iter().chain(&self.neg).map(|&row| rows[row].fresh_names).max().unwrap_or(0)
    }

    /// Updates rows and slots. False if a positive is lost. An event must come before
    /// those on the slots that it mentions.
    pub fn apply(
        &mut self,
        space: &mut Workspace,
        rows: &mut Rows,
        events: &[Event],
    ) -> Result<bool> {
        for row in &mut self.pos {
            let Some(updated) = rows.after(space, *row, events)? else { return Ok(false) };
            *row = updated;
        }
        let mut kept = 0;
        for index in 0..self.neg.len() {
            if let Some(updated) = rows.after(space, self.neg[index], events)? {
                self.neg[kept] = updated;
                kept += 1;
            }
        }
        self.neg.truncate(kept);
        for event in events {
            self.slots[event.slot() as usize] = None;
        }
        Ok(true)
    }

    /// Takes every step that loses no solution, and adds it to `history`. False if
    /// that shows that there is none.
    pub fn simplify(
        &mut self,
        space: &mut Workspace,
        rows: &mut Rows,
        fresh: Fresh,
        history: &mut Vec<Event>,
    ) -> Result<bool> {
        loop {
            if self.open_slots().any(|(_, slot)| slot.is_void(&space.types)) {
                return Ok(false);
            }
            let is_forcing =
                |&row: &RowId| self.constrains_ground(&space.terms, rows, row, |_| true);
            let events = if self.pos.iter().any(is_forcing) {
                let Some(events) = space.scoped(|space| self.forced(space, rows, fresh)) else {
                    return Ok(false);
                };
                events
            } else {
                self.idle(space, rows)
            };
            if events.is_empty() {
                break;
            }
            if !self.apply(space, rows, &events)? {
                return Ok(false);
            }
            history.extend(events);
        }
        self.tidy(rows);
        Ok(!self.is_hopeless(space, rows)?)
    }

    /// Makes slots one variable if every positive makes them equal.
    ///
    /// Like [`bind_common_part`](crate::solve::overlay::bind_common_part), this may make a
    /// solution larger. So it is for the first state only, and only without limits.
    pub fn common_ties(&self, rules: &Rules, rows: &Rows) -> Vec<Event> {
        let unlimited =
            self.open_slots().all(|(_, slot)| slot.room == UNLIMITED) && !self.is_typed();
        let Some(&first) =
            self.pos.first().filter(|_| unlimited && !rules.linear && rules.signature.is_none())
        else {
            return Vec::new();
        };
        let views =
            |slot| self.pos.iter().map(|&row| rows[row].view(slot)).collect::<Option<Vec<_>>>();
        let mut columns: Vec<_> = (rows[first].views.iter())
            .filter_map(|&(slot, _)| Some((views(slot)?, !self.slot(slot).ground, slot)))
            .collect();
        columns.sort_unstable();
        let groups = columns.chunk_by(|a, b| a.0 == b.0);
        groups
            .flat_map(|group| {
                group[1..].iter().map(|tied| Event::Alias { slot: tied.2, to: group[0].2 })
            })
            .collect()
    }

    /// Whether fresh constants for the ground slots that can get one exclude a row.
    pub fn is_excluded_in_the_end(&self, space: &Workspace, rows: &Rows, row: RowId) -> bool {
        let is_open = |slot: Slot| slot.open_sort(&space.types).is_some();
        space.rules.signature.is_none() && self.constrains_ground(&space.terms, rows, row, is_open)
    }

    /// Whether a row gives a ground slot that `counts` a root, or makes it equal to another.
    fn constrains_ground(
        &self,
        terms: &Terms,
        rows: &Rows,
        row: RowId,
        counts: impl Fn(Slot) -> bool,
    ) -> bool {
        let mut vars = Vec::new();
        for &(slot, view) in rows[row].views.iter().filter(|&&(slot, _)| self.slot(slot).ground) {
            let counts = counts(self.slot(slot));
            match terms.symbol(view) {
                Some(_) if counts => return true,
                Some(_) => {}
                None => vars.push((view, counts)),
            }
        }
        vars.sort_unstable();
        vars.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[1].1)
    }

    /// A ground slot has the same value under every positive, so unify its views,
    /// and bind it to the result, as far as its type leaves no choice. `None` if no allowed
    /// term is an instance of that.
    fn forced(&mut self, space: &mut Workspace, rows: &Rows, fresh: Fresh) -> Option<Vec<Event>> {
        let Workspace { terms, types, rules, .. } = space;
        let mut shared: Vec<Option<Term>> = vec![None; self.slots.len()];
        for &(slot, view) in self.pos.iter().flat_map(|&row| &rows[row].views) {
            if self.slot(slot).ground {
                let first = *shared[slot as usize].get_or_insert(view);
                terms.unify(first, view, Trees::Rational).then_some(())?;
            }
        }

        let mut events = Vec::new();
        let mut slot_of = FxHashMap::default();
        let mut roots = Vec::new();
        for (slot, view) in
            (0..).zip(shared).filter_map(|(slot, view)| Some((slot, terms.find(view?))))
        {
            let to = *slot_of.entry(view).or_insert(slot);
            if to != slot {
                let other = self.slot(slot);
                self.slot_mut(to).merge(types, other);
                events.push(Event::Alias { slot, to });
            }
            roots.push(view);
        }
        let mut from = 0;
        for term in terms.parents_first(&roots)? {
            let (Some(symbol), Some(&slot)) = (terms.symbol(term), slot_of.get(&term)) else {
                continue;
            };
            let parent = self.slot(slot);
            (parent.room > 0 && rules.allows(symbol)).then_some(())?;
            let root = parent.roots(types, symbol).next()?;
            if !symbol.is_constant() && parent.roots(types, symbol).nth(1).is_some() {
                continue;
            }
            let args = terms.args(term).iter().enumerate().map(|(index, &arg)| {
                let below = parent.below(types, root, index, fresh);
                let id =
                    *slot_of.entry(terms.find(arg)).or_insert_with(|| self.open(below, &mut from));
                self.slot_mut(id).merge(types, below);
                id
            });
            events.push(Event::Bind { slot, symbol, args: args.collect() });
        }
        Some(events)
    }

    /// The events for slots that only one side cares about.
    ///
    /// If no negative constrains a slot, a variable of its own is best. If no
    /// positive does, a fresh symbol is.
    fn idle(&self, space: &Workspace, rows: &Rows) -> Vec<Event> {
        let mut used = vec![(false, false); self.slots.len()];
        for &(slot, _) in self.pos.iter().flat_map(|&row| &rows[row].views) {
            used[slot as usize].0 = true;
        }
        for &(slot, _) in self.neg.iter().flat_map(|&row| &rows[row].views) {
            used[slot as usize].1 = true;
        }
        let can_block = rows.trees == Trees::Finite && !space.rules.linear;
        let mut names = self.fresh_name(rows)..;
        let event = |(id, slot): (SlotId, Slot)| match used[id as usize] {
            // A ground slot ties the positives together even so.
            (positive, false) => (!(positive && slot.ground)).then_some(Event::Leave(id, slot)),
            (true, true) => None,
            (false, true) if slot.room == 0 || space.rules.signature.is_some() => None,
            // Of a typed slot, being a variable may exclude more than any of its values.
            (false, true) if slot.ty != TypeId::ANY && !slot.ground => None,
            (false, true) if can_block && !slot.ground => Some(Event::Block(id)),
            (false, true) => Some(Event::Bind {
                slot: id,
                symbol: Symbol::fresh_of(names.next()?, slot.open_sort(&space.types)?),
                args: Vec::new(),
            }),
        };
        self.open_slots().filter_map(event).collect()
    }

    /// Brings equal states into the same form.
    fn tidy(&mut self, rows: &Rows) {
        self.pos.retain(|&row| !rows[row].views.is_empty());
        for side in [&mut self.pos, &mut self.neg] {
            side.sort_unstable();
            side.dedup();
        }
        while self.slots.last() == Some(&None) {
            self.slots.pop();
        }
    }

    /// Whatever unifies with a positive also unifies with a negative that subsumes it.
    fn is_hopeless(&self, space: &mut Workspace, rows: &Rows) -> Result<bool> {
        for &negative in &self.neg {
            let row = &rows[negative];
            if row.views.is_empty()
                || self.pos.iter().any(|&positive| row.subsumes(&rows[positive], &mut space.terms))
            {
                return Ok(true);
            }
            space.work(self.pos.len())?;
        }
        Ok(false)
    }
}
