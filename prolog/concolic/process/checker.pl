:- module(concolic_checker,
          [ become_checker/4,           % +Flags, +State0, -State, -Reply
            try_tests/3,                % +Trial, +State, -Verdict
            go/1,                       % +Where
            load_errors/2,              % +Path, -Why
            test_ending/3               % +Test, +Seconds, -Ending
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, list_to_set/2, member/2, subtract/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(plunit), [run_tests/1]).
% Each fork that runs a test would load these for plunit.
:- forall(member(Library, [aggregate, error, option, ordsets]), use_module(library(Library), [])).
:- use_module(isolate).
:- use_module(late_loads, [rolled_back_files/1]).
:- use_module(surroundings).
:- use_module(worker, []).
:- use_module(wrappers).

/** <module> Run written tests as their user will

The generator's own runs share a process with its libraries, and call a goal
without compiling it. Only the test file itself shows whether a test passes. So
a process that has loaded nothing but plunit and the guards runs that file.
*/

load_seconds(60).                       % a test file may have to load the program

:- meta_predicate quietly(+, +, 0, -).
:- thread_local complaint/4.            % Kind, Place, Message, Text
:- public complain/4.

%!  become_checker(+Flags, +State0, -State, -Reply) is det.
%
%   Flags are the program's, as for set_up_runs/1. They hold from now on.

become_checker(Flags, _, checker{flags:[], watch:[]}, true) :-
    install_wrappers,
    forall(member(flag(Name, _, Value), Flags), set_prolog_flag(Name, Value)).

%!  try_tests(+Trial, +State, -Verdict) is det.
%
%   Trial is a dict of:
%
%     - before, after: where to move/1 before the files are loaded, and after.
%     - files: each file(Path, Text, Unit, Tests). Tests is `whole` to run the Unit in one go.
%       Or else it has Name-PI for each test, with what it calls. As together(Tests), these too
%       run in one go.
%     - seconds: what the whole or each test gets.
%     - others: `none`, or others(Paths, Seconds) to load those files too. Then ours run both
%       before and after all the other units, which get Seconds together.
%     - modules, sources: those of the program.
%
%   Verdict is unloadable(Why), `no_plunit` if not even a test of `true` passes, or
%   tried(Failed, Preloads, Faults): the names of tests or `whole`, the files to load before them,
%   and the errors that only a fault of ours explains. Why is unsafe(What) or errors(Messages).

try_tests(Trial, _, Verdict) :-
    go(Trial.before),
    ( Trial.others = others(Paths, _) -> true ; Paths = [] ),
    append(Trial.files, Paths, Loads),
    (   member(Module, Trial.modules), module_property(Module, file(Library)),
        \+ memberchk(Library, Trial.sources)
    ->  format(string(Message), "the module ~q is taken by ~w", [Module, Library]),
        Verdict = unloadable(errors([Message]))
    ;   member(File, Loads), does_not_load(File, Why)
    ->  Verdict = unloadable(Why)
    ;   \+ plunit_runs
    ->  Verdict = no_plunit
    ;   go(Trial.after),
        change_locale(Trial.before),
        change_locale(Trial.after),
        failures(Trial, Alone),
        rolled_back_files(Files),
        findall(Spec, ( member(Path, Files), short_name(Path, Spec) ), Preloads),
        ( others_ran(Trial) -> failures(Trial, Later) ; Later = [] ),
        append(Alone, Later, Failed),
        findall(Fault, fault(Fault), Faults),
        Verdict = tried(Failed, Preloads, Faults)
    ).

%!  go(+Where) is det.
%
%   As move/1, which the guards would refuse.

go(Where) :-
    refusing(Level),
    setup_call_cleanup(set_refusing(nothing), move(Where), set_refusing(Level)).

short_name(Path, Spec) :-
    (   absolute_file_name(library(.), Library, [file_type(directory), solutions(all), file_errors(fail)]),
        atom_concat(Library, /, Prefix),
        atom_concat(Prefix, File, Path)
    ->  file_name_extension(Base, _, File),
        Spec = library(Base)
    ;   Spec = Path
    ).

% We have written what cannot be read, or plunit has thrown rather than failed a test.
fault(Error) :-
    complaint(error, Place, Error, _),
    ( Place = unit(_, _) -> subsumes_term(error(syntax_error(_), _), Error) ; Place == plunit ).


                 /*******************************
                 *            LOADING           *
                 *******************************/

%!  load_errors(+Path, -Why) is semidet.
%
%   Load a test file. Fails if that goes without an error, even in one of its tests. Why is as for try_tests/3.

load_errors(Path, Why) :-
    (   does_not_load(Path, Own)
    ->  Why = Own
    ;   findall(Text, complaint(error, _, _, Text), [First|More]),
        Why = errors([First|More])
    ).

% A goal expansion may complain of one test, and that is no fault of the others. Directives stay
% guarded even under `--unsafe`, as they have had their effect once already.
does_not_load(File, Why) :-
    load_seconds(Seconds),
    fully_guarded(load(File, Seconds, Ending)),
    findall(Text, complaint(error, loading, _, Text), Messages),
    (   Ending = refused(What)
    ->  Why = unsafe(What)
    ;   Messages \== []
    ->  Why = errors(Messages)
    ;   Ending \== done,
        format(string(Message), "loading ended with ~W", [Ending, [quoted(true), max_depth(8)]]),
        Why = errors([Message])
    ).

load(file(Path, Text, _, _), Seconds, Ending) =>
    setup_call_cleanup(( open_string(Text, In), set_stream(In, file_name(Path)) ),
                       quietly(loading(Path), Seconds, load_files(user:Path, [stream(In)]), Ending),
                       close(In)).
load(Path, Seconds, Ending) =>
    quietly(loading(Path), Seconds, load_files(user:Path, [if(not_loaded)]), Ending).

% The flags of a program hold for plunit too. That of 9.2 cannot run with `iso`. This is asked
% first, as a test that is stopped at its time limit may leave plunit in any state.
plunit_runs :-
    load_seconds(Seconds),
    absolute_file_name('trial_0.plt', Path),
    \+ does_not_load(file(Path, ":- begin_tests(trial_0). test(t) :- true. :- end_tests(trial_0).", _, _), _),
    quietly(test(t), Seconds, run_tests(trial_0:t), done).


                 /*******************************
                 *            RUNNING           *
                 *******************************/

failures(Trial, Names) :-
    findall(Name,
            ( member(file(_, _, Unit, Tests), Trial.files), fails(Tests, Unit, Trial.seconds, Name) ),
            Names).

fails(whole, Unit, Seconds, Name) =>
    Name = whole,
    \+ ( \+ complaint(error, unit(Unit, _), _, _), passes(Unit, Seconds) ).
fails(together(Tests), Unit, Seconds, Name) =>
    Name = whole,
    \+ ( forall(member(Test, Tests), well_compiled(Unit, Test)), passes(Unit, Seconds) ).
fails(Tests, Unit, Seconds, Name) =>
    member(Name-PI, Tests),
    \+ ( well_compiled(Unit, Name-PI), passes(Unit:Name, Seconds) ).

well_compiled(Unit, Name-PI) :-
    plunit:current_test(Unit, Name, Line, Body, _),
    \+ complaint(_, unit(Unit, Line), _, _),
    \+ compiled_away(Body, PI).

%!  test_ending(+Test, +Seconds, -Ending) is det.
%
%   Ending is `done` if plunit passes Test. Else it is that of timed/4, or refused(What).

test_ending(Spec, Seconds, Ending) :-
    quietly(test(Spec), Seconds, run_tests(Spec), Ending).

passes(Spec, Seconds) :-
    test_ending(Spec, Seconds, Ending),
    (   Ending = threw(error(Formal, Context))
    ->  assertz(complaint(error, plunit, error(Formal, Context), ""))
    ;   true
    ),
    Ending == done.

% A goal expansion has replaced the call, so the test would not cover its predicate.
compiled_away(Test, Predicate/Arity) :-
    current_prolog_flag(iso, false),
    current_prolog_flag(protect_static_code, false),
    clause(Test, Body),
    \+ ( sub_term(Goal, Body), callable(Goal), functor(Goal, Predicate, Arity, _) ).

% It does not matter whether the other units pass, only what state they leave behind.
others_ran(Trial) :-
    Trial.others = others(_, Seconds),
    findall(Unit, plunit:current_test(Unit, _, _, _, _), Repeated),
    findall(Unit, member(file(_, _, Unit, _), Trial.files), Ours),
    subtract(Repeated, [trial_0|Ours], Others),
    Others \== [],
    list_to_set(Others, Units),
    quietly(test(Units), Seconds, run_tests(Units), _).

% Ending is that of timed/4, or refused(What). What a load warns of is kept as complaints.
quietly(Label, Seconds, Goal, Ending) :-
    setup_call_cleanup(
        asserta((user:thread_message_hook(Message, Kind, Lines) :-
                     concolic_checker:complain(Label, Message, Kind, Lines)), Hook),
        timed(Label, Seconds, Goal, Own),
        erase(Hook)),
    ( refusal(What) -> Ending = refused(What) ; Ending = Own ).

complain(loading(_), Message, Kind, Lines) :-
    memberchk(Kind, [error, warning]),
    (   source_location(File, Line)
    ->  format(string(Where), "~w:~d:", [File, Line]),
        prolog_load_context(module, Module),
        ( atom_concat(plunit_, Unit, Module) -> Place = unit(Unit, Line) ; Place = loading )
    ;   Where-Place = ""-loading
    ),
    with_output_to(string(Printed), ( writeln(Where), print_message_lines(current_output, '', Lines) )),
    normalize_space(string(Text), Printed),
    assertz(complaint(Kind, Place, Message, Text)),
    fail.
