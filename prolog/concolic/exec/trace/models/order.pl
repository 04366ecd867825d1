:- module(concolic_order_models, []).
:- set_module(base(system)).
:- use_module(primitives).

/** <module> Models of the built-ins that compare and sort
*/

:- public modelled/2.

modelled(compare(Order, A, B), order(Order, A, B)) :-
    (   var(Order)
    ->  true
    ;   concrete(memberchk(Order, [<, =, >]))
    ).
modelled(sort(L, Sorted), sorted(0, @<, L, Sorted)) :-
    proper_list(L).
modelled(msort(L, Sorted), sorted(0, @=<, L, Sorted)) :-
    proper_list(L).
modelled(keysort(L, Sorted), sorted(1, @=<, L, Sorted)) :-
    proper_list(L),
    pairs(L).
modelled(sort(Key, Order, L, Sorted), sorted(Key, Order, L, Sorted)) :-
    fixed(Key-Order), integer(Key),
    proper_list(L),
    concrete(catch(sort(Key, Order, L, _), error(_, _), fail)).
modelled('$btree_find_node'(Key, Tree, 0x010405, Node, Side), find_node(Key, Tree, Node, Side)) :-
    \+ Tree \= t(_, _, _, _, _).

pairs([]).
pairs([Pair|Pairs]) :-
    nonvar(Pair), Pair = _-_,
    pairs(Pairs).

sorted(Key, Order, L, Sorted) :-
    insert_all(L, Key, Order, [], Found),
    Sorted = Found.

insert_all([], _, _, Sorted, Sorted).
insert_all([X|Xs], Key, Order, Sorted0, Sorted) :-
    insert(Sorted0, X, Key, Order, Sorted1),
    insert_all(Xs, Key, Order, Sorted1, Sorted).

insert([], X, _, _, [X]).
insert([Y|Ys], X, Key, Order, Sorted) :-
    sort_key(Key, X, KeyX),
    sort_key(Key, Y, KeyY),
    order(Found, KeyY, KeyX),
    (   memberchk(Order-Found, [(@<)-(=), (@>)-(=)])
    ->  Sorted = [Y|Ys]
    ;   memberchk(Order-Found, [(@<)-(>), (@=<)-(>), (@>)-(<), (@>=)-(<)])
    ->  Sorted = [X, Y|Ys]
    ;   Sorted = [Y|Rest],
        insert(Ys, X, Key, Order, Rest)
    ).

sort_key(Key, X, Part) :-
    (   Key == 0
    ->  Part = X
    ;   arg(Key, X, Part)
    ->  true
    ).

find_node(Key, Tree, Node, Side) :-
    Tree = t(Here, _, _, Left, Right),
    order(Order, Key, Here),
    (   (   Order == (<)
        ->  Next = Left
        ;   Order == (>),
            Next = Right
        ),
        nonvar(Next), Next = t(_, _, _, _, _)
    ->  find_node(Key, Next, Node, Side)
    ;   Node-Side = Tree-Order
    ).
