:- module(concolic_mutation,
          [ mutant/5,                   % +Modes, +Vocabulary, +Donor, +Input0, -Input
            text_string/3               % ?Form, ?Text, ?String
          ]).
:- set_module(base(system)).
:- use_module('../common/literal', [within_size/2]).
:- use_module(dictionary).
:- use_module(rng).
:- use_module(splice).
:- use_module(types, [fits_mode/2]).
:- set_prolog_flag(optimise, true).

/** <module> Change an input by its structure

A change goes down into one argument, and does there what suits the term that it
finds: a text is spliced, a list gains or loses elements, a number moves, and any
term may give way to one of the program's patterns or to a part of a _donor_,
which is another input.

No library predicate is called here: it would be slow if it were the one under
test.
*/

max_length(80).                         % of a text; a longer test is not read. A sample is long already.
max_size(120).                          % of an argument, in compound terms

%!  mutant(+Modes, +Vocabulary, +Donor, +Input0, -Input) is semidet.
%
%   Input is Input0 with a few changes to one argument. Fails if they do not fit
%   its mode, or make it too large.

mutant(Modes, Vocabulary, Donor, Input0, Input) :-
    length(Input0, Arity),
    random_below(Arity, Index),
    replace(Index, Input0, Old, New, Input),
    replace(Index, Modes, Mode, _, _),
    (   Arity > 1, one_in(5)
    ->  pick_member(Input0, Gift)
    ;   replace(Index, Donor, Gift, _, _)
    ),
    pick(changes(1, 1, 1, 2, 2, 3), Changes),
    (   Mode = open(_), one_in(4)
    ->  unbound_part(Old, New)
    ;   text_form(argument, Old, Form), text_string(Form, Old, String)
    ->  changed_text(Changes, Form, Vocabulary, Gift, String, New)
    ;   changed(Changes, Vocabulary, Gift, Old, New),
        max_size(Max),
        within_size(Max, New)
    ),
    New \== Old,
    fits_mode(Mode, New).

% New takes the place of Old, which has Index elements before it.
replace(0, [Old|Rest], Old, New, [New|Rest]) :- !.
replace(Index, [First|Rest0], Old, New, [First|Rest]) :-
    Next is Index - 1,
    replace(Next, Rest0, Old, New, Rest).

% In a list, that part is an element or a tail.
unbound_part(Term0, Term) :-
    (   compound(Term0), \+ is_dict(Term0), \+ one_in(4),
        compound_name_arguments(Term0, Name, Arguments0),
        length(Arguments0, Arity),
        random_below(Arity, Index)
    ->  replace(Index, Arguments0, Old, New, Arguments),
        unbound_part(Old, New),
        compound_name_arguments(Term, Name, Arguments)
    ;   true
    ).

changed(0, _, _, Term, Term) :- !.
changed(Count, Vocabulary, Gift, Term0, Term) :-
    change(Vocabulary, Gift, Term0, Term1),
    Left is Count - 1,
    changed(Left, Vocabulary, Gift, Term1, Term).

change(Vocabulary, Gift, Term0, Term) :-
    (   text_form(part, Term0, Form), text_string(Form, Term0, String)
    ->  changed_text(1, Form, Vocabulary, Gift, String, Term)
    ;   number(Term0), \+ one_in(8)
    ->  changed_number(Vocabulary, Term0, Term)
    ;   is_list(Term0), \+ one_in(8)
    ->  changed_list(Vocabulary, Gift, Term0, Term)
    ;   is_dict(Term0)
    ->  changed_dict(Vocabulary, Gift, Term0, Term)
    ;   compound(Term0), \+ one_in(4)
    ->  changed_compound(Vocabulary, Gift, Term0, Term)
    ;   other_term(Vocabulary, Gift, Term0, Term)
    ).


                 /*******************************
                 *             TEXT             *
                 *******************************/

