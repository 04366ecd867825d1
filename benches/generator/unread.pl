:- module(generator_unread,
          [ unread_totals/2,            % +Checkouts, +Jobs
            answered/2                  % +Report, -Count
          ]).
:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(measure).

/** <module> Projects that the generator was not tuned on

Only totals are printed, so that nobody learns what stands in the way of one of them.
docs/generator-benchmarks.md names their repositories and commits.
*/

most_clauses(1000).                     % of a predicate; one table of facts would drown the rest

% unread(Name, Sources, File, Suite): the command is given File. Suite is the authors' Goal-Files,
% as their README or Makefile starts them from the project's root.
unread('Medical_Diagnostic_System', src, 'src/diagnosis/sdm.pl', run_tests-['tests/tests.pl']).
unread(rtg, prolog, 'prolog/rtg.pl', run_tests-['tests/tests.pl']).
unread(prolox, prolog, 'prolog/prolox/main.pl', run_tests-['tests/tests.pl']).
unread('simple-template', prolog, 'prolog/st/st_render.pl', run_tests-['tests/tests.pl']).
unread('prolog-vdom', prolog, 'prolog/vdom.pl', run_tests-['tests/tests.pl']).
unread(quickcheck, prolog, 'prolog/quickcheck.pl', run_tests-['tests/tests.pl']).
unread(rdet, prolog, 'prolog/rdet.pl', run_tests-['tests/tests.pl']).
unread(subsumes, prolog, 'prolog/subsumes.pl', run_tests-['test/subsumes.plt', 'test/subsumes_chk.plt']).
unread('Relational-CLPQ', prolog, 'prolog/relational_clpq.pl', run_tests-['test/test.pl']).
unread(nerdle, '', 'nerdle.pl', test_nerdle-['test_nerdle.pl']).
unread('robot-reboot', src, 'src/robotreboot.pl', run_tests-['tests/tests.pl']).
unread('sliding-puzzle-solver', src, 'src/astar.pl', run_all_tests-['src/tests.pl']).

%!  unread_totals(+Checkouts, +Jobs) is semidet.
%
%   Print the totals. Fails if the written tests of a project do not pass.

unread_totals(Checkouts, Jobs) :-
    findall(Figures, ( unread(Name, _, _, _), project_figures(Checkouts, Jobs, Name, Figures) ), All),
    length(All, Projects),
    maplist(sum(All), [passing, clauses, entered, tests, answered, suites, authors, authors_there],
            [Passing, Clauses, Entered, Tests, Answered, Suites, Authors, There]),
    Share is 100 * Answered / max(1, Tests),
    format("Of ~d unread projects, ~d got tests that pass, and the authors' tests enter a clause in ~d.~n",
           [Projects, Passing, Suites]),
    format("The generated tests enter ~D of the ~D clauses that their files load.~n", [Entered, Clauses]),
    format("The authors' tests enter ~D of those, and ~D in all.~n", [There, Authors]),
    format("~D of ~D generated tests have an answer (~1f%).~n", [Answered, Tests, Share]),
    Passing =:= Projects.

sum(All, Key, Sum) :-
    aggregate_all(sum(Figure), ( member(Figures, All), get_dict(Key, Figures, Figure) ), Sum).

%!  answered(+Report, -Count) is det.
%
%   So many tests of the JSON Report have an answer.

answered(Report, Count) :-
    aggregate_all(count,
                  ( member(Test, Report.tests), \+ memberchk(Test.outcome, ["fails", "throws", "blocked"]) ),
                  Count).

% The authors' tests are not confined, and may write where they run. So they get a copy.
project_figures(Checkouts, Jobs, Name, Figures) :-
    unread(Name, Sources, File, Suite),
    directory_file_path(Checkouts, Name, Checkout),
    with_temporary_folder(Folder,
        ( directory_file_path(Folder, project, Root),
          copy_directory(Checkout, Root),
          generated(Folder, Root/Sources, File, Jobs, Counts, Ours),
          authors(Root/Sources, File, Suite, Counts, Theirs)
        )),
    Figures = Ours.put(Theirs).

generated(Folder, Root/Sources, File, Jobs, Counts, Figures) :-
    directory_file_path(Root, File, Main),
    directory_file_path(Folder, 'generated.plt', Written),
    concolic(Folder, ['--output', Written, '--jobs', Jobs, Main], Run),
    (   exists_file(Written), Run.report \== none, counts(Root/Sources, run_tests-[Written], Counts)
    ->  total(Counts, Entered/Clauses),
        length(Run.report.tests, Tests),
        answered(Run.report, Answered),
        Figures = _{passing:1, entered:Entered, clauses:Clauses, tests:Tests, answered:Answered}
    ;   counts(Root/Sources, true-[Main], Counts)
    ->  total(Counts, _/Clauses),
        Figures = _{clauses:Clauses}
    ;   Counts-Figures = []-_{}
    ).

% A test of the authors' that fails here has entered its clauses all the same.
authors(Place, Main, Goal-Files, Loaded, Figures) :-
    term_to_atom(suite(Files, Goal), Suite),
    (   counts(Place, Suite-[Main], Counts), total(Counts, Entered/_), Entered > 0
    ->  findall(PI-Share, ( member(PI-Share, Counts), memberchk(PI-_, Loaded) ), Shared),
        total(Shared, There/_),
        Figures = _{suites:1, authors:Entered, authors_there:There}
    ;   Figures = _{}
    ).

counts(Root/Sources, Suite, Counts) :-
    atomic_list_concat([Root, Sources], /, Path),
    directory_file_path(Root, prolog, Library),
    catch(entered([cwd(Root), library(Library), time_limit(240)], Path, Suite, All), _, fail),
    most_clauses(Most),
    findall(PI-(Entered/Clauses), ( member(PI-(Entered/Clauses), All), Clauses =< Most ), Counts).
