:- module(concolic_solving_stage,
          [ stage/5                     % +Context, +Work, +State0, -State, -Found
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(heaps), [empty_heap/1]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3, reverse/2]).
:- use_module(library(ordsets), [ord_subtract/3]).
:- use_module('../common/counters').
:- use_module('../common/portable').
:- use_module('../common/truth', [truth/2]).
:- use_module('../exec/budget', [must_stop/2, too_slow/2]).
:- use_module('../exec/evaluate', [effort/3, evaluate/6, gets_further/4]).
:- use_module('../exec/probe/probes', [probes_installed/0]).
:- use_module('../exec/probe/signals', [learn_signals/2]).
:- use_module('../exec/status').
:- use_module('../exec/verdict', [misuse/2]).
:- use_module('../input/entries').
:- use_module('../input/examples', [example_inputs/3]).
:- use_module('../input/samples', [typical_inputs/2]).
:- use_module('../input/variants', [deferred/1, on_demand/1]).
:- use_module('../input/worlds', [entry_world/3]).
:- use_module('../program/program').
:- use_module('../solve/entry_input').
:- use_module('../solve/flip').
:- use_module(archive, [archive_add/3, archive_status/3, new_archive/1]).
:- use_module(corpus).
:- use_module(demand).
:- use_module(found, [closed_goals/4, count_result/3]).
:- use_module(parameters, [parameter/2]).
:- use_module(queue).
:- set_prolog_flag(optimise, true).

/** <module> Trace an input, and solve for the decisions that it did not take

Each event of a run's path is a _candidate_: keep the events before it, flip it, solve, run. A run
offers only the events after the point where it left its parent's path, so no path is asked for
twice. queue.pl orders the candidates, and flip.pl turns one into an input. This stage also
decides when the search of its entry is over.

Its state is a dict of:

  - aim: `coverage`, `finding`, or `paths` for all of them.
  - queue: the candidates.
  - archive: see archive.pl.
  - stats: a trie of counters, of the inputs tried, and of the goals that others have covered.
  - runs, work, unsolved: totals.
  - quiet: the runs since the last news. news: the work done by then.
  - hunted: the work done while a goal was open.
  - mutated, fertile: the work of mutation, in all and up to the last input that it handed over.

During a task it also has the `entry`, `code` and `open` of the context, why it has come to a
`stop`, and what the task has found.
*/

%!  stage(+Context, +Work, +State0, -State, -Found) is det.

stage(Context, Work, State0, State, Found) :-
    ( State0 == new -> new_state(Context, Kept) ; thawed(State0, Kept) ),
    Search0 = Kept.put(_{ entry:Context.entry, code:Context.code, open:Context.open, stop:running,
                          results:[], members:[], faults:[], asking:[],
                          counts:_{runs:0, judged:0, answered:0} }),
    forall(member(Goal, Context.closed), trie_update(Search0.stats, covered(Goal), true)),
    take_over(Context.to_trace, Context.mutation_work, Search0, Search1),
    open_corpus(Context.corpus, _),
    (   State0 == new, in_reserve(Context.entry), all_covered(Search1)
    ->  Search = Search1.put(stop, covered)
    ;   Budget is Search1.work + Work,
        advance(Context, Budget, Search1, Search)
    ),
    found(Context, Work, Search0, Search, Found),
    ( Search.stop == running -> frozen(Search, State) ; State = ended ),
    maplist(trie_destroy, [Search.stats, Search.archive]).

in_reserve(Entry) :-
    once(( deferred(Entry) ; on_demand(Entry) )).

new_state(Context, State) :-
    Entry = Context.entry,
    example_inputs(Entry, Context.examples, Examples),
    append(Entry.seeds, Examples, Given),
    findall(try(Input, 0, 0), member(Input, Given), Seeds),
    typical_inputs(Entry, Inputs),
    findall(try(Input, 0, 0), member(Input, Inputs), Typical),
    ( on_demand(Entry) -> Candidates = [] ; append([Seeds, [start], Typical], Candidates) ),
    trie_new(Stats),
    new_archive(Archive),
    empty_heap(Empty),
    parameter(priority(given), Priority),
    foldl(enqueue(Stats, Priority), Candidates, Empty, Queue),
    (   Context.task \== tests
    ->  Aim = finding
    ;   Context.paths == false
    ->  Aim = coverage
    ;   Aim = paths
    ),
    State = solving{ aim:Aim, queue:Queue, archive:Archive, stats:Stats, runs:0, work:0, unsolved:0,
                     quiet:0, news:0, hunted:0, mutated:0, fertile:0 }.

