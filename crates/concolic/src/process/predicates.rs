//! The predicates of module `concolic_foreign`. Prolog knows a link by a number.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use nix::unistd::Pid;
use swipl::prelude::*;

use super::janitor::{self, Janitor};
use super::link::{first_ready, Link};
use super::{children, descriptors, files, seccomp, watchdog};

static LINKS: Mutex<BTreeMap<i64, Arc<Link>>> = Mutex::new(BTreeMap::new());

fn links() -> MutexGuard<'static, BTreeMap<i64, Arc<Link>>> {
    LINKS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn adopt(link: Link, number: &Term) -> PrologResult<()> {
    let key = i64::from(link.descriptors()[0].as_raw_fd());
    links().insert(key, Arc::new(link));
    number.unify(key)
}

fn link(number: &Term) -> PrologResult<Arc<Link>> {
    let key = number.get_ex()?;
    links().get(&key).cloned().ok_or(PrologError::Failure)
}

fn pid(term: &Term) -> PrologResult<Pid> {
    match libc::pid_t::try_from(term.get_ex::<i64>()?) {
        Ok(id) if id > 1 => Ok(Pid::from_raw(id)),
        _ => Err(PrologError::Failure),
    }
}

fn duration(seconds: &Term) -> PrologResult<Duration> {
    // A year stands for any longer time, which the clock's arithmetic might not hold.
    Ok(Duration::from_secs_f64(seconds.get_ex::<f64>()?.clamp(0.0, 3e7)))
}

fn path(bytes: &Term) -> PrologResult<PathBuf> {
    Ok(OsString::from_vec(bytes.get_ex()?).into())
}

/// Unifies `outcome` with `done`, or with what the system says went wrong.
fn report(result: io::Result<()>, outcome: &Term) -> PrologResult<()> {
    match result {
        Ok(()) => outcome.unify(atomable("done")),
        Err(error) => outcome.unify(error.to_string()),
    }
}

fn holds(condition: bool) -> PrologResult<()> {
    condition.then_some(()).ok_or(PrologError::Failure)
}

fn found<T>(value: Option<T>) -> PrologResult<T> {
    value.ok_or(PrologError::Failure)
}

fn connected<T>(result: io::Result<T>) -> PrologResult<T> {
    found(result.ok())
}

pub fn register() {
    let registrations = [
        register_link_pair_in_module,
        register_link_close_in_module,
        register_link_send_in_module,
        register_link_receive_in_module,
        register_link_ready_in_module,
        register_link_pass_in_module,
        register_link_take_in_module,
        register_inherited_link_in_module,
        register_status_begin_in_module,
        register_status_postpone_in_module,
        register_status_end_in_module,
        register_status_used_in_module,
        register_status_overdue_in_module,
        register_status_label_in_module,
        register_status_interrupt_in_module,
        register_status_interrupted_in_module,
        register_spawn_process_in_module,
        register_fork_process_in_module,
        register_exit_process_in_module,
        register_nudge_process_in_module,
        register_reap_process_in_module,
        register_process_memory_in_module,
        register_start_watchdog_in_module,
        register_calm_watchdog_in_module,
        register_start_janitor_in_module,
        register_finish_janitor_in_module,
        register_create_folder_in_module,
        register_empty_folder_in_module,
        register_create_draft_in_module,
        register_stand_in_in_module,
        register_supply_files_in_module,
        register_detach_descriptors_in_module,
        register_can_restrict_writing_in_module,
        register_restrict_writing_in_module,
        register_kernel_wrote_in_module,
        register_confine_process_in_module,
        register_kernel_refusal_in_module,
    ];
    for registration in registrations {
        registration(Some("concolic_foreign"));
    }
}

