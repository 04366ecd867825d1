:- module(test_process, []).

/** <module> The program has a process of its own, and loads as in plain Prolog */

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(process)).
:- use_module(library(readutil)).
:- use_module(library(concolic/process/peers)).
:- use_module(harness).

:- unhurried.

% The processes that Pid has started, and theirs, the youngest generation last.
descendants(Pid, Descendants) :-
    format(atom(File), '/proc/~d/task/~d/children', [Pid, Pid]),
    catch(read_file_to_string(File, Text, []), error(_, _), Text = ""),
    split_string(Text, " ", " ", Words),
    findall(Child, ( member(Word, Words), number_string(Child, Word) ), Children),
    findall(Below, ( member(Child, Children), descendants(Child, All), member(Below, All) ), Rest),
    append(Children, Rest, Descendants).

running(Pid) :-
    format(atom(File), '/proc/~d/stat', [Pid]),
    catch(read_file_to_string(File, Text, []), error(_, _), fail),
    \+ sub_string(Text, _, _, _, ") Z ").

eventually(Goal) :-
    between(1, 30 000, _),
    (   call(Goal)
    ->  !
    ;   sleep(0.01),
        fail
    ).

% Start the command, and wait until the program has made the file `sign`.
started(Folder, Arguments, Pid, Out) :-
    started(Folder, [], Arguments, Pid, Out).

started(Folder, Environment, Arguments, Pid, Out) :-
    project_path('bin/concolic', Command),
    process_create(Command, Arguments, [ cwd(Folder), environment(Environment), stdout(pipe(Out)),
                                         stderr(pipe(Out)), process(Pid) ]),
    eventually(catch(( contents(Folder, sign, Text), Text \== "" ), error(_, _), fail)).

ended(Pid, Out, Status, Output) :-
    call_cleanup(read_string(Out, _, Output), close(Out)),
    process_wait(Pid, Status).

% The libraries of SWI-Prolog 9.2 do not work under these two flags.
plunit_runs_beside(Name) :-
    \+ ( memberchk(Name, [autoload_off, iso_flag]),
         current_prolog_flag(version, Version), Version >= 90100
       ),
    !.
plunit_runs_beside(Name) :-
    format(string(Text), ":- use_module(library(plunit)).~n:- ensure_loaded(~q).~n\c
                          :- begin_tests(t).~ntest(t) :- true.~n:- end_tests(t).~n", [Name]),
    with_fixtures(process, Folder,
        ( save(Folder, 't.plt', Text),
          current_prolog_flag(executable, Prolog),
          run(Prolog, ['--on-error=status', '-g', run_tests, '-t', halt, 't.plt'], [cwd(Folder)],
              Status, _)
        )),
    Status == exit(0).

:- begin_tests(process).

test(each_version_has_its_own_state, [forall(member(Name, [against_global, against_library]))]) :-
    against(process/Name, [], exit(1), Report),
    says(Report, "Difference:").

test(a_copy_is_no_different,
     [ forall(member(Name-Arguments,
                     [ same_import_as-[], same_meta-['-e', 'wrap(+atom,-)'], overrun-['--time-limit', 1],
                       self_loop-['-e', 'grow(+integer,-)', '--time-limit', 2] ])) ]) :-
    against(process/Name, Arguments, exit(0), Report),
    says(Report, "No difference").

test(a_compiled_copy_is_loaded_in_place_of_a_source, Output == "done\n") :-
    project_path('prolog/concolic/process/precompiled', Module),
    format(atom(Goal),
           "use_module(~q), use_precompiled, \c
            assertz((user:term_expansion(Term, _) :- Term \\== end_of_file, Term \\== begin_of_file, \c
                                                     writeln(read), fail)), \c
            use_module(library(heaps)), empty_heap(_), writeln(done)", [Module]),
    run_prolog(['-g', Goal, '-t', halt], [], exit(0), Output).

test(a_load_may_come_when_the_stack_is_full) :-
    project_path('prolog/concolic/process/late_loads', Module),
    format(atom(Goal),
           "use_module(~q), exempt_loading, \c
            forall(between(1, 20000, Size), ( functor(_, f, Size), concolic_late_loads:exempt(true, fail) ))",
           [Module]),
    run_prolog(['-g', Goal, '-t', halt], [], exit(0), _).

test(a_prolog_whose_private_predicates_have_changed_is_named,
     [ forall(member(Change-Name,
                     [ "wrap_predicate(system:'$inference_limit'(_, Old), new, _, Old = none)"-"$inference_limit",
                       "wrap_predicate(system:'$inference_limit_false'(_), new, _, fail)"-"$inference_limit",
                       "set_prolog_flag(access_level, system), abolish(system:'$tmp_file_stream'/4)"-"$tmp_file" ])) ]) :-
    project_path('app/concolic.pl', App),
    once(example(paper, File)),
    run_prolog(['-g', Change, App, --, File], [], exit(2), Message),
    says(Message, "does not work with SWI-Prolog"),
    says(Message, Name).

test(a_ball_that_cannot_be_caught_costs_one_input) :-
    thread_create(abort, Thread),
    thread_join(Thread, exception(Ball)),
    format(string(Text), ":- mode cmd(+, -).~ncmd(go, ok).~ncmd(panic, _) :- throw(~q).~n\c
                          cmd(hide, _) :- catch(throw(~q), _, true).~n", [Ball, Ball]),
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', Text),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt', '--paths'], exit(0), Report),
          passes(Folder, 'p.plt')
        )),
    says(Report, "cmd(panic, A): unsafe: calls abort/0"),
    says(Report, "cmd(hide, A): unsafe: calls abort/0").

