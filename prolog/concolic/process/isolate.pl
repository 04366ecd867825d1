:- module(concolic_isolate,
          [ isolated/5,                 % +Label, :Goal, +Limits, -Ending, -Effects
            briefly/4,                  % +Label, :Goal, +Limits, -Ending
            timed/4,                    % +Label, +Seconds, :Goal, -Ending
            watching_all_state/1,       % :Goal
            set_up_runs/1,              % +Settings
            leave_out/1,                % +Lost
            leaves_no_state/1,          % :Goal
            restoring_worker/1,         % :Goal
            refusal/1                   % -What
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2, subtract/3]).
:- use_module('../common/portable', [serialized/2]).
:- use_module('../common/runs').
:- use_module(foreign).
:- use_module(internals, [enable_inference_limits/0]).
:- use_module(late_loads).
:- use_module(link).
:- use_module(scratch).
:- use_module(surroundings, [in_surroundings/3]).
:- use_module(wrappers).
:- set_prolog_flag(optimise, true).

/** <module> One run of the program, which leaves no trace in its worker

A run is bounded, its output is captured and its changes are undone. Every run
starts from the same state of the random generator. The driver can read its
_label_ while it lasts, and so knows what to blame if the worker dies.
*/

:- meta_predicate
    isolated(+, 0, +, -, -),
    briefly(+, 0, +, -),
    timed(+, +, 0, -),
    watching_all_state(0),
    leaves_no_state(0),
    restoring_worker(0).

:- include(support/changing).
:- include(support/redirected).
:- include(support/restoring).

%!  set_up_runs(+Settings) is det.
%
%   Settings is a dict of:
%
%     - flags: flag(Name, Ours, Theirs) for each Prolog flag that the program set.
%     - watch: the kinds of state_item/2 that each run looks at. The others cost
%       too much, and are put back after each task. But isolated/5 always looks at
%       `variables`, which a library may set.
%     - forbidden: output streams that a run may not write to.

set_up_runs(Settings) :-
    on_signal(usr1, _, concolic_isolate:check_deadline),
    thread_self(Worker),
    create_prolog_flag(concolic_worker, Worker, [type(term)]),
    Kinds = [variables, flags, operators, handles],
    findall(Kind, ( member(Kind, Settings.watch), memberchk(Kind, Kinds) ), Watch),
    forall(( member(Stream, Settings.forbidden), \+ written(Stream, _) ),
           set_stream(Stream, record_position(true))),
    cancel_alarms,
    ignore(take_refusal(_)),
    allow_more_atoms,
    current_output(_),                  % A stream is not listed until it has been looked at.
    findall(Stream, stream_property(Stream, mode(_)), Open),
    protect_streams(Open),
    exempt_loading,
    run_seed(Seed),
    set_random(seed(Seed)),
    random_state(Random),
    nb_setval('$concolic_runs', Settings.put(_{kinds:Kinds, watch:Watch, random:Random})),
    leave_out([]).

% Unlike character_count/2 this takes no lock, which a thread of the parent may have held.
written(Stream, Count) :-
    stream_property(Stream, position(Position)),
    stream_position_data(char_count, Position, Count).

%!  leave_out(+Lost) is det.
%
%   Lost is a list of Label-Cause. Those runs end as lost(Cause) at once.

leave_out(Lost) :-
    nb_setval('$concolic_lost', Lost).

%!  watching_all_state(:Goal) is semidet.
%
%   The runs of Goal notice every kind of state that a test can put back.

watching_all_state(Goal) :-
    nb_getval('$concolic_runs', Runs),
    b_setval('$concolic_runs', Runs.put(watch, Runs.kinds)),
    once(Goal),
    b_setval('$concolic_runs', Runs).

%!  leaves_no_state(:Goal) is semidet.
%
%   Call Goal once. Fails if its runs have together changed state that they do not watch, which is
%   then put back. One look after many runs costs far less than watching_all_state/1.

leaves_no_state(Goal) :-
    nb_getval('$concolic_runs', Runs),
    All = Runs.put(watch, Runs.kinds),
    running_threads(All, Threads),
    maplist(state, Runs.kinds, Before),
    restoring_worker(( once(Goal), maplist(state, Runs.kinds, After) )),
    After =@= Before,
    running_threads(All, Threads).

%!  restoring_worker(:Goal) is semidet.
%
%   No task may see what an earlier one left, or the result would depend on
%   which worker got which task.

restoring_worker(Goal) :-
    nb_getval('$concolic_runs', Runs),
    subtract(Runs.kinds, Runs.watch, Kinds),
    maplist(state, Kinds, Before),
    once(Goal),
    maplist(restore_state, Kinds, Before).

state(Kind, Items) :-
    findall(Item, state_item(Kind, Item), Items).

