:- module(concolic_coverage,
          [ coverage/4                  % +Covers, +Seen, +Server, -Coverage
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../common/counters').
:- use_module('../input/calls', [entry_predicate/2]).
:- use_module('../program/program').

/** <module> What a set of tests covers
*/

%!  coverage(+Covers, +Seen, +Server, -Coverage) is det.
%
%   Covers has the goals of each test, and Seen the clauses that blocked runs entered.
%   Coverage has a dict for each clause and table, of:
%
%     - predicate, file, line. nth: its place among the predicate's clauses.
%     - shown: the predicate as its author knows it, with `//` for a grammar rule.
%     - rows: how many clauses it stands for.
%     - hits: Goal-Count for each of its goals, `entered` first.
%     - reach: `seen` if a test or a blocked run entered it, else `unreachable` if no run of an
%       entry can, or `reachable`.

coverage(Covers, Seen, Server, Coverage) :-
    Program = Server.program,
    maplist(entry_predicate, Server.entries, Entries),
    trie_new(Known),
    forall(member(Id, Seen), trie_update(Known, seen(Id), true)),
    forall(( member(Goals, Covers), member(Goal, Goals) ), count(Known, hits(Goal), _)),
    findall(PI, ( member(clause(Id, PI, _, _), Program.clauses), seen(Known, Id) ), Roots, [hooks|Entries]),
    reach(Program, Roots, Known),
    maplist(clause_coverage(Known), Program.clauses, Clauses),
    maplist(table_coverage(Known), Program.tables, Tables),
    append(Clauses, Tables, Coverage),
    trie_destroy(Known).

clause_coverage(Known, clause(Id, PI, File:Line, Goals),
                _{ predicate:PI, shown:Shown, file:File, line:Line, nth:Nth, rows:1, hits:Hits,
                   reach:Reach }) :-
    shown(PI, Shown),
    count(Known, nth(PI), Earlier),
    Nth is Earlier + 1,
    maplist(hits(Known), Goals, Hits),
    (   seen(Known, Id)
    ->  Reach = seen
    ;   reach_of(Known, PI, Reach)
    ).

seen(Known, Id) :-
    ( trie_lookup(Known, seen(Id), _) -> true ; trie_lookup(Known, hits(entered(Id)), _) ).

table_coverage(Known, table(PI, File:Line, Rows),
               _{ predicate:PI, shown:PI, file:File, line:Line, nth:1, rows:Rows, reach:Reach,
                  hits:[entered(PI)-Count, exited(PI)-Count] }) :-
    hits(Known, rows(PI), _-Count),
    reach_of(Known, PI, Reach).

shown(Module:Name/Arity, Module:Shown) :-
    functor(Head, Name, Arity),
    (   Arity >= 2, predicate_property(Module:Head, non_terminal)
    ->  Written is Arity - 2,
        Shown = Name//Written
    ;   Shown = Name/Arity
    ).

reach_of(Known, PI, Reach) :-
    (   ( trie_lookup(Known, PI, _) ; trie_lookup(Known, anything, _) )
    ->  Reach = reachable
    ;   Reach = unreachable
    ).

hits(Known, Goal, Goal-Count) :-
    (   trie_lookup(Known, hits(Goal), Found)
    ->  Count = Found
    ;   Count = 0
    ).
