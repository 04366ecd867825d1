:- module(concolic_phrases,
          [ code_phrase/3,              % +Module, +Term, -Text
            name_words/2                % +Terms, -Words
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3]).
:- use_module(literal, [abridged/2]).

/** <module> A piece of the program in a comment, or in the name of a test

Its variables are '$VAR'(Name), or have no name.
*/

longest_phrase(70).                     % characters
longest_name(24).                       % characters that are added to the name of the predicate

%!  code_phrase(+Module, +Term, -Text) is det.
%
%   Text shows Term on one short line, with the operators of Module.

code_phrase(Module, Term, Text) :-
    copy_term(Term, Copy),
    term_variables(Copy, Nameless),
    maplist(=('$VAR'('_')), Nameless),
    spaced(Module, Copy, Whole),
    longest_phrase(Longest),
    (   sub_string(Whole, 0, Longest, After, Start), After > 3
    ->  string_concat(Start, "...", Text)
    ;   Text = Whole
    ).

% Prolog writes no spaces around an operator, and people do around the main one of a goal.
spaced(Module, Term, Text) :-
    (   compound(Term), compound_name_arguments(Term, Name, [Left, Right]),
        current_op(Priority, _, Module:Name), Priority >= 700
    ->  maplist(spaced(Module), [Left, Right], [One, Other]),
        (   Name == (',')
        ->  format(string(Text), "~s, ~s", [One, Other])
        ;   format(string(Text), "~s ~q ~s", [One, Name, Other])
        )
    ;   format(string(Text), "~W", [Term, [ quoted(true), numbervars(true), module(Module),
                                            spacing(next_argument), priority(999) ]])
    ).

%!  name_words(+Terms, -Words) is det.
%
%   Words are the first few of Terms, in lower-case ASCII.

name_words(Terms, Words) :-
    maplist(abridged, Terms, Short),
    foldl(words, Short, All, []),
    longest_name(Room),
    fitting(All, Room, Words).

fitting([Word|Words], Room, Fitting), atom_length(Word, Length), Length =< Room =>
    Fitting = [Word|More],
    Left is Room - Length - 1,
    fitting(Words, Left, More).
fitting(_, _, Fitting) =>
    Fitting = [].

words(Term) -->
    (   { var(Term) }
    ->  []
    ;   { Term == [] ; Term == '' ; Term == "" }
    ->  [empty]
    ;   { number(Term), Term < 0, Positive is -Term }
    ->  [minus], words(Positive)
    ;   { atomic(Term) }
    ->  text_words(Term)
    ;   { Term = '$VAR'(Name) }
    ->  words(Name)
    ;   { Term = [First|More] }
    ->  words(First), ( { More == [] } -> [] ; words(More) )
    ;   { is_dict(Term) }
    ->  { dict_pairs(Term, _, Pairs) }, words(Pairs)
    ;   { compound_name_arguments(Term, Name, [Left, Right]), current_op(_, _, system:Name) }
    ->  words(Left), text_words(Name), words(Right)
    ;   { compound_name_arguments(Term, Name, Arguments) },
        text_words(Name), foldl(words, Arguments)
    ).

text_words(Text, Words, Rest) :-
    (   symbol_word(Word, Symbols), memberchk(Text, Symbols)
    ->  Words = [Word|Rest]
    ;   format(codes(Codes), "~w", [Text]),
        maplist(word_code, Codes, Plain),
        split_string(Plain, " ", "", Parts),
        exclude(==(""), Parts, Own),
        append(Own, Rest, Words)
    ).

word_code(Code, Plain) :-
    (   Code < 128, code_type(Code, alnum)
    ->  ( code_type(Code, upper(Lower)) -> Plain = Lower ; Plain = Code )
    ;   Plain = 0'\s
    ).

symbol_word(lt, [<, @<, #<]).
symbol_word(le, [=<, @=<, #=<]).
symbol_word(gt, [>, @>, #>]).
symbol_word(ge, [>=, @>=, #>=]).
symbol_word(eq, [=, ==, =:=, #=]).
symbol_word(ne, [\=, \==, =\=, #\=]).
symbol_word(not, [\+]).
symbol_word(plus, [+]).
symbol_word(times, [*]).
symbol_word(slash, [/]).
