//! Reading a list of options, with the errors that `must_be/2` would raise.
//!
//! As in `library(option)`, the first of two options with one name counts, `Name = Value` is
//! accepted, and unknown options are ignored.

use std::sync::LazyLock;

use swipl::prelude::{PrologError, PrologResult};

use super::atoms::{Atom, Pinned};
use super::prolog::{occurs_check_flag, Frame, Ref, Shape};
use super::symbols::Symbols;
use crate::problem::{Algorithm, Rules, UNLIMITED};
use crate::term::{Signature, Sort, Symbol, Trees};
use crate::types::number::Numerals;

#[derive(Clone, Copy)]
enum Key {
    OccursCheck,
    Algorithm,
    Linear,
    Minimal,
    Constraints,
    Signature,
    MaxDepth,
    MaxSteps,
    Types,
    TypeDefinitions,
    Guards,
}

struct Names {
    keys: [(Atom, Key); 11],
    algorithms: [(Atom, Algorithm); 5],
    booleans: [(Atom, bool); 2],
    equals: Atom,
    slash: Atom,
}

static NAMES: LazyLock<Names> = LazyLock::new(|| {
    fn atom<T>((name, meaning): (&str, T)) -> (Atom, T) {
        (Pinned::new(name).for_ever(), meaning)
    }
    let keys = [
        ("types", Key::Types),
        ("type_definitions", Key::TypeDefinitions),
        ("guards", Key::Guards),
        ("minimal", Key::Minimal),
        ("occurs_check", Key::OccursCheck),
        ("algorithm", Key::Algorithm),
        ("linear", Key::Linear),
        ("constraints", Key::Constraints),
        ("signature", Key::Signature),
        ("max_depth", Key::MaxDepth),
        ("max_steps", Key::MaxSteps),
    ];
    let algorithms = [
        ("auto", Algorithm::Auto),
        ("naive", Algorithm::Naive),
        ("basic", Algorithm::Basic),
        ("extended", Algorithm::Extended),
        ("linear", Algorithm::Linear),
    ];
    let [equals, slash] = ["=", "/"].map(|name| Pinned::new(name).for_ever());
    let booleans = [("true", true), ("false", false)].map(atom);
    Names { keys: keys.map(atom), algorithms: algorithms.map(atom), booleans, equals, slash }
});

fn look_up<T: Copy>(table: &[(Atom, T)], name: Atom) -> Option<T> {
    table.iter().find(|&&(known, _)| known == name).map(|&(_, meaning)| meaning)
}

/// The lists of types and definitions are left for the reader of the problem.
pub struct Options<'a> {
    pub rules: Rules,
    pub guards: bool,
    pub types: Option<Ref<'a>>,
    pub definitions: Option<Ref<'a>>,
}

impl<'a> Options<'a> {
    /// Those of a call that gives none.
    #[inline]
    pub fn none() -> Options<'a> {
        Options::with(trees(occurs_check_flag()))
    }

    #[inline]
    fn with(trees: Trees) -> Options<'a> {
        Options { rules: Rules::new(trees), guards: false, types: None, definitions: None }
    }

    /// `frame` is the innermost.
    pub fn read(
        list: Ref,
        frame: &'a Frame,
        symbols: &mut Symbols,
        numerals: &mut Numerals,
    ) -> PrologResult<Options<'a>> {
        let count = list.proper_length().ok_or_else(|| list.list_error())?;
        let [rest, option, value, types, definitions] = frame.refs()?;
        let (mut options, mut ignored) =
            (Options::with(Trees::Finite), Options::with(Trees::Finite));
        let mut given = 0u16;
        for index in 0..count {
            if index == 0 { list } else { rest }.split(option, rest)?;
            let Some(key) = look_up(&NAMES.keys, name(option, value)?) else { continue };
            // An option that comes too late is still checked.
            let is_first = given & 1 << key as u8 == 0;
            given |= 1 << key as u8;
            let Options { rules, guards, .. } = if is_first { &mut options } else { &mut ignored };
            match key {
                Key::OccursCheck => rules.trees = trees(boolean(value)?),
                Key::Algorithm => rules.algorithm = algorithm(value)?,
                Key::Linear => rules.linear = boolean(value)?,
                Key::Minimal => rules.minimal = boolean(value)?,
                Key::Guards => *guards = boolean(value)?,
                // The reader refuses attributes in any case. That is how the library hears of them.
                Key::Constraints => _ = boolean(value)?,
                Key::Signature => {
                    rules.signature = Some(signature(value, frame, symbols, numerals)?)
                }
                // No term is this deep, so the limit is as good as the one that was given.
                Key::MaxDepth => {
                    rules.max_depth = natural(value)?.min(u64::from(UNLIMITED - 1)) as u32
                }
                Key::MaxSteps => rules.max_steps = natural(value)?,
                Key::Types if is_first => options.types.insert(types).put(value)?,
                Key::TypeDefinitions if is_first => {
                    options.definitions.insert(definitions).put(value)?
                }
                Key::Types | Key::TypeDefinitions => {}
            }
        }
        if given & 1 << Key::OccursCheck as u8 == 0 {
            options.rules.trees = trees(occurs_check_flag());
        }
        Ok(options)
    }
}

