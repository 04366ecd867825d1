:- module(concolic_entry_search,
          [ new_player/2,               % +Outlined, -Player
            running/1,                  % +Player
            bench/2,                    % +Player, -Bench
            finds_things/1,             % +Player
            weights/3,                  % +Benches, +Player, -Weights
            plan/6,                     % +Round, +Learnt, +Weights, -Steps, +Player0, -Player
            after_step/6                % +Round, +Step, +Result, +Firsts, +Player0, -Player
          ]).
:- set_module(base(system)).
:- use_module(library(assoc), [get_assoc/3]).
:- use_module(library(lists), [append/3]).
:- use_module(shares).

/** <module> The search of one entry, as the driver sees it

A player is a dict of:

  - id, predicate, group, role: see search/6.
  - slow: whether a task for its predicate has been too_slow/2.
  - status: `waiting` until it is called up, or as in new_search/6.
  - frozen, open, totals, heard: what its last turn gave, and in which round.
  - pool: its batches of finds. breeds: what mutation is worth to it, from 0 to 1.
  - pioneers, bred: what its broods have found since that turn, and with how much work.
  - solving, mutation: its shares.
  - lag: how much more of what it has lately covered was covered by another player first
    than by itself. With any lag it is a _follower_.
  - cases, faults, uncompared, mutants: what it has gathered. The last counts as `totals` does.
*/

brood_work(16 000).                     % A smaller brood would find more things twice.
lag_kept(0.67).                         % at each find, so that one stroke of luck makes no leader
bench_divisor(slow, 16).
bench_divisor(_, 2).
most_broods(16).                        % for a player in a round, and so the cores it can use

%!  new_player(+Outlined, -Player) is det.

new_player(player(Id, PI, Group, Role),
           player{ id:Id, predicate:PI, group:Group, role:Role, status:Status, slow:false,
                   frozen:new, open:none, heard:0, totals:Totals, pool:[], breeds:0,
                   pioneers:[], bred:0, solving:Solving, mutation:Mutation, lag:0, cases:[], faults:[],
                   uncompared:[],
                   mutants:_{runs:0, judged:0, answered:0, unsolved:0} }) :-
    memberchk(Role-Status, [regular-running, second-waiting, reserve-waiting]),
    new_share(solving, Solving),
    new_share(mutation, Mutation),
    Totals = _{runs:0, judged:0, answered:0, unsolved:0, stuck:false, limits:[]}.

%!  running(+Player) is semidet.
%!  finds_things(+Player) is semidet.

running(Player) :-
    Player.status == running.

finds_things(Player) :-
    running(Player),
    (   Player.totals.stuck == false, productive(Player.solving)
    ->  true
    ;   Player.breeds > 0, productive(Player.mutation)
    ).

%!  bench(+Player, -Bench) is semidet.
%
%   The running players of one Bench count as half a player together. Six entries
%   to one parser would otherwise each have to find all of it. The slow ones count for less.

bench(Player, Bench) :-
    running(Player),
    (   Player.slow == true
    ->  Bench = slow
    ;   Player.role == reserve
    ->  Bench = reserves
    ;   ( Player.lag > 0 ; Player.totals.stuck == true, barren(Player.mutation) )
    ->  Bench = followers(Player.group)
    ).

%!  weights(+Benches, +Player, -Weights) is det.
%
%   Weights is Solving-Mutation. Benches is an assoc of the size of each bench.

weights(Benches, Player, Solving-Mutation) :-
    (   \+ running(Player)
    ->  Solving-Mutation = 0-0
    ;   (   bench(Player, Bench)
        ->  get_assoc(Bench, Benches, Size),
            once(bench_divisor(Bench, Divisor)),
            Sharing is Divisor * Size
        ;   Sharing = 1
        ),
        weight(Player.solving, Player.mutation, Own),
        Solving is Own / Sharing,
        weight(Player.mutation, Player.solving, Other),
        Mutation is Player.breeds * Other / Sharing
    ).

%!  plan(+Round, +Learnt, +Weights, -Steps, +Player0, -Player) is det.
%
%   Round is round(Context, Number, Work), where Work is that for a weight of 1. Steps
%   has step(Method, Work, Task) for each task of the player in this round.

