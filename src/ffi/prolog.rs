//! Safe wrappers for the part of SWI-Prolog's C interface that this crate uses.
//!
//! Their soundness rests on three invariants:
//!
//! - **(R)** A [`Ref`] is a valid term reference of this thread's engine. It is made
//!   from an argument of the running predicate or in a [`Frame`], cannot outlive
//!   either, and cannot leave the thread.
//! - **(A)** An [`Atom`] is alive. It occurs in an argument of the running predicate, or
//!   a [`Pinned`] holds it. [`Symbols`](super::symbols::Symbols) sees to that.
//! - **(E)** An engine is active: all this is called from foreign predicates only.

use std::ffi::{c_char, c_int, CStr};
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::sync::LazyLock;

use libc::size_t;
use swipl::fli::{self, atom_t, term_t};
use swipl::prelude::{PrologError, PrologResult, Term};

use super::atoms::{Atom, Functor, Pinned};

/// Failure and an exception look the same to the caller: Prolog checks for a pending one.
fn check(result: c_int) -> PrologResult<()> {
    if result != 0 {
        Ok(())
    } else {
        Err(PrologError::Failure)
    }
}

/// Runs pending signal handlers. True if one raised an exception.
pub fn interrupted() -> bool {
    // SAFETY: (E). Handlers may collect garbage, which term references survive.
    unsafe { fli::PL_handle_signals() < 0 }
}

/// Whether the Prolog flag `occurs_check` is anything but `false`.
pub fn occurs_check_flag() -> bool {
    static NAMES: LazyLock<[Atom; 2]> =
        LazyLock::new(|| ["occurs_check", "false"].map(|name| Pinned::new(name).for_ever()));
    let [flag, off] = *NAMES;
    let mut value: atom_t = 0;
    // SAFETY: (A), (E), and for `PL_ATOM` the function stores one `atom_t`.
    let known = unsafe {
        fli::PL_current_prolog_flag(flag.0, fli::PL_ATOM as c_int, (&raw mut value).cast())
    };
    known != 0 && value != off.0
}

/// Raises `resource_error(resource)`.
pub fn resource_error(resource: &CStr) -> PrologError {
    // SAFETY: (E), and the string ends in NUL.
    unsafe { fli::PL_resource_error(resource.as_ptr()) };
    PrologError::Exception
}

/// Whether the latest failure was an exception.
pub fn exception_is_pending() -> bool {
    // SAFETY: (E). No query stands for the running predicate.
    unsafe { fli::PL_exception(std::mem::zeroed()) != 0 }
}

/// Raises an error about the term that `make` puts into a new register.
pub fn raise_on(
    make: impl FnOnce(Ref) -> PrologResult<()>,
    raise: impl FnOnce(Ref) -> PrologError,
) -> PrologError {
    let attempt = || {
        let frame = Frame::open()?;
        let [culprit] = frame.refs()?;
        make(culprit)?;
        let error = raise(culprit);
        frame.keep();
        Ok(error)
    };
    attempt().unwrap_or_else(|error| error)
}

/// What is at the root of a term.
pub enum Shape {
    Compound(Atom, usize),
    Atom(Atom),
    /// An atom that is not text, such as `[]`.
    Blob(Atom),
    Integer(i64),
    Float(f64),
    /// A fraction, or an integer that is no `i64`.
    Large,
    String,
    Variable,
    Attributed,
}

/// Frees the text that Prolog converts for `work`. Prolog would keep it until the predicate
/// returns, and abort at a million pieces.
fn with_text_buffers<T>(work: impl FnOnce() -> T) -> T {
    let mut mark = 0;
    // SAFETY: (E).
    unsafe { fli::PL_mark_string_buffers(&mut mark) };
    let result = work();
    // SAFETY: (E). The mark is the last one, and callers return no pointer into a buffer.
    unsafe { fli::PL_release_string_buffers_from_mark(mark) };
    result
}

/// A scope for term references. Dropping it undoes the bindings made since it was
/// opened, unless it is [kept](Frame::keep).
pub struct Frame(fli::PL_fid_t, PhantomData<*const ()>);

impl Frame {
    pub fn open() -> PrologResult<Frame> {
        // SAFETY: (E).
        match unsafe { fli::PL_open_foreign_frame() } {
            0 => Err(PrologError::Exception),
            id => Ok(Frame(id, PhantomData)),
        }
    }

    /// References to new variables. Callers use only the innermost frame.
    pub fn refs<const N: usize>(&self) -> PrologResult<[Ref<'_>; N]> {
        // SAFETY: (E). The references last as long as the frame, which they borrow.
        match unsafe { fli::PL_new_term_refs(N) } {
            0 => Err(PrologError::Exception),
            first => Ok(std::array::from_fn(|index| Ref(first + index, PhantomData))),
        }
    }

