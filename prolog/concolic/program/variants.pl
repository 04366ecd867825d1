:- module(concolic_variants,
          [ variants/2,                 % +Entry, -Variants
            reserves/2,                 % +Entry, -Variants
            in_reserve/1                % +Entry
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, last/2, member/2, nth1/3]).

/** <module> The modes in which one entry is searched

A variant is an entry with other `arguments` under the same label.
*/

%!  variants(+Entry, -Variants) is det.
%
%   People mostly call a `?` argument ground or unbound, and such tests read
%   best. So beside Entry itself, search the modes with all of them ground,
%   all of them unbound, and just one unbound.

variants(Entry, Variants) :-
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

%!  reserves(+Entry, -Variants) is det.
%
%   The variants that bind a loose output of Entry. They are held in reserve,
%   for coverage that no goal with unbound outputs gives.

reserves(Entry, Variants) :-
    findall(Mode,
            ( nth1(I, Entry.arguments, Mode0),
              ( memberchk(I, Entry.loose) -> Mode = open(any) ; Mode = Mode0 )
            ),
            Arguments),
    variants(Entry.put(_{arguments:Arguments, seeds:[], reserve:true}), All),
    findall(Variant, ( member(Variant, All), binds_loose(Variant) ), Variants).

binds_loose(Entry) :-
    member(I, Entry.loose),
    \+ nth1(I, Entry.arguments, out),
    !.

%!  in_reserve(+Entry) is semidet.

in_reserve(Entry) :-
    get_dict(reserve, Entry, true).
