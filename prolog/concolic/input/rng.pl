:- module(concolic_rng,
          [ one_in/1,                   % +Count
            pick/2,                     % +Array, -Element
            pick_member/2,              % +List, -Element
            pick_some/3,                % +Max, +Array, -Some
            small_number/2              % +Max, -Number
          ]).
:- set_module(base(system)).
:- reexport('../exec/probe/signals', [seed_dice/1, roll/2]).
:- set_prolog_flag(optimise, true).

/** <module> Choices that look random and are the same on every run

An _array_ is a compound term, with an element for each argument.
*/

%!  one_in(+Count) is semidet.

one_in(Count) :-
    roll(Count, 0).

%!  pick(+Array, -Element) is semidet.
%!  pick_member(+List, -Element) is semidet.
%
%   Fail if there is nothing to pick from.

pick(Array, Element) :-
    compound_name_arity(Array, _, Count),
    roll(Count, Before),
    Index is Before + 1,
    arg(Index, Array, Element).

pick_member(List, Element) :-
    compound_name_arguments(Array, array, List),
    pick(Array, Element).

%!  pick_some(+Max, +Array, -Some) is det.
%
%   Some lists all of Array, or Max picks from it if it has more.

pick_some(Max, Array, Some) :-
    (   compound_name_arity(Array, _, Count), Count > Max
    ->  findall(Element, ( between(1, Max, _), pick(Array, Element) ), Some)
    ;   compound_name_arguments(Array, _, Some)
    ).

%!  small_number(+Max, -Number) is det.
%
%   Number is from 0 to Max, and the smaller the likelier.

small_number(Max, Number) :-
    Sides is Max + 1,
    roll(Sides, Bound),
    Fewer is Bound + 1,
    roll(Fewer, Number).
