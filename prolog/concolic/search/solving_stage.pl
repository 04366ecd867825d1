:- module(concolic_solving_stage,
          [ new_search/6,               % +Context, +Program, +Id, +Entry, +Examples, -Search
            hear/4,                     % +Pioneers, +Bred, +Search0, -Search
            explore/4,                  % +Context, +Work, +Search0, -Search
            limit_met/2,                % +Search, -Limit
            needs_mutation/1            % +Search
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(heaps), [empty_heap/1]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3]).
:- use_module(library(ordsets), [ord_intersection/4, ord_union/3]).
:- use_module('../common/counters').
:- use_module('../common/portable').
:- use_module('../exec/context', [out_of_time/2, too_slow/2]).
:- use_module('../exec/probe/probes', [probes_installed/0]).
:- use_module('../exec/probe/signals', [learn_signals/2]).
:- use_module('../exec/run').
:- use_module('../exec/status').
:- use_module('../exec/trial', [new_rig/3]).
:- use_module('../exec/verdict', [misuse/2]).
:- use_module('../input/entries').
:- use_module('../input/samples', [typical_inputs/2]).
:- use_module('../input/variants', [in_reserve/1]).
:- use_module('../program/program').
:- use_module('../solve/entry_input').
:- use_module('../solve/flip').
:- use_module(corpus).
:- use_module(queue).
:- set_prolog_flag(optimise, true).

/** <module> Try inputs for one entry until there is nothing more to find

Each event of a run's path is a candidate: keep the events before it, flip
it, solve, run. A run offers only the events after the point where it left its
parent's path, so no path is asked for twice. queue.pl orders the candidates,
and flip.pl turns one into an input.
*/

cases_per_place(25).                    % from which mutation_analysis.pl can choose

% How many runs without news end a search. A flip without a solution counts
% as a quarter of a run.
patience(covered, 50).
patience(only_exits, 300).
patience(all_entered, 1000).
patience(first_finding, 30).
patience(finding, 300).
patience(misuse_only, 1500).

% Once all is covered, the work that may still go into better tests. Many players have to
% share it, and a mode that reads worse gets less.
afterwork(Players, Entry, Work) :-
    Work is min(12 000, 100 000 / Players) / (1 + Entry.penalty).

work_per_quiet_run(200).                % of mutation, which counts as one such run

% The work of mutation without a pioneer that ends a search with nothing left to flip:
% about a third of a second, and more the longer pioneers have kept coming.
barren_work(Fertile, Work) :-
    Work is 40 000 + 3 * Fertile.

early_runs(60).                         % whose next of kin are tried too

kin_priority(-0.5).                     % after the seeds, and before the flips

cached_paths(1024).                     % for each worker

%!  new_search(+Context, +Program, +Id, +Entry, +Examples, -Search) is det.
%
%   Examples are inputs to try first. Search is a dict of:
%
%     - id, entry, code: what is searched.
%     - goal: `coverage`, `finding`, or `tests` for all paths.
%     - status: `running`, or why it ended.
%     - queue: the candidates.
%     - open, covered: the targets that it lacks, and those that it has found.
%     - cases, faults: those kept, and our own errors, since the last turn.
%     - finds: those for the pool, since the last turn.
%     - bred, fertile: the work of its broods, in all and up to their last pioneer.
%     - stats: a trie of counters, best ranks and tried inputs.
%     - runs, judged, answered, work, unsolved: totals.
%     - quiet: the runs since the last news. news: the work done by then.
%     - hunted: the work done while a target was open.

new_search(Context, Program, Id, Entry, Examples, Search) :-
    entry_predicate(Entry, PI),
    reachable(Program, [PI], Predicates),
    targets(Program, Predicates, Targets),
    trie_new(Table),
    empty_heap(Empty),
    append(Entry.seeds, Examples, Given),
    findall(try(Input, 0, 0), member(Input, Given), Seeds),
    typical_inputs(Entry, Inputs),
    findall(try(Input, 0, 0), member(Input, Inputs), Typical),
    append([Seeds, [start], Typical], Candidates),
    foldl(enqueue(Table, -1), Candidates, Empty, Queue),
    (   Context.task \== tests
    ->  Goal = finding
    ;   Context.paths == false
    ->  Goal = coverage
    ;   Goal = tests
    ),
    Search = search{ id:Id, entry:Entry, code:Program.code, goal:Goal, status:running,
                     queue:Queue, open:Targets, covered:[], cases:[], finds:[], stats:Table,
                     bred:0, fertile:0,
                     runs:0, judged:0, answered:0, work:0, unsolved:0, faults:[], quiet:0, news:0,
                     hunted:0 }.

