:- module(test_properties, []).
:- use_module(library(plunit)).
:- use_module(library(selective_unification)).
:- use_module(oracle).
:- use_module(problems).

% Each test collects the counterexamples, so that a failure shows them.

% Every answer is a solution, and brute force finds none where the solver fails.
disagreement(Seed, Count, Family, Options, Size, Mode-Verdict-Problem) :-
    sample(Seed, Count, Family, Problem),
    mode_option(Mode, _),
    judged(Mode, Problem, [max_steps(2_000_000)|Options], Verdict),
    (   Verdict == unsat
    ->  find_solution(Mode, Problem, [size(Size)|Options], _)
    ;   Verdict == undecided
    ->  must_be_decided(Family, Options)
    ;   Verdict \== sat
    ).

must_be_decided(ground, _).
must_be_decided(linear, Options) :-
    \+ memberchk(signature(_), Options).

:- begin_tests(properties).

test(agrees_with_brute_force,
     [forall(member(Family, [ground, linear, general, tangled])), Found == []]) :-
    findall(Bad, disagreement(1, 400, Family, [], 3, Bad), Found).

test(linear_solutions, [forall(member(Family, [linear, general, tangled])), Found == []]) :-
    findall(Bad, disagreement(2, 200, Family, [linear(true)], 3, Bad), Found).

test(closed_signatures,
     [ forall(( member(Family, [ground, general, tangled]),
                member(Symbols, [[a/0], [a/0, b/0], [f/1], [a/0, f/1], [b/0, c/0, f/1, g/2]])
              )),
       Found == []
     ]) :-
    findall(Bad, disagreement(3, 80, Family, [signature(Symbols)], 4, Bad), Found).

test(planted_problems_are_solved, [forall(mode_option(Mode, _)), Found == []]) :-
    findall(Verdict-Problem,
            ( sample(4, 200, planted(Mode), Problem), judged(Mode, Problem, [], Verdict),
              Verdict \== sat ),
            Found).

test(hidden_solutions_are_found, [forall(mode_option(Mode, _)), Found == []]) :-
    findall(Verdict-Options-Problem,
            ( hidden_problem(4, 500, Mode, Problem, Options),
              judged(Mode, Problem, Options, Verdict),
              Verdict \== sat
            ),
            Found).

test(ground_and_linear_problems_are_decided,
     [forall(member(Family, [ground, linear])), Found == []]) :-
    findall(Problem,
            ( sample(5, 4000, Family, Problem),
              mode_option(Mode, _),
              judged(Mode, Problem, [max_steps(100_000)], Verdict),
              \+ memberchk(Verdict, [sat, unsat])
            ),
            Found).

% A solution that brute force finds proves that its own depth is enough.
test(max_depth, [forall(member(Family, [ground, linear, general, tangled])), Found == []]) :-
    findall(Depth-Verdict-Problem,
            ( sample(6, 150, Family, Problem),
              mode_option(Mode, _),
              between(0, 2, Depth),
              judged(Mode, Problem, [max_depth(Depth), max_steps(500_000)], Verdict),
              (   Verdict == unsat
              ->  find_solution(Mode, Problem, [size(3)], Instance),
                  Problem = problem(Atom, _, _, _),
                  obeys(Atom, Instance, max_depth(Depth))
              ;   Verdict = wrong(_)
              )
            ),
            Found).

test(the_paper_solves_no_more_than_auto,
     [forall(member(Algorithm, [naive, basic, extended, linear])), Found == []]) :-
    findall(Verdict-Problem,
            ( ( Algorithm == linear -> Family = linear ; member(Family, [general, tangled]) ),
              sample(7, 150, Family, Problem),
              mode_option(Mode, _),
              member(Options, [[], [linear(true), max_depth(1)], [signature([a/0, f/1])]]),
              judged(Mode, Problem, [algorithm(Algorithm), max_steps(30_000)|Options], Verdict),
              (   Verdict == sat
              ->  \+ judged(Mode, Problem, Options, sat)
              ;   Verdict = wrong(_)
              )
            ),
            Found).

test(naive_misses_nothing, Found == []) :-
    findall(Problem,
            ( sample(8, 300, general, Problem),
              judged(finite, Problem, [algorithm(naive), max_depth(1)], Verdict),
              \+ judged(finite, Problem, [max_depth(1)], Verdict)
            ),
            Found).

test(definition_8_decides_linear_problems, Found == []) :-
    findall(Problem,
            ( sample(10, 500, linear, Problem),
              judged(finite, Problem, [algorithm(linear)], Verdict),
              \+ judged(finite, Problem, [linear(true)], Verdict)
            ),
            Found).

test(the_same_answer_every_time, Found == []) :-
    findall(Atom-Pos-Neg,
            ( sample(9, 300, tangled, problem(Atom, Pos, Neg, Ground)),
              Options = [max_steps(100_000)],
              catch(selective_unify(Atom, Pos, Neg, Ground, First, Options), _, fail),
              copy_term(Atom-Pos-Neg-Ground, A-P-N-G),
              \+ ( selective_unify(A, P, N, G, Second, Options), Second =@= First )
            ),
            Found).

:- end_tests(properties).
