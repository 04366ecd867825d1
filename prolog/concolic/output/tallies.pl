:- module(concolic_tallies,
          [ tallies/3,                  % +Key, +Coverage, -Rows
            total/2,                    % +Coverage, -Tally
            gap/2,                      % +Clause, -Gap
            reachable/1                 % +Clause
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_values/2]).

/** <module> Sums over the coverage of coverage/4

A _tally_ is tally(Entered, Succeeded, Branches), each as Covered/Total.
*/

%!  tallies(+Key, +Coverage, -Rows) is det.
%
%   Key is `file`, `predicate` or `shown`. Rows has row(Value, Tally, Clauses) for each, in
%   source order.

tallies(Key, Coverage, Rows) :-
    foldl(numbered(Key), Coverage, Pairs, 1, _),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(row, Groups, Placed),
    keysort(Placed, InOrder),
    pairs_values(InOrder, Rows).

numbered(Key, Clause, Clause.get(Key)-(Nth-Clause), Nth, Next) :-
    Next is Nth + 1.

row(Value-Numbered, First-row(Value, Tally, Clauses)) :-
    Numbered = [First-_|_],
    pairs_values(Numbered, Clauses),
    total(Clauses, Tally).

%!  total(+Coverage, -Tally) is det.

total(Coverage, Tally) :-
    foldl(add_clause, Coverage, tally(0/0, 0/0, 0/0), Tally).

add_clause(Clause, Tally0, Tally) :-
    foldl(add_goal(Clause.rows), Clause.hits, Tally0, Tally).

add_goal(Rows, entered(_)-Hits, tally(A0, B, C), Tally) =>
    add(Rows, Hits, A0, A),
    Tally = tally(A, B, C).
add_goal(Rows, exited(_)-Hits, tally(A, B0, C), Tally) =>
    add(Rows, Hits, B0, B),
    Tally = tally(A, B, C).
add_goal(Rows, branch(_)-Hits, tally(A, B, C0), Tally) =>
    add(Rows, Hits, C0, C),
    Tally = tally(A, B, C).

add(Rows, Hits, Covered0/Total0, Covered/Total) :-
    Covered is Covered0 + Rows * sign(Hits),
    Total is Total0 + Rows.

%!  gap(+Clause, -Gap) is semidet.
%
%   Gap is the first thing that the coverage of Clause lacks: `not_entered`,
%   `only_blocked`, `not_succeeded` or `branch_not_taken`.

gap(Clause, Gap) :-
    (   Clause.reach == seen, Clause.hits = [_-0|_]
    ->  Gap = only_blocked
    ;   member(Goal-Gap, [ entered(_)-not_entered, exited(_)-not_succeeded,
                             branch(_)-branch_not_taken ]),
        memberchk(Goal-0, Clause.hits)
    ->  true
    ).

%!  reachable(+Clause) is semidet.

reachable(Clause) :-
    Clause.reach \== unreachable.
