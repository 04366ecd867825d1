:- module(test_mutants, []).

/** <module> The slips that are tried in a clause, and the tests that notice them */

:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(plunit)).
:- use_module(library(concolic/exec/probe/mutation_operators)).
:- use_module(harness).

small([X|_], yes) :- X < 10, !.

pair(Key) --> key(Key), "=".

key(a) --> "a".

changes(Head, Changes) :-
    nth_clause(Head, 1, Ref),
    clause_changes(Ref, Changes).

:- begin_tests(mutants).

test(the_slips_in_a_clause,
     Parts == [clause, goal((<)/2), limit(<), limit(<), constant, order((<)/2), cut, constant, order(small/2)]) :-
    changes(small(_, _), Changes),
    pairs_keys(Changes, Parts).

test(a_part_of_a_grammar_rule_that_is_left_out_consumes_nothing) :-
    changes(pair(_, _, _), Changes),
    memberchk(goal(key//1)-rule(:-, Head, Body), Changes),
    Head = pair(_, `=rest`, Rest),
    call(Body),
    Rest == `rest`.

test(a_slip_is_noticed,
     forall(member(Old-New, [ 'sign(Sign), spaces'-'sign(Sign)', 'scale(kilo, 1000)'-'scale(kilo, 1001)',
                              'between(1, Limit, N)'-'between(Limit, 1, N)',
                              'Size > 3'-'Size >= 3' ]))) :-
    notices(written/slips, Old, New).

test(a_slip_that_hangs_a_built_in_costs_no_test) :-
    generated(written/hanging_slip, [], Report, Tests),
    says(Report, "everything reachable was covered"),
    \+ sub_string(Report, _, _, _, "worker"),
    says(Tests, "all(A =@= [3])").

:- end_tests(mutants).
