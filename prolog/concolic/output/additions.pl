:- module(concolic_additions,
          [ addition_edits/5            % +File, +Tests, +Text, +Terms, -Edits
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/3, last/2, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3]).
:- use_module('../program/encoding', [ascii_text/1]).
:- use_module(loads, [unloaded_roots/4]).
:- use_module(plunit_file, [file_part/3, heading/2]).

/** <module> Where new tests go in a file that has some

Each follows the last test under the heading of its predicate. What they need and the file lacks
stands where a new file would have it.
*/

%!  addition_edits(+File, +Tests, +Text, +Terms, -Edits) is det.
%
%   Edits are as in edits.pl, and add Tests to the generated unit of Text. Terms are those of
%   test_terms/2, and File is as for test_file/4.

addition_edits(_, [], _, _, Edits) =>
    Edits = [].
addition_edits(File, Tests, Text, Terms, Edits) =>
    generated_unit(Terms, Outside, Begin, Inside),
    include(is_test, Inside, Old),
    foldl(under_heading, Old, Sections, "", _),
    last([Begin|Old], LastTest),
    last([Begin|Inside], LastTerm),
    map_list_to_pairs(get_dict(predicate), Tests, Pairs),
    group_pairs_by_key(Pairs, Groups),
    maplist(tests_edit(File, Text, Sections, LastTest), Groups, Placed),
    keysort(Placed, OldSectionsFirst),
    findall(Edit, member(_-Edit, OldSectionsFirst), Added),
    unloaded_roots(File.folder, File.roots, Text, Roots),
    findall(Name, ( member(Term, Inside), defines(Term, Name) ), Defined),
    last(Outside, LastLoad),
    findall(Edit,
            ( member(Anchor-Part, [ LastLoad-loads(Roots), LastLoad-before_unit(Tests), Begin-in_unit(Tests),
                                    LastTerm-support(Tests, Defined) ]),
              file_part(File, Part, Lines),
              \+ sub_string(Text, _, _, _, Lines),
              after(Text, Anchor, Lines, Edit)
            ),
            Needed),
    append(Added, Needed, All),
    (   member(edit(_, _, New), All), \+ ascii_text(New),
        \+ ( member(Term, Outside), get_dict(term, Term, (:- encoding(_))) )
    ->  Outside = [First|_],
        Edits = [edit(First.from, First.from, ":- encoding(utf8).\n")|All]
    ;   Edits = All
    ).

% That is the first with a recorded test, or else the first.
generated_unit(Terms, Outside, Begin, Inside) :-
    (   member(Test, Terms), get_dict(recorded, Test, true)
    ->  Unit = Test.unit
    ;   true
    ),
    once(( append(Before, [Begin|After], Terms), is_dict(Begin, begin), get_dict(unit, Begin, Unit) )),
    include(is_outside, Before, Outside),
    ( append(Inside, [End|_], After), is_dict(End, end) -> true ; Inside = After ).

is_outside(Term) :-
    get_dict(unit, Term, none).

is_test(Term) :-
    is_dict(Term, test).

under_heading(Test, Heading-Test, Heading0, Heading) :-
    split_string(Test.layout, "\n", "\r ", Lines),
    (   findall(Line, ( member(Line, Lines), string_concat("% ---- ", _, Line) ), Own),
        last(Own, Heading)
    ->  true
    ;   Heading = Heading0
    ).

tests_edit(File, Text, Sections, LastTest, Predicate-Tests, Order-Edit) :-
    heading(Predicate, Heading),
    (   findall(Test, member(Heading-Test, Sections), Own), last(Own, Anchor)
    ->  Order-Previous = 1-Predicate
    ;   Order-Previous-Anchor = 2-none-LastTest
    ),
    file_part(File, tests(Previous, Tests), Lines),
    after(Text, Anchor, Lines, Edit).

defines(Term, Name) :-
    get_dict(term, Term, Clause),
    ( memberchk(Clause, [(Head :- _), (Head => _)]) -> functor(Head, Name, _) ).

% A comment on the last line of Term stays with it.
after(Text, Term, Lines, Edit) :-
    sub_string(Text, Term.to, _, 0, Rest),
    (   once(sub_string(Rest, Length, _, _, "\n")),
        sub_string(Rest, 0, Length, _, Trailing),
        split_string(Trailing, "", " \t\r", [Trimmed]),
        ( Trimmed == "" ; string_concat("%", _, Trimmed) )
    ->  At is Term.to + Length + 1,
        Edit = edit(At, At, Lines)
    ;   string_concat("\n", Lines, Broken),
        Edit = edit(Term.to, Term.to, Broken)
    ).
