:- module(concolic_stages,
          [ run_stage/4                 % +Context, +Task, +Server, -Reply
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(ordsets), [ord_intersection/4]).
:- use_module('../exec/budget', [seconds_to_spare/2, with_work/3]).
:- use_module('../exec/context', [search_entry/3, worker_context/3]).
:- use_module('../exec/evaluate', [packed_result/2]).
:- use_module('../exec/execute', [with_template/2]).
:- use_module('../input/calls', [entry_predicate/2]).
:- use_module('../program/program', [reachable/3, coverage_goals/3]).
:- use_module(corpus, [corpus_batches/2]).
:- use_module(mutation_stage, []).
:- use_module(seeding_stage, []).
:- use_module(solving_stage, []).
:- use_module(token_stage, []).
:- autoload(samples_stage, [samples_stage/5]).
:- autoload(walking_stage, [walking_stage/5]).

/** <module> What the stages of the search have in common

A _stage_ makes inputs for one entry, and runs them. It is a module that exports

    stage(+Context, +Work, +State0, -State, -Found)

and is told to do so much Work. State0 is `new`, or the State that it gave last time. The driver
keeps that, so any worker can do the next task, and a task can be done again. Context has, beyond
the fields of context.pl:

  - entry: the entry to search. The walking stage has them all, and `none` here.
  - open: the ordered coverage goals that it can reach, and that no earlier round has covered.
  - closed: those that others have covered since its last task of solving.
  - corpus: see corpus.pl.
  - to_trace, mutation_work: what the other stages have handed over since the last task of the
    solving stage, and the work that mutation has done since.
  - quick_seconds: the time for one run of this task.
  - seed: for random choices. No two tasks of an entry have the same.

Found is a dict. A stage leaves out what it has none of:

  - results: those worth a second look. covered: the open goals that they cover.
  - corpus: what it adds to that.
  - to_trace: Input-Urgent for each input whose path should be solved for.
  - passed: Id-Input for each input that it hands to another search, which that starts.
  - progress: `true` if anything was new to the entry. slow: see too_slow/2.
  - work: what it has done, if that is not Work.
  - runs, judged, answered: how many inputs it gave, and how many of those came to a verdict and had
    an answer. traced, unsolved: the runs whose path it recorded, and the flips that it gave up on.
  - faults: our own errors. uncompared: a goal for each Part-Why of uncompared/4.
  - search: new values for fields of the entry's search. See entry_search.pl.
*/

% Few programs need the last two, which are loaded only then.
stage(seeding, concolic_seeding_stage:stage).
stage(tokens, concolic_token_stage:stage).
stage(solving, concolic_solving_stage:stage).
stage(mutation, concolic_mutation_stage:stage).
stage(samples, samples_stage).
stage(walking, walking_stage).

%!  run_stage(+Context, +Task, +Server, -Reply) is det.
%
%   This is a worker's part in a round. Task is as plan/6 makes it. Reply is Found with all its
%   fields, and with the `state`.

run_stage(Context0, Task, Server, Reply) :-
    _{stage:Stage, search:Id, work:Work, state:State0, shared:Shared} :< Task,
    worker_context(Context0, Server, Context1),
    with_work(Work, Context1, Context2),
    (   Id == all
    ->  Context2.entries =.. [_|Entries],
        Entry = none
    ;   search_entry(Context2, Id, Plain),
        with_template(Plain, Entry),
        Entries = [Entry]
    ),
    open_goals(Context2, Entries, Shared, Closed, Open, Told),
    seconds_to_spare(Context2, Seconds),
    Context = Context2.put(Shared).put(_{entry:Entry, open:Open, closed:Closed, quick_seconds:Seconds}),
    stage(Stage, Closure),
    call(Closure, Context, Work, State0, State, Own),
    Found = found{ results:[], covered:[], corpus:[], to_trace:[], passed:[], progress:false, slow:false,
                   work:Work, runs:0, judged:0, answered:0, traced:0, unsolved:0, faults:[],
                   uncompared:[], search:_{}
                 }.put(Own),
    maplist(packed_result, Found.results, Results),
    corpus_batches(Found.corpus, Batches),
    Reply = Found.put(Told).put(_{results:Results, corpus:Batches, state:State}).

% Told has the `reach` of Entries, if the driver has yet to learn what this search lacks.
open_goals(Context, Entries, Shared, Closed, Open, Told) :-
    (   Shared.open == all
    ->  maplist(entry_predicate, Entries, PIs),
        reachable(Context.program, PIs, Predicates),
        coverage_goals(Context.program, Predicates, Before),
        fast_term_serialized(Before, Bytes),
        Told = _{reach:Bytes}
    ;   fast_term_serialized(Before, Shared.open),
        Told = _{}
    ),
    ord_intersection(Shared.learnt, Before, Closed, Open).
