//! The values that each variable may still get.

use crate::problem::Workspace;
use crate::term::{Sort, Sorts, Symbol, Term};
use crate::types::number::Range;
use crate::types::{Alternative, TypeId, Types};

/// A search makes very many ranges, so they do not become types.
#[derive(Clone)]
pub enum Domain {
    Type(TypeId),
    /// With at least two numbers.
    Numbers(Range),
}

impl Domain {
    #[inline]
    pub fn sorts(&self, types: &Types) -> Sorts {
        match self {
            Domain::Type(ty) => types[*ty].sorts,
            Domain::Numbers(range) => Sorts::of(range.sort),
        }
    }

    /// See [`Type::open_sort`](crate::types::Type::open_sort).
    pub fn open_sort(&self, types: &Types) -> Option<Sort> {
        match self {
            Domain::Type(ty) => types[*ty].open_sort(),
            Domain::Numbers(_) => None,
        }
    }

    /// Whether it is plain that there are more than `count` values.
    pub fn exceeds(&self, types: &Types, count: usize) -> bool {
        match self {
            Domain::Type(ty) => types[*ty].endless,
            Domain::Numbers(range) => range.size() > count as u64,
        }
    }

    /// False only if no value has this root. Exact for a domain that cannot be split further.
    #[inline]
    pub fn may_have(&self, types: &Types, root: Symbol) -> bool {
        match self {
            Domain::Numbers(range) => types.is_in(range, root),
            Domain::Type(ty) => match &types[*ty].alternatives[..] {
                [only] => types.admits(only, root),
                _ => types[*ty].sorts.has(types.lexicon.sort(root)),
            },
        }
    }
}

/// The domains of the variables, with changes that can be undone.
#[derive(Default)]
pub struct Domains {
    /// By variable: how many changes there were after its latest. 0 stands for any term.
    latest: Vec<u32>,
    /// A variable, its new domain, and its former entry in `latest`.
    changes: Vec<(Term, Domain, u32)>,
}

impl Domains {
    /// The domain of an unbound variable.
    #[inline]
    pub fn of(&self, var: Term) -> &Domain {
        match self.latest.get(var.index()) {
            None | Some(0) => &Domain::Type(TypeId::ANY),
            Some(&count) => &self.changes[count as usize - 1].1,
        }
    }

    pub fn type_of(&self, types: &mut Types, var: Term) -> TypeId {
        match self.of(var) {
            Domain::Type(ty) => *ty,
            Domain::Numbers(range) => types.single(Alternative::Numbers(range.clone())),
        }
    }

    /// Keeps a variable to `ty` too. False if that leaves it no value.
    #[inline]
    pub fn narrow(&mut self, space: &mut Workspace, var: Term, ty: TypeId) -> bool {
        let old = self.type_of(&mut space.types, var);
        let new = space.types.meet(old, ty);
        new == old || self.set_type(space, var, new)
    }

    /// Notes that a compound term is being held to `ty`. False if it was already, as a
    /// shared term may be very often.
    #[inline]
    pub fn is_news(&mut self, term: Term, ty: TypeId) -> bool {
        let known = matches!(self.of(term), Domain::Type(last) if *last == ty);
        if !known {
            self.set(term, Domain::Type(ty));
        }
        !known
    }

    /// False if the type is empty.
    #[inline]
    pub fn set_type(&mut self, space: &Workspace, var: Term, ty: TypeId) -> bool {
        match &space.types[ty].alternatives[..] {
            [] => return false,
            [Alternative::Numbers(range)] if range.size() > 1 => {
                self.set(var, Domain::Numbers(range.clone()));
            }
            _ => self.set(var, Domain::Type(ty)),
        }
        true
    }

    /// Binds a leaf, if the range has just one number.
    pub fn set_range(&mut self, space: &mut Workspace, leaf: Term, range: Range) {
        if range.size() == 1 {
            space.terms.give_root(leaf, range.nth(0, &mut space.types.numerals));
        } else {
            self.set(leaf, Domain::Numbers(range));
        }
    }

    #[inline]
    fn set(&mut self, var: Term, domain: Domain) {
        if self.latest.len() <= var.index() {
            self.latest.resize(var.index() + 1, 0);
        }
        self.changes.push((var, domain, self.latest[var.index()]));
        self.latest[var.index()] = self.changes.len() as u32;
    }

    pub fn mark(&self) -> usize {
        self.changes.len()
    }

    pub fn roll_back(&mut self, mark: usize) {
        for (var, _, former) in self.changes.drain(mark..).rev() {
            self.latest[var.index()] = former;
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.latest[..]) + self.changes.capacity() * size_of::<(Term, Domain, u32)>()
    }
}
