//! The foreign predicates.
//!
//! [`prolog`] and [`atoms`] wrap the raw interface, and only [`blob`], [`descent`] and
//! [`symbols`] add `unsafe` of their own. The `swipl` crate's term API is not used for reading
//! and writing: it takes a new term reference for each subterm, which is three times slower and
//! runs out on large terms.

mod arguments;
mod atoms;
mod blob;
mod call;
mod descent;
mod markers;
mod options;
mod predicates;
mod prolog;
mod read;
mod symbols;
mod write;

/// SWI-Prolog calls this when `use_foreign_library/1` loads the library.
///
/// It does so for the first module only, and the others find the predicates in `system`.
#[no_mangle]
pub extern "C" fn install() {
    if is_ready() {
        for module in [None, Some("system")] {
            predicates::register_plain(module);
            predicates::register_extensible(module);
        }
    }
}

/// The entry for `library(selective_unification)`, which wraps some of the predicates.
#[no_mangle]
pub extern "C" fn install_for_library() {
    if is_ready() {
        predicates::register_plain(None);
        predicates::register_extensible(Some("selective_core"));
        predicates::register_private(Some("selective_core"));
    }
}

/// Does what must come before any call, or says why this Prolog cannot run the library.
fn is_ready() -> bool {
    if let Some(reason) = swipl::fli::unsupported() {
        eprintln!("selective_unification cannot run: {reason}.");
        return false;
    }
    blob::register();
    std::sync::LazyLock::force(&symbols::LEXICON);
    true
}

/// SWI-Prolog calls this before it unloads the library.
#[no_mangle]
pub extern "C" fn uninstall() {
    if swipl::fli::unsupported().is_none() {
        blob::unregister();
    }
}
