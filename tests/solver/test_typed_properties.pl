:- module(test_typed_properties, []).
:- use_module(library(plunit)).
:- use_module(library(selective_unification)).
:- use_module(library(solution_sequences)).
:- use_module(constraint_oracle,
              [ constrained_sample/4, posted/2, candidate/3 as constrained_candidate,
                solves/3 as solves_constrained ]).
:- use_module(oracle, [is_minimal/3]).
:- use_module(problems, [mode_option/2, numbered_set/3, obeys/3, split/4]).
:- use_module(typed_oracle).

% Each test collects the counterexamples, so that a failure shows them.

% The problems of these families are always decided.
decided([types]).
decided([tests]).
decided([types, tests]).
decided([integers, tests, relations]).

family(Family) :-
    decided(Family).
family([types, open]).
family([types, tests, open]).
family([relations]).
family([types, tests, relations]).

problem(Seed, Count, Family, Mode, Problem, [Check|Options]) :-
    typed_sample(Seed, Count, Family, Problem),
    mode_option(Mode, Check),
    typed_options(Problem, Options).

verdict(problem(Atom, Pos, Neg, Ground, _), Options, Verdict) :-
    catch(( selective_unify(Atom, Pos, Neg, Ground, Instance, [max_steps(2_000_000)|Options])
          ->  Verdict = solved(Instance)
          ;   Verdict = impossible
          ),
          error(resource_error(_), _),
          Verdict = unknown).

is_allowed(Mode, Problem, Options, Instance) :-
    solves(Mode, Problem, Instance),
    arg(1, Problem, Atom),
    maplist(obeys(Atom, Instance), Options).

is_right(solved(Instance), _, Mode, Problem, Options) :-
    is_allowed(Mode, Problem, Options, Instance),
    (   memberchk(minimal(true), Options)
    ->  arg(1, Problem, Atom),
        is_minimal(solves(Mode, Problem), Atom, Instance)
    ;   true
    ).
is_right(impossible, _, Mode, Problem, Options) :-
    \+ ( candidate(Mode, Problem, Instance), is_allowed(Mode, Problem, Options, Instance) ).
is_right(unknown, Family, _, _, _) :-
    \+ decided(Family).

disagreement(Seed, Count, Family, More, Verdict-Mode-Problem) :-
    problem(Seed, Count, Family, Mode, Problem, Typed),
    append(More, Typed, Options),
    verdict(Problem, Options, Verdict),
    \+ is_right(Verdict, Family, Mode, Problem, Options).

% The subsets are those of brute force and maybe more, each once and with its instance.
has_its_subsets(Mode, problem(Atom, Some, More, Ground, Types), Options) :-
    append(Some, More, Heads),
    findall(S-I, selective_subset(Atom, Heads, Ground, S, I, Options), Found),
    forall(member(Indexes-Instance, Found),
           ( split(Heads, Indexes, Pos, Neg),
             solves(Mode, problem(Atom, Pos, Neg, Ground, Types), Instance)
           )),
    pairs_keys(Found, Subsets),
    is_set(Subsets),
    forall(candidate(Mode, problem(Atom, [], [], Ground, Types), Instance),
           ( findall(N, ( nth1(N, Heads, Head), matches(Mode, Instance, Head) ), Indexes),
             memberchk(Indexes, Subsets)
           )).

% The heads of the conflict have no solution, and have one without any one of them.
has_its_conflict(Problem, Options) :-
    Problem = problem(Atom, Pos, Neg, Ground, Types),
    (   selective_conflict(Atom, Pos, Neg, Ground, Ps-Ns, Options)
    ->  split(Pos, Ps, Kept, _),
        split(Neg, Ns, Excluded, _),
        verdict(problem(Atom, Kept, Excluded, Ground, Types), Options, impossible),
        forall(( select(_, Kept, P), N = Excluded ; select(_, Excluded, N), P = Kept ),
               verdict(problem(Atom, P, N, Ground, Types), Options, solved(_)))
    ;   verdict(Problem, Options, solved(_))
    ).

solution(problem(Atom, Pos, Neg, Ground, _), Options, Instance) :-
    selective_solution(Atom, Pos, Neg, Ground, Instance, Options).

