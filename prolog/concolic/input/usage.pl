:- module(concolic_usage,
          [ infer_usage/4               % +Program, +Public, +Entries0, -Entries
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply),
              [ convlist/3, exclude/3, foldl/5, foldl/6, include/3, maplist/2, maplist/3, maplist/4,
                maplist/5 ]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3, same_length/2]).
:- use_module(library(pairs),
              [group_pairs_by_key/2, map_list_to_pairs/3, pairs_keys_values/3, pairs_values/2]).
:- use_module('../program/effects').
:- use_module(calls, [entry_predicate/2]).
:- use_module(classes).
:- use_module(flow).
:- use_module(recipes).
:- use_module(shapes, [shape/3]).
:- use_module(types, [vague_type/1]).

/** <module> How a caller would use each entry

This gives an entry its `shape`, the `ways` in which a call can be set up, and the way to its
`world` or `none`. See calls.pl and worlds.pl for those, and variants.pl for how they are combined.

A type is _abstract_ if a public predicate such as empty/1 makes one from
nothing, and others make one from another. No caller writes such a term down.
*/

max_recipes(8).                         % each is a flip at every step

%!  infer_usage(+Program, +Public, +Entries0, -Entries) is det.
%
%   Public are the entries that a caller could call first. Those of them that change some state and
%   are not tested themselves are kept in the program's code, under the key `neighbours`.

infer_usage(Program, Public, Entries0, Entries) :-
    findall(Entries1, usages(Program, Public, Entries0, Entries1), [Entries]).

