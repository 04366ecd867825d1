:- module(bench_projects, []).

/** <module> Whole projects, beside their authors' tests

    swipl benches/projects.pl [--jobs=N] [--keep=FOLDER] FOLDER [NAME ...]

FOLDER has checkouts of the projects of generator/projects.pl, which are loaded and
run. Each gets the default time limit in three ways: as a folder or by its entry, by
its main file, and with `--extend` if it has plunit tests. Exits with 1 if a written
test fails or a reported coverage is not SWI-Prolog's.
*/

:- use_module(library(aggregate)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(option)).
:- use_module(generator/measure).
:- use_module(generator/projects).

:- initialization(main, main).

opt_type(jobs, jobs, natural).
opt_type(keep, keep, atom).

opt_meta(jobs, 'N').
opt_meta(keep, 'FOLDER').

opt_help(help(usage), " [OPTION ...] FOLDER [NAME ...]").
opt_help(jobs, "The generator's jobs (default 1)").
opt_help(keep, "Keep the written tests in this folder").

main(Argv) :-
    argv_options(Argv, [Given|Names], Options),
    absolute_file_name(Given, Projects),
    row([project, run, seconds, tests, answered, clauses, entered, authors, verdict]),
    with_temporary_folder(Scratch,
        ( option(keep(Kept), Options, Scratch),
          absolute_file_name(Kept, Folder),
          make_directory_path(Folder),
          findall(Verdict,
                  ( project(Name, _, _, _), wanted(Names, Name),
                    directory_file_path(Projects, Name, Root),
                    project_row(Folder, Options, Root, Name, Verdict)
                  ),
                  Verdicts)
        )),
    (   forall(member(Verdict, Verdicts), Verdict == true)
    ->  true
    ;   halt(1)
    ).

project_row(Folder, Options, Root, Name, Verdict) :-
    (   own_tests(Name, Suite), project_entered(Root, Name, Suite, Counts)
    ->  total(Counts, Authors/_)
    ;   Authors = (-)
    ),
    way(Name, Root, Way, Arguments, Others),
    format(atom(Tests), '~w/~w_~w.plt', [Folder, Name, Way]),
    option(jobs(Jobs), Options, 1),
    concolic(Folder, ['--output', Tests, '--jobs', Jobs|Arguments], Run),
    (   Run.status == exit(0)
    ->  append(Others, [Tests], Files),
        figures(Root, Name, Run.report, Files, Figures, Verdict)
    ;   format("~s", [Run.output]),
        Figures-Verdict = [-, -, -, -]-'no tests'
    ),
    append([[Name, Way, Run.seconds], Figures, [Authors, Verdict]], Cells),
    row(Cells).

% Others are the test files that the written one adds to.
way(Name, Root, Way, Arguments, Others) :-
    project(Name, _, Main, Entry),
    directory_file_path(Root, Main, File),
    (   Entry \== none
    ->  Way-Arguments-Others = entry-[File, '--entry', Entry]-[]
    ;   Way-Arguments-Others = folder-[Root]-[]
    ;   Way-Arguments-Others = file-[File]-[]
    ;   own_tests(Name, run_tests-[Own]),
        directory_file_path(Root, Own, Tests),
        Way-Arguments-Others = extend-[File, '--extend', Tests]-[Own]
    ).

figures(Root, Name, Report, Files, [Count, Answered, Clauses, Entered], Verdict) :-
    length(Report.tests, Count),
    aggregate_all(count,
                  ( member(Test, Report.tests), \+ memberchk(Test.outcome, ["fails", "throws", "blocked"]) ),
                  Answered),
    last(Files, Written),
    (   tests_pass(Written, run_tests, [cwd(/)]),
        project_entered(Root, Name, run_tests-Files, Counts)
    ->  total(Counts, Entered/Clauses),
        ( true_coverage(Report, Counts) -> Verdict = true ; Verdict = untrue )
    ;   Entered/Clauses-Verdict = (-)/(-)-failing
    ).
