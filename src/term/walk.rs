//! Walks that visit each node once, so that sharing and cycles cost nothing extra.

use rustc_hash::FxHashMap;

use super::{Symbol, Term, Terms};

/// One occurrence of a node.
#[derive(Clone, Copy)]
pub struct Visit {
    pub term: Term,
    pub symbol: Option<Symbol>,
    /// On a second visit, how many variables and compound terms came before the
    /// first. Constants always count as new.
    pub seen: Option<u32>,
}

/// In [`Terms::bottom_up`], the note of a node whose arguments are not done.
const ENTERED: u32 = u32::MAX;

impl Terms {
    /// Visits `roots` from the top and from the left. Only the first visit of a
    /// node goes on to its arguments.
    #[inline]
    pub fn top_down(&mut self, roots: &[Term], mut visit: impl FnMut(Visit)) {
        let stamp = self.start_walk(roots);
        let mut count = 0;
        while let Some(term) = self.to_visit.pop() {
            self.effort += 1;
            let term = self.find(term);
            let node = &mut self.nodes[term.0 as usize];
            let seen = (node.stamp == stamp).then_some(node.note);
            visit(Visit { term, symbol: node.symbol, seen });
            if seen.is_none() && !node.symbol.is_some_and(Symbol::is_constant) {
                (node.stamp, node.note) = (stamp, count);
                count += 1;
                self.schedule_args(term);
            }
        }
    }

    /// Visits each node after its arguments, with its depth: 0 for a variable, 1
    /// for a constant. Stops and returns `false` at a cycle.
    #[inline]
    pub fn bottom_up(&mut self, roots: &[Term], mut visit: impl FnMut(Term, u32)) -> bool {
        // On the work list, this bit marks a node that waits for its arguments.
        const LEAVE: u32 = 1 << 31;
        let stamp = self.start_walk(roots);
        while let Some(next) = self.to_visit.pop() {
            self.effort += 1;
            let term = self.find(Term(next.0 & !LEAVE));
            let node = *self.node(term);
            let depth = match node.symbol {
                _ if next.0 & LEAVE != 0 => {
                    let below = self.args(term).iter().map(|&arg| self.node(self.find(arg)).note);
                    1 + below.max().unwrap_or(0)
                }
                _ if node.stamp == stamp && node.note == ENTERED => return false,
                _ if node.stamp == stamp => continue,
                None => 0,
                Some(symbol) if symbol.is_constant() => 1,
                Some(_) => ENTERED,
            };
            let node = &mut self.nodes[term.0 as usize];
            (node.stamp, node.note) = (stamp, depth);
            if depth == ENTERED {
                self.to_visit.push(Term(term.0 | LEAVE));
                self.schedule_args(term);
            } else {
                visit(term, depth);
            }
        }
        true
    }

    #[inline]
    fn start_walk(&mut self, roots: &[Term]) -> u32 {
        if self.stamp == u32::MAX {
            self.nodes.iter_mut().for_each(|node| node.stamp = 0);
            self.stamp = 0;
        }
        self.stamp += 1;
        self.to_visit.clear();
        for &root in roots.iter().rev() {
            self.to_visit.push(root);
        }
        self.stamp
    }

    #[inline(always)]
    fn schedule_args(&mut self, term: Term) {
        let node = self.node(term);
        let arity = node.symbol.map_or(0, |symbol| symbol.arity);
        let args = &self.args[node.args as usize..][..arity as usize];
        // Not `extend`: its setup would take longer than the usual one or two arguments.
        for &arg in args.iter().rev() {
            self.to_visit.push(arg);
        }
    }

    /// The unbound variables of `roots`, in order of first occurrence.
    pub fn variables(&mut self, roots: &[Term]) -> Vec<Term> {
        let mut variables = Vec::with_capacity(4);
        self.top_down(roots, |visit| {
            if visit.symbol.is_none() && visit.seen.is_none() {
                variables.push(visit.term);
            }
        });
        variables
    }

    /// How many unbound variables `roots` have.
    pub fn count_variables(&mut self, roots: &[Term]) -> usize {
        let mut count = 0;
        self.top_down(roots, |visit| {
            count += usize::from(visit.symbol.is_none() && visit.seen.is_none())
        });
        count
    }

    /// Whether the node `part` occurs in `whole`.
    pub fn contains(&mut self, whole: Term, part: Term) -> bool {
        let (part, mut found) = (self.find(part), false);
        self.top_down(&[whole], |visit| found |= visit.term == part);
        found
    }

    /// The depth of the deepest root, or `None` if one is cyclic.
    pub fn depth(&mut self, roots: &[Term]) -> Option<u32> {
        let mut deepest = 0;
        self.bottom_up(roots, |_, depth| deepest = deepest.max(depth)).then_some(deepest)
    }

    /// The nodes of `roots`, each before its arguments, or `None` if there is a cycle.
    pub fn parents_first(&mut self, roots: &[Term]) -> Option<Vec<Term>> {
        let mut order = Vec::new();
        let acyclic = self.bottom_up(roots, |term, _| order.push(term));
        order.reverse();
        acyclic.then_some(order)
    }

    /// For each node of the finite terms `roots`, the most symbols that are above it.
    pub fn lowest_levels(&mut self, roots: &[Term]) -> FxHashMap<Term, u32> {
        let mut levels = FxHashMap::default();
        for term in self.parents_first(roots).expect("the terms are finite") {
            let below = *levels.entry(term).or_insert(0) + 1;
            for &arg in self.args(term) {
                let level = levels.entry(self.find(arg)).or_insert(0);
                *level = below.max(*level);
            }
        }
        levels
    }

    /// Whether no variable occurs twice in `roots`.
    pub fn is_linear(&mut self, roots: &[Term]) -> bool {
        let mut shared = Vec::new();
        self.top_down(roots, |visit| shared.extend(visit.seen.map(|_| visit.term)));
        shared.is_empty() || self.variables(&shared).is_empty()
    }
}
