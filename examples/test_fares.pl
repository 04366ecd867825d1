:- module(test_fares, []).

/** <module> A plunit test with one case for each set of clauses that can match

    swipl -p library=prolog -g run_tests -t halt examples/test_fares.pl
*/

:- use_module(library(aggregate)).
:- use_module(library(plunit)).
:- use_module(mini_tester).
:- use_module(fares).

:- begin_tests(fares).

test(at_most_one_fare,
     [ forall(( clause_heads(fare/2, Heads),
                test_call(Heads, fare(Age, Fare), [Age-nonneg], _)
              )),
       true(Count =< 1)
     ]) :-
    aggregate_all(count, fare(Age, Fare), Count).

:- end_tests(fares).
