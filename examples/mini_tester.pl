:- module(mini_tester, [test_input/3]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(selective_unification)).

/** <module> A small test generator for pure Prolog

docs/own-tester.md explains it.
*/

:- meta_predicate test_input(0, +, -).

%!  test_input(:Goal, +Depth, -Outcome) is nondet.
%
%   Grounds the variables of Goal, once for each path of at most Depth calls
%   to its first answer. Outcome is `succeeds`, `fails` or `too_deep`.

test_input(Module:Goal, Depth, Outcome) :-
    term_variables(Goal, Inputs),
    copy_term(Inputs-[Goal], Start),
    explore([Start], Depth, Module, Inputs, []-[], Pos-Neg, Outcome),
    selective_unify(Inputs, Pos, Neg, Inputs).

% The first argument is Prolog's stack of alternatives. Each is Pattern-Goals: what the
% inputs must unify with to get there, and what is left to prove.
explore([], _, _, _, Path, Path, fails).
explore([_-[]|_], _, _, _, Path, Path, succeeds).
explore([Pattern-[Goal|Goals]|Older], Depth, Module, Inputs, Path0, Path, Outcome) :-
    (   succ(Left, Depth)
    ->  findall(Pattern-Next, resolvent(Module, Goal, Goals, Next), Candidates),
        split(Candidates, Inputs, Matching, Path0, Path1),
        append(Matching, Older, Stack),
        explore(Stack, Left, Module, Inputs, Path1, Path, Outcome)
    ;   Path-Outcome = Path0-too_deep
    ).

resolvent(Module, Goal, Goals, Next) :-
    clause(Module:Goal, Body),
    comma_list(Body, Conjuncts),
    exclude(==(true), Conjuncts, Calls),
    append(Calls, Goals, Next).

% Decides for each clause whether it matches, and keeps only paths that some input takes.
split([], _, [], Path, Path).
split([Pattern-Goals|Candidates], Inputs, Matching, Pos0-Neg0, Path) :-
    (   Matching = [Pattern-Goals|Others],
        Pos-Neg = [Pattern|Pos0]-Neg0
    ;   Matching = Others,
        Pos-Neg = Pos0-[Pattern|Neg0]
    ),
    selective_unify(Inputs, Pos, Neg, Inputs, _),
    split(Candidates, Inputs, Others, Pos-Neg, Path).
