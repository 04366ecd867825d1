:- module(selective_rationals,
          [ rational_negation/2,        % +Relation, -Negation
            post_rational/1,            % +Relation
            projection/3,               % +Vars, +Relations, -Cases
            near_rational/2,            % ?X, +Wish
            label_rationals/1           % +Vars
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/6, maplist/2, maplist/3, partition/4]).
:- use_module(library(clpq), [{}/1, dump/3, inf/2, sup/2]).
:- use_module(library(lists), [append/2, append/3, member/2, same_length/2]).
:- use_module(variables).

/** <module> Solving over the rationals, with library(clpq)

A relation is what {}/1 takes, without a conjunction. Posting decides the
linear ones. The others wait until they have become linear.
*/

%!  rational_negation(+Relation, -Negation) is semidet.

rational_negation(Relation, Negation) :-
    Relation =.. [Op, A, B],
    opposite(Op, Opposite),
    Negation =.. [Opposite, A, B].

opposite(=, =\=).
opposite(=:=, =\=).
opposite(=\=, =:=).
opposite(<, >=).
opposite(=<, >).
opposite(>, =<).
opposite(>=, <).

%!  post_rational(+Relation) is semidet.

post_rational(Relation) :-
    catch({Relation}, error(evaluation_error(_), _), fail).

%!  projection(+Vars, +Relations, -Cases) is semidet.
%
%   Relations hold for some value of their other variables exactly if all
%   relations of one list in Cases do. Those have only Vars. Fails if a
%   nonlinear relation is in the way.

projection(Vars, Relations, Cases) :-
    partition(only_about(Vars), Relations, Plain, Hidden),
    (   Hidden == []
    ->  Cases = [Plain]
    ;   copy_term_nat(Vars-Hidden, Copies-Copied),
        findall(Names-Case, projected(Copies, Copied, Names, Case), Found),
        maplist(case(Vars, Plain), Found, Cases)
    ).

only_about(Vars, Term) :-
    other_variables(Term, Vars, []).

case(Vars, Plain, Vars-Relations, Case) :-
    only_about(Vars, Relations),
    append(Plain, Relations, Case).

projected(Vars, Relations, Names, Case) :-
    maplist(post_convex, Relations),
    same_length(Vars, Names),
    term_variables(Vars, Free),
    same_length(Free, New),
    dump(Free, New, Dumped),
    copy_term_nat(Free-Vars, New-Values),
    foldl(named, Values, Names, Equations, [], _),
    append([Dumped|Equations], Case).

% Projection is exact for convex sets only.
post_convex(Relation) :-
    (   Relation = (A =\= B)
    ->  ( post_rational(A < B) ; post_rational(A > B) )
    ;   post_rational(Relation)
    ).

% Posting may have given a variable a value, or made it one with another.
named(Value, Name, Equations, Seen, [Name|Seen]) :-
    (   untouched([Value], Seen)
    ->  Value = Name,
        Equations = []
    ;   Equations = [Name =:= Value]
    ).

%!  near_rational(?X, +Wish) is nondet.
%
%   Binds X to Wish, or to one of a few simple values, integers first.

near_rational(X, Wish) :-
    (   var(X)
    ->  findall(Candidate, candidate(X, Wish, Candidate), Candidates),
        (   member(Value, Candidates), integer(Value)
        ;   member(Value, Candidates), \+ integer(Value)
        ),
        take(X, Value)
    ;   true
    ).

take(X, Value) :-
    post_rational(X =:= Value).

candidate(_, Wish, Exact) :-
    Exact is rationalize(Wish).
candidate(X, _, Exact) :-
    inf(X, Low),
    (   Exact is floor(Low) + 1
    ;   sup(X, High),
        Exact is (Low + High) rdiv 2
    ;   Exact = Low
    ).
candidate(X, _, Exact) :-
    sup(X, High),
    Exact is ceiling(High) - 1.
candidate(_, _, Exact) :-
    member(Exact, [0, 1, -1, 2, 10, -10, 100, -100, 1000, 1r2]).

%!  label_rationals(+Vars) is nondet.
%
%   Binds Vars to simple values, and then to points of ever finer and wider
%   grids. It does not end while one of them is open.

label_rationals(Vars) :-
    (   ground(Vars)
    ->  true
    ;   maplist(near_zero, Vars)
    ;   between(2, inf, Parts),
        maplist(on_grid(Parts), Vars)
    ).

near_zero(X) :-
    near_rational(X, 0).

on_grid(Parts, X) :-
    (   var(X)
    ->  range(X, Parts, Low, High),
        Steps is Parts * Parts,
        between(0, Steps, Step),
        Value is Low + (High - Low) * Step rdiv Steps,
        take(X, Value)
    ;   true
    ).

range(X, Parts, Low, High) :-
    (   inf(X, Low)
    ->  ( sup(X, High) -> true ; High is Low + Parts )
    ;   ( sup(X, High) -> true ; High is Parts rdiv 2 ),
        Low is High - Parts
    ).
