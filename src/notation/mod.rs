//! Reading types and guards. Both hosts write them as terms, in Prolog's notation.

mod guards;
mod types;

use std::sync::Arc;

use self::guards::read_guard;
use self::types::{may_keep, TypeNames};
use crate::error;
use crate::guard::has_guard;
use crate::heads::Heads;
use crate::problem::{OwnedProblem, Workspace};
use crate::term::{Cell, Term, Terms};
use crate::types::{TypeId, Types};

/// The types and guards of a call, as they were written.
#[derive(Default)]
pub struct Notation {
    /// Terms of the atom, each with a type expression.
    pub typings: Vec<(Term, Term)>,
    pub definitions: Vec<Term>,
    /// Whether `Head :- Guard` is a guarded head.
    pub guards: bool,
    names: TypeNames,
    /// The code of the last call's definitions and type expressions, and the types that those
    /// name. A loop asks for the same ones each time.
    last: (Vec<Cell>, Vec<TypeId>),
    code: Vec<Cell>,
    written: Vec<Term>,
}

/// Where a flaw is.
#[derive(Clone, Copy)]
pub enum Place {
    Typing(usize),
    Definition(usize),
    Head,
}

impl Notation {
    /// Gives `problem` its types and guards. Every call must go through here with the same
    /// `space`, which keeps the types that have been read.
    #[inline]
    pub fn apply(
        &mut self,
        space: &mut Workspace,
        problem: &mut OwnedProblem,
        prepared: Option<&Heads>,
    ) -> Result<(), (Place, Flaw)> {
        problem.types.clear();
        let mut guarded = prepared.is_some_and(|heads| heads.has_guards);
        if self.guards {
            for head in problem.pos.iter_mut().chain(&mut problem.neg) {
                *head = read_guard(&mut space.terms, &space.types, *head)
                    .map_err(|flaw| (Place::Head, flaw))?;
                guarded |= has_guard(&space.terms, *head);
            }
        }
        space.rules.typed = guarded || !self.typings.is_empty();
        if space.rules.typed || !self.definitions.is_empty() {
            self.read_types(space, problem)?;
        }
        Ok(())
    }

    fn read_types(
        &mut self,
        space: &mut Workspace,
        problem: &mut OwnedProblem,
    ) -> Result<(), (Place, Flaw)> {
        let Workspace { terms, types, rules, .. } = space;
        let Notation { typings, definitions, names, last: (known, ids), code, written, .. } = self;
        written.clear();
        written.extend(definitions.iter().copied().chain(typings.iter().map(|it| it.1)));
        code.clear();
        code.push(Cell::Seen(definitions.len() as u32));
        terms.encode_into(written, code);
        if code != known || !may_keep(types) {
            known.clear();
            ids.clear();
            let started = names.start(terms, types, definitions);
            started.map_err(|(index, flaw)| (Place::Definition(index), flaw))?;
            for (index, &(_, expression)) in typings.iter().enumerate() {
                let ty = names.read(terms, types, definitions, expression);
                ids.push(ty.map_err(|flaw| (Place::Typing(index), flaw))?);
            }
            std::mem::swap(code, known);
        }
        problem.types.extend(typings.iter().map(|it| it.0).zip(ids.iter().copied()));
        rules.signature_type = rules.signature.as_ref().map(|signature| types.over(signature));
        Ok(())
    }
}

/// Heads that are prepared before it is known whether `:-` brings a guard.
#[derive(Clone)]
pub struct Readings {
    pub plain: Arc<Heads>,
    guarded: Result<Arc<Heads>, FlawKind>,
}

impl Readings {
    pub fn new(space: &mut Workspace, heads: &[Term]) -> error::Result<Readings> {
        let plain = Arc::new(Heads::new(space, heads)?);
        let read = |&head| read_guard(&mut space.terms, &space.types, head);
        let guarded = match heads.iter().map(read).collect::<Result<Vec<Term>, Flaw>>() {
            Ok(guarded) if guarded == heads => Ok(Arc::clone(&plain)),
            Ok(guarded) => Ok(Arc::new(Heads::new(space, &guarded)?)),
            Err(flaw) => Err(flaw.kind),
        };
        Ok(Readings { plain, guarded })
    }

    pub fn get(&self, guards: bool) -> Result<Arc<Heads>, FlawKind> {
        if guards {
            self.guarded.clone()
        } else {
            Ok(Arc::clone(&self.plain))
        }
    }
}

/// A term that is not what its place calls for.
#[derive(Clone, Copy, Debug)]
pub struct Flaw {
    pub kind: FlawKind,
    pub culprit: Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlawKind {
    /// A variable, where it must be known what is meant.
    Unbound,
    UnknownType,
    Type,
    Definition,
    Guard,
    /// A comparison of more than a variable with a number. That takes an arithmetic solver.
    Arithmetic,
}

impl FlawKind {
    fn at(self, culprit: Term) -> Flaw {
        Flaw { kind: self, culprit }
    }
}

/// The name and the arguments of a term whose root is a word of the notation.
fn spelled<'a>(terms: &'a Terms, types: &Types, term: Term) -> Option<(&'static str, &'a [Term])> {
    let (name, _) = types.lexicon.word(terms.symbol(term)?)?;
    Some((name, terms.args(term)))
}
