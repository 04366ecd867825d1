//! The few things that the predicates do with their arguments.
//!
//! None of them runs Prolog code, so a predicate is never entered again while it runs.

use swipl_fli::{self as fli, term_t};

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

    pub fn unify_size(self, value: usize) -> Option<()> {
        // SAFETY: see `Term`.
        (unsafe { fli::PL_unify_int64(self.0, value as i64) } != 0).then_some(())
    }

    pub fn unify_sizes(self, values: impl Iterator<Item = usize>) -> Option<()> {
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
    pub fn stop_run(self) -> Option<()> {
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
