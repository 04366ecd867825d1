:- module(concolic_peers,
          [ with_peers/1,               % :Goal
            with_own_interrupt/1,       % :Goal
            start_spare_peer/0,
            blank_peer/1,               % -Peer
            branch/2,                   % +Parent, -Peer
            limit_memory/2,             % +Peer, +Bytes
            scratch_for/2,              % +Peer, -Folder
            start_loading/3,            % +Peer, +Modules, +How
            finish_loading/1,           % +Peer
            request/3,                  % +Peer, +Request, -Reply
            post/2,                     % +Peer, +Request
            collect/2,                  % +Peer, -Reply
            patiently/2,                % +Peer, -Reply
            next_event/3,               % +Peers, -Peer, -Event
            dismiss/1                   % +Peer
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module('../common/portable', [deserialized/2]).
:- use_module('../common/paths', [path_bytes/2]).
:- use_module(foreign).
:- use_module(internals).
:- use_module(link).
:- use_module(precompiled, [pack_path/2]).
:- use_module(reads).
:- use_module(temporary, [new_quick_folder/1]).
:- autoload(server, [start_server/4]).
:- autoload(threads, [with_threads_paused/1]).

/** <module> The driver's end of its links

A _peer_ is a server as the driver knows it: peer(Link, Pid, Parent). The
driver enforces the time limits. A peer whose run is overdue is sent a signal, which
makes Prolog code throw. If that does not help, the peer is stuck in a built-in and is ended.
So is one that takes more memory than it may.
*/

:- meta_predicate
    with_peers(0),
    with_own_interrupt(0).

:- thread_local
    alive/1,                            % children before their parents
    spare/2,                            % Link, Pid
    most_memory/2,                      % Pid, Bytes
    scratch_root/2,                     % Folder, Janitor
    scratch/2,                          % Pid, Folder
    own_handler/1,                      % the caller's, for Ctrl-C
    interrupted_at/1,
    quiet_since/1.                      % the time of the last message after Ctrl-C

poll_seconds(0.02).                   % how late a deadline or Ctrl-C is noticed
grace_seconds(usual, 1).                % a long garbage collection is no hang
grace_seconds(mutated, 0.1).            % nothing is reported of such a run
quiet_seconds(5).                       % how long a reply is awaited after Ctrl-C
echo_seconds(0.3).                      % timeout(1) sends its signal twice

%!  with_peers(:Goal) is semidet.
%
%   Call Goal once, and end all the peers that it started. Ctrl-C meanwhile makes
%   interrupted/0 true, so that Goal can keep what it has found.
%
%   @error concolic(interrupted) on a second Ctrl-C, or if no peer replies after the first.

with_peers(Goal) :-
    check_internals,
    forget_reads,
    setup_call_cleanup(catch_interrupts,
                       ( once(Goal), forall(alive(Peer), dismiss(Peer)) ),
                       ( dismiss_at_once, remove_scratch_root, release_interrupts )).

% A busy parent would not answer a request to end its child. So the parents go first, each with
% its whole process group.
dismiss_at_once :-
    forall(( alive(Peer), Peer = peer(_, _, caller) ), dismiss(Peer)),
    forall(alive(Peer), dismiss(Peer)).

catch_interrupts :-
    set_interrupted(false),
    retractall(interrupted_at(_)),
    retractall(quiet_since(_)),
    (   thread_self(main)
    ->  on_signal(int, Own, concolic_peers:interrupt),
        asserta(own_handler(Own))
    ;   true
    ).

release_interrupts :-
    forall(retract(own_handler(Own)), on_signal(int, _, Own)).

%!  with_own_interrupt(:Goal) is semidet.
%
%   Inside with_peers/1, call Goal once with Ctrl-C doing what it does outside.

with_own_interrupt(Goal) :-
    (   own_handler(Own)
    ->  setup_call_cleanup(on_signal(int, Ours, Own), once(Goal), on_signal(int, _, Ours))
    ;   once(Goal)
    ).

:- public interrupt/1, note_interrupt/0.

interrupt(_) :-
    calm_watchdog,
    thread_signal(main, concolic_peers:note_interrupt).

note_interrupt :-
    get_time(Now),
    (   interrupted_at(First)
    ->  echo_seconds(Echo),
        ( Now - First < Echo -> true ; throw(error(concolic(interrupted), _)) )
    ;   asserta(interrupted_at(Now)),
        asserta(quiet_since(Now)),
        set_interrupted(true)
    ).

% After Ctrl-C, give up if the peers have been silent for too long.
check_silence(Event) :-
    (   quiet_since(Since)
    ->  get_time(Now),
        (   Event \== none
        ->  retractall(quiet_since(_)),
            asserta(quiet_since(Now))
        ;   quiet_seconds(Seconds), Now - Since > Seconds
        ->  throw(error(concolic(interrupted), _))
        ;   true
        )
    ;   true
    ).

%!  start_spare_peer is det.
%
%   The next blank peer starts now, while this process has other things to load. If it
%   cannot, blank_peer/1 tries again and raises the error.

start_spare_peer :-
    catch(( start_blank(Link, Pid), asserta(spare(Link, Pid)) ), error(_, _), true).

%!  blank_peer(-Peer) is det.
%
%   Peer is a new Prolog that has loaded nothing but server.pl.

blank_peer(Peer) :-
    ( retract(spare(Link, Pid)) -> true ; start_blank(Link, Pid) ),
    register(Link, Pid, caller, Peer).

start_blank(Near, Pid) :-
    module_property(concolic_precompiled, file(Loader)),
    pack_path('prolog/concolic/process/server', Server),
    current_prolog_flag(executable, Prolog),
    current_prolog_flag(packs, Packs),
    current_prolog_flag(stack_limit, Stack),
    format(string(Start), "use_module(~q, []), concolic_precompiled:use_own_copies, \c
                           use_module(~q, []), concolic_server:main", [Loader, Server]),
    format(string(PacksOption), "--packs=~w", [Packs]),
    format(string(StackOption), "--stack-limit=~d", [Stack]),
    atom_string(Prolog, Program),
    new_link(Near, Far),
    spawn_process(Program, ["-f", "none", PacksOption, StackOption, "-g", Start, "-t", "halt"],
                  Far, Pid),
    link_close(Far).

%!  branch(+Parent, -Peer) is det.
%
%   Peer starts as a copy of Parent, which is a peer or `caller`, this Prolog.

branch(caller, Peer) :-
    !,
    new_link(Near, Far),
    with_threads_paused(start_server(true, Far, blank, Pid)),
    register(Near, Pid, caller, Peer).
branch(Parent, Peer) :-
    Parent = peer(Link, _, _),
    ( alive(Parent) -> true ; throw(error(concolic(process_ended(exit)), _)) ),
    new_link(Near, Far),
    post(Parent, branch),
    ignore(link_pass(Link, Far)),
    link_close(Far),
    catch(answer(Parent, patient, Pid), Error, ( link_close(Near), throw(Error) )),
    register(Near, Pid, Parent, Peer).

new_link(Near, Far) :-
    catch(link_pair(Near, Far), error(rust_io_error(_, Why), _),
          throw(error(concolic(no_link(Why)), _))).

register(Link, Pid, Parent, Peer) :-
    Peer = peer(Link, Pid, Parent),
    asserta(alive(Peer)).

%!  limit_memory(+Peer, +Bytes) is det.
%
%   End Peer if it takes Bytes more than it has now, most of which it shares with its parent.

limit_memory(peer(_, Pid, _), Bytes) :-
    (   process_memory(Pid, Now)
    ->  Most is Now + Bytes,
        asserta(most_memory(Pid, Most))
    ;   true
    ).

%!  scratch_for(+Peer, -Folder) is semidet.
%
%   Folder is new and empty, and lasts as long as Peer. Fails if none can be made.

scratch_for(peer(_, Pid, _), Folder) :-
    (   scratch_root(Root, _)
    ->  true
    ;   catch(new_quick_folder(Root), error(_, _), fail),
        path_bytes(Root, RootBytes),
        start_janitor(RootBytes, Janitor),
        asserta(scratch_root(Root, Janitor))
    ),
    atomic_list_concat([Root, Pid], /, Folder),
    path_bytes(Folder, Bytes),
    create_folder(Bytes, done),
    asserta(scratch(Pid, Folder)).

% What cannot be removed now goes with the root.
remove_scratch(Pid) :-
    forall(( retract(scratch(Pid, Folder)), path_bytes(Folder, Bytes), empty_folder(Bytes, done) ),
           catch(delete_directory(Folder), error(_, _), true)).

remove_scratch_root :-
    forall(retract(scratch_root(_, Janitor)), finish_janitor(Janitor)).

%!  start_loading(+Peer, +Modules, +How) is det.
%!  finish_loading(+Peer) is det.
%
%   Modules are files of the generator, such as 'process/worker'. See load_generator/2 for How.

start_loading(Peer, Modules, How) :-
    module_property(concolic_peers, file(Here)),
    file_directory_name(Here, Folder),
    findall(File, ( member(Module, Modules), atomic_list_concat([Folder, '..', Module], /, File) ), Files),
    post(Peer, load(Files, How)).

finish_loading(Peer) :-
    answer(Peer, patient, _).

%!  request(+Peer, +Request, -Reply) is det.
%!  post(+Peer, +Request) is det.
%!  collect(+Peer, -Reply) is det.
%!  patiently(+Peer, -Reply) is det.
%
%   A request is posted, and its reply collected. What Peer throws is thrown here.
%   Only collect/2 throws on the first Ctrl-C. The others go on waiting.
%
%   @error concolic(process_ended(Cause)), or concolic(interrupted).

request(Peer, Request, Reply) :-
    post(Peer, Request),
    answer(Peer, patient, Reply).

post(peer(Link, _, _), Request) :-
    ignore(send_term(Link, Request)).   % If it is gone, the wait for a reply says so.

collect(Peer, Reply) :-
    answer(Peer, impatient, Reply).

patiently(Peer, Reply) :-
    answer(Peer, patient, Reply).

answer(Peer, Patience, Reply) :-
    next_event([Peer], _, Event),
    (   Event = value(Value)
    ->  Reply = Value
    ;   Event = error(Ball)
    ->  throw(Ball)
    ;   Event = ended(Cause, _)
    ->  throw(error(concolic(process_ended(Cause)), _))
    ;   Patience == impatient, interrupted
    ->  throw(error(concolic(interrupted), _))
    ;   answer(Peer, Patience, Reply)
    ).

%!  next_event(+Peers, -Peer, -Event) is det.
%
%   Event is what Peer sent, or ended(Cause, Labels), or after a moment `none`.
%   Cause is `stuck`, `memory`, `exit` or a signal. Labels has the label of the run
%   that was under way, if one was.

next_event(Peers, Peer, Event) :-
    findall(Link, member(peer(Link, _, _), Peers), Links),
    poll_seconds(Seconds),
    (   member(Peer, Peers),
        must_end(Peer, Cause)
    ->  current_labels(Peer, Labels),
        dismiss(Peer),
        Event = ended(Cause, Labels)
    ;   link_ready(Links, Seconds, Link)
    ->  Peer = peer(Link, _, _),
        memberchk(Peer, Peers),
        (   receive_term(Link, Message)
        ->  message_event(Message, Peer, Event)
        ;   current_labels(Peer, Labels),
            dismiss(Peer, Cause),
            Event = ended(Cause, Labels)
        )
    ;   Event = none
    ),
    check_silence(Event).

message_event(read(File), Peer, Event) =>
    origin(Peer, Origin),
    note_read(Origin, File),
    Event = none.
message_event(error(Ball), _, Event), ( Ball == '$aborted' ; subsumes_term(unwind(_), Ball) ) =>
    Event = error(error(concolic(process_ended(abort/0)), _)).     % Ball would end the driver too.
message_event(Message, _, Event) =>
    Event = Message.

origin(Peer, Origin) :-
    Peer = peer(_, _, Parent),
    (   Parent == caller
    ->  Origin = Peer
    ;   origin(Parent, Origin)
    ).

% True if the peer has to be ended, for Cause.
must_end(Peer, Cause) :-
    Peer = peer(Link, Pid, _),
    (   interrupted
    ->  status_interrupt(Link)
    ;   true
    ),
    (   most_memory(Pid, Most), process_memory(Pid, Bytes), Bytes > Most
    ->  Cause = memory
    ;   status_overdue(Link, Seconds),
        ( current_labels(Peer, [mutated(_)]) -> Kind = mutated ; Kind = usual ),
        grace_seconds(Kind, Grace),
        (   Seconds < Grace
        ->  nudge_process(Pid),
            fail
        ;   Cause = stuck
        )
    ).

current_labels(peer(Link, _, _), Labels) :-
    findall(Label, ( status_label(Link, Bytes), deserialized(Bytes, Label) ), Labels).

%!  dismiss(+Peer) is det.
%
%   End Peer.

dismiss(Peer) :-
    dismiss(Peer, _).

dismiss(Peer, Cause) :-
    Peer = peer(Link, Pid, Parent),
    (   retract(alive(Peer))
    ->  retractall(most_memory(Pid, _)),
        call_cleanup(end(Pid, Parent, Cause), ( link_close(Link), remove_scratch(Pid) ))
    ;   Cause = exit
    ).

end(Pid, Parent, Cause) :-
    (   Parent == caller
    ->  reap_process(Pid, Cause)
    ;   alive(Parent),
        catch(request(Parent, reap(Pid), Cause), error(concolic(process_ended(_)), _), fail)
    ->  true
    ;   Cause = exit
    ).
