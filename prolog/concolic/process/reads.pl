:- module(concolic_reads,
          [ report_reads/1,             % +Link
            unreported/1,               % :Goal
            noting_reads/1,             % :Goal
            reading/1,                  % +File
            note_read/2,                % +Origin, +File
            file_read/2,                % ?Origin, ?File
            forget_reads/0
          ]).
:- set_module(base(system)).
:- use_module('../common/paths', [inside/2]).
:- use_module(link).

/** <module> The one list of the files that a command has read

No output may replace any of them, and the old version of a program may not read those of the
new one. Each server tells the driver of every file that it opens for reading, whether the
program is loading or running.

The _origin_ of a read is the peer that loaded that version, or `caller`. Like server.pl, this
module loads no library.
*/

:- meta_predicate
    unreported(0),
    noting_reads(0).

% Where this thread, and those that it starts, report: `nowhere`, `caller` or link(Link).
:- create_prolog_flag(concolic_reads, nowhere, [type(term), keep(true)]).

:- thread_local file_read/2.
:- dynamic reported/1.                  % a trie, which the end of a run does not roll back

%!  file_read(?Origin, ?File) is nondet.
%!  note_read(+Origin, +File) is det.
%!  forget_reads is det.
%
%   The driver's list.

note_read(Origin, File) :-
    (   file_read(Origin, File)
    ->  true
    ;   assertz(file_read(Origin, File))
    ).

forget_reads :-
    retractall(file_read(_, _)).

%!  report_reads(+Link) is det.
%
%   From now on this server sends read(File) over Link, once for each file.

report_reads(Link) :-
    (   reported(_)
    ->  true
    ;   trie_new(Reported),
        assertz(reported(Reported))
    ),
    wrap_readers,
    set_prolog_flag(concolic_reads, link(Link)).

%!  unreported(:Goal) is semidet.
%!  noting_reads(:Goal) is semidet.
%
%   Call Goal once. The first is for a server that loads our own code, and the second for a
%   driver that loads the program itself.

unreported(Goal) :-
    reporting_to(nowhere, Goal).

noting_reads(Goal) :-
    wrap_readers,
    reporting_to(caller, Goal).

reporting_to(Where, Goal) :-
    current_prolog_flag(concolic_reads, Before),
    setup_call_cleanup(set_prolog_flag(concolic_reads, Where),
                       once(Goal),
                       set_prolog_flag(concolic_reads, Before)).

% The wrappers stay, as another thread may be inside one.
wrap_readers :-
    (   flag('$concolic_readers', 0, 1)
    ->  forall(( reader(Head, Mode, File), predicate_property(system:Head, implementation_module(Module)) ),
               '$wrap_predicate'(Module:Head, concolic_reads, _, Wrapped,
                                 ( Wrapped, concolic_reads:opened(Mode, File) )))
    ;   true
    ).

reader(open(File, Mode, _), Mode, File).
reader(open(File, Mode, _, _), Mode, File).
reader(see(File), read, File).
reader(open_shared_object(File, _), read, File).
reader(open_shared_object(File, _, _), read, File).

:- public opened/2.

opened(Mode, Name) :-
    (   ( Mode == read ; Mode == update ),
        \+ current_prolog_flag(concolic_reads, nowhere),
        \+ compound(Name),
        \+ is_stream(Name),
        exists_file(Name),
        absolute_file_name(Name, File),
        \+ ( current_prolog_flag(concolic_scratch, scratch(Folder, _)), inside(Folder, File) )
    ->  reading(File)
    ;   true
    ).

%!  reading(+File) is det.
%
%   This process depends on the absolute File.

reading(File) :-
    current_prolog_flag(concolic_reads, Where),
    (   Where == caller
    ->  note_read(caller, File)
    ;   Where = link(Link), reported(Reported), trie_insert(Reported, File)
    ->  ignore(send_term(Link, read(File)))     % If the driver is gone, the next reply fails too.
    ;   true
    ).
