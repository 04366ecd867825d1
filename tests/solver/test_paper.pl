:- module(test_paper, []).
:- use_module(library(plunit)).
:- use_module(library(selective_unification)).
:- use_module(library(solution_sequences)).
:- use_module(oracle).
:- use_module(problems).

example(1, problem(p(_, _), [p(Z, Z), p(a, b)], [p(c, c)], [])).
example(3, problem(p(X1, _), [p(X, g(X)), p(Z, Z)], [p(g(b), _)], [X1])).
example(4, problem(p(_, _), [p(_, a), p(b, _)], [p(b, a)], [])).
example(7, problem(p(X1, _), [p(f(_), a), p(f(g(_)), b)], [p(f(g(a)), c)], [X1])).
example(8, problem(p(_, _), [p(f(_), a), p(f(g(_)), b)], [p(g(_), c)], [])).

% Whether Algorithm has Instance among its answers to an example, up to depth 3.
reaches(Number, Algorithm, Instance) :-
    example(Number, problem(Atom, Pos, Neg, Ground)),
    Options = [algorithm(Algorithm), occurs_check(true), max_depth(3)],
    selective_solution(Atom, Pos, Neg, Ground, Found, Options),
    Found =@= Instance,
    !.

unifiers(Atom, Pos, Results) :-
    findall(Instance-Frozen, positive_unify(Atom, Pos, Instance, Frozen), Found),
    numbered(Found, Results).

numbered(Terms, Sorted) :-
    findall(Term, ( member(Term, Terms), numbervars(Term, 0, _) ), Numbered),
    msort(Numbered, Sorted).

% Definition 2 to the letter, with every choice. A variable of U is written u.
definition_2(Atoms, Result) :-
    (   \+ simple_pair(Atoms, _, _)
    ->  agreement(Atoms, Result)
    ;   simple_pair(Atoms, Var, Term),
        Var = Term,
        definition_2(Atoms, Result)
    ).

simple_pair(Atoms, Var, Term) :-
    select(Left, Atoms, Others),
    member(Right, Others),
    disagreement(Left, Right, Var, Term).

disagreement(Left, Right, Left, Right) :-
    var(Left),
    free_of_var(Left, Right).
disagreement(Left, Right, Var, Term) :-
    same_root(Left, Right),
    compound(Left),
    arg(Index, Left, A),
    arg(Index, Right, B),
    disagreement(A, B, Var, Term).

same_root(Left, Right) :-
    nonvar(Left), nonvar(Right),
    functor(Left, Name, Arity),
    functor(Right, Name, Arity).

agreement([First|Others], Result) :-
    (   maplist(==(First), Others)
    ->  Result = First
    ;   maplist(same_root(First), Others)
    ->  functor(First, Name, Arity),
        numlist(1, Arity, Indexes),
        maplist(argument_agreement([First|Others]), Indexes, Arguments),
        Result =.. [Name|Arguments]
    ;   Result = u
    ).

argument_agreement(Terms, Index, Result) :-
    maplist(arg(Index), Terms, Column),
    agreement(Column, Result).

:- begin_tests(paper).

test(opening_subsets, Subsets == [[], [1, 2], [2], [3]]) :-
    findall(Indexes, selective_subset(p(N), [p(s(a)), p(s(_)), p(f(_))], [N], Indexes, _, []),
            Subsets).

test(opening_solution,
     [forall(member(Algorithm, [auto, naive, basic, extended, linear])), I == p(s(a))]) :-
    selective_unify(p(N), [p(s(a)), p(s(_))], [p(f(_))], [N], I, [algorithm(Algorithm)]).

test(opening_infeasible,
     [forall(member(Algorithm, [auto, naive, basic, extended, linear])), fail]) :-
    selective_unify(p(N), [p(s(a))], [p(s(_))], [N], _, [algorithm(Algorithm)]).

test(example_1,
     forall(( member(Algorithm, [auto, naive, basic]), member(I, [p(a, _), p(_, b)]) ))) :-
    reaches(1, Algorithm, I).

test(example_2, Results == Expected) :-
    unifiers(p(_, _), [p(a, b), p(Z, Z)], Results),
    numbered([p(a, U)-[U], p(V, b)-[V]], Expected).

test(example_3_positives, Results == Expected) :-
    unifiers(p(_, _), [p(X, g(X)), p(Z, Z)], Results),
    numbered([p(_, U)-[U], p(V, g(_))-[V]], Expected).

