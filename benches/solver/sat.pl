:- module(sat, [closed_3sat/0, open_3sat/0]).
:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(time)).
:- use_module('../../tests/solver/problems', [random_3sat/3, sat_problem/4]).
:- use_module(measure).
:- use_module(z3).

/** <module> Random 3-SAT at the hardest ratio, in two encodings */

%!  closed_3sat is det.

closed_3sat :-
    findall(Clauses, ( between(1, 20, Seed), random_3sat(Seed, 150, Clauses) ), Formulas),
    z3(maplist(script(150), Formulas), Theirs, Z3),
    maplist(sat_problem(closed, 150), Formulas, Problems),
    aggregate_all(min(Time, Verdicts),
                  ( between(1, 3, _),
                    seconds_once(maplist(closed_verdict, Problems, Verdicts), Time)
                  ),
                  min(Seconds, Ours)),
    Ratio is Seconds / Z3,
    row('20 formulas of 150 variables', "~2fx the time of Z3 (~w, ~w)",
        [Ratio, time(Seconds), time(Z3)],
        'the same verdicts, at most 1x'-(Ours == Theirs, Ratio =< 1)).

closed_verdict(Problem, Verdict) :-
    verdict(Problem, [signature([t/0, f/0])], Verdict).

%!  open_3sat is det.

open_3sat :-
    open_formulas(30, [], Agree, Slowest),
    row('5 formulas of 30 variables', "the slowest takes ~w", [time(Slowest)],
        'decided in the default budget, as by Z3'-(Agree == true)),
    largest_open(30, Largest),
    row('the largest size, in tens, under 10 s each', "~d variables", [Largest], none).

largest_open(Size0, Size) :-
    Size1 is Size0 + 10,
    (   catch(open_formulas(Size1, [max_steps(1_000_000_000_000)], true, _), time_limit_exceeded,
              fail)
    ->  largest_open(Size1, Size)
    ;   Size = Size0
    ).

open_formulas(Size, Options, Agree, Slowest) :-
    findall(Clauses, ( between(1, 5, Seed), random_3sat(Seed, Size, Clauses) ), Formulas),
    maplist(open_verdict(Size, Options), Formulas, Ours, Times),
    max_list(Times, Slowest),
    z3(maplist(script(Size), Formulas), Theirs, _),
    ( Ours == Theirs -> Agree = true ; Agree = false ).

open_verdict(Size, Options, Clauses, Verdict, Seconds) :-
    sat_problem(open, Size, Clauses, Problem),
    call_with_time_limit(10, seconds_once(verdict(Problem, Options, Verdict), Seconds)).

% With this logic, Z3 uses its SAT solver.
script(Size, Clauses) :-
    format("(reset)~n(set-logic QF_FD)~n"),
    forall(between(1, Size, I), format("(declare-const x~d Bool)~n", [I])),
    forall(member(Clause, Clauses), format("(assert (or~@))~n", [maplist(literal, Clause)])),
    format("(check-sat)~n").

literal(I-t) :- format(" x~d", [I]).
literal(I-f) :- format(" (not x~d)", [I]).
