:- module(concolic_undefined_calls, []).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, min_member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../exec/trace/definitions', [inspecting/1]).
:- use_module('../program/undefined').
:- use_module(evidence).
:- use_module(raised).

/** <module> Check: an input reaches a call of an undefined predicate

The name must stand in the clause that calls it, and not in the input: a goal that we made up is
bound to be undefined. It is a hint if no input of an entry gets there, but a call of that clause does.
*/

:- public check/2.

check(Group, Finding) :-
    distinct(Module:Called,
             (   (   raised(Group, Result, Error), Class = bug
                 ;   provoked(Group, calls_undefined, Result, Error), Class = hint
                 ),
                 undefined(Group, Result, Error, Module:Called)
             )),
    result_goal(Result, Goal),
    (   nearest(Group.context.program, Module:Called, Nearest)
    ->  Says = "~w calls ~w, which is not defined; the nearest is ~w"
               -[shown(Goal), predicate(user:Called), predicate(Nearest)]
    ;   Says = "~w calls ~w, which is not defined"-[shown(Goal), predicate(user:Called)]
    ),
    error_finding(Group, Result, Error, _{class:Class, kind:undefined, says:Says}, Finding).

% Nearest is in `user` if it needs no module in that clause.
nearest(Program, Module:Name/Arity, Nearest) :-
    (   nearest_predicate(Program, Module:Name/Arity, Home:PI)
    ->  ( Home == Module -> Nearest = user:PI ; Nearest = Home:PI )
    ;   findall(Other, ( current_predicate(system:Other/Arity), dwim_match(Name, Other) ), Others),
        min_member(Builtin, Others),
        Nearest = user:Builtin/Arity
    ).

undefined(Group, Result, Error, Module:Name/Arity) :-
    subsumes_term(existence_error(procedure, _), Error.formal),
    arg(2, Error.formal, Culprit),
    strip_module(user:Culprit, Module, Name/Arity),
    inspecting(clause(_, Body, Error.clause)),
    mentions(Body, Name),
    \+ mentions(Result.input, Name),
    \+ is_asserted(Group.context.program, Module:Name/Arity),
    \+ left_to_facts(Group.context.program, Module:Name/Arity).

calls_undefined(Module:rule(_, _, Body)) :-
    undefined_in(Module:Body, 0).

% Closure is called with so many more arguments.
undefined_in(Closure, More) :-
    strip_module(Closure, Module, Plain),
    callable(Plain),
    Plain \= _:_,
    ( compound(Plain) -> compound_name_arguments(Plain, Name, Given) ; Name-Given = Plain-[] ),
    length(Extra, More),
    append(Given, Extra, Arguments),
    Goal =.. [Name|Arguments],
    (   predicate_property(Module:Goal, defined)
    ->  predicate_property(Module:Goal, meta_predicate(Declaration)),
        arg(Position, Declaration, Count),
        integer(Count),
        arg(Position, Goal, Argument),
        undefined_in(Module:Argument, Count)
    ;   true
    ).

mentions(Term, Name) :-
    sub_term(Part, Term),
    callable(Part),
    functor(Part, Name, _, _),
    !.
