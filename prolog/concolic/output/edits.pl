:- module(concolic_edits,
          [ check_edits/5,              % +Syntax, +Text, +Test, -Edits, -Change
            blocking_edits/3,           % +Test, +Reason, -Edits
            edited_text/3               % +Edits, +Text0, -Text
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, foldl/6, maplist/2, maplist/4]).
:- use_module(library(lists), [append/3, member/2, same_length/2]).
:- use_module('../common/literal').
:- use_module(spelling, []).

/** <module> The smallest edits that make a recorded test pass again

An _edit_ is edit(From, To, Text): Text takes the place of the characters between two offsets. A test
is a dict of test_terms/2, with the fate of rerun/3.
*/

%!  check_edits(+Syntax, +Text, +Test, -Edits, -Change) is det.
%
%   Test stands in Text, and its fate is a new value or outcome. Syntax is the module that has the
%   operators to write with. Change is Old-New: the text of what was expected, and of what is now.

check_edits(Syntax, Text, Test, Edits, Old-New) :-
    _{check:Check, check_at:CheckAt, fate:Fate} :< Test,
    span(Text, Test.from, Test.to, Clause),
    (   sub_string(Clause, _, _, _, "`")
    ->  Style = [module(Syntax), portray_goal(concolic_spelling:quoted_codes)]
    ;   Style = [module(Syntax)]
    ),
    (   Fate = value(Value)
    ->  expected(Check, CheckAt, Before, At),
        new_names(Value, Test.names, Names),
        (   Check = all(_), maplist(integer, Value)             % Answers are no text.
        ->  Pen = pen(Text, Names, [module(Syntax)])
        ;   Pen = pen(Text, Names, Style)
        ),
        phrase(differences(Pen, 699, Before, At, Value), Edits),
        written(Pen, 699, Value, New)
    ;   At = CheckAt,
        new_check(Fate, Other),
        Whole = Other-Test.fixtures-Test.body,
        new_names(Whole, Test.names, Names),
        written(pen(Text, Names, Style), 999, Other, New),
        phrase(( replacement(At, New), renamings(Names, Test.body, Test.body_at, Text) ), Edits)
    ),
    extent(At, From, To),
    span(Text, From, To, Laid),
    normalize_space(string(Spaced), Laid),
    ( sub_string(Laid, _, _, _, "\n") -> Old = Spaced ; Old = Laid ).

expected(Term, parentheses_term_position(_, _, Inner), Expected, At) => expected(Term, Inner, Expected, At).
expected(all(Comparison), term_position(_, _, _, _, [Inner]), Expected, At) =>
    expected(Comparison, Inner, Expected, At).
expected(_ =@= Right, term_position(_, _, _, _, [_, RightAt]), Expected, At) => Expected-At = Right-RightAt.

new_check(fails, fail).
new_check(throws(Ball), throws(Ball)).
new_check(answers(Template, Instances), all(Template =@= Instances)).

% Names has one for each variable of Term: `_` if it stands once, or else the one that it has, or a new one.
new_names(Term, Known, Names) :-
    term_variables(Term, Variables),
    term_singletons(Term, Singletons),
    foldl(new_name(Known, Singletons), Variables, Names, 0, _).

new_name(Known, Singletons, Variable, Name = Variable, Count0, Count) :-
    (   member(Single, Singletons), Single == Variable
    ->  Name-Count = '_'-Count0
    ;   member(Name = Own, Known), Own == Variable
    ->  Count = Count0
    ;   between(Count0, inf, Number),
        format(atom(Name), '~W', ['$VAR'(Number), [numbervars(true)]]),
        \+ memberchk(Name = _, Known)
    ->  Count is Number + 1
    ).

written(pen(_, Names, Style), Priority, Term, Text) :-
    (   Term = all(Left =@= Right)
    ->  literal(Left, Names, 699, Style, LeftText),
        literal(Right, Names, 699, Style, RightText),
        format(string(Text), "all(~s =@= ~s)", [LeftText, RightText])
    ;   literal(Term, Names, Priority, Style, Text)
    ).

% The parts that stay keep their layout and comments. Variables may be shared between parts.
differences(Pen, Priority, Old, At, New) -->
    (   { Old == New }
    ->  []
    ;   { ground(Old-New), parts(Pen, Old, At, New, Inner, Olds, Places, News) }
    ->  foldl(differences(Pen, Inner), Olds, Places, News)
    ;   { written(Pen, Priority, New, Plain),
          (   Priority < 699, sub_string(Plain, 0, 1, _, First), sub_string("+-*/\\^<>=~:.?@#&$", _, _, _, First)
          ->  format(string(Text), "(~s)", [Plain])
          ;   Text = Plain
          )
        },
        replacement(At, Text)
    ).

