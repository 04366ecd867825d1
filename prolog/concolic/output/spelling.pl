:- module(concolic_spelling,
          [ quoted_codes/2,             % +Term, +Options
            spelled_chars/4             % +Goal0, -Goal, -Steps0, ?Steps
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, maplist/2]).
:- use_module(library(lists), [member/2]).

/** <module> Text that a program takes as a list, written as text

Nobody can read `[40, 97, 124, 98, 41]`, and few `['(', a, '|', b, ')']`.
*/

%!  quoted_codes(+Term, +Options) is semidet.
%
%   Write Term in back quotes, if it is a list of ASCII text. For the option
%   portray_goal/1 of write_term/2.

quoted_codes(Term, _) :-
    is_list(Term),
    Term \== [],
    maplist(legible, Term),
    put_char('`'),
    maplist(put_quoted, Term),
    put_char('`').

legible(Code) :-
    integer(Code),
    ( between(0'\s, 0'~, Code) -> true ; escape(Code, _) ).

put_quoted(Code) :-
    ( escape(Code, Letter) -> format("\\~c", [Letter]) ; put_code(Code) ).

escape(0'\t, 0't).
escape(0'\n, 0'n).
escape(0'\r, 0'r).
escape(0'\\, 0'\\).
escape(0'`, 0'`).

%!  spelled_chars(+Goal0, -Goal, -Steps0, ?Steps) is det.
%
%   Goal is the call Goal0, after the Steps0 that make its lists of characters from atoms.
%   A list such as [a, b, c] stays, as it may be no text at all.

spelled_chars(Module:Goal0, Qualified, Steps0, Steps) =>
    Qualified = Module:Goal,
    spelled_chars(Goal0, Goal, Steps0, Steps).
spelled_chars(Goal0, Goal, Steps0, Steps), compound(Goal0), Goal0 \= (_, _) =>
    compound_name_arguments(Goal0, Name, Arguments0),
    foldl(spelled_argument, Arguments0, Arguments, Steps0, Steps),
    compound_name_arguments(Goal, Name, Arguments).
spelled_chars(Goal0, Goal, Steps0, Steps) =>
    Goal-Steps0 = Goal0-Steps.

spelled_argument(Term, Argument) -->
    (   { is_list(Term), Term = [_, _, _|_], maplist(character, Term),
          member(Char, Term), \+ char_type(Char, lower)
        }
    ->  { atomic_list_concat(Term, Text) },
        [atom_chars(Text, Argument)]
    ;   { Argument = Term }
    ).

character(Term) :-
    atom(Term),
    atom_length(Term, 1).
