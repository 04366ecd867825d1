:- module(concolic_calls,
          [ input_modes/2,              % +Entry, -Modes
            input_nodes/2,              % +Entry, -Nodes
            entry_goal/3,               % +Entry, ?Input, -Goal
            traced_goal/3,              % +Entry, ?Input, -Goal
            shows_store/1,              % +Entry
            has_steps/1,                % +Entry
            entry_predicate/2           % +Entry, -PI
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5]).
:- use_module(library(lists), [append/3, member/2, nth1/3, nth1/4]).
:- use_module('../common/goals', [with_files_left/3, with_store/3, with_world/3]).
:- use_module(types, [passes_tests/2]).
:- use_module(worlds, [input_world/4, world/4]).

/** <module> From an input to a goal

An input is always a list of plain terms: one for each argument that is not
`out`. What no term can be, such as a stream, comes from goals before the call.
The `setup` of an entry lists these as setup(How, Mode, Node), where Mode and
Node describe the term that the goals are made from. How is one of:

  - stream(I): argument I reads that text.
  - built(I, Maker, Recipes): argument I comes from Maker and that list of steps.
  - generator(I, J): argument I is a goal that gives argument J each member of
    that list.
  - standard_input(Aliases): the text is the current input, under these names too.
  - world(Recipes, Needs): see worlds.pl. It is the last of the list.

In the first three the term stands in the place of argument I. In the others it
comes after the arguments. A step of `built` names a predicate and its inputs, and
step(Step, Goal, State0, State) is its recipe. So the input `[[push(a)]]` can be

    empty(Q0), push(a, Q0, Q), pop(Q, _, _)
*/

:- public prepared/1, steps/5.

%!  entry_predicate(+Entry, -PI) is det.

entry_predicate(Entry, Owner:Name/Arity) :-
    _{module:Module, name:Name, arguments:Arguments} :< Entry,
    length(Arguments, Arity),
    functor(Head, Name, Arity),
    (   predicate_property(Module:Head, imported_from(From))
    ->  Owner = From
    ;   Owner = Module
    ).

%!  has_steps(+Entry) is semidet.
%
%   Other predicates of the program may be called before Entry.

has_steps(Entry) :-
    member(setup(How, _, _), Entry.setup),
    memberchk(How, [built(_, _, _), world(_, _)]),
    !.

%!  shows_store(+Entry) is semidet.
%
%   Entry is a constraint with no output. What it does shows in the store of CHR.

shows_store(Entry) :-
    get_dict(constraint, Entry, true),
    \+ memberchk(out, Entry.arguments).

%!  input_modes(+Entry, -Modes) is det.
%!  input_nodes(+Entry, -Nodes) is det.
%
%   The mode of each term of an input, and its node in the shape of Entry.

input_modes(Entry, Modes) :-
    exclude(==(out), Entry.arguments, Own),
    foldl(after_arguments(2), Entry.setup, More, []),
    append(Own, More, Modes).

input_nodes(Entry, Nodes) :-
    foldl(argument_node, Entry.arguments, Entry.nodes, Nodes, More),
    foldl(after_arguments(3), Entry.setup, More, []).

argument_node(Mode, Node) -->
    (   { Mode == out }
    ->  []
    ;   [Node]
    ).

after_arguments(Field, Setup) -->
    (   { arg(1, Setup, How), memberchk(How, [standard_input(_), world(_, _)]) }
    ->  { arg(Field, Setup, Value) },
        [Value]
    ;   []
    ).

%!  entry_goal(+Entry, ?Input, -Goal) is semidet.
%
%   Goal is the call of Entry on Input, after the goals that set it up. Only an
%   entry without those can find the Input of a Goal.

entry_goal(Entry, Input, Goal) :-
    setup_and_call(Entry, unrolled, Input, Setup, Call),
    (   input_world(Entry, Input, _, Steps)
    ->  is_list(Steps),
        world(Entry, Steps, World, Needs),
        ( memberchk(files_left, Needs), \+ shows_store(Entry) -> with_files_left(Call, _, Last) ; Last = Call ),
        conjunction(Setup, Last, Rest),
        with_world(World, Rest, Whole),
        Goal = Whole
    ;   conjunction(Setup, Call, Goal)
    ).

