:- module(bench_projects, []).

/** <module> Whole projects, beside their authors' tests

    swipl benches/projects.pl [--jobs=N] [--keep=FOLDER] FOLDER [NAME ...]

FOLDER has checkouts of the projects of generator/projects.pl, which are loaded and
run. Each gets the default time limit in three ways: as a folder or by its entry, by
its main file, and with `--extend` if it has plunit tests. A project with a target
is run once. The NAME `unread` stands for the projects of generator/unread.pl, whose
checkouts are in FOLDER/unread. Exits with 1 if a written test fails, a reported coverage
is not SWI-Prolog's, or a target is missed.
*/

:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(option)).
:- use_module(generator/measure).
:- use_module(generator/projects).
:- use_module(generator/unread).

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
    with_temporary_folder(Scratch,
        ( option(keep(Kept), Options, Scratch),
          absolute_file_name(Kept, Folder),
          make_directory_path(Folder),
          findall(Verdict, measured(Projects, Names, Folder, Options, Verdict), Verdicts)
        )),
    (   forall(member(Verdict, Verdicts), Verdict == true)
    ->  true
    ;   halt(1)
    ).

measured(Projects, Names, Folder, Options, Verdict) :-
    member(Heading-Name-Listed, [authors-Name-project(Name, _, _, _), target-Name-target(Name, _, _)]),
    findall(Name, ( Listed, wanted(Names, Name) ), [First|Others]),
    row([project, run, seconds, tests, answered, clauses, entered, Heading, verdict]),
    member(Name, [First|Others]),
    directory_file_path(Projects, Name, Root),
    project_row(Folder, Options, Root, Name, Verdict).
measured(Projects, Names, _, Options, Verdict) :-
    wanted(Names, unread),
    directory_file_path(Projects, unread, Checkouts),
    option(jobs(Jobs), Options, 1),
    ( unread_totals(Checkouts, Jobs) -> Verdict = true ; Verdict = failing ).

project_row(Folder, Options, Root, Name, Verdict) :-
    (   target(Name, Mark, _)
    ->  true
    ;   own_tests(Name, Suite), project_entered(Root, Name, Suite, Counts)
    ->  total(Counts, Mark/_)
    ;   Mark = (-)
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
    append([[Name, Way, Run.seconds], Figures, [Mark, Verdict]], Cells),
    row(Cells).

% Others are the test files that the written one adds to.
way(Name, Root, plain, Arguments, []) :-
    target(Name, _, Relative),
    maplist(argument(Root), Relative, Arguments).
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

argument(Root, at(Path), Argument) => absolute_file_name(Path, Argument, [relative_to(Root)]).
argument(Root, Alias = Place, Argument) => argument(Root, Place, Path), atomic_list_concat([Alias, Path], =, Argument).
argument(_, Plain, Argument) => Argument = Plain.

figures(Root, Name, Report, Files, [Count, Answered, Clauses, Entered], Verdict) :-
    length(Report.tests, Count),
    answered(Report, Answered),
    last(Files, Written),
    (   tests_pass(Written, run_tests, [cwd(/)]),
        project_entered(Root, Name, run_tests-Files, Counts)
    ->  total(Counts, Entered/Clauses),
        (   \+ true_coverage(Report, Counts)
        ->  Verdict = untrue
        ;   target(Name, Target, _), Entered < Target
        ->  Verdict = missed
        ;   Verdict = true
        )
    ;   Entered/Clauses-Verdict = (-)/(-)-failing
    ).
