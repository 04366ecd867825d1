:- module(test_minimal, []).
:- use_module(library(plunit)).
:- use_module(library(selective_unification)).
:- use_module(library(solution_sequences)).
:- use_module(oracle).
:- use_module(problems).

setting(Mode, [minimal(true), Check|Options]) :-
    mode_option(Mode, Check),
    member(Options, [[], [linear(true)], [signature([a/0, b/0, f/1])], [max_depth(1)]]).

is_minimal_solution(Mode, Problem, Options, Instance) :-
    Problem = problem(Atom, _, _, _),
    is_solution(Mode, Problem, Instance),
    maplist(obeys(Atom, Instance), Options),
    is_minimal(is_solution(Mode, Problem), Atom, Instance).

solution(problem(Atom, Pos, Neg, Ground), Options, Instance) :-
    selective_solution(Atom, Pos, Neg, Ground, Instance, Options).

decided(Goal) :-
    catch(Goal, error(resource_error(max_steps), _), fail).

% One head of Arity arguments, which are all Argument.
uniform(Arity, Argument, Head) :-
    findall(Argument, between(1, Arity, _), Arguments),
    Head =.. [p|Arguments].

:- begin_tests(minimal).

test(outputs_stay_unbound, I =@= len([a|b], _)) :-
    selective_unify(len(L, _), [len([_|_], s(_))], [len([], 0)], [L], I, [minimal(true)]).

test(a_repeated_variable_is_cut, I =@= p(b, _, _)) :-
    selective_unify(p(_, _, _), [p(b, Z, Z)], [p(a, _, _)], [], I, [minimal(true)]).

test(same_verdict_and_minimal,
     [ forall(member(Family, [linear, general, tangled, planted(finite)])), Wrong == [] ]) :-
    findall(Options-Problem,
            ( sample(1, 150, Family, Problem),
              Problem = problem(Atom, Pos, Neg, Ground),
              setting(Mode, Setting),
              member(Algorithm, [auto, extended]),
              Options = [algorithm(Algorithm), max_steps(20_000)|Setting],
              judged(Mode, Problem, [minimal(false)|Options], Verdict),
              \+ ( judged(Mode, Problem, Options, Verdict),
                   (   Verdict == sat
                   ->  selective_unify(Atom, Pos, Neg, Ground, Instance, Options),
                       is_minimal_solution(Mode, Problem, Options, Instance)
                   ;   true
                   )
                 )
            ),
            Wrong).

test(the_same_subsets_and_minimal, Wrong == []) :-
    findall(Options-Problem,
            ( member(Family, [linear, general]),
              sample(2, 50, Family, Problem),
              Problem = problem(Atom, Some, More, Ground),
              append(Some, More, Heads),
              setting(Mode, Options),
              decided(findall(S, selective_subset(Atom, Heads, Ground, S, _,
                                                  [minimal(false), max_steps(100_000)|Options]),
                              Subsets)),
              \+ findall(S,
                         ( selective_subset(Atom, Heads, Ground, S, Instance, Options),
                           split(Heads, S, Pos, Neg),
                           is_minimal_solution(Mode, problem(Atom, Pos, Neg, Ground), Options,
                                               Instance)
                         ),
                         Subsets)
            ),
            Wrong).

test(enumerates_all_and_only_the_minimal,
     [forall(member(Algorithm-Count, [auto-60, naive-10])), Wrong == []]) :-
    findall(Options-Problem,
            ( member(Family, [general, tangled]),
              sample(3, Count, Family, Problem),
              Problem = problem(Atom, _, _, _),
              mode_option(Mode, Check),
              member(Linear, [false, true]),
              Options = [ minimal(true), algorithm(Algorithm), Check, linear(Linear),
                          signature([a/0, f/1]), max_depth(2)
                        ],
              numbered_set(I, solution(Problem, Options, I), Ours),
              \+ numbered_set(I, ( copy_term(Atom, I), small_instance([a/0, f/1], 2, I),
                                   is_minimal_solution(Mode, Problem, Options, I) ), Ours)
            ),
            Wrong).

