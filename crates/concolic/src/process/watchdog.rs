//! Ctrl-C for a driver that is stuck in a built-in.
//!
//! Prolog only notes the signal, and calls its handler between two goals. If that has not happened
//! after a few seconds, the process exits.

use std::sync::OnceLock;

use libc::{c_int, c_uint};
use nix::sys::signal::{sigaction, SaFlags, SigAction, SigHandler, SigSet, Signal};

use super::janitor;

const SECONDS: c_uint = 2;
const LAST_WORDS: &[u8] = b"ERROR: interrupted.\n";
const INTERRUPTED: c_int = 130;

static PROLOGS_HANDLER: OnceLock<SigHandler> = OnceLock::new();

/// Prolog must already handle `SIGINT`. This takes over `SIGALRM`.
pub fn start() -> nix::Result<()> {
    let action =
        |handler| SigAction::new(SigHandler::Handler(handler), SaFlags::empty(), SigSet::empty());
    // SAFETY: the first handler ends the process, and the second makes only calls that a handler may.
    let prologs = unsafe {
        sigaction(Signal::SIGALRM, &action(give_up))?;
        sigaction(Signal::SIGINT, &action(on_interrupt))?
    };
    PROLOGS_HANDLER.get_or_init(|| prologs.handler());
    Ok(())
}

/// Prolog has got to its handler.
pub fn calm() {
    if PROLOGS_HANDLER.get().is_some() {
        nix::unistd::alarm::cancel();
    }
}

extern "C" fn on_interrupt(signal: c_int) {
    // A further Ctrl-C must not put the end off.
    if let Some(left) = nix::unistd::alarm::set(SECONDS) {
        nix::unistd::alarm::set(left);
    }
    if let Some(SigHandler::Handler(handler)) = PROLOGS_HANDLER.get() {
        handler(signal);
    }
}

extern "C" fn give_up(_: c_int) {
    janitor::finish_all();
    // SAFETY: the buffer is valid for its length, and a handler may make both calls.
    unsafe {
        libc::write(libc::STDERR_FILENO, LAST_WORDS.as_ptr().cast(), LAST_WORDS.len());
        libc::_exit(INTERRUPTED)
    }
}
