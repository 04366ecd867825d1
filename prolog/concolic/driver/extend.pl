:- module(concolic_extend,
          [ own_tests/4                 % +Context, +Version, +Options, -OwnTests
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [list_to_set/2, member/2]).
:- use_module(library(option), [option/2]).
:- use_module('../exec/budget', [seconds_left/3]).
:- use_module('../process/worker_pool', [run_all/3]).
:- use_module('../program/project').
:- use_module(options).
:- use_module(versions).

/** <module> Run the suite of `--extend` from the folder in which it passes

A suite may name its sources and data relative to the folder that its authors start it from, and
nothing says which that is. So it is tried from the likely ones, until all its tests pass or
there is no time. Last it is tried from a scratch folder, for tests that make files where they run.
*/

%!  own_tests(+Context, +Version, +Options, -OwnTests) is det.
%
%   OwnTests is that of run_own_tests/5 for the run in which the fewest tests failed.
%
%   @error that of the first run, if the suite loads in none.

own_tests(Context, Version, Options, OwnTests) :-
    option_values(extend, Options, Given),
    test_files(Given, Files),
    findall(Folder, likely_folder(Files, Version, Options, Folder), Repeated),
    list_to_set(Repeated, [First|Others]),
    version_pool([Version.server], Options, one_task, Workers),
    Suite = suite(Context, Files, Workers),
    run_from(Suite, First-in_place, Reply0),
    findall(Folder-in_place, member(Folder, Others), Places),
    foldl(better_run(Suite), Places, Reply0, Reply1),
    (   Reply1 = done(Best)
    ->  better_run(Suite, Best.folder-in_scratch, Reply1, done(OwnTests))
    ;   Reply1 = fault(Error),
        throw(Error)
    ).

likely_folder([File|_], Version, Options, Folder) :-
    (   project_home(File, Folder), memberchk(Folder, Version.plan.homes)
    ;   option(folder(Folder), Options)
    ;   file_directory_name(File, Folder)
    ;   member(Folder, Version.plan.homes)
    ;   Version.about.files = [Source|_], file_directory_name(Source, Folder)
    ).

better_run(Suite, Place, Reply0, Reply) :-
    Suite = suite(Context, _, _),
    (   worth_another_run(Context, Reply0),
        run_from(Suite, Place, done(Run)),
        \+ ( Reply0 = done(Before), get_dict(failed, Before, Failed), Failed =< Run.failed )
    ->  Reply = done(Run)
    ;   Reply = Reply0
    ).

% A suite that fails everywhere must leave most of the time to the search.
worth_another_run(Context, Reply) :-
    seconds_left(Context, own_tests, Left),
    (   Reply = done(Run)
    ->  Run.failed > 0,
        Left - Run.seconds > Context.time_limit / 4
    ;   Left > 0
    ).

run_from(suite(Context, Files, Workers), Place, Reply) :-
    run_all([concolic_own_tests:run_own_tests(Context, Files, Place)], [Found], Workers),
    Reply = Found.
