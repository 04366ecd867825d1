:- module(concolic_foreign,
          [ link_pair/2, link_close/1, link_send/2, link_receive/2, link_ready/3,
            link_pass/2, link_take/2, inherited_link/1,
            slate_begin/3, slate_postpone/2, slate_end/1, slate_overdue/2, slate_label/2,
            slate_used/2, slate_interrupt/1, slate_interrupted/1,
            spawn_process/4, fork_process/2, lead_group/0, exit_process/0,
            nudge_process/1, reap_process/2, single_threaded/0,
            detach_descriptors/2, confine_process/2, confine_thread/1, kernel_refusal/1
          ]).
:- set_module(base(system)).

/** <module> The predicates of the crate concolic-host

A _link_ is one end of a connection, known by a number. It carries strings of
bytes. Its two ends also share a _slate_, on which a worker writes what it is
running and until when.

The library is opened without library(shlib): the process that loads the
program under test loads no library before it.
*/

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

%!  slate_begin(+Link, +Label, +Seconds:float) is det.
%!  slate_postpone(+Link, +Seconds:float) is det.
%!  slate_end(+Link) is det.
%!  slate_overdue(+Link, -Seconds) is semidet.
%!  slate_label(+Link, -Label) is semidet.
%
%   A run with a Label of bytes is under way, and may be Seconds past its time.

%!  slate_used(+Link, -Seconds) is det.
%
%   The runs so far took Seconds, if none counts for more than an eighth of what it was allowed.

%!  slate_interrupt(+Link) is det.
%!  slate_interrupted(+Link) is semidet.

%!  spawn_process(+Program:string, +Arguments:list(string), +Link, -Pid) is det.
%!  inherited_link(-Link) is det.
%
%   Start Program in a process group of its own. It gets Link from the second.

%!  fork_process(+Link, -Pid) is det.
%
%   Pid is `self` in the child, which keeps no link but Link, has no standard
%   streams, and dies with its parent.

%!  lead_group is det.
%!  exit_process is det.
%
%   A process exits without flushing a stream or running a hook. If it leads a
%   group, that ends with it.

%!  nudge_process(+Pid) is det.
%
%   Send the signal `usr1`.

%!  reap_process(+Pid, -Status) is det.
%
%   End a child and its group. Status is a signal such as 'SIGSEGV', or `exit`.

%!  single_threaded is semidet.

%!  detach_descriptors(+Link, -Cut) is det.
%
%   Make every open file, pipe and socket but Link harmless. Those in Cut now
%   lead nowhere.

%!  confine_process(+Link, +Cut) is semidet.
%!  confine_thread(+Link) is semidet.
%
%   From now on the kernel refuses all that could leave a trace outside the
%   process. Fail where it cannot.

%!  kernel_refusal(-Purpose) is semidet.
%
%   The kernel has refused a call of this process since the last look. Purpose
%   is `write`, `delete`, `rename`, `process`, `socket`, `read`, `signal` or
%   `other`.

load_library :-
    module_property(concolic_foreign, file(Source)),
    file_directory_name(Source, Here),
    current_prolog_flag(arch, Arch),
    current_prolog_flag(shared_object_extension, Extension),
    format(atom(File), '~w/../../../lib/~w/concolic_host.~w', [Here, Arch, Extension]),
    (   exists_file(File),
        open_shared_object(File, Handle),
        call_shared_object_function(Handle, install),
        current_predicate(link_pair/2)
    ->  true
    ;   use_module('../../selective_unification', []),      % It words the error.
        throw(error(existence_error(foreign_library, selective_unification), _))
    ).

:- load_library.
