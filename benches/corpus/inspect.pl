:- module(corpus_inspect, []).

/** <module> Look at one program of a corpus, in a process of its own

    swipl inspect.pl -- reachable RESULT PROGRAM
    swipl inspect.pl -- entered RESULT PROGRAM TESTS

Each writes one term to the file RESULT. Nothing here comes from the generator:
the first reads the clauses as SWI-Prolog loads them, and the second asks
SWI-Prolog's coverage library. A clause is named clause(Name/Arity, Nth, Line).
*/

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(dcg/basics)).
:- use_module(library(lists)).
:- use_module(library(occurs)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).
:- use_module(library(plunit)).
:- use_module(library(readutil)).
:- use_module(library(ugraphs)).

:- initialization(main, main).

main :-
    current_prolog_flag(argv, [Question, ResultFile|Files]),
    once(answer(Question, Files, Result)),
    setup_call_cleanup(open(ResultFile, write, Out, [encoding(utf8)]),
                       format(Out, "~k .~n", [Result]),
                       close(Out)),
    halt(0).

answer(reachable, [Program], Result) :-
    load_without_main(Program),
    (   \+ statistics(errors, 0)
    ->  Result = unusable(does_not_load)
    ;   roots(Program, Roots),
        (   Roots == []
        ->  Result = unusable(no_entry)
        ;   reachable_clauses(Program, Roots, Clauses),
            Result = reachable(Clauses)
        )
    ).
answer(entered, [Program, Tests], entered(Clauses, Unbound, Total, Blocked)) :-
    load_files(user:Tests, []),
    findall(Unit:Name, ( current_test(Unit, Name, _, Body, _), \+ binds_output(Program, Body) ), Plain),
    entered_by(Program, run_tests(Plain), Unbound),
    entered_by(Program, run_tests, Clauses),
    aggregate_all(count, current_test(_, _, _, _, _), Total),
    aggregate_all(count,
                  ( current_test(_, _, _, _, Options), memberchk(blocked(_), Options) ),
                  Blocked).

entered_by(Program, Goal, Clauses) :-
    covered(ignore(Goal), Refs),
    findall(Clause, ( program_clause(Program, _, Ref, Clause), ord_memberchk(Ref, Refs) ), Found),
    sort(Found, Clauses).

% The test calls the query with an output that is not a variable of its own.
binds_output(Program, Test) :-
    query(Program, Name, Modes),
    clause(Test, Body),
    sub_term(Goal, Body),
    compound(Goal),
    compound_name_arguments(Goal, Name, Arguments),
    pairs_keys_values(Pairs, Modes, Arguments),
    member(Mode-Output, Pairs),
    \+ memberchk(Mode, ["i", "g", "b"]),
    \+ ( var(Output), occurrences_of_var(Output, Goal, 1),
         \+ ( sub_term(Step, Body), subsumes_term(atom_chars(_, _), Step), arg(2, Step, Chars), Chars == Output )
       ).

load_without_main(Program) :-
    setup_call_cleanup(asserta(user:term_expansion((:- initialization(main)), []), Ref),
                       load_files(user:Program, []),
                       erase(Ref)).

program_predicate(Program, Module:Head) :-
    source_file(Module:Head, Program),
    \+ predicate_property(Module:Head, multifile),
    functor(Head, Name, _),
    \+ sub_atom(Name, 0, _, _, $).

program_clause(Program, Module:Head, Ref, clause(Name/Arity, Nth, Line)) :-
    program_predicate(Program, Module:Head),
    functor(Head, Name, Arity),
    nth_clause(Module:Head, Nth, Ref),
    clause_property(Ref, line_count(Line)).


                 /*******************************
                 *         REACHABILITY         *
                 *******************************/

% The predicate of the `%query:` line, or else the exports, or else all.
roots(Program, Roots) :-
    findall(Name/Arity,
            ( program_predicate(Program, _:Head), functor(Head, Name, Arity) ),
            All),
    sort(All, Defined),
    (   query(Program, Query, Modes)
    ->  length(Modes, Count),
        intersection([Query/Count], Defined, Roots)
    ;   source_file_property(Program, module(Module))
    ->  module_property(Module, exports(Exports)),
        intersection(Exports, Defined, Roots)
    ;   Roots = Defined
    ).

