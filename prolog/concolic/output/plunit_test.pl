:- module(concolic_plunit_test,
          [ with_code/3,                % +File, +Test0, -Test
            needs_support/2             % +Test, ?Name
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, subset/2]).
:- use_module('../common/bodies', [conjunction/2, conjuncts/2]).
:- use_module('../common/goals').
:- use_module('../common/literal').
:- use_module('../common/runs').
:- use_module(spelling).
:- use_module(wording).

/** <module> Write one test as a plunit clause

It uses only the options that 9.0.4 has, and leaves no choice point.
*/

line_width(78).
answers_on_one_line(60).                % characters

%!  needs_support(+Test, ?Name) is nondet.
%
%   Test calls the predicate of process/support/Name.pl, or `limit`.

needs_support(Test, Name) :-
    (   limit(Test.outcome, _),
        Name = limit
    ;   with_world(world(Files, Steps), _, Test.goal),
        ( Files \== none, Name = with_files ; Steps \== [], member(Name, [given, redirected]) )
    ;   Test.effects \== [],
        Test.outcome \= blocked(_),
        member(Effect-Name, [ state-restoring, terminal-silently, folder-in_folder,
                              locale(_)-in_locale, database(_)-changing, user_output-redirected,
                              abolish-retracting ]),
        memberchk(Effect, Test.effects),
        Test.outcome-Name \= throws(_)-changing
    ).

%!  with_code(+File, +Test0, -Test) is det.
%
%   Test has the text of its clause as its `code`.

with_code(File, Test0, Test) :-
    findall(Text, clause_text(File, Test0, Text), [Code]),
    put_dict(code, Test0, Code, Test).

clause_text(File, Whole, Text) :-
    visible_goal(File, Whole, World, Visible),
    Test = Whole.put(world, World),
    fixtures(Test, Visible, Called, Setup, In),
    ( get_dict(fixme, Test, Reason) -> Fixtures = [fixme(Reason)|Setup] ; Fixtures = Setup ),
    spelled_chars(Called, Goal0, Lead, Naming),
    (   get_dict(as_data, Test, true)   % The compiler expands the goals that it can see.
    ->  Naming = [Data = Goal0],
        Goal = call(Data)
    ;   Naming = [],
        Goal = Goal0
    ),
    Given = [ 'Answers' = _, 'Output' = _, 'Changes' = _, 'Constraints' = _, 'Goal' = Data,
              'Chars' = Chars, 'In' = In, 'Text' = _, 'Hash' = _ ],
    ignore(Lead = [atom_chars(_, Chars)|_]),
    parts(Test.outcome, Test.put(folder, File.run_folder), Goal, Given, Check, Steps0),
    append(Lead, Steps0, Steps),
    pen(File, Test, Check-Steps-Fixtures, Given, Pen),
    check_text(Pen, Check, CheckText),
    maplist(written(Pen, 999), Fixtures, FixtureTexts),
    (   Fixtures == []
    ->  OptionText = CheckText
    ;   append(FixtureTexts, [CheckText], Texts),
        atomic_list_concat(Texts, ',\n       ', Joined),
        format(string(OptionText), "[ ~w~n     ]", [Joined])
    ),
    format(string(Line), "test(~q, ~s) :-", [Test.name, OptionText]),
    (   string_length(Line, Length), line_width(Width), Length =< Width, Fixtures == []
    ->  Head = Line
    ;   format(string(Head), "test(~q,~n     ~s) :-", [Test.name, OptionText])
    ),
    (   World == world(none, [])
    ->  maplist(step_text(Pen), Steps, StepTexts)
    ;   maplist(laid_out(Pen, 4), Steps, StepTexts)
    ),
    atomic_list_concat(StepTexts, ',\n    ', Body),
    format(string(Text), "~s~n    ~w.~n", [Head, Body]),
    !.

pen(File, Test, Term, Given, pen(Names, Style)) :-
    variable_names(Term, Given, Names),
    (   Test.codes-File.back_quotes == true-true
    ->  Style = [module(File.syntax), portray_goal(concolic_spelling:quoted_codes)]
    ;   Style = [module(File.syntax)]
    ).

written(pen(Names, Style), Priority, Term, Text) :-
    literal(Term, Names, Priority, Style, Text).