usages(Program, Public, Entries0, Entries) :-
    maplist(entry_predicate, Entries0, Roots),
    fact_predicates(Program, Roots, Facts),
    findall(PI, member(PI-[_], Facts), Undefined),
    effects(Program, Undefined, Effects),
    new_flows(Program, Apart, Together),
    maplist(interface(Apart/Together), Entries0, Interfaces),
    untested(Public, Roots, Rest),
    maplist(interface(Apart/Together), Rest, Others),
    append(Interfaces, Others, All),
    map_list_to_pairs(home, All, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(abstract_types(Effects), Groups, Types),
    maplist(fact_classes(Apart/Together), Facts, Classes),
    maplist(public_classes, All, Callable),
    world_recipes(Effects, Classes, Callable, World),
    maplist(usage(Effects, Types, World), Interfaces, Entries),
    include(changes_state(Effects), Others, Writers),
    maplist(usage(Effects, Types, World), Writers, Neighbours),
    trie_update(Program.code, neighbours, Neighbours).

untested(Public, Roots, Rest) :-
    trie_new(Tested),
    forall(member(PI, Roots), trie_update(Tested, PI, true)),
    exclude(among(Tested), Public, Rest).

among(PIs, Entry) :-
    entry_predicate(Entry, PI),
    trie_lookup(PIs, PI, _).

home(interface(Entry, _, _), Entry.module).

abstract_types(Effects, Module-Public, Module-Types) :-
    include(is_maker, Public, Makers),
    convlist(abstract_type(Effects, Public), Makers, Types).

fact_classes(Apart/Together, PI-Needs, fact(PI, Needs, Classes)) :-
    argument_classes(Apart, PI, Owns),
    argument_classes(Together, PI, Shareds),
    maplist(both, Owns, Shareds, Classes).

public_classes(interface(Entry0, PI, Places0), public(Entry, PI, Classes)) :-
    findall(I, nth1(I, Places0, _), Positions),
    foldl(stream_argument, Positions, Places0, Places, Streams, []),
    pairs_keys_values(Places, Arguments, Classes),
    Entry = Entry0.put(_{arguments:Arguments, setup:Streams}).

changes_state(Effects, interface(_, PI, _)) :-
    once(( member(Effect, [writes_state, writes_files]), has_effect(Effects, PI, Effect) )).

% Places has Mode-Class for each argument, with a Class as shape/3 takes it.
interface(Apart/Together, Entry, interface(Entry, PI, Places)) :-
    entry_predicate(Entry, PI),
    maplist(declared_classes(Entry, PI), [Apart, Together], [Owns, Shareds]),
    maplist(place, Entry.arguments, Owns, Shareds, Places),
    maplist(named_set(Owns), Entry.sets).

declared_classes(Entry, PI, Flow, Classes) :-
    argument_classes(Flow, PI, Classes),
    maplist(declared_class(Flow), Entry.arguments, Classes).

declared_class(Flow, Mode, Class) :-
    mode_type(Mode, Type),
    type_class(Flow, Type, Class).

place(Mode, Own, Shared, Mode-(Own/Shared)).

% A list that the documentation calls a set ascends, if its elements are compared.
named_set(Classes, I) :-
    nth1(I, Classes, Class),
    (   evidence(Class, Pairs),
        memberchk(list-[Element], Pairs),
        has_evidence(Element, compared)
    ->  add_evidence(ordered, Class)
    ;   true
    ).

shows(Own/_, Key) :-
    has_evidence(Own, Key).

shows_only(Own/_, Key) :-
    evidence(Own, [Key-_]).

mode_type(out, any).
mode_type(in(Type), Type).
mode_type(open(Type), Type).

usage(Effects, AllTypes, World, interface(Entry0, PI, Places0), Entry) :-
    memberchk(Entry0.module-Types, AllTypes),
    findall(I, nth1(I, Places0, _), Positions),
    foldl(stream_argument, Positions, Places0, Places, Streams, []),
    foldl(argument_ways(Types, Places), Positions, Places, Open, More),
    phrase(standard_input(Effects, PI), More),
    pairs_keys_values(Places, Arguments, _),
    maplist(typed_place, Places, Own),
    pairs_keys_values(Open, Hows, Extra),
    append(Own, Extra, All),
    shape(All, Roots, Shape),
    same_length(Own, Nodes),
    append(Nodes, ExtraNodes, Roots),
    maplist(way, Hows, Extra, ExtraNodes, Ways),
    ( world_way(Effects, World, PI, Way) -> true ; Way = none ),
    Entry = Entry0.put(_{arguments:Arguments, setup:Streams, ways:Ways, world:Way, nodes:Nodes, shape:Shape}).

typed_place(Mode-Class, Type-Class) :-
    mode_type(Mode, Type).

way(How, Type-_, Node, setup(How, in(Type), Node)).


                 /*******************************
                 *       STREAMS AND GOALS      *
                 *******************************/

% An argument that can only be a stream is one in every variant.
stream_argument(I, Mode0-Class, Mode-Class) -->
    (   { Mode0 \== out, only_stream(Mode0, Class) }
    ->  (   { shows(Class, output_stream), \+ shows(Class, input_stream) }
        ->  { Mode = in(oneof([current_output])) }
        ;   { Mode = in(string) },
            [setup(stream(I), Mode, 1)]
        )
    ;   { Mode = Mode0 }
    ).

only_stream(Mode, Class) :-
    mode_type(Mode, Type),
    (   Type == stream
    ->  true
    ;   Type == any,
        shows_only(Class, Key),
        memberchk(Key, [input_stream, output_stream])
    ).

% Each way is How-(Type-Class).
argument_ways(Types, Places, I, Mode-Class) -->
    (   { Mode \== out, mode_type(Mode, Type), vague_type(Type) }
    ->  (   { member(abstract(Key, Maker, Recipes, Steps), Types), of_abstract_type(Class, Key) }
        ->  [built(I, Maker, Recipes)-Steps]
        ;   { shows(Class, input_stream) }
        ->  [stream(I)-(string-(_/_))]
        ;   { shows(Class, goal(0)), nth1(J, Places, open(any)-(Template/_)), J \== I }
        ->  { list_class(Members, Template) },
            [generator(I, J)-(list(any)-(Members/_))]
        ;   []
        )
    ;   []
    ).

standard_input(Effects, PI) -->
    (   { has_effect(Effects, PI, reads_input) }
    ->  { findall(user_input, has_effect(Effects, PI, names_user_input), Aliases) },
        [standard_input(Aliases)-(string-(_/_))]
    ;   []
    ).


                 /*******************************
                 *        ABSTRACT TYPES        *
                 *******************************/

is_maker(interface(_, Module:Name/1, [Mode-_])) :-
    functor(Head, Name, 1),
    predicate_property(Module:Head, number_of_clauses(1)),
    (   Mode == out
    ->  true
    ;   Mode = open(_),
        atomic_list_concat(Words, '_', Name),
        once(( member(Word, [empty, new, init]), memberchk(Word, Words) ))
    ).

% Key is the evidence by which an argument of the type is known.
abstract_type(Effects, Public, interface(Entry, _, [_-(Made/_)]), abstract(Key, Maker, Recipes, Steps)) :-
    Maker = Entry.name,
    evidence(Made, Pairs),
    once(( member(Key-_, Pairs), constructs(Key) )),
    convlist(changer(Effects, Key), Public, Changers),
    recipes(Changers, Recipes-Steps),
    Recipes \== [].

constructs(const(_)).
constructs(term(Name, _)) :-
    \+ current_op(_, _, system:Name).

% Code that knows a record only by arg/3 has no other evidence to go by.
of_abstract_type(Class, Key) :-
    (   shows_only(Class, indexed)
    ->  Key = term(_, _)
    ;   Class = Own/Shared,
        ( has_evidence(Own, Key) -> true ; \+ evidence(Own, []), has_evidence(Shared, Key) )
    ).

% It takes one term of the type, and gives another or changes that one.
changer(Effects, Key, interface(Entry, PI, Places), Step) :-
    append(Before, [Mode-Class|After], Places),
    Mode \== out,
    of_abstract_type(Class, Key),
    !,
    record_keys(Class, Keys),
    (   append(Between, [Other-Result|Rest], After),
        Other \= in(_),
        member(Shared, Keys), shows(Result, Shared)
    ->  append([Before, [state(State0)|Between], [state(State)|Rest]], Roles)
    ;   has_effect(Effects, PI, changes_terms),
        State = State0,
        append(Before, [state(State)|After], Roles)
    ),
    \+ ( member(in(_)-Second, Roles), of_abstract_type(Second, Key) ),
    step(Entry.name, Roles, State0, State, Step).

record_keys(Own/_, Keys) :-
    evidence(Own, Pairs),
    findall(Key, ( member(Key-_, Pairs), Key = term(_, _), constructs(Key) ), Keys).

% Step is step(Rank, Recipe, Inputs), with a Type-Class for each input. Those with the
% fewest outputs come first, as they are likely to be there for their effect.
step(Name, Roles, State0, State, step(Outputs-Open, step(Term, Goal, State0, State), Inputs)) :-
    foldl(step_argument, Roles, Args, Given, []),
    pairs_keys_values(Given, Values, Inputs),
    \+ ( member(Type-Class, Inputs),
         ( Type == stream ; member(Key, [goal(_), grammar, input_stream]), shows(Class, Key) )
       ),
    Goal =.. [Name|Args],
    Term =.. [Name|Values],
    aggregate_all(count, member(out-_, Roles), Outputs),
    aggregate_all(count, member(open(_)-_, Roles), Open).

step_argument(state(State), State) --> [].
step_argument(Mode-Class, Arg) -->
    (   { Mode == out }
    ->  []
    ;   { mode_type(Mode, Type) },
        [Arg-(Type-Class)]
    ).

% Steps is the Type-Class of a list of steps that have Recipes.
recipes(Found, Recipes-(list(constructors(Types))-(Owns/Shareds))) :-
    map_list_to_pairs(step_name, Found, Named),
    sort(1, @<, Named, Distinct),
    pairs_values(Distinct, Unranked),
    sort(1, @=<, Unranked, Ranked),
    max_recipes(Max),
    (   length(Best, Max), append(Best, _, Ranked)
    ->  true
    ;   Best = Ranked
    ),
    list_class(Owns, Own),
    list_class(Shareds, Shared),
    maplist(step_type(Own/Shared), Best, Recipes, Types).

step_name(step(_, step(Term, _, _, _), _), Name/Arity) :-
    functor(Term, Name, Arity).

step_type(Own/Shared, step(_, Recipe, Inputs), Recipe, Type) :-
    arg(1, Recipe, Term),
    functor(Term, Name, Arity),
    (   Arity =:= 0
    ->  Type = Name
    ;   pairs_keys_values(Inputs, Types, Fields),
        maplist(both, Owns, Shareds, Fields),
        add_evidence(term(Name, Arity), Owns, Own),
        add_evidence(term(Name, Arity), Shareds, Shared),
        Type =.. [Name|Types]
    ).

both(Own, Shared, Own/Shared).
