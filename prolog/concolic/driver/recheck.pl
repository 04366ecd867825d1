:- module(concolic_recheck,
          [ recheck/4                   % +Session, +Source, +Tests0, -Tests
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(process), [process_create/3, process_kill/2, process_wait/2]).
:- use_module('../host/isolate', [call_within/2]).
:- use_module('../output/plunit_file').

/** <module> Run the written tests in a new process

A replay shows what a goal does in the generator's process. In another it may
do something else: it can depend on the command line, on the libraries that
happen to be loaded, on the order of two variables, or on goal expansion in
the test's body. Only running the file itself shows that. clean_run.pl is the
other end.
*/

%!  recheck(+Session, +Source, +Tests0, -Tests) is semidet.
%
%   Tests is Tests0 with those blocked that fail in a new process. Fails if
%   that process gives no verdict in time.

recheck(Session, Source, Tests0, Tests) :-
    unit_name(Source, Unit),
    test_names(Tests0, Names),
    pairs_keys_values(Named, Names, Tests0),
    findall(Name, ( member(Name-Test, Named), Test.outcome \= blocked(_) ), Runnable),
    get_time(Now),
    Seconds is max(2 * Session.run_seconds, Session.start + Session.time_limit - Now),
    catch(with_test_file(Source, Tests0, File,
                         ask(Seconds, run(File, Unit, Runnable), Output)),
          error(_, _), fail),
    split_string(Output, "\n", "", Lines),
    once(( member(Line, Lines), string_concat("concolic failed: ", List, Line) )),
    term_string(Failed, List),
    maplist(block_if_in(Failed), Names, Tests0, Tests).

block_if_in(Failed, Name, Test0, Test) :-
    (   memberchk(Name, Failed)
    ->  Test = Test0.put(_{outcome:blocked(varies), effects:[]})
    ;   Test = Test0
    ).

with_test_file(Source, Tests, File, Goal) :-
    setup_call_cleanup(
        tmp_file_stream(File, Out, [encoding(utf8), extension(plt)]),
        ( file_directory_name(File, Folder),
          call_cleanup(write_tests(Source, Folder, Tests, Out), close(Out)),
          once(Goal)
        ),
        delete_file(File)).

ask(Seconds, Question, Output) :-
    current_prolog_flag(executable, Prolog),
    module_property(concolic_recheck, file(Here)),
    absolute_file_name('../host/clean_run.pl', Script, [relative_to(Here)]),
    setup_call_cleanup(
        process_create(Prolog, ['-f', none, '-g', 'concolic_clean_run:serve', '-t', halt, Script],
                       [ stdin(pipe(In, [encoding(utf8)])), stdout(pipe(Out, [encoding(utf8)])),
                         stderr(null), process(Pid) ]),
        ( format(In, "~k .~n", [Question]),
          close(In),
          catch(call_within(Seconds, read_string(Out, _, Output)), concolic_stop(timed_out), fail)
        ),
        ( process_kill(Pid, kill),
          process_wait(Pid, _),
          close(In, [force(true)]),
          close(Out, [force(true)])
        )).
