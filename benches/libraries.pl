:- module(bench_libraries, []).

/** <module> No false word on the installed libraries

    swipl benches/libraries.pl [--time-limit=SECONDS] [--busy] [NAME ...]

Each library is compared with a copy of itself, which must show no difference. Then
it gets tests. They must pass backwards, from another folder, in another time zone
and, if `faketime` is installed, in another year. Their reported coverage must be
SWI-Prolog's own count.

With `--busy`, every core is kept busy meanwhile. Exits with 1 on any fault.
*/

:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(option)).
:- use_module(generator/libraries).
:- use_module(generator/measure).

:- initialization(main, main).

opt_type(time_limit, time_limit, natural).
opt_type(busy, busy, boolean).

opt_meta(time_limit, 'SECONDS').

opt_help(help(usage), " [OPTION ...] [NAME ...]").
opt_help(time_limit, "The generator's time for each run (default 3)").
opt_help(busy, "Keep every core busy").

main(Argv) :-
    argv_options(Argv, Given, Options),
    ( Given == [] -> libraries(Names) ; Names = Given ),
    option(time_limit(Limit), Options, 3),
    (   option(busy(true), Options)
    ->  current_prolog_flag(cpu_count, Cores),
        forall(between(1, Cores, _), thread_create(( repeat, fail ), _, [detached(true)]))
    ;   true
    ),
    row([library, compared, difference, tests, elsewhere, entered, coverage]),
    include(sound(Limit), Names, Sound),
    maplist(length, [Sound, Names], Counts),
    format("~d of ~d libraries without a fault~n", Counts),
    ( Sound == Names -> halt(0) ; halt(1) ).

sound(Limit, Name) :-
    absolute_file_name(library(Name), File, [file_type(prolog), access(read)]),
    with_temporary_folder(Folder,
        ( compared(Folder, File, Limit, Comparison),
          tested(Folder, File, Limit, Testing)
        )),
    append([Name|Comparison], Testing, Cells),
    row(Cells),
    Cells = [_, _, none, _, pass, _, true].

compared(Folder, File, Limit, [Judged, Difference]) :-
    file_base_name(File, Base),
    directory_file_path(Folder, Base, Copy),
    copy_file(File, Copy),
    concolic(Folder, [File, '--against', Copy, '--time-limit', Limit], Run),
    (   Run.status == exit(0), Run.report.internal_errors == []
    ->  Judged-Difference = Run.report.judged-none
    ;   format("~s", [Run.output]),
        Judged-Difference = (-)-Run.status
    ).

tested(Folder, File, Limit, Figures) :-
    directory_file_path(Folder, 'tests.plt', Tests),
    concolic(Folder, [File, '--output', Tests, '--time-limit', Limit], Run),
    Report = Run.report,
    (   Run.status == exit(0), Report.internal_errors == []
    ->  length(Report.tests, Count),
        ( pass_elsewhere(Tests) -> Passing = pass ; Passing = fail ),
        (   entered([cwd(Folder)], File, bodies-[Tests], Counts)
        ->  total(Counts, Share),
            ( true_coverage(Report, Counts) -> Truth = true ; Truth = untrue )
        ;   Share-Truth = (-)-unmeasured
        ),
        Figures = [Count, Passing, Share, Truth]
    ;   format("~s", [Run.output]),
        Figures = [Run.status, -, -, -]
    ).

pass_elsewhere(Tests) :-
    Backwards = 'findall(U:T, plunit:current_test(U, T, _, _, _), L), reverse(L, R), \c
                 forall(member(X, R), run_tests(X))',
    findall(Variable, another_year(Variable), Variables),
    tests_pass(Tests, Backwards, [cwd(/), environment(['TZ' = 'XYZ-13:45'|Variables])]).

another_year(Variable) :-
    absolute_file_name(path(faketime), Faketime, [access(execute), file_errors(fail)]),
    run(Faketime, ['-f', '+500d', sh, '-c', 'printf %s "$LD_PRELOAD"'], [], exit(0), Library),
    member(Variable, ['LD_PRELOAD' = Library, 'FAKETIME' = '+500d']).
