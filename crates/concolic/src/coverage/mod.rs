//! The coverage probes. All their state belongs to the calling thread.

mod signals;

use std::cell::RefCell;

use crate::raw::{self, Outcome, Term};
use signals::{Known, Run, Signal};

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
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
}

pub fn register() {
    raw::predicates! {
        STATE: passed/1, entered/2, compared/3, start_probes/1, stop_probes/1, probing/0,
        passed_probes/1, new_signals/2, shows_signals/2, signal_probe/2,
        forget_signals/0, learn_signals/2, known_signals/1,
    }
}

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

fn new_signals(state: &mut State, [status, signals]: [Term; 2]) -> Outcome {
    let status = status.size()? as u8;
    let new = state.run.signals(status).filter(|&signal| state.known.lacks(signal));
    signals.unify_sizes(new.map(|signal| signal.0))
}

fn shows_signals(state: &mut State, [status, signals]: [Term; 2]) -> Outcome {
    let status = status.size()? as u8;
    signals.sizes()?.into_iter().all(|signal| state.run.shows(status, Signal(signal))).then_some(())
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
