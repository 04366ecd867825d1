//! The blob in which Prolog holds prepared heads.
//!
//! Its data is a boxed [`Prepared`], which never changes and which only the atom
//! collector frees. The invariants are those of [`prolog`](super::prolog).

use std::ffi::{c_int, CString};
use std::ptr::null_mut;
use std::sync::{Arc, LazyLock};

use swipl::fli::{self, atom_t};
use swipl::prelude::PrologResult;

use super::prolog::{Frame, Pinned, Ref};
use super::symbols::Symbols;
use crate::heads::Heads;

/// A call takes a clone, so it does not depend on the blob staying alive.
#[derive(Clone)]
pub struct Prepared {
    pub heads: Arc<Heads>,
    pub symbols: Arc<Symbols>,
    pub form: Form,
}

/// A whole word, because Prolog hashes and compares the bytes of a blob, padding included.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(usize)]
pub enum Form {
    Plain,
    /// The heads had constraints. Each is now a term that only the Prolog side understands.
    Guarded,
}

// Any thread may use the blob, and any may free it.
const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<Prepared>();
};

struct Kind(*mut fli::PL_blob_t);

// SAFETY: only Prolog follows the pointer, and it guards the type with its own locks.
unsafe impl Send for Kind {}
// SAFETY: as above.
unsafe impl Sync for Kind {}

static KIND: LazyLock<Kind> = LazyLock::new(|| {
    // SAFETY: zero is a valid value for each field, and asks for the default behaviour.
    let mut kind = unsafe { std::mem::zeroed::<fli::PL_blob_t>() };
    kind.magic = fli::PL_BLOB_MAGIC as _;
    kind.flags = fli::PL_BLOB_NOCOPY as _;
    kind.name = CString::from(c"selective_heads").into_raw();
    kind.release = Some(release);
    kind.write = Some(write);
    kind.save = Some(save);
    kind.load = Some(load);
    Kind(Box::into_raw(Box::new(kind)))
});

/// Makes the type known, before any thread can need it.
pub fn register() {
    // SAFETY: the type is on the heap for good.
    unsafe { fli::PL_register_blob_type(KIND.0) };
}

/// Keeps Prolog from calling this library for the blobs that outlive it.
pub fn unregister() {
    // SAFETY: the type was registered.
    unsafe { fli::PL_unregister_blob_type(KIND.0) };
}

impl Prepared {
    /// `None` if `term` is no such blob.
    #[inline]
    pub fn of(term: Ref) -> Option<Prepared> {
        let (mut data, mut kind) = (null_mut(), null_mut());
        // SAFETY: (R), and the pointers are to locals or null.
        let is_blob = unsafe { fli::PL_get_blob(term.raw(), &mut data, null_mut(), &mut kind) };
        if is_blob == 0 || kind != KIND.0 {
            return None;
        }
        // SAFETY: `unify` made the blob, and `term` keeps it from being collected.
        unsafe { data.cast::<Prepared>().as_ref() }.cloned()
    }

    /// Unifies `term` with a new blob.
    pub fn unify(self, term: Ref) -> PrologResult<()> {
        let frame = Frame::open()?;
        let [blob] = frame.refs()?;
        let data = Box::into_raw(Box::new(self));
        // SAFETY: (R). The blob owns the box from here on, and `release` frees it.
        unsafe { fli::PL_put_blob(blob.raw(), data.cast(), size_of::<Prepared>(), KIND.0) };
        term.unify(blob)?;
        frame.keep();
        Ok(())
    }
}

// The hooks return `int` or `bool`, whichever this version of Prolog declares.

unsafe extern "C" fn release<R: From<bool>>(blob: atom_t) -> R {
    // SAFETY: Prolog calls this once, for a blob that `unify` made and that nothing refers to.
    drop(unsafe {
        Box::from_raw(fli::PL_blob_data(blob, null_mut(), null_mut()).cast::<Prepared>())
    });
    true.into()
}

unsafe extern "C" fn write<R: From<bool>>(stream: *mut fli::IOSTREAM, blob: atom_t, _: c_int) -> R {
    // SAFETY: Prolog passes an open stream and a live blob, and `%p` takes one pointer.
    let written = unsafe {
        let data = fli::PL_blob_data(blob, null_mut(), null_mut());
        fli::Sfprintf(stream, c"<selective_heads>(%p)".as_ptr(), data)
    };
    (written >= 0).into()
}

/// A saved state gets none of our pointers.
extern "C" fn save<R: From<bool>>(_: atom_t, _: *mut fli::IOSTREAM) -> R {
    true.into()
}

/// It comes back with an atom, which is a type error wherever heads are wanted.
extern "C" fn load(_: *mut fli::IOSTREAM) -> atom_t {
    Pinned::new("<saved selective_heads>").for_ever().0
}
