:- module(concolic_minimise,
          [ minimise/4,                 % +Context, +Results, -Chosen, -Spare
            drop_redundant/3,           % +Context, +Tests0, -Tests
            shrunk/3                    % +Context, +Test0, -Test
          ]).
:- set_module(base(system)).
:- use_module(library(apply),
              [ convlist/3, exclude/3, foldl/4, foldl/5, include/3, maplist/2, maplist/3, partition/4 ]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3, pairs_values/2]).
:- use_module('../exec/budget', [out_of_time/2, reserving/3]).
:- use_module('../exec/context', [slow_result/2]).
:- use_module('../exec/evaluate', [evaluate/6]).
:- use_module('../exec/probe/probes', [probes_installed/0]).
:- use_module('../exec/reached', [coverage_goal/1]).
:- use_module('../exec/status').
:- use_module('../input/shrink', [shrink/5, shrinking_passes/2]).
:- use_module('../input/variants', [deferred/1, inner/1]).
:- use_module('../search/archive', [best_results/4]).
:- use_module(kills).
:- use_module(worth).

/** <module> From many results to a few small tests

Each goal goes to the best result that reaches it. Here a test is Purposes-Result, and a _purpose_
is Goal-Status: the test is there to reach Goal, with that status or a better one. A test may be
shrunk, or dropped, as long as each of its purposes is still served. The goal killed(Mutant) is
reached by a test that gives another result under Mutant.
*/

seconds_per_test(0.003).                % to replay it, for which shrinking must leave time

%!  minimise(+Context, +Results, -Chosen, -Spare) is det.
%
%   Each of Chosen has its `purposes` added, unless there is one for every path. Spare are
%   the results that further tests may be made of.

minimise(Context, Results, Chosen, Regular) :-
    worthy_results(Context.program, Results, Wanted),
    (   Context.paths == true
    ->  best_results(subsumes_term(path(_)), Wanted, Best, _),
        pairs_values(Best, Chosen),
        Regular = []
    ;   partition(of_last_resort, Wanted, LastResort, Regular),
        small_tests(Context, nonvar, Regular, First),
        findall(Goal, ( member(_-Result, First), runnable(Result), member(Goal, Result.goals) ), Goals),
        sort(Goals, Reached),
        include(runnable, LastResort, Runnable),
        small_tests(Context, missing(Reached), Runnable, More),
        append(First, More, Tests),
        maplist(with_purposes, Tests, Chosen)
    ).

with_purposes(Purposes-Result, Result.put(purposes, Purposes)).

% Such a result gets a test only for coverage that the others lack.
of_last_resort(Result) :-
    ( deferred(Result.entry) -> true ; inner(Result.entry) ).

missing(Reached, Goal) :-
    coverage_goal(Goal),
    \+ ord_memberchk(Goal, Reached).

runnable(Result) :-
    as_good_as(Result.status, misused).

small_tests(Context0, Wanted, Results, Tests) :-
    best_results(Wanted, Results, Best, _),
    maplist(first_test, Best, Tests0),
    drop_redundant(Context0, Tests0, Tests1),
    length(Tests1, Count),
    seconds_per_test(Each),
    reserving(Count * Each, Context0, Context),
    maplist(shrunk(Context), Tests1, Tests).

first_test(Goals-Result, Purposes-Result) :-
    findall(Goal-Status, ( member(Goal, Goals), get_dict(status, Result, Status) ), Purposes).

serves(Result, Goal-Status) :-
    memberchk(Goal, Result.goals),
    as_good_as(Result.status, Status).

kills_mutant(killed(_)-_).


                 /*******************************
                 *           DROPPING           *
                 *******************************/

%!  drop_redundant(+Context, +Tests0, -Tests) is det.
%
%   A test is dropped if others can take over its purposes. The worst are offered first, and of
%   equals the smallest, since a larger one is more likely to serve for them than the other way
%   round.

drop_redundant(Context, Tests0, Tests) :-
    map_list_to_pairs(drop_order, Tests0, Pairs),
    keysort(Pairs, Sorted),
    foldl(slot, Sorted, Slots, 1, _),
    foldl(holder_pairs, Slots, ByGoal, []),
    keysort(ByGoal, InOrder),
    group_pairs_by_key(InOrder, Groups),
    list_to_assoc(Groups, Holders),
    maplist(offer(Context, Holders), Slots),
    foldl(remaining, Slots, [], Tests).

drop_order(_-Result, Worse-Size) :-
    rank(Result, Place-Size),
    Worse is -Place.

% A slot's purposes change in place, and are undone if a test has to stay after all.
slot(_-(Purposes-Result), slot(Nth, Purposes, Result), Nth, Next) :-
    Next is Nth + 1.

holder_pairs(Slot, Pairs0, Pairs) :-
    arg(3, Slot, Result),
    foldl(holder_pair(Slot), Result.goals, Pairs0, Pairs).

holder_pair(Slot, Goal, [Goal-Slot|Pairs], Pairs).

