:- module(test_prerequisites, []).

/** <module> A missing tool is named before the build, and a stale library is refused */

:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module('../support/subprocess').

mentions(Text, Part) :-
    once(sub_string(Text, _, _, _, Part)).

%   make(+Arguments, +Broken, -Status, -Output) is det.
%
%   Runs make where there is nothing to build and no tool can have an effect: cargo,
%   apt-get, sudo and the tools in the list Broken only say that they were called.

make(Arguments, Broken, Status, Output) :-
    with_temporary_folder(
        Folder,
        ( forall(member(File, ['Makefile', 'pack.pl', scripts]),
                 ( project_path(File, Original),
                   directory_file_path(Folder, File, Link),
                   link_file(Original, Link, symbolic) )),
          forall(member(Tool, [cargo, 'apt-get', sudo|Broken]), stand_in(Folder, Tool)),
          getenv('PATH', Path),
          format(atom(Setting), "PATH=~w:~w", [Folder, Path]),
          run(path(env), ['-u', 'MAKEFLAGS', '-u', 'CARGO', '-u', 'SWIPL', Setting, make|Arguments],
              [cwd(Folder)], Status, Output)
        )).

stand_in(Folder, Tool) :-
    directory_file_path(Folder, Tool, File),
    setup_call_cleanup(open(File, write, Out),
                       format(Out, "#!/bin/sh~necho called ~w \"$@\"~n", [Tool]),
                       close(Out)),
    chmod(File, +x).

hidden(cargo, 'CARGO=/nonexistent/cargo').
hidden(swipl, 'SWIPL=/nonexistent/swipl').

:- begin_tests(prerequisites).

test(build_starts_when_nothing_is_missing) :-
    make([], [], _, Output),
    mentions(Output, "called cargo build").

test(missing_tool_is_named, [forall(hidden(Tool, Setting)), Status == exit(2)]) :-
    make([Setting], [], Status, Output),
    atom_concat('Missing ', Tool, Complaint),
    mentions(Output, Complaint),
    \+ mentions(Output, "cargo build").

test(pack_targets_install_nothing, forall(member(Target, [build, check, install]))) :-
    make([Target], [swipl], exit(2), Output),
    mentions(Output, "swi-prolog-nox"),
    \+ mentions(Output, "apt-get").

test(readme_targets_install_and_say_so,
     [condition(exists_file('/etc/debian_version')), forall(member(Target, [demo, test]))]) :-
    make([Target], [swipl], exit(2), Output),
    mentions(Output, "Installing with apt-get: swi-prolog-nox"),
    mentions(Output, "apt-get install").

:- end_tests(prerequisites).

:- begin_tests(other_version, [condition(exists_directory('/proc/self'))]).

test(library_is_refused) :-
    project_path('.', Root),
    with_temporary_folder(
        Folder,
        ( directory_file_path(Folder, 'other_version.so', Shim),
          run(path(cc), ['-shared', '-fPIC', '-o', Shim, 'tests/pack/fixtures/other_version.c'],
              [cwd(Root)], exit(0), _),
          run_prolog([ '-p', 'library=prolog',
                       '-g', 'use_module(library(selective_unification))',
                       '-g', 'selective_unify(p(_), [], [], [], _)', '-t', halt ],
                     [cwd(Root), environment(['LD_PRELOAD'=Shim])], Status, Output)
        )),
    assertion(memberchk(Status, [exit(1), exit(2)])),
    string_lower(Output, Text),
    assertion(mentions(Text, "rebuild")),
    assertion(mentions(Text, "8.5.4")).

:- end_tests(other_version).
