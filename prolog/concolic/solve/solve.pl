:- module(concolic_solve,
          [ solve/4                     % +Modes, +Conditions, ?Old, -Result
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, same_length/2]).
:- use_module('../../selective_unification', [selective_unify/6]).
:- use_module('../common/literal', [within_size/2]).
:- use_module('../program/types').
:- use_module(leaves).
:- use_module(views).

/** <module> From a path condition to an input

A path is one selective unification problem: the inputs are the atom, the
patterns of the events that must succeed are the positive heads, and those of
the events that must fail are the negative heads. Inputs that may be partly
bound go to selective_unify/6 as they are.

Ground inputs can also meet types and guards, in three steps:

  1. A ground input unifies with all positive patterns only if they unify
     with each other. Unify them; this gives the _shape_.
  2. Close the lists that a type or a view leaves open.
  3. Reduce each negative pattern that the shape could still match to a
     constraint on its variables, the _leaves_, and let leaves.pl fill those.

For `[X|T]` with the negative `[0]`, and the type list(integer), step 2 makes
T empty and step 3 leaves `integer(X)` and `not(X = 0)`.

Wherever the condition leaves a choice, the old input's value is kept, so
that the new run differs from the old one as little as possible.
*/

max_input_size(300).
solver_steps(1 000 000).                % Other paths are waiting.

%!  solve(+Modes, +Conditions, ?Old, -Result) is det.
%
%   Modes has in(Type) or open(Type) for each input, and Conditions is a
%   list of Outcome-cond(Pattern, Views, Guards). Result is input(Input),
%   `none`, or `unknown` if a solver gave up.

solve(Modes, Conditions, Old, Result) :-
    catch(findall(Plain,
                  ( once(solution(Modes, Conditions, Old, Input)),
                    copy_term_nat(Input, Plain)
                  ),
                  Inputs),
          error(resource_error(_), _),
          Inputs = unknown),
    (   Inputs = [Found]
    ->  Result = input(Found)
    ;   Inputs == []
    ->  Result = none
    ;   Result = unknown
    ).

solution(Modes, Conditions, Old, Input) :-
    same_length(Modes, Input),
    (   \+ memberchk(open(_), Modes)
    ->  ground_solution(Modes, Conditions, Old, Input)
    ;   forall(member(_-Cond, Conditions), Cond = cond(_, [], []))
    ->  partial_solution(Modes, Conditions, Partial),
        (   maplist(fits_mode, Modes, Partial)
        ->  Input = Partial
        ;   ground_solution(Modes, Conditions, Old, Input)
        )
    ;   ground_solution(Modes, Conditions, Old, Input)
    ),
    small(Input).

small(Term) :-
    max_input_size(Max),
    (   within_size(Max, Term)
    ->  true
    ;   throw(error(resource_error(input_size), _))
    ).

partial_solution(Modes, Conditions, Input) :-
    same_length(Modes, Atom),
    findall(Pattern, member(true-cond(Pattern, _, _), Conditions), Pos),
    findall(Pattern, member(false-cond(Pattern, _, _), Conditions), Neg),
    ground_part(Modes, Atom, Ground),
    solver_steps(Steps),
    selective_unify(Atom, Pos, Neg, Ground, Input, [max_steps(Steps)]).

ground_part([], [], []).
ground_part([Mode|Modes], [X|Xs], Ground) :-
    (   Mode = in(_)
    ->  Ground = [X|Rest]
    ;   Ground = Rest
    ),
    ground_part(Modes, Xs, Rest).

ground_solution(Modes, Conditions, Old, Input) :-
    foldl(positive(Input, Known), Conditions, Guards0, Guards1),
    once(length(Known, _)),
    acyclic_term(Input-Known),
    keysort(Known, Ordered),
    maplist(arg(2), Ordered, Views0),
    settle(Views0),
    small(Input),
    foldl(negative(Input, Known), Conditions, Negatives, []),
    avoids(Negatives),
    hints(Input, Old, Views0, Hints0),
    foldl(typed_input(Negatives, Hints0), Modes, Input, Guards1, []),
    close_views(Negatives, Hints0, Views0, Views, Guards0, Guards),
    acyclic_term(Input-Views),
    term_variables(Input-Views-Guards, Leaves),
    foldl(residue(Leaves), Negatives, Constraints, Guards),
    hints(Input, Old, Views, Hints),
    ground_part(Modes, Input, Ground),
    fill_leaves(problem(Input, Ground, Views, Constraints, Negatives), Leaves, Hints).

positive(Input, Known, Outcome-cond(Pattern, Views, Guards), Guards0, Guards1) :-
    (   Outcome == true
    ->  Input = Pattern,
        maplist(known_view(Known), Views),
        append(Guards, Guards1, Guards0)
    ;   Guards0 = Guards1
    ).

% Known may be an open list, which grows by the views that it lacks.
known_view(Known, Id-View) :-
    memberchk(Id-Found, Known),
    View = Found.

negative(Input, Known, Outcome-cond(Pattern, Views, Guards)) -->
    (   { Outcome == false,
          maplist(same_view(Known), Views, Ours),
          unifiable(Input-Ours, Pattern-Views, _)
        }
    ->  [negative(Input-Ours, Pattern-Views, Guards)]
    ;   []
    ).

same_view(Known, Id-_, Id-View) :-
    memberchk(Id-View, Known).


                 /*******************************
                 *            TYPES             *
                 *******************************/

typed_input(Negatives, Hints, Mode, X) -->
    { arg(1, Mode, Type) },
    typed(Type, Negatives, Hints, X).

typed(any, _, _, _) --> [].
typed(pair, _, _, _-_) --> [].
typed(char, _, _, X) --> [type(atom, X), char(X)].
typed(list(Type), Negatives, Hints, List) -->
    { once(close_list(Negatives, Hints, [0, 1, 2, 3], List)) },
    foldl(typed(Type, Negatives, Hints), List).
typed(leaf(Y, Template), _, _, X, Guards0, Guards) :-
    type_guards(leaf(Y, Template), X, Own),
    append(Own, Guards, Guards0).


                 /*******************************
                 *           NEGATIVES          *
                 *******************************/

% What is left of a negative: the equations on leaves under which it would
% match, with its guards. They must not all hold.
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
    ;   { var(Pattern), \+ is_leaf(Leaves, Pattern) }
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

is_leaf([Leaf|Leaves], Var) :-
    (   Leaf == Var
    ->  true
    ;   is_leaf(Leaves, Var)
    ).
