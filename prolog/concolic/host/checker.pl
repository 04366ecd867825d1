:- module(concolic_checker,
          [ become_checker/4,           % +Flags, +State0, -State, -Reply
            try_tests/3                 % +Trial, +State, -Verdict
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(plunit), [run_tests/1]).
% Each copy that runs a test would load these for plunit.
:- forall(member(Library, [aggregate, error, option, ordsets]), use_module(library(Library), [])).
:- use_module(isolate).
:- use_module(late_loads, [spoilt_files/1]).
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
%   a list of file(Path, Text, Unit, Tests). Each test is Name-PI with what it calls, and
%   gets Seconds. Verdict is `unloadable`, `no_plunit` if not even a test of `true` passes, or
%   tried(Failed, Spoilt): the names of tests, and the files to load before them.

try_tests(trial(Where, Files, Seconds), _, Verdict) :-
    refusing(Level),
    setup_call_cleanup(set_refusing(nothing), move(Where), set_refusing(Level)),
    (   member(File, Files), \+ loads(File)
    ->  Verdict = unloadable
    ;   \+ plunit_runs
    ->  Verdict = no_plunit
    ;   change_locale(Where),
        findall(Name,
                ( member(file(_, _, Unit, Tests), Files),
                  member(Name-PI, Tests),
                  ( compiled_away(Unit, Name, PI) -> true ; \+ passes(Unit, Name, Seconds) )
                ),
                Failed),
        spoilt_files(Paths),
        findall(Spec, ( member(Path, Paths), short_name(Path, Spec) ), Spoilt),
        Verdict = tried(Failed, Spoilt)
    ).

short_name(Path, Spec) :-
    (   absolute_file_name(library(.), Library, [file_type(directory), solutions(all), file_errors(fail)]),
        atom_concat(Library, /, Prefix),
        atom_concat(Prefix, File, Path)
    ->  file_name_extension(Base, _, File),
        Spec = library(Base)
    ;   Spec = Path
    ).

% A goal expansion has replaced the call, so the test would not cover its predicate.
compiled_away(Unit, Name, Predicate/Arity) :-
    plunit:current_test(Unit, Name, _, Test, _),
    catch(clause(Test, Body), error(permission_error(_, _, _), _), fail),
    \+ ( sub_term(Goal, Body), callable(Goal), functor(Goal, Predicate, Arity, _) ).

% The flags of a program hold for plunit too. That of 9.2 cannot run with `iso`.
plunit_runs :-
    load_seconds(Seconds),
    absolute_file_name('trial_0.plt', Path),
    loads(file(Path, ":- begin_tests(trial_0). test(t) :- true. :- end_tests(trial_0).", _, _)),
    passes(trial_0, t, Seconds).

% A goal expansion may complain of one test, and that is no fault of the others.
loads(file(Path, Text, _, _)) :-
    load_seconds(Seconds),
    setup_call_cleanup(( open_string(Text, In), set_stream(In, file_name(Path)) ),
                       quietly(timed(loading(Path), Seconds, load_files(user:Path, [stream(In)]), done)),
                       close(In)),
    \+ complaint(error, elsewhere).

passes(Unit, Name, Seconds) :-
    plunit:current_test(Unit, Name, Line, _, _),
    \+ ( atom_concat(plunit_, Unit, Module), complaint(_, Module:Line) ),
    quietly(timed(test(Name), Seconds, run_tests(Unit:Name), done)),
    !.

:- meta_predicate quietly(0).
:- thread_local complaint/2.
:- public complain/1.

% Goal succeeds, and nothing is refused. What it warns of is kept as complaints.
quietly(Goal) :-
    setup_call_cleanup(
        asserta((user:thread_message_hook(_, Kind, _) :- concolic_checker:complain(Kind)), Hook),
        ( Goal -> Passed = true ; Passed = false ),
        erase(Hook)),
    \+ refusal(_),
    Passed == true.

complain(Kind) :-
    memberchk(Kind, [error, warning]),
    (   prolog_load_context(module, Module), sub_atom(Module, 0, _, _, plunit_),
        source_location(_, Line)
    ->  assertz(complaint(Kind, Module:Line))
    ;   assertz(complaint(Kind, elsewhere))
    ),
    fail.
