:- module(mutation_project, []).

/** <module> Do the generated tests catch the faults that a project's own tests do?

    swipl benches/mutation_project.pl [--mutants=N] [--verbose] FOLDER [NAME ...]

FOLDER has checkouts of the projects of generator/projects.pl. In a copy of each that
needs no entry, bin/concolic writes tests with its default options. Those and the
authors' tests then meet the same seeded sample of the mutants of its sources.
*/

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(option)).
:- use_module(library(random)).
:- use_module(library(readutil)).
:- use_module(generator/measure).
:- use_module(generator/projects).
:- use_module(mutation/mutants).

:- initialization(main, main).

opt_type(mutants, mutants, natural).
opt_type(verbose, verbose, boolean).

opt_meta(mutants, 'N').

opt_help(mutants, "The size of the sample for each project (default 200)").
opt_help(verbose, "List the mutants that only the authors' tests catch").
opt_help(help(usage), " [OPTION ...] FOLDER [NAME ...]").

main(Argv) :-
    argv_options(Argv, [Projects|Names], Options),
    option(mutants(Count), Options, 200),
    row([project, mutants, authors, generated, both, '% of theirs']),
    findall(Results,
            ( project(Name, _, _, none), wanted(Names, Name),
              directory_file_path(Projects, Name, Root),
              with_temporary_folder(Folder,
                                    ( copy_directory(Root, Folder),
                                      results(Folder, Name, Count, Results)
                                    )),
              report(Name, Results, Options)
            ),
            Lists),
    append(Lists, All),
    report(all, All, []).

% Each is result(Place, Theirs, Ours), where a fate is `caught` or `survived`.
results(Folder, Name, Count, Results) :-
    concolic(Folder, ['.', '--output', 'generated.plt'], _),
    (   own_tests(Name, Theirs)
    ->  true
    ;   Theirs = true-[]
    ),
    maplist(suite(Folder), [Theirs, run_tests-['generated.plt']], Suites),
    project(Name, Sources, _, _),
    directory_file_path(Folder, Sources, Path),
    sample(Path, Count, Mutants),
    convlist(result(Folder, Suites), Mutants, Results).

% Patience is how long the tests get before they count as not ending.
suite(Folder, Tests, suite(Tests, Patience)) :-
    (   timed(fate(Folder, suite(Tests, 60), survived), Seconds)
    ->  Patience is 2 + 5 * Seconds
    ;   throw(error(format("~w do not pass on the unchanged project", [Tests]), _))
    ).

sample(Path, Count, Sample) :-
    (   exists_file(Path)
    ->  Files = [Path]
    ;   findall(File, directory_member(Path, File, [recursive(true), extensions([pl])]), Found),
        msort(Found, Files)
    ),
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

fate(Folder, suite(Goal-Files, Patience), Fate) :-
    project_path('benches/generator/stand_in', StandIns),
    atom_concat('library=', StandIns, Alias),
    format(atom(Load), '~q', [( load_files(Files, []), statistics(errors, 0) -> true ; halt(3) )]),
    run_prolog([ '--stack-limit=128m', '--on-error=print', '-p', 'library=prolog', '-p', Alias,
                 '-g', Load, '-g', Goal, '-t', halt ],
               [cwd(Folder), time_limit(Patience)], Status, _),
    (   Status == exit(0)
    ->  Fate = survived
    ;   Status == exit(3)
    ->  Fate = invalid
    ;   Fate = caught
    ).

report(Name, Results, Options) :-
    length(Results, All),
    maplist(count(Results), [caught-_, _-caught, caught-caught], [Theirs, Ours, Both]),
    (   Theirs > 0
    ->  Share is 100.0 * Both / Theirs
    ;   Share = (-)
    ),
    row([Name, All, Theirs, Ours, Both, Share]),
    forall(( option(verbose(true), Options),
             member(result(Predicate-Nth-Change, caught, survived), Results)
           ),
           format("  ~q clause ~d: ~w~n", [Predicate, Nth, Change])).

count(Results, Theirs-Ours, Count) :-
    aggregate_all(count, member(result(_, Theirs, Ours), Results), Count).
