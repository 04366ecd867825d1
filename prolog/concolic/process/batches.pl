:- module(concolic_batches,
          [ run_batches/5               % +Tasks, :Pace, -Replies, +Workers0, -Workers
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [append/2, same_length/2]).
:- use_module('../common/slices', [slices/3]).
:- use_module(worker_pool).

/** <module> Thousands of small tasks, in a few hundred messages

A wide program has a task for each of its entries, and many take less time than it takes to send
them. The size of a batch depends on the number of tasks alone, and not on that of the workers.
*/

:- meta_predicate
    run_batches(+, 2, -, +, -).
:- public batch_pace/3.

most_batches(128).                      % enough for every core, and to stop in good time

%!  run_batches(+Tasks, :Pace, -Replies, +Workers0, -Workers) is det.
%
%   As run_tasks/5. The tasks of a batch are skipped together, and go wrong together.

run_batches([], _, Replies, Workers0, Workers) =>
    Replies-Workers = []-Workers0.
run_batches(Tasks, Pace, Replies, Workers0, Workers) =>
    length(Tasks, Count),
    most_batches(Most),
    Size is ceiling(Count / Most),
    slices(Size, Tasks, Batches),
    maplist(batch_task, Batches, Sent),
    run_tasks(Sent, batch_pace(Pace), Received, Workers0, Workers),
    maplist(replies, Received, Batches, Lists),
    append(Lists, Replies).

batch_task(Batch, concolic_worker:perform_each(Batch)).

batch_pace(Pace, Event, Order) :-
    (   Event = done(Values)
    ->  foldl(hear(Pace), Values, go_on, Order)
    ;   call(Pace, Event, Order)
    ).

hear(Pace, Value, _, Order) :-
    call(Pace, done(Value), Order).

replies(done(Values), _, Replies) => maplist(done, Values, Replies).
replies(Other, Batch, Replies) => same_length(Batch, Replies), maplist(=(Other), Replies).

done(Value, done(Value)).
