:- module(concolic_worlds,
          [ entry_world/3,              % +Entry, -Recipes, -Needs
            input_world/4,              % +Entry, ?Input, ?Arguments, ?Steps
            has_facts/2,                % +Entry, +Input
            step_action/3,              % +Recipes, +Step, -Action
            step_actions/3,             % +Recipes, +Steps, -Actions
            world/4,                    % +Entry, +Steps, -World, -Needs
            input_goals//2,             % +Actions, -In
            reply_text/2,               % +Action, -Text
            step_name/2,                % +Entry, -Name
            call_step/3,                % +Entry, +Arguments, -Step
            world_variant/3             % +Entries, +Entry, -Variant
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/3, maplist/4]).
:- use_module(library(lists), [append/2, append/3, last/2, member/2]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).

/** <module> The world that an input starts in

A call reads more than its arguments. The rest is its _world_, and an entry that has one takes it as
the last term of each input: a list of _steps_. These are plain terms, so they are solved, mutated
and shrunk as any list is. The _action_ of a step is one of:

  - file(Name, Text): there is such a file.
  - fact(Module:Head): there is such a fact.
  - reply(line, String), reply(term, Term): this is typed next on standard input.
  - call(Module:Goal): this call of a public predicate has been made.

The entry has setup(world(Recipes, Needs), Mode, Node). Each recipe(Step, Action, Needs) says what
a kind of step does. The Needs of the entry, and of the steps that an input has, are:

  - folder: the run takes place in a new folder.
  - files_left: what is in that folder afterwards is a result.
  - input: standard input has the replies. To read on after its end raises an error, so a program
    that asks until it is answered does not loop.
  - dynamic(PI): this predicate is defined nowhere, and is first declared.

recipes.pl finds all that in a program, and exec/world.pl makes the world of a run.
*/

%!  entry_world(+Entry, -Recipes, -Needs) is semidet.

entry_world(Entry, Recipes, Needs) :-
    get_dict(setup, Entry, Setup),
    last(Setup, setup(world(Recipes, Needs), _, _)).

%!  input_world(+Entry, ?Input, ?Arguments, ?Steps) is semidet.
%
%   Entry has a world, which in Input is Steps. Arguments are the other terms.

input_world(Entry, Input, Arguments, Steps) :-
    entry_world(Entry, _, _),
    once(append(Arguments, [Steps], Input)).

%!  has_facts(+Entry, +Input) is semidet.
%
%   Input has facts that we have made up. They may break a rule that real ones keep, such as a unique
%   key, so a claim of the documentation need not hold for it.

has_facts(Entry, Input) :-
    input_world(Entry, Input, _, Steps),
    entry_world(Entry, Recipes, _),
    member(Step, Steps),
    step_action(Recipes, Step, fact(_)),
    !.

%!  step_action(+Recipes, +Step, -Action) is semidet.

step_action(Recipes, Step, Action) :-
    recipe(Recipes, Step, Action, _).

recipe([Recipe|Recipes], Step, Action, Needs) :-
    (   \+ Recipe \= recipe(Step, _, _)
    ->  copy_term(Recipe, recipe(Step, Action, Needs))
    ;   recipe(Recipes, Step, Action, Needs)
    ).

%!  step_actions(+Recipes, +Steps, -Actions) is det.
%
%   Actions are in the order in which they are taken: all but the calls are there from the start.

step_actions(Recipes, Steps, Actions) :-
    maplist(step_action(Recipes), Steps, Unordered),
    in_turn(Unordered, Actions).

in_turn(Unordered, Actions) :-
    map_list_to_pairs(turn, Unordered, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Actions).

turn(file(_, _), 1).
turn(reply(_, _), 2).
turn(fact(_), 3).
turn(call(_), 4).

%!  world(+Entry, +Steps, -World, -Needs) is det.
%
%   World is as with_world/3 takes it, for goals that run in the module of Entry.

world(Entry, Steps, world(Files, Goals), Needs) :-
    entry_world(Entry, Recipes, Own),
    maplist(recipe(Recipes), Steps, Unordered, More),
    append([Own|More], Repeated),
    sort(Repeated, Needs),
    in_turn(Unordered, Actions),
    (   memberchk(folder, Needs)
    ->  convlist(file, Actions, Files)
    ;   Files = none
    ),
    Module = Entry.module,
    findall(PI, ( member(dynamic(Qualified), Needs), relative(Module, Qualified, PI) ), PIs),
    convlist(goal(Module), Actions, Taken),
    ( PIs == [] -> Later = Taken ; Later = [dynamic(PIs)|Taken] ),
    ( memberchk(input, Needs) -> input_goals(Actions, _, Goals, Later) ; Goals = Later ).

%!  input_goals(+Actions, -In)// is det.
%!  reply_text(+Action, -Text) is semidet.
%
%   The goals that make In the standard input, with the Text of each reply among Actions.

input_goals(Actions, In) -->
    { convlist(reply_text, Actions, Texts),
      atomics_to_string(Texts, Text)
    },
    [open_string(Text, In), set_stream(In, eof_action(error)), set_stream(In, alias(user_input)), set_input(In)].

reply_text(reply(line, Line), Text) :-
    string_concat(Line, "\n", Text).
reply_text(reply(term, Term), Text) :-
    format(string(Text), "~W", [Term, [quoted(true), fullstop(true), nl(true), module(system)]]).

% A step that names no file of the folder itself does nothing.
file(file(Name, Text), Name-Text) :-
    ( atom(Name) ; string(Name) ),
    atom_codes(Name, [First|Codes]),
    First \== 0'.,
    length(Codes, Length),
    Length < 100,
    forall(member(Code, [First|Codes]), ( Code < 128, code_type(Code, csym) ; memberchk(Code, `.- `) )),
    !.

goal(Module, fact(Qualified), assertz(Head)) :-
    relative(Module, Qualified, Head).
goal(Module, call(Qualified), Goal) :-
    relative(Module, Qualified, Goal).

% Another version of the program may have another name for the module.
relative(Module, Owner:Term, Relative) :-
    ( Owner == Module -> Relative = Term ; Relative = Owner:Term ).

%!  step_name(+Entry, -Name) is det.
%
%   Name is that of the steps which call Entry. It differs for each mode.

step_name(Entry, Name) :-
    maplist(direction, Entry.arguments, Directions),
    atomic_list_concat([Entry.module, Entry.name|Directions], ' ', Name).

direction(Mode, Direction) :-
    functor(Mode, Direction, _).

%!  call_step(+Entry, +Arguments, -Step) is semidet.
%
%   Step calls Entry on Arguments. Fails if its world has no such steps.

call_step(Entry, Arguments, Step) :-
    Entry.setup = [setup(world(Recipes, _), _, _)],
    step_name(Entry, Name),
    Step =.. [Name|Arguments],
    step_action(Recipes, Step, _).

%!  world_variant(+Entries, +Entry, -Variant) is semidet.
%
%   Variant is the one in the array Entries that differs from Entry by having a world.

world_variant(Entries, Entry, Variant) :-
    _{label:Label, module:Module, arguments:Arguments, setup:Setup} :< Entry,
    arg(_, Entries, Variant),
    _{on_demand:true, label:Label, module:Module, arguments:Others, setup:Longer} :< Variant,
    Others =@= Arguments,
    append(Shorter, [_], Longer),
    Shorter =@= Setup,
    !.