/// The error for an algorithm of the paper that is asked for more than it can do.
pub fn needs_auto(algorithm: Algorithm) -> PrologError {
    let &(name, _) = NAMES.algorithms.iter().find(|it| it.1 == algorithm).expect("each has a name");
    super::prolog::raise_on(
        |culprit| culprit.unify_atom(name),
        |it| it.domain_error("oneof([auto])"),
    )
}

fn trees(occurs_check: bool) -> Trees {
    if occurs_check {
        Trees::Finite
    } else {
        Trees::Rational
    }
}

/// The name of an option. Its value goes into `value`.
#[inline]
fn name(option: Ref, value: Ref) -> PrologResult<Atom> {
    match option.shape() {
        Shape::Compound(name, 1) => return value.put_arg(1, option).map(|()| name),
        Shape::Compound(name, 2) if name == NAMES.equals => {
            value.put_arg(1, option)?;
            if let Shape::Atom(name) = value.shape() {
                return value.put_arg(2, option).map(|()| name);
            }
        }
        Shape::Variable | Shape::Attributed => return Err(option.instantiation_error()),
        _ => {}
    }
    Err(option.domain_error("option"))
}

// A type error about a variable is raised as an instantiation error.

#[inline]
fn boolean(value: Ref) -> PrologResult<bool> {
    let Shape::Atom(name) = value.shape() else { return Err(value.type_error(c"boolean")) };
    look_up(&NAMES.booleans, name).ok_or_else(|| value.type_error(c"boolean"))
}

fn algorithm(value: Ref) -> PrologResult<Algorithm> {
    let Shape::Atom(name) = value.shape() else { return Err(value.type_error(c"atom")) };
    look_up(&NAMES.algorithms, name)
        .ok_or_else(|| value.domain_error("oneof([auto,naive,basic,extended,linear])"))
}

/// `None` unless it is an integer from 0 on. A large one is as good as the largest that fits.
fn to_natural(value: Ref) -> Option<u64> {
    match value.shape() {
        Shape::Integer(small) => small.try_into().ok(),
        Shape::Large => {
            let is_natural = value.numeral().ok()?.bytes().all(|byte| byte.is_ascii_digit());
            is_natural.then_some(i64::MAX as u64)
        }
        _ => None,
    }
}

fn natural(value: Ref) -> PrologResult<u64> {
    to_natural(value).ok_or_else(|| value.type_error(c"nonneg"))
}

/// Consumes `list`.
fn signature(
    list: Ref,
    frame: &Frame,
    symbols: &mut Symbols,
    numerals: &mut Numerals,
) -> PrologResult<Signature> {
    list.proper_length().ok_or_else(|| list.list_error())?;
    let [entry, name, arity] = frame.refs()?;
    let is_unbound = |term: Ref| matches!(term.shape(), Shape::Variable | Shape::Attributed);
    let mut signature = Signature::default();
    while list.pop(entry).is_ok() {
        let symbol = if matches!(entry.shape(), Shape::Compound(slash, 2) if slash == NAMES.slash) {
            name.put_arg(1, entry)?;
            arity.put_arg(2, entry)?;
            match (name.shape(), to_natural(arity)) {
                _ if is_unbound(name) || is_unbound(arity) => {
                    return Err(entry.instantiation_error())
                }
                (_, Some(0)) => symbols.constant(name, numerals)?,
                // Any arity this large is beyond the memory limit.
                (Shape::Atom(name) | Shape::Blob(name), Some(arity)) => Some(Symbol::given(
                    name.0 as u64,
                    arity.try_into().unwrap_or(u32::MAX),
                    Sort::Compound,
                )),
                _ => None,
            }
        } else {
            symbols.constant(entry, numerals)?
        };
        signature.insert(symbol.ok_or_else(|| entry.type_error(c"symbol"))?);
    }
    Ok(signature)
}
