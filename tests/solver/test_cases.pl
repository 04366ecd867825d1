:- module(test_cases, []).
:- use_module(library(plunit)).
:- use_module(library(selective_unification)).
:- use_module(oracle, [find_solution/4]).
:- use_module(problems).

:- begin_tests(cases).

% An open case has no known verdict, but must get one.
test(verdicts, Wrong == []) :-
    findall(Id-Mode-Verdict,
            ( case(_, Id, Finite, Rational, Problem),
              member(Mode-Expected, [finite-Finite, rational-Rational]),
              judged(Mode, Problem, [], Verdict),
              Verdict \== Expected,
              \+ ( Expected == open, memberchk(Verdict, [sat, unsat]) )
            ),
            Wrong).

test(all_are_read, Count == 1385) :-
    aggregate_all(count, case(_, _, _, _, _), Count).

test(ground, I == p(s(a))) :-
    selective_unify(p(N), [p(s(a)), p(s(_))], [p(f(_))], [N], I).

test(repeated_variable, I =@= p(A, A)) :-
    selective_unify(p(_, _), [p(_, a), p(b, _)], [p(b, a)], [], I).

test(binds_nothing_else, Problem =@= Copy) :-
    Problem = problem(p(X, Y), [p(f(Y), _), p(Z, Z)], [p(f(a), X)], [X]),
    copy_term(Problem, Copy),
    Problem = problem(Atom, Pos, Neg, Ground),
    selective_unify(Atom, Pos, Neg, Ground, Instance),
    term_variables(Instance, Vars),
    maplist(=(bound), Vars).

test(in_place, X-Y =@= s(b)-_) :-
    selective_unify(p(X, Y), [p(s(_), a), p(_, c)], [p(s(a), _)], [X]).

test(heads_are_renamed_apart, I == p(a, b)) :-
    selective_unify(p(X, Y), [p(a, X), p(X, b)], [p(Y, Y)], [X, Y], I).

test(instance_may_be_given, [true(Y == a)]) :-
    selective_unify(p(X), [p(f(a))], [], [X], p(f(Y))),
    \+ selective_unify(p(X), [p(f(a))], [], [X], p(g(_))).

test(ground_may_hold_terms, I == p(a, b)) :-
    selective_unify(p(X, Y), [], [], [f(X, [Y]), 1], I).

test(fresh_constants_are_not_in_the_problem, I == a(d, e)) :-
    selective_unify(a(X, Y), [], [b(c)], [X, Y], I).

test(fresh_constants_avoid_heads_that_clash_early, I == p(f(c))) :-
    findall(p(g(N, a, b)), between(1, 20, N), Neg),
    selective_unify(p(X), [p(f(_))], Neg, [X], I).

test(fresh_constants_outnumber_the_alphabet, Distinct == 100) :-
    length(Vars, 100),
    findall(q(a1, z, N), between(1, 20, N), Neg),
    selective_unify(Vars, [], Neg, Vars, Constants),
    subtract(Constants, [a1, z, q], Fresh),
    sort(Fresh, Sorted),
    length(Sorted, Distinct).

test(many_negatives_one_of_which_matches, fail) :-
    findall(p(g(N), N), between(1, 20, N), Others),
    append(Others, [p(f(Z), Z)], Neg),
    selective_unify(p(X, Y), [p(f(W), W)], Neg, [X, Y], _).

test(default_follows_the_flag, Verdicts == [false-unsat, true-sat, error-sat]) :-
    current_prolog_flag(occurs_check, Old),
    findall(Flag-Verdict,
            ( member(Flag, [false, true, error]),
              setup_call_cleanup(
                  set_prolog_flag(occurs_check, Flag),
                  (   selective_unify(p(_, _), [p(a, _), p(b, _)], [p(W, W)], [], _)
                  ->  Verdict = sat
                  ;   Verdict = unsat
                  ),
                  set_prolog_flag(occurs_check, Old))
            ),
            Verdicts).

% Each argument must be compatible with its neighbours and clash with the opposite one.
test(needs_a_fresh_compound, Verdicts == [sat, sat, unsat]) :-
    Problem = problem(p(_, _, _, _),
                      [p(A, A, _, _), p(_, B, B, _), p(_, _, C, C), p(D, _, _, D)],
                      [p(E, _, E, _), p(_, F, _, F)], []),
    findall(Verdict,
            ( member(Options, [[], [max_depth(2)], [max_depth(0)]]),
              judged(rational, Problem, Options, Verdict)
            ),
            Verdicts).

% Three pairs of opposites need three arguments if they cannot be nested.
test(needs_a_wide_fresh_compound, Verdict == sat) :-
    findall(Head-Opposite,
            ( between(1, 6, I), between(1, 6, J), I < J,
              functor(Head, p, 6), arg(I, Head, Z), arg(J, Head, Z),
              ( J - I =:= 3 -> Opposite = true ; Opposite = false )
            ),
            Heads),
    findall(Head, member(Head-false, Heads), Pos),
    findall(Head, member(Head-true, Heads), Neg),
    judged(rational, problem(p(_, _, _, _, _, _), Pos, Neg, []), [max_depth(2)], Verdict).

test(endless_descent_is_recognized, Verdict == unsat) :-
    judged(rational, problem(p(_, _), [p(A, f(A)), p(f(B), B)], [p(C, C)], []), [], Verdict).

% Small problems, some from Prolog's library, whose plain search does not end.
test(non_linear_positives_that_are_decided, [forall(hard(Mode, Problem)), Verdict == Expected]) :-
    judged(Mode, Problem, [], Verdict),
    ( find_solution(Mode, Problem, [size(4)], _) -> Expected = sat ; Expected = unsat ).

hard(finite, problem(p(_, _, _), [p(f(A, B), g(B, A), a), p(f(B, A), h(A, B), b)], [p(C, C, c)], [])).
hard(finite, problem(p(_, _, _, _), [p(f(A), A, f(B), B), p(g(A), A, g(B), B)], [p(h(A), A, h(B), B)], [])).
hard(rational, problem(p(_, _), [p(T, T), p(_, _)], [p(B, B)], [])) :-
    T = t(_, _, _, _, [_, _]).
hard(rational, problem(p(_, _), [p(E, [a|E]), p(G, [b|G]), p(H, H)], [p(K, [c|K])], [])).
hard(finite, problem(p(X, _, _), [p(D, [], D), p([F|_], [_|_], [F|_])], [p([_|_], [L|_], [L|_])], [X])).
hard(rational, problem(p(_, _, C), [p(A, A, A), p(f(B), c, f(B))], [p(M, b, M)], [C])).

test(a_solution_that_lies_deep, [forall(mode_option(Mode, _)), Verdict == sat]) :-
    judged(Mode, problem(p(_, _, _),
                         [ p(b(A, B, C, r(D, E, F, r(G, H, I, J))), b(r(A, B, C, D), E, F, r(G, H, I, J)), done),
                           p(A, A, share) ],
                         [ p(b(A, B, C, r(r(D, E, F, G), H, I, J)), b(r(A, B, C, D), E, F, r(G, H, I, J)), done) ],
                         []),
           [max_steps(2_000_000)], Verdict).

:- end_tests(cases).
