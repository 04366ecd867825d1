:- module(concolic_survivors,
          [ survivors/3,                % +Chosen, +Results, -Survivors
            reference/2,                % +Result, -Reference
            with_reference/3,           % +Result, +Test0, -Test
            needed_tests/4              % +Context, +Tests, +Server, -Needed
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3, partition/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(ordsets), [ord_union/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module('../common/truth', [truth/2]).
:- use_module('../exec/context', [search_entry/3, worker_context/3]).
:- use_module('../exec/status', [as_good_as/2]).
:- use_module('../search/archive', [results_by_goal/3]).
:- use_module(minimise, [drop_redundant/3]).
:- use_module(worth, [may_kill/1]).

/** <module> What the driver keeps between the passes of mutation analysis

Results are large, so of each it keeps only a _reference_: Id-Input, with the number of the search.

A _survivor_ is a clause with mutants that no test is known to kill. It is a dict of:

  - id, left: the number of the clause, and those mutants or `unread`.
  - tests: references to the tests that enter it. fresh: those that it has yet to be put to.
  - fair: references to the well-formed inputs that enter it, best first.
  - odd: those to the ill-formed ones that the program turns down, or to all if none is fair.
*/

references_kept(150).                   % for a clause; more than any pass can afford

%!  survivors(+Chosen, +Results, -Survivors) is det.
%
%   At first, every clause that one of Results enters is a survivor. With `--extend`, none of
%   Chosen may enter it.

survivors(Chosen, Results, Survivors) :-
    by_clause(Chosen, OfTests),
    by_clause(Results, OfResults),
    maplist(list_to_assoc, [OfTests, OfResults], [Tests, Others]),
    maplist(pairs_keys, [OfTests, OfResults], Clauses),
    ord_union(Clauses, Entered),
    maplist(survivor(Tests, Others), Entered, Survivors).

by_clause(Results, Groups) :-
    include(may_kill, Results, Fit),
    results_by_goal(subsumes_term(entered(_)), Fit, Groups).

survivor(Chosen, Others, entered(Id),
         survivor{id:Id, left:unread, tests:Tests, fresh:[], fair:Fair, odd:Odd}) :-
    ( get_assoc(entered(Id), Chosen, Own) -> true ; Own = [] ),
    alternating(Id, Own, Tests),
    ( get_assoc(entered(Id), Others, Results) -> true ; Results = [] ),
    partition(fair, Results, FairResults, OddResults),
    alternating(Id, FairResults, Fair),
    (   Fair == []
    ->  alternating(Id, OddResults, Odd)
    ;   include(turned_down, OddResults, Refused),
        alternating(Id, Refused, Odd)
    ).

fair(Result) :-
    as_good_as(Result.status, throws).

turned_down(Result) :-
    Result.count =:= 0.

% Inputs on which the clause succeeds alternate with the others: a guard that has been left out
% shows only on the latter.
alternating(Id, Results, References) :-
    partition(succeeds_through(Id), Results, Good, Bad),
    references_kept(Most),
    interleave(Most, Good, Bad, References).

succeeds_through(Id, Result) :-
    Result.status == succeeds,
    memberchk(exited(Id), Result.goals).

interleave(Most, [Result|Results], Others, References), Most > 0 =>
    reference(Result, Reference),
    References = [Reference|More],
    Fewer is Most - 1,
    interleave(Fewer, Others, Results, More).
interleave(Most, [], [Other|Others], References) => interleave(Most, [Other|Others], [], References).
interleave(_, _, _, References) => References = [].

%!  reference(+Result, -Reference) is det.

reference(Result, Result.entry.search-Result.input).

%!  with_reference(+Result, +Test0, -Test) is det.
%
%   Test keeps of its Result the `reference`, and the `summary` that needed_tests/4 goes by.

with_reference(Result, Test0, Test) :-
    truth(may_kill(Result), May),
    (   Test0.outcome = blocked(_)
    ->  Summary = none
    ;   Summary = _{goals:Result.goals, status:Result.status, size:Result.size, may_kill:May}
    ),
    reference(Result, Reference),
    Test = Test0.put(_{reference:Reference, summary:Summary}).

%!  needed_tests(+Context, +Tests, +Server, -Needed) is det.
%
%   Tests are of one group, each as test(Number, Reference, Summary, Purposes). Needed has
%   Number-Purposes for those that cannot be dropped, with the purposes that they have taken over.

needed_tests(Context0, Tests, Server, Needed) :-
    worker_context(Context0, Server, Context),
    maplist(droppable(Context), Tests, All),
    drop_redundant(Context, All, Kept),
    findall(Number-Purposes, ( member(Purposes-Result, Kept), get_dict(number, Result, Number) ), Needed).

droppable(Context, test(Number, Id-Input, Summary, Purposes), Purposes-Result) :-
    search_entry(Context, Id, Entry),
    Result = Summary.put(_{number:Number, entry:Entry, input:Input}).
