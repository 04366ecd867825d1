//! Terms in an arena, with bindings that can be undone.
//!
//! The nodes form a union-find structure. Unification links variables to their
//! values, and also compound terms to each other, so it ends on cyclic terms and
//! does not repeat itself on shared ones. Every link is on the trail.
//!
//! Nothing here recurses: a term may be a million levels deep.

mod code;
mod symbol;
mod table;
mod unify;
mod walk;

pub use code::Cell;
pub use symbol::{spelling, Signature, Sort, Sorts, Symbol};
pub use table::Table;
pub use unify::Trees;

/// A node of a [`Terms`] arena.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    /// For tables beside the arena.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A place in the arena where a compound term keeps one argument.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place(u32);

impl Place {
    /// The place of the argument `count` further on.
    pub fn plus(self, count: u32) -> Place {
        Place(self.0 + count)
    }
}

#[derive(Clone, Copy)]
struct Node {
    /// `None` for a variable.
    symbol: Option<Symbol>,
    /// Where the arguments start in [`Terms::args`].
    args: u32,
    /// The node itself, unless it was unified with another.
    link: Term,
    /// The walk that came by last. Its `note` is valid for that walk only.
    stamp: u32,
    note: u32,
}

/// A point to which [`Terms::roll_back`] returns.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    nodes: usize,
    args: usize,
    trail: usize,
}

/// The arena.
#[derive(Default)]
pub struct Terms {
    nodes: Vec<Node>,
    args: Vec<Term>,
    trail: Vec<Term>,
    stamp: u32,
    effort: usize,
    // Work lists, kept for their allocations.
    to_unify: Vec<unify::Pairs>,
    to_visit: Vec<Term>,
}

impl Terms {
    /// Forgets all terms, but keeps the memory.
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.args.clear();
        self.trail.clear();
        self.effort = 0;
    }

    /// The most nodes or arguments that the arena has had room for.
    pub fn capacity(&self) -> usize {
        self.nodes.capacity().max(self.args.capacity())
    }

    /// A new variable.
    pub fn var(&mut self) -> Term {
        self.push(None)
    }

    #[inline]
    pub fn constant(&mut self, symbol: Symbol) -> Term {
        debug_assert!(symbol.is_constant());
        self.push(Some(symbol))
    }

    /// `symbol` applied to `args`.
    pub fn app(&mut self, symbol: Symbol, args: &[Term]) -> Term {
        debug_assert_eq!(symbol.arity as usize, args.len());
        let term = self.push(Some(symbol));
        self.args.extend_from_slice(args);
        term
    }

    /// `symbol` applied to new variables.
    pub fn app_to_vars(&mut self, symbol: Symbol) -> Term {
        let term = self.push(Some(symbol));
        for _ in 0..symbol.arity {
            let arg = self.var();
            self.args.push(arg);
        }
        term
    }

    /// Starts a term from the top. The caller must [`put`](Self::put) each argument,
    /// the first at the returned place, before anything looks at the term.
    #[inline]
    pub fn open(&mut self, symbol: Symbol) -> (Term, Place) {
        let first = self.args.len();
        let term = self.push(Some(symbol));
        // Not `resize`: its setup would take longer than the usual one or two arguments.
        for _ in 0..symbol.arity {
            self.args.push(term);
        }
        (term, Place(first as u32))
    }

    #[inline]
    pub fn put(&mut self, place: Place, arg: Term) {
        self.args[place.0 as usize] = arg;
    }

    /// A place that belongs to no term.
    pub fn spare_place(&mut self) -> Place {
        self.args.push(Term::default());
        Place(self.args.len() as u32 - 1)
    }

    pub fn at(&self, place: Place) -> Term {
        self.args[place.0 as usize]
    }

    // The indexes fit: the memory limit keeps the arena far below 2^32 nodes.
    #[inline]
    fn push(&mut self, symbol: Option<Symbol>) -> Term {
        let term = Term(self.nodes.len() as u32);
        let args = self.args.len() as u32;
        self.nodes.push(Node { symbol, args, link: term, stamp: 0, note: 0 });
        term
    }

    #[inline]
    fn node(&self, term: Term) -> &Node {
        &self.nodes[term.0 as usize]
    }

    /// The node that stands for `term` and for all that is unified with it.
    #[inline]
    pub fn find(&self, mut term: Term) -> Term {
        while self.node(term).link != term {
            term = self.node(term).link;
        }
        term
    }

    /// The root symbol, or `None` for an unbound variable.
    #[inline]
    pub fn symbol(&self, term: Term) -> Option<Symbol> {
        self.node(self.find(term)).symbol
    }

    /// Whether `term` was made as a variable, and has been bound since.
    #[inline]
    pub fn is_bound_variable(&self, term: Term) -> bool {
        self.node(term).symbol.is_none() && self.node(term).link != term
    }

    /// The arguments; a variable has none.
    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        let node = self.node(self.find(term));
        let arity = node.symbol.map_or(0, |symbol| symbol.arity);
        &self.args[node.args as usize..][..arity as usize]
    }

    /// Binds an unbound variable, without an occurs check.
    #[inline]
    pub fn bind(&mut self, var: Term, value: Term) {
        let (var, value) = (self.find(var), self.find(value));
        debug_assert!(self.node(var).symbol.is_none());
        self.link(var, value);
    }

    /// Makes a variable unbound again. Rolling back does not restore its binding.
    pub fn release(&mut self, var: Term) {
        debug_assert!(self.node(var).symbol.is_none());
        self.nodes[var.0 as usize].link = var;
    }

    /// Binds an unbound variable to `symbol` applied to new variables.
    pub fn give_root(&mut self, var: Term, symbol: Symbol) {
        let value = self.app_to_vars(symbol);
        self.bind(var, value);
    }

    #[inline]
    fn link(&mut self, from: Term, to: Term) {
        self.nodes[from.0 as usize].link = to;
        self.trail.push(from);
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { nodes: self.nodes.len(), args: self.args.len(), trail: self.trail.len() }
    }

    /// Undoes the bindings that were made since `mark`.
    #[inline]
    pub fn unbind(&mut self, mark: Mark) {
        while self.trail.len() > mark.trail {
            let term = self.trail.pop().expect("the trail is not empty");
            self.nodes[term.0 as usize].link = term;
        }
    }

    /// Undoes the bindings and forgets the terms that were made since `mark`.
    #[inline]
    pub fn roll_back(&mut self, mark: Mark) {
        self.unbind(mark);
        self.nodes.truncate(mark.nodes);
        self.args.truncate(mark.args);
    }

    /// Counts nodes that were looked at outside this module.
    #[inline]
    pub fn add_effort(&mut self, nodes: usize) {
        self.effort += nodes;
    }

    /// How many nodes unification and walks have looked at since the last call.
    #[inline]
    pub fn take_effort(&mut self) -> usize {
        std::mem::take(&mut self.effort)
    }

    /// The memory in use, with an allowance for the trail and for work lists.
    pub fn bytes(&self) -> usize {
        self.nodes.len().max(self.args.len()) * 2 * size_of::<Node>()
    }

    /// The symbol of every node that has one.
    pub fn all_symbols(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.nodes.iter().filter_map(|node| node.symbol)
    }
}