%!  isolated(+Label, :Goal, +Limits, -Ending, -Effects) is det.
%
%   Run Goal once within limits(Inferences, Seconds). Ending is `done`,
%   threw(Ball), `unfinished`, `overflowed`, `timed_out`, refused(What) or
%   lost(Cause). Effects lists what a test of Goal has to know of:
%
%     - output(String), and `terminal` for what went to standard error.
%     - database(Changes), each Module:Change as for changing/2, and `state` for other changes.
%     - `abolish`: some of those changes stand for a call of abolish/1,2.
%     - `files`: it wrote in the scratch folder, which is empty again.
%     - `random`: it drew random numbers.

isolated(Label, Goal, limits(Inferences, Seconds), Ending, Effects) :-
    keep_loaded,
    b_getval('$concolic_runs', Runs),
    _{watch:Own, flags:Flags, forbidden:Forbidden} :< Runs,
    ( Own = [variables|_] -> Watch = Own ; Watch = [variables|Own] ),
    character_count(user_error, Terminal0),
    maplist(written, Forbidden, Written0),
    maplist(set_theirs, Flags),
    maplist(state, Watch, Before),
    running_threads(Runs, Threads0),
    ignore(take_abolition),
    Run = bounded(Label, Goal, Inferences, Seconds, Ending0),
    with_output_to(string(Output), redirected(changing(Run, Updates, Changes))),
    running_threads(Runs, Threads),
    maplist(state, Watch, After),
    (   After =@= Before
    ->  true
    ;   maplist(restore_state, Watch, Before)
    ),
    maplist(set_ours, Flags),
    ( clear_scratch -> Files = true ; Files = false ),
    character_count(user_error, Terminal),
    maplist(written, Forbidden, Written),
    findall(Effect,
            (   Output \== "", Effect = output(Output)
            ;   Updates \== [], Effect = database(Changes)
            ;   After \=@= Before, state_differs(Before, After), Effect = state
            ;   Terminal \== Terminal0, Effect = terminal
            ;   take_abolition, Effect = abolish
            ;   Files == true, Effect = files
            ;   \+ random_state(Runs.random), reset_random(Runs.random), Effect = random
            ),
            Effects),
    subtract(Threads, Threads0, Left),
    maplist(stop_thread, Left),
    (   Written \== Written0
    ->  ignore(refusal(_)),
        written_stream(Forbidden, Written0, Written, What),
        Ending = refused(What)
    ;   refusal(What)
    ->  Ending = refused(What)
    ;   Left \== [], Ending0 == done
    ->  Ending = refused(thread)
    ;   Ending = Ending0
    ).

% CHR numbers its constraints, and no test depends on where the count stands.
state_differs([Variables0|Others0], [Variables|Others]) :-
    exclude(subsumes_term(global(chr_id, _)), Variables0, Before),
    exclude(subsumes_term(global(chr_id, _)), Variables, After),
    Before-Others0 \=@= After-Others.

%!  briefly(+Label, :Goal, +Limits, -Ending) is det.
%
%   As isolated/5 in a tenth of the time, for a caller that needs neither the effects
%   nor the bindings of Goal. What it prints is lost.

briefly(Label, Goal, Limits, Ending) :-
    b_getval('$concolic_runs', Runs),
    (   _{watch:Watch, flags:Flags, forbidden:[], random:Random} :< Runs,
        ( Watch == [] ; Watch == [variables] )
    ->  Limits = limits(Inferences, Seconds),
        keep_loaded,
        maplist(set_theirs, Flags),
        maplist(state, Watch, Before),
        snapshot(bounded(Label, \+ Goal, Inferences, Seconds, Ending0)),
        maplist(state, Watch, After),
        ( After =@= Before -> true ; maplist(restore_state, Watch, Before) ),
        maplist(set_ours, Flags),
        ignore(clear_scratch),
        ( random_state(Random) -> true ; reset_random(Random) ),
        (   refusal(What)
        ->  Ending = refused(What)
        ;   Ending = Ending0
        )
    ;   isolated(Label, \+ Goal, Limits, Ending, _)
    ).

set_theirs(flag(Name, _, Value)) :-
    set_prolog_flag(Name, Value).

set_ours(flag(Name, Value, _)) :-
    set_prolog_flag(Name, Value).

% Without GMP the state cannot be read, and every run counts as having drawn.
random_state(State) :-
    (   random_property(state(Found))
    ->  State = Found
    ;   var(State)
    ->  State = unknown
    ).

reset_random(State) :-
    (   State == unknown
    ->  run_seed(Seed),
        set_random(seed(Seed))
    ;   set_random(state(State))
    ).

running_threads(Runs, Threads) :-
    (   memberchk(handles, Runs.watch)
    ->  findall(Thread, ( thread_property(Thread, status(running)),
                          \+ thread_property(Thread, engine(true)) ),
                Threads)
    ;   Threads = []
    ).

stop_thread(Thread) :-
    catch(thread_signal(Thread, throw(concolic_stop(timed_out))), error(_, _), true).

written_stream([Stream|Streams], [Before|Befores], [After|Afters], What) :-
    (   Before == After
    ->  written_stream(Streams, Befores, Afters, What)
    ;   stream_property(Stream, file_name(File))
    ->  file_base_name(File, Name),
        What = open_file(Name)
    ;   What = open_stream
    ).

