//! Types: sets of ground terms, as a regular tree grammar.
//!
//! A type is a union of [`Alternative`]s. With `nat` as 0 and `list(nat)` as 1:
//!
//! ```text
//! 0:  Root(0, [])    Root(s/1, [0])
//! 1:  Root([], [])   Root('[|]'/2, [0, 1])
//! ```
//!
//! Two alternatives may have the same root, as in `oneof([f(a), f(b)])`. Types are closed
//! under [intersection](Types::meet), which is all that the solver needs of them.
//!
//! Invariant: every alternative has a value, and the shallowest comes first.

mod census;
pub mod number;
mod value;

pub use census::{Census, Supply};

use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::number::{Numerals, Range};
use crate::lexicon::Lexicon;
use crate::term::{Signature, Sort, Sorts, Symbol};

/// What a type with few alternatives takes, with its entries in the maps.
const TYPE_BYTES: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub u32);

impl TypeId {
    pub const ANY: TypeId = TypeId(0);
    pub const LIST: TypeId = TypeId(1);
    pub const NO_LIST: TypeId = TypeId(2);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Alternative {
    /// A symbol, with the types of its arguments.
    Root(Symbol, Vec<TypeId>),
    /// All terms of a sort that is no number, but for those with the listed roots.
    Others(Sort, Vec<Symbol>),
    Numbers(Range),
}

impl Alternative {
    pub fn constant(symbol: Symbol) -> Alternative {
        Alternative::Root(symbol, Vec::new())
    }

    /// The type of argument `index`, from 0.
    pub fn arg(&self, index: usize) -> TypeId {
        self.args().get(index).copied().unwrap_or(TypeId::ANY)
    }

    pub fn args(&self) -> &[TypeId] {
        match self {
            Alternative::Root(_, args) => args,
            _ => &[],
        }
    }
}

#[derive(Clone)]
pub struct Type {
    pub alternatives: Vec<Alternative>,
    pub sorts: Sorts,
    /// That of its shallowest value, or `u32::MAX` if it has none.
    pub depth: u32,
    /// Whether it has too many values to try them all.
    pub endless: bool,
    /// The types of which this is the intersection. Empty if it was given.
    factors: Vec<TypeId>,
}

impl Type {
    pub fn is_empty(&self) -> bool {
        self.alternatives.is_empty()
    }

    /// A type is *open* if its first value is a fresh symbol, which no head has. This is the
    /// sort of that symbol.
    pub fn open_sort(&self) -> Option<Sort> {
        match self.alternatives.first() {
            Some(&Alternative::Others(sort, _)) => Some(sort),
            _ => None,
        }
    }
}

/// All types of a call. Those that were made for earlier calls do no harm.
pub struct Types {
    pub lexicon: &'static Lexicon,
    pub numerals: Numerals,
    /// Whether an earlier call had a large number.
    stale: bool,
    /// Empty until the first type is needed.
    types: Vec<Type>,
    /// The types before this one have their invariant.
    finished: usize,
    products: FxHashMap<Vec<TypeId>, TypeId>,
    meets: FxHashMap<(TypeId, TypeId), TypeId>,
    singles: FxHashMap<Alternative, TypeId>,
    by_sorts: FxHashMap<Sorts, TypeId>,
}

impl Index<TypeId> for Types {
    type Output = Type;

    #[inline]
    fn index(&self, id: TypeId) -> &Type {
        &self.types[id.0 as usize]
    }
}

impl Types {
    pub fn new(lexicon: &'static Lexicon) -> Types {
        Types {
            lexicon,
            numerals: Numerals::default(),
            stale: false,
            types: Vec::new(),
            finished: 0,
            products: FxHashMap::default(),
            meets: FxHashMap::default(),
            singles: FxHashMap::default(),
            by_sorts: FxHashMap::default(),
        }
    }

    /// Forgets all types but the three that have a name in [`TypeId`].
    pub fn reset(&mut self) {
        use Alternative::{Numbers, Others, Root};
        let numerals = std::mem::take(&mut self.numerals);
        *self = Types { numerals, ..Types::new(self.lexicon) };
        let &Lexicon { nil, cons, .. } = self.lexicon;
        // In the order in which users would rather see them.
        let any = vec![
            Others(Sort::Atom, vec![]),
            Numbers(Range::all(Sort::Integer)),
            Numbers(Range::all(Sort::Float)),
            Others(Sort::String, vec![]),
            Others(Sort::Compound, vec![]),
            Numbers(Range::all(Sort::Fraction)),
            Alternative::constant(nil),
            Numbers(Range::nan()),
            Others(Sort::Dict, vec![]),
            Others(Sort::Blob, vec![nil]),
        ];
        let list = vec![Alternative::constant(nil), Root(cons, vec![TypeId::ANY, TypeId::LIST])];
        let no_list = any.iter().map(|alternative| match alternative {
            Others(Sort::Compound, _) => Others(Sort::Compound, vec![cons]),
            Root(..) => Root(cons, vec![TypeId::ANY, TypeId::NO_LIST]),
            other => other.clone(),
        });
        for alternatives in [any.clone(), list, no_list.collect()] {
            let id = self.declare();
            self.define(id, alternatives);
        }
        self.finish();
    }

