:- module(concolic_generate,
          [ generate/3                  % +Version, +Options, -Report
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(library(option), [option/2]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module('../output/plunit_file').
:- use_module('../output/tallies').
:- use_module('../process/peers').
:- use_module(explore).
:- use_module(kill_mutants).
:- use_module(verify).

/** <module> From a loaded program to its tests
*/

seconds_per_case(0.002).                % to replay it, with no time to choose

%!  generate(+Version, +Options, -Report) is det.
%
%   Report is that of explore/5, with the test `file` (see plunit_file.pl), its
%   `tests`, their `coverage`, the coverage `before` by the project's own tests or
%   `none`, the `violations` and `bugs`, what the tests leave `uncompared`, as for find/4, and
%   how they were `verified`: see verify/5.

generate(Version0, Options, Report) :-
    with_checker(Options, Version0, Version1),
    explore(tests, [Version1], Options, suites, Report0),
    Report0.versions = [Version],
    ( Report0.lessons == none -> Taken = [] ; Taken = Report0.lessons.units ),
    test_file(Version, Report0.outline.put(units, Taken), Options, File0),
    (   option(recheck(true), Options)
    ->  verify(Report0, Options, File0-Report0.tests, File-Tests, Outcome)
    ;   File-Tests-Outcome = File0-Report0.tests-_{verified:none, faults:[]}
    ),
    append(Report0.search.faults, Outcome.faults, Faults),
    maplist(get_dict(covers), Tests, Covers),
    (   Report0.lessons == none
    ->  Before = none,
        All = Covers
    ;   Own = Report0.lessons.covered,
        request(Version.host, ask(concolic_coverage:coverage([Own], [])), Before),
        All = [Own|Covers]
    ),
    request(Version.host, ask(concolic_coverage:coverage(All, Report0.seen)), Coverage),
    stop(Report0.context, Coverage, Report0.search.stop, Stop),
    findall(Part-Goal, ( member(Test, Tests), member(Part, Test.uncompared), Goal = Test.goal ), Examples),
    sort(1, @<, Examples, Uncompared),
    Search = Report0.search.put(_{stop:Stop, faults:Faults}),
    Report = Report0.put(_{ file:File, tests:Tests, coverage:Coverage, before:Before, search:Search,
                            uncompared:Uncompared, verified:Outcome.verified }).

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

suites(Report0, Report, Crew0, Crew) :-
    _{context:Context, search:Search0, outline:Outline} :< Report0,
    maplist(table_task(Context), Outline.tables, TableTasks),
    pairs_values(Search0.cases, Groups),
    map_list_to_pairs(length, Groups, Sized),
    sort(1, @>=, Sized, LargestFirst),
    foldl(group_tasks(Context), LargestFirst, TableTasks-0, Tasks-_),
    conclude_all(Context, Tasks, Results, Crew0, Crew1),
    maplist(gathered(Results), [violations, bugs, seen], [Violations, Bugs, Seen]),
    findall(Suite, member(done(Suite), Results), Suites),
    refine(Context, Suites, Sharpened, Refining, Crew1, Crew),
    foldl(with_test_before, Sharpened, Refined, []),
    findall(Label, ( member(Test, Refined), prints(Test), Label = Test.label ), Printing),
    maplist(expect_silence(Printing), Refined, Found),
    in_entry_order(Outline.entries, Found, Ordered),
    named_tests(Ordered, Tests),
    findall(Error, member(fault(Error), Results), Faults, Earlier),
    append(Search0.faults, Refining.faults, Earlier),
    (   \+ memberchk(Search0.stop, [time_limit, interrupted]),
        member(Result, [done(Refining)|Results]),
        ( Result == skipped ; Result = done(Part), Part.hurried == true )
    ->  Stop = time_limit
    ;   Stop = Search0.stop
    ),
    Search = Search0.put(_{cases:[], faults:Faults, stop:Stop}),
    Report = Report0.put(_{tests:Tests, violations:Violations, bugs:Bugs, seen:Seen, search:Search}).

table_task(Context, Table, concolic_suite:table_suite(Context, Table)).

% The small groups come first. Each leaves the later ones the time that they cannot do without.
group_tasks(Context, Size-Results, Tasks0-Later, Tasks-From) :-
    Own = Context.put(owed, Later),
    Tasks = [concolic_suite:group_faults(Own, Results), concolic_suite:group_suite(Own, Results)|Tasks0],
    seconds_per_case(Each),
    From is min(Context.time_limit / 4, Later + Size * Each).

gathered(Results, Key, Items) :-
    findall(Item, ( member(done(Suite), Results), get_dict(Key, Suite, Own), member(Item, Own) ),
            Items).

with_test_before(Test0) -->
    ( { del_dict(before_exception, Test0, Before, Test) } -> [Before, Test] ; [Test0] ).

prints(Test) :-
    member(Effect, Test.effects),
    functor(Effect, output, _),
    !.

% If an entry prints at times, it is worth a check when it does not.
expect_silence(Printing, Test0, Test) :-
    (   memberchk(Test0.label, Printing),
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
