:- module(concolic_harness,
          [ unhurried/0,
            concolic_in/4,              % +Folder, +Arguments, -Status, -Output
            concolic_in/5,              % +Folder, +Arguments, +Environment, -Status, -Output
            script/4,                   % +Folder, +Script, -Status, -Output
            files/2,                    % +Folder, -Names
            passes/2,                   % +Folder, +TestFile
            save/3,                     % +Folder, +Name, +Text
            save/4,                     % +Folder, +Name, +Text, +OpenOptions
            contents/3,                 % +Folder, +Name, -Text
            json_report/3,              % +Folder, +Name, -Dict
            says/2,                     % +Output, +Part
            example/2,                  % ?Name, -File
            fixture/2,                  % +Name, -File
            with_fixtures/3,            % +Group, -Folder, :Goal
            generated/4,                % +Fixture, +Arguments, -Report, -Tests
            notices/3,                  % +Fixture, +Old, +New
            against/4                   % +Fixture, +Arguments, -Status, -Report
          ]).

/** <module> Drive the generator as a user does */

:- use_module(library(filesex)).
:- if(exists_source(library(json))).
:- use_module(library(json)).
:- else.
:- use_module(library(http/json)).
:- endif.
:- use_module(library(lists)).
:- use_module(library(readutil)).
:- reexport('../support/subprocess').

:- meta_predicate with_fixtures(+, -, 0).

:- initialization(prefer_this_prolog).

%!  unhurried is det.
%
%   A directive for a test file whose searches end by themselves. Those that name no time limit
%   get one that is never reached, so that a busy machine changes no result.

:- dynamic ample_limit/1.

unhurried :-
    assertz(ample_limit(300)).

limit_arguments(Arguments, Extra) :-
    (   ample_limit(Seconds), \+ memberchk('--time-limit', Arguments)
    ->  Extra = ['--time-limit', Seconds]
    ;   Extra = []
    ).

%!  concolic_in(+Folder, +Arguments, -Status, -Output) is semidet.
%!  concolic_in(+Folder, +Arguments, +Environment, -Status, -Output) is semidet.

concolic_in(Folder, Arguments, Status, Output) :-
    concolic_in(Folder, Arguments, [], Status, Output).

concolic_in(Folder, Arguments, Environment, Status, Output) :-
    project_path('bin/concolic', Command),
    limit_arguments(Arguments, Extra),
    append(Arguments, Extra, All),
    run(Command, All, [cwd(Folder), environment(Environment)], Actual, Output),
    (   Status = Actual,
        \+ sub_string(Output, _, _, _, "internal error")
    ->  true
    ;   format(user_error, "concolic ~q ended with ~q:~n~s~n", [Arguments, Actual, Output]),
        fail
    ).

%!  script(+Folder, +Script, -Status, -Output) is semidet.
%
%   Run shell lines in Folder, until one fails. They may use `concolic`, and `commit` to
%   commit all files.

script(Folder, Script, Status, Output) :-
    project_path(bin, Bin),
    Prelude = 'PATH="$0:$PATH"
               export GIT_AUTHOR_NAME=test GIT_AUTHOR_EMAIL=test@localhost
               export GIT_COMMITTER_NAME=test GIT_COMMITTER_EMAIL=test@localhost
               commit() { git add -A; git commit -qm Change; }
               script=$1; shift; limit=$*
               concolic() { command concolic "$@" $limit; }
               eval "$script"',
    limit_arguments([], Extra),
    run(path(sh), ['-ec', Prelude, Bin, Script|Extra], [cwd(Folder)], Actual, Output),
    (   Status = Actual
    ->  true
    ;   format(user_error, "~s~nended with ~q:~n~s~n", [Script, Actual, Output]),
        fail
    ).

%!  files(+Folder, -Names) is det.

files(Folder, Names) :-
    directory_files(Folder, All),
    subtract(All, ['.', '..'], Unsorted),
    msort(Unsorted, Names).

%!  passes(+Folder, +TestFile) is semidet.
%
%   True if the tests pass in a clean Prolog without a warning.

