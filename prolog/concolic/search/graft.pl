:- module(concolic_graft,
          [ graft/4                     % +Modes, +Inputs, +Seed, -Input
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2, nth0/3, select/4]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../program/types').

/** <module> New inputs from the parts of old ones

A program may first build a term from its input, and then ask for that term
to have some shape, such as two rows of two. The head that fails then says
nothing about the input, and no flip aims at it. Inputs made of the pieces of
accepted inputs often get there.
*/

%!  graft(+Modes, +Inputs, +Seed, -Input) is semidet.
%
%   Input is one of Inputs, with one subterm replaced by a subterm of itself
%   or of another. Seed decides which. Fails if the result is ill-typed.

graft(Modes, Inputs, Seed, Input) :-
    pick(Seed-stock, Inputs, Stock),
    pick(Seed-other, Inputs, Other),
    pick(Seed-donor, [Stock, Other], Donor),
    findall(Part, ( member(Argument, Donor), sub_term(Part, Argument) ), Parts),
    pick(Seed-part, Parts, Scion),
    findall(Grafted, ( select(Old, Stock, New, Grafted), replaced(Old, Scion, New) ), Results),
    pick(Seed-place, Results, Input),
    maplist(fits_mode, Modes, Input).

pick(Seed, List, Element) :-
    length(List, Length),
    Length > 0,
    term_hash(Seed, Hash),
    Index is Hash mod Length,
    nth0(Index, List, Element).

replaced(_, Scion, Scion).
replaced(Term, Scion, New) :-
    compound(Term),
    \+ is_dict(Term),
    compound_name_arguments(Term, Name, Arguments),
    select(Old, Arguments, Changed, Others),
    replaced(Old, Scion, Changed),
    compound_name_arguments(New, Name, Others).