%!  hear(+Pioneers, +Bred, +Search0, -Search) is det.
%
%   Broods have found Pioneers with the work Bred: see breed/3. These wait their turn to
%   be traced, unless they are telling.

hear(Pioneers, Bred, Search0, Search) :-
    foldl(enqueue_pioneer(Search0.stats), Pioneers, Search0.queue, Queue),
    Total is Search0.bred + Bred,
    (   Pioneers == []
    ->  work_per_quiet_run(PerRun),
        Quiet is Search0.quiet + Bred / PerRun,
        Search = Search0.put(_{bred:Total, quiet:Quiet})
    ;   Search = Search0.put(_{bred:Total, fertile:Total, queue:Queue})
    ).

%!  limit_met(+Search, -Limit) is nondet.
%
%   Search may have left out a path because of Limit.

limit_met(Search, Limit) :-
    member(Limit, [concrete(_), too_deep, sampled_table, path_left]),
    trie_gen(Search.stats, noted(Limit), _).

%!  needs_mutation(+Search) is semidet.

needs_mutation(Search) :-
    probes_installed,
    input_modes(Search.entry, [_|_]),
    (   Search.goal == coverage
    ->  Search.open \== []
    ;   Search.goal == finding
    ).

%!  explore(+Context, +Work, +Search0, -Search) is det.
%
%   Go on for Work more, or until the time for the search or for this task is over.

explore(Context, Work, Search0, Search) :-
    Budget is Search0.work + Work,
    advance(Context, Budget, Search0, Search).

advance(Context, Budget, Search0, Search) :-
    (   finished(Context, Search0, Stop)
    ->  empty_heap(Empty),
        Search = Search0.put(_{status:Stop, queue:Empty})
    ;   next_candidate(Search0, Candidate, Queue)
    ->  (   Search0.runs > 0,
            Left is Budget - Search0.work,
            ( Left =< 0 ; out_of_time(Context, search) ; too_slow(Context, Left) )
        ->  Search = Search0
        ;   ( Search0.goal-Search0.open == coverage-[] -> Hunting = false ; Hunting = true ),
            careful_attempt(Candidate, Context.put(hunting, Hunting), Search0.put(queue, Queue), Search1),
            ( Hunting == true -> Search2 = Search1.put(hunted, Search1.work) ; Search2 = Search1 ),
            advance(Context, Budget, Search2, Search)
        )
    ;   trie_gen(Search0.stats, best(finding(_, _)), _)
    ->  Search = Search0.put(status, found)
    ;   needs_mutation(Search0),
        ( Search0.unsolved > 0 ; limit_met(Search0, _) ),
        barren_work(Search0.fertile, Barren),
        Search0.bred - Search0.fertile < Barren
    ->  Search = Search0
    ;   Search = Search0.put(status, exhausted)
    ).

finished(Context, Search, Stop) :-
    situation(Search.goal, Context, Search, Situation, Stop),
    (   patience(Situation, Runs), Search.quiet >= Runs
    ->  true
    ;   Situation == covered,
        afterwork(Context.players, Search.entry, Work),
        Search.work - Search.hunted >= Work
    ).

situation(coverage, _, Search, Situation, Stop) :-
    (   Search.open == []
    ->  Situation-Stop = covered-covered
    ;   forall(member(Target, Search.open), Target = exited(_))
    ->  Situation-Stop = only_exits-no_progress
    ;   \+ memberchk(entered(_), Search.open),
        Situation-Stop = all_entered-no_progress
    ).
situation(finding, Context, Search, Situation, found) :-
    findall(Kind, trie_gen(Search.stats, best(finding(_, Kind)), _), [First|Others]),
    (   forall(member(Kind, [First|Others]), unfair(Search, Kind))
    ->  Situation = misuse_only
    ;   Context.first_only == true
    ->  Situation = first_finding
    ;   Situation = finding
    ).

