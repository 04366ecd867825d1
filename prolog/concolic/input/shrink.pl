:- module(concolic_shrink,
          [ shrink/5,                   % +Entry, +Style, :Keeps, +Input0, -Input
            polish/4                    % +Entry, :Keeps, +Input0, -Input
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3, nth1/4, numlist/3, select/3, select/4]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(solution_sequences), [call_nth/2, limit/2]).
:- use_module(entries).
:- use_module(samples, [conform/4]).
:- use_module(shapes, [input_roots/3, oddities/3, well_formed/2]).
:- use_module(types).

/** <module> Make an input small and plain while it still does its job
*/

:- meta_predicate
    shrink(+, +, 1, +, -),
    polish(+, 1, +, -).

tries_per_step(300).                    % each costs a run

%!  shrink(+Entry, +Style, :Keeps, +Input0, -Input) is det.
%
%   Input is a well-typed input for which call(Keeps, Input) holds, and that
%   no single step makes smaller. It is well-formed if that can be. Style
%   `minimal` takes numbers towards 0. Style `readable` only renumbers small
%   ones, as distinct values make a better test.

shrink(Entry, Style, Keeps, Input0, Input) :-
    input_modes(Entry, Modes),
    conform(Entry, accepts(Modes, Keeps), Input0, Input1),
    (   well_formed(Entry, Input1)
    ->  oddities(Entry, Input1, Count),
        Test = both(no_odder(Entry, Count), accepts(Modes, Keeps))
    ;   Test = accepts(Modes, Keeps)
    ),
    smallest(Style, Test, 0, Input1, Input2),
    foldl(tidy(Test), [letters, numbers(Style), tags], Input2, Input).

no_odder(Entry, Most, Input) :-
    well_formed(Entry, Input),
    oddities(Entry, Input, Count),
    Count =< Most.

%!  polish(+Entry, :Keeps, +Input0, -Input) is det.
%
%   Input is Input0 as a caller would write it, as far as call(Keeps, Input)
%   still holds. It may be larger.

polish(Entry, Keeps, Input0, Input) :-
    input_modes(Entry, Modes),
    findall(tags(I), nth1(I, Input0, _), Tags),
    foldl(tidy(accepts(Modes, Keeps)), [strings(Entry), tags|Tags], Input0, Input).

accepts(Modes, Keeps, Input) :-
    maplist(fits_mode, Modes, Input),
    call(Keeps, Input).

both(First, Second, Input) :-
    call(First, Input),
    call(Second, Input).

% After a success, the steps that have just failed come last.
smallest(Style, Test, Failed, Input0, Input) :-
    tries_per_step(Tries),
    Step = ( select(Value0, Input0, Value, Input1), smaller(Style, Value0, Value) ),
    (   limit(Tries, (   call_nth(Step, Nth), Nth > Failed
                     ;   limit(Failed, call_nth(Step, Nth))
                     )),
        call(Test, Input1)
    ->  Before is Nth - 1,
        smallest(Style, Test, Before, Input1, Input)
    ;   Input = Input0
    ).

tidy(Test, What, Input0, Input) :-
    (   tidied(What, Input0, Input),
        Input \=@= Input0,
        call(Test, Input)
    ->  true
    ;   Input = Input0
    ).

% Shrinking leaves gaps, as in [6, 1, 12]. Closing them keeps the order.
tidied(letters, Input0, Input) :-
    renamed(is_letter, letter, Input0, Input).
tidied(numbers(readable), Input0, Input) :-
    renamed(is_small_number, =, Input0, Input).
tidied(tags, Input0, Input) :-
    replaced([], untagged, Input0, Input).
tidied(tags(I), Input0, Input) :-
    nth1(I, Input0, Term0, Others),
    replaced([], untagged, Term0, Term),
    nth1(I, Input, Term, Others).
tidied(strings(Entry), Input0, Input) :-
    input_roots(Entry, Roots, Nodes),
    maplist(as_string_if_wanted(Nodes), Roots, Input0, Input).

as_string_if_wanted(Nodes, Root, Term0, Term) :-
    (   atom(Term0), arg(Root, Nodes, [string])
    ->  atom_string(Term0, Term)
    ;   Term = Term0
    ).

is_letter(Term) :-
    atom(Term),
    atom_codes(Term, [Code]),
    between(0'a, 0'z, Code).

letter(Nth, Letter) :-
    Code is 0'a + Nth - 1,
    char_code(Letter, Code).

is_small_number(Term) :-
    integer(Term),
    between(1, 31, Term),
    Term =\= 0'\n.

renamed(Kind, Name, Input0, Input) :-
    findall(Value, ( sub_term(Value, Input0), call(Kind, Value) ), Values),
    sort(Values, Old),
    length(Old, Count),
    numlist(1, Count, Places),
    maplist(Name, Places, New),
    pairs_keys_values(Pairs, Old, New),
    replaced(Pairs, tagged, Input0, Input).

replaced(Pairs, Tags, Dict0, Dict), is_dict(Dict0) =>
    dict_pairs(Dict0, Tag, Old),
    pairs_keys_values(Old, Keys, Values0),
    maplist(replaced(Pairs, Tags), Values0, Values),
    pairs_keys_values(New, Keys, Values),
    ( Tags == tagged -> dict_pairs(Dict, Tag, New) ; dict_pairs(Dict, _, New) ).
replaced(Pairs, Tags, Term0, Term), compound(Term0) =>
    compound_name_arguments(Term0, Name, Args0),
    maplist(replaced(Pairs, Tags), Args0, Args),
    compound_name_arguments(Term, Name, Args).
replaced(Pairs, _, Old, Term), atomic(Old), memberchk(Old-New, Pairs) => Term = New.
replaced(_, _, Term0, Term) => Term = Term0.

smaller(_, Term, _), var(Term) => fail.
smaller(Style, [X|Xs], Smaller) =>
    (   Xs \== [], Smaller = []
    ;   is_list(Xs), half([X|Xs], Smaller)
    ;   ( Xs == [] ; subsumes_term([_|_], Xs) ), Smaller = Xs
    ;   atomic(Xs), Xs \== [], Smaller = [X]
    ;   smaller(Style, Xs, Ys), Smaller = [X|Ys]
    ;   smaller(Style, X, Y), Smaller = [Y|Xs]
    ).
smaller(Style, Dict, Smaller), is_dict(Dict) =>
    dict_pairs(Dict, Tag, Pairs),
    (   member(_-Smaller, Pairs)
    ;   (   select(_, Pairs, Fewer)
        ;   select(Key-Value, Pairs, Key-Less, Fewer), smaller(Style, Value, Less)
        ),
        dict_pairs(Smaller, Tag, Fewer)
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
smaller(readable, Char, Smaller), atom(Char), atom_length(Char, 1) =>
    \+ char_type(Char, alnum),
    Smaller = a.
smaller(Style, Text, Smaller), Text \== [], ( atom(Text) ; string(Text) ) =>
    atom_codes(Text, Codes),
    Codes = [_, _|_],
    \+ ( Style == readable, atom(Text), forall(member(Code, Codes), code_type(Code, csymf)) ),
    ( half(Codes, Fewer) ; select(_, Codes, Fewer) ),
    (   atom(Text)
    ->  atom_codes(Smaller, Fewer)
    ;   string_codes(Smaller, Fewer)
    ).
smaller(_, _, _) => fail.

half(List, Half) :-
    length(List, Length),
    Length >= 8,
    Count is Length // 2,
    length(Front, Count),
    append(Front, Back, List),
    member(Half, [Front, Back]).
