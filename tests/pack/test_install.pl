:- module(test_install, []).

/** <module> The pack installs outside the checkout, and works from there

Both routes install the last commit, not the working tree.
*/

:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(readutil)).
:- use_module(library(uri)).
:- use_module('../support/subprocess').

is_git_checkout :-
    project_path('.git', Git),
    access_file(Git, exist).

% Fails the test with the command's output.
succeeds(Program, Arguments, Options) :-
    run(Program, Arguments, Options, Status, Output),
    (   Status == exit(0)
    ->  true
    ;   throw(error(format("~w ~w: ~w~n~w", [Program, Arguments, Status, Output]), _))
    ).

pack_version(Version) :-
    project_path('pack.pl', File),
    read_file_to_terms(File, Terms, []),
    memberchk(version(Version), Terms).

% The user has a home of their own, with a space in its name, and works in a folder
% below it. Prolog finds their packs by itself.
in_home(Home, Relative, Path) :-
    atomic_list_concat([Home, 'a user', Relative], /, Path).

user_runs(Home, Program, Arguments) :-
    in_home(Home, work, Work),
    in_home(Home, data, Data),
    directory_file_path(Home, target, Target),
    succeeds(Program, Arguments,
             [cwd(Work), environment(['XDG_DATA_HOME'=Data, 'CARGO_TARGET_DIR'=Target])]).

user_calls(Home, Goal) :-
    format(atom(Text), "~k", [Goal]),
    user_runs(Home, path(swipl), ['-f', none, '--on-error=status', '-g', Text, '-t', halt]).

new_home(Home) :-
    forall(member(Folder, [work, 'data/swi-prolog/pack']),
           ( in_home(Home, Folder, Path), make_directory_path(Path) )),
    project_path('tests/pack/fixtures/sign.pl', Program),
    in_home(Home, work, Work),
    copy_file(Program, Work),
    reuse_compiled_dependencies(Home).

% Cargo still compiles the project's own crates, from the installed sources.
reuse_compiled_dependencies(Home) :-
    project_path('target/release', Compiled),
    directory_file_path(Home, target, Target),
    make_directory(Target),
    (   exists_directory(Compiled)
    ->  succeeds(path(cp), ['-Rp', Compiled, Target], []),
        project_path('.', Root),
        succeeds(path(cargo),
                 [ clean, '--release', '--package', selective_unification, '--package', concolic_host,
                   '--package', concolic_probes, '--target-dir', Target ],
                 [cwd(Root)])
    ;   true
    ).

% Each version ignores the others' options. With no server, nothing is contacted.
install(Home, Folder, Spec) :-
    in_home(Home, 'data/swi-prolog/pack', Packs),
    user_calls(Home,
               ( use_module(library(prolog_pack)),
                 set_setting(prolog_pack:server, ''),
                 working_directory(_, Folder),
                 pack_install(Spec, [ interactive(false), inquiry(false), register(false),
                                      package_directory(Packs), pack_directory(Packs) ]) )).

install_by(archive, Home) :-
    clone(Home, Clone),
    succeeds(path(make), [dist], [cwd(Clone)]),
    pack_version(Version),
    format(atom(Name), "selective_unification-~w.tgz", [Version]),
    directory_file_path(Clone, Name, Made),
    directory_file_path(Home, Name, Archive),
    rename_file(Made, Archive),
    delete_directory_and_contents(Clone),
    install(Home, Home, Archive).
install_by(git, Home) :-
    clone(Home, Clone),
    install(Home, Clone, '.').

clone(Home, Clone) :-
    project_path('.', Root),
    uri_file_name(URL, Root),
    in_home(Home, selective_unification, Clone),
    succeeds(path(git), [clone, '--quiet', URL, Clone], []).

solver_runs(Home) :-
    user_calls(Home,
               ( use_module(library(selective_unification)),
                 selective_unify(p(N), [p(s(a)), p(s(_))], [p(f(_))], [N], Instance),
                 Instance == p(s(a)) )).

generator_loads(Home) :-
    user_calls(Home, use_module(library(concolic))).

% Command is Program-Arguments, a way to start the generator.
command(Home, Script-[]) :-
    in_home(Home, 'data/swi-prolog/pack/selective_unification/bin/concolic', Script).
command(Home, Link-[]) :-
    once(command(Home, Script-_)),
    in_home(Home, 'linked-concolic', Link),
    link_file(Script, Link, symbolic).
command(_, path(swipl)-[concolic]) :-
    current_prolog_flag(version, Version),
    Version >= 90118.

generator_runs(Home, Program-Arguments0) :-
    append(Arguments0, ['sign.pl', '--entry', 'sign(+integer,-)', '--output', 'sign.plt'],
           Arguments),
    user_runs(Home, Program, Arguments),
    in_home(Home, 'work/sign.plt', Tests),
    read_file_to_string(Tests, Text, []),
    once(sub_string(Text, _, _, _, "sign(4711")),
    run_prolog(['--on-error=status', '--on-warning=status', '-g', run_tests, '-t', halt, Tests],
               [], exit(0), _),
    delete_file(Tests).

:- begin_tests(install).

test(versions_agree) :-
    pack_version(Version),
    project_path('Cargo.toml', Manifest),
    read_file_to_string(Manifest, Text, []),
    format(string(Line), "~nversion = \"~w\"~n", [Version]),
    once(sub_string(Text, _, _, _, Line)).

test(installed_pack_works, [condition(is_git_checkout), forall(member(Route, [archive, git]))]) :-
    with_temporary_folder(
        Home,
        ( new_home(Home),
          install_by(Route, Home),
          solver_runs(Home),
          generator_loads(Home),
          forall(command(Home, Command), generator_runs(Home, Command))
        )).

:- end_tests(install).
