:- module(concolic_generate,
          [ generate/3                  % +Version, +Options, -Report
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3]).
:- use_module(library(option), [option/2, option/3]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module('../common/slices', [slices/3]).
:- use_module('../common/truth', [truth/2]).
:- use_module('../exec/budget', [owing/3, reserving/3, writing_seconds/2]).
:- use_module('../output/bugs', [with_fixme/3]).
:- use_module('../output/plunit_file').
:- use_module('../output/purposes').
:- use_module('../output/tallies').
:- use_module('../process/peers').
:- use_module(explore).
:- use_module(kill_mutants).
:- use_module(mutation_score).
:- use_module(verify).

/** <module> From a loaded program to its tests

Between the stages, the report also has the `survivors` of survivors.pl, the clauses that only
blocked runs have `seen`, our own `faults`, and whether a stage was `hurried` by the time limit.
*/

most_bundles(64).                       % of groups; each task has a fixed cost
share_for_bugs(0.1).                    % of the time limit: from the end of the search to that of `oracles`
seconds_per_result(0.002).              % to replay it, with no time to choose

%!  generate(+Version, +Options, -Report) is det.
%
%   Report is that of explore/5, with the test `file` (see plunit_file.pl), its
%   `tests`, their `coverage`, the coverage `before` by the project's own tests or
%   `none`, the `bugs` of checks.pl, what the tests leave `uncompared`, as for find/4, and
%   how they were `verified`: see verify/5. The `mutants` are as for score_tests/2.

generate(Version0, Options, Report) :-
    with_checker(Options, Version0, Version),
    explore(tests, [Version], Options,
            [reserve, try_own_tests, search, choose_tests, kill_mutants, drop_needless], Report0),
    foldl(call, [arrange_tests, verify_tests, mark_bugs, measure_tests, score_tests], Report0, Report).

% The time that update/3 has taken, and will take again, is part of the limit.
reserve(Report0, Report0.put(context, Context)) :-
    option(reserved(Seconds), Report0.options, 0),
    reserving(min(1.5 * Seconds, Report0.context.time_limit / 3), Report0.context, Context).

% Workers minimise the results of each group, and work out what the tests assert.
choose_tests(Report0, Report) :-
    _{context:Context, search:Search, outline:Outline} :< Report0,
    maplist(table_task(Context), Outline.tables, TableTasks),
    pairs_values(Search.results, Own),
    bundled(Own, Groups),
    map_list_to_pairs(length, Groups, Sized),
    sort(1, @>=, Sized, LargestFirst),
    owing(Search.owed, Context, Owing),
    foldl(suite_task(Owing), LargestFirst, TableTasks-0, SuiteTasks-_),
    length(Groups, Count),
    foldl(faults_task(Owing, Count), LargestFirst, SuiteTasks-0, Tasks-_),
    conclude_all(Tasks, Replies, Report0, Report1),
    maplist(gathered(Replies), [bugs, seen], [Bugs, Seen]),
    maplist(gathered_by_group(Replies), [tests, survivors], [Tests, Survivors]),
    findall(Error, member(fault(Error), Replies), Faults),
    truth(( member(Reply, Replies), cut_short(Reply) ), Cut),
    writing_seconds(Tests, Seconds),
    reserving(Seconds, Context, Later),
    Report = Report1.put(_{ tests:Tests, survivors:Survivors, bugs:Bugs, seen:Seen,
                            context:Later, faults:Faults, hurried:Cut,
                            search:Search.put(results, []) }).

% Groups share no clause, so the tests of several are those of each.
bundled([], Bundles) =>
    Bundles = [].
bundled(Groups, Bundles) =>
    length(Groups, Count),
    most_bundles(Most),
    Size is ceiling(Count / Most),
    slices(Size, Groups, Slices),
    maplist(append, Slices, Bundles).

cut_short(skipped).
cut_short(done(Part)) :-
    Part.hurried == true.

table_task(Context, Table, concolic_suite:table_suite(Context, Table)).

% The small groups come first. Each leaves the later ones the time that they cannot do without.
suite_task(Context, Size-Results, Tasks0-Later, Tasks-From) :-
    owing(Later, Context, Own),
    Tasks = [concolic_suite:group_suite(Own, Results)|Tasks0],
    seconds_per_result(Each),
    From is min(Context.time_limit / 4, Later + Size * Each).

% The search for bugs comes before those, as its phase ends sooner. Each group is sure of an equal part.
faults_task(Context, Count, _-Results, Tasks0-Later, Tasks-From) :-
    owing(Later, Context, Own),
    Tasks = [concolic_suite:group_faults(Own, Results)|Tasks0],
    share_for_bugs(Share),
    From is Later + Share * Context.time_limit / Count.

gathered(Replies, Key, Items) :-
    findall(Item, ( member(done(Suite), Replies), get_dict(Key, Suite, Own), member(Item, Own) ), Items).

gathered_by_group(Replies, Key, Items) :-
    findall(Item,
            ( nth1(Group, Replies, done(Suite)), get_dict(Key, Suite, Own), member(Plain, Own),
              put_dict(group, Plain, Group, Item)
            ),
            Items).

arrange_tests(Report0, Report) :-
    foldl(with_test_before, Report0.tests, All, []),
    trie_new(Calls),
    include(first_of_its_kind(Calls), All, Distinct),
    findall(Label, ( member(Test, Distinct), prints(Test), Label = Test.label ), Labels),
    sort(Labels, Printing),
    maplist(expect_silence(Printing), Distinct, Found),
    in_entry_order(Report0.outline.entries, Found, Ordered),
    Report0.versions = [Version],
    ( Report0.own_tests == none -> Known-Taken = []-[] ; _{covered:Known, units:Taken} :< Report0.own_tests ),
    test_subjects(Known, Ordered, Subjects),
    request(Version.server, ask(concolic_reasons:reasons(Report0.context, Subjects)), Reasons),
    option(taken(Names), Report0.options, []),
    named_tests(Ordered, Reasons, Names, Named),
    test_file(Version, Report0.outline.put(units, Taken), Report0.options, File),
    maplist(with_code(File), Named, Tests),
    Report = Report0.put(_{tests:Tests, file:File}).

% Two modes of an entry may make the same call, and two inputs may shrink to one.
first_of_its_kind(Calls, Test) :-
    functor(Test.outcome, Kind, _),
    variant_sha1(Test.module:Test.goal-Kind, Key),
    trie_insert(Calls, Key).

verify_tests(Report0, Report) :-
    (   option(recheck(true), Report0.options)
    ->  verify(Report0, Report0.options, Report0.file-Report0.tests, File-Tests, Outcome),
        append(Report0.faults, Outcome.faults, Faults),
        Report = Report0.put(_{file:File, tests:Tests, verified:Outcome.verified, faults:Faults})
    ;   Report = Report0.put(verified, none)
    ).

% This comes after verifying, as plunit does not count the failure of such a test.
mark_bugs(Report0, Report0.put(tests, Tests)) :-
    maplist(marked(Report0), Report0.tests, Tests).

marked(Report, Test0, Test) :-
    ( with_fixme(Report, Test0, Marked) -> with_code(Report.file, Marked, Test) ; Test = Test0 ).

measure_tests(Report0, Report) :-
    _{versions:[Version], tests:Tests, search:Search0} :< Report0,
    maplist(get_dict(covers), Tests, Covers),
    (   Report0.own_tests == none
    ->  Before = none,
        All = Covers
    ;   Own = Report0.own_tests.covered,
        request(Version.server, ask(concolic_coverage:coverage([Own], [])), Before),
        All = [Own|Covers]
    ),
    request(Version.server, ask(concolic_coverage:coverage(All, Report0.seen)), Coverage),
    (   Report0.hurried == true, Search0.stop \== interrupted
    ->  Stop = time_limit
    ;   stop(Report0.context, Coverage, Search0.stop, Stop)
    ),
    findall(Part-Goal, ( member(Test, Tests), member(Part, Test.uncompared), Goal = Test.goal ), Examples),
    sort(1, @<, Examples, Uncompared),
    append(Search0.faults, Report0.faults, Faults),
    Search = Search0.put(_{stop:Stop, faults:Faults}),
    Report = Report0.put(_{coverage:Coverage, before:Before, search:Search, uncompared:Uncompared}).

% Whether all is covered is a fact about the tests, whatever the search believed.
stop(Context, Coverage, Believed, Stop) :-
    (   ( Context.paths == true ; memberchk(Believed, [time_limit, interrupted]) )
    ->  Stop = Believed
    ;   \+ ( member(Clause, Coverage), reachable(Clause), gap(Clause, _) )
    ->  Stop = covered
    ;   Believed == covered
    ->  Stop = no_progress
    ;   Stop = Believed
    ).

with_test_before(Test0) -->
    ( { del_dict(before_exception, Test0, Before, Test) } -> [Before, Test] ; [Test0] ).

prints(Test) :-
    member(Effect, Test.effects),
    functor(Effect, output, _),
    !.

% If an entry prints at times, it is worth a check when it does not.
expect_silence(Printing, Test0, Test) :-
    (   ord_memberchk(Test0.label, Printing),
        \+ prints(Test0),
        \+ memberchk(Test0.outcome, [blocked(_), throws(_)])
    ->  Test = Test0.put(effects, [output("")|Test0.effects])
    ;   Test = Test0
    ).

% The tests of one predicate stand together, whichever of its entries they are for.
in_entry_order(Entries, Tests, Ordered) :-
    trie_new(Places),
    forall(( nth1(Nth, Entries, Label-PI), member(Key, [PI, Label-PI]),
             \+ trie_lookup(Places, Key, _)
           ),
           trie_insert(Places, Key, Nth)),
    map_list_to_pairs(place(Places), Tests, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Ordered).

place(Places, Test, Place) :-
    (   trie_lookup(Places, Test.label-Test.predicate, Nth)
    ->  trie_lookup(Places, Test.predicate, First),
        Place = entry(First, Nth)
    ;   Place = table(Test.predicate, last)
    ).
