//! Holds the declarations against the headers of `$SWIPL`, or else of the `swipl` on the `PATH`.
//!
//! Each declaration becomes a static assertion in C, and `$CC` or `cc` checks it.

use std::io::Write;
use std::mem::offset_of;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::constants::CONSTANTS;
use crate::functions::FUNCTIONS;
use crate::types::*;

/// The headers, and the names that Rust has for C's types.
const PRELUDE: &str = "
    #include <stddef.h>
    #include <SWI-Stream.h>
    #include <SWI-Prolog.h>
    typedef char c_char; typedef int c_int; typedef unsigned c_uint; typedef void c_void;
    typedef unsigned char u8; typedef int64_t i64; typedef uint64_t u64; typedef double f64;
    typedef size_t usize; typedef int (*ExitHook)(int, void *);
    #define IS(value, type) __builtin_types_compatible_p(__typeof__(value), type)
    #define IS_TRUTH(value, parameters) (IS(value, int parameters) || IS(value, _Bool parameters))
";

fn include_folder() -> PathBuf {
    let program = env::var_os("SWIPL").unwrap_or("swipl".into());
    let output = Command::new(program).arg("--dump-runtime-variables").output();
    let variables = String::from_utf8(output.expect("SWI-Prolog runs").stdout).unwrap();
    let home =
        variables.lines().find_map(|line| line.strip_prefix("PLBASE=\"")?.strip_suffix("\";"));
    Path::new(home.expect("SWI-Prolog names its home")).join("include")
}

/// The compiler's complaints, if one of these conditions in C is false.
fn check(conditions: impl IntoIterator<Item = String>) -> Result<(), String> {
    let mut compiler = Command::new(env::var_os("CC").unwrap_or("cc".into()))
        .args(["-fsyntax-only", "-Werror=deprecated-declarations", "-xc", "-", "-I"])
        .arg(include_folder())
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .expect("the C compiler runs");
    let mut source = String::from(PRELUDE);
    for condition in conditions {
        source += &format!("_Static_assert({condition}, {condition:?});\n");
    }
    compiler.stdin.take().unwrap().write_all(source.as_bytes()).unwrap();
    let output = compiler.wait_with_output().unwrap();
    output.status.success().then_some(()).ok_or(String::from_utf8_lossy(&output.stderr).into())
}

fn assert_all(conditions: impl IntoIterator<Item = String>) {
    check(conditions).unwrap_or_else(|complaints| panic!("{complaints}"));
}

/// `*mut *const c_char` becomes `c_char const * *`.
fn c_type(rust: &str) -> String {
    let Some(pointer) = rust.trim().strip_prefix('*') else { return rust.trim().into() };
    match pointer.trim().split_once(char::is_whitespace).expect("a pointer has a target") {
        ("const", target) => c_type(target) + " const *",
        (_, target) => c_type(target) + " *",
    }
}

fn has_signature(&[name, parameters, result]: &[&str; 3]) -> String {
    let typed = parameters.trim_matches(['(', ')']).split(',').filter_map(|p| p.split_once(':'));
    let kinds: Vec<_> = typed.map(|(_, kind)| c_type(kind)).collect();
    let kinds = if kinds.is_empty() { "void".into() } else { kinds.join(", ") };
    match result {
        "Truth" => format!("IS_TRUTH({name}, ({kinds}))"),
        "" => format!("IS({name}, void ({kinds}))"),
        _ => format!("IS({name}, {} ({kinds}))", c_type(result)),
    }
}

#[test]
fn functions_have_their_signatures() {
    let irregular = [
        "IS(Sfprintf, int (IOSTREAM *, const char *, ...))",
        "IS_TRUTH(PL_warning, (const char *, ...))",
        "IS(PL_new_term_refs, term_t (int)) || IS(PL_new_term_refs, term_t (size_t))",
        "IS_TRUTH(PL_register_foreign_in_module, \
                  (const char *, const char *, int, pl_function_t, int, ...))",
    ];
    assert_all(FUNCTIONS.iter().map(has_signature).chain(irregular.map(String::from)));
}

#[test]
fn a_wrong_declaration_is_caught() {
    assert_eq!(check([has_signature(&["PL_unify", "(a: term_t, b: term_t)", "Truth"])]), Ok(()));
    for wrong in [
        ["PL_unify", "(a: term_t)", "Truth"],
        ["PL_unify", "(a: term_t, b: c_int)", "Truth"],
        ["PL_unify", "(a: term_t, b: term_t)", "term_t"],
        ["PL_no_such_function", "()", ""],
    ] {
        assert!(check([has_signature(&wrong)]).is_err(), "{wrong:?}");
    }
}

#[test]
fn constants_have_their_values() {
    assert_all(CONSTANTS.iter().map(|(name, value)| format!("{name} == {value}")));
}

#[test]
fn types_have_their_layout() {
    macro_rules! sizes {
        ($($kind:ident)*) => {
            [$(format!("sizeof({}) == {}", stringify!($kind), size_of::<$kind>())),*]
        };
    }
    macro_rules! offsets {
        ($kind:ident: $($field:ident)*) => {
            [$(format!("offsetof({}) == {}", stringify!($kind, $field), offset_of!($kind, $field))),*]
        };
    }
    assert_all(sizes!(
        atom_t functor_t term_t foreign_t PL_fid_t control_t module_t predicate_t qid_t record_t
        PL_engine_t pl_function_t PL_blob_t
    ));
    assert_all(
        offsets!(PL_blob_t: magic flags name release compare write acquire save load padding),
    );
    assert_all(offsets!(IOSTREAM: flags encoding));
}

/// The headers say so in a comment, which the compiler does not see.
#[test]
fn no_function_is_deprecated() {
    for header in ["SWI-Prolog.h", "SWI-Stream.h"] {
        let text = fs::read_to_string(include_folder().join(header)).unwrap();
        for line in text.lines().filter(|line| line.to_lowercase().contains("deprecated")) {
            let declared = line.split("/*").next().unwrap();
            for word in declared.split(|c: char| !c.is_alphanumeric() && c != '_') {
                assert!(FUNCTIONS.iter().all(|[name, ..]| *name != word), "{line}");
            }
        }
    }
}
