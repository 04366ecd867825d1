:- module(concolic_variants,
          [ variants/2,                 % +Entry, -Variants
            deferred_variants/2,        % +Entry, -Variants
            step_variant/2,             % +Entry, -Variant
            speculative/1,              % +Entry
            deferred/1,                 % +Entry
            inner/1,                    % +Entry
            on_demand/1                 % +Entry
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/2, append/3, last/2, member/2, nth1/3, nth1/4]).
:- use_module(shapes, [joined_shapes/4]).

/** <module> The modes in which one entry is searched

A variant is an entry with other `arguments` or `setup` under the same label.
*/

%!  variants(+Entry, -Variants) is det.
%
%   People mostly call a `?` argument ground or unbound, and such tests read
%   best. So beside Entry itself, search the modes with all of them ground,
%   all of them unbound, and just one unbound. Each of those is searched in the
%   ways that usage.pl has found, and in a world.

variants(Entry, Variants) :-
    mode_variants(Entry, Modes),
    maplist(way_variants, Modes, Lists0),
    maplist(world_variants, Lists0, Lists),
    append(Lists, Variants).

mode_variants(Entry, Variants) :-
    findall(I, nth1(I, Entry.arguments, open(_)), Open),
    (   last(Open, Last)
    ->  findall(Outs-Penalty,
                (   Outs-Penalty = [Last]-0
                ;   Outs-Penalty = []-3
                ;   member(I, Open), I \== Last, Outs-Penalty = [I]-3
                ;   Open = [_, _|_], Outs-Penalty = Open-8
                ),
                Choices),
        maplist(variant(Entry, Open), Choices, Narrowed),
        append(Narrowed, [Entry.put(_{penalty:12, det:unknown})], Variants)
    ;   Variants = [Entry]
    ).

variant(Entry, Open, Outs-Penalty, Variant) :-
    findall(Mode,
            ( nth1(I, Entry.arguments, Mode0),
              (   memberchk(I, Outs)
              ->  Mode = out
              ;   Mode0 = open(Type)
              ->  Mode = in(Type)
              ;   Mode = Mode0
              )
            ),
            Arguments),
    (   Entry.det == det, Outs \== Open
    ->  Det = semidet
    ;   Det = Entry.det
    ),
    Variant = Entry.put(_{arguments:Arguments, penalty:Penalty, det:Det, seeds:[],
                          claim:Entry.det, guessed:true}).

% An abstract type is built by the program's own predicates. A term that is
% merely written down is contrived, unless the user wrote one.
way_variants(Entry0, Variants) :-
    Entry = Entry0.put(ways, []),
    include(abstract_argument(Entry), Entry0.ways, Abstract),
    (   Abstract == []
    ->  Plain = [Entry]
    ;   Entry.seeds == []
    ->  Plain = [Entry.put(_{deferred:true, contrived:true, det:unknown})]
    ;   Plain = [Entry]
    ),
    (   foldl(with_way, Abstract, Entry, Main)
    ->  findall(Variant,
                ( member(Way, Entry0.ways),
                  Way \= setup(built(_, _, _), _, _),
                  with_way(Way, Main, Variant)
                ),
                Others),
        (   Abstract == []
        ->  append(Plain, Others, Variants)
        ;   append([[Main], Others, Plain], Variants)
        )
    ;   Variants = Plain
    ).

abstract_argument(Entry, setup(built(I, _, _), _, _)) :-
    \+ nth1(I, Entry.arguments, out).

with_way(Way, Entry0, Entry) :-
    Way = setup(How, Mode, Node),
    append(Entry0.setup, [Way], Setup),
    Entry1 = Entry0.put(_{setup:Setup, seeds:[]}),
    (   How = standard_input(_)
    ->  Entry = Entry1
    ;   \+ ( How = generator(_, J), \+ nth1(J, Entry0.arguments, out) ),
        arg(1, How, I),
        replace(I, in(_), Mode, Entry0.arguments, Arguments),
        replace(I, _, Node, Entry0.nodes, Nodes),
        Entry = Entry1.put(_{arguments:Arguments, nodes:Nodes})
    ).

