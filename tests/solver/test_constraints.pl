:- module(test_constraints, []).
:- use_module(library(clpfd)).
:- use_module(library(clpq)).
:- use_module(library(clpr), []).
:- use_module(library(plunit)).
:- use_module(library(selective_unification)).
:- use_module(library(solution_sequences)).
:- use_module(constraint_oracle).
:- use_module(oracle, [is_minimal/3]).
:- use_module(problems, [mode_option/2, numbered_set/3, obeys/3, split/4]).

kinds(Kinds) :-
    member(Kinds, [[fd], [q], [dif], [fd, q, dif]]).

% Brute force sees all instances under this one.
closed([signature([0/0, 1/0, 3/0, 1r2/0, a/0]), max_depth(1)]).

setting(Mode, [constraints(true), Check|Options]) :-
    mode_option(Mode, Check),
    (   member(Options, [[], [linear(true)], [minimal(true)], [signature([1/0, 2/0, a/0, f/1])]])
    ;   closed(Options)
    ).

% Each problem gets the next setting in turn.
trial(Seed, Count, Family, Problem, Mode, Options) :-
    findall(Mode-Options, setting(Mode, Options), Settings),
    length(Settings, Length),
    call_nth(constrained_sample(Seed, Count, Family, Problem), Nth),
    Index is Nth mod Length,
    nth0(Index, Settings, Mode-Options).

is_answer(Mode, Problem, Options, Instance) :-
    Problem = problem(Atom-_, _, _, _),
    solves(Mode, Problem, Instance),
    copy_term_nat(Instance, Plain),
    maplist(obeys(Atom, Plain), Options),
    (   memberchk(minimal(true), Options)
    ->  is_minimal(is_stable_solution(Mode, Problem), Atom, Plain)
    ;   true
    ).

% A variable that the atom's own constraints would bind at once cannot be left open.
is_stable_solution(Mode, Problem, Instance) :-
    solves(Mode, Problem, Instance),
    Problem = problem(Guarded, _, _, _),
    copy_term(Guarded-Instance, (Posted-Goals)-Posted),
    once(maplist(call, Goals)),
    copy_term_nat(Posted, Plain),
    Plain =@= Instance.

brute_solution(Mode, Problem, Options, Instance) :-
    candidate(Problem, Options, Instance),
    solves(Mode, Problem, Instance).

% Verdict is `sat`, `unsat` or `undecided`, unless brute force objects.
verdict(Mode, Problem, Options, Verdict) :-
    posted(Problem, problem(Atom, Pos, Neg, Ground)),
    catch((   selective_unify(Atom, Pos, Neg, Ground, Instance, Options)
          ->  ( is_answer(Mode, Problem, Options, Instance) -> Verdict = sat ; Verdict = wrong )
          ;   ( brute_solution(Mode, Problem, Options, _) -> Verdict = missed ; Verdict = unsat )
          ),
          error(resource_error(_), _),
          Verdict = undecided).

