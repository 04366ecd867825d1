:- module(test_terms, []).

/** <module> Random terms of every kind go through the foreign layer

Prolog's own unification is the judge. Each test lists the seeds that went wrong.
*/

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(random)).
:- use_module(library(selective_unification)).
:- use_module(library(solution_sequences)).
:- use_module(random_terms).
:- use_module(workload).

failing_seeds(Property, Seeds) :-
    scaled(2000, 20_000, Count),
    findall(Seed,
            limit(10, ( between(1, Count, Seed),
                        set_random(seed(Seed)),
                        \+ catch(Property, error(_, _), fail) )),
            Seeds).

unifies(true, A, Head) :- \+ \+ ( copy_term(Head, B), unify_with_occurs_check(A, B) ).
unifies(false, A, Head) :- \+ \+ copy_term(Head, A).

iff(A, B) :-
    (   A
    ->  B
    ;   \+ B
    ).

similar_heads(Term, Count, Heads) :-
    findall(p(Similar), ( between(1, Count, _), similar_term([_, _], Term, Similar) ), Heads).

comes_back_unchanged :-
    random_term([], Term),
    selective_unify(p(X), [p(Term)], [], [X], p(Written)),
    Written == Term,
    random_term([_, _], Open),
    selective_unify(p(Open), [], [], [], Instance),
    subsumes_term(p(Open), Instance).

positive_head_unifies_as_in_prolog :-
    random_member(Check, [true, false]),
    random_term([_, _], Term),
    similar_heads(Term, 1, [Head]),
    iff(unifies(Check, p(Term), Head),
        selective_unify(p(Term), [Head], [], [], _, [occurs_check(Check)])).

negative_head_unifies_as_in_prolog :-
    random_term([], Term),
    similar_heads(Term, 1, [Head]),
    iff(\+ unifies(false, p(Term), Head), selective_unify(p(Term), [], [Head], [], _)),
    iff(\+ unifies(false, p(Term), Head), selective_unify(p(X), [p(Term)], [Head], [X], _)).

% The heads are sorted by a hidden solution, so there is one to be found.
planted_solution_is_found :-
    random_term([], Hidden),
    similar_heads(Hidden, 5, Heads),
    partition(unifies(false, p(Hidden)), Heads, Pos, Neg),
    selective_unify(p(X), Pos, Neg, [X], Instance),
    ground(Instance),
    partition(unifies(false, Instance), Heads, Pos1, _),
    Pos1 == Pos.

subsets_are_exact :-
    random_term([], Hidden),
    similar_heads(Hidden, 4, Heads),
    findall(Indexes-Instance, selective_subset(p(X), Heads, [X], Indexes, Instance, []), Subsets),
    forall(member(Indexes-Instance, Subsets), matching(Instance, Heads, Indexes)),
    matching(p(Hidden), Heads, HiddenIndexes),
    memberchk(HiddenIndexes-_, Subsets).

matching(Instance, Heads, Indexes) :-
    findall(I, ( nth1(I, Heads, Head), unifies(false, Instance, Head) ), Indexes).

signature_holds_any_constant :-
    once(( repeat, random_term([], Constant), atomic(Constant) )),
    similar_term([], Constant, Other),
    iff(Constant \= Other,
        ( selective_unify(p(X), [], [p(Other)], [X], p(Found), [signature([Constant, Other])]),
          Found == Constant )).

% One argument of a sound call is replaced by any term at all.
junk_gets_an_iso_error_and_binds_nothing :-
    random_member(Goal0, [ selective_unify(p(X), [p(f(_))], [p(f(a))], [X], _, [max_steps(500)]),
                           selective_solution(p(X), [p(f(_))], [], [X], _, [max_steps(500)]),
                           selective_subset(p(X), [p(a), p(_)], [X], _, _, [max_steps(500)]),
                           positive_unify(p(X), [p(a), p(b)], _, _) ]),
    Goal0 =.. [Name|Arguments0],
    length(Arguments0, Arity),
    random_between(1, Arity, Position),
    junk(X, Junk),
    nth1(Position, Arguments0, _, Others),
    nth1(Position, Arguments, Junk, Others),
    Goal =.. [Name|Arguments],
    copy_term(Goal, Before),
    catch(ignore(\+ \+ Goal), error(Formal, _), true),
    Goal =@= Before,
    (   var(Formal)
    ->  true
    ;   functor(Formal, Class, _),
        memberchk(Class, [instantiation_error, uninstantiation_error, type_error,
                          domain_error, resource_error])
    ).

junk(X, Junk) :-
    freeze(Attributed, true),
    Cyclic = f(Cyclic),
    random_term([X, _, _, Attributed, Cyclic], Term),
    Ring = [Term|Ring],
    random_member(Name, [occurs_check, algorithm, linear, signature, max_depth, max_steps]),
    random_member(Value, [Term, [Term], [f/Term], [Term/1]]),
    Option =.. [Name, Value],
    random_member(Junk, [Term, [Term], [p(Term)], [a|Term], Ring, [Option], [Name=Value]]).

:- begin_tests(terms).

test(round_trip, Seeds == []) :-
    failing_seeds(comes_back_unchanged, Seeds).

test(positive_heads, Seeds == []) :-
    failing_seeds(positive_head_unifies_as_in_prolog, Seeds).

test(negative_heads, Seeds == []) :-
    failing_seeds(negative_head_unifies_as_in_prolog, Seeds).

test(planted_solutions, Seeds == []) :-
    failing_seeds(planted_solution_is_found, Seeds).

test(subsets, Seeds == []) :-
    failing_seeds(subsets_are_exact, Seeds).

test(signatures, Seeds == []) :-
    failing_seeds(signature_holds_any_constant, Seeds).

test(junk, Seeds == []) :-
    failing_seeds(junk_gets_an_iso_error_and_binds_nothing, Seeds).

% Prolog aborts if a predicate holds the text of so many at once.
test(a_million_fractions, true(Back == Fractions)) :-
    findall(X, ( between(2, 1_100_000, N), X is 1 rdiv N ), Fractions),
    selective_unify(p(Y), [p(Fractions)], [], [Y], p(Back)).

:- end_tests(terms).
