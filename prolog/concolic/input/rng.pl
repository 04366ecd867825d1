:- module(concolic_rng,
          [ seed_rng/1,                 % +Seed
            random_below/2,             % +Bound, -Number
            one_in/1,                   % +Count
            pick/2,                     % +Array, -Element
            pick_member/2,              % +List, -Element
            pick_some/3,                % +Max, +Array, -Some
            small_number/2              % +Max, -Number
          ]).
:- set_module(base(system)).
:- use_module('../process/foreign', [install_native/2]).
:- set_prolog_flag(optimise, true).

/** <module> Choices that look random and are the same on every run

An _array_ is a compound term, with an element for each argument.
*/

:- install_native(install_rng, seed_rng/1).

%!  seed_rng(+Seed) is det.
%!  random_below(+Bound, -Number) is semidet.
%
%   Number is a pseudo-random integer from 0 to Bound - 1. Each thread has its own sequence,
%   which depends on Seed alone: not on the program, nor on the version of Prolog.

%!  one_in(+Count) is semidet.

one_in(Count) :-
    random_below(Count, 0).

%!  pick(+Array, -Element) is semidet.
%!  pick_member(+List, -Element) is semidet.
%
%   Fail if there is nothing to pick from.

pick(Array, Element) :-
    compound_name_arity(Array, _, Count),
    random_below(Count, Before),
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
    Count is Max + 1,
    random_below(Count, Bound),
    Fewer is Bound + 1,
    random_below(Fewer, Number).
