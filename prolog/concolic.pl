:- module(concolic,
          [ concolic/2,                 % +File, +Options
            concolic_tests/3,           % +File, -Tests, +Options
            concolic_check/1,           % :Property
            concolic_check/2            % :Property, +Options
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(concolic/process/precompiled, [renew_copies/0, use_own_copies/0]).
:- renew_copies, use_own_copies.
:- use_module(concolic/driver/tasks).
:- use_module(concolic/output/wording, [released_outcome/2]).

/** <module> Generate plunit tests, and find bugs, by concolic testing

The program runs on a concrete input and a symbolic one side by side. Each
decision that depended on the input is then flipped, by selective unification
and arithmetic solving, to get an input that goes another way.

```
?- concolic_tests('examples/programs/paper.pl', Tests, [entry(p(+))]).
Tests = [test(p(f(a)), answers([p(f(a))])), ...].
```

All predicates take these options:

  - time_limit(+Seconds): default 10.
  - depth(+Steps): how many decisions of a run are explored. Default 200, and
    6 with paths(true).
  - seed(+Goal): also try this goal. May be repeated.
  - jobs(+Count): workers. Default: one per core.
  - memory_limit(+Megabytes): for each worker, 50 or more. Default 1000.
  - unsafe(+Bool): let runs change files, start processes and so on.
  - progress(+Bool): show progress on `user_error`.

A File may also be a folder, such as that of a pack, or a list of files.

Errors in the program, an entry or an output file are raised as
error(concolic(What), _). The manual is docs/generator-api.md.
*/

:- meta_predicate
    concolic_check(:),
    concolic_check(:, +).

%!  concolic(+File, +Options) is semidet.
%
%   Do what the command line does: load File, generate tests, write them and
%   print a report. Fails only if check/1, against/1, since/1 or strict/1 finds
%   something.
%   Takes the options of concolic_tests/3, and:
%
%     - output(+File): where the tests go. Without it they are printed, and
%       the report goes to `user_error`.
%     - json(+File), lcov(+File): further reports.
%     - update(+File): instead of output/1, bring File up to date. Fails if one of
%       the user's own tests in it does not pass.
%     - mutants(+Tests): instead of tests, list the mutants that these miss. May be repeated.
%     - force(+Bool): overwrite files that were edited, or not generated.
%     - check(+Entry): instead of tests, search for an input on which Entry
%       fails or throws. May be repeated.
%     - against(+OldFile): instead of tests, search for an input on which
%       OldFile behaves differently. since(+Revision) takes it from git.
%     - compare(+Aspects): what counts as a difference, of `answers`, `order`,
%       `errors`, `database` and `output`. Default: all but the last.
%     - conclusive(+Bool): raise concolic(inconclusive(Count)) if no difference was found,
%       but no judged input entered Count of the changed clauses.
%     - strict(+Bool): fail if a bug is reported. A hint does not count.
%     - verbose(+Bool): report everything.

concolic(File, Options) :-
    specs(File, Specs),
    run_task(Specs, caller, Options).

specs(File, Specs) :-
    (   is_list(File), File = [First|_], \+ integer(First)
    ->  Specs = File
    ;   Specs = [File]
    ).

%!  concolic_tests(+File, -Tests, +Options) is det.
%
%   Load File and generate tests for it. Each is test(Goal, Outcome), where
%   Outcome is one of:
%
%     - answers(Goals): the instances of Goal that are its answers.
%     - first_answers(Goals): its first answers; there may be more.
%     - answer_set(Goals): its answers, sorted, as a table has no order.
%     - count(N), at_least(N): its answers vary, or cannot be written.
%     - fails
%     - throws(Ball)
%     - blocked(Why): `does_not_terminate`, `varies`, `assertion` or
%       unsafe(What).
%
%   Beside the common options:
%
%     - entry(+Entry): a predicate with modes, such as qsort(+list, -), as a
%       term or as text. May be repeated. Default: what the file declares.
%     - search_path(+Alias=Folder), load(+File), setup(+Goal): what else the
%       program needs. Each may be repeated.
%     - extend(+File): make only tests that add to these plunit tests.
%     - paths(+Bool): one test per feasible path, instead of for coverage.
%     - recheck(+Bool): run the tests in a new Prolog process, and block those
%       that fail there. For a program that loads all that it needs.

concolic_tests(File, Tests, Options) :-
    specs(File, Specs),
    generated_tests(Specs, Options, Generated),
    maplist(test_term, Generated, Tests).

test_term(Test, test(Goal, Outcome)) :-
    released_outcome(Test.outcome, Outcome),
    (   Test.module == user
    ->  Goal = Test.goal
    ;   Goal = Test.module:Test.goal
    ).

%!  concolic_check(:Property) is det.
%!  concolic_check(:Property, +Options) is det.
%
%   Search for an input on which Property, a loaded predicate with modes,
%   fails or throws. Succeeds if none is found. Made for use in a test:
%
%   ```
%   test(round_trip) :-
%       concolic_check(round_trip(+list(integer)), [time_limit(2)]).
%   ```
%
%   @error concolic(counterexample(Goal, Result)) with the smallest Goal
%   found. Result is answers([]) or throws(Ball).

concolic_check(Property) :-
    concolic_check(Property, []).

concolic_check(Property, Options) :-
    property_findings(Property, Options, Findings),
    (   Findings = [Finding|_]
    ->  Finding.behaviours = [Behaviour],
        (   Behaviour.ending = threw(Ball)
        ->  Result = throws(Ball)
        ;   Result = answers([])
        ),
        throw(error(concolic(counterexample(Finding.goal, Result)), _))
    ;   true
    ).
