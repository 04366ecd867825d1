:- module(bench_generator, []).

/** <module> Time to full coverage, beside random inputs

    swipl benches/generator.pl

For each of examples/programs, SWI-Prolog's coverage library counts the clauses that are entered and that
succeed, in a process of its own. The generator's time is that of the whole
command, the best of three. The random inputs get that same time for running
alone, natively. They have the declared types, and are built from random
constants and the symbols of the program.
*/

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(occurs)).
:- use_module(library(plunit)).
:- use_module(library(random)).
:- use_module(library(readutil)).
:- use_module(library(solution_sequences)).
:- use_module(generator/measure).
:- autoload('../prolog/concolic/input/calls', [entry_goal/3, input_modes/2]).
:- autoload('../prolog/concolic/input/entries', [entries/4]).
:- autoload('../prolog/concolic/input/types', [has_input_type/2]).
:- autoload('../prolog/concolic/program/load', [load_plan/3]).
:- autoload('../prolog/concolic/program/program', [program/2]).
:- autoload('../prolog/concolic/program/source', [source/3]).
:- autoload('../prolog/concolic/driver/versions', [program_plan/3]).

:- initialization(main, main).

main :-
    current_prolog_flag(argv, Argv),
    main(Argv).

main([]) :-
    row([example, seconds, tests, clauses, entered, succeeded, 'random:', entered, succeeded]),
    project_path('examples/programs/*.pl', Pattern),
    expand_file_name(Pattern, Files),
    forall(member(File, Files), with_temporary_folder(Folder, example_row(Folder, File))).
main([tests, File]) :-
    load_files(user:'tests.plt', []),
    aggregate_all(count, current_test(_, _, _, _, _), Tests),
    run_tests,
    measure(File, run_bodies, Figures),
    save_result([Tests|Figures]).
main([random, File, Text]) :-
    atom_number(Text, Seconds),
    prepare(File, Entries, Symbols),
    measure(File, try_random(Entries, Symbols, Seconds), Figures),
    save_result(Figures).

example_row(Folder, File) :-
    aggregate_all(min(Time),
                  ( between(1, 3, _),
                    concolic(Folder, [File, '--output', 'tests.plt'], Run),
                    get_dict(seconds, Run, Time)
                  ),
                  Seconds),
    in_child(Folder, [tests, File], Figures),
    in_child(Folder, [random, File, Seconds], [_|Random]),
    file_base_name(File, Base),
    file_name_extension(Name, _, Base),
    append([Name, Seconds|Figures], [''|Random], Cells),
    row(Cells).

in_child(Folder, Arguments, Result) :-
    module_property(bench_generator, file(Here)),
    run_prolog([Here, --|Arguments], [cwd(Folder)], exit(0), _),
    directory_file_path(Folder, result, File),
    read_file_to_terms(File, [Result], []).

save_result(Result) :-
    setup_call_cleanup(open(result, write, Out), format(Out, "~q.~n", [Result]), close(Out)).

:- dynamic seen/2.

:- if(exists_source(library(prolog_coverage))).
:- use_module(library(prolog_coverage), [coverage/2]).
:- multifile prolog_coverage:report_hook/2.
prolog_coverage:report_hook(Succeeded, Failed) :- assertz(seen(Succeeded, Failed)).
:- else.
:- use_module(library(test_cover), [show_coverage/2 as coverage]).
:- multifile prolog_cover:report_hook/2.
prolog_cover:report_hook(Succeeded, Failed) :- assertz(seen(Succeeded, Failed)).
:- endif.

% The coverage library misses the exit of a clause that ends in a last call.
measure(File, Goal, [Clauses, Entered, Succeeded]) :-
    set_prolog_flag(last_call_optimisation, false),
    coverage(bench_generator:Goal, []),
    seen(Exits, Failures),
    aggregate_all(count, file_clause(File, _), Clauses),
    aggregate_all(count, ( file_clause(File, Ref), memberchk(Ref, Exits) ), Succeeded),
    aggregate_all(count, ( file_clause(File, Ref), memberchk(Ref, Failures) ), Failed),
    Entered is Succeeded + Failed.

% run_tests/0 would turn last-call optimisation back on.
run_bodies :-
    forall(( current_test(_, _, _, Body, Options), \+ memberchk(blocked(_), Options) ),
           catch(forall(Body, true), _, true)).

file_clause(File, Ref) :-
    source_file(Module:Head, File),
    \+ predicate_property(Module:Head, multifile),
    functor(Head, Name, _),
    \+ sub_atom(Name, 0, _, _, $),
    nth_clause(Module:Head, _, Ref).


                 /*******************************
                 *         RANDOM INPUTS        *
                 *******************************/

prepare(File, Entries, Symbols) :-
    program_plan([File], [], Plan),
    load_plan(Plan, _, Loaded),
    source(Plan, Loaded, Source),
    program(Source.files, Program),
    entries(Source, Program, [], Entries),
    findall(Symbol, program_symbol(File, Symbol), Found),
    sort([a/0, []/0, '[|]'/2|Found], Symbols).

program_symbol(File, Name/Arity) :-
    source_file(Module:Head, File),
    rule(Module:Head, Rule),
    sub_term(Term, Rule),
    nonvar(Term),
    functor(Term, Name, Arity),
    \+ ( atom(Name), current_predicate(Module:Name/Arity) ),
    \+ memberchk(Name, [:-, =>, ',', ;, ->, *->, :]).

try_random(Entries, Symbols, Seconds) :-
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
random_value(Symbols, Depth, constructors([Constructor]), Term) =>
    compound_name_arguments(Constructor, Name, Types),
    maplist(random_value(Symbols, Depth), Types, Arguments),
    compound_name_arguments(Term, Name, Arguments).
random_value(Symbols, _, Type, Value), Type \== any =>
    repeat,
    random_constant(Symbols, Value),
    has_input_type(Type, Value),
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
