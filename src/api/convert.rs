//! Between Rust terms and the arena.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::constants::{decorated, float_name, number, sort};
use super::Term as Tree;
use crate::error::{Error, Result};
use crate::lexicon::Lexicon;
use crate::problem::Workspace;
use crate::term::{spelling, Sort, Symbol, Table, Term};
use crate::types::number::Numerals;

/// What a node of a [`Tree`] takes, apart from its name.
const TREE_BYTES: usize = 2 * size_of::<Tree>();

/// The names that every problem starts with, and what they mean.
static WORDS: LazyLock<(Arc<Table<str>>, Lexicon)> = LazyLock::new(|| {
    let mut names = Table::default();
    let lexicon = Lexicon::new(|name, arity| named(&mut names, name, arity));
    (Arc::new(names), lexicon)
});

pub type Scope<'a> = FxHashMap<&'a str, Term>;

/// The names of one problem, and the spellings chosen for fresh symbols.
pub struct Names {
    names: Table<str>,
    fresh: Vec<String>,
    spellings_tried: usize,
}

/// The names of prepared heads, for problems to continue.
#[derive(Clone)]
pub struct Base {
    names: Arc<Table<str>>,
    numerals: Arc<Numerals>,
}

fn named(names: &mut Table<str>, name: &str, arity: u32) -> Symbol {
    Symbol::given(names.insert(name) as u64, arity, sort(name, arity))
}

impl Names {
    /// No names but those of `base`, and a workspace for their terms.
    pub fn start(base: Option<&Base>) -> (Names, Workspace) {
        let (words, lexicon) = &*WORDS;
        let names = Table::on_top_of(base.map_or(words, |base| &base.names));
        let mut space = Workspace::new(lexicon);
        space.types.start(base.map(|base| &base.numerals));
        (Names { names, fresh: Vec::new(), spellings_tried: 0 }, space)
    }

    pub fn into_base(self, space: Workspace) -> Base {
        Base { names: Arc::new(self.names), numerals: Arc::new(space.types.numerals) }
    }

    pub fn symbol(&mut self, space: &mut Workspace, name: &str, arity: u32) -> Symbol {
        let number = (arity == 0).then(|| number(name, &mut space.types.numerals)).flatten();
        number.unwrap_or_else(|| named(&mut self.names, name, arity))
    }

    /// Reads terms that may only have the variables of `scope`. `blame` names one that has another.
    pub fn read_parts<'a>(
        &mut self,
        space: &mut Workspace,
        parts: impl IntoIterator<Item = &'a Tree>,
        scope: &mut Scope<'a>,
        blame: fn(usize) -> Error,
    ) -> Result<Vec<Term>> {
        let known = scope.len();
        let read = |(index, tree)| {
            let term = self.read(space, tree, scope)?;
            (scope.len() == known).then_some(term).ok_or(blame(index))
        };
        parts.into_iter().enumerate().map(read).collect()
    }

    pub fn read_heads(&mut self, space: &mut Workspace, heads: &[Tree]) -> Result<Vec<Term>> {
        heads.iter().map(|head| self.read(space, head, &mut Scope::default())).collect()
    }

    pub fn read<'a>(
        &mut self,
        space: &mut Workspace,
        root: &'a Tree,
        scope: &mut Scope<'a>,
    ) -> Result<Term> {
        let mut to_read = Vec::new();
        let mut read_node = |space: &mut Workspace, tree: &'a Tree, to_read: &mut Vec<_>| match tree
        {
            Tree::Var(name) => Ok(*scope.entry(name).or_insert_with(|| space.terms.var())),
            Tree::App(name, args) => {
                space.admit(args.len())?;
                let symbol = self.symbol(space, name, args.len() as u32);
                let (term, first) = space.terms.open(symbol);
                to_read.extend(args.iter().zip(0..).map(|(arg, index)| (arg, first.plus(index))));
                Ok(term)
            }
        };
        let term = read_node(space, root, &mut to_read)?;
        while let Some((tree, place)) = to_read.pop() {
            let arg = read_node(space, tree, &mut to_read)?;
            space.terms.put(place, arg);
        }
        Ok(term)
    }

    /// Builds the tree of `root`, copying what it shares.
    pub fn write(&mut self, space: &mut Workspace, root: Term) -> Result<Tree> {
        space.scoped(|space| {
            let mut variables = FxHashMap::default();
            let mut fresh = FxHashMap::default();
            let mut tree = Tree::Var(String::new());
            let mut to_write = vec![(root, &mut tree)];
            while let Some((term, target)) = to_write.pop() {
                let args = space.terms.args(term);
                let name = match space.terms.symbol(term) {
                    None => {
                        let next = variables.len();
                        *target = Tree::Var(format!(
                            "_{}",
                            variables.entry(space.terms.find(term)).or_insert(next)
                        ));
                        continue;
                    }
                    Some(symbol) if symbol.is_fresh() => {
                        let next = fresh.len();
                        let name = self.fresh_name(*fresh.entry(symbol).or_insert(next));
                        if symbol.is_constant() {
                            decorated(name, symbol.sort)
                        } else {
                            name.clone()
                        }
                    }
                    Some(symbol) => self.name(symbol, &space.types.numerals),
                };
                let bytes = name.len() + TREE_BYTES * (1 + args.len());
                *target = Tree::App(name, vec![Tree::Var(String::new()); args.len()]);
                if let Tree::App(_, places) = target {
                    to_write.extend(args.iter().copied().zip(places).rev());
                }
                space.meter.held += bytes;
                space.work(bytes / TREE_BYTES)?;
            }
            Ok(tree)
        })
    }

    fn name(&self, symbol: Symbol, numerals: &Numerals) -> String {
        match symbol.sort {
            _ if symbol.is_large() => numerals[symbol.name as usize].to_owned(),
            Sort::Integer => (symbol.name as i64).to_string(),
            Sort::Float => float_name(f64::from_bits(symbol.name)),
            _ => self.names[symbol.name as usize].to_owned(),
        }
    }

    fn fresh_name(&mut self, index: usize) -> &String {
        while self.fresh.len() <= index {
            let name = spelling(self.spellings_tried);
            self.spellings_tried += 1;
            if self.names.find(&name).is_none() {
                self.fresh.push(name);
            }
        }
        &self.fresh[index]
    }
}
