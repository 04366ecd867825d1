:- module(concolic_status,
          [ as_good_as/2,               % +Status, +Other
            rank/2,                     % +Result, -Rank
            by_rank/2,                  % +Results, -Sorted
            affordable/3                % +Results, +Budget, -Result
          ]).
:- set_module(base(system)).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).

/** <module> How good a test the run of an input would make

From best to worst:

  - `succeeds`, `fails`, `throws`: what the program does on a fair input.
  - `ill_formed`: any of those, on an input that lacks its inferred shape.
  - `misused`: an error that only says that we guessed a type or a mode wrong.
  - `unfinished`: it gave no answer within its bounds.
  - `refused`: it did something unsafe, or its worker died.
  - `rejected`: it is not of the user's own type, or its call cannot be set up.

`unfinished` and `refused` can only become blocked tests, and `rejected` none.
*/

place(succeeds,   1).
place(fails,      2).
place(throws,     3).
place(ill_formed, 4).
place(misused,    5).
place(unfinished, 6).
place(refused,    7).
place(rejected,   8).

%!  as_good_as(+Status, +Other) is semidet.

as_good_as(Status, Other) :-
    place(Status, Place),
    place(Other, OtherPlace),
    Place =< OtherPlace.

%!  rank(+Result, -Rank) is det.
%
%   Of two cases, the better has the Rank that comes first in the standard order.

rank(Result, Place-Size) :-
    place(Result.status, Place),
    Size is float(Result.size).

%!  by_rank(+Results, -Sorted) is det.

by_rank(Results, Sorted) :-
    map_list_to_pairs(rank, Results, Pairs),
    keysort(Pairs, SortedPairs),
    pairs_values(SortedPairs, Sorted).

%!  affordable(+Results, +Budget, -Result) is nondet.
%
%   Result is one of the first Results, until their work has used up Budget.

affordable([First|Results], Budget, Result) :-
    (   Result = First
    ;   Left is Budget - First.work,
        Left > 0,
        affordable(Results, Left, Result)
    ).
