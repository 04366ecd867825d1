:- module(concolic_leaves,
          [ fill_leaves/3,              % +Problem, +Leaves, +Hints
            conceivable/3               % +Ground, +Constraints, +Leaves
          ]).
:- set_module(base(system)).
:- use_module(library(apply),
              [ convlist/3, exclude/3, foldl/4, foldl/5, include/3, maplist/2, maplist/3,
                partition/4 ]).
:- use_module(library(lists), [append/3, member/2, subtract/3]).
:- use_module(library(when), [when/2]).
:- use_module('../../selective_unification', [selective_unify/5]).
:- use_module('../../selective_unification/effort').
:- use_module('../../selective_unification/variables', [linked/4]).
:- use_module('../exec/trace/models/primitives', [decompose/3]).
:- use_module('../input/guards').
:- use_module(views, [written/3]).
:- autoload(integers, [solve_integers/2]).
:- autoload(reals, [solve_reals/2]).

/** <module> Give the leaves of an outline their values

Each leaf has a set of kinds that the type tests leave it. Then:

  - Numbers go to library(clpfd), or library(clpq) if floats take part, one
    independent group at a time, and only if the values at hand will not do.
    Leaves that are merely ordered become integers where they can.
  - Other leaves under a guard try a short list of candidates.
  - The rest keep their old value or get a fresh constant from
    selective_unify/5.

Every constraint is checked by holds/1 as soon as its leaves have values, so
a solver may ignore a constraint that it cannot express.
*/

%!  fill_leaves(+Problem, +Vars, +Hints) is semidet.
%
%   Problem is problem(Input, Ground, Views, Constraints, Negatives). Bind
%   Vars so that Constraints hold. Those that do not occur in Ground may
%   stay unbound.
%
%   @error resource_error(_) if a solver gives up.

fill_leaves(problem(Input, Ground, Views0, Constraints0, Negatives), Vars, Hints) :-
    partition(kind_constraint, Constraints0, Tests, Constraints1),
    maplist(leaf(Tests, Ground-Views0, Hints), Vars, Leaves0),
    foldl(undecided(Vars), Constraints1, Constraints2, []),
    partition(numeral(Leaves0), Views0, Numerals, Views1),
    foldl(digits, Numerals, Constraints, Constraints2),
    include(builds, Views1, Views),
    exclude(stays_open(Constraints), Leaves0, Leaves1),
    exclude(whole(Views), Leaves1, Leaves),
    maplist(watch(Vars), Constraints),
    ordered_integers(Constraints, Leaves, Ordered),
    partition(numeric(Ordered), Leaves, Numeric, Others),
    partition(guarded(Constraints, Views), Others, Guarded, Free),
    foldl(hint_number, Numeric, Taken, []),
    foldl(number_leaf(Constraints), Numeric, Numbers, Taken, _),
    tails(Input, Tails, []),
    maplist(watch_view(Leaves0), Views),
    solve_numbers(Numbers, Constraints),
    bounded(( maplist(choose(Constraints), Guarded),
              maplist(keep(Tails), Free),
              freshen(Input, Free, Negatives, Constraints)
            )).

%!  conceivable(+Ground, +Constraints, +Vars) is semidet.
%
%   Fails only if no values of Vars meet Constraints.
%
%   @error resource_error(_) if a solver gives up.

conceivable(Ground, Constraints0, Vars) :-
    partition(kind_constraint, Constraints0, Tests, Constraints1),
    maplist(leaf(Tests, Ground, []), Vars, Leaves),
    exclude(about_form, Constraints1, Constraints2),
    foldl(undecided(Vars), Constraints2, Constraints, []),
    \+ \+ ( maplist(watch(Vars), Constraints),
            bounded(maplist(listed_value, Constraints))
          ),
    ordered_integers(Constraints, Leaves, Ordered),
    include(numeric(Ordered), Leaves, Numeric),
    maplist(arg(1), Numeric, Numbers),
    include(only_about(Numbers), Constraints, Own),
    conceivable_groups(Numeric, Own).

about_form(char(_)).
about_form(almost(_, _)).

listed_value(Constraint) :-
    (   Constraint = oneof(X, Values)
    ->  member(X, Values)
    ;   true
    ).

conceivable_groups([], _).
conceivable_groups([Leaf|Leaves0], Constraints0) :-
    arg(1, Leaf, Var),
    linked(Var, Constraints0, Own, Constraints),
    partition(number_in(Own), Leaves0, Linked, Leaves),
    Group = [Leaf|Linked],
    (   over_integers(Group, Own, Scaled)
    ->  foldl(number_leaf([]), Group, Numbers, [], _),
        term_variables(Group, Vars),
        \+ \+ ( maplist(watch(Vars), Scaled),
                ( maplist(grant, Numbers) -> true ; solve_integers(Numbers, Scaled) )
              )
    ;   true
    ),
    conceivable_groups(Leaves, Constraints).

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

