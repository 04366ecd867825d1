:- module(concolic_foreign,
          [ install_native/2,
            link_pair/2, link_close/1, link_send/2, link_receive/2, link_ready/3,
            link_pass/2, link_take/2, inherited_link/1,
            status_begin/3, status_postpone/2, status_end/1, status_overdue/2, status_label/2,
            status_used/2, status_interrupt/1, status_interrupted/1,
            spawn_process/4, fork_process/3, exit_process/0,
            nudge_process/1, reap_process/2, process_memory/2,
            start_watchdog/0, calm_watchdog/0,
            start_janitor/2, finish_janitor/1, create_folder/2, empty_folder/2,
            create_draft/3, stand_in/3, supply_files/4,
            detach_descriptors/2, can_restrict_writing/0, restrict_writing/2,
            confine_process/2, kernel_wrote/0, kernel_refusal/1
          ]).
:- set_module(base(system)).

/** <module> Load crates/concolic, and its predicates for processes

A _link_ is one end of a connection, known by a number. It carries strings of
bytes. Its two ends also share a _status_, in which a worker writes what it is
running and until when.

The library is opened without library(shlib): the process that loads the
program under test loads no library before it.
*/

:- meta_predicate install_native(+, :).

%!  install_native(+Function, :PI) is det.
%
%   Call a Function of the library, which defines PI and others in the calling module.

install_native(Function, Module:PI) :-
    module_property(concolic_foreign, file(Source)),
    file_directory_name(Source, Here),
    current_prolog_flag(arch, Arch),
    current_prolog_flag(shared_object_extension, Extension),
    format(atom(File), '~w/../../../lib/~w/concolic.~w', [Here, Arch, Extension]),
    (   exists_file(File),
        open_shared_object(File, Handle),
        Module:call_shared_object_function(Handle, Function),
        current_predicate(Module:PI)
    ->  true
    ;   use_module('../../selective_unification', []),      % It words the error.
        throw(error(existence_error(foreign_library, selective_unification), _))
    ).

:- install_native(install_process, link_pair/2).

%!  link_pair(-Near, -Far) is det.
%!  link_close(+Link) is det.

%!  link_send(+Link, +Bytes) is semidet.
%!  link_receive(+Link, -Bytes) is semidet.
%
%   Fail if the other end is gone.

%!  link_ready(+Links, +Seconds, -Link) is semidet.
%
%   Link has a message, or its other end is gone. Fails after Seconds, or when
%   a signal arrives.

%!  link_pass(+Link, +Other) is semidet.
%!  link_take(+Link, -Other) is det.
%
%   Send the link Other over Link, and receive it.

%!  status_begin(+Link, +Label, +Seconds:float) is det.
%!  status_postpone(+Link, +Seconds:float) is det.
%!  status_end(+Link) is det.
%!  status_overdue(+Link, -Seconds) is semidet.
%!  status_label(+Link, -Label) is semidet.
%
%   A run with a Label of bytes is under way, and may be Seconds past its time.

%!  status_used(+Link, -Seconds) is det.
%
%   The runs so far took Seconds, if none counts for more than an eighth of what it was allowed.

%!  status_interrupt(+Link) is det.
%!  status_interrupted(+Link) is semidet.

%!  spawn_process(+Program:string, +Arguments:list(string), +Link, -Pid) is det.
%!  inherited_link(-Link) is det.
%
%   Start Program in a process group of its own. It gets Link from the second.

%!  fork_process(+Link, +Apart:boolean, -Pid) is det.
%
%   Pid is `self` in the child, which keeps no link but Link and has no standard streams. If
%   Apart is true, it is in a process group of its own. No such group outlives this process.

%!  exit_process is det.
%
%   Exit without flushing a stream or running a hook.

%!  nudge_process(+Pid) is det.
%
%   Send the signal `usr1`.

%!  reap_process(+Pid, -Status) is det.
%
%   End a child and its group. Status is a signal such as 'SIGSEGV', or `exit`.

%!  process_memory(+Pid, -Bytes) is semidet.

%!  start_watchdog is det.
%!  calm_watchdog is det.
%
%   From now on this process exits with 130 two seconds after Ctrl-C, unless the second is called.

%!  start_janitor(+Path, -Janitor) is det.
%!  finish_janitor(+Janitor) is det.
%
%   Path is removed by the second, or else when this process ends. Here and below, a path is
%   absolute and as path_bytes/2 gives it, and Outcome is `done` or the text of an error.

%!  create_folder(+Folder, -Outcome) is det.
%
%   Only this user can read it.

%!  empty_folder(+Folder, -Outcome) is det.

%!  create_draft(+Draft, +Target, -Outcome) is det.
%
%   Create the empty file Draft with the mode and owner of Target, if that exists.

%!  stand_in(+Tree, +Copy, -Outcome) is det.
%
%   The path of Copy ends in that of Tree. Give the folders above Copy links to the neighbours
%   of Tree, and lead the links from Copy into Tree back into Copy.

%!  supply_files(+Tree, +Copy, +Names, -Outcome) is det.
%
%   Give Copy the files and folders of Tree that it lacks, of Names as `git ls-files -z` lists them.

%!  detach_descriptors(+Link, -Cut) is det.
%
%   Make every open file, pipe and socket but Link harmless. Those in Cut now
%   lead nowhere.

%!  can_restrict_writing is semidet.
%!  restrict_writing(+Folder, +Bytes) is semidet.
%!  kernel_wrote is semidet.
%
%   Have confine_process/2 allow changes inside Folder. Fail where the kernel cannot keep them
%   there. The last holds if there was one since the last look. Between two looks, no more
%   than Bytes can be written.

%!  confine_process(+Link, +Cut) is semidet.
%
%   From now on the kernel refuses all that could leave a trace outside the
%   process. Fail where it cannot.

%!  kernel_refusal(-Purpose) is semidet.
%
%   The kernel has refused a call of this process since the last look. Purpose
%   is `write`, `delete`, `rename`, `process`, `socket`, `read`, `signal`, `other`,
%   or `space` if the scratch folder is full.
