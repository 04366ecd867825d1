:- module(concolic_survivors,
          [ suspects/3,                 % +Chosen, +Results, -Suspects
            lead/2,                     % +Result, -Lead
            with_lead/3,                % +Result, +Test0, -Test
            needed_tests/4              % +Context, +Tests, +Server, -Needed
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3, maplist/3, partition/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../exec/context', [worker_context/3]).
:- use_module('../exec/status').
:- use_module(test_goals, [drop_redundant/3]).
:- use_module(worth, [may_witness/1]).

/** <module> What the driver keeps of cases while tests are sharpened

Results are large, so between the passes of kill_mutants.pl each is only a _lead_: Player-Input.

A _suspect_ is a clause with mutants that no test is known to notice. It is a dict of:

  - id, left: the number of the clause, and those mutants or `unread`.
  - tests: the leads of the tests that enter it. fresh: those that it has yet to be put to.
  - fair: the leads of the well-formed cases that enter it, best first.
  - odd: those of the ill-formed ones that the program turns down, or all if none is fair.
*/

leads_kept(150).                        % for a clause; more than any pass can afford

%!  suspects(+Chosen, +Results, -Suspects) is det.
%
%   Every clause that the cases Chosen enter is a suspect. Results are by rank.

suspects(Chosen, Results, Suspects) :-
    by_clause(Chosen, OfTests),
    by_clause(Results, OfCases),
    list_to_assoc(OfCases, Pool),
    maplist(suspect(Pool), OfTests, Suspects).

by_clause(Results, Groups) :-
    include(may_witness, Results, Fit),
    foldl(clause_pairs, Fit, Pairs, []),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups).

clause_pairs(Result, Pairs0, Pairs) :-
    (   Result.status == succeeds
    ->  findall(Id, member(exited(Id), Result.goals), Exits)
    ;   Exits = []
    ),
    lead(Result, Lead),
    foldl(clause_pair(entering(Result.status, Result.answers, Lead), Exits), Result.goals, Pairs0, Pairs).

%!  lead(+Result, -Lead) is det.

lead(Result, Result.entry.player-Result.input).

clause_pair(Entering, Exits, Goal) -->
    (   { Goal = entered(Id) }
    ->  { memberchk(Id, Exits) -> Through = true ; Through = false },
        [Id-(Through-Entering)]
    ;   []
    ).

suspect(Pool, Id-Own, suspect{id:Id, left:unread, tests:Tests, fresh:[], fair:Fair, odd:Odd}) :-
    in_turn(Own, Tests),
    ( get_assoc(Id, Pool, Results) -> true ; Results = [] ),
    partition(fair, Results, FairCases, OddCases),
    in_turn(FairCases, Fair),
    (   Fair == []
    ->  in_turn(OddCases, Odd)
    ;   include(turned_down, OddCases, Refused),
        in_turn(Refused, Odd)
    ).

fair(_-entering(Status, _, _)) :-
    as_good_as(Status, throws).

turned_down(_-entering(_, 0, _)).

% Those in which the clause succeeds take turns with the others: a guard that has been
% left out shows only in the latter.
in_turn(Results, Leads) :-
    partition(subsumes_term(true-_), Results, Good, Bad),
    leads_kept(Most),
    interleave(Most, Good, Bad, Leads).

interleave(Most, [_-entering(_, _, Lead)|Results], Others, Leads), Most > 0 =>
    Leads = [Lead|More],
    Fewer is Most - 1,
    interleave(Fewer, Others, Results, More).
interleave(Most, [], [Other|Others], Leads) => interleave(Most, [Other|Others], [], Leads).
interleave(_, _, _, Leads) => Leads = [].

%!  with_lead(+Result, +Test0, -Test) is det.
%
%   Test keeps of its Result the `lead`, and the `merits` that needed_tests/4 goes by.

with_lead(Result, Test0, Test) :-
    ( may_witness(Result) -> May = true ; May = false ),
    (   Test0.outcome = blocked(_)
    ->  Merits = none
    ;   Merits = _{goals:Result.goals, status:Result.status, size:Result.size, may_witness:May}
    ),
    lead(Result, Lead),
    Test = Test0.put(_{lead:Lead, merits:Merits}).

%!  needed_tests(+Context, +Tests, +Server, -Needed) is det.
%
%   Tests are of one group, each as test(Number, Lead, Merits, Duties). Needed has
%   the numbers of those that cannot be dropped.

needed_tests(Context0, Tests, Server, Needed) :-
    worker_context(Context0, Server, Context),
    maplist(duties_case(Server), Tests, All),
    drop_redundant(Context, All, Kept),
    findall(Number, ( member(_-Result, Kept), get_dict(number, Result, Number) ), Needed).

duties_case(Server, test(Number, Player-Input, Merits, Duties), Duties-Result) :-
    arg(Player, Server.searched, Entry),
    Result = Merits.put(_{number:Number, entry:Entry, input:Input}).
