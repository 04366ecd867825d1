:- module(concolic_findings,
          [ group_findings/4            % +Context, +Results, +Server, -Findings
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module(library(ordsets), [ord_subset/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../common/counters').
:- use_module('../exec/behaviour').
:- use_module('../exec/budget', [out_of_time/2, seconds_left/3]).
:- use_module('../exec/context').
:- use_module('../exec/evaluate', [evaluate/6, packed_result/2, unpacked_result/3]).
:- use_module('../exec/execute', [execute/5]).
:- use_module('../exec/reached', [judged_goal/4]).
:- use_module('../exec/status').
:- use_module('../exec/verdict').
:- use_module('../input/entries').
:- use_module('../input/shapes', [well_formed/2]).
:- use_module('../input/shrink').
:- use_module('../process/worker', [ask_baseline/2]).
:- use_module('../program/fingerprints', []).

/** <module> From suspect inputs to findings that are real

The search only suspects. A suspect is run again, shrunk, and reported if it is
not one that has been reported already: one of the same entry and kind, whose
clauses it also takes.

A goal that is merely slow is no finding. It gets the time that is left, and is said not to
terminate only if loops.pl can prove it.
*/

:- public entered_here/4.

per_kind(3).                            % findings; more are the same bug over again
suspects_per_kind(12).                  % each is shrunk
slow_inferences(30 000 000).            % a few seconds, if that many are left

%!  group_findings(+Context, +Results, +Server, -Findings) is det.
%
%   Findings is a dict of `found` and `skipped`. Each found is a dict of `label`,
%   `goal`, `kind`, `behaviours`, the notes that only this goal has `judged`, and `order`, by which the
%   most telling come first. Each skipped is Goal-Why, for an input that could not be judged.
%   `settled` has the results that only a longer run could judge, with the goals of that verdict.

group_findings(Context0, Packed, Server, findings{found:Found, skipped:Skipped, settled:Settled}) :-
    worker_context(Context0, Server, Context),
    maplist(unpacked_result(Context), Packed, Results),
    by_rank(Results, Ranked),
    convlist(suspect, Ranked, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Suspects),
    trie_new(Tried),
    foldl(follow_up(Context, Tried), Suspects, []-[], Latest-Unjudged),
    findall(Result, trie_gen(Tried, settled(_), Result), Settled),
    reverse(Latest, Found),
    reverse(Unjudged, Skipped).

% The quick ones come first, as the slow ones may take all the time.
suspect(Result, Order-Result) :-
    (   Result.verdict = wrong(Kind)
    ->  telling(Result.entry, Result.input, Kind, Order)
    ;   Result.verdict = unjudged(Why),
        (   Why == one_too_long
        ->  Order = slow(1, Result.size)
        ;   Order = slow(2, Result.size)
        )
    ).

telling(Entry, Input, Kind, Order) :-
    input_size(Input, Own),
    Size is float(Own + Entry.penalty),
    (   misuse(Entry, Kind)
    ->  Fairness = 4
    ;   \+ well_formed(Entry, Input)
    ->  Fairness = 3
    ;   ( memberchk(throws(_), Kind) ; memberchk(loops, Kind) )
    ->  Fairness = 2
    ;   Fairness = 1
    ),
    Order = quick(Fairness, Size).

follow_up(Context, Tried, Result, Found0-Skipped0, Found-Skipped) :-
    Entry = Result.entry,
    Key = Entry.label-Result.verdict,
    (   trie_lookup(Tried, Key, Times)
    ->  true
    ;   Times = 0
    ),
    (   worth_following(Context, Result, Times, Found0)
    ->  count(Tried, Key, _),
        confirmed(Context, Entry, Result.input, Result.verdict, Outcome),
        (   Result.verdict = unjudged(_), Outcome \= unjudged(_)
        ->  ( Outcome = same(Uncompared) -> true ; Uncompared = [] ),
            findall(Judged, judged_goal(Context, Result.notes, Uncompared, Judged), Goals),
            count(Tried, serial, Nth),
            packed_result(Result.put(goals, Goals), Packed),
            trie_insert(Tried, settled(Nth), Packed)
        ;   true
        )
    ;   Times =:= 0, Result.verdict = unjudged(Why)
    ->  Outcome = unjudged(Why)
    ;   Outcome = none
    ),
    (   Outcome = found(Finding), \+ reported(Finding, Found0)
    ->  Found-Skipped = [Finding|Found0]-Skipped0
    ;   Outcome = unjudged(Reason0),
        reason(Reason0, Reason),
        \+ memberchk(_-Reason, Skipped0)
    ->  entry_goal(Entry, Result.input, Goal),
        Found-Skipped = Found0-[Goal-Reason|Skipped0]
    ;   Found-Skipped = Found0-Skipped0
    ).

reason(one_too_long, Reason) => Reason = too_long.
reason(Why, Reason) => Reason = Why.

worth_following(Context, Result, Times, Found) :-
    suspects_per_kind(Most),
    Times < Most,
    (   Result.verdict = wrong(Kind)
    ->  (   Found == []
        ->  true
        ;   Context.first_only == false,
            \+ out_of_time(Context, asserting),
            clauses(Result, Clauses),
            \+ reported(_{label:Result.entry.label, kind:Kind, clauses:Clauses}, Found)
        )
    ;   slow_suspect(Context, Result.verdict),
        \+ ( Found \== [], Context.first_only == true ),
        \+ ( member(Other, Found), Other.label == Result.entry.label, memberchk(loops, Other.kind) ),
        \+ out_of_time(Context, slow_goals)
    ).

reported(Finding, Found) :-
    include(alike(Finding), Found, Alike),
    (   per_kind(Most), length(Alike, Most)
    ->  true
    ;   member(Other, Alike),
        ord_subset(Other.clauses, Finding.clauses)
    ->  true
    ).

alike(Finding, Other) :-
    Other.label-Other.kind == Finding.label-Finding.kind.

clauses(Result, Clauses) :-
    findall(Note, ( member(Note, Result.notes), taken(Note) ), Notes),
    sort(Notes, Clauses).

taken(entered(_)).
taken(branch(_)).
taken(old(_)).

% Outcome is found(Finding), same(Uncompared) or unjudged(Why).
confirmed(Context, Entry, Input0, wrong(Kind), Outcome) =>
    usual_limits(Context, Limits),
    (   real(Context, Entry, Limits, Kind, Input0, _)
    ->  shrinking_passes(finding, Passes),
        shrink(Passes, Entry, still_wrong(Context, Entry, Kind), Input0, Smallest),
        once(( member(Input, [Smallest, Input0]),
               real(Context, Entry, Limits, Kind, Input, Behaviours)
             ; Behaviours = none
             )),
        (   ill_typed(Context, Entry, Input, Kind, Behaviours)
        ->  Outcome = unjudged(ill_typed)
        ;   finding(Context, Entry, Input, Kind, Behaviours, Outcome)
        )
    ;   Outcome = unjudged(varies)
    ).
confirmed(Context, Entry, Input, unjudged(_), Outcome) =>
    entry_goal(Entry, Input, Goal),
    usual_limits(Context, Usual),
    (   examine(Context, Entry, Goal, Usual, examined(Slow, Unfinished)),
        slow_suspect(Context, Slow),
        endless_version(Context, Entry, Goal, Unfinished, Behaviours)
    ->  maplist(behaviour_kind, Behaviours, Kinds),
        finding(Context, Entry, Input, [termination|Kinds], Behaviours, Outcome)
    ;   patient_limits(Context, Limits),
        examine(Context, Entry, Goal, Limits.put(thorough, true), examined(Verdict, Behaviours)),
        (   Verdict = wrong(Kind)
        ->  finding(Context, Entry, Input, Kind, Behaviours, Outcome)
        ;   Verdict = unjudged(_)
        ->  Outcome = Verdict
        ;   Behaviours = [New, Old]
        ->  uncompared(Context.compare, New, Old, Uncompared),
            Outcome = same(Uncompared)
        ;   Outcome = same([])
        )
    ).

% Neither version answers, and one throws for the type of a term whose type we have guessed. That
% may be a new check of the type, unless both versions throw for that term in a smaller input.
ill_typed(Context, Entry, Input, Kind, [New, Old]) :-
    New.count-Old.count == 0-0,
    misuse(Entry, Kind),
    once(( member(Behaviour, [Old, New]), culprit(Behaviour, Culprit) )),
    shrink([reduce(minimal)], Entry, both_refuse(Context, Entry, Culprit), Input, Smaller),
    Smaller \=@= Input.

both_refuse(Context, Entry, Culprit, Input) :-
    \+ out_of_time(Context, slow_goals),
    entry_goal(Entry, Input, Goal),
    usual_limits(Context, Limits),
    examine(Context, Entry, Goal, Limits, examined(fine(false), Behaviours)),
    forall(member(Behaviour, Behaviours), ( culprit(Behaviour, Other), Other == Culprit )).

culprit(Behaviour, Culprit) :-
    Behaviour.exception = thrown(Ball),
    subsumes_term(error(type_error(_, _), _), Ball),
    Ball = error(type_error(Type, Term), _),
    ( Type == evaluable, Term = Name/0 -> Culprit = Name ; Culprit = Term ).

patient_limits(Context, Limits) :-
    usual_limits(Context, Usual),
    seconds_left(Context, slow_goals, Left),
    (   Context.task == check
    ->  current_prolog_flag(max_tagged_integer, Inferences),
        Seconds is max(Usual.seconds, Left)
    ;   slow_inferences(Inferences),
        Seconds is max(Usual.seconds, Left / 2)
    ),
    Limits = Usual.put(_{inferences:Inferences, seconds:Seconds}).

real(Context, Entry, Limits, Kind, Input, Behaviours) :-
    entry_goal(Entry, Input, Goal),
    examine(Context, Entry, Goal, Limits.put(thorough, true), examined(wrong(Kind), Behaviours)).

% Shrinking must not trade a real failure for an error on a smaller input.
still_wrong(Context, Entry, Kind, Input) :-
    \+ out_of_time(Context, slow_goals),
    judge_input(Context, Entry, Input, wrong(Kind)).

finding(_, _, _, _, none, Outcome) =>
    Outcome = unjudged(varies).
finding(Context, Entry, Input, Kind, Behaviours, Outcome) =>
    (   Behaviours = [New|_], get_dict(goal, New, Goal)
    ->  entered_later(Context, Entry, Goal, Judged)
    ;   entry_goal(Entry, Input, Goal),
        Judged = []
    ),
    telling(Entry, Input, Kind, Order),
    evaluate(Context, Entry, Input, 0, plain(none), Result),
    clauses(Result, Clauses),
    Outcome = found(finding{ label:Entry.label, module:Entry.module, goal:Goal, kind:Kind,
                            behaviours:Behaviours, order:Order, clauses:Clauses, judged:Judged }).

% A binding after the call enters clauses that no run of the search has.
entered_later(Context, Entry, Goal, Notes) :-
    portable_context(Context, Plain),
    entered(Context, Entry.module:Goal, New),
    ask_baseline(concolic_findings:entered_here(Plain, Entry.old:Goal), Old),
    findall(old(Note), member(Note, Old), Notes, New).

entered_here(Context0, Goal, Server, Notes) :-
    worker_context(Context0, Server, Context),
    entered(Context, Goal, Notes).

entered(Context, Goal, Notes) :-
    usual_limits(Context, Limits),
    execute(Context, goal(Goal), [coverage], Limits, Result),
    Notes = Result.covered.