% The first two arguments must be ground, and get the types Kinds.
is_right_with_constraints(Problem, Kinds) :-
    posted(Problem, problem(Atom, Pos, Neg, Ground)),
    pairs_keys_values(Types, Ground, Kinds),
    (   selective_unify(Atom, Pos, Neg, Ground, Instance, [constraints(true), types(Types)])
    ->  solves_both(Problem, Kinds, Instance)
    ;   \+ ( constrained_candidate(Problem, [], Instance), solves_both(Problem, Kinds, Instance) )
    ).

one_of(List, Element) :-
    random_member(Element, List).

solves_both(Problem, Kinds, p(X, Y, Z)) :-
    maplist(is_of_type, Kinds, [X, Y]),
    solves_constrained(rational, Problem, p(X, Y, Z)).

:- begin_tests(typed_properties).

test(agrees_with_brute_force, [forall(family(Family)), Found == []]) :-
    findall(Bad, disagreement(1, 60, Family, [], Bad), Found).

test(with_another_option,
     [ forall(member(Option, [ minimal(true), linear(true), max_depth(1), constraints(true),
                               signature([a/0, b/0, 0/0, 1/0, 1.5/0, []/0, f/1, s/1, '[|]'/2])
                             ])),
       Found == []
     ]) :-
    findall(Bad, ( family(Family), disagreement(2, 12, Family, [Option], Bad) ), Found).

test(with_constraints, [forall(member(Libraries, [[fd], [q], [dif], [fd, q, dif]])), Found == []]) :-
    findall(Kinds-Problem,
            ( constrained_sample(8, 30, Libraries-tight, Problem),
              Kinds = [_, _],
              maplist(one_of([ any, atom, integer, number, nonneg, between(1, 2), between(3, 4),
                               oneof([a, 0, 1r2, f(1)]) ]), Kinds),
              \+ is_right_with_constraints(Problem, Kinds)
            ),
            Found).

test(prepared_heads_give_the_same, Found == []) :-
    findall(Problem,
            ( family(Family),
              problem(3, 25, Family, _, Problem, Options),
              Problem = problem(Atom, Pos, Neg, Ground, Types),
              selective_heads(Neg, Prepared),
              verdict(Problem, Options, Verdict),
              verdict(problem(Atom, Pos, Prepared, Ground, Types), Options, Other),
              Other \=@= Verdict
            ),
            Found).

test(subsets, [forall(decided(Family)), Found == []]) :-
    findall(Problem,
            ( problem(4, 3, Family, Mode, Problem, Options),
              \+ has_its_subsets(Mode, Problem, Options)
            ),
            Found).

test(conflicts_are_minimal, [forall(decided(Family)), Found == []]) :-
    findall(Problem,
            ( problem(5, 40, Family, _, Problem, Options), \+ has_its_conflict(Problem, Options) ),
            Found).

test(each_solution_is_one_and_new, [forall(decided(Family)), Found == []]) :-
    findall(Problem,
            ( problem(6, 20, Family, Mode, Problem, Options),
              numbered_set(I, limit(8, solution(Problem, Options, I)), Solutions),
              \+ ( is_set(Solutions),
                   forall(limit(8, solution(Problem, Options, I)), solves(Mode, Problem, I)),
                   ( Solutions == [] -> verdict(Problem, Options, impossible) ; true )
                 )
            ),
            Found).

test(minimal_solutions_are_the_minimal_ones_of_all,
     [forall(member(Family, [[types], [types, tests], [types, tests, open]])), Found == []]) :-
    findall(Problem,
            ( problem(7, 20, Family, Mode, Problem, Typed),
              Options = [signature([a, 0, 1, [], f/1]), max_depth(2)|Typed],
              arg(1, Problem, Atom),
              numbered_set(I, ( solution(Problem, Options, I),
                                is_minimal(solves(Mode, Problem), Atom, I) ), Minimal),
              \+ numbered_set(I, solution(Problem, [minimal(true)|Options], I), Minimal)
            ),
            Found).

:- end_tests(typed_properties).
