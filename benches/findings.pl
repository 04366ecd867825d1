:- module(bench_findings, []).

/** <module> List the bugs and hints that the plain command reports on public code

    swipl benches/findings.pl [--projects=FOLDER] [NAME ...]

A NAME is an installed library, or a project with a checkout in FOLDER. Each finding is
printed for a reader to judge, and then the counts by kind. Exits with 1 if a run
gives no report, or has an internal error.
*/

:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(option)).
:- use_module(library(terms)).
:- use_module(generator/libraries).
:- use_module(generator/measure).
:- use_module(generator/projects).

:- initialization(main, main).

opt_type(projects, projects, file).

opt_meta(projects, 'FOLDER').

opt_help(help(usage), " [OPTION ...] [NAME ...]").
opt_help(projects, "The folder with the checkouts. Without it, only libraries are run").

main(Argv) :-
    argv_options(Argv, Names, Options),
    findall(Name-Arguments, ( subject(Options, Name, Arguments), wanted(Names, Name) ), Subjects),
    maplist(findings, Subjects, Lists),
    append(Lists, Kinds),
    msort(Kinds, Sorted),
    clumped(Sorted, Counts),
    forall(member(Class-Kind-Count, Counts), row([Kind, Class, Count])),
    ( ( Subjects == [] ; memberchk(fault-_, Kinds) ) -> halt(1) ; true ).

subject(_, Name, [File, '--time-limit', 3]) :-
    libraries(Names),
    member(Name, Names),
    absolute_file_name(library(Name), File, [file_type(prolog), access(read)]).
subject(Options, Name, Arguments) :-
    option(projects(Folder), Options),
    given(Name, Relative),
    directory_file_path(Folder, Name, Joined),
    absolute_file_name(Joined, Root),
    mapsubterms(within(Root), Relative, Absolute),
    maplist(argument, Absolute, Arguments).

given(Name, Arguments) :-
    project(Name, _, Main, Entry),
    ( Entry == none -> Arguments = [at('.')] ; Arguments = [at(Main), '--entry', Entry] ).
given(Name, Arguments) :-
    target(Name, _, Arguments).

within(Root, at(Relative), Path) :-
    absolute_file_name(Relative, Path, [relative_to(Root)]).

argument(Term, Argument) :-
    ( Term = (Alias = Path) -> atomic_list_concat([Alias, Path], =, Argument) ; Argument = Term ).

findings(Name-Arguments, Kinds) :-
    format("~w~n", [Name]),
    with_temporary_folder(Folder, concolic(Folder, ['--jobs', 1, '--output', 'tests.plt'|Arguments], Run)),
    (   Run.status == exit(0), Run.report.internal_errors == []
    ->  append([Run.report.bugs, Run.report.determinism, Run.report.hints], Findings),
        maplist(shown, Findings, Kinds)
    ;   format("~s", [Run.output]),
        Kinds = [fault-Name]
    ),
    flush_output.

shown(Finding, Class-Kind) :-
    _{class:Class, kind:Kind, file:File, line:Line, text:Text} :< Finding,
    file_base_name(File, Base),
    format("    ~s ~s ~w:~d: ~s~n", [Class, Kind, Base, Line, Text]).
