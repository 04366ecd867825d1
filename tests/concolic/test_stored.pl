:- module(test_stored, []).

/** <module> Test files of format 1 and reports of version 1 keep working

fixtures/format_1 holds what commit 0292758 wrote, and fixtures/format_1_92432ad what that
release did. Never write those files again.
*/

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

release(format_1).
release(format_1_92432ad).

% A program that reads Old can read New: each key is there, with a value of the same kind.
reads_as(Old, New), is_dict(Old) =>
    is_dict(New),
    forall(get_dict(Key, Old, Value), ( get_dict(Key, New, Other), reads_as(Value, Other) )).
reads_as(Old, New), is_list(Old) =>
    is_list(New),
    forall(( member(Value, Old), New \== [] ), ( member(Other, New), reads_as(Value, Other) )).
reads_as(Old, New) =>
    forall(member(Kind, [string, number, atom]), ( call(Kind, Old) -> call(Kind, New) ; true )).

:- begin_tests(stored).

% Since 92432ad, all tests of a module's exports have one name for their unit.
test(the_tests_pass_beside_new_ones,
     forall(member(Release-Entries, [format_1-[], format_1_92432ad-['-e', 'order(+atom)']]))) :-
    with_fixtures(Release, Folder,
        ( concolic_in(Folder, ['shop.pl', '-o', 'new.plt'|Entries], exit(0), _),
          save(Folder, 'both.pl', ":- consult(['shop.plt', 'new.plt'])."),
          passes(Folder, 'both.pl')
        )).

test(the_file_is_replaced_without_force, [forall(release(Release)), true(New \== Old)]) :-
    with_fixtures(Release, Folder,
        ( contents(Folder, 'shop.plt', Old),
          concolic_in(Folder, ['shop.pl', '-o', 'shop.plt'], exit(0), _),
          contents(Folder, 'shop.plt', New)
        )).

test(the_tests_can_be_extended, forall(release(Release))) :-
    with_fixtures(Release, Folder,
        ( contents(Folder, 'shop.pl', Program),
          string_concat(Program, "close_down(tonight).\n", Longer),
          save(Folder, 'shop.pl', Longer),
          concolic_in(Folder, ['shop.pl', '--extend', 'shop.plt', '-o', 'more.plt'], exit(0), Report),
          contents(Folder, 'more.plt', Tests)
        )),
    says(Report, "Started from the project's"),
    \+ sub_string(Tests, _, _, _, "receipt("),
    says(Tests, "close_down(tonight)").

test(reports_read_as_before,
     [ forall(( release(Release),
                member(File-Arguments, [ 'tests.json'-[], 'check.json'-['--check', 'price(+atom,-)'],
                                         'against.json'-['--against', 'old.pl', '--time-limit', 3] ]) )) ]) :-
    with_fixtures(Release, Folder,
        ( json_report(Folder, File, Old),
          concolic_in(Folder, ['shop.pl', '--json', File|Arguments], _, _),
          json_report(Folder, File, New)
        )),
    reads_as(Old, New),
    New.version-New.task == Old.version-Old.task.

test(every_kind_of_test_passes_and_is_reported_as_before) :-
    with_fixtures(format_1_92432ad, Folder,
        ( passes(Folder, 'depot.plt'),
          json_report(Folder, 'depot.json', Old),
          concolic_in(Folder, ['depot.pl', '-o', 'depot.plt', '--json', 'depot.json'], exit(0), _),
          json_report(Folder, 'depot.json', New)
        )),
    reads_as(Old, New).

test(a_lost_key_would_show, fail) :-
    reads_as(_{tests:[_{goal:"p"}]}, _{tests:[_{call:"p"}]}).

:- end_tests(stored).
