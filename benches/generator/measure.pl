:- module(generator_measure,
          [ concolic/3,                 % +Folder, +Arguments, -Run
            entered/4,                  % +Options, +Path, +Suite, -Counts
            total/2,                    % +Counts, -Share
            true_coverage/2,            % +Report, +Counts
            tests_pass/3,               % +File, +Goal, +Options
            wanted/2,                   % +Names, +Name
            timed/2,                    % :Goal, -Seconds
            row/1                       % +Cells
          ]).
:- use_module(library(aggregate)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(option)).
:- use_module(library(readutil)).
:- if(exists_source(library(json))).
:- use_module(library(json)).
:- else.
:- use_module(library(http/json)).
:- endif.
:- reexport('../../tests/support/subprocess').

/** <module> What the generator's benchmarks have in common
*/

:- meta_predicate timed(0, -).

:- initialization(prefer_this_prolog).

%!  concolic(+Folder, +Arguments, -Run) is det.
%
%   Run is a dict of the command's `status`, `output` and `seconds`, and its JSON
%   `report` or `none`.

concolic(Folder, Arguments, run{status:Status, output:Output, seconds:Seconds, report:Report}) :-
    project_path('bin/concolic', Command),
    directory_file_path(Folder, 'report.json', File),
    timed(run(Command, ['--json', File|Arguments], [cwd(Folder)], Status, Output), Seconds),
    (   exists_file(File)
    ->  setup_call_cleanup(open(File, read, In, [encoding(utf8)]), json_read_dict(In, Report), close(In)),
        delete_file(File)
    ;   Report = none
    ).

%!  entered(+Options, +Path, +Suite, -Counts) is semidet.
%
%   Suite is Goal-Files, and Counts is as in entered.pl. Fails if Goal does. Options
%   are those of run/5, and library(Folder) for each folder of libraries.

entered(Options, Path, Goal-Files, Counts) :-
    project_path('benches/generator/entered.pl', Script),
    findall(Flag, ( member(library(Folder), Options), atom_concat('library=', Folder, Alias),
                    member(Flag, ['-p', Alias]) ),
            Flags),
    tmp_file(entered, Result),
    append(Flags, [Script, --, Result, Path, Goal|Files], Arguments),
    run_prolog(Arguments, Options, exit(0), _),
    read_file_to_terms(Result, [entered(Verdict, Counts)], [encoding(utf8)]),
    delete_file(Result),
    Verdict == passed.

%!  total(+Counts, -Share) is det.

total(Counts, Entered/Clauses) :-
    aggregate_all(r(sum(E), sum(C)), member(_-(E/C), Counts), r(Entered, Clauses)).

%!  true_coverage(+Report, +Counts) is semidet.
%
%   Report agrees with Counts on each predicate that both have, and there is one.
%   Prints those on which it does not.

true_coverage(Report, Counts) :-
    findall(Name-Reported-Counted,
            ( member(Row, Report.predicates),
              _{predicate:Name, entered:Reported, clauses:Clauses} :< Row,
              member((Module:Functor/Arity)-(Counted/Clauses), Counts),
              (   Module == user
              ->  format(string(Name), "~q/~d", [Functor, Arity])
              ;   format(string(Name), "~q:~q/~d", [Module, Functor, Arity])
              )
            ),
            [First|Others]),
    findall(Name, ( member(Name-Reported-Counted, [First|Others]), Reported =\= Counted,
                    format("  ~s: ~d reported, ~d counted~n", [Name, Reported, Counted]) ),
            []).

%!  tests_pass(+File, +Goal, +Options) is semidet.
%
%   Goal runs the tests of File in a clean Prolog. Prints its output if one fails.

tests_pass(File, Goal, Options) :-
    merge_options(Options, [time_limit(120)], All),
    run_prolog(['--on-error=status', '-g', Goal, '-t', halt, File], All, Status, Output),
    (   Status == exit(0)
    ->  true
    ;   format("~s~n", [Output]),
        fail
    ).

%!  wanted(+Names, +Name) is semidet.
%
%   No Names on the command line means all.

wanted(Names, Name) :-
    ( Names == [] -> true ; memberchk(Name, Names) ).

%!  timed(:Goal, -Seconds) is semidet.

timed(Goal, Seconds) :-
    get_time(Start),
    once(Goal),
    get_time(End),
    Seconds is End - Start.

%!  row(+Cells) is det.

row([Name|Cells]) :-
    format("~w~t~20|", [Name]),
    forall(member(Cell, Cells), cell(Cell)),
    nl,
    flush_output.

cell(Cell), float(Cell) => format("~|~t~2f~12+", [Cell]).
cell(Cell) => format("~|~t ~w~12+", [Cell]).
