:- module(concolic_tables,
          [ fact_table/4,               % +Head, +MaxRows, -Rows, -Place
            sample_rows/2               % +Head, -Refs
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(library(solution_sequences), [limit/2]).

/** <module> Large tables of facts

A table is data. Its rows are no goals of the search and are never listed,
as there may be millions. One test enters them all, and a few sample rows stand
for the others where an input is steered through the table.
*/

scanned_rows(5000).                     % bounds the time to sample a table
few_values(30).                         % a column with more is a key, not a category

%!  fact_table(+Head, +MaxRows, -Rows, -Place) is semidet.
%
%   The predicate of Head has nothing but facts, and more than MaxRows. Place
%   is the File:Line of the first.

fact_table(Head, MaxRows, Rows, File:Line) :-
    predicate_property(Head, number_of_clauses(Rows)),
    Rows > MaxRows,
    predicate_property(Head, number_of_rules(0)),
    \+ predicate_property(Head, ssu),
    \+ predicate_property(Head, tabled),
    nth_clause(Head, 1, Ref),
    clause_property(Ref, file(File)),
    clause_property(Ref, line_count(Line)).

%!  sample_rows(+Head, -Refs) is det.
%
%   Refs has the first row with each value of each column that has few values.

sample_rows(Module:Head, Refs) :-
    scanned_rows(Max),
    findall(Head-Ref, limit(Max, clause(Module:Head, true, Ref)), Rows),
    findall(Ref, ( compound(Head), arg(Column, Head, _), category_row(Rows, Column, Ref) ), Refs).

category_row(Rows, Column, Ref) :-
    findall(Kind-Ref, ( member(Row-Ref, Rows), arg(Column, Row, Value), kind(Value, Kind) ), Pairs),
    sort(1, @<, Pairs, Firsts),
    length(Firsts, Count),
    few_values(Few),
    Count =< Few,
    member(_-Ref, Firsts).

kind(Value, Kind), var(Value) => Kind = [].
kind(Value, Kind) => functor(Value, Name, Arity, _), Kind = Name/Arity.
