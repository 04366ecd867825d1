:- module(subprocess,
          [ run/5,                      % +Program, +Arguments, +Options, -Status, -Output
            run_prolog/4,               % +Arguments, +Options, -Status, -Output
            project_path/2,             % +Relative, -Path
            prefer_this_prolog/0,
            with_temporary_folder/2     % -Folder, :Goal
          ]).

/** <module> Run other processes, for tests and benchmarks */

:- use_module(library(filesex)).
:- use_module(library(option)).
:- use_module(library(process)).
:- use_module(library(readutil)).

:- meta_predicate with_temporary_folder(-, 0).

%!  run(+Program, +Arguments, +Options, -Status, -Output:string) is det.
%
%   Runs Program with no input. Output is all that it wrote to standard output
%   and error. Status is exit(Code), killed(Signal) or `timeout`. Options:
%
%     - time_limit(+Seconds)
%       Kill the process and its children after this long. The default is 600.
%     - cwd(+Folder)
%     - environment(+Pairs)
%       Name=Value pairs to add to the environment.

run(Program, Arguments, Options, Status, Output) :-
    option(time_limit(Limit), Options, 600),
    option(cwd(Folder), Options, '.'),
    option(environment(Environment), Options, []),
    setup_call_cleanup(
        tmp_file_stream(utf8, Log, Stream),
        ( setup_call_cleanup(
              process_create(Program, Arguments,
                             [ stdin(null), stdout(stream(Stream)), stderr(stream(Stream)),
                               cwd(Folder), environment(Environment),
                               detached(true), process(Pid) ]),
              wait(Pid, Limit, Status0),
              end_group(Pid)),
          read_file_to_string(Log, Output, [encoding(octet)])
        ),
        ( close(Stream), delete_file(Log) )),
    Status = Status0.

wait(Pid, Limit, Status) :-
    get_time(Start),
    repeat,
    process_wait(Pid, Status, [timeout(0)]),
    get_time(Now),
    (   ( Status \== timeout ; Now - Start > Limit )
    ->  !
    ;   sleep(0.005),
        fail
    ).

% Both steps raise an error if nothing is left to end.
end_group(Pid) :-
    catch(process_group_kill(Pid, kill), error(existence_error(_, _), _), true),
    catch(process_wait(Pid, _), error(_, _), true).

%!  run_prolog(+Arguments, +Options, -Status, -Output:string) is det.
%
%   As run/5, for the Prolog that is running now, without the user's
%   initialisation file and packs.

run_prolog(Arguments, Options, Status, Output) :-
    current_prolog_flag(executable, Swipl),
    run(Swipl, ['-f', none, '--packs=false'|Arguments], Options, Status, Output).

%!  project_path(+Relative, -Path) is det.
%
%   Path is the absolute name of the project's file Relative.

project_path(Relative, Path) :-
    module_property(subprocess, file(Here)),
    atom_concat('../../', Relative, FromHere),
    absolute_file_name(FromHere, Path, [relative_to(Here)]).

%!  prefer_this_prolog is det.
%
%   From now on, child processes that look for `swipl`, such as bin/concolic and
%   make, find the Prolog that is running now.

prefer_this_prolog :-
    current_prolog_flag(executable, Swipl),
    file_directory_name(Swipl, Folder),
    getenv('PATH', Path0),
    atomic_list_concat([Folder, Path0], :, Path),
    setenv('PATH', Path),
    setenv('SWIPL', Swipl).

%!  with_temporary_folder(-Folder, :Goal) is semidet.
%
%   Calls Goal once with a new folder, and then deletes the folder.

with_temporary_folder(Folder, Goal) :-
    tmp_file(folder, Folder),
    setup_call_cleanup(make_directory(Folder),
                       once(Goal),
                       delete_directory_and_contents(Folder)).