plan(round(Context, Number, Whole), Learnt, Solving-Mutation, Steps, Player0, Player) :-
    Allotted is Whole * Solving,
    paid(Player0.solving, Allotted, Due, Share),
    paid(Player0.mutation, Whole * Mutation, Bred, Other),
    Player = Player0.put(_{solving:Share, mutation:Other}),
    (   ( Due > 0 ; Player.frozen == new ; Player.totals.stuck == true )
    ->  Work is max(Due, round(Allotted)),
        Heard = heard(Learnt, Player.pool, Player.pioneers, Player.bred),
        Turn = turn(Context, Player.id, Player.frozen, Heard, Work),
        Steps = [step(solving, Work, concolic_turn:take_turn(Turn))|Broods]
    ;   Steps = Broods
    ),
    brood_work(Usual),
    most_broods(Most),
    Count is min(Bred, max(1, min(Most, Bred // Usual))),
    _{id:Id, pool:Pool, open:Open} :< Player,
    findall(Seed, ( between(1, Count, Nth), Seed is Number * Most + Nth ), Seeds),
    Each is Bred // max(1, Count),
    broods(Seeds, order(Context, Id, Pool, Open, Learnt, _, Each), Broods).

broods([], _, []).
broods([Seed|Seeds], Order, [step(mutation, Work, concolic_mutation_stage:breed(Own))|Steps]) :-
    Order = order(Context, Id, Pool, Open, Learnt, _, Work),
    Own = order(Context, Id, Pool, Open, Learnt, Seed, Work),
    broods(Seeds, Order, Steps).

%!  after_step(+Round, +Step, +Result, +Firsts, +Player0, -Player) is det.
%
%   Result is that of run_tasks/5. Firsts are the targets that it was the first to
%   cover. A player's turn must come before its broods.

after_step(_, _, skipped, _, Player0, Player) =>
    Player = Player0.
after_step(_, _, fault(Error), _, Player0, Player) =>
    Player = Player0.put(_{status:no_progress, faults:[Error|Player0.faults]}).
after_step(Round, step(solving, _, _), done(Turn), Firsts, Player0, Player) =>
    append(Turn.faults, Player0.faults, Faults),
    (   Player0.frozen == new           % It had no rival.
    ->  News = progress
    ;   news(Firsts, Turn.progress, News)
    ),
    after_work(News, Turn.work, Player0.solving, Share),
    gather(Turn, Firsts, Player0, Player1),
    Player = Player1.put(_{ status:Turn.status, frozen:Turn.frozen, open:Turn.open,
                            totals:Turn.totals, heard:Round, breeds:Turn.breeds, pioneers:[],
                            bred:0, solving:Share, faults:Faults }).
after_step(_, step(mutation, Work, _), done(Brood), Firsts, Player0, Player) =>
    ( Brood.pioneers == [] -> Progress = false ; Progress = true ),
    news(Firsts, Progress, News),
    after_work(News, Work, Player0.mutation, Share),
    gather(Brood, Firsts, Player0, Player1),
    append(Player0.pioneers, Brood.pioneers, Pioneers),
    Bred is Player0.bred + Work,
    ( Brood.all_covered == true -> Breeds = 0 ; Breeds = Player0.breeds ),
    Before = Player0.mutants,
    Runs is Before.runs + Brood.runs,
    Judged is Before.judged + Brood.judged,
    Answered is Before.answered + Brood.answered,
    append(Player0.uncompared, Brood.uncompared, Examples),
    sort(1, @<, Examples, Uncompared),
    Player = Player1.put(_{ pioneers:Pioneers, bred:Bred, breeds:Breeds, mutation:Share,
                            uncompared:Uncompared,
                            mutants:Before.put(_{runs:Runs, judged:Judged, answered:Answered}) }).

news([First|Firsts], _, News) => length([First|Firsts], Count), News = covered(Count).
news(_, true, News) => News = progress.
news(_, _, News) => News = none.

gather(Outcome, Firsts, Player0, Player) :-
    length(Firsts, Own),
    length(Outcome.covered, All),
    (   All =:= 0
    ->  Lag = Player0.lag
    ;   lag_kept(Share),
        Lag is Share * Player0.lag + All - 2 * Own
    ),
    (   Outcome.batch == none
    ->  Pool = Player0.pool
    ;   Pool = [Outcome.batch|Player0.pool]
    ),
    ( Outcome.slow == true -> Slow = true ; Slow = Player0.slow ),
    Player = Player0.put(_{pool:Pool, lag:Lag, slow:Slow, cases:[Outcome.cases|Player0.cases]}).
