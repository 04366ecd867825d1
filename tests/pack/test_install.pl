:- module(test_install, []).

/** <module> The pack installs by the commands of docs/install.md, and works from there

Each route installs the last commit, not the working tree.
*/

:- use_module(library(debug)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(readutil)).
:- use_module(library(uri)).
:- use_module('../support/subprocess').
:- use_module(scratch_pack).

is_git_checkout :-
    project_path('.git', Git),
    access_file(Git, exist).

% The processor of this machine, if the binary archive is for it.
binary_arch(Processor) :-
    is_git_checkout,
    current_prolog_flag(arch, Arch),
    member(Processor, [x86_64, aarch64]),
    atom_concat(Processor, '-linux', Arch),
    !.

pack_version(Version) :-
    project_path('pack.pl', File),
    read_file_to_terms(File, Terms, []),
    memberchk(version(Version), Terms).

% The first block of shell commands below a heading of the manual.
documented(Heading, Commands) :-
    project_path('docs/install.md', File),
    read_file_to_string(File, Manual, []),
    atomic_list_concat(['\n## ', Heading, '\n'], Line),
    atomic_list_concat([_, Below], Line, Manual),
    atomic_list_concat([_, Block|_], '```sh\n', Below),
    atomic_list_concat([Commands|_], '```', Block).

%   new_user(+Folder, +Name, +Environment, -User) is det.
%
%   User is user(Home, Environment). They have a pack folder and no pack server: an install
%   that would contact one fails.

new_user(Folder, Name, Extra, User) :-
    directory_file_path(Folder, Name, Home),
    User = user(Home, ['XDG_DATA_HOME'=Data, 'XDG_CONFIG_HOME'=Config|Extra]),
    home_path(User, data, Data),
    home_path(User, config, Config),
    forall(member(Relative, ['data/swi-prolog/pack', 'config/swi-prolog']),
           ( home_path(User, Relative, Path), make_directory_path(Path) )),
    home_path(User, 'config/swi-prolog/init.pl', Init),
    setup_call_cleanup(
        open(Init, write, Out),
        format(Out, ":- use_module(library(prolog_pack)), set_setting(prolog_pack:server, '').~n", []),
        close(Out)).

home_path(user(Home, _), Relative, Path) :-
    directory_file_path(Home, Relative, Path).

% Cargo still compiles the project's own crates, from the installed sources. To optimise them
% would take a minute, and show nothing about the install.
user_with_rust(Folder, User) :-
    directory_file_path(Folder, target, Target),
    new_user(Folder, 'a builder', ['CARGO_TARGET_DIR'=Target], User),
    project_path('target/release', Compiled),
    make_directory(Target),
    unoptimised(Folder),
    (   exists_directory(Compiled)
    ->  succeeds(path(cp), ['-Rp', Compiled, Target], []),
        project_path('.', Root),
        succeeds(path(cargo),
                 [ clean, '--release', '--package', selective_unification, '--package', concolic,
                   '--target-dir', Target ],
                 [cwd(Root)])
    ;   true
    ).

unoptimised(Folder) :-
    directory_file_path(Folder, '.cargo', Settings),
    make_directory(Settings),
    directory_file_path(Settings, 'config.toml', File),
    setup_call_cleanup(open(File, write, Out),
                       forall(member(Crate, [selective_unification, concolic]),
                              format(Out, "[profile.release.package.~w]~nopt-level = 0~n", [Crate])),
                       close(Out)).

user_without_tools(Folder, User) :-
    directory_file_path(Folder, tools, Tools),
    make_directory(Tools),
    forall(member(Tool, [swipl, cp, dirname, ln, locale, mkdir, readlink, rm]),
           ( absolute_file_name(path(Tool), Original, [access(execute)]),
             directory_file_path(Tools, Tool, Link),
             link_file(Original, Link, symbolic) )),
    new_user(Folder, 'a user', ['PATH'=Tools], User).

% The user types the Lines, starting in their home.
types(user(Home, Environment), Lines, Output) :-
    atomic_list_concat(Lines, '\n', Script),
    succeeds(path(sh), ['-ec', Script], [cwd(Home), environment(Environment)], Output).

cloning(Commands0, Commands) :-
    project_path('.', Root),
    uri_file_name(URL, Root),
    format(atom(Quoted), '"~w"', [URL]),
    atomic_list_concat([Before, After], 'URL', Commands0),
    atomic_list_concat([Before, Quoted, After], Commands).

%   pack_works(+User) is det.
%
%   The README's query runs, and so does its job, by each way to start the generator.

pack_works(User) :-
    types(User,
          [ 'swipl -g "use_module(library(selective_unification)), use_module(library(concolic)), \c
                       selective_unify(p(N), [p(s(a)), p(s(_))], [p(f(_))], [N], I), print(I)" -t halt' ],
          Answer),
    assertion(Answer == "p(s(a))"),
    documented('The `concolic` command', Linking),
    types(User, ['HOME=$PWD', Linking, 'cp -R "$pack/examples/durations" .'], _),
    forall(command(Command), job_runs(User, Command)).

command('../data/swi-prolog/pack/selective_unification/bin/concolic').
command('../.local/bin/concolic').
command('swipl concolic') :-
    current_prolog_flag(version, Version),
    Version >= 90118.

job_runs(User, Command) :-
    atom_concat(Command, ' . -o durations.plt', Generate),
    types(User,
          [ 'cd durations', Generate,
            'swipl --on-error=status --on-warning=status -g run_tests -t halt durations.plt',
            'rm durations.plt' ],
          Output),
    mentions(Output, "evaluation_error(zero_divisor)"),
    mentions(Output, "6/6"),
    mentions(Output, "passed").

% The limit is on processor time, which a busy machine does not stretch.
binary_archive_works(Folder, Builder, Processor) :-
    atom_concat('export ARCHS=', Processor, Choice),
    documented('Making the binary archive', Making),
    user_without_tools(Folder, User),
    types(Builder, ['cd selective_unification', Choice, Making, 'mv dist/*.tgz "../../a user"'], _),
    documented('From the binary archive', Installing),
    types(User, ['ulimit -t 5', Installing], _),
    pack_works(User).

:- begin_tests(install).

test(versions_agree) :-
    pack_version(Version),
    project_path('Cargo.toml', Manifest),
    read_file_to_string(Manifest, Text, []),
    format(string(Line), "~nversion = \"~w\"~n", [Version]),
    mentions(Text, Line).

test(from_the_source_archive, condition(is_git_checkout)) :-
    cloning('git clone URL clone', Clone),
    documented('From the source archive', Installing),
    with_temporary_folder(
        Folder,
        ( user_with_rust(Folder, User),
          types(User, [Clone, 'cd clone', Installing, 'cd ..', 'rm -rf clone'], _),
          pack_works(User)
        )).

% One test, so that the archive takes the libraries that the clone has built.
test(from_git_and_from_the_binary_archive, condition(is_git_checkout)) :-
    documented('From git', Commands),
    cloning(Commands, Installing),
    with_temporary_folder(
        Folder,
        ( user_with_rust(Folder, User),
          types(User, [Installing], _),
          pack_works(User),
          forall(binary_arch(Processor), binary_archive_works(Folder, User, Processor))
        )).

:- end_tests(install).
