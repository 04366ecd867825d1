:- module(concolic_archive,
          [ new_archive/1,              % -Archive
            archive_add/3,              % +Archive, +Result, -Gains
            archive_status/3,           % +Archive, ?Goal, -Status
            best_results/4,             % :Wanted, +Results, -Best, -Others
            results_by_goal/3           % :Wanted, +Results, -Groups
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, include/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_values/2]).
:- use_module('../common/counters', [trie_replace/3]).
:- use_module('../exec/status').

:- set_prolog_flag(optimise, true).

/** <module> For each goal, the best input that reaches it

The search keeps a result only if its _archive_ gains by it. Afterwards the same rule gives
each goal to the input that becomes its test. Best is as rank/2 says, and of equals the first.

An archive is a trie from each goal to the status and size of its best result.
*/

:- meta_predicate
    best_results(1, +, -, -),
    results_by_goal(1, +, -).

%!  new_archive(-Archive) is det.

new_archive(Archive) :-
    trie_new(Archive).

%!  archive_add(+Archive, +Result, -Gains) is det.
%
%   Gains has Gain-Goal for each goal for which Result is now the best. Gain is `status` if the goal
%   is new or has a better status, and `size` if Result is only smaller.

archive_add(Archive, Result, Gains) :-
    _{goals:Goals, status:Status, size:Size} :< Result,
    convlist(gain(Archive, Status, Size), Goals, Gains).

gain(Archive, Status, Size, Goal, Gain-Goal) :-
    (   trie_lookup(Archive, Goal, best(Status0, Size0))
    ->  (   Status == Status0
        ->  Size < Size0,
            Gain = size
        ;   as_good_as(Status, Status0),
            Gain = status
        )
    ;   Gain = status
    ),
    trie_replace(Archive, Goal, best(Status, Size)).

%!  archive_status(+Archive, ?Goal, -Status) is nondet.
%
%   The best result for Goal has Status.

archive_status(Archive, Goal, Status) :-
    (   ground(Goal)
    ->  trie_lookup(Archive, Goal, best(Status, _))
    ;   trie_gen(Archive, Goal, best(Status, _))
    ).

%!  best_results(:Wanted, +Results, -Best, -Others) is det.
%
%   Best has Goals-Result for each of Results that is the best for some Wanted Goals. Others are
%   the rest. Both are in order of rank.

best_results(Wanted, Results, Best, Others) :-
    by_rank(Results, Ranked),
    new_archive(Archive),
    share_out(Ranked, Wanted, Archive, Best, Others),
    trie_destroy(Archive).

share_out([], _, _, [], []).
share_out([Result|Results], Wanted, Archive, Best0, Others0) :-
    include(Wanted, Result.goals, Own),
    archive_add(Archive, Result.put(goals, Own), Gains),
    (   Gains == []
    ->  Best0-Others0 = Best-[Result|Others]
    ;   pairs_values(Gains, Goals),
        Best0-Others0 = [Goals-Result|Best]-Others
    ),
    share_out(Results, Wanted, Archive, Best, Others).

%!  results_by_goal(:Wanted, +Results, -Groups) is det.
%
%   Groups has Goal-Reaching for each Wanted goal, with all the Results that reach it, best first.

results_by_goal(Wanted, Results, Groups) :-
    by_rank(Results, Ranked),
    foldl(goal_pairs(Wanted), Ranked, Pairs, []),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups).

goal_pairs(Wanted, Result, Pairs0, Pairs) :-
    include(Wanted, Result.goals, Goals),
    foldl(goal_pair(Result), Goals, Pairs0, Pairs).

goal_pair(Result, Goal, [Goal-Result|Pairs], Pairs).
