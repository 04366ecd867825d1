:- module(concolic_signals,
          [ passed/1,                   % +Probe
            start_probes/1,             % +Budget
            stop_probes/1,              % -Steps
            probing/0,
            passed_probes/1,            % -Probes
            new_signals/2,              % +Level, -Signals
            shows_signals/2,            % +Level, +Signals
            signal_probe/2,             % +Signal, -Probe
            forget_signals/0,
            learn_signals/2,            % +Signals, -New
            known_signals/1             % -Signals
          ]).
:- set_module(base(system)).
:- use_module('../../process/foreign', [install_native/2]).

/** <module> What the probes saw

These predicates are foreign, in `crates/concolic/`, and their state belongs to
the calling thread. A _probe_ is an integer that names a place in the program. A
_signal_ is an integer that says that a run got so far with one thing: it passed
a probe, or did so five times, or brought a comparison within 3 of its limit. A
_level_ says how well a run ended, from 1 for one that was cut short.
*/

:- install_native(install_coverage, passed/1).

%!  passed(+Probe) is det.
%!  entered(+Probe, -Exit) is det.
%!  compared(+Probe, @Left, @Right) is det.
%
%   The goals that instrument.pl puts into clauses. They do nothing unless the probes
%   are started. Exit is the next probe if the clause should wait to pass it,
%   and else stays unbound.

%!  start_probes(+Budget) is det.
%!  stop_probes(-Steps) is det.
%
%   Record a run. Steps is how many times it came to a probe. After Budget
%   steps, every probe throws concolic_stop(unfinished).

%!  probing is semidet.
%
%   The probes are started. This counts as a step.

%!  passed_probes(-Probes) is det.
%
%   The probes that the last run passed.

%!  new_signals(+Level, -Signals) is det.
%!  shows_signals(+Level, +Signals) is semidet.
%
%   The last run, which ended with Level, goes beyond the known signals in
%   Signals, or goes at least as far as all of Signals.

%!  signal_probe(+Signal, -Probe) is semidet.
%
%   Signal says that Probe was passed.

%!  forget_signals is det.
%!  learn_signals(+Signals, -New) is det.
%!  known_signals(-Signals) is det.
%
%   Empty, extend or list the known signals. New are the Signals that were not known.
