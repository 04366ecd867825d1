:- module(concolic_slices,
          [ slices/3                    % +Size, +List, -Slices
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/3]).

/** <module> A list in parts of one size
*/

%!  slices(+Size, +List, -Slices) is det.
%
%   Slices make up List. The last may have fewer than Size elements, and is empty only if List is.

slices(Size, List, Slices) :-
    length(Slice, Size),
    (   append(Slice, Later, List), Later \== []
    ->  Slices = [Slice|More],
        slices(Size, Later, More)
    ;   Slices = [List]
    ).
