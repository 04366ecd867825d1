:- module(corpus, []).

/** <module> Run the generator on a folder of programs

    swipl benches/corpus.pl [OPTION ...] FOLDER

For each *.pl file below FOLDER: find the clauses that its entry can reach, run
bin/concolic, run the written tests in a clean Prolog, and run them once more to
see which clauses they enter. corpus/inspect.pl does the measuring.

Exits with 1 if the generator crashed, hung, refused a sound program, accepted a
broken one, or wrote a test that fails. The programs are loaded and their tests are
run, so use it only on code that you would run.
*/

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(option)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).
:- use_module(library(random)).
:- use_module(library(readutil)).
:- use_module(library(thread)).
:- use_module('../tests/support/subprocess').

:- initialization(main, main).

opt_type(time_limit, time_limit, natural).
opt_type(sample, sample, natural).
opt_type(seed, seed, integer).
opt_type(jobs, jobs, natural).
opt_type(keep, keep, atom).

opt_meta(time_limit, 'SECONDS').
opt_meta(sample, 'N').
opt_meta(seed, 'N').
opt_meta(jobs, 'N').
opt_meta(keep, 'FOLDER').

opt_help(help(usage), " [OPTION ...] FOLDER").
opt_help(time_limit, "The generator's time for each program (default 5)").
opt_help(sample, "Take only N programs, at random").
opt_help(seed, "The seed of the sample (default 1)").
opt_help(jobs, "Programs to run at once (default: one for each core)").
opt_help(keep, "Keep the written tests and the generator's reports in FOLDER").

% The generator hangs if it runs this many seconds past its limit.
grace(15).

main(Argv) :-
    argv_options(Argv, Arguments, Options),
    (   Arguments = [Folder],
        exists_directory(Folder),
        programs(Folder, Options, Programs),
        Programs \== []
    ->  prefer_this_prolog,
        with_temporary_folder(Scratch, try_all(Folder, Programs, Scratch, Options, Results)),
        report(Results),
        (   memberchk(result(_, _, fault(_, _), _), Results)
        ->  halt(1)
        ;   true
        )
    ;   format(user_error, "Name one folder that holds *.pl files.~n", []),
        halt(2)
    ).

% The names are relative to Folder.
programs(Folder, Options, Programs) :-
    absolute_file_name(Folder, Root),
    directory_file_path(Root, '', Prefix),
    findall(Name,
            ( directory_member(Root, File, [recursive(true), extensions([pl])]),
              atom_concat(Prefix, Name, File)
            ),
            Found),
    sort(Found, All),
    (   option(sample(Size), Options)
    ->  option(seed(Seed), Options, 1),
        set_random(seed(Seed)),
        random_permutation(All, Shuffled),
        findall(Name, ( nth1(I, Shuffled, Name), I =< Size ), Sample),
        sort(Sample, Programs)
    ;   Programs = All
    ).

try_all(Folder, Programs, Scratch, Options, Results) :-
    current_prolog_flag(cpu_count, Cores),
    option(jobs(Jobs), Options, Cores),
    option(time_limit(Limit), Options, 5),
    option(keep(Output), Options, Scratch),
    maplist(task(Folder, Output, Limit), Programs, Results, Tasks),
    concurrent(Jobs, Tasks, []).

task(Folder, Output, Limit, Name, Result, try(Name, Program, Work, Limit, Result)) :-
    absolute_file_name(Name, Program, [relative_to(Folder)]),
    file_name_extension(Stem, pl, Name),
    directory_file_path(Output, Stem, Relative),
    absolute_file_name(Relative, Work).


                 /*******************************
                 *         ONE PROGRAM          *
                 *******************************/

%   try(+Name, +Program, +Work, +Limit, -Result) is det.
%
%   Result is result(Name, Reachable, Outcome, Seconds). Outcome is one of
%   tested(Entered-Unbound, Tests, Blocked), refused(Why, Message) and fault(Kind, Detail).
%   Unbound are the clauses that the tests enter which leave all outputs unbound.