remaining(slot(_, Purposes, Result), Tests0, Tests) :-
    ( Purposes == dropped -> Tests = Tests0 ; Tests = [Purposes-Result|Tests0] ).

% To see whether a mutant is killed takes runs, so those purposes come last.
offer(Context, Holders, Slot) :-
    Slot = slot(Nth, Purposes, _),
    (   \+ ( member(Goal-_, Purposes), get_assoc(Goal, Holders, [_]) ),
        \+ out_of_time(Context, slow_goals),
        msort(Purposes, Sorted),
        partition(kills_mutant, Sorted, Kills, Others),
        append(Others, Kills, InOrder),
        setarg(2, Slot, dropped),
        maplist(hand_over(Context, Holders, Nth), InOrder)
    ->  true
    ;   true
    ).

% A test that is known to stay is asked before one that may yet be dropped.
hand_over(Context, Holders, Nth, Goal-Status) :-
    ( Goal = killed(mutant(Id, _, _)) -> Needed = entered(Id) ; Needed = Goal ),
    get_assoc(Needed, Holders, All),
    include(can_serve(Needed-Status), All, Able),
    partition(before(Nth), Able, Earlier, Later),
    reverse(Earlier, Staying),
    member(Slots, [Staying, Later]),
    taker(Goal, Context, Slots, Slot),
    !,
    arg(2, Slot, Purposes),
    setarg(2, Slot, [Goal-Status|Purposes]).

can_serve(Purpose, slot(_, Purposes, Result)) :-
    Purposes \== dropped,
    serves(Result, Purpose).

before(Nth, slot(Other, _, _)) :-
    Other < Nth.

taker(killed(Mutant), Context, Slots, Slot) =>
    \+ out_of_time(Context, slow_goals),
    convlist(slot_original(Context), Slots, Originals),
    killer(Context, Mutant, Originals, Original),
    member(Slot, Slots),
    arg(1, Slot, Original.slot).
taker(_, _, Slots, Slot) =>
    Slots = [Slot|_].

slot_original(Context, slot(Nth, _, Result), Original) :-
    Result.may_kill == true,
    known_original(Context, Result.entry, Result.input, Known),
    Original = Known.put(slot, Nth).


                 /*******************************
                 *           SHRINKING          *
                 *******************************/

%!  shrunk(+Context, +Test0, -Test) is det.
%
%   Where time is short, an input is still tidied: that takes only a few runs.

shrunk(Context, Purposes-Result0, Purposes-Result) :-
    (   Result0.effort == 0,
        \+ out_of_time(Context, slow_goals),
        \+ slow_result(Context, Result0),
        runnable(Result0),
        \+ memberchk(violates(_, _)-_, Purposes),
        checks(Context, Result0, Purposes, Checks),
        Keeps = keeps(Context, Result0, Checks),
        maplist(shrinking_passes, [test, polish], [Passes, Polish]),
        shrink(Passes, Result0.entry, in_time(Context, Keeps), Result0.input, Small),
        shrink(Polish, Result0.entry, Keeps, Small, Input),
        Input \=@= Result0.input,
        traced(Context, Result0, Purposes, Input, Traced)
    ->  Result = Traced
    ;   Result = Result0
    ).

in_time(Context, Keeps, Input) :-
    \+ out_of_time(Context, improving),
    call(Keeps, Input).

% What the probes can tell of an input spares a traced run.
checks(Context, Result, Purposes, Checks) :-
    (   probes_installed, original(Context, Result.entry, Result.input, [effects, coverage], Original)
    ->  partition(seen_natively(Original.covered), Purposes, Native, Others),
        (   Others == [], as_good_as(Result.status, fails)
        ->  Checks = [native(Original, Native)]
        ;   Checks = [native(Original, Native), traced(Others)]
        )
    ;   \+ memberchk(killed(_)-_, Purposes),
        Checks = [traced(Purposes)]
    ).

seen_natively(_, killed(_)-_) => true.
seen_natively(_, outcome(_, _)-_) => true.
seen_natively(Covered, Goal-_) => ord_memberchk(Goal, Covered).

keeps(Context, Result, Checks, Input) :-
    \+ out_of_time(Context, slow_goals),
    maplist(passes(Context, Result, Input), Checks).

passes(Context, Result, Input, traced(Purposes)) =>
    traced(Context, Result, Purposes, Input, _).
passes(Context, Result, Input, native(Before, Purposes)) =>
    original(Context, Result.entry, Input, [coverage|Before.observers], Original),
    ( Original.outcome == Before.outcome -> true ; Before.outcome-Original.outcome == more-succeeds ),
    maplist(seen_natively(Original.covered), Purposes),
    forall(member(killed(Mutant)-_, Purposes), killer(Context, Mutant, [Original], _)).

traced(Context, Result0, Purposes, Input, Result) :-
    evaluate(Context, Result0.entry, Input, 0, plain(none), Result),
    as_good_as(Result.status, Result0.status),
    ( Result.ending == more -> Result0.ending == more ; true ),
    exclude(kills_mutant, Purposes, Others),
    maplist(serves(Result), Others).
