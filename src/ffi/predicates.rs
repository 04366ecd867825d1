//! The predicates.
//!
//! They are the whole solver, but for constraints. An attributed variable is a type error,
//! and a guard that needs arithmetic is `resource_error(constraints)`.
//! `library(selective_unification)` catches those two, and takes over.

// `predicates!` adds a context and a state to the arguments of each predicate.
#![allow(clippy::too_many_arguments)]

use swipl::prelude::{predicates, PrologError, Term};

use super::arguments::Arguments;
use super::blob::Prepared;
use super::call::{self, Results, Search};
use super::prolog::Ref;
use crate::query::Question;

/// Registers the predicates that know nothing of constraints. `None` is the module that
/// loads the library.
pub fn register_plain(module: Option<&str>) {
    register_in_place_in_module(module);
    register_with_defaults_in_module(module);
    register_positive_unifiers_in_module(module);
}

/// Registers those that the library extends to constraints.
pub fn register_extensible(module: Option<&str>) {
    register_with_options_in_module(module);
    register_solutions_in_module(module);
    register_subsets_in_module(module);
    register_conflict_in_module(module);
    register_prepare_in_module(module);
}

/// Registers those that it needs for that.
pub fn register_private(module: Option<&str>) {
    register_prepare_constrained_in_module(module);
    register_has_constraints_in_module(module);
    register_list_prepared_in_module(module);
}

predicates! {
    #[name("selective_unify")]
    semidet fn in_place(_context, atom, pos, neg, ground) {
        call::solve(problem(atom, pos, Some(neg), ground, None), atom.into())
    }

    #[name("selective_unify")]
    semidet fn with_defaults(_context, atom, pos, neg, ground, instance) {
        call::solve(problem(atom, pos, Some(neg), ground, None), instance.into())
    }

    #[name("selective_unify")]
    semidet fn with_options(_context, atom, pos, neg, ground, instance, options) {
        call::solve(problem(atom, pos, Some(neg), ground, Some(options)), instance.into())
    }

    #[name("selective_solution")]
    nondet fn solutions<Search>(context, atom, pos, neg, ground, instance, options) {
        setup => {
            Search::start(problem(atom, pos, Some(neg), ground, Some(options)), Question::Solutions)
        },
        call(search) => {
            let results = Results { instance: instance.into(), indexes: None, frozen: None };
            search.next(problem(atom, pos, Some(neg), ground, Some(options)), results)
        }
    }

    #[name("selective_subset")]
    nondet fn subsets<Search>(context, atom, heads, ground, indexes, instance, options) {
        setup => {
            Search::start(problem(atom, heads, None, ground, Some(options)), Question::Subsets)
        },
        call(search) => {
            let indexes = Some(indexes.into());
            let results = Results { instance: instance.into(), indexes, frozen: None };
            search.next(problem(atom, heads, None, ground, Some(options)), results)
        }
    }

    #[name("selective_conflict")]
    semidet fn conflict(_context, atom, pos, neg, ground, indexes, options) {
        call::explain(problem(atom, pos, Some(neg), ground, Some(options)), indexes.into())
    }

    #[name("positive_unify")]
    nondet fn positive_unifiers<Search>(context, atom, pos, instance, frozen) {
        setup => {
            Search::start(Arguments::of_heads(atom.into(), pos.into()), Question::PositiveUnifiers)
        },
        call(search) => {
            let frozen = Some(frozen.into());
            let results = Results { instance: instance.into(), indexes: None, frozen };
            search.next(Arguments::of_heads(atom.into(), pos.into()), results)
        }
    }

    #[name("selective_heads")]
    semidet fn prepare(_context, heads, blob) {
        Ref::from(blob).must_be_unbound()?;
        call::prepare(heads.into())?.unify(blob.into())
    }

    #[name("constrained_heads")]
    semidet fn prepare_constrained(_context, heads, blob) {
        Prepared { constrained: true, ..call::prepare(heads.into())? }.unify(blob.into())
    }

    #[name("has_constraints")]
    semidet fn has_constraints(_context, blob) {
        let prepared = Prepared::of(blob.into()).filter(|prepared| prepared.constrained);
        prepared.map(drop).ok_or(PrologError::Failure)
    }

    #[name("prepared_heads")]
    semidet fn list_prepared(_context, blob, heads) {
        call::unify_heads(blob.into(), heads.into())
    }
}

#[inline]
fn problem<'a>(
    atom: &'a Term,
    pos: &'a Term,
    neg: Option<&'a Term>,
    ground: &'a Term,
    options: Option<&'a Term>,
) -> Arguments<'a> {
    Arguments {
        neg: neg.map(Ref::from),
        ground: Some(ground.into()),
        options: options.map(Ref::from),
        may_be_prepared: true,
        ..Arguments::of_heads(atom.into(), pos.into())
    }
}
