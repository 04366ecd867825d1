:- module(fares, [fare/2]).
:- use_module(library(clpfd)).

/** <module> A program with constraints, for mini_tester.pl */

%!  fare(+Age, -Fare) is nondet.

fare(Age, child) :- Age #< 16.
fare(Age, adult) :- Age #>= 16, Age #=< 65.
fare(Age, senior) :- Age #> 65.
