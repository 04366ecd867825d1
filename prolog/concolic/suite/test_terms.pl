:- module(concolic_test_terms,
          [ test_terms/2                % +Text, -Terms
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [append/3, last/2, member/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../common/marks').

/** <module> The terms of a test file, and where each stands

The file has been loaded, so each unit is read with its own operators.

A test is _recorded_ if `--update` may rewrite its check. It then has the comment of marks.pl, and a
check of a form that we write. Format 1 had no such comment. There it is a test of the first unit
that has kept its numbered name, or compares with `=@=`.
*/

%!  test_terms(+Text, -Terms) is det.
%
%   Each of Terms is a dict. It has the `unit` that it is in, or `none`, the offsets `from` and `to`,
%   and the `layout` that comes before it. Its tag is one of:
%
%     - begin, end: of a unit.
%     - other: any other `term`.
%     - test: with its `name`, `line`, `body`, the `names` of its variables, and whether it is
%       `recorded`. If it is, it also has:
%       - options, check: the argument as it stands, and the one option in it that is a check.
%       - options_at, check_at, body_at: the positions of those, as read_term/2 gives them.
%       - fixtures: the other options, after those of its unit.
%       - anonymous: the variables of its body that are written `_`.

test_terms(Text, Terms) :-
    file_format(Text, Format),
    setup_call_cleanup(open_string(Text, In),
                       terms(In, state{text:Text, format:Format, unit:none, options:[], units:0, to:0}, Terms),
                       close(In)).

terms(In, State0, Terms) :-
    ( State0.unit == none -> Module = user ; atom_concat(plunit_, State0.unit, Module) ),
    (   read_term(In, Term, [ module(Module), subterm_positions(Position), term_position(Start),
                              variable_names(Names), syntax_errors(quiet) ])
    ->  (   Term == end_of_file
        ->  Terms = []
        ;   stream_position_data(char_count, Start, From),
            stream_position_data(line_count, Start, Line),
            character_count(In, To),
            Length is From - State0.to,
            sub_string(State0.text, State0.to, Length, _, Layout),
            Place = _{from:From, to:To, layout:Layout, line:Line, names:Names, unit:State0.unit},
            item(Term, Position, Place, State0, State, Item),
            Terms = [Item|More],
            terms(In, State.put(to, To), More)
        )
    ;   terms(In, State0, Terms)
    ).

item((:- begin_tests(Unit)), Position, Place, State0, State, Item) =>
    item((:- begin_tests(Unit, [])), Position, Place, State0, State, Item).
item((:- begin_tests(Unit, Options)), _, Place, State0, State, Item) =>
    Units is State0.units + 1,
    State = State0.put(_{unit:Unit, options:Options, units:Units}),
    tagged(begin, Place.put(unit, Unit), Item).
item((:- end_tests(_)), _, Place, State0, State, Item) =>
    State = State0.put(unit, none),
    tagged(end, Place, Item).
item((Head :- Body), Position, Place, State0, State, Item),
        \+ get_dict(unit, State0, none), memberchk(Head, [test(_), test(_, _)]) =>
    State = State0,
    arg(1, Head, Name),
    Test = Place.put(_{name:Name, body:Body}),
    (   recorded(Head, Position, Test, State0, Parts)
    ->  tagged(test, Test.put(Parts), Item)
    ;   tagged(test, Test.put(recorded, false), Item)
    ).
item(Term, _, Place, State0, State, Item) =>
    State = State0,
    tagged(other, Place.put(term, Term), Item).

tagged(Tag, Dict, Tagged) :-
    dict_pairs(Dict, _, Pairs),
    dict_pairs(Tagged, Tag, Pairs).

recorded(test(Name, Options), term_position(_, _, _, _, [HeadAt, BodyAt]), Test, State, Parts) :-
    HeadAt = term_position(_, _, _, _, [_, OptionsAt]),
    (   OptionsAt = list_position(_, _, Positions, none)
    ->  pairs_keys_values(Placed, Options, Positions)
    ;   Placed = [Options-OptionsAt]
    ),
    once(( append(Before, [Check-CheckAt|After], Placed), is_check(Check) )),
    append(Before, After, Others),
    forall(member(Other-_, Others), memberchk(Other, [setup(_), cleanup(_), fixme(_)])),
    (   marked_as_recorded(Test.layout)
    ->  true
    ;   State.format-State.units == 1-1,
        ( numbered(Name) -> true ; \+ memberchk(Check, [fail, throws(_)]) )
    ),
    pairs_keys_values(Others, Own, _),
    append(State.options, Own, Fixtures),
    term_variables(Test.body, Variables),
    exclude(named(Test.names), Variables, Anonymous),
    Parts = _{ recorded:true, options:Options, check:Check, options_at:OptionsAt, check_at:CheckAt,
               body_at:BodyAt, fixtures:Fixtures, anonymous:Anonymous }.

is_check(_ =@= _) => true.
is_check(all(_ =@= Expected)) => is_list(Expected).
is_check(throws(_)) => true.
is_check(Option) => Option == fail.

numbered(Name) :-
    atom(Name),
    split_string(Name, "_", "", [_, Part|Parts]),
    last([Part|Parts], Digits),
    number_string(_, Digits).

named(Names, Variable) :-
    member(_ = Known, Names),
    Known == Variable.
