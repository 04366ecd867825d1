//! Reading the options, once the Prolog module has checked them and put them in order.
//!
//! They arrive as `settings(OccursCheck, Algorithm, Linear, Signature, MaxDepth, MaxSteps,
//! Minimal, Constraints)`. The last is for the Prolog side alone.
//!
//! An option that was not given is a variable. Booleans and algorithms are integers, and a
//! signature is a list of `Name/Arity`.

use swipl::prelude::PrologResult;

use super::prolog::{occurs_check_flag, Frame, Ref, Shape};
use super::symbols::Symbols;
use crate::problem::{Algorithm, Rules, UNLIMITED};
use crate::term::{Signature, Trees};

const ALGORITHMS: [Algorithm; 5] =
    [Algorithm::Auto, Algorithm::Naive, Algorithm::Basic, Algorithm::Extended, Algorithm::Linear];

fn trees(occurs_check: bool) -> Trees {
    if occurs_check {
        Trees::Finite
    } else {
        Trees::Rational
    }
}

/// The rules of a call without options.
pub fn default_rules() -> Rules {
    Rules::new(trees(occurs_check_flag()))
}

pub fn read_rules(settings: Ref, symbols: &mut Symbols) -> PrologResult<Rules> {
    let frame = Frame::open()?;
    let [value] = frame.refs()?;
    let number = |index| {
        value.put_arg(index, settings)?;
        match value.shape() {
            Shape::Variable => Ok(None),
            Shape::Integer(number) if number >= 0 => Ok(Some(number as u64)),
            _ => Err(settings.type_error(c"settings")),
        }
    };
    let mut rules = number(1)?.map_or_else(default_rules, |check| Rules::new(trees(check != 0)));
    let algorithm = ALGORITHMS.get(number(2)?.unwrap_or(0) as usize);
    rules.algorithm = *algorithm.ok_or_else(|| settings.type_error(c"settings"))?;
    rules.linear = number(3)?.is_some_and(|linear| linear != 0);
    // No term is this deep, so the limit is as good as the one that was given.
    rules.max_depth =
        number(5)?.map_or(UNLIMITED, |depth| depth.min(u64::from(UNLIMITED - 1)) as u32);
    rules.max_steps = number(6)?.unwrap_or(rules.max_steps);
    rules.minimal = number(7)?.is_some_and(|minimal| minimal != 0);

    value.put_arg(4, settings)?;
    if value.proper_length().is_some() {
        rules.signature = Some(read_signature(&frame, value, symbols)?);
    }
    Ok(rules)
}

/// Consumes `list`.
fn read_signature(frame: &Frame, list: Ref, symbols: &mut Symbols) -> PrologResult<Signature> {
    let [entry, name, arity] = frame.refs()?;
    let mut signature = Signature::default();
    while list.pop(entry).is_ok() {
        name.put_arg(1, entry)?;
        arity.put_arg(2, entry)?;
        // Any arity this large is beyond the memory limit.
        let arity = arity.integer().and_then(|arity| u32::try_from(arity).ok()).unwrap_or(u32::MAX);
        let small = match (name.shape(), arity) {
            (Shape::Atom(atom) | Shape::Blob(atom), 0) => Some(Symbols::atom(atom)),
            (Shape::Atom(atom) | Shape::Blob(atom), _) | (Shape::Compound(atom, 0), 0) => {
                Some(Symbols::compound(atom, arity))
            }
            (Shape::Integer(value), 0) => Symbols::integer(value),
            (Shape::Other, 0) => None,
            _ => return Err(entry.type_error(c"symbol")),
        };
        signature.insert(match small {
            Some(symbol) => symbol,
            None => symbols.constant(name)?.0,
        });
    }
    Ok(signature)
}
