:- module(test_surface, []).

/** <module> What users and their scripts rely on

A change that breaks one of these tests breaks somebody's code.
*/

:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- if(exists_source(library(json))).
:- use_module(library(json)).
:- else.
:- use_module(library(http/json)).
:- endif.
:- use_module(library(concolic)).
:- use_module(harness).

paper(File) :-
    once(example(paper, File)).

% A later release may add keys.
keys(Dict, Keys) :-
    forall(member(Key, Keys), get_dict(Key, Dict, _)).

sample("%! p(+N:integer, -R) is det.\n\c
        p(1, one).\np(2, _) :- throw(two).\np(3, _) :- halt.\np(4, R) :- ( q -> R = a ; R = b ).\n\c
        q.\nunused.\n").

report(Arguments, Name, Text) :-
    sample(Program),
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', Program),
          save(Folder, 'old.pl', "p(_, none)."),
          concolic_in(Folder, ['p.pl'|Arguments], exit(_), _),
          contents(Folder, Name, Text)
        )).

json(Arguments, Dict) :-
    report(['--json', 'r.json'|Arguments], 'r.json', Text),
    atom_json_dict(Text, Dict, []).

error_case(concolic_tests(nowhere, _, []), concolic(no_file(nowhere))).
error_case(concolic_tests(P, _, [entry("p(")]), concolic(bad_entry("p(", syntax))) :- paper(P).
error_case(concolic_tests(P, _, [entry(p(x))]), concolic(bad_entry(p(x), mode(x)))) :- paper(P).
error_case(concolic_tests(P, _, [entry(p(+x))]), concolic(bad_entry(p(+x), type(x)))) :- paper(P).
error_case(concolic_tests(P, _, [entry(p)]), concolic(undefined_entry(p/0, [p/1]))) :- paper(P).
error_case(concolic_tests(P, _, [seed(1)]), concolic(bad_seed(1))) :- paper(P).
error_case(concolic(P, [output(P)]), concolic(cannot_write(P, program))) :- paper(P).
error_case(concolic(p, [check(p), against(q)]), concolic(conflict(check, against))).
error_case(concolic_tests(p, _, [colour(red)]), domain_error(concolic_option, colour(red))).
error_case(concolic_tests(p, _, [time_limit(0)]), domain_error(positive_number, 0)).
error_case(concolic_tests(p, _, [paths(maybe)]), type_error(_, maybe)).
error_case(concolic_check(missing(+)), existence_error(procedure, _:missing/1)).

:- begin_tests(surface).

test(exports, Exports == [concolic/2, concolic_check/1, concolic_check/2, concolic_tests/3]) :-
    module_property(concolic, exports(Unsorted)),
    msort(Unsorted, Exports).

test(options_and_test_terms) :-
    paper(File),
    concolic_tests(File, Tests,
                   [ entry(p(+)), seed(p(z)), time_limit(30), depth(9), paths(false), jobs(1),
                     unsafe(false), progress(false), recheck(true) ]),
    memberchk(test(p(z), fails), Tests),
    memberchk(test(p(s(a)), answers([p(s(a)), p(s(a))])), Tests).

test(errors, [forall(error_case(Goal, Formal)), throws(error(Formal, _))]) :-
    call(Goal).

test(flags, Flags == [ against, check, compare, conclusive, depth, entry, extend, force, help, jobs,
                       json, lcov, load, 'memory-limit', mutants, output, paths, samples, seed, setup, since, strict,
                       'time-limit', unsafe, update, verbose ]) :-
    concolic_in('.', ['--help'], exit(0), Help),
    split_string(Help, " =\n", "", Words),
    findall(Flag, ( member(Word, Words), atom_concat(--, Flag, Word) ), Found),
    sort(Found, Flags).

test(usage_errors, [ forall(member(Arguments-Cause,
                                   [ []-"one Prolog file", ['a.pl', 'b.pl']-"no such file",
                                     ['nowhere.pl']-"no such file", ['a.pl', '--colour']-"colour",
                                     ['a.pl', '--depth', deep]-"deep" ])) ]) :-
    concolic_in('.', Arguments, exit(2), Message),
    says(Message, Cause).

test(json_for_tests) :-
    json(['--entry', 'p(+integer,-)'], Json),
    keys(Json, [ concrete, determinism, entries, format, predicates, runs, stop, task, tests,
                 uncovered, unsolved, version ]),
    _{format:"concolic", version:1, task:"tests", entries:["p(+integer,-)"]} :< Json,
    forall(member(Outcome-Keys, [ "answers"-[answers, goal, outcome], "fails"-[goal, outcome],
                                  "throws"-[exception, goal, outcome],
                                  "blocked"-[goal, outcome, reason] ]),
           ( member(Test, Json.tests), Test.outcome == Outcome, keys(Test, Keys) )),
    Json.predicates = [Row|_],
    _{branches:2, can_succeed:2, clauses:4, entered:3, predicate:"p/2", succeeded:2, taken:1} :< Row,
    last(Json.uncovered, Gap),
    _{file:_, gap:"not_entered", line:7, predicate:"unused/0", reachable:false} :< Gap,
    Json.determinism = [Violation],
    _{documented:"det", entry:_, goal:_, violation:"fails"} :< Violation.

test(json_for_findings, [ forall(member(Arguments-Task-Keys,
                                        [ ['--check', 'p(+integer,-)']-"check"-[goal, result],
                                          ['--against', 'old.pl']-"against"-[goal, new, old] ])) ]) :-
    json(Arguments, Json),
    keys(Json, [concrete, entries, finding, format, runs, skipped, stop, task, unsolved, version]),
    Json.task == Task,
    keys(Json.finding, Keys).

test(lcov) :-
    report(['--entry', 'p(+integer,-)', '--lcov', 'r.info'], 'r.info', Text),
    forall(member(Line, [ "TN:concolic\nSF:", "FN:2,p/2\n", "FNDA:0,unused/0\n", "DA:2,1\n",
                          "DA:4,0\n", "BRDA:5,3,1,0\n", "LF:6\nLH:4\nend_of_record\n" ]),
           says(Text, Line)).

test(through_symbolic_links) :-
    paper(File),
    project_path('bin/concolic', Command),
    with_temporary_folder(Folder,
        ( directory_file_path(Folder, 'first link', First),
          directory_file_path(Folder, second, Second),
          link_file(Command, First, symbolic),
          link_file('first link', Second, symbolic),
          run(path(sh), ['-c', 'exec ./second "$0"', File], [cwd(Folder)], exit(0), Output)
        )),
    says(Output, "% Generated by concolic (format 2, ").

test(as_an_app, condition(user:file_search_path(app, _))) :-
    paper(File),
    project_path(app, Folder),
    atom_concat('app=', Folder, Path),
    run_prolog(['-p', Path, concolic, File], [], exit(0), Output),
    says(Output, "7/7").

:- end_tests(surface).