query(Program, Name, Modes) :-
    read_file_to_string(Program, Text, [encoding(octet)]),
    split_string(Text, "\n", " \t\r", Lines),
    member(Line, Lines),
    string_codes(Line, Codes),
    phrase(query_line(Name, Modes), Codes),
    !.

query_line(Name, Modes) -->
    "%query:", whites, string_without(`(. `, Codes),
    { atom_codes(Name, Codes) },
    (   "(", string_without(`)`, Letters)
    ->  { split_string(Letters, ",", " ", Modes) }
    ;   { Modes = [] }
    ),
    remainder(_).

reachable_clauses(Program, Roots, Clauses) :-
    findall(Caller-Callee, calls(Program, Caller, Callee), Calls),
    findall(start-Root, member(Root, Roots), Edges, Calls),
    vertices_edges_to_ugraph([], Edges, Graph),
    reachable(start, Graph, Predicates),
    findall(clause(Predicate, Nth, Line),
            ( program_clause(Program, Head, _, clause(Predicate, Nth, Line)),
              ord_memberchk(Predicate, Predicates),
              \+ predicate_property(Head, dynamic)      % The coverage library skips these.
            ),
            Found),
    sort(Found, Clauses).

calls(Program, Caller, Callee) :-
    program_clause(Program, Module:_, Ref, clause(Caller, _, _)),
    rule(Module:_, Rule, Ref),
    rule_goal(Rule, Body),
    callee(Module:Body, 0, Callee).

rule_goal((_ :- Body), Body).
rule_goal((_ => Body), Body).
rule_goal((_, Guard => _), Guard).

% Goal, given Extra more arguments, may call Callee. A goal that is only known at
% run time calls nothing.
callee(Qualified, Extra, Callee) :-
    strip_module(Qualified, Module, Goal),
    callable(Goal),
    (   Goal = _^Inner
    ->  callee(Module:Inner, Extra, Callee)
    ;   Goal = (_ >> Body)
    ->  callee(Module:Body, 0, Callee)
    ;   Goal =.. [Name|Given],
        length(More, Extra),
        append(Given, More, Arguments),
        Call =.. [Name|Arguments],
        (   functor(Call, Name, Arity),
            Callee = Name/Arity
        ;   predicate_property(Module:Call, meta_predicate(Declaration)),
            arg(I, Declaration, Kind),
            arg(I, Call, Argument),
            argument_callee(Kind, Module, Argument, Callee)
        )
    ).

argument_callee(Extra, Module, Goal, Callee) :-
    integer(Extra),
    callee(Module:Goal, Extra, Callee).
argument_callee(^, Module, Goal, Callee) :-
    callee(Module:Goal, 0, Callee).
argument_callee(//, Module, Grammar, Callee) :-
    callable(Grammar),
    dcg_translate_rule((start --> Grammar), (_ :- Goal)),
    callee(Module:Goal, 0, Callee).


                 /*******************************
                 *           COVERAGE           *
                 *******************************/

:- dynamic entered/1.

:- if(exists_source(library(prolog_coverage))).
:- use_module(library(prolog_coverage)).
:- multifile prolog_coverage:report_hook/2.
prolog_coverage:report_hook(Succeeded, Failed) :- record_entered(Succeeded, Failed).
with_coverage(Goal) :- coverage(Goal, []).
:- else.
:- use_module(library(test_cover)).
:- multifile prolog_cover:report_hook/2.
prolog_cover:report_hook(Succeeded, Failed) :- record_entered(Succeeded, Failed).
with_coverage(Goal) :- show_coverage(Goal, []).
:- endif.

record_entered(Succeeded, Failed) :-
    ord_union(Succeeded, Failed, Refs),
    assertz(entered(Refs)).

covered(Goal, Refs) :-
    with_coverage(Goal),
    retract(entered(Refs)),
    !.
