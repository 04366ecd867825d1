:- module(concolic_arithmetic_models, []).
:- set_module(base(system)).
:- use_module(library(lists), [max_list/2, member/2, min_list/2, sum_list/2]).
:- use_module(primitives).

/** <module> Models of the built-ins that count and add
*/

:- public modelled/2.

modelled(between(Low, High, X), Body) :-
    integer(Low),
    (   integer(High)
    ->  true
    ;   fixed(High), ( High == inf ; High == infinite )
    ->  true
    ),
    (   var(X)
    ->  Body = count_up(Low, High, X)
    ;   integer(X),
        Body = (limit(1, Low =< X), ( integer(High) -> limit(2, X =< High) ; true ))
    ).
modelled(succ(X, Y), Body) :-
    (   var(X)
    ->  integer(Y), Y >= 0,
        Body = (Y > 0, X is Y - 1)
    ;   integer(X), X >= 0,
        (   var(Y)
        ->  true
        ;   integer(Y), Y >= 0
        ),
        Body = (Y is X + 1)
    ).
modelled(plus(X, Y, Z), Body) :-
    (   var(X)
    ->  integer(Y), integer(Z), Body = (X is Z - Y)
    ;   var(Y)
    ->  integer(X), integer(Z), Body = (Y is Z - X)
    ;   integer(X), integer(Y), optional_integer(Z), Body = (Z is X + Y)
    ).
modelled(aggregate_all(Spec, Goal, Result), (findall(X, Goal, Xs), Body)) :-
    nonvar(Spec),
    (   Spec = sum(X)
    ->  Body = sum_list(Xs, Result)
    ;   Spec = max(X)
    ->  Body = extreme(max, Xs, Result)
    ;   Spec = min(X)
    ->  Body = extreme(min, Xs, Result)
    ).

at_most(X, High) :-
    (   integer(High)
    ->  X =< High
    ;   true
    ).

count_up(Low, High, X) :-
    at_most(Low, High),
    (   X = Low
    ;   Next is Low + 1,
        count_up(Next, High, X)
    ).

extreme(Which, Xs, Result) :-
    (   Xs = [_|_], \+ ( member(X, Xs), \+ number(X) )
    ->  (   Which == max
        ->  max_list(Xs, Result)
        ;   min_list(Xs, Result)
        )
    ;   Spec =.. [Which, Y],
        partly_modelled(aggregate_all/3),
        concrete(aggregate:aggregate_all(Spec, lists:member(Y, Xs), Result))
    ).
