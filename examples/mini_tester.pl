:- module(mini_tester, [clause_heads/2, test_call/4, test_input/4]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(prolog_code)).
:- use_module(library(selective_unification)).

/** <module> A small test generator for pure Prolog with tests on its inputs

docs/own-tester.md explains it. Types is a list of Input-Type.
*/

:- meta_predicate
    clause_heads(:, -),
    test_input(0, +, +, -).

%!  clause_heads(:Name/Arity, -Heads) is det.
%
%   Heads are the predicate's clause heads, prepared. Each has the tests that its
%   body starts with for a guard.

clause_heads(Module:Name/Arity, Heads) :-
    functor(Head, Name, Arity),
    findall((Head :- Guard), ( body(Module:Head, Calls), guard(Calls, Guard) ), List),
    selective_heads(List, Heads).

guard([Call|Calls], Guard), is_test(Call) => Guard = (Call, Others), guard(Calls, Others).
guard(_, Guard) => Guard = true.

is_test(Goal) :-
    functor(Goal, Name, Arity),
    memberchk(Name/Arity, [ atom/1, integer/1, number/1, (==)/2, (\==)/2,
                            (<)/2, (>)/2, (=<)/2, (>=)/2, (=:=)/2, (=\=)/2 ]).

body(Head, Calls) :-
    clause(Head, Body),
    comma_list(Body, Conjuncts),
    exclude(==(true), Conjuncts, Calls).

%!  test_call(+Heads, ?Goal, +Types, -Clauses) is nondet.
%
%   Grounds the inputs of Goal, once for each set of Clauses that it can match.
%   Its other variables are bound only where that excludes a clause.

test_call(Heads, Goal, Types, Clauses) :-
    pairs_keys(Types, Inputs),
    selective_subset(Goal, Heads, Inputs, Clauses, Goal, [types(Types), guards(true), minimal(true)]).

%!  test_input(:Goal, +Types, +Depth, -Outcome) is nondet.
%
%   Grounds the inputs of Goal, once for each path of at most Depth calls to its
%   first answer. Outcome is `succeeds`, `fails` or `too_deep`.

test_input(Module:Goal, Types, Depth, Outcome) :-
    pairs_keys(Types, Inputs),
    copy_term((Inputs :- true)-[Goal], Start),
    explore([Start], Depth, Module, Types, []-[], Path, Outcome),
    takes(Types, Path, Inputs).

takes(Types, Pos-Neg, Values) :-
    pairs_keys(Types, Inputs),
    selective_unify(Inputs, Pos, Neg, Inputs, Values, [types(Types), guards(true)]).

% The first argument is Prolog's stack of alternatives. Each is Pattern-Goals: what the
% inputs must match to get there, and what is left to prove.
explore([], _, _, _, Path, Path, fails).
explore([_-[]|_], _, _, _, Path, Path, succeeds).
explore([Pattern-[Goal|Goals]|Older], Depth, Module, Types, Path0, Path, Outcome) :-
    (   succ(Left, Depth)
    ->  findall(Next, resolvent(Module, Pattern, Goal, Goals, Next), Candidates),
        split(Candidates, Types, Matching, Path0, Path1),
        append(Matching, Older, Stack),
        explore(Stack, Left, Module, Types, Path1, Path, Outcome)
    ;   Path-Outcome = Path0-too_deep
    ).

% A test is like a call with one clause: it joins the guard of the pattern.
resolvent(Module, (Inputs :- Guard), Goal, Goals, Next) :-
    (   is_test(Goal)
    ->  Next = (Inputs :- Guard, Goal)-Goals
    ;   body(Module:Goal, Calls),
        append(Calls, Goals, Left),
        Next = (Inputs :- Guard)-Left
    ).

% Decides for each clause whether it matches, and keeps only paths that some input takes.
split([], _, [], Path, Path).
split([Pattern-Goals|Candidates], Types, Matching, Pos0-Neg0, Path) :-
    (   Matching = [Pattern-Goals|Others],
        Path1 = [Pattern|Pos0]-Neg0
    ;   Matching = Others,
        Path1 = Pos0-[Pattern|Neg0]
    ),
    takes(Types, Path1, _),
    split(Candidates, Types, Others, Path1, Path).
