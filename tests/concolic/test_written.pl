:- module(test_written, []).

/** <module> The written tests pass anywhere, and fail when the program changes */

:- use_module(library(aggregate)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

:- begin_tests(written).

test(they_pass_and_cover,
     [ forall(member(Name-Arguments-Part,
                     [ expanded_test_body-[]-"forall(", flaky_random-[]-"set_random(seed(",
                       recheck_once-[]-"running(", stale_table-['--unsafe']-"abolish_all_tables",
                       undefined_call-[]-"\n    route(far).", rewritten_call-[]-"call(Goal)",
                       inlined_call-[]-"call(Goal)", to_user_output-[]-"\"hello all!\"",
                       to_user_output-[]-"\"hello at 0\"", own_operator-[]-"a and b~>A",
                       list_closure-[]-"existence_error(procedure",
                       today-[]-"findall(true, today(_), Answers)" ])) ]) :-
    generated(written/Name, Arguments, _, Tests),
    says(Tests, Part),
    \+ sub_string(Tests, _, _, _, "blocked").

test(text_is_written_as_text_and_numbers_as_numbers) :-
    generated(written/text_lists, [], _, Tests),
    says(Tests, "bracketed(`<\\`\\\\\\n"),
    says(Tests, "atom_chars('(+)', Chars),\n    sum(Chars, A)"),
    says(Tests, "doubled([40, 50], A)"),
    says(Tests, "[[80, 100]]"),
    says(Tests, "shouted(\"!!"),
    \+ sub_string(Tests, _, _, _, "character_code").

test(a_stream_is_a_fixture_unless_the_program_closes_it) :-
    generated(written/first_line, [], _, Tests),
    says(Tests, "cleanup(close(In))"),
    says(Tests, ":-\n    first_line(In, A)."),
    says(Tests, ", B),\n    read_and_close(B, A)."),
    \+ sub_string(Tests, _, _, _, "restoring").

test(none_is_for_a_built_in_that_objects_to_a_guessed_input) :-
    generated(written/any_text, [], _, Tests),
    says(Tests, "spelled([92, newline], A)"),
    \+ sub_string(Tests, _, _, _, "type_error").

test(one_is_enough_for_an_error_whose_type_is_an_input, Count == 1) :-
    generated(written/named_type, [], _, Tests),
    aggregate_all(count, sub_string(Tests, _, _, _, "type_error"), Count),
    \+ sub_string(Tests, _, _, _, "string(_)").

test(the_report_names_a_line_once, Count == 1) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p(a).\nunused(1). unused(2).\n"),
          concolic_in(Folder, ['p.pl', '-e', 'p(+)', '--verbose'], exit(0), Report)
        )),
    aggregate_all(count, sub_string(Report, _, _, _, "p.pl:2: unused/1"), Count).

test(a_file_that_a_run_loads_keeps_its_dynamic_clauses) :-
    generated(written/loads_late, [], _, Tests),
    says(Tests, ":- use_module('late_table.pl', [])."),
    says(Tests, "[cheap]-[asserted(charged(2))]"),
    says(Tests, "[dear]-[asserted(charged(3))]").

test(they_check_the_database_of_a_library_under_test) :-
    generated(written/system_like, [], _, Tests),
    says(Tests, "[asserted(noted(").

test(none_expects_what_only_one_load_has) :-
    generated(written/generation, [], _, Tests),
    \+ sub_string(Tests, _, _, _, "asserted(seen(").

test(they_notice_a_change,
     [ forall(member(Name-Old-New, [ written/weak_oracle-'2 * N'-'3 * N',
                                     written/weak_oracle-'0..23'-'0..24',
                                     verdicts/against_database-'B+X'-'B-X' ])) ]) :-
    notices(Name, Old, New).

test(they_pass_in_any_locale, forall(member(Locale, ['C', 'C.UTF-8']))) :-
    with_fixtures(written, Folder,
        ( concolic_in(Folder, ['letters.pl', '-o', 't.plt'], exit(0), _),
          contents(Folder, 't.plt', Tests),
          run_prolog(['-g', run_tests, '-t', halt, 't.plt'],
                     [cwd(Folder), environment(['LC_ALL' = Locale])], exit(0), _)
        )),
    says(Tests, "in_locale(").

test(they_hold_no_path_and_pass_in_another_checkout) :-
    with_fixtures(written, Folder,
        ( concolic_in(Folder, ['cwd_in_test.pl', '-o', 't.plt'], exit(0), _),
          contents(Folder, 't.plt', Tests),
          \+ sub_string(Tests, _, _, _, Folder),
          with_temporary_folder(Other,
              ( copy_directory(Folder, Other),
                directory_file_path(Other, 't.plt', File),
                passes(/, File)
              ))
        )).

test(they_are_written_through_a_link) :-
    with_fixtures(written, Folder,
        ( save(Folder, 'x/y/z/empty', ""),
          directory_file_path(Folder, link, Link),
          link_file('x/y/z', Link, symbolic),
          concolic_in(Folder, ['plain.pl', '-o', 'link/t.plt'], exit(0), _),
          passes(Folder, 'x/y/z/t.plt')
        )).

test(a_name_that_the_locale_cannot_read) :-
    project_path('bin/concolic', Command),
    with_fixtures(written, Folder,
        run(path(sh), ['-c', 'n=$(printf "zo\\303\\253.pl"); cp plain.pl "$n"; LC_ALL=C "$0" "$n"; \c
                              s=$?; rm "$n"; exit $s', Command],
            [cwd(Folder)], exit(0), Output)),
    says(Output, "Generated 1 test").

test(two_files_load_together) :-
    with_fixtures(written, Folder,
        ( concolic_in(Folder, ['unit_clash/a/util.pl', '-o', 'a.plt'], exit(0), _),
          concolic_in(Folder, ['unit_clash/b/util.pl', '-o', 'b.plt'], exit(0), _),
          save(Folder, 'both.pl', ":- consult(['a.plt', 'b.plt'])."),
          passes(Folder, 'both.pl')
        )).

test(what_holds_only_beside_the_generator_is_not_asserted) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', ":- mode p(+).\np(here) :- current_module(concolic_stages).\np(anywhere).\n"),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt'], exit(0), Report),
          passes(Folder, 'p.plt')
        )),
    says(Report, "p(here): its result varies with what else Prolog has loaded"),
    says(Report, "1/2").

test(a_library_whose_name_is_an_operator) :-
    with_temporary_folder(Folder,
        ( concolic_in(Folder, ['library(record)', '-e', 'current_record(+,-)', '-o', 'r.plt',
                               '--time-limit', 2], exit(0), _),
          passes(Folder, 'r.plt')
        )).

:- end_tests(written).
