:- module(durations, [duration_seconds/2]).
:- use_module(library(dcg/basics), [digit//1, digits//1, whites//0]).
:- use_module(durations/units).

%!  duration_seconds(+Text:string, -Seconds:integer) is semidet.
%
%   Text is a duration such as "1h 30m", or a part of one such as "1h/4".

duration_seconds(Text, Seconds) :-
    string_codes(Text, Codes),
    once(phrase(duration(Seconds), Codes)).

duration(Seconds) -->
    count(Count), unit(Each),
    (   "/"
    ->  count(Parts), { Seconds is Count * Each // Parts }
    ;   whites, duration(More)
    ->  { Seconds is Count * Each + More }
    ;   { Seconds is Count * Each }
    ).

count(Count) -->
    digit(First), digits(Others),
    { number_codes(Count, [First|Others]) }.
