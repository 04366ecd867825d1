:- module(concolic_problem,
          [ problem/3,                  % +Outline, +Holes, -Problem
            solver_options/4,           % +Types, +Input, +Views, -Options
            witness/3,                  % +Problem, +Terms, -Values
            witness/4,                  % +Problem, +Guard, +Terms, -Values
            solvable/1,                 % +Problem
            is_relation/1               % +Constraint
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, partition/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../selective_unification', [selective_unify/6]).
:- use_module('../common/bodies', [conjunction/2]).
:- use_module('../common/truth').
:- use_module('../input/guards').
:- use_module('../input/types', [solver_types/3]).

/** <module> A path, written as a problem for selective_unify/6

Take an input of type list(integer), on the path "it is `[X|_]`, `X < 3` fails, and
it is not `[_]`". The problem is:

    Atom   [X|T]
    Pos    [X|T] :- integer(X)
    Neg    [X|T] :- X < 3          [_]
    Types  [X|T]-list(integer)

The solver's guards cannot say everything that a path can. A _relation_ such as
`X + Y < 3` or `X @< Y` is left out, and so is a negative head that has one. Leaving
out only adds solutions, so the solver's failure is still a proof.
*/

solver_steps(1 000 000).                % Other paths are waiting.

%!  problem(+Outline, +Holes, -Problem) is semidet.
%
%   Outline is as in solve.pl. Holes are its variables that stay unbound. The atom shares
%   the variables of Outline, so binding one narrows the problem. It is a dict of `atom`,
%   `pos`, `neg`, `options` and `exact`, which is `false` if anything was left out. Fails
%   if a guard is false as it stands.

problem(Outline, Holes, problem{atom:Atom, pos:[Pos], neg:Neg, options:Options, exact:Exact}) :-
    _{types:Types, input:Input, views:Views, guards:Guards, negatives:Negatives} :< Outline,
    term_variables(Guards, Locals),
    Atom = atom(Input, Views, Locals),
    foldl(guard_goals(Holes, must_hold), Guards, Goals, []),
    partition(==(unsaid), Goals, Unsaid, Said),
    conjunction([true|Said], Guard),
    copy_term((Atom :- Guard), Pos),    % or a leaf that is bound later would change the guard
    findall(Head,
            (   member(Negative, Negatives), negative_head(Atom, Holes, Guards, Negative, Head)
            ;   member(within(X, Ranges), Guards), var(X), gap(Ranges, Below, Above),
                Head = (Atom :- X > Below, X < Above)
            ),
            Heads),
    partition(==(unsaid), Heads, Dropped, Neg),
    truth(Unsaid-Dropped == []-[], Exact),
    solver_options(Types, Input, Views, Options).

%!  solver_options(+Types, +Input, +Views, -Options) is det.
%
%   Options, for selective_unify/6, give Input its Types and the parts of Views theirs.

solver_options(Types, Input, Views, Options) :-
    solver_types(Types, Expressions, Definitions),
    foldl(typing, Input, Expressions, Typings, ViewTypings),
    foldl(view_typing, Views, ViewTypings, []),
    solver_steps(Steps),
    Options = [types(Typings), type_definitions(Definitions), guards(true), max_steps(Steps)].

typing(Term, Type) -->
    ( { Type == any } -> [] ; [Term-Type] ).

view_typing(view(Kind, _, Parts)) -->
    (   { Kind == text }
    ->  [Parts-list(between(0, 0x10FFFF))]
    ;   [Parts-list]
    ).

% A guard with several ranges gives a head for each. One that must hold anyway says nothing.
negative_head(Atom, Holes, Given, negative(Ours, Pattern, Own), Head) :-
    unify_with_occurs_check(Ours, Pattern),
    exclude(has_guard(Given), Own, Guards),
    (   Guards == []
    ->  Head = Atom
    ;   foldl(guard_goals(Holes, must_fail), Guards, Goals, []),
        (   \+ memberchk(unsaid, Goals),
            term_variables(Atom, Known),
            term_variables(Atom-Goals, Known0), Known0 == Known
        ->  conjunction([true|Goals], Guard),
            Head = (Atom :- Guard)
        ;   Head = unsaid
        )
    ).

gap(Ranges, Below, Above) :-
    member(_-Below, Ranges),
    aggregate_all(min(Low), ( member(Low-High, Ranges), High > Below ), Above),
    Above > Below + 1.

%!  solvable(+Problem) is semidet.
%!  witness(+Problem, +Terms, -Values) is semidet.
%!  witness(+Problem, +Guard, +Terms, -Values) is semidet.
%
%   Values are what the parts Terms of the atom are in a solution of Problem that also
%   passes Guard. Binds nothing else.
%
%   @error resource_error(_) if the solver gives up.

solvable(Problem) :-
    solution(Problem, [], _).

witness(Problem, Terms, Values) :-
    solution(Problem, [], Instance),
    copy_term(Problem.atom-Terms, Instance-Values).

witness(Problem, Guard, Terms, Values) :-
    solution(Problem, [(Problem.atom :- Guard)], Instance),
    copy_term(Problem.atom-Terms, Instance-Values).

solution(Problem, More, Instance) :-
    _{atom:Atom, pos:Own, neg:Neg, options:Options} :< Problem,
    append(More, Own, Pos),
    selective_unify(Atom, Pos, Neg, [Atom], Instance, Options).


                 /*******************************
                 *            GUARDS            *
                 *******************************/

%!  is_relation(+Constraint) is semidet.
%
%   Constraint, as for holds/1, compares more than one variable with a number.

is_relation(less(A, B)) => \+ ground(A-B).
is_relation(cmp(Op, A, B)) => \+ ground(A-B), \+ comparison(Op, A, B, _).
is_relation(not(Guards)) => member(Guard, Guards), is_relation(Guard), !.
is_relation(_) => fail.

% The solver's goals for Guard, or `unsaid`. Role is `must_hold` or `must_fail`.
guard_goals(Holes, Role, Guard) -->
    (   { decided(Guard) }
    ->  { holds(Guard) }
    ;   { member(Hole, Holes), occurs_in(Guard, Hole) }
    ->  [unsaid]
    ;   goals(Guard, Role)
    *-> []
    ;   [unsaid]
    ).

decided(type(Test, X)), Test \== is_list => nonvar(X).
decided(within(X, _)) => nonvar(X).
decided(code(X)) => nonvar(X).
decided(char(_)) => fail.
decided(Guard) => ground(Guard).

goals(type(Test, X), Role) -->
    { memberchk(Test, [ var, nonvar, atom, string, integer, float, rational, number, atomic, compound,
                        callable, is_list ]),
      Goal =.. [Test, X]
    },
    [Goal],
    (   { Role == must_hold, memberchk(Test, [number, float]) }
    ->  { Least is -inf },              % NaN would pass every comparison that must fail.
        [X >= Least]
    ;   []
    ).
goals(cmp(Op, A, B), _) -->
    { comparison(Op, A, B, Goal) },
    [Goal].
goals(within(X, Ranges), Role) -->
    {   Ranges == []
    ->  Low-High = 1-0
    ;   Role == must_hold               % problem/3 rules out the gaps.
    ->  aggregate_all(min(L)-max(H), member(L-H, Ranges), Low-High)
    ;   member(Low-High, Ranges)
    },
    [integer(X), X >= Low, X =< High].
goals(code(X), _) -->
    [integer(X), X >= 0, X =< 0x10FFFF].
goals(oneof(_, _), _) --> [].           % These two only repeat a type.
goals(real(_), _) --> [].

% Goal compares a variable with a number. A counter such as N - 1 - 1 is one too.
comparison(Op, A, B, Goal) :-
    (   ground(B)
    ->  bound(A, B, X, Bound),
        Goal =.. [Op, X, Bound]
    ;   ground(A),
        bound(B, A, X, Bound),
        Goal =.. [Op, Bound, X]
    ).

bound(Side, Other, X, Bound) :-
    offset(Side, X, 0, Offset),
    catch(Value is Other, error(_, _), fail),
    (   Offset =:= 0
    ->  Bound = Value
    ;   integer(Value),
        Bound is Value - Offset
    ).

offset(E, X, Sum0, Sum), var(E) => X-Sum = E-Sum0.
offset(E + N, X, Sum0, Sum), integer(N) => Sum1 is Sum0 + N, offset(E, X, Sum1, Sum).
offset(N + E, X, Sum0, Sum), integer(N) => offset(E + N, X, Sum0, Sum).
offset(E - N, X, Sum0, Sum), integer(N) => Sum1 is Sum0 - N, offset(E, X, Sum1, Sum).
offset(_, _, _, _) => fail.
