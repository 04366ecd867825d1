:- module(concolic_survivors,
          [ suspects/3,                 % +Chosen, +Cases, -Suspects
            lead/2,                     % +Case, -Lead
            with_lead/3,                % +Case, +Test0, -Test
            needed_tests/4              % +Session, +Tests, +Host, -Needed
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3, maplist/3, partition/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../exec/context', [host_session/3]).
:- use_module('../exec/status').
:- use_module(test_goals, [drop_redundant/3]).
:- use_module(worth, [may_witness/1]).

/** <module> What the driver keeps of cases while tests are sharpened

Cases are large, so between the passes of kill_mutants.pl each is only a _lead_: Player-Input.

A _suspect_ is a clause with sabotages that no test is known to notice. It is a dict of:

  - id, left: the number of the clause, and those sabotages or `unread`.
  - tests: the leads of the tests that enter it. fresh: those that it has yet to be put to.
  - fair: the leads of the well-formed cases that enter it, best first.
  - odd: those of the ill-formed ones that the program turns down, or all if none is fair.
*/

leads_kept(150).                        % for a clause; more than any pass can afford

%!  suspects(+Chosen, +Cases, -Suspects) is det.
%
%   Every clause that the cases Chosen enter is a suspect. Cases are by rank.

suspects(Chosen, Cases, Suspects) :-
    by_clause(Chosen, OfTests),
    by_clause(Cases, OfCases),
    list_to_assoc(OfCases, Pool),
    maplist(suspect(Pool), OfTests, Suspects).

by_clause(Cases, Groups) :-
    include(may_witness, Cases, Fit),
    foldl(clause_pairs, Fit, Pairs, []),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups).

clause_pairs(Case, Pairs0, Pairs) :-
    (   Case.grade == succeeds
    ->  findall(Id, member(exited(Id), Case.features), Exits)
    ;   Exits = []
    ),
    lead(Case, Lead),
    foldl(clause_pair(entering(Case.grade, Case.answers, Lead), Exits), Case.features, Pairs0, Pairs).

%!  lead(+Case, -Lead) is det.

lead(Case, Case.entry.player-Case.input).

clause_pair(Entering, Exits, Feature) -->
    (   { Feature = entered(Id) }
    ->  { memberchk(Id, Exits) -> Through = true ; Through = false },
        [Id-(Through-Entering)]
    ;   []
    ).

suspect(Pool, Id-Own, suspect{id:Id, left:unread, tests:Tests, fresh:[], fair:Fair, odd:Odd}) :-
    in_turn(Own, Tests),
    ( get_assoc(Id, Pool, Cases) -> true ; Cases = [] ),
    partition(fair, Cases, FairCases, OddCases),
    in_turn(FairCases, Fair),
    (   Fair == []
    ->  in_turn(OddCases, Odd)
    ;   include(turned_down, OddCases, Refused),
        in_turn(Refused, Odd)
    ).

fair(_-entering(Grade, _, _)) :-
    as_good_as(Grade, throws).

turned_down(_-entering(_, 0, _)).

% Those in which the clause succeeds take turns with the others: a guard that has been
% left out shows only in the latter.
in_turn(Cases, Leads) :-
    partition(subsumes_term(true-_), Cases, Good, Bad),
    leads_kept(Most),
    interleave(Most, Good, Bad, Leads).

interleave(Most, [_-entering(_, _, Lead)|Cases], Others, Leads), Most > 0 =>
    Leads = [Lead|More],
    Fewer is Most - 1,
    interleave(Fewer, Others, Cases, More).
interleave(Most, [], [Other|Others], Leads) => interleave(Most, [Other|Others], [], Leads).
interleave(_, _, _, Leads) => Leads = [].

%!  with_lead(+Case, +Test0, -Test) is det.
%
%   Test keeps of its Case the `lead`, and the `merits` that needed_tests/4 goes by.

with_lead(Case, Test0, Test) :-
    ( may_witness(Case) -> May = true ; May = false ),
    (   Test0.outcome = blocked(_)
    ->  Merits = none
    ;   Merits = _{features:Case.features, grade:Case.grade, size:Case.size, may_witness:May}
    ),
    lead(Case, Lead),
    Test = Test0.put(_{lead:Lead, merits:Merits}).

%!  needed_tests(+Session, +Tests, +Host, -Needed) is det.
%
%   Tests are of one group, each as test(Number, Lead, Merits, Duties). Needed has
%   the numbers of those that cannot be dropped.

needed_tests(Session0, Tests, Host, Needed) :-
    host_session(Session0, Host, Session),
    maplist(duties_case(Host), Tests, All),
    drop_redundant(Session, All, Kept),
    findall(Number, ( member(_-Case, Kept), get_dict(number, Case, Number) ), Needed).

duties_case(Host, test(Number, Player-Input, Merits, Duties), Duties-Case) :-
    arg(Player, Host.searched, Entry),
    Case = Merits.put(_{number:Number, entry:Entry, input:Input}).
