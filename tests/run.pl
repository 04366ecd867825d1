:- module(test_runner, []).

/** <module> Run the Prolog tests

    swipl tests/run.pl [--long] [AREA ...]

Runs tests/AREA/test_*.pl for each AREA, by default for all. AREA/NAME picks the
one file tests/AREA/test_NAME.pl. Each file gets a process of its own, so that a
crash or a changed flag stays within it, and one runs on each core. A file that
crashes, hangs, prints a warning while loading or holds no test counts as one failed
test, and so does a test that leaves a choice point without saying `nondet`.
*/

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(option)).
:- use_module(library(pairs)).
:- use_module(library(plunit)).
:- use_module(library(process)).
:- use_module(library(readutil)).
:- use_module(support/subprocess).

:- initialization(main, main).

opt_type(long, long, boolean).
opt_type(counts, counts, file).

opt_meta(counts, 'FILE').

opt_help(help(usage), " [--long] [AREA | AREA/NAME] ...").
opt_help(long, "Run the long forms of the load tests").
opt_help(counts, "Run one test file in this process, and write its counts to FILE").

main(Argv) :-
    argv_options(Argv, Arguments, Options),
    (   option(counts(CountsFile), Options)
    ->  Arguments = [File],
        run_here(File, CountsFile)
    ;   run_all(Arguments, Options)
    ).


                 /*******************************
                 *          ALL FILES           *
                 *******************************/

run_all([], Options) :-
    !,
    run_all([*], Options).
run_all(Areas, Options) :-
    maplist(area_files, Areas, FilesByArea),
    append(FilesByArea, Files),
    prefer_this_prolog,
    (   option(long(true), Options)
    ->  setenv('LONG_TESTS', true),
        Pool = pool(1, 7200)
    ;   current_prolog_flag(cpu_count, Cores),
        Pool = pool(Cores, 900)
    ),
    pairs_keys_values(Waiting, Files, Counts),
    run_pool(Waiting, [], Pool),
    forall(( nth1(I, Counts, counts(_, N, _)), N > 0, nth1(I, Files, File) ),
           format("FAILED: ~w~n", [File])),
    foldl(add_counts, Counts, counts(0, 0, 0), counts(Passed, Failed, Skipped)),
    format("~d passed, ~d failed", [Passed, Failed]),
    (   Skipped > 0
    ->  format(", ~d skipped~n", [Skipped])
    ;   nl
    ),
    Status is min(Failed, 1),
    halt(Status).

area_files(Area, Files) :-
    (   atomic_list_concat([Folder, Name], /, Area)
    ->  true
    ;   Folder = Area,
        Name = (*)
    ),
    project_path(tests, Tests),
    format(atom(Pattern), "~w/test_~w.pl", [Folder, Name]),
    working_directory(Old, Tests),
    expand_file_name(Pattern, Matches),
    include(exists_file, Matches, Found),
    working_directory(_, Old),
    (   Found == []
    ->  format(user_error, "No test file matches tests/~w.~n", [Pattern]),
        halt(2)
    ;   maplist(directory_file_path(tests), Found, Files)
    ).

% No threads: a process that one of those starts cannot be sent Ctrl-C.
run_pool(Waiting, Running, Pool) :-
    Pool = pool(Size, Limit),
    (   Waiting = [File-Counts|Later], length(Running, Busy), Busy < Size
    ->  start(File, Counts, Job),
        run_pool(Later, [Job|Running], Pool)
    ;   Running == []
    ->  true
    ;   select(Job, Running, Others), ended(Job, Limit, Status)
    ->  collect(Job, Status),
        run_pool(Waiting, Others, Pool)
    ;   sleep(0.02),
        run_pool(Waiting, Running, Pool)
    ).

start(File, Counts, job(Pid, Start, File, Log, CountsFile, Counts)) :-
    current_prolog_flag(executable, Swipl),
    module_property(test_runner, file(Runner)),
    project_path('.', Root),
    project_path(prolog, Library),
    atom_concat('library=', Library, SearchPath),
    tmp_file(counts, CountsFile),
    atom_concat('--counts=', CountsFile, Option),
    get_time(Start),
    tmp_file_stream(utf8, Log, Out),
    process_create(Swipl, ['-f', none, '-p', SearchPath, Runner, Option, File],
                   [stdin(null), stdout(stream(Out)), stderr(stream(Out)), cwd(Root), process(Pid)]),
    close(Out).

ended(job(Pid, Start, _, _, _, _), Limit, Status) :-
    process_wait(Pid, Found, [timeout(0)]),
    (   Found \== timeout
    ->  Status = Found
    ;   get_time(Now),
        Now - Start > Limit,
        process_kill(Pid, kill),
        process_wait(Pid, _),
        Status = timeout(Limit)
    ).

collect(job(_, _, File, Log, CountsFile, Counts), Status) :-
    read_file_to_string(Log, Output, [encoding(octet)]),
    delete_file(Log),
    format("== ~w~n~s", [File, Output]),
    (   Status == exit(0),
        exists_file(CountsFile)
    ->  read_file_to_terms(CountsFile, [Counts], []),
        delete_file(CountsFile)
    ;   format("~w did not run to its end: ~w~n", [File, Status]),
        Counts = counts(0, 1, 0)
    ),
    flush_output.

add_counts(counts(P1, F1, S1), counts(P2, F2, S2), counts(P, F, S)) :-
    P is P1 + P2,
    F is F1 + F2,
    S is S1 + S2.


                 /*******************************
                 *           ONE FILE           *
                 *******************************/

:- dynamic
    summary/1,
    fault/1.

:- multifile user:message_hook/3.

user:message_hook(plunit(Summary), silent, _) :-
    is_dict(Summary),
    asserta(summary(Summary)),
    fail.
user:message_hook(Message, Kind, _) :-
    memberchk(Kind, [warning, error]),
    uncounted(Fault),
    subsumes_term(Fault, Message),
    assertz(fault(Message)),
    fail.

% What plunit prints but does not count as a failure: a choice point, and a setup
% or condition that went wrong, as each version words it.
uncounted(plunit(nondet(_, _, _))).
uncounted(plunit(error(_, _, _))).
uncounted(plunit(error(_, _, _, _))).
uncounted(error(goal_failed(_), _)).

run_here(File, CountsFile) :-
    load_files(user:File, []),
    statistics(errors, Errors),
    statistics(warnings, Warnings),
    (   Errors + Warnings =:= 0
    ->  run_loaded(Counts)
    ;   format("~w does not load cleanly.~n", [File]),
        Counts = counts(0, 1, 0)
    ),
    setup_call_cleanup(open(CountsFile, write, Out),
                       format(Out, "~q.~n", [Counts]),
                       close(Out)),
    halt(0).

run_loaded(counts(Passed, Failed, Skipped)) :-
    (   run_tests
    ->  Verdict = passed
    ;   Verdict = failed
    ),
    once(summary(Summary)),
    _{passed: Passed, failed: Wrong, blocked: Blocked} :< Summary,
    aggregate_all(count, current_test(_, _, _, _, _), Declared),
    (   Passed + Wrong =:= 0            % A condition kept them all from running.
    ->  Skipped = Declared
    ;   Skipped = Blocked
    ),
    aggregate_all(count, fault(_), Printed),
    (   get_dict(timeout, Summary, Timeouts)
    ->  Faults is Printed + Timeouts
    ;   Faults = Printed
    ),
    (   Verdict == passed,
        Declared > 0
    ->  Failed is Wrong + Faults
    ;   Failed is max(1, Wrong + Faults)
    ).
