:- module(test_terms, []).
:- encoding(utf8).
:- use_module(library(plunit)).
:- use_module(library(selective_unification)).

% Terms that are all different, several of them only just.
specimen(Term) :-
    member(Term, [ 0, 1, -1, 1.0, 0.0, -0.0, 3, 1r3, 2r3, -1r3, 1/3, 1.5NaN, 1.0Inf, '1', "1",
                   [], '[]', "[]", {}, '', "", f, f(), f(x), f(x, x), "f", [f], '$VAR'(1),
                   'a\0\b', "a\0\b", "a\0\c", 'λ', "λ", '😀', 'λ'(x), t{a:1}, t{a:2}, t{b:1}
                 ]).
specimen(Integer) :-
    member(Bits, [53, 56, 60, 61, 62, 63, 64, 100, 2000]),
    member(Expression, [2^Bits - 1, 2^Bits, -(2^Bits), -(2^Bits) - 1]),
    Integer is Expression.
specimen(Tiny) :-
    Tiny is 1 rdiv 2^2000.
specimen(Stream) :-
    member(Alias, [user_input, user_output]),
    stream_property(Stream, alias(Alias)).
specimen(Wide) :-
    numlist(1, 5000, Arguments),
    Wide =.. [w|Arguments].

% Enough other negatives for the reader to skip those that clash.
padding([]).
padding(Heads) :-
    findall(q(N), between(1, 10, N), Heads).

cyclic(X) :- X = f(X).
cyclic(X) :- X = f(X, a).
cyclic(X) :- X = [f(a)|X].

misplaced(Bad, selective_unify(p(Bad), [], [], [], _)).
misplaced(Bad, selective_unify(p(_), [p(_), p(Bad)], [], [], _)).
misplaced(Bad, selective_unify(p(_), [], [], [p(Bad)], _)).
misplaced(Bad, selective_unify(p(X), [], Neg, [X], _)) :-
    padding(Others),
    append(Others, [p(Bad)], Neg).
misplaced(Bad, selective_solution(p(_), [], [p(Bad)], [], _, [])).
misplaced(Bad, selective_subset(p(_), [p(Bad)], [], _, _, [])).
misplaced(Bad, positive_unify(p(_), [p(Bad)], _, _)).

raised(Goal, Error) :-
    catch(( Goal, Raised = none ), error(Raised, _), true),
    !,
    Error = Raised.

:- begin_tests(terms).

test(each_comes_back, [forall(specimen(Term)), Instance =@= p(Term)]) :-
    selective_unify(p(X), [p(Term)], [], [X], Instance).

test(compared_as_by_unification, Wrong == []) :-
    findall(A-B,
            ( specimen(A), specimen(B), padding(Others),
              (   selective_unify(p(X), [p(A)], [p(B)|Others], [X], _)
              ->  A = B
              ;   A \= B
              )
            ),
            Wrong).

test(constants_in_a_signature,
     [forall(( specimen(Term), atomic(Term) ; Term = f() )), Instance == p(Term)]) :-
    selective_unify(p(X), [], [], [X], Instance, [signature([Term])]).

test(lists_in_a_signature, Instance == p([[]])) :-
    selective_unify(p(X), [], [p([])], [X], Instance, [signature([[], '[|]'/2])]).

test(dicts_with_variables, Value-Tag == b-point) :-
    selective_unify(p(X), [p(_{x:_}), p(point{x:_})], [p(_{x:a})], [X], p(Dict)),
    is_dict(Dict, Tag),
    get_dict(x, Dict, Value).

test(atom_may_be_any_term, Instances == [a, 1, [a]]) :-
    findall(I, ( member(Atom, [X, 1, [X]]), term_variables(Atom, G),
                 selective_unify(Atom, [], [], G, I) ),
            Instances).

test(many_variables, Instance =@= Vars-Vars) :-
    length(Vars, 300),
    copy_term(Vars, Own),
    selective_unify(Own-Own, [_-_], [], [], Instance, [max_depth(0)]).

