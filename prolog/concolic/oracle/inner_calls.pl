:- module(concolic_inner_calls, []).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(ordsets), [ord_intersect/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module('../common/literal', [writable/1]).
:- use_module('../exec/budget', [out_of_time/2]).
:- use_module('../exec/evaluate', [evaluate/6]).
:- use_module('../exec/reached', [coverage_goal/1]).
:- use_module('../exec/status').
:- use_module('../input/entries').
:- use_module('../input/variants').
:- use_module('../program/program', [reachable/3]).
:- use_module('../search/archive', [best_results/4]).
:- use_module(determinism).
:- use_module(evidence).

/** <module> Check: a predicate behind the entries breaks its documented determinism

It is judged on the calls that the entries' inputs lead to, each run again by itself. So it is not
blamed for an input that its callers never pass.
*/

:- public check/2.

watched_work(25 000).                   % of the results that are traced again; about 0.3 s
calls_per_mode(100).                    % each is run natively
suspects_per_mode(8).                   % each is traced
inferences_per_call(100 000).

check(Group, Finding) :-
    in_time(Group),
    _{context:Context, server:Server} :< Group,
    leading_to(Server.program, Server.inner, Group.results, Leading),
    inner_results(Context, Server.inner, Leading, Results),
    violation_among(Group.put(results, Results), Finding).

% The results whose entries can reach one of Watched.
leading_to(Program, Watched, Results0, Results) :-
    maplist(entry_predicate, Watched, PIs),
    sort(PIs, Wanted),
    findall(PI,
            ( distinct(PI, ( member(Result, Results0), result_predicate(Result, PI) )),
              reachable(Program, [PI], Reached),
              ord_intersect(Wanted, Reached)
            ),
            Callers),
    include(result_of(Callers), Results0, Results).

result_of(PIs, Result) :-
    result_predicate(Result, PI),
    memberchk(PI, PIs).

result_predicate(Result, PI) :-
    entry_predicate(Result.entry, PI).

inner_results(_, _, [], []) :-
    !.
inner_results(Context, Watched, Ranked, Inner) :-
    findall(PI, ( member(Entry, Watched), entry_predicate(Entry, _:PI) ), Names),
    findall(Call, distinct(Call, inner_call(Context, Names, Ranked, Call)), Calls),
    suspects_per_mode(Max),
    findall(Result,
            ( member(Entry, Watched), limit(Max, inner_result(Context, Entry, Calls, Result)) ),
            Results),
    by_rank(Results, Inner).

% A call from a run that changed some state might need that state.
inner_call(Context, Names, Ranked, Owner:Goal) :-
    include(quick_and_pure, Ranked, Fit),
    best_results(coverage_goal, Fit, Pairs, Others),
    pairs_values(Pairs, Best),
    append(Best, Others, Results),
    watched_work(Budget),
    affordable(Results, Budget, Result),
    \+ out_of_time(Context, inner_calls),
    evaluate(Context, Result.entry, Result.input, 0, plain(watch(Names)), Again),
    member(called(Module:Goal), Again.notes),
    writable(Goal),
    predicate_property(Module:Goal, implementation_module(Owner)).

% Result is one of the first, until their work has used up Budget.
affordable([First|Results], Budget, Result) :-
    (   Result = First
    ;   Left is Budget - First.work,
        Left > 0,
        affordable(Results, Left, Result)
    ).

quick_and_pure(Result) :-
    as_good_as(Result.status, fails),
    Result.effort =:= 0,
    Result.stateful == false.

inner_result(Context, Entry, Calls, Result) :-
    entry_predicate(Entry, Owner:_),
    variants(Entry.put(inner, true), Variants),
    calls_per_mode(Max),
    limit(Max, ( member(Owner:Goal, Calls), once(( member(Variant, Variants), admits(Variant, Goal) )) )),
    \+ out_of_time(Context, oracles),
    inferences_per_call(Inferences),
    indeterminacy(Context, Variant.module:Goal, Inferences, How),
    ( How == fails -> Variant.det == det ; true ),
    once(entry_goal(Variant, Input, Goal)),
    evaluate(Context, Variant, Input, 0, record(none), Result).
