:- module(typed, [typed_problems/0]).
:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(clpfd)).
:- use_module(library(debug)).
:- use_module(library(lists)).
:- use_module(library(random)).
:- use_module(library(selective_unification)).
:- use_module(measure).
:- use_module(z3).

/** <module> What types and guards cost */

%!  typed_problems is det.

typed_problems :-
    wide_program,
    small_problem,
    forall(member(Heads-Chance, [5-0.35, 20-0.6, 80-0.85]), beside_z3(Heads, Chance)),
    forall(member(Verdict, [sat, unsat]), ranges(Verdict)).


                 /*******************************
                 *        A WIDE PROGRAM        *
                 *******************************/

% 2,000 predicates of five guarded clauses. Each way finds an input for each, and calls it.
wide_program :-
    forall(( between(1, 2000, I), between(1, 5, J) ),
           ( atom_concat(r, I, Name),
             atom_concat(c, J, Root),
             Pattern =.. [Root, N],
             Head =.. [Name, Pattern, Y],
             assertz(wide:(Head :- integer(N), N < J, Y is N * I))
           )),
    seconds_each([entered(by_guard, 10_000), entered(by_constraint, 10_000)], [Guards, Constraints]),
    Ratio is Constraints / Guards,
    row('an input for each of 10,000 clauses', "~1fx as fast as by clpfd (~w, ~w)",
        [Ratio, time(Guards), time(Constraints)], 'at least 20x'-(Ratio >= 20)).

:- meta_predicate entered(4, +).

entered(Way, Expected) :-
    aggregate_all(count,
                  ( current_predicate(wide:Name/2),
                    Head =.. [Name, Pattern, _],
                    clause(wide:Head, (integer(N), N < Bound, _)),
                    call(Way, Pattern, N, Bound, Input),
                    once(call(wide:Name, Input, _))
                  ),
                  Count),
    assertion(Count == Expected).

by_guard(Pattern, N, Bound, Input) :-
    selective_unify(p(X, Y), [(p(Pattern, N) :- integer(N), N < Bound)], [], [X, Y], p(Input, _),
                    [guards(true), types([Y-between(-1000, 1000)])]).

by_constraint(Pattern, N, Bound, Input) :-
    N in -1000..1000,
    N #< Bound,
    selective_unify(p(X), [p(Pattern)], [], [X], p(Input), [constraints(true)]).


                 /*******************************
                 *        SMALL PROBLEMS        *
                 *******************************/

small_problem :-
    Pos = [p(s(_), [_|_])],
    Neg = [p(s(0), _), p(_, [_])],
    Types = [types([N-nat, L-list(atom)]), type_definitions([type(nat, [0, s(nat)])])],
    seconds_each([ selective_unify(p(N, L), Pos, Neg, [N, L], _, Types),
                   selective_unify(p(N, L), Pos, Neg, [N, L], _, [])
                 ],
                 [Typed, Untyped]),
    Ratio is Typed / Untyped,
    row('a small ground problem with two types', "~2fx the untyped one (~w, ~w)",
        [Ratio, time(Typed), time(Untyped)], 'at most 2x'-(Ratio =< 2)).

definitions([ type(nat, [z, s(nat)]),
              type(colour, [red, green, blue]),
              type(colours, [nil, cons(colour, colours)]),
              type(tree, [leaf, node(tree, colour, tree)])
            ]).

argument_types([nat, colour, colours, tree]).

% Chance is that of a constructor for an argument. More heads must each match less, or no
% problem would have a solution.
beside_z3(Heads, Chance) :-
    set_random(seed(1)),
    Count is 10_000 // Heads,
    length(Problems, Count),
    maplist(random_problem(Heads, Chance), Problems),
    maplist(typed_verdict, Problems, Ours),
    seconds(maplist(typed_verdict, Problems, _), Seconds),
    z3(script(Problems), Theirs, Z3),
    Ratio is Z3 / Seconds,
    aggregate_all(count, member(sat, Ours), Solved),
    format(atom(Name), "~d negatives, ~D of ~D solvable, and Z3", [Heads, Solved, Count]),
    row(Name, "~0fx faster (~w, ~w)", [Ratio, time(Seconds), time(Z3)],
        'the same verdicts, at least 30x'-(Ours == Theirs, Ratio >= 30)).

random_problem(Heads, Chance, [Pos]-Neg) :-
    random_head(0.35, Pos),
    length(Neg, Heads),
    maplist(random_head(Chance), Neg).

random_head(Chance, Head) :-
    argument_types(Types),
    findall(Type-_, member(Type, Types), Shared),
    maplist(random_pattern(Shared, Chance), Types, Args),
    Head =.. [p|Args].

random_pattern(Shared, Chance, Type, Term) :-
    (   maybe(Chance)
    ->  definitions(Definitions),
        memberchk(type(Type, Constructors), Definitions),
        random_member(Constructor, Constructors),
        Constructor =.. [Name|Types],
        maplist(random_pattern(Shared, 0.25), Types, Args),
        Term =.. [Name|Args]
    ;   maybe(0.3)
    ->  memberchk(Type-Term, Shared)
    ;   true
    ).

typed_verdict(Pos-Neg, Verdict) :-
    definitions(Definitions),
    argument_types([S, T, U, V]),
    (   selective_unify(p(A, B, C, D), Pos, Neg, [A, B, C, D], _,
                        [types([A-S, B-T, C-U, D-V]), type_definitions(Definitions)])
    ->  Verdict = sat
    ;   Verdict = unsat
    ).

script(Problems) :-
    definitions(Definitions),
    forall(member(type(Type, Constructors), Definitions),
           format("(declare-datatypes ((~w 0)) ((~@)))~n", [Type, maplist(constructor, Constructors)])),
    argument_types(Types),
    forall(nth1(I, Types, Type), format("(declare-const p~d ~w)~n", [I, Type])),
    forall(member(Pos-Neg, Problems),
           ( format("(push)~n"),
             forall(member(Head, Pos), format("(assert ~@)~n", [write_matches(Head)])),
             forall(member(Head, Neg), format("(assert (not ~@))~n", [write_matches(Head)])),
             format("(check-sat)~n(pop)~n")
           )).

constructor(Constructor) :-
    Constructor =.. [Name|Types],
    format("(~w~@)", [Name, forall(nth1(I, Types, Type), format(" (~w~d ~w)", [Name, I, Type]))]).


                 /*******************************
                 *            RANGES            *
                 *******************************/

% The heads tile the type in a random order. For `sat`, the last integer is left over.
ranges(Verdict) :-
    maplist(tiling(Verdict), [1000, 10_000], Goals),
    seconds_each(Goals, [Small, Large]),
    Ratio is Large / Small,
    format(atom(Name), "1,000 to 10,000 integer ranges, ~w", [Verdict]),
    row(Name, "~1fx the time (~w, ~w)", [Ratio, time(Small), time(Large)], 'at most 15x'-(Ratio =< 15)).

tiling(Verdict, Count, Goal) :-
    findall((p(X) :- X >= Low, X < High),
            ( between(1, Count, I), High is 10 * I, Low is High - 10 ),
            Ordered),
    random_permutation(Ordered, Neg),
    ( Verdict == sat -> Last is 10 * Count ; Last is 10 * Count - 1 ),
    Goal = verdict(problem(p(N), [], Neg, [N]), [guards(true), types([N-between(0, Last)])], Verdict),
    assertion(Goal).
