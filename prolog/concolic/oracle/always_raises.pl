:- module(concolic_always_raises, []).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/2]).
:- use_module(library(lists), [append/3]).
:- use_module(library(occurs), [contains_var/2, sub_term/2]).
:- use_module('../common/bodies', [subgoals/4]).
:- use_module('../exec/probe/instrument', [plain_rule/2]).
:- use_module('../exec/trace/definitions', [inspecting/1]).
:- use_module(evidence).
:- use_module(raised).

/** <module> Check: a built-in throws on every input that gets to it

    height(node(L, R), H) :- H is 1 + max(HL, HR), height(L, HL), height(R, HR).

One run shows the error. The text of the clause shows that no input could have avoided it: the
built-in objects to a variable that nothing has seen yet, or to a term that is written there, and no
other argument has a say. So the input needs no type.
*/

:- public check/2.

check(Group, Finding) :-
    ( raised(Group, Result, Error) ; provoked(Group, bad_arithmetic, Result, Error) ),
    inevitable(Error),
    result_goal(Result, Goal),
    functor(Error.call, Name, Arity),
    error_finding(Group, Result, Error,
                  _{ kind:always_raises,
                     says:"~w throws ~w on every input that gets to it, as in ~w"
                          -[predicate(user:Name/Arity), shown(Error.formal), shown(Goal)] },
                  Finding).

bad_arithmetic(_:rule(_, Head, Body)) :-
    body_call(Body, Head, Goal, Before),
    evaluates(Goal),
    bad_operand(Goal, Before, _).

inevitable(Error) :-
    _{formal:Formal, call:Call, clause:Ref} :< Error,
    inspecting(plain_rule(Ref, rule(_, Head, Body))),
    body_call(Body, Head, Written, Before),
    subsumes_term(Written, Call),
    whatever_is_given(Written, Before, Formal),
    !.

whatever_is_given(Goal, Before, Formal), evaluates(Goal) =>
    bad_operand(Goal, Before, Formal).
whatever_is_given(Goal, _, format(Complaint)), formats(Goal, Format, Arguments) =>
    memberchk(Complaint, ['not enough arguments', 'too many arguments']),
    ground(Format),
    is_list(Arguments).
whatever_is_given(Goal, Before, instantiation_error), Goal =.. [Name, Text, _], reads_text(Name) =>
    term_variables(Text, Variables),
    include(is_new(Before), Variables, [_|_]).
whatever_is_given(Goal, Before, Formal) =>
    functor(Formal, Name, _, _),
    memberchk(Name, [instantiation_error, type_error, domain_error]),
    term_variables(Goal, Variables),
    maplist(is_new(Before), Variables).

bad_operand(Goal, Before, Formal) :-
    ( Goal = (_ is Expression) -> true ; arg(_, Goal, Expression) ),
    sub_term(Part, Expression),
    (   var(Part)
    ->  is_new(Before, Part),
        Formal = instantiation_error
    ;   callable(Part),
        \+ current_arithmetic_function(Part),
        functor(Part, Name, Arity, _),
        Formal = type_error(evaluable, Name/Arity)
    ).

is_new(Before, Variable) :-
    \+ contains_var(Variable, Before).

% Before holds all that may have bound a variable on the way to Call.
body_call(Goal, _, _, _), var(Goal) => fail.
body_call((Left ; Right), Before0, Call, Before) =>
    ( body_call(Left, Before0, Call, Before) ; body_call(Right, Before0, Call, Before) ).
body_call(_:Goal, Before0, Call, Before) =>
    body_call(Goal, Before0, Call, Before).
body_call(catch(Goal, Ball, Recovery), Before0, Call, Before) =>
    ( body_call(Goal, Before0, Call, Before) ; body_call(Recovery, Before0-Ball, Call, Before) ).
body_call(Goal, Before0, Call, Before), subgoals(Goal, _, Parts, _), Goal \= catch_with_backtrace(_, _, _) =>
    append(Earlier, [part(Part, _, _)|_], Parts),
    body_call(Part, Before0-Earlier, Call, Before).
body_call(Goal, Before0, Call, Before) =>
    Call-Before = Goal-Before0.

evaluates(Goal) :-
    compound(Goal),
    compound_name_arity(Goal, Name, 2),
    memberchk(Name, [is, <, =<, >, >=, =:=, =\=]).

formats(format(Format, Arguments), Format, Arguments).
formats(format(_, Format, Arguments), Format, Arguments).

% Its first argument must be ground, whatever the second is.
reads_text(Name) :-
    memberchk(Name, [ atom_length, string_length, atomic_list_concat, upcase_atom, downcase_atom,
                      string_upper, string_lower ]).
