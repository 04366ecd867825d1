:- module(typed_oracle,
          [ typed_sample/4,             % +Seed, +Count, +Family, -Problem
            typed_options/2,            % +Problem, -Options
            solves/3,                   % +Mode, +Problem, +Instance
            matches/3,                  % +Mode, +Instance, +Head
            candidate/3                 % +Mode, +Problem, -Instance
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(prolog_code)).
:- use_module(library(random)).

/** <module> Random problems with types and guards, and a brute-force judge

A problem is problem(Atom, Pos, Neg, Ground, Types), and each head is `Head :- Guard`.
The judge runs the guards as Prolog goals.
*/

definitions([ type(nat, [0, s(nat)]),
              type(colour, [a, b]),
              type(option(T), [a, f(T)]),
              type(tree(U), [b, g(tree(U), U)])
            ]).

typed_options(problem(_, _, _, _, Types),
              [types(Types), type_definitions(Definitions), guards(true)]) :-
    definitions(Definitions).


                 /*******************************
                 *           PROBLEMS           *
                 *******************************/

%!  typed_sample(+Seed, +Count, +Family, -Problem) is nondet.
%
%   Family lists what the problems have:
%
%     - `types` or `integers`: any types, or only those of integers.
%     - `open`: typed variables that need not be ground.
%     - `tests`: type tests, ==/2, \==/2 and comparisons with constants.
%     - `relations`: arithmetic between variables.

typed_sample(Seed, Count, Family, Problem) :-
    set_random(seed(Seed)),
    findall(Drawn, ( between(1, Count, _), draw(Family, Drawn) ), Problems),
    member(Problem, Problems).

draw(Family, problem(p(X, Y, Z), Pos, Neg, Ground, Types)) :-
    (   memberchk(open, Family)
    ->  random_member(Ground, [[], [X], [X, Y]]),
        Typed = [X, Y, Z]
    ;   Ground = [X, Y],
        Typed = Ground
    ),
    convlist(some_type(Family), Typed, Types),
    length(Ground, Inputs),
    heads(Family, Inputs, 0, 2, Pos),
    heads(Family, Inputs, 1, 5, Neg).

some_type(Family, Var, Var-Type) :-
    (   memberchk(integers, Family)
    ->  random_member(Type, [between(-1, 3), between(0, 2), between(1, 5)])
    ;   memberchk(types, Family),
        maybe(0.8),
        random_member(Type, [ any, atom, string, integer, float, number, atomic, nonneg,
                              positive_integer, negative_integer, between(0, 2), boolean,
                              oneof([a, 1, f(a)]), pair, list, list(colour), list(integer), nat,
                              colour, colour, option(colour), option(between(1, 2)), tree(colour)
                            ])
    ).

heads(Family, Inputs, Least, Most, Heads) :-
    random_between(Least, Most, Count),
    length(Heads, Count),
    maplist(head(Family, Inputs), Heads).

head(Family, Inputs, (p(A, B, C) :- Guard)) :-
    ( Family = [_|_], subset(Family, [types, open]) -> Open = 0.55 ; Open = 0.8 ),
    Shared = [_, _],
    maplist(pattern(Open, Shared), [A, B, C]),
    length(Arguments, Inputs),
    append(Arguments, _, [A, B, C]),
    term_variables(Arguments, Vars),
    random_between(0, 2, Count),
    length(Places, Count),
    convlist(goal(Family, Vars), Places, Goals),
    ( Goals == [] -> Guard = true ; comma_list(Guard, Goals) ).

pattern(Open, Shared, Term) :-
    (   maybe(Open)
    ->  ( maybe(0.3) -> random_member(Term, Shared) ; true )
    ;   random_member(Term, [a, b, 0, 1, 2, true, [], [_|_], f(_), s(_), g(_, _), _-_, 1.0, "s"]),
        term_variables(Term, Holes),
        maplist(pattern(0.7, Shared), Holes)
    ).

goal(Family, Vars, _, Goal) :-
    random_member(X, Vars),
    random_member(Y, Vars),
    random_member(N, [0, 1, 2]),
    random_member(Kind, [tests, relations]),
    memberchk(Kind, Family),
    choices(Kind, X, Y, N, Choices),
    random_member(Goal, Choices).

choices(tests, X, Y, N, [ atom(X), integer(X), float(X), number(X), atomic(X), compound(X),
                          callable(X), string(X), rational(X), is_list(X), \+ integer(X),
                          \+ atom(X), X == Y, X \== Y, X == a, X \== N, X \== f(Y), X < N, X > N,
                          X =< N, N =< X, X =:= N, X =\= N, X > 0.5, X < 1 + N
                        ]).
choices(relations, X, Y, N, [ X < Y, X =< Y, X =:= Y, X =\= Y, X + Y =:= N, X - N > Y, 2 * X < Y,
                              X mod 2 =:= 1, X // Y > 0, X * Y > N, abs(X) < Y
                            ]).


                 /*******************************
                 *            JUDGING           *
                 *******************************/

solves(Mode, Problem, Instance) :-
    copy_term(Problem, problem(Atom, Pos, Neg, Ground, Types)),
    subsumes_term(Atom, Instance),
    \+ \+ ( Atom = Instance, ground(Ground), can_be_typed(Types) ),
    maplist(matches(Mode, Instance), Pos),
    \+ ( member(Head, Neg), matches(Mode, Instance, Head) ).

matches(Mode, Instance, Head) :-
    \+ \+ ( copy_term(Head, (Term :- Guard)),
            comma_list(Guard, Goals),
            include(is_comparison, Goals, Comparisons),
            term_variables(Comparisons, Numbers),
            ( Mode == finite -> unify_with_occurs_check(Instance, Term) ; Instance = Term ),
            maplist(number, Numbers),
            catch(Guard, error(_, _), fail)
          ).

is_comparison(Goal) :-
    functor(Goal, Op, 2),
    memberchk(Op, [<, =<, >, >=, =:=, =\=]).

% Each variable that is left has a value that suits all its types.
can_be_typed(Types) :-
    foldl(typed, Types, Open, []),
    term_variables(Open, Vars),
    forall(member(Var, Vars),
           ( value(Var), forall(( member(Pair, Open), ground(Pair) ), typed(Pair, [], [])) )).

typed(Term-Type) --> { var(Term) }, !, [Term-Type].
typed(Term-oneof(Terms)) --> !, { member(Term, Terms) }.
typed(Term-list) --> !, typed(Term-list(any)).
typed(Term-Type) -->
    { definitions(Definitions),
      memberchk(type(Type, Constructors), [type(list(T), [[], [T|list(T)]])|Definitions])
    },
    !,
    { member(Constructor, Constructors),
      Constructor =.. [Name|Types],
      Term =.. [Name|Args],
      pairs_keys_values(Pairs, Args, Types)
    },
    foldl(typed, Pairs).
typed(Term-Type) -->
    { is_of_type(Type, Term) }.

%!  candidate(+Mode, +Problem, -Instance) is nondet.
%
%   Small instances of the atom that unify with the positive heads.

candidate(Mode, Problem, p(X, Y, Z)) :-
    copy_term(Problem, problem(p(X, Y, Z), Pos, _, Ground, Types)),
    maplist(arg(1), Pos, Terms),
    foldl(argument(Mode, p(X, Y, Z), Terms, Ground, Types), [X, Y, Z], [], _).

argument(Mode, Atom, Terms, Ground, Types, Var, Earlier, [Var|Earlier]) :-
    (   member(Leaf, Ground),
        Leaf == Var
    ->  value(Var)
    ;   term_variables(Earlier, Vars),
        ( member(Var, [_, a, 0, 1, zz, [], [_|_], f(_), s(_), g(_, _)]) ; member(Var, Vars) )
    ),
    \+ \+ can_be_typed(Types),
    forall(member(Term, Terms), matches(Mode, Atom, (Term :- true))).

value(Value) :-
    member(Value, [ a, b, zz, true, false, [], -1, 0, 1, 2, 3, 5, 0.25, 1.0, 1.5, 1r2, "s", "t",
                    [a], [b], [1], [a, b], [a|b], f(a), f(b), f(1), f(2), s(0), s(s(0)), g(b, a),
                    g(b, b), a-1, h(a)
                  ]).
