:- module(concolic_generate,
          [ generate/4                  % +Source, +Start, +Options, -Report
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3, partition/4]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module('../common/counters').
:- use_module('../judge/choose').
:- use_module('../judge/determinism').
:- use_module('../program/entries').
:- use_module('../program/program').
:- use_module('../program/variants').
:- use_module('../search/replay').
:- use_module('../search/rounds').
:- use_module('../search/session').
:- autoload(recheck, [recheck/4]).

/** <module> From a loaded program to tests: search, choose, replay
*/

%!  generate(+Source, +Start, +Options, -Report) is det.
%
%   Report is a dict of `file`, `entries`, `tests` (see replay.pl),
%   `violations`, `coverage`, `search` (see search/4), the `session`, and
%   `unchecked`, which is true if recheck/4 gave no verdict.
%   Coverage has clause(PI, File:Line, Reach, Targets) for each clause. Reach
%   is `seen` if some run entered it, else `reachable` or `unreachable`, and
%   Targets pairs each target with the number of tests that cover it.

generate(Source, Start, Options, Report) :-
    program(Source.files, Program),
    option_values(entry, Options, Specs),
    option_values(seed, Options, Seeds),
    (   Specs == [], Seeds \== []
    ->  Entries0 = []
    ;   entries(Source, Program, Specs, Entries0)
    ),
    seed_entries(Source.module, Program, Seeds, Entries0, Entries),
    (   Entries == []
    ->  throw(error(concolic(no_entries(Source.file)), _))
    ;   true
    ),
    documented_entries(Source, Program, Documented),
    new_session(tests, Start, Program, Options, Session),
    (   Session.paths == true
    ->  Searched = Entries
    ;   maplist(variants, Entries, Lists),
        maplist(reserves, Entries, Reserves),
        append(Lists, Reserves, All),
        append(All, Searched)
    ),
    interruptible(Session,
                  ( search(Session, Program, Searched, Outcome),
                    in_worker(Session, finish(Session, Entries, Documented), Outcome.cases,
                              Replayed-Violations-Hurried),
                    rechecked(Session, Source, Replayed, Tests, Unchecked)
                  )),
    (   Hurried == true, \+ memberchk(Outcome.stop, [time_limit, interrupted])
    ->  Stop = time_limit
    ;   Stop = Outcome.stop
    ),
    coverage(Program, Entries, Outcome.cases, Tests, Coverage),
    Report = report{ file:Source.file, entries:Entries, tests:Tests, violations:Violations,
                     coverage:Coverage, search:Outcome.put(_{cases:[], stop:Stop}),
                     unchecked:Unchecked, session:Session }.

rechecked(Session, Source, Tests0, Tests, Unchecked) :-
    (   Session.recheck == false
    ->  Tests-Unchecked = Tests0-false
    ;   recheck(Session, Source, Tests0, Tests)
    ->  Unchecked = false
    ;   Tests-Unchecked = Tests0-true
    ).

finish(Session, Entries, Documented, Cases, Tests-Violations-Hurried) :-
    violations(Session, Entries, Documented, Cases, Violations),
    choose(Session, Cases, Chosen0),
    (   hurried(Session)
    ->  Hurried = true
    ;   Hurried = false
    ),
    by_rank(Chosen0, Chosen),
    partition(unfinished, Chosen, Unfinished, Finished),
    maplist(replay(Session), Finished, Tests0),
    foldl(add_unfinished(Session), Unfinished, Tests0, Tests1),
    findall(Label, ( member(Test, Tests1), prints(Test, Label) ), Printing),
    maplist(expect_silence(Printing), Tests1, Tests2),
    map_list_to_pairs(entry_index(Entries), Tests2, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Tests).

prints(Test, Test.case.entry.label) :-
    member(Effect, Test.effects),
    functor(Effect, output, _).

% If an entry prints at times, it is worth a check when it does not.
expect_silence(Printing, Test0, Test) :-
    (   memberchk(Test0.case.entry.label, Printing),
        \+ prints(Test0, _),
        \+ memberchk(volatile, Test0.case.notes)
    ->  Test = Test0.put(effects, [output("")|Test0.effects])
    ;   Test = Test0
    ).

entry_index(Entries, Test, Index) :-
    nth1(Index, Entries, Entry),
    Entry.label == Test.case.entry.label,
    !.

unfinished(Case) :-
    Case.ending == unfinished.

% It takes a while to see that a goal loops, and one such test per entry says
% it all. Other goals are tried if they would add coverage, in case they were
% only slow. The only goal that there is, reserves apart, gets most patience.
add_unfinished(Session, Case, Tests0, Tests) :-
    (   (   Session.paths == true
        ->  replay(Session, Case, Test)
        ;   \+ ( member(Known, Tests0),
                 Known.outcome == blocked(does_not_terminate),
                 Known.case.entry.label == Case.entry.label
               )
        ->  \+ ( Case.effort > 0, out_of_time(Session, 1) ),
            (   \+ ( member(Known, Tests0), \+ in_reserve(Known.case.entry) )
            ->  replay(Session, Case.put(last_hope, true), Test)
            ;   replay(Session, Case, Test),
                ( Test.outcome = blocked(_) ; adds_coverage(Case, Tests0) )
            )
        ;   \+ out_of_time(Session, 0.97),
            adds_coverage(Case, Tests0),
            replay(Session, Case, Test),
            Test.outcome \= blocked(_)
        )
    ->  append(Tests0, [Test], Tests)
    ;   Tests = Tests0
    ).

adds_coverage(Case, Tests) :-
    member(Feature, Case.features),
    Feature \= loops(_, _),
    \+ ( member(Test, Tests),
         Test.outcome \= blocked(_),
         memberchk(Feature, Test.case.features)
       ),
    !.

coverage(Program, Entries, Cases, Tests, Coverage) :-
    maplist(entry_predicate, Entries, Roots),
    reachable(Program, Roots, Predicates),
    trie_new(Hits),
    forall(( member(Test, Tests),
             Test.outcome \= blocked(_),
             member(Feature, Test.case.features)
           ),
           count(Hits, Feature, _)),
    findall(Id, ( member(Case, Cases), member(entered(Id), Case.features) ), Ids),
    sort(Ids, Seen),
    maplist(clause_coverage(Predicates, Seen, Hits), Program.clauses, Coverage).

clause_coverage(Predicates, Seen, Hits, clause(Id, PI, Place, Targets),
                clause(PI, Place, Reach, Counts)) :-
    maplist(hits(Hits), Targets, Counts),
    (   ord_memberchk(Id, Seen)
    ->  Reach = seen
    ;   ord_memberchk(PI, Predicates)
    ->  Reach = reachable
    ;   Reach = unreachable
    ).

hits(Hits, Target, Target-Count) :-
    (   trie_lookup(Hits, Target, Found)
    ->  Count = Found
    ;   Count = 0
    ).
