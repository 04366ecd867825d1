:- module(mutation_project, []).

/** <module> Do the generated tests catch the faults that a project's own tests do?

    swipl benches/mutation_project.pl [--mutants N] FOLDER FILE COMMAND

In a copy of FOLDER, bin/concolic writes tests for FILE with its default options.
COMMAND is a shell command that runs the authors' tests there, and exits with 0 if they
pass. Both suites then meet the same seeded sample of the mutants of all Prolog
files in and below the folder of FILE. Only run it on a project that you have read.
*/

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(option)).
:- use_module(library(random)).
:- use_module(library(readutil)).
:- use_module('../tests/support/subprocess').
:- use_module(mutation/mutants).

:- initialization(main, main).

opt_type(mutants, mutants, natural).

opt_meta(mutants, 'N').

opt_help(mutants, "The size of the sample (default 200)").
opt_help(help(usage), " [--mutants N] FOLDER FILE COMMAND").

main(Argv) :-
    argv_options(Argv, Positional, Options),
    (   Positional = [Project, File, Command]
    ->  option(mutants(Count), Options, 200),
        prefer_this_prolog,
        with_temporary_folder(Folder,
                              ( copy_directory(Project, Folder),
                                results(Folder, File, Command, Count, Results)
                              )),
        report(Results)
    ;   argv_usage(debug),
        halt(2)
    ).

% Each is result(Place, Theirs, Ours), where a fate is `caught` or `survived`.
results(Folder, File, Command, Count, Results) :-
    project_path('bin/concolic', Concolic),
    run(Concolic, [File, '--output', 'generated.plt', '--jobs', 1], [cwd(Folder)], _, _),
    maplist(suite(Folder), [theirs(Command), ours], Suites),
    directory_file_path(Folder, File, Main),
    sample(Main, Count, Mutants),
    convlist(result(Folder, Suites), Mutants, Results).

% Patience is how long the tests get before they count as not ending.
suite(Folder, Tests, suite(Tests, Patience)) :-
    get_time(Start),
    (   fate(Folder, suite(Tests, 60), survived)
    ->  get_time(End),
        Patience is 2 + 5 * (End - Start)
    ;   throw(error(format("~w do not pass on the unchanged project", [Tests]), _))
    ).

sample(Main, Count, Sample) :-
    file_directory_name(Main, Sources),
    findall(File, directory_member(Sources, File, [recursive(true), extensions([pl])]), Found),
    msort(Found, Files),
    findall(File-Mutant,
            ( member(File, Files), file_mutants(File, Mutants), member(Mutant, Mutants) ),
            All),
    set_random(seed(1)),
    random_permutation(All, Shuffled),
    (   length(Sample, Count), append(Sample, _, Shuffled)
    ->  true
    ;   Sample = Shuffled
    ).

% Fails for a mutant that does not load.
result(Folder, [TheirSuite, OurSuite], File-mutant(Predicate, Nth, Change, Edit),
       result(Predicate-Nth-Change, Theirs, Ours)) :-
    read_file_to_string(File, Source, [encoding(utf8)]),
    edited(Source, Edit, Text),
    setup_call_cleanup(save(File, Text),
                       ( fate(Folder, OurSuite, Ours),
                         Ours \== invalid,
                         fate(Folder, TheirSuite, Theirs)
                       ),
                       save(File, Source)).

save(File, Text) :-
    setup_call_cleanup(open(File, write, Out, [encoding(utf8)]), write(Out, Text), close(Out)).

fate(Folder, suite(Tests, Patience), Fate) :-
    Options = [cwd(Folder), time_limit(Patience)],
    (   Tests = theirs(Command)
    ->  run(path(sh), ['-c', Command], Options, Status, _)
    ;   run_prolog([ '--stack-limit=128m', '--on-error=print',
                     '-g', 'statistics(errors, 0) -> true ; halt(3)',
                     '-g', run_tests, '-t', halt, 'generated.plt' ], Options, Status, _)
    ),
    (   Status == exit(0)
    ->  Fate = survived
    ;   Tests-Status == ours-exit(3)
    ->  Fate = invalid
    ;   Fate = caught
    ).

report(Results) :-
    format("Mutants that only the authors' tests catch~n"),
    forall(member(result(Predicate-Nth-Change, caught, survived), Results),
           format("  ~q clause ~d: ~w~n", [Predicate, Nth, Change])),
    length(Results, All),
    maplist(count(Results), [caught-_, _-caught, caught-caught], [Theirs, Ours, Both]),
    Share is 100 * Both / max(1, Theirs),
    format("~nOf ~D mutants the authors' tests catch ~D, the generated ones ~D, and both ~D.~n",
           [All, Theirs, Ours, Both]),
    format("That is ~1f% of the authors'. Target: at least 90%.~n", [Share]).

count(Results, Theirs-Ours, Count) :-
    aggregate_all(count, member(result(_, Theirs, Ours), Results), Count).