step_text(Pen, Variable = Goal, Text), var(Variable) =>
    maplist(written(Pen, 699), [Variable, Goal], Sides),
    format(string(Plain), "~s = ~s", Sides),
    closed(Plain, Text).
step_text(Pen, Step, Text) =>
    written(Pen, 999, Step, Plain),
    closed(Plain, Text).

% The world and the goal that runs in it start lines of their own, at Column.
laid_out(Pen, Column, Step, Text) :-
    (   compound(Step),
        compound_name_arguments(Step, Name, Arguments),
        memberchk(Name, [given, with_files, restoring, silently, in_folder, in_locale]),
        append(Front, [Goal], Arguments)
    ->  atom_length(Name, Length),
        Inner is Column + Length + 1,
        maplist(list_laid_out(Pen, Inner), Front, FrontTexts),
        laid_out(Pen, Inner, Goal, GoalText),
        append(FrontTexts, [GoalText], Texts),
        lines(Inner, Texts, Joined),
        format(string(Text), "~w(~w)", [Name, Joined])
    ;   step_text(Pen, Step, Text)
    ).

list_laid_out(Pen, Column, List, Text) :-
    written(Pen, 999, List, Line),
    (   string_length(Line, Length), line_width(Width), Column + Length > Width, List = [_, _|_]
    ->  maplist(written(Pen, 999), List, Texts),
        Inner is Column + 2,
        lines(Inner, Texts, Joined),
        format(string(Text), "[ ~w~n~t~*|]", [Joined, Column])
    ;   Text = Line
    ).

lines(Column, Texts, Joined) :-
    format(atom(Break), ",~n~t~*|", [Column]),
    atomic_list_concat(Texts, Break, Joined).

% A symbol at the end would swallow the full stop.
closed(Plain, Text) :-
    (   sub_string(Plain, _, 1, 0, Last), char_type(Last, punct), Last \== ")"
    ->  format(string(Text), "(~s)", [Plain])
    ;   Text = Plain
    ).

% World and Goal are the parts of the test's goal, as the test's own module can call them.
visible_goal(File, Test, world(Files, Steps), Goal) :-
    world_and_calls(Test.goal, world(Files, Own), Calls),
    maplist(in_module(Test.module), Own, Steps0),
    conjunction(Calls, Plain),
    (   Test.qualified == false,
        memberchk(Test.module, File.imported),
        \+ ( member(Goals, [Own, Calls]), member(Call, Goals), \+ reads_files(Files, Call),
             functor(Call, Name, _), memberchk(Name, File.taken) )
    ->  Steps-Goal = Steps0-Plain
    ;   maplist(qualified(Test.module), Steps0, Steps),
        qualified(Test.module, Plain, Goal)
    ).

reads_files(Files, files_left(_)) :-
    Files \== none.

in_module(Module, Step, Goal), Step =.. [Name, Term], memberchk(Name, [assertz, dynamic]) =>
    ( Term = _:_ -> Goal = Step ; Goal =.. [Name, Module:Term] ).
in_module(_, Step, Goal) =>
    Goal = Step.

qualified(Module, (First, Rest), Goal) =>
    Goal = (One, Others),
    qualified(Module, First, One),
    qualified(Module, Rest, Others).
qualified(_, Step, Goal), memberchk(Step, [ open_string(_, _), set_input(_), set_stream(_, _), files_left(_),
                                            assertz(_), dynamic(_), _:_ ]) =>
    Goal = Step.
qualified(Module, Step, Goal) =>
    Goal = Module:Step.

% Fixtures are the options that set up Goal, which is Whole or the part that reads In.
fixtures(Test, Whole, Whole, [], _) :-
    get_dict(effects, Test, []),
    !.
fixtures(Test, Whole, Goal, Fixtures, In) :-
    findall(Step, before(Test.effects, Step), Before, Opening),
    findall(Step, after(Test.effects, Step), After, Closing),
    (   memberchk(stream, Test.effects)
    ->  Whole = (open_string(Text, In), Goal),
        Opening-Closing = [open_string(Text, In)]-[close(In)]
    ;   Goal-Opening-Closing = Whole-[]-[]
    ),
    convlist(fixture, [setup-Before, cleanup-After], Fixtures).

