:- module(concolic_text_models,
          [ text/2,                     % +Text, ?Codes
            plain_text/1,               % @Text
            spelled/3,                  % +Type, ?Codes, ?Text
            codes/1,                    % +Codes
            codes_chars/2               % +Codes, ?Chars
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(primitives).

/** <module> Models of the built-ins for text

Each model takes its text apart into a list of codes, on which the decisions
are ordinary unifications.
*/

:- public modelled/2.

modelled(atom_codes(A, Codes), Body) :- spelling(atom, codes, A, Codes, Body).
modelled(atom_chars(A, Chars), Body) :- spelling(atom, chars, A, Chars, Body).
modelled(string_codes(S, Codes), Body) :- spelling(string, codes, S, Codes, Body).
modelled(string_chars(S, Chars), Body) :- spelling(string, chars, S, Chars, Body).
modelled(atom_length(A, N), Body) :- text_length(A, N, Body).
modelled(string_length(S, N), Body) :- text_length(S, N, Body).
modelled(atom_concat(A, B, C), Body) :- concatenation(atom, A, B, C, Body).
modelled(string_concat(A, B, C), Body) :- concatenation(string, A, B, C, Body).
modelled(sub_atom(A, B, L, R, Sub), Body) :- part(atom, A, B, L, R, Sub, Body).
modelled(sub_string(S, B, L, R, Sub), Body) :- part(string, S, B, L, R, Sub, Body).
modelled(char_code(Char, Code), Body) :-
    (   var(Char)
    ->  code(Code), Body = compose(text, atom, [Code], Char)
    ;   char(Char, Found), optional_integer(Code), Body = (Code = Found)
    ).
modelled(atom_string(A, S), Body) :-
    (   var(A)
    ->  text(S, Codes), Body = spelled(atom, Codes, A)
    ;   text(A, Codes), optional_text(S), Body = spelled(string, Codes, S)
    ).
modelled(atomic_list_concat(Parts, Atom), spelled(atom, Codes, Atom)) :-
    var(Atom), proper_list(Parts), joined(Parts, [], Codes).
modelled(atomic_list_concat(Parts, Separator, Atom), Body) :-
    fixed(Separator), text(Separator, Between),
    (   var(Atom)
    ->  proper_list(Parts), joined(Parts, Between, Codes),
        Body = spelled(atom, Codes, Atom)
    ;   Between = [_], plain_text(Atom), concrete(to_be_split(Parts)),
        Body = decompose(split(Between, [], atom), Atom, Parts)
    ).
modelled(split_string(String, Separators, Padding, Parts),
         decompose(split(Between, Pad, string), String, Parts)) :-
    fixed(Separators-Padding),
    plain_text(String), plain_text(Separators), plain_text(Padding),
    text(Separators, Between), text(Padding, Pad),
    concrete(( var(Parts) ; is_list(Parts) )).
modelled(number_codes(N, Codes), N = Value) :-
    var(N), proper_list(Codes), numeral(Codes, Value).
modelled(number_chars(N, Chars), N = Value) :-
    var(N), proper_list(Chars), chars(Chars, Codes), numeral(Codes, Value).
modelled(atom_number(A, N), N = Value) :-
    atom(A), text(A, Codes), numeral(Codes, Value).
modelled(number_string(N, S), N = Value) :-
    var(N), string(S), text(S, Codes), numeral(Codes, Value).
modelled(name(A, Codes), Body) :-
    (   var(A)
    ->  proper_list(Codes),
        (   numeral(Codes, Value)
        ->  Body = (A = Value)
        ;   codes(Codes),
            concrete(( name(Made, Codes), atom(Made) )),
            Body = compose(text, atom, Codes, A)
        )
    ;   spelling(atom, codes, A, Codes, Body)
    ).
modelled(string_code(Index, S, Code), split(Codes, Before, _, [Code|_])) :-
    integer(Index), Index > 0, \+ number(S), text(S, Codes), var(Code),
    Before is Index - 1.
modelled(text_to_string(Text, S), spelled(string, Codes, S)) :-
    var(S), \+ number(Text), text(Text, Codes).
modelled(upcase_atom(A, B), Body) :- recased(upcase_atom, atom, A, B, Body).
modelled(downcase_atom(A, B), Body) :- recased(downcase_atom, atom, A, B, Body).
modelled(string_upper(A, B), Body) :- recased(upcase_atom, string, A, B, Body).
modelled(string_lower(A, B), Body) :- recased(downcase_atom, string, A, B, Body).
modelled(char_type(Char, Type), Body) :- classified(char_type, Char, Type, Body).
modelled(code_type(Code, Type), Body) :-
    (   var(Code)
    ->  other_case(Type, Code, Body)
    ;   classified(code_type, Code, Type, Body)
    ).

%!  text(+Text, ?Codes) is semidet.
%!  plain_text(@Text) is semidet.
%
%   Text is atomic and has these Codes. Plain text is an atom or a string.

text(Text, Codes) :-
    atomic(Text),
    concrete(Text \== []),
    decompose(text, Text, Codes).

plain_text(Text) :-
    (   atom(Text)
    ->  true
    ;   string(Text)
    ).

optional_text(Text) :-
    (   var(Text)
    ->  true
    ;   text(Text, _)
    ).

%!  spelled(+Type, ?Codes, ?Text) is semidet.
%
%   Text has these Codes. If it is unbound it becomes a Type.

spelled(Type, Codes, Text) :-
    (   var(Text)
    ->  compose(text, Type, Codes, Text)
    ;   decompose(text, Text, Codes)
    ).

code(Code) :-
    integer(Code),
    within(Code, [0-0xD7FF, 0xE000-0x10FFFF]).

%!  codes(+Codes) is semidet.

codes([]).
codes([Code|Codes]) :-
    code(Code),
    codes(Codes).

char(Char, Code) :-
    atom(Char),
    text(Char, [Code]).

chars([], []).
chars([Char|Chars], [Code|Codes]) :-
    char(Char, Code),
    chars(Chars, Codes).

%!  codes_chars(+Codes, ?Chars) is semidet.

codes_chars([], []).
codes_chars([Code|Codes], [Char|Chars]) :-
    (   var(Char)
    ->  compose(text, atom, [Code], Char)
    ;   char(Char, Code)
    ),
    codes_chars(Codes, Chars).

spelling(Type, Form, Text, List, Body) :-
    (   var(Text)
    ->  proper_list(List),
        (   Form == codes
        ->  codes(List), Codes = List
        ;   chars(List, Codes)
        ),
        Body = compose(text, Type, Codes, Text)
    ;   text(Text, Codes),
        list_start(List),
        concrete(\+ other_spelling(Form, List)),
        (   Form == codes
        ->  Body = (List = Codes)
        ;   Body = codes_chars(Codes, List)
        )
    ).

% The built-ins also accept chars for codes, and codes for chars.
other_spelling(codes, List) :- nonvar(List), List = [First|_], atom(First).
other_spelling(chars, List) :- nonvar(List), List = [First|_], integer(First).

text_length(Text, N, length(Codes, N)) :-
    text(Text, Codes),
    optional_integer(N),
    \+ ( integer(N), N < 0 ).

concatenation(Type, A, B, C, Body) :-
    (   var(C)
    ->  text(A, As), text(B, Bs),
        Body = (append(As, Bs, Cs), spelled(Type, Cs, C))
    ;   text(C, Cs), known_codes(A, As), known_codes(B, Bs),
        Body = (split(Cs, _, As, Bs), spelled(Type, As, A), spelled(Type, Bs, B))
    ).

known_codes(Text, Codes) :-
    (   var(Text)
    ->  true
    ;   text(Text, Codes)
    ).

part(Type, Text, Before, Length, After, Sub,
     ( Locate,
       split(Codes, Before, _, Rest),
       split(Rest, Length, Part, Suffix),
       length(Suffix, After),
       spelled(Type, Part, Sub)
     )) :-
    text(Text, Codes),
    optional_count(Before), optional_count(Length), optional_count(After),
    known_codes(Sub, Part),
    (   var(Before), integer(Length), integer(After)
    ->  Locate = (length(Codes, All), Before is All - Length - After, Before >= 0)
    ;   Locate = true
    ).

optional_count(N) :-
    (   var(N)
    ->  true
    ;   integer(N), N >= 0
    ).

recased(Convert, Type, Text, Result, decompose(cased(Convert, Type), Text, [Result])) :-
    var(Result),
    atomic(Text),
    concrete(Text \== []).

% A front that is known is matched in one step, so one flip finds it.
split(List, Length, Front, Back) :-
    (   var(Length), var(Front)
    ->  append(Front, Back, List),
        skip_list(Front, 0, Length, _)
    ;   (   var(Front)
        ->  skeleton(Length, Front)
        ;   skip_list(Front, 0, Length, _)
        ),
        append(Front, Back, Pattern),
        List = Pattern
    ).

joined([], _, []).
joined([Part|Parts], Between, Codes) :-
    text(Part, Front),
    (   Parts == []
    ->  Codes = Front
    ;   append(Front, Rest, Codes),
        append(Between, Back, Rest),
        joined(Parts, Between, Back)
    ).

to_be_split(Parts) :-
    (   var(Parts)
    ->  true
    ;   is_list(Parts),
        \+ ground(Parts),
        forall(member(Part, Parts), ( var(Part) ; atom(Part) ))
    ).

numeral([First|Codes], Value) :-
    (   First == 0'-
    ->  Codes = [_|_],
        digits(Codes, 0, Magnitude),
        Value is -Magnitude
    ;   digits([First|Codes], 0, Value)
    ).

digits([], Value, Value).
digits([Code|Codes], Value0, Value) :-
    integer(Code),
    within(Code, [0'0-0'9]),
    Value1 is Value0 * 10 + Code - 0'0,
    digits(Codes, Value1, Value).

% All capitals of ASCII are as far from their other case, and so are all small letters.
other_case(Type, Code, ( concrete(( code_type(Own, Type), Shift is Own - Given )), Code is Given + Shift )) :-
    nonvar(Type),
    concrete(( member(Name, [to_lower, to_upper, lower, upper]), functor(Type, Name, 1) )),
    arg(1, Type, Given),
    integer(Given),
    ( within(Given, [0'A-0'Z]) -> true ; within(Given, [0'a-0'z]) ).

% The class is known as ranges of ASCII; the built-in still has the last word.
classified(Test, Char, Type, Body) :-
    nonvar(Type), fixed(Type),
    (   Test == code_type, integer(Char)
    ->  Code = Char
    ;   atom(Char)
    ->  char(Char, Code)
    ;   integer(Char), Code = Char
    ),
    code(Code),
    concrete(class_ranges(Test, Type, Ranges)),
    (   within(Code, Ranges), Type = digit(Weight), var(Weight)
    ->  Body = (Weight is Code - 0'0)
    ;   concrete(ground(Type))
    ->  Body = concrete(call(Test, Char, Type))
    ;   Body = (partly_modelled(Test/2), concrete(call(Test, Char, Type)))
    ).

class_ranges(Test, Type, Ranges) :-
    (   nb_current('$concolic_classes', Cache)
    ->  true
    ;   trie_new(Cache),
        nb_setval('$concolic_classes', Cache)
    ),
    copy_term_nat(class(Test, Type), Key),
    (   trie_lookup(Cache, Key, Known)
    ->  true
    ;   findall(Code, ( between(0, 127, Code), \+ \+ call(Test, Code, Type) ), Codes),
        ranges(Codes, Known),
        trie_insert(Cache, Key, Known)
    ),
    Ranges = Known.

ranges([], []).
ranges([Code|Codes], [Code-High|Ranges]) :-
    ranges(Codes, Later),
    (   Later = [Next-High|Ranges], Next =:= Code + 1
    ->  true
    ;   High-Ranges = Code-Later
    ).