frozen(Search, Bytes) :-
    maplist(trie_pairs, [Search.stats, Search.archive], [Stats, Archive]),
    Kept = Search.put(_{ stats:Stats, archive:Archive, entry:none, code:none, open:[], results:[],
                         members:[], faults:[], asking:[] }),
    serialized(Kept, Bytes).

thawed(Bytes, State) :-
    deserialized(Bytes, Kept),
    maplist(pairs_trie, [Kept.stats, Kept.archive], [Stats, Archive]),
    State = Kept.put(_{stats:Stats, archive:Archive}).

% Mutation that has found nothing counts towards the end of the search.
take_over(Inputs, Work, Search0, Search) :-
    forall(member(Input-_, Inputs), ignore(new_input(Search0.stats, counted, Input))),
    foldl(enqueue_handed_over(Search0.stats), Inputs, Search0.queue, Queue),
    Total is Search0.mutated + Work,
    (   Inputs == []
    ->  parameter(quiet_mutation, PerRun),
        Quiet is Search0.quiet + Work / PerRun,
        Search = Search0.put(_{mutated:Total, quiet:Quiet})
    ;   Search = Search0.put(_{mutated:Total, fertile:Total, queue:Queue})
    ).

found(Context, Work, Before, After, Found) :-
    reverse(After.results, Results),
    ord_subtract(Before.open, After.open, Covered),
    fast_term_serialized(After.open, Open),
    truth(empty_heap(After.queue), Stuck),
    findall(Limit, limit_met(After, Limit), Limits),
    mutation_worth(After, Worth),
    truth(After.news > Before.news, Progress),
    Done is After.work - Before.work,
    Left is Work - Done,
    truth(( After.stop == running, too_slow(Context, Left) ), Slow),
    Traced is After.runs - Before.runs,
    Unsolved is After.unsolved - Before.unsolved,
    ( all_covered(After) -> Passed = [] ; in_a_world(Context, After.asking, Passed) ),
    Search = _{stop:After.stop, open:Open, stuck:Stuck, limits:Limits, mutation_worth:Worth},
    Found = After.counts.put(_{ results:Results, covered:Covered, corpus:After.members, faults:After.faults,
                                work:Done, progress:Progress, slow:Slow, traced:Traced, unsolved:Unsolved,
                                passed:Passed, search:Search }).

% A mode that reads badly in a test is as good as any for a finding, if it was declared.
mutation_worth(Search, Worth) :-
    (   \+ needs_mutation(Search)
    ->  Worth = 0
    ;   Search.aim == coverage, entry_world(Search.entry, Recipes, _), memberchk(recipe(_, call(_), _), Recipes)
    ->  parameter(sequence_mutation, Worth)
    ;   Search.aim == finding, \+ get_dict(undeclared, Search.entry, true)
    ->  Worth = 1
    ;   Worth is 1 / float(1 + Search.entry.penalty)
    ).

% The search may have left out a path because of Limit.
limit_met(Search, Limit) :-
    member(Limit, [concrete(_), too_deep, sampled_table, path_left]),
    trie_gen(Search.stats, noted(Limit), _).

needs_mutation(Search) :-
    probes_installed,
    input_modes(Search.entry, [_|_]),
    Search.aim \== paths,
    \+ all_covered(Search).

all_covered(Search) :-
    Search.aim-Search.open == coverage-[].


                 /*******************************
                 *        WHEN TO GO ON         *
                 *******************************/

advance(Context, Budget, Search0, Search) :-
    (   finished(Context, Search0, Stop)
    ->  empty_heap(Empty),
        Search = Search0.put(_{stop:Stop, queue:Empty})
    ;   next_candidate(Search0, Candidate, Queue)
    ->  (   Search0.runs > 0,
            Left is Budget - Search0.work,
            must_stop(Context, Left)
        ->  Search = Search0
        ;   truth(all_covered(Search0), Covered),
            careful_attempt(Candidate, Context.put(all_covered, Covered), Search0.put(queue, Queue), Search1),
            ( Covered == true -> Search2 = Search1 ; Search2 = Search1.put(hunted, Search1.work) ),
            advance(Context, Budget, Search2, Search)
        )
    ;   archive_status(Search0.archive, finding(_, _), _)
    ->  Search = Search0.put(stop, found)
    ;   needs_mutation(Search0),
        ( Search0.unsolved > 0 ; limit_met(Search0, _) ),
        maplist(parameter, [barren_work, fertile_factor], [Barren, Factor]),
        Search0.mutated - Search0.fertile < Barren + Factor * Search0.fertile
    ->  Search = Search0
    ;   Search = Search0.put(stop, exhausted)
    ).

