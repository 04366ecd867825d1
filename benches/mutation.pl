:- module(mutation, []).

/** <module> How many small faults do the generated tests catch?

    swipl benches/mutation.pl [PROGRAM ...]

For each program, by default those in examples/programs/, bin/concolic writes tests
for a copy of it. Then each mutant takes the copy's place, and the tests run in a
clean Prolog. A mutant is caught if a test fails or the run does not end. One that
does not load is left out.
*/

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(readutil)).
:- use_module(library(thread)).
:- use_module('../tests/support/subprocess').
:- use_module(mutation/equivalent).
:- use_module(mutation/mutants).

:- initialization(main, main).

main([]) :-
    !,
    project_path('examples/programs', Folder),
    findall(File, directory_member(Folder, File, [extensions([pl])]), Found),
    sort(Found, Files),
    Files \== [],
    main(Files).
main(Files) :-
    prefer_this_prolog,
    concurrent_maplist(program_results, Files, ResultsByFile),
    append(ResultsByFile, Results),
    maplist(program_name, Files, Programs),
    report(Programs, Results).

program_name(File, Program) :-
    file_base_name(File, Base),
    file_name_extension(Program, _, Base).

%   program_results(+File, -Results) is det.
%
%   Results holds a result(Program, Predicate, Nth, Change, Fate) for each mutant.

program_results(File, Results) :-
    with_mutex(mutants, file_mutants(File, Mutants)),
    program_name(File, Program),
    with_temporary_folder(
        Folder,
        ( file_base_name(File, Base),
          directory_file_path(Folder, Base, Copy),
          copy_file(File, Copy),
          generate(Folder, Base, Patience),
          read_file_to_string(File, Source, [encoding(utf8)]),
          maplist(try(Program, Source, Folder, Copy, Patience), Mutants, Results)
        )).

% Patience is how long the tests get before they count as not ending.
generate(Folder, Base, Patience) :-
    project_path('bin/concolic', Concolic),
    run(Concolic, [Base, '--output', 'tests.plt', '--time-limit', 10],
        [cwd(Folder)], Status, Report),
    get_time(Start),
    (   Status == exit(0),
        fate(Folder, 60, survived)
    ->  get_time(End),
        Patience is 2 + 10 * (End - Start)
    ;   format(string(Message), "no passing tests were written for ~w:~n~w", [Base, Report]),
        throw(error(format("~w", [Message]), _))
    ).

try(Program, Source, Folder, Copy, Patience, mutant(Predicate, Nth, Change, Edit),
    result(Program, Predicate, Nth, Change, Fate)) :-
    edited(Source, Edit, Text),
    setup_call_cleanup(open(Copy, write, Out, [encoding(utf8)]), write(Out, Text), close(Out)),
    fate(Folder, Patience, Fate).

fate(Folder, Patience, Fate) :-
    run_prolog([ '--stack-limit=128m', '--on-error=print',
                 '-g', 'statistics(errors, 0) -> true ; halt(3)',
                 '-g', run_tests, '-t', halt, 'tests.plt' ],
               [cwd(Folder), time_limit(Patience)], Status, _),
    (   Status == exit(0)
    ->  Fate = survived
    ;   Status == exit(3)
    ->  Fate = invalid
    ;   Fate = caught
    ).


                 /*******************************
                 *            REPORT            *
                 *******************************/

report(Programs, Results) :-
    format("Mutants judged equivalent (model-labelled)~n"),
    forall(( member(Result, Results), verdict(Result, equivalent(Reason)) ),
           ( print_result(Result), format("      ~w~n", [Reason]) )),
    format("~nMutants missed~n"),
    forall(( member(Result, Results), verdict(Result, missed) ), print_result(Result)),
    format("~n~w~t~22|~t~w~30|~t~w~38|~t~w~50|~t~w~58|~t~w~67|~n",
           [program, mutants, caught, equivalent, missed, share]),
    forall(member(Program, Programs), print_row(Program, Program, Results)),
    print_row(all, _, Results),
    format("The share leaves out the equivalent mutants. Target: at least 90%.~n"),
    forall(wrong_label(Programs, Results, Label),
           print_message(warning,
                         format("Listed as equivalent, but no such mutant survives: ~q", [Label]))).

verdict(result(_, _, _, _, caught), caught).
verdict(result(Program, Predicate, Nth, Change, survived), Verdict) :-
    (   equivalent(Program, Predicate, Nth, Change, Reason)
    ->  Verdict = equivalent(Reason)
    ;   Verdict = missed
    ).

wrong_label(Programs, Results, Program:Predicate-Nth-Change) :-
    member(Program, Programs),
    equivalent(Program, Predicate, Nth, Change, _),
    \+ memberchk(result(Program, Predicate, Nth, Change, survived), Results).

print_result(result(Program, Predicate, Nth, Change, _)) :-
    format("  ~w, ~q clause ~d: ~w~n", [Program, Predicate, Nth, Change]).

print_row(Title, Program, Results) :-
    maplist(count(Program, Results), [caught, equivalent(_), missed], [Caught, Equivalent, Missed]),
    Total is Caught + Equivalent + Missed,
    Share is 100 * Caught / max(1, Caught + Missed),
    format("~w~t~22|~t~D~30|~t~D~38|~t~D~50|~t~D~58|~t~1f%~67|~n",
           [Title, Total, Caught, Equivalent, Missed, Share]).

count(Program, Results, Verdict, Count) :-
    aggregate_all(count,
                  ( member(Result, Results), arg(1, Result, Program), verdict(Result, Verdict) ),
                  Count).
