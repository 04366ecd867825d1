//! Unification, over rational trees or with the occurs check.

use super::{Mark, Term, Terms};

/// What "unifies" means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trees {
    /// With the occurs check.
    Finite,
    /// Without it: `X` unifies with `f(X)`.
    Rational,
}

/// Linking compound terms pays only on shared or cyclic ones. Most unifications are over
/// before they have met this many pairs.
const UNLINKED: u32 = 16;

/// Two runs of arguments that remain to be unified.
pub(super) struct Pairs {
    left: u32,
    right: u32,
    count: u32,
}

impl Terms {
    /// Unifies two terms. Failure may leave some bindings for the caller to roll back.
    #[inline]
    pub fn unify(&mut self, left: Term, right: Term, trees: Trees) -> bool {
        let start = self.mark();
        self.merge(left, right, 0) && (trees == Trees::Rational || self.no_cycle_since(start))
    }

    /// As [`unify`](Self::unify) over rational trees, but equal compound terms may stay
    /// different nodes. That is quicker for small terms.
    #[inline]
    pub fn unify_loosely(&mut self, left: Term, right: Term) -> bool {
        self.merge(left, right, UNLINKED)
    }

    /// Whether two terms unify. Binds nothing.
    #[inline]
    pub fn unifiable(&mut self, left: Term, right: Term, trees: Trees) -> bool {
        let mark = self.mark();
        let unified = self.unify_loosely(left, right)
            && (trees == Trees::Rational || self.no_cycle_since(mark));
        self.roll_back(mark);
        unified
    }

    /// Whether two terms are the same, or `None` if that depends on their variables.
    pub fn are_identical(&mut self, left: Term, right: Term) -> Option<bool> {
        let mark = self.mark();
        let unified = self.unify_loosely(left, right);
        let binds = self.trail[mark.trail..].iter().any(|&term| self.node(term).symbol.is_none());
        self.roll_back(mark);
        (!(unified && binds)).then_some(unified)
    }

    /// The first `unlinked` pairs of compound terms are not linked to each other.
    #[inline]
    fn merge(&mut self, mut left: Term, mut right: Term, mut unlinked: u32) -> bool {
        self.to_unify.clear();
        let mut run = Pairs { left: 0, right: 0, count: 0 };
        loop {
            self.effort += 1;
            (left, right) = (self.find(left), self.find(right));
            if left != right {
                let (a, b) = (*self.node(left), *self.node(right));
                match (a.symbol, b.symbol) {
                    (None, None) => self.union(left, right),
                    (None, Some(_)) => self.link(left, right),
                    (Some(_), None) => self.link(right, left),
                    (Some(f), Some(g)) if f != g => return false,
                    (Some(f), Some(_)) if f.is_constant() => {}
                    (Some(f), Some(_)) => {
                        match unlinked.checked_sub(1) {
                            Some(fewer) => unlinked = fewer,
                            None => self.union(left, right),
                        }
                        if run.count > 0 {
                            self.to_unify.push(run);
                        }
                        run = Pairs { left: a.args, right: b.args, count: f.arity };
                    }
                }
            }
            if run.count == 0 {
                let Some(outer) = self.to_unify.pop() else { return true };
                run = outer;
            }
            (left, right) = (self.args[run.left as usize], self.args[run.right as usize]);
            run = Pairs { left: run.left + 1, right: run.right + 1, count: run.count - 1 };
        }
    }

    /// Links in a scrambled order, which keeps chains logarithmic like union by
    /// rank does, but leaves no rank to restore.
    fn union(&mut self, a: Term, b: Term) {
        let priority = |term: Term| {
            let spread = term.0.wrapping_mul(0x9E37_79B9);
            (spread ^ (spread >> 15)).wrapping_mul(0x85EB_CA6B)
        };
        if priority(a) < priority(b) {
            self.link(a, b);
        } else {
            self.link(b, a);
        }
    }

    /// The occurs check, done once at the end: a new cycle must pass a new link.
    pub fn no_cycle_since(&mut self, start: Mark) -> bool {
        let trail = std::mem::take(&mut self.trail);
        let acyclic = self.bottom_up(&trail[start.trail..], |_, _| {});
        self.trail = trail;
        acyclic
    }
}
