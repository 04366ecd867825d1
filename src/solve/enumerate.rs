//! All solutions, or all minimal ones, smallest first.
//!
//! [`Filler`] generates instances, and [`refine`] cuts off each partial one that
//! cannot become such a solution. So the enumeration ends if there are finitely many.

use super::{ground, overlay, refine, typed};
use crate::error::Result;
use crate::fill::{Filler, Menu, Prospect};
use crate::guard::literals;
use crate::minimal::needs::{self, Pattern};
use crate::minimal::Twin;
use crate::problem::{Hole, Problem, Workspace, UNLIMITED};
use crate::term::{Cell, Symbol, Term};
use crate::types::Census;

/// The steps that one question to [`refine`] may take. Without an answer, we go on.
const STEPS_PER_QUESTION: u64 = 2_000_000;

/// Patterns often repeat a variable, and then more questions have no answer at any price.
const STEPS_WITH_PATTERNS: u64 = 50_000;

pub struct Enumeration {
    /// `None` if there is no solution.
    filler: Option<Filler>,
}

impl Enumeration {
    pub fn new(space: &mut Workspace, problem: Problem) -> Result<Enumeration> {
        let menu = menu(space, problem);
        let vars = space.terms.variables(&[problem.atom]);
        let solvable = space.scoped(|space| super::solve(space, problem, None))?
            && ground::bind_forced_part(space, problem)?;
        let filler = solvable.then(|| {
            let holes = problem.holes(&mut space.terms, &vars, space.rules.max_depth);
            Filler::new(space, holes, menu)
        });
        Ok(Enumeration { filler })
    }

    /// Binds the atom to the next solution. Given a `twin`, to the next minimal one.
    pub fn advance(
        &mut self,
        space: &mut Workspace,
        problem: Problem,
        twin: Option<&Twin>,
    ) -> Result<bool> {
        let Some(filler) = &mut self.filler else { return Ok(false) };
        filler.advance(space, |space, filler| {
            space.charging(|space| judge(space, problem, twin, filler))
        })
    }
}

fn menu(space: &mut Workspace, problem: Problem) -> Menu {
    let open = space.rules.signature.is_none();
    let mut census = Census::new(problem.vocabulary(space));
    let mut supplies = Vec::new();
    if open && space.rules.typed {
        let Workspace { terms, types, .. } = &*space;
        problem.types.iter().for_each(|&(_, ty)| census.add_type(types, ty));
        let heads = problem.pos.iter().chain(problem.neg);
        let tests = heads.flat_map(|&head| literals(terms, head)).map(|literal| literal.test);
        tests.for_each(|test| test.count(terms, types, &mut census));
        supplies = census.supplies(types);
    }
    let mut symbols = census.symbols.symbols().to_vec();
    symbols.extend(open.then_some(Symbol::PAIR));
    Menu { symbols, fresh_constants: open, repeated_variables: !space.rules.linear, supplies }
}

fn judge(
    space: &mut Workspace,
    problem: Problem,
    twin: Option<&Twin>,
    filler: &Filler,
) -> Result<Prospect> {
    let (trees, complete) = (space.rules.trees, filler.is_complete());
    if !space.unifies_with_all(problem.atom, problem.pos, trees)?
        || (complete && !space.unifies_with_none(problem.atom, problem.neg, trees)?)
        || (space.rules.typed && !typed::is_well_typed(space, problem)?)
    {
        return Ok(Prospect::Dead);
    }
    let holes = if complete { Vec::new() } else { filler.open_holes(true) };
    let open: Vec<Term> = holes.iter().map(|hole| hole.var).collect();
    let needs = twin.map(|twin| needs::patterns(space, twin, problem.neg, &open)).transpose()?;
    let needs = needs.unwrap_or_default();
    if needs.iter().any(Vec::is_empty) {
        return Ok(Prospect::Dead);
    }
    let steps = if needs.is_empty() { STEPS_PER_QUESTION } else { STEPS_WITH_PATTERNS };
    let mut is_promising = |holes: &[Hole]| {
        let ask = |space: &mut Workspace| may_meet(space, problem, holes, &needs);
        Ok(space.within(steps, ask)? != Some(false))
    };
    Ok(if complete {
        Prospect::Open
    } else if is_promising(&holes)? {
        let idle = twin.is_some()
            && !holes[0].ground
            && !needs::is_contested(space, problem.atom, problem.neg, &open)?;
        if idle {
            Prospect::LeaveNext
        } else {
            Prospect::Open
        }
    } else if !filler.will_grow() && is_promising(&filler.open_holes(false))? {
        Prospect::NeedsMore
    } else {
        Prospect::Dead
    })
}

/// False only if no solution unifies with one pattern from each of the `needs`.
fn may_meet(
    space: &mut Workspace,
    problem: Problem,
    holes: &[Hole],
    needs: &[Vec<Pattern>],
) -> Result<bool> {
    // Depth first, with the pattern that each of the first needs has taken.
    let mut taken = vec![0; needs.iter().take_while(|need| need.len() == 1).count()];
    loop {
        let patterns: Vec<&[Cell]> =
            needs.iter().zip(&taken).map(|(need, &index)| &need[index][..]).collect();
        if space.scoped(|space| may_unify(space, problem, holes, &patterns))? {
            if taken.len() == needs.len() {
                return Ok(true);
            }
            taken.push(0);
            continue;
        }
        loop {
            let Some(index) = taken.pop() else { return Ok(false) };
            if index + 1 < needs[taken.len()].len() {
                taken.push(index + 1);
                break;
            }
        }
    }
}

/// False only if in no solution the `holes` unify with each of the `patterns`.
fn may_unify(
    space: &mut Workspace,
    problem: Problem,
    holes: &[Hole],
    patterns: &[&[Cell]],
) -> Result<bool> {
    let may_be_solvable =
        if space.rules.typed { typed::may_be_solvable } else { refine::may_be_solvable };
    if patterns.is_empty() {
        return may_be_solvable(space, problem, holes, &[]);
    }
    let vars: Vec<Term> = holes.iter().map(|hole| hole.var).collect();
    let tuple = Symbol::fresh(0, vars.len() as u32);
    let atom = space.terms.app(tuple, &vars);
    let mut heads = Vec::new();
    for pattern in patterns {
        let views = space.terms.decode(pattern);
        heads.push(space.terms.app(tuple, &views));
    }
    let also: Vec<_> = heads.iter().map(|&head| (atom, head)).collect();
    let refuted = !space.rules.typed
        && space.terms.depth(&heads).is_some()
        && is_refuted_by_patterns(space, Problem { atom, pos: &heads, ..problem }, problem, &also)?;
    Ok(!refuted && may_be_solvable(space, problem, holes, &also)?)
}

/// Patterns have much in common, and the search would try every part of that. Without the
/// real positives, the signature and the limit on depth, it can all be bound at once.
fn is_refuted_by_patterns(
    space: &mut Workspace,
    patterns: Problem,
    problem: Problem,
    also: &[(Term, Term)],
) -> Result<bool> {
    let signature = space.rules.signature.take();
    let solvable = space.scoped(|space| {
        overlay::bind_common_part(space, patterns)?;
        let holes = problem.holes(&mut space.terms, &[patterns.atom], UNLIMITED);
        refine::may_be_solvable(space, Problem { pos: &[], ..problem }, &holes, also)
    });
    space.rules.signature = signature;
    Ok(!solvable?)
}
