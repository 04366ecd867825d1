% Clauses behind magic numbers, which random inputs do not hit.

%!  unlock(+Serial:integer, +Key:integer, -Access) is det.

unlock(Serial, Key, admin) :-
    Key =:= Serial * 31 + 7919,
    Serial > 100000,
    !.
unlock(_, 48879, maintenance) :-
    !.
unlock(Serial, Key, guest) :-
    Key mod 97 =:= 13,
    abs(Serial - Key) < 3,
    !.
unlock(_, _, denied).