test(a_directive_that_aborts_is_a_load_error) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p.\n:- abort."), concolic_in(Folder, ['p.pl'], exit(2), Message) )),
    says(Message, "p.pl does not load").

test(the_programs_settings_hold_for_it_alone,
     [ forall(( member(Name-Part, [ autoload_off-"p(4, A)", iso_flag-"[2.0]", own_flag-"['A']" ]),
                plunit_runs_beside(Name)
              )) ]) :-
    generated(process/Name, [], Report, Tests),
    says(Report, "everything reachable was covered"),
    says(Tests, Part).

test(a_directive_that_might_halt_still_runs) :-
    generated(process/dropped_directive, ['--seed', 'tax(100, _)'], _, Tests),
    says(Tests, "all(A =@= [20])").

test(a_program_that_breaks_plunit_gets_no_tests) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', ":- use_module(library(plunit)).\n\c
                                :- wrap_predicate(plunit:run_tests(_), broken, _, fail).\n\c
                                :- mode p(+).\np(1).\n"),
          concolic_in(Folder, ['p.pl', '-e', 'p(+)', '-o', 'p.plt'], exit(2), Report),
          directory_file_path(Folder, 'p.plt', Tests),
          \+ exists_file(Tests)
        )),
    says(Report, "library(plunit) runs no test").

test(a_banner_is_not_among_the_tests) :-
    project_path('bin/concolic', Command),
    with_fixtures(process, Folder,
        ( run(path(sh), ['-c', '"$0" banner.pl -o - >t.plt', Command], [cwd(Folder)], exit(0), _),
          passes(Folder, 't.plt')
        )).

test(the_working_folder_may_have_any_name) :-
    with_temporary_folder(Folder,
        script(Folder, "name=$(printf 'p\\303\\244 ck'); mkdir \"$name\"; cd \"$name\"; echo 'p(1).' >p.pl
                        export LC_ALL=C.UTF-8; concolic p.pl -o p.plt; \"$SWIPL\" -g run_tests -t halt p.plt",
               exit(0), Report)),
    says(Report, "everything reachable was covered").

test(the_output_is_where_the_user_is) :-
    with_fixtures(process, Folder,
        ( concolic_in(Folder, ['src/chdir.pl', '-o', 'here.plt'], exit(0), _),
          passes(Folder, 'here.plt')
        )).

