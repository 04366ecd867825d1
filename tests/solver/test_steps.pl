:- module(test_steps, []).
:- use_module(library(clpfd)).
:- use_module(library(plunit)).
:- use_module(library(selective_unification)).
:- use_module(library(time)).
:- use_module(problems).

% What the solver does within a number of steps, and on hard or large problems.

pairwise_different(Count, problem(Atom, [], Neg, Vars)) :-
    functor(Atom, p, Count),
    term_variables(Atom, Vars),
    findall(Head,
            ( functor(Head, p, Count), arg(I, Head, Z), arg(J, Head, Z), I < J ),
            Neg).

satisfiable(Size, Clauses) :-
    length(Bits, Size),
    Bits ins 0..1,
    maplist(satisfied(Bits), Clauses),
    once(label(Bits)).

satisfied(Bits, Clause) :-
    foldl(add_literal(Bits), Clause, 0, Sum),
    Sum #> 0.

add_literal(Bits, Var-Sign, Sum0, Sum) :-
    nth1(Var, Bits, Bit),
    ( Sign == t -> Sum = Sum0 + Bit ; Sum = Sum0 + 1 - Bit ).

nest(0, _, Term, Term) :- !.
nest(Depth, Side, Inner, Term) :-
    ( Side == left -> Outer = f(Inner, x) ; Outer = f(x, Inner) ),
    Less is Depth - 1,
    nest(Less, Side, Outer, Term).

doubled(0, Term, Term) :- !.
doubled(Depth, Inner, Term) :-
    Less is Depth - 1,
    doubled(Less, f(Inner, Inner), Term).

hard(open, Problem, []) :-
    random_3sat(1, 250, Clauses),
    sat_problem(open, 250, Clauses, Problem).
hard(closed, Problem, [signature(Constants)]) :-
    pairwise_different(18, Problem),
    numlist(1, 17, Constants).
hard(naive, problem(p(_, _, _), [p(g(g(a, _), _), _, _)], [p(_, _, _)], []), [algorithm(naive)]).

:- begin_tests(steps).

test(methods_1_and_2_are_free,
     [forall(member(Family, [ground, linear])), Found == []]) :-
    findall(Problem,
            ( sample(1, 300, Family, Problem),
              judged(finite, Problem, [max_steps(0), linear(true)], undecided)
            ),
            Found).

test(a_spent_budget_is_an_error, error(resource_error(max_steps))) :-
    selective_unify(p(_, _), [p(_, a), p(b, _)], [p(b, a)], [], _, [max_steps(1)]).

test(known_cases_take_few_steps, Found == []) :-
    findall(Id,
            ( case(_, Id, _, _, Problem),
              mode_option(Mode, _),
              judged(Mode, Problem, [max_steps(200_000)], undecided)
            ),
            Found).

test(three_sat, [forall(between(1, 6, Seed)), Verdicts == [Expected, Expected]]) :-
    random_3sat(Seed, 30, Clauses),
    ( satisfiable(30, Clauses) -> Expected = sat ; Expected = unsat ),
    findall(Verdict,
            ( member(Encoding-Options, [open-[], closed-[signature([t/0, f/0])]]),
              sat_problem(Encoding, 30, Clauses, Problem),
              judged(rational, Problem, [max_steps(10_000_000)|Options], Verdict)
            ),
            Verdicts).

test(numerals, [forall(member(Count-Depth-Expected,
                              [20-1000-sat, 7-7-sat, 7-6-unsat])),
                Verdict == Expected]) :-
    pairwise_different(Count, Problem),
    judged(finite, Problem, [signature([0/0, s/1]), max_depth(Depth)], Verdict).

test(different_trees, Verdict == sat) :-
    pairwise_different(25, Problem),
    judged(finite, Problem, [signature([nil/0, t/2])], Verdict).

test(pigeons, [forall(member(Count-Expected, [7-sat, 8-unsat])), Verdict == Expected]) :-
    pairwise_different(Count, Problem),
    findall(Hole/0, between(1, 7, Hole), Holes),
    judged(finite, Problem, [signature(Holes)], Verdict).

test(no_constant_no_ground_term,
     [forall(member(Algorithm, [auto, naive, basic, extended, linear])), fail]) :-
    selective_unify(p(X), [], [], [X], _, [signature([s/1]), algorithm(Algorithm)]).

test(hard_problems_end_in_an_error, [forall(hard(_, Problem, Options)), Verdict == undecided]) :-
    judged(finite, Problem, [max_steps(3_000_000)|Options], Verdict).

test(hard_problems_can_be_interrupted,
     [forall(hard(_, Problem, Options)), Verdict == time_limit_exceeded]) :-
    catch(call_with_time_limit(0.1, judged(finite, Problem, [max_steps(1_000_000_000_000)|Options],
                                           Verdict)),
          Verdict, true).

test(a_million_elements, [forall(member(Mode, [ground, free])), true(Same == true)]) :-
    numlist(1, 1_000_000, List),
    ( Mode == ground -> Ground = [X] ; Ground = [] ),
    selective_unify(p(X), [p(List)], [p([1, 2, 0|_])], Ground, p(Found)),
    ( Found == List -> Same = true ; Same = false ).

test(a_million_deep, [forall(member(Side, [left, right])), true(Same == true)]) :-
    nest(1_000_000, Side, _, Open),
    nest(1_000_000, Side, x, Closed),
    selective_unify(p(X), [p(Open)], [p(Closed)], [X], p(Found)),
    nest(1_000_000, Side, a, Expected),
    ( Found == Expected -> Same = true ; Same = false ).

test(search_beside_a_long_list, Start =@= A-A) :-
    numlist(1, 200_000, List),
    selective_unify(p(_, _, _), [p(_, a, List), p(b, _, List)], [p(b, a, List)], [], p(X, Y, _)),
    Start = X-Y.

test(an_answer_keeps_its_sharing, true(Size < 1000)) :-
    length(Vars, 60),
    foldl([Next, f(Last, Last), Last, Next]>>true, Vars, Pairs, _, _),
    copy_term(Vars, Own),
    selective_unify(Own-Own, [Vars-Pairs], [], Own, Instance),
    term_size(Instance, Size).

test(input_that_is_small_only_through_sharing,
     [forall(member(Others, [0, 20])), error(resource_error(memory))]) :-
    doubled(60, a, Term),
    findall(p(N), between(1, Others, N), Neg),
    selective_unify(p(X), [], [p(Term)|Neg], [X], _).

test(a_symbol_that_is_too_wide, error(resource_error(memory))) :-
    selective_unify(p(_), [], [p(a)], [], _, [signature([f/1_000_000_000_000])]).

:- end_tests(steps).