predicates! {
    semidet fn link_pair(context, near, far) {
        let (one, other) = context.try_or_die(Link::pair())?;
        adopt(one, near)?;
        adopt(other, far)
    }

    semidet fn link_close(_context, number) {
        let key = number.get_ex()?;
        links().remove(&key);
        Ok(())
    }

    semidet fn link_send(_context, number, bytes) {
        connected(link(number)?.send(&bytes.get_ex::<Vec<u8>>()?))
    }

    semidet fn link_receive(_context, number, bytes) {
        bytes.unify(connected(link(number)?.receive())?.as_slice())
    }

    semidet fn link_ready(context, numbers, seconds, ready) {
        let numbers = context.term_list_vec(numbers);
        let watched = numbers.iter().map(link).collect::<PrologResult<Vec<_>>>()?;
        let first = first_ready(watched.iter().map(Arc::as_ref), duration(seconds)?);
        ready.unify(&numbers[found(context.try_or_die(first)?)?])
    }

    semidet fn link_pass(_context, number, other) {
        connected(link(number)?.pass(link(other)?.as_ref()))
    }

    semidet fn link_take(context, number, other) {
        adopt(context.try_or_die(link(number)?.take())?, other)
    }

    semidet fn inherited_link(context, number) {
        adopt(context.try_or_die(children::inherited_link())?, number)
    }

    semidet fn status_begin(_context, number, label, seconds) {
        link(number)?.status.begin(&label.get_ex::<Vec<u8>>()?, duration(seconds)?);
        Ok(())
    }

    semidet fn status_postpone(_context, number, seconds) {
        link(number)?.status.postpone(seconds.get_ex::<f64>()?);
        Ok(())
    }

    semidet fn status_end(_context, number) {
        link(number)?.status.end();
        Ok(())
    }

    semidet fn status_used(_context, number, seconds) {
        seconds.unify(link(number)?.status.used().as_secs_f64())
    }

    semidet fn status_overdue(_context, number, seconds) {
        seconds.unify(found(link(number)?.status.overdue())?.as_secs_f64())
    }

    semidet fn status_label(_context, number, label) {
        label.unify(found(link(number)?.status.label())?.as_slice())
    }

    semidet fn status_interrupt(_context, number) {
        link(number)?.status.interrupt();
        Ok(())
    }

    semidet fn status_interrupted(_context, number) {
        holds(link(number)?.status.interrupted())
    }

    semidet fn spawn_process(context, program, arguments, number, child) {
        let arguments = context.term_list_vec(arguments);
        let arguments = arguments.iter().map(Term::get_ex).collect::<PrologResult<Vec<_>>>()?;
        let spawned = children::spawn(&program.get_ex::<String>()?, &arguments, &*link(number)?);
        child.unify(i64::from(context.try_or_die(spawned)?.as_raw()))
    }

    semidet fn fork_process(context, number, apart, child) {
        let own = number.get_ex::<i64>()?;
        let fork = if apart.get_ex()? { children::fork_apart } else { children::fork };
        let mut links = links();
        match context.try_or_die(fork())? {
            Some(id) => child.unify(i64::from(id.as_raw())),
            None => {
                links.retain(|&key, _| key == own);
                child.unify(atomable("self"))
            }
        }
    }

    semidet fn exit_process(_context) {
        children::exit()
    }

    semidet fn nudge_process(_context, id) {
        children::nudge(pid(id)?);
        Ok(())
    }

    semidet fn reap_process(_context, id, status) {
        status.unify(atomable(children::reap(pid(id)?).map_or("exit", |signal| signal.as_str())))
    }

    semidet fn process_memory(_context, id, bytes) {
        bytes.unify(found(children::memory(pid(id)?))?)
    }

    semidet fn start_watchdog(context) {
        context.try_or_die(watchdog::start().map_err(io::Error::from))
    }

    semidet fn calm_watchdog(_context) {
        watchdog::calm();
        Ok(())
    }

    semidet fn start_janitor(context, name, id) {
        let janitor = context.try_or_die(Janitor::of_path(&path(name)?))?;
        let key = janitor.id();
        janitor::waiting().insert(key, janitor);
        id.unify(i64::from(key.as_raw()))
    }

    semidet fn finish_janitor(_context, id) {
        janitor::finish(pid(id)?);
        Ok(())
    }

    semidet fn create_folder(_context, folder, outcome) {
        report(files::create_folder(&path(folder)?), outcome)
    }

    semidet fn empty_folder(_context, folder, outcome) {
        report(files::empty_folder(&path(folder)?), outcome)
    }

    semidet fn create_draft(_context, draft, target, outcome) {
        report(files::create_draft(&path(draft)?, &path(target)?), outcome)
    }

    semidet fn stand_in(_context, tree, copy, outcome) {
        report(files::stand_in(&path(tree)?, &path(copy)?), outcome)
    }

    semidet fn supply_files(_context, tree, copy, names, outcome) {
        report(files::supply(&path(tree)?, &path(copy)?, &names.get_ex::<Vec<u8>>()?), outcome)
    }

    semidet fn detach_descriptors(context, number, cut) {
        let own = link(number)?.descriptors().map(|descriptor| descriptor.as_raw_fd());
        let detached = context.try_or_die(descriptors::detach(&own))?;
        cut.unify(detached.into_iter().map(i64::from).collect::<Vec<_>>().as_slice())
    }

    semidet fn can_restrict_writing(_context) {
        holds(seccomp::can_restrict())
    }

    semidet fn restrict_writing(_context, folder, bytes) {
        holds(seccomp::restrict(&path(folder)?, bytes.get_ex()?).is_ok())
    }

    semidet fn kernel_wrote(_context) {
        holds(seccomp::take_use())
    }

    semidet fn confine_process(_context, number, cut) {
        let cut: Vec<_> = cut.get_ex::<Vec<i64>>()?.into_iter().map(|raw| raw as _).collect();
        let socket = link(number)?.descriptors()[0].as_raw_fd();
        holds(seccomp::confine(socket, &cut).is_ok())
    }

    semidet fn kernel_refusal(_context, purpose) {
        purpose.unify(atomable(found(seccomp::take_refusal())?))
    }
}
