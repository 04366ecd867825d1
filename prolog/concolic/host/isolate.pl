:- module(concolic_isolate,
          [ isolated/4,                 % :Goal, +Limits, -Ending, -Effects
            call_within/2,              % +Seconds, :Goal
            in_workers/4                % +Jobs, +Level, :Goal, +Pairs
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(time), [alarm/4, install_alarm/2, remove_alarm/1, uninstall_alarm/1]).
:- use_module(wrappers).

/** <module> Run the program so that it leaves no trace

The program runs only in worker threads, which have their own standard
streams, global variables, tables and stack limit. Within a worker, each run
is bounded, its output is captured and its changes are undone.
*/

:- meta_predicate
    isolated(0, +, -, -),
    call_within(+, 0),
    in_workers(+, +, 2, +).

:- include(support/restoring).

%!  isolated(:Goal, +Limits, -Ending, -Effects) is det.
%
%   Run Goal once within limits(Inferences, Seconds). Ending is `done`,
%   threw(Ball), `unfinished`, `timed_out` or refused(What). Effects lists what a test of
%   Goal would have to contain: output(String), `database`, `state` and
%   `terminal`.

isolated(Goal, limits(Inferences, Seconds), Ending, Effects) :-
    clear_refusal,
    terminal_count(Written0),
    findall(Item, state_item(Item), Before),
    with_output_to(string(Output),
                   snapshot(( bounded(Goal, Inferences, Seconds, Ending0),
                              transaction_updates(Updates)
                            ))),
    findall(Item, state_item(Item), After),
    (   After =@= Before
    ->  true
    ;   restore_state(Before)
    ),
    terminal_count(Written),
    findall(Effect,
            (   Output \== "", Effect = output(Output)
            ;   Updates \== [], Effect = database
            ;   After \=@= Before, Effect = state
            ;   Written \== Written0, Effect = terminal
            ),
            Effects),
    (   refused(What)
    ->  Ending = refused(What)
    ;   Ending = Ending0
    ).

terminal_count(Count) :-
    character_count(user_error, Count).

% A program that catches everything also catches the inference limit, so the
% count is what tells.
bounded(Goal, Inferences, Seconds, Ending) :-
    current_output(Capture),
    make_room,
    statistics(inferences, Start),
    catch(call_within(Seconds, call_with_inference_limit(ignore(Goal), Inferences, _)),
          Ball, true),
    statistics(inferences, End),
    (   is_stream(Capture)
    ->  set_output(Capture)
    ;   true
    ),
    set_input(user_input),
    (   End - Start >= Inferences
    ->  Ending = unfinished
    ;   var(Ball)
    ->  Ending = done
    ;   Ball = concolic_stop(Why)
    ->  Ending = Why
    ;   subsumes_term(error(resource_error(_), _), Ball)
    ->  Ending = unfinished
    ;   Ending = threw(Ball)
    ).

% SWI-Prolog 9 crashes if it has to move the global stack to build the error
% for calling what is no goal, and generated inputs are often no goals.
make_room :-
    \+ \+ functor(_, room, 4096).

%!  call_within(+Seconds, :Goal) is semidet.
%
%   As call_with_time_limit/2, but throws concolic_stop(timed_out), and
%   throws it again and again if Goal catches it.

call_within(Seconds, Goal) :-
    setup_call_cleanup(
        ( alarm(Seconds, ring, Alarm, []),
          nb_setval('$concolic_alarm', Alarm)
        ),
        once(Goal),
        ( nb_setval('$concolic_alarm', []),
          remove_alarm(Alarm)
        )).

ring :-
    nb_getval('$concolic_alarm', Alarm),
    (   Alarm == []
    ->  true
    ;   uninstall_alarm(Alarm),
        install_alarm(Alarm, 0.05),
        throw(concolic_stop(timed_out))
    ).

%!  in_workers(+Jobs, +Level, :Goal, +Pairs) is det.
%
%   Call Goal(In, Out) for each In-Out of Pairs, in at most Jobs threads
%   that are guarded at Level. The workers start with the caller's global
%   variables, which the program's directives may have set.

in_workers(Jobs, Level, Goal, Pairs) :-
    length(Pairs, Count),
    Size is min(Jobs, Count),
    length(Workers, Size),
    findall(global(Key, Value), state_item(global(Key, Value)), Globals),
    setup_call_cleanup(
        ( message_queue_create(Tasks),
          message_queue_create(Results),
          maplist(start_worker(work(Level, Globals, Goal, Tasks, Results)), Workers)
        ),
        ( forall(nth1(I, Pairs, In-_), thread_send_message(Tasks, task(I, In))),
          forall(member(_, Workers), thread_send_message(Tasks, stop)),
          collect(Pairs, 1, Results)
        ),
        ( message_queue_destroy(Tasks),
          maplist(join_worker, Workers),
          message_queue_destroy(Results)
        )).

start_worker(Work, Thread) :-
    arg(5, Work, Results),
    thread_create(concolic_isolate:Work, Thread,
                  [stack_limit(400 000 000), at_exit(concolic_isolate:report_death(Results))]).

:- public work/5, report_death/1.

report_death(Results) :-
    thread_self(Me),
    thread_property(Me, status(Status)),
    (   Status == true
    ->  true
    ;   thread_send_message(Results, result(_, error(error(concolic(worker_died(Status)), _))))
    ).

join_worker(Thread) :-
    thread_join(Thread, _).

collect([], _, _).
collect([_-Out|Pairs], I, Results) :-
    thread_get_message(Results, result(I, Result)),
    (   Result = error(Error)
    ->  throw(Error)
    ;   Result = value(Out)
    ),
    Next is I + 1,
    collect(Pairs, Next, Results).

work(Level, Globals, Goal, Tasks, Results) :-
    maplist(restore_item, Globals),
    open_null_stream(Null),
    set_stream(Null, alias(user_output)),
    set_stream(Null, alias(user_error)),
    set_output(Null),
    asserta((user:thread_message_hook(Term, Kind, _) :- concolic_isolate:swallow(Term, Kind))),
    set_prolog_flag(debug_on_error, false),
    (   Level == all
    ->  watch_input
    ;   true
    ),
    set_guard(Level),
    call_cleanup(catch(serve(Goal, Tasks, Results),
                       error(existence_error(message_queue, _), _), true),
                 close_streams(Level, Null)).

:- public swallow/2.

swallow(Term, Kind) :-
    (   subsumes_term(load_file(done(_, _, _, _, _, _)), Term)
    ->  install_wrappers
    ;   Kind == silent
    ->  true
    ;   nl(user_error)
    ).

close_streams(Level, Null) :-
    (   Level == all
    ->  close(user_input, [force(true)])
    ;   true
    ),
    close(Null, [force(true)]).

serve(Goal, Tasks, Results) :-
    repeat,
    thread_get_message(Tasks, Message),
    (   Message = task(I, In)
    ->  set_random(seed(I)),
        catch(( call(Goal, In, Out)
              ->  Result = value(Out)
              ;   Result = error(error(goal_failed(Goal), _))
              ),
              Error,
              Result = error(Error)),
        thread_send_message(Results, result(I, Result)),
        fail
    ;   !
    ).
