:- module(concolic_worker,
          [ become_worker/4,            % +Terms, +State0, -State, -Kernel
            perform/4,                  % +Lost, :Task, +State, -Result
            ask_twin/2,                 % +Task, -Result
            with_streams_unbuffered/1   % :Goal
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module(foreign).
:- use_module(isolate).
:- use_module(link).
:- use_module(wrappers).

/** <module> A server that may run generated inputs

Three things keep a worker from the user's data. It gives up the files and
sockets that the program opened while loading. The kernel refuses it every call
that could leave a trace. And wrappers.pl refuses the predicates that would make
such a call, which names them and stands in where the kernel cannot help.

A worker that is a thread in the caller's Prolog shares its open files, so it
cannot give them up. The kernel refuses it any write to them.
*/

:- meta_predicate
    perform(+, 2, +, -),
    with_streams_unbuffered(0).

worker_stack(400 000 000).              % a runaway recursion ends in about a second
load_seconds(10.0).                     % for one file, on a busy machine

%!  become_worker(+Terms, +State0, -State, -Kernel) is det.
%
%   Terms is Scope-Confinement. Scope is `process` or `thread`. Confinement is
%   `full`, `none`, or for tests `kernel` or `wrappers` alone. Kernel is `false`
%   if the kernel was to confine the worker and could not. State0 is a dict with
%   the program's `flags`, and the kinds of state to `watch`: see set_up_runs/1.

become_worker(Scope-Confinement, State, State, Kernel) :-
    findall(Stream, file_output(Stream), Outputs),
    own_streams(Confinement),
    worker_stack(Stack),
    set_prolog_flag(stack_limit, Stack),
    set_prolog_flag(debug_on_error, false),
    nb_setval('$concolic_loads', []),
    asserta((user:thread_message_hook(Term, Kind, _) :- concolic_worker:swallow(Term, Kind))),
    (   Confinement == none
    ->  Forbidden = [],
        Kernel = true
    ;   Forbidden = Outputs,
        confine(Scope, Confinement, Kernel)
    ),
    wrapper_level(Confinement, Kernel, Scope, Level),
    set_refusing(Level),
    set_up_runs(runs{scope:Scope, flags:State.flags, watch:State.watch, forbidden:Forbidden}).

file_output(Stream) :-
    stream_property(Stream, output),
    stream_property(Stream, file_no(Number)),
    Number > 2.

own_streams(Confinement) :-
    open_null_stream(Null),
    set_stream(Null, alias(user_output)),
    set_stream(Null, alias(user_error)),
    set_output(Null),
    (   Confinement == none
    ->  open_string("", Input)
    ;   refusing_input(Input)
    ),
    set_stream(Input, alias(user_input)),
    set_input(Input),
    thread_at_exit_close([Null, Input]).

thread_at_exit_close(Streams) :-
    prolog_listen(this_thread_exit, concolic_worker:close_all(Streams)).

:- public close_all/1, swallow/2.

close_all(Streams) :-
    set_refusing(nothing),
    forall(member(Stream, Streams), close(Stream, [force(true)])).

swallow(Term, Kind) :-
    (   subsumes_term(load_file(start(_, _)), Term)
    ->  stop_clock
    ;   subsumes_term(load_file(done(_, _, _, _, _, _)), Term)
    ->  resume_clock,
        install_wrappers
    ;   Kind == silent
    ->  true
    ;   nl(user_error)
    ).

% A run is not charged for the libraries that it happens to be the first to need.
stop_clock :-
    get_time(Now),
    nb_getval('$concolic_loads', Outer),
    nb_setval('$concolic_loads', [Now|Outer]),
    load_seconds(Allowed),
    own_link(Link),
    slate_postpone(Link, Allowed).

resume_clock :-
    (   nb_getval('$concolic_loads', [Start|Outer])
    ->  nb_setval('$concolic_loads', Outer),
        get_time(Now),
        load_seconds(Allowed),
        Seconds is Now - Start - Allowed,
        own_link(Link),
        slate_postpone(Link, Seconds)
    ;   true
    ).

confine(Scope, Confinement, Kernel) :-
    own_link(Link),
    (   Scope == process
    ->  detach_descriptors(Link, Cut),
        Confine = confine_process(Link, Cut)
    ;   Confine = confine_thread(Link)
    ),
    (   Confinement \== wrappers, call(Confine)
    ->  Kernel = true
    ;   Kernel = false
    ).

wrapper_level(none, _, _, Level) => Level = halting.
wrapper_level(kernel, true, _, Level) => Level = halting.
wrapper_level(_, _, process, Level) => Level = outside.
wrapper_level(_, _, thread, Level) => Level = shared.

%!  with_streams_unbuffered(:Goal) is semidet.
%
%   For a caller whose threads are about to be workers. What such a thread wrote
%   into a buffer would reach the file later, from a thread that is not confined.

with_streams_unbuffered(Goal) :-
    findall(Stream-Mode, ( file_output(Stream), stream_property(Stream, buffer(Mode)) ), Modes),
    setup_call_cleanup(forall(member(Stream-_, Modes), set_buffer(Stream-false)),
                       once(Goal),
                       maplist(set_buffer, Modes)).

% Another thread may close the stream at any time.
set_buffer(Stream-Mode) :-
    catch(set_stream(Stream, buffer(Mode)), error(_, _), true).

%!  perform(+Lost, :Task, +State, -Result) is semidet.
%
%   Lost pairs the labels of the runs to leave out with what became of them.

perform(Lost, Task, State, Result) :-
    leave_out(Lost),
    restoring_worker(call(Task, State, Result)).

%!  ask_twin(+Task, -Result) is det.
%
%   Have Task, a qualified goal, performed on the other version of the program.

ask_twin(Task, Result) :-
    own_link(Link),
    (   send_term(Link, question(Task)),
        receive_term(Link, answer(Answer))
    ->  Result = Answer
    ;   throw(concolic_stop(dismissed))
    ).