%!  traced_goal(+Entry, ?Input, -Goal) is det.
%
%   As entry_goal/3, but Goal is the same for every Input, so the choice of
%   steps is on its path. It lacks the world. It throws concolic_stop(rejected) if a type of the
%   user's refuses Input, or if the call cannot be set up.

traced_goal(Entry, Input, Goal) :-
    setup_and_call(Entry, rolled(Entry.module), Input, Setup, Call),
    input_modes(Entry, Modes),
    foldl(type_test, Modes, Input, Goals, Setup),
    (   Goals == []
    ->  Goal = Call
    ;   conjunction(Goals, true, Before),
        Goal = (concolic_calls:prepared(Entry.module:Before), Call)
    ).

type_test(Mode, Term) -->
    (   { arg(1, Mode, tested(Type)) }
    ->  [concolic_types:passes_tests(Type, Term)]
    ;   []
    ).

prepared(Goal) :-
    (   catch(Goal, _, fail)
    *-> true
    ;   throw(concolic_stop(rejected))
    ).

conjunction([], Last, Last).
conjunction([Goal|Goals], Last, (Goal, Rest)) :-
    conjunction(Goals, Last, Rest).

setup_and_call(Entry, Style, Input, Goals, Call) :-
    _{name:Name, arguments:Modes, setup:Setup} :< Entry,
    fill(Modes, Input, Args0, More),
    set_up(Setup, Style, More, Args0, Args, Goals, []),
    Own =.. [Name|Args],
    (   shows_store(Entry)
    ->  with_store(Entry.module, Own, Call)
    ;   Call = Own
    ).

fill([], More, [], More).
fill([Mode|Modes], Input0, [Arg|Args], More) :-
    (   Mode == out
    ->  Input = Input0
    ;   Input0 = [Arg|Input]
    ),
    fill(Modes, Input, Args, More).

set_up([], _, [], Args, Args) --> [].
set_up([setup(How, _, _)|Setup], Style, More0, Args0, Args) -->
    (   { More0 = [Term|More] },
        surroundings(How, Term)
    ->  { Args1 = Args0 }
    ;   { arg(1, How, I),
          nth1(I, Args0, Term, Others),
          nth1(I, Args1, Arg, Others),
          More = More0
        },
        argument(How, Style, Args0, Term, Arg)
    ),
    set_up(Setup, Style, More, Args1, Args).

surroundings(standard_input(Aliases), Text) -->
    [open_string(Text, In), set_input(In)],
    foldl(alias(In), Aliases).
surroundings(world(_, _), _) --> [].

alias(In, Alias) -->
    [set_stream(In, alias(Alias))].

argument(stream(_), _, _, Text, In) -->
    [open_string(Text, In)].
argument(built(_, Maker, Recipes), Style, _, Steps, State) -->
    { Start =.. [Maker, State0] },
    [Start],
    step_goals(Style, Steps, Recipes, State0, State).
argument(generator(_, J), _, Args, List, member(X, List)) -->
    { nth1(J, Args, X) }.

step_goals(rolled(Module), Steps, Recipes, State0, State) -->
    [concolic_calls:steps(Steps, Module, Recipes, State0, State)].
step_goals(unrolled, Steps, Recipes, State0, State) -->
    unrolled(Steps, Recipes, State0, State).

unrolled([], _, State, State) --> [].
unrolled([Step|Steps], Recipes, State0, State) -->
    { recipe(Recipes, Step, Goal, State0, State1) },
    [Goal],
    unrolled(Steps, Recipes, State1, State).

steps([], _, _, State, State).
steps([Step|Steps], Module, Recipes, State0, State) :-
    recipe(Recipes, Step, Goal, State0, State1),
    call(Module:Goal),
    steps(Steps, Module, Recipes, State1, State).

recipe([Recipe|Recipes], Step, Goal, State0, State) :-
    (   copy_term(Recipe, Fresh),
        Fresh = step(Step, Goal, State0, State)
    ->  true
    ;   recipe(Recipes, Step, Goal, State0, State)
    ).