test(a_module_may_have_the_name_of_a_library,
     [ forall(member(File-Module-Own, [ 'p.pl'-hashtable-"ht_new(_)", 'p.pl'-nb_set-"empty_nb_set(_)",
                                        'prolog/hashtable.pl'-mine-"ht_new(_)",
                                        'p.pl'-selective_unification-"selective_unify(_, _, _, _)" ])) ]) :-
    format(string(Text), ":- module(~w, [p/1]).~n:- mode p(+).~np(X) :- X > 7.~n~s :- throw(wrong).~n",
           [Module, Own]),
    with_temporary_folder(Folder,
        ( save(Folder, File, Text),
          save(Folder, 'pack.pl', "name(mine)."),
          concolic_in(Folder, [File, '-o', 'p.plt'], exit(0), Report),
          passes(Folder, 'p.plt')
        )),
    says(Report, "everything reachable was covered").

test(a_module_that_would_keep_plunit_from_running_gets_no_tests, Files == ['p.pl']) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', ":- module(apply, [p/1]).\np(1)."),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt'], exit(2), Message),
          files(Folder, Files)
        )),
    says(Message, "the generated tests do not load"),
    says(Message, "apply").

test(the_report_in_json_needs_no_name_that_the_program_has) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', ":- module(json, [json_write/3]).\njson_write(a, b, c)."),
          project_path('prolog/concolic', Library),
          format(atom(Goal), "use_module(~q), concolic(p, [json('r.json')])", [Library]),
          run_prolog(['-g', Goal, '-t', halt], [cwd(Folder)], exit(0), _),
          contents(Folder, 'r.json', Report)
        )),
    says(Report, "json_write(a, b, c)").

test(threads_are_run_safely) :-
    generated(process/threads_crash, ['-e', 'sq(-)'], _, Tests),
    says(Tests, "[1, 4, 9, 16]").

test(a_directive_runs_once_and_a_halt_is_held_back, Log == "loaded\n") :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', ":- open(log, append, Out), writeln(Out, loaded), close(Out).
                                p(1).\nstop :- halt.\n:- initialization(stop)."),
          concolic_in(Folder, ['p.pl', '-e', 'p(-)', '-o', 'p.plt'], exit(0), Report),
          contents(Folder, log, Log),
          passes(Folder, 'p.plt')
        )),
    says(Report, "Held back while loading").

test(a_killed_worker_costs_one_input) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', ":- mode p(+).\np(die) :- shell('kill -s KILL $PPID').\np(b)."),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt', '--unsafe', '--paths'], exit(0), Report),
          passes(Folder, 'p.plt'),
          contents(Folder, 'p.plt', Tests)
        )),
    says(Report, "p(die): its process was ended by SIGKILL"),
    says(Tests, "p(b)").

test(a_killed_fork_server_ends_the_command, condition(exists_directory('/proc/self/task'))) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p :- shell('read -r _ _ _ server _ </proc/$PPID/stat; kill -s KILL $server')."),
          concolic_in(Folder, ['p.pl', '--unsafe'], exit(2), _)
        )).

test(no_process_outlives_the_command,
     [ condition(exists_directory('/proc/self/task')),
       forall(( member(Neck, ["p :-", ":-"]), member(Signal, [kill, term, hup]) )) ]) :-
    format(string(Program), "q.~n~s shell('echo started >sign; sleep 50').~n", [Neck]),
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', Program),
          started(Folder, ['p.pl', '--unsafe', '--time-limit', 100], Pid, Out),
          descendants(Pid, [First|Rest]),
          process_kill(Pid, Signal),
          ended(Pid, Out, _, _),
          eventually(\+ ( member(Process, [First|Rest]), running(Process) ))
        )).