    pub fn keep(self) {
        // SAFETY: the frame is open, and `forget` stops `drop` from ending it again.
        unsafe { fli::PL_close_foreign_frame(self.0) };
        std::mem::forget(self);
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        // SAFETY: the frame is open. No reference outside it was pointed at a term made
        // inside it: `put` and its kin are used on the frame's own references only.
        unsafe { fli::PL_discard_foreign_frame(self.0) };
    }
}

/// A term reference: a register that holds a term.
#[derive(Clone, Copy)]
pub struct Ref<'a>(term_t, PhantomData<&'a *const ()>);

impl<'a> From<&'a Term<'_>> for Ref<'a> {
    fn from(term: &'a Term<'_>) -> Ref<'a> {
        Ref(term.term_ptr(), PhantomData)
    }
}

/// Reading.
impl Ref<'_> {
    pub(super) fn raw(self) -> term_t {
        self.0
    }

    /// Each question is a call of Prolog, so the commonest kinds of term are asked for first.
    #[inline(always)]
    pub fn shape(self) -> Shape {
        match self.name_arity() {
            // SAFETY: (R).
            Some((name, 0)) if unsafe { fli::PL_is_compound(self.0) } == 0 => Shape::Atom(name),
            Some((name, arity)) => Shape::Compound(name, arity),
            None => self.nameless_shape(),
        }
    }

    /// The shape of a term that has no [`name_arity`](Self::name_arity).
    #[inline(always)]
    fn nameless_shape(self) -> Shape {
        // SAFETY: (R).
        let kind = unsafe { fli::PL_term_type(self.0) } as u32;
        if kind == fli::PL_INTEGER {
            self.integer().map_or(Shape::Large, Shape::Integer)
        } else if kind == fli::PL_VARIABLE {
            if self.is_attributed() {
                Shape::Attributed
            } else {
                Shape::Variable
            }
        } else {
            self.rare_shape(kind)
        }
    }

    fn rare_shape(self, kind: u32) -> Shape {
        let (mut atom, mut float) = (0, 0.0);
        // SAFETY: (R), and the pointers are to locals of the right types.
        unsafe {
            match kind {
                fli::PL_STRING => Shape::String,
                fli::PL_FLOAT if fli::PL_get_float(self.0, &mut float) != 0 => Shape::Float(float),
                _ if fli::PL_get_atom(self.0, &mut atom) != 0 => Shape::Blob(Atom(atom)),
                _ => Shape::Large,
            }
        }
    }

    /// The name and arity of a compound term or a text atom.
    #[inline(always)]
    pub fn name_arity(self) -> Option<(Atom, usize)> {
        let (mut name, mut arity) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        // SAFETY: (R). The pointers are to locals of the right types, which success sets.
        unsafe {
            (fli::PL_get_name_arity_sz(self.0, name.as_mut_ptr(), arity.as_mut_ptr()) != 0)
                .then(|| (Atom(name.assume_init()), arity.assume_init()))
        }
    }

    #[inline(always)]
    pub fn is_attributed(self) -> bool {
        // SAFETY: (R).
        unsafe { fli::PL_is_attvar(self.0) != 0 }
    }

    #[inline(always)]
    pub fn is_number(self) -> bool {
        // SAFETY: (R).
        unsafe { fli::PL_is_number(self.0) != 0 }
    }

    /// The value of a term that is known to be a small integer.
    #[inline]
    pub fn integer(self) -> Option<i64> {
        let mut value = 0;
        // SAFETY: (R), and the pointer is to a local of the right type.
        (unsafe { fli::PL_get_int64(self.0, &mut value) } != 0).then_some(value)
    }

    /// The text of a rational number.
    pub fn numeral(self) -> PrologResult<String> {
        let (mut length, mut text) = (0, std::ptr::null_mut());
        let flags =
            fli::CVT_INTEGER | fli::CVT_RATIONAL | fli::CVT_EXCEPTION | fli::BUF_DISCARDABLE;
        // SAFETY: (R). On success the text has `length` bytes, which last until the next call.
        with_text_buffers(|| unsafe {
            check(fli::PL_get_nchars(self.0, &mut length, &mut text, flags))?;
            Ok(String::from_utf8_lossy(std::slice::from_raw_parts(text.cast(), length)).into())
        })
    }

    /// Gives `keep` the bytes of a string. They are equal if the strings are.
    pub fn with_record<T>(self, keep: impl FnOnce(&[u8]) -> T) -> PrologResult<T> {
        let mut length: size_t = 0;
        // SAFETY: (R). A record that is not null has `length` bytes, and is ours to erase.
        unsafe {
            let record = fli::PL_record_external(self.0, &mut length);
            if record.is_null() {
                return Err(resource_error(c"memory"));
            }
            let fits = Vec::<u8>::new().try_reserve_exact(length).is_ok();
            let kept = fits.then(|| keep(std::slice::from_raw_parts(record.cast(), length)));
            fli::PL_erase_external(record);
            kept.ok_or_else(|| resource_error(c"memory"))
        }
    }

    /// Whether this goal succeeds.
    pub fn call(self) -> bool {
        // SAFETY: (R). No module stands for that of the caller.
        unsafe { fli::PL_call(self.0, std::mem::zeroed()) != 0 }
    }

    pub fn is_acyclic(self) -> bool {
        // SAFETY: (R).
        unsafe { fli::PL_is_acyclic(self.0) != 0 }
    }

    /// The kind of list, as `PL_LIST` and its kin, and the number of cells.
    #[inline]
    fn skip_list(self) -> (u32, usize) {
        let mut length: size_t = 0;
        // SAFETY: (R). 0 means that the tail is not wanted.
        (unsafe { fli::PL_skip_list(self.0, 0, &mut length) } as u32, length)
    }

    /// The length, if this is a proper list.
    #[inline]
    pub fn proper_length(self) -> Option<usize> {
        let (kind, length) = self.skip_list();
        (kind == fli::PL_LIST).then_some(length)
    }

    /// Raises the error for a term that should have been a proper list.
    pub fn list_error(self) -> PrologError {
        if self.skip_list().0 != fli::PL_PARTIAL_LIST {
            return self.type_error(c"list");
        }
        self.instantiation_error()
    }

    pub fn instantiation_error(self) -> PrologError {
        // SAFETY: (R).
        unsafe { fli::PL_instantiation_error(self.0) };
        PrologError::Exception
    }

    pub fn must_be_unbound(self) -> PrologResult<()> {
        // SAFETY: (R).
        check(unsafe {
            c_int::from(
                fli::PL_is_variable(self.0) != 0 || fli::PL_uninstantiation_error(self.0) != 0,
            )
        })
    }

    pub fn existence_error(self, kind: &CStr) -> PrologError {
        // SAFETY: (R), and the string ends in NUL.
        unsafe { fli::PL_existence_error(kind.as_ptr(), self.0) };
        PrologError::Exception
    }

    /// Raises a type error that names this term.
    pub fn type_error(self, expected: &CStr) -> PrologError {
        // SAFETY: (R), and the string ends in NUL.
        unsafe { fli::PL_type_error(expected.as_ptr(), self.0) };
        PrologError::Exception
    }

    /// Raises a domain error that names this term, even if it is a variable. `domain` is the
    /// text of a term.
    pub fn domain_error(self, domain: &str) -> PrologError {
        // `PL_domain_error` would turn that case into an instantiation error.
        let raise = || {
            let frame = Frame::open()?;
            let [error, formal, part] = frame.refs()?;
            error.unify_compound(Pinned::new("error").atom().functor(2))?;
            formal.put_arg(1, error)?;
            formal.unify_compound(Pinned::new("domain_error").atom().functor(2))?;
            part.put_text(domain)?;
            formal.unify_arg(1, part)?;
            formal.unify_arg(2, self)?;
            // SAFETY: (R).
            unsafe { fli::PL_raise_exception(error.0) };
            frame.keep();
            Ok(())
        };
        raise().err().unwrap_or(PrologError::Exception)
    }
}

