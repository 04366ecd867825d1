:- module(concolic_undefined_calls, []).
:- set_module(base(system)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../exec/trace/definitions', [inspecting/1]).
:- use_module('../program/undefined').
:- use_module(evidence).
:- use_module(raised).

/** <module> Check: an input reaches a call of an undefined predicate

The name must stand in the clause that calls it, and not in the input: a goal that we made up is
bound to be undefined.
*/

:- public check/2.

check(Group, Finding) :-
    distinct(PI, undefined_call(Group, Result, Error, PI)),
    PI = Module:Called,
    result_goal(Result, Goal),
    (   nearest_predicate(Group.context.program, PI, Home:Name)
    ->  ( Home == Module -> Nearest = user:Name ; Nearest = Home:Name ),
        Says = "~w calls ~w, which is not defined; the nearest is ~w"
               -[shown(Goal), predicate(user:Called), predicate(Nearest)]
    ;   Says = "~w calls ~w, which is not defined"-[shown(Goal), predicate(user:Called)]
    ),
    ( left_to_facts(Group.context.program, PI) -> Class = hint ; Class = bug ),
    error_finding(Group, Result, Error, _{class:Class, kind:undefined, says:Says}, Finding).

undefined_call(Group, Result, Error, Module:Name/Arity) :-
    raised(Group, Result, Error),
    subsumes_term(existence_error(procedure, _), Error.formal),
    arg(2, Error.formal, Culprit),
    strip_module(user:Culprit, Module, Name/Arity),
    inspecting(clause(_, Body, Error.clause)),
    mentions(Body, Name),
    \+ mentions(Result.input, Name),
    \+ is_asserted(Group.context.program, Module:Name/Arity).

mentions(Term, Name) :-
    sub_term(Part, Term),
    callable(Part),
    functor(Part, Name, _, _),
    !.
