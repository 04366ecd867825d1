:- module(test_saved_state, []).

/** <module> A program saved with foreign(save) runs without the pack */

:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module('../support/subprocess').
:- use_module(scratch_pack).

:- begin_tests(saved_state).

test(runs_when_the_pack_is_gone,
     [forall(member(Autoload, [true, false])), Output == "p(s(a))\nq(b)\n"]) :-
    project_path('tests/pack/fixtures/saved.pl', Program),
    format(atom(Save), "qsave_program('../state', [foreign(save), autoload(~w), goal(main), \c
                                                   toplevel(halt)])", [Autoload]),
    with_scratch_pack(
        Pack,
        ( run_prolog(['-p', 'library=prolog', '-g', Save, '-t', halt, Program], [cwd(Pack)],
                     exit(0), _),
          file_directory_name(Pack, Folder),
          delete_directory_and_contents(Pack),
          directory_file_path(Folder, state, State),
          current_prolog_flag(executable, Prolog),
          succeeds(Prolog, ['-x', State], [cwd(Folder)], Output)
        )).

:- end_tests(saved_state).
