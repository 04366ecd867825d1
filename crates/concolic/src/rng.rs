//! The search's random generator, one for each thread.
//!
//! Prolog's own generator differs between its builds, and the program under test may draw from it.

use std::cell::RefCell;

use fastrand::Rng;

use crate::raw::{self, Outcome, Term};

thread_local! {
    static RNG: RefCell<Rng> = const { RefCell::new(Rng::with_seed(0)) };
}

pub fn register() {
    raw::predicates! { RNG: seed_rng/1, random_below/2 }
}

fn seed_rng(rng: &mut Rng, [seed]: [Term; 1]) -> Outcome {
    *rng = Rng::with_seed(seed.size()? as u64);
    Some(())
}

fn random_below(rng: &mut Rng, [bound, number]: [Term; 2]) -> Outcome {
    let bound = bound.size().filter(|&bound| bound > 0)?;
    number.unify_size(rng.u64(..bound as u64) as usize)
}
