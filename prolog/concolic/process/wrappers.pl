:- module(concolic_wrappers,
          [ install_wrappers/0,
            set_refusing/1,             % +Level
            refusing/1,                 % ?Level
            protect_streams/1,          % +Streams
            protect_capture/1,          % +Stream
            refusing_input/1,           % -Stream
            fully_guarded/1,            % :Goal
            remember_refusal/1,         % +What
            take_refusal/1,             % -What
            take_abolition/0,
            check_native/2,             % +Site, +Goal
            check_address/1             % +SymbolicGoal
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(library(prolog_stream), [open_prolog_stream/4]).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module(library(shlib), [current_foreign_library/2]).
:- use_module(foreign, [kernel_refusal/1]).
:- use_module(late_loads, [loading/0]).
:- use_module(libraries, [renamed/2]).
:- use_module(scratch, [has_scratch/0, scratch_path/1]).

/** <module> Refuse, by name, the predicates that would do harm

The primitives themselves are wrapped, so it does not matter how a goal gets
there: through call/N, a library, a tabled predicate or a woken goal. The
wrappers act only in a thread that has set a level, and in those it starts:

  - `halting`: it cannot end the process, or close a stream that was open before.
  - `outside`: nor change files outside its scratch folder, start processes, or call
    a foreign library that is not known to be harmless.

A refusal throws, and is also remembered, in case the program catches it.
*/

:- create_prolog_flag(concolic_refusing, nothing, [type(atom), keep(true)]).

:- public check/2, wrap_foreign/0, abolished/2, without_address/1, stream_read/2, stream_close/1.

%!  install_wrappers is det.
%
%   Call this again whenever a file has been loaded, as it may have brought a
%   foreign library along.

install_wrappers :-
    with_mutex(concolic_wrappers, ( wrap_system, wrap_new_libraries )).

wrap_system :-
    (   flag('$concolic_wrapped', 0, 1)
    ->  forall(( primitive(Level, Head), current_predicate(_, system:Head) ),
               wrap(Level, system:Head)),
        wrap_abolish,
        hide_own_variables
    ;   true
    ).

% From SWI-Prolog 9.2 on, only the frame of a wrapper knows the module of its caller.
wrap_abolish :-
    forall(member(Head-Spec, [abolish(PI)-PI, abolish(Name, Arity)-(Name/Arity)]),
           wrap_predicate(system:Head, concolic, Wrapped,
                          ( prolog_current_frame(Frame),
                            prolog_frame_attribute(Frame, context_module, Caller),
                            concolic_wrappers:abolished(Caller:Spec, @(Wrapped, Caller))
                          ))).

% What abolish/1 does is not undone with a run. So a dynamic predicate is only emptied, here and in
% the written test: see support/retracting.pl.
abolished(Spec, Abolish) :-
    (   covers(halting), \+ loading, named_predicate(Spec, Head)
    ->  (   predicate_property(Head, dynamic)
        ->  nb_setval('$concolic_abolished', true),
            retractall(Head)
        ;   check(outside, abolish(Spec)),
            call(Abolish)
        )
    ;   call(Abolish)
    ).

named_predicate(Spec, Module:Head) :-
    strip_module(Spec, Outer, Plain),
    subsumes_term(_/_, Plain),
    Plain = Qualified/Arity,
    strip_module(Outer:Qualified, Module, Name),
    atom(Name), integer(Arity), Arity >= 0,
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity).

%!  take_abolition is semidet.
%
%   A predicate was emptied in that way since the last look.

take_abolition :-
    nb_current('$concolic_abolished', true),
    nb_setval('$concolic_abolished', false).

% A program that goes through all global variables could otherwise delete ours.
hide_own_variables :-
    wrap_predicate(system:nb_current(Key, _), concolic, Wrapped,
                   (   var(Key)
                   ->  Wrapped, \+ sub_atom(Key, 0, _, _, '$concolic')
                   ;   Wrapped
                   )).

wrap_new_libraries :-
    findall(Library, current_foreign_library(Library, _), Libraries),
    term_hash(Libraries, Hash),
    flag('$concolic_libraries', Before, Hash),
    (   Before =:= Hash
    ->  true
    ;   outside_transaction(wrap_foreign)
    ).

% A wrapper is a clause, and must not be rolled back with the run that loaded
% its library. A new thread is in no transaction.
outside_transaction(Goal) :-
    (   current_transaction(_)
    ->  sig_atomic(( thread_create(concolic_wrappers:Goal, Thread),
                     thread_join(Thread)
                   ))
    ;   call(Goal)
    ).

primitive(halting, halt(_)).
primitive(halting, abort).
primitive(halting, '$recover_and_rethrow'(_, _)).   % after a ball that cannot be caught
primitive(halting, thread_exit(_)).
primitive(halting, Head) :-
    member(Head, [close(_), close(_, _), told, seen]).
primitive(outside, Head) :-
    member(Name/Arity,
           [ open/3, open/4, see/1, tell/1, append/1, protocol/1, protocola/1,
             delete_file/1, rename_file/2, make_directory/1, delete_directory/1,
             '$tmp_file_stream'/4, setenv/2, unsetenv/1, shell/2,
             open_xterm/5, break/0, trace/0, get_single_char/1,
             set_prolog_IO/3, set_system_IO/3 ]),
    functor(Head, Name, Arity).

% A wrapper would hide the caller's module from a meta-predicate.
wrap(Level, Module:Head) :-
    (   predicate_property(Module:Head, transparent)
    ->  true
    ;   wrap_predicate(Module:Head, concolic, Wrapped,
                       ( concolic_wrappers:check(Level, Head), Wrapped ))
    ).

wrap_foreign :-
    forall(( current_module(Module),
             \+ module_property(Module, class(system)),
             \+ harmless_library(Module),
             current_predicate(Module:Name/Arity),
             functor(Head, Name, Arity),
             predicate_property(Module:Head, foreign),
             \+ predicate_property(Module:Head, imported_from(_)),
             \+ predicate_property(Module:Head, wrapped(_))
           ),
           wrap(outside, Module:Head)),
    (   current_predicate(uuid:ossp_uuid/2)
    ->  wrap_predicate(uuid:ossp_uuid(_, _), concolic, Wrapped, concolic_wrappers:without_address(Wrapped))
    ;   true
    ).

% Goal opens a socket only to ask for the address of the network card, and can do without.
without_address(Goal) :-
    forall(kernel_refusal(Earlier), remember_refusal(kernel(Earlier))),
    call_cleanup(Goal, ignore(kernel_refusal(socket))).

harmless_library(Module) :-
    ( renamed(Name, Module) -> true ; Name = Module ),
    memberchk(Name, [ selective_unification, selective_core, concolic_foreign, concolic_signals,
                      concolic_rng, time, prolog_stream, read_util, memory_file,
                      crypto_hash, md5, hash_stream, crypt, crypto, uri,
                      uuid, pcre, sgml, json, yaml, unicode, porter_stem, snowball,
                      isub, double_metaphone, zlib, mallocinfo, protobufs ]).

check(Level, Goal) :-
    (   covers(Level),
        \+ harmless(Goal)
    ->  functor(Goal, Name, Arity),
        public_name(Name/Arity, What),
        refuse(What)
    ;   true
    ).

covers(Level) :-
    refusing(Current),
    memberchk(Current-Level, [halting-halting, outside-halting, outside-outside]).

public_name('$tmp_file_stream'/_, tmp_file_stream/3) :- !.
public_name('$recover_and_rethrow'/_, abort/0) :- !.
public_name(PI, PI).

harmless(open(File, Mode, Stream)) :-
    harmless(open(File, Mode, Stream, [])).
harmless(open(File, Mode, _, _)) :-
    ( Mode == read -> ordinary_file(File) ; writable(File) ).
harmless(see(Source)) :-
    (   standard_or_open(Source)
    ->  true
    ;   ordinary_file(Source)
    ).
harmless(tell(Sink)) :-
    ( standard_or_open(Sink) -> true ; writable(Sink) ).
harmless(append(Sink)) :-
    harmless(tell(Sink)).
harmless('$tmp_file_stream'(_, _, _, _)) :-
    has_scratch.
harmless(delete_file(File)) :-
    scratch_path(File).
harmless(rename_file(Old, New)) :-
    scratch_path(Old),
    scratch_path(New).
harmless(make_directory(Folder)) :-
    scratch_path(Folder).
harmless(delete_directory(Folder)) :-
    scratch_path(Folder).
harmless(close(Stream)) :-
    \+ protected(Stream).
harmless(close(Stream, _)) :-
    \+ protected(Stream).
harmless(told) :-
    \+ protected(current_output).
harmless(seen) :-
    \+ protected(current_input).

protected(Name) :-
    is_stream(Name),
    (   Name == current_output
    ->  current_output(Stream)
    ;   Name == current_input
    ->  current_input(Stream)
    ;   atom(Name)
    ->  stream_property(Stream, alias(Name))
    ;   Stream = Name
    ),
    (   nb_current('$concolic_capture', Stream)
    ;   nb_current('$concolic_streams', Streams), memberchk(Stream, Streams)
    ),
    !.

standard_or_open(Stream) :-
    (   Stream == user
    ->  true
    ;   is_stream(Stream)
    ).

writable(File) :-
    ( null_device(File) -> true ; scratch_path(File) ).

null_device(File) :-
    ( File == '/dev/null' -> true ; File == "/dev/null" ).

% Reading a pipe starts a process, and reading a device may wait for ever.
ordinary_file(File) :-
    writable(File),
    !.
ordinary_file(File) :-
    \+ subsumes_term(pipe(_), File),
    \+ catch(( sub_atom(File, 0, _, _, '/dev/')
             ; access_file(File, exist), \+ exists_file(File), \+ exists_directory(File)
             ), error(_, _), fail).

refuse(What) :-
    remember_refusal(What),
    throw(concolic_stop(refused(What))).

%!  remember_refusal(+What) is det.
%
%   A record survives the rollback of a run, and may come from any of its threads.

remember_refusal(What) :-
    (   recorded('$concolic_refusal', _)
    ->  true
    ;   recordz('$concolic_refusal', What)
    ).

%!  take_refusal(-What) is semidet.
%
%   What was first refused since the last look: a predicate, or `standard_input`.

take_refusal(What) :-
    recorded('$concolic_refusal', Found, Ref),
    !,
    erase(Ref),
    What = Found.

%!  set_refusing(+Level) is det.
%!  refusing(?Level) is semidet.
%
%   Level is `nothing`, `halting` or `outside`, for this worker and the
%   threads and engines that it starts.

set_refusing(Level) :-
    set_prolog_flag(concolic_refusing, Level).

refusing(Level) :-
    current_prolog_flag(concolic_refusing, Level).

%!  fully_guarded(:Goal) is semidet.
%
%   Call Goal once, with the refusals that `--unsafe` lifts.

:- meta_predicate fully_guarded(0).

fully_guarded(Goal) :-
    (   refusing(halting)
    ->  setup_call_cleanup(set_refusing(outside), once(Goal), set_refusing(halting))
    ;   once(Goal)
    ).

%!  protect_streams(+Streams) is det.
%!  protect_capture(+Stream) is det.
%
%   No run may close Streams, nor the Stream that takes its output.

protect_streams(Streams) :-
    nb_setval('$concolic_streams', Streams).

protect_capture(Stream) :-
    b_setval('$concolic_capture', Stream).

%!  refusing_input(-Stream) is det.
%
%   Stream is empty, and reading it counts as a refusal.

refusing_input(Stream) :-
    open_prolog_stream(concolic_wrappers, read, Stream, []),
    set_stream(Stream, eof_action(reset)).

stream_read(_, "") :-
    remember_refusal(standard_input).

stream_close(_).

%!  check_native(+Site, +Goal) is det.
%
%   Refuse a Goal of the program whose effect on Prolog cannot be undone. No wrapper could
%   tell it from the same goal in a library that is being loaded.

check_native(Site, Goal) :-
    (   recorded('$concolic_refusal', What)
    ->  refuse(What)
    ;   Site >= -0x100000,
        compound(Goal),
        compound_name_arity(Goal, Name, Arity),
        lasting(Name/Arity),
        refusing(outside)
    ->  refuse(Name/Arity)
    ;   true
    ).

lasting(char_conversion/_).
lasting(load_foreign_library/_).
lasting(use_foreign_library/_).
lasting(consult/_).
lasting('[|]'/2).
lasting(load_files/_).
lasting(unload_file/_).
lasting(qcompile/_).
lasting(compile_predicates/_).

%!  check_address(+SymbolicGoal) is det.
%
%   Refuse, at any level, to pass an input where a built-in takes the address
%   of a frame or choice point on trust.

check_address(Goal) :-
    (   compound(Goal),
        compound_name_arity(Goal, Name, Arity),
        memberchk(Name, [prolog_frame_attribute, prolog_choice_attribute, prolog_skip_frame]),
        arg(1, Goal, Address),
        attvar(Address)
    ->  refuse(Name/Arity)
    ;   true
    ).
