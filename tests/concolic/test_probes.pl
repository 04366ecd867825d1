:- module(test_probes, []).

/** <module> Probes see what a native goal covers, and change nothing else */

:- use_module(library(plunit)).
:- use_module(harness).

% Check is a predicate of before_and_after.pl.
holds(Check) :-
    project_path(prolog, Library),
    project_path('tests/concolic/before_and_after.pl', Script),
    atom_concat('library=', Library, Path),
    atom_concat('before_and_after:', Check, Goal),
    run_prolog(['-p', Path, '--on-warning=status', '-g', Goal, '-t', halt, Script],
               [time_limit(60)], Status, Output),
    (   Status == exit(0)
    ->  true
    ;   format(user_error, "~s~n", [Output]),
        fail
    ).

:- begin_tests(probes).

test(answers_choices_and_errors_stay_the_same) :- holds(behaviour).
test(entered_is_what_the_coverage_library_says) :- holds(entered).
test(notes_are_those_of_the_interpreter) :- holds(sites).
test(a_long_recursion_needs_no_more_stack) :- holds(long_recursion).
test(each_answer_of_a_recursion_passes_few_probes) :- holds(many_answers).
test(a_run_cannot_catch_the_end_of_its_budget) :- holds(budget).
test(the_program_may_be_a_library_that_we_use) :- holds(libraries).

:- end_tests(probes).
