:- module(concolic_recipes,
          [ fact_predicates/3,          % +Program, +Roots, -Facts
            world_recipes/4,            % +Effects, +Facts, +Public, -World
            world_way/4                 % +Effects, +World, +PI, -Way
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/6, include/3, maplist/3, maplist/4]).
:- use_module(library(lists), [append/2, member/2, same_length/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../process/scratch', [expect_scratch/0]).
:- use_module('../program/effects').
:- use_module('../program/program', [reachable/3]).
:- use_module('../program/undefined', [left_to_facts/2]).
:- use_module(classes).
:- use_module(shapes, [shape/3]).
:- use_module(variants, [step_variant/2]).
:- use_module(worlds, [step_name/2]).

/** <module> The steps that the world of a program can have

All entries share the recipes that worlds.pl describes. There is one for each public predicate that
changes some state, one for each predicate that is left to facts, and some for files and replies.
*/

most_recipes(call, 64).                 % They travel with every entry that has a world.
most_recipes(fact, 200).

%!  fact_predicates(+Program, +Roots, -Facts) is det.
%
%   Roots may call each of Facts, and nothing in the program asserts it. Each is PI-Needs. The
%   program's code then has the name of their steps under the key fact_step(PI).

fact_predicates(Program, Roots, Facts) :-
    reachable(Program, Roots, Reached),
    include(open_to_facts, Reached, Dynamic),
    never_asserted(Program, Dynamic, Declared),
    most_recipes(fact, Most),
    findall(PI-Needs,
            limit(Most, (   member(PI, Declared), Needs = []
                        ;   left_to_facts(Program, PI), memberchk(PI, Reached), Needs = [dynamic(PI)]
                        )),
            Facts),
    forall(member(PI-_, Facts), ( fact_step(PI, Name), trie_update(Program.code, fact_step(PI), Name) )).

% Not a hook of Prolog's own, nor what a library keeps in the program's module.
open_to_facts(Module:Name/Arity) :-
    module_property(Module, class(user)),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, dynamic),
    \+ ( Module == user, predicate_property(Module:Head, multifile) ),
    \+ sub_atom(Name, 0, _, _, $).

fact_step(Module:Name/_, Step) :-
    atomic_list_concat([Module, Name, fact], ' ', Step).

%!  world_recipes(+Effects, +Facts, +Public, -World) is det.
%
%   Facts has fact(PI, Needs, Classes), and Public has public(Entry, PI, Classes). Each class is as
%   shape/3 takes it.

world_recipes(Effects, Facts, Public, world(Recipes, Undefined, Type, Root-Shape)) :-
    findall(PI, member(fact(PI, [_], _), Facts), Undefined),
    foldl(call_kinds(Effects, Undefined), Public, AllCalls, []),
    sort(1, @<, AllCalls, Calls),
    most_recipes(call, Most),
    first(Most, Calls, SomeCalls),
    maplist(fact_kind, Facts, FactKinds),
    findall(kind(Need, recipe(Step, Action, [Need]), Inputs),
            ( stock_kind(Need, Step, Action, Inputs),
              once(( member(public(_, PI, _), Public), need(Effects, [], PI, Need) ))
            ),
            Stock),
    append([Stock, FactKinds, SomeCalls], Kinds),
    list_class(Owns, Own),
    list_class(Shareds, Shared),
    maplist(kind_type(Own/Shared), Kinds, Recipes, Types),
    Plain = list(constructors(Types)),
    (   member(Typed, Types), compound(Typed), arg(_, Typed, tested(_))
    ->  Type = tested(Plain)
    ;   Type = Plain
    ),
    shape([Type-(Owns/Shareds)], [Root], Shape).

stock_kind(folder, file(Name, Text), file(Name, Text), [atomic-(_/_), string-(_/_)]).
stock_kind(input, line(Text), reply(line, Text), [string-(_/_)]).
stock_kind(input, term(Term), reply(term, Term), [any-(_/_)]).

first(Most, List, Front) :-
    ( length(Front, Most), append([Front, _], List) -> true ; Front = List ).

% A kind of step is kind(Key, Recipe, Inputs), with a Type-Class for each input. The likeliest
% modes have the first keys.
call_kinds(Effects, Undefined, public(Entry, PI, Classes)) -->
    (   { member(Effect, [writes_state, writes_files]), has_effect(Effects, PI, Effect) }
    ->  { findall(Variant, step_variant(Entry, Variant), Variants),
          findall(Need, need(Effects, Undefined, PI, Need), Needs)
        },
        foldl(call_kind(Classes, Needs), Variants)
    ;   []
    ).

call_kind(Classes, Needs, Entry) -->
    { step_name(Entry, Name),
      foldl(step_argument, Entry.arguments, Classes, Arguments, Given, []),
      pairs_keys_values(Given, Values, Inputs),
      Step =.. [Name|Values],
      Goal =.. [Entry.name|Arguments]
    },
    [kind(Entry.penalty-Name, recipe(Step, call(Entry.module:Goal), Needs), Inputs)].

step_argument(out, _, _) --> [].
step_argument(in(Type), Class, Argument) --> [Argument-(Type-Class)].

fact_kind(fact(PI, Needs, Classes), kind(PI, recipe(Step, fact(Module:Head), Needs), Inputs)) :-
    PI = Module:Predicate/_,
    fact_step(PI, Name),
    same_length(Classes, Values),
    maplist(untyped, Classes, Inputs),
    Step =.. [Name|Values],
    Head =.. [Predicate|Values].

untyped(Class, any-Class).

kind_type(Own/Shared, kind(_, Recipe, Inputs), Recipe, Type) :-
    arg(1, Recipe, Step),
    functor(Step, Name, Arity),
    pairs_keys_values(Inputs, Types, Fields),
    maplist(both, Owns, Shareds, Fields),
    add_evidence(term(Name, Arity), Owns, Own),
    add_evidence(term(Name, Arity), Shareds, Shared),
    Type =.. [Name|Types].

both(Own, Shared, Own/Shared).

need(Effects, _, PI, Need) :-
    member(Effect-Need, [uses_files-folder, writes_files-files_left]),
    has_effect(Effects, PI, Effect),
    expect_scratch.
need(Effects, _, PI, input) :-
    has_effect(Effects, PI, reads_input).
need(Effects, Undefined, PI, dynamic(Called)) :-
    member(Called, Undefined),
    has_effect(Effects, PI, calls(Called)).

%!  world_way(+Effects, +World, +PI, -Way) is semidet.
%
%   Way is Setup-Shape for an entry of PI, with a node of that Shape in Setup. Fails if no
%   step could matter to PI, nor PI to another entry.

world_way(Effects, world(Recipes, Undefined, Type, Root-Shape), PI,
          setup(world(Recipes, Needs), in(Type), Root)-Shape) :-
    findall(Need, need(Effects, Undefined, PI, Need), Needs),
    (   Needs \== []
    ->  true
    ;   memberchk(recipe(_, call(_), _), Recipes)
    ->  once(( member(Effect, [reads_state, writes_state]), has_effect(Effects, PI, Effect) ))
    ;   memberchk(recipe(_, fact(_), _), Recipes),
        has_effect(Effects, PI, reads_state)
    ).
