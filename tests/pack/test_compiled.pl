:- module(test_compiled, []).

/** <module> Compiled Prolog is kept for each Prolog, and is made again when it is stale

The variable OTHER_SWIPL may name a Prolog of another version. Without it, this Prolog with
a copy of its home stands in for one.
*/

:- use_module(library(debug)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(readutil)).
:- use_module('../support/subprocess').
:- use_module(scratch_pack).

in(Folder, Relative, Path) :-
    atomic_list_concat([Folder, Relative], /, Path).

matching(Folder, Pattern, Paths) :-
    findall(Path, directory_member(Folder, Path, [recursive(true), matches(Pattern)]), Paths).

%   generates(+Pack, +Prefix) is det.
%
%   The generator does its job, when env(1) is given Prefix before it. Its report is all that it prints.

generates(Pack, Prefix) :-
    in(Pack, 'bin/concolic', Script),
    project_path('tests/pack/fixtures/sign.pl', Program),
    append(Prefix, [Script, Program, '--entry', 'sign(+integer,-)', '--output', '/dev/null'],
           Arguments),
    in(Pack, '../errors', Errors),
    succeeds(path(sh), ['-c', 'env "$@" 2>"$0"', Errors|Arguments], [], Report),
    mentions(Report, "3/3"),
    read_file_to_string(Errors, Complaints, []),
    assertion(Complaints == "").

help(Pack, Help) :-
    in(Pack, 'bin/concolic', Script),
    succeeds(Script, ['--help'], [], Help).

% Each index below Folder, with the time at which it was written.
indexes(Folder, Indexes) :-
    matching(Folder, index, Files),
    findall(File-Time, ( member(File, Files), time_file(File, Time) ), Unsorted),
    sort(Unsorted, Indexes).

write_to(File, Mode, Text) :-
    setup_call_cleanup(open(File, Mode, Out), write(Out, Text), close(Out)).

replace(File, Old, New) :-
    read_file_to_string(File, Before, []),
    atomic_list_concat([Start, End], Old, Before),
    atomic_list_concat([Start, End], New, After),
    write_to(File, write, After).

spoil(included_file, Pack) :-
    in(Pack, 'prolog/concolic/process/support/restoring.pl', File),
    write_to(File, append, "% A change.\n").
spoil(copy, Pack) :-
    matching(Pack, 'cli-*.qlf', [Copy]),
    write_to(Copy, write, "SWI-Prolog").
spoil(copy_is_gone, Pack) :-
    matching(Pack, 'cli-*.qlf', [Copy]),
    delete_file(Copy).
spoil(index, Pack) :-
    matching(Pack, index, [Index]),
    write_to(Index, write, "index(stamps(").

other_prolog(_, [Setting]) :-
    getenv('OTHER_SWIPL', Other),
    !,
    atom_concat('SWIPL=', Other, Setting).
other_prolog(Pack, [Setting]) :-
    current_prolog_flag(home, Home),
    in(Pack, '../home', Copy),
    succeeds(path(cp), ['-RLp', Home, Copy], []),
    atom_concat('SWI_HOME_DIR=', Copy, Setting).

% Root may write anywhere, unless it gives that right up.
obeying_modes(Prefix) :-
    succeeds(path(id), ['-u'], [], User),
    (   User == "0\n"
    ->  Prefix = [setpriv, '--bounding-set=-dac_override', '--inh-caps=-dac_override'],
        append(Prefix, [true], Trial),
        run(path(env), Trial, [], exit(0), _)
    ;   Prefix = []
    ).

read_only(Pack, Goal) :-
    setup_call_cleanup(succeeds(path(chmod), ['-R', 'a-w', Pack], []),
                       once(Goal),
                       succeeds(path(chmod), ['-R', 'u+w', Pack], [])).

generates_at_home(Pack, Home) :-
    obeying_modes(Prefix),
    atom_concat('HOME=', Home, Setting),
    generates(Pack, ['-u', 'XDG_CACHE_HOME', Setting|Prefix]).

:- begin_tests(compiled).

test(two_prologs_work_in_any_order) :-
    with_scratch_pack(
        Pack,
        ( other_prolog(Pack, Other),
          generates(Pack, []),
          generates(Pack, Other),
          indexes(Pack, Before),
          generates(Pack, []),
          generates(Pack, Other),
          indexes(Pack, After)
        )),
    assertion(Before = [_, _]),
    assertion(After == Before).

test(a_copy_is_used_until_its_source_changes) :-
    with_scratch_pack(
        Pack,
        ( in(Pack, 'prolog/concolic/driver/cli.pl', Source),
          set_time_file(Source, _, [modified(2000000)]),
          help(Pack, _),
          replace(Source, 'Show this help', 'Show this HELP'),
          set_time_file(Source, _, [modified(2000000)]),        % The change cannot be seen.
          help(Pack, Unseen),
          set_time_file(Source, _, [modified(1000000)]),        % An older file is a change too.
          help(Pack, Seen)
        )),
    mentions(Unseen, "Show this help"),
    mentions(Seen, "Show this HELP").

test(stale_copies_are_made_again) :-
    with_scratch_pack(
        Pack,
        ( help(Pack, Help),
          forall(member(What, [included_file, copy, copy_is_gone, index]),
                 ( spoil(What, Pack),
                   indexes(Pack, [Index-Before]),
                   help(Pack, Again),
                   assertion(Again == Help),
                   indexes(Pack, [Index-After]),
                   assertion(What-After \== What-Before) ))
        )).

test(first_runs_may_start_together) :-
    with_scratch_pack(
        Pack,
        ( succeeds(path(sh), ['-c', 'for i in 1 2 3; do bin/concolic --help >$i 2>&1 & done; wait'],
                   [cwd(Pack)]),
          help(Pack, Help),
          forall(( between(1, 3, Run), in(Pack, Run, File) ),
                 ( read_file_to_string(File, Output, []), assertion(Output == Help) ))
        )).

test(a_read_only_pack_uses_the_cache_of_the_user, condition(obeying_modes(_))) :-
    with_scratch_pack(
        Pack,
        ( in(Pack, '../ann', Home),
          make_directory(Home),
          read_only(Pack, generates_at_home(Pack, Home)),
          in(Home, '.cache/selective_unification', Cache),
          assertion(indexes(Cache, [_])),
          assertion(indexes(Pack, []))
        )).

test(with_nowhere_to_write_the_source_is_loaded, condition(obeying_modes(_))) :-
    with_scratch_pack(
        Pack,
        ( in(Pack, '../nobody', Home),
          read_only(Pack, generates_at_home(Pack, Home)),
          assertion(\+ exists_directory(Home))
        )).

:- end_tests(compiled).
