:- module(concolic_mutation_stage,
          [ breed/3                     % +Order, +Server, -Brood
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3]).
:- use_module(library(lists), [append/2, member/2, reverse/2]).
:- use_module(library(ordsets), [ord_intersect/2, ord_intersection/4, ord_subtract/3, ord_union/3]).
:- use_module('../common/truth').
:- use_module('../exec/context').
:- use_module('../exec/probe/probes', [covered_notes/1, probe_note/2]).
:- use_module('../exec/probe/signals').
:- use_module('../exec/run').
:- use_module('../exec/status').
:- use_module('../exec/trial').
:- use_module('../exec/verdict', [judge_input/5]).
:- use_module('../input/dictionary').
:- use_module('../input/entries').
:- use_module('../input/mutation').
:- use_module('../input/rng', [seed_rng/1]).
:- use_module('../input/shapes', [well_formed/2]).
:- use_module('../input/trim').
:- use_module('../process/link', [interrupted/0]).
:- use_module('../process/wrappers', [without_leave/1]).
:- use_module('../program/program', [reachable/3]).
:- use_module(corpus).
:- set_prolog_flag(optimise, true).

/** <module> Try many mutants, and keep the few that do something new

A _brood_ is a fixed amount of mutation from one state of an entry's pool. It
changes only its own copy, so several can run at once, beside the solver.
*/

answers(5).                             % as many as a first traced run

% In the units of a traced run's work, about 8 microseconds.
steps_per_work(64).
inferences_per_work(128).
work_per_mutant(3).
work_per_stall(10 000).                 % a trial that its steps did not stop

verdict_work(unjudged(_), Work) => Work = 2000.
verdict_work(_, Work) => Work = 40.

% A mutant that takes far longer than its parent is most likely lost in
% backtracking. It gets all its steps only if it has got somewhere new by then.
first_steps(ParentSteps, Steps) :-
    most_steps(Most),
    Steps is min(Most, 300 + 3 * ParentSteps).

