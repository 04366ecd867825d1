:- module(concolic_minimise,
          [ choose/5                    % +Session, +Program, +Cases, -Chosen, -Spare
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

%!  choose(+Session, +Program, +Cases, -Chosen, -Spare) is det.
%
%   Each of Chosen has its `duties` added, unless there is one for every path. Spare are
%   the cases that further tests may be made of, by rank.

choose(Session, Program, Cases, Chosen, Regular) :-
    worthy_cases(Program, Cases, Wanted),
    by_rank(Wanted, Sorted),
    (   Session.paths == true
    ->  feature_duties(subsumes_term(path(_)), Sorted, Tests),
        pairs_values(Tests, Chosen),
        Regular = []
    ;   partition(reserve_case, Sorted, Reserve, Regular),
        regular_tests(Session, Regular, First),
        reserve_tests(Session, First, Reserve, More),
        append(First, More, Tests),
        maplist(with_duties, Tests, Chosen)
    ).

with_duties(Duties-Case, Case.put(duties, Duties)).

reserve_case(Case) :-
    last_resort(Case.entry).

regular_tests(Session0, Sorted, Tests) :-
    feature_duties(nonvar, Sorted, Tests0),
    drop_redundant(Session0, Tests0, Tests1),
    length(Tests1, Count),
    seconds_per_test(Each),
    Reserve is Session0.reserve + Count * Each,
    Session = Session0.put(reserve, Reserve),
    maplist(shrunk(Session), Tests1, Tests).

% The only duty of a case from the reserve is coverage that Regular lacks.
reserve_tests(Session, Regular, Sorted, Tests) :-
    findall(Feature,
            ( member(_-Case, Regular), runnable(Case), member(Feature, Case.features) ),
            Features),
    sort(Features, Shown),
    include(runnable, Sorted, Runnable),
    feature_duties(missing(Shown), Runnable, Tests0),
    drop_redundant(Session, Tests0, Tests1),
    maplist(shrunk(Session), Tests1, Tests).

missing(Shown, Feature) :-
    coverage_note(Feature),
    \+ ord_memberchk(Feature, Shown).

runnable(Case) :-
    as_good_as(Case.grade, misused).

% Tests is a list of Duties-Case. Each Wanted feature goes to its best case.
feature_duties(Wanted, Sorted, Tests) :-
    trie_new(Taken),
    findall(Duties-Index,
            ( nth1(Index, Sorted, Case),
              findall(feature(Feature, Case.grade),
                      ( member(Feature, Case.features),
                        call(Wanted, Feature),
                        trie_insert(Taken, Feature)
                      ),
                      Duties),
              Duties \== []
            ),
            Indexed),
    trie_destroy(Taken),
    Array =.. [cases|Sorted],
    maplist(indexed_case(Array), Indexed, Tests).

indexed_case(Array, Duties-Index, Duties-Case) :-
    arg(Index, Array, Case).
