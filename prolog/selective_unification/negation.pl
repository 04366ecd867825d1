:- module(selective_negation,
          [ conditions/5                % +Vars, +Guard, -Definitions, -Formulas, -Cases
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/2, maplist/3]).
:- use_module(library(clpfd), [op(_, _, _)]).
:- use_module(library(lists), [append/3, member/2, select/3]).
:- use_module(guards, [typed_variables/2]).
:- use_module(rationals, [projection/3]).
:- use_module(variables).

/** <module> A guard in a form that can be negated

A guard holds if some values of its _local_ variables satisfy it, and the
solvers leave many such variables: `X+Y #< 7` comes back as `X+Y #= T, T in
inf..6`. To negate a guard, they must go. A local integer is mostly a function
of the other variables, so its definition can hold either way. Local rationals
are projected out.
*/

%!  conditions(+Vars, +Guard, -Definitions, -Formulas, -Cases) is semidet.
%
%   The Definitions can be met whatever values Vars have. The arithmetic of
%   Guard then holds exactly if all the reifiable Formulas do, and all the
%   relations of one list in Cases. Fails if a local variable cannot be removed.

conditions(Vars, Guard, Definitions, Formulas, Cases) :-
    convlist(argument_of(fd), Guard, Goals),
    definitions(Goals, Vars, Known, Definitions, Others),
    other_variables(Others, Known, []),
    maplist(reifiable, Others, Formulas),
    convlist(argument_of(q), Guard, Relations),
    other_variables(Relations, Vars, Locals),
    typed_variables(Guard, types(Integers, _)),
    untouched(Locals, Integers),
    projection(Vars, Relations, Cases).

argument_of(Name, Literal, Argument) :-
    Literal =.. [Name, Argument].

definitions(Goals, Known0, Known, Definitions, Others) :-
    (   select(Goal, Goals, Rest),
        definition(Goal, Var, Value, Formulas),
        untouched([Var], Known0),
        other_variables(Value, Known0, [])
    ->  append(Formulas, Later, Definitions),
        definitions(Rest, [Var|Known0], Known, Later, Others)
    ;   Known-Definitions-Others = Known0-[]-Goals
    ).

definition(A #= B, Var, Value, [A #= B]) :-
    member(Var-Value, [A-B, B-A]),
    var(Var),
    is_total(Value).
definition(A #<==> B, Var, Value, [Formula #<==> Var]) :-
    member(Var-Value, [A-B, B-A]),
    var(Var),
    reifiable(Value, Formula).

is_total(E), ( var(E) ; integer(E) ) => true.
is_total(E), E =.. [Op, A, B], memberchk(Op, [//, div, mod, rem]) =>
    integer(B),
    B =\= 0,
    is_total(A).
is_total(A ^ B) =>
    integer(B),
    B >= 0,
    is_total(A).
is_total(E) =>
    E =.. [Op|Args],
    memberchk(Op, [+, -, *, abs, min, max]),
    maplist(is_total, Args).

% A bare truth value would be held to 0..1 even where the guard is false.
reifiable(Goal, Formula), ( var(Goal) ; integer(Goal) ) =>
    Formula = (Goal #= 1).
reifiable(Goal, Formula), Goal =.. [Op|Args], memberchk(Op, [#\, #/\, #\/, #==>, #<==, #<==>]) =>
    maplist(reifiable, Args, Formulas),
    Formula =.. [Op|Formulas].
reifiable(Goal, Formula) =>
    functor(Goal, Op, 2),
    memberchk(Op, [in, #=, #\=, #<, #=<, #>, #>=]),
    Formula = Goal.
