:- module(equivalent_mutants, [equivalent/5]).

/** <module> Mutants that no test can catch

These judgements are model-labelled. A mutant is listed only if, for every input of
the documented modes and types, each entry gives the same answers in the same order,
the same exception and the same output. A choice point that yields nothing is no
difference.
*/

:- use_module(library(lists)).

%!  equivalent(?Program, ?Predicate, ?Nth, ?Change, ?Reason) is nondet.
%
%   In examples/programs/Program.pl, Change to the Nth clause of Predicate changes
%   no behaviour.

equivalent(dates, leap/1, 1, "drop !", "Its only caller cuts at once.").
equivalent(qsort, split/4, 2, "=< for X<Pivot",
           "An integer equal to the pivot sorts the same on either side of it.").
equivalent(routes, route/4, 2, "drop Stop\\==To",
           "With these roads, every way from a town back to itself passes one already seen.").
equivalent(simplify, simplify/2, 1, "drop compound(Term)",
           "=.. rebuilds a constant as it was, and no rule rewrites one.").
equivalent(tokens, digits//1, 1, "drop !",
           "The longest match comes first, and token_list//1 cuts after it.").
equivalent(tokens, token_list//1, 1, "drop !",
           "A space starts no token, and is not the end of the text.").
equivalent(tree, take_least/3, 1, "drop !", "The second clause fails on a leaf to the left.").
equivalent(triangle, Predicate, 1, Change, "The result is symmetric in the three sides.") :-
    member(Predicate-Call, [ triangle/4-"triangle(A,B,C,Kind)",
                             triangle/4-"closes(A,B,C)",
                             closes/3-"closes(A,B,C)" ]),
    member(Positions, ["1 and 2", "2 and 3"]),
    format(string(Change), "swap arguments ~w of ~w", [Positions, Call]).
