:- module(concolic_pace,
          [ new_pace/5,                 % +Context, +Jobs, +Known, :Progress, -Pace
            paced/4,                    % +Pace, +Need, -Closure, :Goal
            time_is_up/2,               % +Pace, +Need
            no_time_for_more/2,         % +Context, +Goals
            keeping_seconds/2           % +Pace, -Seconds
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../exec/budget').
:- use_module('../exec/context', [slow_suspect/2]).
:- use_module(parameters, [parameter/2]).

/** <module> When the search has to stop

The search gets less of the time limit the more it has covered, as the tests for that need time
too. Unlike the scheduler, this module sees the replies of the workers as they come in. It
keeps what it has seen in a dict, whose fields change in place:

  - covered, count: a trie of the coverage goals so far, and their number.
  - known: how many were covered from the start.
  - last_news: when the last of them came. growth: the share of them that the last round added.
  - waiting: whether some input may be a finding if it is given more time.
  - replied: whether one of the present tasks has been done.
*/

:- meta_predicate
    new_pace(+, +, +, 1, -),
    paced(+, +, -, 0).
:- public pace/4.

%!  new_pace(+Context, +Jobs, +Known, :Progress, -Pace) is det.

new_pace(Context, Jobs, Known, Progress, Pace) :-
    trie_new(Covered),
    include(trie_insert(Covered), Known, Distinct),
    length(Distinct, Count),
    Pace = pace{ context:Context, jobs:Jobs, progress:Progress, covered:Covered, count:Count, known:Count,
                 last_news:0, growth:0, waiting:false, replied:false }.

%!  paced(+Pace, +Need, -Closure, :Goal) is det.
%
%   Goal runs tasks whose Need is `urgent` or `usual`, with Closure as the pace of run_tasks/5.

paced(Pace, Need, concolic_pace:pace(Pace, Need), Goal) :-
    nb_set_dict(replied, Pace, false),
    newly_covered(Pace, Before),
    once(Goal),
    newly_covered(Pace, After),
    Growth is (After - Before) / max(1.0, After),
    nb_set_dict(growth, Pace, Growth).

% However short the limit, one urgent task is done, unless it is long overdue.
pace(Pace, Need, Event, Order) :-
    ( Event = done(Found) -> note_reply(Pace, Found) ; true ),
    _{progress:Progress, count:Count} :< Pace,
    call(Progress, Count),
    (   Need-Pace.replied == urgent-false, \+ long_overdue(Pace.context)
    ->  Order = go_on
    ;   out_of_time(Pace.context, asserting)
    ->  Order = abandon
    ;   time_is_up(Pace, Need)
    ->  Order = start_no_more
    ;   Order = go_on
    ).

note_reply(Pace, Found) :-
    nb_set_dict(replied, Pace, true),
    (   member(Result, Found.results), slow_suspect(Pace.context, Result.verdict)
    ->  nb_set_dict(waiting, Pace, true)
    ;   true
    ),
    (   include(trie_insert(Pace.covered), Found.covered, New), New \== []
    ->  length(New, More),
        Count is Pace.count + More,
        nb_set_dict(count, Pace, Count),
        seconds_used(Pace.context, Now),
        nb_set_dict(last_news, Pace, Now)
    ;   true
    ).

%!  time_is_up(+Pace, +Need) is semidet.
%
%   Urgent tasks leave no time for better tests.

time_is_up(Pace, urgent) =>
    newly_covered(Pace, Count),
    parameter(writing_jobs, Most),
    no_time_for_more(Pace.context, Count / min(Most, Pace.jobs)).
time_is_up(Pace, usual) =>
    keeping_seconds(Pace, Keeping),
    (   Pace.context.task == tests
    ->  improving_seconds(Pace, Improving),
        Seconds is Keeping + Improving
    ;   Pace.waiting == true
    ->  parameter(waiting_share, Share),
        Seconds is Share * Pace.context.time_limit
    ;   Seconds = Keeping
    ),
    reserving(Seconds, Pace.context, Context),
    out_of_time(Context, search).

%!  no_time_for_more(+Context, +Goals) is semidet.
%
%   The search has had its share, or it takes the rest of the time to keep so many Goals.

no_time_for_more(Context, Goals) :-
    (   out_of_time(Context, search)
    ->  true
    ;   parameter(keeping_seconds, Each),
        seconds_used(Context, Used),
        Used + Goals * Each >= Context.time_limit
    ).

%!  keeping_seconds(+Pace, -Seconds) is det.
%
%   The time to make tests of what has been covered, to write them, and to run them.

keeping_seconds(Pace, Seconds) :-
    newly_covered(Pace, Count),
    maplist(parameter, [keeping_seconds, keeping_share, writing_jobs], [Each, Share, Jobs]),
    Seconds is min(Share * Pace.context.time_limit, Count * Each / min(Jobs, Pace.jobs)).

improving_seconds(Pace, Seconds) :-
    newly_covered(Pace, Count),
    seconds_used(Pace.context, Now),
    ( Now > 2 * Pace.last_news -> Mood = stale ; Mood = fruitful ),
    maplist(parameter, [improving_seconds(Mood), improving_share(Mood), booming], [Each, Share, Boom]),
    Seconds is max(0, 1 - Pace.growth / Boom) * min(Share * Pace.context.time_limit, Count * Each).

newly_covered(Pace, Count) :-
    Count is Pace.count - Pace.known.