/// Loading the register. This binds nothing.
impl Ref<'_> {
    #[inline]
    pub fn put(self, term: Ref) -> PrologResult<()> {
        // SAFETY: (R).
        check(unsafe { fli::PL_put_term(self.0, term.0) })
    }

    /// Loads argument `index`, from 1. Fails if there is no such argument.
    #[inline]
    pub fn put_arg(self, index: usize, compound: Ref) -> PrologResult<()> {
        // SAFETY: (R). The function checks the term and the index.
        check(unsafe { fli::PL_get_arg_sz(index, compound.0, self.0) })
    }

    /// As [`put_arg`](Self::put_arg), a third quicker.
    ///
    /// # Safety
    ///
    /// `compound` must hold a compound term that has argument `index`.
    #[inline]
    pub unsafe fn put_known_arg(self, index: usize, compound: Ref) {
        // SAFETY: (R), and the caller vouches for the term and the index.
        unsafe { fli::_PL_get_arg_sz(index, compound.0, self.0) };
    }

    /// # Safety
    ///
    /// `record` must be all the bytes that [`with_record`](Self::with_record) gave.
    pub unsafe fn put_record(self, record: &[u8]) -> PrologResult<()> {
        // SAFETY: (R), and the caller vouches for the record.
        check(unsafe { fli::PL_recorded_external(record.as_ptr().cast::<c_char>(), self.0) })
    }

    /// Loads the term that this ASCII text spells.
    pub fn put_text(self, text: &str) -> PrologResult<()> {
        let flags = (fli::REP_ISO_LATIN_1 | fli::CVT_EXCEPTION) as c_int;
        // SAFETY: (R), and the pointer is good for the length.
        check(unsafe {
            fli::PL_put_term_from_chars(self.0, flags, text.len(), text.as_ptr().cast())
        })
    }

    /// Loads the number that [`numeral`](Self::numeral) spells so. Prolog's reader would
    /// leak its digits.
    pub fn put_numeral(self, numeral: &str) -> PrologResult<()> {
        let frame = Frame::open()?;
        let [text, number] = frame.refs()?;
        text.unify_atom(Pinned::new(numeral).atom())?;
        let flags = (fli::PL_Q_NODEBUG | fli::PL_Q_PASS_EXCEPTION) as c_int;
        // SAFETY: (R). The two arguments are consecutive references.
        check(with_text_buffers(|| unsafe {
            let parse = fli::PL_predicate(c"atom_number".as_ptr(), 2, c"system".as_ptr());
            fli::PL_call_predicate(std::mem::zeroed(), flags, parse, text.0)
        }))?;
        self.put(number)?;
        frame.keep();
        Ok(())
    }

    pub fn put_float(self, value: f64) -> PrologResult<()> {
        // SAFETY: (R).
        check(unsafe { fli::PL_put_float(self.0, value) })
    }

    /// Loads the string with this ASCII text.
    pub fn put_string(self, text: &str) -> PrologResult<()> {
        // SAFETY: (R), and the pointer is good for the length.
        check(unsafe { fli::PL_put_string_nchars(self.0, text.len(), text.as_ptr().cast()) })
    }

    /// Loads the dict that has `name` for its tag, its one key and that key's value.
    pub fn put_dict(self, name: Atom) -> PrologResult<()> {
        // SAFETY: (R), (A). There is one key, and one reference for its value.
        unsafe {
            check(fli::PL_put_atom(self.0, name.0))?;
            check(c_int::from(fli::PL_put_dict(self.0, name.0, 1, &name.0, self.0) > 0))
        }
    }

    /// Makes this list one longer, at the front.
    pub fn push(self, head: Ref) -> PrologResult<()> {
        // SAFETY: (R).
        check(unsafe { fli::PL_cons_list(self.0, head.0, self.0) })
    }

    /// Loads the first element of this list into `head` and the others into `tail`, which
    /// may be this register. Fails if there is none.
    #[inline]
    pub fn split(self, head: Ref, tail: Ref) -> PrologResult<()> {
        // SAFETY: (R).
        check(unsafe { fli::PL_get_list(self.0, head.0, tail.0) })
    }

    /// Moves the first element of this list to `head`.
    pub fn pop(self, head: Ref) -> PrologResult<()> {
        self.split(head, self)
    }
}

