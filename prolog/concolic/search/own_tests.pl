:- module(concolic_own_tests,
          [ run_own_tests/5,            % +Context, +Files, +Place, +Server, -OwnTests
            running/2,                  % +Where, :Goal
            load_tests/1                % +File
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, list_to_set/2, member/2]).
:- use_module(library(plunit), [run_tests/1]).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module('../common/counters').
:- use_module('../common/literal', [within_size/2]).
:- use_module('../common/portable').
:- use_module('../exec/budget', [out_of_time/2, seconds_left/3, stopwatch/2]).
:- use_module('../exec/probe/probes').
:- use_module('../process/isolate').
:- use_module('../process/late_loads', [counted_inferences/1]).
:- use_module('../process/scratch', [has_scratch/0, in_scratch/1]).

/** <module> Learn from the tests that a project has

They run in a worker, in their own order and with nothing undone between them, so
the worker is good for nothing else afterwards.
*/

:- meta_predicate running(+, 0).
:- public noting_call/2, load_problem/1.

calls_per_predicate(60).                % each becomes an input of every search of it
largest_call(400).                      % compound terms in an argument
load_seconds(30).

%!  run_own_tests(+Context, +Files, +Place, +Server, -OwnTests) is det.
%
%   Place is Folder-Where. Load the plunit Files from Folder, and run them there if Where is
%   `in_place`, or in a new folder if it is `in_scratch`. OwnTests is a dict of the
%   goals `covered`, the `calls` that the tests made to the program, and the
%   numbers of `tests` and of those that `failed`, were refused or had no time. It also
%   has the `files`, the `folder`, `where`, their `units`, and the `seconds` that they took. The others have
%   `passed`, each as passed(Unit:Name, Covered, Inferences, Seconds).
%
%   @error concolic(load_failed(File, Messages)), concolic(no_own_tests(Files))

run_own_tests(Context, Files, Folder-Where, Server, OwnTests) :-
    working_directory(_, Folder),
    findall(Unit, plunit:current_test(Unit, _, _, _, _), Before),
    maplist(load_tests, Files),
    findall(Unit:Name,
            ( plunit:current_test(Unit, Name, _, _, _), among(Unit, Before, Files) ),
            Repeated),
    list_to_set(Repeated, Tests),
    (   Tests == []
    ->  throw(error(concolic(no_own_tests(Files)), _))
    ;   true
    ),
    trie_new(Found),
    forall(member(PI, Server.program.predicates), note_calls(Found, PI)),
    stopwatch(running(Where, convlist(passes(Context, Found), Tests, Passed)), Seconds),
    findall(Unit, member(Unit:_, Tests), Names),
    sort(Names, Units),
    maplist(length, [Tests, Passed], [Count, Good]),
    Failed is Count - Good,
    findall(Note, trie_gen(Found, covered(Note), _), Notes),
    sort(Notes, Covered),
    findall(Nth-Call, trie_gen(Found, call(Call), Nth), Numbered),
    keysort(Numbered, Sorted),
    findall(Call, member(_-Call, Sorted), Calls),
    OwnTests = own_tests{ covered:Covered, calls:Calls, tests:Count, failed:Failed, files:Files,
                       folder:Folder, where:Where, units:Units, seconds:Seconds, passed:Passed }.

%!  running(+Where, :Goal) is semidet.

running(in_place, Goal) :- once(Goal).
running(in_scratch, Goal) :- has_scratch, in_scratch(Goal).

% A unit that came with the program counts only if its file is named.
among(Unit, Before, Files) :-
    (   memberchk(Unit, Before)
    ->  atom_concat(plunit_, Unit, Module),
        module_property(Module, file(File)),
        memberchk(File, Files)
    ;   true
    ).

%!  load_tests(+File) is det.

load_tests(File) :-
    load_seconds(Seconds),
    Problems = problems([]),
    b_setval('$concolic_problems', Problems),
    setup_call_cleanup(
        asserta((user:thread_message_hook(_, error, Lines) :-
                     concolic_own_tests:load_problem(Lines)), Hook),
        timed(loading(File), Seconds, load_files(user:File, [if(not_loaded)]), Ending),
        erase(Hook)),
    (   refusal(What)
    ->  throw(error(concolic(tests_refused(File, What)), _))
    ;   Ending = threw(Ball)
    ->  throw(Ball)
    ;   Problems = problems(Messages),
        ( Messages \== [] ; Ending \== done )
    ->  throw(error(concolic(load_failed(File, Messages)), _))
    ;   true
    ).

load_problem(Lines) :-
    with_output_to(string(Printed), print_message_lines(current_output, '', Lines)),
    split_string(Printed, "", "\n", [Text]),
    b_getval('$concolic_problems', Problems),
    Problems = problems(Earlier),
    append(Earlier, [Text], Messages),
    nb_setarg(1, Problems, Messages).

passes(Context, Found, Test, passed(Test, Notes, Inferences, Taken)) :-
    \+ out_of_time(Context, own_tests),
    seconds_left(Context, own_tests, Left),
    Seconds is max(Context.run_seconds, Left / 2),
    b_setval('$concolic_outermost', true),
    counted_inferences(Before),
    stopwatch(timed(test(Test), Seconds, covering(run_tests(Test), _), Ending), Taken),
    counted_inferences(After),
    Inferences is After - Before,
    covered_notes(Notes),
    forall(member(Note, Notes), trie_update(Found, covered(Note), 0)),
    \+ refusal(_),
    Ending == done.

% A wrapper would hide the caller's module from a meta-predicate.
note_calls(Found, Module:Name/Arity) :-
    functor(Head, Name, Arity),
    (   predicate_property(Module:Head, transparent)
    ->  true
    ;   wrap_predicate(Module:Head, concolic_own_tests, Wrapped,
                       concolic_own_tests:noting_call(Found-(Module:Head), Wrapped))
    ).

noting_call(Found-Call, Wrapped) :-
    (   nb_current('$concolic_outermost', true)
    ->  ignore(note_call(Found, Call)),
        b_setval('$concolic_outermost', false),
        call(Wrapped),
        b_setval('$concolic_outermost', true)
    ;   call(Wrapped)
    ).

note_call(Found, Module:Goal) :-
    acyclic_term(Goal),
    largest_call(Largest),
    within_size(Largest, Goal),
    portable(Module:Goal, Call),
    Call =@= Module:Goal,
    \+ trie_lookup(Found, call(Call), _),
    functor(Goal, Name, Arity),
    count(Found, calls(Module:Name/Arity), Earlier),
    calls_per_predicate(Most),
    Earlier < Most,
    count(Found, serial, Nth),
    trie_insert(Found, call(Call), Nth).
