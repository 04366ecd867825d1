//! The functions of `SWI-Prolog.h` and `SWI-Stream.h`.
//!
//! A function belongs here only if every version from 9.0 on has it, and none deprecates it.
//! Write its result as [`Truth`] if the newest headers say `bool`. Callers get a `c_int`.

use std::ffi::{c_char, c_int, c_uint, c_void};

use crate::types::*;

/// A result that is an `int` before version 9.3.11 and a `bool` from then on.
///
/// Both come back in the same register, of which a `bool` sets only the low byte.
#[repr(transparent)]
pub(crate) struct Truth(c_int);

impl Truth {
    #[inline(always)]
    pub(crate) fn get(self) -> c_int {
        self.0 & 0xff
    }
}

/// Declares the functions, and lists them for the tests.
macro_rules! functions {
    ($(fn $name:ident $parameters:tt $(-> $result:tt $(mut $target:ty)?)?;)*) => {
        $(function!($name $parameters $($result $(mut $target)?)?);)*

        #[cfg(test)]
        pub(crate) const FUNCTIONS: &[[&str; 3]] = &[$([
            stringify!($name),
            stringify!($parameters),
            stringify!($($result $(mut $target)?)?),
        ]),*];
    };
}

macro_rules! function {
    ($name:ident($($parameter:ident: $kind:ty),*) Truth) => {
        #[inline(always)]
        pub unsafe fn $name($($parameter: $kind),*) -> c_int {
            extern "C" {
                fn $name($($parameter: $kind),*) -> Truth;
            }
            $name($($parameter),*).get()
        }
    };
    ($name:ident $parameters:tt $($result:ty)?) => {
        extern "C" {
            pub fn $name $parameters $(-> $result)?;
        }
    };
}