% Inner is the priority of an argument. Of the operators, only the one of a pair is entered.
parts(_, Olds, list_position(_, _, Places, none), News, 999, Olds, Places, News) :-
    is_list(News),
    same_length(Olds, News).
parts(pen(Text, _, _), Old, term_position(From, _, Start, End, Places), New, Inner, Olds, Places, News) :-
    compound(New),
    compound_name_arguments(Old, Name, Olds),
    compound_name_arguments(New, Name, News),
    same_length(Olds, News),
    (   From =:= Start, sub_string(Text, End, 1, _, "(")
    ->  Inner = 999
    ;   Old = _-_,
        Inner = 499
    ).

replacement(At, Text) -->
    { extent(At, From, To) },
    [edit(From, To, Text)].

% A variable that has lost its use in the check becomes `_`, and one that has gained it gets a name.
renamings(Names, Term, At, Text) -->
    (   { var(Term), At = From-To }
    ->  (   { member(Name = Known, Names), Known == Term, span(Text, From, To, Old), \+ atom_string(Name, Old) }
        ->  [edit(From, To, Name)]
        ;   []
        )
    ;   { inner_positions(Term, At, Terms, Places) }
    ->  foldl(renaming(Names, Text), Terms, Places)
    ;   []
    ).

renaming(Names, Text, Term, At) -->
    renamings(Names, Term, At, Text).

inner_positions(Term, parentheses_term_position(_, _, At), [Term], [At]).
inner_positions({Term}, brace_term_position(_, _, At), [Term], [At]).
inner_positions(Term, term_position(_, _, _, _, Places), Arguments, Places) :-
    compound_name_arguments(Term, _, Arguments).
inner_positions(List, list_position(_, _, Front, TailAt), Terms, Places) :-
    same_length(Front, Elements),
    append(Elements, Tail, List),
    ( TailAt == none -> Terms-Places = Elements-Front ; Terms-Places = [Tail|Elements]-[TailAt|Front] ).
inner_positions(Dict, dict_position(_, _, _, _, Pairs), Values, Places) :-
    maplist(value_position(Dict), Pairs, Values, Places).

value_position(Dict, key_value_position(_, _, _, _, Key, _, At), Value, At) :-
    get_dict(Key, Dict, Value).

extent(At, From, To) :-
    arg(1, At, From),
    arg(2, At, To).

span(Text, From, To, Part) :-
    Length is To - From,
    sub_string(Text, From, Length, _, Part).

%!  blocking_edits(+Test, +Reason, -Edits) is det.
%
%   Edits add the option blocked(Reason) to Test, which keeps its check.

blocking_edits(Test, Reason, Edits) :-
    extent(Test.options_at, From, To),
    atom_string(Atom, Reason),
    (   is_list(Test.options)
    ->  Test.options_at = list_position(_, _, [FirstAt|_], _),
        extent(FirstAt, Start, _),
        format(string(Option), "blocked(~q), ", [Atom]),
        Edits = [edit(Start, Start, Option)]
    ;   format(string(Option), "[blocked(~q), ", [Atom]),
        Edits = [edit(From, From, Option), edit(To, To, "]")]
    ).

%!  edited_text(+Edits, +Text0, -Text) is det.
%
%   Edits do not overlap. Those at one offset keep their order. New lines end as the first of Text0 does.

edited_text(Edits, Text0, Text) :-
    sort(1, @=<, Edits, InOrder),
    (   once(sub_string(Text0, Before, _, _, "\n")), succ(Last, Before), sub_string(Text0, Last, 1, _, "\r")
    ->  LineEnd = '\r\n'
    ;   LineEnd = '\n'
    ),
    with_output_to(string(Text),
                   ( foldl(write_edit(Text0, LineEnd), InOrder, 0, Done),
                     sub_string(Text0, Done, _, 0, Rest),
                     write(Rest)
                   )).

write_edit(Text, LineEnd, edit(From, To, New), Done, To) :-
    span(Text, Done, From, Kept),
    atomic_list_concat(Lines, '\n', New),
    atomic_list_concat(Lines, LineEnd, Ended),
    format("~s~w", [Kept, Ended]).
