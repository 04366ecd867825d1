:- module(concolic_server,
          [ start_server/4              % +Apart, +Link, +State, -Pid
          ]).
:- set_module(base(system)).
:- use_module(foreign).
:- use_module(internals).
:- use_module(libraries).
:- use_module(link).
:- use_module(reads).

/** <module> A process that serves the driver over a link

A _server_ is a process that holds a state and handles these requests:

  - load(Files, How): load modules of the generator, as load_generator/2 does.
  - ask(Goal): reply what call(Goal, State, Reply) gives.
  - become(Goal): call(Goal, State0, State, Reply), and go on with State.
  - branch: start a copy of itself on the link that is passed next.
  - reap(Pid): end such a copy.

It answers value(Reply) or error(Ball), and before that may send read(File): see reads.pl.
This module loads no library, since the program under test may have a module of the same
name as one.
*/

:- public main/0.

load_seconds(120.0).                    % A fork that waits for a lock would wait for ever.

% The goal of a process that peers.pl starts.
main :-
    set_prolog_gc_thread(false),
    inherited_link(Link),
    serve_and_exit(Link, blank).

%!  start_server(+Apart, +Link, +State, -Pid) is det.
%
%   Serve Link from State, in a copy of this process. Apart is as for fork_process/3.

start_server(Apart, Link, State, Pid) :-
    fork_process(Link, Apart, Pid),
    (   Pid == self
    ->  serve_and_exit(Link, State)
    ;   link_close(Link)
    ).

% Whatever happens, a fork must not return into the code of its parent.
serve_and_exit(Link, State) :-
    call_cleanup(catch(( set_up(Link), serve(Link, State) ), Ball, send_term(Link, error(Ball))),
                 exit_process).

% The thread for garbage collection is not forked, and the next fork must find none.
set_up(Link) :-
    set_prolog_flag(gc_thread, false),
    set_prolog_flag(debug, false),
    set_own_link(Link),
    report_reads(Link).

serve(Link, State0) :-
    receive_term(Link, Request),
    enable_inference_limits,
    (   Request = become(Goal)
    ->  outcome(call(Goal, State0, State1, Reply), Reply, Answer),
        (   Answer = value(_)
        ->  State = State1
        ;   State = State0
        ),
        send_term(Link, Answer)
    ;   State = State0,
        \+ \+ ( outcome(handle(Request, Link, State, Reply), Reply, Answer),
                send_term(Link, Answer)
              )
    ),
    serve(Link, State).

outcome(Goal, Reply, Answer) :-
    (   catch_with_backtrace(Goal, Ball, true)
    ->  (   var(Ball)
        ->  Answer = value(Reply)
        ;   Answer = error(Ball)
        )
    ;   Answer = error(error(concolic(step_failed), _))
    ).

handle(ask(Goal), _, State, Reply) :-
    call(Goal, State, Reply).
handle(branch, Link, State, Pid) :-
    link_take(Link, Other),
    start_server(false, Other, State, Pid).
handle(reap(Pid), _, _, Status) :-
    reap_process(Pid, Status).
handle(load(Files, How), Link, _, true) :-
    load_seconds(Seconds),
    unreported(restart_alarms),
    setup_call_cleanup(status_begin(Link, "", Seconds),
                       unreported(load_generator(Files, How)),
                       status_end(Link)).
