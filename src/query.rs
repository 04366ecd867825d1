//! The four questions that a host can ask, each sent to the algorithm that the rules name.

use crate::error::Result;
use crate::paper::{check_linear, Generation, PositiveUnifiers};
use crate::problem::{Algorithm, OwnedProblem, Problem, Workspace};
use crate::solve::{self, Enumeration, Subsets};
use crate::term::{Mark, Term};

/// Binds the atom to a solution, if there is one.
pub fn first_solution(space: &mut Workspace, problem: Problem) -> Result<bool> {
    check_input(space, problem)?;
    bind_solution(space, problem)
}

/// If negatives can only reject the solution of `problem`, never change it, binds the atom
/// to that solution and returns true.
pub fn bind_only_candidate(space: &mut Workspace, problem: Problem) -> Result<bool> {
    let vars = space.terms.variables(&[problem.atom]);
    let method_1 = space.rules.algorithm == Algorithm::Auto
        && space.rules.signature.is_none()
        && problem.is_all_ground(&mut space.terms, &vars);
    Ok(method_1 && solve::solve(space, problem)?)
}

fn check_input(space: &mut Workspace, problem: Problem) -> Result<()> {
    match space.rules.algorithm {
        Algorithm::Linear => check_linear(&mut space.terms, problem),
        _ => Ok(()),
    }
}

fn bind_solution(space: &mut Workspace, problem: Problem) -> Result<bool> {
    match space.rules.algorithm {
        Algorithm::Auto => solve::solve(space, problem),
        _ => Solutions::new(space, problem)?.advance(space, problem),
    }
}

enum Generator {
    Auto(Box<Enumeration>),
    Paper(Box<Generation>),
    Done,
}

struct Solutions {
    generator: Generator,
    /// Set while running out of candidates would be taken as a proof.
    unproven: bool,
    clean: Mark,
}

impl Solutions {
    fn new(space: &mut Workspace, problem: Problem) -> Result<Solutions> {
        let clean = space.terms.mark();
        let generator = match space.rules.algorithm {
            Algorithm::Auto => Generator::Auto(Box::new(Enumeration::new(space, problem)?)),
            _ => Generator::Paper(Box::new(Generation::new(space, problem)?)),
        };
        let complete = matches!(space.rules.algorithm, Algorithm::Auto | Algorithm::Naive);
        Ok(Solutions { generator, unproven: complete && space.rules.signature.is_none(), clean })
    }

    fn advance(&mut self, space: &mut Workspace, problem: Problem) -> Result<bool> {
        let mut max_depth = space.rules.max_depth;
        let found = match &mut self.generator {
            Generator::Auto(enumeration) => enumeration.advance(space, problem)?,
            Generator::Paper(generation) => {
                max_depth = generation.max_depth(space);
                generation.advance(space, problem)?
            }
            Generator::Done => false,
        };
        if !std::mem::take(&mut self.unproven) || found {
            return Ok(found);
        }
        // A generator knows only some fresh symbols, and every solution may need another.
        self.generator = Generator::Done;
        space.terms.roll_back(self.clean);
        let given = std::mem::replace(&mut space.rules.max_depth, max_depth);
        let solved = solve::solve(space, problem);
        space.rules.max_depth = given;
        solved
    }
}

/// A question with many answers.
#[derive(Clone, Copy)]
pub enum Question {
    Solutions,
    /// Of the problem's positive heads.
    Subsets,
    PositiveUnifiers,
}

/// Its terms are in the workspace until the next answer is asked for.
pub struct Answer {
    /// The instance, and for [`Question::PositiveUnifiers`] its frozen variables.
    pub terms: Vec<Term>,
    /// For [`Question::Subsets`], the indexes of the heads.
    pub heads: Vec<usize>,
}

enum Source {
    Solutions(Solutions),
    Subsets(Subsets),
    /// With the index of the next one, and the state before the last was bound.
    PositiveUnifiers(PositiveUnifiers, usize, Mark),
}

/// The answers to a question, found one at a time. Each gets the whole budget.
pub struct Answers {
    pub space: Workspace,
    problem: OwnedProblem,
    /// `None` after the last answer, and after an error.
    source: Option<Source>,
}

impl Answers {
    pub fn new(mut space: Workspace, problem: OwnedProblem, question: Question) -> Result<Answers> {
        let borrowed = problem.borrow();
        check_input(&mut space, borrowed)?;
        let source = match question {
            Question::Solutions => Source::Solutions(Solutions::new(&mut space, borrowed)?),
            Question::Subsets => Source::Subsets(Subsets::new(&mut space, borrowed)?),
            Question::PositiveUnifiers => Source::PositiveUnifiers(
                PositiveUnifiers::new(&mut space, borrowed)?,
                0,
                space.terms.mark(),
            ),
        };
        Ok(Answers { space, problem, source: Some(source) })
    }

    /// True if there is known to be no further answer.
    pub fn is_finished(&self) -> bool {
        match &self.source {
            Some(Source::PositiveUnifiers(unifiers, index, _)) => unifiers.ends_before(*index),
            source => source.is_none(),
        }
    }

    pub fn next_answer(&mut self) -> Result<Option<Answer>> {
        let Some(mut source) = self.source.take() else { return Ok(None) };
        let (space, problem) = (&mut self.space, self.problem.borrow());
        let instance = |heads| Answer { terms: vec![problem.atom], heads };
        let answer = match &mut source {
            Source::Solutions(solutions) => {
                solutions.advance(space, problem)?.then(|| instance(Vec::new()))
            }
            Source::Subsets(subsets) => subsets
                .advance(space, problem, bind_solution)?
                .then(|| instance(subsets.chosen().to_vec())),
            Source::PositiveUnifiers(unifiers, index, clean) => {
                space.terms.roll_back(*clean);
                unifiers.get(space, *index)?.map(|theta| {
                    *index += 1;
                    let mut answer = instance(Vec::new());
                    answer.terms.extend(theta.apply(&mut space.terms, &unifiers.vars));
                    answer
                })
            }
        };
        space.meter.steps = space.rules.max_steps;
        self.source = answer.is_some().then_some(source);
        Ok(answer)
    }
}
