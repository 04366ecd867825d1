:- module(concolic_scheduler,
          [ search/6                    % +Context, +Outline, :Progress, -Outcome, +Crew0, -Crew
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/6, include/3, maplist/3, maplist/5]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2, put_assoc/4]).
:- use_module(library(lists), [append/2, clumped/2, member/2, reverse/2, selectchk/4, sum_list/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../exec/context').
:- use_module('../process/link', [interrupted/0]).
:- use_module('../process/worker_pool').
:- use_module(entry_search).

/** <module> Share the search among the entries

This is the driver's side, and loads nothing that runs the program. Each _player_
is the search of one entry. In a round it gets a turn of solving and some broods of
mutation. These are tasks of a fixed amount of work, done by whichever worker is free,
and they learn of each other between rounds. Nothing
but the time limit looks at a clock, so the result does not depend on the number
of workers.

Entries that can reach the same clauses form a _group_. Only those have anything
to learn from each other.
*/

:- meta_predicate
    search(+, +, 1, -, +, -).

first_turn(2000).                       % in steps; about 20 ms
seconds_per_target(0.0008).             % to write its test, and run that in two places
waiting_share(0.25).                    % of the limit, to see whether a slow goal ends

% The seconds to choose and sharpen the tests for a target, and the share of the limit that
% all may take. A search is `stale` if the later half of its time has covered nothing.
choosing_per_target(fruitful, 0.008, 0.17).
choosing_per_target(stale, 0.01, 0.3).

% The more of its targets the last round has covered, the less a search gives up for that.
% From this share on, it keeps all its time.
booming(0.1).

%!  search(+Context, +Outline, :Progress, -Outcome, +Crew0, -Crew) is det.
%
%   Outline has the `players`, each player(Id, Predicate, Group, Role) with Role
%   `regular`, `second` or `reserve`, and the `groups`, each group(Group, Size, Known) with its number
%   of targets and those covered already. Progress is
%   told how many are covered. Outcome is a dict of:
%
%     - cases: Group-Cases, those worth a second look.
%     - runs, judged, answered, unsolved: totals. traced: the runs of the solving turns.
%     - faults: our own errors. uncompared: as for breed/3.
%     - concrete: the predicates that ran on concrete values only.
%     - slow: the predicates whose tasks were cut short. That counts as the time limit.
%     - stop: `covered`, `found`, `exhausted`, `no_progress`, `depth`,
%       `time_limit` or `interrupted`.
%     - complete: whether every path was tried.
%     - reserve: the seconds that the stages after this one need beyond their share.

search(Context, Outline, Progress, Outcome, Crew0, Crew) :-
    maplist(new_player, Outline.players, Players0),
    trie_new(Covered),                  % as the results come in
    trie_new(Claimed),                  % in the order of the players
    findall(Group-[0-Known], member(group(Group, _, Known), Outline.groups), Starts),
    list_to_assoc(Starts, Logs0),
    forall(( member(_-[_-Known], Starts), member(Target, Known) ), trie_insert(Covered, Target, true)),
    trie_property(Covered, value_count(Before)),
    Game = game{ context:Context, covered:Covered, known:Before, claimed:Claimed,
                 jobs:Crew0.jobs, progress:Progress, slow:suspects(false),
                 last_news:at(Context.start), growth:share(0) },
    rounds(Game, 0, Players0-Logs0, Players-Logs, Crew0, Crew),
    outcome(Game, Outline.groups, Players, Logs, Outcome).

% Logs has for each group what its turns have covered, as Round-Targets, latest first.
rounds(Game, Round, Players0-Logs0, Final, Crew0, Crew) :-
    (   (   \+ ( member(Player, Players0), running(Player) )
        ;   Round > 0, time_is_up(Game, Round)
        ;   Game.context.first_only == true, member(Player, Players0), Player.status == found
        )
    ->  Final-Crew = Players0-Logs0-Crew0
    ;   round_steps(Game, Round, Logs0, Players0, Players1, Steps),
        append(Steps, AllSteps),
        maplist(arg(3), AllSteps, Tasks),
        newly_covered(Game, Before),
        run_tasks(Tasks, pace(Game, Round, first_turn(Round)), Results0, Crew0, Crew1),
        newly_covered(Game, After),
        Growth is (After - Before) / max(1.0, After),
        nb_setarg(1, Game.growth, Growth),
        blame_first_turn(Round, Results0, Results),
        foldl(after_steps(Game, Round), Steps, Players1, Players2, Results-Logs0, []-Logs),
        slow_predicates(Players2, Slow),
        maplist(marked_slow(Slow), Players2, Players3),
        call_up_reserves(Players3, Players),
        Next is Round + 1,
        rounds(Game, Next, Players-Logs, Final, Crew1, Crew)
    ).

% Rounds grow, as each turn copies its search. The heaviest share gets the Whole.
round_steps(Game, Round, Logs, Players0, Players, Steps) :-
    convlist(bench, Players0, Seats),
    msort(Seats, Sorted),
    clumped(Sorted, Sizes),
    list_to_assoc(Sizes, Benches),
    maplist(weights(Benches), Players0, Weights),
    foldl(heavier, Weights, 0, Heaviest),
    first_turn(First),
    Whole is First * max(1, 2 * Round) / Heaviest,
    maplist(player_steps(round(Game.context, Round, Whole), Logs), Weights, Steps, Players0, Players).

heavier(Solving-Mutation, Weight0, Weight) :-
    Weight is max(Weight0, max(Solving, Mutation)).

player_steps(Round, Logs, Weights, Steps, Player0, Player) :-
    (   running(Player0)
    ->  get_assoc(Player0.group, Logs, Log),
        since(Log, Player0.heard, Learnt),
        plan(Round, Learnt, Weights, Steps, Player0, Player)
    ;   Steps-Player = []-Player0
    ).

since([Round-Targets|Log], Heard, Learnt), Round >= Heard =>
    Learnt = [Targets|More],
    since(Log, Heard, More).
since(_, _, Learnt) =>
    Learnt = [].

after_steps(_, _, [], Player, Player, State, State) :- !.
after_steps(Game, Round, [Step|Steps], Player0, Player, [Result|Results]-Logs0, State) :-
    (   Result = done(Outcome)
    ->  include(trie_insert(Game.claimed), Outcome.covered, Covered)
    ;   Covered = []
    ),
    after_step(Round, Step, Result, Covered, Player0, Player1),
    (   Covered == []
    ->  Logs = Logs0
    ;   get_assoc(Player0.group, Logs0, Log),
        put_assoc(Player0.group, Logs0, [Round-Covered|Log], Logs)
    ),
    after_steps(Game, Round, Steps, Player1, Player, Results-Logs, State).

% However short the limit, one turn is taken, unless it takes as long again as the limit.
pace(Game, Round, First, Event, Order) :-
    (   Event = done(Turn)
    ->  nb_setarg(1, First, over),
        forall(( member(Case, Turn.cases), slow_suspect(Game.context, Case.verdict) ),
               nb_setarg(1, Game.slow, true)),
        forall(( member(Target, Turn.covered), trie_insert(Game.covered, Target, true), get_time(Now) ),
               nb_setarg(1, Game.last_news, Now))
    ;   true
    ),
    trie_property(Game.covered, value_count(Count)),
    Progress = Game.progress,
    call(Progress, Count),
    seconds_left(Game.context, replaying, Left),
    (   First == first_turn(0), Left > -max(10, Game.context.time_limit)
    ->  Order = go_on
    ;   Left =< 0
    ->  Order = abandon
    ;   time_is_up(Game, Round)
    ->  Order = start_no_more
    ;   Order = go_on
    ).

% Every run of the program is bounded, so a turn that had to be given up hung in our own code.
blame_first_turn(Round, Results0, Results) :-
    (   Round =:= 0, \+ memberchk(done(_), Results0), selectchk(skipped, Results0, Fault, Blamed)
    ->  Fault = fault(error(concolic(step_hung), _)),
        Results = Blamed
    ;   Results = Results0
    ).

% The search has to leave time for the tests of many targets, and for slow goals.
time_is_up(Game, Round) :-
    reserve_seconds(Game, Writing),
    (   Round =:= 0                     % A turn for every entry matters more.
    ->  Reserve = Writing
    ;   Game.context.task == tests
    ->  newly_covered(Game, Count),
        get_time(Now),
        Game.last_news = at(Then),
        ( Now - Then > Then - Game.context.start -> Mood = stale ; Mood = fruitful ),
        choosing_per_target(Mood, Each, Share),
        Game.growth = share(Growth),
        booming(Boom),
        Reserve is Writing + max(0, 1 - Growth / Boom) * min(Share * Game.context.time_limit, Count * Each)
    ;   Game.slow == suspects(true)
    ->  waiting_share(Share),
        Reserve is Share * Game.context.time_limit
    ;   Reserve = Writing
    ),
    out_of_time(Game.context.put(reserve, Reserve), search).

newly_covered(Game, Count) :-
    trie_property(Game.covered, value_count(All)),
    Count is All - Game.known.

reserve_seconds(Game, Seconds) :-
    newly_covered(Game, Count),
    seconds_per_target(Each),
    Seconds is min(Game.context.time_limit / 2, Count * Each / min(2, Game.jobs)).

slow_predicates(Players, PIs) :-
    findall(PI, ( member(Player, Players), _{slow:true, predicate:PI} :< Player ), Repeated),
    sort(Repeated, PIs).

marked_slow(PIs, Player0, Player) :-
    ( memberchk(Player0.predicate, PIs) -> Player = Player0.put(slow, true) ; Player = Player0 ).

% A second waits for one round, to hear what is covered. The reserves wait until no
% other player finds things.
call_up_reserves(Players0, Players) :-
    maplist(call_up(second), Players0, Players1),
    (   member(Player, Players1), finds_things(Player)
    ->  Players = Players1
    ;   maplist(call_up(reserve), Players1, Players)
    ).

call_up(Role, Player0, Player) :-
    (   Player0.status-Player0.role == waiting-Role
    ->  Player = Player0.put(status, running)
    ;   Player = Player0
    ).


                 /*******************************
                 *          THE OUTCOME         *
                 *******************************/

outcome(Game, Groups, Players, Logs, Outcome) :-
    maplist(kept_cases, Players, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Grouped),
    convlist(group_cases, Grouped, Cases),
    maplist(total(Players), [runs, judged, answered, unsolved], [Runs, Judged, Answered, Unsolved]),
    findall(Count, ( member(Player, Players), Count = Player.totals.runs ), Counts),
    sum_list(Counts, Traced),
    findall(Fault, ( member(Player, Players), member(Fault, Player.faults) ), Faults),
    findall(Limit, ( member(Player, Players), member(Limit, Player.totals.limits) ), AllLimits),
    sort(AllLimits, Limits),
    findall(PI, member(concrete(PI), Limits), Concrete),
    slow_predicates(Players, Slow),
    stop(Game.context, Groups, Players, Logs, Limits, Stop),
    (   Stop-Limits-Unsolved-Faults == exhausted-[]-0-[]
    ->  Complete = true
    ;   Complete = false
    ),
    findall(Example, ( member(Player, Players), member(Example, Player.uncompared) ), Uncompared),
    reserve_seconds(Game, Reserve),
    Outcome = _{ cases:Cases, runs:Runs, judged:Judged, answered:Answered, unsolved:Unsolved,
                 faults:Faults, concrete:Concrete, stop:Stop, complete:Complete,
                 traced:Traced, slow:Slow, reserve:Reserve, uncompared:Uncompared }.

kept_cases(Player, Player.group-Cases) :-
    reverse(Player.cases, Turns),
    append(Turns, Cases).

group_cases(Group-Lists, Group-Cases) :-
    append(Lists, Cases),
    Cases \== [].

total(Players, Key, Total) :-
    findall(Count, ( member(Player, Players), Count is Player.totals.Key + Player.mutants.Key ), Counts),
    sum_list(Counts, Total).

stop(Context, Groups, Players, Logs, Limits, Stop) :-
    (   member(Player, Players), Player.status == found
    ->  Stop = found
    ;   member(Player, Players), ( running(Player) ; get_dict(slow, Player, true) )
    ->  (   interrupted
        ->  Stop = interrupted
        ;   Stop = time_limit
        )
    ;   Context.task == tests, Context.paths == false,
        forall(member(group(Group, Targets, _), Groups), covers(Logs, Group, Targets))
    ->  Stop = covered
    ;   member(Player, Players), Player.status == no_progress
    ->  Stop = no_progress
    ;   memberchk(too_deep, Limits)
    ->  Stop = depth
    ;   Stop = exhausted
    ).

covers(Logs, Group, Count) :-
    get_assoc(Group, Logs, Log),
    findall(Target, ( member(_-Targets, Log), member(Target, Targets) ), Repeated),
    sort(Repeated, Covered),
    length(Covered, Count).
