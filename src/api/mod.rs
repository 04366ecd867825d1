//! The interface for Rust programs.

mod constants;
mod convert;
mod tree;

pub use tree::Term;

use std::fmt;
use std::sync::Arc;

use self::convert::{Base, Names, Scope};
use crate::error::Error;
use crate::heads;
use crate::notation::{FlawKind, Notation, Place, Readings};
use crate::problem::{Algorithm, OwnedProblem, Rules, Workspace, DEFAULT_MAX_STEPS, UNLIMITED};
use crate::query::{conflict, first_solution, Answers, Question};
use crate::term::Trees;

/// A selective unification problem.
///
/// Each head is renamed apart, as a clause head is. `ground` shares the variables of `atom`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// The term to instantiate.
    pub atom: Term,
    /// The heads that the instance must unify with.
    pub pos: Vec<Term>,
    /// The heads that it must not unify with.
    pub neg: Vec<Term>,
    /// Terms, usually variables, that must become ground.
    pub ground: Vec<Term>,
}

/// Which instances count as solutions, and how hard to look for one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whether "unifies" includes the occurs check. The default is `true`.
    pub occurs_check: bool,
    /// How to look for a solution.
    pub algorithm: Algorithm,
    /// Only substitutions in which no variable occurs twice.
    pub linear: bool,
    /// Only minimal solutions: those in whose substitution no occurrence of a subterm can be
    /// replaced by a new variable. This changes no verdict.
    pub minimal: bool,
    /// Only these names and arities. `None` allows all, and fresh ones.
    pub signature: Option<Vec<(String, u32)>>,
    /// No variable is bound to a deeper term. A constant has depth 1.
    pub max_depth: Option<u32>,
    /// Terms, usually variables of the atom, each with a type such as `list(atom)`. The term
    /// gets a value of that type, or can still be bound to one.
    pub types: Vec<(Term, Term)>,
    /// Further types, such as `tree(T)` with the constructors `leaf` and
    /// `node(tree(T), T, tree(T))`. The arguments of a constructor are types.
    pub type_definitions: Vec<(Term, Vec<Term>)>,
    /// Whether a head may be `:-(Head, Guard)`. A guard is a conjunction, by `,`, of type tests,
    /// `==`, `\==` and comparisons with numbers, on parts that must be ground.
    pub guards: bool,
    /// The budget for search, for each answer. The default is about a second.
    pub max_steps: u64,
    /// Called about every millisecond. If it returns `true`, the call ends with
    /// [`Error::Interrupted`].
    pub interrupt: fn() -> bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            occurs_check: true,
            algorithm: Algorithm::Auto,
            linear: false,
            minimal: false,
            signature: None,
            max_depth: None,
            types: Vec::new(),
            type_definitions: Vec::new(),
            guards: false,
            max_steps: DEFAULT_MAX_STEPS,
            interrupt: || false,
        }
    }
}

/// Heads that have no solution together, though they have one without any one of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// Indexes of positive heads, ascending from 0.
    pub pos: Vec<usize>,
    /// The same, of negative heads.
    pub neg: Vec<usize>,
}

impl Problem {
    /// An instance of the atom that solves the problem, or `None` if there is none.
    ///
    /// The paper's [`Basic`](Algorithm::Basic), [`Extended`](Algorithm::Extended) and
    /// [`Linear`](Algorithm::Linear) algorithms are incomplete: their `None` proves nothing.
    pub fn solve(&self, options: &Options) -> Result<Option<Term>, Error> {
        self.first(None, options)
    }

    /// As [`solve`](Self::solve), with `heads` as further negatives.
    pub fn solve_against(&self, heads: &Heads, options: &Options) -> Result<Option<Term>, Error> {
        self.first(Some(heads), options)
    }

    /// The solutions, smallest first and without variants. They end after an error.
    pub fn solutions(
        &self,
        options: &Options,
    ) -> Result<impl Iterator<Item = Result<Term, Error>>, Error> {
        self.all(None, options)
    }

    /// As [`solutions`](Self::solutions), with `heads` as further negatives.
    pub fn solutions_against(
        &self,
        heads: &Heads,
        options: &Options,
    ) -> Result<impl Iterator<Item = Result<Term, Error>>, Error> {
        self.all(Some(heads), options)
    }

    /// Why there is no solution, or `None` if there is one.
    pub fn conflict(&self, options: &Options) -> Result<Option<Conflict>, Error> {
        let Loaded { mut space, problem, .. } =
            load(&self.atom, &self.pos, &self.neg, &self.ground, None, options)?;
        Ok(conflict(&mut space, problem.borrow(), None)?.map(|[pos, neg]| Conflict { pos, neg }))
    }

    fn first(&self, heads: Option<&Heads>, options: &Options) -> Result<Option<Term>, Error> {
        let Loaded { mut names, mut space, problem, prepared } =
            load(&self.atom, &self.pos, &self.neg, &self.ground, heads, options)?;
        let found = first_solution(&mut space, problem.borrow(), prepared.as_deref())?;
        found.map(|instance| names.write(&mut space, instance)).transpose()
    }

    fn all(
        &self,
        heads: Option<&Heads>,
        options: &Options,
    ) -> Result<impl Iterator<Item = Result<Term, Error>>, Error> {
        let loaded = load(&self.atom, &self.pos, &self.neg, &self.ground, heads, options)?;
        let answers = answers(loaded, Question::Solutions)?;
        Ok(answers.map(|answer| answer.map(|(_, instance)| instance)))
    }
}

