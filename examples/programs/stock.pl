% A dynamic predicate, and output.

:- dynamic stock/2.

stock(bolt, 40).
stock(nut, 5).

%!  order(+Item:atom, +Amount:positive_integer, -Left) is semidet.

order(Item, Amount, Left) :-
    stock(Item, Have),
    Have >= Amount,
    Rest is Have - Amount,
    retract(stock(Item, Have)),
    assertz(stock(Item, Rest)),
    warn_if_low(Item),
    findall(Name-Count, stock(Name, Count), Left).

warn_if_low(Item) :-
    stock(Item, Count),
    (   Count =:= 0
    ->  format("~w is sold out~n", [Item])
    ;   Count < 10
    ->  format("~w is running low~n", [Item])
    ;   true
    ).
