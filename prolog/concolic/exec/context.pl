:- module(concolic_context,
          [ new_session/3,              % +Task, +Options, -Session
            host_session/3,             % +Session0, +Host, -Session
            task_session/4,             % +Session0, +Host, +Work, -Session
            too_slow/2,                 % +Session, +Left
            slow_case/2,                % +Session, +Case
            out_of_time/2,              % +Session, +Stage
            seconds_left/3,             % +Session, +Stage, -Seconds
            seconds_to_spare/2,         % +Session, -Seconds
            native_bounds/4,            % +Session, +Answers, +Inferences, -Bounds
            slow_suspect/2              % +Session, +Verdict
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

%!  new_session(+Task, +Options, -Session) is det.
%
%   Start the clock. Task is `tests`, `check` or `against`. Runs are bounded in
%   steps; `run_seconds` is the last resort against a built-in that sleeps or
%   computes for too long. `reserve` is time that the driver keeps for itself, and
%   `owed` is time that later tasks need to keep what was found. `hunting` is false
%   for a search that has covered all. Once the search is planned, `players` is their number,
%   and `contested` says whether they are for more than one predicate. After the search,
%   `slow` has the numbers of the slow ones.

new_session(Task, Options, Session) :-
    get_time(Start),
    option(time_limit(Seconds), Options, 10),
    option(paths(Paths), Options, false),
    default_depth(Paths, DefaultDepth),
    option(depth(Depth), Options, DefaultDepth),
    option(compare(Aspects), Options, [answers, order, errors, database]),
    option(first_only(FirstOnly), Options, false),
    RunSeconds is max(1, min(10, Seconds / 10)),
    Session = session{ task:Task, start:Start, time_limit:Seconds, reserve:0, owed:0, hunting:true,
                       depth:Depth, run_seconds:RunSeconds, paths:Paths,
                       compare:Aspects, first_only:FirstOnly }.

%!  host_session(+Session0, +Host, -Session) is det.
%
%   Session is the driver's, with what a worker knows of the program.

host_session(Session, Host, Session.put(Host.facts)).

%!  task_session(+Session0, +Host, +Work, -Session) is det.
%!  too_slow(+Session, +Left) is semidet.
%
%   As host_session/3, for a task of the search that starts now. Work does not count what
%   built-ins do, so a predicate that sleeps or runs foreign code could take the time of all
%   others. With Left of its Work to do, a task is too slow if its runs have taken long, and
%   far longer than the work that it has done should.

task_session(Session0, Host, Work, Session) :-
    running_time(Before),
    host_session(Session0.put(task_start, Before-Work), Host, Session).

too_slow(Session, Left) :-
    _{contested:true, task_start:Before-Work, run_seconds:Allowed} :< Session,
    running_time(Now),
    slow_seconds_per_work(Each),
    Now - Before > max(Allowed / 2, (Work - Left) * Each).

%!  slow_case(+Session, +Case) is semidet.
%
%   The search is over, and has found the predicate of Case slow.

slow_case(Session, Case) :-
    memberchk(Case.entry.player, Session.slow).

%!  out_of_time(+Session, +Stage) is semidet.
%
%   True once Stage should be over. Ctrl-C ends all but the last.

out_of_time(Session, Stage) :-
    seconds_left(Session, Stage, Seconds),
    Seconds =< 0.

%!  seconds_left(+Session, +Stage, -Seconds) is det.

seconds_left(Session, Stage, Seconds) :-
    (   Stage \== replaying, interrupted
    ->  Seconds = 0
    ;   stage_end(Stage, Share),
        once(least_seconds(Stage, Least)),
        get_time(Now),
        (   Stage == replaying
        ->  Kept = Session.reserve
        ;   Kept is Session.reserve + Session.owed
        ),
        Seconds is Session.start + Share * Session.time_limit + Least - Kept - Now
    ).

%!  seconds_to_spare(+Session, -Seconds) is det.
%
%   The time for one run that is not worth passing the time limit for.

seconds_to_spare(Session, Seconds) :-
    seconds_left(Session, judging, Left),
    Seconds is min(Session.run_seconds, max(0.1, Left)).

%!  slow_suspect(+Session, +Verdict) is semidet.
%
%   An input with this Verdict may turn out a finding if it is given more time.

slow_suspect(Session, unjudged(Why)) :-
    memberchk(Session.task-Why, [check-too_long, against-one_too_long]).

%!  native_bounds(+Session, +Answers, +Inferences, -Bounds) is det.
%
%   Bounds are for observe/3.

native_bounds(Session, Answers, Inferences,
              _{ answers:Answers, inferences:Inferences, seconds:Session.run_seconds,
                 tabled:Session.tabled }).
