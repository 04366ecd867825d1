:- module(concolic_own_kills,
          [ own_kills/5,                % +Context, +OwnTests, +Share, +Server, -Outcome
            fate_from_start/5           % +Context, +OwnTests, +Mutant, +Server, -Fate
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [append/2, member/2, sum_list/2, union/3]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module(library(plunit), [run_tests/1]).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module('../common/slices', [slices/3]).
:- use_module('../exec/budget', [out_of_time/2]).
:- use_module('../exec/context', [worker_context/3]).
:- use_module('../exec/execute', [execute/5]).
:- use_module('../exec/probe/mutants').
:- use_module('../exec/probe/probes', [covering/2]).
:- use_module('../process/isolate', [timed/4]).
:- use_module('../process/late_loads', [once_loaded/1]).
:- use_module('../process/wrappers', [fully_guarded/1]).
:- use_module('../program/program', [uses/2]).
:- use_module('../search/own_tests', [load_tests/1, running/2]).

/** <module> Which mutants do a project's own tests kill?

The tests are loaded once. Each mutant then meets those that enter its clause, in their order, until
one fails, and all that they did is undone. No other test could tell it from the program, unless it
changes which calls the clause takes, or tests leave state for each other. Where that may be, a mutant
that is still alive meets all of them.

A clause that runs while the tests load, for a directive or an expansion, is another matter. Each of
its mutants needs a worker of its own, which loads them with the mutant in force.
*/

:- public one_fails/2.

tests_per_batch(4).                     % plunit takes longer to start than most tests do

least_steps(20 000).                    % for a mutant, however few its tests take without it

% Beyond these, a mutant counts as a loop.
patience(Inferences, Seconds, _{answers:1, steps:Most, inferences:Most, seconds:Longest}) :-
    Most is 200 000 + 10 * Inferences,
    Longest is 1 + 10 * Seconds.

%!  own_kills(+Context, +OwnTests, +Share, +Server, -Outcome) is det.
%
%   Share is Nth/Parts, for one of so many parts of the clauses. Outcome is a dict of:
%
%     - fates: Id-fates(Killed, Alive), with two lists of mutants, for each clause that there was time for.
%     - at_load: the mutants of the clauses that run while the tests load.

own_kills(Context0, OwnTests, Nth/Parts, Server, _{fates:Fates, at_load:AtLoad}) :-
    worker_context(Context0.put(where, OwnTests.where), Server, Context),
    working_directory(_, OwnTests.folder),
    plunit_in_snapshots,
    covering(maplist(load_tests, OwnTests.files), Covered),
    findall(Id, ( member(clause(Id, _, _, _), Context.program.clauses), Id mod Parts + 1 =:= Nth ), Ids),
    partition(enters(Covered), Ids, Early, Others),
    maplist(clause_mutants(Context.code), Early, Lists),
    append(Lists, AtLoad),
    Tests = OwnTests.passed,
    fully_guarded(( suite(Tests, all, All), measured(Context, all_tests, All, Whole)
                  ->  convlist(clause_fates(Context, Tests, Whole), Others, Fates)
                  ;   Fates = []
                  )).

% From 9.2 on plunit waits for its jobs even if it has none, and no thread may wait inside a snapshot.
plunit_in_snapshots :-
    (   current_predicate(plunit:job_wait/1)
    ->  wrap_predicate(plunit:job_wait(_), concolic_own_kills, Wait, ( current_transaction(_) -> true ; Wait ))
    ;   true
    ).

enters(Covered, Id) :-
    ord_memberchk(entered(Id), Covered).

%!  fate_from_start(+Context, +OwnTests, +Mutant, +Server, -Fate) is det.
%
%   Fate is `alive` if the tests load and pass with Mutant in force, and else `killed`. Mutant may be
%   `none`, to see that they do without one.

fate_from_start(Context0, OwnTests, Mutant, Server, Fate) :-
    worker_context(Context0, Server, Context),
    working_directory(_, OwnTests.folder),
    suite(OwnTests.passed, all, suite(Batches, _)),
    Seconds is Context.run_seconds + 10 * OwnTests.seconds,
    plunit_in_snapshots,
    mutate_while_loading,
    Passing = ( catch(maplist(load_tests, OwnTests.files), error(_, _), fail),
                timed(mutated(Mutant), Seconds, \+ one_fails(OwnTests.where, Batches), done) ),
    ( Mutant == none -> Run = covering(Passing, _) ; Run = with_mutant(Context.code, Mutant, covering(Passing, _)) ),
    ( fully_guarded(Run) -> Fate = alive ; Fate = killed ).

% If the tests that enter the clause do not pass without the others, its mutants meet them all.
clause_fates(Context, Tests, Whole, Id, Id-fates(Killed, Alive)) :-
    \+ out_of_time(Context, search),
    clause_mutants(Context.code, Id, Mutants),
    Mutants \== [],
    include(test_enters(Id), Tests, Entering),
    tests_per_batch(Size),
    suite(Entering, Size, Part),
    (   Entering == []
    ->  Suites = []
    ;   measured(Context, tests_of(Id), Part, Own)
    ->  ( has_state(Context.program), Entering \== Tests -> Suites = [Own, Whole] ; Suites = [Own] )
    ;   Suites = [Whole]
    ),
    partition(killed(Context, Suites, Whole), Mutants, Killed, Alive),
    \+ out_of_time(Context, improving).

test_enters(Id, passed(_, Covered, _, _)) :-
    enters(Covered, Id).

has_state(Program) :-
    uses(Program, [ assert, asserta, assertz, retract, retractall, erase, recorda, recordz, flag, set_flag,
                    nb_setval, nb_linkval, set_prolog_flag, op, open ]).

killed(Context, Usual, Whole, Mutant) :-
    \+ out_of_time(Context, improving),
    ( may_widen(Context.code, Mutant) -> union(Usual, [Whole], Suites) ; Suites = Usual ),
    Suites \== [],
    with_mutant(Context.code, Mutant, ( member(Suite, Suites), \+ passes(Context, mutated(Mutant), Suite, _) )).

% Each of Batches is Unit:Names, with so many tests of a unit, or `all`.
suite(Tests, Size, suite(Batches, Limits)) :-
    findall(Unit-Name, member(passed(Unit:Name, _, _, _), Tests), Pairs),
    group_pairs_by_key(Pairs, Units),
    findall(Unit:Batch,
            ( member(Unit-Names, Units),
              ( Size == all -> Batch = Names ; slices(Size, Names, Slices), member(Batch, Slices) )
            ),
            Batches),
    maplist(total(Tests), [3, 4], [Inferences, Seconds]),
    patience(Inferences, Seconds, Limits).

% The tests pass without a mutant. Most loops are the program's own, and a bound on steps ends them soonest.
measured(Context, Label, suite(Batches, Limits), suite(Batches, Tighter)) :-
    passes(Context, Label, suite(Batches, Limits), Steps),
    least_steps(Least),
    Most is Least + 10 * Steps,
    Tighter = Limits.put(steps, Most).

passes(Context, Label, suite(Batches, Limits), Steps) :-
    Goal = concolic_own_kills:one_fails(Context.where, Batches),
    once_loaded(execute(Context, goal(Goal), [label(Label)], Limits, Run)),
    _{ending:done, steps:Steps} :< Run.

total(Tests, Place, Total) :-
    maplist(arg(Place), Tests, Figures),
    sum_list(Figures, Total).

one_fails(Where, Batches) :-
    running(Where, ( member(Batch, Batches), \+ run_tests(Batch) )).