functions! {
    // Versions, flags and signals
    fn PL_version_info(which: c_int) -> c_uint;
    fn PL_current_prolog_flag(name: atom_t, kind: c_int, value: *mut c_void) -> Truth;
    fn PL_handle_signals() -> c_int;
    fn PL_exit_hook(hook: ExitHook, closure: *mut c_void);

    // Term references and frames
    fn PL_new_term_ref() -> term_t;
    fn PL_copy_term_ref(t: term_t) -> term_t;
    fn PL_reset_term_refs(first: term_t);
    fn PL_open_foreign_frame() -> PL_fid_t;
    fn PL_close_foreign_frame(frame: PL_fid_t);
    fn PL_discard_foreign_frame(frame: PL_fid_t);
    fn PL_rewind_foreign_frame(frame: PL_fid_t);

    // Atoms, functors and modules
    fn PL_new_atom_nchars(length: usize, text: *const c_char) -> atom_t;
    fn PL_new_atom_mbchars(encoding: c_int, length: usize, text: *const c_char) -> atom_t;
    fn PL_register_atom(atom: atom_t);
    fn PL_unregister_atom(atom: atom_t);
    fn PL_new_functor_sz(name: atom_t, arity: usize) -> functor_t;
    fn PL_functor_name(functor: functor_t) -> atom_t;
    fn PL_functor_arity_sz(functor: functor_t) -> usize;
    fn PL_new_module(name: atom_t) -> module_t;
    fn PL_module_name(module: module_t) -> atom_t;
    fn PL_context() -> module_t;
    fn PL_strip_module(t: term_t, module: *mut module_t, plain: term_t) -> Truth;

    // Testing terms
    fn PL_term_type(t: term_t) -> c_int;
    fn PL_is_variable(t: term_t) -> Truth;
    fn PL_is_attvar(t: term_t) -> Truth;
    fn PL_is_atom(t: term_t) -> Truth;
    fn PL_is_atomic(t: term_t) -> Truth;
    fn PL_is_string(t: term_t) -> Truth;
    fn PL_is_number(t: term_t) -> Truth;
    fn PL_is_integer(t: term_t) -> Truth;
    fn PL_is_rational(t: term_t) -> Truth;
    fn PL_is_float(t: term_t) -> Truth;
    fn PL_is_compound(t: term_t) -> Truth;
    fn PL_is_callable(t: term_t) -> Truth;
    fn PL_is_functor(t: term_t, functor: functor_t) -> Truth;
    fn PL_is_dict(t: term_t) -> Truth;
    fn PL_is_ground(t: term_t) -> Truth;
    fn PL_is_acyclic(t: term_t) -> Truth;
    fn PL_skip_list(list: term_t, tail: term_t, length: *mut usize) -> c_int;
    fn PL_compare(left: term_t, right: term_t) -> c_int;

    // Reading terms. Big integers and rationals go through text, or through a record.
    fn PL_get_atom(t: term_t, atom: *mut atom_t) -> Truth;
    fn PL_get_atom_ex(t: term_t, atom: *mut atom_t) -> Truth;
    fn PL_get_bool(t: term_t, value: *mut c_int) -> Truth;
    fn PL_get_bool_ex(t: term_t, value: *mut c_int) -> Truth;
    fn PL_get_int64(t: term_t, value: *mut i64) -> Truth;
    fn PL_get_size_ex(t: term_t, value: *mut usize) -> Truth;
    fn PL_cvt_i_uint64(t: term_t, value: *mut u64) -> Truth;
    fn PL_get_float(t: term_t, value: *mut f64) -> Truth;
    fn PL_get_nchars(t: term_t, length: *mut usize, text: *mut *mut c_char, flags: c_uint) -> Truth;
    fn PL_get_functor(t: term_t, functor: *mut functor_t) -> Truth;
    fn PL_get_name_arity_sz(t: term_t, name: *mut atom_t, arity: *mut usize) -> Truth;
    fn PL_get_compound_name_arity_sz(t: term_t, name: *mut atom_t, arity: *mut usize) -> Truth;
    fn PL_get_arg_sz(index: usize, t: term_t, argument: term_t) -> Truth;
    fn _PL_get_arg_sz(index: usize, t: term_t, argument: term_t) -> Truth;
    fn PL_get_list(list: term_t, head: term_t, tail: term_t) -> Truth;
    fn PL_get_nil(t: term_t) -> Truth;
    fn PL_get_nil_ex(t: term_t) -> Truth;
    fn PL_get_dict_key(key: atom_t, dict: term_t, value: term_t) -> Truth;
    fn PL_mark_string_buffers(mark: *mut usize);
    fn PL_release_string_buffers_from_mark(mark: usize);

    // Making terms
    fn PL_put_term(t: term_t, value: term_t) -> Truth;
    fn PL_put_variable(t: term_t) -> Truth;
    fn PL_put_atom(t: term_t, atom: atom_t) -> Truth;
    fn PL_put_bool(t: term_t, value: c_int) -> Truth;
    fn PL_put_nil(t: term_t) -> Truth;
    fn PL_put_int64(t: term_t, value: i64) -> Truth;
    fn PL_put_uint64(t: term_t, value: u64) -> Truth;
    fn PL_put_float(t: term_t, value: f64) -> Truth;
    fn PL_put_chars(t: term_t, flags: c_int, length: usize, text: *const c_char) -> Truth;
    fn PL_put_string_nchars(t: term_t, length: usize, text: *const c_char) -> Truth;
    fn PL_put_functor(t: term_t, functor: functor_t) -> Truth;
    fn PL_put_dict(
        t: term_t, tag: atom_t, size: usize, keys: *const atom_t, values: term_t
    ) -> Truth;
    fn PL_put_term_from_chars(t: term_t, flags: c_int, length: usize, text: *const c_char) -> Truth;
    fn PL_chars_to_term(text: *const c_char, t: term_t) -> Truth;
    fn PL_cons_functor_v(t: term_t, functor: functor_t, arguments: term_t) -> Truth;
    fn PL_cons_list(list: term_t, head: term_t, tail: term_t) -> Truth;

    // Unifying
    fn PL_unify(left: term_t, right: term_t) -> Truth;
    fn PL_unify_atom(t: term_t, atom: atom_t) -> Truth;
    fn PL_unify_bool(t: term_t, value: c_int) -> Truth;
    fn PL_unify_nil(t: term_t) -> Truth;
    fn PL_unify_int64(t: term_t, value: i64) -> Truth;
    fn PL_unify_uint64(t: term_t, value: u64) -> Truth;
    fn PL_unify_float(t: term_t, value: f64) -> Truth;
    fn PL_unify_chars(t: term_t, flags: c_int, length: usize, text: *const c_char) -> Truth;
    fn PL_unify_string_nchars(t: term_t, length: usize, text: *const c_char) -> Truth;
    fn PL_unify_compound(t: term_t, functor: functor_t) -> Truth;
    fn PL_unify_arg_sz(index: usize, t: term_t, argument: term_t) -> Truth;
    fn PL_unify_list(list: term_t, head: term_t, tail: term_t) -> Truth;

    // Records
    fn PL_record(t: term_t) -> record_t;
    fn PL_recorded(record: record_t, t: term_t) -> Truth;
    fn PL_duplicate_record(record: record_t) -> record_t;
    fn PL_erase(record: record_t);
    fn PL_record_external(t: term_t, length: *mut usize) -> *mut c_char;
    fn PL_recorded_external(record: *const c_char, t: term_t) -> Truth;
    fn PL_erase_external(record: *mut c_char) -> Truth;

    // Blobs
    fn PL_register_blob_type(kind: *mut PL_blob_t);
    fn PL_unregister_blob_type(kind: *mut PL_blob_t) -> Truth;
    fn PL_is_blob(t: term_t, kind: *mut *mut PL_blob_t) -> Truth;
    fn PL_get_blob(
        t: term_t, data: *mut *mut c_void, length: *mut usize, kind: *mut *mut PL_blob_t
    ) -> Truth;
    fn PL_put_blob(t: term_t, data: *mut c_void, length: usize, kind: *mut PL_blob_t) -> Truth;
    fn PL_unify_blob(t: term_t, data: *mut c_void, length: usize, kind: *mut PL_blob_t) -> Truth;
    fn PL_blob_data(blob: atom_t, length: *mut usize, kind: *mut *mut PL_blob_t) -> *mut c_void;

    // Exceptions
    fn PL_exception(query: qid_t) -> term_t;
    fn PL_raise_exception(t: term_t) -> Truth;
    fn PL_clear_exception();
    fn PL_instantiation_error(t: term_t) -> Truth;
    fn PL_uninstantiation_error(t: term_t) -> Truth;
    fn PL_type_error(expected: *const c_char, culprit: term_t) -> Truth;
    fn PL_domain_error(expected: *const c_char, culprit: term_t) -> Truth;
    fn PL_existence_error(kind: *const c_char, culprit: term_t) -> Truth;
    fn PL_permission_error(action: *const c_char, kind: *const c_char, culprit: term_t) -> Truth;
    fn PL_representation_error(limit: *const c_char) -> Truth;
    fn PL_resource_error(resource: *const c_char) -> Truth;

    // Nondeterministic predicates
    fn PL_foreign_control(control: control_t) -> c_int;
    fn PL_foreign_context_address(control: control_t) -> *mut c_void;
    fn _PL_retry_address(state: *mut c_void) -> foreign_t;

    // Calling Prolog
    fn PL_pred(functor: functor_t, module: module_t) -> predicate_t;
    fn PL_predicate(name: *const c_char, arity: c_int, module: *const c_char) -> predicate_t;
    fn PL_predicate_info(
        predicate: predicate_t, name: *mut atom_t, arity: *mut usize, module: *mut module_t
    ) -> Truth;
    fn PL_call(goal: term_t, module: module_t) -> Truth;
    fn PL_call_predicate(
        module: module_t, flags: c_int, predicate: predicate_t, arguments: term_t
    ) -> Truth;
    fn PL_open_query(
        module: module_t, flags: c_int, predicate: predicate_t, arguments: term_t
    ) -> qid_t;
    fn PL_next_solution(query: qid_t) -> c_int;
    fn PL_cut_query(query: qid_t) -> c_int;
    fn PL_close_query(query: qid_t) -> c_int;

    // Engines
    fn PL_initialise(argc: c_int, argv: *mut *mut c_char) -> Truth;
    fn PL_is_initialised(argc: *mut c_int, argv: *mut *mut *mut c_char) -> Truth;
    fn PL_set_resource_db_mem(data: *const u8, length: usize) -> Truth;
    fn PL_create_engine(attributes: *mut PL_thread_attr_t) -> PL_engine_t;
    fn PL_set_engine(engine: PL_engine_t, old: *mut PL_engine_t) -> c_int;
    fn PL_destroy_engine(engine: PL_engine_t) -> Truth;

    // Streams
    fn _PL_streams() -> *mut *mut IOSTREAM;
    fn PL_get_stream(t: term_t, stream: *mut *mut IOSTREAM, flags: c_int) -> Truth;
    fn PL_release_stream(stream: *mut IOSTREAM) -> Truth;
    fn Sfread(data: *mut c_void, size: usize, count: usize, stream: *mut IOSTREAM) -> usize;
    fn Sfwrite(data: *const c_void, size: usize, count: usize, stream: *mut IOSTREAM) -> usize;
    fn Sfputs(text: *const c_char, stream: *mut IOSTREAM) -> c_int;
    fn Sflush(stream: *mut IOSTREAM) -> c_int;
    fn Sferror(stream: *mut IOSTREAM) -> c_int;
    fn Sclearerr(stream: *mut IOSTREAM);
}

// A macro cannot wrap a variadic function, and one function has two signatures. The tests
// name these four themselves.

extern "C" {
    pub fn Sfprintf(stream: *mut IOSTREAM, format: *const c_char, ...) -> c_int;
    /// Its result is always false.
    pub fn PL_warning(format: *const c_char, ...);
}

/// Called through `adapters.rs`.
pub(crate) mod raw {
    use super::*;

    extern "C" {
        pub fn PL_new_term_refs(n: usize) -> term_t;
        pub fn PL_register_foreign_in_module(
            module: *const c_char,
            name: *const c_char,
            arity: c_int,
            function: pl_function_t,
            flags: c_int,
            ...
        ) -> Truth;
    }
}
