:- module(concolic_mutation_analysis,
          [ sharpen/5                   % +Context, +Pass, +Suspects, +Server, -Haul
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module('../exec/context', [worker_context/3]).
:- use_module('../exec/probe/mutants', [clause_mutants/3]).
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

%!  sharpen(+Context, +Pass, +Suspects, +Server, -Haul) is det.
%
%   Put the mutants of Suspects to the inputs of Pass, which is one of:
%
%     - tests(Work), odd(Work): as many of those leads as Work affords.
%     - cases(Skipped, Work): the same of the tests and fair leads, after a cheaper pass.
%     - bred(Round, Count): so many mutants of those, with the words of the clause.
%
%   Haul is a dict of what is `left` for each suspect, the new `tests`, and the
%   `duties`, each Lead-Duty.

sharpen(Context0, Pass, Suspects, Server, haul{left:Left, tests:Tests, duties:Duties}) :-
    worker_context(Context0, Server, Context),
    Bench = bench(Context, Server, vocabularies([])),
    restoring_worker(without_leave(foldl(try_suspect(Pass, Bench), Suspects, Left,
                                         []-[], Added-Latest))),
    reverse(Added, Results),
    reverse(Latest, Duties),
    maplist(new_test(Context), Results, Tests).

new_test(Context, Result, Test) :-
    replay(Context, Result, usual, Replayed),
    with_lead(Result, Replayed, Test).

try_suspect(Pass, Bench, Suspect, Left, Found0, Found) :-
    arg(1, Bench, Context),
    (   hurried(Context)
    ->  Left-Found = Suspect.left-Found0
    ;   (   Suspect.left == unread
        ->  clause_mutants(Context.code, Suspect.id, Mutants)
        ;   Mutants = Suspect.left
        ),
        witnesses(Pass, Bench, Suspect, Witnesses),
        foldl(try_mutant(Pass, Bench, Suspect, Witnesses), Mutants, Left-Found0, []-Found)
    ).

try_mutant(Pass, Bench, Suspect, Witnesses, Mutant, Left0-Found0, Left-Found) :-
    Found0 = Added0-Duties,
    (   arg(1, Bench, Context), \+ hurried(Context),
        noticer(Pass, Bench, Suspect, Witnesses, Mutant, Lead, Added0, Added)
    ->  duty(Bench, Mutant, Lead, Duty),
        Left0-Found = Left-(Added-[Lead-Duty|Duties])
    ;   Left0-Found = [Mutant|Left]-Found0
    ).

% Lead is of a test that notices Mutant. Most mutants that are left show on no input, so
% all the tests are asked only once one of Witnesses has shown that this is worth it.
noticer(_, Bench, Suspect, _, Mutant, Lead, Added, Added) :-
    findall(Own,
            ( member(Result, Added), memberchk(entered(Suspect.id), Result.goals), lead(Result, Own) ),
            Leads, Suspect.fresh),
    noticing_lead(Bench, Mutant, Leads, Lead).
noticer(Pass, Bench, Suspect, Witnesses, Mutant, Lead, Added0, Added) :-
    worth_asking(Pass, Suspect, Mutant),
    arg(1, Bench, Context),
    include(telling(Pass, Mutant), Witnesses, Telling),
    noticed_by(Context, Mutant, Telling, Witness),
    (   Pass = tests(_)
    ->  Lead-Added = (Witness.player-Witness.input)-Added0
    ;   noticing_lead(Bench, Mutant, Suspect.tests, Lead)
    ->  Added = Added0
    ;   new_case(Pass, Bench, Mutant, Witness, Result),
        lead(Result, Lead),
        Added = [Result|Added0]
    ).

noticing_lead(Bench, Mutant, Leads, Player-Input) :-
    convlist(lead_witness(Bench), Leads, Witnesses),
    arg(1, Bench, Context),
    noticed_by(Context, Mutant, Witnesses, Witness),
    _{player:Player, input:Input} :< Witness.

% A goal without an answer says nothing about the order of arguments that a reader could see.
telling(Pass, mutant(_, _, Part), Witness) :-
    (   Part = order(_), Pass \= tests(_)
    ->  memberchk(Witness.outcome, [succeeds, more])
    ;   true
    ).

worth_asking(odd(_), Suspect, mutant(_, _, Part)) =>
    ( Suspect.fair == [] -> true ; Part = goal(_) ).
worth_asking(_, _, _) => true.

duty(Bench, Mutant, Player-Input, notices(Mutant, Status)) :-
    entry(Bench, Player, Entry),
    ( well_formed(Entry, Input) -> Status = throws ; Status = ill_formed ).

new_case(Pass, Bench, Mutant, Witness, Result) :-
    arg(1, Bench, Context),
    entry(Bench, Witness.player, Entry),
    ( Pass = odd(_) -> Status = ill_formed ; Status = throws ),
    run(Context, Entry, Witness.input, 0, plain(none), Traced, _),
    as_good_as(Traced.status, Status),
    may_witness(Traced),
    noticing_lead(Bench, Mutant, [Entry.player-Traced.input], _),
    shrunk(Context, [notices(Mutant, Status)]-Traced, _-Result).

entry(bench(_, Server, _), Player, Entry) :-
    arg(Player, Server.searched, Entry).

lead_witness(Bench, Player-Input, Witness) :-
    entry(Bench, Player, Entry),
    arg(1, Bench, Context),
    known_witness(Context, Entry, Input, Witness).

witnesses(tests(Work), Bench, Suspect, Witnesses) :-
    afforded(Suspect.tests, Bench, Work, Witnesses, _).
witnesses(cases(Skipped, Work), Bench, Suspect, Witnesses) :-
    afforded(Suspect.fair, Bench, Skipped, _, Later),
    afforded(Later, Bench, Work, Results, _),
    afforded(Suspect.tests, Bench, Skipped, Tests, _),
    append(Tests, Results, Witnesses).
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
    arg(1, Bench, Context),
    witness(Context, Entry, Input, Parent.care, Witness),
    Witness.outcome \== throws,
    covered_notes(Covered),
    ord_memberchk(entered(Suspect.id), Covered).

% Half of the words are those of the clause. The others are sampled, once for each task.
words(bench(Context, Server, Cache), Entry, Id, Vocabulary) :-
    entry_predicate(Entry, PI),
    arg(1, Cache, Known),
    (   memberchk(PI-All, Known)
    ->  true
    ;   reachable(Server.program, [PI], Predicates),
        vocabulary(Context.code, Predicates, [], All),
        nb_setarg(1, Cache, [PI-All|Known])
    ),
    aimed_vocabulary(All, [entered(Id)], Vocabulary).
