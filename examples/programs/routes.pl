% Backtracking, negation, a soft cut and all-solutions predicates.

%!  advice(+From:atom, +To:atom, -Advice) is multi.

advice(From, To, Advice) :-
    (   route(From, To, [From], Stops)
    *-> Advice = via(Stops)
    ;   setof(Town, road(From, Town), Towns)
    ->  Advice = only(Towns)
    ;   Advice = stay
    ).

route(From, To, _, []) :-
    road(From, To).
route(From, To, Seen, [Stop|Stops]) :-
    road(From, Stop),
    Stop \== To,
    \+ member(Stop, Seen),
    route(Stop, To, [Stop|Seen], Stops).

road(avon, brent).
road(brent, avon).
road(brent, colne).
road(avon, colne).
road(colne, derwent).
