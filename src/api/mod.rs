//! The interface for Rust programs.

mod convert;
mod tree;

pub use tree::Term;

use std::fmt;
use std::sync::Arc;

use self::convert::Names;
use crate::error::Error;
use crate::heads;
use crate::problem::{Algorithm, OwnedProblem, Rules, Workspace, DEFAULT_MAX_STEPS, UNLIMITED};
use crate::query::{first_solution, Answers, Question};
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
            max_steps: DEFAULT_MAX_STEPS,
            interrupt: || false,
        }
    }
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

    fn first(&self, heads: Option<&Heads>, options: &Options) -> Result<Option<Term>, Error> {
        let (mut names, mut space, problem) =
            load(&self.atom, &self.pos, &self.neg, &self.ground, heads, options)?;
        let found = first_solution(&mut space, problem.borrow(), heads.map(|it| &*it.heads))?;
        found.map(|instance| names.write(&mut space, instance)).transpose()
    }

    fn all(
        &self,
        heads: Option<&Heads>,
        options: &Options,
    ) -> Result<impl Iterator<Item = Result<Term, Error>>, Error> {
        let loaded = load(&self.atom, &self.pos, &self.neg, &self.ground, heads, options)?;
        let answers = answers(loaded, heads, Question::Solutions)?;
        Ok(answers.map(|answer| answer.map(|(_, instance)| instance)))
    }
}

/// Heads that are read and indexed once, for many problems. Clones and threads share them.
#[derive(Clone)]
pub struct Heads {
    names: Arc<Names>,
    heads: Arc<heads::Heads>,
}

impl Heads {
    /// Reads and indexes `heads`.
    pub fn new(heads: &[Term]) -> Result<Heads, Error> {
        let (mut names, mut space) = (Names::default(), Workspace::default());
        let terms = names.read_heads(&mut space, heads)?;
        let heads = Arc::new(heads::Heads::new(&mut space, &terms)?);
        Ok(Heads { names: Arc::new(names), heads })
    }

    /// As [`subsets`], of these heads.
    pub fn subsets(
        &self,
        atom: &Term,
        ground: &[Term],
        options: &Options,
    ) -> Result<impl Iterator<Item = Result<Subset, Error>>, Error> {
        answers(load(atom, &[], &[], ground, Some(self), options)?, Some(self), Question::Subsets)
    }
}

impl fmt::Debug for Heads {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Heads").field("count", &self.heads.count()).finish_non_exhaustive()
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
    answers(load(atom, heads, &[], ground, None, options)?, None, Question::Subsets)
}

type Loaded = (Names, Workspace, OwnedProblem);

fn load(
    atom: &Term,
    pos: &[Term],
    neg: &[Term],
    ground: &[Term],
    heads: Option<&Heads>,
    options: &Options,
) -> Result<Loaded, Error> {
    let mut names = Names::on_top_of(heads.map(|it| Arc::clone(&it.names)));
    let signature = options.signature.as_ref();
    let rules = Rules {
        algorithm: options.algorithm,
        linear: options.linear,
        minimal: options.minimal,
        signature: signature.map(|symbols| {
            symbols.iter().map(|(name, arity)| names.symbol(name, *arity)).collect()
        }),
        max_depth: options.max_depth.unwrap_or(UNLIMITED),
        max_steps: options.max_steps,
        ..Rules::new(if options.occurs_check { Trees::Finite } else { Trees::Rational })
    };
    let mut space = Workspace::default();
    space.start(rules, options.interrupt)?;
    let (atom, ground) = names.read_atom(&mut space, atom, ground)?;
    let (pos, neg) = (names.read_heads(&mut space, pos)?, names.read_heads(&mut space, neg)?);
    Ok((names, space, OwnedProblem { atom, pos, neg, ground }))
}

fn answers(
    loaded: Loaded,
    heads: Option<&Heads>,
    question: Question,
) -> Result<impl Iterator<Item = Result<Subset, Error>>, Error> {
    let (mut names, space, problem) = loaded;
    let prepared = heads.map(|it| Arc::clone(&it.heads));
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