% With an open signature, the plain enumeration shows what must come, and in which order.
test(enumerates_in_the_plain_order, Wrong == []) :-
    findall(Mode-Problem,
            ( member(Family, [general, tangled]),
              sample(4, 60, Family, Problem),
              mode_option(Mode, Check),
              Options = [Check, max_steps(1_000_000)],
              decided(findall(I, limit(60, solution(Problem, Options, I)), Plain)),
              include(is_minimal_solution(Mode, Problem, []), Plain, Expected),
              length(Expected, Count),
              findall(I, limit(Count, solution(Problem, [minimal(true), Check], I)), Found),
              Found \=@= Expected
            ),
            Wrong).

test(a_dict_keeps_its_keys, Value == b) :-
    selective_unify(p(_), [p(_{a:_})], [p(_{a:1})], [], p(Dict), [minimal(true)]),
    get_dict(a, Dict, Value).

test(the_minimal_ones_of_all_under_a_closed_signature,
     [forall(member(Symbols, [[a], [a, b], [a, f/1]])), Wrong == []]) :-
    findall(Mode-Problem,
            ( ( member(Family, [general, tangled]), sample(5, 40, Family, Problem)
              ; Problem = problem(p(_, _, _), [p(f(D), D, f(a))], [p(E, E, b)], [])
              ; Problem = problem(p(_, _, _), [], [p(X, f(X), f(b))], [])
              ),
              mode_option(Mode, Check),
              Options = [signature(Symbols), max_depth(1), Check],
              arg(1, Problem, Atom),
              numbered_set(I, ( solution(Problem, Options, I),
                                is_minimal(is_solution(Mode, Problem), Atom, I) ), Minimal),
              \+ numbered_set(I, solution(Problem, [minimal(true)|Options], I), Minimal)
            ),
            Wrong).

test(the_enumeration_ends, Found =@= [p(s(s(_)), _), p(s(a(_, _)), _), p(s(a), _)]) :-
    findall(I, solution(problem(p(_, _), [p(s(_), _)], [p(s(0), _)], []), [minimal(true)], I),
            Found).

% There are more than 3^30 solutions of this depth.
test(the_others_are_not_walked_through,
     [forall(member(Argument-Expected, [a-60, f(a)-120])), Count == Expected]) :-
    uniform(30, Argument, Head),
    functor(Atom, p, 30),
    aggregate_all(count,
                  solution(problem(Atom, [], [Head], []),
                           [minimal(true), linear(true), signature([a, b, f/1])], _),
                  Count).

test(arguments_that_no_head_constrains, Count == 1) :-
    functor(Atom, p, 500),
    aggregate_all(count, solution(problem(Atom, [], [], []), [minimal(true)], _), Count).

test(a_long_path_spends_no_steps, Last-Others == 100_000-99_999) :-
    numlist(1, 99_999, Start),
    append(Start, [100_000], Wanted),
    append(Start, [0], Unwanted),
    selective_unify(p(_), [p(Wanted)], [p(Unwanted)], [], p(List), [minimal(true), max_steps(0)]),
    length(Before, 99_999),
    append(Before, [Last|_], List),
    term_variables(Before, Vars),
    length(Vars, Others).

test(a_shared_answer_is_not_spelled_out, true(Size < 1000)) :-
    length(Vars, 60),
    foldl([Next, f(Last, Last), Last, Next]>>true, Vars, Pairs, _, Top),
    foldl([_, Inner, f(_, Inner)]>>true, Vars, b, Path),
    length(Own, 60),
    selective_unify(p(Own, Own, _), [p(Vars, Pairs, Top)], [p(_, _, Path)], Own, p(_, _, Found),
                    [minimal(true)]),
    aggregate_all(count, limit(1000, sub_term(_, Found)), Size).

test(bad_value, error(type_error(boolean, yes))) :-
    selective_unify(p(_), [], [], [], _, [minimal(yes)]).

:- end_tests(minimal).
