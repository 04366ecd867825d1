//! What the name of a constant says about it.
//!
//! A name is a number only in its one plain spelling, so different names stay different symbols.

use crate::term::{Sort, Symbol};
use crate::types::number::{rational_symbol, Numerals};

/// What stands before and after a name that is no atom.
const MARKS: [(Sort, &str, &str); 4] = [
    (Sort::String, "\"", "\""),
    (Sort::Blob, "<", ">"),
    (Sort::Compound, "", "()"),
    (Sort::Dict, "", "{}"),
];

/// The floats that Prolog does not write as Rust does.
const SPECIAL: [(f64, &str); 3] =
    [(f64::INFINITY, "1.0Inf"), (f64::NEG_INFINITY, "-1.0Inf"), (f64::NAN, "1.5NaN")];

/// The sort of a symbol that is no number.
pub fn sort(name: &str, arity: u32) -> Sort {
    let has_marks = |&&(_, before, after): &&(Sort, &str, &str)| {
        name.len() > 2 && name.starts_with(before) && name.ends_with(after)
    };
    match name {
        _ if arity > 0 => Sort::Compound,
        "[]" => Sort::Blob,
        "\"\"" => Sort::String,
        _ => MARKS.iter().find(has_marks).map_or(Sort::Atom, |&(sort, ..)| sort),
    }
}

/// The name of a constant of `sort` that is made of the name of an atom.
pub fn decorated(name: &str, sort: Sort) -> String {
    let marks = MARKS.iter().find(|&&(marked, ..)| marked == sort);
    marks.map_or(name.to_owned(), |(_, before, after)| format!("{before}{name}{after}"))
}

pub fn number(name: &str, numerals: &mut Numerals) -> Option<Symbol> {
    name.strip_prefix('-')
        .unwrap_or(name)
        .starts_with(|c: char| c.is_ascii_digit())
        .then_some(())?;
    rational_symbol(name, numerals).or_else(|| {
        let special = SPECIAL.iter().find(|&&(_, spelling)| spelling == name);
        let float = special.map(|&(float, _)| float).or_else(|| name.parse().ok())?;
        (float_name(float) == name).then_some(Symbol::float(float))
    })
}

pub fn float_name(float: f64) -> String {
    let special = SPECIAL.iter().find(|&&(other, _)| Symbol::float(other) == Symbol::float(float));
    special.map_or_else(|| format!("{float:?}"), |&(_, spelling)| spelling.to_owned())
}