% A quick parent has more children.
children(Cost, Count) :-
    Count is max(1, min(16, 64 // Cost)).

%!  breed(+Order, +Server, -Brood) is det.
%
%   Order is order(Context, Id, Batches, Open, Learnt, Seed, Work): mutate for so much
%   Work the pool of search number Id. Open has the targets that the search lacked at
%   its last turn, serialised, and Learnt is as for take_turn/3. Brood is a dict of:
%
%     - batch: the finds, or `none`.
%     - pioneers: those of them that are, as Input-Telling. Telling is `true` if
%       there is a case for Input.
%     - covered, cases: what they add.
%     - all_covered: whether no target is left. slow: see too_slow/2.
%     - runs, judged, answered: totals. uncompared: a goal for each Part-Why of uncompared/4.

breed(order(Context0, Id, Batches, Frozen, Learnt, Seed, Work), Server, Brood) :-
    task_context(Context0, Server, Work, Context),
    arg(Id, Server.searched, Entry),
    fast_term_serialized(Lacked, Frozen),
    append(Learnt, Targets),
    sort(Targets, Known),
    ord_subtract(Lacked, Known, Open),
    open_pool(Batches, Pool),
    seed_rng(Seed),
    entry_predicate(Entry, PI),
    reachable(Server.program, [PI], Predicates),
    vocabulary(Context.code, Predicates, Open, Vocabulary),
    input_modes(Entry, Modes),
    new_rig(Context, Entry, Rig),
    get_time(Now),
    seconds_left(Context, search, Left),
    Deadline is Now + Left,
    Tally = tally(Work, 0, 0, 0, Deadline, []),
    Bench = bench(Context.task, Rig, Tally, Context, Entry),
    Yield0 = yield{pool:Pool, open:Open, finds:[], pioneers:[], covered:[], cases:[]},
    generations(Bench, Modes, Vocabulary, Yield0, Yield),
    (   reverse(Yield.finds, [Find|Finds])
    ->  batch_finds(Batch, [Find|Finds])
    ;   Batch = none
    ),
    reverse(Yield.pioneers, Pioneers),
    reverse(Yield.cases, Results),
    truth(all_covered(Bench, Yield), AllCovered),
    truth(slow(Bench), Slow),
    Tally = tally(_, Runs, Judged, Answered, _, Examples),
    findall(Part-Goal, ( member(Part-Input, Examples), entry_goal(Entry, Input, Goal) ), Uncompared),
    Brood = brood{ batch:Batch, pioneers:Pioneers, covered:Yield.covered, cases:Results,
                   all_covered:AllCovered, slow:Slow, runs:Runs, judged:Judged, answered:Answered,
                   uncompared:Uncompared }.

all_covered(bench(tests, _, _, _, _), Yield) :-
    Yield.open == [].

generations(Bench, Modes, Vocabulary, Yield0, Yield) :-
    parents(Yield0.pool, Parents),
    (   \+ all_covered(Bench, Yield0),
        without_leave(next_find(Bench, Modes, Vocabulary, Parents, Find, Merit))
    ->  add_find(Bench, Find, Merit, Yield0, Yield1),
        generations(Bench, Modes, Vocabulary, Yield1, Yield)
    ;   Yield = Yield0
    ).

next_find(Bench, Modes, Vocabulary, Parents, Find, Merit) :-
    promising_mutant(Bench, Modes, Vocabulary, Parents, Mutant, Signals),
    stop_probes(Taken),
    first_steps(Taken, Enough),
    essence(Signals, Essence),
    trimmed(Modes, shows(Bench, Enough, Essence), Mutant, Input),
    most_steps(Steps),
    assess(Bench, Steps, Input, Outcome),
    final_merit(Bench, Input, Outcome, Merit),
    arg(2, Bench, Rig),
    answers(Answers),
    new_find(Rig, Input, Answers, Merit, Find),
    !.

promising_mutant(Bench, Modes, Vocabulary, Parents, Mutant, Signals) :-
    repeat,
    (   spent(Bench)
    ->  !,
        fail
    ;   spend(Bench, 1)
    ),
    some_parent(Parents, parent(Parent, ParentSteps, Hidden)),
    some_parent(Parents, parent(Donor, _, _)),
    first_steps(ParentSteps, Steps),
    inferences_per_work(PerWork),
    Unseen is Hidden // PerWork,
    work(ParentSteps, Seen),
    Cost is Seen + Unseen,
    children(Cost, Children),
    between(1, Children, _),
    \+ slow(Bench),
    once(mutant(Modes, Vocabulary, Donor, Parent, Mutant)),
    spend(Bench, Unseen),
    assess(Bench, Steps, Mutant, First),
    has_news(First),
    (   First == cut_short
    ->  most_steps(Most),
        assess(Bench, Most, Mutant, Outcome)
    ;   Outcome = First
    ),
    final_merit(Bench, Mutant, Outcome, Merit),
    new_signals(Merit, Signals),
    Signals \== [].

has_news(Outcome) :-
    merit(Outcome, Merit),
    new_signals(Merit, [_|_]).

spent(Bench) :-
    arg(3, Bench, tally(Work, _, _, _, _, _)),
    ( Work =< 0 -> true ; \+ in_time(Bench) ).

in_time(Bench) :-
    arg(3, Bench, tally(_, _, _, _, Deadline, _)),
    get_time(Now),
    Now < Deadline,
    \+ interrupted,
    \+ slow(Bench).

slow(bench(_, _, tally(Left, _, _, _, _, _), Context, _)) :-
    too_slow(Context, Left).

% An input that gets to a new place need not keep its other signals.
essence(Signals, Essence) :-
    include(passes_probe, Signals, Places),
    (   Places == []
    ->  Essence = Signals
    ;   Essence = Places
    ).

passes_probe(Signal) :-
    signal_probe(Signal, _).

shows(Bench, Steps, Signals, Input) :-
    in_time(Bench),
    assess(Bench, Steps, Input, Outcome),
    merit(Outcome, Best),
    shows_signals(Best, Signals),
    final_merit(Bench, Input, Outcome, Merit),
    shows_signals(Merit, Signals).

% A find gets its case at once if it is wrong, enters a changed clause, covers a target, or is
% the first with an answer to cover one. Its search may have no other turn.
add_find(Bench, Find, Merit, Yield0, Yield) :-
    Find = find(parent(Input, _, _), _),
    add_finds([Find], Yield0.pool, Pool),
    Yield1 = Yield0.put(_{pool:Pool, finds:[Find|Yield0.finds]}),
    (   \+ pioneer(Find)
    ->  Yield = Yield1
    ;   telling(Bench, Find, Merit, Yield0.open)
    ->  add_case(Bench, Input, Merit, Yield1.put(pioneers, [Input-true|Yield0.pioneers]), Yield)
    ;   Yield = Yield1.put(pioneers, [Input-false|Yield0.pioneers])
    ).

telling(Bench, find(_, Signals), Merit, Open) :-
    merit(Outcome, Merit),
    (   memberchk(Outcome, [suspect, wrong])
    ->  true
    ;   arg(1, Bench, against)
    ->  arg(4, Bench, Context),
        member(Signal, Signals), signal_probe(Signal, Probe), probe_note(Probe, Note),
        trie_lookup(Context.code, watched(Note), _),
        !
    ;   Outcome \== cut_short,
        arg(1, Bench, tests),
        (   Outcome == succeeds,
            member(Signal, Signals), signal_probe(Signal, Probe), probe_note(Probe, _)
        ->  true
        ;   covered_notes(Notes),
            ord_intersect(Notes, Open)
        )
    ).

% The search records its path later. Only whether a failure is a fault depends on that.
add_case(Bench, Input, Merit, Yield0, Yield) :-
    Bench = bench(_, _, _, Context, Entry),
    ( Entry.det == det, merit(fails, Merit) -> How = record(none) ; How = plain(none) ),
    run(Context, Entry, Input, 0, How, Result, _),
    spend(Bench, Result.work),
    (   as_good_as(Result.status, misused)
    ->  sort(Result.goals, Goals)
    ;   Goals = []
    ),
    ord_intersection(Goals, Yield0.open, Found, Open),
    ord_union(Yield0.covered, Found, Covered),
    Yield = Yield0.put(_{open:Open, covered:Covered, cases:[Result|Yield0.cases]}).


                 /*******************************
                 *           ONE INPUT          *
                 *******************************/

% Outcome is one of merit/2, as far as it can be told without a look at Input.
assess(Bench, Budget, Input, Outcome) :-
    Bench = bench(Task, Rig, Tally, _, _),
    answers(Answers),
    trial(Rig, Input, Budget, Answers, trial(Ending, Count, Steps)),
    add(2, Tally, 1),
    (   ended(Ending, Count, Natural)
    ->  ( Task == against -> true ; add(3, Tally, 1) ),
        ( Count > 0 -> add(4, Tally, 1) ; true ),
        outcome(Task, Natural, Bench, Input, Outcome)
    ;   Outcome = cut_short
    ),
    (   Steps =< Budget, stalled(Ending)
    ->  work_per_stall(Work)
    ;   work(Steps, Work)
    ),
    spend(Bench, Work).

ended(more, _, succeeds).
ended(done, Count, Outcome) :-
    ( Count > 0 -> Outcome = succeeds ; Outcome = fails ).
ended(threw(_), _, throws).

stalled(unfinished).
stalled(overflowed).
stalled(timed_out).
stalled(lost(_)).

outcome(tests, Outcome, _, _, Outcome).
outcome(check, Natural, _, _, Outcome) :-
    memberchk(Natural-Outcome, [succeeds-succeeds, throws-suspect, fails-wrong]).
outcome(against, Natural, Bench, Input, Outcome) :-
    Bench = bench(_, _, Tally, Context, Entry),
    judge_input(Context, Entry, Input, Verdict, Uncompared),
    forall(( member(Part, Uncompared), arg(6, Tally, Known), \+ memberchk(Part-_, Known) ),
           nb_setarg(6, Tally, [Part-Input|Known])),
    ( Verdict = unjudged(_) -> true ; add(3, Tally, 1) ),
    verdict_work(Verdict, Work),
    spend(Bench, Work),
    verdict_outcome(Entry, Verdict, Natural, Outcome).

% Few inputs get so far that their shape is looked at.
final_merit(Bench, Input, Outcome0, Merit) :-
    arg(5, Bench, Entry),
    (   Outcome0 \== cut_short, \+ well_formed(Entry, Input)
    ->  demoted(Outcome0, Outcome)
    ;   Outcome = Outcome0
    ),
    merit(Outcome, Merit).

work(Steps, Work) :-
    work_per_mutant(Least),
    steps_per_work(PerWork),
    Work is Least + Steps // PerWork.

spend(bench(_, _, Tally, _, _), Work) :-
    Change is -Work,
    add(1, Tally, Change).

% The tally has the work that is left, the three totals, when the search must end, and an input
% for each part that was not compared.
add(Field, Tally, More) :-
    arg(Field, Tally, Old),
    New is Old + More,
    nb_setarg(Field, Tally, New).
