:- module(concolic_entry_search,
          [ new_search/2,               % +Outlined, -Search
            running/1,                  % +Search
            weights/2,                  % +Searches, -Weights
            opening_task/4,             % +Stage, +Learnt, +Search, -Task
            plan/6,                     % +Round, +Learnt, +Weights, -Tasks, +Search0, -Search
            after_task/5,               % +Task, +Reply, +Firsts, +Search0, -Search
            handed/3,                   % +Inputs, +Search0, -Search
            next_round/2,               % +Searches0, -Searches
            slow_predicates/2,          % +Searches, -PIs
            stage_counts/3              % +Searches, -Stages, -Totals
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [convlist/3, include/3, maplist/3, partition/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/3, clumped/2, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys_values/3]).
:- use_module(parameters, [parameter/2]).
:- use_module(shares).

/** <module> The search of one entry, as the driver sees it

A search is a dict. The scheduler's own fields are:

  - id, predicate, group, role: see new_search/2.
  - shares, states, counts: for each stage its share of the work, what it keeps between its tasks,
    and what it has done.
  - corpus, to_trace, mutation_work: what its stages share. See stages.pl.
  - slow: whether a task for its predicate has been too_slow/2.
  - lag: how much more of what it has lately covered was covered by another search first
    than by itself.
  - results, faults, uncompared: what it has gathered.

Its stages set these:

  - stop: `waiting` until it starts, then `running`, and then why it ended.
  - open: the coverage goals that it lacks, serialised, or `all`.
  - stuck: whether it has nothing left to flip. limits: why it may have left out a path.
  - mutation_worth: from 0 to 1.
*/

%!  new_search(+Outlined, -Search) is det.
%
%   Outlined is search(Id, Predicate, Group, Role). A search whose Role is `first` starts at once.
%   A `second` starts one round late, so it can skip what the first has covered. One that is
%   `deferred` waits until no other finds things, and one `on_demand` until it is handed an input. The
%   `walker` starts as a second does. It has the walking stage in the place of solving, and the Id `all`.

new_search(search(Id, PI, Group, Role), Search) :-
    ( Role == first -> Stop = running ; Stop = waiting ),
    leading_stage(Role, Stage),
    maplist(new_share, [Stage, mutation], [Solving, Mutation]),
    Search = search{ id:Id, predicate:PI, group:Group, role:Role,
                     shares:_{solving:Solving, mutation:Mutation}, states:_{}, counts:[],
                     corpus:[], to_trace:[], mutation_work:0, slow:false, lag:0,
                     results:[], faults:[], uncompared:[],
                     stop:Stop, open:all, stuck:false, limits:[], mutation_worth:0 }.

leading_stage(Role, Stage) :-
    ( Role == walker -> Stage = walking ; Stage = solving ).

%!  running(+Search) is semidet.

running(Search) :-
    get_dict(stop, Search, running).

%!  weights(+Searches, -Weights) is det.
%
%   Weights has for each search a dict with the weight of each stage. The running searches of one
%   _priority class_ share their weight. Six entries to one parser would otherwise each have to
%   find all of it.

weights(Searches, Weights) :-
    convlist(priority_class, Searches, Classes),
    msort(Classes, Sorted),
    clumped(Sorted, Pairs),
    list_to_assoc(Pairs, Sizes),
    maplist(search_weights(Sizes), Searches, Own),
    walker_weight(Searches, Own, Weights).

% The walker, which is the first, serves all the others. So its weight grows with theirs together,
% and its yield is that of the searches which it hands inputs to.
walker_weight(Searches, Weights0, Weights) :-
    (   Searches = [Walker|Others], Walker.role == walker, running(Walker)
    ->  Weights0 = [Own|Rest],
        aggregate_all(sum(Each), ( member(Theirs, Rest), get_dict(_, Theirs, Each) ), Sum),
        partition(on_demand, Others, Served, Rivals),
        maplist(average_yield, [Served, Rivals], [Yield, RivalYield]),
        maplist(with_yield(Walker.shares.solving), [Yield, RivalYield], [Share, Rival]),
        weight(Share, Rival, Weight),
        parameter(walking_share, Part),
        Scaled is Weight * max(1, Part * Sum),
        Weights = [Own.put(solving, Scaled)|Rest]
    ;   Weights = Weights0
    ).

on_demand(Search) :-
    Search.role == on_demand.

average_yield(Searches, Average) :-
    include(running, Searches, Running),
    maplist(get_dict(shares), Running, All),
    aggregate_all(sum(Yield), ( member(Shares, All), get_dict(_, Shares, Share), yield(Share, Yield) ), Sum),
    length(Running, Count),
    Average is Sum / max(1, Count).

priority_class(Search, Class) :-
    running(Search),
    Search.role \== walker,
    (   Search.slow == true
    ->  Class = slow
    ;   Search.role == deferred
    ->  Class = deferred
    ;   ( Search.lag > 0 ; Search.stuck == true, barren(Search.shares.mutation) )
    ->  Class = redundant(Search.group)
    ).

search_weights(Sizes, Search, _{solving:Solving, mutation:Mutation}) :-
    (   \+ running(Search)
    ->  Solving-Mutation = 0-0
    ;   (   priority_class(Search, Class)
        ->  get_assoc(Class, Sizes, Size),
            once(parameter(class_divisor(Class), Divisor)),
            Sharing is Divisor * Size
        ;   Sharing = 1
        ),
        weight(Search.shares.solving, Search.shares.mutation, Own),
        Solving is Own / Sharing,
        weight(Search.shares.mutation, Search.shares.solving, Other),
        Mutation is Search.mutation_worth * Other / Sharing
    ).

%!  opening_task(+Stage, +Learnt, +Search, -Task) is det.
%!  plan(+Round, +Learnt, +Weights, -Tasks, +Search0, -Search) is det.
%
%   Round is round(Number, Work), where Work is that for a weight of 1. Learnt has the ordered goals
%   that are covered, at least of those that the search lacks. Tasks are for run_stage/4.

opening_task(Stage, Learnt, Search, Task) :-
    parameter(first_work, Work),
    task(Search, Learnt, Stage, Work, 0, Task).

plan(round(Round, Whole), Learnt, Weights, Tasks, Search0, Search) :-
    Allotted is Whole * Weights.solving,
    paid(Search0.shares.solving, Allotted, ForSolving, Solving),
    paid(Search0.shares.mutation, Whole * Weights.mutation, ForMutation, Mutation),
    Search1 = Search0.put(shares, _{solving:Solving, mutation:Mutation}),
    mutation_tasks(Round, ForMutation, Learnt, Search0, Others),
    leading_stage(Search0.role, Stage),
    (   ( ForSolving > 0 ; \+ started(Search0, Stage) ; Search0.stuck == true )
    ->  Work is max(ForSolving, round(Allotted)),
        task(Search0, Learnt, Stage, Work, Round, Task),
        Tasks = [Task|Others],
        Search = Search1.put(_{to_trace:[], mutation_work:0})
    ;   Tasks-Search = Others-Search1
    ).

started(Search, Stage) :-
    get_dict(Stage, Search.states, _).

% Mutation keeps no state, so several of its tasks can run at once.
mutation_tasks(Round, Work, Learnt, Search, Tasks) :-
    parameter(mutation_work, Usual),
    parameter(mutation_tasks, Most),
    Count is min(Work, max(1, min(Most, Work // Usual))),
    Each is Work // max(1, Count),
    findall(Seed, ( between(1, Count, Nth), Seed is Round * Most + Nth ), Seeds),
    maplist(task(Search.put(to_trace, []), Learnt, mutation, Each), Seeds, Tasks).

task(Search, Learnt, Stage, Work, Seed,
     task{stage:Stage, search:Search.id, work:Work, state:Search.states.get(Stage, new), shared:Shared}) :-
    Shared = _{ open:Search.open, learnt:Learnt, corpus:Search.corpus, to_trace:Search.to_trace,
                mutation_work:Search.mutation_work, seed:Seed }.

%!  after_task(+Task, +Reply, +Firsts, +Search0, -Search) is det.
%
%   Reply is that of run_tasks/5. Firsts are the goals that Task was the first to cover.

after_task(_, skipped, _, Search0, Search) =>
    Search = Search0.
after_task(_, fault(Error), _, Search0, Search) =>
    Search = Search0.put(_{stop:no_progress, faults:[Error|Search0.faults]}).
after_task(Task, done(Found), Firsts, Search0, Search) =>
    Stage = Task.stage,
    length(Firsts, Count),
    with_share(Stage, Found, Count, Search0, Search1),
    lag(Found.covered, Count, Search0.lag, Lag),
    append(Found.corpus, Search0.corpus, Corpus),
    append(Search0.to_trace, Found.to_trace, ToTrace),
    ( Stage == mutation -> Work is Search0.mutation_work + Found.work ; Work = Search0.mutation_work ),
    ( Found.slow == true -> Slow = true ; Slow = Search0.slow ),
    append(Found.faults, Search0.faults, Faults),
    append(Search0.uncompared, Found.uncompared, Examples),
    sort(1, @<, Examples, Uncompared),
    Counts = _{ runs:Found.runs, judged:Found.judged, answered:Found.answered, traced:Found.traced,
                unsolved:Found.unsolved, covered:Count },
    Search = Search1.put(Found.search)
                    .put(_{ states:Search0.states.put(Stage, Found.state), lag:Lag, corpus:Corpus,
                            to_trace:ToTrace, mutation_work:Work, slow:Slow, faults:Faults,
                            uncompared:Uncompared, results:[Found.results|Search0.results],
                            counts:[Stage-Counts|Search0.counts] }).

% What solving covers in its first task says nothing of it, as it had no rival.
with_share(Stage, Found, Firsts, Search0, Search) :-
    ( Stage == walking -> Key = solving ; Key = Stage ),
    (   get_dict(Key, Search0.shares, Share0)
    ->  (   Stage == solving, \+ started(Search0, solving)
        ->  News = progress
        ;   Firsts > 0
        ->  News = covered(Firsts)
        ;   Stage == walking, length(Found.passed, Passed), Passed > 0
        ->  News = covered(Passed)
        ;   Found.progress == true
        ->  News = progress
        ;   News = none
        ),
        after_work(News, Found.work, Share0, Share),
        Search = Search0.put(shares/Key, Share)
    ;   Search = Search0
    ).

lag(Covered, Firsts, Lag0, Lag) :-
    length(Covered, All),
    parameter(lag_kept, Kept),
    ( All =:= 0 -> Lag = Lag0 ; Lag is Kept * Lag0 + All - 2 * Firsts ).

%!  handed(+Inputs, +Search0, -Search) is det.
%
%   Other searches have found Inputs for this one. If it is not running it starts, perhaps anew.

handed(Inputs, Search0, Search) :-
    findall(Input-true, member(Input, Inputs), Urgent),
    append(Search0.to_trace, Urgent, ToTrace),
    (   memberchk(Search0.stop, [running, covered, found])
    ->  Search = Search0.put(to_trace, ToTrace)
    ;   Search = Search0.put(_{to_trace:ToTrace, stop:running, states:_{}, stuck:false})
    ).

%!  next_round(+Searches0, -Searches) is det.
%
%   All the searches of a slow predicate are slow, and those that have waited may start.

next_round(Searches0, Searches) :-
    slow_predicates(Searches0, Slow),
    maplist(marked_slow(Slow), Searches0, Searches1),
    maplist(start([second, walker]), Searches1, Searches2),
    (   member(Search, Searches2), finds_things(Search)
    ->  Searches = Searches2
    ;   maplist(start([deferred]), Searches2, Searches)
    ).

marked_slow(PIs, Search0, Search) :-
    ( memberchk(Search0.predicate, PIs) -> Search = Search0.put(slow, true) ; Search = Search0 ).

start(Roles, Search0, Search) :-
    (   Search0.stop == waiting, memberchk(Search0.role, Roles)
    ->  Search = Search0.put(stop, running)
    ;   Search = Search0
    ).

finds_things(Search) :-
    running(Search),
    (   Search.stuck == false, productive(Search.shares.solving)
    ->  true
    ;   Search.mutation_worth > 0, productive(Search.shares.mutation)
    ).

%!  slow_predicates(+Searches, -PIs) is det.

slow_predicates(Searches, PIs) :-
    findall(PI, ( member(Search, Searches), _{slow:true, predicate:PI} :< Search ), Repeated),
    sort(Repeated, PIs).

%!  stage_counts(+Searches, -Stages, -Totals) is det.
%
%   Stages is a dict with the counts of each stage that has had a task. Totals are their sums.

stage_counts(Searches, Stages, Totals) :-
    findall(Pair, ( member(Search, Searches), get_dict(counts, Search, Own), member(Pair, Own) ), Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_keys_values(Groups, Names, Lists),
    maplist(sum_counts, Lists, Sums),
    pairs_keys_values(ByStage, Names, Sums),
    dict_pairs(Stages, stages, ByStage),
    sum_counts(Sums, Totals).

sum_counts(List, Sums) :-
    findall(Key-Sum,
            ( member(Key, [runs, judged, answered, traced, unsolved, covered]),
              aggregate_all(sum(Count), ( member(Counts, List), get_dict(Key, Counts, Count) ), Sum)
            ),
            Pairs),
    dict_pairs(Sums, counts, Pairs).
