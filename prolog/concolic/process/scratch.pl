:- module(concolic_scratch,
          [ use_scratch/2,              % +Folder, +Confinement
            has_scratch/0,
            expect_scratch/0,
            scratch_path/1,             % @Path
            in_scratch/1,               % :Goal
            clear_scratch/0
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module('../common/paths').
:- use_module(foreign).

/** <module> The folder in which a run may write

Each worker has one, which is empty when a run starts. The names that tmp_file/2 and
tmp_file_stream/3 give lie in it, and so does the working directory of in_scratch/1.

A written test has no guard, and gets its names in the user's temporary folder. So a run may
change only what is under such a name, and nothing beside it. For the same reason the flag `tmp_dir`
stays as it is: what a program does to that folder by itself, it would do to the user's files.
*/

:- meta_predicate in_scratch(0).
:- public with_names_in/2.

:- create_prolog_flag(concolic_scratch, none, [type(term), keep(true)]).

name_prefix(swipl_).                    % that of tmp_file/2
run_names(97).                          % Prolog remembers each folder that it has seen.

%!  use_scratch(+Folder, +Confinement) is det.
%
%   Folder is that of this worker and its threads. Confinement is `confined` or `unconfined`.

use_scratch(Folder, Confinement) :-
    set_prolog_flag(concolic_scratch, scratch(Folder, Confinement)),
    working_directory(Start, Start),
    nb_setval('$concolic_start', Start),
    forall(member(Head, [tmp_file(_, _), '$tmp_file_stream'(_, _, _, _)]),
           wrap_predicate(system:Head, concolic_scratch, Wrapped,
                          concolic_scratch:with_names_in(Folder, Wrapped))).

with_names_in(Folder, Goal) :-
    current_prolog_flag(tmp_dir, Usual),
    setup_call_cleanup(set_prolog_flag(tmp_dir, Folder), Goal, set_prolog_flag(tmp_dir, Usual)).

%!  has_scratch is semidet.
%
%   Runs in this process may write files.

has_scratch :-
    current_prolog_flag(concolic_scratch, scratch(_, _)).

%!  expect_scratch is semidet.
%
%   For a fork server: the kernel can give its workers a folder.

expect_scratch :-
    \+ getenv('CONCOLIC_CONFINE', wrappers),
    can_restrict_writing.

%!  scratch_path(@Path) is semidet.
%
%   A run may change the file or folder at Path.

scratch_path(Path) :-
    current_prolog_flag(concolic_scratch, scratch(Folder, _)),
    atomic(Path),
    catch(absolute_file_name(Path, Absolute), error(_, _), fail),
    name_prefix(Prefix),
    atomic_list_concat([Folder, /, Prefix], Start),
    sub_atom(Absolute, 0, _, _, Start).

%!  in_scratch(:Goal) is semidet.
%
%   Inside a run, call Goal once with a new folder as the working directory. The next run gets
%   another name, so an answer that holds it is seen to vary. Without a folder the run is refused.

in_scratch(Goal) :-
    (   current_prolog_flag(concolic_scratch, scratch(Folder, _))
    ->  true
    ;   throw(concolic_stop(refused(kernel(write))))
    ),
    run_names(Names),
    flag('$concolic_folders', Count, (Count + 1) mod Names),
    name_prefix(Prefix),
    format(atom(Own), '~w/~wrun_~|~`0t~d~2+', [Folder, Prefix, Count]),
    make_directory(Own),
    setup_call_cleanup(working_directory(Old, Own), once(Goal), working_directory(_, Old)).

%!  clear_scratch is semidet.
%
%   Close the streams that are still open in the folder, leave it and empty it. Fails if nothing was
%   written since the last call, which in a confined worker takes no system call.

clear_scratch :-
    current_prolog_flag(concolic_scratch, scratch(Folder, Confinement)),
    (   Confinement == confined
    ->  kernel_wrote
    ;   directory_files(Folder, [_, _, _|_])
    ),
    forall(( stream_property(Stream, file_name(File)), atom(File), inside(Folder, File) ),
           close(Stream, [force(true)])),
    working_directory(Here, Here),
    (   inside(Folder, Here)
    ->  nb_getval('$concolic_start', Start),
        working_directory(_, Start)
    ;   true
    ),
    path_bytes(Folder, Bytes),
    empty_folder(Bytes, Outcome),
    ignore(kernel_wrote),
    (   Outcome == done
    ->  true
    ;   throw(error(concolic(write_failed(Folder, Outcome)), _))
    ).
