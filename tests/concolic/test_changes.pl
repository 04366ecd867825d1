:- module(test_changes, []).

/** <module> Changes that few inputs show, and those that are not to be blamed */

:- use_module(library(plunit)).
:- use_module(harness).

:- unhurried.

:- begin_tests(changes).

test(an_input_that_reaches_a_change_is_tried_with_other_options) :-
    against(changes/two_features, [], exit(1), Report),
    says(Report, "[nocase], 'A')").

test(a_float_is_tried_between_integer_bounds) :-
    against(changes/rare_value, ['-e', 'carry(+,-)'], exit(1), Report),
    says(Report, "999.5").

test(a_constrained_variable_is_bound_afterwards) :-
    against(changes/later_binding, [], exit(1), Report),
    says(Report, "at_least(A, 0), A=0"),
    \+ sub_string(Report, _, _, _, "no judged input entered").

test(a_term_that_both_versions_refuse_is_no_difference) :-
    against(changes/bytes, ['--depth', 3], exit(0), Report),
    says(Report, "both versions refuse it").

test(a_new_check_of_a_type_is_a_difference) :-
    against(changes/guard, [], exit(1), Report),
    says(Report, "The old version throws type_error").

test(only_the_calls_of_the_program_are_said_to_be_concrete) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'new.pl', "p(X, X)."),
          save(Folder, 'old.pl', "p(X, Y) :- X = Y."),
          concolic_in(Folder, ['new.pl', '--against', 'old.pl'], exit(0), Report)
        )),
    \+ sub_string(Report, _, _, _, "concrete").

:- end_tests(changes).
