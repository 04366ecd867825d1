:- module(concolic_shrink,
          [ shrink/5                    % +Entry, +Style, :Keeps, +Input0, -Input
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2, select/3, select/4]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../program/entries').
:- use_module('../program/types').

/** <module> Make an input smaller while it still does its job
*/

:- meta_predicate
    shrink(+, +, 1, +, -).

tries_per_step(300).                    % each costs a run

%!  shrink(+Entry, +Style, :Keeps, +Input0, -Input) is det.
%
%   Input is a well-typed input for which call(Keeps, Input) holds, and that
%   no single step makes smaller. Style `minimal` takes numbers towards 0.
%   Style `readable` leaves small numbers alone, as distinct values make a
%   better test.

shrink(Entry, Style, Keeps, Input0, Input) :-
    input_modes(Entry, Modes),
    tries_per_step(Tries),
    (   limit(Tries, ( select(Value0, Input0, Value, Input1),
                       smaller(Style, Value0, Value),
                       maplist(fits_mode, Modes, Input1)
                     )),
        call(Keeps, Input1)
    ->  shrink(Entry, Style, Keeps, Input1, Input)
    ;   Input = Input0
    ).

smaller(_, Term, _), var(Term) => fail.
smaller(Style, [X|Xs], Smaller) =>
    (   Xs \== [], Smaller = []
    ;   ( Xs == [] ; subsumes_term([_|_], Xs) ), Smaller = Xs
    ;   atomic(Xs), Xs \== [], Smaller = [X]
    ;   smaller(Style, Xs, Ys), Smaller = [X|Ys]
    ;   smaller(Style, X, Y), Smaller = [Y|Xs]
    ).
smaller(Style, Term, Smaller), compound(Term) =>
    compound_name_arguments(Term, Name, Args),
    (   member(Smaller, Args)
    ;   select(Arg, Args, Less, Fewer),
        smaller(Style, Arg, Less),
        compound_name_arguments(Smaller, Name, Fewer)
    ).
smaller(minimal, N, Smaller), integer(N) =>
    N =\= 0,
    (   Smaller = 0
    ;   N < 0, Smaller is -N
    ;   Top is msb(abs(N)),
        between(0, Top, Halvings),
        Smaller is N - sign(N) * (1 << (Top - Halvings))
    ).
smaller(readable, N, Smaller), integer(N) =>
    abs(N) > 1000,
    member(Smaller, [1, 10, 100, -1]).
smaller(minimal, Text, Smaller), Text \== [], ( atom(Text) ; string(Text) ) =>
    atom_codes(Text, Codes),
    Codes = [_, _|_],
    select(_, Codes, Fewer),
    (   atom(Text)
    ->  atom_codes(Smaller, Fewer)
    ;   string_codes(Smaller, Fewer)
    ).
smaller(_, _, _) => fail.
