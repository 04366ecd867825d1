:- module(test_enumeration, []).
:- use_module(library(plunit)).
:- use_module(library(selective_unification)).
:- use_module(library(solution_sequences)).
:- use_module(oracle).
:- use_module(problems).

solution(Mode, problem(Atom, Pos, Neg, Ground), Options, Instance) :-
    mode_option(Mode, Option),
    selective_solution(Atom, Pos, Neg, Ground, Instance, [Option|Options]).

% Symbols, and occurrences of a variable after its first.
size(Term, Size) :-
    aggregate_all(count, sub_term(_, Term), Nodes),
    term_variables(Term, Vars),
    length(Vars, New),
    Size is Nodes - New.

% Every instance over a/0 and f/1 up to depth 2, without variants.
small_instance(Atom) :-
    term_variables(Atom, Holes),
    foldl(small_term(2), Holes, [], _).

small_term(_, Var, Vars, [Var|Vars]).
small_term(_, Var, Vars, Vars) :- member(Var, Vars).
small_term(Depth, a, Vars, Vars) :- Depth > 0.
small_term(Depth, f(Arg), Vars0, Vars) :- succ(Below, Depth), small_term(Below, Arg, Vars0, Vars).

numbered_set(Template, Goal, Sorted) :-
    findall(Template, ( Goal, numbervars(Template, 0, _) ), All),
    msort(All, Sorted).

split([], _, [], [], []).
split([Head|Heads], Index, [Index|Indexes], [Head|Pos], Neg) :-
    succ(Index, Next),
    split(Heads, Next, Indexes, Pos, Neg).
split([Head|Heads], Index, Indexes, Pos, [Head|Neg]) :-
    succ(Index, Next),
    split(Heads, Next, Indexes, Pos, Neg).

:- begin_tests(solutions).

test(numerals, Found == [p(s(0)), p(s(s(s(0)))), p(s(s(s(s(0)))))]) :-
    findall(I, limit(3, selective_solution(p(N), [], [p(0), p(s(s(0)))], [N], I,
                                           [signature([0, s/1])])), Found).

test(ends_after_the_last, Found =@= [p(A, A)]) :-
    findall(I, selective_solution(p(_, _), [p(_, a), p(b, _)], [p(b, a)], [], I, []), Found).

test(none, fail) :-
    selective_solution(p(_, _), [p(a, _), p(b, _)], [p(c, _)], [], _, []).

test(fair) :-
    limit(20_000, selective_solution(p(X, Y), [], [p(f(0), _)], [X, Y], I, [])),
    I == p(f(f(a)), f(f(0))),
    !.

test(a_given_instance_filters) :-
    once(selective_solution(p(N), [], [], [N], p(s(s(0))), [signature([0, s/1])])).

test(a_deep_first_solution, Length == 20) :-
    numlist(1, 19, Start),
    append(Start, [20], Wanted),
    append(Start, [0], Unwanted),
    once(selective_solution(p(_), [p(Wanted)], [p(Unwanted)], [], p(List), [])),
    once(length(List, Length)).

test(each_answer_has_the_whole_budget, Count == 2000) :-
    aggregate_all(count, limit(2000, selective_solution(p(_, _), [], [p(a, f(b))], [], _,
                                                        [max_steps(200_000)])),
                  Count).

test(real_distinct_and_small_first, Wrong == []) :-
    findall(Problem,
            ( member(Family, [ground, general, tangled]),
              sample(1, 100, Family, Problem),
              mode_option(Mode, _),
              catch(findall(I, limit(15, solution(Mode, Problem, [max_steps(1_000_000)], I)),
                            Found),
                    error(resource_error(max_steps), _), fail),
              \+ ( maplist(is_solution(Mode, Problem), Found),
                   ( Found == [] -> judged(Mode, Problem, [], unsat) ; true ),
                   \+ ( append(_, [A|Later], Found), member(B, Later), A =@= B ),
                   (   Family == general, Problem = problem(_, _, _, [])
                   ->  maplist(size, Found, Sizes), msort(Sizes, Sizes)
                   ;   true
                   )
                 )
            ),
            Wrong).

test(all_and_only_the_solutions, [forall(member(Algorithm, [auto, naive])), Wrong == []]) :-
    Options = [algorithm(Algorithm), signature([a, f/1]), max_depth(2)],
    findall(Problem,
            ( member(Family, [general, tangled]),
              sample(2, 40, Family, Problem),
              mode_option(Mode, _),
              Problem = problem(Atom, _, _, _),
              numbered_set(I, solution(Mode, Problem, Options, I), Ours),
              \+ numbered_set(I, ( copy_term(Atom, I), small_instance(I),
                                   is_solution(Mode, Problem, I) ), Ours)
            ),
            Wrong).

:- end_tests(solutions).

:- begin_tests(subsets).

test(equals_trying_every_subset,
     [ forall(( member(Family, [ground, linear, general]),
                member(Options, [[], [linear(true)], [signature([a/0, f/1]), max_depth(2)]])
              )),
       Wrong == []
     ]) :-
    findall(Atom-Heads-Ground,
            ( sample(1, 60, Family, problem(Atom, Some, More, Ground)),
              append(Some, More, Heads),
              mode_option(Mode, Option),
              findall(Indexes,
                      ( split(Heads, 1, Indexes, Pos, Neg),
                        judged(Mode, problem(Atom, Pos, Neg, Ground), Options, sat)
                      ),
                      Expected),
              findall(Checked,
                      ( selective_subset(Atom, Heads, Ground, Indexes, Instance, [Option|Options]),
                        (   split(Heads, 1, Indexes, Pos, Neg),
                            is_solution(Mode, problem(Atom, Pos, Neg, Ground), Instance)
                        ->  Checked = Indexes
                        ;   Checked = wrong(Instance)
                        )
                      ),
                      Found),
              \+ ( msort(Expected, Sorted), msort(Found, Sorted) )
            ),
            Wrong).

test(a_table_needs_no_search, Count == 5001) :-
    findall(p(N, _), between(1, 5000, N), Facts),
    aggregate_all(count, selective_subset(p(X, Y), Facts, [X, Y], _, _, [max_steps(0)]), Count).

test(a_table_with_an_output, Count == 2001) :-
    findall(p(N, f(N)), between(1, 2000, N), Facts),
    aggregate_all(count, selective_subset(p(X, _), [p(_, _)|Facts], [X], _, _, []), Count).

test(free_variables, Count == 102) :-
    findall(p(N), between(1, 100, N), Facts),
    aggregate_all(count, selective_subset(p(_), Facts, [], _, _, []), Count).

test(identical_heads, Lengths == [0, 200]) :-
    findall(p(a), between(1, 200, _), Heads),
    findall(Length, ( selective_subset(p(X), Heads, [X], Indexes, _, []),
                      length(Indexes, Length) ), Lengths).

test(an_algorithm_of_the_paper_finds_fewer, Missed == [[1, 2]]) :-
    Heads = [p(_, a), p(b, _), p(b, a)],
    findall(Indexes,
            ( selective_subset(p(_, _), Heads, [], Indexes, _, []),
              \+ selective_subset(p(_, _), Heads, [], Indexes, _, [algorithm(basic)])
            ),
            Missed).

:- end_tests(subsets).