    /// Starts a call, whose large numbers continue those of its prepared heads.
    #[inline]
    pub fn start(&mut self, base: Option<&Arc<Numerals>>) {
        self.stale = self.has_met_numerals();
        if self.stale || base.is_some() {
            self.numerals = base.map(Numerals::on_top_of).unwrap_or_default();
        }
    }

    /// If so, types are no good for another call, where the same symbol is another number.
    #[inline]
    pub fn has_met_numerals(&self) -> bool {
        self.stale || self.numerals.count() > 0
    }

    pub fn count(&self) -> usize {
        self.types.len()
    }

    pub fn bytes(&self) -> usize {
        self.types.len() * TYPE_BYTES
    }

    /// A new type, to be [defined](Self::define) before the next [`finish`](Self::finish).
    pub fn declare(&mut self) -> TypeId {
        self.types.push(Type {
            alternatives: Vec::new(),
            sorts: Sorts::NONE,
            depth: u32::MAX,
            endless: true,
            factors: Vec::new(),
        });
        TypeId(self.types.len() as u32 - 1)
    }

    pub fn define(&mut self, id: TypeId, alternatives: Vec<Alternative>) {
        self.types[id.0 as usize].alternatives = alternatives;
    }

    /// Establishes the invariant for the new types, which may refer to each other.
    pub fn finish(&mut self) {
        let new = std::mem::replace(&mut self.finished, self.types.len())..self.types.len();
        self.improve(new.clone(), |types, ty| {
            let depth = types[ty].alternatives.iter().map(|it| types.depth(it)).min();
            let depth = depth.unwrap_or(u32::MAX);
            std::mem::replace(&mut types.types[ty.0 as usize].depth, depth) != depth
        });
        for index in new.clone() {
            let mut alternatives = std::mem::take(&mut self.types[index].alternatives);
            alternatives.retain(|it| self.depth(it) < u32::MAX);
            alternatives.sort_by_key(|it| self.depth(it));
            let sorts = alternatives.iter().fold(Sorts::NONE, |sorts, it| sorts.or(self.sort(it)));
            (self.types[index].alternatives, self.types[index].sorts) = (alternatives, sorts);
        }
        // A type that is never shown to be finite is recursive.
        self.improve(new, |types, ty| {
            let endless = types[ty].alternatives.iter().any(|it| types.is_endless(it));
            std::mem::replace(&mut types.types[ty.0 as usize].endless, endless) != endless
        });
    }

    /// Repeats `step` until it changes nothing. Arguments are mostly declared later, so it
    /// goes backwards.
    fn improve(&mut self, ids: std::ops::Range<usize>, step: impl Fn(&mut Types, TypeId) -> bool) {
        while ids.clone().rev().filter(|&index| step(self, TypeId(index as u32))).count() > 0 {}
    }

    fn depth(&self, alternative: &Alternative) -> u32 {
        alternative.args().iter().map(|&arg| self[arg].depth).max().unwrap_or(0).saturating_add(1)
    }

    pub fn is_endless(&self, alternative: &Alternative) -> bool {
        match alternative {
            Alternative::Root(_, args) => args.iter().any(|&arg| self[arg].endless),
            Alternative::Others(..) => true,
            Alternative::Numbers(range) => range.is_endless(),
        }
    }

    fn sort(&self, alternative: &Alternative) -> Sort {
        match *alternative {
            Alternative::Root(root, _) => self.lexicon.sort(root),
            Alternative::Others(sort, _) | Alternative::Numbers(Range { sort, .. }) => sort,
        }
    }

    /// Whether `alternative` has a value with this root.
    #[inline]
    pub fn admits(&self, alternative: &Alternative, root: Symbol) -> bool {
        match alternative {
            Alternative::Root(own, _) => *own == root,
            Alternative::Others(sort, except) => {
                *sort == self.lexicon.sort(root) && !except.contains(&root)
            }
            Alternative::Numbers(range) => self.is_in(range, root),
        }
    }

    #[inline]
    pub fn is_in(&self, range: &Range, root: Symbol) -> bool {
        range.sort == root.sort && range.overlaps(&Range::just(root, &self.numerals))
    }