% The trials with a verdict that is not Allowed. Both `sat` and `unsat` must be common.
objections(Seed, Count, Family, Allowed, Objections) :-
    findall(Verdict-(Options-Problem),
            ( trial(Seed, Count, Family, Problem, Mode, Options),
              verdict(Mode, Problem, Options, Verdict)
            ),
            Results),
    forall(member(Common, [sat, unsat]),
           ( aggregate_all(count, member(Common-_, Results), Times), Times >= Count // 5 )),
    findall(Verdict-Trial, ( member(Verdict-Trial, Results), \+ memberchk(Verdict, Allowed) ),
            Objections).

solution(Problem, Options, Instance) :-
    posted(Problem, problem(Atom, Pos, Neg, Ground)),
    selective_solution(Atom, Pos, Neg, Ground, Instance, Options).

enumerates_all(Mode, Problem, Options) :-
    numbered_set(I, solution(Problem, Options, I), Ours),
    numbered_set(I, ( candidate(Problem, Options, I), is_answer(Mode, Problem, Options, I) ), Ours).

% Each subset comes once with a witness, and brute force finds no other.
has_all_subsets(Mode, Problem, Options) :-
    Problem = problem(Guarded, Some, More, Vars),
    append(Some, More, Heads),
    posted(problem(Guarded, Heads, [], Vars), problem(Atom, Posted, _, Ground)),
    findall(Indexes-I, selective_subset(Atom, Posted, Ground, Indexes, I, Options), Answers),
    forall(( member(Indexes-I, Answers), split(Heads, Indexes, Pos, Neg) ),
           is_answer(Mode, problem(Guarded, Pos, Neg, Vars), Options, I)),
    pairs_keys(Answers, Subsets),
    is_set(Subsets),
    forall(( brute_solution(Mode, problem(Guarded, [], [], Vars), Options, I),
             findall(Index, ( nth1(Index, Heads, Head), matches(Mode, Guarded, I, Head) ), Indexes)
           ),
           memberchk(Indexes, Subsets)).

solve(Atom, Pos, Neg, Ground, Instance) :-
    selective_unify(Atom, Pos, Neg, Ground, Instance, [constraints(true)]).

some_answers(Atom, Pos, Neg, Ground, Options, Answers) :-
    findall(Plain,
            ( member(Goal, [selective_unify, selective_solution, subset]),
              limit(3, call(Goal, Atom, Pos, Neg, Ground, Instance, Options)),
              copy_term_nat(Instance, Plain)
            ),
            Answers).

subset(Atom, Pos, Neg, Ground, Instance, Options) :-
    ( Neg == [] -> Heads = Pos ; Heads = Neg ),
    selective_subset(Atom, Heads, Ground, _, Instance, Options).

bad_input(Nth) :-
    call_nth(bad_input(_, _, _), Nth).

% X is the variable of the atom p(X), and has a constraint.
bad_input(X, ask(p(X), [p(Y)], [], [], []), type_error(free_of_attvar, _)) :- freeze(Y, true).
bad_input(X, ask(p(X), [], [p(Y)], [], []), type_error(free_of_attvar, _)) :- clpr:{Y > 0}.
bad_input(X, ask(p(X), [], [p(Y)], [], []), type_error(free_of_attvar, _)) :-
    Y #> Z,
    freeze(Z, true).
bad_input(X, ask(p(X), [], [Y], [], []), type_error(acyclic_term, _)) :- Y = p(Y).
bad_input(X, ask(p(X, Y), [], [], [], []), type_error(acyclic_term, _)) :- Y = p(Y).
bad_input(X, ask(p(X), [p(1)|_], [], [], []), instantiation_error).
bad_input(X, ask(p(X), [], none, [], []), type_error(list, none)).
bad_input(X, ask(p(X), [], [], none, []), type_error(list, none)).
bad_input(X, ask(p(X), [], [], [_], []), domain_error(variable_of_atom, _)).
bad_input(X, ask(p(X), [], [], [], [algorithm(basic)]), domain_error(oneof([auto]), basic)).
bad_input(X, ask(p(X), [], [], [], [constraints(yes)]), type_error(boolean, yes)).

:- begin_tests(constraints).

test(tight_problems_are_decided, [forall(kinds(Kinds)), Objections == []]) :-
    objections(1, 100, Kinds-tight, [sat, unsat], Objections).

test(loose_problems_get_no_wrong_verdict, [forall(kinds(Kinds)), Objections == []]) :-
    objections(2, 50, Kinds-loose, [sat, unsat, undecided], Objections).

test(all_solutions, [forall(kinds(Kinds)), Wrong == []]) :-
    closed(Closed),
    findall(Options-Problem,
            ( trial(3, 10, Kinds-tight, Problem, Mode, Setting),
              exclude([Option]>>( Option = signature(_) ), Setting, Open),
              append(Closed, Open, Options),
              \+ enumerates_all(Mode, Problem, Options)
            ),
            Wrong).

test(all_subsets, [forall(kinds(Kinds)), Wrong == []]) :-
    findall(Options-Problem,
            ( trial(4, 10, Kinds-tight, Problem, Mode, Options),
              \+ has_all_subsets(Mode, Problem, Options)
            ),
            Wrong).

test(integers, I == p(5)) :-
    X in 0..5, Y #>= 4, Z #< 5,
    solve(p(X), [p(Y)], [p(Z)], [X], I).

test(rationals, I == p(1r2)) :-
    {X > 0, Y < 1},
    solve(p(X), [p(Y)], [], [X], I).

test(a_large_domain_is_not_walked_through, fail) :-
    [X, Y] ins 0..1_000_000_000, A #< B, C #>= D,
    solve(p(X, Y), [], [p(A, B), p(C, D)], [X, Y], _).

test(unbounded_inequalities_are_refuted, fail) :-
    X + Y #> Z, Y + Z #> X, X + Z #> Y, A #=< 0,
    solve(p(X, Y, Z), [p(A, _, _)], [], [X, Y, Z], _).

test(a_number_is_preferred, true(integer(N))) :-
    Y #> 0,
    solve(p(X), [], [p(Y)], [X], p(N)).

test(a_term_where_no_number_will_do, I == p(a)) :-
    Y #> 0, Z #=< 0,
    solve(p(X), [], [p(Y), p(Z)], [X], I).

test(an_output_keeps_its_constraint, Domain == 1..3) :-
    Y in 1..3,
    selective_unify(p(X, Y), [p(a, _)], [], [X], p(a, Z), [constraints(true), minimal(true)]),
    fd_dom(Z, Domain).

test(prepared_heads, I == p(2)) :-
    selective_heads([p(0), p(1)], Neg),
    X in 0..2,
    solve(p(X), [], Neg, [X], I).

test(prepared_heads_answer_as_the_list_does, [forall(kinds(Kinds)), Wrong == []]) :-
    findall(Options-Problem,
            ( trial(5, 10, Kinds-tight, Problem, _, Options),
              posted(Problem, problem(Atom, Pos, Neg, Ground)),
              selective_heads(Neg, Prepared),
              some_answers(Atom, Pos, Neg, Ground, Options, Expected),
              some_answers(Atom, Pos, Prepared, Ground, Options, Found),
              Found \=@= Expected
            ),
            Wrong).

test(prepared_constraints_need_the_option,
     [ forall(member(Goal, [selective_unify, selective_solution, subset])),
       error(type_error(free_of_attvar, _))
     ]) :-
    Y #> 0,
    selective_heads([p(Y)], Once),
    selective_heads(Once, Neg),
    call(Goal, p(_), [], Neg, [], _, []).

test(nothing_is_bound_or_posted, After =@= Before) :-
    X in 0..5, {Y >= 4}, dif(Z, 5),
    copy_term(X-Y-Z, Copy, Goals),
    Before = Copy-Goals,
    solve(p(X), [p(Y)], [p(Z)], [X], _),
    copy_term(X-Y-Z, Later, Still),
    After = Later-Still.

test(an_endless_search_is_an_error, error(resource_error(max_steps))) :-
    X*X #= 2*Y*Y, Y #> 0,
    selective_unify(p(X, Y), [], [], [X, Y], _, [constraints(true), max_steps(1_000_000)]).

test(only_with_the_option, error(type_error(free_of_attvar, _))) :-
    X in 0..5,
    selective_unify(p(X), [], [], [X], _, []).

test(bad_input, [ forall(( bad_input(Nth),
                           member(Goal, [selective_unify, selective_solution, subset]) )),
                  Domain == 0..5
                ]) :-
    X in 0..5,
    call_nth(bad_input(X, ask(Atom, Pos, Neg, Ground, Given), Expected), Nth),
    append(Given, [constraints(true)], Options),
    catch(call(Goal, Atom, Pos, Neg, Ground, _, Options), error(Formal, _), true),
    assertion(subsumes_term(Expected, Formal)),
    fd_dom(X, Domain).

test(a_negative_that_covers_an_open_positive, fail) :-
    Y #> 0, A in 1..3, B in 0..5,
    member(Pos-Neg, [Y-Y, A-B]),
    selective_unify(p(_), [p(Pos)], [p(Neg)], [], _, [constraints(true)]).

test(subsets_with_no_ground_input, Subsets == [[], [1], [1, 2, 3], [2], [3]]) :-
    C #< 16, A in 16..65, S #> 65,
    findall(Indexes,
            selective_subset(fare(_, _), [fare(C, child), fare(A, adult), fare(S, senior)], [],
                             Indexes, _, [constraints(true), minimal(true)]),
            Subsets).

test(subsets_come_before_the_error, Found == [[], [1, 2], [2], resource_error(constraints)]) :-
    {Y > 1, Z > 0},
    findall(Outcome,
            catch(selective_subset(p(_), [p(Y), p(Z)], [], Outcome, _, [constraints(true)]),
                  error(Outcome, _), true),
            Found).

:- end_tests(constraints).
