:- module(concolic_entry_input,
          [ solve_input/4,              % +Entry, +Conditions, ?Old, -Result
            open_ended/3,               % +Entry, +Input0, -Input
            cut_off/3,                  % +Entry, +Input0, -Input
            lengthened/5,               % +Entry, +Length, +Limit, +Input0, -Input
            with_numbers/4              % +Entry, +Ball, +Input0, -Input
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, last/2, member/2, reverse/2, select/4]).
:- use_module(library(occurs), [contains_var/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module('../input/calls', [input_modes/2]).
:- use_module('../input/guards', [holds/1]).
:- use_module('../input/samples', [conform/4]).
:- use_module('../input/types', [fits_mode/2]).
:- use_module(solve).
:- use_module(views, [settle/1]).

/** <module> A solution that also has the shape of its entry

The solver knows only the declared types, so that a wrong guess at a shape can
hide no path. Its solution is then made well-formed as far as the path allows.
*/

%!  solve_input(+Entry, +Conditions, ?Old, -Result) is det.
%
%   As solve/4.

solve_input(Entry, Conditions, Old, Result) :-
    input_modes(Entry, Modes),
    solve(Modes, Conditions, Old, Found),
    (   Found = input(Input0)
    ->  reverse(Conditions, LatestFirst),
        conform(Entry, same_path(LatestFirst, Input0), Input0, Input),
        Result = input(Input)
    ;   Result = Found
    ).

%!  open_ended(+Entry, +Input0, -Input) is semidet.
%
%   Input is Input0 with an unbound tail for each list that may be partly bound. A
%   path with guards is solved on ground inputs only, and so never gives one.

open_ended(Entry, Input0, Input) :-
    input_modes(Entry, Modes),
    maplist(open_tail, Modes, Input0, Input),
    Input \=@= Input0,
    maplist(fits_mode, Modes, Input).

open_tail(open(_), [Head|Tail0], List) =>
    List = [Head|Tail],
    ( subsumes_term([_|_], Tail0) -> open_tail(open(_), Tail0, Tail) ; true ).
open_tail(_, Term0, Term) =>
    Term = Term0.

%!  cut_off(+Entry, +Input0, -Input) is semidet.
%
%   Input is Input0 with an atom for the end of each list. A goal
%   that loops once it has walked the list may then fail in time.

cut_off(Entry, Input0, Input) :-
    maplist(cut_tail, Input0, Input),
    Input \=@= Input0,
    input_modes(Entry, Modes),
    maplist(fits_mode, Modes, Input).

cut_tail([Head|Tail0], List) =>
    List = [Head|Tail],
    ( Tail0 == [] -> Tail = a ; cut_tail(Tail0, Tail) ).
cut_tail(Term0, Term) =>
    Term = Term0.

%!  lengthened(+Entry, +Length, +Limit, +Input0, -Input) is nondet.
%
%   Input is Input0 with a text or list of that Length made as long as Limit, or one longer. Its
%   last element is repeated.

lengthened(Entry, Length, Limit, Input0, Input) :-
    input_modes(Entry, Modes),
    member(Beyond, [0, 1]),
    Missing is Limit + Beyond - Length,
    once(( select(Old, Input0, New, Input),
           longer_part(Length, Missing, Old, New),
           maplist(fits_mode, Modes, Input)
         )).

longer_part(Length, Missing, Old, New) :-
    (   ( string(Old) ; atom(Old) ), string_length(Old, Length),
        format(string(Text), "~w~*c", [Old, Missing, 0'a]),
        ( atom(Old) -> atom_string(New, Text) ; New = Text )
    ;   is_list(Old), length(Old, Length), last(Old, Last),
        findall(Last, between(1, Missing, _), More),
        append(Old, More, New)
    ;   compound(Old), \+ is_dict(Old),
        compound_name_arguments(Old, Name, Olds),
        select(Part, Olds, Longer, News),
        longer_part(Length, Missing, Part, Longer),
        compound_name_arguments(New, Name, News)
    ).

%!  with_numbers(+Entry, +Ball, +Input0, -Input) is semidet.
%
%   Ball says that a made-up atom of Input0 should have been a number. Input has numbers
%   for all of those in that argument. This helps where the atom got there unseen.

with_numbers(Entry, Ball, Input0, Input) :-
    member(Formal, [type_error(evaluable, Atom/0), type_error(number, Atom), type_error(integer, Atom)]),
    subsumes_term(error(Formal, _), Ball),
    Ball = error(Formal, _),
    letter_number(Atom, _),
    select(Old, Input0, New, Input),
    contains_var(Atom, Old),
    !,
    mapsubterms(letter_number, Old, New),
    input_modes(Entry, Modes),
    maplist(fits_mode, Modes, Input).

letter_number(Atom, Number) :-
    atom(Atom),
    atom_codes(Atom, [Code]),
    between(0'a, 0'z, Code),
    Number is Code - 0'a + 1.

same_path(Conditions, Input0, Input) :-
    maplist(same_outcome(Input0, Input), Conditions).

same_outcome(Input0, Input, Outcome-Cond) :-
    outcome(Cond, Input, Now),
    (   Now == Outcome
    ->  true
    ;   outcome(Cond, Input0, Before),
        Before =@= Now
    ).

% A condition on values that the program computes cannot be judged from the
% input alone. It is `undetermined`, and must stay as it is.
outcome(cond(Pattern, Named, Guards), Input, Outcome) :-
    pairs_values(Named, Views),
    findall(Found,
            (   Pattern = Input,
                settle(Views)
            ->  (   \+ ground(Views)
                ->  Found = undetermined(Views, Guards)
                ;   maplist(holds, Guards)
                ->  Found = true
                ;   Found = false
                )
            ;   Found = false
            ),
            [Outcome]).
