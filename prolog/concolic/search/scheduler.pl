:- module(concolic_scheduler,
          [ search/6                    % +Context, +Outline, :Progress, -Outcome, +Workers0, -Workers
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply),
              [ convlist/3, foldl/4, foldl/5, foldl/6, include/3, maplist/2, maplist/3, maplist/5,
                partition/4 ]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2, put_assoc/4]).
:- use_module(library(lists), [append/2, member/2, reverse/2, selectchk/4]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../common/truth', [truth/2]).
:- use_module('../process/batches', [run_batches/5]).
:- use_module('../process/link', [interrupted/0]).
:- use_module('../process/worker_pool').
:- use_module(entry_search).
:- use_module(pace, [keeping_seconds/2, new_pace/5, paced/4, time_is_up/2]).
:- use_module(parameters, [parameter/2]).

/** <module> Share the work among the searches

This is the driver's side, and loads nothing that runs the program. Each mode of each entry has a
search of its own. In a _round_, each search gets tasks for its stages. A task is a fixed amount
of work, done by whichever worker is free, and the searches learn of each other only between
rounds. So the result does not depend on the number of workers, unless the time runs out.

Entries that can reach the same clauses form a _group_. Only those have anything
to learn from each other.

The state of the scheduler is a dict of:

  - round, searches, workers.
  - lacking: for each group, how many goals it lacks.
  - claimed: a trie of the goals that are covered. Tasks claim them in a fixed order.
  - covered: the same as an ordered set, which the tasks of a round share.
  - reach: a trie of the goals that each predicate can reach, serialised, once a task has said so.
  - pace: see pace.pl.
*/

:- meta_predicate
    search(+, +, 1, -, +, -).

%!  search(+Context, +Outline, :Progress, -Outcome, +Workers0, -Workers) is det.
%
%   Outline has the `searches`, as for new_search/2, and the `groups`, each group(Group, Size, Known)
%   with its number of coverage goals and those covered already. It may have `samples`. Progress is
%   told how many are covered. Outcome is a dict of:
%
%     - results: Group-Results, those worth a second look.
%     - runs, judged, answered, traced, unsolved: totals.
%     - stages: for each stage, a dict of those, and of how many goals it was first to have `covered`.
%     - faults, uncompared: see stages.pl.
%     - concrete: the predicates that ran on concrete values only.
%     - slow: the predicates whose tasks were cut short. That counts as the time limit.
%     - stop: `covered`, `found`, `exhausted`, `no_progress`, `depth`,
%       `time_limit` or `interrupted`.
%     - complete: whether every path was tried.
%     - owed: the seconds that it will take to keep what was found.

search(Context, Outline, Progress, Outcome, Workers0, Workers) :-
    (   memberchk(search(_, _, Any, on_demand), Outline.searches)
    ->  Outlined = [search(all, none, Any, walker)|Outline.searches]
    ;   Outlined = Outline.searches
    ),
    maplist(new_search, Outlined, Searches),
    findall(Group-Count,
            ( member(group(Group, Size, Known), Outline.groups), length(Known, Have), Count is Size - Have ),
            Counts),
    list_to_assoc(Counts, Lacking),
    findall(Goal, ( member(group(_, _, Known), Outline.groups), member(Goal, Known) ), Goals),
    new_pace(Context, Workers0.jobs, Goals, Progress, Pace),
    maplist(trie_new, [Claimed, Reach]),
    include(trie_insert(Claimed), Goals, _),
    sort(Goals, Covered),
    State0 = scheduler{ context:Context, round:0, searches:Searches, workers:Workers0, lacking:Lacking,
                        claimed:Claimed, covered:Covered, reach:Reach, pace:Pace },
    opening(seeding, State0, State1),
    with_samples(Outline.get(samples, []), State1, State2),
    ( time_is_up(State2.pace, urgent) -> State3 = State2 ; opening(tokens, State2, State3) ),
    rounds(State3, State),
    outcome(State, Outcome),
    Workers = State.workers.

% Samples are slow to run, so the searches take turns and each hears what those before it have covered.
% No other task needs to carry them.
with_samples(Samples, State0, State) :-
    (   Samples == []
    ->  State = State0
    ;   findall(Id, ( member(Search, State0.searches), _{id:Id, role:Role} :< Search, takes_samples(Role) ), Ids),
        foldl(samples_turn, Ids, State0.put(context/samples, Samples), State1),
        State = State1.put(context, State0.context)
    ).

takes_samples(first).
takes_samples(second).

samples_turn(Id, State0, State) :-
    (   time_is_up(State0.pace, urgent)
    ->  State = State0
    ;   maplist(opening_tasks(State0, samples, _{id:Id}), State0.searches, Tasks),
        perform(Tasks, singly, State0, State)
    ).

% Such a stage gets one task for each search, before the first round. An entry's later modes come
% after all first modes, so they can skip what those have covered.
opening(Stage, State0, State) :-
    (   State0.context.paths == true
    ->  State = State0
    ;   foldl(opening(Stage), [first, second], State0, State)
    ).

opening(Stage, Role, State0, State) :-
    maplist(opening_tasks(State0, Stage, _{role:Role}), State0.searches, Tasks),
    perform(Tasks, batched, State0, State).

opening_tasks(State, Stage, Chosen, Search, Tasks) :-
    (   Chosen :< Search, \+ only_afterwork(State, Search)
    ->  learnt(State, Search, Learnt),
        opening_task(Stage, Learnt, Search, Task),
        Tasks = [Task]
    ;   Tasks = []
    ).

rounds(State0, State) :-
    (   over(State0)
    ->  State = State0
    ;   planned(State0, Tasks, State1),
        perform(Tasks, singly, State1, State2),
        next_round(State2.searches, Searches),
        Round is State2.round + 1,
        rounds(State2.put(_{searches:Searches, round:Round}), State)
    ).

over(State) :-
    \+ ( member(Search, State.searches), running(Search) ).
over(State) :-
    State.round > 0,
    time_is_up(State.pace, usual).
over(State) :-
    State.context.first_only == true,
    some_search(State, stop, found).

some_search(State, Key, Value) :-
    member(Search, State.searches),
    get_dict(Key, Search, Value).

% Tasks has a list for each search. The heaviest stage of all gets the whole work of the round.
planned(State0, Tasks, State) :-
    weights(State0.searches, Weights),
    aggregate_all(max(Weight), ( member(Own, Weights), get_dict(_, Own, Weight) ), Heaviest),
    parameter(first_work, First),
    parameter(round_growth, Growth),
    Whole is First * max(1, Growth * State0.round) / Heaviest,
    maplist(search_tasks(State0, Whole), Weights, Tasks, State0.searches, Searches),
    State = State0.put(searches, Searches).

search_tasks(State, Whole, Weights, Tasks, Search0, Search) :-
    (   running(Search0)
    ->  learnt(State, Search0, Learnt),
        with_corpora(State, Search0, Search1),
        plan(round(State.round, Whole), Learnt, Weights, Tasks, Search1, Search)
    ;   Tasks-Search = []-Search0
    ).

% The walker learns from all the other searches.
with_corpora(State, Search0, Search) :-
    (   Search0.role == walker
    ->  State.searches = [_|Others],
        maplist(own_corpus, Others, Corpora),
        Search = Search0.put(corpus, Corpora)
    ;   Search = Search0
    ).

own_corpus(Search, Search.id-Search.corpus).

% Once its own goals are known, a search is told only of those. In a wide program, all would be too many.
learnt(State, Search, Learnt) :-
    (   ( Search.open == all -> trie_lookup(State.reach, Search.predicate, Bytes) ; Bytes = Search.open )
    ->  fast_term_serialized(Goals, Bytes),
        include(claimed(State.claimed), Goals, Learnt)
    ;   Learnt = State.covered
    ).

claimed(Claimed, Goal) :-
    trie_lookup(Claimed, Goal, _).

% The replies are taken in the order of the searches, whichever came first.
perform(Tasks, How, State0, State) :-
    foldl(jobs(State0), State0.searches, Tasks, Replies-Jobs, []-[]),
    (   State0.round =:= 0
    ->  partition(urgent, Jobs, Urgent, Others),
        run_jobs(How, urgent, Urgent, State0, State1),
        run_jobs(How, usual, Others, State1, State2)
    ;   run_jobs(How, usual, Jobs, State0, State2)
    ),
    foldl(take_replies(State0), Tasks, State0.searches, Told, Replies-State0.lacking, []-Lacking),
    findall(Pair, ( member(done(Found), Replies), get_dict(passed, Found, Own), member(Pair, Own) ), Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Passed),
    maplist(pass_on(Passed), Told, Searches),
    findall(Goal, trie_gen(State0.claimed, Goal), Goals),
    sort(Goals, Covered),
    State = State2.put(_{searches:Searches, lacking:Lacking, covered:Covered}).

pass_on(Passed, Search0, Search) :-
    ( memberchk(Search0.id-Inputs, Passed) -> handed(Inputs, Search0, Search) ; Search = Search0 ).

% The first task of a search that can still cover something matters more than better tests.
jobs(State, Search, Tasks, Jobs0, Jobs) :-
    ( only_afterwork(State, Search) -> Need = usual ; Need = urgent ),
    foldl(job(State.context, Need), Tasks, Jobs0, Jobs).

job(Context, Need, Task,
    [Reply|Replies]-[job(Need, concolic_stages:run_stage(Context, Task), Reply)|Jobs], Replies-Jobs).

urgent(job(urgent, _, _)).

only_afterwork(State, Search) :-
    State.context.task-State.context.paths == tests-false,
    get_assoc(Search.group, State.lacking, 0).

run_jobs(_, _, [], State0, State) =>
    State = State0.
run_jobs(How, Need, Jobs, State0, State) =>
    maplist(arg(2), Jobs, Goals),
    paced(State0.pace, Need, Pace, run_goals(How, Goals, Pace, Replies0, State0.workers, Workers)),
    blame_first_task(Need, Replies0, Replies),
    maplist(arg(3), Jobs, Replies),
    State = State0.put(workers, Workers).

run_goals(singly, Goals, Pace, Replies, Workers0, Workers) :-
    run_tasks(Goals, Pace, Replies, Workers0, Workers).
run_goals(batched, Goals, Pace, Replies, Workers0, Workers) :-
    run_batches(Goals, Pace, Replies, Workers0, Workers).

% Every run of the program is bounded, so a task that had to be given up hung in our own code.
blame_first_task(Need, Replies0, Replies) :-
    (   Need == urgent, \+ memberchk(done(_), Replies0), selectchk(skipped, Replies0, Fault, Blamed)
    ->  Fault = fault(error(concolic(step_hung), _)),
        Replies = Blamed
    ;   Replies = Replies0
    ).

take_replies(_, [], Search, Search, Rest, Rest) :-
    !.
take_replies(State, [Task|Tasks], Search0, Search, [Reply|Replies]-Lacking0, Rest) :-
    (   Reply = done(Found)
    ->  include(trie_insert(State.claimed), Found.covered, Firsts),
        ( get_dict(reach, Found, Bytes) -> trie_update(State.reach, Search0.predicate, Bytes) ; true )
    ;   Firsts = []
    ),
    after_task(Task, Reply, Firsts, Search0, Search1),
    length(Firsts, Count),
    get_assoc(Search0.group, Lacking0, Before),
    After is Before - Count,
    put_assoc(Search0.group, Lacking0, After, Lacking),
    take_replies(State, Tasks, Search1, Search, Replies-Lacking, Rest).


                 /*******************************
                 *          THE OUTCOME         *
                 *******************************/

outcome(State, Outcome) :-
    Searches = State.searches,
    maplist(kept_results, Searches, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Grouped),
    convlist(group_results, Grouped, Results),
    stage_counts(Searches, Stages, Totals),
    maplist(gathered(Searches), [faults, limits, uncompared], [Faults, AllLimits, Uncompared]),
    sort(AllLimits, Limits),
    findall(PI, member(concrete(PI), Limits), Concrete),
    slow_predicates(Searches, Slow),
    stop(State, Limits, Stop),
    truth(Stop-Limits-Totals.unsolved-Faults == exhausted-[]-0-[], Complete),
    keeping_seconds(State.pace, Owed),
    Outcome = Totals.put(_{ results:Results, stages:Stages, faults:Faults, concrete:Concrete, stop:Stop,
                            complete:Complete, slow:Slow, owed:Owed, uncompared:Uncompared }).

kept_results(Search, Search.group-Results) :-
    reverse(Search.results, InOrder),
    append(InOrder, Results).

group_results(Group-Lists, Group-Results) :-
    append(Lists, Results),
    Results \== [].

gathered(Searches, Key, Items) :-
    maplist(get_dict(Key), Searches, Lists),
    append(Lists, Items).

stop(State, Limits, Stop) :-
    (   some_search(State, stop, found)
    ->  Stop = found
    ;   ( some_search(State, stop, running) ; some_search(State, slow, true) )
    ->  ( interrupted -> Stop = interrupted ; Stop = time_limit )
    ;   maplist(only_afterwork(State), State.searches)
    ->  Stop = covered
    ;   some_search(State, stop, no_progress)
    ->  Stop = no_progress
    ;   memberchk(too_deep, Limits)
    ->  Stop = depth
    ;   Stop = exhausted
    ).