try(Name, Program, Work, Limit, result(Name, Reachable, Outcome, Seconds)) :-
    make_directory_path(Work),
    (   inspect(Work, [reachable, Program], Static)
    ->  true
    ;   Static = unusable(does_not_load)
    ),
    (   Static = reachable(Reachable)
    ->  true
    ;   Reachable = []
    ),
    directory_file_path(Work, 'tests.plt', Tests),
    generate(Program, Tests, Work, Limit, Status, Report, Seconds),
    outcome(Static, Status, Report, files(Program, Tests, Work), Outcome),
    functor(Outcome, Word, _),
    format(user_error, "~w~t~8|~t~1f s~15|  ~w~n", [Word, Seconds, Name]).

generate(Program, Tests, Work, Limit, Status, Report, Seconds) :-
    project_path('bin/concolic', Concolic),
    grace(Grace),
    Patience is Limit + Grace,
    get_time(Start),
    run(Concolic, [Program, '--output', Tests, '--force', '--time-limit', Limit, '--jobs', 1],
        [cwd(Work), time_limit(Patience)], Status, Report),
    get_time(End),
    Seconds is End - Start,
    directory_file_path(Work, 'report.txt', File),
    setup_call_cleanup(open(File, write, Out, [encoding(octet)]), write(Out, Report), close(Out)).

outcome(_, timeout, _, _, Outcome) =>
    Outcome = fault(hang, "").
outcome(unusable(Why), exit(2), Report, _, Outcome), Report \== "" =>
    excerpt(Report, Message),
    Outcome = refused(Why, Message).
outcome(unusable(Why), exit(0), _, _, Outcome) =>
    Outcome = fault(accepted, Why).
outcome(reachable(_), exit(2), Report, _, Outcome) =>
    excerpt(Report, Message),
    Outcome = fault(refused, Message).
outcome(reachable(_), exit(0), _, files(Program, Tests, Work), Outcome) =>
    run_prolog(['--on-error=status', '-g', run_tests, '-t', halt, Tests],
               [cwd(Work), time_limit(60)], Status, Output),
    (   Status \== exit(0)
    ->  fault_detail(Status, Output, Detail),
        Outcome = fault(failing, Detail)
    ;   inspect(Work, [entered, Program, Tests], entered(Entered, Unbound, Count, Blocked))
    ->  Outcome = tested(Entered-Unbound, Count, Blocked)
    ;   Outcome = fault(unmeasured, "")
    ).
outcome(_, Status, Report, _, Outcome) =>
    fault_detail(Status, Report, Detail),
    Outcome = fault(crash, Detail).

inspect(Work, [Question|Files], Result) :-
    project_path('benches/corpus/inspect.pl', Script),
    directory_file_path(Work, Question, File),
    run_prolog([Script, '--', Question, File|Files], [cwd(Work), time_limit(120)], exit(0), _),
    exists_file(File),
    read_file_to_terms(File, [Result], [encoding(utf8)]),
    delete_file(File).

fault_detail(Status, Output, Detail) :-
    excerpt(Output, Excerpt),
    format(string(Detail), "~w ~w", [Status, Excerpt]).

% One line of Output, from its first error on.
excerpt(Output, Excerpt) :-
    (   sub_string(Output, Start, _, _, "ERROR")
    ->  true
    ;   Start = 0
    ),
    sub_string(Output, Start, _, 0, Rest),
    normalize_space(string(Line), Rest),
    (   sub_string(Line, 0, 240, _, Excerpt)
    ->  true
    ;   Excerpt = Line
    ).


                 /*******************************
                 *            REPORT            *
                 *******************************/

fault_title(crash, "Crashes").
fault_title(hang, "Hangs").
fault_title(failing, "Written tests that fail").
fault_title(refused, "Sound programs refused").
fault_title(accepted, "Broken programs accepted").
fault_title(unmeasured, "Coverage not measured").

refusal_title(does_not_load, "Refused, and does not load").
refusal_title(no_entry, "Refused, and defines no entry").