fixture(Name-Steps, Option) :-
    conjunction(Steps, Goal),
    Option =.. [Name, Goal].

% A table would keep what it learnt from a database that is rolled back.
after(Effects, abolish_all_tables) :-
    memberchk(tables, Effects),
    once(( member(Effect, Effects), memberchk(Effect, [database, database(_), state]) )).

before(Effects, set_random(seed(Seed))) :-
    memberchk(random, Effects),
    run_seed(Seed).
before(Effects, abolish_all_tables) :-
    memberchk(tables, Effects).

limit(Outcome, Limit) :-
    (   memberchk(Outcome, [first_answers(Answers), first_constrained(Answers), first_hashed(Answers)])
    ->  length(Answers, Limit)
    ;   Outcome = at_least(Limit)
    ).

% Check is the test's option, and Steps are the goals of its body.
parts(blocked(Why), Test, Goal, _, Check, Steps) =>
    blocked_text(Why, Text),
    atom_string(Reason, Text),
    Check = blocked(Reason),
    contained(Test.put(effects, []), [], Goal, Body),
    conjuncts(Body, Steps).
parts(fails, Test, Goal, _, Check, Steps), \+ wrapper(Test, _, _, _, _) =>
    Check = fail,
    conjuncts(Goal, Steps).
parts(throws(Ball), Test, Goal, _, Check, Steps) =>
    Check = throws(Ball),
    unchecked_effects(Test.effects, Effects),
    (   Test.count =:= 0
    ->  Throwing = Goal
    ;   Throwing = forall(Goal, true)
    ),
    contained(Test.put(effects, Effects), [], Throwing, Body),
    conjuncts(Body, Steps).
parts(Outcome, Test, Goal0, Given, Check, Steps) =>
    (   limit(Outcome, Limit)
    ->  Goal1 = limit(Limit, Goal0)
    ;   Goal1 = Goal0
    ),
    expected(Outcome, Test.goal, Given, Goal1, Goal, Template, Expected),
    (   \+ wrapper(Test, _, _, _, _), Template \== true, Outcome \= answer_set(_)
    ->  Check = all(Template =@= Expected),
        conjuncts(Goal, Steps)
    ;   memberchk('Answers' = Answers, Given),
        (   Outcome = answer_set(_)
        ->  Collect = findall(Template, Goal, Unsorted),
            After = [msort(Unsorted, Answers)]
        ;   Collect = findall(Template, Goal, Answers),
            After = []
        ),
        contained(Test, Given, Collect, Body),
        Steps = [Body|After],
        foldl(also_checked(Test.effects, Given), [output-'Output', database-'Changes'],
              Answers =@= Expected, Check)
    ).

also_checked(Effects, Given, Kind-Name, Found0 =@= Expected0, Check) :-
    Effect =.. [Kind, Value],
    (   memberchk(Effect, Effects)
    ->  ignore(Value = hashed(Expected)),
        ignore(Expected = Value),
        memberchk(Name = Found, Given),
        Check = (Found0-Found =@= Expected0-Expected)
    ;   Check = (Found0 =@= Expected0)
    ).

% Each answer of Goal gives an instance of Template, and Expected has them all.
expected(fails, _, _, Goal, Goal, true, []).
expected(Outcome, _, _, Goal, Goal, true, Expected) :-
    memberchk(Outcome, [count(Count), at_least(Count)]),
    length(Expected, Count),
    maplist(=(true), Expected).
expected(Outcome, Plain, _, Goal, Goal, Template, Expected) :-
    memberchk(Outcome, [answers(Instances), first_answers(Instances), answer_set(Instances)]),
    template(Plain, Template),
    findall(Template, member(Plain, Instances), Found),
    (   Outcome = answer_set(_)
    ->  msort(Found, Expected)
    ;   Expected = Found
    ).
expected(Outcome, Plain, Given, Goal, (Goal, copy_term(Template, Copy, Constraints)),
         Copy-Constraints, Expected) :-
    memberchk(Outcome, [constrained(Pairs), first_constrained(Pairs)]),
    memberchk('Constraints' = Constraints, Given),
    template(Plain, Template),
    findall(Template-Own, member(Plain-Own, Pairs), Expected).
