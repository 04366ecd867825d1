//! The types of `SWI-Prolog.h` and `SWI-Stream.h`, under their C names.

use std::ffi::{c_char, c_int, c_uint, c_void};

pub type atom_t = usize;
pub type functor_t = usize;
pub type term_t = usize;
pub type foreign_t = usize;
pub type PL_fid_t = usize;

/// What a handle points to. Only Prolog looks inside.
#[repr(C)]
pub struct Opaque([u8; 0]);

pub type control_t = *mut Opaque;
pub type module_t = *mut Opaque;
pub type predicate_t = *mut Opaque;
pub type qid_t = *mut Opaque;
pub type record_t = *mut Opaque;
pub type PL_engine_t = *mut Opaque;
pub type PL_thread_attr_t = Opaque;

/// The address of a foreign predicate, whatever its parameters.
pub type ForeignFunction = unsafe extern "C" fn() -> foreign_t;
pub type pl_function_t = Option<ForeignFunction>;

/// Gets the exit status, and the closure with which it was registered.
pub type ExitHook = unsafe extern "C" fn(c_int, *mut c_void) -> c_int;

/// A type of blob. Start from zeroes, which ask for the default behaviour.
#[repr(C)]
pub struct PL_blob_t {
    pub magic: usize,
    pub flags: usize,
    pub name: *const c_char,
    pub release: Option<unsafe extern "C" fn(atom_t) -> c_int>,
    pub compare: Option<unsafe extern "C" fn(atom_t, atom_t) -> c_int>,
    pub write: Option<unsafe extern "C" fn(*mut IOSTREAM, atom_t, c_int) -> c_int>,
    pub acquire: Option<unsafe extern "C" fn(atom_t)>,
    pub save: Option<unsafe extern "C" fn(atom_t, *mut IOSTREAM) -> c_int>,
    pub load: Option<unsafe extern "C" fn(*mut IOSTREAM) -> atom_t>,
    pub padding: usize,
    /// Prolog's own fields. They differ between versions, and their size does not.
    private: [usize; 11],
    private_ints: [c_int; 2],
}

/// The start of a stream, as far as the `swipl` crate reads it. Only Prolog makes one.
#[repr(C)]
pub struct IOSTREAM {
    buffers: [*mut c_char; 4],
    state: [c_int; 3],
    pub flags: c_uint,
    position: Position,
    source: [*mut c_void; 3],
    timeout: c_int,
    pub encoding: c_uint,
}

#[repr(C)]
struct Position {
    offsets: [i64; 2],
    line: [c_int; 2],
    reserved: [isize; 2],
}
