:- module(test_prerequisites, []).

/** <module> A missing tool is named before the build, and a Prolog that cannot work is told so */

:- use_module(library(debug)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module('../support/subprocess').
:- use_module(scratch_pack).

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

% The stand-ins that were called, each with its arguments.
calls(Output, Calls) :-
    split_string(Output, "\n", "", Lines),
    findall(Call, ( member(Line, Lines), string_concat("called ", Call, Line) ), Calls).

hidden(cargo, 'CARGO=/nonexistent/cargo').
hidden(swipl, 'SWIPL=/nonexistent/swipl').

unsupported(80504, 2, "this is SWI-Prolog 8.5.4, and version 9.0 or later is needed").
unsupported(120000, 3, "SWI-Prolog 12.0.0 has version 3 of the foreign interface").

% Runs Part in a Prolog that reports this Version, and this version of the foreign Interface.
pretending(Version, Interface, Part, Status, Output) :-
    project_path('.', Root),
    format(atom(DefineVersion), "-DVERSION=~d", [Version]),
    format(atom(DefineInterface), "-DINTERFACE=~d", [Interface]),
    arguments(Part, Arguments),
    with_temporary_folder(
        Folder,
        ( directory_file_path(Folder, 'other_version.so', Shim),
          succeeds(path(cc), [ '-shared', '-fPIC', DefineVersion, DefineInterface, '-o', Shim,
                               'tests/pack/fixtures/other_version.c' ], [cwd(Root)]),
          run_prolog(Arguments, [cwd(Root), environment(['LD_PRELOAD'=Shim])], Status, Output)
        )).

arguments(solver, [ '-p', 'library=prolog', '-g', 'use_module(library(selective_unification))',
                    '-g', 'selective_unify(p(X), [p(a)], [], [X], I), print(I)', '-t', halt ]).
arguments(generator, ['app/concolic.pl', --, 'tests/pack/fixtures/sign.pl']).

:- begin_tests(prerequisites).

test(build_starts_when_nothing_is_missing) :-
    make([], [], _, Output),
    calls(Output, [Call|_]),
    mentions(Call, "cargo build").

test(missing_tool_is_named, [forall(hidden(Tool, Setting)), Calls == []]) :-
    make([Setting], [], exit(2), Output),
    atom_concat('Missing ', Tool, Complaint),
    mentions(Output, Complaint),
    calls(Output, Calls).

test(pack_targets_install_nothing, [forall(member(Target, [build, check, install])), Calls == []]) :-
    make([Target], [swipl], exit(2), Output),
    mentions(Output, "swi-prolog-nox"),
    calls(Output, Calls).

test(readme_targets_install_and_say_so,
     [condition(exists_file('/etc/debian_version')), forall(member(Target, [demo, test]))]) :-
    make([Target], [swipl], exit(2), Output),
    mentions(Output, "Installing with apt-get: swi-prolog-nox"),
    mentions(Output, "apt-get install").

% pack_rebuild/1 starts with this target, also where the pack came as a binary archive.
test(libraries_stay_where_they_cannot_be_built_again) :-
    project_path('Makefile', Makefile),
    with_scratch_pack(
        Pack,
        ( run(path(make), ['-f', Makefile, 'CARGO=/nonexistent/cargo', distclean], [cwd(Pack)],
              exit(2), Output),
          run_prolog(['-p', 'library=prolog', '-g', 'use_module(library(selective_unification))',
                      '-g', 'selective_unify(p(_), [], [], [], _)', '-t', halt],
                     [cwd(Pack)], exit(0), _)
        )),
    mentions(Output, "Missing cargo").

:- end_tests(prerequisites).

:- begin_tests(other_version, [condition(exists_directory('/proc/self'))]).

test(solver_says_why, [forall(unsupported(Version, Interface, Reason))]) :-
    pretending(Version, Interface, solver, Status, Output),
    assertion(memberchk(Status, [exit(1), exit(2)])),
    mentions(Output, Reason).

test(generator_says_why, [forall(unsupported(Version, Interface, Reason)), Status == exit(2)]) :-
    pretending(Version, Interface, generator, Status, Output),
    mentions(Output, Reason).

test(a_later_version_with_the_same_interface_works, Status-Output == exit(0)-"p(a)") :-
    pretending(120000, 2, solver, Status, Output).

:- end_tests(other_version).