% Whether to take Term as a text this time. A short list may only happen to look
% like one, and an atom inside a term is more often a symbol.
text_form(Place, Term, Form) :-
    (   string(Term)
    ->  Form = string, \+ one_in(16)
    ;   atom(Term)
    ->  Form = atom,
        ( Place == argument -> \+ one_in(4) ; one_in(5) )
    ;   Term == []
    ->  Place == argument,
        pick(forms(codes, chars, none), Form),
        Form \== none
    ;   nonvar(Term), Term = [First|Rest],
        (   integer(First)
        ->  First >= 0'\t, Form = codes
        ;   atom(First), atom_length(First, 1), Form = chars
        ),
        ( Place == argument, subsumes_term([_, _|_], Rest) -> \+ one_in(16) ; one_in(2) )
    ).

%!  text_string(+Form, ?Text, ?String) is semidet.
%
%   Text is a `string`, an `atom`, or a list of `codes` or `chars`, with the
%   characters of String. Fails if Text is bound and has not that Form.

text_string(string, String, String).
text_string(atom, Atom, String) :-
    atom_string(Atom, String).
text_string(codes, Codes, String) :-
    catch(string_codes(String, Codes), error(_, _), fail).
text_string(chars, Chars, String) :-
    catch(string_chars(String, Chars), error(_, _), fail).

changed_text(Count, Form, Vocabulary, Gift, String0, Text) :-
    (   atomic(Gift), Gift \== []
    ->  atom_string(Gift, Donor)
    ;   text_string(codes, Gift, Donor)
    ->  true
    ;   Donor = String0
    ),
    splices(Count, Vocabulary, Donor, String0, String),
    max_length(Max),
    string_length(String, Length),
    ( Length =< Max -> true ; string_length(String0, Before), Before > Max, Length =< Before + Max ),
    text_string(Form, Text, String).

splices(0, _, _, String, String) :- !.
splices(Count, Vocabulary, Donor, String0, String) :-
    spliced(Vocabulary, Donor, String0, String1),
    Left is Count - 1,
    splices(Left, Vocabulary, Donor, String1, String).


                 /*******************************
                 *          OTHER TERMS         *
                 *******************************/

% Numbers grow slowly, as a program may build a list of that length.
changed_number(Vocabulary, Old, New) :-
    (   one_in(3), some_constant(Vocabulary, Constant), number(Constant)
    ->  pick(offsets(-1, 0, 0, 1), Offset),
        Value = Constant + Offset
    ;   random_below(12, Small),
        pick(values(Old + 1, Old - 1, Old + Small, Old - Small, Small, -Old, Old * 2, Old * 10,
                    truncate(Old / 2)),
             Value)
    ),
    (   float(Old)
    ->  catch(New is float(Value), error(_, _), fail)
    ;   catch(New is Value, error(_, _), fail)
    ).

changed_list(Vocabulary, Gift, List0, List) :-
    length(List0, Length),
    (   Length > 0, one_in(2)
    ->  random_below(Length, Index),
        replace(Index, List0, Old, New, List),
        ( is_list(Gift), pick_member(Gift, Part) -> true ; Part = Gift ),
        change(Vocabulary, Part, Old, New)
    ;   Places is Length + 1,
        random_below(Places, Index),
        split(Index, List0, Back0, List, Middle),
        Left is Length - Index,
        ( one_in(3) -> small_number(Left, Dropped) ; Dropped = 0 ),
        split(Dropped, Back0, Back, _, _),
        pick(fillers(new, new, new, gift, gift, own, nothing), Kind),
        elements(Kind, Vocabulary, Gift, List0, Middle, Back)
    ).

% List0 is Count elements and Rest. List is the same ones and Tail.
split(0, Rest, Rest, Tail, Tail) :- !.
split(Count, [First|List0], Rest, [First|List], Tail) :-
    Left is Count - 1,
    split(Left, List0, Rest, List, Tail).

