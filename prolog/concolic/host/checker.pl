:- module(concolic_checker,
          [ become_checker/4,           % +Flags, +State0, -State, -Reply
            try_tests/3                 % +Trial, +State, -Verdict
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(library(plunit), [run_tests/1]).
:- use_module(isolate).
:- use_module(surroundings).
:- use_module(worker, []).
:- use_module(wrappers).

/** <module> Run written tests as their user will

The generator's own runs share a process with its libraries, and call a goal
without compiling it. Only the test file itself shows whether a test passes. So
a copy of the process that has loaded nothing but the program runs that file.
*/

load_seconds(60).                       % a test file may have to load the program

%!  become_checker(+Flags, +State0, -State, -Reply) is det.
%
%   Flags are the program's, as for set_up_runs/1. They hold from now on.

become_checker(Flags, _, checker{flags:[], watch:[]}, true) :-
    install_wrappers,
    forall(member(flag(Name, _, Value), Flags), set_prolog_flag(Name, Value)).

%!  try_tests(+Trial, +State, -Verdict) is det.
%
%   Trial is trial(Where, Files, Seconds). Where is as for move/1. Files is
%   a list of file(Path, Text, Unit, Names), and each named test gets Seconds.
%   Verdict is `unloadable`, or failed(Names).

try_tests(trial(Where, Files, Seconds), _, Verdict) :-
    refusing(Level),
    setup_call_cleanup(set_refusing(nothing), move(Where), set_refusing(Level)),
    (   forall(member(File, Files), loads(File))
    ->  findall(Name,
                ( member(file(_, _, Unit, Names), Files),
                  member(Name, Names),
                  \+ passes(Unit, Name, Seconds)
                ),
                Failed),
        Verdict = failed(Failed)
    ;   Verdict = unloadable
    ).

loads(file(Path, Text, _, _)) :-
    load_seconds(Seconds),
    setup_call_cleanup(( open_string(Text, In), set_stream(In, file_name(Path)) ),
                       quietly(timed(loading(Path), Seconds,
                                     load_files(user:Path, [stream(In)]), done), [error]),
                       close(In)).

passes(Unit, Name, Seconds) :-
    plunit:current_test(Unit, Name, _, _, _),
    quietly(timed(test(Name), Seconds, run_tests(Unit:Name), done), []),
    !.

:- meta_predicate quietly(0, +).
:- public complain/2.

% Goal succeeds, nothing is refused, and no message is of one of the Kinds.
quietly(Goal, Kinds) :-
    flag('$concolic_complaints', _, 0),
    setup_call_cleanup(
        asserta((user:thread_message_hook(_, Kind, _) :- concolic_checker:complain(Kind, Kinds)),
                Hook),
        ( Goal -> Passed = true ; Passed = false ),
        erase(Hook)),
    \+ refusal(_),
    flag('$concolic_complaints', 0, 0),
    Passed == true.

complain(Kind, Kinds) :-
    memberchk(Kind, Kinds),
    flag('$concolic_complaints', _, 1),
    fail.
