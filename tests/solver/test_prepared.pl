:- module(test_prepared, []).
:- use_module(library(plunit)).
:- use_module(library(selective_unification)).
:- use_module(library(solution_sequences)).
:- use_module(problems).

% Prepared heads give the answers of their list, which other files compare with brute force.

answers(Template, Goal, Answers) :-
    catch(findall(Template, limit(8, Goal), Answers), error(Formal, _), functor(Formal, Answers, _)).

all_answers(Atom, Pos, Neg, Ground, Options, [First, Solutions, Subsets]) :-
    answers(I, selective_unify(Atom, Pos, Neg, Ground, I, Options), First),
    answers(I, selective_solution(Atom, Pos, Neg, Ground, I, Options), Solutions),
    answers(S-I, selective_subset(Atom, Neg, Ground, S, I, Options), Subsets).

differs(problem(Atom, Pos, Neg, Ground), Options) :-
    selective_heads(Neg, Prepared),
    all_answers(Atom, Pos, Neg, Ground, Options, Expected),
    all_answers(Atom, Pos, Prepared, Ground, Options, Found),
    Found \=@= Expected.

bad_heads(_, instantiation_error).
bad_heads([a|_], instantiation_error).
bad_heads(a, type_error(list, a)).
bad_heads([p(_), Cyclic], type_error(acyclic_term, _)) :-
    Cyclic = f(Cyclic).
bad_heads([p(_), p(Frozen)], type_error(free_of_attvar, _)) :-
    freeze(Frozen, true).

:- begin_tests(prepared).

test(answers_as_the_list_does,
     [forall(member(Family, [ground, general, tangled, planted(finite)])), Wrong == []]) :-
    findall(Options-Problem,
            ( sample(1, 40, Family, Problem),
              mode_option(_, Check),
              member(Option, [ algorithm(auto), algorithm(extended), algorithm(linear),
                               linear(true), minimal(true), signature([a, b, f/1]), max_depth(2)
                             ]),
              Options = [Check, Option, max_steps(50_000)],
              differs(Problem, Options)
            ),
            Wrong).

test(constants_of_every_kind, Found == [p(1.5), p("new"), p(1r3)]) :-
    Big is 2^100,
    selective_heads([p(2.5), p("old"), p(Big), p(f())], Neg),
    findall(I, ( member(Constant, [1.5, 2.5, "old", "new", Big, 1r3, f()]),
                 selective_unify(p(X), [p(Constant)], Neg, [X], I) ), Found).

test(constants_come_back, Found == [p(2.5), p("old")]) :-
    selective_heads([p(2.5), p("old")], Heads),
    findall(I, selective_subset(p(X), Heads, [X], [_], I, [signature([1.5, "old", 2.5])]), Found).

test(a_fresh_constant_is_in_no_head, I == p(b1)) :-
    findall(q(Letter), ( between(0'a, 0'z, Code), char_code(Letter, Code) ; Letter = a1 ), Heads),
    selective_heads(Heads, Neg),
    selective_unify(p(X), [], Neg, [X], I).

test(heads_are_copied, X-Y == b-a) :-
    selective_heads([p(Y)], Any),
    selective_heads([p(a)], One),
    Y = a,
    \+ selective_unify(p(X), [], Any, [X]),
    selective_unify(p(X), [], One, [X]).

test(no_heads, Found == [[]-p(a)]) :-
    selective_heads([], Heads),
    findall(S-I, selective_subset(p(X), Heads, [X], S, I, []), Found).

test(deeper_than_the_index, Found == [1, 3]) :-
    numlist(1, 200, Start),
    findall(p(List), ( member(Last, [2, 4]), append(Start, [Last], List) ), Heads),
    selective_heads(Heads, Neg),
    findall(Last, ( between(1, 4, Last), append(Start, [Last], List),
                    selective_unify(p(X), [p(List)], Neg, [X], _) ), Found).

test(preparing_twice, I == p(b)) :-
    selective_heads([p(a)], Once),
    selective_heads(Once, Twice),
    selective_unify(p(X), [], Twice, [X], I).

test(the_blob, Type-Start == selective_heads-"<selective_heads>(") :-
    selective_heads([], Prepared),
    blob(Prepared, Type),
    format(string(Text), "~q", [Prepared]),
    sub_string(Text, 0, 18, _, Start).

test(bad_input, [forall(between(1, 5, Nth)), true(( Heads =@= Before, var(Prepared) ))]) :-
    call_nth(bad_heads(Heads, Expected), Nth),
    copy_term(Heads, Before),
    catch(selective_heads(Heads, Prepared), error(Formal, _), true),
    assertion(subsumes_term(Expected, Formal)).

test(a_bound_result, error(uninstantiation_error(a))) :-
    selective_heads([], a).

test(not_for_positives, error(type_error(list, _))) :-
    selective_heads([p(a)], Pos),
    selective_unify(p(_), Pos, [], [], _).

test(another_blob, error(type_error(list, _))) :-
    current_output(Stream),
    selective_unify(p(_), [], Stream, [], _).

:- end_tests(prepared).
