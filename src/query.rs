//! The five questions that a host can ask, each sent to the algorithm that the rules name.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::heads::{Heads, Pool};
use crate::minimal::Twin;
use crate::paper::{check_linear, Generation, PositiveUnifiers, Variants};
use crate::problem::{Algorithm, OwnedProblem, Problem, Workspace};
use crate::solve::{self, Enumeration, Subsets};
use crate::term::{Mark, Term};

/// A solution, if there is one. The `prepared` heads are further negatives.
#[inline]
pub fn first_solution(
    space: &mut Workspace,
    problem: Problem,
    prepared: Option<&Heads>,
) -> Result<Option<Term>> {
    check_input(space, problem)?;
    instance(space, problem, prepared.map(Pool::of_all))
}

/// The indexes of a minimal set of positives and negatives that has no solution, unless
/// `problem` has one. The `prepared` heads are further negatives.
pub fn conflict(
    space: &mut Workspace,
    problem: Problem,
    prepared: Option<&Heads>,
) -> Result<Option<[Vec<usize>; 2]>> {
    if space.rules.algorithm != Algorithm::Auto {
        return Err(Error::NeedsAuto);
    }
    let pooled = prepared.map(|heads| Pool::of_all(heads).append_to(space, problem.neg, None));
    solve::conflict(
        space,
        Problem { neg: pooled.transpose()?.as_deref().unwrap_or(problem.neg), ..problem },
    )
}

/// If negatives can only reject the solution of `problem`, never change it, binds the atom
/// to that solution and returns true.
pub fn bind_only_candidate(space: &mut Workspace, problem: Problem) -> Result<bool> {
    let vars = space.terms.variables(&[problem.atom]);
    let method_1 = space.rules.algorithm == Algorithm::Auto
        && space.rules.signature.is_none()
        && problem.is_all_ground(&mut space.terms, &vars);
    Ok(method_1 && solve::solve(space, problem, None)?)
}

fn check_input(space: &mut Workspace, problem: Problem) -> Result<()> {
    match space.rules.algorithm {
        Algorithm::Auto => Ok(()),
        _ if space.rules.typed => Err(Error::NeedsAuto),
        Algorithm::Linear => check_linear(&mut space.terms, problem),
        _ => Ok(()),
    }
}

fn instance(space: &mut Workspace, problem: Problem, pool: Option<Pool>) -> Result<Option<Term>> {
    let twin = Twin::if_needed(space, problem);
    let solved = match space.rules.algorithm {
        Algorithm::Auto => solve::solve(space, problem, pool)?,
        _ => {
            let neg = pool.map(|pool| pool.append_to(space, problem.neg, None)).transpose()?;
            let problem = Problem { neg: neg.as_deref().unwrap_or(problem.neg), ..problem };
            Solutions::new(space, problem)?.advance(space, problem, None)?
        }
    };
    match twin {
        Some(twin) if solved => twin.minimize(space, problem.neg, pool).map(Some),
        _ => Ok(solved.then_some(problem.atom)),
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
    /// The minimal forms of the paper's solutions, of which many may have the same.
    minimized: Variants,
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
        let unproven = complete && space.rules.signature.is_none();
        Ok(Solutions { generator, unproven, minimized: Variants::default(), clean })
    }

    /// The next solution. Given a `twin`, the next minimal one.
    fn next(
        &mut self,
        space: &mut Workspace,
        problem: Problem,
        twin: Option<&Twin>,
    ) -> Result<Option<Term>> {
        while self.advance(space, problem, twin)? {
            let Some(twin) = twin.filter(|_| !matches!(self.generator, Generator::Auto(_))) else {
                return Ok(Some(problem.atom));
            };
            let instance = twin.minimize(space, problem.neg, None)?;
            if self.minimized.insert(space, &[instance])? {
                return Ok(Some(instance));
            }
        }
        Ok(None)
    }

    fn advance(
        &mut self,
        space: &mut Workspace,
        problem: Problem,
        twin: Option<&Twin>,
    ) -> Result<bool> {
        let mut max_depth = space.rules.max_depth;
        let found = match &mut self.generator {
            Generator::Auto(enumeration) => enumeration.advance(space, problem, twin)?,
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
        let solved = solve::solve(space, problem, None);
        space.rules.max_depth = given;
        solved
    }
}

/// A question with many answers.
#[derive(Clone, Copy)]
pub enum Question {
    /// With the prepared heads as further negatives.
    Solutions,
    /// Of the prepared heads, or else of the problem's positive ones.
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
    Solutions(Solutions, Option<Twin>),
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
    pub fn new(
        mut space: Workspace,
        mut problem: OwnedProblem,
        prepared: Option<Arc<Heads>>,
        question: Question,
    ) -> Result<Answers> {
        match (&prepared, question) {
            // The solutions are spelled with the symbols of all heads.
            (Some(heads), Question::Solutions) => {
                problem.neg = Pool::of_all(heads).append_to(&mut space, &problem.neg, None)?;
            }
            (Some(heads), _) if space.rules.algorithm == Algorithm::Linear => {
                problem.pos = Pool::of_all(heads).append_to(&mut space, &[], None)?;
            }
            _ => {}
        }
        let borrowed = problem.borrow();
        check_input(&mut space, borrowed)?;
        let source = match question {
            Question::Solutions => {
                let twin = Twin::if_needed(&mut space, borrowed);
                Source::Solutions(Solutions::new(&mut space, borrowed)?, twin)
            }
            Question::Subsets => {
                let heads = match prepared {
                    Some(heads) => heads,
                    None => Arc::new(Heads::new(&mut space, &problem.pos)?),
                };
                Source::Subsets(Subsets::new(&space, heads))
            }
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
        let answer = |(heads, instance)| Answer { terms: vec![instance], heads };
        let answer = match &mut source {
            Source::Solutions(solutions, twin) => {
                let found = solutions.next(space, problem, twin.as_ref())?;
                found.map(|instance| answer((Vec::new(), instance)))
            }
            Source::Subsets(subsets) => subsets.advance(space, problem, instance)?.map(answer),
            Source::PositiveUnifiers(unifiers, index, clean) => {
                space.terms.roll_back(*clean);
                unifiers.get(space, *index)?.map(|theta| {
                    *index += 1;
                    let mut answer = answer((Vec::new(), problem.atom));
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
