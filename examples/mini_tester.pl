:- module(mini_tester, [clause_heads/2, test_call/4, test_input/3]).
:- use_module(library(apply)).
:- use_module(library(clpfd), []).
:- use_module(library(lists)).
:- use_module(library(selective_unification)).

/** <module> A small test generator for pure Prolog with constraints

docs/own-tester.md explains it.
*/

:- meta_predicate
    clause_heads(:, -),
    test_input(0, +, -).

% In the programs that are loaded from now on, clause/2 shows constraints as they are written.
:- set_prolog_flag(optimise_clpfd, false).
:- set_prolog_flag(clpfd_goal_expansion, false).        % its name in SWI-Prolog 9.0

%!  clause_heads(:Name/Arity, -Heads) is det.
%
%   Heads are the predicate's clause heads, prepared. Each carries the constraints
%   that its body starts with.

clause_heads(Module:Name/Arity, Heads) :-
    functor(Head, Name, Arity),
    findall(Guarded,
            ( body(Module:Head, Calls),
              ( post_guard(Calls, Module) -> Guarded = Head ; Guarded = [] )    % [] matches no call
            ),
            List),
    selective_heads(List, Heads).

post_guard([Call|Calls], Module), is_constraint(Call) => Module:Call, post_guard(Calls, Module).
post_guard(_, _) => true.

is_constraint(Goal) :-
    functor(Goal, Name, Arity),
    memberchk(Name/Arity, [dif/2, {}/1, in/2, (#=)/2, (#\=)/2, (#<)/2, (#>)/2, (#=<)/2, (#>=)/2]).

body(Head, Calls) :-
    clause(Head, Body),
    comma_list(Body, Conjuncts),
    exclude(==(true), Conjuncts, Calls).

%!  test_call(+Heads, ?Goal, +Inputs, -Clauses) is nondet.
%
%   Grounds the variables Inputs of Goal, once for each set of Clauses that it can
%   match. Its other variables are bound only where that excludes a clause.

test_call(Heads, Goal, Inputs, Clauses) :-
    selective_subset(Goal, Heads, Inputs, Clauses, Goal, [minimal(true), constraints(true)]).

%!  test_input(:Goal, +Depth, -Outcome) is nondet.
%
%   Grounds the variables of Goal, once for each path of at most Depth calls
%   to its first answer. Outcome is `succeeds`, `fails` or `too_deep`.

test_input(Module:Goal, Depth, Outcome) :-
    term_variables(Goal, Inputs),
    copy_term(Inputs-[Goal], Start),
    explore([Start], Depth, Module, Inputs, []-[], Pos-Neg, Outcome),
    selective_unify(Inputs, Pos, Neg, Inputs, Inputs, [constraints(true)]).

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

% A constraint is like a call with one clause: it leaves its mark on the pattern.
resolvent(Module, Goal, Goals, Next) :-
    (   is_constraint(Goal)
    ->  call(Module:Goal),
        Next = Goals
    ;   body(Module:Goal, Calls),
        append(Calls, Goals, Next)
    ).

% Decides for each clause whether it matches, and keeps only paths that some input takes.
split([], _, [], Path, Path).
split([Pattern-Goals|Candidates], Inputs, Matching, Pos0-Neg0, Path) :-
    (   Matching = [Pattern-Goals|Others],
        Pos-Neg = [Pattern|Pos0]-Neg0
    ;   Matching = Others,
        Pos-Neg = Pos0-[Pattern|Neg0]
    ),
    selective_unify(Inputs, Pos, Neg, Inputs, _, [constraints(true)]),
    split(Candidates, Inputs, Others, Pos-Neg, Path).
