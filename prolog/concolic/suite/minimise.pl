:- module(concolic_minimise,
          [ choose/5                    % +Context, +Program, +Results, -Chosen, -Spare
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../exec/run', [coverage_note/1]).
:- use_module('../exec/status').
:- use_module('../input/variants', [last_resort/1]).
:- use_module(test_goals).
:- use_module(worth).

/** <module> From many cases to a few small tests

Each feature becomes a duty of its best case: see test_goals.pl. An ill-formed input gets
one only if it covers what no other input does.
*/

seconds_per_test(0.003).                % to replay it, for which refining must leave time

%!  choose(+Context, +Program, +Results, -Chosen, -Spare) is det.
%
%   Each of Chosen has its `duties` added, unless there is one for every path. Spare are
%   the cases that further tests may be made of, by rank.

choose(Context, Program, Results, Chosen, Regular) :-
    worthy_cases(Program, Results, Wanted),
    by_rank(Wanted, Sorted),
    (   Context.paths == true
    ->  feature_duties(subsumes_term(path(_)), Sorted, Tests),
        pairs_values(Tests, Chosen),
        Regular = []
    ;   partition(reserve_case, Sorted, Reserve, Regular),
        regular_tests(Context, Regular, First),
        reserve_tests(Context, First, Reserve, More),
        append(First, More, Tests),
        maplist(with_duties, Tests, Chosen)
    ).

with_duties(Duties-Result, Result.put(duties, Duties)).

reserve_case(Result) :-
    last_resort(Result.entry).

regular_tests(Context0, Sorted, Tests) :-
    feature_duties(nonvar, Sorted, Tests0),
    drop_redundant(Context0, Tests0, Tests1),
    length(Tests1, Count),
    seconds_per_test(Each),
    Reserve is Context0.reserve + Count * Each,
    Context = Context0.put(reserve, Reserve),
    maplist(shrunk(Context), Tests1, Tests).

% The only duty of a case from the reserve is coverage that Regular lacks.
reserve_tests(Context, Regular, Sorted, Tests) :-
    findall(Goal,
            ( member(_-Result, Regular), runnable(Result), member(Goal, Result.goals) ),
            Goals),
    sort(Goals, Shown),
    include(runnable, Sorted, Runnable),
    feature_duties(missing(Shown), Runnable, Tests0),
    drop_redundant(Context, Tests0, Tests1),
    maplist(shrunk(Context), Tests1, Tests).

missing(Shown, Goal) :-
    coverage_note(Goal),
    \+ ord_memberchk(Goal, Shown).

runnable(Result) :-
    as_good_as(Result.status, misused).

% Tests is a list of Duties-Result. Each Wanted feature goes to its best case.
feature_duties(Wanted, Sorted, Tests) :-
    trie_new(Taken),
    findall(Duties-Index,
            ( nth1(Index, Sorted, Result),
              findall(feature(Goal, Result.status),
                      ( member(Goal, Result.goals),
                        call(Wanted, Goal),
                        trie_insert(Taken, Goal)
                      ),
                      Duties),
              Duties \== []
            ),
            Indexed),
    trie_destroy(Taken),
    Array =.. [cases|Sorted],
    maplist(indexed_case(Array), Indexed, Tests).

indexed_case(Array, Duties-Index, Duties-Result) :-
    arg(Index, Array, Result).
