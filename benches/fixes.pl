:- module(bench_fixes, []).

/** <module> Does the plain command report the bugs that public code once had?

    swipl benches/fixes.pl [--half=read|unread] FOLDER [COMMIT ...]

FOLDER has a clone of each repository of fixes/read.pl and fixes/unread.pl, under its own
name. Their code is loaded and run. Of the unread half only the total is printed, so a
COMMIT picks from the read half alone. Exits with 1 if a fix could not be judged.
*/

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(option)).
:- use_module(library(readutil)).
:- use_module(library(thread)).
:- use_module(generator/measure).

:- initialization(main, main).

opt_type(half, half, oneof([read, unread])).
opt_type(jobs, jobs, natural).

opt_meta(half, 'HALF').
opt_meta(jobs, 'N').

opt_help(help(usage), " [OPTION ...] FOLDER [COMMIT ...]").
opt_help(half, "Only this half: read or unread").
opt_help(jobs, "Fixes to try at once (default 2)").

main(Argv) :-
    argv_options(Argv, Positional, Options),
    ( Positional = [Given|Commits] -> true ; argv_usage(debug), halt(2) ),
    absolute_file_name(Given, Clones, [file_type(directory), access(read)]),
    option(half(Half), Options, _),
    option(jobs(Jobs), Options, 2),
    findall(Verdict,
            ( member(Half, [read, unread]),
              fixes(Half, Commits, Fixes),
              judge_half(Half, Jobs, Clones, Fixes, Verdicts),
              member(Verdict, Verdicts)
            ),
            All),
    ( All == [] -> existence_error(fix, Commits) ; true ),
    ( memberchk(not_judged(_), All) -> halt(1) ; true ).

fixes(Half, Commits, Fixes) :-
    format(atom(Name), 'benches/fixes/~w.pl', [Half]),
    project_path(Name, File),
    read_file_to_terms(File, All, []),
    include(picked(Half, Commits), All, Fixes),
    Fixes \== [].

picked(read, Commits, fix(_, Commit, _, _)) :- wanted(Commits, Commit).
picked(unread, [], _).

judge_half(Half, Jobs, Clones, Fixes, Verdicts) :-
    maplist(judging(Clones), Fixes, Verdicts, Goals),
    concurrent(Jobs, Goals, []),
    ( Half == read -> maplist(show, Fixes, Verdicts) ; true ),
    length(Fixes, Count),
    aggregate_all(count, member(judged([_|_], _), Verdicts), Reported),
    aggregate_all(count, member(refused(_), Verdicts), Refused),
    aggregate_all(count, member(not_judged(_), Verdicts), Broken),
    format("~w: ~d of ~d reported; ~d refused by the generator, ~d not judged~n",
           [Half, Reported, Count, Refused, Broken]).

judging(Clones, Fix, Verdict, with_temporary_folder(Folder, judge(Clones, Folder, Fix, Verdict))).

% Verdict is judged(Mended, Others) with the findings on the buggy version, refused(Output)
% if the generator gave no report on a version, or not_judged(Why).
judge(Clones, Folder, fix(Repository, Commit, File, Goal), Verdict) :-
    file_base_name(Repository, Name),
    directory_file_path(Clones, Name, Clone),
    atom_concat(Commit, ~, Parent),
    catch(( version(Clone, Parent, File, Folder, Buggy),
            version(Clone, Commit, File, Folder, Fixed),
            tells_apart(Goal, Buggy, Fixed),
            findings(Buggy, Before),
            ( Before == [] -> After = [] ; findings(Fixed, After) ),
            partition(mended(Buggy, Fixed, After), Before, Mended, Others),
            Verdict = judged(Mended, Others)
          ),
          verdict(Verdict),
          true).

version(Clone, Revision, File, Folder, version(Root, File)) :-
    directory_file_path(Folder, Revision, Root),
    directory_file_path(Folder, 'tree.tar', Archive),
    make_directory(Root),
    must_run(git, ['-C', Clone, archive, '--output', Archive, Revision]),
    must_run(tar, ['-C', Root, '-xf', Archive]).

must_run(Program, Arguments) :-
    run(path(Program), Arguments, [], Status, Output),
    ( Status == exit(0) -> true ; throw(verdict(not_judged(Output))) ).

tells_apart(Goal, Buggy, Fixed) :-
    format(string(Text), "~k", [\+ \+ Goal]),
    (   outcome(Text, Buggy, Old), \+ has_answer(Old),
        outcome(Text, Fixed, New), has_answer(New)
    ->  true
    ;   throw(verdict(not_judged("A version does not load, or the goal does not tell them apart.\n")))
    ).

has_answer(Outcome) :-
    string_concat("answers(", Answers, Outcome),
    \+ string_concat("[])", _, Answers).

outcome(Goal, version(Root, File), Outcome) :-
    project_path('benches/fixes/outcome.pl', Script),
    file_name_extension(Root, outcome, Result),
    run_prolog(['-p', 'library=prolog', Script, --, Result, File, Goal],
               [cwd(Root), time_limit(30)], exit(0), _),
    read_file_to_string(Result, Outcome, [encoding(utf8)]).

findings(version(Root, File), Findings) :-
    concolic(Root, [File, '--jobs', 1], Run),
    (   Run.report == none
    ->  throw(verdict(refused(Run.output)))
    ;   findall(Finding, finding(Run.report, Finding), Findings)
    ).

finding(Report, finding(Kind, Predicate, Goal)) :-
    member(List, [bugs, hints, determinism]),
    member(Found, Report.List),
    Kind-Predicate = Found.kind-Found.predicate,
    atom_string(Module, Found.module),
    format(string(Goal), "~q:(~s)", [Module, Found.goal]).

% A search that ends at its time limit may miss a finding by chance. So the goal must also
% do something else in the fixed version, and the same twice in the buggy one. An
% unreachable clause is found with no search, and has no such goal.
mended(Buggy, Fixed, After, finding(Kind, Predicate, Goal)) :-
    \+ memberchk(finding(Kind, Predicate, _), After),
    (   Kind == "unreachable"
    ->  true
    ;   maplist(outcome(Goal), [Buggy, Buggy, Fixed], [Old, Old, New]),
        Old \== New
    ).

show(fix(Repository, Commit, File, _), Verdict) :-
    format("~w ~w ~w~n", [Commit, Repository, File]),
    (   Verdict = judged(Mended, Others)
    ->  maplist(show_finding(reported), Mended),
        maplist(show_finding(other), Others)
    ;   arg(1, Verdict, Why),
        format("    ~s", [Why])
    ).

show_finding(Label, finding(Kind, Predicate, Goal)) :-
    format("    ~w~t~14|~w, ~w: ~w~n", [Label, Kind, Predicate, Goal]).
