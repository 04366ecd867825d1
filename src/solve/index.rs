//! An index that narrows down which heads may unify with a term.
//!
//! It is a tree of paths. At each path it knows the heads that have a variable there,
//! and for each symbol the heads that have that symbol. A query takes the one of
//! its own paths that lets the fewest heads through.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::problem::Workspace;
use crate::term::{Symbol, Term};

/// Paths longer than this are not indexed, which bounds the index's cost per head.
const MAX_PATH: usize = 64;

/// What one indexed node takes at most, in bytes.
const NODE_BYTES: usize = 200;

#[derive(Default)]
struct Path {
    parent: Option<usize>,
    variables: Vec<usize>,
    /// How many heads have a variable here or above.
    wild: usize,
}

#[derive(Default)]
struct Branch {
    heads: Vec<usize>,
    /// The path of the first argument. The others follow.
    args: Option<usize>,
}

pub struct Index {
    paths: Vec<Path>,
    branches: FxHashMap<(usize, Symbol), Branch>,
    count: usize,
}

impl Index {
    pub fn new(space: &mut Workspace, heads: &[Term]) -> Result<Index> {
        let mut paths = vec![Path::default()];
        let mut branches = FxHashMap::<_, Branch>::default();
        let mut to_visit = Vec::new();
        for (head, &root) in heads.iter().enumerate() {
            to_visit.push((0, root, 0));
            while let Some((path, term, length)) = to_visit.pop() {
                let Some(symbol) = space.terms.symbol(term).filter(|_| length < MAX_PATH) else {
                    paths[path].variables.push(head);
                    continue;
                };
                space.meter.held += NODE_BYTES * (1 + symbol.arity as usize) / 2;
                space.work(1 + symbol.arity as usize)?;
                let branch = branches.entry((path, symbol)).or_default();
                branch.heads.push(head);
                let first = *branch.args.get_or_insert_with(|| {
                    let first = paths.len();
                    paths.resize_with(first + symbol.arity as usize, || Path {
                        parent: Some(path),
                        ..Path::default()
                    });
                    first
                });
                to_visit.extend(
                    (first..)
                        .zip(space.terms.args(term))
                        .map(|(path, &arg)| (path, arg, length + 1)),
                );
            }
        }
        for path in 0..paths.len() {
            paths[path].wild = paths[path].variables.len()
                + paths[path].parent.map_or(0, |parent| paths[parent].wild);
        }
        Ok(Index { paths, branches, count: heads.len() })
    }

    /// The numbers, ascending, of some heads that include all that unify with `query`.
    pub fn candidates(&self, space: &mut Workspace, query: Term) -> Result<Vec<usize>> {
        let mut best: Option<(usize, &[usize])> = None;
        let mut fewest = self.count;
        let mut to_visit = vec![(0, query)];
        while let Some((path, term)) = to_visit.pop() {
            space.work(1)?;
            let Some(symbol) = space.terms.symbol(term) else { continue };
            let branch = self.branches.get(&(path, symbol));
            let heads = branch.map_or(&[][..], |branch| &branch.heads);
            if heads.len() + self.paths[path].wild < fewest {
                fewest = heads.len() + self.paths[path].wild;
                best = Some((path, heads));
            }
            if let Some(first) = branch.and_then(|branch| branch.args) {
                to_visit.extend((first..).zip(space.terms.args(term).iter().copied()));
            }
        }
        let Some((path, heads)) = best else { return Ok((0..self.count).collect()) };
        let above = std::iter::successors(Some(path), |&path| self.paths[path].parent);
        let mut found: Vec<usize> =
            above.flat_map(|path| &self.paths[path].variables).chain(heads).copied().collect();
        found.sort_unstable();
        Ok(found)
    }
}