report(Results) :-
    report_misses(Results),
    forall(group(Results, Title, Members), report_group(Title, Members)),
    format("~nSummary~n"),
    length(Results, Programs),
    row("Programs", "~D", [Programs]),
    forall(group(Results, Title, Members),
           ( length(Members, Count), row(Title, "~D", [Count]) )),
    aggregate_all(r(count, sum(Tests), sum(Blocked)),
                  member(result(_, _, tested(_, Tests, Blocked), _), Results),
                  r(Tested, AllTests, AllBlocked)),
    row("Written tests that pass", "~D in ~D files, and ~D blocked",
        [AllTests - AllBlocked, Tested, AllBlocked]),
    aggregate_all(r(sum(S), max(S)), member(result(_, _, _, S), Results), r(Total, Longest)),
    row("Generator's time", "mean ~2f s, longest ~2f s", [Total / Programs, Longest]),
    report_coverage(Results).

group(Results, Title, Members) :-
    (   refusal_title(Kind, Title),
        Outcome = refused(Kind, Detail)
    ;   fault_title(Kind, Title),
        Outcome = fault(Kind, Detail)
    ),
    findall(Name-Detail, member(result(Name, _, Outcome, _), Results), Members).

report_group(_, []) :-
    !.
report_group(Title, Members) :-
    format("~n~w~n", [Title]),
    forall(member(Name-Detail, Members), format("  ~w~n      ~w~n", [Name, Detail])).

% A fault misses every clause.
missed(result(_, Reachable, Outcome, _), Missed) :-
    (   Outcome = tested(Entered-_, _, _)
    ->  ord_subtract(Reachable, Entered, Missed)
    ;   Missed = Reachable
    ).

report_misses(Results) :-
    findall(Count-Result,
            ( member(Result, Results),
              arg(3, Result, tested(_, _, _)),
              missed(Result, Missed),
              length(Missed, Count),
              Count > 0
            ),
            Counted),
    sort(1, @>=, Counted, WorstFirst),
    format("~nClauses not entered, by line (* if no clause of the predicate was)~n"),
    forall(member(Count-Result, WorstFirst), report_miss(Count, Result)).

report_miss(Count, Result) :-
    Result = result(Name, Reachable, tested(Entered-_, _, _), Seconds),
    length(Reachable, Total),
    format("  ~w: ~d of ~d, after ~1f s~n", [Name, Count, Total, Seconds]),
    missed(Result, Missed),
    findall(Predicate-Line, member(clause(Predicate, _, Line), Missed), Pairs),
    group_pairs_by_key(Pairs, Groups),
    forall(member(Predicate-Lines, Groups),
           (   (   memberchk(clause(Predicate, _, _), Entered)
               ->  Mark = ' '
               ;   Mark = (*)
               ),
               format("    ~w ~q ~w~n", [Mark, Predicate, Lines])
           )).

report_coverage(Results) :-
    findall(Hit-Total,
            ( member(Result, Results),
              Result = result(_, Reachable, _, _),
              length(Reachable, Total),
              Total > 0,
              missed(Result, Missed),
              length(Missed, Miss),
              Hit is Total - Miss
            ),
            Scores),
    (   Scores == []
    ->  true
    ;   aggregate_all(r(count, sum(H), sum(T), sum(H / T)), member(H-T, Scores),
                      r(Programs, Entered, Clauses, Shares)),
        aggregate_all(count, member(T-T, Scores), Full),
        row("Programs fully entered", "~D of ~D", [Full, Programs]),
        row("Mean share of a program entered", "~1f%", [100 * Shares / Programs]),
        row("Reachable clauses entered", "~D of ~D, ~1f%",
            [Entered, Clauses, 100 * Entered / Clauses]),
        aggregate_all(count,
                      ( member(result(_, Reachable, tested(_-Unbound, _, _), _), Results),
                        member(Clause, Reachable), ord_memberchk(Clause, Unbound)
                      ),
                      Plain),
        row("With all outputs unbound", "~D, ~1f%", [Plain, 100 * Plain / Clauses])
    ).

row(Title, Format, Expressions) :-
    maplist(is, Values, Expressions),
    format("  ~w~t~36|~@~n", [Title, format(Format, Values)]).
