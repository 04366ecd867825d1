//! Heads that are read and indexed once, and enter an arena only when they matter.

mod index;

pub use index::{Index, Sieve};

use crate::error::Result;
use crate::guard::has_guard;
use crate::problem::Workspace;
use crate::term::{Cell, Term, Terms, Trees};

/// It never changes, so any number of calls may share it.
pub struct Heads {
    code: Vec<Cell>,
    /// Where the code of each head starts, and where the last ends.
    bounds: Vec<usize>,
    pub index: Index,
    pub has_guards: bool,
}

impl Heads {
    pub fn new(space: &mut Workspace, heads: &[Term]) -> Result<Heads> {
        let (mut code, mut bounds) = (Vec::new(), vec![0]);
        for &head in heads {
            let start = code.len();
            space.terms.encode_into(&[head], &mut code);
            bounds.push(code.len());
            space.meter.held += size_of_val(&code[start..]);
            space.work(0)?;
        }
        code.shrink_to_fit();
        let has_guards = heads.iter().any(|&head| has_guard(&space.terms, head));
        Ok(Heads { code, bounds, index: Index::new(space, heads)?, has_guards })
    }

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// A copy of one head, with new variables.
    pub fn get(&self, terms: &mut Terms, number: usize) -> Term {
        terms.decode(&self.code[self.bounds[number]..self.bounds[number + 1]])[0]
    }

    /// Copies of several heads.
    pub fn select(
        &self,
        space: &mut Workspace,
        numbers: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<Term>> {
        let copy = |number| {
            let head = self.get(&mut space.terms, number);
            space.work(self.bounds[number + 1] - self.bounds[number]).map(|()| head)
        };
        numbers.into_iter().map(copy).collect()
    }

    /// Whether `atom` unifies with one head. Binds and keeps nothing.
    pub fn unifies(
        &self,
        space: &mut Workspace,
        atom: Term,
        number: usize,
        trees: Trees,
    ) -> Result<bool> {
        space.scoped(|space| {
            let head = self.get(&mut space.terms, number);
            space.unifies_with_all(atom, &[head], trees)
        })
    }
}

/// Some of a set of [`Heads`], as further negatives of a problem.
#[derive(Clone, Copy)]
pub struct Pool<'a> {
    pub heads: &'a Heads,
    /// The heads from this one on are left out.
    pub end: usize,
    /// So are those that are marked here.
    pub except: &'a [bool],
    /// So are those that do not unify with this term, of which each solution is an instance.
    pub scope: Option<Term>,
}

impl<'a> Pool<'a> {
    pub fn of_all(heads: &'a Heads) -> Pool<'a> {
        Pool { heads, end: heads.count(), except: &[], scope: None }
    }

    /// The heads from `from` on that `sieve` lets through, whatever the scope.
    pub fn sift<'s>(
        self,
        sieve: &'s Sieve,
        from: usize,
    ) -> impl Iterator<Item = usize> + use<'a, 's> {
        let next = move |from| self.heads.index.next(sieve, from).filter(|&head| head < self.end);
        std::iter::successors(next(from), move |&head| next(head + 1))
            .filter(move |&head| self.except.get(head) != Some(&true))
    }

    /// The first head that unifies with `atom`, which is within the scope.
    pub fn first_unifying(
        self,
        space: &mut Workspace,
        atom: Term,
        trees: Trees,
    ) -> Result<Option<usize>> {
        for head in self.sift(&self.heads.index.sieve(space, atom)?, 0) {
            if self.heads.unifies(space, atom, head, trees)? {
                return Ok(Some(head));
            }
        }
        Ok(None)
    }

    /// `listed`, and then copies of our heads. Given an `atom`, it may leave out those
    /// that do not unify with it.
    pub fn append_to(
        self,
        space: &mut Workspace,
        listed: &[Term],
        atom: Option<Term>,
    ) -> Result<Vec<Term>> {
        let mut sieve = Sieve::default();
        for query in self.scope.into_iter().chain(atom) {
            sieve.narrow(self.heads.index.sieve(space, query)?);
        }
        let mut numbers = Vec::new();
        for head in self.sift(&sieve, 0) {
            let trees = space.rules.trees;
            if self.scope.map_or(Ok(true), |scope| self.heads.unifies(space, scope, head, trees))? {
                numbers.push(head);
            }
        }
        Ok([listed, &self.heads.select(space, numbers)?].concat())
    }
}

/// Whether `atom` unifies with none of the negatives, `listed` or in a `pool`.
#[inline]
pub fn excludes(
    space: &mut Workspace,
    atom: Term,
    listed: &[Term],
    pool: Option<Pool>,
    trees: Trees,
) -> Result<bool> {
    Ok(space.unifies_with_none(atom, listed, trees)?
        && pool.map_or(Ok(None), |pool| pool.first_unifying(space, atom, trees))?.is_none())
}
