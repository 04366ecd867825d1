:- module(concolic_kill_mutants,
          [ kill_mutants/2,             % +Report0, -Report
            drop_needless/2             % +Report0, -Report
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/4, include/3, maplist/3, maplist/4, maplist/5]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3, subtract/3]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys_values/3]).
:- use_module('../common/slices', [slices/3]).
:- use_module('../common/truth', [truth/2]).
:- use_module('../exec/budget').
:- use_module('../process/worker_pool', [run_tasks/5]).

/** <module> Add the tests that kill mutants which the others let live

Coverage says that code ran. A killed mutant says that a test depends on it. Each mutant of a clause
is run on ever more inputs that enter the clause, until one kills it. All clauses get each _pass_
before any gets the next, as time may run out.

This is the driver's side; see mutation_analysis.pl for a worker's. As in the search, tasks learn of
each other only between passes, so the result does not depend on the number of workers.
*/

passes([tests(100), fair(0, 200), children(1), children(2), fair(200, 1500), odd(300)|Later]) :-
    findall(children(Round), between(3, 40, Round), Later).

barren_passes(2).                       % of children in a row, after which there are no more
children_per_pass(600, 12, 150).        % for all clauses, and the least and most for one
survivors_per_task(12).
seconds_per_test(0.002).                % to see whether it can be dropped

%!  kill_mutants(+Report0, -Report) is det.
%
%   A stage of generate/3. It adds to the `tests`, and to their purposes, for the `survivors`. The
%   mutants that have met the tests are `tried`, and `all_tried` says whether there was time for all.

kill_mutants(Report0, Report) :-
    passes([First|Later]),
    missed_by_own_tests(Report0, Survivors),
    take_pass(First, Report0.put(_{survivors:Survivors, gained:[], tried:[], barren:0, late:false}), Met),
    truth(Met.hurried == false, Complete),
    foldl(take_pass, Later, Met.put(all_tried, Complete), Report1),
    findall(Key-Purpose, ( member(Reference-Purpose, Report1.gained), variant_sha1(Reference, Key) ), Pairs),
    grouped(Pairs, ByReference),
    maplist(with_gained(ByReference), Report1.tests, Tests),
    Report = Report1.put(_{tests:Tests, survivors:[], gained:[]}).

% Of a clause that those tests enter, only the mutants count that they are known to miss.
missed_by_own_tests(Report, Survivors) :-
    (   Report.own_tests == none
    ->  Survivors = Report.survivors
    ;   list_to_assoc(Report.own_fates, Fates),
        convlist(missed(Fates, Report.own_tests.covered), Report.survivors, Survivors)
    ).

missed(Fates, Covered, Survivor0, Survivor) :-
    (   get_assoc(Survivor0.id, Fates, fates(_, Alive))
    ->  Alive \== [],
        Survivor = Survivor0.put(left, Alive)
    ;   \+ ord_memberchk(entered(Survivor0.id), Covered),
        Survivor = Survivor0
    ).

with_gained(ByReference, Test0, Test) :-
    (   get_dict(reference, Test0, Reference),
        variant_sha1(Reference, Key),
        get_assoc(Key, ByReference, More)
    ->  append(Test0.purposes, More, Purposes),
        Test = Test0.put(purposes, Purposes)
    ;   Test = Test0
    ).

take_pass(Pass, Report0, Report) :-
    (   (   Report0.survivors == []
        ;   Report0.late == true
        ;   Pass = children(_), barren_passes(Most), Report0.barren >= Most
        )
    ->  Report = Report0
    ;   length(Report0.tests, Count),
        seconds_per_test(Each),
        owing(Count * Each, Report0.context, Context),
        survivors_per_task(Size),
        slices(Size, Report0.survivors, Slices),
        length(Report0.survivors, Clauses),
        sized(Pass, Clauses, Sized),
        maplist(pass_task(Context, Sized), Slices, Tasks),
        improve(Context, improving, Tasks, Replies, Report0, Report1),
        after_pass(Pass, Slices, Replies, Report1, Report)
    ).

