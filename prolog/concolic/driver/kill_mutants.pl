:- module(concolic_kill_mutants,
          [ refine/6                    % +Context, +Suites, -Tests, -Outcome, +Crew0, -Crew
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/3, maplist/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../common/slices').
:- use_module('../exec/context').
:- use_module('../process/worker_pool').

/** <module> Add the tests that notice what the others would not

Coverage says that code ran. A noticed mutant says that a test depends on it. Each
mutant of a clause is put to ever more inputs that enter the clause, until one notices.
All clauses get each _pass_ before any gets the next, as time may run out. At the end, a
test whose duties the others can take over is dropped.

This is the driver's side; see mutation_analysis.pl for a worker's. As in the search, tasks learn of
each other only between passes, so the result does not depend on the number of workers.
*/

passes([tests(100), cases(0, 200), bred(1), bred(2), cases(200, 1500), odd(300)|Later]) :-
    findall(bred(Round), between(3, 40, Round), Later).

barren_passes(2).                       % of breeding in a row, after which it ends
mutants_per_pass(600, 12, 150).         % for all clauses, and the least and most for one
suspects_per_task(12).
seconds_per_test(0.002).                % to see whether it can be dropped

%!  refine(+Context, +Suites, -Tests, -Outcome, +Crew0, -Crew) is det.
%
%   Suites are those of group_suite/4. Outcome is a dict of our own `faults`, and of
%   whether time ran out: `hurried`.

refine(Context, Suites, Tests, Outcome, Crew0, Crew) :-
    findall(Suspect, suite_part(Suites, suspects, Suspect), Suspects),
    findall(Test, suite_part(Suites, tests, Test), Tests0),
    passes(Passes),
    State0 = state{ suspects:Suspects, tests:Tests0, duties:[], barren:0, faults:[],
                    hurried:false },
    foldl(take_pass(Context), Passes, State0-Crew0, State1-Crew1),
    with_duties(State1.duties, State1.tests, Tests1),
    without_needless(Context, Tests1, Tests, State1, State, Crew1, Crew),
    Outcome = _{faults:State.faults, hurried:State.hurried}.

suite_part(Suites, Key, Part) :-
    nth1(Group, Suites, Suite),
    member(Own, Suite.get(Key)),
    Part = Own.put(group, Group).

take_pass(Context0, Pass, State0-Crew0, State-Crew) :-
    (   (   State0.suspects == []
        ;   State0.hurried == true
        ;   Pass = bred(_), barren_passes(Most), State0.barren >= Most
        )
    ->  State-Crew = State0-Crew0
    ;   length(State0.tests, Count),
        seconds_per_test(Each),
        Owed is Count * Each,
        Context = Context0.put(owed, Owed),
        suspects_per_task(Size),
        slices(Size, State0.suspects, Slices),
        length(State0.suspects, Suspects),
        sized(Pass, Suspects, Sized),
        maplist(pass_task(Context, Sized), Slices, Tasks),
        run_tasks(Tasks, pace(Context, refining), Results, Crew0, Crew),
        after_pass(Pass, Slices, Results, State0, State1),
        noting(Context, refining, Results, State1, State)
    ).

% The fewer the clauses, the more mutants each can have.
sized(bred(Round), Suspects, Pass) =>
    mutants_per_pass(All, Least, Most),
    Count is max(Least, min(Most, All // Suspects)),
    Pass = bred(Round, Count).
sized(Other, _, Pass) =>
    Pass = Other.

pass_task(Context, Pass, Suspects, concolic_mutation_analysis:sharpen(Context, Pass, Suspects)).

pace(Context, Stage, _, Order) :-
    (   out_of_time(Context, replaying)
    ->  Order = abandon
    ;   out_of_time(Context, Stage)
    ->  Order = start_no_more
    ;   Order = go_on
    ).

noting(Context, Stage, Results, State0, State) :-
    findall(Error, member(fault(Error), Results), Faults, State0.faults),
    ( out_of_time(Context, Stage) -> Hurried = true ; Hurried = State0.hurried ),
    State = State0.put(_{faults:Faults, hurried:Hurried}).

after_pass(Pass, Slices, Results, State0, State) :-
    maplist(still_suspect, Slices, Results, Lists),
    append(Lists, Left),
    findall(Test, new_test(Slices, Results, Test), Found),
    distinct_tests(State0.tests, Found, New),
    findall(Id-Lead, ( member(Test, New), member(entered(Id), Test.merits.goals), Lead = Test.lead ),
            Pairs),
    grouped(Pairs, Entering),
    maplist(with_fresh(Entering), Left, Suspects),
    findall(Duty, ( member(done(Haul), Results), member(Duty, Haul.duties) ), Duties),
    (   Pass \= bred(_)
    ->  Barren = State0.barren
    ;   New == []
    ->  Barren is State0.barren + 1
    ;   Barren = 0
    ),
    append(State0.tests, New, Tests),
    append(State0.duties, Duties, All),
    State = State0.put(_{suspects:Suspects, tests:Tests, duties:All, barren:Barren}).

still_suspect(Slice, done(Haul), Suspects) =>
    maplist(with_left, Slice, Haul.left, All),
    exclude(cleared, All, Suspects).
still_suspect(_, _, Suspects) =>
    Suspects = [].

with_left(Suspect, Left, Suspect.put(left, Left)).

cleared(Suspect) :-
    Suspect.left == [].

% A test is in the group of any clause that it enters.
new_test(Slices, Results, Test) :-
    nth1(Nth, Results, done(Haul)),
    nth1(Nth, Slices, Slice),
    member(Own, Haul.tests),
    Own.merits \== none,
    once(( member(Suspect, Slice), memberchk(entered(Suspect.id), Own.merits.goals) )),
    Test = Own.put(group, Suspect.group).

distinct_tests(Known, Found, New) :-
    trie_new(Leads),
    forall(( member(Test, Known), get_dict(lead, Test, Lead) ), ignore(trie_insert(Leads, Lead))),
    include(first_with_lead(Leads), Found, New),
    trie_destroy(Leads).

first_with_lead(Leads, Test) :-
    trie_insert(Leads, Test.lead).

with_fresh(Entering, Suspect0, Suspect) :-
    ( get_assoc(Suspect0.id, Entering, Fresh) -> true ; Fresh = [] ),
    append(Fresh, Suspect0.tests, Tests),
    Suspect = Suspect0.put(_{fresh:Fresh, tests:Tests}).

grouped(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    list_to_assoc(Groups, Assoc).

with_duties(Duties, Tests0, Tests) :-
    findall(Key-Duty, ( member(Lead-Duty, Duties), variant_sha1(Lead, Key) ), Pairs),
    grouped(Pairs, ByLead),
    maplist(with_own_duties(ByLead), Tests0, Tests).

with_own_duties(ByLead, Test0, Test) :-
    (   get_dict(lead, Test0, Lead), variant_sha1(Lead, Key), get_assoc(Key, ByLead, More)
    ->  append(Test0.duties, More, Duties),
        Test = Test0.put(duties, Duties)
    ;   Test = Test0
    ).

% Only a group that has got new tests can have some to spare.
without_needless(Context, Tests0, Tests, State0, State, Crew0, Crew) :-
    findall(Group-test(Nth, Lead, Merits, Duties),
            ( nth1(Nth, Tests0, Test),
              _{group:Group, lead:Lead, merits:Merits, duties:Duties} :< Test,
              Merits \== none
            ),
            Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(Own, ( member(_-Own, Groups), memberchk(test(_, _, _, [notices(_, _)|_]), Own) ), Grown),
    findall(concolic_survivors:needed_tests(Context, Own), member(Own, Grown), Tasks),
    run_tasks(Tasks, pace(Context, slow_goals), Results, Crew0, Crew),
    noting(Context, slow_goals, Results, State0, State),
    trie_new(Dropped),
    maplist(note_dropped(Dropped), Grown, Results),
    findall(Test, ( nth1(Nth, Tests0, Test), \+ trie_lookup(Dropped, Nth, _) ), Tests),
    trie_destroy(Dropped).

note_dropped(Dropped, Tests, Result) :-
    forall(( Result = done(Needed), member(test(Nth, _, _, _), Tests), \+ memberchk(Nth, Needed) ),
           trie_insert(Dropped, Nth, true)).
