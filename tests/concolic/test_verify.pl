:- module(test_verify, []).

/** <module> The written file has been run as its user will run it */

:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

:- unhurried.

written(Folder, Program, Report, Json) :-
    save(Folder, 'p.pl', Program),
    concolic_in(Folder, ['p.pl', '-o', 'p.plt', '--json', 'r.json'], exit(0), Report),
    json_report(Folder, 'r.json', Json).

:- begin_tests(verify).

test(what_only_one_load_has_is_not_asserted,
     [ forall(member(Name-Arguments-Part,
                     [ dict_order-[]-"output (not the same in every run): show",
                       dict_order-['--unsafe']-"output (not the same in every run): show",
                       load_time_value-[]-"answers (not the same in every run): banner(A)" ])) ]) :-
    generated(behaviour/Name, Arguments, Report, _),
    says(Report, Part).

test(they_pass_for_another_user_with_a_fresh_checkout) :-
    with_fixtures(behaviour, Folder,
        ( concolic_in(Folder, ['machine_values.pl', '-o', 't.plt'], exit(0), _),
          contents(Folder, 't.plt', Tests),
          directory_file_path(Folder, 'machine_values.pl', Program),
          set_time_file(Program, _, [modified(1 000 000 000)]),
          run_prolog(['-g', run_tests, '-t', halt, 't.plt'], [cwd(Folder), environment(['HOME' = Folder])],
                     exit(0), _)
        )),
    forall(member(Name, [conf, workers, mtime]),
           ( format(string(Counted), "findall(true, ~w(_), Answers)", [Name]), says(Tests, Counted) )).

test(they_pass_alone_and_with_the_suite_that_they_extend) :-
    with_fixtures(behaviour, Folder,
        ( concolic_in(Folder, ['extend_clash.pl', '--extend', 'extend_clash.plt', '-o', 't.plt'], exit(0), Report),
          passes(Folder, 't.plt'),
          save(Folder, 'both.pl', ":- load_files(['extend_clash.plt', 't.plt'], [])."),
          passes(Folder, 'both.pl')
        )),
    says(Report, "changes to the database (not the same in every run): set_default(").

test(an_extension_can_be_extended) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "%! p(+Key).\np(a).\np(b).\n"),
          save(Folder, 'own.plt', ":- ensure_loaded(p).\n:- begin_tests(own).\ntest(a) :- p(a).\n:- end_tests(own).\n"),
          concolic_in(Folder, ['p.pl', '--extend', 'own.plt', '-o', 'first.plt'], exit(0), _),
          save(Folder, 'p.pl', "%! p(+Key).\np(a).\np(b).\np(c).\n"),
          concolic_in(Folder, ['p.pl', '--extend', 'own.plt', '--extend', 'first.plt', '-o', 'second.plt',
                               '--json', 'r.json'], exit(0), _),
          json_report(Folder, 'r.json', Json),
          save(Folder, 'all.pl', ":- load_files(['own.plt', 'first.plt', 'second.plt'], [])."),
          passes(Folder, 'all.pl')
        )),
    Json.verified == "fresh".

test(they_pass_after_the_units_of_the_program_itself) :-
    with_temporary_folder(Folder,
        ( written(Folder, ":- module(p, [count/1]).\n:- dynamic item/1.\n:- mode count(-).
                           count(N) :- aggregate_all(count, item(_), N).
                           :- begin_tests(own).
                           test(adds) :- assertz(p:item(a)).
                           :- end_tests(own).", _, Json),
          passes(Folder, 'p.plt')
        )),
    Json.verified == "fresh".

test(a_directive_has_its_effect_once_and_the_report_says_how_the_tests_were_tried, Log == "loaded\n") :-
    with_temporary_folder(Folder,
        ( written(Folder, ":- open('log', append, S), writeln(S, loaded), close(S).\np(a).", Report, Json),
          contents(Folder, log, Log)
        )),
    says(Report, "tried in a copy of the loaded program"),
    says(Report, "calls open/3"),
    Json.verified == "copy".

test(a_program_may_need_its_folder_while_it_loads) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'limit.txt', "7."),
          written(Folder, ":- dynamic limit/1.\n:- mode p(-).
                           :- open('limit.txt', read, S), read(S, N), close(S), assertz(limit(N)).
                           p(N) :- limit(N).", _, Json),
          directory_file_path(Folder, 'p.plt', File),
          passes(/, File)
        )),
    Json.tests = [Test],
    Test.answers-Json.verified == ["p(7)"]-"fresh".

test(an_exception_from_plunit_is_reported_as_a_fault) :-
    project_path('bin/concolic', Command),
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl',
               ":- use_module(library(plunit)).\n:- mode p(+).\np(a).\np(b).
                :- wrap_predicate(plunit:run_tests(Spec), broken, Run,
                                  (   ( Spec == trial_1 ; Spec = _:Name, sub_atom(Name, 0, _, _, p_b) )
                                  ->  type_error(unit, Spec)
                                  ;   Run
                                  ))."),
          run(Command, ['p.pl', '-o', 'p.plt'], [cwd(Folder)], _, Report)
        )),
    says(Report, "1 internal error"),
    says(Report, "`unit' expected").

:- end_tests(verify).