%!  refusal(-What) is semidet.
%
%   Since the last look, a wrapper has refused What, or the kernel has refused
%   kernel(Purpose).

refusal(What) :-
    (   kernel_refusal(Purpose)
    ->  (   take_refusal(What)
        ->  true
        ;   What = kernel(Purpose)
        )
    ;   take_refusal(What)
    ).

% A program that catches everything also catches the inference limit, so we
% compare the count. A signal that throws just as the inner limit is being lifted
% leaves it in force, and then the outer one lifts it.
bounded(Label, Goal, Inferences, Seconds, Ending) :-
    current_output(Capture),
    stream_property(Input, alias(user_input)),
    protect_capture(Capture),
    set_stream(user_error, line_position(0)),   % The runs of a worker share it.
    reclaim_atoms,
    make_room,
    current_prolog_flag(max_tagged_integer, Ample),
    counted_inferences(Start),
    call_with_inference_limit(
        timed(Label, Seconds, call_with_inference_limit(ignore(Goal), Inferences, _), Ending0),
        Ample, _),
    counted_inferences(End),
    enable_inference_limits,
    set_output(Capture),
    set_stream(Input, alias(user_input)),
    set_input(Input),
    (   End - Start >= Inferences
    ->  Ending = unfinished
    ;   Ending0 = threw(Ball), out_of_resources(Ball)
    ->  Ending = overflowed
    ;   Ending = Ending0
    ).

% Prolog collects atoms by their number. A few huge ones that earlier runs have left would
% count against the memory of this one. Their size takes a while to add up.
reclaim_atoms :-
    running_time(Now),
    nb_getval('$concolic_atoms', atoms(Due, Most)),
    (   Now < Due
    ->  true
    ;   atom_bytes(Bytes), Bytes =< Most
    ->  check_atoms_later(Most)
    ;   garbage_collect,
        garbage_collect_atoms,
        allow_more_atoms
    ).

allow_more_atoms :-
    atom_bytes(Bytes),
    current_prolog_flag(stack_limit, Stack),
    Most is Bytes + Stack // 8,
    check_atoms_later(Most).

check_atoms_later(Most) :-
    running_time(Now),
    Due is Now + 0.01,
    nb_setval('$concolic_atoms', atoms(Due, Most)).

% Inside in_surroundings/3, or this call of statistics/2 would be put down to the program.
atom_bytes(Bytes) :-
    findall(Space, in_surroundings(0, statistics(atom_space, Space), _), [Bytes]).

%!  timed(+Label, +Seconds, :Goal, -Ending) is det.
%
%   Call Goal once, while the driver watches its time. Ending is `done`, `failed`,
%   threw(Ball), `timed_out`, lost(Cause), or Why if Goal threw
%   concolic_stop(Why). Label is a term without blobs or cycles.

timed(Label, Seconds, Goal, Ending) :-
    nb_getval('$concolic_lost', Lost),
    (   member(Known-Cause, Lost), Known =@= Label
    ->  lost_ending(Cause, Ending)
    ;   with_status(Label, Seconds, Goal, Own),
        (   nb_current('$concolic_overdue', true)   % The program may have caught the ball.
        ->  nb_delete('$concolic_overdue'),
            Ending = timed_out
        ;   Ending = Own
        )
    ).

with_status(Label, Seconds, Goal, Ending) :-
    own_link(Link),
    serialized(Label, Bytes),
    Allowed is float(Seconds),
    (   catch(setup_call_cleanup(status_begin(Link, Bytes, Allowed),
                                 once(catch(Goal, Thrown, ( examine(Thrown), throw(Thrown) ))),
                                 ( status_end(Link), cancel_alarms )),
              Ball, true)
    ->  (   var(Ball)
        ->  Ending = done
        ;   Ball = concolic_stop(Why)
        ->  Ending = Why
        ;   Ending = threw(Ball)
        )
    ;   Ending = failed
    ).

% An alarm that a run leaves set would go off in another run, or in our own code.
cancel_alarms :-
    (   alarm_library(Time), current_predicate(Time:remove_alarm/1)
    ->  forall(Time:current_alarm(_, _:_, Alarm, Status),
               ( Time:remove_alarm(Alarm),
                 ( memberchk(Status, [done, inactive]) -> true ; remember_refusal(alarm/3) )
               ))
    ;   true
    ).

alarm_library(time).                    % It is loaded only if the program needs it.

% The kernel kills a process that makes a refused call with signals blocked.
lost_ending('SIGSYS', Ending) => Ending = refused(kernel(process)).
lost_ending(Cause, Ending) => Ending = lost(Cause).

:- public check_deadline/1.

% The driver repeats its signal, in case the program catches the ball.
check_deadline(Signal) :-
    (   own_link(Link)
    ->  (   status_overdue(Link, _)
        ->  nb_setval('$concolic_overdue', true),
            throw(concolic_stop(timed_out))
        ;   true
        )
    ;   current_prolog_flag(concolic_worker, Worker), \+ thread_self(Worker)
    ->  thread_signal(Worker, concolic_isolate:check_deadline(Signal))
    ;   true
    ).
