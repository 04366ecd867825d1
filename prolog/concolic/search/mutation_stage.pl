:- module(concolic_mutation_stage,
          [ stage/5                     % +Context, +Work, +State0, -State, -Found
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module(library(ordsets), [ord_intersect/2, ord_subtract/3]).
:- use_module('../common/truth').
:- use_module('../exec/budget', [must_stop/2, out_of_time/2, too_slow/2]).
:- use_module('../exec/evaluate', [evaluate/6]).
:- use_module('../exec/probe/probes', [covered_notes/1, probe_note/2]).
:- use_module('../exec/probe/signals').
:- use_module('../exec/reached', [watched/2]).
:- use_module('../exec/verdict', [judge_input/5]).
:- use_module('../input/dictionary').
:- use_module('../input/entries').
:- use_module('../input/mutation').
:- use_module('../input/rng', [seed_rng/1]).
:- use_module('../input/shapes', [well_formed/2]).
:- use_module('../input/shrink', [shrink/5, shrinking_passes/2]).
:- use_module('../process/wrappers', [fully_guarded/1]).
:- use_module('../program/program', [reachable/3]).
:- use_module(corpus).
:- use_module(found, [closed_goals/4]).
:- use_module(parameters, [parameter/2]).
:- set_prolog_flag(optimise, true).

/** <module> Change inputs of the corpus, and keep the few that do something new

A task picks a _parent_ from the corpus, changes it by its structure, and runs that _child_ under
the probes. A child with a new signal is shrunk and joins the corpus. If it got somewhere new, it
is also handed over to the solving stage. The task changes only its own copy of the corpus, so
several can run at once.

Nearly all children are dropped by backtracking. What outlasts that is in the `tally` of the
context, a dict that changes in place: the work that is `left`, the counts of stages.pl, and an
input for each part that was `uncompared`.
*/

%!  stage(+Context, +Work, +State0, -State, -Found) is det.

stage(Context0, Work, _, none, Found) :-
    _{entry:Entry, open:Open} :< Context0,
    open_corpus(Context0.corpus, Corpus),
    seed_rng(Context0.seed),
    entry_predicate(Entry, PI),
    reachable(Context0.program, [PI], Predicates),
    vocabulary(Context0.code, Predicates, Open, Vocabulary),
    input_modes(Entry, Modes),
    duplicate_term(tally{left:Work, runs:0, judged:0, answered:0, uncompared:[]}, Tally),
    folder_work(Entry, Folder),
    Context = Context0.put(_{tally:Tally, folder_work:Folder, modes:Modes, vocabulary:Vocabulary}),
    grow(Context, _{corpus:Corpus, open:Open, members:[], to_trace:[], results:[]}, Grown),
    maplist(reverse, [Grown.to_trace, Grown.results], [ToTrace, Results]),
    ord_subtract(Open, Grown.open, Covered),
    ( all_covered(Context, Grown) -> Search = _{mutation_worth:0} ; Search = _{} ),
    truth(ToTrace \== [], Progress),
    truth(slow(Context), Slow),
    findall(Part-Goal, ( member(Part-Input, Tally.uncompared), entry_goal(Entry, Input, Goal) ), Uncompared),
    Found = _{ corpus:Grown.members, to_trace:ToTrace, covered:Covered, results:Results, search:Search,
               progress:Progress, slow:Slow, runs:Tally.runs, judged:Tally.judged,
               answered:Tally.answered, uncompared:Uncompared }.

all_covered(Context, Grown) :-
    Context.task-Grown.open == tests-[].

grow(Context, Grown0, Grown) :-
    parents(Grown0.corpus, Parents),
    (   \+ all_covered(Context, Grown0),
        fully_guarded(next_member(Context, Parents, Member, Outcome))
    ->  keep(Context, Member, Outcome, Grown0, Grown1),
        grow(Context, Grown1, Grown)
    ;   Grown = Grown0
    ).

next_member(Context, Parents, Member, Outcome) :-
    promising_child(Context, Parents, Child, Signals),
    stop_probes(Taken),
    first_steps(Taken, Enough),
    essence(Signals, Essence),
    shrinking_passes(corpus, Passes),
    shrink(Passes, Context.entry, shows(Context, Enough, Essence), Child, Input),
    parameter(most_steps, Steps),
    assess(Context, Steps, Input, Apparent),
    final_outcome(Context, Input, Apparent, Outcome),
    new_member(Context, Input, Outcome, Member),
    !.

% A child gets all its steps only if it has got somewhere new within its first ones.
promising_child(Context, Parents, Child, Signals) :-
    _{modes:Modes, vocabulary:Vocabulary, tally:Tally} :< Context,
    repeat,
    (   get_dict(left, Tally, Left), must_stop(Context, Left)
    ->  !,
        fail
    ;   spend(Tally, 1)
    ),
    some_parent(Parents, parent(Parent, ParentSteps, Hidden)),
    some_parent(Parents, parent(Donor, _, _)),
    first_steps(ParentSteps, Steps),
    parameter(inferences_per_work, PerWork),
    Unseen is Hidden // PerWork,
    children(ParentSteps, Unseen, Children),
    between(1, Children, _),
    \+ slow(Context),
    once(mutant(Modes, Vocabulary, Donor, Parent, Child)),
    spend(Tally, Unseen),
    assess(Context, Steps, Child, First),
    new_signals_for(First, _),
    (   First == cut_short
    ->  parameter(most_steps, Most),
        assess(Context, Most, Child, Apparent)
    ;   Apparent = First
    ),
    final_outcome(Context, Child, Apparent, Outcome),
    new_signals_for(Outcome, Signals).

first_steps(ParentSteps, Steps) :-
    maplist(parameter, [least_steps, steps_factor, most_steps], [Least, Factor, Most]),
    Steps is min(Most, Least + Factor * ParentSteps).

children(ParentSteps, Unseen, Count) :-
    run_work(ParentSteps, Seen),
    parameter(family_work, Work),
    parameter(most_children, Most),
    Count is max(1, min(Most, Work // (Seen + Unseen))).

new_signals_for(Outcome, Signals) :-
    signal_level(Outcome, Level),
    new_signals(Level, Signals),
    Signals \== [].

slow(Context) :-
    too_slow(Context, Context.tally.left).

% An input that gets to a new place need not keep its other signals.
essence(Signals, Essence) :-
    include(passes_probe, Signals, Places),
    ( Places == [] -> Essence = Signals ; Essence = Places ).

passes_probe(Signal) :-
    signal_probe(Signal, _).

shows(Context, Steps, Signals, Input) :-
    \+ out_of_time(Context, search),
    \+ slow(Context),
    assess(Context, Steps, Input, Apparent),
    shows_as(Apparent, Signals),
    final_outcome(Context, Input, Apparent, Outcome),
    shows_as(Outcome, Signals).

shows_as(Outcome, Signals) :-
    signal_level(Outcome, Level),
    shows_signals(Level, Signals).

keep(Context, Member, Outcome, Grown0, Grown) :-
    Member = member(parent(Input, _, _), Signals),
    add_members([Member], Grown0.corpus, Corpus),
    Grown1 = Grown0.put(_{corpus:Corpus, members:[Member|Grown0.members]}),
    (   \+ gets_somewhere_new(Member)
    ->  Grown = Grown1
    ;   urgent(Context, Signals, Outcome, Grown0.open)
    ->  add_result(Context, Input, Outcome, Grown1.put(to_trace, [Input-true|Grown0.to_trace]), Grown)
    ;   Grown = Grown1.put(to_trace, [Input-false|Grown0.to_trace])
    ).

% An input is evaluated at once if it is wrong, enters a changed clause, covers a goal, or is the
% first with an answer to cover one. The solving stage may get no further task.
urgent(Context, Signals, Outcome, Open) :-
    (   memberchk(Outcome, [suspect, wrong])
    ->  true
    ;   Context.task == against
    ->  once(( signal_goal(Signals, Goal), watched(Context, Goal) ))
    ;   Outcome \== cut_short,
        Context.task == tests,
        (   Outcome == succeeds, signal_goal(Signals, _)
        ->  true
        ;   covered_notes(Covered),
            ord_intersect(Covered, Open)
        )
    ).

signal_goal(Signals, Goal) :-
    member(Signal, Signals),
    signal_probe(Signal, Probe),
    probe_note(Probe, Goal).

% The solving stage records its path later. Only whether a failure is a fault depends on that.
add_result(Context, Input, Outcome, Grown0, Grown) :-
    ( Context.entry.det-Outcome == det-fails -> How = record(none) ; How = plain(none) ),
    evaluate(Context, Context.entry, Input, 0, How, Result),
    spend(Context.tally, Result.work),
    closed_goals(Result, Grown0.open, _, Open),
    Grown = Grown0.put(_{open:Open, results:[Result|Grown0.results]}).


                 /*******************************
                 *           ONE INPUT          *
                 *******************************/

% Outcome is one of signal_level/2, as far as it can be told without a look at Input.
assess(Context, Budget, Input, Outcome) :-
    _{task:Task, tally:Tally, folder_work:Folder} :< Context,
    quick_run(Context, Input, Budget, Result),
    _{ending:Ending, count:Count, steps:Steps} :< Result,
    add(runs, Tally, 1),
    (   natural_outcome(Ending, Count, Natural)
    ->  ( Task == against -> true ; add(judged, Tally, 1) ),
        ( Count > 0 -> add(answered, Tally, 1) ; true ),
        outcome(Task, Natural, Context, Input, Outcome)
    ;   Outcome = cut_short
    ),
    (   stalled(Result, Budget)
    ->  parameter(stall_work, Work)
    ;   run_work(Steps, Work)
    ),
    spend(Tally, Work + Folder).

outcome(tests, Outcome, _, _, Outcome).
outcome(check, Natural, _, _, Outcome) :-
    memberchk(Natural-Outcome, [succeeds-succeeds, throws-suspect, fails-wrong]).
outcome(against, Natural, Context, Input, Outcome) :-
    _{entry:Entry, tally:Tally} :< Context,
    judge_input(Context, Entry, Input, Verdict, Uncompared),
    forall(( member(Part, Uncompared), get_dict(uncompared, Tally, Known), \+ memberchk(Part-_, Known) ),
           nb_set_dict(uncompared, Tally, [Part-Input|Known])),
    (   Verdict = unjudged(_)
    ->  parameter(no_verdict_work, Work)
    ;   add(judged, Tally, 1),
        parameter(verdict_work, Work)
    ),
    spend(Tally, Work),
    verdict_outcome(Entry, Verdict, Natural, Outcome).

% Few inputs get so far that their shape is looked at.
final_outcome(Context, Input, Apparent, Outcome) :-
    (   Apparent \== cut_short, \+ well_formed(Context.entry, Input)
    ->  demoted(Apparent, Outcome)
    ;   Outcome = Apparent
    ).

run_work(Steps, Work) :-
    parameter(child_work, Least),
    parameter(steps_per_work, PerWork),
    Work is Least + Steps // PerWork.

spend(Tally, Work) :-
    Change is -Work,
    add(left, Tally, Change).

add(Key, Tally, More) :-
    get_dict(Key, Tally, Old),
    New is Old + More,
    nb_set_dict(Key, Tally, New).
