:- module(bench_search, []).

/** <module> The search on public projects, beside a plain mutator

    swipl benches/search.pl [--projects=FOLDER] [--release=CHECKOUT] [ROW ...]

FOLDER has checkouts of the projects that docs/generator-search.md names, and
CHECKOUT is a built copy of another version of the generator. Rows that need
either are left out without it. A ROW is the name of a project or a library.

A project gets the default time limit on one core, with no entry. The yardstick,
search/mutate.pl, gets one entry with one text input, and as long as the whole
command took. Both rates count loading, and search/entered.pl counts the clauses
that the kept inputs of each enter.
*/

:- use_module(library(filesex)).
:- use_module(library(http/json)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(option)).
:- use_module('../tests/support/subprocess').

:- initialization(main, main).

opt_type(projects, projects, atom).
opt_type(release, release, atom).

% project(Name, MainFile, YardstickGoal, KindOfText)
project('prolog-markdown', 'prolog/md/md_parse.pl', 'T^md_html_string(T,_)', string).
project(regex, 'prolog/regex.pl', 'T^regex(T,[],abc,_)', codes).
project(tokenize, 'prolog/tokenize.pl', 'T^tokenize(T,_)', string).
project(lisprolog, 'lisprolog.pl', 'T^run(T,_)', chars).

main(Argv) :-
    argv_options(Argv, Names, Options),
    (   option(projects(Given), Options)
    ->  absolute_file_name(Given, Projects),
        row([project, clauses, entered, yardstick, 'inputs/s', yardstick, ratio]),
        forall(( project(Name, _, _, _), wanted(Names, Name) ), project_row(Projects, Name)),
        forall(wanted(Names, chat80), sentences_row(Projects))
    ;   true
    ),
    row([library, clauses, entered, seconds, release, ratio]),
    forall(( member(Name, [lists, ordsets, assoc]), wanted(Names, Name) ),
           library_row(Options, Name)).

wanted(Names, Name) :-
    ( Names == [] -> true ; memberchk(Name, Names) ).

row([Name|Cells]) :-
    format("~w~t~16|", [Name]),
    forall(member(Cell, Cells), cell(Cell)),
    nl,
    flush_output.

cell(Cell), float(Cell) => format("~|~t~2f~11+", [Cell]).
cell(Cell) => format("~|~t~w~11+", [Cell]).

project_row(Projects, Name) :-
    project(Name, Main, Goal, Kind),
    directory_file_path(Projects, Name, Root),
    directory_file_path(Root, Main, File),
    format(atom(Library), 'library=~w/prolog', [Root]),
    with_temporary_folder(Folder,
        ( generate(Folder, [File, '--jobs', 1], Seconds, Inputs),
          entered(Folder, ['-p', Library], Root, run_tests, 'tests.plt', Entered/Clauses),
          yardstick(Folder, Library, [Root, File, Goal, Kind, Seconds], TheirSeconds, TheirInputs),
          entered(Folder, ['-p', Library], Root, go, 'yardstick.plt', Theirs/_)
        )),
    Rate is round(Inputs / Seconds),
    TheirRate is round(TheirInputs / TheirSeconds),
    Ratio is float(Rate / TheirRate),
    row([Name, Clauses, Entered, Theirs, Rate, TheirRate, Ratio]).

% How many of the tests have a sentence that chat80 itself can parse.
sentences_row(Projects) :-
    directory_file_path(Projects, 'chat80/prolog/chat80.pl', File),
    Count = 'aggregate_all(count, ( plunit:current_test(_, _, _, Body, _), \c
             once(( sub_term(G, Body), subsumes_term(chat_process(_, _), G) )), arg(1, G, Words), \c
             once(chat80:chat_parse(Words, _)) ), N), format("~n~d~n", [N])',
    with_temporary_folder(Folder,
        ( generate(Folder, [File, '--entry', 'chat_process(+list(atom),-)', '--time-limit', 60], _, _),
          run_prolog(['-g', Count, '-t', halt, 'tests.plt'], [cwd(Folder)], exit(0), Output)
        )),
    last_words(Output, [Parsed]),
    format("chat80: ~w tests whose sentences parse~n", [Parsed]).

library_row(Options, Name) :-
    absolute_file_name(library(Name), File, [file_type(prolog), access(read)]),
    Arguments = [File, '--time-limit', 60],
    with_temporary_folder(Folder,
        ( generate(Folder, Arguments, Seconds, _),
          entered(Folder, [], File, run_tests, 'tests.plt', Entered/Clauses),
          (   option(release(Checkout), Options)
          ->  absolute_file_name('bin/concolic', Command, [relative_to(Checkout)]),
              generate(Command, Folder, ['--force'|Arguments], Before, _),
              Ratio is Seconds / Before,
              Compared = [Before, Ratio]
          ;   Compared = []
          )
        )),
    row([Name, Clauses, Entered, Seconds|Compared]).

generate(Folder, Arguments, Seconds, Inputs) :-
    project_path('bin/concolic', Command),
    generate(Command, Folder, Arguments, Seconds, Inputs).

generate(Command, Folder, Arguments, Seconds, Inputs) :-
    timed(run(Command, ['--output', 'tests.plt', '--json', 'report.json'|Arguments],
              [cwd(Folder)], exit(0), _),
          Seconds),
    directory_file_path(Folder, 'report.json', File),
    setup_call_cleanup(open(File, read, In), json_read_dict(In, Report), close(In)),
    Inputs = Report.runs.

yardstick(Folder, Library, Arguments, Seconds, Inputs) :-
    project_path('benches/search/mutate.pl', Script),
    append(['-p', Library, Script, --|Arguments], ['yardstick.plt'], All),
    timed(run_prolog(All, [cwd(Folder)], exit(0), Output), Seconds),
    last_words(Output, [Grouped, "runs"]),
    split_string(Grouped, ",", "", Groups),
    atomic_list_concat(Groups, Digits),
    atom_number(Digits, Inputs).

entered(Folder, Flags, Path, Goal, Tests, Share) :-
    project_path('benches/search/entered.pl', Script),
    append(Flags, [Script, --, Path, Goal, Tests], Arguments),
    run_prolog(Arguments, [cwd(Folder)], exit(0), Output),
    last_words(Output, [Written, "pass"]),
    term_string(Share, Written).

last_words(Output, Words) :-
    split_string(Output, "", "\n", [Text]),
    split_string(Text, "\n", "", Lines),
    last(Lines, Line),
    split_string(Line, " ", "", Words).

timed(Goal, Seconds) :-
    get_time(Start),
    call(Goal),
    get_time(End),
    Seconds is End - Start.
