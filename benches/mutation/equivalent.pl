:- module(equivalent_mutants, [equivalent/5]).

/** <module> Mutants that no test can catch

These judgements are model-labelled. A mutant is listed only if, for every input of
the documented modes and types, each entry gives the same answers in the same order,
or the same exception.
*/

%!  equivalent(?Program, ?Predicate, ?Nth, ?Change, ?Reason) is nondet.
%
%   In examples/programs/Program.pl, Change to the Nth clause of Predicate changes
%   no behaviour.

:- dynamic equivalent/5.