whole_number(leaf(_, [integer], _)).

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

bounded(Goal) :-
    within_effort(50 000, leaves, once(Goal)).

kind_constraint(type(_, X)) :- var(X).
kind_constraint(not([type(_, X)])) :- var(X).

leaf(Tests, Ground, Hints, Var, leaf(Var, Kinds, Hint)) :-
    include(tests(Var), Tests, Own),
    findall(Kind,
            ( kind_sample(Kind, Sample),
              \+ ( Kind == var, occurs_in(Ground, Var) ),
              Var = Sample,
              maplist(holds, Own)
            ),
            Kinds),
    Kinds \== [],
    (   var_value(Var, Hints, Old),
        kind(Old, OldKind),
        memberchk(OldKind, Kinds)
    ->  Hint = [Old]
    ;   Hint = []
    ).

tests(Var, type(_, X)) :- X == Var.
tests(Var, not([type(_, X)])) :- X == Var.

% Judge at once the constraints that no leaf can change.
undecided(Vars, Constraint) -->
    (   { (   Constraint = type(_, _)
          ;   Constraint = not([type(_, _)])
          ;   own_leaves(Vars, Constraint, [])
          )
        }
    ->  { \+ \+ holds(Constraint) }
    ;   [Constraint]
    ).

own_leaves(Vars, Constraint, Own) :-
    term_variables(Constraint, All),
    (   Constraint = not([same(_, _)|_])
    ->  include(occurs_in(Vars), All, Own)
    ;   Own = All
    ).

watch(Vars, Constraint) :-
    own_leaves(Vars, Constraint, Own),
    when(ground(Own), \+ \+ holds(Constraint)).

stays_open(Constraints, leaf(Var, Kinds, _)) :-
    (   Kinds == [var]
    ->  true
    ;   memberchk(var, Kinds),
        \+ occurs_in(Constraints, Var)
    ).


                 /*******************************
                 *             VIEWS            *
                 *******************************/

whole(Views, leaf(Var, _, _)) :-
    member(view(_, Whole, Parts), Views),
    Whole == Var,
    \+ occurs_in(Parts, Var),
    !.

leaf_kinds(Leaves, Var, Kinds) :-
    member(leaf(Other, Kinds, _), Leaves),
    Other == Var,
    !.

builds(view(Kind, _, _)) :-
    memberchk(Kind, [text, univ, dict, read(_), recased(_, _)]).

% The text of an integer is solved together with its value.
numeral(Leaves, view(text, Whole, _)) :-
    leaf_kinds(Leaves, Whole, Kinds),
    memberchk(integer, Kinds),
    \+ memberchk(atom, Kinds),
    \+ memberchk(string, Kinds).

