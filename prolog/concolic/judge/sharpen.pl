:- module(concolic_sharpen,
          [ suspects/3,                 % +Chosen, +Cases, -Suspects
            with_lead/3,                % +Case, +Test0, -Test
            sharpen/5,                  % +Session, +Pass, +Suspects, +Host, -Haul
            needed_tests/4              % +Session, +Tests0, +Host, -Needed
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/5, include/3, maplist/3, partition/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../host/isolate', [restoring_worker/1]).
:- use_module('../host/wrappers', [without_leave/1]).
:- use_module('../probe/probes', [covered_notes/1]).
:- use_module('../probe/sabotage', [sabotages/3]).
:- use_module('../program/entries', [entry_predicate/2, input_modes/2]).
:- use_module('../program/program', [reachable/3]).
:- use_module('../program/shapes', [well_formed/2]).
:- use_module('../search/dice').
:- use_module('../search/grades').
:- use_module('../search/mutation', [mutant/5]).
:- use_module('../search/run', [run/7]).
:- use_module('../search/session', [host_session/3]).
:- use_module('../search/words').
:- use_module(duties).
:- use_module(replay).
:- use_module(witness).
:- use_module(worth, [may_witness/1]).

/** <module> A worker's part in the passes of refine.pl

A _suspect_ is a clause with sabotages that no test is known to notice. It is a dict of:

  - id, left: the number of the clause, and those sabotages or `unread`.
  - tests: the leads of the tests that enter it. fresh: those that it has yet to be put to.
  - fair, odd: the leads of other cases that enter it, well-formed or not, best first.

A _lead_ is Player-Input. An ill-formed one is asked only where the program itself deals
with such input: no other enters the clause, or a goal is there just to turn it down.
*/

leads_kept(150).                        % for a clause; more than any pass can afford
mutants_per_pass(12).                   % for each clause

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


                 /*******************************
                 *            A PASS            *
                 *******************************/

%!  sharpen(+Session, +Pass, +Suspects, +Host, -Haul) is det.
%
%   Put the sabotages of Suspects to the inputs of Pass, which is one of:
%
%     - tests(Work), odd(Work): as many of those leads as Work affords.
%     - cases(Skipped, Work): the same of the tests and fair leads, after a cheaper pass.
%     - bred(Round): mutants of those, with the words of the clause.
%
%   Haul is a dict of what is `left` for each suspect, the new `tests`, and the
%   `duties`, each Lead-Duty.

sharpen(Session0, Pass, Suspects, Host, haul{left:Left, tests:Tests, duties:Duties}) :-
    host_session(Session0, Host, Session),
    Bench = bench(Session, Host, vocabularies([])),
    restoring_worker(without_leave(foldl(try_suspect(Pass, Bench), Suspects, Left,
                                         []-[], Added-Latest))),
    reverse(Added, Cases),
    reverse(Latest, Duties),
    maplist(new_test(Session), Cases, Tests).

new_test(Session, Case, Test) :-
    replay(Session, Case, usual, Replayed),
    with_lead(Case, Replayed, Test).

try_suspect(Pass, Bench, Suspect, Left, Found0, Found) :-
    arg(1, Bench, Session),
    (   hurried(Session)
    ->  Left-Found = Suspect.left-Found0
    ;   (   Suspect.left == unread
        ->  sabotages(Session.code, Suspect.id, Sabotages)
        ;   Sabotages = Suspect.left
        ),
        witnesses(Pass, Bench, Suspect, Witnesses),
        foldl(try_sabotage(Pass, Bench, Suspect, Witnesses), Sabotages, Left-Found0, []-Found)
    ).

try_sabotage(Pass, Bench, Suspect, Witnesses, Sabotage, Left0-(Added0-Duties0), Left-(Added-Duties)) :-
    arg(1, Bench, Session),
    findall(Lead,
            ( member(Case, Added0), memberchk(entered(Suspect.id), Case.features), lead(Case, Lead) ),
            Own, Suspect.fresh),
    (   hurried(Session)
    ->  Noticed = none
    ;   noticing_lead(Bench, Sabotage, Own, Lead)
    ->  Noticed = test(Lead)
    ;   worth_asking(Pass, Suspect, Sabotage),
        noticed_by(Session, Sabotage, among(Witnesses), Witness)
    ->  (   Pass = tests(_)
        ->  Noticed = test(Witness.player-Witness.input)
        ;   noticing_lead(Bench, Sabotage, Suspect.tests, Lead)
        ->  Noticed = test(Lead)
        ;   new_case(Pass, Bench, Sabotage, Witness, New)
        ->  Noticed = case(New)
        ;   Noticed = none
        )
    ;   Noticed = none
    ),
    (   Noticed == none
    ->  Left0-Added-Duties = [Sabotage|Left]-Added0-Duties0
    ;   Noticed = case(Found)
    ->  Left0-Added = Left-[Found|Added0],
        lead(Found, Its),
        duty(Bench, Sabotage, Its, Duty),
        Duties = [Duty|Duties0]
    ;   Noticed = test(Known),
        Left0-Added = Left-Added0,
        duty(Bench, Sabotage, Known, Duty),
        Duties = [Duty|Duties0]
    ).

noticing_lead(Bench, Sabotage, Leads, Player-Input) :-
    convlist(lead_witness(Bench), Leads, Witnesses),
    arg(1, Bench, Session),
    noticed_by(Session, Sabotage, among(Witnesses), Witness),
    _{player:Player, input:Input} :< Witness.

among(Witnesses, Witness) :-
    member(Witness, Witnesses).

worth_asking(odd(_), Suspect, sabotage(_, _, Part)) =>
    ( Suspect.fair == [] -> true ; Part = goal(_) ).
worth_asking(_, _, _) => true.

duty(Bench, Sabotage, Player-Input, (Player-Input)-notices(Sabotage, Grade)) :-
    entry(Bench, Player, Entry),
    ( well_formed(Entry, Input) -> Grade = throws ; Grade = ill_formed ).

new_case(Pass, Bench, Sabotage, Witness, Case) :-
    arg(1, Bench, Session),
    entry(Bench, Witness.player, Entry),
    ( Pass = odd(_) -> Grade = ill_formed ; Grade = throws ),
    run(Session, Entry, Witness.input, 0, plain(none), Traced, _),
    as_good_as(Traced.grade, Grade),
    may_witness(Traced),
    noticing_lead(Bench, Sabotage, [Entry.player-Traced.input], _),
    shrunk(Session, [notices(Sabotage, Grade)]-Traced, _-Case).

entry(bench(_, Host, _), Player, Entry) :-
    arg(Player, Host.searched, Entry).

lead_witness(Bench, Player-Input, Witness) :-
    entry(Bench, Player, Entry),
    arg(1, Bench, Session),
    known_witness(Session, Entry, Input, Witness).

witnesses(tests(Work), Bench, Suspect, Witnesses) :-
    afforded(Suspect.tests, Bench, Work, Witnesses, _).
witnesses(cases(Skipped, Work), Bench, Suspect, Witnesses) :-
    afforded(Suspect.fair, Bench, Skipped, _, Later),
    afforded(Later, Bench, Work, Cases, _),
    afforded(Suspect.tests, Bench, Skipped, Tests, _),
    append(Tests, Cases, Witnesses).
witnesses(odd(Work), Bench, Suspect, Witnesses) :-
    afforded(Suspect.odd, Bench, Work, Witnesses, _).
witnesses(bred(Round), Bench, Suspect, Witnesses) :-
    Seed is Suspect.id << 8 + Round,
    seed_dice(Seed),
    mutants_per_pass(Count),
    length(Tries, Count),
    convlist(bred(Bench, Suspect), Tries, Witnesses).

afforded([Lead|Leads], Bench, Work, Witnesses, Rest), Work > 0 =>
    (   lead_witness(Bench, Lead, Witness)
    ->  Left is Work - Witness.work,
        Witnesses = [Witness|More]
    ;   Left is Work // 2,
        Witnesses = More
    ),
    afforded(Leads, Bench, Left, More, Rest).
afforded(Leads, _, _, Witnesses, Rest) =>
    Witnesses-Rest = []-Leads.

bred(Bench, Suspect, _, Witness) :-
    (   one_in(2), pick_member(Suspect.fair, Lead)
    ->  true
    ;   pick_member(Suspect.tests, Lead)
    ),
    lead_witness(Bench, Lead, Parent),
    Lead = Player-Input0,
    ( pick_member(Suspect.fair, Player-Donor) -> true ; Donor = Input0 ),
    entry(Bench, Player, Entry),
    words(Bench, Entry, Suspect.id, Vocabulary),
    input_modes(Entry, Modes),
    once(mutant(Modes, Vocabulary, Donor, Input0, Input)),
    well_formed(Entry, Input),
    arg(1, Bench, Session),
    witness(Session, Entry, Input, Parent.care, Witness),
    Witness.outcome \== throws,
    covered_notes(Covered),
    ord_memberchk(entered(Suspect.id), Covered).

% Half of the words are those of the clause. The others are sampled, once for each task.
words(bench(Session, Host, Cache), Entry, Id, Vocabulary) :-
    entry_predicate(Entry, PI),
    arg(1, Cache, Known),
    (   memberchk(PI-All, Known)
    ->  true
    ;   reachable(Host.program, [PI], Predicates),
        vocabulary(Session.code, Predicates, [], All),
        nb_setarg(1, Cache, [PI-All|Known])
    ),
    aimed_vocabulary(All, [entered(Id)], Vocabulary).