finished(Context, Search, Stop) :-
    situation(Search.aim, Context, Search, Situation, Stop),
    (   parameter(patience(Situation), Runs), Search.quiet >= Runs
    ->  true
    ;   Situation == covered,
        maplist(parameter, [afterwork, all_afterwork], [Own, All]),
        Search.work - Search.hunted >= min(Own, All / Context.searches) / (1 + Search.entry.penalty)
    ).

situation(coverage, _, Search, Situation, Stop) :-
    (   Search.open == []
    ->  Situation-Stop = covered-covered
    ;   forall(member(Goal, Search.open), Goal = exited(_))
    ->  Situation-Stop = only_exits-no_progress
    ;   \+ memberchk(entered(_), Search.open),
        Situation-Stop = all_entered-no_progress
    ).
situation(finding, Context, Search, Situation, found) :-
    findall(Kind, archive_status(Search.archive, finding(_, Kind), _), [First|Others]),
    (   forall(member(Kind, [First|Others]), unfair(Search, Kind))
    ->  Situation = misuse_only
    ;   Context.first_only == true
    ->  Situation = first_finding
    ;   Situation = finding
    ).

unfair(Search, Kind) :-
    (   misuse(Search.entry, Kind)
    ->  true
    ;   \+ archive_status(Search.archive, fair_finding(Kind), _)
    ).


                 /*******************************
                 *         ONE CANDIDATE        *
                 *******************************/

% A program can upset the interpreter in ways that we have not foreseen. That
% should cost one input and be reported, not cost all the tests.
careful_attempt(Candidate, Context, Search0, Search) :-
    (   catch_with_backtrace(attempt(Candidate, Context, Search0, Next), error(Formal, Where), true)
    ->  true
    ;   Formal = concolic(step_failed)
    ),
    (   var(Formal)
    ->  Search = Next
    ;   portable(error(Formal, Where), Error),
        Runs is Search0.runs + 1,
        Inputs is Search0.counts.runs + 1,
        Search = Search0.put(_{faults:[Error|Search0.faults], runs:Runs}).put(counts/runs, Inputs)
    ).

attempt(start, Context, Search0, Search) :-
    solve_input(Search0.entry, [], _, Solved),
    solved(Solved, 0, known(0), Context, Search0, Search).
attempt(try(Input, Effort, Known), Context, Search0, Search) :-
    (   Effort =:= 0
    ->  try(Input, 0, known(Known), Context, Search0, Search)
    ;   all_covered(Search0)
    ->  Search = Search0
    ;   effort(Effort, Steps, _),
        parameter(native_speedup, Speedup),
        Work is Search0.work + Steps // Speedup,
        Search1 = Search0.put(work, Work),
        (   gets_further(Context, Search0.entry, Input, Effort)
        ->  try(Input, Effort, known(Known), Context, Search1, Search)
        ;   Next is Effort + 1,
            more_effort(Search1, try(Input, Next, Known), loops, Search1.queue, Queue),
            Search = Search1.put(queue, Queue)
        )
    ).
attempt(flip(Run, Old, Effort, Index, Rest), Context, Search0, Search) :-
    stored_path(Context, Search0, Run, Old, Effort, Path),
    (   flip(Context, Search0, Path, Index, Rest, Old, Solved)
    ->  maplist(parameter, [flip_work, event_work, quiet_flip], [Fixed, Each, Share]),
        Work is Search0.work + Fixed + Each * Index,
        Quiet is Search0.quiet + Share,
        solved(Solved, Effort, flip(Run, Path, Index), Context,
               Search0.put(_{work:Work, quiet:Quiet}), Search)
    ;   Search = Search0
    ).

solved(none, _, _, _, Search, Search).
solved(undecided, _, _, _, Search0, Search) :-
    Unsolved is Search0.unsolved + 1,
    Search = Search0.put(unsolved, Unsolved).
solved(unknown, _, _, _, Search0, Search) :-
    Unsolved is Search0.unsolved + 1,
    parameter(given_up_work, Wasted),
    Work is Search0.work + Wasted,
    Search = Search0.put(_{unsolved:Unsolved, work:Work}).
solved(input(Input), Effort, From, Context, Search0, Search) :-
    try(Input, Effort, From, Context, Search0, Search).