unfair(Search, Kind) :-
    (   misuse(Search.entry, Kind)
    ->  true
    ;   \+ trie_lookup(Search.stats, best(fair_finding(Kind)), _)
    ).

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
        Search = Search0.put(_{faults:[Error|Search0.faults], runs:Runs})
    ).

attempt(start, Context, Search0, Search) :-
    solve_input(Search0.entry, [], _, Solved),
    solved(Solved, 0, known(0), Context, Search0, Search).
attempt(try(Input, Effort, Known), Context, Search0, Search) :-
    (   Effort =:= 0
    ->  try(Input, 0, known(Known), Context, Search0, Search)
    ;   Search0.goal == coverage, Search0.open == []
    ->  Search = Search0
    ;   effort(Effort, Steps, _),
        Work is Search0.work + Steps // 20,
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
    ->  Work is Search0.work + 20 + 2 * Index,
        Quiet is Search0.quiet + 0.25,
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
    Work is Search0.work + 1000,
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
        run(Context, Search.entry, Input, Effort, record(Purpose), _, Path),
        trie_replace(Cache, Slot, Key-Path)
    ).

path_slot(Search, Run, Cache, Slot, Search.id-Run) :-
    (   nb_current('$concolic_paths', Cache)
    ->  true
    ;   trie_new(Cache),
        nb_setval('$concolic_paths', Cache)
    ),
    cached_paths(Slots),
    Slot is (Search.id * 67 + Run) mod Slots.

% From is flip(Run, Path, Index), or known(Count) if that many events have been offered.
try(Input, Effort, From, Context, Search0, Search) :-
    Table = Search0.stats,
    variant_sha1(Input-Effort, Hash),
    (   trie_insert(Table, tried(Hash), true)
    ->  aimed_at(From, Search0, Row),
        purpose(Row, Search0, Purpose),
        run(Context, Search0.entry, Input, Effort, record(Purpose), Result, Path),
        Run is Search0.runs + 1,
        Work is Search0.work + Result.work,
        trie_update(Table, aimed_at(Run), Row),
        path_slot(Search0, Run, Cache, Slot, Key),
        trie_replace(Cache, Slot, Key-Path),
        (   ( Result.bound \== none ; memberchk(Result.status, [unfinished, refused]) ; strayed(From, Path) )
        ->  count(Table, noted(path_left), _)
        ;   true
        ),
        finds(Context, Search0, Result, Finds),
        known(From, Path, Known),
        take_stock(Context, Result, Path, News, Search0, Search1),
        offer(offer(Search1, Run, Result, News, Known), Path, Search1.queue, Queue1),
        findall(try(Kin, 0, 0), next_of_kin(Search0, Result, News, Kin), Relatives),
        kin_priority(Priority),
        foldl(enqueue(Table, Priority), Relatives, Queue1, Queue),
        tally(Result, Search1.put(_{queue:Queue, runs:Run, work:Work, finds:Finds}), Search)
    ;   Search = Search0
    ).

% Inputs close to that of Result, at which no flip would arrive.
next_of_kin(Search, Result, _, Input) :-
    early_runs(Early),
    Search.runs < Early,
    (   Search.goal == finding,
        open_ended(Search.entry, Result.input, Input)
    ;   Search.goal \== tests, Result.ending = threw(Ball),
        with_numbers(Search.entry, Ball, Result.input, Input)
    ).
next_of_kin(Search, Result, true, Input) :-       % What only a looping goal has entered gets no test.
    Search.goal-Result.ending == coverage-unfinished,
    once(cut_off(Search.entry, Result.input, Input)).

% The probes still hold the trial of Result.
finds(Context, Search, Result, Finds) :-
    (   Result.steps > 0, Result.effort =:= 0, needs_mutation(Search),
        case_merit(Result, Merit),
        new_rig(Context, Result.entry, Rig),
        effort(0, _, Answers),
        new_find(Rig, Result.input, Answers, Merit, Find)
    ->  Find = find(_, Signals),
        learn_signals(Signals, _),
        Finds = [Find|Search.finds]
    ;   Finds = Search.finds
    ).

case_merit(Result, Merit) :-
    Status = Result.status,
    (   as_good_as(Status, throws)
    ->  verdict_outcome(Result.entry, Result.verdict, Status, Outcome)
    ;   as_good_as(Status, misused)
    ->  verdict_outcome(Result.entry, Result.verdict, throws, Best),
        demoted(Best, Outcome)
    ;   Outcome = cut_short
    ),
    merit(Outcome, Merit).

