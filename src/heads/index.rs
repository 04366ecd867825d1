//! An index that narrows down which heads may unify with a term.
//!
//! It is a tree of paths. At each path it knows the heads that have a variable there,
//! and for each symbol the heads that have that symbol. All these lists ascend, so a
//! [`Sieve`] can leap through them, and pays only for the heads that are asked for.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::guard::pattern;
use crate::problem::Workspace;
use crate::term::{Symbol, Term};

/// Paths longer than this are not indexed, which bounds the index's cost per head.
const MAX_PATH: usize = 64;

/// How many of a query's symbols are looked up for each head: the rarest ones.
const TESTS_PER_QUERY: usize = 3;

#[derive(Clone, Default)]
struct Path {
    /// The nearest path above at which a head has a variable.
    above: Option<usize>,
    variables: Vec<u32>,
    /// How many heads have a variable here or above.
    wild: usize,
}

struct Branch {
    heads: Vec<u32>,
    /// The path of the first argument. The others follow.
    args: usize,
}

pub struct Index {
    paths: Vec<Path>,
    branches: Vec<Branch>,
    by_symbol: FxHashMap<(usize, Symbol), usize>,
    count: usize,
}

/// A head passes if it has one symbol at one path, or a variable there or above.
#[derive(Clone, Copy)]
pub struct Test {
    path: usize,
    /// `None` if no head has the symbol.
    branch: Option<usize>,
}

/// Lets those heads through that pass all of some tests, and one of each of some others.
#[derive(Default)]
pub struct Sieve {
    all: Vec<Test>,
    any: Vec<Vec<Test>>,
}

impl Sieve {
    /// Also asks all that `other` asks.
    pub fn narrow(&mut self, other: Sieve) {
        self.all.extend(other.all);
        self.any.extend(other.any);
    }

    /// Also asks that a head pass one of `tests`.
    pub fn require_any(&mut self, tests: Vec<Test>) {
        self.any.push(tests);
    }
}

/// A position at which two heads have different symbols.
pub struct Clash {
    /// Passed by the heads that do not differ from the first one, there or above.
    pub agrees: Test,
    /// The symbols of the second head down to there, with new variables beside them.
    pub path: Term,
}

impl Index {
    pub fn new(space: &mut Workspace, heads: &[Term]) -> Result<Index> {
        let mut index = Index {
            paths: vec![Path::default()],
            branches: Vec::new(),
            by_symbol: FxHashMap::default(),
            count: heads.len(),
        };
        let mut to_visit = Vec::new();
        for (head, &root) in (0..).zip(heads) {
            to_visit.push((0, pattern(&space.terms, root), 0));
            while let Some((path, term, length)) = to_visit.pop() {
                space.meter.held += 2 * size_of_val(&head);
                let Some(symbol) = space.terms.symbol(term).filter(|_| length < MAX_PATH) else {
                    index.paths[path].variables.push(head);
                    continue;
                };
                let branch = index.branch(space, path, symbol)?;
                branch.heads.push(head);
                let args = (branch.args..).zip(space.terms.args(term));
                to_visit.extend(args.map(|(path, &arg)| (path, arg, length + 1)));
            }
        }
        // So far `above` is the parent, which comes before its children.
        for path in 0..index.paths.len() {
            let Path { above, ref variables, .. } = index.paths[path];
            let parent = above.map(|parent| &index.paths[parent]);
            let wild = variables.len() + parent.map_or(0, |parent| parent.wild);
            let skip = parent.filter(|parent| parent.variables.is_empty());
            index.paths[path].above = skip.map_or(above, |parent| parent.above);
            index.paths[path].wild = wild;
        }
        Ok(index)
    }

    fn branch(
        &mut self,
        space: &mut Workspace,
        path: usize,
        symbol: Symbol,
    ) -> Result<&mut Branch> {
        let arity = symbol.arity as usize;
        let number = *self.by_symbol.entry((path, symbol)).or_insert(self.branches.len());
        if number == self.branches.len() {
            space.meter.held += 2 * (2 * size_of::<Branch>() + arity * size_of::<Path>());
            let args = self.paths.len();
            self.paths.resize(args + arity, Path { above: Some(path), ..Path::default() });
            self.branches.push(Branch { heads: Vec::new(), args });
        }
        space.work(1 + arity)?;
        Ok(&mut self.branches[number])
    }

