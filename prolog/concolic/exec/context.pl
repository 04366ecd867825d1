:- module(concolic_context,
          [ new_context/3,              % +Task, +Options, -Context
            worker_context/3,           % +Context0, +Server, -Context
            portable_context/2,         % +Context, -Plain
            search_entry/3,             % +Context, +Id, -Entry
            slow_result/2,              % +Context, +Result
            slow_suspect/2              % +Context, +Verdict
          ]).
:- set_module(base(system)).
:- use_module(library(option), [option/3]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(budget).

/** <module> What every stage needs to know

A _context_ is a dict. The driver sends one with each task, with these fields:

  - task: `tests`, `check` or `against`.
  - time_limit, depth, paths, compare, first_only: the options.
  - budget: see budget.pl.
  - run_seconds: for one run. Runs are bounded in steps, and this is the last resort against a
    built-in that sleeps or computes for too long.
  - searches, contested: how many searches there are, and whether they are for more than one
    predicate.
  - slow: the numbers of the searches that were found too_slow/2, once all are over.

A worker adds what its fork server has worked out about the program:

  - program, code, tabled: see program.pl.
  - entries: an array with the entry of each search. Its number is in its field `search`.
  - examples, known: the calls that the project's own tests make, and what they cover.
  - coarse_clock, codes, places, names: what a test may assert, and how. See fork_server.pl.

In a task of the search, stages.pl adds more.
*/

default_depth(false, 200).
default_depth(true, 6).                 % the paths grow exponentially with it

%!  new_context(+Task, +Options, -Context) is det.
%
%   This starts the clock.

new_context(Task, Options, Context) :-
    option(time_limit(Seconds), Options, 10),
    new_budget(Seconds, Budget),
    option(paths(Paths), Options, false),
    default_depth(Paths, DefaultDepth),
    option(depth(Depth), Options, DefaultDepth),
    option(compare(Aspects), Options, [answers, order, errors, database]),
    option(first_only(FirstOnly), Options, false),
    RunSeconds is max(1, min(10, Seconds / 10)),
    Context = context{ task:Task, budget:Budget, time_limit:Seconds, run_seconds:RunSeconds,
                       depth:Depth, paths:Paths, compare:Aspects, first_only:FirstOnly }.

%!  worker_context(+Context0, +Server, -Context) is det.
%
%   Server is the state of the fork server that the worker was copied from.

worker_context(Context, Server, Context.put(Server.facts)).

%!  portable_context(+Context, -Plain) is det.
%
%   Plain has just the settings of a worker's Context, to be sent to the other version.

portable_context(Context, Plain) :-
    Plain = context{task:_, budget:_, time_limit:_, run_seconds:_, depth:_, paths:_, compare:_},
    Plain :< Context.

%!  search_entry(+Context, +Id, -Entry) is det.

search_entry(Context, Id, Entry) :-
    arg(Id, Context.entries, Entry).

%!  slow_result(+Context, +Result) is semidet.
%
%   The search is over, and has found the predicate of Result slow.

slow_result(Context, Result) :-
    ord_memberchk(Result.entry.search, Context.slow).

%!  slow_suspect(+Context, +Verdict) is semidet.
%
%   An input with this Verdict may turn out a finding if it is given more time.

slow_suspect(Context, unjudged(Why)) :-
    memberchk(Context.task-Why, [check-too_long, against-one_too_long]).
