:- module(bench_scale, []).

/** <module> The command on very small and very large programs

    swipl benches/scale.pl [start | wide | exports | facts | million | jobs] ...

The programs are made here, and get the default limit of 10 s. `Loading` is the time that
plain Prolog takes to load one. Memory is the peak of the largest process, where there
is a /proc to read it from.
*/

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(readutil)).
:- use_module(generator/measure).

:- initialization(main, main).

:- meta_predicate with_peak(0, -), best_time(0, -).

main(Names) :-
    forall(( member(Name, [start, wide, exports, facts, million, jobs]), wanted(Names, Name) ),
           with_temporary_folder(Folder, bench(Name, Folder))).

bench(start, Folder) :-
    write_program(Folder, format("p(a).~n")),
    best_time(run_prolog(['-g', 'use_module(library(plunit))', '-t', halt], [], exit(0), _), Floor),
    project_path('bin/concolic', Command),
    best_time(run(Command, ['p.pl'], [cwd(Folder)], exit(0), _), Seconds),
    Ratio is Seconds / Floor,
    format("One fact: ~3f s, ~1f times the ~3f s of loading plunit~n", [Seconds, Ratio, Floor]).
bench(wide, Folder) :-
    row(['wide: clauses', entered, tests, 'a clause', seconds, 'of the last']),
    foldl(wide_row(Folder), [40, 400, 4000], none, _).
bench(exports, Folder) :-
    large_row('2,000 exports', Folder, exports(2000)).
bench(facts, Folder) :-
    large_row('200,000 facts', Folder, facts(200 000)).
bench(million, Folder) :-
    large_row('1,000,000 facts', Folder, facts(1 000 000)).
bench(jobs, Folder) :-
    write_program(Folder, exports(2000)),
    findall(Runs, ( member(Jobs, [1, 2]), concolic(Folder, ['p.pl', '--jobs', Jobs], Run),
                    get_dict(runs, Run.report, Runs) ),
            [One, Two]),
    Ratio is Two / One,
    format("2,000 exports: ~D inputs with two jobs, ~2f times the ~D with one~n", [Two, Ratio, One]).

% All should be entered, by at most 1.3 tests for a clause, in at most 15 times the last row's time.
wide_row(Folder, Exports, Before, Seconds) :-
    write_program(Folder, wide(Exports)),
    concolic(Folder, ['p.pl', '--output', 'p.plt', '--force'], Run),
    directory_file_path(Folder, 'p.pl', File),
    entered([cwd(Folder), time_limit(300)], File, bodies-['p.plt'], Counts),
    total(Counts, Entered/Clauses),
    length(Run.report.tests, Tests),
    Share is float(Tests / Clauses),
    Seconds = Run.seconds,
    ( Before == none -> Growth = (-) ; Growth is Seconds / Before ),
    row([Clauses, Entered, Tests, Share, Seconds, Growth]).

large_row(Title, Folder, Program) :-
    write_program(Folder, Program),
    with_peak(timed(run_prolog(['-g', 'sleep(0.1)', '-t', halt, 'p.pl'], [cwd(Folder)], exit(0), _), Loading),
              Plain),
    with_peak(concolic(Folder, ['p.pl', '--output', 'p.plt'], Run), Peak),
    (   Run.status == exit(0)
    ->  length(Run.report.tests, Tests),
        [File] = Run.report.files,
        format("~w: ~1f s, loading ~1f s; ~D tests enter ~D of ~D clauses; ~D MB, plain Prolog ~D MB~n",
               [Title, Run.seconds, Loading, Tests, File.entered, File.clauses, Peak, Plain])
    ;   format("~w: ~w~n~s", [Title, Run.status, Run.output])
    ).

write_program(Folder, Writer) :-
    directory_file_path(Folder, 'p.pl', File),
    setup_call_cleanup(tell(File), Writer, told).

wide(Count) :-
    findall(Name/2, ( between(1, Count, N), atom_concat(r, N, Name) ), Exports),
    format(":- module(p, ~q).~n", [Exports]),
    forall(nth1(N, Exports, Name/_),
           ( format("%! ~w(+X, -Y) is semidet.~n", [Name]),
             forall(between(1, 5, K),
                    format("~w(c~d(N), Y) :- integer(N), N < ~d, Y is N * ~d.~n", [Name, K, K, N]))
           )).

exports(Count) :-
    findall(Name/2, ( between(1, Count, N), atom_concat(p, N, Name) ), Exports),
    format(":- module(p, ~q).~n", [Exports]),
    forall(( nth1(N, Exports, Name/_), between(1, 10, K), Low is N + 10 * K, High is Low + 10 ),
           format("~w(X, r~d) :- integer(X), X >= ~d, X < ~d.~n", [Name, K, Low, High])).

facts(Count) :-
    format(":- module(p, [costly/1]).~ncostly(Id) :- item(Id, _, Price, _), Price > 900.~n"),
    forall(between(1, Count, N),
           ( Price is N mod 1000,
             format("item(~d, name_of_item_~d, ~d, on_the_shelf).~n", [N, N, Price])
           )).

best_time(Goal, Seconds) :-
    aggregate_all(min(Time), ( between(1, 7, _), timed(Goal, Time) ), Seconds).

% Megabytes is the most that any process below this one has held.
with_peak(Goal, Megabytes) :-
    flag(peak, _, 0),
    thread_create(watch, Watcher),
    call_cleanup(once(Goal), ( thread_send_message(Watcher, stop), thread_join(Watcher) )),
    flag(peak, Kilobytes, Kilobytes),
    Megabytes is Kilobytes // 1024.

watch :-
    current_prolog_flag(pid, Pid),
    thread_self(Watcher),
    repeat,
    forall(( descendant(Pid, Other), high_water(Other, Kilobytes) ),
           flag(peak, Old, max(Old, Kilobytes))),
    thread_get_message(Watcher, stop, [timeout(0.05)]),
    !.

descendant(Pid, Descendant) :-
    proc_words('/proc/~w/task/~w/children', [Pid, Pid], Children),
    member(Child, Children),
    ( Descendant = Child ; descendant(Child, Descendant) ).

high_water(Pid, Kilobytes) :-
    proc_words('/proc/~w/status', [Pid], Words),
    once(nextto("VmHWM:", Number, Words)),
    number_string(Kilobytes, Number).

proc_words(Format, Arguments, Words) :-
    format(atom(File), Format, Arguments),
    catch(read_file_to_string(File, Text, []), error(_, _), fail),
    split_string(Text, " \t\n", "", Fields),
    subtract(Fields, [""], Words).
