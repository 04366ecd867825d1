:- module(concolic_context,
          [ new_context/3,              % +Task, +Options, -Context
            worker_context/3,             % +Context0, +Server, -Context
            task_context/4,             % +Context0, +Server, +Work, -Context
            too_slow/2,                 % +Context, +Left
            slow_result/2,                % +Context, +Result
            out_of_time/2,              % +Context, +Stage
            seconds_left/3,             % +Context, +Stage, -Seconds
            seconds_to_spare/2,         % +Context, -Seconds
            native_bounds/4,            % +Context, +Answers, +Inferences, -Bounds
            slow_suspect/2              % +Context, +Verdict
          ]).
:- set_module(base(system)).
:- use_module(library(option), [option/3]).
:- use_module('../process/link', [interrupted/0, running_time/1]).

/** <module> The settings and the clock that all stages share
*/

% The share of the time limit by which each stage is over.
stage_end(own_tests,  0.50).
stage_end(search,     0.80).
stage_end(watching,   0.84).            % the calls behind the entries
stage_end(judging,    0.90).            % determinism and other bugs
stage_end(refining,   0.93).            % making tests fewer, sharper and smaller
stage_end(slow_goals, 0.97).            % waiting for goals that may loop
stage_end(replaying,  1.03).            % After this, only the written tests are run.

% No stage after the search ends sooner than this, or a short limit would leave
% no time to keep what was found.
least_seconds(replaying, 0.3).
least_seconds(_, 0).

slow_seconds_per_work(0.0008).          % a hundred times the usual

default_depth(false, 200).
default_depth(true, 6).                 % the paths grow exponentially with it

%!  new_context(+Task, +Options, -Context) is det.
%
%   Start the clock. Task is `tests`, `check` or `against`. Runs are bounded in
%   steps; `run_seconds` is the last resort against a built-in that sleeps or
%   computes for too long. `reserve` is time that the driver keeps for itself, and
%   `owed` is time that later tasks need to keep what was found. `hunting` is false
%   for a search that has covered all. Once the search is planned, `players` is their number,
%   and `contested` says whether they are for more than one predicate. After the search,
%   `slow` has the numbers of the slow ones.

new_context(Task, Options, Context) :-
    get_time(Start),
    option(time_limit(Seconds), Options, 10),
    option(paths(Paths), Options, false),
    default_depth(Paths, DefaultDepth),
    option(depth(Depth), Options, DefaultDepth),
    option(compare(Aspects), Options, [answers, order, errors, database]),
    option(first_only(FirstOnly), Options, false),
    RunSeconds is max(1, min(10, Seconds / 10)),
    Context = context{ task:Task, start:Start, time_limit:Seconds, reserve:0, owed:0, hunting:true,
                       depth:Depth, run_seconds:RunSeconds, paths:Paths,
                       compare:Aspects, first_only:FirstOnly }.

%!  worker_context(+Context0, +Server, -Context) is det.
%
%   Context is the driver's, with what a worker knows of the program.

worker_context(Context, Server, Context.put(Server.facts)).

%!  task_context(+Context0, +Server, +Work, -Context) is det.
%!  too_slow(+Context, +Left) is semidet.
%
%   As worker_context/3, for a task of the search that starts now. Work does not count what
%   built-ins do, so a predicate that sleeps or runs foreign code could take the time of all
%   others. With Left of its Work to do, a task is too slow if its runs have taken long, and
%   far longer than the work that it has done should.

task_context(Context0, Server, Work, Context) :-
    running_time(Before),
    worker_context(Context0.put(task_start, Before-Work), Server, Context).

too_slow(Context, Left) :-
    _{contested:true, task_start:Before-Work, run_seconds:Allowed} :< Context,
    running_time(Now),
    slow_seconds_per_work(Each),
    Now - Before > max(Allowed / 2, (Work - Left) * Each).

%!  slow_result(+Context, +Result) is semidet.
%
%   The search is over, and has found the predicate of Result slow.

slow_result(Context, Result) :-
    memberchk(Result.entry.player, Context.slow).

%!  out_of_time(+Context, +Stage) is semidet.
%
%   True once Stage should be over. Ctrl-C ends all but the last.

out_of_time(Context, Stage) :-
    seconds_left(Context, Stage, Seconds),
    Seconds =< 0.

%!  seconds_left(+Context, +Stage, -Seconds) is det.

seconds_left(Context, Stage, Seconds) :-
    (   Stage \== replaying, interrupted
    ->  Seconds = 0
    ;   stage_end(Stage, Share),
        once(least_seconds(Stage, Least)),
        get_time(Now),
        (   Stage == replaying
        ->  Kept = Context.reserve
        ;   Kept is Context.reserve + Context.owed
        ),
        Seconds is Context.start + Share * Context.time_limit + Least - Kept - Now
    ).

%!  seconds_to_spare(+Context, -Seconds) is det.
%
%   The time for one run that is not worth passing the time limit for.

seconds_to_spare(Context, Seconds) :-
    seconds_left(Context, judging, Left),
    Seconds is min(Context.run_seconds, max(0.1, Left)).

%!  slow_suspect(+Context, +Verdict) is semidet.
%
%   An input with this Verdict may turn out a finding if it is given more time.

slow_suspect(Context, unjudged(Why)) :-
    memberchk(Context.task-Why, [check-too_long, against-one_too_long]).

%!  native_bounds(+Context, +Answers, +Inferences, -Bounds) is det.
%
%   Bounds are for observe/3.

native_bounds(Context, Answers, Inferences,
              _{ answers:Answers, inferences:Inferences, seconds:Context.run_seconds,
                 tabled:Context.tabled }).
