//! Problems with types or guards.
//!
//! A guard speaks of ground parts only. So the ground variables are taken first: unify them
//! with the positives, and call the variables that are left in them *leaves*. Each leaf has
//! a [domain](domains). Each negative becomes a [row](rows), which lists what the leaves must
//! meet if it is to match. Each test of a positive's guard becomes a row too, negated.
//!
//! Take `p(L)` with `L` a `list(integer)`, and the negatives `p([])` and `p([N|_]) :- N < 3`.
//!
//! ```text
//! L: list(integer)               rows:  L = []       L = [N|_], N < 3
//!   case L = []                  the first row has no condition left, so its head matches
//!   case L = [H|T]               rows:  H < 3
//!     case H below 3             the row has no condition left
//!     case H from 3 on           no row is left, and [values] gives p([3])
//! ```
//!
//! This is the check that a `match` is exhaustive, with equations added for the variables that
//! a head repeats. The [cases](cases) are finitely many, so it decides every problem in which
//! all variables must be ground.
//!
//! Other variables are *outputs*. They first stay unbound. If that gives no solution and they
//! could exclude a negative, the cases are split only until no guard is in doubt, and
//! [`refine`](super::refine) solves each as a problem with types and no guards.

mod cases;
mod domains;
mod rows;
mod values;

pub use values::first_values;

use std::cell::Cell;

use rustc_hash::FxHashMap;

use self::cases::{Cases, Goal};
use self::rows::Source;
use super::refine;
use crate::error::{Error, Result};
use crate::guard::{guarded, literals, pattern};
use crate::heads::Pool;
use crate::problem::{room_below, Hole, Problem, Workspace};
use crate::term::{Symbol, Term, Trees};

/// As [`solve`](super::solve). `vars` are the variables of the atom.
pub fn solve(
    space: &mut Workspace,
    problem: Problem,
    pool: Option<Pool>,
    vars: &[Term],
) -> Result<bool> {
    let start = space.terms.mark();
    let has_outputs = !problem.is_all_ground(&mut space.terms, vars);
    let verdict = with_cases(space, Goal::Values, |space, cases| {
        if !enter(space, cases, problem, pool, has_outputs)? {
            return Ok(Some(false));
        }
        // The outputs may well make light of what is hard without them.
        let exact = !cases.rows.outputs_matter();
        let steps = space.meter.steps / if exact { 1 } else { 2 };
        let found = space.within(steps, |space| {
            let found = cases.next(space)?;
            found.then(|| values::bind(space, cases, problem.ground)).transpose()
        })?;
        Ok(match found {
            Some(Some(())) => space.obeys_limits(vars).then_some(true),
            _ => exact.then_some(false),
        })
    })?;
    if let Some(verdict) = verdict {
        return Ok(verdict);
    }
    space.terms.roll_back(start);
    let holes = problem.holes(&mut space.terms, vars, space.rules.max_depth);
    any_case(space, problem, pool, &holes, |space, plain, holes| {
        refine::solve(space, plain, vars, holes)
    })
}

/// As [`refine::may_be_solvable`].
pub fn may_be_solvable(
    space: &mut Workspace,
    problem: Problem,
    holes: &[Hole],
    also: &[(Term, Term)],
) -> Result<bool> {
    space.scoped(|space| {
        any_case(space, problem, None, holes, |space, plain, holes| {
            refine::may_be_solvable(space, plain, holes, also)
        })
    })
}

/// Whether the typed terms can still get values of their types.
pub fn is_well_typed(space: &mut Workspace, problem: Problem) -> Result<bool> {
    space.scoped(|space| {
        with_cases(space, Goal::Values, |space, cases| {
            problem.types.iter().for_each(|&(term, ty)| cases.require(term, ty));
            cases.next(space)
        })
    })
}

fn with_cases<T>(
    space: &mut Workspace,
    goal: Goal,
    search: impl FnOnce(&mut Workspace, &mut Cases) -> T,
) -> T {
    // For a small problem, allocating would take as long as solving.
    thread_local!(static SPARE: Cell<Option<Box<Cases>>> = const { Cell::new(None) });
    let mut cases = SPARE.try_with(Cell::take).ok().flatten().unwrap_or_default();
    cases.reset(goal);
    let outcome = search(space, &mut cases);
    if cases.release(space) {
        // This fails only while the thread ends, and then the spare is dropped.
        let _ = SPARE.try_with(|spare| spare.set(Some(cases)));
    }
    outcome
}

/// Whether `solves` holds of some case that leaves no guard in doubt.
fn any_case(
    space: &mut Workspace,
    problem: Problem,
    pool: Option<Pool>,
    holes: &[Hole],
    mut solves: impl FnMut(&mut Workspace, Problem, &[Hole]) -> Result<bool>,
) -> Result<bool> {
    let pos: Vec<Term> = problem.pos.iter().map(|&head| pattern(&space.terms, head)).collect();
    with_cases(space, Goal::NoGuards, |space, cases| {
        let entered = enter(space, cases, problem, pool, true)?;
        while entered && cases.next(space)? {
            let Some(holes) = holes_left(space, cases, holes)? else { continue };
            let sources = cases.rows.current().iter().map(|row| row.source);
            let neg: Vec<Term> = sources.filter_map(|it| negative(space, problem, it)).collect();
            if solves(space, Problem { pos: &pos, neg: &neg, types: &[], ..problem }, &holes)? {
                return Ok(true);
            }
        }
        Ok(false)
    })
}

