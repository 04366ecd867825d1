:- module(concolic_budget,
          [ new_budget/2,               % +Seconds, -Budget
            seconds_left/3,             % +Context, +Phase, -Seconds
            out_of_time/2,              % +Context, +Phase
            long_overdue/1,             % +Context
            seconds_to_spare/2,         % +Context, -Seconds
            seconds_used/2,             % +Context, -Seconds
            reserving/3,                % +Seconds, +Context0, -Context
            owing/3,                    % +Seconds, +Context0, -Context
            writing_seconds/2,          % +Tests, -Seconds
            with_work/3,                % +Work, +Context0, -Context
            too_slow/2,                 % +Context, +Left
            must_stop/2,                % +Context, +Left
            stopwatch/2                 % :Goal, -Seconds
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module('../process/link', [interrupted/0, running_time/1]).

:- set_prolog_flag(optimise, true).

/** <module> The time limit, and each phase's part of it

The `budget` of a context is handed down from the driver to every task. No stage reads the clock
but through this module, and none asks it for anything but when to stop. All other bounds count
steps, so a command that ends before its limit gives the same result every time.

A budget is a dict of:

  - start, seconds: when the clock started, and the limit.
  - reserved: the time to write the tests so far, and to run them. All phases end so much sooner.
  - owed: the time that later tasks need to keep what was found. All but the last phase end so
    much sooner.
  - task: for a task of the search, the running time at its start, and its work.
*/

:- meta_predicate
    stopwatch(0, -).

% The share of the time limit by which each phase is over.
phase_end(own_tests,   0.50).
phase_end(search,      0.80).
phase_end(inner_calls, 0.84).           % collecting the calls behind the entries
phase_end(oracles,     0.90).           % determinism and other bugs
phase_end(improving,   0.93).           % making tests fewer and smaller, and killing mutants
phase_end(slow_goals,  0.97).           % waiting for goals that may loop
phase_end(asserting,   1.10).           % Better late than to lose what was found. Then the tests are run.

grace_seconds(0.3).                     % for the last phase, or a short limit would keep nothing
cost_of_test(0.0002, 3).                % seconds to write and load it, and how often it is run
slow_seconds_per_work(0.0008).          % a hundred times the usual

%!  new_budget(+Seconds, -Budget) is det.
%
%   Start the clock.

new_budget(Seconds, budget{start:Start, seconds:Seconds, reserved:0, owed:0, task:none}) :-
    get_time(Start).

%!  seconds_left(+Context, +Phase, -Seconds) is det.
%!  out_of_time(+Context, +Phase) is semidet.
%
%   Ctrl-C ends every phase but the last.

seconds_left(Context, Phase, Seconds) :-
    _{seconds:Limit, reserved:Reserved, owed:Owed} :< Context.budget,
    phase_end(Phase, Share),
    seconds_used(Context, Used),
    (   Phase == asserting
    ->  grace_seconds(Grace),
        Seconds is Share * Limit + Grace - Reserved - Used
    ;   interrupted
    ->  Seconds = 0
    ;   Seconds is Share * Limit - Reserved - Owed - Used
    ).

out_of_time(Context, Phase) :-
    seconds_left(Context, Phase, Seconds),
    Seconds =< 0.

%!  long_overdue(+Context) is semidet.
%
%   The command has taken as long again as its limit, and ten seconds more at least. Even a task
%   that everything depends on is then given up.

long_overdue(Context) :-
    seconds_left(Context, asserting, Left),
    Left < -max(10, Context.budget.seconds).

%!  seconds_used(+Context, -Seconds) is det.

seconds_used(Context, Seconds) :-
    get_time(Now),
    Seconds is Now - Context.budget.start.

%!  seconds_to_spare(+Context, -Seconds) is det.
%
%   The time for one run that is not worth passing the time limit for.

seconds_to_spare(Context, Seconds) :-
    seconds_left(Context, oracles, Left),
    Seconds is min(Context.run_seconds, max(0.1, Left)).

%!  reserving(+Seconds, +Context0, -Context) is det.
%!  owing(+Seconds, +Context0, -Context) is det.
%
%   Context has so many more Seconds reserved, or owed.

reserving(Seconds, Context0, Context) :-
    adding(reserved, Seconds, Context0, Context).

owing(Seconds, Context0, Context) :-
    adding(owed, Seconds, Context0, Context).

adding(Key, Seconds, Context0, Context) :-
    Sum is Context0.budget.Key + Seconds,
    Context = Context0.put(budget/Key, Sum).

%!  writing_seconds(+Tests, -Seconds) is det.
%
%   The time to reserve for writing Tests, and for running them from their file.

writing_seconds(Tests, Seconds) :-
    foldl(add_writing, Tests, 0, Seconds).

add_writing(Test, Seconds0, Seconds) :-
    cost_of_test(Fixed, Runs),
    Seconds is Seconds0 + Fixed + Runs * Test.seconds.

%!  with_work(+Work, +Context0, -Context) is det.
%!  too_slow(+Context, +Left) is semidet.
%
%   Context is for a task of the search that starts now. Work does not count what built-ins do, so
%   a predicate that sleeps or runs foreign code could take the time of all others. With Left of
%   its Work to do, a task is too slow if its runs have taken long, and far longer than the work
%   that it has done should.

with_work(Work, Context0, Context) :-
    running_time(Before),
    Context = Context0.put(budget/task, Before-Work).

too_slow(Context, Left) :-
    get_dict(contested, Context, true),
    Before-Work = Context.budget.task,
    running_time(Now),
    slow_seconds_per_work(Each),
    Now - Before > max(Context.run_seconds / 2, (Work - Left) * Each).

%!  must_stop(+Context, +Left) is semidet.
%
%   A task of the search, with Left of its work to do, has used up its work or its time.

must_stop(Context, Left) :-
    (   Left =< 0
    ->  true
    ;   out_of_time(Context, search)
    ->  true
    ;   too_slow(Context, Left)
    ).

%!  stopwatch(:Goal, -Seconds) is semidet.
%
%   Goal, called once, took Seconds.

stopwatch(Goal, Seconds) :-
    get_time(Start),
    once(Goal),
    get_time(End),
    Seconds is End - Start.
