:- module(selective_relaxation,
          [ relaxation_holds/1,         % +Formulas
            linear_relation/2           % +Formula, -Relation
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/2]).
:- use_module(library(clpfd)).
:- use_module(rationals, [post_rational/1]).

/** <module> Refuting formulas over the integers in the rationals

Linear formulas without a solution can cost propagation as many steps as a
domain has values, and labelling for ever. library(clpq) refutes most at once.
*/

%!  relaxation_holds(+Formulas) is semidet.
%
%   Fails only if the linear Formulas have no solution in rationals. Binds nothing.

relaxation_holds(Formulas) :-
    convlist(linear_relation, Formulas, Shared),
    copy_term_nat(Shared, Relations),
    \+ \+ maplist(post_rational, Relations).

%!  linear_relation(+Formula, -Relation) is semidet.
%
%   Relation is for library(clpq), and holds of all integers that satisfy Formula.

linear_relation(#\ X in inf..High, Relation) => integer(High), Relation = (X >= High + 1).
linear_relation(#\ X in Low..sup, Relation) => integer(Low), Relation = (X =< Low - 1).
linear_relation(X in Domain, Relation) =>
    Y in Domain,
    fd_inf(Y, Low),
    fd_sup(Y, High),
    ( Low == inf -> Above = (0 =< 0) ; Above = (Low =< X) ),
    ( High == sup -> Relation = Above ; Relation = (Above, X =< High) ).
linear_relation(Formula, Relation) =>
    Formula =.. [Op, A, B],
    memberchk(Op-Relation, [ (#=)-(A =:= B), (#=<)-(A =< B), (#>=)-(A >= B),
                             (#<)-(A + 1 =< B), (#>)-(A >= B + 1) ]),
    is_linear(A - B).

is_linear(E), ( var(E) ; integer(E) ) => true.
is_linear(A * B) => ( integer(A) -> is_linear(B) ; integer(B), is_linear(A) ).
is_linear(E) =>
    E =.. [Op|Args],
    memberchk(Op, [+, -]),
    maplist(is_linear, Args).
