:- module(concolic_leaves,
          [ fill_leaves/3               % +Outline, +Holes, +Hints
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, foldl/6, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../input/guards').
:- use_module('../input/types').
:- use_module(problem).
:- use_module(relations).
:- use_module(views).

/** <module> Choose a good solution among those that the solver allows

The solver's first solution is the plainest one, such as `[0, 0, 0]`. A better input
differs from the old one only where it must, and its new parts differ from each other,
so that a test shows which went where. Each such preference is a _wish_, Leaf-Value. A wish
is granted if the problem is still solvable with it.

For the old input `[5, 6, 7]` and the path "the second element is not 6", the wishes are
5, 6 and `[7]` for the leaves of `[X, Y|T]`. The first and last are granted. The solver
then shows that Y can be an integer, and the wish for an unused one gives `[5, 1, 7]`.
*/

%!  fill_leaves(+Outline, +Holes, +Hints) is semidet.
%
%   Bind the variables of Outline, other than Holes, so that its path holds. Its views must
%   be closed. Hints pairs variables with their old values.
%
%   @error resource_error(_) if a solver gives up.

fill_leaves(Outline0, Holes, Hints) :-
    problem(Outline0, Holes, Problem0),
    (   Outline0.views == []
    ->  Outline = Outline0
    ;   maplist(arg(2), Outline0.views, Wholes),
        witness(Problem0, Wholes, Samples),
        foldl(string_if_possible(Problem0), Outline0.views, Samples, Kinds, Guards, Outline0.guards),
        with_numerals(Kinds, Outline0.put(guards, Guards), Outline)
    ),
    built_wholes(Outline.views, Built),
    append(Holes, Built, Unfilled),
    (   Problem0.exact == true, Outline == Outline0
    ->  Problem = Problem0
    ;   solve_relations(Outline, Unfilled, Hints),
        problem(Outline, Holes, Problem)
    ),
    Filling = filling{outline:Outline, problem:Problem, unfilled:Unfilled},
    list_ends(Outline.input, Ends, []),
    exclude(has_hint(Hints), Ends, NewEnds),
    append(Hints, NewEnds, Wishes),
    exclude(is_unfilled(Unfilled), Wishes, Own),
    ( Own == [] -> true ; solvable(Problem), grant(Own, Filling) ),
    grant_new_values(Filling),
    complete(Filling).

% Any codes make an atom or a string, and few make a number.
string_if_possible(Problem, view(Kind, Whole, _), Sample, Better) -->
    (   { Kind == text, var(Whole), \+ atom(Sample), \+ string(Sample),
          witness(Problem, string(Whole), Whole, Better)
        }
    ->  [type(string, Whole)]
    ;   { Better = Sample }
    ).

has_hint(Hints, Leaf-_) :-
    var_value(Leaf, Hints, _).

is_unfilled(Unfilled, Leaf-_) :-
    ( nonvar(Leaf) -> true ; occurs_in(Unfilled, Leaf) ).

list_ends(Term) -->
    (   { compound(Term) }
    ->  ( { Term = [_|Tail], var(Tail) } -> [Tail-[]] ; [] ),
        { compound_name_arguments(Term, _, Arguments) },
        foldl(list_ends, Arguments)
    ;   []
    ).

% Most wishes can be granted, so they are tried together and then in halves. Of a compound
% term that cannot be had, the parts may be.
grant([], _) :- !.
grant(Wishes, Filling) :-
    (   maplist(bind, Wishes), feasible(Filling)
    ->  true
    ;   Wishes = [Leaf-Value]
    ->  (   compound(Value), \+ is_dict(Value),
            parts(Value, Leaf, Parts),
            feasible(Filling)
        ->  grant(Parts, Filling)
        ;   true
        )
    ;   length(Wishes, Count),
        Half is Count // 2,
        length(Front, Half),
        append(Front, Back, Wishes),
        grant(Front, Filling),
        grant(Back, Filling)
    ).

bind(Leaf-Value) :-
    ( var(Leaf) -> Leaf = Value ; true ).

% Term has the functor of Value, and Parts pairs their arguments.
parts(Value, Term, Parts) :-
    compound_name_arguments(Value, Name, Values),
    pairs_keys_values(Parts, Leaves, Values),
    compound_name_arguments(Term, Name, Leaves).

feasible(Filling) :-
    _{problem:Problem, unfilled:Unfilled} :< Filling,
    (   Unfilled == []
    ->  solvable(Problem),
        ( Problem.exact == true -> true ; \+ \+ complete(Filling) )
    ;   \+ \+ complete(Filling)
    ).

% The solver fills what is left. It has not seen all of the path, so the result is checked.
complete(Filling) :-
    _{outline:Outline, problem:Problem} :< Filling,
    open_leaves(Filling, Leaves),
    maplist(arg(2), Outline.views, Wholes),
    (   ground(Problem.atom)
    ->  Samples = Wholes
    ;   witness(Problem, Leaves-Wholes, Values-Samples),
        Leaves = Values
    ),
    build_wholes(Outline.views, Samples),
    maplist(holds, Outline.guards),
    \+ ( member(negative(Same, Same, Guards), Outline.negatives), maplist(holds, Guards) ).

open_leaves(Filling, Leaves) :-
    term_variables(Filling.unfilled, Unfilled),
    term_variables(Unfilled-Filling.problem.atom, All),
    append(Unfilled, Leaves, All).


                 /*******************************
                 *          NEW VALUES          *
                 *******************************/

% The solver says what structure the leaves need, and what kind of constant each part is.
grant_new_values(Filling) :-
    open_leaves(Filling, Leaves),
    (   Leaves == []
    ->  solvable(Filling.problem)
    ;   _{outline:Outline, problem:Problem} :< Filling,
        witness(Problem, Leaves, Values),
        foldl(skeleton, Leaves, Values, Constants, []),
        foldl(type_guards, Outline.types, Outline.input, Guards, Outline.guards),
        findall(Number, ( sub_term(Number, Outline.input-Outline.views), number(Number) ), Taken),
        foldl(new_value(Guards), Constants, Wishes, Taken, _),
        append(Wishes, All),
        grant(All, Filling),
        include(is_code(Guards), Constants, Codes),
        maplist(make_printable(Filling), Codes)
    ).

skeleton(Leaf, Value) -->
    (   { compound(Value), \+ is_dict(Value) }
    ->  { parts(Value, Leaf, Parts), pairs_keys_values(Parts, Leaves, Values) },
        foldl(skeleton, Leaves, Values)
    ;   [Leaf-Value]
    ).

new_value(Guards, Leaf-Sample, Wishes, Taken, [Value|Taken]) :-
    (   is_code(Guards, Leaf-Sample)
    ->  unused(0'a, 0'z, Taken, Value)
    ;   integer(Sample)
    ->  unused(1, inf, Taken, Value)
    ;   float(Sample)
    ->  between(1, inf, N), Value is N + 0.5, \+ memberchk(Value, Taken)
    ;   member(Test-Value, [compound-f(a), is_dict-t{}]), has_guard(Guards, type(Test, Leaf))
    ),
    !,
    findall(Rounded, rounded(Sample, Rounded), Others),
    foldl(wish(Leaf), [Value|Others], Wishes, []).
new_value(_, _, [], Taken, Taken).

wish(Leaf, Value) --> [Leaf-Value].

rounded(Float, Rounded) :-
    float(Float),
    abs(Float) < 1.0e9,
    member(Scale, [1.0, 10.0, 1000.0]),
    Rounded is round(Float * Scale) / Scale.

unused(Low, High, Taken, Value) :-
    ( between(Low, High, Value), \+ memberchk(Value, Taken) -> true ; Value = Low ).

is_code(Guards, Leaf-_) :-
    var(Leaf),
    has_guard(Guards, code(Leaf)).

% A code that cannot be a letter should still be easy to read.
make_printable(Filling, Code-_) :-
    (   member(Low, `a1 `),
        witness(Filling.problem, (Code >= Low, Code =< 0'~), Code, Value),
        Code = Value,
        feasible(Filling)
    ->  true
    ;   true
    ).
