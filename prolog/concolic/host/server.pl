:- module(concolic_server,
          [ start_server/4              % +Kind, +Link, +State, -Handle
          ]).
:- set_module(base(system)).
:- use_module(foreign).
:- use_module(link).
:- use_module(precompiled).

/** <module> The far end of a link

A _server_ is a process or thread that holds a state and obeys the driver:

  - load(Files, How): load modules of the generator, `plainly` or with the `copies` of
    precompiled.pl.
  - ask(Goal): reply what call(Goal, State, Reply) gives.
  - become(Goal): call(Goal, State0, State, Reply), and go on with State.
  - branch(Kind): start a copy of itself on the link that is passed next.
  - reap(Pid): end such a copy.

It answers value(Reply) or error(Ball). This module loads no library, since the
program under test may have a module of the same name as one.
*/

:- public main/0, thread_main/3.

% The goal of a process that peers.pl starts.
main :-
    set_prolog_gc_thread(false),
    inherited_link(Link),
    serve_until_closed(Link, blank),
    exit_process.

%!  start_server(+Kind, +Link, +State, -Handle) is det.
%
%   Serve Link from State, in a copy of this `process` or `thread`. A `leader`
%   is a process with a group of its own. Handle is process(Pid) or thread(Id).

start_server(thread, Link, State, thread(Id)) :-
    !,
    findall(Key-Value, ( nb_current(Key, Value), \+ sub_atom(Key, 0, _, _, $) ), Globals),
    thread_create(concolic_server:thread_main(Link, Globals, State), Thread, []),
    thread_property(Thread, id(Id)),
    thread_detach(Thread).
start_server(Kind, Link, State, process(Pid)) :-
    fork_process(Link, Pid),
    (   Pid == self
    ->  catch(( lead_if(Kind), set_prolog_flag(debug, false), serve_until_closed(Link, State) ), _, true),
        exit_process
    ;   link_close(Link)
    ).

lead_if(process).
lead_if(leader) :-
    lead_group,
    set_prolog_gc_thread(false).

% The program's directives may have set global variables, and a thread has its own.
thread_main(Link, Globals, State) :-
    restore_globals(Globals),
    call_cleanup(catch(serve_until_closed(Link, State), _, true), link_close(Link)).

restore_globals([]).
restore_globals([Key-Value|Globals]) :-
    nb_setval(Key, Value),
    restore_globals(Globals).

serve_until_closed(Link, State) :-
    set_own_link(Link),
    ignore(serve(Link, State)).

serve(Link, State0) :-
    receive_term(Link, Request),
    (   Request = become(Goal)
    ->  outcome(call(Goal, State0, State1, Reply), Reply, Answer),
        (   Answer = value(_)
        ->  State = State1
        ;   State = State0
        ),
        send_term(Link, Answer)
    ;   State = State0,
        \+ \+ ( outcome(obey(Request, Link, State, Reply), Reply, Answer),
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

obey(ask(Goal), _, State, Reply) :-
    call(Goal, State, Reply).
obey(branch(Kind), Link, State, Handle) :-
    link_take(Link, Other),
    start_server(Kind, Other, State, Handle).
obey(reap(Pid), _, _, Status) :-
    reap_process(Pid, Status).
obey(load(Files, How), _, _, true) :-
    keep_libraries_apart,
    ( How == copies -> use_precompiled ; true ),
    statistics(errors, Before),
    load_files(Files, [if(not_loaded), must_be_module(true), imports([])]),
    (   statistics(errors, Before)
    ->  true
    ;   throw(error(concolic(generator_does_not_load), _))
    ).

% A library whose module name the program has taken is loaded under another, and so
% from its source: a .qlf file would not be expanded.
keep_libraries_apart :-
    (   flag('$concolic_apart', 0, 1)
    ->  asserta(( system:term_expansion((:- module(Name, Exports)), (:- module(Other, Exports))) :-
                      prolog_load_context(source, File),
                      concolic_server:other_name(Name, File, Other) )),
        asserta(( user:prolog_load_file(Spec, Options) :- concolic_server:load_apart(Spec, Options) ))
    ;   true
    ).

:- public other_name/3, load_apart/2.

other_name(Name, File, Other) :-
    own_link(_),
    atom(Name),
    module_property(Name, file(Taken)),
    File \== Taken,
    atom_concat('library ', Name, Other).

load_apart(Module:Spec, Options) :-
    \+ ( atom(Spec), file_name_extension(_, pl, Spec) ),
    base_name(Spec, Name),
    (   module_property(Name, class(user))
    ->  Own = Name
    ;   Spec = library(_), \+ module_property(Name, file(_)),
        atom_concat(swi_, Name, Own),           % as library(option) is called
        module_property(Own, class(user))
    ),
    absolute_file_name(Spec, File, [extensions([pl]), access(read), file_errors(fail)]),
    other_name(Own, File, _),
    load_files(Module:File, Options).
