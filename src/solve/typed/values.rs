//! Values for the leaves of a case.
//!
//! Most leaves get the first value of their domain. For an open domain that is a fresh
//! symbol, which matches no pattern. A row that is left then has an equation with an ample
//! leaf for one side. Those leaves come last, and each equation is checked at its last leaf,
//! where it rules out one value at most. So some value passes.

use std::ops::RangeFrom;

use rustc_hash::FxHashMap;

use super::cases::Cases;
use super::domains::Domain;
use super::rows::Condition;
use crate::error::Result;
use crate::problem::{Workspace, UNLIMITED};
use crate::term::{Sort, Symbol, Term, Trees};
use crate::types::{Alternative, TypeId};

/// Binds the variables of `ground` so that no row of the current case matches.
pub fn bind(space: &mut Workspace, cases: &Cases, ground: &[Term]) -> Result<()> {
    let mut leaves = space.terms.variables(ground);
    let mut equations = Vec::new();
    for row in cases.rows.current() {
        let conditions = cases.rows.conditions(row);
        match conditions.iter().find(|it| cases.is_avoidable(space, it)) {
            Some(&Condition::Equal(left, right)) => equations.push([left, right]),
            _ => continue,
        }
    }
    let mut due = FxHashMap::<Term, Vec<[Term; 2]>>::default();
    if !equations.is_empty() {
        leaves.sort_by_key(|&leaf| cases.is_ample(space, leaf));
        let places: FxHashMap<Term, usize> = leaves.iter().copied().zip(0..).collect();
        for sides in equations {
            let last = space.terms.variables(&sides).into_iter().max_by_key(|leaf| places[leaf]);
            due.entry(last.expect("one side is a leaf")).or_default().push(sides);
        }
    }

    let mut names = 0..;
    for leaf in leaves {
        let (start, equations) =
            (space.terms.mark(), due.get(&leaf).map_or(&[][..], Vec::as_slice));
        for rank in 0.. {
            match cases.domains.of(leaf) {
                Domain::Type(ty) => nth_value(space, leaf, *ty, rank, &mut names)?,
                Domain::Numbers(range) => {
                    space.terms.give_root(leaf, range.nth(rank, &mut space.types.numerals));
                }
            }
            let terms = &mut space.terms;
            if !equations.iter().any(|&[left, right]| terms.unifiable(left, right, Trees::Rational))
            {
                break;
            }
            terms.roll_back(start);
            space.spend(1)?;
        }
    }
    Ok(())
}

/// Gives each variable the first value of its type. Fresh symbols take the `names`.
pub fn first_values(
    space: &mut Workspace,
    vars: &[(Term, TypeId)],
    names: &mut RangeFrom<u64>,
) -> Result<()> {
    vars.iter().try_for_each(|&(var, ty)| nth_value(space, var, ty, 0, names))
}

/// Binds `var` to a value of `ty`. That of rank 0 is a shallowest one. If the type is endless,
/// higher ranks give ever more values, though not always a new one.
fn nth_value(
    space: &mut Workspace,
    var: Term,
    ty: TypeId,
    rank: u64,
    names: &mut RangeFrom<u64>,
) -> Result<()> {
    let (mut next, mut waiting) = (Some((var, ty, rank)), Vec::new());
    while let Some((var, ty, rank)) = next {
        let Workspace { terms, types, rules, .. } = space;
        let mut alternatives = types[ty].alternatives.iter();
        let alternative = alternatives.find(|it| rank == 0 || types.is_endless(it));
        match alternative.expect("a type with this many values is endless") {
            Alternative::Root(root, args) => {
                terms.give_root(var, *root);
                let growing = args.iter().position(|&arg| types[arg].endless);
                for (index, (&arg, &ty)) in terms.args(var).iter().zip(args).enumerate().rev() {
                    let rank = if growing == Some(index) { rank.saturating_sub(1) } else { 0 };
                    waiting.push((arg, ty, rank));
                }
            }
            Alternative::Numbers(range) => {
                terms.give_root(var, range.clone().nth(rank, &mut types.numerals));
            }
            &Alternative::Others(sort, _) => {
                let name = names.next().expect("names do not run out");
                // A compound term without arguments is the shallowest, but is rarely welcome.
                if sort == Sort::Compound && rules.max_depth == UNLIMITED {
                    terms.give_root(var, Symbol::fresh(name, 1));
                    waiting.push((terms.args(var)[0], TypeId::ANY, 0));
                } else {
                    terms.give_root(var, Symbol::fresh_of(name, sort));
                }
            }
        }
        space.work(1)?;
        next = waiting.pop();
    }
    Ok(())
}
