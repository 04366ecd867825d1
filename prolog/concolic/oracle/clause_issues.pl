:- module(concolic_clause_issues, []).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../exec/trace/definitions', [inspecting/1]).
:- use_module('../input/entries').
:- use_module(determinism).
:- use_module(evidence).
:- autoload('../../check_clauses/promises', [broken_promise/3]).

/** <module> Check: library(check_clauses) proves that the clauses break their documentation

It needs no input, and so also sees what the search has missed. A call that no clause matches, or that
two do, is then run. The first is held only against an entry, as the callers of any other predicate may
never make it.
*/

:- public check/2.

check(Group, Finding) :-
    reached_predicate(Group, Module:Name/Arity),
    documented_modes(Group, Module:Name/Arity, [First|Others]),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, number_of_clauses(Count)),
    Count > 1,                          % The search soon gets past one clause.
    maplist(promise, [First|Others], Modes),
    inspecting(findall(Fault, broken_promise(Module:Head, Modes, Fault), Faults)),
    member(fault(Clause, Det, Issue), Faults),
    ( Issue = missing(_) -> is_entry(Group, Module:Name/Arity) ; true ),
    once(( member(Entry, [First|Others]), confirmed(Issue, Group, Entry, Det, Found) )),
    at_clause(Clause, Found, Finding).

is_entry(Group, PI) :-
    once(( entry_results(Group, [Result|_]), entry_predicate(Result.entry, PI) )).

promise(Entry, Arguments-Entry.det) :-
    maplist(written, Entry.declared, Arguments).

written(in(Type), +(Type)).
written(open(Type), ?(Type)).
written(out, -(any)).

confirmed(unreachable(Nth, HiddenBy), Group, Entry, _, Finding) =>
    atomic_list_concat(HiddenBy, ' or ', Earlier),
    entry_predicate(Entry, PI),
    unsearched(Entry, _, Result),
    finding(Group, Result,
            _{ class:bug, kind:unreachable, cause:unreachable(PI, Nth),
               says:"no call reaches clause ~w of ~w, as clause ~w commits first"-[Nth, predicate(PI), Earlier] },
            Finding).
confirmed(missing(Goal), Group, Entry, det, Finding) =>
    Entry.det == det,
    unsearched(Entry, Goal, Result),
    violation(Group, Result, fails, Finding).
confirmed(overlap(_, _, Goal), Group, Entry, Det, Finding) =>
    Entry.det == Det,
    admits(Entry, Goal),
    unsearched(Entry, Goal, Result),
    violation(Group, Result, How, Finding),
    How \== fails.
confirmed(_, _, _, _, _) =>
    fail.
