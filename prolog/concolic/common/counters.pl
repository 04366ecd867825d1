:- module(concolic_counters,
          [ count/3,                    % +Table, +Key, -Count
            trie_pairs/2,               % +Trie, -Pairs
            pairs_trie/2,               % +Pairs, -Trie
            trie_replace/3              % +Trie, +Key, +Value
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- set_prolog_flag(optimise, true).

/** <module> Tries as tables that outlive backtracking and rollback
*/

%!  count(+Table, +Key, -Count) is det.
%
%   Count is how often Key was counted before.

count(Table, Key, Count) :-
    (   trie_lookup(Table, Key, Count)
    ->  true
    ;   Count = 0
    ),
    Next is Count + 1,
    trie_update(Table, Key, Next).

%!  trie_pairs(+Trie, -Pairs) is det.
%!  pairs_trie(+Pairs, -Trie) is det.
%
%   Pairs, unlike a trie, can be sent to another process.

trie_pairs(Trie, Pairs) :-
    findall(Key-Value, trie_gen(Trie, Key, Value), Pairs).

pairs_trie(Pairs, Trie) :-
    trie_new(Trie),
    forall(member(Key-Value, Pairs), trie_insert(Trie, Key, Value)).

%!  trie_replace(+Trie, +Key, +Value) is det.
%
%   As trie_update/3, which on SWI-Prolog 9.0.4 loses count of the atoms in a
%   compound value that replaces one of the same size.

trie_replace(Trie, Key, Value) :-
    trie_update(Trie, Key, 0),
    trie_update(Trie, Key, Value).
