:- module(concolic_choose,
          [ choose/4                    % +Session, +Program, +Cases, -Chosen
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3, select/4]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3, pairs_values/2]).
:- use_module('../common/counters').
:- use_module('../host/wrappers').
:- use_module('../program/variants', [last_resort/1]).
:- use_module('../search/grades').
:- use_module('../search/run').
:- use_module('../search/session', [out_of_time/2]).
:- use_module(shrink).
:- use_module(worth).

/** <module> From many cases to a few small tests

Every test has _duties_, and a test without duties is dropped. A duty is
feature(Feature, Grade), to show a feature with a case of that grade, or
notices(Sabotage, Inputs), to give another result when the interpreter sabotages
the program: it leaves out a goal, a cut or a clause, or turns a comparison round
at its boundary. Coverage says that code ran; a noticed sabotage says that a
test depends on it.

An ill-formed input gets a duty only where the program itself deals with one: it
covers what no other input does, or a goal is there just to turn it down.
*/

work_per_sabotage(6000).                % in steps, to find a case that notices one
sabotage_patience(3).                   % times the steps of the true run
seconds_per_test(0.003).                % to replay it, for which refining must leave time

%!  choose(+Session, +Program, +Cases, -Chosen) is det.
%
%   Each of Chosen has its `duties` added, unless there is one for every path.

choose(Session, Program, Cases, Chosen) :-
    worthy_cases(Program, Cases, Wanted),
    by_rank(Wanted, Sorted),
    (   Session.paths == true
    ->  feature_duties(subsumes_term(path(_)), Sorted, Tests),
        pairs_values(Tests, Chosen)
    ;   partition(reserve_case, Sorted, Reserve, Regular),
        regular_tests(Session, Regular, First),
        reserve_tests(Session, First, Reserve, More),
        append(First, More, Chosen)
    ).

reserve_case(Case) :-
    last_resort(Case.entry).

regular_tests(Session0, Sorted, Chosen) :-
    feature_duties(nonvar, Sorted, Tests0),
    drop_redundant(Session0, Tests0, Tests1),
    length(Tests1, Count),
    seconds_per_test(Each),
    Reserve is Session0.reserve + Count * Each,
    Session = Session0.put(reserve, Reserve),
    include(informative, Sorted, Pool),
    sabotages(Pool, Sabotages),
    foldl(assign_sabotage(Session), Sabotages, Tests1, Tests2),
    drop_redundant(Session, Tests2, Tests3),
    maplist(shrink_test(Session), Tests3, Chosen).

% The only duty of a case from the reserve is coverage that Regular lacks.
reserve_tests(Session, Regular, Sorted, Chosen) :-
    findall(Feature,
            ( member(Case, Regular), runnable(Case), member(Feature, Case.features) ),
            Features),
    sort(Features, Shown),
    include(runnable, Sorted, Runnable),
    feature_duties(missing(Shown), Runnable, Tests0),
    drop_redundant(Session, Tests0, Tests),
    maplist(shrink_test(Session), Tests, Chosen).

missing(Shown, Feature) :-
    coverage_note(Feature),
    \+ ord_memberchk(Feature, Shown).

runnable(Case) :-
    as_good_as(Case.grade, misused).

hurried(Session) :-
    out_of_time(Session, refining).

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

% Small tests are offered for dropping first, since a larger one is more
% likely to do their duties than the other way round.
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
        \+ ( memberchk(notices(_, _), Duties), hurried(Session) ),
        \+ out_of_time(Session, slow_goals),
        foldl(hand_over(Session), Duties, Later0-Kept0, Later-Kept)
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
    select(Duties-Case, Tests0, [Duty|Duties]-Case, Tests),
    does(Session, Case, Duty),
    !.

does(_, Case, feature(Feature, Grade)) :-
    memberchk(Feature, Case.features),
    as_good_as(Case.grade, Grade).
does(Session, Case, notices(Sabotage, Inputs)) :-
    memberchk(sabotage(Sabotage), Case.notes),
    informative(Case),
    ( Case.grade == ill_formed -> Inputs == any ; true ),
    \+ out_of_time(Session, slow_goals),
    sabotaged_run(Session, Case, Sabotage, Sabotaged),
    Sabotaged.grade \== refused,
    Sabotaged.digest \== Case.digest,
    (   memberchk(Sabotaged.ending, [unfinished, more])     % as the true run might, with so little
    ->  sabotaged_run(Session, Case, none, Control),
        Control.digest == Case.digest
    ;   true
    ).

