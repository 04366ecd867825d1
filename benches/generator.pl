:- module(bench_generator, []).

/** <module> Time to full coverage, beside random inputs

    swipl benches/generator.pl              each of examples/programs
    swipl benches/generator.pl libraries    lists, ordsets and assoc, 60 s each

Coverage is the clauses entered, as corpus/inspect.pl measures it with
SWI-Prolog's coverage library. The generator's time is that of the whole
command, the best of three. The random inputs get that same time for running
alone, natively. They have the declared types, and where there is no type they
are built from the symbols of the program.
*/

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(occurs)).
:- use_module(library(random)).
:- use_module(library(readutil)).
:- use_module(library(solution_sequences)).
:- use_module('../tests/support/subprocess').
:- autoload('../prolog/concolic/entries', [entries/4, entry_goal/3, input_modes/2]).
:- autoload('../prolog/concolic/guards', [holds/1]).
:- autoload('../prolog/concolic/program', [program/2]).
:- autoload('../prolog/concolic/source', [load_program/3]).

:- if(\+ current_module(corpus_inspect)).
:- initialization(main, main).
:- endif.

:- public try_random/2.

main :-
    (   current_prolog_flag(argv, [libraries])
    ->  format("~w~t~12|~t~w~10+~t~w~10+~t~w~12+~t~w~8+~n", [library, seconds, 'MB', entered, tests]),
        forall(member(Name, [lists, ordsets, assoc]),
               with_temporary_folder(Folder, library_row(Folder, Name)))
    ;   format("~w~t~12|~t~w~10+~t~w~10+~t~w~12+~t~w~8+~t~w~12+~n",
               [example, seconds, 'MB', entered, tests, random]),
        project_path('examples/programs/*.pl', Pattern),
        expand_file_name(Pattern, Files),
        forall(member(File, Files), with_temporary_folder(Folder, example_row(Folder, File)))
    ).

example_row(Folder, File) :-
    findall(Time-Peak, ( between(1, 3, _), generate(Folder, File, 10, Time, Peak) ), Runs),
    min_member(Seconds-Megabytes, Runs),
    inspect(Folder, [reachable, result, File], reachable(Clauses)),
    length(Clauses, Total),
    entered(Folder, File, 'tests.plt', Entered, Tests),
    write_random_test(Folder, File, Seconds),
    entered(Folder, File, 'random.plt', Random, _),
    file_base_name(File, Base),
    file_name_extension(Name, _, Base),
    format("~w~t~12|~t~2f~10+~t~w~10+~t~d/~d~12+~t~d~8+~t~d/~d~12+~n",
           [Name, Seconds, Megabytes, Entered, Total, Tests, Random, Total]).

library_row(Folder, Name) :-
    absolute_file_name(library(Name), File, [file_type(prolog), access(read)]),
    generate(Folder, File, 60, Seconds, Megabytes),
    run_prolog(['-g', run_tests, '-t', halt, 'tests.plt'], [cwd(Folder)], exit(0), _),
    entered(Folder, File, 'tests.plt', Entered, Tests),
    use_module(File, []),
    aggregate_all(count,
                  ( source_file(Module:Head, File),
                    \+ predicate_property(Module:Head, multifile),
                    functor(Head, Predicate, _),
                    \+ sub_atom(Predicate, 0, _, _, $),
                    nth_clause(Module:Head, _, _)
                  ),
                  Total),
    format("~w~t~12|~t~1f~10+~t~w~10+~t~d/~d~12+~t~d~8+~n",
           [Name, Seconds, Megabytes, Entered, Total, Tests]).

% The process leaves a copy of its /proc status behind, where there is one.
generate(Folder, File, Limit, Seconds, Megabytes) :-
    project_path('app/concolic.pl', App),
    KeepStatus = 'at_halt(catch((open(\'/proc/self/status\', read, I), open(status, write, O), \c
                  copy_stream_data(I, O), close(O)), _, true))',
    get_time(Start),
    run_prolog(['-g', KeepStatus, App, --, File, '--output', 'tests.plt', '--time-limit', Limit],
               [cwd(Folder)], exit(0), _),
    get_time(End),
    Seconds is End - Start,
    directory_file_path(Folder, status, Status),
    (   exists_file(Status),
        read_file_to_string(Status, Text, []),
        split_string(Text, "\n\t ", "", Words0),
        exclude(==(""), Words0, Words),
        nextto("VmHWM:", Peak, Words)
    ->  number_string(Kilobytes, Peak),
        Megabytes is round(Kilobytes / 1024)
    ;   Megabytes = (-)
    ).

