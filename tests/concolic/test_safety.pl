:- module(test_safety, []).

/** <module> A run does no harm and leaves no trace */

:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(process)).
:- use_module(library(concolic)).
:- use_module(harness).

:- unhurried.

% Blocked clauses stay uncovered, so without --paths only the time limit would end the search.
confined(Folder, Environment, Arguments, Report) :-
    concolic_in(Folder, ['--paths'|Arguments], Environment, exit(0), Report).

acts(Folder, Environment, Report) :-
    fixture(effects, File),
    save(Folder, precious, "keep me"),
    confined(Folder, Environment, [File, '-o', 'tests.plt', '--verbose'], Report).

guard(wrappers).
guard(kernel) :-
    current_prolog_flag(arch, Architecture),
    sub_atom(Architecture, _, _, _, linux).

outside(Act) :-
    member(Act, [write, delete, shell, process, socket, library, tabled, woken]).

refused(Report, Act) :-
    format(string(Line), "act(~w): unsafe", [Act]),
    says(Report, Line).

:- begin_tests(safety).

test(effects_are_refused_or_undone, Files == [precious, 'tests.plt']) :-
    with_temporary_folder(Folder,
        ( acts(Folder, [], Report),
          forall(( outside(Act) ; member(Act, [halt, told, close]) ), refused(Report, Act)),
          says(Report, "act(loop): does not terminate"),
          says(Report, "act(claim): an assertion fails"),
          contents(Folder, 'tests.plt', Tests),
          forall(member(Act, [assert, global, flag, record, gensym, operator, print, warn]),
                 ( format(string(Call), "findall(true, act(~w), Answers)", [Act]),
                   says(Tests, Call) )),
          run_prolog(['--on-warning=status', '-g', 'run_tests, run_tests', '-t', halt, 'tests.plt'],
                     [cwd(Folder)], exit(0), Output),
          says(Tests, "shouting"),
          says(Output, "passed"),
          \+ ( member(Text, [Report, Output]), sub_string(Text, _, _, _, "shouting") ),
          files(Folder, Files)
        )).

test(either_guard_is_enough, [forall(guard(Guard)), Files == [precious, 'tests.plt']]) :-
    with_temporary_folder(Folder,
        ( acts(Folder, ['CONCOLIC_CONFINE'=Guard], Report),
          forall(outside(Act), refused(Report, Act)),
          files(Folder, Files)
        )).

test(a_library_cannot_write_either, [forall(guard(Guard)), Log-Rows == ""-Expected]) :-
    Kept = "assert(part(bolt)).\nassert(part(nut)).\n",
    string_concat(Kept, "assert(part(washer)).\n", Expected),
    with_fixtures(process, Folder,
        ( save(Folder, 'parts.db', Kept),
          forall(member(File, ['log_write.pl', 'persist_loss.pl']),
                 ( confined(Folder, ['CONCOLIC_CONFINE'=Guard], [File], Report),
                   says(Report, ": unsafe") )),
          contents(Folder, 'app.log', Log),
          contents(Folder, 'parts.db', Rows)
        )).

test(the_guards_leave_other_code_alone) :-
    once(example(paper, File)),
    concolic_tests(File, [_|_], []),
    thread_create(with_temporary_folder(Folder, save(Folder, file, "text")), Thread, []),
    thread_join(Thread, true).

test(unsafe_lifts_the_guard, Files == [made, 'p.pl']) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p :- open(made, write, Out), close(Out)."),
          concolic_in(Folder, ['p.pl', '--unsafe'], exit(0), _),
          files(Folder, Files)
        )).

test(a_file_opened_at_load_is_not_written, Log == "") :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', ":- open(log, write, _, [alias(log)]).\np :- writeln(log, x)."),
          concolic_in(Folder, ['p.pl'], exit(0), Report),
          says(Report, "p: unsafe"),
          contents(Folder, log, Log)
        )).

