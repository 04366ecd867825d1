:- module(concolic_test_goals,
          [ drop_redundant/3,           % +Context, +Tests0, -Tests
            shrunk/3,                   % +Context, +Test0, -Test
            hurried/1                   % +Context
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, maplist/2, partition/4]).
:- use_module(library(lists), [member/2, select/4]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module('../common/counters').
:- use_module('../exec/context', [out_of_time/2, slow_result/2]).
:- use_module('../exec/probe/probes', [covered_notes/1, probes_installed/0]).
:- use_module('../exec/run').
:- use_module('../exec/status').
:- use_module('../input/shrink').
:- use_module(kills).

/** <module> What a test is kept for

Here a test is Duties-Result. It may be shrunk or dropped as long as each _duty_ is still
done, by a case of that status or a better one:

  - feature(Goal, Status): to show Goal.
  - notices(Mutant, Status): to give another result under Mutant; see mutants.pl.
*/

%!  hurried(+Context) is semidet.

hurried(Context) :-
    out_of_time(Context, refining).


                 /*******************************
                 *           DROPPING           *
                 *******************************/

%!  drop_redundant(+Context, +Tests0, -Tests) is det.
%
%   Small tests are offered for dropping first, since a larger one is more likely to
%   do their duties than the other way round.

drop_redundant(Context, Tests0, Tests) :-
    map_list_to_pairs(drop_order, Tests0, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Ordered),
    trie_new(Holders),
    forall(( member(_-Result, Tests0), member(Goal, Result.goals) ), count(Holders, Goal, _)),
    drop(Ordered, Context, Holders, [], Tests),
    trie_destroy(Holders).

drop_order(_-Result, Worse-Size) :-
    rank(Result, Place-Size),
    Worse is -Place.

drop([], _, _, Kept, Kept).
drop([Duties-Result|Later0], Context, Holders, Kept0, Tests) :-
    (   \+ ( member(feature(Goal, _), Duties), trie_lookup(Holders, Goal, 1) ),
        \+ out_of_time(Context, slow_goals),
        sort(0, @=<, Duties, FeaturesFirst),
        foldl(hand_over(Context), FeaturesFirst, Later0-Kept0, Later-Kept)
    ->  drop(Later, Context, Holders, Kept, Tests)
    ;   drop(Later0, Context, Holders, [Duties-Result|Kept0], Tests)
    ).

hand_over(Context, Duty, Later0-Kept0, Later-Kept) :-
    (   give(Context, Duty, Kept0, Kept)
    ->  Later = Later0
    ;   give(Context, Duty, Later0, Later),
        Kept = Kept0
    ).

give(Context, Duty, Tests0, Tests) :-
    taker(Context, Duty, Tests0, Taker),
    select(Duties-Result, Tests0, [Duty|Duties]-Result, Tests),
    call(Taker, Result),
    !.

taker(_, feature(Goal, Status), _, shows(Goal, Status)).
taker(Context, notices(Mutant, Status), Tests, is_witness(Witness)) :-
    \+ out_of_time(Context, slow_goals),
    arg(1, Mutant, Id),
    convlist(entering(Context, Id, Status), Tests, Witnesses),
    noticed_by(Context, Mutant, Witnesses, Witness).

shows(Goal, Status, Result) :-
    memberchk(Goal, Result.goals),
    as_good_as(Result.status, Status).

entering(Context, Id, Status, _-Result, Witness) :-
    shows(entered(Id), Status, Result),
    Result.may_witness == true,
    known_witness(Context, Result.entry, Result.input, Witness).

is_witness(Witness, Result) :-
    Witness.player == Result.entry.player,
    Witness.input =@= Result.input.


                 /*******************************
                 *           SHRINKING          *
                 *******************************/

%!  shrunk(+Context, +Test0, -Test) is det.
%
%   Where time is short, an input is still tidied: that takes only a few runs.

shrunk(Context, Duties-Result0, Duties-Result) :-
    (   Result0.effort == 0,
        \+ slow_result(Context, Result0),
        as_good_as(Result0.status, misused),
        \+ memberchk(feature(violates(_, _), _), Duties),
        checks(Context, Result0, Duties, Checks),
        Keeps = keeps(Context, Result0, Checks),
        shrink(Result0.entry, readable, in_time(Context, Keeps), Result0.input, Small),
        polish(Result0.entry, Keeps, Small, Input),
        Input \=@= Result0.input,
        traced(Context, Result0, Duties, Input, Traced)
    ->  Result = Traced
    ;   Result = Result0
    ).

in_time(Context, Keeps, Input) :-
    \+ hurried(Context),
    call(Keeps, Input).

% What the probes can tell of an input spares a traced run.
checks(Context, Result, Duties, Checks) :-
    (   probes_installed, witness(Context, Result.entry, Result.input, effects, Witness)
    ->  covered_notes(Covered),
        partition(seen_natively(Covered), Duties, Native, Others),
        (   Others == [], as_good_as(Result.status, fails)
        ->  Checks = [native(Witness, Native)]
        ;   Checks = [native(Witness, Native), traced(Others)]
        )
    ;   \+ memberchk(notices(_, _), Duties),
        Checks = [traced(Duties)]
    ).

seen_natively(_, notices(_, _)) => true.
seen_natively(_, feature(outcome(_, _), _)) => true.
seen_natively(Covered, feature(Goal, _)) => ord_memberchk(Goal, Covered).

keeps(Context, Result, Checks, Input) :-
    \+ out_of_time(Context, slow_goals),
    maplist(passes(Context, Result, Input), Checks).

passes(Context, Result, Input, traced(Duties)) =>
    traced(Context, Result, Duties, Input, _).
passes(Context, Result, Input, native(Original, Duties)) =>
    witness(Context, Result.entry, Input, Original.care, Witness),
    (   Witness.outcome == Original.outcome
    ->  true
    ;   Original.outcome-Witness.outcome == more-succeeds
    ),
    covered_notes(Covered),
    forall(member(feature(Goal, Status), Duties), seen_natively(Covered, feature(Goal, Status))),
    forall(member(notices(Mutant, _), Duties), noticed_by(Context, Mutant, [Witness], _)).

traced(Context, Result0, Duties, Input, Result) :-
    run(Context, Result0.entry, Input, 0, plain(none), Result, _),
    as_good_as(Result.status, Result0.status),
    ( Result.ending == more -> Result0.ending == more ; true ),
    forall(member(feature(Goal, Status), Duties), shows(Goal, Status, Result)).
