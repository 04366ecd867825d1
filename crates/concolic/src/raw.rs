//! Foreign predicates on Prolog's C interface, without the `swipl` crate.
//!
//! A probe is passed tens of millions of times in one search, so its call must cost little.
//! Nothing here runs Prolog code, so a predicate is never entered again while it runs.

use std::ffi::{c_int, c_void, CStr};

use swipl_fli::{self as fli, foreign_t, term_t};

/// `None` is failure, or an exception if one is pending.
pub type Outcome = Option<()>;

/// Defines each function as the predicate of its name. It gets the value of a thread-local
/// `RefCell`, and an array of its arguments.
macro_rules! predicates {
    ($state:ident: $($name:ident / $arity:literal),* $(,)?) => {$({
        extern "C" fn call(
            first: swipl_fli::term_t,
            _arity: std::ffi::c_int,
            _context: *mut std::ffi::c_void,
        ) -> swipl_fli::foreign_t {
            // SAFETY: Prolog passes this many consecutive references, live during the call.
            let arguments = unsafe { $crate::raw::Term::arguments::<$arity>(first) };
            $state.with_borrow_mut(|state| $name(state, arguments)).is_some().into()
        }
        $crate::raw::register(concat!(stringify!($name), "\0"), $arity, call);
    })*};
}
pub(crate) use predicates;

type Predicate = extern "C" fn(term_t, c_int, *mut c_void) -> foreign_t;

pub fn register(name: &str, arity: c_int, predicate: Predicate) {
    let name = CStr::from_bytes_with_nul(name.as_bytes()).expect("a name ends in its only NUL");
    // SAFETY: under `PL_FA_VARARGS`, Prolog calls the function with the signature `Predicate`.
    // A null module is the one being loaded, and no meta-argument specification is read.
    unsafe {
        fli::PL_register_foreign_in_module(
            std::ptr::null(),
            name.as_ptr(),
            arity,
            Some(std::mem::transmute::<Predicate, fli::ForeignFunction>(predicate)),
            (fli::PL_FA_VARARGS | fli::PL_FA_NOTRACE) as c_int,
            std::ptr::null(),
        );
    }
}

/// A term reference of the running foreign call. Every `unsafe` block here is sound because
/// its references are live, and the thread has an engine for as long as the call lasts.
#[derive(Clone, Copy)]
pub struct Term(term_t);

impl Term {
    /// # Safety
    ///
    /// `first` starts the `N` arguments of a foreign call, which the result does not outlive.
    pub unsafe fn arguments<const N: usize>(first: term_t) -> [Term; N] {
        std::array::from_fn(|index| Term(first + index))
    }

    fn fresh(self) -> Option<Term> {
        // SAFETY: see `Term`.
        let copy = unsafe { fli::PL_copy_term_ref(self.0) };
        (copy != 0).then_some(Term(copy))
    }

    /// The value of an integer of 64 bits, or of a float that is one.
    pub fn integer(self) -> Option<i64> {
        let mut value = 0;
        // SAFETY: see `Term`.
        (unsafe { fli::PL_get_int64(self.0, &mut value) } != 0).then_some(value)
    }

    /// Raises a type error unless the term is a non-negative integer.
    #[inline]
    pub fn size(self) -> Option<usize> {
        let mut value = 0;
        // SAFETY: see `Term`.
        (unsafe { fli::PL_get_size_ex(self.0, &mut value) } != 0).then_some(value)
    }

    pub fn sizes(self) -> Option<Vec<usize>> {
        let (head, tail) = (self.fresh()?, self.fresh()?);
        let mut sizes = Vec::new();
        // SAFETY: see `Term`.
        while unsafe { fli::PL_get_list(tail.0, head.0, tail.0) } != 0 {
            sizes.push(head.size()?);
        }
        // SAFETY: see `Term`.
        (unsafe { fli::PL_get_nil_ex(tail.0) } != 0).then_some(sizes)
    }

    pub fn unify_size(self, value: usize) -> Outcome {
        // SAFETY: see `Term`.
        (unsafe { fli::PL_unify_int64(self.0, value as i64) } != 0).then_some(())
    }

    pub fn unify_sizes(self, values: impl Iterator<Item = usize>) -> Outcome {
        let (head, tail) = (self.fresh()?, self.fresh()?);
        for value in values {
            // SAFETY: see `Term`.
            (unsafe { fli::PL_unify_list(tail.0, head.0, tail.0) } != 0).then_some(())?;
            head.unify_size(value)?;
        }
        // SAFETY: see `Term`.
        (unsafe { fli::PL_unify_nil(tail.0) } != 0).then_some(())
    }

    /// Raises `concolic_stop(unfinished)`.
    #[cold]
    pub fn stop_run(self) -> Outcome {
        let ball = self.fresh()?;
        // SAFETY: see `Term`. The text ends in a NUL.
        unsafe {
            if fli::PL_chars_to_term(c"concolic_stop(unfinished)".as_ptr(), ball.0) != 0 {
                fli::PL_raise_exception(ball.0);
            }
        }
        None
    }
}
