:- module(test_examples, []).

/** <module> The examples are covered, by SWI-Prolog's own measure */

:- use_module(library(filesex)).
:- use_module(library(plunit)).
:- use_module(library(readutil)).
:- use_module(harness).

inspect(Folder, Question, Files, Result) :-
    project_path('benches/corpus/inspect.pl', Inspect),
    run_prolog([Inspect, --, Question, result|Files], [cwd(Folder)], exit(0), _),
    directory_file_path(Folder, result, File),
    read_file_to_terms(File, [Result], []).

:- begin_tests(examples).

test(every_clause_is_entered, [forall(example(_, File)), Entered-Blocked == Clauses-0]) :-
    with_temporary_folder(Folder,
        ( concolic_in(Folder, [File, '--output', 'tests.plt', '--time-limit', 50], exit(0), Report),
          says(Report, "everything reachable was covered"),
          passes(Folder, 'tests.plt'),
          inspect(Folder, reachable, [File], reachable(Clauses)),
          Clauses = [_, _|_],
          inspect(Folder, entered, [File, 'tests.plt'], entered(Entered, _, _, Blocked))
        )).

test(same_file_whatever_the_threads, One == Four) :-
    once(example(tree, File)),
    with_temporary_folder(Folder,
        ( concolic_in(Folder, [File, '-o', one, '--jobs', 1, '--time-limit', 50], exit(0), _),
          concolic_in(Folder, [File, '-o', four, '--jobs', 4, '--time-limit', 50], exit(0), _),
          contents(Folder, one, One),
          contents(Folder, four, Four)
        )).

test(a_moved_boundary_breaks_a_test, [forall(member(Op, ["=< 10", "< 9", "< 11"]))]) :-
    Program = "size(X, small) :- X ~s, !.~nsize(_, large).~n",
    format(string(Original), Program, ["< 10"]),
    format(string(Changed), Program, [Op]),
    with_temporary_folder(Folder,
        ( save(Folder, 'size.pl', Original),
          concolic_in(Folder, ['size.pl', '-e', 'size(+integer,-)', '-o', 'size.plt'], exit(0), _),
          passes(Folder, 'size.plt'),
          save(Folder, 'size.pl', Changed),
          run_prolog(['-g', run_tests, '-t', halt, 'size.plt'], [cwd(Folder)], exit(1), _)
        )).

test(silence_is_checked_too) :-
    once(example(stock, File)),
    concolic_in('.', [File], exit(0), Output),
    says(Output, "Answers-Output =@= []-\"\"").

:- end_tests(examples).
