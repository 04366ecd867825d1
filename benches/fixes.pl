:- module(bench_fixes, []).

/** <module> Does `--against` show the bugs that SWI-Prolog's libraries once had?

    swipl benches/fixes.pl REPOSITORY [COMMIT ...]

REPOSITORY is a clone of SWI-Prolog/swipl-devel. For each fix, the library after it is
compared with the one before, with no entry. The first differences are printed:
whether one is the fix, on an input that a caller would pass, takes a reader.
*/

:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(solution_sequences)).
:- use_module(generator/measure).

:- initialization(main, main).

fix('4d81e56aa', nb_set).
fix('3c7f96a77', option).
fix('17d9ad004', assoc).
fix(f259009ac, 'dcg/high_order').
fix(be3b54485, date).
fix('31a3e3a7f', rbtrees).
fix(cbf29b43e, 'dcg/basics').
fix('77f0c6741', csv).
fix('23ae38787', ordsets).
fix('477bf239e', apply).

main([Repository|Commits]) :-
    forall(( fix(Commit, Library), wanted(Commits, Commit) ),
           with_temporary_folder(Folder, show(Folder, Repository, Commit, Library))).

show(Folder, Repository, Commit, Library) :-
    forall(member(File-Suffix, ['new.pl'-'', 'old.pl'-(~)]),
           ( format(atom(Object), '~w~w:library/~w.pl', [Commit, Suffix, Library]),
             run(path(git), ['-C', Repository, show, Object], [], exit(0), Bytes),
             directory_file_path(Folder, File, Path),
             setup_call_cleanup(open(Path, write, Out, [encoding(octet)]), write(Out, Bytes), close(Out))
           )),
    concolic(Folder, ['new.pl', '--against', 'old.pl'], Run),
    format("~w, ~w:~n", [Commit, Library]),
    (   Run.status == exit(1)
    ->  forall(limit(5, member(Finding, Run.report.findings)),
               format("    ~s~n        new ~s~n        old ~s~n", [Finding.goal, Finding.new, Finding.old]))
    ;   format("~s", [Run.output])
    ).
