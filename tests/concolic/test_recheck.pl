:- module(test_recheck, []).

/** <module> The written tests pass in another process than the generator's */

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

generated(Text, Seconds, Report, Folder) :-
    save(Folder, 'p.pl', Text),
    concolic_in(Folder, ['p.pl', '-o', 'p.plt', '--time-limit', Seconds], exit(0), Report).

:- begin_tests(recheck).

test(a_result_of_this_process_only_is_blocked,
     [ forall(member(Body, [ "current_prolog_flag(argv, [_, _|_])",
                             "current_module(concolic_rounds)" ])) ]) :-
    format(string(Text), ":- mode p(+).~np(here) :- ~s.~np(anywhere).~n", [Body]),
    with_temporary_folder(Folder,
        ( generated(Text, 50, Report, Folder),
          passes(Folder, 'p.plt')
        )),
    says(Report, "p(here): its result varies"),
    says(Report, "1/2"),
    \+ sub_string(Report, _, _, _, "new process").

test(a_directive_writes_only_once, Log == "loaded\n") :-
    with_temporary_folder(Folder,
        ( generated(":- open(log, append, Out), writeln(Out, loaded), close(Out).\np.", 50,
                    Report, Folder),
          contents(Folder, log, Log)
        )),
    says(Report, "could not be tried in a new process"),
    says(Report, "Wrote 1 test").

test(a_loop_there_costs_no_test) :-
    with_temporary_folder(Folder,
        generated("p :- repeat, current_module(concolic_rounds), !.", 1, Report, Folder)),
    says(Report, "could not be tried in a new process"),
    says(Report, "Wrote 1 test").

test(a_library_whose_name_is_an_operator) :-
    with_temporary_folder(Folder,
        ( concolic_in(Folder, ['library(record)', '-e', 'current_record(+,-)', '-o', 'r.plt'],
                      exit(0), _),
          passes(Folder, 'r.plt')
        )).

:- end_tests(recheck).
