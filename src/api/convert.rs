//! Between Rust terms and the arena.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Term as Tree;
use crate::error::{Error, Result};
use crate::problem::Workspace;
use crate::term::{spelling, Symbol, Term};

/// What a node of a [`Tree`] takes, apart from its name.
const TREE_BYTES: usize = 2 * size_of::<Tree>();

type Scope<'a> = FxHashMap<&'a str, Term>;

/// The names of one problem, and the spellings chosen for fresh symbols.
#[derive(Default)]
pub struct Names {
    /// Those of the prepared heads, which have the first numbers.
    base: Option<Arc<Names>>,
    numbers: FxHashMap<String, u64>,
    names: Vec<String>,
    fresh: Vec<String>,
    spellings_tried: usize,
}

impl Names {
    pub fn on_top_of(base: Option<Arc<Names>>) -> Names {
        Names { base, ..Names::default() }
    }

    pub fn symbol(&mut self, name: &str, arity: u32) -> Symbol {
        let number = self.number(name).unwrap_or_else(|| {
            let number = (self.inherited().len() + self.names.len()) as u64;
            self.numbers.insert(name.to_owned(), number);
            self.names.push(name.to_owned());
            number
        });
        Symbol::given(number, arity)
    }

    fn inherited(&self) -> &[String] {
        self.base.as_ref().map_or(&[], |base| &base.names)
    }

    fn number(&self, name: &str) -> Option<u64> {
        self.numbers.get(name).copied().or_else(|| self.base.as_ref()?.number(name))
    }

    fn name(&self, number: usize) -> &String {
        let inherited = self.inherited();
        inherited.get(number).unwrap_or_else(|| &self.names[number - inherited.len()])
    }

    pub fn read_atom(
        &mut self,
        space: &mut Workspace,
        atom: &Tree,
        ground: &[Tree],
    ) -> Result<(Term, Vec<Term>)> {
        let mut scope = Scope::default();
        let atom = self.read(space, atom, &mut scope)?;
        let known = scope.len();
        let mut terms = Vec::new();
        for (index, tree) in ground.iter().enumerate() {
            terms.push(self.read(space, tree, &mut scope)?);
            if scope.len() > known {
                return Err(Error::NotInAtom(index));
            }
        }
        Ok((atom, terms))
    }

    pub fn read_heads(&mut self, space: &mut Workspace, heads: &[Tree]) -> Result<Vec<Term>> {
        heads.iter().map(|head| self.read(space, head, &mut Scope::default())).collect()
    }

    fn read<'a>(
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
                let (term, first) = space.terms.open(self.symbol(name, args.len() as u32));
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
                        self.fresh_name(*fresh.entry(symbol).or_insert(next))
                    }
                    Some(symbol) => self.name(symbol.name as usize),
                };
                let bytes = name.len() + TREE_BYTES * (1 + args.len());
                *target = Tree::App(name.clone(), vec![Tree::Var(String::new()); args.len()]);
                if let Tree::App(_, places) = target {
                    to_write.extend(args.iter().copied().zip(places).rev());
                }
                space.meter.held += bytes;
                space.work(bytes / TREE_BYTES)?;
            }
            Ok(tree)
        })
    }

    fn fresh_name(&mut self, index: usize) -> &String {
        while self.fresh.len() <= index {
            let name = spelling(self.spellings_tried);
            self.spellings_tried += 1;
            if self.number(&name).is_none() {
                self.fresh.push(name);
            }
        }
        &self.fresh[index]
    }
}