test(example_3_basic_finds) :-
    reaches(3, basic, p(g(a), _)).

test(example_3_basic_misses, fail) :-
    reaches(3, basic, p(g(a), g(_))).

test(example_3_extended_finds) :-
    reaches(3, extended, p(g(a), g(_))).

test(extended_binds_frozen_variables_last) :-
    once(example(3, problem(Atom, Pos, Neg, Ground))),
    findall(All,
            ( member(Algorithm, [basic, extended]),
              findall(I, ( selective_solution(Atom, Pos, Neg, Ground, I, [algorithm(Algorithm)]),
                           numbervars(I, 0, _)
                         ), All)
            ),
            [Basic, Extended]),
    once(append(Basic, [_|_], Extended)).

test(example_4_positives, Results == [p(b, a)-[]]) :-
    unifiers(p(_, _), [p(_, a), p(b, _)], Results).

test(example_4, Verdicts == [auto-sat, naive-sat, basic-unsat, extended-unsat, linear-unsat]) :-
    example(4, Problem),
    findall(Algorithm-Verdict,
            ( member(Algorithm, [auto, naive, basic, extended, linear]),
              judged(finite, Problem, [algorithm(Algorithm)], Verdict)
            ),
            Verdicts).

test(example_5, forall(member(Listed, [p(_), p(f(_)), p(f(g(_))), p(f(g(a))), p(f(g(f(_))))]))) :-
    limit(100, selective_solution(p(_), [p(f(_)), p(f(g(_)))], [], [], I, [linear(true)])),
    I =@= Listed,
    !.

test(example_6, I-Frozen =@= p(f(g(_)), U)-[U]) :-
    positive_unify(p(_, _), [p(f(_), a), p(f(g(_)), b)], I, Frozen).

test(example_7) :-
    reaches(7, linear, p(f(g(b)), _)).

test(example_8_linear_finds) :-
    reaches(8, linear, p(f(g(_)), _)).

test(example_8_linear_misses, fail) :-
    reaches(8, linear, p(f(_), _)).

test(example_8_auto_finds) :-
    reaches(8, auto, p(f(_), _)).

test(extended_checks_the_positives_again, fail) :-
    selective_unify(p(_), [p(a), p(b)], [p(c)], [], _, [algorithm(extended)]).

test(default_depth, Depths == [1, 2, 3]) :-
    findall(Depth,
            ( selective_solution(p(X), [], [p(f(a))], [X], p(N),
                                 [algorithm(naive), signature([0, s/1])]),
              term_size(N, Cells),
              Depth is Cells // 2 + 1
            ),
            Depths).

test(naive_failure_is_a_proof, Verdict == sat) :-
    judged(finite, problem(p(_, _), [p(a, _), p(b, _)], [p(W, W)], []), [algorithm(naive)],
           Verdict).

test(positive_unify_keeps_an_instance, Results == Expected) :-
    unifiers(p(X, X), [p(a, _), p(b, _)], Results),
    numbered([p(U, U)-[U]], Expected).

test(positive_unify_needs_unifying_heads, fail) :-
    positive_unify(p(a), [p(b)], _, _).

test(positive_unify_is_definition_2, Wrong == []) :-
    findall(Pos,
            ( member(Family, [general, tangled]),
              sample(1, 120, Family, problem(_, Pos, _, _)),
              Pos = [Head|_],
              term_variables(Pos, Vars),
              length(Vars, Count),
              Count =< 3,
              functor(Head, p, 2),
              findall(R, definition_2([p(_, _)|Pos], R), Literal),
              findall(I, ( positive_unify(p(_, _), Pos, I, Frozen), maplist(=(u), Frozen) ), Ours),
              numbered(Literal, Repeated),
              sort(Repeated, Expected),
              \+ numbered(Ours, Expected)
            ),
            Wrong).

test(theorem_2, Wrong == []) :-
    findall(Atom-Pos,
            ( sample(2, 300, tangled, problem(Atom, Pos, _, _)),
              maplist([H]>>(\+ \+ unify_with_occurs_check(Atom, H)), Pos),
              positive_unify(Atom, Pos, Instance, Frozen),
              term_variables(Frozen-Instance, All),
              append(Frozen, Free, All),
              foldl([k(N), N, M]>>succ(N, M), Free, 0, _),
              \+ is_solution(finite, problem(Atom, Pos, [], []), Instance)
            ),
            Wrong).

:- end_tests(paper).