    /// A sieve that lets through all heads that unify with `query`, and few others.
    pub fn sieve(&self, space: &mut Workspace, query: Term) -> Result<Sieve> {
        let mut all = Vec::with_capacity(TESTS_PER_QUERY + 1);
        let mut to_visit = Vec::with_capacity(16);
        to_visit.push((0, query));
        while let Some((path, term)) = to_visit.pop() {
            space.work(1)?;
            let Some(symbol) = space.terms.symbol(term) else { continue };
            let test = self.test(path, symbol);
            let passing = self.passing(test);
            if passing < self.count {
                all.insert(all.partition_point(|&rarer| self.passing(rarer) <= passing), test);
                all.truncate(TESTS_PER_QUERY);
            }
            if let Some(branch) = test.branch {
                let args = space.terms.args(term).iter().copied();
                to_visit.extend((self.branches[branch].args..).zip(args));
            }
        }
        Ok(Sieve { all, any: Vec::new() })
    }

    /// The first head from `from` on that `sieve` lets through.
    pub fn next(&self, sieve: &Sieve, mut from: usize) -> Option<usize> {
        while from < self.count {
            let start = from;
            for tests in sieve.all.chunks(1).chain(sieve.any.iter().map(Vec::as_slice)) {
                from = tests.iter().filter_map(|&test| self.next_passing(test, from)).min()?;
            }
            if from == start {
                return Some(from);
            }
        }
        None
    }

    /// The indexed positions at which `head` and `other` clash. `head` is one of ours.
    pub fn clashes(&self, space: &mut Workspace, head: Term, other: Term) -> Result<Vec<Clash>> {
        let mut clashes = Vec::new();
        // The symbols above the position, each with the argument that leads on.
        let mut route: Vec<(Symbol, usize)> = Vec::new();
        let [head, other] = [head, other].map(|head| pattern(&space.terms, head));
        let mut to_visit = vec![(0, head, other, 0, None)];
        while let Some((path, ours, theirs, length, step)) = to_visit.pop() {
            space.work(1)?;
            route.truncate(length);
            route.extend(step);
            let roots = space.terms.symbol(ours).zip(space.terms.symbol(theirs));
            let Some((symbol, rival)) = roots.filter(|_| route.len() < MAX_PATH) else { continue };
            let agrees = self.test(path, symbol);
            if symbol != rival {
                let mut path = space.terms.app_to_vars(rival);
                for &(symbol, arg) in route.iter().rev() {
                    space.admit(symbol.arity as usize)?;
                    let parent = space.terms.app_to_vars(symbol);
                    space.terms.bind(space.terms.args(parent)[arg], path);
                    path = parent;
                }
                clashes.push(Clash { agrees, path });
            } else if let Some(branch) = agrees.branch {
                let first = self.branches[branch].args;
                let pairs = space.terms.args(ours).iter().zip(space.terms.args(theirs));
                to_visit.extend(pairs.enumerate().map(|(arg, (&ours, &theirs))| {
                    (first + arg, ours, theirs, route.len(), Some((symbol, arg)))
                }));
            }
        }
        Ok(clashes)
    }

    fn test(&self, path: usize, symbol: Symbol) -> Test {
        Test { path, branch: self.by_symbol.get(&(path, symbol)).copied() }
    }

    fn having(&self, test: Test) -> &[u32] {
        test.branch.map_or(&[], |branch| &self.branches[branch].heads)
    }

    fn passing(&self, test: Test) -> usize {
        self.having(test).len() + self.paths[test.path].wild
    }

    fn next_passing(&self, test: Test, from: usize) -> Option<usize> {
        let paths = std::iter::successors(Some(test.path), |&path| self.paths[path].above);
        let lists = paths.map(|path| &self.paths[path].variables[..]).chain([self.having(test)]);
        let next =
            |list: &[u32]| list.get(list.partition_point(|&head| head < from as u32)).copied();
        lists.filter_map(next).min().map(|head| head as usize)
    }
}