test(no_copy_of_a_revision_outlives_the_command, [forall(member(Signal, [int, term, hup, kill]))]) :-
    with_temporary_folder(Folder,
        ( format(string(Program), "p.~n:- shell('echo started >~w/sign; sleep 600').~n", [Folder]),
          save(Folder, 'app/p.pl', Program),
          script(Folder, "mkdir tmp; cd app; git init -q; commit", exit(0), _),
          directory_file_path(Folder, tmp, Temporary),
          started(Folder, ['TMP'=Temporary, 'TMPDIR'=Temporary], ['app/p.pl', '--since', 'HEAD', '--time-limit', 600],
                  Pid, Out),
          files(Temporary, [_]),
          process_kill(Pid, Signal),
          ended(Pid, Out, _, _),
          ( Signal == kill -> eventually(files(Temporary, [])) ; files(Temporary, []) )
        )).

% The goal hangs only where the written tests are run, which the first Ctrl-C waits for.
test(a_second_interrupt_ends_the_command, Status-Files == exit(130)-['p.pl', sign]) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p :- current_module(Unit), atom_concat(plunit_, _, Unit), !,
                                     shell('echo started >sign; sleep 50').\np."),
          started(Folder, ['p.pl', '-o', 'p.plt', '--unsafe', '--time-limit', 100], Pid, Out),
          eventually(( process_kill(Pid, int), sleep(0.1), process_wait(Pid, Status, [timeout(0)]),
                       Status \== timeout )),
          close(Out),
          files(Folder, Files)
        )).

% Inside sig_atomic/1, as inside a built-in, Prolog calls no handler.
test(an_interrupt_ends_a_command_that_is_stuck) :-
    project_path('app/concolic.pl', App),
    current_prolog_flag(executable, Prolog),
    Stuck = "wrap_predicate(concolic_tasks:deliver(_, _, _), stuck, _, \c
                            sig_atomic(( tell(sign), told, repeat, fail )))",
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p."),
          process_create(Prolog, ['-f', none, '-g', Stuck, App, --, 'p.pl'],
                         [cwd(Folder), stderr(pipe(Out)), process(Pid)]),
          eventually(( files(Folder, Files), memberchk(sign, Files) )),
          process_kill(Pid, int),
          ended(Pid, Out, exit(130), Message)
        )),
    says(Message, "interrupted").

test(a_run_that_takes_too_much_memory_costs_one_input, condition(exists_directory('/proc/self/task'))) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', ":- mode p(+).\np(small).\np(huge) :- grow(a).
                                grow(A) :- atom_concat(A, A, B), grow(B)."),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt', '--memory-limit', 50, '--paths'],
                      exit(0), Report),
          passes(Folder, 'p.plt'),
          contents(Folder, 'p.plt', Tests)
        )),
    says(Report, "p(huge): takes more memory than --memory-limit allows"),
    says(Tests, "p(small)").

test(an_alarm_ends_with_its_run) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', ":- use_module(library(time)).\n:- mode p(+).
                                p(set) :- alarm(600, delete_file('p.pl'), _).
                                p(slow) :- call_with_time_limit(600, sleep(0.02))."),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt', '--paths'], exit(0), Report),
          passes(Folder, 'p.plt')
        )),
    says(Report, "p(set): unsafe"),
    says(Report, "1/2").

% The request is too large to be read.
test(a_fault_outside_a_request_reaches_the_driver, throws(error(resource_error(_), _))) :-
    numlist(1, 1 000 000, Numbers),
    with_peers(( blank_peer(Peer),
                 request(Peer, ask([_, _]>>set_prolog_flag(stack_limit, 2 000 000)), _),
                 request(Peer, ask([_, Numbers]>>true), _)
               )).

test(an_interrupt_while_loading_says_so, Kept == "% Generated by concolic (format 1)") :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', ":- open(sign, write, Out), print(Out, loading), close(Out), sleep(600).\np."),
          save(Folder, 'p.plt', "% Generated by concolic (format 1)"),
          started(Folder, ['p.pl', '-o', 'p.plt', '--time-limit', 600], Pid, Out),
          process_kill(Pid, int),
          ended(Pid, Out, exit(130), Output),
          contents(Folder, 'p.plt', Kept)
        )),
    says(Output, "p.pl was loading").

:- end_tests(process).
