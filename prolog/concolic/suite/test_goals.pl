:- module(concolic_test_goals,
          [ drop_redundant/3,           % +Session, +Tests0, -Tests
            shrunk/3,                   % +Session, +Test0, -Test
            hurried/1                   % +Session
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, maplist/2, partition/4]).
:- use_module(library(lists), [member/2, select/4]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module('../common/counters').
:- use_module('../exec/context', [out_of_time/2, slow_case/2]).
:- use_module('../exec/probe/probes', [covered_notes/1, probes_installed/0]).
:- use_module('../exec/run').
:- use_module('../exec/status').
:- use_module('../input/shrink').
:- use_module(kills).

/** <module> What a test is kept for

Here a test is Duties-Case. It may be shrunk or dropped as long as each _duty_ is still
done, by a case of that grade or a better one:

  - feature(Feature, Grade): to show Feature.
  - notices(Sabotage, Grade): to give another result under Sabotage; see mutants.pl.
*/

%!  hurried(+Session) is semidet.

hurried(Session) :-
    out_of_time(Session, refining).


                 /*******************************
                 *           DROPPING           *
                 *******************************/

%!  drop_redundant(+Session, +Tests0, -Tests) is det.
%
%   Small tests are offered for dropping first, since a larger one is more likely to
%   do their duties than the other way round.

drop_redundant(Session, Tests0, Tests) :-
    map_list_to_pairs(drop_order, Tests0, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Ordered),
    trie_new(Holders),
    forall(( member(_-Case, Tests0), member(Feature, Case.features) ), count(Holders, Feature, _)),
    drop(Ordered, Session, Holders, [], Tests),
    trie_destroy(Holders).

drop_order(_-Case, Worse-Size) :-
    rank(Case, Place-Size),
    Worse is -Place.

drop([], _, _, Kept, Kept).
drop([Duties-Case|Later0], Session, Holders, Kept0, Tests) :-
    (   \+ ( member(feature(Feature, _), Duties), trie_lookup(Holders, Feature, 1) ),
        \+ out_of_time(Session, slow_goals),
        sort(0, @=<, Duties, FeaturesFirst),
        foldl(hand_over(Session), FeaturesFirst, Later0-Kept0, Later-Kept)
    ->  drop(Later, Session, Holders, Kept, Tests)
    ;   drop(Later0, Session, Holders, [Duties-Case|Kept0], Tests)
    ).

hand_over(Session, Duty, Later0-Kept0, Later-Kept) :-
    (   give(Session, Duty, Kept0, Kept)
    ->  Later = Later0
    ;   give(Session, Duty, Later0, Later),
        Kept = Kept0
    ).

give(Session, Duty, Tests0, Tests) :-
    taker(Session, Duty, Tests0, Taker),
    select(Duties-Case, Tests0, [Duty|Duties]-Case, Tests),
    call(Taker, Case),
    !.

taker(_, feature(Feature, Grade), _, shows(Feature, Grade)).
taker(Session, notices(Sabotage, Grade), Tests, is_witness(Witness)) :-
    \+ out_of_time(Session, slow_goals),
    arg(1, Sabotage, Id),
    convlist(entering(Session, Id, Grade), Tests, Witnesses),
    noticed_by(Session, Sabotage, Witnesses, Witness).

shows(Feature, Grade, Case) :-
    memberchk(Feature, Case.features),
    as_good_as(Case.grade, Grade).

entering(Session, Id, Grade, _-Case, Witness) :-
    shows(entered(Id), Grade, Case),
    Case.may_witness == true,
    known_witness(Session, Case.entry, Case.input, Witness).

is_witness(Witness, Case) :-
    Witness.player == Case.entry.player,
    Witness.input =@= Case.input.


                 /*******************************
                 *           SHRINKING          *
                 *******************************/

%!  shrunk(+Session, +Test0, -Test) is det.
%
%   Where time is short, an input is still tidied: that takes only a few runs.

shrunk(Session, Duties-Case0, Duties-Case) :-
    (   Case0.effort == 0,
        \+ slow_case(Session, Case0),
        as_good_as(Case0.grade, misused),
        \+ memberchk(feature(violates(_, _), _), Duties),
        checks(Session, Case0, Duties, Checks),
        Keeps = keeps(Session, Case0, Checks),
        shrink(Case0.entry, readable, in_time(Session, Keeps), Case0.input, Small),
        polish(Case0.entry, Keeps, Small, Input),
        Input \=@= Case0.input,
        traced(Session, Case0, Duties, Input, Traced)
    ->  Case = Traced
    ;   Case = Case0
    ).

in_time(Session, Keeps, Input) :-
    \+ hurried(Session),
    call(Keeps, Input).

% What the probes can tell of an input spares a traced run.
checks(Session, Case, Duties, Checks) :-
    (   probes_installed, witness(Session, Case.entry, Case.input, effects, Witness)
    ->  covered_notes(Covered),
        partition(seen_natively(Covered), Duties, Native, Others),
        (   Others == [], as_good_as(Case.grade, fails)
        ->  Checks = [native(Witness, Native)]
        ;   Checks = [native(Witness, Native), traced(Others)]
        )
    ;   \+ memberchk(notices(_, _), Duties),
        Checks = [traced(Duties)]
    ).

seen_natively(_, notices(_, _)) => true.
seen_natively(_, feature(outcome(_, _), _)) => true.
seen_natively(Covered, feature(Feature, _)) => ord_memberchk(Feature, Covered).

keeps(Session, Case, Checks, Input) :-
    \+ out_of_time(Session, slow_goals),
    maplist(passes(Session, Case, Input), Checks).

passes(Session, Case, Input, traced(Duties)) =>
    traced(Session, Case, Duties, Input, _).
passes(Session, Case, Input, native(Original, Duties)) =>
    witness(Session, Case.entry, Input, Original.care, Witness),
    (   Witness.outcome == Original.outcome
    ->  true
    ;   Original.outcome-Witness.outcome == more-succeeds
    ),
    covered_notes(Covered),
    forall(member(feature(Feature, Grade), Duties), seen_natively(Covered, feature(Feature, Grade))),
    forall(member(notices(Sabotage, _), Duties), noticed_by(Session, Sabotage, [Witness], _)).

traced(Session, Case0, Duties, Input, Case) :-
    run(Session, Case0.entry, Input, 0, plain(none), Case, _),
    as_good_as(Case.grade, Case0.grade),
    ( Case.ending == more -> Case0.ending == more ; true ),
    forall(member(feature(Feature, Grade), Duties), shows(Feature, Grade, Case)).
