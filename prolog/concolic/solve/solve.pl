:- module(concolic_solve,
          [ solve/4                     % +Modes, +Conditions, ?Old, -Result
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, same_length/2, select/4]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(solution_sequences), [limit/2, offset/2]).
:- use_module('../../selective_unification', [selective_unify/6]).
:- use_module('../common/literal', [within_size/2]).
:- use_module('../input/guards', [occurs_in/2, var_value/3]).
:- use_module('../input/types').
:- use_module(leaves).
:- use_module(views).

/** <module> From a path condition to an input

A path is one selective unification problem: the inputs are the atom, the
patterns of the events that must succeed are the positive heads, and those of
the events that must fail are the negative heads. Inputs that may be partly
bound go to selective_unify/6 as they are.

Ground inputs can also meet types and guards, in three steps:

  1. A ground input unifies with all positive patterns only if they unify
     with each other. Unify them; this gives the _outline_.
  2. Close the lists that a type or a view leaves open.
  3. Reduce each negative pattern that the outline could still match to a
     constraint on its variables, the _leaves_, and let leaves.pl fill those.

For `[X|T]` with the negative `[0]`, and the type list(integer), step 2 makes
T empty and step 3 leaves `integer(X)` and `not(X = 0)`.

Wherever the condition leaves a choice, the old input's value is kept, so
that the new run differs from the old one as little as possible.

Step 2 tries only a few short lists, so its failure proves nothing. The result
is `none` only if the outline is refuted with its lists left open.
*/

max_input_size(300).
solver_steps(1 000 000).                % Other paths are waiting.
closings(6).                            % Each may cost a call of a numeric solver.

%!  solve(+Modes, +Conditions, ?Old, -Result) is det.
%
%   Modes has in(Type) or open(Type) for each input, and Conditions is a
%   list of Outcome-cond(Pattern, Views, Guards). Result is one of:
%
%     - input(Input)
%     - none: there is no such input.
%     - undecided: there is none among the few that were tried.
%     - unknown: a solver gave up.

solve(Modes, Conditions, Old, Result) :-
    catch(findall(Plain,
                  ( once(result(Modes, Conditions, Old, Found)),
                    (   has_handle(Found)
                    ->  Plain = undecided
                    ;   copy_term_nat(Found, Plain)
                    )
                  ),
                  [Result]),
          error(resource_error(_), _),
          Result = unknown).

% A condition may ask for what no test can write, such as a stream that the run opened.
has_handle(Term) :-
    sub_term(Part, Term),
    blob(Part, _),
    \+ atom(Part),
    Part \== [],
    !.

result(Modes, Conditions, Old, Result) :-
    (   \+ memberchk(open(_), Modes)
    ->  ground_result(Modes, Conditions, Old, Result)
    ;   maplist(unguarded, Conditions)
    ->  (   partial_solution(Modes, Conditions, Partial)
        ->  (   maplist(of_type, Modes, Partial)
            ->  small(Partial),
                Result = input(Partial)
            ;   ground_or_undecided(Modes, Conditions, Old, Result)
            )
        ;   Result = none
        )
    ;   ground_or_undecided(Modes, Conditions, Old, Ground),
        (   Ground == undecided,
            exclude(guarded_negative, Conditions, Weaker),
            \+ partial_solution(Modes, Weaker, _)
        ->  Result = none
        ;   Result = Ground
        )
    ).

unguarded(_-cond(_, [], [])).

guarded_negative(false-Cond) :-
    \+ unguarded(false-Cond).

of_type(Mode, Term) :-
    arg(1, Mode, Type),
    has_input_type(Type, Term).

% That no ground input will do says nothing of partly bound ones.
ground_or_undecided(Modes, Conditions, Old, Result) :-
    (   ground_result(Modes, Conditions, Old, input(Input))
    ->  Result = input(Input)
    ;   Result = undecided
    ).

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

% The first way to close the lists mostly works if any does, so the others wait
% for an attempt to refute the conditions.
ground_result(Modes, Conditions, Old, Result) :-
    closings(Max),
    (   outline(Modes, Conditions, Old, Outline)
    ->  (   filled_in(1, 1, Outline, Input)
        ->  Result = input(Input)
        ;   refuted(Outline)
        ->  Result = none
        ;   filled_in(2, Max, Outline, Input)
        ->  Result = input(Input)
        ;   Result = undecided
        )
    ;   Result = none
    ).

% What all solutions share. Fails if there are none.
outline(Modes, Conditions, Old, outline(Modes, Input, Views, Guards, Negatives, Old)) :-
    same_length(Modes, Input),
    foldl(positive(Input, Known), Conditions, Guards, []),
    once(length(Known, _)),
    acyclic_term(Input-Known),
    keysort(Known, Ordered),
    maplist(arg(2), Ordered, Views),
    settle(Views),
    small(Input),
    foldl(negative(Input, Known), Conditions, Negatives, []),
    avoids(Negatives).