/// Heads that are read and indexed once, for many problems. Clones and threads share them.
#[derive(Clone)]
pub struct Heads {
    base: Base,
    heads: Readings,
}

impl Heads {
    /// Reads and indexes `heads`. They may have guards, for problems that allow those.
    pub fn new(heads: &[Term]) -> Result<Heads, Error> {
        let (mut names, mut space) = Names::start(None);
        let terms = names.read_heads(&mut space, heads)?;
        let heads = Readings::new(&mut space, &terms)?;
        Ok(Heads { base: names.into_base(space), heads })
    }

    /// As [`subsets`], of these heads.
    pub fn subsets(
        &self,
        atom: &Term,
        ground: &[Term],
        options: &Options,
    ) -> Result<impl Iterator<Item = Result<Subset, Error>>, Error> {
        answers(load(atom, &[], &[], ground, Some(self), options)?, Question::Subsets)
    }
}

impl fmt::Debug for Heads {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Heads").field("count", &self.heads.plain.count()).finish_non_exhaustive()
    }
}

/// The indexes of some heads, ascending from 0, and an instance that unifies with just those.
type Subset = (Vec<usize>, Term);

/// Each subset of `heads` that an instance of `atom` can select, with such an instance.
/// The subsets are ascending indexes from 0. They end after an error.
pub fn subsets(
    atom: &Term,
    heads: &[Term],
    ground: &[Term],
    options: &Options,
) -> Result<impl Iterator<Item = Result<Subset, Error>>, Error> {
    answers(load(atom, heads, &[], ground, None, options)?, Question::Subsets)
}

struct Loaded {
    names: Names,
    space: Workspace,
    problem: OwnedProblem,
    prepared: Option<Arc<heads::Heads>>,
}

fn load(
    atom: &Term,
    pos: &[Term],
    neg: &[Term],
    ground: &[Term],
    heads: Option<&Heads>,
    options: &Options,
) -> Result<Loaded, Error> {
    let (mut names, mut space) = Names::start(heads.map(|it| &it.base));
    let signature = options.signature.as_ref();
    let rules = Rules {
        algorithm: options.algorithm,
        linear: options.linear,
        minimal: options.minimal,
        signature: signature.map(|symbols| {
            symbols.iter().map(|(name, arity)| names.symbol(&mut space, name, *arity)).collect()
        }),
        max_depth: options.max_depth.unwrap_or(UNLIMITED),
        max_steps: options.max_steps,
        ..Rules::new(if options.occurs_check { Trees::Finite } else { Trees::Rational })
    };
    space.start(rules, options.interrupt)?;

    let mut scope = Scope::default();
    let problem = OwnedProblem {
        atom: names.read(&mut space, atom, &mut scope)?,
        ground: names.read_parts(&mut space, ground, &mut scope, Error::NotInAtom)?,
        pos: names.read_heads(&mut space, pos)?,
        neg: names.read_heads(&mut space, neg)?,
        types: Vec::new(),
    };
    let prepared = heads.map(|it| it.heads.get(options.guards).map_err(guard_error)).transpose()?;
    let mut loaded = Loaded { names, space, problem, prepared };
    loaded.read_notation(options, &mut scope)?;
    Ok(loaded)
}

impl Loaded {
    fn read_notation<'a>(
        &mut self,
        options: &'a Options,
        scope: &mut Scope<'a>,
    ) -> Result<(), Error> {
        let Loaded { names, space, problem, prepared } = self;
        let typed = options.types.iter().map(|(term, _)| term);
        let typed = names.read_parts(space, typed, scope, Error::InvalidType)?;
        let types = options.types.iter().map(|(_, ty)| ty);
        let types = names.read_parts(space, types, scope, Error::InvalidType)?;
        let definition = |(head, constructors): &(Term, Vec<Term>)| {
            Term::app("type", [head.clone(), Term::list(constructors.iter().cloned())])
        };
        let definitions: Vec<Term> = options.type_definitions.iter().map(definition).collect();

        let mut notation = Notation::default();
        notation.typings = typed.into_iter().zip(types).collect();
        notation.definitions = names.read_heads(space, &definitions)?;
        notation.guards = options.guards;
        notation.apply(space, problem, prepared.as_deref()).map_err(|(place, flaw)| match place {
            Place::Typing(index) => Error::InvalidType(index),
            Place::Definition(index) => Error::InvalidDefinition(index),
            Place::Head => guard_error(flaw.kind),
        })
    }
}

fn guard_error(kind: FlawKind) -> Error {
    match kind {
        FlawKind::Unbound => Error::UngroundGuard,
        FlawKind::Arithmetic => Error::Arithmetic,
        _ => Error::InvalidGuard,
    }
}

fn answers(
    loaded: Loaded,
    question: Question,
) -> Result<impl Iterator<Item = Result<Subset, Error>>, Error> {
    let Loaded { mut names, space, problem, prepared } = loaded;
    let mut answers = Some(Answers::new(space, problem, prepared, question)?);
    Ok(std::iter::from_fn(move || {
        let mut source = answers.take()?;
        let answer = source.next_answer().transpose()?;
        let answer = answer.and_then(|answer| {
            Ok((answer.heads, names.write(&mut source.space, answer.terms[0])?))
        });
        answers = answer.is_ok().then_some(source);
        Some(answer)
    }))
}