:- end_tests(terms).

:- begin_tests(errors).

test(cyclic) :-
    forall(( cyclic(Bad), misplaced(Bad, Goal) ),
           ( raised(Goal, Error), Error == type_error(acyclic_term, p(Bad)) )).

test(attributed) :-
    freeze(Bad, throw(woken)),
    forall(misplaced(Bad, Goal),
           ( raised(Goal, type_error(Type, p(Culprit))), Type == free_of_attvar, var(Culprit) )).

test(lists, [ forall(( member(List-Expected, [ _-instantiation_error, [a|_]-instantiation_error,
                                               foo-type_error(list, foo),
                                               [a|b]-type_error(list, [a|b])
                                             ]),
                       member(Goal, [ selective_unify(a, List, [], [], _),
                                      selective_unify(a, [], List, [], _),
                                      selective_unify(a, [], [], List),
                                      selective_unify(a, [], [], [], _, List),
                                      selective_unify(a, [], [], [], _, [signature(List)]),
                                      selective_subset(a, List, [], _, _, [])
                                    ])
                     )),
              Error == Expected
            ]) :-
    raised(Goal, Error).

test(cyclic_list, error(type_error(list, _))) :-
    Heads = [a|Heads],
    selective_unify(a, Heads, [], [], _).

test(ground_variable_elsewhere, Error =@= domain_error(variable_of_atom, _)) :-
    raised(selective_unify(p(X), [p(Y)], [], [X, Y], _), Error).

test(culprit_has_its_variables, Error =@= type_error(list, [f(A, A, _)|end])) :-
    raised(selective_unify(p(X, Y), [f(X, X, Y)|end], [], [], _), Error).

test(options, [ forall(member(Option-Expected,
                              [ _-instantiation_error,
                                linear-domain_error(option, linear),
                                linear(_)-instantiation_error,
                                occurs_check(maybe)-type_error(_, maybe),
                                algorithm(best)-domain_error(_, best),
                                max_depth(-1)-type_error(nonneg, -1),
                                max_steps(1.0)-type_error(_, 1.0),
                                signature([f(x)])-type_error(symbol, f(x)),
                                signature([f/a])-type_error(symbol, f/a),
                                signature([f/(-1)])-type_error(symbol, f/(-1)),
                                signature([1/2])-type_error(symbol, 1/2),
                                signature([f/_])-instantiation_error
                              ])),
                true(subsumes_term(Expected, Error))
              ]) :-
    raised(selective_unify(a, [], [], [], _, [Option]), Error).

test(first_option_counts, fail) :-
    selective_unify(p(X), [], [], [X], _, [unknown(1), max_depth = 0, max_depth(1)]).

test(huge_limits, I == p(a)) :-
    Huge is 10^30,
    selective_unify(p(X), [], [], [X], I, [max_depth(Huge), max_steps(Huge)]).

test(not_linear,
     [ forall(member(Atom-Pos-Culprit, [p(X, X)-[]-p(A, A), p(_, _)-[p(a, b), p(Y, Y)]-p(A, A)])),
                   Error =@= domain_error(linear_term, Culprit)
                 ]) :-
    raised(selective_unify(Atom, Pos, [], [], _, [algorithm(linear)]), Error).

test(messages, [ forall(member(Error-Words, [ resource_error(max_steps)-"max_steps(N)",
                                              domain_error(variable_of_atom, x)-"variables of Atom",
                                              domain_error(linear_term, x)-"repeat no variable"
                                            ])),
                 true(sub_string(Text, _, _, _, Words))
               ]) :-
    message_text(error(Error, _), Text).

message_text(Term, Text) :-
    phrase(prolog:translate_message(Term), Lines),
    with_output_to(string(Text), print_message_lines(current_output, '', Lines)).

:- end_tests(errors).
