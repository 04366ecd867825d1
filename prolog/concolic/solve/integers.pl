:- module(concolic_integers,
          [ solve_integers/2            % +Numbers, +Constraints
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, maplist/2, maplist/3, maplist/4]).
:- use_module(library(clpfd), [op(_, _, _)]).
:- use_module(library(lists), [member/2]).
:- use_module('../../selective_unification/effort').
:- use_module('../../selective_unification/integers').
:- autoload('../../selective_unification/relaxation', [relaxation_holds/1]).

/** <module> Guards as formulas over the integers

The solver's own module for them finds the values. This file is loaded when it
is first needed, because library(clpfd) takes longer to load than most programs
take to cover.
*/

effort(300 000).                        % Inferences to post, and again to label.

%!  solve_integers(+Numbers, +Constraints) is semidet.
%
%   Bind each Var of number(Var, Kinds, Wish, Home) in Numbers: to Wish if
%   that can be, else to a value near Home.
%
%   @error resource_error(integers) if the search takes too long.

solve_integers(Numbers, Constraints) :-
    maplist(arg(1), Numbers, Vars),
    copy_term_nat(Vars-Constraints, Copies-Copied),
    convlist(formula, Copied, Formulas),
    maplist(wish, Numbers, Copies, Wishes),
    effort(Effort),
    within_effort(Effort, integers, once(post_integers(Formulas))),
    (   label_near(Wishes, Vars = Copies)
    ->  true
    ;   relaxation_holds(Formulas),
        within_effort(Effort, integers, once(label_all(Copies, Vars = Copies)))
    ).

wish(number(_, _, Wish, Home), X, wish(X, Wish, Home)).

formula(not(Guards), Formula) :-
    maplist(formula, Guards, Formulas),
    integer_negation(Formulas, Formula).
formula(cmp(Op, A, B), Formula) :-
    expression(A, X),
    expression(B, Y),
    relation(Op, Relation),
    Formula =.. [Relation, X, Y].
formula(less(A, B), A #< B) :-
    maplist(integral, [A, B]).
formula(same(A, B), Formula) :-
    (   maplist(integral, [A, B])
    ->  Formula = (A #= B)
    ;   Formula = 0
    ).
formula(type(Test, X), Truth) :-
    integral(X),
    (   call(Test, 0)
    ->  Truth = 1
    ;   Truth = 0
    ).
formula(code(X), Formula) :-
    formula(within(X, [0-0xD7FF, 0xE000-0x10FFFF]), Formula).
formula(within(X, Ranges), X in Domain) :-
    integral(X),
    foldl(add_range, Ranges, 1..0, Domain).
formula(oneof(X, Values), Formula) :-
    findall(N-N, ( member(N, Values), integer(N) ), Ranges),
    formula(within(X, Ranges), Formula).

integral(X) :-
    (   var(X)
    ->  true
    ;   integer(X)
    ).

add_range(Low-High, Domain, Domain \/ Low..High).

relation(=:=, #=).
relation(=\=, #\=).
relation(<, #<).
relation(=<, #=<).
relation(>, #>).
relation(>=, #>=).

expression(E, X), integral(E) => X = E.
expression(E, X), ground(E) => catch(X is E, error(_, _), fail), integer(X).
expression(+A, X) => expression(A, X).
expression(A + 0, X) => expression(A, X).
expression(succ(A), X) => expression(A + 1, X).
expression(A ** B, X) => expression(A ^ B, X).
expression(sign(A), X) => expression(max(-1, min(1, A)), X).
expression(A >> B, X), integer(B) => expression(A div 2^B, X).
expression(A << B, X), integer(B) => expression(A * 2^B, X).
expression(A /\ Mask, X), integer(Mask), Mask > 0, Mask /\ (Mask + 1) =:= 0 =>
    expression(A mod (Mask + 1), X).
expression(E, X), E =.. [Name, A], memberchk(Name, [integer, truncate, floor, ceiling, round]) =>
    expression(A, X).
expression(E, X) =>
    compound_name_arguments(E, Name, Args),
    length(Args, Arity),
    memberchk(Name/Arity, [ (+)/2, (-)/2, (*)/2, (//)/2, (div)/2, (mod)/2, (rem)/2,
                            (^)/2, min/2, max/2, (-)/1, abs/1, (/\)/2, (\/)/2, (xor)/2 ]),
    maplist(expression, Args, Xs),
    compound_name_arguments(X, Name, Xs).
