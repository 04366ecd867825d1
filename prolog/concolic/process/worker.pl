:- module(concolic_worker,
          [ become_worker/4,            % +Settings, +State0, -State, -Reply
            perform/5,                  % +Lifetime, +Lost, :Task, +State, -Result
            give_up_files/2,            % +State, -Cut
            ask_baseline/2              % +Task, -Result
          ]).
:- set_module(base(system)).
:- use_module('../common/paths', [path_bytes/2]).
:- use_module('../common/truth').
:- use_module(foreign).
:- use_module(isolate).
:- use_module(link).
:- use_module(scratch).
:- use_module(wrappers).

/** <module> A server that may run generated inputs

Three things keep a worker from the user's data. It gives up the files and
sockets that the program opened while loading. The kernel refuses it every call
that could leave a trace outside its scratch folder. And wrappers.pl refuses the
predicates that would make such a call, which names them and stands in where the
kernel cannot help.
*/

:- meta_predicate
    perform(+, +, 2, +, -).

stack_share(0.4).                       % of the memory: a stack is copied as it grows
scratch_share(0.25).                    % of the memory: temporary files may be held there
load_seconds(10.0).                     % for one file, on a busy machine

%!  become_worker(+Settings, +State0, -State, -Reply) is det.
%
%   Settings is a dict of:
%
%     - confinement: `full`, `none`, or for tests `kernel` or `wrappers` alone.
%     - memory: the bytes that the worker may take.
%     - scratch: an empty folder of its own, or `none`.
%
%   Reply is Kernel-Scratch. Kernel is `false` if the kernel was to confine the worker and could
%   not, and Scratch says whether runs can use the folder. State0 is a dict with the program's
%   `flags`, and the kinds of state to `watch`: see set_up_runs/1.

become_worker(Settings, State, State, Kernel-Scratch) :-
    _{confinement:Confinement, memory:Memory, scratch:Folder} :< Settings,
    findall(Stream, file_output(Stream), Outputs),
    own_streams(Confinement),
    limit_stack(Memory),
    set_prolog_flag(debug_on_error, false),
    nb_setval('$concolic_loads', []),
    asserta((user:thread_message_hook(Term, Kind, _) :- concolic_worker:intercept_message(Term, Kind))),
    (   Confinement == none
    ->  Forbidden = [],
        Kernel = true,
        ( Folder == none -> true ; use_scratch(Folder, unconfined) )
    ;   Forbidden = Outputs,
        confine(Settings, Kernel)
    ),
    truth(has_scratch, Scratch),
    wrapper_level(Confinement, Kernel, Level),
    set_refusing(Level),
    set_up_runs(runs{flags:State.flags, watch:State.watch, forbidden:Forbidden}).

% A fork starts with the stacks of its parent, which may be the user's own Prolog.
limit_stack(Memory) :-
    statistics(stack, Inherited),
    stack_share(Share),
    Limit is Inherited + round(Share * Memory),
    set_prolog_flag(stack_limit, Limit).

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
    set_input(Input).

:- public intercept_message/2.

intercept_message(Term, Kind) :-
    (   subsumes_term(load_file(start(_, _)), Term)
    ->  stop_clock
    ;   subsumes_term(load_file(done(_, _, _, _, _, _)), Term)
    ->  resume_clock,
        install_wrappers
    ;   Kind == silent
    ->  true
    ;   nl(user_error)
    ).

% The time to load a library does not count against the run that first needs it.
stop_clock :-
    get_time(Now),
    nb_getval('$concolic_loads', Outer),
    nb_setval('$concolic_loads', [Now|Outer]),
    load_seconds(Allowed),
    own_link(Link),
    status_postpone(Link, Allowed).

resume_clock :-
    (   nb_getval('$concolic_loads', [Start|Outer])
    ->  nb_setval('$concolic_loads', Outer),
        get_time(Now),
        load_seconds(Allowed),
        Seconds is Now - Start - Allowed,
        own_link(Link),
        status_postpone(Link, Seconds)
    ;   true
    ).

confine(Settings, Kernel) :-
    give_up_files(_, Cut),
    own_link(Link),
    (   Settings.confinement \== wrappers,
        truth(restricted(Settings), Restricted),
        confine_process(Link, Cut)
    ->  Kernel = true,
        ( Restricted == true -> use_scratch(Settings.scratch, confined) ; true )
    ;   Kernel = false
    ).

restricted(Settings) :-
    Settings.scratch \== none,
    path_bytes(Settings.scratch, Folder),
    scratch_share(Share),
    Capacity is round(Share * Settings.memory),
    restrict_writing(Folder, Capacity).

wrapper_level(none, _, Level) => Level = halting.
wrapper_level(kernel, true, Level) => Level = halting.
wrapper_level(_, _, Level) => Level = outside.

%!  give_up_files(+State, -Cut) is det.
%
%   Give up the inherited files, pipes and sockets, as detach_descriptors/2 does.

give_up_files(_, Cut) :-
    own_link(Link),
    detach_descriptors(Link, Cut).

%!  perform(+Lifetime, +Lost, :Task, +State, -Result) is semidet.
%
%   Lost pairs the labels of the runs to leave out with what became of them. A worker whose
%   Lifetime is `one_task` is not put back as it was, which may not be possible.

perform(Lifetime, Lost, Task, State, Result) :-
    leave_out(Lost),
    (   Lifetime == one_task
    ->  once(call(Task, State, Result))
    ;   restoring_worker(call(Task, State, Result))
    ),
    (   refusing(halting)               % Runs may have written to files.
    ->  forall(stream_property(Stream, output), catch(flush_output(Stream), error(_, _), true))
    ;   true
    ).

%!  perform_each(+Tasks, +State, -Results) is semidet.
%
%   The task for a batch: see batches.pl.

:- public perform_each/3.

perform_each([], _, []).
perform_each([Task|Tasks], State, [Result|Results]) :-
    findall(Own, once(call(Task, State, Own)), [Result]),
    perform_each(Tasks, State, Results).

%!  ask_baseline(+Task, -Result) is det.
%
%   Have the baseline worker perform Task, a qualified goal, on the old version of the program.

ask_baseline(Task, Result) :-
    own_link(Link),
    (   send_term(Link, question(Task)),
        receive_term(Link, answer(Answer))
    ->  Result = Answer
    ;   throw(concolic_stop(dismissed))
    ).
