:- module(update, []).

/** <module> Keep a test file up to date through ten commits of a public project

    swipl benches/update.pl FOLDER [NAME ...]

FOLDER has clones of the projects, with their history. Tests are written ten commits before the one that
is checked out, and edited: a comment, a new name and a test by hand. At each later commit `--update`
runs twice. A row says whether the commit touches `prolog/`, what the first run did, and what went wrong.
*/

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(readutil)).
:- use_module(generator/measure).

:- initialization(main, main).

project(tokenize).
project(msgpack).
project('alternative-router').

edit("% Recorded: ", "% A remark by the maintainer.\n% Recorded: ").
edit("\ntest(", "\ntest(renamed_").
edit("\n% ---- ", "\ntest(by_hand,   X == 2) :-  X is 1+1.  % odd layout\n\n% ---- ").

main([Projects|Names]) :-
    forall(( project(Name), wanted(Names, Name) ),
           ( directory_file_path(Projects, Name, Root),
             with_temporary_folder(Folder, ( git(Folder, [clone, '-q', Root, '.'], _), replay(Name, Folder) ))
           )),
    format("Target: no faults.~n").

git(Folder, Arguments, Lines) :-
    run(path(git), Arguments, [cwd(Folder)], exit(0), Output),
    split_string(Output, "\n", "\n", Lines).

replay(Name, Folder) :-
    git(Folder, [log, '--first-parent', '--reverse', '--format=%h', '-11'], [First|Commits]),
    git(Folder, [checkout, '-q', First], _),
    concolic(Folder, ['.', '-o', 'kept.plt', '--time-limit', 4], _),
    text(Folder, Written),
    findall(Old-New, edit(Old, New), Edits),
    foldl(edited, Edits, Written, Text),
    directory_file_path(Folder, 'kept.plt', File),
    setup_call_cleanup(open(File, write, Out, [encoding(utf8)]), write(Out, Text), close(Out)),
    row([Name, 'prolog/', changed, gone, blocked, added, faults]),
    maplist(step(Folder), Commits).

edited(Old-New, Text0, Text) :-
    once(sub_string(Text0, Before, _, After, Old)),
    sub_string(Text0, 0, Before, _, Front),
    sub_string(Text0, _, After, 0, Back),
    atomics_to_string([Front, New, Back], Text).

atomics_to_string(Parts, Text) :-
    atomic_list_concat(Parts, Atom),
    atom_string(Atom, Text).

text(Folder, Text) :-
    directory_file_path(Folder, 'kept.plt', File),
    read_file_to_string(File, Text, [encoding(utf8)]).

step(Folder, Commit) :-
    git(Folder, [diff, '--name-only', 'HEAD', Commit, --, prolog], Files),
    ( Files == [""] -> Touched = same ; Touched = touched ),
    git(Folder, [checkout, '-q', Commit], _),
    text(Folder, Before),
    update(Folder, Run, Once),
    ( tests_pass('kept.plt', run_tests, [cwd(Folder)]) -> Passes = true ; Passes = false ),
    update(Folder, Again, Twice),
    (   maplist(get_dict(status), [Run, Again], [exit(0), exit(0)])
    ->  Update = Run.report.update,
        maplist(count(Update.tests), ["changed", "gone", "blocked"], Counts),
        length(Update.added, Added),
        findall(Fault, fault(Touched, Passes, Update.tests, [Before, Once, Twice], Fault), Faults),
        append([[Commit, Touched], Counts, [Added, Faults]], Cells),
        row(Cells)
    ;   format("~w: the update went wrong:~n~s~s", [Commit, Run.output, Again.output])
    ).

update(Folder, Run, Text) :-
    concolic(Folder, ['.', '--update', 'kept.plt', '--time-limit', 4], Run),
    text(Folder, Text).

count(Tests, Status, Count) :-
    aggregate_all(count, ( member(Test, Tests), get_dict(status, Test, Status) ), Count).

fault(same, _, [_|_], _, needless_change).
fault(_, false, _, _, does_not_pass).
fault(_, _, [], [Before, Once, _], unreported_change) :-
    \+ only_adds(Before, Once).
fault(_, _, _, [_, Once, _], lost_edit) :-
    \+ forall(edit(_, New), sub_string(Once, _, _, _, New)).
fault(_, _, _, [_, Once, Twice], second_update) :-
    \+ only_adds(Once, Twice).

only_adds(Old, New) :-
    maplist([Text, Lines]>>split_string(Text, "\n", "", Lines), [Old, New], [OldLines, NewLines]),
    foldl([Line, Later0, Later]>>once(append(_, [Line|Later], Later0)), OldLines, NewLines, _).
