:- module(concolic_splice,
          [ spliced/4                   % +Vocabulary, +Donor, +String0, -String
          ]).
:- set_module(base(system)).
:- use_module(dictionary).
:- use_module(rng).
:- set_prolog_flag(optimise, true).

/** <module> Change a text by its tokens and brackets

Every change puts a _filler_ in the place of a _span_. To replace the token
`car` in `(car (list a))` by the word `cdr`, or the group `(list a)` by one from
another input, gives a text that still parses. A change of single characters
hardly ever does.
*/

%!  spliced(+Vocabulary, +Donor, +String0, -String) is det.
%
%   String is String0 with one change, which may use a part of the string Donor.

spliced(Vocabulary, Donor, String0, String) :-
    (   one_in(6), some_keyword(Vocabulary, Filler), span(name, String0, From, Length)
    ->  true
    ;   one_in(3), some_phrase(Vocabulary, Filler)
    ->  pick(spans(point, end, end, token, group, whole), Kind),
        span(Kind, String0, From, Length)
    ;   pick(spans(point, point, point, end, end, character, token, token, token, group, range),
             Kind),
        span(Kind, String0, From, Length),
        sub_string(String0, From, Length, _, Old),
        filler(Old, Vocabulary, Donor, String0, Filler)
    ),
    To is From + Length,
    sub_string(String0, 0, From, _, Front),
    sub_string(String0, To, _, 0, Back),
    atomics_to_string([Front, Filler, Back], String).

span(Kind, String, From, Length) :-
    string_length(String, Size),
    (   Size =:= 0
    ->  From = 0, Length = 0
    ;   random_below(Size, At),
        span(Kind, String, Size, At, From, To),
        Length is To - From
    ).

% The span of this kind around the character after At.
span(point, String, _, At, From, From) :-
    (   one_in(2)
    ->  token_start(String, At, From)
    ;   From = At
    ).
span(end, _, Size, _, Size, Size).
span(whole, _, Size, _, 0, Size).
span(character, _, _, At, At, To) :-
    To is At + 1.
span(range, _, Size, At, At, To) :-
    Left is Size - At,
    random_below(Left, More),
    To is At + 1 + More.
span(token, String, _, At, From, To) :-
    token_start(String, At, From),
    token_end(String, At, To).
span(name, String, Size, At, From, To) :-
    Next is At + 1,
    string_code(Next, String, Code),
    (   code_type(Code, csymf)
    ->  span(token, String, Size, At, From, To)
    ;   Before is At - 1,
        span(name, String, Size, Before, From, To)
    ).
span(group, String, Size, At, From, To) :-
    (   opening(String, At, From, Open, Close),
        Inside is From + 1,
        closing(String, Inside, Open, Close, 0, To)
    ->  true
    ;   span(token, String, Size, At, From, To)
    ).

token_start(String, At, From) :-
    (   Next is At + 1, in_word(String, Next), in_word(String, At)
    ->  Before is At - 1,
        token_start(String, Before, From)
    ;   From = At
    ).

token_end(String, At, To) :-
    Next is At + 1,
    (   in_word(String, Next), After is Next + 1, in_word(String, After)
    ->  token_end(String, Next, To)
    ;   To = Next
    ).

in_word(String, Index) :-
    string_code(Index, String, Code),
    code_type(Code, csym).

opening(String, At, From, Open, Close) :-
    Index is At + 1,
    string_code(Index, String, Code),
    (   brackets(Code, Close)
    ->  From = At, Open = Code
    ;   Before is At - 1,
        opening(String, Before, From, Open, Close)
    ).

closing(String, At, Open, Close, Depth, To) :-
    Next is At + 1,
    string_code(Next, String, Code),
    (   Code == Close, Depth == 0
    ->  To = Next
    ;   (   Code == Close
        ->  Inner is Depth - 1
        ;   Code == Open
        ->  Inner is Depth + 1
        ;   Inner = Depth
        ),
        closing(String, Next, Open, Close, Inner, To)
    ).

brackets(0'(, 0')).
brackets(0'[, 0']).
brackets(0'{, 0'}).

filler(Old, Vocabulary, Donor, Self, Filler) :-
    (   Old == ""
    ->  pick(fillers(word, word, word, stock, donor, donor, own, spaced, spaced), Kind)
    ;   pick(fillers(word, word, word, word, stock, donor, donor, own, nothing, twice, spaced,
                     enclosed),
             Kind)
    ),
    filler(Kind, Old, Vocabulary, Donor, Self, Filler).

filler(nothing, _, _, _, _, "").
filler(word, _, Vocabulary, _, _, Filler) :-
    word(Vocabulary, Filler).
filler(stock, _, _, _, _, Filler) :-
    stock(Filler).
filler(donor, _, _, Donor, _, Filler) :-
    part(Donor, Filler).
filler(own, _, _, _, Self, Filler) :-
    part(Self, Filler).
filler(twice, Old, _, _, _, Filler) :-
    pick(gaps("", "", " "), Gap),
    atomics_to_string([Old, Gap, Old], Filler).
filler(spaced, Old, Vocabulary, Donor, Self, Filler) :-
    pick(fillers(word, stock, donor, own), Kind),
    filler(Kind, Old, Vocabulary, Donor, Self, Next),
    atomics_to_string([Old, " ", Next], Filler).
filler(enclosed, Old, Vocabulary, _, _, Filler) :-
    word(Vocabulary, Before),
    (   string_code(1, Before, Open), brackets(Open, Close)
    ->  char_code(After, Close)
    ;   After = Before
    ),
    atomics_to_string([Before, Old, After], Filler).

word(Vocabulary, Word) :-
    (   some_text(Vocabulary, Own)
    ->  Word = Own
    ;   stock(Word)
    ).

% Classes of characters, which a program tests for without spelling them out.
stock(Text) :-
    pick(stock("a", "a", "b", "A", "0", "1", "1", "2", "9", " ", " ", "\n", ".", "_", "\t", "\u20ac"),
         Text).

part(String, Part) :-
    pick(spans(token, group, group, range, range, whole), Kind),
    span(Kind, String, From, Length),
    sub_string(String, From, Length, _, Part).
