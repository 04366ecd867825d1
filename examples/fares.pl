:- module(fares, [fare/2, fares/2]).

/** <module> A program with guards, for mini_tester.pl and library(check_clauses) */

%!  fare(+Age:nonneg, -Fare) is semidet.

fare(Age, child) :- Age < 16.
fare(Age, adult) :- Age >= 16, Age < 65.
fare(Age, senior) :- Age > 65.

%!  fares(+Ages:list(nonneg), -Fares) is semidet.

fares([], []).
fares([Age|Ages], [Fare|Fares]) :- fare(Age, Fare), fares(Ages, Fares).
