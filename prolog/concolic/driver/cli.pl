:- module(concolic_cli, []).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(main), [argv_options/4, argv_usage/1]).
:- use_module('../process/foreign', [start_watchdog/0]).
:- use_module(tasks).

/** <module> The command line
*/

:- public
    command/0, opt_type/3, opt_help/2, opt_meta/2.

opt_type(entry, entry, atom).
opt_type(e, entry, atom).
opt_type(output, output, atom).
opt_type(o, output, atom).
opt_type(seed, seed, atom).
opt_type(time_limit, time_limit, number).
opt_type(depth, depth, nonneg).
opt_type(paths, paths, boolean).
opt_type(jobs, jobs, natural).
opt_type(j, jobs, natural).
opt_type(memory_limit, memory_limit, natural).
opt_type(check, check, atom).
opt_type(against, against, atom).
opt_type(since, since, atom).
opt_type(compare, compare, atom).
opt_type(conclusive, conclusive, boolean).
opt_type(strict, strict, boolean).
opt_type(extend, extend, atom).
opt_type(update, update, atom).
opt_type(mutants, mutants, atom).
opt_type(samples, samples, atom).
opt_type(load, load, atom).
opt_type(setup, setup, atom).
opt_type(p, search_path, atom).
opt_type(verbose, verbose, boolean).
opt_type(v, verbose, boolean).
opt_type(json, json, atom).
opt_type(lcov, lcov, atom).
opt_type(force, force, boolean).
opt_type(unsafe, unsafe, boolean).
opt_type(help, help, boolean).
opt_type(h, help, boolean).

