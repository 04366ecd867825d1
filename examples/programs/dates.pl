% A module with `mod`, library calls and an exception.

:- module(dates, [next_day/2]).

%!  next_day(+Date, -Next) is semidet.

next_day(date(Year, Month, Day), Next) :-
    days_in(Year, Month, Days),
    (   between(1, Days, Day)
    ->  true
    ;   domain_error(day_of_month, Day)
    ),
    (   Day < Days
    ->  Tomorrow is Day + 1,
        Next = date(Year, Month, Tomorrow)
    ;   Month < 12
    ->  Following is Month + 1,
        Next = date(Year, Following, 1)
    ;   NewYear is Year + 1,
        Next = date(NewYear, 1, 1)
    ).

days_in(Year, 2, 29) :-
    leap(Year),
    !.
days_in(_, 2, 28) :-
    !.
days_in(_, Month, 30) :-
    memberchk(Month, [4, 6, 9, 11]),
    !.
days_in(_, Month, 31) :-
    between(1, 12, Month).

leap(Year) :-
    Year mod 400 =:= 0,
    !.
leap(Year) :-
    Year mod 4 =:= 0,
    Year mod 100 =\= 0.
