:- module(concolic_solving_stage,
          [ new_search/6,               % +Session, +Program, +Id, +Entry, +Examples, -Search
            hear/4,                     % +Pioneers, +Bred, +Search0, -Search
            explore/4,                  % +Session, +Work, +Search0, -Search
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

%!  new_search(+Session, +Program, +Id, +Entry, +Examples, -Search) is det.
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

new_search(Session, Program, Id, Entry, Examples, Search) :-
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
    (   Session.task \== tests
    ->  Goal = finding
    ;   Session.paths == false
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

%!  explore(+Session, +Work, +Search0, -Search) is det.
%
%   Go on for Work more, or until the time for the search or for this task is over.

explore(Session, Work, Search0, Search) :-
    Budget is Search0.work + Work,
    advance(Session, Budget, Search0, Search).

advance(Session, Budget, Search0, Search) :-
    (   finished(Session, Search0, Status)
    ->  empty_heap(Empty),
        Search = Search0.put(_{status:Status, queue:Empty})
    ;   next_candidate(Search0, Candidate, Queue)
    ->  (   Search0.runs > 0,
            Left is Budget - Search0.work,
            ( Left =< 0 ; out_of_time(Session, search) ; too_slow(Session, Left) )
        ->  Search = Search0
        ;   ( Search0.goal-Search0.open == coverage-[] -> Hunting = false ; Hunting = true ),
            careful_attempt(Candidate, Session.put(hunting, Hunting), Search0.put(queue, Queue), Search1),
            ( Hunting == true -> Search2 = Search1.put(hunted, Search1.work) ; Search2 = Search1 ),
            advance(Session, Budget, Search2, Search)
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

finished(Session, Search, Status) :-
    situation(Search.goal, Session, Search, Situation, Status),
    (   patience(Situation, Runs), Search.quiet >= Runs
    ->  true
    ;   Situation == covered,
        afterwork(Session.players, Search.entry, Work),
        Search.work - Search.hunted >= Work
    ).

situation(coverage, _, Search, Situation, Status) :-
    (   Search.open == []
    ->  Situation-Status = covered-covered
    ;   forall(member(Target, Search.open), Target = exited(_))
    ->  Situation-Status = only_exits-no_progress
    ;   \+ memberchk(entered(_), Search.open),
        Situation-Status = all_entered-no_progress
    ).
situation(finding, Session, Search, Situation, found) :-
    findall(Kind, trie_gen(Search.stats, best(finding(_, Kind)), _), [First|Others]),
    (   forall(member(Kind, [First|Others]), unfair(Search, Kind))
    ->  Situation = misuse_only
    ;   Session.first_only == true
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
careful_attempt(Candidate, Session, Search0, Search) :-
    (   catch_with_backtrace(attempt(Candidate, Session, Search0, Next), error(Formal, Context), true)
    ->  true
    ;   Formal = concolic(step_failed)
    ),
    (   var(Formal)
    ->  Search = Next
    ;   portable(error(Formal, Context), Error),
        Runs is Search0.runs + 1,
        Search = Search0.put(_{faults:[Error|Search0.faults], runs:Runs})
    ).

attempt(start, Session, Search0, Search) :-
    solve_input(Search0.entry, [], _, Result),
    solved(Result, 0, known(0), Session, Search0, Search).
attempt(try(Input, Effort, Known), Session, Search0, Search) :-
    (   Effort =:= 0
    ->  try(Input, 0, known(Known), Session, Search0, Search)
    ;   Search0.goal == coverage, Search0.open == []
    ->  Search = Search0
    ;   effort(Effort, Steps, _),
        Work is Search0.work + Steps // 20,
        Search1 = Search0.put(work, Work),
        (   gets_further(Session, Search0.entry, Input, Effort)
        ->  try(Input, Effort, known(Known), Session, Search1, Search)
        ;   Next is Effort + 1,
            more_effort(Search1, try(Input, Next, Known), loops, Search1.queue, Queue),
            Search = Search1.put(queue, Queue)
        )
    ).
attempt(flip(Run, Old, Effort, Index, Rest), Session, Search0, Search) :-
    stored_path(Session, Search0, Run, Old, Effort, Path),
    (   flip(Session, Search0, Path, Index, Rest, Old, Result)
    ->  Work is Search0.work + 20 + 2 * Index,
        Quiet is Search0.quiet + 0.25,
        solved(Result, Effort, flip(Run, Path, Index), Session,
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
solved(input(Input), Effort, From, Session, Search0, Search) :-
    try(Input, Effort, From, Session, Search0, Search).

% Paths are large, so only the latest are kept. Others are run again.
stored_path(Session, Search, Run, Input, Effort, Path) :-
    path_slot(Search, Run, Cache, Slot, Key),
    (   trie_lookup(Cache, Slot, Key-Stored)
    ->  Path = Stored
    ;   trie_lookup(Search.stats, aimed_at(Run), Row),
        purpose(Row, Search, Purpose),
        run(Session, Search.entry, Input, Effort, record(Purpose), _, Path),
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
try(Input, Effort, From, Session, Search0, Search) :-
    Table = Search0.stats,
    variant_sha1(Input-Effort, Hash),
    (   trie_insert(Table, tried(Hash), true)
    ->  aimed_at(From, Search0, Row),
        purpose(Row, Search0, Purpose),
        run(Session, Search0.entry, Input, Effort, record(Purpose), Case, Path),
        Run is Search0.runs + 1,
        Work is Search0.work + Case.work,
        trie_update(Table, aimed_at(Run), Row),
        path_slot(Search0, Run, Cache, Slot, Key),
        trie_replace(Cache, Slot, Key-Path),
        (   ( Case.bound \== none ; memberchk(Case.grade, [unfinished, refused]) ; strayed(From, Path) )
        ->  count(Table, noted(path_left), _)
        ;   true
        ),
        finds(Session, Search0, Case, Finds),
        known(From, Path, Known),
        take_stock(Session, Case, Path, News, Search0, Search1),
        offer(offer(Search1, Run, Case, News, Known), Path, Search1.queue, Queue1),
        findall(try(Kin, 0, 0), next_of_kin(Search0, Case, News, Kin), Relatives),
        kin_priority(Priority),
        foldl(enqueue(Table, Priority), Relatives, Queue1, Queue),
        tally(Case, Search1.put(_{queue:Queue, runs:Run, work:Work, finds:Finds}), Search)
    ;   Search = Search0
    ).

% Inputs close to that of Case, at which no flip would arrive.
next_of_kin(Search, Case, _, Input) :-
    early_runs(Early),
    Search.runs < Early,
    (   Search.goal == finding,
        open_ended(Search.entry, Case.input, Input)
    ;   Search.goal \== tests, Case.ending = threw(Ball),
        with_numbers(Search.entry, Ball, Case.input, Input)
    ).
next_of_kin(Search, Case, true, Input) :-       % What only a looping goal has entered gets no test.
    Search.goal-Case.ending == coverage-unfinished,
    once(cut_off(Search.entry, Case.input, Input)).

% The probes still hold the trial of Case.
finds(Session, Search, Case, Finds) :-
    (   Case.steps > 0, Case.effort =:= 0, needs_mutation(Search),
        case_merit(Case, Merit),
        new_rig(Session, Case.entry, Rig),
        effort(0, _, Answers),
        new_find(Rig, Case.input, Answers, Merit, Find)
    ->  Find = find(_, Signals),
        learn_signals(Signals, _),
        Finds = [Find|Search.finds]
    ;   Finds = Search.finds
    ).

case_merit(Case, Merit) :-
    Grade = Case.grade,
    (   as_good_as(Grade, throws)
    ->  verdict_outcome(Case.entry, Case.verdict, Grade, Outcome)
    ;   as_good_as(Grade, misused)
    ->  verdict_outcome(Case.entry, Case.verdict, throws, Best),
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

tally(Case, Search0, Search) :-
    (   ( Case.verdict = unjudged(_) ; Case.grade == rejected )
    ->  Judged = Search0.judged
    ;   Judged is Search0.judged + 1
    ),
    (   answered(Case.verdict, Case.grade)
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

take_stock(Session, Case0, Path, News, Search0, Search) :-
    Table = Search0.stats,
    with_path_feature(Session, Path, Case0, Case),
    Grade = Case.grade,
    findall(Gain-Feature,
            ( member(Feature, Case.features), improves(Table, Feature, Case, Gain) ),
            Gains),
    findall(Count,
            ( member(Note, Case.notes),
              counted(Note, Grade),
              count(Table, noted(Note), Count)
            ),
            Counts),
    (   ( memberchk(grade-_, Gains) ; memberchk(0, Counts) )
    ->  News = true
    ;   News = false
    ),
    (   (   Session.first_only == true
        ->  memberchk(grade-finding(_, _), Gains)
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
    ->  Cases = [Case|Search0.cases]
    ;   Cases = Search0.cases
    ),
    (   as_good_as(Grade, misused), memberchk(grade-_, Gains)
    ->  sort(Case.features, Features),
        ord_intersection(Features, Search0.open, Found, Open),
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
    Search = Search0.put(_{cases:Cases, quiet:Quiet, open:Open, covered:Covered, news:LastNews}).

with_path_feature(Session, Path, Case0, Case) :-
    (   Session.paths == true
    ->  findall(Site-Outcome,
                ( member(event(Site, _, Role, Outcome, _), Path), Role \= wish(_) ),
                Decisions),
        variant_sha1(Case0.entry.label-Decisions, Hash),
        Case = Case0.put(features, [path(Hash)|Case0.features])
    ;   Case = Case0
    ).

% Gain is `grade` if the feature is new or now has a better grade of case.
improves(Table, Feature, Case, Gain) :-
    _{grade:Grade, size:Size} :< Case,
    (   trie_lookup(Table, best(Feature), rank(Grade0, Size0))
    ->  (   Grade == Grade0
        ->  Size < Size0,
            Gain = size
        ;   as_good_as(Grade, Grade0),
            Gain = grade
        )
    ;   Gain = grade
    ),
    trie_replace(Table, best(Feature), rank(Grade, Size)).

counted(entered(_), Grade) :- as_good_as(Grade, throws).
counted(reached(_), Grade) :- as_good_as(Grade, throws).
counted(old(_), _).
counted(sampled_table, _).
counted(concrete(_), _).
counted(too_deep, _).
