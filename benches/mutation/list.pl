% Usage: swipl list.pl -- TESTS FILE ...
%
% Writes the generator's mutants of the program in FILE ... to mutants.pl, for with_mutant.pl.

:- use_module(library(concolic/exec/probe/mutants)).
:- use_module(library(concolic/exec/probe/probes)).
:- use_module(library(concolic/program/program)).
:- use_module(library(concolic/suite/reasons)).
:- initialization(list_mutants, main).

list_mutants :-
    current_prolog_flag(argv, [Tests|Files]),
    load_files(user:Tests, []),
    program(Files, Program),
    install_probes(Program),
    setup_call_cleanup(open('mutants.pl', write, Out, [encoding(utf8)]),
                       forall(mutant(Program, Mutant), format(Out, "~k.~n", [Mutant])),
                       close(Out)).

% Earlier is the number of clauses that start on the same line before this one.
mutant(Program, mutant(Path-Line-Change, Earlier, Clause)) :-
    _{clauses:Clauses, code:Code} :< Program,
    append(Before, [clause(Id, _, File:Line, _)|_], Clauses),
    aggregate_all(count, member(clause(_, _, File:Line, _), Before), Earlier),
    \+ directive_at(File, Line),
    atom_string(File, Path),
    clause_mutants(Code, Id, [First|Others]),
    mutant_changes(Code, [First|Others], Changes),
    mutant_rules(Code, Id, _, Rules),
    nth1(Nth, Changes, Change),
    nth1(Nth, Rules, _-rule(Neck, Head, Body)),
    Clause =.. [Neck, Head, Body].

% The generator leaves out the clauses that a directive makes, as for library(record).
directive_at(File, Line) :-
    read_file_to_string(File, Text, []),
    split_string(Text, "\n", " \t", Lines),
    nth1(Line, Lines, Start),
    string_concat(":-", _, Start).
