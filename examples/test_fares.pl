:- module(test_fares, []).

/** <module> A plunit test with one case for each set of clauses that can match

    swipl -p library=prolog -g run_tests -t halt examples/test_fares.pl
*/

:- use_module(library(aggregate)).
:- use_module(library(clpfd)).
:- use_module(library(plunit)).
:- use_module(library(selective_unification)).
:- use_module(mini_tester).
:- use_module(fares).

:- begin_tests(fares).

test(at_most_one_fare,
     [ forall(( clause_heads(fare/2, Heads),
                Age in 0..120,
                selective_subset(fare(Age, _), Heads, [Age], _, Goal,
                                 [minimal(true), constraints(true)])
              )),
       true(Count =< 1)
     ]) :-
    aggregate_all(count, Goal, Count).

:- end_tests(fares).
