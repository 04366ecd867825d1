//! The foreign predicates.
//!
//! [`prolog`] wraps the raw interface, and only [`blob`] and [`descent`] add `unsafe` of
//! their own. The `swipl` crate's term API is not used for reading and writing: it takes a new term
//! reference for each subterm, which is three times slower and runs out on large terms.

mod arguments;
mod blob;
mod descent;
mod markers;
mod predicates;
mod prolog;
mod read;
mod settings;
mod symbols;
mod write;

/// SWI-Prolog calls this when it loads the library.
#[no_mangle]
pub extern "C" fn install() {
    match swipl::fli::unsupported() {
        None => {
            blob::register();
            predicates::register();
        }
        Some(reason) => eprintln!("selective_unification cannot run: {reason}."),
    }
}

/// SWI-Prolog calls this before it unloads the library.
#[no_mangle]
pub extern "C" fn uninstall() {
    if swipl::fli::unsupported().is_none() {
        blob::unregister();
    }
}
