//! Numbering Prolog variables.
//!
//! Prolog gives variables no identity that is cheap to look up. So each is bound, when it
//! is first met, to a private term that stands for its number, and a frame undoes that.
//! The first numbers have a blob each, which is quickest. The others are compound terms.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use swipl::prelude::PrologResult;

use super::atoms::{Atom, Functor, Pinned};
use super::prolog::Ref;

const BLOBS: usize = 64;

pub struct Markers {
    blobs: [Atom; BLOBS],
    numbers: FxHashMap<Atom, usize>,
    /// The name of the compound markers, and of other terms of our own.
    pub name: Atom,
    functor: Functor,
}

pub static MARKERS: LazyLock<Markers> = LazyLock::new(|| {
    let [name, blobs @ ..]: [Atom; BLOBS + 1] = std::array::from_fn(|_| Pinned::blob().for_ever());
    Markers { blobs, numbers: blobs.into_iter().zip(0..).collect(), name, functor: name.functor(1) }
});

impl Markers {
    #[inline]
    pub fn bind(&self, variable: Ref, number: usize, scratch: Ref) -> PrologResult<()> {
        if let Some(&blob) = self.blobs.get(number) {
            return variable.unify_atom(blob);
        }
        variable.unify_compound(self.functor)?;
        scratch.put_arg(1, variable)?;
        scratch.unify_integer(number as i64)
    }

    /// `None` if the blob is no marker.
    #[inline]
    pub fn number_of_blob(&self, blob: Atom) -> Option<usize> {
        self.numbers.get(&blob).copied()
    }

    /// For a compound term that has our [`name`](Self::name).
    pub fn number_of_compound(&self, marker: Ref, scratch: Ref) -> Option<usize> {
        scratch.put_arg(1, marker).ok()?;
        scratch.integer()?.try_into().ok()
    }
}
