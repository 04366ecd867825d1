:- module(concolic_session,
          [ check_options/1,            % +Options
            new_session/5,              % +Task, +Start, +Program, +Options, -Session
            interruptible/2,            % +Session, :Goal
            in_worker/4,                % +Session, :Goal, +In, -Out
            out_of_time/2,              % +Session, +Share
            option_values/3,            % +Name, +Options, -Values
            time_limit/2                % +Options, -Seconds
          ]).
:- set_module(base(system)).
:- use_module(library(error), [domain_error/2, must_be/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(option), [option/2, option/3]).
:- use_module('../host/isolate').
:- use_module('../host/wrappers').
:- use_module('../program/program').

/** <module> Options, and the settings that all stages share
*/

:- meta_predicate
    interruptible(+, 0),
    in_worker(+, 2, +, -).

%!  check_options(+Options) is det.

check_options(Options) :-
    must_be(list, Options),
    forall(member(Option, Options), check_option(Option)).

check_option(Option) :-
    must_be(nonvar, Option),
    (   compound(Option),
        compound_name_arguments(Option, Name, [Value]),
        option_type(Name, Type)
    ->  (   Type == seconds
        ->  must_be(number, Value),
            (   Value > 0
            ->  true
            ;   domain_error(positive_number, Value)
            )
        ;   must_be(Type, Value)
        )
    ;   domain_error(concolic_option, Option)
    ).

option_type(entry, nonvar).
option_type(seed, nonvar).
option_type(time_limit, seconds).
option_type(depth, nonneg).
option_type(paths, boolean).
option_type(jobs, positive_integer).
option_type(unsafe, boolean).
option_type(recheck, boolean).
option_type(progress, boolean).
option_type(output, text).
option_type(json, text).
option_type(lcov, text).
option_type(force, boolean).
option_type(check, nonvar).
option_type(against, nonvar).

%!  option_values(+Name, +Options, -Values) is det.
%
%   The values of an option that may be repeated.

option_values(Name, Options, Values) :-
    Option =.. [Name, Value],
    findall(Value, member(Option, Options), Values).

%!  time_limit(+Options, -Seconds) is det.

time_limit(Options, Seconds) :-
    option(time_limit(Seconds), Options, 10).

%!  new_session(+Task, +Start, +Program, +Options, -Session) is det.
%
%   Task is `tests` or `finding`, and Start the time when the clock started.
%   Runs are bounded in steps; `run_seconds` is the last resort against a
%   built-in that sleeps or computes for too long.

new_session(Task, Start, Program, Options, Session) :-
    install_wrappers,
    time_limit(Options, Seconds),
    (   Task == tests
    ->  option(paths(Paths), Options, false)
    ;   Paths = false
    ),
    (   Paths == true
    ->  option(depth(Depth), Options, 6)
    ;   option(depth(Depth), Options, 200)
    ),
    (   option(unsafe(true), Options)
    ->  Guard = halt,
        Recheck = false
    ;   Guard = all,
        option(recheck(Recheck), Options, false)
    ),
    current_prolog_flag(cpu_count, Cores),
    (   ( Guard == halt ; shares_state(Program) )
    ->  Jobs = 1
    ;   option(jobs(Jobs), Options, Cores)
    ),
    (   option(progress(true), Options)
    ->  stream_property(Progress, alias(user_error))
    ;   Progress = none
    ),
    RunSeconds is max(1, min(10, Seconds / 10)),
    trie_new(Signals),
    Session = session{ task:Task, start:Start, time_limit:Seconds, depth:Depth,
                       run_seconds:RunSeconds, paths:Paths, guard:Guard, jobs:Jobs,
                       recheck:Recheck, progress:Progress, signals:Signals,
                       code:Program.code, tabled:Program.tabled }.

%!  out_of_time(+Session, +Share) is semidet.
%
%   True once Share of the time limit has passed, or the user interrupted.

out_of_time(Session, Share) :-
    (   trie_lookup(Session.signals, interrupted, _)
    ->  true
    ;   get_time(Now),
        Now >= Session.start + Share * Session.time_limit
    ).

%!  interruptible(+Session, :Goal) is semidet.
%
%   Run Goal so that Ctrl-C ends the search rather than the process.

interruptible(Session, Goal) :-
    (   thread_self(main)
    ->  setup_call_cleanup(( asserta(signals(Session.signals), Ref),
                             on_signal(int, Old, concolic_session:interrupt)
                           ),
                           once(Goal),
                           ( on_signal(int, _, Old),
                             erase(Ref),
                             clear_progress(Session.progress)
                           ))
    ;   call_cleanup(once(Goal), clear_progress(Session.progress))
    ).

:- dynamic signals/1.
:- public interrupt/1.

interrupt(_) :-
    forall(signals(Signals), trie_update(Signals, interrupted, true)).

clear_progress(Stream) :-
    (   Stream == none
    ->  true
    ;   format(Stream, "\r\e[K", []),
        flush_output(Stream)
    ).

%!  in_worker(+Session, :Goal, +In, -Out) is det.

in_worker(Session, Goal, In, Out) :-
    in_workers(1, Session.guard, Goal, [In-Out]).
