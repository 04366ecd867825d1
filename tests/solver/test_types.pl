:- module(test_types, []).
:- use_module(library(plunit)).
:- use_module(library(selective_unification)).

definitions(type_definitions([ type(nat, [0, s(nat)]),
                               type(colour, [red, green]),
                               type(tree(T), [leaf, node(tree(T), T, tree(T))]),
                               type(endless, [more(endless)])
                             ])).

% Value is a ground term of Type that is none of Others.
other(Type, Others, Value) :-
    definitions(Definitions),
    selective_unify(X, [], Others, [X], Value, [types([X-Type]), Definitions]).

% Value is a ground term for which X passes the guards of Pos, and none of Neg.
guarded(X, Pos, Neg, Value) :-
    maplist(maplist(guarded_head(X)), [Pos, Neg], [Kept, Excluded]),
    selective_unify(p(Y), Kept, Excluded, [Y], p(Value), [guards(true)]).

guarded_head(X, Guard, (p(X) :- Guard)).

:- begin_tests(types).

test(a_value_has_its_type,
     forall(member(Type, [ any, atom, string, integer, float, number, atomic, nonneg,
                           positive_integer, negative_integer, between(3, 5), between(0.25, 0.5),
                           between(7, inf), boolean, oneof([f(x), 2]), pair, list, list(string)
                         ]))) :-
    other(Type, [a, "a", 0, 0.0, 1, -1, [], true, 3], Value),
    must_be(Type, Value).

test(heads_can_exhaust_a_type,
     [ forall(member(Type-Heads,
                     [ list-[[], [_|_]], boolean-[true, false], between(1, 3)-[1, 2, 3],
                       nat-[0, s(0), s(s(_))], list(colour)-[[], [red|_], [green|_]],
                       tree(colour)-[leaf, node(_, red, _), node(_, green, _)], pair-[_-_],
                       endless-[], oneof([])-[], between(2, 1)-[]
                     ])),
       fail
     ]) :-
    other(Type, Heads, _).

test(each_variable_has_its_own_type, fail) :-
    definitions(Definitions),
    selective_unify(p(C, N), [], [p(red, _), p(green, 0), p(green, s(_))], [C, N], _,
                    [types([C-colour, N-nat]), Definitions]).

test(three_booleans_cannot_all_differ, fail) :-
    selective_unify(p(X, Y, Z), [], [p(A, A, _), p(A, _, A), p(_, A, A)], [X, Y, Z], _,
                    [types([X-boolean, Y-boolean, Z-boolean])]).

test(two_types_for_one_variable, I == p(5)) :-
    selective_unify(p(X), [], [], [X], I, [types([X-between(0, 5), X-between(5, 9)])]).

test(an_open_value_keeps_to_its_type, I =@= p([_|_])) :-
    selective_unify(p(X), [], [p([])], [], I, [types([X-list(atom)]), minimal(true)]).

test(a_definition_hides_a_built_in_type, Values == [yes, no]) :-
    findall(Value,
            selective_solution(X, [], [], [X], Value,
                               [types([X-boolean]), type_definitions([type(boolean, [yes, no])])]),
            Values).

test(wide_integers, Value == 18446744073709551617) :-
    other(between(18446744073709551616, 18446744073709551617), [18446744073709551616], Value).

test(error, [forall(type_error_case(Type, Definitions, Formal)), error(Formal)]) :-
    selective_unify(p(X), [], [], [X], _, [types([X-Type]), type_definitions(Definitions)]).

type_error_case(colour, [], existence_error(type, colour)).
type_error_case(list(tree(atom)), [], existence_error(type, tree(atom))).
type_error_case(atom, [type(t, [f(u)])], existence_error(type, u)).
type_error_case(_, [], instantiation_error).
type_error_case(7, [], domain_error(type, 7)).
type_error_case(between(a, 1), [], domain_error(type, between(a, 1))).
type_error_case(oneof(a), [], domain_error(type, oneof(a))).
type_error_case(atom, [nat], domain_error(type_definition, nat)).
type_error_case(atom, [type(t, [a]), type(t, [b])], domain_error(type_definition, type(t, [b]))).
type_error_case(atom, [type(t(T), [T-t(list(T))])], domain_error(type_definition, _)).

