:- module(check_clauses_issues,
          [ issue/4                     % +Predicate, +Arguments, +Options, ?Issue
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(pairs), [pairs_keys/2, pairs_values/2]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module('../selective_unification').
:- use_module(selectors).

/** <module> Each kind of issue as a problem for the solver

A clause _must_ match the calls that fit its selector, if nothing unknown follows
that. It _may_ also match where it compares a term such as `1+2`, which Prolog
evaluates. Each question takes the reading that makes its answer a proof:

| Issue | Positive heads | Negative heads | Proof |
|---|---|---|---|
| missing | | what any clause may match | a solution |
| unreachable | what it may match | what earlier ones must commit on | a conflict |
| overlap | what both must match | what earlier ones may commit on | a solution |
*/

:- meta_predicate proved(0).

%!  issue(+Predicate, +Arguments, +Options, ?Issue) is nondet.
%
%   Predicate is Module:Name, and selectors.pl describes Arguments.

issue(Predicate, Arguments, Options, missing(Goal)) :-
    maplist(example, Arguments, Example),
    question(Predicate, Example, Options, Question, Selectors),
    findall(Head, ( member(Selector, Selectors), handles(Selector, Head) ), Heads),
    maplist(arg(2), Selectors, Patterns),
    missing(Question, Patterns, Heads, Inputs),
    goal(Predicate, Example, Inputs, Goal).
issue(Predicate, Arguments, Options, unreachable(Number, HiddenBy)) :-
    question(Predicate, Arguments, Options, Question, Selectors),
    with_rivals(Selectors, Selector, Rivals),
    arg(1, Selector, Number),
    convlist(commitment, Rivals, Commitments),
    findall(Head, may_match(Selector, Head), Heads),
    maplist(hidden_by(Question, Commitments), Heads, Lists),
    append(Lists, Numbers),
    sort(Numbers, HiddenBy).
issue(Predicate, Arguments, Options, overlap(N, M, Goal)) :-
    maplist(example, Arguments, Example),
    question(Predicate, Example, Options, Question, Selectors),
    with_rivals(Selectors, Second, Rivals),
    Second = selector(M, _, _, Sequel),
    memberchk(Sequel, [commits, body]),
    findall(Head, ( member(Rival, Rivals), may_commit(Rival), may_match(Rival, Head) ), Earlier),
    First = selector(N, _, _, body),
    member(First, Rivals),
    maplist(head, [First, Second], Both),
    solution(Question, Both, Earlier, Inputs),
    goal(Predicate, Example, Inputs, Goal).

% An example of a call leaves an argument unbound where it may.
example(Argument, Example) :-
    ( Argument == unknown -> Example = new ; Example = Argument ).

question(Predicate, Arguments, Options, question(Inputs, Settings), Selectors) :-
    include(is_input, Arguments, Given),
    maplist(typed_input, Given, Types),
    pairs_keys(Types, Inputs),
    Settings = [types(Types), guards(true)|Options],
    ignore(selective_unify(Inputs, [], [], Inputs, _, Settings)),   % Checks the types.
    selectors(Predicate, Arguments, Selectors).

typed_input(Argument, _-Type) :-
    ( atom(Argument) -> Type = any ; arg(1, Argument, Type) ).

goal(_:Name, Arguments, Inputs, Goal) :-
    foldl(goal_argument, Arguments, Terms, Inputs, []),
    Goal =.. [Name|Terms].

goal_argument(new, _) --> !.
goal_argument(shape(any), _) --> !, [_].
goal_argument(_, Input) --> [Input].

% Rivals are the earlier clauses whose heads unify with that of Selector.
with_rivals(Selectors, Selector, Rivals) :-
    append(Earlier, [Selector|_], Selectors),
    arg(2, Selector, Pattern),
    include(has_head_like(Pattern), Earlier, Rivals).

has_head_like(Pattern, selector(_, Other, _, _)) :-
    \+ Pattern \= Other.

solution(question(Vars, Settings), Pos, Neg, Inputs) :-
    proved(selective_unify(Vars, Pos, Neg, Vars, Inputs, Settings)).

hidden_by(question(Vars, Settings), Commitments, Head, Numbers) :-
    pairs_values(Commitments, Neg),
    proved(selective_conflict(Vars, [Head], Neg, Vars, _-Indexes, Settings)),
    findall(Number, ( member(Index, Indexes), nth1(Index, Commitments, Number-_) ), Numbers).

proved(Goal) :-
    catch(Goal, error(Formal, Context), beyond_the_solver(Formal, Context)).

beyond_the_solver(Formal, Context) :-
    \+ memberchk(Formal, [ resource_error(max_steps), resource_error(constraints),
                           domain_error(guard, _) ]),
    throw(error(Formal, Context)).


                 /*******************************
                 *             HEADS            *
                 *******************************/

head(selector(_, Pattern, Tests, _), Head) :-
    guarded(Pattern, Tests, Head).

guarded(Pattern, Tests, (Pattern :- Guard)) :-
    comma_list(Guard, [true|Tests]).

may_match(Selector, Head) :-
    head(Selector, Head).
may_match(Selector, Head) :-
    compared(Selector, Var),
    without_comparisons(Selector, Tests),
    arg(2, Selector, Pattern),
    guarded(Pattern, [\+ number(Var)|Tests], Head).

% Nobody expects a clause for the NaN, which fails `X < 0` and `X >= 0` alike.
handles(Selector, Head) :-
    may_match(Selector, Head).
handles(Selector, Head) :-
    compared(Selector, 1.5NaN),
    arg(2, Selector, Pattern),
    guarded(Pattern, [], Head).

commitment(Selector, Number-Head) :-
    Selector = selector(Number, _, _, commits),
    head(Selector, Head).

may_commit(selector(_, _, _, Sequel)) :-
    memberchk(Sequel, [commits, may_commit]).


                 /*******************************
                 *         MISSING CALLS        *
                 *******************************/

% One example stands for all the calls of its family.
missing(Question, Patterns, Heads, Inputs) :-
    solution(Question, [], Heads, Found),
    (   Inputs = Found
    ;   family(Question-Patterns, Patterns, Found, Family),
        missing(Question, Patterns, [(Family :- true)|Heads], Inputs)
    ).

% Family keeps the roots of Term where a pattern has one, unless the solver made them up.
% So there are only so many families.
family(Named, Patterns, Term, Family) :-
    include(nonvar, Patterns, Rivals),
    (   Rivals \== [],
        sub_term(Known, Named-[true, false]),
        same_root(Term, Known)
    ->  include(same_root(Term), Rivals, Alike),
        (   compound(Term)
        ->  compound_name_arguments(Term, Name, Args),
            foldl(family_argument(Named, Alike), Args, Parts, 1, _),
            compound_name_arguments(Family, Name, Parts)
        ;   Family = Term
        )
    ;   true
    ).

family_argument(Named, Alike, Term, Family, Index, Next) :-
    Next is Index + 1,
    maplist(arg(Index), Alike, Patterns),
    family(Named, Patterns, Term, Family).

same_root(A, B), compound(A), compound(B) =>
    compound_name_arity(A, Name, Arity),
    compound_name_arity(B, Name, Arity).
same_root(A, B) =>
    A == B.