% The input did not take the path that it was solved for.
strayed(flip(_, Parent, Index), Path) :-
    nth1(Index, Parent, event(_, _, Role, Was, _)),
    Role \= wish(_),
    \+ ( shared_prefix(Parent, Path, Index, 0, Index),
         nth1(Index, Path, event(_, _, _, Is, _)),
         Is \== Was
       ).

tally(Result, Search0, Search) :-
    (   ( Result.verdict = unjudged(_) ; Result.status == rejected )
    ->  Judged = Search0.judged
    ;   Judged is Search0.judged + 1
    ),
    (   answered(Result.verdict, Result.status)
    ->  Answered is Search0.answered + 1
    ;   Answered = Search0.answered
    ),
    Search = Search0.put(_{judged:Judged, answered:Answered}).

answered(none, succeeds).
answered(fine(true), _).
answered(wrong(Kind), _) :-
    memberchk(answers, Kind).

% The parent has offered the other rows of the table. If each row's run
% recorded them again, a table would cost the square of its length.
aimed_at(From, Search, Row) :-
    (   Search.goal \== tests,
        From = flip(_, Path, Index),
        nth1(Index, Path, event(Site, _, _, false, _)),
        table_row(Search.code, Site, row(_, Count, _)),
        Count > 32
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

take_stock(Context, Result0, Path, News, Search0, Search) :-
    Table = Search0.stats,
    with_path_goal(Context, Path, Result0, Result),
    Status = Result.status,
    findall(Gain-Goal,
            ( member(Goal, Result.goals), improves(Table, Goal, Result, Gain) ),
            Gains),
    findall(Count,
            ( member(Note, Result.notes),
              counted(Note, Status),
              count(Table, noted(Note), Count)
            ),
            Counts),
    (   ( memberchk(status-_, Gains) ; memberchk(0, Counts) )
    ->  News = true
    ;   News = false
    ),
    (   (   Context.first_only == true
        ->  memberchk(status-finding(_, _), Gains)
        ;   News == true
        )
    ->  Quiet = 0
    ;   Quiet is Search0.quiet + 0.75
    ),
    cases_per_place(Enough),
    (   (   Gains \== []
        ;   Search0.goal == coverage,
            ( Search0.runs < 200 ; member(Count, Counts), Count < Enough )
        )
    ->  Results = [Result|Search0.cases]
    ;   Results = Search0.cases
    ),
    (   as_good_as(Status, misused), memberchk(status-_, Gains)
    ->  sort(Result.goals, Goals),
        ord_intersection(Goals, Search0.open, Found, Open),
        ord_union(Search0.covered, Found, Covered)
    ;   Open = Search0.open,
        Covered = Search0.covered
    ),
    (   (   Open \== Search0.open
        ;   Quiet == 0, \+ in_reserve(Search0.entry)
        )
    ->  LastNews = Search0.work
    ;   LastNews = Search0.news
    ),
    Search = Search0.put(_{cases:Results, quiet:Quiet, open:Open, covered:Covered, news:LastNews}).

with_path_goal(Context, Path, Result0, Result) :-
    (   Context.paths == true
    ->  findall(Site-Outcome,
                ( member(event(Site, _, Role, Outcome, _), Path), Role \= wish(_) ),
                Decisions),
        variant_sha1(Result0.entry.label-Decisions, Hash),
        Result = Result0.put(goals, [path(Hash)|Result0.goals])
    ;   Result = Result0
    ).

% Gain is `status` if the feature is new or now has a better status of case.
improves(Table, Goal, Result, Gain) :-
    _{status:Status, size:Size} :< Result,
    (   trie_lookup(Table, best(Goal), rank(Status0, Size0))
    ->  (   Status == Status0
        ->  Size < Size0,
            Gain = size
        ;   as_good_as(Status, Status0),
            Gain = status
        )
    ;   Gain = status
    ),
    trie_replace(Table, best(Goal), rank(Status, Size)).

counted(entered(_), Status) :- as_good_as(Status, throws).
counted(reached(_), Status) :- as_good_as(Status, throws).
counted(old(_), _).
counted(sampled_table, _).
counted(concrete(_), _).
counted(too_deep, _).
