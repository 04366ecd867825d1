:- module(concolic_mutation_analysis,
          [ sharpen/5                   % +Session, +Pass, +Suspects, +Host, -Haul
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module('../exec/context', [host_session/3]).
:- use_module('../exec/probe/mutants', [sabotages/3]).
:- use_module('../exec/probe/probes', [covered_notes/1]).
:- use_module('../exec/run', [run/7]).
:- use_module('../exec/status').
:- use_module('../input/dictionary').
:- use_module('../input/entries', [entry_predicate/2, input_modes/2]).
:- use_module('../input/mutation', [mutant/5]).
:- use_module('../input/rng').
:- use_module('../input/shapes', [well_formed/2]).
:- use_module('../process/isolate', [restoring_worker/1]).
:- use_module('../process/wrappers', [without_leave/1]).
:- use_module('../program/program', [reachable/3]).
:- use_module(kills).
:- use_module(replay).
:- use_module(survivors, [lead/2, with_lead/3]).
:- use_module(test_goals).
:- use_module(worth, [may_witness/1]).

/** <module> A worker's part in the passes of kill_mutants.pl

An ill-formed input is asked only where the program itself deals with one: no other enters
the clause, or a goal is there just to turn it down.
*/

%!  sharpen(+Session, +Pass, +Suspects, +Host, -Haul) is det.
%
%   Put the sabotages of Suspects to the inputs of Pass, which is one of:
%
%     - tests(Work), odd(Work): as many of those leads as Work affords.
%     - cases(Skipped, Work): the same of the tests and fair leads, after a cheaper pass.
%     - bred(Round, Count): so many mutants of those, with the words of the clause.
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

try_sabotage(Pass, Bench, Suspect, Witnesses, Sabotage, Left0-Found0, Left-Found) :-
    Found0 = Added0-Duties,
    (   arg(1, Bench, Session), \+ hurried(Session),
        noticer(Pass, Bench, Suspect, Witnesses, Sabotage, Lead, Added0, Added)
    ->  duty(Bench, Sabotage, Lead, Duty),
        Left0-Found = Left-(Added-[Lead-Duty|Duties])
    ;   Left0-Found = [Sabotage|Left]-Found0
    ).

% Lead is of a test that notices Sabotage. Most sabotages that are left show on no input, so
% all the tests are asked only once one of Witnesses has shown that this is worth it.
noticer(_, Bench, Suspect, _, Sabotage, Lead, Added, Added) :-
    findall(Own,
            ( member(Case, Added), memberchk(entered(Suspect.id), Case.features), lead(Case, Own) ),
            Leads, Suspect.fresh),
    noticing_lead(Bench, Sabotage, Leads, Lead).
noticer(Pass, Bench, Suspect, Witnesses, Sabotage, Lead, Added0, Added) :-
    worth_asking(Pass, Suspect, Sabotage),
    arg(1, Bench, Session),
    include(telling(Pass, Sabotage), Witnesses, Telling),
    noticed_by(Session, Sabotage, Telling, Witness),
    (   Pass = tests(_)
    ->  Lead-Added = (Witness.player-Witness.input)-Added0
    ;   noticing_lead(Bench, Sabotage, Suspect.tests, Lead)
    ->  Added = Added0
    ;   new_case(Pass, Bench, Sabotage, Witness, Case),
        lead(Case, Lead),
        Added = [Case|Added0]
    ).

noticing_lead(Bench, Sabotage, Leads, Player-Input) :-
    convlist(lead_witness(Bench), Leads, Witnesses),
    arg(1, Bench, Session),
    noticed_by(Session, Sabotage, Witnesses, Witness),
    _{player:Player, input:Input} :< Witness.

% A goal without an answer says nothing about the order of arguments that a reader could see.
telling(Pass, sabotage(_, _, Part), Witness) :-
    (   Part = order(_), Pass \= tests(_)
    ->  memberchk(Witness.outcome, [succeeds, more])
    ;   true
    ).

worth_asking(odd(_), Suspect, sabotage(_, _, Part)) =>
    ( Suspect.fair == [] -> true ; Part = goal(_) ).
worth_asking(_, _, _) => true.

duty(Bench, Sabotage, Player-Input, notices(Sabotage, Grade)) :-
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
witnesses(bred(Round, Count), Bench, Suspect, Witnesses) :-
    Seed is Suspect.id << 8 + Round,
    seed_rng(Seed),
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
