:- module(concolic_catch_all, []).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module('../common/bodies', [body_goal/2, conjuncts/2]).
:- use_module('../common/literal', [writable/1]).
:- use_module('../exec/evaluate', [evaluate/6]).
:- use_module('../exec/trace/definitions', [inspecting/1]).
:- use_module(evidence).

/** <module> Check: a catch-all also answers where a guarded clause did

    capped([X|Xs], [10|Ys]) :- X > 10, capped(Xs, Ys).
    capped([X|Xs], [X|Ys]) :- capped(Xs, Ys).

The author has likely left out a cut, or the opposite test. The suspects are pairs of such clauses that
one run with several answers has succeeded through. Each call of their predicate in that run is then
tried on either clause.
*/

:- public check/2, answers_by/2.

results_per_entry(5).
calls_per_result(20).

check(Group, Finding) :-
    distinct(PI, overlap(Group, Result, PI, Second, Call, Answers)),
    PI = Module:_,
    finding(Group, Result,
            _{ class:hint, kind:catch_all, cause:extra_answer, module:Module, goal:Call,
               says:"this clause also answers where a guarded one did: ~w ~w"
                    -[shown(Call), answers(Call, Answers)] },
            Found),
    at_clause(Second, Found, Finding).

overlap(Group, Result, Module:Name/Arity, Second, Call, Answers) :-
    entry_results(Group, Results),
    results_per_entry(Most),
    limit(Most, ( member(Result, Results), Result.status == succeeds, Result.count > 1, ground(Result.input) )),
    findall(Ref, exited_clause(Group, Result, Ref), Exited),
    append(_, [First|Later], Exited),
    clause_property(First, predicate(Module:Name/Arity)),
    inspecting(clause(Module:Guarded, Body, First)),
    guarded(Body),
    documented_modes(Group, Module:Name/Arity, []),
    member(Second, Later),
    clause_property(Second, predicate(Module:Name/Arity)),
    inspecting(clause(Module:General, Other, Second)),
    \+ starts_with_test(Other),
    inner_call(Group, Result, Name/Arity, Call),
    covers(General, Guarded, Call),
    forall(member(Ref, [First, Second]), answers_by(Group, Result, Module:Call, Ref)),
    answers(Group, Result.put(entry/module, Module), Call, Answers),
    Answers = [_, _|_].

exited_clause(Group, Result, Ref) :-
    member(exited(Id), Result.notes),
    trie_lookup(Group.context.code, reference(Id), Ref).

guarded(Body) :-
    starts_with_test(Body),
    \+ ( body_goal(Body, Goal), Goal == ! ).

starts_with_test(Body) :-
    conjuncts(Body, [First|_]),
    callable(First),
    functor(First, Name, Arity),
    memberchk(Name/Arity,
              [ (<)/2, (=<)/2, (>)/2, (>=)/2, (=:=)/2, (=\=)/2, (==)/2, (\==)/2, (\=)/2, (\+)/1, not/1,
                (@<)/2, (@=<)/2, (@>)/2, (@>=)/2, dif/2, memberchk/2, var/1, nonvar/1, atom/1, number/1,
                integer/1, float/1, atomic/1, compound/1, string/1, is_list/1 ]).

inner_call(Group, Result, PI, Call) :-
    in_time(Group),
    evaluate(Group.context, Result.entry, Result.input, 0, plain(watch([PI])), Again),
    calls_per_result(Most),
    limit(Most, member(called(_:Call), Again.notes)),
    writable(Call).

% The head General takes every input that Guarded does. The inputs are the ground arguments of Call.
covers(General, Guarded, Call) :-
    compound(Call),
    findall(Position, ( arg(Position, Call, Argument), ground(Argument) ), [One|More]),
    maplist(inputs([One|More]), [General, Guarded], [Wide, Narrow]),
    subsumes_term(Wide, Narrow).

inputs(Positions, Head, Inputs) :-
    maplist(argument(Head), Positions, Inputs).

argument(Head, Position, Argument) :-
    arg(Position, Head, Argument).

answers_by(Group, Result, Call, Ref) :-
    nth_clause(_, Nth, Ref),
    answers(Group, Result, \+ \+ concolic_catch_all:answers_by(Call, Nth), [_]).

answers_by(Module:Call, Nth) :-
    nth_clause(Module:Call, Nth, Ref),
    inspecting(clause(Module:Call, Body, Ref)),
    call(Module:Body).
