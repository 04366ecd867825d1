:- module(concolic_outputs,
          [ with_outputs_freed/4        % +Context, +Server, +Results0, -Results
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../exec/run', [coverage_note/1, run/7]).
:- use_module('../exec/status').
:- use_module('../input/entries', [entry_goal/3, input_modes/2]).
:- use_module('../input/types', [fits_mode/2]).
:- use_module(test_goals, [hurried/1]).

/** <module> Ask for the answer, rather than guess it wrong

A search that binds every argument may be the first to enter a clause, and the others then
no longer look for it. Its goal mostly fails, on a made-up output:

    add(date(1, 2, 3), days(4), date(5, 6, 7))

With that output unbound, the same goal has an answer for a test to check.
*/

%!  with_outputs_freed(+Context, +Server, +Results0, -Results) is det.
%
%   Results adds such goals to Results0, for what only failing goals cover.

with_outputs_freed(Context, Server, Results0, Results) :-
    by_rank(Results0, Ranked),
    setup_call_cleanup(trie_new(Covered), include(first_and_failing(Covered), Ranked, Failing),
                       trie_destroy(Covered)),
    convlist(freed(Context, Server), Failing, Freed),
    append(Results0, Freed, Results).

first_and_failing(Covered, Result) :-
    include(coverage_note, Result.goals, Notes),
    include(trie_insert(Covered), Notes, [_|_]),
    Result.answers =:= 0,
    as_good_as(Result.status, ill_formed).

freed(Context, Server, Result, Freed) :-
    Entry = Result.entry,
    Entry.penalty > 0,
    Entry.setup == [],
    \+ hurried(Context),
    entry_goal(Entry, Result.input, Goal),
    Goal =.. [_|Arguments],
    arg(_, Server.searched, Other),
    _{label:Entry.label, module:Entry.module, setup:[], penalty:Penalty} :< Other,
    Penalty < Entry.penalty,
    foldl(input, Other.arguments, Arguments, Shared, []),
    copy_term(Shared, Input),
    input_modes(Other, Modes),
    maplist(fits_mode, Modes, Input),
    run(Context, Other, Input, 0, plain(none), Freed, _),
    Freed.status == succeeds,
    !.

input(Mode, Argument) -->
    ( { Mode == out } -> [] ; [Argument] ).
