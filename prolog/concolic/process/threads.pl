:- module(concolic_threads,
          [ with_threads_paused/1,      % :Goal
            other_threads/1             % -Threads
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3, subtract/3]).

/** <module> Fork a Prolog that has other threads

A fork has one thread, and a lock that another held stays held in it for good. So each other
thread is first sent a signal that makes it wait. Prolog handles a signal only where it holds
none of its own locks, apart from that of a stream. If a thread holds a mutex, all go on for a
moment and are stopped again.

After a second we fork anyway. A thread that has not reacted by then is in foreign code, and a
mutex that is held for so long would block the caller too.
*/

:- meta_predicate
    with_threads_paused(0).

patience_seconds(1).

%!  with_threads_paused(:Goal) is semidet.
%
%   Call Goal once while no other thread runs Prolog code.

with_threads_paused(Goal) :-
    with_mutex(concolic_threads,
               ( get_time(Now),
                 patience_seconds(Seconds),
                 Deadline is Now + Seconds,
                 when_paused(Deadline, Goal)
               )).

% The threads wait for the queue Gate to be destroyed.
when_paused(Deadline, Goal) :-
    setup_call_cleanup(message_queue_create(Gate),
                       ( pause_all(Gate, []),
                         (   mutex_held_elsewhere, get_time(Now), Now < Deadline
                         ->  Done = false
                         ;   set_prolog_gc_thread(stop),
                             once(Goal),
                             Done = true
                         )
                       ),
                       message_queue_destroy(Gate)),
    (   Done == true
    ->  true
    ;   sleep(0.001),
        when_paused(Deadline, Goal)
    ).

% A thread may start another before it waits.
pause_all(Gate, Asked) :-
    other_threads(Threads),
    subtract(Threads, Asked, New),
    (   New == []
    ->  true
    ;   maplist(ask_to_wait(Gate), New),
        get_time(Now),
        patience_seconds(Seconds),
        Deadline is Now + Seconds,
        maplist(await(Gate, Deadline), New),
        append(New, Asked, All),
        pause_all(Gate, All)
    ).

ask_to_wait(Gate, Thread) :-
    unless_gone(thread_signal(Thread, concolic_threads:wait(Gate))).

await(Gate, Deadline, Thread) :-
    (   (   thread_get_message(Gate, waiting(Thread), [timeout(0.01)])
        ;   \+ catch(thread_property(Thread, status(running)), error(existence_error(_, _), _), fail)
        ;   get_time(Now), Now > Deadline
        )
    ->  true
    ;   await(Gate, Deadline, Thread)
    ).

:- public wait/1.

wait(Gate) :-
    thread_self(Thread),
    unless_gone(( thread_send_message(Gate, waiting(Thread)), thread_get_message(Gate, never) )).

unless_gone(Goal) :-
    catch(Goal, error(existence_error(_, _), _), true).

mutex_held_elsewhere :-
    mutex_property(_, status(locked(Owner, _))),
    \+ thread_self(Owner).

%!  other_threads(-Threads) is det.
%
%   The running threads but this one and that of the garbage collector.

other_threads(Threads) :-
    findall(Thread,
            ( thread_property(Thread, status(running)),
              \+ thread_self(Thread),
              Thread \== gc,
              \+ is_engine(Thread)
            ),
            Threads).
