//! Turning the events of a successful search into bindings of the atom.

use rustc_hash::FxHashMap;

use super::state::{Event, SlotId};
use crate::error::Result;
use crate::problem::{Hole, Problem, Workspace};
use crate::solve::typed::first_values;
use crate::term::{Symbol, Term, Terms};
use crate::types::TypeId;

/// Replays `events` on the atom, whose `holes` are the first slots.
pub fn bind(
    space: &mut Workspace,
    problem: Problem,
    holes: &[Hole],
    events: &[Event],
) -> Result<()> {
    let mut vars = SlotVars(holes.iter().map(|hole| Some(hole.var)).collect());
    let (mut left, mut blocked, mut typed) = (Vec::new(), Vec::new(), Vec::new());
    // Above the name of `Symbol::PAIR` too.
    let mut unused_name = 1;
    let terms = &mut space.terms;
    for event in events {
        let var = vars.get(terms, event.slot());
        vars.0[event.slot() as usize] = None;
        match event {
            Event::Leave(_, slot) if slot.ground && slot.ty != TypeId::ANY => {
                typed.push((var, slot.ty))
            }
            Event::Leave(..) => left.push(var),
            Event::Block(_) => blocked.push((var, left.len())),
            Event::Alias { to, .. } => {
                let other = vars.get(terms, *to);
                terms.bind(var, other);
            }
            Event::Bind { symbol, args, .. } => {
                let args: Vec<Term> = args.iter().map(|&arg| vars.get(terms, arg)).collect();
                let value = terms.app(*symbol, &args);
                terms.bind(var, value);
                if symbol.is_fresh() {
                    unused_name = unused_name.max(symbol.name + 1);
                }
            }
        }
    }
    let mut names = unused_name + blocked.len() as u64..;
    first_values(space, &typed, &mut names)?;
    space.fill_with_constants(problem.ground, names.start);
    if !blocked.is_empty() {
        block(space, problem, &blocked, &left, unused_name)?;
    }
    Ok(())
}

/// Gives the `blocked` variables fresh symbols: constants if those do, as they mostly
/// will, and else compound terms over the other variables.
///
/// Each comes with the number of variables that were `left` before it. A positive may
/// tie it to those, so they must not go into its term.
fn block(
    space: &mut Workspace,
    problem: Problem,
    blocked: &[(Term, usize)],
    left: &[Term],
    first_name: u64,
) -> Result<()> {
    let mark = space.terms.mark();
    let vars: Vec<Term> = blocked.iter().map(|&(var, _)| var).collect();
    space.fill_with_constants(&vars, first_name);
    if space.unifies_with_none(problem.atom, problem.neg, space.rules.trees)? {
        return Ok(());
    }
    let mut others = space.terms.variables(&[problem.atom]);
    space.terms.roll_back(mark);
    let left_at: FxHashMap<Term, usize> = left.iter().copied().zip(0..).collect();
    for (&(var, time), name) in blocked.iter().zip(first_name..) {
        others.retain(|other| left_at.get(other).is_none_or(|&left| left >= time));
        space.admit(others.len())?;
        let value = space.terms.app(Symbol::fresh(name, others.len() as u32), &others);
        space.terms.bind(var, value);
    }
    Ok(())
}

/// The variable that each open slot stands for.
struct SlotVars(Vec<Option<Term>>);

impl SlotVars {
    fn get(&mut self, terms: &mut Terms, slot: SlotId) -> Term {
        let slot = slot as usize;
        if self.0.len() <= slot {
            self.0.resize(slot + 1, None);
        }
        *self.0[slot].get_or_insert_with(|| terms.var())
    }
}