/// Unifying.
impl Ref<'_> {
    pub fn unify(self, other: Ref) -> PrologResult<()> {
        // SAFETY: (R).
        check(unsafe { fli::PL_unify(self.0, other.0) })
    }

    #[inline]
    pub fn unify_atom(self, atom: Atom) -> PrologResult<()> {
        // SAFETY: (R), (A).
        check(unsafe { fli::PL_unify_atom(self.0, atom.0) })
    }

    #[inline]
    pub fn unify_integer(self, value: i64) -> PrologResult<()> {
        // SAFETY: (R).
        check(unsafe { fli::PL_unify_int64(self.0, value) })
    }

    /// Unifies with a compound term whose arguments are new variables.
    #[inline]
    pub fn unify_compound(self, functor: Functor) -> PrologResult<()> {
        // SAFETY: (R), and functors are never freed.
        check(unsafe { fli::PL_unify_compound(self.0, functor.0) })
    }

    /// Unifies argument `index`, from 1, of this term with `value`.
    pub fn unify_arg(self, index: usize, value: Ref) -> PrologResult<()> {
        // SAFETY: (R). The function checks the term and the index.
        check(unsafe { fli::PL_unify_arg_sz(index, self.0, value.0) })
    }

    /// Unifies with a list cell, and loads its head into `head` and its tail into this register.
    pub fn unify_cell(self, head: Ref) -> PrologResult<()> {
        // SAFETY: (R).
        check(unsafe { fli::PL_unify_list(self.0, head.0, self.0) })
    }

    pub fn unify_nil(self) -> PrologResult<()> {
        // SAFETY: (R).
        check(unsafe { fli::PL_unify_nil(self.0) })
    }
}