digits(view(text, Whole, Codes)) -->
    { Codes = [Sign|Digits], Sign == 0'-
    ->  Value = -Sum
    ;   Digits-Value = Codes-Sum
    },
    { Digits = [First|Rest] },
    (   { Rest == [], Value == Sum }
    ->  []
    ;   [cmp(>, First, 0'0)]
    ),
    digit_sum(Digits, 0, Sum),
    [cmp(=:=, Whole, Value)].

digit_sum([], Sum, Sum) --> [].
digit_sum([Code|Codes], Sum0, Sum) -->
    [within(Code, [0'0-0'9])],
    digit_sum(Codes, Sum0 * 10 + (Code - 0'0), Sum).

watch_view(Leaves, view(Kind, Whole, Parts)) :-
    (   var(Whole),
        leaf_kinds(Leaves, Whole, Kinds)
    ->  when(ground(Parts), build(Kind, Kinds, Parts, Whole))
    ;   true
    ).

build(Kind, Kinds, Parts, Whole) :-
    member(Wanted, [atom, string, integer, float, nil, compound, dict]),
    memberchk(Wanted, Kinds),
    catch(make(Kind, Wanted, Parts, Made), error(_, _), fail),
    kind(Made, Wanted),
    !,
    Whole = Made.

make(text, atom, Codes, Atom) :- atom_codes(Atom, Codes).
make(text, string, Codes, String) :- string_codes(String, Codes).
make(univ, _, Parts, Term) :- Term =.. Parts.
make(dict, dict, [Tag|Pairs], Dict) :- dict_pairs(Dict, Tag, Pairs).
make(recased(Convert, Type), _, [Text], Result) :-
    decompose(cased(Convert, Type), Text, [Result]).
make(read(Count), Type, Terms, Text) :-
    written(Count, Terms, String),
    string_codes(String, Codes),
    make(text, Type, Codes, Text).


                 /*******************************
                 *            NUMBERS           *
                 *******************************/

ordered_integers(Constraints, Leaves, Ordered) :-
    foldl(ordered_sides, Constraints, Sides, []),
    (   maplist(can_be_integer(Leaves), Sides)
    ->  term_variables(Sides, Ordered)
    ;   Ordered = []
    ).

ordered_sides(Constraint) -->
    (   { Constraint = less(A, B) ; Constraint = not([less(A, B)]) }
    ->  [A, B]
    ;   []
    ).

can_be_integer(Leaves, Side) :-
    (   var(Side)
    ->  leaf_kinds(Leaves, Side, Kinds),
        memberchk(integer, Kinds)
    ;   integer(Side)
    ).

numeric(Ordered, leaf(Var, Kinds, _)) :-
    (   subtract(Kinds, [integer, float], [])
    ->  true
    ;   occurs_in(Ordered, Var)
    ).

hint_number(leaf(_, _, Hint)) -->
    (   { Hint = [Old], number(Old) }
    ->  [Old]
    ;   []
    ).

% A new number differs from the others, so that a test shows which is which.
number_leaf(Constraints, leaf(Var, Kinds, Hint), number(Var, Kinds, Wish, Home),
            Taken, [Wish|Taken]) :-
    (   member(code(Code), Constraints), Code == Var
    ->  Home = 0'a, First = Home
    ;   Home = 0, First = 1
    ),
    (   Hint = [Wish], number(Wish)
    ->  true
    ;   between(First, inf, N),
        (   memberchk(integer, Kinds)
        ->  Wish = N
        ;   Wish is N + 0.5
        ),
        \+ memberchk(Wish, Taken)
    ->  true
    ).

solve_numbers([], _).
solve_numbers([Number|Numbers0], Constraints) :-
    (   maplist(grant, [Number|Numbers0])
    ->  true
    ;   maplist(arg(1), [Number|Numbers0], Vars),
        include(only_about(Vars), Constraints, Own),
        solve_groups([Number|Numbers0], Own)
    ).

grant(number(Wish, _, Wish, _)).

only_about(Vars, Constraint) :-
    term_variables(Constraint, Own),
    maplist(occurs_in(Vars), Own).

solve_groups([], _).
solve_groups([Number|Numbers0], Constraints0) :-
    arg(1, Number, Var),
    linked(Var, Constraints0, Own, Constraints),
    partition(number_in(Own), Numbers0, Linked, Numbers),
    Group = [Number|Linked],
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

number_in(Constraints, Number) :-
    arg(1, Number, Var),
    occurs_in(Constraints, Var).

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


                 /*******************************
                 *          OTHER TERMS         *
                 *******************************/

guarded(Constraints, Views, leaf(Var, Kinds, _)) :-
    (   \+ memberchk(atom, Kinds)
    ;   occurs_in(Views, Var)
    ;   member(Constraint, Constraints),
        \+ equations_only(Constraint),
        occurs_in(Constraint, Var)
    ),
    !.

equations_only(not(Guards)) :-
    forall(member(Guard, Guards), Guard = same(_, _)).

choose(Constraints, leaf(Var, Kinds, Hint)) :-
    (   nonvar(Var)
    ->  true
    ;   candidate(Constraints, Var, Hint, Value),
        kind(Value, Kind),
        memberchk(Kind, Kinds),
        Var = Value
    ).

candidate(_, _, [Old], Old).
candidate(Constraints, Var, _, Value) :-
    member(oneof(X, Values), Constraints),
    X == Var,
    !,
    member(Value, Values).
candidate(_, _, _, Value) :-
    member(Value, [ a, b, c, d, e, 1, 2, 3, [], f(a), f(b), f(c), 1.5, 2.5, "a", "b",
                    "c", 0, t, z, '', "", z(z, z, z), t{} ]).
candidate(Constraints, _, _, Value) :-
    foldl(ordered_sides, Constraints, Sides, []),
    member(Side, Sides),
    ground(Side),
    neighbour(Side, Value).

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

tails(Term) -->
    (   { compound(Term) }
    ->  (   { Term = [_|Tail], var(Tail) }
        ->  [Tail]
        ;   []
        ),
        { compound_name_arguments(Term, _, Args) },
        foldl(tails, Args)
    ;   []
    ).

% A fresh constant is the best way past a negative, so nothing is lost by
% keeping what can be kept. A new end of a list would rather be [].
keep(Tails, leaf(Var, Kinds, Hint)) :-
    (   occurs_in(Tails, Var),
        Hint == [],
        memberchk(nil, Kinds),
        Var = []
    ->  true
    ;   Hint = [Var]
    ->  true
    ;   true
    ).

freshen(Input, Free, Negatives, Constraints) :-
    maplist(arg(1), Free, Leaves),
    term_variables(Leaves, Vars),
    (   Vars == []
    ->  true
    ;   findall(Pattern-_, member(negative(_-[], Pattern-[], []), Negatives), Neg0),
        copy_term_nat(Input-Vars-Neg0, Shape-Holes-Neg),
        selective_unify(Shape-Holes, [], Neg, Holes, _-Vars0),
        Vars = Vars0
    ->  true
    ;   maplist(choose(Constraints), Free)
    ).
