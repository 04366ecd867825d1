:- module(concolic_status,
          [ as_good_as/2,               % +Status, +Other
            rank/2,                     % +Result, -Rank
            by_rank/2,                  % +Results, -Sorted
            run_status/4,               % +Entry, +Input, +Result, -Status
            vague_input/2,              % +Entry, -Index
            result_size/4,              % +Entry, +Input, +Ending, -Size
            input_size/2                % +Terms, -Size
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [nth1/3]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module('../input/calls', [input_modes/2]).
:- use_module('../input/shapes', [well_formed/2]).
:- use_module('../input/types', [vague_type/1]).
:- use_module('../input/worlds', [entry_world/3]).

/** <module> How good a test the run of an input would make

Results are ranked by their _status_, and then by their size. From best to worst:

  - `succeeds`, `fails`, `throws`: what the program does on a fair input.
  - `ill_formed`: any of those, on an input that lacks its inferred shape.
  - `misused`: an error that only says that we guessed a type or a mode wrong, or gave too few replies.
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
%   Of two results, the better has the Rank that comes first in the standard order.

rank(Result, Place-Size) :-
    place(Result.status, Place),
    Size is float(Result.size).

%!  by_rank(+Results, -Sorted) is det.

by_rank(Results, Sorted) :-
    map_list_to_pairs(rank, Results, Pairs),
    keysort(Pairs, SortedPairs),
    pairs_values(SortedPairs, Sorted).

%!  run_status(+Entry, +Input, +Result, -Status) is det.

run_status(Entry, Input, Result, Status) :-
    ending_status(Result.ending, Entry, Result, Own),
    (   as_good_as(Own, throws), \+ well_formed(Entry, Input)
    ->  Status = ill_formed
    ;   Status = Own
    ).

ending_status(more, _, _, succeeds).
ending_status(done, _, Result, Status) :-
    ( Result.count > 0 -> Status = succeeds ; Status = fails ).
ending_status(threw(Ball), Entry, Result, Status) :-
    (   (   memberchk(ill_typed, Result.notes),
            vague_input(Entry, _)
        ;   subsumes_term(error(permission_error(input, past_end_of_stream, _), _), Ball),
            entry_world(Entry, _, _)
        ;   subsumes_term(error(instantiation_error, _), Ball),
            ( get_dict(guessed, Entry, _) ; memberchk(open(_), Entry.arguments) )
        )
    ->  Status = misused
    ;   Status = throws
    ).
ending_status(unfinished, _, _, unfinished).
ending_status(refused(_), _, _, refused).
ending_status(lost(_), _, _, refused).
ending_status(rejected, _, _, rejected).

%!  vague_input(+Entry, -Index) is nondet.
%
%   Nobody has said what the input at Index may be.

vague_input(Entry, Index) :-
    input_modes(Entry, Modes),
    nth1(Index, Modes, Mode),
    arg(1, Mode, Type),
    vague_type(Type).

%!  result_size(+Entry, +Input, +Ending, -Size) is det.
%
%   A mode that reads badly counts extra, and so do answers that a test would not all check.

result_size(Entry, Input, Ending, Size) :-
    input_size(Input, Own),
    (   Ending == more
    ->  Size is Own + Entry.penalty + 10
    ;   Size is Own + Entry.penalty
    ).

%!  input_size(+Terms, -Size) is det.
%
%   How much there is to read. Long numbers and improper lists count extra.

input_size(Terms, Size) :-
    foldl(add_size, Terms, 0, Size).

add_size(Term, Size0, Size) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Args),
        (   Term = [_|Tail], Tail \== [], \+ subsumes_term([_|_], Tail)
        ->  Size1 is Size0 + 8
        ;   Size1 is Size0 + 1
        ),
        foldl(add_size, Args, Size1, Size)
    ;   Term \== [], atomic(Term)
    ->  atom_length(Term, Length),
        Size is Size0 + 1 + Length / 8.0
    ;   Size is Size0 + 1
    ).