/// Unifies the ground variables with the positives, and gives `cases` the types and the rows.
/// False if that shows that there is no solution.
fn enter(
    space: &mut Workspace,
    cases: &mut Cases,
    problem: Problem,
    pool: Option<Pool>,
    project: bool,
) -> Result<bool> {
    problem.types.iter().for_each(|&(term, ty)| cases.require(term, ty));
    if let Some(allowed) = space.rules.signature_type {
        // What an earlier step has put into the atom is within the signature already.
        for leaf in space.terms.variables(problem.ground) {
            cases.require(leaf, allowed);
        }
    }

    for &head in problem.pos {
        let view = View::new(space, problem, project);
        let Some((head, _)) = view.of(space, head)? else { return Ok(false) };
        if !space.terms.unify_loosely(view.subject, pattern(&space.terms, head)) {
            return Ok(false);
        }
        literals(&space.terms, head).for_each(|literal| cases.rows.add_failure(literal));
        space.work(0)?;
    }
    if !problem.pos.is_empty() && space.terms.depth(problem.ground).is_none() {
        return Ok(false);
    }

    let pooled = pool.map(|pool| pool.append_to(space, problem.neg, Some(problem.atom)));
    let view = View::new(space, problem, project);
    for &original in pooled.transpose()?.as_deref().unwrap_or(problem.neg) {
        if let Some((head, has_say)) = view.of(space, original)? {
            let source = Source::Head { pattern: pattern(&space.terms, original), has_say };
            cases.rows.add_head(&space.terms, view.subject, head, source);
        }
        space.work(1)?;
    }
    Ok(true)
}

/// The ground part of an atom.
struct View {
    atom: Term,
    /// A tuple of the leaves, or the atom itself if heads need no projection.
    subject: Term,
    outputs: Vec<Term>,
}

impl View {
    fn new(space: &mut Workspace, problem: Problem, project: bool) -> View {
        let (terms, atom) = (&mut space.terms, problem.atom);
        if !project {
            return View { atom, subject: atom, outputs: Vec::new() };
        }
        let leaves = terms.variables(problem.ground);
        let subject = terms.app(Symbol::fresh(0, leaves.len() as u32), &leaves);
        View { atom, subject, outputs: terms.variables(&[subject, atom]).split_off(leaves.len()) }
    }

    /// What `head` asks of the subject, and whether the outputs have a say in its matching
    /// too. `None` if it cannot match.
    fn of(&self, space: &mut Workspace, head: Term) -> Result<Option<(Term, bool)>> {
        if self.subject == self.atom {
            return Ok(Some((head, false)));
        }
        let found = space.scoped(|Workspace { terms, rules, .. }| {
            let unified = terms.unify(self.atom, pattern(terms, head), rules.trees);
            if !unified || terms.depth(&[self.subject]).is_none() {
                return Ok(None);
            }
            let guard: Vec<_> = literals(terms, head).collect();
            let projection = guarded(terms, self.subject, &guard);
            let known = terms.count_variables(&[self.subject]);
            if terms.count_variables(&[projection]) > known {
                return Err(Error::UngroundGuard);
            }
            let all = terms.count_variables(&[&self.outputs[..], &[self.subject]].concat());
            let has_say = all < known + self.outputs.len()
                || self.outputs.iter().any(|&output| terms.symbol(output).is_some());
            Ok(Some((terms.encode(&[projection]), has_say)))
        })?;
        Ok(found.map(|(code, has_say)| (space.terms.decode(&code)[0], has_say)))
    }
}

/// A head that matches whenever a row without tests does.
fn negative(space: &mut Workspace, problem: Problem, source: Source) -> Option<Term> {
    match source {
        Source::Head { pattern, .. } => Some(pattern),
        Source::Test => unreachable!("no test is in doubt"),
        Source::Equation(left, right) => {
            let code = space.scoped(|Workspace { terms, .. }| {
                terms.unify(left, right, Trees::Finite).then(|| terms.encode(&[problem.atom]))
            });
            code.map(|code| space.terms.decode(&code)[0])
        }
    }
}

/// The variables that a case leaves in `holes`, each with its type. `None` if the case has
/// made a hole too deep.
fn holes_left(space: &mut Workspace, cases: &Cases, holes: &[Hole]) -> Result<Option<Vec<Hole>>> {
    let vars: Vec<Term> = holes.iter().map(|hole| hole.var).collect();
    let terms = &mut space.terms;
    let order = terms.parents_first(&vars).expect("the ground part is finite");
    let mut left = FxHashMap::<Term, Hole>::default();
    let note = |left: &mut FxHashMap<Term, Hole>, hole: Hole| {
        let var = terms.find(hole.var);
        let known = left.entry(var).or_insert(Hole { var, ..hole });
        known.room = known.room.min(hole.room);
    };
    holes.iter().for_each(|&hole| note(&mut left, hole));
    for term in order.into_iter().filter(|&term| terms.symbol(term).is_some()) {
        let parent = left[&term];
        if parent.room == 0 {
            return Ok(None);
        }
        for &var in terms.args(term) {
            note(&mut left, Hole { var, room: room_below(parent.room), ..parent });
        }
    }
    space.work(0)?;
    let typed = |var| Hole { ty: cases.domains.type_of(&mut space.types, var), ..left[&var] };
    Ok(Some(space.terms.variables(&vars).into_iter().map(typed).collect()))
}
