//! Which roots a problem can tell apart.
//!
//! The roots that it names are finitely many. All others fall into finitely many *supplies*,
//! whose members it cannot tell from each other. So a search need try only one of each.

use rustc_hash::FxHashSet;

use super::number::{Cut, Numerals, Range};
use super::{Alternative, TypeId, Types};
use crate::term::{Signature, Sort, Symbol};

/// Constants that are all alike.
#[derive(Clone)]
pub enum Supply {
    Fresh(Sort),
    Numbers(Range),
}

impl Supply {
    /// How many members there are, up to the names of fresh symbols.
    pub fn size(&self) -> u64 {
        match self {
            Supply::Fresh(_) => 1,
            Supply::Numbers(range) => range.size(),
        }
    }

    pub fn is_endless(&self) -> bool {
        !matches!(self, Supply::Numbers(range) if !range.is_endless())
    }

    /// The member of some `rank`. A fresh symbol gets the `name`.
    pub fn nth(&self, rank: u64, name: u64, numerals: &mut Numerals) -> Symbol {
        match self {
            Supply::Fresh(sort) => Symbol::fresh_of(name, *sort),
            Supply::Numbers(range) => range.nth(rank, numerals),
        }
    }
}

#[derive(Default)]
pub struct Census {
    /// The roots that are named.
    pub symbols: Signature,
    sorts: Vec<Sort>,
    ranges: Vec<Range>,
    cuts: Vec<(Sort, Cut)>,
    seen: FxHashSet<TypeId>,
}

impl Census {
    pub fn new(symbols: Signature) -> Census {
        Census { symbols, ..Census::default() }
    }

    /// Counts a type, and those of its parts.
    pub fn add_type(&mut self, types: &Types, ty: TypeId) {
        let mut to_visit = vec![ty];
        while let Some(ty) = to_visit.pop() {
            if ty != TypeId::ANY && self.seen.insert(ty) {
                self.add_alternatives(&types[ty].alternatives);
                to_visit.extend(types[ty].alternatives.iter().flat_map(Alternative::args));
            }
        }
    }

    pub fn add_every_sort(&mut self, types: &Types) {
        if self.seen.insert(TypeId::ANY) {
            self.add_alternatives(&types[TypeId::ANY].alternatives);
        }
    }

    fn add_alternatives(&mut self, alternatives: &[Alternative]) {
        for alternative in alternatives {
            match alternative {
                Alternative::Root(symbol, _) => self.symbols.insert(*symbol),
                Alternative::Others(sort, _) if self.sorts.contains(sort) => {}
                Alternative::Others(sort, _) => self.sorts.push(*sort),
                Alternative::Numbers(range) => {
                    self.add_ends(range.clone());
                    self.ranges.push(range.clone());
                }
            }
        }
    }

    /// Notes that the numbers in `range` may differ from those around it.
    pub fn add_ends(&mut self, range: Range) {
        self.cuts.extend([(range.sort, range.low), (range.sort, range.high)]);
    }

    /// The supplies of the types that were counted. Fresh atoms are not among them.
    pub fn supplies(&mut self, types: &Types) -> Vec<Supply> {
        let numbers = self.symbols.symbols().iter().filter(|symbol| symbol.is_number());
        let named: Vec<_> = numbers.map(|&number| Range::just(number, &types.numerals)).collect();
        named.iter().for_each(|range| self.add_ends(range.clone()));
        let named: FxHashSet<Range> = named.into_iter().collect();
        self.cuts.extend(self.ranges.iter().map(|range| (range.sort, Cut::ZERO)));
        self.cuts.sort_unstable();
        self.cuts.dedup();

        let neighbours = self.cuts.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        let mut cells: Vec<Range> = neighbours
            .map(|pair| Range { sort: pair[0].0, low: pair[0].1.clone(), high: pair[1].1.clone() })
            .filter(|cell| !named.contains(cell) && self.ranges.iter().any(|it| it.overlaps(cell)))
            .collect();
        cells.sort_by_key(|cell| (cell.is_nan(), cell.sort, cell.low < Cut::ZERO));
        let sorts = self.sorts.iter().filter(|&&sort| sort != Sort::Atom);
        cells.into_iter().map(Supply::Numbers).chain(sorts.map(|&it| Supply::Fresh(it))).collect()
    }
}
