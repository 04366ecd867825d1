:- module(concolic_turn,
          [ take_turn/3                 % +Turn, +Server, -Outcome
          ]).
:- set_module(base(system)).
:- use_module(library(heaps), [empty_heap/1]).
:- use_module(library(lists), [append/2, member/2, reverse/2]).
:- use_module(library(ordsets), [ord_intersection/4]).
:- use_module('../common/truth').
:- use_module('../exec/context').
:- use_module('../input/examples').
:- use_module('../input/variants', [in_reserve/1]).
:- use_module(corpus).
:- use_module(solving_stage).

/** <module> A worker's part in the rounds of scheduler.pl

Between its turns a search is a string of bytes that the driver keeps. So any
worker can take the next turn, and a turn can be taken again.
*/

%!  take_turn(+Turn, +Server, -Outcome) is det.
%
%   Turn is turn(Context, Id, Frozen, Heard, Work): go on with search number Id for so
%   much Work. Frozen is `new` or what the last turn gave. Heard is heard(Learnt,
%   Batches, Pioneers, Bred): lists of what has been covered since, the pool, and what
%   hear/4 takes. Outcome is a dict of:
%
%     - frozen, status: the search now.
%     - breeds, open: what mutation is worth to it, and its targets for breed/3.
%     - covered, cases, faults, batch, work: what this turn added.
%     - progress: whether anything was new to the entry. slow: see too_slow/2.
%     - totals: a dict of `runs`, `judged`, `answered`, `unsolved`, the `limits` that
%       it met, and `stuck`: whether it has nothing left to flip.

take_turn(turn(Context0, Id, Frozen0, heard(Learnt, Batches, Pioneers, Bred), Work), Server, Outcome) :-
    task_context(Context0, Server, Work, Context),
    arg(Id, Server.searched, Entry),
    (   Frozen0 == new
    ->  example_inputs(Entry, Server.examples, Examples),
        new_search(Context, Server.program, Id, Entry, Examples, Search0)
    ;   thaw(Frozen0, Search1),
        Search0 = Search1.put(_{entry:Entry, code:Context.code})
    ),
    learn(Learnt, Search0, Search2),
    hear(Pioneers, Bred, Search2, Search3),
    open_pool(Batches, _),
    (   Frozen0 == new, in_reserve(Entry), Search3.goal-Search3.open == coverage-[]
    ->  Search = Search3.put(status, covered)
    ;   explore(Context, Work, Search3, Search)
    ),
    reverse(Search.cases, Results),
    (   reverse(Search.finds, [Find|Finds])
    ->  batch_finds(Batch, [Find|Finds])
    ;   Batch = none
    ),
    totals(Search, Totals),
    (   Search.status == running
    ->  freeze_search(Search, Frozen),
        fast_term_serialized(Search.open, Open)
    ;   Frozen-Open = ended-none
    ),
    mutation_worth(Search, Breeds),
    truth(Search.news > Search0.news, Progress),
    Done is Search.work - Search0.work,
    Left is Work - Done,
    truth(( Search.status == running, too_slow(Context, Left) ), Slow),
    trie_destroy(Search.stats),
    Outcome = turn{ frozen:Frozen, status:Search.status, breeds:Breeds, open:Open,
                    covered:Search.covered, cases:Results, faults:Search.faults, batch:Batch,
                    work:Done, progress:Progress, slow:Slow, totals:Totals }.

% A mode that reads badly in a test is as good as any for a finding, if it was declared.
mutation_worth(Search, Worth) :-
    (   \+ needs_mutation(Search)
    ->  Worth = 0
    ;   Search.goal == finding, \+ get_dict(undeclared, Search.entry, true)
    ->  Worth = 1
    ;   Worth is 1 / float(1 + Search.entry.penalty)
    ).

learn(Learnt, Search0, Search) :-
    append(Learnt, Targets),
    sort(Targets, Covered),
    ord_intersection(Covered, Search0.open, Closed, Open),
    forall(member(Target, Closed), trie_update(Search0.stats, covered(Target), true)),
    Search = Search0.put(open, Open).

totals(Search, _{ runs:Search.runs, judged:Search.judged, answered:Search.answered,
                  unsolved:Search.unsolved, stuck:Stuck, limits:Limits }) :-
    truth(empty_heap(Search.queue), Stuck),
    findall(Limit, limit_met(Search, Limit), Limits).

freeze_search(Search, Frozen) :-
    findall(Key-Value, trie_gen(Search.stats, Key, Value), Pairs),
    fast_term_serialized(Search.put(_{ entry:none, code:none, stats:Pairs, covered:[], cases:[],
                                       finds:[], faults:[] }),
                         Frozen).

thaw(Frozen, Search) :-
    fast_term_serialized(Plain, Frozen),
    trie_new(Stats),
    forall(member(Key-Value, Plain.stats), trie_insert(Stats, Key, Value)),
    Search = Plain.put(stats, Stats).
