:- module(before_and_after, []).

/** <module> Compare a program with probes to the program without

Probes cannot be taken out, so test_probes.pl calls each check in a new process.
A check prints what differs, and fails.
*/

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(ordsets)).
:- use_module(library(solution_sequences)).
:- use_module(library(concolic/exec/probe/probes)).
:- use_module(library(concolic/exec/probe/signals)).
:- use_module(library(concolic/program/program)).
:- use_module(library(concolic/exec/trace/definitions)).
:- use_module(library(concolic/exec/trace/interpreter)).
:- use_module(library(concolic/exec/trace/trace)).
:- use_module(fixtures/probed).

:- public
    behaviour/0, entered/0, sites/0, long_recursion/0, many_answers/0, budget/0, libraries/0.

:- dynamic seen/1.

:- if(exists_source(library(prolog_coverage))).
:- use_module(library(prolog_coverage), [coverage/2]).
:- multifile prolog_coverage:report_hook/2.
prolog_coverage:report_hook(Succeeded, Failed) :- assertz(seen(Succeeded)), assertz(seen(Failed)).
:- else.
:- use_module(library(test_cover), [show_coverage/2 as coverage]).
:- multifile prolog_cover:report_hook/2.
prolog_cover:report_hook(Succeeded, Failed) :- assertz(seen(Succeeded)), assertz(seen(Failed)).
:- endif.

behaviour :-
    same(_, result, result).

entered :-
    same(_, entered_by_library, entered_by_probes).

sites :-
    same(traced, traced, probed).

same(Kind, Before, After) :-
    module_program([probed], Program),
    findall(probed:Goal, sample(Goal, Kind), Goals),
    same(Program, Goals, Before, After).

same(Program, Goals, Before, After) :-
    maplist(call(Before, Program), Goals, Expected),
    install_probes(Program),
    maplist(call(After, Program), Goals, Found),
    maplist(report, Goals, Expected, Found),
    Expected =@= Found.

report(Goal, Expected, Found) :-
    (   Expected =@= Found
    ->  true
    ;   format("~q~n  without probes: ~q~n  with probes: ~q~n", [Goal, Expected, Found])
    ).

module_program(Modules, Program) :-
    findall(File, ( member(Module, Modules), module_property(Module, file(File)) ), Files),
    program(Files, Program).

% The answers, whether each left a choice, and the error.
result(_, Goal, Result) :-
    abolish_all_tables,
    catch(snapshot(findall(Goal-Det, limit(9, call_cleanup(Goal, Det = true)), Result)),
          Ball, Result = Ball).

probed(Program, Goal, Notes) :-
    covering(result(Program, Goal, _), Notes).

traced(Program, Module:Goal, Notes) :-
    start_trace(Program.code, [], [], settings(10 000, 0, none, false)),
    copy_term(Goal, Symbolic),
    catch(forall(interpret(Module, Goal, Symbolic), true), error(_, _), true),
    finish_trace(_, Timed, _),
    findall(Note,
            ( member(Note-_, Timed), memberchk(Note, [entered(_), exited(_), branch(_)]) ),
            Notes).

entered_by_probes(Program, Goal, Ids) :-
    probed(Program, Goal, Notes),
    findall(Id, ( member(entered(Id), Notes), static(Program, Id) ), Ids).

entered_by_library(Program, Goal, Ids) :-
    retractall(seen(_)),
    coverage(before_and_after:result(Program, Goal, _), []),
    findall(Id,
            ( seen(Refs), member(Ref, Refs),
              trie_lookup(Program.code, Ref, _),
              clause_code(Program.code, Ref, Clause),
              arg(1, Clause, Id),
              static(Program, Id)
            ),
            Unsorted),
    sort(Unsorted, Ids).

% The coverage library leaves out the others.
static(Program, Id) :-
    memberchk(clause(Id, Module:Name/Arity, _, _), Program.clauses),
    functor(Head, Name, Arity),
    \+ predicate_property(Module:Head, dynamic).

long_recursion :-
    module_program([probed], Program),
    install_probes(Program),
    set_prolog_flag(stack_limit, 20 000 000),
    forall(member(Name, [down, dynamic_down]),
           ( covering(call(probed:Name, 1 000 000), Notes),
             coverage_goals(Program, [probed:Name/1], Targets),
             ord_subtract(Targets, Notes, Missed),
             \+ memberchk(exited(_), Missed),
             \+ memberchk(entered(_), Missed)
           )).

many_answers :-
    module_program([probed], Program),
    install_probes(Program),
    start_probes(100 000),
    once(( probed:from(0, N), N == 10 000 )),
    stop_probes(_).

budget :-
    module_program([probed], Program),
    install_probes(Program),
    start_probes(1000),
    catch(probed:stubborn, Ball, true),
    stop_probes(_),
    Ball == concolic_stop(unfinished).

% The generator itself runs on these.
libraries :-
    use_module(library(assoc), []),
    module_program([lists, ordsets, apply, assoc], Program),
    Goals = [ lists:append(_, _, [a, b]), lists:sum_list([1|a], _), lists:nth1(_, [a, b], _),
              ordsets:ord_union([a, c], [b], _), apply:foldl(plus, [1, 2], 0, _),
              assoc:list_to_assoc([a-1, b-2, c-3], _), lists:max_member(_, foo)
            | Arithmetic ],
    (   current_prolog_flag(version, Version), Version < 100000
    ->  Arithmetic = [lists:sumlist([1, a], _)]
    ;   Arithmetic = []                 % Its libraries are optimised, so the error has another context.
    ),
    same(Program, Goals, result, result),
    probed(Program, ordsets:ord_memberchk(a, [a]), Notes),
    member(entered(Id), Notes),
    memberchk(clause(Id, ordsets:ord_memberchk/2, _, _), Program.clauses),
    !.
