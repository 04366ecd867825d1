:- module(concolic_findings,
          [ group_findings/4            % +Session, +Cases, +Host, -Findings
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module(library(ordsets), [ord_subset/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../common/counters').
:- use_module('../exec/behaviour').
:- use_module('../exec/context').
:- use_module('../exec/run').
:- use_module('../exec/status').
:- use_module('../exec/verdict').
:- use_module('../input/entries').
:- use_module('../input/shapes', [well_formed/2]).
:- use_module('../input/shrink').
:- use_module('../program/fingerprints', []).

/** <module> From suspect inputs to findings that are real

The search only suspects. A suspect is run again, shrunk, and reported if it is
not one that has been reported already: one of the same entry and kind, whose
clauses it also takes.

A goal that is merely slow is no finding. It gets the time that is left, and is said not to
terminate only if loops.pl can prove it.
*/

per_kind(3).                            % findings; more are the same bug over again
suspects_per_kind(12).                  % each is shrunk
slow_inferences(30 000 000).            % a few seconds, if that many are left

%!  group_findings(+Session, +Cases, +Host, -Findings) is det.
%
%   Findings is a dict of `found` and `skipped`. Each found is a dict of `label`,
%   `goal`, `kind`, `behaviours`, and `order`, by which the most telling come
%   first. Each skipped is Goal-Why, for an input that could not be judged.
%   `settled` has the cases that only a longer run could judge, with the features of that verdict.

group_findings(Session0, Cases, Host, findings{found:Found, skipped:Skipped, settled:Settled}) :-
    host_session(Session0, Host, Session),
    by_rank(Cases, Ranked),
    convlist(suspect, Ranked, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Suspects),
    trie_new(Tried),
    foldl(follow_up(Session, Tried), Suspects, []-[], Latest-Unjudged),
    findall(Case, trie_gen(Tried, settled(_), Case), Settled),
    reverse(Latest, Found),
    reverse(Unjudged, Skipped).

% The quick ones come first, as the slow ones may take all the time.
suspect(Case, Order-Case) :-
    (   Case.verdict = wrong(Kind)
    ->  telling(Case.entry, Case.input, Kind, Order)
    ;   Case.verdict = unjudged(Why),
        (   Why == one_too_long
        ->  Order = slow(1, Case.size)
        ;   Order = slow(2, Case.size)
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

follow_up(Session, Tried, Case, Found0-Skipped0, Found-Skipped) :-
    Entry = Case.entry,
    Key = Entry.label-Case.verdict,
    (   trie_lookup(Tried, Key, Times)
    ->  true
    ;   Times = 0
    ),
    (   worth_following(Session, Case, Times, Found0)
    ->  count(Tried, Key, _),
        confirmed(Session, Entry, Case.input, Case.verdict, Result),
        (   Case.verdict = unjudged(_), Result \= unjudged(_)
        ->  ( Result = same(Uncompared) -> true ; Uncompared = [] ),
            findall(Feature, judged_feature(Session, Case.notes, Uncompared, Feature), Features),
            count(Tried, serial, Nth),
            trie_insert(Tried, settled(Nth), Case.put(features, Features))
        ;   true
        )
    ;   Times =:= 0, Case.verdict = unjudged(Why)
    ->  Result = unjudged(Why)
    ;   Result = none
    ),
    (   Result = found(Finding), \+ reported(Finding, Found0)
    ->  Found-Skipped = [Finding|Found0]-Skipped0
    ;   Result = unjudged(Reason0),
        reason(Reason0, Reason),
        \+ memberchk(_-Reason, Skipped0)
    ->  entry_goal(Entry, Case.input, Goal),
        Found-Skipped = Found0-[Goal-Reason|Skipped0]
    ;   Found-Skipped = Found0-Skipped0
    ).

reason(one_too_long, Reason) => Reason = too_long.
reason(Why, Reason) => Reason = Why.

worth_following(Session, Case, Times, Found) :-
    suspects_per_kind(Most),
    Times < Most,
    (   Case.verdict = wrong(Kind)
    ->  (   Found == []
        ->  true
        ;   Session.first_only == false,
            \+ out_of_time(Session, replaying),
            clauses(Case, Clauses),
            \+ reported(_{label:Case.entry.label, kind:Kind, clauses:Clauses}, Found)
        )
    ;   slow_suspect(Session, Case.verdict),
        \+ ( Found \== [], Session.first_only == true ),
        \+ ( member(Other, Found), Other.label == Case.entry.label, memberchk(loops, Other.kind) ),
        \+ out_of_time(Session, slow_goals)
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

clauses(Case, Clauses) :-
    findall(Note, ( member(Note, Case.notes), taken(Note) ), Notes),
    sort(Notes, Clauses).

taken(entered(_)).
taken(branch(_)).
taken(old(_)).

% Result is found(Finding), same(Uncompared) or unjudged(Why).
confirmed(Session, Entry, Input0, wrong(Kind), Result) =>
    usual_bounds(Session, Bounds),
    (   real(Session, Entry, Bounds, Kind, Input0, _)
    ->  shrink(Entry, minimal, still_wrong(Session, Entry, Kind), Input0, Smallest),
        once(( member(Input, [Smallest, Input0]),
               real(Session, Entry, Bounds, Kind, Input, Behaviours)
             ; Behaviours = none
             )),
        finding(Session, Entry, Input, Kind, Behaviours, Result)
    ;   Result = unjudged(varies)
    ).
confirmed(Session, Entry, Input, unjudged(_), Result) =>
    entry_goal(Entry, Input, Goal),
    usual_bounds(Session, Usual),
    (   Session.task == against,
        examine(Session, Entry, Goal, Usual, examined(unjudged(one_too_long), Unfinished)),
        endless_version(Session, Entry, Goal, Unfinished, Behaviours)
    ->  maplist(behaviour_kind, Behaviours, Kinds),
        finding(Session, Entry, Input, [termination|Kinds], Behaviours, Result)
    ;   patient_bounds(Session, Bounds),
        examine(Session, Entry, Goal, Bounds.put(thorough, true), examined(Verdict, Behaviours)),
        (   Verdict = wrong(Kind)
        ->  finding(Session, Entry, Input, Kind, Behaviours, Result)
        ;   Verdict = unjudged(_)
        ->  Result = Verdict
        ;   Behaviours = [New, Old]
        ->  uncompared(Session.compare, New, Old, Uncompared),
            Result = same(Uncompared)
        ;   Result = same([])
        )
    ).

patient_bounds(Session, Bounds) :-
    usual_bounds(Session, Usual),
    seconds_left(Session, slow_goals, Left),
    (   Session.task == check
    ->  current_prolog_flag(max_tagged_integer, Inferences),
        Seconds is max(Usual.seconds, Left)
    ;   slow_inferences(Inferences),
        Seconds is max(Usual.seconds, Left / 2)
    ),
    Bounds = Usual.put(_{inferences:Inferences, seconds:Seconds}).

real(Session, Entry, Bounds, Kind, Input, Behaviours) :-
    entry_goal(Entry, Input, Goal),
    examine(Session, Entry, Goal, Bounds.put(thorough, true), examined(wrong(Kind), Behaviours)).

% Shrinking must not trade a real failure for an error on a smaller input.
still_wrong(Session, Entry, Kind, Input) :-
    \+ out_of_time(Session, slow_goals),
    judge_input(Session, Entry, Input, wrong(Kind)).

finding(_, _, _, _, none, Result) =>
    Result = unjudged(varies).
finding(Session, Entry, Input, Kind, Behaviours, Result) =>
    entry_goal(Entry, Input, Goal),
    telling(Entry, Input, Kind, Order),
    run(Session, Entry, Input, 0, plain(none), Case, _),
    clauses(Case, Clauses),
    Result = found(finding{ label:Entry.label, module:Entry.module, goal:Goal, kind:Kind,
                            behaviours:Behaviours, order:Order, clauses:Clauses }).
