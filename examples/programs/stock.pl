% A dynamic predicate, and output.

:- dynamic sold/2.

stocked(bolt, 40).
stocked(nut, 5).

%!  order(+Item:atom, +Amount:positive_integer, -Left) is semidet.

order(Item, Amount, Left) :-
    left(Item, Have),
    Have >= Amount,
    assertz(sold(Item, Amount)),
    left(Item, Left),
    (   Left =:= 0
    ->  format("~w is sold out~n", [Item])
    ;   Left < 10
    ->  format("~w is running low~n", [Item])
    ;   true
    ).

left(Item, Left) :-
    stocked(Item, Stocked),
    findall(Amount, sold(Item, Amount), Amounts),
    sum_list(Amounts, Sold),
    Left is Stocked - Sold.
