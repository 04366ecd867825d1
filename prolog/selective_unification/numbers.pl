:- module(selective_numbers,
          [ some_model/1,               % +Literals
            model/2                     % +Literals, +Shown
          ]).
:- set_module(base(system)).
:- use_module(library(apply),
              [convlist/3, exclude/3, foldl/4, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(clpfd)).
:- use_module(library(clpq), [inf/2, sup/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module(library(terms), [mapargs/3]).
:- use_module(guards).
:- use_module(integers).
:- use_module(negation).
:- use_module(rationals).
:- use_module(relaxation).
:- use_module(variables).

/** <module> Values for the numbers in a list of literals

Besides the literals of a guard, there are these:

  - not(Vars, Guard)
    No values of its other variables satisfy Guard. Vars already have the types
    that it asks for.
  - untyped(Type, X)
    X is not of Type.
  - among(X, Numbers)

Failure is a proof. An unbounded or nonlinear problem may not end, so callers
set a budget.
*/

%!  some_model(+Literals) is semidet.
%
%   Binds each variable that has a type so that Literals hold. Groups that
%   share no variable are solved one after the other.

some_model(Literals) :-
    maplist(may_hold, Literals),
    groups(Literals, Groups),
    maplist(group_model, Groups).

groups([], []).
groups([Literal|Literals], [[Literal|Linked]|Groups]) :-
    (   ground(Literal)
    ->  Linked-Others = []-Literals
    ;   linked(Literal, Literals, Linked, Others)
    ),
    groups(Others, Groups).

group_model(Literals) :-
    once(model(Literals, [])).

%!  model(+Literals, +Shown) is nondet.
%
%   As some_model/1, for each value of the variables Shown, some more than once.

model(Literals, Shown) :-
    maplist(may_hold, Literals),
    typed_variables(Literals, Types),
    \+ ( member(untyped(Type, X), Literals), has_type(Types, Type, X) ),
    Types = types(Integers, Rationals),
    partition(occurs_in(Shown), Integers, ShownIntegers, OtherIntegers),
    partition(occurs_in(Shown), Rationals, ShownRationals, OtherRationals),
    pairs_keys(Shadows, Integers),
    partition(branches, Literals, Branching, Plain),
    append(Plain, Branching, Ordered),
    foldl(literal(Shadows), Ordered, Tasks, []),
    convlist(formula, Tasks, Formulas),
    relaxation_holds(Formulas),
    post_integers(Formulas),
    maplist(bound_shadow, Shadows),
    maplist(tie, Shadows),
    exclude(is_formula, Tasks, Checks),
    label(ShownIntegers, ShownRationals, Checks, Later),
    once(( label(OtherIntegers, OtherRationals, Later, Last), maplist(check, Last) )).

branches(not(_, _)).
branches(among(_, _)).

formula(fd(Formula), Formula).

is_formula(fd(_)).

% Labelling may not end, so each check comes as soon as it can. Later are those that wait.
label(Integers, Rationals, Checks, Later) :-
    partition(is_ready, Checks, Ready, Waiting),
    maplist(check, Ready),
    (   \+ ground(Integers)
    ->  maplist(wish, Integers, Wishes),
        Rest = label([], Rationals, Waiting, Later),
        ( label_near(Wishes, Rest) ; label_all(Integers, Rest) )
    ;   \+ ground(Rationals)
    ->  label_rationals(Rationals),
        label([], [], Waiting, Later)
    ;   Later = Waiting
    ).

is_ready(not(Vars, _)) => ground(Vars).
is_ready(dif(A, B)) => ?=(A, B).
is_ready(untyped(_, X)) => nonvar(X).

check(dif(A, B)) :- A \== B.
check(untyped(Type, X)) :- \+ is_number(Type, X).
check(not(_, Guard)) :- \+ some_model(Guard).

wish(X, wish(X, none, 0)).

%   literal(+Shadows, +Literal)// is nondet.
%
%   Posts the part over the rationals, one case at a time. The list has the
%   formulas over the integers, and what can only be checked in the end.

literal(_, type(_, _)) --> !.
literal(Shadows, q(Relation)) -->
    !,
    { post_shadowed(Shadows, Relation) }.
literal(Shadows, among(X, Numbers)) -->
    !,
    (   { occurs_in(Shadows, X) }
    ->  { include(integer, Numbers, [First|Integers]),
          foldl(or, Integers, First, Domain)
        },
        [fd(X in Domain)]
    ;   { member(Number, Numbers),
          post_rational(X =:= Number)
        }
    ).
literal(Shadows, not(Values, Guard)) -->
    !,
    { linked(Values, Guard, Open, Settled) },
    (   { \+ some_model(Settled) }
    ->  []
    ;   { term_variables(Values, Vars),
          conditions(Vars, Open, Definitions, Formulas, Cases)
        }
    ->  foldl(fd, Definitions),
        one_fails(Shadows, Formulas, Cases)
    ;   [not(Values, Open)]
    ).
literal(_, Literal) -->
    [Literal].

one_fails(_, _, []) -->
    !.
one_fails(_, Formulas, _) -->
    { Formulas \== [],
      integer_negation(Formulas, Negation)
    },
    [fd(Negation)].
one_fails(Shadows, Formulas, Cases) -->
    { maplist(refute(Shadows), Cases) },
    foldl(fd, Formulas).

or(Integer, Domain, Domain \/ Integer).

fd(Formula) --> [fd(Formula)].

refute(Shadows, [Relation|Relations]) :-
    (   rational_negation(Relation, Negation),
        post_shadowed(Shadows, Negation)
    ;   Relations \== [],
        post_shadowed(Shadows, Relation),
        refute(Shadows, Relations)
    ).

% No variable is in both solvers. An integer has a shadow among the rationals.
post_shadowed(Shadows, Relation) :-
    shadowed(Shadows, Relation, Shadowed),
    post_rational(Shadowed).

shadowed(Shadows, Term, Shadowed) :-
    (   compound(Term)
    ->  mapargs(shadowed(Shadows), Term, Shadowed)
    ;   member(Integer-Shadow, Shadows),
        Integer == Term
    ->  Shadowed = Shadow
    ;   Shadowed = Term
    ).

bound_shadow(X-Shadow) :-
    (   attvar(Shadow)
    ->  fd_dom(X, Domain),
        linear_relation(Shadow in Domain, Bounds),
        post_rational(Bounds)
    ;   true
    ).

tie(X-Shadow) :-
    (   nonvar(Shadow)
    ->  integer(Shadow),
        X = Shadow
    ;   attvar(Shadow)
    ->  ( inf(Shadow, Inf) -> Low is ceiling(Inf) ; Low = inf ),
        ( sup(Shadow, Sup) -> High is floor(Sup) ; High = sup ),
        X in Low..High,
        freeze(X, post_rational(Shadow =:= X))
    ;   true
    ).
