:- module(concolic_views,
          [ close_views/6,              % +Negatives, +Hints, +Views0, -Views, +Guards0, -Guards
            narrow_views/4,             % +Negatives, +Views, +Guards0, -Guards
            narrow_list/2,              % +Negatives, ?List
            close_list/4,               % +Negatives, +Hints, +Lengths, ?List
            written/3,                  % +Count, +Terms, -String
            settle/1,                   % +Views
            hints/4,                    % +Input, ?Old, +Views, -Hints
            avoids/1                    % +Negatives
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3, maplist/4, partition/4]).
:- use_module(library(lists), [append/3, last/2, list_to_set/2, member/2, same_length/2, selectchk/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../exec/trace/models/primitives', [decompose/3]).
:- use_module('../input/guards', [var_value/3]).

/** <module> Close open lists and the insides of inputs

A view is view(Kind, Whole, Parts): see trace.pl. Negatives and Hints are those
of solve.pl.
*/

%!  close_views(+Negatives, +Hints, +Views0, -Views, +Guards0, -Guards) is nondet.
%
%   The parts of Views are proper lists. Views of fields and of a change of
%   case have become views of text, and each dict has view(dict, Dict,
%   [Tag|Pairs]). Guards adds what must hold of the parts. Tries only a few ways.

close_views(Negatives, Hints, Views0, Views, Guards0, Guards) :-
    char_views(Guards0, Views0, Views1, Guards1),
    settle(Views1),
    maplist(spell, Views1),
    settle(Views1),
    foldl(plain_text_views(Views1), Views1, Views2, []),
    settle(Views2),
    avoids(Negatives),
    limit(4, ( join_fields(Negatives, Hints, Views2, Views3, Guards2, Guards1),
               maplist(close_view(Negatives, Hints), Views3)
             )),
    settle(Views3),
    foldl(view_guards, Views3, Guards, Guards2),
    dict_views(Views3, Hints, Dicts),
    append(Dicts, Views3, Views).

%!  narrow_views(+Negatives, +Views, +Guards0, -Guards) is semidet.
%
%   As close_views/6, but only as far as all solutions agree.

narrow_views(Negatives, Views, Guards0, Guards) :-
    maplist(arg(3), Views, Lists),
    maplist(narrow_list(Negatives), Lists),
    settle(Views),
    foldl(known_guards, Views, Guards, Guards0).

known_guards(view(Kind, Whole, Parts)) -->
    (   { Kind == text, nonvar(Parts), Parts = [Code|Codes] }
    ->  code_guards(Code),
        known_guards(view(text, _, Codes))
    ;   { Kind == univ, is_list(Parts) }
    ->  view_guards(view(univ, Whole, Parts))
    ;   []
    ).

%!  narrow_list(+Negatives, ?List) is semidet.
%
%   End List or lengthen it, for as long as Negatives leave only one of the two.

narrow_list(Negatives, List) :-
    (   nonvar(List)
    ->  (   List = [_|Tail]
        ->  narrow_list(Negatives, Tail)
        ;   List == []
        )
    ;   \+ ( List = [], avoids(Negatives) )
    ->  List = [_|Tail],
        avoids(Negatives),
        narrow_list(Negatives, Tail)
    ;   \+ ( List = [_|_], avoids(Negatives) )
    ->  List = []
    ;   true
    ).

% A text that must give a known result in another case is one of its few spellings.
spell(View) :-
    (   View = view(cased(Convert, Type), Whole, [Result]), var(Whole), nonvar(Result)
    ->  spelling(Result, Whole),
        parts(cased(Convert, Type), Whole, [Result])
    ;   true
    ).

% A result that is still open is made from the text. If the result is itself
% taken apart, the text is taken to be in that case already.
plain_text_views(Views, View) -->
    (   { View = view(cased(Convert, Type), Whole, Parts), var(Whole) }
    ->  { Parts = [Result] },
        (   { member(view(_, Other, _), Views), Other == Result }
        ->  [ view(text, Whole, Codes), view(text, Result, Codes),
              view(in_case(Convert, Type), Result, Codes) ]
        ;   [view(recased(Convert, Type), Result, [Whole])]
        )
    ;   { View = view(read(Count), Whole, Terms), var(Whole), ground(Terms),
          written(Count, Terms, Text)
        }
    ->  { string_codes(Text, Codes) },
        [View, view(text, Whole, Codes)]
    ;   [View]
    ).

spelling(Text, Spelling) :-
    atomic(Text),
    findall(Atom, ( atom_string(Atom, Text) ; downcase_atom(Text, Atom) ; upcase_atom(Text, Atom) ),
            Atoms),
    list_to_set(Atoms, Distinct),
    member(Atom, Distinct),
    ( Spelling = Atom ; atom_string(Atom, Spelling) ).

%!  written(+Count, +Terms, -String) is semidet.
%
%   String has Terms as its parts of kind read(Count).

written(Count, Terms, String) :-
    (   Count-Terms == one-[]
    ->  String = "("
    ;   Count == one
    ->  Terms = [Term],
        format(string(String), "~q", [Term])
    ;   with_output_to(string(String),
                       forall(member(Term, Terms),
                              write_term(Term, [quoted(true), fullstop(true), nl(true)])))
    ),
    decompose(read(Count), String, Terms).

% A dict has the keys that its views ask for, and keeps its other old ones.
dict_views([], _, []).
dict_views([View|Views], Hints, Dicts) :-
    View = view(_, Whole, _),
    (   var(Whole), dict_view(Whole, View)
    ->  partition(dict_view(Whole), [View|Views], Own, Others),
        (   var_value(Whole, Hints, Old), is_dict(Old)
        ->  dict_pairs(Old, OldTag, OldPairs)
        ;   OldTag-OldPairs = t-[]
        ),
        (   memberchk(view(tag, _, [Tag]), Own)
        ->  true
        ;   Tag = OldTag
        ),
        foldl(with_key, Own, OldPairs, Pairs),
        Dicts = [view(dict, Whole, [Tag|Pairs])|Rest],
        dict_views(Others, Hints, Rest)
    ;   dict_views(Views, Hints, Dicts)
    ).

dict_view(Dict, view(Kind, Whole, _)) :-
    Whole == Dict,
    memberchk(Kind, [tag, key(_)]).

with_key(view(Kind, _, Values), Pairs0, Pairs) :-
    (   Kind = key(Key)
    ->  (   selectchk(Key-_, Pairs0, Others)
        ->  true
        ;   Others = Pairs0
        ),
        (   Values = [Value]
        ->  Pairs = [Key-Value|Others]
        ;   Pairs = Others
        )
    ;   Pairs = Pairs0
    ).

%!  avoids(+Negatives) is semidet.
%
%   No negative matches the outline whatever its leaves become.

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
    (   memberchk(Kind, [text, read(all)]), nonvar(Parts)
    ->  Lengths = [0, 1, 2, 3]
    ;   memberchk(Kind, [key(_), read(one)])
    ->  Lengths = [0, 1]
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
view_guards(view(in_case(Convert, Type), Whole, Codes)) -->
    [type(Type, Whole)],
    foldl(unchanged_by(Convert), Codes).
view_guards(view(tag, Whole, [Tag])) -->
    [type(is_dict, Whole), type(atom, Tag)].
view_guards(view(key(_), Whole, _)) -->
    [type(is_dict, Whole)].
view_guards(view(Kind, _, _)) -->
    { memberchk(Kind, [local, read(_), cased(_, _), recased(_, _)]) }.

unchanged_by(upcase_atom, Code) --> [within(Code, [0-0'`, 0'{-127])].
unchanged_by(downcase_atom, Code) --> [within(Code, [0'[-127, 0-0'@])].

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
    ( atom(Whole) ; string(Whole) ),
    !,
    decompose(split(Separators, Pad, Type), Whole, Fields).
parts(univ, Whole, Parts) :-
    decompose(univ, Whole, Parts).
parts(cased(Convert, Type), Whole, Parts) :-
    parts(text, Whole, _),
    decompose(cased(Convert, Type), Whole, Parts).
parts(in_case(_, _), Whole, Codes) :-
    parts(text, Whole, Codes).
parts(read(Count), Whole, Terms) :-
    ( atom(Whole) ; string(Whole) ),
    !,
    decompose(read(Count), Whole, Terms).
parts(key(Key), Whole, Values) :-
    is_dict(Whole),
    decompose(key(Key), Whole, Values).
parts(tag, Whole, Parts) :-
    is_dict(Whole),
    decompose(tag, Whole, Parts).
parts(recased(Convert, Type), Result, [Whole]) :-
    (   var(Whole)
    ->  true
    ;   parts(cased(Convert, Type), Whole, [Result])
    ).
parts(local, _, []).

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
    ;   { compound(X), compound(Old), \+ is_dict(Old),
          compound_name_arguments(X, Name, Xs),
          compound_name_arguments(Old, Name, Olds),
          same_length(Xs, Olds)
        }
    ->  foldl(hint, Xs, Olds)
    ;   { X = [_|Tail], atomic(Old) }
    ->  hint(Tail, Old)
    ;   []
    ).