replace(I, Old, New, List0, List) :-
    nth1(I, List0, Old, Others),
    nth1(I, List, New, Others).

% A world is searched on demand. But an entry that calls an undefined predicate cannot do without one.
world_variants(Variants0, Variants) :-
    Variants0 = [First|_],
    maplist(without_world, Variants0, Plain),
    (   First.get(world, none) = setup(world(_, Needs), _, _)-_, \+ asks_constraint(First)
    ->  (   memberchk(dynamic(_), Needs)
        ->  maplist(with_world, Variants0, Variants)
        ;   memberchk(open(_), First.arguments)
        ->  Variants = Plain
        ;   with_world(First, Variant),
            append(Plain, [Variant.put(on_demand, true)], Variants)
        )
    ;   Variants = Plain
    ).

without_world(Entry, Entry.put(world, none)).

with_world(Entry0, Entry) :-
    Entry0.world = setup(How, Mode, Root)-More,
    (   joined_shapes(Entry0.get(shape), More, Offset, Shape)
    ->  Node is Root + Offset,
        Entry1 = Entry0.put(shape, Shape)
    ;   Node-Entry1 = 1-Entry0
    ),
    append(Entry0.setup, [setup(How, Mode, Node)], Setup),
    findall(Input, ( member(Seed, Entry0.seeds), append(Seed, [[]], Input) ), Seeds),
    Entry = Entry1.put(_{setup:Setup, world:none, seeds:Seeds}).

% It would leave a variable in the store, and so is called alone.
asks_constraint(Entry) :-
    get_dict(constraint, Entry, true),
    memberchk(out, Entry.arguments).

%!  step_variant(+Entry, -Variant) is nondet.
%
%   Variant is a mode in which Entry can be a step of a world.

step_variant(Entry, Variant) :-
    Entry.setup == [],
    mode_variants(Entry, Variants),
    member(Variant, Variants),
    \+ memberchk(open(_), Variant.arguments),
    \+ asks_constraint(Variant),
    \+ ( append(Front, [_], Variant.arguments), memberchk(out, Front), speculative(Variant) ).

%!  deferred_variants(+Entry, -Variants) is det.
%
%   The variants that bind a loose output of Entry. They are deferred,
%   for coverage that no goal with unbound outputs gives.

deferred_variants(Entry, Variants) :-
    findall(Mode,
            ( nth1(I, Entry.arguments, Mode0),
              ( memberchk(I, Entry.loose) -> Mode = open(any) ; Mode = Mode0 )
            ),
            Arguments),
    mode_variants(Entry.put(_{arguments:Arguments, seeds:[], ways:[], deferred:true}), All),
    findall(Variant,
            ( member(Mode, All), binds_loose(Mode), world_variants([Mode], [Variant|_]) ),
            Variants).

binds_loose(Entry) :-
    member(I, Entry.loose),
    \+ nth1(I, Entry.arguments, out),
    !.

%!  speculative(+Entry) is semidet.
%
%   Nobody has declared modes for Entry, and this is not the likeliest: that has
%   only the last argument unbound, or none if there is just one.

speculative(Entry) :-
    get_dict(undeclared, Entry, true),
    Entry.penalty > 0,
    Entry.arguments \= [in(_)].

%!  deferred(+Entry) is semidet.
%
%   Entry is searched once the others have stopped finding things, and gets tests only for
%   coverage that they lack.

deferred(Entry) :-
    get_dict(deferred, Entry, true).

%!  inner(+Entry) is semidet.
%
%   Entry is an export of an inner module, which other entries reach. It too gets tests only for
%   coverage that they lack, and the walk does not try it.

inner(Entry) :-
    get_dict(inner, Entry, true).

%!  on_demand(+Entry) is semidet.
%
%   Entry is searched only when another search hands it an input.

on_demand(Entry) :-
    get_dict(on_demand, Entry, true).
