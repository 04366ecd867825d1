:- module(test_mutants, []).

/** <module> The mutants of a clause, and the tests that kill them */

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
    clause_changes(Ref, _, Changes).

:- begin_tests(mutants).

test(the_mutants_of_a_clause,
     Parts == [ clause, goal((<)/2), limit(<), limit(<), constant, order((<)/2), cut, constant,
                order(small/2) ]) :-
    changes(small(_, _), Changes),
    pairs_keys(Changes, Parts).

test(a_part_of_a_grammar_rule_that_is_left_out_consumes_nothing) :-
    changes(pair(_, _, _), Changes),
    memberchk(goal(key//1)-rule(:-, Head, Body), Changes),
    Head = pair(_, `=rest`, Rest),
    call(Body),
    Rest == `rest`.

test(a_mutant_is_killed,
     forall(member(Old-New, [ 'sign(Sign), spaces'-'sign(Sign)', 'scale(kilo, 1000)'-'scale(kilo, 1001)',
                              'between(1, Limit, N)'-'between(Limit, 1, N)',
                              'Size > 3'-'Size >= 3' ]))) :-
    notices(written/slips, Old, New).

test(a_mutant_that_hangs_a_built_in_costs_no_test, Stop-Lost-Errors == "covered"-[]-[]) :-
    with_fixtures(written, Folder,
        ( concolic_in(Folder, ['hanging_slip.pl', '-o', 't.plt', '--json', 't.json', '--time-limit', 100],
                      exit(0), _),
          contents(Folder, 't.plt', Tests),
          json_report(Folder, 't.json', Json)
        )),
    _{stop:Stop, lost:Lost, internal_errors:Errors} :< Json,
    says(Tests, "all(A =@= [3])").

:- end_tests(mutants).
