:- module(mutation_suites, []).

/** <module> Does `--mutants` agree with a fresh Prolog for each mutant, and how much faster is it?

    swipl -p library=prolog benches/mutation_suites.pl FOLDER [NAME ...]

FOLDER has checkouts of the projects, and of list_util, which css_write needs. For each, `concolic --mutants` runs on the authors' tests, with one
job. Then each of the same mutants is put into the source as that loads in a new `swipl`, which runs all
the tests. A mutant survives if that exits with 0.
*/

:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(readutil)).
:- use_module(generator/measure).

:- initialization(main, main).

% The time limit lets all mutants be tried. What is left of it goes to the search for goals that kill them.
suite(tokenize, 'test/test.pl', 4).
suite('dict-schema', 'tests/tests.pl', 10).
suite(css_write, 'test/css_write.plt', 4).
suite('alternative-router', 'tests/tests.pl', 60).

runs_in(css_write, prolog).

main([Projects|Names]) :-
    absolute_file_name('list_util/prolog', Needed, [relative_to(Projects)]),
    atom_concat('library=', Needed, Alias),
    row([project, mutants, caught, 'fresh: all', caught, disagree, seconds, 'fresh: s', ratio]),
    forall(( suite(Name, _, _), wanted(Names, Name) ),
           ( directory_file_path(Projects, Name, Root),
             with_temporary_folder(Folder, ( copy_directory(Root, Folder), compare_on(Name, Folder, Alias) ))
           )),
    format("Target: none disagrees, and a ratio of at least 10.~n").

compare_on(Name, Folder, Alias) :-
    suite(Name, Relative, Limit),
    directory_file_path(Folder, Relative, Tests),
    ( runs_in(Name, Part) -> directory_file_path(Folder, Part, Place) ; Place = Folder ),
    directory_file_path(Folder, prolog, Library),
    atom_concat('library=', Library, Home),
    Paths = ['-p', Home, '-p', Alias],
    concolic(Folder, ['.', '--mutants', Tests, '--jobs', 1, '--time-limit', Limit|Paths], Run),
    Score = Run.report.mutants,
    findall(File-Line-Change, ( member(Own, Score.survivors), _{file:File, line:Line, change:Change} :< Own ),
            Ours),
    findall(File, ( member(Row, Run.report.files), File = Row.file ), Files),
    mutants(Place, Paths, Tests, Files, Mutants),
    timed(survives(Place, Paths, Tests, 60, none), Usual),
    Patience is 2 + 10 * Usual,
    timed(include(survives(Place, Paths, Tests, Patience), Mutants, Alive), Seconds),
    maplist(arg(1), Alive, Theirs),
    findall(Side-Mutant,
            (   member(Mutant, Ours), \+ memberchk(Mutant, Theirs), Side = '--mutants'
            ;   member(Mutant, Theirs), \+ memberchk(Mutant, Ours), Side = 'a fresh swipl'
            ),
            Disagreements),
    maplist(length, [Mutants, Alive, Disagreements], [Total, Left, Count]),
    Caught is Total - Left,
    Ratio is Seconds / Run.seconds,
    row([Name, Score.total, Score.caught, Total, Caught, Count, Run.seconds, Seconds, Ratio]),
    forall(member(Side-(File-Line-Change), Disagreements),
           format("  ~w:~d: ~w survives only ~w~n", [File, Line, Change, Side])).

mutants(Folder, Paths, Tests, Files, Mutants) :-
    maplist(project_path, ['benches/mutation/list.pl', prolog], [Script, Library]),
    atom_concat('library=', Library, Alias),
    append(Paths, ['-p', Alias, Script, --, Tests|Files], Arguments),
    run_prolog(Arguments, [cwd(Folder)], exit(0), _),
    directory_file_path(Folder, 'mutants.pl', List),
    read_file_to_terms(List, Mutants, [encoding(utf8)]).

survives(Folder, Paths, Tests, Patience, Mutant) :-
    project_path('benches/mutation/with_mutant.pl', Script),
    format(atom(Goal), "~k", [( with_mutant(Mutant, Tests), run_tests )]),
    append(Paths, ['--stack-limit=128m', '-g', Goal, '-t', 'halt(0)', Script], Arguments),
    run_prolog(Arguments, [cwd(Folder), time_limit(Patience)], exit(0), _).
