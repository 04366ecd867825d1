:- module(concolic_wrappers,
          [ install_wrappers/0,
            set_guard/1,                % +Level
            guard_level/1,              % -Level
            watch_input/0,
            refused/1,                  % -What
            clear_refusal/0,
            check_native/2,             % +Site, +Goal
            check_address/1             % +SymbolicGoal
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(library(prolog_stream), [open_prolog_stream/4]).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module(library(shlib), [current_foreign_library/2]).

/** <module> Keep generated inputs from doing harm

The guards wrap the primitives themselves, so it does not matter how a goal
gets there: through call/N, a library, a tabled predicate or a woken goal.
They act only in a thread that has set a level, and in those it starts:

  - `halt`: it cannot end the process.
  - `all`: nor change files, start processes, or call a foreign
    library that is not known to be harmless.

A refusal throws, and is also remembered, in case the program catches it.
This guards against accidents. Code that wants to can get around it.
*/

:- create_prolog_flag(concolic_guard, none, [type(atom), keep(true)]).

:- public check/2, guard_foreign/0, stream_read/2, stream_close/1.

%!  install_wrappers is det.
%
%   Call this again whenever a file has been loaded, as it may have brought a
%   foreign library along.

install_wrappers :-
    with_mutex(concolic_wrappers, ( guard_system, guard_new_libraries )).

guard_system :-
    (   flag('$concolic_guarded', 0, 1)
    ->  forall(( primitive(Level, Head), current_predicate(_, system:Head) ),
               guard(Level, system:Head))
    ;   true
    ).

guard_new_libraries :-
    findall(Library, current_foreign_library(Library, _), Libraries),
    term_hash(Libraries, Hash),
    flag('$concolic_libraries', Before, Hash),
    (   Before =:= Hash
    ->  true
    ;   outside_transaction(guard_foreign)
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

primitive(halt, halt(_)).
primitive(halt, abort).
primitive(halt, thread_exit(_)).
primitive(all, Head) :-
    member(Name/Arity,
           [ open/3, open/4, see/1, tell/1, append/1, protocol/1, protocola/1,
             delete_file/1, rename_file/2, make_directory/1, delete_directory/1,
             '$tmp_file_stream'/4, '$chdir'/1, setenv/2, unsetenv/1, shell/2,
             open_xterm/5, break/0, trace/0, get_single_char/1,
             set_prolog_IO/3, set_system_IO/3 ]),
    functor(Head, Name, Arity).

% A wrapper would hide the caller's module from a meta-predicate.
guard(Level, Module:Head) :-
    (   predicate_property(Module:Head, transparent)
    ->  true
    ;   wrap_predicate(Module:Head, concolic, Wrapped,
                       ( concolic_wrappers:check(Level, Head), Wrapped ))
    ).

guard_foreign :-
    forall(( current_module(Module),
             \+ module_property(Module, class(system)),
             \+ harmless_library(Module),
             current_predicate(Module:Name/Arity),
             functor(Head, Name, Arity),
             predicate_property(Module:Head, foreign),
             \+ predicate_property(Module:Head, imported_from(_)),
             \+ predicate_property(Module:Head, wrapped(_))
           ),
           guard(all, Module:Head)).

harmless_library(Module) :-
    memberchk(Module, [ selective_unification, time, prolog_stream, read_util,
                        memory_file, crypto_hash, md5, hash_stream, crypt, crypto, uri,
                        uuid, pcre, sgml, json, yaml, unicode, porter_stem, snowball,
                        isub, double_metaphone, zlib, mallocinfo, protobufs ]).

check(Level, Goal) :-
    current_prolog_flag(concolic_guard, Current),
    (   ( Current == all ; Current == Level ),
        \+ harmless(Goal)
    ->  functor(Goal, Name, Arity),
        public_name(Name/Arity, What),
        refuse(What)
    ;   true
    ).

public_name('$tmp_file_stream'/_, tmp_file_stream/3) :- !.
public_name('$chdir'/_, working_directory/2) :- !.
public_name(PI, PI).

harmless(open(File, Mode, Stream)) :-
    harmless(open(File, Mode, Stream, [])).
harmless(open(File, Mode, _, _)) :-
    Mode == read,
    ordinary_file(File).
harmless(see(Source)) :-
    (   standard_or_open(Source)
    ->  true
    ;   ordinary_file(Source)
    ).
harmless(tell(Sink)) :-
    standard_or_open(Sink).

standard_or_open(Stream) :-
    (   Stream == user
    ->  true
    ;   is_stream(Stream)
    ).

% Reading a pipe starts a process, and reading a device may wait for ever.
ordinary_file(File) :-
    \+ subsumes_term(pipe(_), File),
    \+ catch(( sub_atom(File, 0, _, _, '/dev/')
             ; access_file(File, exist), \+ exists_file(File), \+ exists_directory(File)
             ), error(_, _), fail).

refuse(What) :-
    nb_setval('$concolic_refused', What),
    throw(concolic_stop(refused(What))).

%!  refused(-What) is semidet.
%!  clear_refusal is det.
%
%   What is the predicate that this thread was last refused, or
%   `standard_input`.

refused(What) :-
    nb_current('$concolic_refused', What),
    What \== [].

clear_refusal :-
    nb_setval('$concolic_refused', []).

%!  set_guard(+Level) is det.
%!  guard_level(-Level) is det.
%
%   Level is `none`, `halt` or `all`, for this thread and its engines.

set_guard(Level) :-
    set_prolog_flag(concolic_guard, Level).

guard_level(Level) :-
    current_prolog_flag(concolic_guard, Level).

%!  watch_input is det.
%
%   Give this thread a standard input that refuses to be read.

watch_input :-
    open_prolog_stream(concolic_wrappers, read, Stream, []),
    set_stream(Stream, eof_action(reset)),
    set_stream(Stream, alias(user_input)),
    set_input(Stream).

stream_read(_, "") :-
    nb_setval('$concolic_refused', standard_input).

stream_close(_).

%!  check_native(+Site, +Goal) is det.
%
%   Refuse a native Goal that no guard can tell from the system's own work:
%   one that closes a standard stream, changes Prolog for good, or writes to a file that was
%   opened while the program loaded.

check_native(Site, Goal) :-
    (   refused(What)
    ->  refuse(What)
    ;   closes_ours(Goal)
    ->  functor(Goal, Name, Arity),
        refuse(Name/Arity)
    ;   compound(Goal),
        compound_name_arity(Goal, Name, Arity),
        (   Site >= -0x100000,
            lasting(Name)
        ;   arg(1, Goal, Stream),
            atomic(Stream),
            is_stream(Stream),
            stream_property(Stream, output),
            stream_property(Stream, file_name(_))
        ),
        guard_level(all)
    ->  refuse(Name/Arity)
    ;   true
    ).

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

closes_ours(told) :-
    current_output(Stream),
    closes_ours(close(Stream)).
closes_ours(seen) :-
    current_input(Stream),
    closes_ours(close(Stream)).
closes_ours(close(Stream, _)) :-
    closes_ours(close(Stream)).
closes_ours(close(Stream)) :-
    is_stream(Stream),
    (   memberchk(Stream, [user_input, user_output, user_error, current_output])
    ->  true
    ;   ( current_output(Current) ; current_input(Current) ),
        Current == Stream,
        \+ stream_property(Stream, file_name(_))
    ->  true
    ).

lasting(op).
lasting(set_prolog_flag).
lasting(create_prolog_flag).
lasting(thread_create).
lasting(load_foreign_library).
lasting(use_foreign_library).
lasting(abolish).
lasting(consult).
lasting('[|]').
lasting(load_files).
lasting(unload_file).
lasting(qcompile).
lasting(compile_predicates).
lasting(char_conversion).
