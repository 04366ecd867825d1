:- module(test_strength, []).

/** <module> Each test checks something and says what, and the report says how strong they are */

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

:- unhurried.

fails_with(Folder, File, Old, New) :-
    contents(Folder, File, Text),
    atomic_list_concat([Before, After], Old, Text),
    atomic_list_concat([Before, After], New, Changed),
    save(Folder, File, Changed),
    run_prolog(['-g', run_tests, '-t', halt, 't.plt'], [cwd(Folder)], exit(1), _),
    save(Folder, File, Text).

survivors(Json, Survivors) :-
    findall(Line-Change, ( member(Own, Json.mutants.survivors), _{line:Line, change:Change} :< Own ), Survivors).

:- begin_tests(strength).

test(a_number_is_tried_with_each_sign) :-
    with_fixtures(keep, Folder,
        ( concolic_in(Folder, ['negative_input.pl', '-o', 't.plt'], exit(0), _),
          passes(Folder, 't.plt'),
          contents(Folder, 't.plt', Tests),
          contents(Folder, 'old/negative_input.pl', Old),
          contents(Folder, 'negative_input.pl', New),
          fails_with(Folder, 'negative_input.pl', New, Old)
        )),
    says(Tests, "% Recorded: input 2 is negative.\ntest(floors_negative,"),
    says(Tests, "floors(0, 0, A)").

test(constraints_that_are_too_many_to_read_are_checked_by_a_hash) :-
    with_fixtures(keep, Folder,
        ( concolic_in(Folder, ['vacuous_clpfd.pl', '-o', 't.plt'], exit(0), _),
          passes(Folder, 't.plt'),
          fails_with(Folder, 'vacuous_clpfd.pl', "all_different(Shifts),", ""),
          fails_with(Folder, 'vacuous_clpfd.pl', "A // 3 #< B // 3 + 2,", "_ = A,")
        )).

test(so_are_a_large_answer_and_long_output) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', ":- module(p, [loud/0, many/1]).\nloud :- forall(between(1, 900, N), writeln(N)).\n\c
                                %! many(-List) is det.\nmany(List) :- numlist(1, 3000, List).\n"),
          concolic_in(Folder, ['p.pl', '-o', 't.plt'], exit(0), _),
          passes(Folder, 't.plt'),
          fails_with(Folder, 'p.pl', "900", "901"),
          fails_with(Folder, 'p.pl', "3000", "3001")
        )).

test(junk_gets_a_test_only_where_the_program_looks_for_it, Goals == ["area(square(a), A)"]) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', ":- module(p, [title/2, area/2, next/2]).\ntitle(law, 'The Law').\n\c
                                area(square(S), A) :- must_be(number, S), A is S * S.\n\c
                                next(Text, N) :- atom_length(Text, L), succ(L, N).\n"),
          concolic_in(Folder, ['p.pl', '-o', 't.plt', '--json', 't.json'], exit(0), _),
          json_report(Folder, 't.json', Json)
        )),
    findall(Goal, ( member(Test, Json.tests), _{goal:Goal, outcome:Outcome} :< Test, Outcome \== "answers" ), Goals).

test(the_score_of_written_tests_is_that_of_running_them, Tried-Caught == Total-Claimed) :-
    with_fixtures(keep, Folder,
        ( concolic_in(Folder, ['fees.pl', '-o', 't.plt', '--json', 'a.json'], exit(0), Report),
          concolic_in(Folder, ['fees.pl', '--mutants', 't.plt', '--json', 'b.json'], exit(0), _),
          contents(Folder, 't.plt', Tests),
          json_report(Folder, 'a.json', Written),
          json_report(Folder, 'b.json', Measured)
        )),
    _{total:Total, caught:Claimed} :< Written.mutants,
    _{total:Tried, caught:Caught} :< Measured.mutants,
    format(string(Line), "The tests kill ~d of the ~d mutants tried", [Claimed, Total]),
    says(Report, Line),
    says(Tests, "% Recorded: the clause end --> \".\".\ntest(unit_end,").

test(the_survivors_of_any_suite_are_listed, Survivors == Expected) :-
    with_fixtures(keep, Folder,
        ( concolic_in(Folder, ['fees.pl', '--mutants', 'fees.plt', '--json', 'm.json', '--strict'], exit(1), Report),
          json_report(Folder, 'm.json', Json),
          files(Folder, Files)
        )),
    survivors(Json, Survivors),
    Expected = [ 5-"Age < 18 becomes Age =< 18", 5-"Age < 18 becomes Age < 18-1", 5-"Age < 18 becomes Age < 19",
                 5-"! is left out", 15-"unit(60) becomes unit(61)",
                 20-"assertz(open(always)) is left out",
                 20-"assertz(open(always)) becomes assertz(open(always_))" ],
    says(Report, "fees.pl:5: Age < 18 becomes Age =< 18; killed by fee(18, A)"),
    says(Report, "of which 1 failed"),
    length(Survivors, Count),
    Json.mutants.total =:= Json.mutants.caught + Count,
    \+ memberchk('t.plt', Files).

test(a_test_that_does_not_enter_a_clause_may_kill_a_mutant_of_its_head, Caught == 1) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "parent(ann, bob).\n"),
          save(Folder, 'p.plt', ":- begin_tests(p). test(t, fail) :- parent(bob, ann). :- end_tests(p).\n"),
          concolic_in(Folder, ['p.pl', '--mutants', 'p.plt', '--json', 'm.json'], exit(0), _),
          json_report(Folder, 'm.json', Json)
        )),
    Caught = Json.mutants.caught.

test(a_mutant_that_the_users_tests_miss_is_a_reason_for_a_test) :-
    with_fixtures(keep, Folder,
        ( concolic_in(Folder, ['fees.pl', '--extend', 'fees.plt', '-o', 't.plt', '-e', 'fee(+between(0,120),-)'],
                      exit(0), _),
          contents(Folder, 't.plt', Tests)
        )),
    says(Tests, "notices if Age < 18 becomes"),
    says(Tests, "fee(18, A)"),
    says(Tests, "fee(17, A)").

:- end_tests(strength).
