//! Splitting the domains of the leaves, depth first, until no row is in the way.
//!
//! Only the shortest row is looked at, and only one of its conditions. Every split brings
//! that condition nearer to an answer, so the search ends:
//!
//! - A pattern is finite, and a split of its leaf gives that a root.
//! - A test is settled by a sort, by one of finitely many cuts, or by a single split.
//! - An equation is split only on a leaf that has finitely many values. A leaf with more
//!   values than there are rows can fail all its equations, and [`values`](super::values)
//!   sees to that. The same goes for a pattern on a leaf that can be a fresh symbol.
//!
//! A range is cut near the median of what the rows ask of it, so `n` ranges take `n log n` steps.

use std::ops::Range as Span;

use super::domains::{Domain, Domains};
use super::rows::{Condition, Level, Row, Rows};
use crate::error::Result;
use crate::guard::{Literal, Test};
use crate::problem::Workspace;
use crate::term::{Mark, Sorts, Symbol, Term, Trees};
use crate::types::number::{Cut, Range};
use crate::types::{Alternative, TypeId};

/// What a case costs, in steps, apart from its conditions.
const CASE_STEPS: usize = 8;

/// With more alternatives than this, it pays to sort the rows by their root.
const FEW_ALTERNATIVES: usize = 8;

/// The rows that are asked where to cut a range.
const SAMPLE: usize = 8;

/// The most memory that a search keeps for the next.
const SPARE_BYTES: usize = 1 << 18;

/// When a case needs no more splitting.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Goal {
    /// Plain values for the leaves exclude every row.
    #[default]
    Values,
    /// No row has a test.
    NoGuards,
}

enum Split {
    /// A term is of one of the alternatives of a type. The rows may be sorted by their root there.
    Alternatives {
        term: Term,
        ty: TypeId,
        sorted: bool,
    },
    Types(Term, [TypeId; 2]),
    Ranges(Term, [Range; 2]),
    /// The two sides of the `\==` at this index differ, or they are the same.
    Equate(usize, Literal, Term),
}

/// A case that has been split, and the state of the search in it.
struct Frame {
    split: Split,
    next: usize,
    terms: Mark,
    domains: usize,
    rows: Level,
    duties: usize,
    duty: Option<usize>,
}

/// A term that must be of a type. Duties form a list, whose tail several cases may share.
#[derive(Clone, Copy)]
struct Duty {
    term: Term,
    ty: TypeId,
    next: Option<usize>,
}

#[derive(Default)]
pub struct Cases {
    goal: Goal,
    pub domains: Domains,
    pub rows: Rows,
    duties: Vec<Duty>,
    /// The first duty that is still to be done.
    duty: Option<usize>,
    frames: Vec<Frame>,
    started: bool,
    /// What we have added to the meter's count of bytes.
    held: usize,
    cuts: Vec<Cut>,
}

/// Which of its parent's rows a new case starts from, and a condition that it takes to hold.
struct Inheritance {
    parts: [Span<usize>; 2],
    assumed: Option<usize>,
}

impl Cases {
    pub fn reset(&mut self, goal: Goal) {
        self.domains.roll_back(0);
        self.rows.roll_back(&Level::default());
        self.duties.clear();
        self.frames.clear();
        (self.goal, self.duty, self.started) = (goal, None, false);
    }

    /// Ends the search. Returns whether its buffers are small enough to keep.
    pub fn release(&mut self, space: &mut Workspace) -> bool {
        space.meter.held = space.meter.held.saturating_sub(std::mem::take(&mut self.held));
        self.bytes() <= SPARE_BYTES
    }

    fn bytes(&self) -> usize {
        self.domains.bytes()
            + self.rows.bytes()
            + self.duties.capacity() * size_of::<Duty>()
            + self.frames.capacity() * size_of::<Frame>()
    }

    #[inline]
    pub fn require(&mut self, term: Term, ty: TypeId) {
        if ty != TypeId::ANY {
            self.duties.push(Duty { term, ty, next: self.duty });
            self.duty = Some(self.duties.len() - 1);
        }
    }

