:- module(concolic_rounds,
          [ search/4                    % +Session, +Program, +Entries, -Outcome
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/2, member/2, reverse/2, sum_list/2]).
:- use_module(library(ordsets), [ord_intersection/4, ord_union/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../host/isolate').
:- use_module('../program/variants', [in_reserve/1]).
:- use_module(search).
:- use_module(session, [out_of_time/2]).

/** <module> Share the search among the entries

Entries are searched independently, by search.pl, in rounds of a fixed amount
of work, and learn each other's coverage between rounds. Nothing but the time
limit looks at a clock, so the result does not depend on the number of threads.
*/

search_share(0.8).                      % of the time limit
cached_paths(1024).                     % of all entries together

%!  search(+Session, +Program, +Entries, -Outcome) is det.
%
%   Outcome is a dict of the `cases` worth a second look, the number of
%   `runs`, of conditions `unsolved` and of `faults`, the `concrete` predicates
%   met, and why the search ended, `stop`: one of `covered`, `found`,
%   `exhausted`, `no_progress`, `depth`, `time_limit` and `interrupted`.

search(Session0, Program, Entries, Outcome) :-
    length(Entries, Count),
    cached_paths(Paths),
    Slots is max(16, Paths // Count),
    Session = Session0.put(cached_paths, Slots),
    maplist(new_search(Session, Program), Entries, Searches0),
    rounds(Session, 0, Searches0, Searches),
    maplist(kept_cases, Searches, CaseLists),
    append(CaseLists, Cases),
    total(runs, Searches, Runs),
    total(unsolved, Searches, Unsolved),
    total(faults, Searches, Faults),
    findall(PI, ( member(S, Searches), trie_gen(S.stats, noted(concrete(PI)), _) ), PIs),
    sort(PIs, Concrete),
    overall_stop(Session, Searches, Stop),
    forall(member(S, Searches), trie_destroy(S.stats)),
    Outcome = _{ cases:Cases, runs:Runs, unsolved:Unsolved, faults:Faults,
                 concrete:Concrete, stop:Stop }.

kept_cases(Search, Cases) :-
    reverse(Search.cases, Cases).

total(Key, Searches, Total) :-
    maplist(get_dict(Key), Searches, Counts),
    sum_list(Counts, Total).

overall_stop(Session, Searches, Stop) :-
    (   Session.task == finding, member(S, Searches), S.status == found
    ->  Stop = found
    ;   member(S, Searches), S.status == running
    ->  (   trie_lookup(Session.signals, interrupted, _)
        ->  Stop = interrupted
        ;   Stop = time_limit
        )
    ;   Session.task == tests, Session.paths == false,
        forall(member(S, Searches), S.open == [])
    ->  Stop = covered
    ;   member(S, Searches), S.status == no_progress
    ->  Stop = no_progress
    ;   member(S, Searches), trie_lookup(S.stats, noted(too_deep), _)
    ->  Stop = depth
    ;   Stop = exhausted
    ).

rounds(Session, Round, Searches0, Searches) :-
    search_share(Share),
    (   (   \+ ( member(S, Searches0), running(S) )
        ;   Round > 0, out_of_time(Session, Share)
        ;   member(S, Searches0), S.status == found
        )
    ->  Searches = Searches0
    ;   turn(Round, Searches0, Takes),
        include(Takes, Searches0, Playing),
        allot(Round, Playing, Tasks),
        pairs_keys_values(Pairs, Tasks, Advanced),
        in_workers(Session.jobs, Session.guard, play(Session, Share), Pairs),
        foldl(replace(Takes), Searches0, Searches1, Advanced, []),
        foldl(add_covered, Advanced, [], Covered),
        maplist(learn(Covered), Searches1, Searches2),
        call_up_reserves(Searches2, Searches3),
        Next is Round + 1,
        rounds(Session, Next, Searches3, Searches)
    ).

% Rounds grow, as each one copies the searches. The reserves share one allotment.
allot(Round, Searches, Tasks) :-
    Work is 2000 * max(1, 2 * Round),
    include(reserve, Searches, Reserves),
    length(Reserves, Count),
    maplist(task(Work, Count), Searches, Tasks).

task(Work, Reserves, Search, Own-Search) :-
    (   reserve(Search)
    ->  Own is Work // Reserves
    ;   Own = Work
    ).

play(Session, Share, Work-Search0, Search) :-
    explore(Session, Work, Share, Search0, Search).

reserve(Search) :-
    in_reserve(Search.entry).

% Searches that have long found nothing sit out three rounds in four.
turn(Round, Searches, Takes) :-
    (   Round mod 4 =\= 0,
        member(Search, Searches), productive(Search), \+ reserve(Search)
    ->  Takes = productive
    ;   Takes = running
    ).

productive(Search) :-
    running(Search),
    (   Search.open == []
    ->  true
    ;   Search.work - Search.news < 16 000 + Search.news // 2
    ).

running(Search) :-
    Search.status == running.

replace(Takes, Old, New, Advanced0, Advanced) :-
    (   call(Takes, Old)
    ->  Advanced0 = [New|Advanced]
    ;   New = Old,
        Advanced = Advanced0
    ).

% The reserves wait until no other search is productive.
call_up_reserves(Searches0, Searches) :-
    (   member(Search, Searches0), productive(Search)
    ->  Searches = Searches0
    ;   maplist(call_up, Searches0, Searches)
    ).

call_up(Search0, Search) :-
    (   Search0.status == waiting, Search0.open \== []
    ->  Search = Search0.put(status, running)
    ;   Search = Search0
    ).

add_covered(Search, Covered0, Covered) :-
    ord_union(Covered0, Search.covered, Covered).

learn(Covered, Search0, Search) :-
    ord_intersection(Covered, Search0.open, Learnt, Open),
    forall(member(Target, Learnt), trie_update(Search0.stats, covered(Target), true)),
    Search = Search0.put(open, Open).
