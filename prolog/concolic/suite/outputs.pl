:- module(concolic_outputs,
          [ with_outputs_freed/3        % +Context, +Results0, -Results
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3]).
:- use_module('../exec/budget', [out_of_time/2]).
:- use_module('../exec/evaluate', [evaluate/6]).
:- use_module('../exec/reached', [coverage_goal/1]).
:- use_module('../exec/status').
:- use_module('../input/calls', [entry_goal/3, input_modes/2]).
:- use_module('../input/types', [fits_mode/2]).
:- use_module('../search/archive', [best_results/4]).

/** <module> Ask for the answer, rather than guess it wrong

A search that binds every argument may be the first to enter a clause, and the others then
no longer look for it. Its goal mostly fails, on a made-up output:

    add(date(1, 2, 3), days(4), date(5, 6, 7))

With that output unbound, the same goal has an answer for a test to check.
*/

%!  with_outputs_freed(+Context, +Results0, -Results) is det.
%
%   Results adds such goals to Results0, for what only failing goals cover.

with_outputs_freed(Context, Results0, Results) :-
    best_results(coverage_goal, Results0, Best, _),
    convlist(freed(Context), Best, Freed),
    append(Results0, Freed, Results).

freed(Context, _-Result, Freed) :-
    Result.count =:= 0,
    as_good_as(Result.status, ill_formed),
    Entry = Result.entry,
    Entry.penalty > 0,
    Entry.setup == [],
    \+ out_of_time(Context, improving),
    entry_goal(Entry, Result.input, Goal),
    Goal =.. [_|Arguments],
    arg(_, Context.entries, Other),
    _{label:Entry.label, module:Entry.module, setup:[], penalty:Penalty} :< Other,
    Penalty < Entry.penalty,
    foldl(input, Other.arguments, Arguments, Shared, []),
    copy_term(Shared, Input),
    input_modes(Other, Modes),
    maplist(fits_mode, Modes, Input),
    evaluate(Context, Other, Input, 0, plain(none), Freed),
    Freed.status == succeeds,
    !.

input(Mode, Argument) -->
    ( { Mode == out } -> [] ; [Argument] ).
