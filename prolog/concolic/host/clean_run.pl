:- module(concolic_clean_run, []).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(library(plunit), [run_tests/1]).
:- use_module(wrappers).

/** <module> The process that recheck.pl starts

It reads run(File, Unit, Names), and answers with a line that names the tests
that failed. It loads little but the guards, so as to be like the process in
which a user runs the tests. There is no answer if loading the program needs
anything that they refuse.
*/

:- public serve/0.

serve :-
    set_stream(user_input, encoding(utf8)),
    prompt(_, ''),
    read_term(user_input, run(File, Unit, Names), []),
    call_cleanup(failing_tests(File, Unit, Names, Failed), set_guard(none)),
    set_stream(user_output, encoding(utf8)),
    format(user_output, "~nconcolic failed: ~k~n", [Failed]),
    flush_output(user_output).

failing_tests(File, Unit, Names, Failed) :-
    install_wrappers,
    asserta((user:message_hook(load_file(done(_, _, _, _, _, _)), _, _) :-
                 concolic_wrappers:install_wrappers, fail)),
    watch_input,
    set_guard(all),
    load_files(user:File, []),
    \+ refused(_),
    statistics(errors, 0),
    findall(Name, ( member(Name, Names), \+ passes(Unit:Name) ), Failed).

passes(Test) :-
    clear_refusal,
    catch(run_tests(Test), _, fail),
    \+ refused(_).
