:- module(concolic,
          [ concolic/2,                 % +File, +Options
            concolic_tests/3,           % +File, -Tests, +Options
            concolic_check/1,           % :Property
            concolic_check/2            % :Property, +Options
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(error), [existence_error/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(option), [option/2, option/3]).
:- use_module(concolic/program/entries).
:- use_module(concolic/output/files).
:- use_module(concolic/driver/generate).
:- use_module(concolic/program/mode_syntax).
:- use_module(concolic/output/plunit_file).
:- use_module(concolic/program/program).
:- use_module(concolic/output/report).
:- use_module(concolic/search/session).
:- use_module(concolic/program/source).
:- autoload('concolic/judge/findings', [check_properties/5, compare_versions/5]).
:- autoload('concolic/output/formats', [write_json/2, write_lcov/2]).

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
  - jobs(+Count): threads for independent entries. Default: one per core.
  - unsafe(+Bool): let runs change files, start processes and so on.
  - progress(+Bool): show progress on `user_error`.

Errors in the program, an entry or an output file are raised as
error(concolic(What), _). The manual is docs/generator.md.
*/

:- meta_predicate
    concolic_check(:),
    concolic_check(:, +).

%!  concolic(+File, +Options) is semidet.
%
%   Do what the command line does: load File, generate tests, write them and
%   print a report. Fails only if check/1 or against/1 finds something.
%   Takes the options of concolic_tests/3, and:
%
%     - output(+File): where the tests go. Without it they are printed, and
%       the report goes to `user_error`.
%     - json(+File), lcov(+File): further reports.
%     - force(+Bool): overwrite files that were not generated.
%     - check(+Entry): instead of tests, search for an input on which Entry
%       fails or throws. May be repeated.
%     - against(+OldFile): instead of tests, search for an input on which
%       OldFile answers differently.

concolic(File, Options) :-
    get_time(Start),
    check_options(Options),
    check_conflicts(Options),
    load(File, Options, Source),
    (   option(against(OldFile), Options)
    ->  load_seconds(Options, Seconds),
        load_old_version(OldFile, Seconds, Old),
        check_outputs([Old.file|Source.files], Options),
        compare_versions(Source, Old, Start, Options, Report),
        conclude(Report, Options)
    ;   check_outputs(Source.files, Options),
        (   option(check(_), Options)
        ->  check_source(Source, Start, Options, Report),
            conclude(Report, Options)
        ;   generate(Source, Start, Options, Report),
            deliver(Source, Report, Options)
        )
    ).

load(File, Options, Source) :-
    load_seconds(Options, Seconds),
    load_program(File, Seconds, Source).

load_seconds(Options, Seconds) :-
    time_limit(Options, Limit),
    Seconds is max(Limit, 10).

check_conflicts(Options) :-
    (   member(A-B, [ check-against, check-entry, check-output, check-lcov, check-paths,
                      against-output, against-lcov, against-paths ]),
        forall(member(Name, [A, B]),
               ( option_values(Name, Options, [Value|_]), Value \== false ))
    ->  throw(error(concolic(conflict(A, B)), _))
    ;   true
    ).

check_outputs(Protected, Options) :-
    option(force(Force), Options, false),
    findall(Path,
            ( member(Name-Kind, [output-tests, json-json, lcov-lcov]),
              output_file(Name, Options, File),
              check_output(Kind, File, Protected, Force),
              absolute_file_name(File, Path)
            ),
            Paths),
    (   append(_, [Path|Later], Paths), memberchk(Path, Later)
    ->  throw(error(concolic(cannot_write(Path, twice)), _))
    ;   true
    ).

output_file(Name, Options, File) :-
    option_values(Name, Options, [Text|_]),
    atom_string(File, Text).

write_if_asked(Name, Options, Writer) :-
    (   output_file(Name, Options, File)
    ->  write_atomically(File, Writer)
    ;   true
    ).

deliver(Source, Report, Options) :-
    (   output_file(output, Options, File)
    ->  absolute_file_name(File, Path),
        file_directory_name(Path, Folder),
        write_atomically(File, write_tests(Source, Folder, Report.tests)),
        Destination = File,
        current_output(Out)
    ;   absolute_file_name('.', Folder),
        write_tests(Source, Folder, Report.tests, current_output),
        flush_output,
        Destination = none,
        Out = user_error
    ),
    write_if_asked(json, Options, write_json(Report)),
    write_if_asked(lcov, Options, write_lcov(Report)),
    print_report(Report, Destination, Out).

check_source(Source, Start, Options, Report) :-
    program(Source.files, Program),
    option_values(check, Options, Specs),
    entries(Source, Program, Specs, Entries),
    check_entries(Source.module, Program, Entries, Start, Options, Report).

check_entries(Module, Program, Entries0, Start, Options, Report) :-
    option_values(seed, Options, Seeds),
    seed_entries(Module, Program, Seeds, Entries0, Entries),
    check_properties(Program, Entries, Start, Options, Report).

conclude(Report, Options) :-
    write_if_asked(json, Options, write_json(Report)),
    print_finding(Report, current_output),
    Report.finding == none.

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
%     - paths(+Bool): one test per feasible path, instead of for coverage.
%     - recheck(+Bool): run the tests in a new Prolog process, and block those
%       that fail there. For a program that loads all that it needs.

concolic_tests(File, Tests, Options) :-
    get_time(Start),
    check_options(Options),
    load(File, Options, Source),
    generate(Source, Start, Options, Report),
    maplist(test_term, Report.tests, Tests).

test_term(Test, test(Goal, Test.outcome)) :-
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

concolic_check(Module:Property, Options) :-
    get_time(Start),
    check_options(Options),
    parse_entry(Module, Property, Entry),
    entry_goal(Entry, _, Head),
    (   predicate_property(Entry.module:Head, defined)
    ->  true
    ;   entry_predicate(Entry, PI),
        existence_error(procedure, PI)
    ),
    (   source_file(Entry.module:Head, File)
    ->  loaded_files(File, Files)
    ;   Files = []
    ),
    program(Files, Program),
    check_entries(Module, Program, [Entry], Start, Options, Report),
    (   Report.finding == none
    ->  true
    ;   throw(error(concolic(Report.finding), _))
    ).