test(no_pair, error(type_error(pair, atom))) :-
    selective_unify(p(_), [], [], [], _, [types([atom])]).

test(a_variable_from_elsewhere, error(domain_error(variable_of_atom, _))) :-
    selective_unify(p(_), [], [], [], _, [types([_-atom])]).

test(the_papers_algorithms_have_no_types, error(domain_error(oneof([auto]), basic))) :-
    selective_unify(p(X), [], [], [], _, [types([X-atom]), algorithm(basic)]).

:- end_tests(types).

:- begin_tests(guards).

test(a_value_passes_its_test,
     forall(member(Test, [ atom, string, integer, float, rational, number, atomic, compound,
                           callable, is_list, nonvar, ground ]))) :-
    Goal =.. [Test, X],
    guarded(X, [Goal], [X == a, X == [], X == 0], Value),
    call(Test, Value).

test(the_plainest_value_that_is_left, [forall(left(X, Pos, Neg, Expected)), Value == Expected]) :-
    guarded(X, Pos, Neg, Value).

left(X, [integer(X), X > 3], [X >= 5], 4).
left(X, [X =:= 0], [integer(X), X == 0.0], -0.0).
left(X, [X > 0, X < 1], [], 0.5).
left(X, [number(X)], [X < 0, X >= 0], 1.5NaN).
left(X, [X > 1.0e308, float(X)], [X < inf], 1.0Inf).
left(X, [integer(X), 3 * X =:= 2 ** 70 - 1], [], 393530540239137101141).
left(X, [integer(X), X > 10, X < 20, X mod 7 =:= 0], [], 14).

test(a_number_between_two_integers) :-
    guarded(X, [X > 1, X < 2], [float(X)], Value),
    rational(Value), Value > 1, Value < 2.

test(what_is_no_number_fails_a_comparison, true(\+ number(Value))) :-
    guarded(X, [], [X < 0, X >= 0, X =\= 0], Value).

test(atomic_terms_of_rare_sorts, true(( blob(Value, Type), Type \== text ))) :-
    guarded(X, [atomic(X)], [atom(X), number(X), string(X), X == []], Value).

test(compound_terms_that_are_not_callable, true(is_dict(Value))) :-
    guarded(X, [compound(X)], [callable(X)], Value).

test(an_order_has_no_cycle, fail) :-
    selective_unify(p(X, Y), [(p(A, B) :- A < B), (p(A, B) :- B < A)], [], [X, Y], _, [guards(true)]).

test(without_the_option_a_clause_is_a_term, I == (a :- b)) :-
    selective_unify(X, [(a :- b)], [], [X], I, []).

test(error, [forall(guard_error(X, Y, Guard, Formal)), error(Formal)]) :-
    selective_unify(p(A, _), [(p(X, Y) :- Guard)], [], [A], _, [guards(true)]).

guard_error(X, _, foo(X), domain_error(guard, foo(_))).
guard_error(X, _, (atom(X) ; integer(X)), domain_error(guard, (_ ; _))).
guard_error(X, _, X < random(5), domain_error(guard, _ < random(5))).
guard_error(_, Y, atom(Y), instantiation_error).
guard_error(_, _, atom(_), instantiation_error).
guard_error(_, _, _, instantiation_error).

:- end_tests(guards).

:- begin_tests(conflicts).

test(no_conflict, fail) :-
    selective_conflict(p(X), [p(f(_))], [p(f(a))], [X], _, []).

test(two_positives, Indexes == [1, 3]-[]) :-
    selective_conflict(p(X), [p(a), p(_), p(b)], [p(c)], [X], Indexes, []).

test(the_heads_that_exhaust_a_type, Indexes == []-[1, 3]) :-
    selective_conflict(p(X), [], [p([]), p([a]), p([_|_])], [X], Indexes, [types([X-list])]).

test(an_empty_type_needs_no_head, Indexes == []-[]) :-
    selective_conflict(p(X), [p(a)], [p(b)], [X], Indexes, [types([X-oneof([])])]).

:- end_tests(conflicts).
