:- module(concolic_always_raises, []).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(occurs), [contains_var/2, sub_term/2]).
:- use_module('../common/bodies', [subgoals/4]).
:- use_module('../exec/probe/instrument', [plain_rule/2]).
:- use_module('../exec/trace/definitions', [inspecting/1]).
:- use_module(evidence).
:- use_module(raised).

/** <module> Check: a built-in throws on every input that gets to it

    height(node(L, R), H) :- H is 1 + max(HL, HR), height(L, HL), height(R, HR).

One run shows the error. The text of the clause shows that no input could have avoided it: the
built-in objects to a variable that nothing has seen yet, or to a term that is written there. So the
input needs no type.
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
    operands(Goal, Operands),
    member(Operand, Operands),
    sub_term(Part, Operand),
    ( var(Part) -> is_new(Before, Part) ; atom(Part), \+ current_arithmetic_function(Part) ).

inevitable(Error) :-
    _{formal:Formal, call:Call, clause:Ref} :< Error,
    inspecting(plain_rule(Ref, rule(_, Head, Body))),
    body_call(Body, Head, Written, Before),
    subsumes_term(Written, Call),
    operands(Written, Operands),
    term_variables(Operands, Variables),
    exclude(is_new(Before), Variables, Given),
    copy_term(Written-Given, Call-Values),
    ( Given == Variables -> New = none ; New = some ),
    whatever_is_given(Formal, Written, Operands, New, Values),
    !.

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

% The arguments that a built-in reads, if it has one that it only ever writes.
operands(_ is Expression, Operands) => Operands = [Expression].
operands(format(_, Format, Arguments), Operands) => Operands = [Format, Arguments].
operands(Goal, Operands), Goal =.. [Name, Input, _], one_way(Name) => Operands = [Input].
operands(Goal, Operands) => Goal =.. [_|Operands].

one_way(Name) :-
    memberchk(Name, [ atom_length, string_length, atomic_list_concat, upcase_atom, downcase_atom,
                      string_upper, string_lower, sort, msort, keysort ]).

% Values are what the run had for those variables of Operands that are not new.
whatever_is_given(instantiation_error, Written, _, New, Values) =>
    New == some,
    ( evaluates(Written) -> true ; ground(Values) ).
whatever_is_given(format(_), _, Operands, _, _) =>
    Operands = [Format|Rest],
    ground(Format),
    forall(member(Arguments, Rest), is_list(Arguments)).
whatever_is_given(evaluation_error(_), _, _, _, Values) =>
    Values == [].
whatever_is_given(Formal, _, Operands, _, Values), culprit(Formal, Culprit) =>
    holds(Operands, Culprit),
    \+ holds(Values, Culprit).
whatever_is_given(_, _, _, _, _) =>
    fail.

evaluates(Goal) :-
    compound(Goal),
    compound_name_arity(Goal, Name, 2),
    memberchk(Name, [is, <, =<, >, >=, =:=, =\=]).

culprit(type_error(Type, Term), Culprit) :-
    (   Type == evaluable, Term = Name/Arity, atom(Name), integer(Arity)
    ->  functor(Culprit, Name, Arity)
    ;   Culprit = Term
    ).
culprit(domain_error(_, Culprit), Culprit).

% One of Terms has a part with the name and arity of Culprit.
holds(Terms, Culprit) :-
    nonvar(Culprit),
    functor(Culprit, Name, Arity, _),
    member(Term, Terms),
    sub_term(Part, Term),
    nonvar(Part),
    functor(Part, Name, Arity, _),
    !.
