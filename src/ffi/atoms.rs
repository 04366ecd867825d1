//! Atoms and functors. The invariants (A), (E) and (R) are those of [`prolog`](super::prolog).

use std::ffi::CString;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::LazyLock;

use swipl::fli::{self, atom_t};

use super::prolog::Frame;

/// An atom, a blob or a reserved symbol such as `[]`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Atom(pub(super) atom_t);

impl Atom {
    pub fn pin(self) -> Pinned {
        // SAFETY: (A).
        unsafe { fli::PL_register_atom(self.0) };
        Pinned(self)
    }

    pub fn functor(self, arity: usize) -> Functor {
        // SAFETY: (A), (E). Functors are never freed, and keep their name alive.
        Functor(unsafe { fli::PL_new_functor_sz(self.0, arity) })
    }
}

/// Keeps an atom from being collected.
pub struct Pinned(Atom);

impl Pinned {
    /// The atom with this ASCII text.
    pub fn new(text: &str) -> Pinned {
        // SAFETY: (E), and the pointer is good for the length. The atom comes registered.
        Pinned(Atom(unsafe { fli::PL_new_atom_nchars(text.len(), text.as_ptr().cast()) }))
    }

    /// A new blob, which no program can write.
    pub fn blob() -> Pinned {
        // The address of a type that is on the heap for good, and so outlives even this library.
        static KIND: LazyLock<usize> = LazyLock::new(|| {
            // SAFETY: zero is a valid value for each field, and asks for the default behaviour.
            let mut kind = unsafe { std::mem::zeroed::<fli::PL_blob_t>() };
            kind.magic = fli::PL_BLOB_MAGIC as _;
            kind.name = CString::from(c"selective_unification").into_raw();
            Box::into_raw(Box::new(kind)) as usize
        });
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let (mut number, mut atom) = (COUNT.fetch_add(1, Ordering::Relaxed), 0);
        let frame = Frame::open().expect("there is room for a frame");
        let [term] = frame.refs().expect("there is room for a term reference");
        // SAFETY: (R). The type is valid, and Prolog copies the data.
        unsafe {
            fli::PL_put_blob(term.raw(), (&raw mut number).cast(), size_of::<usize>(), *KIND as _);
            assert!(fli::PL_get_atom(term.raw(), &mut atom) != 0, "a blob is an atom");
        }
        Atom(atom).pin()
    }

    pub fn atom(&self) -> Atom {
        self.0
    }

    /// Keeps the atom for as long as the process runs.
    pub fn for_ever(self) -> Atom {
        std::mem::ManuallyDrop::new(self).0
    }
}

impl Drop for Pinned {
    fn drop(&mut self) {
        // SAFETY: this gives back the one registration that `self` stands for.
        unsafe { fli::PL_unregister_atom(self.0 .0) };
    }
}

#[derive(Clone, Copy)]
pub struct Functor(pub(super) fli::functor_t);