elements(nothing, _, _, _, Tail, Tail).
elements(new, Vocabulary, Gift, Own, [Element|Tail], Tail) :-
    (   pick_member(Own, Neighbour)
    ->  change(Vocabulary, Gift, Neighbour, Element)
    ;   other_term(Vocabulary, Gift, a, Element)
    ).
elements(gift, _, Gift, _, List, Tail) :-
    (   is_list(Gift)
    ->  slice(Gift, List, Tail)
    ;   List = [Gift|Tail]
    ).
elements(own, _, _, Own, List, Tail) :-
    slice(Own, List, Tail).

slice(Whole, Slice, Tail) :-
    length(Whole, Length),
    random_below(Length, Skipped),
    split(Skipped, Whole, Rest, _, _),
    Spare is Length - Skipped - 1,
    small_number(Spare, More),
    Count is More + 1,
    split(Count, Rest, _, Slice, Tail).

changed_dict(Vocabulary, Gift, Dict0, Dict) :-
    (   one_in(4)
    ->  some_constant(Vocabulary, Key),
        atom(Key),
        Old = a
    ;   dict_pairs(Dict0, _, Pairs),
        pick_member(Pairs, Key-Old)
    ),
    (   one_in(6)
    ->  del_dict(Key, Dict0, _, Dict)
    ;   ( is_dict(Gift), get_dict(Key, Gift, Part) -> true ; Part = Gift ),
        change(Vocabulary, Part, Old, New),
        put_dict(Key, Dict0, New, Dict)
    ).

changed_compound(Vocabulary, Gift, Term0, Term) :-
    compound_name_arguments(Term0, Name, Arguments0),
    length(Arguments0, Arity),
    (   one_in(8), Name \== '[|]'
    ->  changed_list(Vocabulary, Gift, Arguments0, Arguments)
    ;   random_below(Arity, Index),
        replace(Index, Arguments0, Old, New, Arguments),
        (   compound(Gift), compound_name_arguments(Gift, Name, Gifts),
            replace(Index, Gifts, Part, _, _)
        ->  true
        ;   Part = Gift
        ),
        change(Vocabulary, Part, Old, New)
    ),
    compound_name_arguments(Term, Name, Arguments).

% A term to take the place of Old. Like mostly follows like.
other_term(Vocabulary, Gift, Old, Term) :-
    (   compound(Old)
    ->  pick(sources(gift, gift, gift, own, pattern, pattern, constant), Source)
    ;   pick(sources(gift, gift, constant, constant, constant, stock, pattern), Source)
    ),
    (   term_from(Source, Vocabulary, Gift, Old, Found)
    ->  Term = Found
    ;   term_from(stock, Vocabulary, Gift, Old, Term)
    ).

term_from(gift, _, Gift, _, Term) :-
    part(Gift, Term).
term_from(own, _, _, Old, Term) :-
    part(Old, Term).
term_from(constant, Vocabulary, _, _, Term) :-
    some_constant(Vocabulary, Term).
term_from(stock, _, _, _, Term) :-
    pick(stock(a, b, c, 0, 1, 2, []), Term).
term_from(pattern, Vocabulary, Gift, Old, Term) :-
    some_pattern(Vocabulary, Term),
    close_lists(Term),
    term_variables(Term, Holes),
    fill(Holes, Vocabulary, Gift, Old).

close_lists(Term) :-
    (   subsumes_term([_|_], Term)
    ->  arg(2, Term, Tail),
        ( var(Tail) -> Tail = [] ; close_lists(Tail) )
    ;   true
    ).

fill([], _, _, _).
fill([Hole|Holes], Vocabulary, Gift, Old) :-
    pick(sources(own, gift, stock), Source),
    term_from(Source, Vocabulary, Gift, Old, Hole),
    fill(Holes, Vocabulary, Gift, Old).

part(Term, Part) :-
    (   compound(Term), \+ is_dict(Term), \+ one_in(3),
        ( is_list(Term) -> pick_member(Term, Inner) ; pick(Term, Inner) )
    ->  part(Inner, Part)
    ;   Part = Term
    ).
