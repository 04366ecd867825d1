//! Terms as ordinary Rust values.

use std::fmt;

/// A first-order term.
///
/// To types and guards, the name of a constant says what it is. `-1`, `1r3`, `2.5` (as Rust's
/// `{:?}` writes it), `1.0Inf` and `1.5NaN` are numbers, `"a"` with its quotes is a string, `a()` is
/// compound, `a{}` is a dict, `[]` and `<a>` are atomic but no atoms, and all else is an atom.
///
/// The solver does not recurse over it, but dropping, cloning, comparing and printing
/// do, as for any tree of vectors.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A variable. Those of an answer are named `_0`, `_1` and so on.
    Var(String),
    /// A name applied to arguments. A constant has none.
    App(String, Vec<Term>),
}

impl Term {
    /// A variable.
    pub fn var(name: impl Into<String>) -> Term {
        Term::Var(name.into())
    }

    /// A constant.
    pub fn constant(name: impl Into<String>) -> Term {
        Term::app(name, [])
    }

    /// A compound term.
    pub fn app(name: impl Into<String>, args: impl IntoIterator<Item = Term>) -> Term {
        Term::App(name.into(), args.into_iter().collect())
    }

    /// A list, made of `'[|]'/2` and `[]` as in SWI-Prolog.
    pub fn list(elements: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
        elements
            .into_iter()
            .rfold(Term::constant("[]"), |tail, head| Term::app("[|]", [head, tail]))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Term::Var(name) | Term::App(name, _)) = self;
        f.write_str(name)?;
        match self {
            Term::App(_, args) if !args.is_empty() => {
                for (index, arg) in args.iter().enumerate() {
                    write!(f, "{}{arg}", if index == 0 { '(' } else { ',' })?;
                }
                f.write_str(")")
            }
            _ => Ok(()),
        }
    }
}
