:- module(concolic_status,
          [ as_good_as/2,               % +Grade, +Other
            rank/2,                     % +Case, -Rank
            by_rank/2,                  % +Cases, -Sorted
            affordable/3                % +Cases, +Budget, -Case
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

%!  as_good_as(+Grade, +Other) is semidet.

as_good_as(Grade, Other) :-
    place(Grade, Place),
    place(Other, OtherPlace),
    Place =< OtherPlace.

%!  rank(+Case, -Rank) is det.
%
%   Of two cases, the better has the Rank that comes first in the standard order.

rank(Case, Place-Size) :-
    place(Case.grade, Place),
    Size is float(Case.size).

%!  by_rank(+Cases, -Sorted) is det.

by_rank(Cases, Sorted) :-
    map_list_to_pairs(rank, Cases, Pairs),
    keysort(Pairs, SortedPairs),
    pairs_values(SortedPairs, Sorted).

%!  affordable(+Cases, +Budget, -Case) is nondet.
%
%   Case is one of the first Cases, until their work has used up Budget.

affordable([First|Cases], Budget, Case) :-
    (   Case = First
    ;   Left is Budget - First.work,
        Left > 0,
        affordable(Cases, Left, Case)
    ).