% The sabotaged program is not the user's, so it gets no leave from `--unsafe`.
sabotaged_run(Session, Case, Sabotage, Sabotaged) :-
    sabotage_patience(Times),
    Steps is Times * Case.work,
    refusing(Level),
    (   Level == halting
    ->  Careful = outside
    ;   Careful = Level
    ),
    setup_call_cleanup(
        set_refusing(Careful),
        run(Session, Case.entry, Case.input, Case.effort, sabotage(Sabotage, Steps), Sabotaged, _),
        set_refusing(Level)).

informative(Case) :-
    as_good_as(Case.grade, ill_formed),
    Case.effort < 2,
    Case.bound \== time,
    \+ memberchk(volatile, Case.notes).

% Each sabotage, with the cases that came to its place, best first.
sabotages(Pool, Sabotages) :-
    foldl(case_sabotages, Pool, Pairs, []),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Sabotages).

case_sabotages(Case, Pairs0, Pairs) :-
    foldl(note_sabotage(Case), Case.notes, Pairs0, Pairs).

note_sabotage(Case, Note) -->
    (   { Note = sabotage(Sabotage) }
    ->  [Sabotage-Case]
    ;   []
    ).

assign_sabotage(Session, Sabotage-Cases, Tests0, Tests) :-
    partition(ill_formed, Cases, Odd, Fair),
    (   hurried(Session)
    ->  Tests = Tests0
    ;   assign(Session, notices(Sabotage, well_formed), Fair, Tests0, Tests)
    ->  true
    ;   (   Fair == []
        ->  Candidates = Odd
        ;   Sabotage = skip(_),
            include(turned_down, Odd, Candidates)
        ),
        Candidates \== [],
        assign(Session, notices(Sabotage, any), Candidates, Tests0, Tests)
    ->  true
    ;   Tests = Tests0
    ).

ill_formed(Case) :-
    Case.grade == ill_formed.

turned_down(Case) :-
    Case.answers =:= 0.

assign(Session, Duty, Cases, Tests0, Tests) :-
    (   give(Session, Duty, Tests0, Tests)
    ->  true
    ;   exclude(is_test(Tests0), Cases, Others),
        alternate(Others, Mixed),
        work_per_sabotage(Budget),
        affordable(Mixed, Budget, Case),
        does(Session, Case, Duty)
    ->  append(Tests0, [[Duty]-Case], Tests)
    ).

is_test(Tests, Case) :-
    member(_-Test, Tests),
    same_term(Test, Case),
    !.

% Take cases that succeed and cases that do not in turn: a guard that has
% been left out shows only in the latter.
alternate(Cases, Mixed) :-
    include(succeeds, Cases, Good),
    exclude(succeeds, Cases, Bad),
    interleave(Good, Bad, Mixed).

succeeds(Case) :-
    Case.grade == succeeds.

interleave([], Ys, Ys).
interleave([X|Xs], Ys, [X|Mixed]) :-
    interleave(Ys, Xs, Mixed).

% Where time is short, an input is still tidied: that takes only a few runs.
shrink_test(Session, Duties-Case0, Test) :-
    (   Case0.effort == 0,
        runnable(Case0),
        \+ memberchk(feature(violates(_, _), _), Duties),
        msort(Duties, CheapFirst),
        shrink(Case0.entry, readable, in_time(Session, Case0, CheapFirst), Case0.input, Small),
        polish(Case0.entry, still_does(Session, Case0, CheapFirst), Small, Input),
        Input \=@= Case0.input
    ->  run(Session, Case0.entry, Input, 0, plain(none), Case, _)
    ;   Case = Case0
    ),
    Test = Case.put(duties, Duties).

in_time(Session, Case, Duties, Input) :-
    \+ hurried(Session),
    still_does(Session, Case, Duties, Input).

still_does(Session, Case0, Duties, Input) :-
    \+ out_of_time(Session, slow_goals),
    run(Session, Case0.entry, Input, 0, plain(none), Case, _),
    as_good_as(Case.grade, Case0.grade),
    ( Case.ending == more -> Case0.ending == more ; true ),
    maplist(does(Session, Case), Duties).
