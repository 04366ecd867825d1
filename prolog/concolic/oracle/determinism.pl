:- module(concolic_determinism,
          [ violation/4                 % +Group, +Result, ?How, -Finding
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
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
:- use_module(evidence).
:- use_module(typed).

/** <module> Check: a predicate breaks its documented determinism

An entry is judged on the inputs of its search. Any other predicate is judged
on the calls that those inputs lead to, each run again by itself, so it is not
blamed for an input that its callers never pass.

That a `det` predicate fails is only a hint, unless its inputs have declared types.
*/

watched_work(25 000).                   % of the results that are traced again; about 0.3 s
calls_per_mode(100).                    % each is run natively
suspects_per_mode(8).                   % each is traced
inferences_per_call(100 000).

:- public check/2, exit_state/2.

check(Group, Finding) :-
    (   Results = Group.results
    ;   _{context:Context, server:Server} :< Group,
        leading_to(Server.program, Server.inner, Group.results, Leading),
        inner_results(Context, Server.inner, Leading, Results)
    ),
    member(How, [fails, answers_twice, choice_point]),
    member(Result, Results),
    suspect(Result, How),
    Key = violation(Result.entry.module, Result.entry.label, How),
    \+ trie_lookup(Group.known, Key, _),
    ( memberchk(violates(_, _), Result.goals) -> true ; in_time(Group) ),
    violation(Group, Result, How, Finding),
    trie_insert(Group.known, Key, reported).

suspect(Result, How) :-
    memberchk(Result.entry.det, [det, semidet]),
    as_good_as(Result.status, fails),
    (   Result.count > 1
    ->  How = answers_twice
    ;   Result.count =:= 1
    ->  How = choice_point
    ;   How = fails,
        memberchk(violates(_, fails), Result.goals)
    ).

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

%!  violation(+Group, +Result, ?How, -Finding) is semidet.
%
%   In a native run the goal of Result `fails`, `answers_twice` or leaves a `choice_point`. Only
%   such a run knows of the last.

violation(Group, Result, How, Finding) :-
    Entry = Result.entry,
    \+ takes_goal(Entry),
    result_goal(Result, Goal),
    ample_inferences(Result, Inferences),
    indeterminacy(Group.context, Entry.module:Goal, Inferences, How),
    breach(How, Cause, Words),
    ( How == fails, \+ within_types(Result) -> Class = hint ; Class = bug ),
    ( get_dict(inner, Entry, true), Entry.module \== user -> Shown = Entry.module:Goal ; Shown = Goal ),
    Claim = Entry.get(claim, Entry.det),
    finding(Group, Result,
            _{ class:Class, kind:How, cause:Cause, symptom:How, goal:Shown, documented:Claim,
               says:"~w is ~w, but ~w ~w"-[Entry.label, Claim, shown(Shown), Words] },
            Finding).

breach(fails, fails, "fails").
breach(answers_twice, extra_answer, "answers twice").
breach(choice_point, extra_answer, "leaves a choice point").

indeterminacy(Context, Goal, Inferences, How) :-
    observe(Context, concolic_determinism:exit_state(Goal, _), _{answers:2, inferences:Inferences}, Run),
    memberchk(Run.ending, [done, more]),
    findall(State, member(exit_state(_, State)-_, Run.answers), States),
    memberchk(States-How, [[]-fails, [open]-choice_point, [_, _]-answers_twice]).

exit_state(Module:(Step, Goal), State) =>
    once(Module:Step),
    exit_state(Module:Goal, State).
exit_state(Goal, State) =>
    call_cleanup(Goal, Exited = true),
    (   Exited == true
    ->  State = closed
    ;   State = open
    ).
