:- module(concolic_dict_models, []).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [pairs_keys/2, pairs_keys_values/3]).
:- use_module(primitives).

/** <module> Models of the built-ins for dicts

Asking for a key is a decision of its own, so an input dict gets just the keys
that the program asks for. Keys are never symbolic.
*/

:- public modelled/2.

modelled(is_dict(Dict, Tag), (is_dict(Dict), decompose(tag, Dict, [Tag]))).
modelled(get_dict(Key, Dict, Value), Body) :-
    is_dict(Dict),
    (   var(Key)
    ->  Body = (pairs(Dict, Pairs), member(Key-Value, Pairs))
    ;   key(Key, Known),
        Body = value(Known, Dict, Value)
    ).
modelled(.(Dict, Function, Value), Body) :-
    is_dict(Dict),
    nonvar(Function),
    (   atomic(Function)
    ->  key(Function, Key),
        (   value(Key, Dict, Found)
        ->  Body = (Value = Found)
        ;   Body = concrete(.(Dict, Key, Value))
        )
    ;   function(Function, Dict, Value, Body)
    ).
modelled(dict_pairs(Dict, Tag, Pairs), Body) :-
    (   var(Dict)
    ->  proper_list(Pairs),
        known_keys(Pairs, Known),
        Body = dict(Tag, Known, Dict)
    ;   is_dict(Dict, Own),
        Body = (Tag = Own, pairs(Dict, Found), Pairs = Found)
    ).
modelled(put_dict(Key, Dict, Value, New), updated([Known-Value], Dict, New)) :-
    is_dict(Dict),
    key(Key, Known).
modelled(put_dict(Changes, Dict, New), (pairs(Changes, Pairs), updated(Pairs, Dict, New))) :-
    is_dict(Changes),
    is_dict(Dict).
modelled(del_dict(Key, Dict, Value, New),
         (value(Known, Dict, Value), pairs(Dict, All), without(All, [Known-_], Kept),
          dict(Tag, Kept, New))) :-
    is_dict(Dict, Tag),
    key(Key, Known).
modelled(Select :< Dict, (Tag = Own, pairs(Select, Pairs), values(Pairs, Dict))) :-
    is_dict(Select, Tag),
    is_dict(Dict, Own).

function(get(Key), Dict, Value, value(Known, Dict, Value)) :-
    key(Key, Known).
function(get(Key, Default), Dict, Value,
         (value(Known, Dict, Found) -> Value = Found ; Value = Default)) :-
    key(Key, Known).
function(put(Key, Value), Dict, New, put_dict(Key, Dict, Value, New)) :-
    atomic(Key).
function(put(Changes), Dict, New, put_dict(Changes, Dict, New)).

% Known is the concrete value of Key.
key(Key, Known) :-
    concrete(( atom(Key) ; integer(Key), abs(Key) < 1 << 24 )),
    !,
    concrete(Known = Key),
    (   fixed(Key)
    ->  true
    ;   partly_modelled(get_dict/3)
    ).

known_keys([], []).
known_keys([Pair|Pairs], [Known-Value|Rest]) :-
    nonvar(Pair), Pair = Key-Value,
    key(Key, Known),
    known_keys(Pairs, Rest).

value(Key, Dict, Value) :-
    decompose(key(Key), Dict, Values),
    Values = [Found],
    Value = Found.

values([], _).
values([Key-Value|Pairs], Dict) :-
    value(Key, Dict, Value),
    values(Pairs, Dict).

% Asking for a key that is not there offers the search a larger dict.
pairs(Dict, Pairs) :-
    concrete(keys(Dict, Pairs, Absent)),
    values(Pairs, Dict),
    \+ value(Absent, Dict, _),
    (   fixed(Dict)
    ->  true
    ;   partly_modelled(dict_pairs/3)
    ).

keys(Dict, Holes, Absent) :-
    dict_pairs(Dict, _, Pairs),
    pairs_keys(Pairs, Keys),
    pairs_keys_values(Holes, Keys, _),
    between(0'a, inf, Code),
    char_code(Absent, Code),
    \+ memberchk(Absent, Keys),
    !.

dict(Tag, Pairs, Dict) :-
    concrete(empty_dict(Pairs, Label, Holes, Made)),
    Label-Holes = Tag-Pairs,
    Dict = Made.

empty_dict(Pairs, Tag, Holes, Dict) :-
    pairs_keys(Pairs, Keys),
    pairs_keys_values(Holes, Keys, _),
    dict_pairs(Dict, Tag, Holes).

updated(Changes, Dict, New) :-
    is_dict(Dict, Tag),
    pairs(Dict, All),
    without(All, Changes, Kept),
    append(Changes, Kept, Pairs),
    dict(Tag, Pairs, New).

without([], _, []).
without([Key-Value|Pairs], Others, Kept) :-
    (   concrete(\+ \+ memberchk(Key-_, Others))
    ->  Kept = Rest
    ;   Kept = [Key-Value|Rest]
    ),
    without(Pairs, Others, Rest).
