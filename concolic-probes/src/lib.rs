//! The foreign predicates of `prolog/concolic/exec/probe/signals.pl`, which documents them.
//!
//! A probe is passed tens of millions of times in one search, so these use the raw
//! interface. All state belongs to the calling thread.

mod signals;
mod term;

use std::cell::RefCell;
use std::ffi::{c_int, c_void, CStr};

use swipl_fli::{self as fli, foreign_t, term_t};

use signals::{Known, Run, Signal};
use term::Term;

/// How many times in a run a clause may keep its frame to see its last call return.
/// Each frame is about 100 bytes.
const HELD_FRAMES: u16 = 20_000;

#[derive(Default)]
struct State {
    /// How many probes the run may pass, if one is being measured.
    budget: Option<usize>,
    steps: usize,
    run: Run,
    known: Known,
    dice: Option<fastrand::Rng>,
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
}

/// `None` is failure, or an exception if one is pending.
type Outcome = Option<()>;

fn passed(state: &mut State, [probe]: [Term; 1]) -> Outcome {
    let Some(budget) = state.budget else { return Some(()) };
    state.steps += 1;
    if state.steps > budget {
        return probe.stop_run();
    }
    state.run.pass(probe.size()?);
    Some(())
}

fn entered(state: &mut State, [probe, hold]: [Term; 2]) -> Outcome {
    passed(state, [probe])?;
    let entry = probe.size()?;
    let exit = entry + 1;
    if state.budget.is_some() && state.run.count(exit) == 0 && state.run.count(entry) <= HELD_FRAMES
    {
        hold.unify_size(exit)?;
    }
    Some(())
}

fn compared(state: &mut State, [probe, left, right]: [Term; 3]) -> Outcome {
    if let (Some(_), Some(left), Some(right)) = (state.budget, left.integer(), right.integer()) {
        state.run.compare(probe.size()?, left, right);
    }
    Some(())
}

fn start_probes(state: &mut State, [budget]: [Term; 1]) -> Outcome {
    state.budget = Some(budget.size()?);
    state.steps = 0;
    state.run.clear();
    Some(())
}

fn stop_probes(state: &mut State, [steps]: [Term; 1]) -> Outcome {
    state.budget = None;
    steps.unify_size(state.steps)
}

fn probing(state: &mut State, []: [Term; 0]) -> Outcome {
    state.budget.map(|_| state.steps += 1)
}

fn passed_probes(state: &mut State, [probes]: [Term; 1]) -> Outcome {
    probes.unify_sizes(state.run.signals(1).filter_map(Signal::probe))
}

fn new_signals(state: &mut State, [grade, signals]: [Term; 2]) -> Outcome {
    let grade = grade.size()? as u8;
    let new = state.run.signals(grade).filter(|&signal| state.known.lacks(signal));
    signals.unify_sizes(new.map(|signal| signal.0))
}

fn shows_signals(state: &mut State, [grade, signals]: [Term; 2]) -> Outcome {
    let grade = grade.size()? as u8;
    signals.sizes()?.into_iter().all(|signal| state.run.shows(grade, Signal(signal))).then_some(())
}

fn signal_probe(_: &mut State, [signal, probe]: [Term; 2]) -> Outcome {
    probe.unify_size(Signal(signal.size()?).probe()?)
}

fn forget_signals(state: &mut State, []: [Term; 0]) -> Outcome {
    state.known.clear();
    Some(())
}

fn learn_signals(state: &mut State, [signals, new]: [Term; 2]) -> Outcome {
    let mut signals = signals.sizes()?;
    signals.retain(|&signal| state.known.learn(Signal(signal)));
    new.unify_sizes(signals.into_iter())
}

fn known_signals(state: &mut State, [signals]: [Term; 1]) -> Outcome {
    signals.unify_sizes(state.known.signals().map(|signal| signal.0))
}

fn seed_dice(state: &mut State, [seed]: [Term; 1]) -> Outcome {
    state.dice = Some(fastrand::Rng::with_seed(seed.size()? as u64));
    Some(())
}

fn roll(state: &mut State, [sides, side]: [Term; 2]) -> Outcome {
    let sides = sides.size().filter(|&sides| sides > 0)?;
    let dice = state.dice.get_or_insert_with(|| fastrand::Rng::with_seed(0));
    side.unify_size(dice.u64(..sides as u64) as usize)
}

macro_rules! register {
    ($($name:ident / $arity:literal),* $(,)?) => {$({
        extern "C" fn call(first: term_t, _arity: c_int, _context: *mut c_void) -> foreign_t {
            // SAFETY: Prolog passes this many consecutive references, live during the call.
            let arguments = unsafe { Term::arguments::<$arity>(first) };
            STATE.with_borrow_mut(|state| $name(state, arguments)).is_some().into()
        }
        let name = concat!(stringify!($name), "\0").as_bytes();
        register(CStr::from_bytes_with_nul(name).expect("a name has no NUL"), $arity, call);
    })*};
}

type Predicate = extern "C" fn(term_t, c_int, *mut c_void) -> foreign_t;

fn register(name: &CStr, arity: c_int, predicate: Predicate) {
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

/// SWI-Prolog calls this when it loads the library. In a Prolog that cannot use it,
/// it defines nothing.
#[no_mangle]
pub extern "C" fn install() {
    if fli::unsupported().is_none() {
        register! {
            passed/1, entered/2, compared/3, start_probes/1, stop_probes/1, probing/0,
            passed_probes/1, new_signals/2, shows_signals/2, signal_probe/2,
            forget_signals/0, learn_signals/2, known_signals/1,
            seed_dice/1, roll/2,
        }
    }
}
