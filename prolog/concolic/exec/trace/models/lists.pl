:- module(concolic_list_models, [first_member/2]).
:- set_module(base(system)).
:- use_module(primitives).

/** <module> Models of the built-ins for lists
*/

:- public modelled/2.

modelled(is_list(L), proper_list(L)).
modelled(memberchk(X, L), Body) :-
    (   fixed(L), concrete(( is_list(L), length(L, N), N =< 16 ))
    ->  Body = listed(L, 1, X)
    ;   Body = first_member(L, X)
    ).
modelled(length(L, N), Body) :-
    (   integer(N), fixed(N), N >= 0, N < 1000, \+ \+ proper_list(L)
    ->  concrete(length(Skeleton, N)),
        Body = (L = Skeleton)
    ;   optional_integer(N),
        skip_list(L, 0, Length, Tail),
        (   Tail == []
        ->  \+ ( integer(N), N < 0 ),
            Body = (measured(Length), N = Length)
        ;   var(Tail), integer(N), N >= 0,
            Body = (Missing is N - Length, Missing >= 0, skeleton(Missing, Tail))
        )
    ).
modelled('$skip_list'(N, L, Tail), (skip_list(L, 0, N0, Tail0), N-Tail = N0-Tail0)) :-
    concrete(acyclic_term(L)).
modelled('$seek_list'(I, L, RestI, Rest), seek_list(I, L, RestI, Rest)) :-
    integer(I), I >= 0, proper_list(L).

seek_list(I, L, RestI, Rest) :-
    (   L = [_|Tail], I > 0
    ->  J is I - 1,
        seek_list(J, Tail, RestI, Rest)
    ;   RestI-Rest = I-L
    ).

%!  first_member(?List, ?X) is semidet.
%
%   As memberchk/2.

first_member(L, X) :-
    (   nonvar(L), L = [First|Rest]
    ->  (   X = First
        ->  true
        ;   first_member(Rest, X)
        )
    ;   L \== [],
        concrete(memberchk(X, L))
    ).

listed([First|Rest], I, X) :-
    (   X = First, case(I)
    ->  true
    ;   J is I + 1,
        listed(Rest, J, X)
    ).