% Paths are large, so only the latest are kept. Others are run again.
stored_path(Context, Search, Run, Input, Effort, Path) :-
    path_slot(Search, Run, Cache, Slot, Key),
    (   trie_lookup(Cache, Slot, Key-Stored)
    ->  Path = Stored
    ;   trie_lookup(Search.stats, aimed_at(Run), Row),
        purpose(Row, Search, Purpose),
        evaluate(Context, Search.entry, Input, Effort, record(Purpose), Result),
        Path = Result.path,
        trie_replace(Cache, Slot, Key-Path)
    ).

path_slot(Search, Run, Cache, Slot, Search.entry.search-Run) :-
    (   nb_current('$concolic_paths', Cache)
    ->  true
    ;   trie_new(Cache),
        nb_setval('$concolic_paths', Cache)
    ),
    parameter(cached_paths, Slots),
    Slot is (Search.entry.search * 67 + Run) mod Slots.

% From is flip(Run, Path, Index), or known(Count) if that many events have been offered.
try(Input, Effort, From, Context, Search0, Search) :-
    Stats = Search0.stats,
    (   new_input(Stats, tried(Effort), Input)
    ->  aimed_at(From, Search0, Row),
        purpose(Row, Search0, Purpose),
        evaluate(Context, Search0.entry, Input, Effort, record(Purpose), Result),
        Path = Result.path,
        Run is Search0.runs + 1,
        Work is Search0.work + Result.work,
        trie_update(Stats, aimed_at(Run), Row),
        path_slot(Search0, Run, Cache, Slot, Key),
        trie_replace(Cache, Slot, Key-Path),
        (   ( Result.bound \== none ; memberchk(Result.status, [unfinished, refused]) ; strayed(From, Path) )
        ->  count(Stats, noted(path_left), _)
        ;   true
        ),
        with_member(Context, Search0, Result, Members),
        known(From, Path, Offered),
        ( memberchk(set_up(Events, _), Result.notes) -> Known is max(Offered, Events) ; Known = Offered ),
        take_stock(Context, Result, News, Search0, Search1),
        offer(_{search:Search1, run:Run, result:Result, news:News, known:Known}, Search1.queue, Queue1),
        findall(try(Near, 0, 0), neighbour(Search0, Result, News, Near), Neighbours),
        parameter(priority(neighbour), Priority),
        foldl(enqueue(Stats, Priority), Neighbours, Queue1, Queue),
        (   new_input(Stats, counted, Input)
        ->  count_result(Result, Search1.counts, Counts)
        ;   Counts = Search1.counts
        ),
        (   News == true, asks(Result, What)
        ->  Asking = [What-Input|Search1.asking]
        ;   Asking = Search1.asking
        ),
        Search = Search1.put(_{queue:Queue, runs:Run, work:Work, members:Members, counts:Counts, asking:Asking})
    ;   Search = Search0
    ).

% An input is `counted` once, by the stage that gave it, however often it is traced.
new_input(Stats, Kind, Input) :-
    variant_sha1(Input, Hash),
    trie_insert(Stats, input(Kind, Hash), true).

% Inputs close to that of Result, at which no flip would arrive.
neighbour(Search, Result, _, Input) :-
    parameter(early_runs, Early),
    Search.runs < Early,
    (   Search.aim == finding,
        open_ended(Search.entry, Result.input, Input)
    ;   Search.aim \== paths, Result.ending = threw(Ball),
        with_numbers(Search.entry, Ball, Result.input, Input)
    ).
neighbour(Search, Result, _, Input) :-
    Search.aim \== paths,
    member(length_limit(Length, Limit), Result.notes),
    maplist(parameter, [longest_limit, tries_per_limit], [Longest, Tries]),
    Limit =< Longest,
    findall(Longer, lengthened(Search.entry, Length, Limit, Result.input, Longer), [First|Others]),
    count(Search.stats, length_limit(Limit), Earlier),
    Earlier < Tries,
    member(Input, [First|Others]).
neighbour(Search, Result, true, Input) :-       % What only a looping goal has entered gets no test.
    Search.aim-Result.ending == coverage-unfinished,
    once(cut_off(Search.entry, Result.input, Input)).

% The probes still hold the native run of Result.
with_member(Context, Search, Result, Members) :-
    (   Result.steps > 0, Result.effort =:= 0, needs_mutation(Search),
        result_outcome(Result, Outcome),
        new_member(Context, Result.input, Outcome, Member)
    ->  Member = member(_, Signals),
        learn_signals(Signals, _),
        Members = [Member|Search.members]
    ;   Members = Search.members
    ).