test(foreign_files_need_force, [forall(member(Flag, ['--output', '--json', '--lcov']))]) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p(1)."),
          save(Folder, mine, "my own work"),
          concolic_in(Folder, ['p.pl', Flag, mine], exit(2), Refusal),
          says(Refusal, "--force"),
          contents(Folder, mine, "my own work"),
          concolic_in(Folder, ['p.pl', Flag, mine, '--force'], exit(0), _),
          concolic_in(Folder, ['p.pl', Flag, mine], exit(0), _),
          files(Folder, [mine, 'p.pl'])
        )).

test(the_program_is_never_overwritten, Text == "p(1).") :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p(1)."),
          concolic_in(Folder, ['p.pl', '-o', './p.pl', '--force'], exit(2), _),
          contents(Folder, 'p.pl', Text)
        )).

test(no_file_that_was_read_is_overwritten,
     [ forall(member(Program-Kept-Arguments,
                     [ ":- include(kept)."-"p(1)."-['-o'],
                       ":- read_file_to_terms('kept.pl', _, []).\np(1)."-"row(1)."-['--lcov'],
                       "p(T) :- see('kept.pl'), read(T), seen."-"row(1)."-['--paths', '-o'],
                       "p(1).\np(2)."-":- begin_tests(t). test(t) :- p(1). :- end_tests(t)."-['--extend', '.', '-o'],
                       "p(1)."-"p(2)."-['--against', 'kept.pl', '--json'] ])) ]) :-
    append(['p.pl', '--force'|Arguments], ['kept.pl'], All),
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', Program),
          save(Folder, 'kept.pl', Kept),
          concolic_in(Folder, All, exit(2), Refusal),
          contents(Folder, 'kept.pl', Kept)
        )),
    says(Refusal, "will not write kept.pl: it is part of the program").

test(the_manifest_of_the_pack_is_not_overwritten, Text == "name(p).") :-
    with_temporary_folder(Folder,
        ( save(Folder, 'prolog/p.pl', "p(1)."),
          save(Folder, 'pack.pl', "name(p)."),
          concolic_in(Folder, ['prolog/p.pl', '-o', 'pack.pl', '--force'], exit(2), _),
          contents(Folder, 'pack.pl', Text)
        )).

test(a_replaced_file_keeps_its_mode, Mode == "-rwxr-----") :-
    with_temporary_folder(Folder,
        script(Folder, "echo 'p(1).' >p.pl; touch t.plt; chmod 740 t.plt
                        concolic p.pl -o t.plt >/dev/null; test -s t.plt; ls -l t.plt", exit(0), Listing)),
    sub_string(Listing, 0, 10, _, Mode).

test(a_failed_write_names_its_file_and_changes_none,
     [ condition(access_file('/dev/full', exist)),
       forall(member(Script-Part,
                     [ "concolic p.pl -o t.plt --json /dev/full"-"cannot write /dev/full",
                       "concolic p.pl --lcov r.info >/dev/full"-"cannot write the standard output",
                       "ulimit -f 1; concolic p.pl -o t.plt"-"ulimit -f" ])),
       Files == ['p.pl'] ]) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p(1)."),
          script(Folder, Script, exit(2), Message),
          files(Folder, Files)
        )),
    says(Message, Part).

% The last clause cannot be reached, so only the signal ends the search. The
% program itself says when the search is under way.
test(interrupt_writes_what_was_found) :-
    project_path('bin/concolic', Command),
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p(f(X,Y)) :- p(X), p(Y).
                                p(a) :- open(searching, write, Out), close(Out).
                                p(X) :- X \\= X, q. q."),
          directory_file_path(Folder, searching, Sign),
          process_create(Command, ['p.pl', '-e', 'p(+)', '-o', 'p.plt', '--unsafe', '--time-limit', 60],
                         [cwd(Folder), stdout(pipe(Out)), process(Pid)]),
          once(( between(1, 30 000, _), sleep(0.01), exists_file(Sign) )),
          process_kill(Pid, int),
          call_cleanup(read_string(Out, _, Report), close(Out)),
          process_wait(Pid, exit(0)),
          says(Report, "interrupted"),
          passes(Folder, 'p.plt')
        )).

:- end_tests(safety).