passes(Folder, File) :-
    run_prolog(['--on-warning=status', '--on-error=status', '-g', run_tests, '-t', halt, File],
               [cwd(Folder)], Status, Output),
    (   Status == exit(0)
    ->  true
    ;   format(user_error, "~s~n", [Output]),
        fail
    ).

%!  save(+Folder, +Name, +Text) is det.
%!  save(+Folder, +Name, +Text, +OpenOptions) is det.

save(Folder, Name, Text) :-
    save(Folder, Name, Text, [encoding(utf8)]).

save(Folder, Name, Text, Options) :-
    directory_file_path(Folder, Name, File),
    file_directory_name(File, Parent),
    make_directory_path(Parent),
    setup_call_cleanup(open(File, write, Out, Options), write(Out, Text), close(Out)).

%!  contents(+Folder, +Name, -Text) is det.

contents(Folder, Name, Text) :-
    directory_file_path(Folder, Name, File),
    read_file_to_string(File, Text, [encoding(utf8)]).

%!  json_report(+Folder, +Name, -Dict) is det.

json_report(Folder, Name, Dict) :-
    contents(Folder, Name, Text),
    atom_json_dict(Text, Dict, []).

%!  says(+Output, +Part) is semidet.

says(Output, Part) :-
    (   sub_string(Output, _, _, _, Part)
    ->  true
    ;   format(user_error, "Expected ~q in:~n~s~n", [Part, Output]),
        fail
    ).

%!  example(?Name, -File) is nondet.

example(Name, File) :-
    project_path('examples/programs', Folder),
    directory_files(Folder, Entries),
    msort(Entries, Sorted),
    member(Entry, Sorted),
    file_name_extension(Name, pl, Entry),
    directory_file_path(Folder, Entry, File).

%!  fixture(+Name, -File) is det.

fixture(Name, File) :-
    format(atom(Relative), 'tests/concolic/fixtures/~w.pl', [Name]),
    project_path(Relative, File).

%!  with_fixtures(+Group, -Folder, :Goal) is semidet.
%
%   Call Goal with a copy of a folder of fixtures.

with_fixtures(Group, Folder, Goal) :-
    atom_concat('tests/concolic/fixtures/', Group, Relative),
    project_path(Relative, Fixtures),
    with_temporary_folder(Folder, ( copy_directory(Fixtures, Folder), Goal )).

%!  generated(+Fixture, +Arguments, -Report, -Tests) is semidet.
%
%   Tests is the text of the tests of Group/Name, and they pass.

generated(Group/Name, Arguments, Report, Tests) :-
    file_name_extension(Name, pl, File),
    with_fixtures(Group, Folder,
        ( concolic_in(Folder, [File, '-o', 't.plt'|Arguments], exit(0), Report),
          passes(Folder, 't.plt'),
          contents(Folder, 't.plt', Tests)
        )).

%!  notices(+Fixture, +Old, +New) is semidet.
%
%   The tests of a fixture pass, and fail once Old is replaced by New in the program.

notices(Group/Name, Old, New) :-
    file_name_extension(Name, pl, File),
    with_fixtures(Group, Folder,
        ( concolic_in(Folder, [File, '-o', 't.plt', '--time-limit', 5], exit(0), _),
          passes(Folder, 't.plt'),
          contents(Folder, File, Text),
          atomic_list_concat([Before, After], Old, Text),
          atomic_list_concat([Before, After], New, Changed),
          save(Folder, File, Changed),
          run_prolog(['-g', run_tests, '-t', halt, 't.plt'], [cwd(Folder)], exit(1), _)
        )).

%!  against(+Fixture, +Arguments, -Status, -Report) is semidet.
%
%   Compare Group/Name with Group/old/Name.

against(Group/Name, Arguments, Status, Report) :-
    file_name_extension(Name, pl, File),
    atom_concat('old/', File, Old),
    with_fixtures(Group, Folder, concolic_in(Folder, [File, '--against', Old|Arguments], Status, Report)).