% The fewer the clauses, the more children each can have.
sized(children(Round), Clauses, Pass) =>
    children_per_pass(All, Least, Most),
    Count is max(Least, min(Most, All // Clauses)),
    Pass = children(Round, Count).
sized(Other, _, Pass) =>
    Pass = Other.

pass_task(Context, Pass, Survivors, concolic_mutation_analysis:mutation_pass(Context, Pass, Survivors)).

% These tasks only improve the tests, so none has to be done.
improve(Context, Phase, Tasks, Replies, Report0, Report) :-
    run_tasks(Tasks, pace(Context, Phase), Replies, Report0.workers, Workers),
    findall(Error, member(fault(Error), Replies), Faults, Report0.faults),
    Report1 = Report0.put(_{workers:Workers, faults:Faults}),
    ( out_of_time(Context, Phase) -> Report = Report1.put(_{hurried:true, late:true}) ; Report = Report1 ).

pace(Context, Phase, _, Order) :-
    (   out_of_time(Context, asserting)
    ->  Order = abandon
    ;   out_of_time(Context, Phase)
    ->  Order = start_no_more
    ;   Order = go_on
    ).

after_pass(Pass, Slices, Replies, Report0, Report) :-
    maplist(after_task, Slices, Replies, Lefts, Founds),
    maplist(append, [Lefts, Founds], [Left, Found]),
    distinct_tests(Report0.tests, Found, New),
    findall(Id-Reference,
            ( member(Test, New), member(entered(Id), Test.summary.goals), Reference = Test.reference ),
            Pairs),
    grouped(Pairs, Entering),
    maplist(with_fresh(Entering), Left, Survivors),
    findall(Purpose, ( member(done(Outcome), Replies), member(Purpose, Outcome.purposes) ), Purposes),
    (   Pass \= children(_)
    ->  Barren = Report0.barren
    ;   New == []
    ->  Barren is Report0.barren + 1
    ;   Barren = 0
    ),
    ( Pass = tests(_) -> tried(Report0, Slices, Replies, Purposes, Tried) ; Tried = Report0.tried ),
    append(Report0.tests, New, Tests),
    append(Report0.gained, Purposes, Gained),
    Report = Report0.put(_{survivors:Survivors, tests:Tests, gained:Gained, tried:Tried, barren:Barren}).

% A clause that there was no time for is still unread, even if some of its mutants were killed. Nor does
% one count that a test enters which is too slow to be run on them.
tried(Report, Slices, Replies, Purposes, Tried) :-
    trie_new(Skipped),
    forall(( member(done(Reply), Replies), member(Reference, Reply.unfit) ),
           ignore(trie_insert(Skipped, Reference))),
    forall(( member(Test, Report.tests), unfit(Skipped, Test), member(entered(Id), Test.covers) ),
           ignore(trie_insert(Skipped, clause(Id)))),
    findall(Id-Left,
            ( nth1(Nth, Replies, done(Outcome)), nth1(Nth, Slices, Slice),
              pairs_keys_values(Pairs, Slice, Outcome.left), member(Survivor-Left, Pairs),
              Left \== unread, Id = Survivor.id, \+ trie_lookup(Skipped, clause(Id), _)
            ),
            Read),
    trie_destroy(Skipped),
    grouped(Read, Clauses),
    findall(Mutant,
            (   member(_-Left, Read), member(Mutant, Left)
            ;   member(_-(killed(Mutant)-_), Purposes), arg(1, Mutant, Id), get_assoc(Id, Clauses, _)
            ),
            Tried).

unfit(Unfit, Test) :-
    _{reference:Reference, summary:Summary, count:Count} :< Test,
    Summary \== none,
    ( Summary.may_kill == false -> Count > 0 ; trie_lookup(Unfit, Reference, _) ).

after_task(Slice, done(Outcome), Survivors, Tests) =>
    maplist(with_left, Slice, Outcome.left, All),
    exclude(all_killed, All, Survivors),
    convlist(with_group(Slice), Outcome.tests, Tests).
after_task(_, _, Survivors, Tests) =>
    Survivors-Tests = []-[].

with_left(Survivor, Left, Survivor.put(left, Left)).

all_killed(Survivor) :-
    Survivor.left == [].

% A test is in the group of any clause that it enters.
with_group(Slice, Test0, Test) :-
    Test0.summary \== none,
    once(( member(Survivor, Slice), memberchk(entered(Survivor.id), Test0.summary.goals) )),
    Test = Test0.put(group, Survivor.group).

distinct_tests(Known, Found, New) :-
    trie_new(References),
    forall(( member(Test, Known), get_dict(reference, Test, Reference) ),
           ignore(trie_insert(References, Reference))),
    include(first_with_reference(References), Found, New),
    trie_destroy(References).

first_with_reference(References, Test) :-
    trie_insert(References, Test.reference).

with_fresh(Entering, Survivor0, Survivor) :-
    ( get_assoc(Survivor0.id, Entering, Fresh) -> true ; Fresh = [] ),
    append(Fresh, Survivor0.tests, Tests),
    Survivor = Survivor0.put(_{fresh:Fresh, tests:Tests}).

grouped(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    list_to_assoc(Groups, Assoc).

%!  drop_needless(+Report0, -Report) is det.
%
%   A stage of generate/3. The tests that kill mutants may serve the purposes of earlier ones too.
%   Only a group that has got such tests can have some to spare.

drop_needless(Report0, Report) :-
    findall(Group-test(Nth, Reference, Summary, Purposes),
            ( nth1(Nth, Report0.tests, Test),
              _{group:Group, reference:Reference, summary:Summary, purposes:Purposes} :< Test,
              Summary \== none
            ),
            Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(Own, ( member(_-Own, Groups), memberchk(test(_, _, _, [killed(_)-_|_]), Own) ), Grown),
    maplist(drop_task(Report0.context), Grown, Tasks),
    improve(Report0.context, slow_goals, Tasks, Replies, Report0, Report1),
    trie_new(Fates),
    maplist(note_fates(Fates), Grown, Replies),
    findall(Test, ( nth1(Nth, Report0.tests, Before), remaining(Fates, Nth, Before, Test) ), Tests),
    trie_destroy(Fates),
    Report = Report1.put(tests, Tests).

drop_task(Context, Tests, concolic_survivors:needed_tests(Context, Tests)).

note_fates(Fates, Tests, Reply) :-
    forall(( Reply = done(Needed), member(test(Nth, _, _, _), Tests) ),
           ( ( memberchk(Nth-Fate, Needed) -> true ; Fate = dropped ), trie_insert(Fates, Nth, Fate) )).

remaining(Fates, Nth, Test0, Test) :-
    (   trie_lookup(Fates, Nth, Fate)
    ->  Fate \== dropped,
        subtract(Fate, Test0.purposes, Taken),
        append(Test0.purposes, Taken, Purposes),
        Test = Test0.put(purposes, Purposes)
    ;   Test = Test0
    ).
