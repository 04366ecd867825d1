:- module(concolic_relations,
          [ solve_relations/3,          % +Outline, +Unfilled, +Hints
            relations_may_hold/1,       % +Outline
            constraints/2               % +Outline, -Constraints
          ]).
:- set_module(base(system)).
:- use_module(library(apply),
              [convlist/3, exclude/3, foldl/4, foldl/5, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module(library(when), [when/2]).
:- use_module('../../selective_unification/effort').
:- use_module('../../selective_unification/variables', [linked/4]).
:- use_module('../input/guards').
:- use_module(problem, [is_relation/1]).
:- autoload(integers, [solve_integers/2]).
:- autoload(reals, [solve_reals/2]).

/** <module> Values for the leaves that a path compares with each other

A relation such as `X + Y < 3` or `X @< Y` is beyond the solver's core. Its leaves get
their values here, and the solver then fills in the rest.

  - Numbers go to library(clpfd), or to library(clpq) if floats take part. Each independent
    group goes alone, and only if its old values will not do.
  - Leaves that are only ordered become integers if they can, and else try a few terms.

Every constraint is checked by holds/1 as soon as its leaves have values. So a library may
ignore a constraint that it cannot express.
*/

effort(50 000).                         % inferences, to try terms for the ordered leaves

%!  solve_relations(+Outline, +Unfilled, +Hints) is semidet.
%
%   Bind the variables of the relations of Outline, other than those of Unfilled, so that
%   all constraints on those alone hold. They keep their Hints where they can.
%
%   @error resource_error(_) if a solver gives up.

solve_relations(Outline, Unfilled, Hints) :-
    related(Outline, Unfilled, Numeric, Others, Constraints),
    pairs_values(Hints, Olds),
    include(number, Olds, Taken),
    foldl(number_leaf(Constraints, Hints), Numeric, Numbers, Taken, _),
    effort(Effort),
    findall(Numeric-Others,
            once(( maplist(watch, Constraints),
                   include(only_about(Numeric), Constraints, Own),
                   solve_groups(Numbers, Own),
                   within_effort(Effort, leaves, once(maplist(choose(Constraints, Hints), Others)))
                 )),
            [Numeric-Others]).

%!  relations_may_hold(+Outline) is semidet.
%
%   Fails only if no numbers meet the relations of Outline.
%
%   @error resource_error(_) if a solver gives up.

relations_may_hold(Outline) :-
    related(Outline, [], Numeric, _, Constraints),
    include(only_about(Numeric), Constraints, Own),
    foldl(number_leaf(Own, []), Numeric, Numbers, [], _),
    groups_may_hold(Numbers, Own).

% Own are the constraints on the variables of the relations, which are Numeric and Others.
related(Outline, Unfilled, Numeric, Others, Own) :-
    constraints(Outline, Constraints),
    include(is_relation, Constraints, Relations),
    term_variables(Outline.input-Outline.views-Outline.guards, Leaves),
    include(occurs_in(Relations), Leaves, Related),
    exclude(occurs_in(Unfilled), Related, Vars),
    include(only_about(Vars), Constraints, All),
    exclude(about_form, All, Own),
    foldl(ordered_sides, Own, Sides, []),
    ( maplist(can_be_integer(Own), Sides) -> Ordered = Sides ; Ordered = [] ),
    partition(is_numeric(Own, Ordered), Vars, Numeric, Others).

about_form(char(_)).
about_form(almost(_, _)).

only_about(Vars, Constraint) :-
    term_variables(Constraint, Own),
    maplist(occurs_in(Vars), Own).

watch(Constraint) :-
    when(ground(Constraint), holds(Constraint)).

ordered_sides(Constraint) -->
    (   { Constraint = less(A, B) ; Constraint = not([less(A, B)]) }
    ->  [A, B]
    ;   []
    ).

can_be_integer(Constraints, Side) :-
    ( var(Side) -> can_be(Constraints, Side, 1) ; integer(Side) ).

is_numeric(Constraints, Ordered, Var) :-
    (   occurs_in(Ordered, Var)
    ;   member(Test, [integer, number, float, rational]), has_guard(Constraints, type(Test, Var))
    ),
    !.


                 /*******************************
                 *    NEGATIVES AS CONSTRAINTS  *
                 *******************************/

%!  constraints(+Outline, -Constraints) is semidet.
%
%   Constraints, as for holds/1, say what the path asks of the variables of Outline. The
%   negative `[0]` on the outline `[X]` becomes `not([same(X, 0)])`. Fails if a negative
%   matches whatever they are.

constraints(Outline, Constraints) :-
    _{input:Input, views:Views, guards:Guards, negatives:Negatives} :< Outline,
    term_variables(Input-Views-Guards, Leaves),
    foldl(residue(Leaves), Negatives, Constraints, Guards).

residue(Leaves, negative(Ours, Pattern, Guards)) -->
    (   { unifiable(Ours, Pattern, _),
          copy_term(Pattern-Guards, Fresh-FreshGuards),
          equations(Leaves, Fresh, Ours, All, FreshGuards)
        }
    ->  { All \== [] },
        [not(All)]
    ;   []
    ).

equations(Leaves, Pattern, Ours) -->
    (   { Pattern == Ours }
    ->  []
    ;   { var(Pattern), \+ occurs_in(Leaves, Pattern) }
    ->  { Pattern = Ours }
    ;   { var(Ours) }
    ->  [same(Ours, Pattern)]
    ;   { var(Pattern) }
    ->  [same(Pattern, Ours)]
    ;   { compound(Pattern), compound(Ours),
          compound_name_arguments(Pattern, Name, Patterns),
          compound_name_arguments(Ours, Name, Parts)
        },
        foldl(equations(Leaves), Patterns, Parts)
    ).


                 /*******************************
                 *            NUMBERS           *
                 *******************************/

% A new number differs from the others, so that a test shows which is which.
number_leaf(Constraints, Hints, Var, number(Var, Kinds, Wish, Home), Taken, [Wish|Taken]) :-
    findall(Kind, ( member(Kind-Sample, [integer-1, float-1.5]), can_be(Constraints, Var, Sample) ), Kinds),
    (   has_guard(Constraints, code(Var))
    ->  Home = 0'a, First = Home
    ;   Home = 0, First = 1
    ),
    (   var_value(Var, Hints, Wish), number(Wish), can_be(Constraints, Var, Wish)
    ->  true
    ;   between(First, inf, N),
        (   memberchk(integer, Kinds)
        ->  Wish = N
        ;   Wish is N + 0.5
        ),
        \+ memberchk(Wish, Taken)
    ->  true
    ).

grant(number(Wish, _, Wish, _)).

% Group has the first of Numbers and those that Own link to it.
first_group([Number|Numbers], Constraints, [Number|Linked]-Own, OtherNumbers-Others) :-
    arg(1, Number, Var),
    linked(Var, Constraints, Own, Others),
    partition(number_in(Own), Numbers, Linked, OtherNumbers).

number_in(Constraints, number(Var, _, _, _)) :-
    occurs_in(Constraints, Var).

solve_groups([], _).
solve_groups(Numbers0, Constraints0) :-
    first_group(Numbers0, Constraints0, Group-Own, Numbers-Constraints),
    (   maplist(grant, Group)
    ->  true
    ;   needs_reals(Group, Own)
    ->  solve_reals(Group, Own)
    ;   \+ memberchk(real(_), Own)
    ->  solve_integers(Group, Own)
    ;   catch(solve_integers(Group, Own), error(resource_error(integers), _), fail)
    ->  true
    ;   solve_reals(Group, Own)
    ),
    solve_groups(Numbers, Constraints).

needs_reals(Group, _) :-
    member(number(_, Kinds, _, _), Group),
    \+ memberchk(integer, Kinds).
needs_reals(_, Constraints) :-
    member(Constraint, Constraints),
    (   Constraint = not(Guards)
    ->  member(cmp(_, A, B), Guards)
    ;   Constraint = cmp(_, A, B)
    ),
    fractional(A+B).

fractional(E) :-
    (   compound(E)
    ->  (   E = _/_
        ->  true
        ;   arg(_, E, Arg),
            fractional(Arg)
        )
    ;   number(E),
        \+ integer(E)
    ).

groups_may_hold([], _).
groups_may_hold(Numbers0, Constraints0) :-
    first_group(Numbers0, Constraints0, Group-Own, Numbers-Constraints),
    (   over_integers(Group, Own, Scaled)
    ->  \+ \+ ( maplist(watch, Scaled),
                ( maplist(grant, Group) -> true ; solve_integers(Group, Scaled) )
              )
    ;   true
    ),
    groups_may_hold(Numbers, Constraints).

% Scaled has a solution in integers if Constraints has any. Between N numbers
% that differ only by constants, steps of 1/(N+1) are fine enough.
over_integers(Group, Constraints, Scaled) :-
    (   maplist(whole_number, Group)
    ->  \+ needs_reals([], Constraints),
        Scaled = Constraints
    ;   length(Group, Count),
        Factor is Count + 1,
        convlist(scaled(Factor), Constraints, Scaled)
    ).

whole_number(number(_, [integer], _, _)).

scaled(Factor, not([Guard]), not([Scaled])) :-
    scaled(Factor, Guard, Scaled).
scaled(Factor, cmp(Op, A, B), cmp(Op, X, Y)) :-
    maplist(scaled_side(Factor), [A, B], [X, Y]).
scaled(_, less(A, B), less(A, B)) :-
    var(A), var(B).

scaled_side(_, E, X), var(E) => X = E.
scaled_side(Factor, E, X), integer(E) => X is E * Factor.
scaled_side(Factor, A + N, X), integer(N) => scaled_side(Factor, A, Y), K is N * Factor, X = Y + K.
scaled_side(Factor, A - N, X), integer(N) => M is -N, scaled_side(Factor, A + M, X).
scaled_side(_, _, _) => fail.


                 /*******************************
                 *         ORDERED TERMS        *
                 *******************************/

choose(Constraints, Hints, Var) :-
    (   var_value(Var, Hints, Value)
    ;   member(oneof(X, Values), Constraints), X == Var, member(Value, Values)
    ;   member(Value, [ a, b, c, d, e, 1, 2, 3, [], [1], [a], f(a), f(b), f(c), 1.5, 2.5, "a", "b", "c",
                        0, t, z, '', "", z(z, z, z) ])
    ;   foldl(ordered_sides, Constraints, Sides, []),
        member(Side, Sides),
        ground(Side),
        neighbour(Side, Value)
    ),
    Var = Value.

neighbour(N, Near) :-
    number(N),
    ( Near is N + 1 ; Near is N - 1 ).
neighbour(Atom, Next) :-
    atom(Atom),
    atom_concat(Atom, a, Next).
neighbour(String, Next) :-
    string(String),
    string_concat(String, a, Next).
neighbour(Term, Larger) :-
    compound(Term),
    \+ is_dict(Term),
    Term =.. [Name|Args],
    Larger =.. [Name, a|Args].
