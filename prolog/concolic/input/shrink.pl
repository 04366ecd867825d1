:- module(concolic_shrink,
          [ shrink/5,                   % +Passes, +Entry, :Keeps, +Input0, -Input
            shrinking_passes/2          % ?Use, ?Passes
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3, nth1/4, numlist/3, reverse/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(calls, [input_modes/2]).
:- use_module(samples, [conform/4]).
:- use_module(shapes, [input_roots/3, oddities/3, well_formed/2]).
:- use_module(types, [fits_mode/2]).

/** <module> Make an input small and plain while it still does its job

Shrinking is a list of _passes_. Each proposes changes to the input, and keeps those that leave it
of its entry's types and pass the caller's test.

| Pass | Changes |
|---|---|
| reduce(Style) | In one sweep, puts in simpler terms and drops runs of elements and characters |
| repeat(Pass) | As Pass, until that changes nothing |
| conform | Gives each part its inferred shape |
| well_formed(Passes) | As Passes, which may not make a well-formed input odder |
| letters, numbers | Closes the gaps between those that are left: `[6, 1, 12]` becomes `[2, 1, 3]` |
| tags | Takes the tags off dicts |
| strings | Makes strings of the atoms that the program takes as such |

Style `minimal` takes numbers towards 0. Style `readable` leaves small numbers and plain names alone,
as distinct values make a better test. Style `quick` tries few changes, about two for each element.
*/

:- meta_predicate
    shrink(+, +, 1, +, -).

%!  shrinking_passes(?Use, ?Passes) is nondet.

shrinking_passes(corpus,  [reduce(quick)]).
shrinking_passes(finding, [conform, well_formed([repeat(reduce(minimal)), letters, tags])]).
shrinking_passes(test,    [conform, well_formed([repeat(reduce(readable)), letters, numbers, tags])]).
shrinking_passes(polish,  [strings, tags]).

%!  shrink(+Passes, +Entry, :Keeps, +Input0, -Input) is det.
%
%   Input is Input0, or another input of Entry for which call(Keeps, Input) holds.

shrink(Passes, Entry, Keeps, Input0, Input) :-
    input_modes(Entry, Modes),
    foldl(pass(Entry, accepts(Modes, Keeps)), Passes, Input0, Input).

accepts(Modes, Keeps, Input) :-
    maplist(fits_mode, Modes, Input),
    call(Keeps, Input).

pass(_, Test, reduce(Style), Input0, Input) =>
    reduce_each(Input0, Style, Test, [], Input).
pass(Entry, Test, repeat(Pass), Input0, Input) =>
    pass(Entry, Test, Pass, Input0, Input1),
    ( Input1 =@= Input0 -> Input = Input0 ; pass(Entry, Test, repeat(Pass), Input1, Input) ).
pass(Entry, Test, conform, Input0, Input) =>
    conform(Entry, Test, Input0, Input).
pass(Entry, Test0, well_formed(Passes), Input0, Input) =>
    (   well_formed(Entry, Input0)
    ->  oddities(Entry, Input0, Count),
        Test = no_odder(Entry, Count, Test0)
    ;   Test = Test0
    ),
    foldl(pass(Entry, Test), Passes, Input0, Input).
pass(Entry, Test, tags, Input0, Input) =>
    findall(tags(I), nth1(I, Input0, _), Each),
    foldl(pass(Entry, Test), [all_tags|Each], Input0, Input).
pass(Entry, Test, Pass, Input0, Input) =>
    (   tidied(Pass, Entry, Input0, Tidy), Tidy \=@= Input0, call(Test, Tidy)
    ->  Input = Tidy
    ;   Input = Input0
    ).

no_odder(Entry, Most, Test, Input) :-
    well_formed(Entry, Input),
    oddities(Entry, Input, Count),
    Count =< Most,
    call(Test, Input).


                 /*******************************
                 *           REDUCING           *
                 *******************************/

% call(Will, Term) says whether the whole input will do with Term in this place.
reduce(Term0, Style, Will, Term) :-
    (   var(Term0)
    ->  Term = Term0
    ;   simpler(Style, Term0, Term1), call(Will, Term1)
    ->  reduce(Term1, Style, Will, Term)
    ;   is_list(Term0)
    ->  shorten(Term0, Will, Short),
        reduce_each(Short, Style, Will, [], Term)
    ;   loose_text(Style, Term0, Convert)
    ->  atom_chars(Term0, Chars0),
        shorten(Chars0, as_text(Convert, Will), Chars),
        call(Convert, Term, Chars)
    ;   is_dict(Term0)
    ->  dict_pairs(Term0, Tag, Pairs0),
        shorten(Pairs0, as_dict(Tag, Will), Pairs1),
        pairs_keys_values(Pairs1, Keys, Values0),
        (   Style == quick
        ->  Values = Values0
        ;   reduce_each(Values0, Style, as_values(Tag, Keys, Will), [], Values)
        ),
        as_values(Tag, Keys, =(Term), Values)
    ;   compound(Term0)
    ->  compound_name_arguments(Term0, Name, Arguments0),
        reduce_each(Arguments0, Style, as_compound(Name, Will), [], Arguments),
        compound_name_arguments(Term, Name, Arguments)
    ;   Term = Term0
    ).

reduce_each([], _, _, Done, Terms) :-
    reverse(Done, Terms).
reduce_each([Term0|Later], Style, Will, Done, Terms) :-
    reverse(Done, Earlier),
    reduce(Term0, Style, as_element(Earlier, Later, Will), Term),
    reduce_each(Later, Style, Will, [Term|Done], Terms).

simpler(_, Term, _), is_list(Term) => fail.
simpler(Style, Dict, Simpler), is_dict(Dict) => Style \== quick, get_dict(_, Dict, Simpler).
simpler(Style, [First|Tail], Simpler), Style \== quick =>
    (   Simpler = []
    ;   subsumes_term([_|_], Tail), Simpler = Tail
    ;   atomic(Tail), Simpler = [First]
    ).
simpler(_, Term, Simpler), compound(Term) => arg(_, Term, Simpler).
simpler(quick, Atom, Simpler), atom(Atom), Atom \== a => Simpler = a.
simpler(quick, N, Simpler), integer(N), \+ between(0, 127, N) => member(Simpler, [1, 0'a]).
simpler(readable, N, Simpler), integer(N), abs(N) > 1000 => member(Simpler, [1, 10, 100, -1]).
simpler(readable, Char, Simpler), atom(Char), atom_length(Char, 1), \+ char_type(Char, alnum) => Simpler = a.
simpler(minimal, N, Simpler), integer(N), N =\= 0 =>
    (   Simpler = 0
    ;   N < 0, Simpler is -N
    ;   Top is msb(abs(N)),
        between(0, Top, Halvings),
        Simpler is N - sign(N) * (1 << (Top - Halvings))
    ).
simpler(_, _, _) => fail.

% Text may lose characters.
loose_text(_, Text, Convert), string(Text) =>
    Convert = string_chars.
loose_text(Style, Text, Convert) =>
    atom(Text),
    \+ ( Style == readable, forall(sub_atom(Text, _, 1, _, Char), char_type(Char, csymf)) ),
    Convert = atom_chars.

% Drop the whole, then runs of half the length, and so on down to one element.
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

as_values(Tag, Keys, Will, Values) :-
    pairs_keys_values(Pairs, Keys, Values),
    as_dict(Tag, Will, Pairs).

as_dict(Tag, Will, Pairs) :-
    dict_pairs(Dict, Tag, Pairs),
    call(Will, Dict).

as_text(Convert, Will, Chars) :-
    Chars \== [],
    call(Convert, Text, Chars),
    call(Will, Text).


                 /*******************************
                 *            TIDYING           *
                 *******************************/

tidied(letters, _, Input0, Input) :-
    renamed(is_letter, letter, Input0, Input).
tidied(numbers, _, Input0, Input) :-
    renamed(is_small_number, =, Input0, Input).
tidied(all_tags, _, Input0, Input) :-
    replaced([], untagged, Input0, Input).
tidied(tags(I), _, Input0, Input) :-
    nth1(I, Input0, Term0, Others),
    replaced([], untagged, Term0, Term),
    nth1(I, Input, Term, Others).
tidied(strings, Entry, Input0, Input) :-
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
