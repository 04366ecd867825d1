:- module(bench_search, []).

/** <module> The search on public projects, beside a plain mutator

    swipl benches/search.pl [--projects=FOLDER] [ROW ...]

FOLDER has checkouts of the projects of generator/projects.pl. Their rows are left
out without it. A ROW is the name of a project or a library.

A project gets the default time limit on one core, with no entry. The yardstick,
generator/mutate.pl, gets one entry with one text input, and as long as the whole
command took. Both rates count loading, and SWI-Prolog counts the clauses that
the kept inputs of each enter.
*/

:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(option)).
:- use_module(generator/measure).
:- use_module(generator/projects).

:- initialization(main, main).

opt_type(projects, projects, atom).

opt_meta(projects, 'FOLDER').

opt_help(projects, "The folder of the projects").

% yardstick(Project, Goal, KindOfText)
yardstick('prolog-markdown', 'T^md_html_string(T,_)', string).
yardstick(regex, 'T^regex(T,[],abc,_)', codes).
yardstick(tokenize, 'T^tokenize(T,_)', string).
yardstick(lisprolog, 'T^run(T,_)', chars).

main(Argv) :-
    argv_options(Argv, Names, Options),
    (   option(projects(Given), Options)
    ->  absolute_file_name(Given, Projects),
        row([project, clauses, entered, yardstick, 'inputs/s', yardstick, ratio]),
        forall(( yardstick(Name, _, _), wanted(Names, Name) ), project_row(Projects, Name)),
        forall(wanted(Names, chat80), sentences_row(Projects))
    ;   true
    ),
    row([library, clauses, entered, seconds]),
    forall(( member(Name, [lists, ordsets, assoc]), wanted(Names, Name) ),
           library_row(Name)).

project_row(Projects, Name) :-
    project(Name, _, Main, _),
    directory_file_path(Projects, Name, Root),
    directory_file_path(Root, Main, File),
    with_temporary_folder(Folder,
        ( directory_file_path(Folder, 'tests.plt', Tests),
          concolic(Folder, [File, '--output', Tests, '--jobs', 1], Run),
          project_entered(Root, Name, run_tests-[Tests], Counts),
          directory_file_path(Folder, 'yardstick.plt', Kept),
          run_yardstick(Name, Root, File, Run.seconds, Kept, TheirRate),
          project_entered(Root, Name, go-[Kept], TheirCounts)
        )),
    total(Counts, Entered/Clauses),
    total(TheirCounts, Theirs/_),
    Rate is round(Run.report.runs / Run.seconds),
    Ratio is float(Rate / TheirRate),
    row([Name, Clauses, Entered, Theirs, Rate, TheirRate, Ratio]).

run_yardstick(Name, Root, File, Limit, Kept, Rate) :-
    yardstick(Name, Goal, Kind),
    project_path('benches/generator/mutate.pl', Script),
    format(atom(Library), 'library=~w/prolog', [Root]),
    timed(run_prolog(['-p', Library, Script, --, Root, File, Goal, Kind, Limit, Kept], [], exit(0), Output),
          Seconds),
    last_words(Output, [Grouped, "runs"]),
    split_string(Grouped, ",", "", Groups),
    atomic_list_concat(Groups, Digits),
    atom_number(Digits, Inputs),
    Rate is round(Inputs / Seconds).

% How many of the tests have a sentence that chat80 itself can parse.
sentences_row(Projects) :-
    directory_file_path(Projects, 'chat80/prolog/chat80.pl', File),
    project(chat80, _, _, Entry),
    with_temporary_folder(Folder, concolic(Folder, [File, '--entry', Entry, '--time-limit', 60], Run)),
    findall(Words,
            ( member(Test, Run.report.tests), get_dict(goal, Test, Text),
              term_string(chat_process(Words, _), Text)
            ),
            Sentences),
    format(atom(Count), "aggregate_all(count, ( member(S, ~q), once(chat_parse(S, _)) ), N), print(N)",
           [Sentences]),
    run_prolog(['-g', Count, '-t', halt, File], [], exit(0), Output),
    last_words(Output, [Parsed]),
    format("chat80: ~w tests whose sentences parse~n", [Parsed]).

library_row(Name) :-
    absolute_file_name(library(Name), File, [file_type(prolog), access(read)]),
    Arguments = [File, '--time-limit', 60, '--output', 'tests.plt', '--force'],
    with_temporary_folder(Folder,
        ( concolic(Folder, Arguments, Run),
          entered([cwd(Folder)], File, bodies-['tests.plt'], Counts)
        )),
    total(Counts, Entered/Clauses),
    row([Name, Clauses, Entered, Run.seconds]).

last_words(Output, Words) :-
    split_string(Output, "", "\n", [Text]),
    split_string(Text, "\n", "", Lines),
    last(Lines, Line),
    split_string(Line, " ", "", Words).
