:- module(concolic_raises, []).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(evidence).
:- use_module(raised).
:- use_module(typed).

/** <module> Check: a built-in throws on an input that the author has allowed

The program's own errors, and those of must_be/2, are meant.
*/

:- public check/2.

check(Group, Finding) :-
    raised(Group, Result, Error),
    vouched_for(Group, Result, Untyped),
    unprovoked(Error.formal, Result.entry, Untyped),
    result_goal(Result, Goal),
    functor(Error.call, Name, Arity),
    error_finding(Group, Result, Error,
                  _{ kind:raises,
                     says:"~w admits ~w, on which ~w throws ~w"
                          -[Result.entry.label, shown(Goal), predicate(user:Name/Arity), shown(Error.formal)] },
                  Finding).

% Neither a mode that we guessed nor a value without a type explains the error.
unprovoked(evaluation_error(_), _, _).
unprovoked(type_error(_, _), _, []).
unprovoked(instantiation_error, Entry, Untyped) :-
    ground(Untyped),
    \+ member(open(_), Entry.declared).