    /// The alternatives of `ty` that have a value with this root, by index.
    pub fn with_root(&self, ty: TypeId, root: Symbol) -> impl Iterator<Item = usize> + '_ {
        let alternatives = self[ty].alternatives.iter().enumerate();
        alternatives.filter(move |(_, it)| self.admits(it, root)).map(|(index, _)| index)
    }

    /// The numbers of `sort` that are `=:=` to `number`.
    #[inline]
    pub fn equal_to(&self, sort: Sort, number: Symbol) -> Range {
        Range::equal_to(sort, number, &self.numerals, self.lexicon.rounds)
    }

    /// The type that has just one alternative.
    pub fn single(&mut self, alternative: Alternative) -> TypeId {
        if let Some(&id) = self.singles.get(&alternative) {
            return id;
        }
        let id = self.union(vec![alternative.clone()]);
        self.singles.insert(alternative, id);
        id
    }

    /// The alternatives of the type of all terms of some sorts.
    pub fn all_of(&self, sorts: Sorts) -> Vec<Alternative> {
        let all = self[TypeId::ANY].alternatives.iter();
        all.filter(|it| sorts.has(self.sort(it))).cloned().collect()
    }

    /// The values of `ty` that are of one of the `sorts`.
    pub fn restrict(&mut self, ty: TypeId, sorts: Sorts) -> TypeId {
        let known = self.by_sorts.get(&sorts).copied();
        let all = known.unwrap_or_else(|| self.union(self.all_of(sorts)));
        self.by_sorts.insert(sorts, all);
        self.meet(ty, all)
    }

    /// The ground terms over a closed signature.
    pub fn over(&mut self, signature: &Signature) -> TypeId {
        let id = self.declare();
        let root = |&symbol: &Symbol| Alternative::Root(symbol, vec![id; symbol.arity as usize]);
        self.define(id, signature.symbols().iter().map(root).collect());
        self.finish();
        id
    }

    fn union(&mut self, alternatives: Vec<Alternative>) -> TypeId {
        let id = self.declare();
        self.define(id, alternatives);
        self.finish();
        id
    }

    /// The intersection of two types.
    #[inline]
    pub fn meet(&mut self, left: TypeId, right: TypeId) -> TypeId {
        match (left, right) {
            (TypeId::ANY, only) | (only, TypeId::ANY) => only,
            _ if left == right => left,
            _ => (self.meets.get(&(left, right)).copied())
                .unwrap_or_else(|| self.new_meet(left, right)),
        }
    }

    fn new_meet(&mut self, left: TypeId, right: TypeId) -> TypeId {
        let mut undefined = Vec::new();
        let meet = self.product(left, right, &mut undefined);
        while let Some([id, left, right]) = undefined.pop() {
            let [left, right] = [left, right].map(|ty| self[ty].alternatives.clone());
            let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
            let common = pairs.filter_map(|(a, b)| self.common(a, b, &mut undefined)).collect();
            self.define(id, common);
        }
        self.finish();
        self.meets.insert((left, right), meet);
        meet
    }

    /// Names an intersection by its factors, so that there are only finitely many.
    fn product(&mut self, left: TypeId, right: TypeId, undefined: &mut Vec<[TypeId; 3]>) -> TypeId {
        let mut factors = Vec::new();
        for ty in [left, right] {
            let own = if self[ty].factors.is_empty() { &[ty][..] } else { &self[ty].factors };
            for &factor in own {
                if factor != TypeId::ANY && !factors.contains(&factor) {
                    factors.push(factor);
                }
            }
        }
        match factors[..] {
            [] => TypeId::ANY,
            [only] => only,
            _ => self.products.get(&factors).copied().unwrap_or_else(|| {
                let id = self.declare();
                self.types[id.0 as usize].factors.clone_from(&factors);
                self.products.insert(factors, id);
                undefined.push([id, left, right]);
                id
            }),
        }
    }

    fn common(
        &mut self,
        left: &Alternative,
        right: &Alternative,
        undefined: &mut Vec<[TypeId; 3]>,
    ) -> Option<Alternative> {
        use Alternative::{Numbers, Others, Root};
        match (left, right) {
            (&Root(root, _), other) | (other, &Root(root, _)) => {
                self.admits(other, root).then(|| {
                    let arg = |index| self.product(left.arg(index), right.arg(index), undefined);
                    Root(root, (0..root.arity as usize).map(arg).collect())
                })
            }
            (Others(sort, these), Others(other, those)) => {
                (sort == other).then(|| Others(*sort, [&these[..], those].concat()))
            }
            (Numbers(range), Numbers(other)) => range.meet(other).map(Numbers),
            _ => None,
        }
    }
}