result_outcome(Result, Outcome) :-
    (   as_good_as(Result.status, throws)
    ->  verdict_outcome(Result.entry, Result.verdict, Result.status, Outcome)
    ;   as_good_as(Result.status, misused)
    ->  verdict_outcome(Result.entry, Result.verdict, throws, Best),
        demoted(Best, Outcome)
    ;   Outcome = cut_short
    ).

% The input did not take the path that it was solved for.
strayed(flip(_, Parent, Index), Path) :-
    nth1(Index, Parent, event(_, _, Role, Was, _)),
    Role \= wish(_),
    \+ ( shared_prefix(Parent, Path, Index, 0, Index),
         nth1(Index, Path, event(_, _, _, Is, _)),
         Is \== Was
       ).

% The parent has offered the other rows of the table. If each row's run
% recorded them again, a table would cost the square of its length.
aimed_at(From, Search, Row) :-
    (   Search.aim \== paths,
        From = flip(_, Path, Index),
        nth1(Index, Path, event(Site, _, _, false, _)),
        table_row(Search.code, Site, row(_, Count, _)),
        parameter(long_table, Long),
        Count > Long
    ->  Row = Site
    ;   Row = none
    ).

purpose(none, _, Purpose) => Purpose = none.
purpose(Site, Search, Purpose) => table_row(Search.code, Site, row(_, _, Ref)), Purpose = aim(Ref).

known(known(Known), _, Known).
known(flip(_, Parent, Index), Path, Known) :-
    shared_prefix(Parent, Path, Index, 0, Known).

% The events up to Known are the parent's to flip, or have just been flipped.
% A run can leave the path early if a built-in had no model, and after a wish
% it may stay on the path for longer.
shared_prefix([event(Site, _, _, Was, _)|Parent], [event(Site, _, _, Is, _)|Path],
              Index, Count0, Known) :-
    !,
    Count is Count0 + 1,
    (   Was == Is, Count < Index
    ->  shared_prefix(Parent, Path, Index, Count, Known)
    ;   Known = Count
    ).
shared_prefix(_, _, _, Known, Known).


                 /*******************************
                 *        WHAT A RUN ADDS       *
                 *******************************/

% News is `true` if the archive has a new goal or a better status, or the run has got somewhere new.
take_stock(Context, Result0, News, Search0, Search) :-
    with_path_goal(Context, Result0, Result),
    archive_add(Search0.archive, Result, Gains),
    _{notes:Notes, status:Status} :< Result,
    findall(Count, ( member(Note, Notes), counted(Note, Status), count(Search0.stats, noted(Note), Count) ),
            Counts),
    truth(( memberchk(status-_, Gains) ; memberchk(0, Counts) ), News),
    (   ( Context.first_only == true -> memberchk(status-finding(_, _), Gains) ; News == true )
    ->  Quiet = 0
    ;   parameter(quiet_flip, Counted),
        Quiet is Search0.quiet + 1 - Counted
    ),
    (   worth_keeping(Search0, Gains, Counts)
    ->  Results = [Result|Search0.results]
    ;   Results = Search0.results
    ),
    ( memberchk(status-_, Gains) -> closed_goals(Result, Search0.open, _, Open) ; Open = Search0.open ),
    (   ( Open \== Search0.open ; Quiet == 0, \+ in_reserve(Search0.entry) )
    ->  LastNews = Search0.work
    ;   LastNews = Search0.news
    ),
    Search = Search0.put(_{results:Results, quiet:Quiet, open:Open, news:LastNews}).

worth_keeping(_, [_|_], _).
worth_keeping(Search, _, Counts) :-
    Search.aim == coverage,
    maplist(parameter, [kept_runs, results_per_place], [Runs, Enough]),
    ( Search.runs < Runs ; member(Count, Counts), Count < Enough ).

with_path_goal(Context, Result0, Result) :-
    (   Context.paths == true
    ->  findall(Site-Outcome,
                ( member(event(Site, _, Role, Outcome, _), Result0.path), Role \= wish(_) ),
                Decisions),
        variant_sha1(Result0.entry.label-Decisions, Hash),
        Result = Result0.put(goals, [path(Hash)|Result0.goals])
    ;   Result = Result0
    ).

counted(entered(_), Status) :- as_good_as(Status, throws).
counted(reached(_), Status) :- as_good_as(Status, throws).
counted(old(_), _).
counted(sampled_table, _).
counted(concrete(_), _).
counted(too_deep, _).
