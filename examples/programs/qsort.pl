% Recursion, a cut and a comparison.

%!  qsort(+Numbers:list(integer), -Sorted) is det.

qsort([], []).
qsort([Pivot|Numbers], Sorted) :-
    split(Numbers, Pivot, Small, Large),
    qsort(Small, Front),
    qsort(Large, Back),
    append(Front, [Pivot|Back], Sorted).

split([], _, [], []).
split([X|Xs], Pivot, [X|Small], Large) :-
    X < Pivot,
    !,
    split(Xs, Pivot, Small, Large).
split([X|Xs], Pivot, Small, [X|Large]) :-
    split(Xs, Pivot, Small, Large).