% Try the closings from number First to Last.
filled_in(First, Last, Outline, Input) :-
    Skipped is First - 1,
    offset(Skipped, limit(Last, closed(Outline, Views, Guards0))),
    Outline = outline(Modes, Input, _, _, Negatives, Old),
    partition(hole, Guards0, Holes, Guards),
    term_variables(Holes, Unbound),
    term_variables(Unbound-Input-Views-Guards, All),
    append(Unbound, Leaves, All),
    foldl(residue(All), Negatives, Constraints, Guards),
    hints(Input, Old, Views, Hints),
    ground_part(Modes, Input, Ground),
    fill_leaves(problem(Input, Ground, Views, Constraints, Negatives), Leaves, Hints),
    !,
    small(Input).

closed(outline(Modes, Input, Views0, Guards0, Negatives, Old), Views, Guards) :-
    foldl(almost_apart(Modes, Input), Guards0, Guards1, Guards2),
    hints(Input, Old, Views0, Hints),
    foldl(typed_input(closing(Negatives, Hints)), Modes, Input, Guards2, []),
    avoids(Negatives),
    close_views(Negatives, Hints, Views0, Views, Guards1, Guards),
    acyclic_term(Input-Views).

hole(hole(_)).

% However its open lists end, no values meet the guards on what is known.
refuted(outline(Modes, Input, Views, Guards0, Negatives, _)) :-
    \+ ( foldl(typed_input(open(Negatives)), Modes, Input, Guards1, Guards0),
         narrow_views(Negatives, Views, Guards1, Guards2),
         exclude(hole, Guards2, Guards),
         term_variables(Input-Views-Guards, Leaves),
         foldl(residue(Leaves), Negatives, Constraints, Guards),
         ground_part(Modes, Input, Ground),
         conceivable(Ground, Constraints, Leaves)
       ).

% Two terms almost meet where one of them keeps a variable of an open input.
almost_apart(Modes, Input, Guard) -->
    (   { Guard = almost(A, B) }
    ->  { ground_part(Modes, Input, Ground),
          apart(A, B, Hole),
          \+ occurs_in(Ground, Hole)
        },
        [type(var, Hole)]
    ;   [Guard]
    ).

apart(A, B, Hole) :-
    A \== B,
    (   var(A), Hole = A
    ;   var(B), Hole = B
    ;   (   var(A), var(B)
        ->  A = f(_)
        ;   true
        ),
        ( compound(A) -> Model = A ; compound(B), Model = B ),
        compound_name_arity(Model, Name, Arity),
        length(As, Arity),
        select(X, As, Y, Bs),
        compound_name_arguments(One, Name, As),
        compound_name_arguments(Other, Name, Bs),
        A-B = One-Other,
        (   var(X), Hole = X
        ;   var(Y), Hole = Y
        ),
        X \== Y
    ).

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

% Tails says what becomes of open lists: open(Negatives) binds only what it must,
% and closing(Negatives, Hints) closes them.
typed_input(Tails, Mode, X) -->
    { arg(1, Mode, Type) },
    typed(Tails, Type, X).

typed(Tails, Type, X) -->
    (   { type_guards(Type, X, Guards) }
    ->  each(Guards)
    ;   typed_parts(Type, Tails, X)
    ).

each(Guards, List, Tail) :-
    append(Guards, Tail, List).

typed_parts(tested(Type), Tails, X) -->
    typed(Tails, Type, X).
typed_parts(term(Name, Types), Tails, X) -->
    { same_length(Types, Arguments),
      compound_name_arguments(Term, Name, Arguments),
      X = Term
    },
    foldl(typed(Tails), Types, Arguments).
typed_parts(either(Types), Tails, X) -->
    { member(Type, Types) },
    typed(Tails, Type, X),
    { arg(1, Tails, Negatives),
      avoids(Negatives)
    }.
typed_parts(oneof(Terms), Tails, X) -->
    { (   Tails = closing(Negatives, Hints)
      ->  old_first(X, Hints, Terms, Ordered)
      ;   Tails-Ordered = open(Negatives)-Terms
      ),
      member(Term, Ordered),
      copy_term(Term, X0),
      term_variables(X0, Holes),
      X = X0,
      is_most_general_term(Holes),
      avoids(Negatives)
    },
    [hole(Holes)].
typed_parts(list(Type), Tails, List) -->
    (   { nonvar(List) }
    ->  (   { List = [X|Xs] }
        ->  typed(Tails, Type, X),
            typed_parts(list(Type), Tails, Xs)
        ;   { List == [] }
        )
    ;   { Tails = closing(Negatives, Hints) }
    ->  { close_list(Negatives, Hints, [0, 1, 2, 3], List) },
        foldl(typed(Tails, Type), List),
        { avoids(Negatives) }
    ;   { Tails = open(Negatives),
          narrow_list(Negatives, List)
        },
        (   { var(List) }
        ->  []
        ;   typed_parts(list(Type), Tails, List)
        )
    ).

old_first(X, Hints, Terms, Ordered) :-
    (   var_value(X, Hints, Old), memberchk(Old, Terms)
    ->  Ordered = [Old|Terms]
    ;   Ordered = Terms
    ).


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
