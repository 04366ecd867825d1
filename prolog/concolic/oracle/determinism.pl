:- module(concolic_determinism,
          [ violations/4                % +Context, +Server, +Results, -Violations
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(ordsets), [ord_intersect/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module('../common/literal', [writable/1]).
:- use_module('../exec/budget', [out_of_time/2]).
:- use_module('../exec/evaluate', [ample_inferences/2, evaluate/6]).
:- use_module('../exec/execute', [observe/4]).
:- use_module('../exec/reached', [coverage_goal/1]).
:- use_module('../exec/status').
:- use_module('../input/entries').
:- use_module('../input/variants').
:- use_module('../program/program', [reachable/3]).
:- use_module('../search/archive', [best_results/4]).

/** <module> Hold predicates to their documented determinism

An entry is judged on the inputs of its search. Any other predicate is judged
on the calls that those inputs lead to, each run again by itself, so it is not
blamed for an input that its callers never pass.
*/

watched_work(25 000).                   % of the results that are traced again; about 0.3 s
calls_per_mode(100).                    % each is run natively
suspects_per_mode(8).                   % each is traced
inferences_per_call(100 000).

%!  violations(+Context, +Server, +Results, -Violations) is det.
%
%   Each of Violations is violation(Label, Det, How, Goal), where How is `fails`,
%   `answers_twice` or `choice_point`.

violations(Context, Server, Results, Violations) :-
    by_rank(Results, Ranked),
    foldl(add_violation(Context), Ranked, [], Outer),
    Watched = Server.inner,
    leading_to(Server.program, Watched, Ranked, Leading),
    inner_results(Context, Watched, Leading, Inner),
    foldl(add_violation(Context), Inner, Outer, Reversed),
    reverse(Reversed, Violations).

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

% The smallest input for each entry and each way of breaking its claim.
add_violation(Context, Result, Violations0, Violations) :-
    Entry = Result.entry,
    (   Result.count > 1
    ->  Expected = answers_twice
    ;   Result.count =:= 1
    ->  Expected = choice_point
    ;   Expected = fails
    ),
    (   \+ memberchk(violation(Entry.label, _, Expected, _), Violations0),
        ( memberchk(violates(_, _), Result.goals) ; \+ out_of_time(Context, oracles) ),
        violation(Context, Result, How),
        \+ memberchk(violation(Entry.label, _, How, _), Violations0)
    ->  entry_goal(Entry, Result.input, Plain),
        (   get_dict(inner, Entry, true), Entry.module \== user
        ->  Goal = Entry.module:Plain
        ;   Goal = Plain
        ),
        Violations = [violation(Entry.label, Entry.get(claim, Entry.det), How, Goal)|Violations0]
    ;   Violations = Violations0
    ).

% Only a native run knows of choice points.
violation(Context, Result, How) :-
    Entry = Result.entry,
    memberchk(Entry.det, [det, semidet]),
    \+ takes_goal(Entry),
    as_good_as(Result.status, fails),
    (   Result.status == fails
    ->  memberchk(violates(_, fails), Result.goals)
    ;   true
    ),
    entry_goal(Entry, Result.input, Goal),
    ample_inferences(Result, Inferences),
    indeterminacy(Context, Entry.module:Goal, Inferences, How).

indeterminacy(Context, Goal, Inferences, How) :-
    observe(Context, concolic_determinism:exit_state(Goal, _), _{answers:2, inferences:Inferences}, Run),
    memberchk(Run.ending, [done, more]),
    findall(State, member(exit_state(_, State)-_, Run.answers), States),
    memberchk(States-How, [[]-fails, [open]-choice_point, [_, _]-answers_twice]).

:- public exit_state/2.

exit_state(Module:(Step, Goal), State) =>
    once(Module:Step),
    exit_state(Module:Goal, State).
exit_state(Goal, State) =>
    call_cleanup(Goal, Exited = true),
    (   Exited == true
    ->  State = closed
    ;   State = open
    ).
