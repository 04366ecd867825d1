:- module(concolic_solve,
          [ solve/4                     % +Modes, +Conditions, ?Old, -Result
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, same_length/2, select/4]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(solution_sequences), [limit/2, offset/2]).
:- use_module('../../selective_unification', [selective_unify/6]).
:- use_module('../common/literal', [within_size/2]).
:- use_module('../input/guards').
:- use_module('../input/types').
:- use_module(leaves).
:- use_module(problem).
:- use_module(relations).
:- use_module(views).

/** <module> From a path to an input

A path is one selective unification problem. The inputs are the atom, the patterns of the
events that must succeed are the positive heads, and those of the events that must fail
are the negative heads. The events' guards are the heads' guards, and the types of the
inputs are the problem's types.

Partly bound inputs on a path without guards go to selective_unify/6 as they are. For the
others, the positive patterns are unified first. That gives the _outline_, a dict of:

  - input, types: what all solutions share, and the type of each input. The variables of
    the outline are its _leaves_.
  - views: the insides of those leaves that the program takes apart. See views.pl.
  - guards: what must hold of the leaves. See guards.pl.
  - negatives: negative(Ours, Pattern, Guards) for each negative head that can still match.

problem.pl writes the outline for the solver, and leaves.pl chooses among the solutions.
Only relations between leaves and the building of views are solved in Prolog.
*/

max_input_size(300).
closings(6).                            % of the views; each may cost a call of a numeric solver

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
    maplist(arg(1), Modes, Types),
    solver_options(Types, Atom, [], Options),
    selective_unify(Atom, Pos, Neg, Ground, Found, Options),
    maplist(from_solver, Found, Input).

ground_part([], [], []).
ground_part([Mode|Modes], [X|Xs], Ground) :-
    (   Mode = in(_)
    ->  Ground = [X|Rest]
    ;   Ground = Rest
    ),
    ground_part(Modes, Xs, Rest).

% The first way to close the views mostly works if any does, so the others wait for an
% attempt to refute the path.
ground_result(Modes, Conditions, Old, Result) :-
    closings(Max),
    (   outline(Modes, Conditions, Outline)
    ->  (   filled_in(1, 1, Modes, Outline, Old, Input)
        ->  Result = input(Input)
        ;   refuted(Outline)
        ->  Result = none
        ;   filled_in(2, Max, Modes, Outline, Old, Input)
        ->  Result = input(Input)
        ;   Result = undecided
        )
    ;   Result = none
    ).

% Fails if the path plainly has no solution.
outline(Modes, Conditions, outline{types:Types, input:Input, views:Views, guards:Guards, negatives:Negatives}) :-
    same_length(Modes, Input),
    foldl(positive(Input, Known), Conditions, Guards, TypeGuards),
    once(length(Known, _)),
    acyclic_term(Input-Known),
    maplist(arg(1), Modes, Types),
    keysort(Known, Ordered),
    maplist(arg(2), Ordered, Views),
    settle(Views),
    small(Input),
    foldl(type_guards, Types, Input, TypeGuards, []),
    foldl(negative(Input, Known), Conditions, Negatives, []),
    avoids(Negatives).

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

% Try the closings from number First to Last.
filled_in(First, Last, Modes, Outline, Old, Input) :-
    Skipped is First - 1,
    offset(Skipped, limit(Last, closed(Modes, Outline, Old, Closed))),
    hints(Closed.input, Old, Closed.views, Hints),
    holes(Modes, Closed, Holes),
    fill_leaves(Closed, Holes, Hints),
    maplist(from_solver, Closed.input, Input),
    maplist(of_type, Modes, Input),
    !,
    small(Input).

closed(Modes, Outline, Old, Closed) :-
    _{input:Input, views:Views0, guards:Guards0, negatives:Negatives} :< Outline,
    foldl(almost_apart(Modes, Input), Guards0, Guards1, []),
    hints(Input, Old, Views0, Hints),
    close_views(Negatives, Hints, Views0, Views, Guards1, Guards),
    acyclic_term(Input-Views),
    Closed = Outline.put(_{views:Views, guards:Guards}).

% However the views are closed, there is no solution.
refuted(Outline) :-
    foldl(known_guards, Outline.views, Guards, Outline.guards),
    Known = Outline.put(guards, Guards),
    \+ ( problem(Known, [], Problem),
         solvable(Problem),
         ( Problem.exact == true -> true ; relations_may_hold(Known) )
       ).


                 /*******************************
                 *      PARTLY BOUND INPUTS     *
                 *******************************/

% A leaf of an open input stays unbound if it must, or if the path asks nothing else of it.
holes(Modes, Outline, Holes) :-
    (   memberchk(open(_), Modes)
    ->  ground_part(Modes, Outline.input, Ground),
        term_variables(Outline.input, Leaves),
        exclude(occurs_in(Ground-Outline.views), Leaves, Open),
        constraints(Outline, Constraints),
        exclude(is_type_test, Constraints, Others),
        include(is_hole(Constraints, Others), Open, Holes)
    ;   Holes = []
    ).

is_hole(Constraints, Others, Leaf) :-
    can_be(Constraints, Leaf, _),
    (   has_guard(Constraints, type(var, Leaf))
    ;   has_guard(Constraints, not([type(nonvar, Leaf)]))
    ;   \+ occurs_in(Others, Leaf)
    ),
    !.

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
