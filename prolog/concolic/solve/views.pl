:- module(concolic_views,
          [ close_views/6,              % +Negatives, +Hints, +Views0, -Views, +Guards0, -Guards
            close_list/4,               % +Negatives, +Hints, +Lengths, ?List
            settle/1,                   % +Views
            hints/4,                    % +Input, ?Old, +Views, -Hints
            avoids/1                    % +Negatives
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/4]).
:- use_module(library(lists), [append/3, last/2, member/2, same_length/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../program/guards', [var_value/3]).
:- use_module('../trace/models/primitives', [decompose/3]).

/** <module> Give open lists and the insides of inputs a shape

A view is view(Kind, Whole, Parts): see trace.pl. Negatives and Hints are those
of solve.pl.
*/

%!  close_views(+Negatives, +Hints, +Views0, -Views, +Guards0, -Guards) is nondet.
%
%   Views are views of text and `univ` whose parts are proper lists. Guards
%   adds what must hold of those parts. Tries only a few ways.

close_views(Negatives, Hints, Views0, Views, Guards0, Guards) :-
    char_views(Guards0, Views0, Views1, Guards1),
    settle(Views1),
    limit(4, ( join_fields(Negatives, Hints, Views1, Views, Guards2, Guards1),
               maplist(close_view(Negatives, Hints), Views)
             )),
    settle(Views),
    foldl(view_guards, Views, Guards, Guards2).

%!  avoids(+Negatives) is semidet.
%
%   No negative matches the shape whatever its leaves become.

avoids(Negatives) :-
    \+ ( member(negative(Ours, Pattern, []), Negatives),
         subsumes_term(Pattern, Ours)
       ).

%!  close_list(+Negatives, +Hints, +Lengths, ?List) is nondet.
%
%   End List as the old input did, or with one of Lengths more elements.

close_list(Negatives, Hints, Lengths, List) :-
    (   var(List)
    ->  (   var_value(List, Hints, Old), is_list(Old)
        ->  length(Old, Kept),
            (   Length = Kept
            ;   member(Length, Lengths), Length \== Kept
            )
        ;   member(Length, Lengths)
        ),
        length(List, Length),
        avoids(Negatives)
    ;   List = [_|Tail]
    ->  close_list(Negatives, Hints, Lengths, Tail)
    ;   List == []
    ).

char_views([], Views, Views, []).
char_views([Guard|Guards0], Views0, Views, Guards) :-
    (   Guard = char(X)
    ->  char_views(Guards0, [view(text, X, [_])|Views0], Views, Guards)
    ;   Guards = [Guard|Rest],
        char_views(Guards0, Views0, Views, Rest)
    ).

% Turn each view of fields into views of text: one for each field, and one for
% the whole, whose codes are theirs with separators between. The latest view
% goes first, as it may split a field of an earlier one. If the whole has its
% length already, it is cut up instead.
join_fields(Negatives, Hints, Views0, Views, Guards0, Guards) :-
    (   append(Earlier, [view(split(Separators, Pad, Type), Whole, Fields)|Later], Views0),
        \+ memberchk(view(split(_, _, _), _, _), Later)
    ->  append(Earlier, Later, Others),
        ignore(( member(view(text, Same, Codes), Others), Same == Whole )),
        (   is_list(Codes)
        ->  ( is_list(Fields) -> same_length(Fields, Parts) ; true ),
            limit(64, joined(Parts, Separators, Codes))
        ;   close_list(Negatives, Hints, [1, 0, 2, 3], Fields)
        ),
        maplist(text_view, Fields, Parts, Own),
        avoids(Negatives),
        append(Own, Others, Views1),
        settle(Views1),
        foldl(view_hints, Own, Hints, FieldHints),
        maplist(close_view(Negatives, FieldHints), Own),
        foldl(field_guards(Separators, Pad, Type), Own, Guards0, Guards1),
        joined(Parts, Separators, Codes),
        Views2 = [view(text, Whole, Codes)|Views1],
        settle(Views2),
        join_fields(Negatives, Hints, Views2, Views, Guards1, Guards)
    ;   Views = Views0,
        Guards0 = Guards
    ).

text_view(Whole, Codes, view(text, Whole, Codes)).

field_guards(Separators, Pad, Type, view(text, Field, Codes)) -->
    [type(Type, Field)],
    foldl(none_of(Separators), Codes),
    (   { Codes = [First|_], last(Codes, Last) }
    ->  none_of(Pad, First),
        none_of(Pad, Last)
    ;   []
    ).

none_of(Codes, Code) -->
    foldl(other_code(Code), Codes).

other_code(Code, Other) -->
    { Code \== Other },
    [cmp(=\=, Code, Other)].

joined([Codes], _, Codes).
joined([Front, Next|Parts], Separators, Codes) :-
    append(Front, [Separator|Back], Codes),
    (   var(Separator)
    ->  Separators = [Separator|_]
    ;   memberchk(Separator, Separators)
    ),
    \+ ( member(Code, Front), member(Other, Separators), Code == Other ),
    joined([Next|Parts], Separators, Back).

close_view(Negatives, Hints, view(Kind, _, Parts)) :-
    (   Kind == text, nonvar(Parts)
    ->  Lengths = [0, 1, 2, 3]
    ;   Lengths = [1, 0, 2, 3]
    ),
    close_list(Negatives, Hints, Lengths, Parts).

view_guards(view(text, _, Codes)) -->
    foldl(code_guards, Codes).
view_guards(view(univ, _, [Name|Args])) -->
    (   { Args == [] }
    ->  [type(atomic, Name)]
    ;   [type(atom, Name)]
    ).

code_guards(Code) -->
    [type(integer, Code), code(Code)].

%!  settle(+Views) is semidet.
%
%   A whole that is known gives its parts, and one whole has one set of parts.

settle([]) :-
    !.
settle(Views) :-
    term_variables(Views, Before),
    settle_each(Views),
    (   is_most_general_term(Before)
    ->  true
    ;   acyclic_term(Views),
        settle(Views)
    ).

settle_each([]).
settle_each([view(Kind, Whole, Parts)|Views]) :-
    (   nonvar(Whole)
    ->  parts(Kind, Whole, Parts)
    ;   Kind == univ, is_list(Parts), Parts = [Name|Args], ( Args == [] ; atom(Name) )
    ->  (   Args == []
        ->  Whole = Name
        ;   Whole =.. Parts
        )
    ;   member(view(Kind, Other, OtherParts), Views),
        Other == Whole
    ->  Parts = OtherParts
    ;   true
    ),
    settle_each(Views).

parts(text, Whole, Codes) :-
    atomic(Whole),
    Whole \== [],
    decompose(text, Whole, Codes).
parts(split(Separators, Pad, Type), Whole, Fields) :-
    parts(text, Whole, _),
    decompose(split(Separators, Pad, Type), Whole, Fields).
parts(univ, Whole, Parts) :-
    decompose(univ, Whole, Parts).

%!  hints(+Input, ?Old, +Views, -Hints) is det.
%
%   Hints pairs variables with what the Old input had in their place.

hints(Input, Old, Views, Hints) :-
    hint(Input, Old, Hints0, []),
    foldl(view_hints, Views, Hints0, Hints).

view_hints(view(Kind, Whole, Parts), Hints0, Hints) :-
    (   var(Whole),
        var_value(Whole, Hints0, Old),
        parts(Kind, Old, OldParts)
    ->  hint(Parts, OldParts, Hints, Hints0)
    ;   Hints = Hints0
    ).

hint(X, Old) -->
    (   { var(X) }
    ->  (   { ground(Old) }
        ->  [X-Old]
        ;   []
        )
    ;   { compound(X), compound(Old),
          compound_name_arguments(X, Name, Xs),
          compound_name_arguments(Old, Name, Olds),
          same_length(Xs, Olds)
        }
    ->  foldl(hint, Xs, Olds)
    ;   { X = [_|Tail], atomic(Old) }
    ->  hint(Tail, Old)
    ;   []
    ).
