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

% Up to 14 facts over few symbols, so that many heads are implied and many cannot be chosen.
random_table(Seed, Count, Atom, Heads) :-
    set_random(seed(Seed)),
    between(1, Count, _),
    random_between(1, 3, Arity),
    functor(Atom, p, Arity),
    random_between(4, 14, Size),
    findall(Head, ( between(1, Size, _), random_fact(Arity, Head) ), Heads).

random_fact(Arity, Head) :-
    length(Args, Arity),
    maplist(random_cell(_), Args),
    Head =.. [p|Args].

random_cell(Shared, Cell) :-
    random_member(Cell, [a, a, b, b, c, f(a), f(b), f(_), _, Shared]).

% The feasible subsets in the order of a dictionary, by deciding one head after the other.
subsets_one_by_one(Mode, Atom, Heads, Subsets) :-
    findall(Indexes, decisions(Heads, 1, Mode, Atom, [], [], Indexes), All),
    msort(All, Subsets).

decisions([], _, _, _, _, _, []).
decisions([Head|Heads], Index, Mode, Atom, Pos0, Neg0, Indexes) :-
    (   Indexes-Pos-Neg = [Index|Later]-[Head|Pos0]-Neg0
    ;   Indexes-Pos-Neg = Later-Pos0-[Head|Neg0]
    ),
    judged(Mode, problem(Atom, Pos, Neg, []), [], sat),
    succ(Index, Next),
    decisions(Heads, Next, Mode, Atom, Pos, Neg, Later).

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
              \+ numbered_set(I, ( copy_term(Atom, I), small_instance([a/0, f/1], 2, I),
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
                      ( split(Heads, Indexes, Pos, Neg),
                        judged(Mode, problem(Atom, Pos, Neg, Ground), Options, sat)
                      ),
                      Expected),
              findall(Checked,
                      ( selective_subset(Atom, Heads, Ground, Indexes, Instance, [Option|Options]),
                        (   split(Heads, Indexes, Pos, Neg),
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

test(tables_with_no_ground_variable, [forall(mode_option(Mode, Option)), Wrong == []]) :-
    findall(Heads,
            ( random_table(1, 60, Atom, Heads),
              findall(Indexes, selective_subset(Atom, Heads, [], Indexes, _, [Option]), Found),
              \+ subsets_one_by_one(Mode, Atom, Heads, Found)
            ),
            Wrong).

% The subsets are none, all, each fact, and each group of facts with one value.
test(a_free_table_needs_no_search, [forall(member(Values-Expected, [1-3002, 7-3009])),
                                    Count == Expected]) :-
    findall(p(N, Value), ( between(1, 3000, N), Value is -(N mod Values) ), Facts),
    aggregate_all(count, selective_subset(p(_, _), Facts, [], _, _, [max_steps(0)]), Count).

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