expected(Outcome, Plain, Given, Goal, Hashing, Hash, Hashes) :-
    memberchk(Outcome, [hashed(Hashes), first_hashed(Hashes)]),
    subset(['Constraints' = Constraints, 'Text' = Text, 'Hash' = Hash], Given),
    result_variables(Plain, Results),
    Hashing = ( Goal, copy_term(Results, Copy, Constraints),
                format(string(Text), "~k", [Copy-Constraints]), variant_sha1(Text, Hash) ).

template(Goal, Template) :-
    results(Goal, Results),
    (   Results = [First|Rest]
    ->  foldl(pair_with, Rest, First, Template)
    ;   Template = true
    ).

% In the test of a table, the other variables are those of a row.
results(aggregate_all(rows(_, _), _, Totals), Results) =>
    Results = [Totals].
results(Goal, Results) =>
    result_variables(Goal, Results).

pair_with(Right, Left, Left-Right).

% The innermost comes first. The steps of a world are no part of the output or the changes.
contained(Test, Given, Goal, Body) :-
    (   Test.world = world(_, [])
    ->  Inner = [database, state, user_output, output]
    ;   Inner = [database, user_output, output, steps, state]
    ),
    append(Inner, [abolish, files, terminal, folder, locale], Kinds),
    foldl(contain(Test, Given), Kinds, Goal, Body).

contain(Test, Given, Kind, Goal, Wrapped) :-
    (   wrapper(Test, Given, Kind, Goal, Around)
    ->  Wrapped = Around
    ;   Wrapped = Goal
    ).

wrapper(Test, Given, Kind, Goal, Around) :-
    Test.world = world(Files, Steps),
    member(Effect, [steps(Steps), files(Files)|Test.effects]),
    wrapping(Effect, Test, Given, Goal, Around),
    functor(Effect, Kind, _).

wrapping(steps([Step|Steps]), _, _, Goal, given([Step|Steps], Goal)).
wrapping(files(Files), _, _, Goal, with_files(Files, Goal)) :-
    Files \== none.
wrapping(database, Test, _, Goal, snapshot(Goal)) :-
    get_dict(world, Test, world(_, [])).
wrapping(database(_), _, Given, Goal, changing(Goal, Changes)) :-
    memberchk('Changes' = Changes, Given).
wrapping(abolish, _, _, Goal, retracting(Goal)).
wrapping(state, _, _, Goal, restoring(Goal)).
wrapping(user_output, _, _, Goal, redirected(Goal)).
wrapping(output, _, _, Goal, with_output_to(string(_), Goal)).
wrapping(output(Expected), _, Given, Goal, Around) :-
    memberchk('Output' = Output, Given),
    (   Expected = hashed(_)
    ->  Around = ( with_output_to(string(Text), Goal), variant_sha1(Text, Output) )
    ;   Around = with_output_to(string(Output), Goal)
    ).
wrapping(terminal, _, _, Goal, silently(Goal)).
wrapping(folder, Test, _, Goal, in_folder(Test.folder, Goal)).
wrapping(locale(Name), _, _, Goal, in_locale(Name, Goal)).

check_text(Pen, all(Comparison), Text) =>
    check_text(Pen, Comparison, Inner),
    format(string(Text), "all(~s)", [Inner]).
check_text(Pen, Left =@= Right, Text) =>
    written(Pen, 699, Left, LeftText),
    answers_text(Pen, Right, RightText),
    (   string_length(RightText, Length), answers_on_one_line(Most), Length > Most,
        Right = [_, _|_]
    ->  maplist(written(Pen, 999), Right, Texts),
        atomic_list_concat(Texts, ',\n           ', Joined),
        format(string(Text), "~s =@=~n         [ ~w~n         ]", [LeftText, Joined])
    ;   format(string(Text), "~s =@= ~s", [LeftText, RightText])
    ).
check_text(Pen, Check, Text) =>
    written(Pen, 999, Check, Text).

% A list of answers is no text, even if each is a character code.
answers_text(Pen, Answers, Text) :-
    (   is_list(Answers), maplist(integer, Answers)
    ->  format(string(Text), "~W", [Answers, [spacing(next_argument)]])
    ;   written(Pen, 699, Answers, Text)
    ).
