//! Terms written out flat, apart from any arena.
//!
//! The code of `f(X, a, X)` is `App(f/3) Var App(a/0) Seen(1)`. Variables have no
//! names, so variants with the same sharing have the same code.

use super::{Place, Symbol, Term, Terms};

/// One occurrence of a node, in prefix order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    /// The first occurrence of a variable.
    Var,
    /// A symbol, followed by its arguments.
    App(Symbol),
    /// Another occurrence of the n-th [numbered](Cell::is_numbered) cell.
    Seen(u32),
}

impl Cell {
    /// Whether [`Cell::Seen`] can refer to this cell.
    pub fn is_numbered(self) -> bool {
        match self {
            Cell::Var => true,
            Cell::App(symbol) => !symbol.is_constant(),
            Cell::Seen(_) => false,
        }
    }
}

impl Terms {
    /// Appends the code of `roots`, one after the other, to `code`.
    pub fn encode_into(&mut self, roots: &[Term], code: &mut Vec<Cell>) {
        self.top_down(roots, |visit| {
            code.push(match (visit.seen, visit.symbol) {
                (Some(number), _) => Cell::Seen(number),
                (None, Some(symbol)) => Cell::App(symbol),
                (None, None) => Cell::Var,
            });
        });
    }

    pub fn encode(&mut self, roots: &[Term]) -> Vec<Cell> {
        let mut code = Vec::with_capacity(16);
        self.encode_into(roots, &mut code);
        code
    }

    /// A copy of `term`, with new variables.
    pub fn copy(&mut self, term: Term) -> Term {
        let code = self.encode(&[term]);
        self.decode(&code)[0]
    }

    /// Builds the terms of `code`, with new variables, and returns their roots.
    pub fn decode(&mut self, code: &[Cell]) -> Vec<Term> {
        let mut roots = Vec::new();
        let mut numbered = Vec::with_capacity(code.len());
        let mut unfinished: Vec<(Place, u32)> = Vec::new();
        for &cell in code {
            let (term, args) = match cell {
                Cell::Var => (self.var(), None),
                Cell::Seen(number) => (numbered[number as usize], None),
                Cell::App(symbol) => {
                    let (term, first) = self.open(symbol);
                    (term, (!symbol.is_constant()).then_some((first, symbol.arity)))
                }
            };
            if cell.is_numbered() {
                numbered.push(term);
            }
            match unfinished.pop() {
                None => roots.push(term),
                Some((place, left)) => {
                    self.put(place, term);
                    unfinished.extend((left > 1).then_some((place.plus(1), left - 1)));
                }
            }
            unfinished.extend(args);
        }
        roots
    }
}
