//! The blob in which Prolog holds prepared heads.
//!
//! Its data is a pointer to a [`Prepared`], which never changes and which only the atom
//! collector frees. Prolog hashes the data, and a pointer has no padding. The invariants are those of [`prolog`](super::prolog).

use std::ffi::{c_int, CString};
use std::ptr::null_mut;
use std::sync::{Arc, LazyLock};

use swipl::fli::{self, atom_t};
use swipl::prelude::PrologResult;

use super::prolog::{Frame, Ref};
use super::symbols::Base;
use crate::notation::Readings;
use crate::types::number::Numerals;

/// A call takes a clone, so it does not depend on the blob staying alive.
#[derive(Clone)]
pub struct Prepared {
    pub heads: Readings,
    pub symbols: Arc<Base>,
    pub numerals: Arc<Numerals>,
    /// The heads had constraints. Each is now a term that only the Prolog side understands.
    pub constrained: bool,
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
        unsafe { data.cast::<Box<Prepared>>().as_ref() }.map(|prepared| (**prepared).clone())
    }

    /// Unifies `term` with a new blob.
    pub fn unify(self, term: Ref) -> PrologResult<()> {
        let frame = Frame::open()?;
        let [blob] = frame.refs()?;
        let data = Box::into_raw(Box::new(Box::new(self)));
        // SAFETY: (R). The blob owns the box from here on, and `release` frees it.
        unsafe { fli::PL_put_blob(blob.raw(), data.cast(), size_of::<Box<Prepared>>(), KIND.0) };
        term.unify(blob)?;
        frame.keep();
        Ok(())
    }
}

unsafe extern "C" fn release(blob: atom_t) -> c_int {
    // SAFETY: Prolog calls this once, for a blob that `unify` made and that nothing refers to.
    drop(unsafe {
        Box::from_raw(fli::PL_blob_data(blob, null_mut(), null_mut()).cast::<Box<Prepared>>())
    });
    true.into()
}

unsafe extern "C" fn write(stream: *mut fli::IOSTREAM, blob: atom_t, _: c_int) -> c_int {
    // SAFETY: Prolog passes an open stream and a live blob, and `%p` takes one pointer.
    let written = unsafe {
        let data = fli::PL_blob_data(blob, null_mut(), null_mut());
        fli::Sfprintf(stream, c"<selective_heads>(%p)".as_ptr(), data)
    };
    (written >= 0).into()
}

/// Refuses, as for a trie or a mutex. A saved state is read before it loads this library, so
/// nothing could read the heads back.
unsafe extern "C" fn save(blob: atom_t, _: *mut fli::IOSTREAM) -> c_int {
    // SAFETY: Prolog passes a live blob, and `%p` takes one pointer.
    unsafe {
        let data = fli::PL_blob_data(blob, null_mut(), null_mut());
        fli::PL_warning(c"Cannot save reference to <selective_heads>(%p)".as_ptr(), data);
    }
    false.into()
}
