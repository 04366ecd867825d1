% Nested conditions on integers, each with a boundary.

%!  triangle(+A:integer, +B:integer, +C:integer, -Kind) is det.

triangle(A, B, C, Kind) :-
    (   \+ closes(A, B, C)
    ->  Kind = impossible
    ;   A =:= B, B =:= C
    ->  Kind = equilateral
    ;   ( A =:= B ; B =:= C ; A =:= C )
    ->  Kind = isosceles
    ;   Kind = scalene
    ).

closes(A, B, C) :-
    A + B > C,
    B + C > A,
    A + C > B.
