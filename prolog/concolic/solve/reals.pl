:- module(concolic_reals,
          [ solve_reals/2               % +Numbers, +Constraints
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [reverse/2, same_length/2]).
:- use_module('../../selective_unification/effort').
:- use_module('../../selective_unification/rationals').

/** <module> Guards with floats, as relations over the rationals

The solver's own module for them finds the values. Rounding a solution to
floats can break it, and then the next candidate is tried.
*/

effort(300 000).                        % Inferences.

%!  solve_reals(+Numbers, +Constraints) is semidet.
%
%   As solve_integers/2. A number stays an integer where its kinds and the
%   constraints allow.
%
%   @error resource_error(reals) if the search takes too long.

solve_reals(Numbers, Constraints) :-
    maplist(arg(1), Numbers, Vars),
    copy_term_nat(Vars-Constraints, Copies-Copied),
    convlist(formula, Copied, Formulas),
    effort(Effort),
    within_effort(Effort, reals,
                  once(( maplist(post_rational, Formulas),
                         pick_all(Numbers, Copies, Values),
                         Vars = Values
                       ))).

formula(not([Guard]), Formula) :-
    formula(Guard, Positive),
    rational_negation(Positive, Formula).
formula(less(A, B), Formula) :-
    formula(cmp(<, A, B), Formula).
formula(cmp(Op, A, B), Formula) :-
    expression(A, X),
    expression(B, Y),
    Formula =.. [Op, X, Y].

expression(E, X), var(E) => X = E.
expression(E, X), ground(E) => catch(X is rationalize(E), error(_, _), fail).
expression(float(A), X) => expression(A, X).
expression(E, X) =>
    compound_name_arguments(E, Name, Args),
    memberchk(Name, [+, -, *, /, abs, min, max]),
    maplist(expression, Args, Xs),
    compound_name_arguments(X, Name, Xs).

% A product becomes linear once one factor is known, so the order matters.
pick_all(Numbers, Xs, Values) :-
    same_length(Numbers, Values),
    (   maplist(pick, Numbers, Xs, Values)
    ;   Numbers = [_, _|_],
        maplist(reverse, [Numbers, Xs, Values], [Numbers1, Xs1, Values1]),
        maplist(pick, Numbers1, Xs1, Values1)
    ).

pick(number(_, Kinds, Wish, _), X, Value) :-
    near_rational(X, Wish),
    (   integer(X), memberchk(integer, Kinds)
    ->  Value = X
    ;   memberchk(float, Kinds),
        Value is float(X)
    ).