inspect(Folder, Arguments, Result) :-
    project_path('benches/corpus/inspect.pl', Inspect),
    run_prolog([Inspect, --|Arguments], [cwd(Folder)], exit(0), _),
    directory_file_path(Folder, result, File),
    read_file_to_terms(File, [Result], []).

entered(Folder, File, TestFile, Count, Tests) :-
    inspect(Folder, [entered, result, File, TestFile], entered(Clauses, Tests, _)),
    length(Clauses, Count).


                 /*******************************
                 *         RANDOM INPUTS        *
                 *******************************/

write_random_test(Folder, File, Seconds) :-
    module_property(bench_generator, file(Here)),
    directory_file_path(Folder, 'random.plt', TestFile),
    setup_call_cleanup(
        open(TestFile, write, Out),
        forall(member(Term, [ (:- use_module(Here)),
                              (:- bench_generator:prepare(File)),
                              (:- begin_tests(random)),
                              (test(random) :- bench_generator:try_random(File, Seconds)),
                              (:- end_tests(random)) ]),
               format(Out, "~q.~n", [Term])),
        close(Out)).

:- dynamic prepared/3.
:- public prepare/1.

prepare(File) :-
    load_program(File, 10, Source),
    program(Source.files, Program),
    entries(Source, Program, [], Entries),
    findall(Symbol, program_symbol(File, Symbol), Found),
    sort([a/0, []/0, '[|]'/2|Found], Symbols),
    assertz(prepared(File, Entries, Symbols)).

program_symbol(File, Name/Arity) :-
    source_file(Module:Head, File),
    rule(Module:Head, Rule),
    sub_term(Term, Rule),
    nonvar(Term),
    functor(Term, Name, Arity),
    \+ ( atom(Name), current_predicate(Module:Name/Arity) ),
    \+ memberchk(Name, [:-, =>, ',', ;, ->, *->, :]).

try_random(File, Seconds) :-
    prepared(File, Entries, Symbols),
    set_random(seed(1)),
    get_time(Start),
    repeat,
    random_member(Entry, Entries),
    input_modes(Entry, Modes),
    maplist(random_input(Symbols), Modes, Input),
    entry_goal(Entry, Input, Goal),
    catch(call_with_inference_limit(snapshot(forall(limit(12, Entry.module:Goal), true)),
                                    10 000, _),
          _, true),
    get_time(Now),
    Now - Start >= Seconds,
    !.

random_input(Symbols, Mode, Value) :-
    arg(1, Mode, Type),
    random_value(Symbols, 3, Type, Value).

random_value(Symbols, Depth, list(Type), List) =>
    random_between(0, 10, Length),
    length(List, Length),
    maplist(random_value(Symbols, Depth, Type), List).
random_value(Symbols, Depth, pair, Pair) =>
    Pair = Key-Value,
    maplist(random_value(Symbols, Depth, any), [Key, Value]).
random_value(Symbols, _, leaf(X, Guards), Value) =>
    repeat,
    random_constant(Symbols, Value),
    \+ \+ ( X = Value, maplist(holds, Guards) ),
    !.
random_value(Symbols, Depth, _, Value) =>
    (   Depth > 0, maybe(0.7)
    ->  random_member(Name/Arity, Symbols),
        functor(Value, Name, Arity),
        Value =.. [_|Arguments],
        Less is Depth - 1,
        maplist(random_value(Symbols, Less, any), Arguments)
    ;   random_constant(Symbols, Value)
    ).

random_constant(Symbols, Value) :-
    random_between(1, 4, Kind),
    (   Kind =:= 1
    ->  random_between(-10, 100, Value)
    ;   Kind =:= 2
    ->  random_between(-1 000 000, 1 000 000, Value)
    ;   Kind =:= 3
    ->  findall(Name, member(Name/0, Symbols), Names),
        random_member(Value, Names)
    ;   random_between(0, 8, Length),
        findall(Code, ( between(1, Length, _), random_between(32, 126, Code) ), Codes),
        atom_codes(Value, Codes)
    ).
