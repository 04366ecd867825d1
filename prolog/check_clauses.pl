:- module(check_clauses,
          [ clause_issue/2,             % :Mode, -Issue
            clause_issue/3,             % :Mode, -Issue, +Options
            list_clause_issues/0,
            list_clause_issues/1        % +Options
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(error), [domain_error/2, existence_error/2, must_be/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(option), [option/3]).
:- use_module(check_clauses/issues).
:- autoload('check_clauses/faults', [fault/2]).

/** <module> Missing, unreachable and overlapping clauses

Proves facts about the clauses of a predicate, from their heads, the guards
that they start with, and their cuts. Nothing is run.

```
size([], empty).
size([_], one).
size([_, _, _|_], many).

?- clause_issue(size(+list(atom), -), Issue).
Issue = missing(size([a, b], _)).
```

Loading this library adds list_clause_issues/0 to check/0.
*/

:- meta_predicate
    clause_issue(:, -),
    clause_issue(:, -, +).

:- predicate_options(clause_issue/3, 3, [type_definitions(list), max_steps(nonneg)]).
:- predicate_options(list_clause_issues/1, 1, [module_class(list(oneof([user, library, system])))]).

%!  clause_issue(:Mode, -Issue) is nondet.
%!  clause_issue(:Mode, -Issue, +Options) is nondet.
%
%   Issue holds of the calls that Mode allows. An argument of Mode is `+Type` for a
%   ground term of a type of selective_unify/6, `+` for any ground term, `-` for a
%   new variable, or `?` for anything. Clauses count from 1. Issue is one of:
%
%     - missing(Goal)
%       No clause matches Goal.
%     - unreachable(N, HiddenBy)
%       No call gets past the head and guards of clause N, since one of the
%       clauses HiddenBy commits first. That list is empty if no call matches.
%     - overlap(N, M, Goal)
%       Goal matches both clauses, and no clause before M commits.
%
%   Each issue is proved. Where a guard is beyond the solver, there may be others.
%   Options are type_definitions/1 and max_steps/1 of selective_unify/6.
%
%   @error domain_error(mode, Argument), existence_error(procedure, Indicator),
%          and those of selective_unify/6 for a type.

clause_issue(Mode, Issue) :-
    clause_issue(Mode, Issue, []).

clause_issue(Qualified, Issue, Options) :-
    strip_module(Qualified, Module, Mode),
    must_be(callable, Mode),
    must_be(list, Options),
    Mode =.. [Name|Written],
    maplist(argument, Written, Arguments),
    (   current_predicate(_, Module:Mode)
    ;   predicate_property(Module:Mode, defined)
    ;   functor(Mode, Name, Arity),
        existence_error(procedure, Module:Name/Arity)
    ),
    !,
    findall(Option,
            ( member(Option, [type_definitions(_), max_steps(_)]), memberchk(Option, Options) ),
            Passed),
    issue(Module:Name, Arguments, Passed, Issue).

argument(Written, Argument) :-
    must_be(nonvar, Written),
    (   Written =.. [Sign|Types],
        ( Types = [Type] -> true ; Types == [], Type = any ),
        memberchk(Sign-Argument, [(+)-ground(Type), (++)-ground(Type), (-)-new, (--)-new,
                                  (?)-unknown, (@)-unknown])
    ->  true
    ;   domain_error(mode, Written)
    ).

%!  list_clause_issues is det.
%!  list_clause_issues(+Options) is det.
%
%   Warns of the issues that a PlDoc line or det/1 makes a fault, in the loaded
%   modules. The option module_class(Classes) picks those, and is `[user]` by default.

list_clause_issues :-
    list_clause_issues([]).

list_clause_issues(Options) :-
    option(module_class(Classes), Options, [user]),
    must_be(list(oneof([user, library, system])), Classes),
    forall(fault(Classes, Fault), print_message(warning, check_clauses(Fault))).

:- use_module(library(check), []).
:- multifile check:checker/2.

check:checker(check_clauses:list_clause_issues, 'missing, unreachable and overlapping clauses').
