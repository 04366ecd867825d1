:- module(concolic_views,
          [ close_views/6,              % +Negatives, +Hints, +Views0, -Views, +Guards0, -Guards
            known_guards//1,            % +View
            with_numerals/3,            % +Samples, +Outline0, -Outline
            built_wholes/2,             % +Views, -Wholes
            build_wholes/2,             % +Views, +Samples
            settle/1,                   % +Views
            hints/4,                    % +Input, ?Old, +Views, -Hints
            avoids/1                    % +Negatives
          ]).
:- set_module(base(system)).
:- use_module(library(apply),
              [ convlist/3, exclude/3, foldl/4, foldl/5, foldl/6, include/3,
                maplist/2, maplist/3, maplist/4, partition/4 ]).
:- use_module(library(lists), [append/3, last/2, list_to_set/2, member/2, same_length/2, select/3, selectchk/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../exec/trace/models/primitives', [decompose/3]).
:- use_module('../input/guards', [occurs_in/2, var_value/3]).

/** <module> The insides of texts and other inputs

A program that calls `atom_codes(A, [C|_]), C > 0'z` decides on the inside of its input.
The trace says so with view(text, A, [C|_]): a view has a kind, a whole and its parts, and
trace.pl lists the kinds. The solver sees the whole and the parts as unrelated. So the
lists of parts are closed first, the solver fills them, and the whole is built from them.

Negatives and Hints are those of solve.pl.
*/

%!  close_views(+Negatives, +Hints, +Views0, -Views, +Guards0, -Guards) is nondet.
%
%   The parts of Views are proper lists. Views of fields and of a change of
%   case have become views of text, and each dict has view(dict, Dict,
%   [Tag|Pairs]). Guards adds what must hold of the parts. Tries only a few ways.

close_views(Negatives, Hints, Views0, Views, Guards0, Guards) :-
    form_views(Guards0, Views0, Views1, Guards1),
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

%!  known_guards(+View)// is det.
%
%   The guards that hold of the parts of View, however it is closed.

known_guards(view(Kind, Whole, Parts)) -->
    (   { Kind == text, nonvar(Parts), Parts = [Code|Codes] }
    ->  code_guards(Code),
        [within(Code, [0-0xD7FF, 0xE000-0x10FFFF])],
        known_guards(view(text, _, Codes))
    ;   { Kind == univ, var(Parts) }
    ->  { Parts = [_|_] }
    ;   { Kind == univ, is_list(Parts) }
    ->  view_guards(view(univ, Whole, Parts))
    ;   []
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

% String has Terms as its parts of kind read(Count).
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
    memberchk(Kind, [any_dict, tag, key(_)]).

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

% End List as the old input did, or with one of Lengths more elements.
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

% Only a view can say that a leaf is one character, or a dict.
form_views([], Views, Views, []).
form_views([Guard|Guards0], Views0, Views, Guards) :-
    (   Guard = char(X)
    ->  form_views(Guards0, [view(text, X, [_])|Views0], Views, Guards)
    ;   Guards = [Guard|Rest],
        ( Guard = type(is_dict, X), var(X) -> Views1 = [view(any_dict, X, [])|Views0] ; Views1 = Views0 ),
        form_views(Guards0, Views1, Views, Rest)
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
    { memberchk(Kind, [local, any_dict, read(_), cased(_, _), recased(_, _)]) }.

unchanged_by(upcase_atom, Code) --> [within(Code, [0-0'`, 0'{-127])].
unchanged_by(downcase_atom, Code) --> [within(Code, [0-0'@, 0'[-127])].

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
parts(any_dict, _, []).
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


                 /*******************************
                 *      BUILDING THE WHOLES     *
                 *******************************/

%!  with_numerals(+Samples, +Outline0, -Outline) is semidet.
%
%   Samples has a value that the solver allows for the whole of each view. Where that is an
%   integer, the view of its text gives way to guards that tie the digits to the value.

with_numerals(Samples, Outline0, Outline) :-
    foldl(numeral, Outline0.views, Samples, Kept, Guards, Outline0.guards),
    exclude(==(none), Kept, Views),
    Outline = Outline0.put(_{views:Views, guards:Guards}).

numeral(View, Sample, Kept) -->
    (   { View = view(text, Whole, Codes), var(Whole), integer(Sample) }
    ->  { Kept = none },
        digits(Whole, Codes)
    ;   { Kept = View }
    ).

digits(Whole, Codes) -->
    { Codes = [Sign|Digits], Sign == 0'-
    ->  Value = -Sum
    ;   Digits-Value = Codes-Sum
    },
    { Digits = [First|Rest] },
    (   { Rest == [], Value == Sum }
    ->  []
    ;   [cmp(>, First, 0'0)]
    ),
    digit_sum(Digits, 0, Sum),
    [type(integer, Whole), cmp(=:=, Whole, Value)].

digit_sum([], Sum, Sum) --> [].
digit_sum([Code|Codes], Sum0, Sum) -->
    [within(Code, [0'0-0'9])],
    digit_sum(Codes, Sum0 * 10 + (Code - 0'0), Sum).

%!  built_wholes(+Views, -Wholes) is det.
%!  build_wholes(+Views, +Samples) is semidet.
%
%   Wholes are the variables that are made from their parts, and not by the solver. Each
%   becomes a string if its sample is one, and else an atom, unless its view says otherwise.

built_wholes(Views, Wholes) :-
    convlist(built_whole, Views, Wholes).

built_whole(view(Kind, Whole, Parts), Whole) :-
    var(Whole),
    memberchk(Kind, [text, univ, dict, read(_), recased(_, _)]),
    \+ occurs_in(Parts, Whole).

build_wholes(Views, Samples) :-
    pairs_keys_values(Pairs, Views, Samples),
    include(is_built, Pairs, Pending),
    build_each(Pending).

is_built(View-_) :-
    built_whole(View, _).

% One whole may be a part of another.
build_each([]) :- !.
build_each(Pending) :-
    once(( select(view(Kind, Whole, Parts)-Sample, Pending, Others), ground(Parts) )),
    ( string(Sample) -> Type = string ; Type = atom ),
    catch(make(Kind, Type, Parts, Made), error(_, _), fail),
    !,
    Whole = Made,
    build_each(Others).

make(text, atom, Codes, Atom) :- atom_codes(Atom, Codes).
make(text, string, Codes, String) :- string_codes(String, Codes).
make(univ, _, Parts, Term) :- Term =.. Parts.
make(dict, _, [Tag|Pairs], Dict) :- dict_pairs(Dict, Tag, Pairs).
make(recased(Convert, Type), _, [Text], Result) :-
    decompose(cased(Convert, Type), Text, [Result]).
make(read(Count), Type, Terms, Text) :-
    written(Count, Terms, String),
    string_codes(String, Codes),
    make(text, Type, Codes, Text).
