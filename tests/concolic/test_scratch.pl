:- module(test_scratch, []).

/** <module> A run may write in its scratch folder, and nowhere else */

:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(process)).
:- use_module(library(concolic/process/scratch), [expect_scratch/0]).
:- use_module(harness).

:- unhurried.

% The command has the folder `tmp` for its temporary files.
command(Folder, Guard, Arguments, Report) :-
    temporary(Folder, Temporary),
    concolic_in(Folder, ['--verbose'|Arguments], ['TMP'=Temporary, 'CONCOLIC_CONFINE'=Guard], exit(0), Report),
    files(Temporary, []).

temporary(Folder, Temporary) :-
    directory_file_path(Folder, tmp, Temporary),
    make_directory_path(Temporary).

blocked(Report, Acts) :-
    findall(Act,
            ( member(Act, [ keep, stream, folder, null, climb, symbolic, hard, take, replace,
                            update, mode, time, fill ]),
              format(string(Line), "act(~w): unsafe", [Act]),
              sub_string(Report, _, _, _, Line)
            ),
            Repeated),
    list_to_set(Repeated, Acts).

precious(Folder, Text-Time-Mode) :-
    contents(Folder, precious, Text),
    directory_file_path(Folder, precious, File),
    time_file(File, Time),
    script(Folder, "ls -l precious", exit(0), Mode).

:- begin_tests(scratch, [condition(expect_scratch)]).

test(nothing_leads_out_of_the_folder,
     [ forall(member(Guard, [both, kernel])),
       Blocked-After == [climb, symbolic, hard, take, replace, update, mode, time, fill]-Before ]) :-
    with_fixtures(scratch, Folder,
        ( save(Folder, precious, "keep me"),
          precious(Folder, Before),
          command(Folder, Guard, ['files.pl', '--paths', '-o', 't.plt', '--memory-limit', 100], Report),
          contents(Folder, 't.plt', Tests),
          passes(Folder, 't.plt'),
          precious(Folder, After)
        )),
    blocked(Report, Blocked),
    says(Report, "act(fill): unsafe: writes more than a scratch folder holds"),
    forall(member(Act, [keep, stream, folder, null]),
           ( format(string(Call), "findall(true, act(~w), Answers)", [Act]), says(Tests, Call) )).

% Each clause leaves a file behind, and succeeds only if no other is there.
test(each_run_finds_the_folder_empty) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p(a) :- alone. p(b) :- alone. p(c) :- alone.
                                alone :- tmp_file_stream(text, File, Out), write(Out, left),
                                         file_directory_name(File, Own), directory_files(Own, [_, _, _])."),
          command(Folder, both, ['p.pl', '--check', 'p(+oneof([a,b,c]))', '--jobs', 1], Report)
        )),
    says(Report, "No counterexample found"),
    \+ ( member(Part, ["unsafe", "Tried 1 input"]), sub_string(Report, _, _, _, Part) ).

% The test of either would change the user's own temporary folder.
test(a_run_cannot_write_beside_its_names) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p :- current_prolog_flag(tmp_dir, D), atom_concat(D, '/x', F), tell(F).
                                q :- tmp_file(t, T), file_directory_name(T, D), atom_concat(D, '/x', F), tell(F)."),
          command(Folder, both, ['p.pl'], Report)
        )),
    says(Report, "p: unsafe: calls tell/1"),
    says(Report, "q: unsafe: calls tell/1").

test(the_usual_place_can_be_read_and_written) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p(T) :- tmp_file(t, F), tell(F), write('a. '), told, see(F), read(T), seen."),
          concolic_in(Folder, ['p.pl', '-e', 'p(-)'], exit(0), Report)
        )),
    says(Report, "[a]").

test(without_the_kernel_writing_is_refused) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p :- tmp_file_stream(text, _, Out), close(Out)."),
          command(Folder, wrappers, ['p.pl'], Report)
        )),
    says(Report, "p: unsafe: calls tmp_file_stream/3").

test(the_suite_that_is_extended_may_write_too) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p(Out) :- write(Out, a)."),
          save(Folder, 'own.plt', ":- begin_tests(own).
                                   test(t) :- tmp_file_stream(text, F, S), p(S), close(S), size_file(F, 1).
                                   :- end_tests(own)."),
          command(Folder, both, ['p.pl', '--extend', 'own.plt'], Report)
        )),
    says(Report, "Started from the project's 1 test.").

test(no_folder_outlives_a_kill) :-
    project_path('bin/concolic', Command),
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p :- tmp_file_stream(text, _, _), sleep(600)."),
          temporary(Folder, Temporary),
          process_create(Command, ['p.pl', '--time-limit', 600],
                         [cwd(Folder), environment(['TMP'=Temporary]), stdout(null), process(Pid)]),
          atom_concat(Temporary, '/*/*/swipl_*', Written),
          call_cleanup(eventually(expand_file_name(Written, [_|_])),
                       ( process_kill(Pid, kill), process_wait(Pid, _) )),
          eventually(files(Temporary, []))
        )).

:- end_tests(scratch).

eventually(Goal) :-
    once(( between(1, 30 000, _), sleep(0.01), Goal )).
