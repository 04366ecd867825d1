:- module(concolic_turn,
          [ take_turn/3                 % +Turn, +Host, -Outcome
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/2, member/2, reverse/2]).
:- use_module(library(ordsets), [ord_intersection/4]).
:- use_module('../program/examples').
:- use_module('../program/variants', [in_reserve/1]).
:- use_module(search).
:- use_module(session).

/** <module> A worker's part in the rounds of rounds.pl

Between its turns a search is a string of bytes that the driver keeps. So any
worker can take the next turn, and a turn can be taken again.
*/

%!  take_turn(+Turn, +Host, -Outcome) is det.
%
%   Turn is turn(Session, Id, Frozen, Learnt, Work): go on with search number Id
%   for so much Work. Frozen is `new` or what the last turn gave, and Learnt has
%   lists of what has been covered since. Outcome is a dict of:
%
%     - frozen, status: the search now.
%     - covered, cases, faults: what this turn added.
%     - totals: a dict of `runs`, `judged`, `answered`, `unsolved`, `work`,
%       `news`, `all_covered`, and the `limits` that it met.

take_turn(turn(Session0, Id, Frozen0, Learnt, Work), Host, Outcome) :-
    host_session(Session0, Host, Session),
    arg(Id, Host.searched, Entry),
    (   Frozen0 == new
    ->  example_inputs(Entry, Host.examples, Examples),
        new_search(Session, Host.program, Id, Entry, Examples, Search0)
    ;   thaw(Frozen0, Search1),
        Search0 = Search1.put(_{entry:Entry, code:Session.code})
    ),
    learn(Learnt, Search0, Search2),
    (   Frozen0 == new, in_reserve(Entry), Search2.goal-Search2.open == coverage-[]
    ->  Search = Search2.put(status, covered)
    ;   explore(Session, Work, Search2, Search)
    ),
    reverse(Search.cases, Cases),
    totals(Search, Totals),
    (   Search.status == running
    ->  freeze_search(Search, Frozen)
    ;   Frozen = ended
    ),
    trie_destroy(Search.stats),
    Outcome = turn{ frozen:Frozen, status:Search.status, covered:Search.covered, cases:Cases,
                    faults:Search.faults, totals:Totals }.

learn(Learnt, Search0, Search) :-
    append(Learnt, Targets),
    sort(Targets, Covered),
    ord_intersection(Covered, Search0.open, Closed, Open),
    forall(member(Target, Closed), trie_update(Search0.stats, covered(Target), true)),
    Search = Search0.put(open, Open).

totals(Search, _{ runs:Search.runs, judged:Search.judged, answered:Search.answered,
                  unsolved:Search.unsolved, work:Search.work, news:Search.news,
                  all_covered:AllCovered, limits:Limits }) :-
    (   Search.open == []
    ->  AllCovered = true
    ;   AllCovered = false
    ),
    findall(Limit,
            ( member(Limit, [concrete(_), too_deep, sampled_table, path_left]),
              trie_gen(Search.stats, noted(Limit), _)
            ),
            Limits).

freeze_search(Search, Frozen) :-
    findall(Key-Value, trie_gen(Search.stats, Key, Value), Pairs),
    fast_term_serialized(Search.put(_{ entry:none, code:none, stats:Pairs, covered:[], cases:[],
                                       faults:[] }),
                         Frozen).

thaw(Frozen, Search) :-
    fast_term_serialized(Plain, Frozen),
    trie_new(Stats),
    forall(member(Key-Value, Plain.stats), trie_insert(Stats, Key, Value)),
    Search = Plain.put(stats, Stats).
