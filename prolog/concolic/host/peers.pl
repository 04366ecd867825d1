:- module(concolic_peers,
          [ with_peers/1,               % :Goal
            start_spare_peer/0,
            blank_peer/1,               % -Peer
            branch/2,                   % +Parent, -Peer
            in_callers_process/1,       % +Peer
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
:- use_module(foreign).
:- use_module(internals).
:- use_module(link).
:- use_module(server).

/** <module> The driver's end of its links

A _peer_ is a server as the driver knows it: peer(Link, Handle, Parent). The
driver owns the clock. A peer whose run is overdue is nudged, which makes Prolog
code throw. If that does not help, the peer is stuck in a built-in and is ended.
*/

:- meta_predicate
    with_peers(0).

:- thread_local
    alive/1,                            % children before their parents
    spare/2.                            % Link, Pid

patrol_seconds(0.02).                   % how late a deadline or Ctrl-C is noticed
grace_seconds(usual, 1).                % a long garbage collection is no hang
grace_seconds(sabotaged, 0.1).          % nothing is reported of such a run

%!  with_peers(:Goal) is semidet.
%
%   Call Goal once, and end all the peers that it started. Ctrl-C meanwhile only
%   makes interrupted/0 true.

with_peers(Goal) :-
    check_internals,
    setup_call_cleanup(catch_interrupts(Restore),
                       once(Goal),
                       ( forall(alive(Peer), dismiss(Peer)), Restore )).

catch_interrupts(Restore) :-
    set_interrupted(false),
    (   thread_self(main)
    ->  on_signal(int, Old, concolic_peers:interrupt),
        Restore = on_signal(int, _, Old)
    ;   Restore = true
    ).

:- public interrupt/1.

interrupt(_) :-
    thread_signal(main, concolic_link:set_interrupted(true)).

%!  start_spare_peer is det.
%
%   The next blank peer starts now, while this process has other things to load.

start_spare_peer :-
    start_blank(Link, Pid),
    asserta(spare(Link, Pid)).

%!  blank_peer(-Peer) is det.
%
%   Peer is a new Prolog that has loaded nothing but server.pl.

blank_peer(Peer) :-
    ( retract(spare(Link, Pid)) -> true ; start_blank(Link, Pid) ),
    enlist(Link, process(Pid), caller, Peer).

start_blank(Near, Pid) :-
    module_property(concolic_server, file(Source)),
    file_name_extension(Server, _, Source),         % Without it, the .qlf file is taken.
    current_prolog_flag(executable, Prolog),
    current_prolog_flag(packs, Packs),
    current_prolog_flag(stack_limit, Stack),
    format(string(Start), "use_module(~q, []), concolic_server:main", [Server]),
    format(string(PacksOption), "--packs=~w", [Packs]),
    format(string(StackOption), "--stack-limit=~d", [Stack]),
    atom_string(Prolog, Program),
    link_pair(Near, Far),
    spawn_process(Program, ["-f", "none", PacksOption, StackOption, "-g", Start, "-t", "halt"],
                  Far, Pid),
    link_close(Far).

%!  branch(+Parent, -Peer) is det.
%
%   Peer starts as a copy of Parent, which is a peer or `caller`, this Prolog.
%   It is a process unless the caller has threads: those cannot be forked.

branch(caller, Peer) :-
    !,
    set_prolog_gc_thread(stop),
    (   single_threaded
    ->  Kind = leader
    ;   Kind = thread
    ),
    link_pair(Near, Far),
    start_server(Kind, Far, blank, Handle),
    enlist(Near, Handle, caller, Peer).
branch(Parent, Peer) :-
    Parent = peer(Link, ParentHandle, _),
    functor(ParentHandle, Kind, _),
    link_pair(Near, Far),
    post(Parent, branch(Kind)),
    ignore(link_pass(Link, Far)),
    link_close(Far),
    catch(answer(Parent, patient, Handle), Error, ( link_close(Near), throw(Error) )),
    enlist(Near, Handle, Parent, Peer).

enlist(Link, Handle, Parent, Peer) :-
    Peer = peer(Link, Handle, Parent),
    asserta(alive(Peer)).

%!  in_callers_process(+Peer) is semidet.

in_callers_process(peer(_, thread(_), _)).

%!  start_loading(+Peer, +Modules, +How) is det.
%!  finish_loading(+Peer) is det.
%
%   Modules are files of the generator, such as 'host/worker'. See server.pl for How.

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
%   Only collect/2 gives way to Ctrl-C.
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
%   Cause is `stuck`, `exit` or a signal. Labels has the label of the run that
%   was under way, if one was.

next_event(Peers, Peer, Event) :-
    findall(Link, member(peer(Link, _, _), Peers), Links),
    patrol_seconds(Seconds),
    (   member(Peer, Peers),
        \+ patrol(Peer)
    ->  last_words(Peer, Labels),
        dismiss(Peer),
        Event = ended(stuck, Labels)
    ;   link_ready(Links, Seconds, Link)
    ->  Peer = peer(Link, _, _),
        memberchk(Peer, Peers),
        (   receive_term(Link, Message)
        ->  Event = Message
        ;   last_words(Peer, Labels),
            dismiss(Peer, Cause),
            Event = ended(Cause, Labels)
        )
    ;   Event = none
    ).

% Fails if the peer is stuck.
patrol(peer(Link, Handle, _)) :-
    (   interrupted
    ->  slate_interrupt(Link)
    ;   true
    ),
    (   slate_overdue(Link, Seconds)
    ->  ( last_words(peer(Link, _, _), [sabotaged(_)]) -> Kind = sabotaged ; Kind = usual ),
        grace_seconds(Kind, Grace),
        Seconds < Grace,
        nudge(Handle)
    ;   true
    ).

nudge(process(Pid)) :-
    nudge_process(Pid).
nudge(thread(Id)) :-
    Check =.. [check_deadline, usr1],
    catch(thread_signal(Id, concolic_isolate:Check), error(existence_error(_, _), _), true).

last_words(peer(Link, _, _), Labels) :-
    findall(Label, ( slate_label(Link, Bytes), fast_term_serialized(Label, Bytes) ), Labels).

%!  dismiss(+Peer) is det.
%
%   End Peer. A thread cannot be killed: it ends when it finds its link closed.

dismiss(Peer) :-
    dismiss(Peer, _).

dismiss(Peer, Cause) :-
    Peer = peer(Link, Handle, Parent),
    (   retract(alive(Peer))
    ->  slate_interrupt(Link),
        end(Handle, Parent, Cause),
        link_close(Link)
    ;   Cause = exit
    ).

end(thread(_), _, exit).
end(process(Pid), Parent, Cause) :-
    (   Parent == caller
    ->  reap_process(Pid, Cause)
    ;   alive(Parent),
        catch(request(Parent, reap(Pid), Cause), error(concolic(_), _), fail)
    ->  true
    ;   Cause = exit
    ).