opt_help(help(header), "Generate plunit tests for a Prolog program, or search it for bugs.").
opt_help(help(footer), "Exit status: 0 on success, 1 with a finding, 2 on a usage or load error, \c
                        3 if a comparison is not conclusive.").
opt_help(entry, "Test this predicate, as in 'qsort(+list(integer),-)'. + is a ground input, \c
                 - an output, ? may be partly bound. Repeatable. Default: the modes that \c
                 FILE declares, or else its exports").
opt_help(output, "Write the tests here. Default, or -: standard output").
opt_help(seed, "Also try this goal. Repeatable").
opt_help(time_limit, "Stop after this long. Default: 10").
opt_help(depth, "Explore this many decisions of each run. Default: 200, or 6 with --paths").
opt_help(paths, "Write a test for every feasible path, not just enough for coverage").
opt_help(jobs, "Worker processes. Default: one per core").
opt_help(memory_limit, "Megabytes that each worker may take, 50 or more. Default: 1000").
opt_help(check, "Search for inputs on which this property fails or throws").
opt_help(against, "Search for inputs on which this older file or folder behaves differently").
opt_help(since, "The same for the program as it was at this git revision").
opt_help(compare, "What counts as a difference, of answers,order,errors,database,output. \c
                   Default: all but output").
opt_help(conclusive, "Exit with 3 if no difference was found, but no judged input entered some \c
                      changed clause").
opt_help(strict, "Exit with 1 if a bug is reported, as opposed to a hint").
opt_help(extend, "Start from these plunit tests, and write only what adds to them. Repeatable").
opt_help(update, "Bring this generated file up to date, and keep what was edited in it").
opt_help(mutants, "List the small changes to the program that these plunit tests miss. Repeatable").
opt_help(samples, "Try this example file, or those of this folder, wherever an input is a file, \c
                   a stream or a text. Repeatable").
opt_help(load, "Also load this file, such as one of data. Repeatable").
opt_help(setup, "Run this goal after loading. Repeatable").
opt_help(search_path, "Add a folder to a search path, as swipl does: library=DIR. Repeatable").
opt_help(verbose, "Report everything, not just what fits a screen").
opt_help(json, "Also write the report as JSON").
opt_help(lcov, "Also write the coverage in LCOV format").
opt_help(force, "Overwrite files that concolic did not generate, or that were edited since").
opt_help(unsafe, "Let runs change files, start processes and open sockets").
opt_help(help, "Show this help").

opt_meta(entry, 'MODES').
opt_meta(check, 'MODES').
opt_meta(seed, 'GOAL').
opt_meta(setup, 'GOAL').
opt_meta(since, 'REV').
opt_meta(compare, 'LIST').
opt_meta(extend, 'TESTS').
opt_meta(mutants, 'TESTS').
opt_meta(samples, 'PATH').
opt_meta(search_path, 'ALIAS=DIR').
opt_meta(time_limit, 'SECONDS').
opt_meta(depth, 'N').
opt_meta(jobs, 'N').
opt_meta(memory_limit, 'MB').
opt_meta(Option, 'FILE') :-
    member(Option, [output, update, against, load, json, lcov]).

command :-
    current_prolog_flag(argv, Argv),
    on_signal(int, _, interrupt),
    start_watchdog,
    on_signal(xfsz, _, ignore),         % A write beyond `ulimit -f` then fails as on a full disk.
    catch(( run(Argv, Status), flush_output ), Error,
          ( print_message(error, Error),
            error_status(Error, Status)
          )),
    halt(Status).

error_status(error(concolic(Why), _), Status), memberchk(Why, [interrupted, load_interrupted(_)]) =>
    Status = 130.
error_status(error(concolic(inconclusive(_)), _), Status) =>
    Status = 3.
error_status(_, Status) =>
    Status = 2.

interrupt(_) :-
    print_message(error, error(concolic(interrupted), _)),
    halt(130).

% An error by now means that the foreign libraries have not been built.
run(_, 2) :-
    \+ statistics(errors, 0),
    !.
run(Argv, Status) :-
    (   Argv = [Only], memberchk(Only, ['-h', '-?', '--help'])
    ->  Options0 = [help(true)]
    ;   argv_options(concolic_cli:Argv, Positional, Options0, [])
    ),
    (   memberchk(help(true), Options0)
    ->  help,
        Status = 0
    ;   Positional = [_|_]
    ->  maplist(program_spec, Positional, Specs),
        maplist(parsed, Options0, Options1),
        terminal_options(Options1, Options),
        (   run_task(Specs, apart, [recheck(true)|Options])
        ->  Status = 0
        ;   Status = 1
        )
    ;   print_message(error, format("name one Prolog file or more, or a folder; --help lists the options", [])),
        Status = 2
    ).

% The help of library(main), on standard output, with the command and the
% options spelled as people type them.
help :-
    setup_call_cleanup(
        asserta((user:thread_message_hook(opt_usage(_), _, Lines) :-
                     print_message_lines(current_output, '', Lines)), Hook),
        with_output_to(string(Text), argv_usage(concolic_cli:debug)),
        erase(Hook)),
    split_string(Text, "\n", "", Rows),
    forall(member(Row, Rows), help_row(Row)).

help_row(Row) :-
    (   sub_string(Row, 0, _, _, "Usage:")
    ->  writeln("Usage: concolic FILE ... | DIR [option ...]")
    ;   atomic_list_concat(Parts, '_limit', Row),
        atomic_list_concat(Parts, '-limit', Spelled),
        writeln(Spelled)
    ).

program_spec(Argument, Spec) :-
    (   sub_atom(Argument, 0, _, _, 'library('),
        \+ exists_file(Argument)
    ->  term_to_atom(Spec, Argument)
    ;   Spec = Argument
    ).

parsed(compare(Text), Option) =>
    split_string(Text, ",", " ", Words),
    maplist(atom_string, Aspects, Words),
    Option = compare(Aspects).
parsed(search_path(Text), Option), once(sub_atom(Text, Before, _, After, =)) =>
    sub_atom(Text, 0, Before, _, Alias),
    sub_atom(Text, _, After, 0, Folder),
    Option = search_path(Alias = Folder).
parsed(against(Text), Option) =>
    program_spec(Text, Spec),
    Option = against(Spec).
parsed(load(Text), Option) =>
    program_spec(Text, Spec),
    Option = load(Spec).
parsed(Other, Option) =>
    Option = Other.

terminal_options(Options0, Options) :-
    set_stream(user_output, encoding(utf8)),
    (   stream_property(user_error, tty(true))
    ->  Options = [progress(true)|Options0]
    ;   Options = Options0
    ).
