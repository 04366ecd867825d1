:- module(concolic_local_names,
          [ without_local_names/3,      % +Names, @Term, -Neutral
            printed_names/2,            % @Term, -Printed
            with_printed_names/4        % +Printed, +Elsewhere, +Names0, -Names
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module('../common/portable').

/** <module> What says only where a run took place

Two versions lie in two folders, and may have two modules. A program may also print a
variable or a stream, and Prolog then shows its address. _Names_ is `none`,
names(Folder, Module), or names(Folder, Module, Printed) with those addresses.

No text is taken for a variable because it looks like one. `_404` is an address only if a
second run, further up the stack, does not print it.
*/

%!  without_local_names(+Names, @Term, -Neutral) is det.
%
%   The stand-ins in Neutral are marked by a variable of their own, so no term of a program can
%   be taken for one.

without_local_names(none, Term, Neutral) =>
    Neutral = Term.
without_local_names(names(Folder, Module), Term, Neutral) =>
    without_local_names(names(Folder, Module, []), Term, Neutral).
without_local_names(Names, Term, Neutral) =>
    Neutral = Mark-Copy,
    rewritten(neutral(Names, Mark), Term, Copy).

neutral(Names, Mark, Module:Term, Neutral), arg(2, Names, Own), Module == Own =>
    Neutral = Mark:Inner,
    rewrite(neutral(Names, Mark), Term, Inner).
neutral(names(Folder, _, Printed), Mark, Text, Neutral), text_type(Text, Type) =>
    ( Printed \== [] -> true ; sub_atom(Text, _, _, _, Folder) -> true ),
    atom_codes(Text, Codes),
    atom_codes(Folder, Home),
    phrase(neutral_codes(Home, Printed, Kept), Codes),
    Kept \== Codes,
    Neutral = text(Mark, Type, Kept).
neutral(_, _, _, _) =>
    fail.

text_type(Text, Type) :-
    ( atom(Text) -> Type = atom ; string(Text), Type = string ).

neutral_codes(Home, Printed, [Kept|Rest]) -->
    (   { Home = [_, _|_] }, literally(Home)
    ->  { Kept = home }
    ;   printed_name(Name), { ord_memberchk(Name, Printed) }
    ->  { functor(Name, Kept, _) }
    ;   [Kept]
    ),
    !,
    neutral_codes(Home, Printed, Rest).
neutral_codes(_, _, []) -->
    [].

literally(Codes, Text, Rest) :-
    append(Codes, Rest, Text).

%!  printed_names(@Term, -Printed) is det.
%
%   Printed is the ordered set of all in the texts of Term that looks like variable(Codes), or
%   like the address of a handle(Codes).

printed_names(Term, Printed) :-
    findall(Name,
            ( leaf(Term, Text),
              text_type(Text, _),
              once(( member(Mark, ['_', '>(0x']), sub_atom(Text, _, _, _, Mark) )),
              atom_codes(Text, Codes),
              append(_, From, Codes),
              printed_name(Name, From, _)
            ),
            Unsorted),
    sort(Unsorted, Printed).

printed_name(variable([Digit|Digits])) -->
    "_",
    ( "G" -> [] ; "L" -> [] ; [] ),
    digits(digit, [Digit|Digits]).
printed_name(handle([Digit|Digits])) -->
    ">(0x",
    digits(xdigit(_), [Digit|Digits]).

digits(Type, Digits) -->
    (   [Digit], { \+ \+ code_type(Digit, Type) }
    ->  { Digits = [Digit|More] },
        digits(Type, More)
    ;   { Digits = [] }
    ).

%!  with_printed_names(+Printed, +Elsewhere, +Names0, -Names) is det.
%
%   A run has Printed some names, and a run further up the stack those Elsewhere. A handle
%   may well get the same address in both.

with_printed_names(Printed, Elsewhere, Names0, names(Folder, Module, Local)) :-
    arg(1, Names0, Folder),
    arg(2, Names0, Module),
    exclude(own_text(Elsewhere), Printed, Local).

own_text(Elsewhere, variable(Codes)) :-
    ord_memberchk(variable(Codes), Elsewhere).
