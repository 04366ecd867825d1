:- module(concolic_trim,
          [ trimmed/4                   % +Modes, :Keeps, +Input0, -Input
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(mutation, [text_string/3]).
:- use_module(types, [fits_mode/2]).

/** <module> Take from a mutant what it does not need

Mutation leaves much in an input that has no part in what it found. One pass
over the term removes most of that, in about two runs for each element.
*/

:- meta_predicate
    trimmed(+, 1, +, -).

%!  trimmed(+Modes, :Keeps, +Input0, -Input) is det.
%
%   Input is Input0, or a smaller input of Modes for which call(Keeps, Input) holds.

trimmed(Modes, Keeps, Input0, Input) :-
    trim_each(Input0, acceptable(Modes, Keeps), [], Input).

acceptable(Modes, Keeps, Input) :-
    maplist(fits_mode, Modes, Input),
    call(Keeps, Input).

% Will(Term) says whether the whole input will do with Term in this place.
trim(Term0, Will, Term) :-
    (   var(Term0)
    ->  Term = Term0
    ;   plainer(Term0, Term1), call(Will, Term1)
    ->  trim(Term1, Will, Term)
    ;   is_list(Term0)
    ->  shorten(Term0, Will, Short),
        trim_each(Short, Will, [], Term)
    ;   ( string(Term0) -> Form = string ; atom(Term0) -> Form = atom )
    ->  atom_chars(Term0, Chars0),
        shorten(Chars0, as_text(Form, Will), Chars),
        chars_text(Chars, Form, Term)
    ;   is_dict(Term0)
    ->  dict_pairs(Term0, Tag, Pairs0),
        shorten(Pairs0, as_dict(Tag, Will), Pairs),
        dict_pairs(Term, Tag, Pairs)
    ;   compound(Term0)
    ->  compound_name_arguments(Term0, Name, Arguments0),
        trim_each(Arguments0, as_compound(Name, Will), [], Arguments),
        compound_name_arguments(Term, Name, Arguments)
    ;   Term = Term0
    ).

plainer(Term, _), is_dict(Term) => fail.
plainer(Term, _), is_list(Term) => fail.
plainer(Term, Plainer), compound(Term) => arg(_, Term, Plainer).
plainer(Term, Plainer), atom(Term), Term \== a => Plainer = a.
plainer(Term, Plainer), integer(Term), \+ between(0, 127, Term) => member(Plainer, [1, 0'a]).
plainer(_, _) => fail.

trim_each([], _, Done, Terms) :-
    reverse(Done, Terms).
trim_each([Term0|Later], Will, Done, Terms) :-
    reverse(Done, Earlier),
    trim(Term0, as_element(Earlier, Later, Will), Term),
    trim_each(Later, Will, [Term|Done], Terms).

% Drop runs of half the length, then of a quarter, and so on down to one element.
shorten(List0, Will, List) :-
    length(List0, Length),
    shorten(Length, List0, Will, List).

shorten(Run, List0, Will, List) :-
    (   Run =:= 0
    ->  List = List0
    ;   drop_runs(List0, Run, [], Will, List1),
        Shorter is Run // 2,
        shorten(Shorter, List1, Will, List)
    ).

drop_runs(Rest, Run, Kept, Will, List) :-
    length(Dropped, Run),
    (   append(Dropped, Later, Rest)
    ->  (   append(Kept, Later, Shorter), call(Will, Shorter)
        ->  drop_runs(Later, Run, Kept, Will, List)
        ;   append(Kept, Dropped, More),
            drop_runs(Later, Run, More, Will, List)
        )
    ;   append(Kept, Rest, List)
    ).

as_element(Earlier, Later, Will, Term) :-
    append(Earlier, [Term|Later], List),
    call(Will, List).

as_compound(Name, Will, Arguments) :-
    compound_name_arguments(Term, Name, Arguments),
    call(Will, Term).

as_dict(Tag, Will, Pairs) :-
    dict_pairs(Dict, Tag, Pairs),
    call(Will, Dict).

as_text(Form, Will, Chars) :-
    Chars \== [],
    chars_text(Chars, Form, Text),
    call(Will, Text).

chars_text(Chars, Form, Text) :-
    string_chars(String, Chars),
    text_string(Form, Text, String).