    /// Goes to the next case that meets the goal. False if there is none.
    pub fn next(&mut self, space: &mut Workspace) -> Result<bool> {
        let first = !std::mem::replace(&mut self.started, true);
        if first && self.visit(space, self.all_rows())? {
            return Ok(true);
        }
        while !self.frames.is_empty() {
            let bytes = self.bytes().max(self.held);
            space.meter.held += bytes - std::mem::replace(&mut self.held, bytes);
            space.spend(CASE_STEPS)?;
            let Some(case) = self.take_next(space) else { continue };
            if space.charging(|space| self.visit(space, case))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn all_rows(&self) -> Inheritance {
        Inheritance { parts: [self.rows.level().rows, 0..0], assumed: None }
    }

    /// Works out a case, and splits it unless it is dead or meets the goal.
    #[inline]
    fn visit(&mut self, space: &mut Workspace, case: Inheritance) -> Result<bool> {
        let Inheritance { parts, assumed } = case;
        let Some(ambiguous) = self.do_duties(space)? else { return Ok(false) };
        let goal = self.goal;
        let may_match = |row: &Row| goal == Goal::NoGuards && row.outputs_matter();
        let alive = self.rows.descend(space, &self.domains, parts, assumed, may_match);
        space.work(0)?;
        if !alive {
            return Ok(false);
        }
        let Some(split) = ambiguous.or_else(|| self.choose(space)) else { return Ok(true) };
        self.frames.push(Frame {
            split,
            next: 0,
            terms: space.terms.mark(),
            domains: self.domains.mark(),
            rows: self.rows.level(),
            duties: self.duties.len(),
            duty: self.duty,
        });
        Ok(false)
    }

    /// Takes types down to the variables. `None` if a term is not of its type. Stops with a
    /// split where several alternatives have the same root.
    #[inline]
    fn do_duties(&mut self, space: &mut Workspace) -> Result<Option<Option<Split>>> {
        while let Some(Duty { term, ty, next }) = self.duty.map(|index| self.duties[index]) {
            self.duty = next;
            let term = space.terms.find(term);
            let Some(root) = space.terms.symbol(term) else {
                if !self.domains.narrow(space, term, ty) {
                    return Ok(None);
                }
                continue;
            };
            if !root.is_constant() && !self.domains.is_news(term, ty) {
                continue;
            }
            let mut fitting = space.types.with_root(ty, root);
            let Some(index) = fitting.next() else { return Ok(None) };
            if !root.is_constant() && fitting.next().is_some() {
                return Ok(Some(Some(Split::Alternatives { term, ty, sorted: false })));
            }
            drop(fitting);
            self.require_args(space, term, &space.types[ty].alternatives[index]);
            space.work(1)?;
        }
        Ok(Some(None))
    }

    #[inline]
    fn require_args(&mut self, space: &Workspace, term: Term, alternative: &Alternative) {
        for (&arg, &ty) in space.terms.args(term).iter().zip(alternative.args()).rev() {
            self.require(arg, ty);
        }
    }

    /// Whether plain values for the leaves make `condition` fail.
    pub fn is_avoidable(&self, space: &Workspace, condition: &Condition) -> bool {
        match *condition {
            Condition::Match(leaf, _) => self.domains.of(leaf).open_sort(&space.types).is_some(),
            Condition::Equal(leaf, other) => {
                [leaf, other].iter().any(|&it| self.is_ample(space, it))
            }
            Condition::Test(_) => false,
        }
    }

    /// Whether `term` is a leaf with more values than the rows can rule out by equations.
    pub fn is_ample(&self, space: &Workspace, term: Term) -> bool {
        space.terms.symbol(term).is_none()
            && self.domains.of(term).exceeds(&space.types, self.rows.current().len())
    }

    /// `None` if the goal is met.
    #[inline]
    fn choose(&mut self, space: &mut Workspace) -> Option<Split> {
        let is_test = |condition: &Condition| matches!(condition, Condition::Test(_));
        let in_the_way = |row: &&Row| {
            let mut conditions = self.rows.conditions(row).iter();
            match self.goal {
                Goal::Values => !conditions.any(|it| self.is_avoidable(space, it)),
                Goal::NoGuards => conditions.any(is_test),
            }
        };
        let rows = self.rows.current().iter().filter(in_the_way);
        let row = rows.min_by_key(|row| self.rows.conditions(row).len())?;
        let conditions = self.rows.conditions(row);
        // A test must wait for the patterns, and need not wait for the equations.
        let index =
            conditions.iter().position(|it| !matches!(it, Condition::Equal(..))).unwrap_or(0);
        // A near miss makes the better answer: for `integer(N), N < 3` that is 3, and no atom.
        let is_last = index + 1 == conditions.len();

        let literal = match conditions[index] {
            Condition::Match(leaf, pattern) => return Some(self.split_for(space, leaf, pattern)),
            Condition::Equal(leaf, _) => return Some(self.split_domain(space, leaf)),
            Condition::Test(literal) => literal,
        };
        let leaf = literal.term;
        let sorts = |space: &mut Workspace, sorts: Sorts| {
            let ty = self.domains.type_of(&mut space.types, leaf);
            [sorts, sorts.complement()].map(|sorts| space.types.restrict(ty, sorts))
        };
        let mut sides = match (literal.test, self.domains.of(leaf)) {
            (Test::Identical(other), _) => {
                return Some(Split::Equate(row.start + index, literal, other));
            }
            (Test::Is(wanted), _) => sorts(space, wanted),
            (Test::IsList, &Domain::Type(ty)) => {
                [TypeId::LIST, TypeId::NO_LIST].map(|side| space.types.meet(ty, side))
            }
            (_, domain) if domain.sorts(&space.types).meets(Sorts::NUMBER.complement()) => {
                return Some(Split::Types(leaf, sorts(space, Sorts::NUMBER)));
            }
            _ => return Some(self.split_domain(space, leaf)),
        };
        if is_last == literal.wanted {
            sides.reverse();
        }
        Some(Split::Types(leaf, sides))
    }

    /// A split that tells whether `leaf` has the root of `pattern`.
    fn split_for(&mut self, space: &mut Workspace, leaf: Term, pattern: Term) -> Split {
        let types = &mut space.types;
        let (&Domain::Type(ty), Some(root)) = (self.domains.of(leaf), space.terms.symbol(pattern))
        else {
            return self.split_domain(space, leaf);
        };
        let sort = Sorts::of(types.lexicon.sort(root));
        match &types[ty].alternatives[..] {
            [Alternative::Others(sort, except)] => {
                let others = Alternative::Others(*sort, [&except[..], &[root]].concat());
                let with_root = Alternative::Root(root, vec![TypeId::ANY; root.arity as usize]);
                Split::Types(leaf, [others, with_root].map(|it| types.single(it)))
            }
            _ if types[ty].open_sort().is_some() && types[ty].sorts != sort => {
                Split::Types(leaf, [sort.complement(), sort].map(|it| types.restrict(ty, it)))
            }
            _ => self.split_domain(space, leaf),
        }
    }

    fn split_domain(&mut self, space: &mut Workspace, leaf: Term) -> Split {
        match self.domains.of(leaf).clone() {
            Domain::Numbers(range) => {
                let sampled = self.rows.current().len() / SAMPLE + 1;
                let cut =
                    [sampled, 1].into_iter().find_map(|it| self.median(space, leaf, &range, it));
                let cut = cut.unwrap_or_else(|| range.second());
                Split::Ranges(leaf, range.split(cut))
            }
            Domain::Type(ty) => {
                let sorted = space.types[ty].alternatives.len() > FEW_ALTERNATIVES;
                if sorted {
                    self.rows.sort_by_root(&space.terms, leaf);
                }
                Split::Alternatives { term: leaf, ty, sorted }
            }
        }
    }

    /// The middle one of the cuts that every `nth` row makes in the `range` of `leaf`.
    fn median(&mut self, space: &Workspace, leaf: Term, range: &Range, nth: usize) -> Option<Cut> {
        let Workspace { terms, types, .. } = space;
        self.cuts.clear();
        let rows = self.rows.current().iter().step_by(nth);
        for condition in rows.flat_map(|row| self.rows.conditions(row)) {
            let named = match *condition {
                Condition::Match(part, number) | Condition::Equal(part, number) if part == leaf => {
                    terms.symbol(number).map(|number| Range::just(number, &types.numerals))
                }
                Condition::Test(Literal { term, test: Test::Compares(_, number), .. })
                    if terms.find(term) == leaf =>
                {
                    terms.symbol(number).map(|number| types.equal_to(range.sort, number))
                }
                _ => None,
            };
            let cuts = named.into_iter().flat_map(|named| [named.low, named.high]);
            self.cuts.extend(cuts.filter(|cut| range.straddles(cut)));
        }
        let middle = self.cuts.len().checked_sub(1)? / 2;
        Some(self.cuts.select_nth_unstable(middle).1.clone())
    }

    /// Goes back to the latest split, and enters its next case. `None` if that is empty.
    #[inline]
    fn take_next(&mut self, space: &mut Workspace) -> Option<Inheritance> {
        let frame = self.frames.last_mut()?;
        space.terms.roll_back(frame.terms);
        self.domains.roll_back(frame.domains);
        self.rows.roll_back(&frame.rows);
        self.duties.truncate(frame.duties);
        self.duty = frame.duty;
        let index = frame.next;
        frame.next += 1;

        match frame.split {
            Split::Alternatives { term, ty, sorted }
                if index < space.types[ty].alternatives.len() =>
            {
                return self.take_alternative(space, term, (ty, index), sorted);
            }
            Split::Types(leaf, sides) if index < 2 => {
                self.domains.set_type(space, leaf, sides[index]).then_some(())?;
            }
            Split::Ranges(leaf, ref sides) if index < 2 => {
                self.domains.set_range(space, leaf, sides[index].clone());
            }
            Split::Equate(_, Literal { term, .. }, other) if index == 0 => {
                self.equate(space, term, other).then_some(())?;
            }
            Split::Equate(assumed, literal, _) if index == 1 => {
                self.rows.add_failure(literal);
                return Some(Inheritance { assumed: Some(assumed), ..self.all_rows() });
            }
            _ => {
                self.frames.pop();
                return None;
            }
        }
        Some(self.all_rows())
    }

    #[inline]
    fn take_alternative(
        &mut self,
        space: &mut Workspace,
        term: Term,
        (ty, index): (TypeId, usize),
        sorted: bool,
    ) -> Option<Inheritance> {
        let mut case = self.all_rows();
        match (space.terms.symbol(term), &space.types[ty].alternatives[index]) {
            (Some(root), alternative) => space.types.admits(alternative, root).then_some(())?,
            (None, &Alternative::Root(root, _)) => {
                if sorted {
                    let (rows, first) = (self.rows.current(), case.parts[0].start);
                    let root_at = |row: &Row| self.rows.root_at(&space.terms, row, term);
                    let wild = rows.partition_point(|row| root_at(row).is_none());
                    let from = rows.partition_point(|row| root_at(row) < Some(root));
                    let to = rows.partition_point(|row| root_at(row) <= Some(root));
                    case.parts = [first..first + wild, first + from..first + to];
                } else if root.is_constant() && self.is_forbidden(space, term, root) {
                    return None;
                }
                space.terms.give_root(term, root);
            }
            (None, Alternative::Numbers(range)) => {
                self.domains.set_range(space, term, range.clone())
            }
            (None, others) => {
                let ty = space.types.single(others.clone());
                self.domains.set_type(space, term, ty);
            }
        }
        self.require_args(space, term, &space.types[ty].alternatives[index]);
        Some(case)
    }

    /// Whether some row asks for nothing but that `leaf` is this `constant`.
    #[inline]
    fn is_forbidden(&self, space: &Workspace, leaf: Term, constant: Symbol) -> bool {
        self.rows.current().iter().any(|row| match *self.rows.conditions(row) {
            [Condition::Match(part, pattern)] if part == leaf && !row.outputs_matter() => {
                space.terms.symbol(pattern) == Some(constant)
            }
            _ => false,
        })
    }

    /// Unifies two parts. What a leaf is bound to must be in its domain.
    fn equate(&mut self, space: &mut Workspace, left: Term, right: Term) -> bool {
        for leaf in space.terms.variables(&[left, right]) {
            let ty = self.domains.type_of(&mut space.types, leaf);
            self.require(leaf, ty);
        }
        space.terms.unify(left, right, Trees::Finite)
    }
}
