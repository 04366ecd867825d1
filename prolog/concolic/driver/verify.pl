:- module(concolic_verify,
          [ with_checker/3,             % +Options, +Version0, -Version
            fresh_checker/2,            % +Module, -Checker
            checker_pool/4,             % +Checker, +Flags, +Options, -Pool
            verify/5                    % +Report, +Options, +Draft, -Final, -Outcome
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, include/3, maplist/3, maplist/4]).
:- use_module(library(lists), [append/2, append/3, max_list/2, member/2, reverse/2, subtract/3, sum_list/2]).
:- use_module(library(option), [option/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../common/goals', [goal_call/2]).
:- use_module('../common/slices').
:- use_module('../output/plunit_file').
:- use_module('../output/wording', [blocked_text/2]).
:- use_module('../process/peers').
:- use_module('../process/worker_pool').
:- use_module(mending).
:- use_module(versions).

/** <module> No test is written that has not passed

The file is loaded and run under the guards, in a Prolog that has loaded plunit and has never
seen the program. That is done in each of these _places_, with a new process for each:

  - `here`: the whole file, as `swipl -g run_tests -t halt FILE` would.
  - `elsewhere`: backwards, with another home, folder, time zone, locale, year and machine.
  - `beside`: before and after the suite that it extends, if there is one.

A test that fails is tried in other forms, and blocked if none passes. Then the file is run again.

The guards may refuse a directive of the program, which has had its effect once already. Then a
copy of the process that has loaded the program stands in for the fresh one.
*/

tests_per_unit(200).                    % plunit scans a whole unit to run one test
mending_rounds(2).                      % After these, a test that fails is just blocked.

%!  with_checker(+Options, +Version0, -Version) is det.
%
%   The process that verify/5 will need starts during the search.

with_checker(Options, Version0, Version) :-
    (   option(recheck(true), Options)
    ->  fresh_checker('process/checker', Checker),
        Version = Version0.put(checker, Checker)
    ;   Version = Version0
    ).

%!  fresh_checker(+Module, -Checker) is det.
%
%   Checker is a new process that is loading Module of the generator. It loads plunit first, as a test
%   file does: the keys of a dict lie in the order in which Prolog has met them.

fresh_checker(Module, Checker) :-
    blank_peer(Checker),
    post(Checker, load([library(plunit)], plainly)),
    start_loading(Checker, [Module], copies).

%!  checker_pool(+Checker, +Flags, +Options, -Pool) is det.
%
%   Each task of Pool gets a fork of Checker, which has the program's Flags. Checker is from
%   fresh_checker/2 if Flags is `fresh`, and else from start_copy/3.

checker_pool(Checker, Flags, Options, Pool) :-
    finish_loading(Checker),
    ( Flags == fresh -> finish_loading(Checker), Own = [] ; Own = Flags ),
    request(Checker, become(concolic_checker:become_checker(Own)), _),
    version_pool([Checker], Options, one_task, Pool).

%!  verify(+Report, +Options, +Draft, -Final, -Outcome) is det.
%
%   Report is that of explore/5. Draft and Final are File-Tests. Outcome is a dict of our own
%   `faults`, and of how the file was `verified`:
%
%     - `fresh`, or `none` if there was no test to run.
%     - copy(Why): it did not load in a fresh process, for a reason as in try_tests/3.
%     - not(Why): the same for a caller, who has no copy to offer. Or Why is `whole`: each test has
%       passed, and all in one go have not.
%
%   @error concolic(tests_do_not_load(Messages)), concolic(plunit_does_not_run)

verify(Report, Options, Draft, Final, _{verified:Verified, faults:Faults}) :-
    Report.versions = [Version],
    Draft = _-Tests,
    (   \+ ( member(Test, Tests), runnable(Test) )
    ->  Result = settled(Draft, none, [])
    ;   new_checks(Report, Options, Version.checker, fresh, Checks),
        settle(Checks, 0, Draft, [], Fresh),
        (   Fresh = unloadable(Why)
        ->  in_a_copy(Report, Options, Why, Draft, Result)
        ;   Result = Fresh
        )
    ),
    Result = settled(Final, Verified, Faults).

in_a_copy(Report, Options, Why, Draft, Result) :-
    Report.versions = [Version],
    ( Why = errors(_) -> must_admit_plunit(Version) ; true ),
    (   Version.pristine == caller
    ->  Result = settled(Draft, not(Why), [])
    ;   start_copy(Version, ['process/checker'], Checker),
        new_checks(Report, Options, Checker, Version.loaded.flags, Checks),
        settle(Checks.put(start, copy(Why)), 0, Draft, [], Result),
        ( Result = unloadable(Again) -> does_not_load(Again) ; true )
    ).

% A checker beside the program would rename a library whose name the program has taken.
must_admit_plunit(Version) :-
    branch(Version.pristine, Peer),
    request(Peer, ask(concolic_libraries:plunit_errors), Messages),
    dismiss(Peer),
    ( Messages = [First|_] -> does_not_load(errors([First])) ; true ).

does_not_load(Why) :-
    ( Why = errors(Messages) -> true ; blocked_text(Why, Text), Messages = [Text] ),
    throw(error(concolic(tests_do_not_load(Messages)), _)).

runnable(Test) :-
    Test.outcome \= blocked(_).

% Checks is a dict of the `pool` of checkers, their `start`, which is `fresh` or copy(Why), and
% whether they go `away` before or after loading.
new_checks(Report, Options, Checker, Flags, Checks) :-
    _{versions:[Version], context:Context, own_tests:OwnTests} :< Report,
    checker_pool(Checker, Flags, Options, Pool),
    Checks = checks{ pool:Pool, start:fresh, away:before, seconds:Context.run_seconds, suite:OwnTests,
                   about:Version.about }.

% Result is settled(File-Tests, Verified, Faults), or unloadable(Why).
settle(Checks, Round, File-Tests0, Faults0, Result) :-
    include(runnable, Tests0, Runnable),
    places(Checks, Runnable, [_|Others]),
    verdicts(Checks.put(together, true), File, [whole-Tests0|Others], [Whole|Rough]),
    maplist(one_by_one(Checks, File, Whole), Others, Rough, [Away|Beside]),
    Verdicts = [Whole, Away|Beside],
    (   Whole = unloadable(_)
    ->  Result = Whole
    ;   Whole = tried(_, Needed, _), subtract(Needed, File.preloads, [First|More])
    ->  append(File.preloads, [First|More], Preloads),  % or they lose their dynamic clauses for good
        settle(Checks, Round, File.put(preloads, Preloads)-Tests0, Faults0, Result)
    ;   Round =:= 0, memberchk(elsewhere-Backwards, Others),
        other_way_to_load(Away, Backwards, Checks-File, NewChecks-NewFile)
    ->  settle(NewChecks, Round, NewFile-Tests0, Faults0, Result)
    ;   member(unloadable(Why), [Away|Beside])
    ->  Result = unloadable(Why)
    ;   ( Whole = tried([], _, _) -> Here = Whole ; verdicts(Checks, File, [here-Runnable], [Here]) ),
        maplist(failed, [Here, Away|Beside], Lists),
        append(Lists, Names),
        sort(Names, Failed),
        findall(Fault, ( member(tried(_, _, Own), [Here|Verdicts]), member(Fault, Own) ), New, Faults0),
        sort(1, @<, New, Faults),
        go_on(Checks, Round, Whole, Failed, File-Tests0, Faults, Result)
    ).

% Running a unit in one go is quick, but does not say which tests fail.
one_by_one(Checks, File, Whole, Trial, Rough, Verdict) :-
    (   Whole = tried(_, _, _), Rough = tried([_|_], _, _)
    ->  verdicts(Checks, File, [Trial], [Verdict])
    ;   Verdict = Rough
    ).

go_on(Checks, Round, Whole, Failed, File-Tests0, Faults, Result) :-
    mending_rounds(Most),
    (   Failed == [], Whole = tried([], _, _)
    ->  Result = settled(File-Tests0, Checks.start, Faults)
    ;   Failed == [], Round >= Most
    ->  Result = settled(File-Tests0, not(whole), Faults)
    ;   (   Failed == []
        ->  maplist(blocked_as_data, Tests0, Changed)
        ;   Round < Most
        ->  forms(Failed, Tests0, Unwritten),
            maplist(with_code(File), Unwritten, Forms),
            places(Checks, Forms, Trials),
            verdicts(Checks, File, Trials, Verdicts),
            maplist(failed, Verdicts, Lists),
            pairs_keys_values(Trials, Places, _),
            pairs_keys_values(Failures, Places, Lists),
            maplist(mended(Failed, Failures), Tests0, Changed)
        ;   maplist(blocked_if(Failed), Tests0, Changed)
        ),
        maplist(with_code(File), Changed, Tests),
        Next is Round + 1,
        settle(Checks, Next, File-Tests, Faults, Result)
    ).

failed(tried(Names, _, _), Failed) => Failed = Names.
failed(unloadable(Why), _) => does_not_load(Why).

places(Checks, Tests, [here-Tests, elsewhere-Backwards|Beside]) :-
    reverse(Tests, Backwards),
    ( Checks.suite == none -> Beside = [] ; Beside = [beside-Tests] ).

% The program may need its own folder, or even its own home, while it loads.
other_way_to_load(Away, Tests, Checks-File, Way) :-
    Away \= tried([], _, _),
    Checks.start-Checks.away == fresh-before,
    (   File.in_folder == false,
        InFolder = File.put(in_folder, true),
        verdicts(Checks, InFolder, [elsewhere-Tests], [tried(Fewer, _, _)]),
        \+ ( Away = tried(Names, _, _), subtract(Names, Fewer, []) )
    ->  Way = Checks-InFolder
    ;   Away = unloadable(_),
        Way = Checks.put(away, after)-File
    ).

% Each of Trials is Place-Tests. The place `whole` is `here`, with the tests run in one go.
verdicts(Checks, File, Trials, Verdicts) :-
    maplist(trial(Checks, File), Trials, Tasks),
    run_all(Tasks, Results, Checks.pool),
    (   memberchk(fault(Error), Results)
    ->  throw(Error)
    ;   memberchk(done(no_plunit), Results)
    ->  throw(error(concolic(plunit_does_not_run), _))
    ;   maplist(arg(1), Results, Verdicts)
    ).

trial(Checks, File0, Place-Tests, concolic_checker:try_tests(Trial)) :-
    ( Checks.start == fresh -> File = File0 ; File = File0.put(setup, []) ),
    findall(Own, ( member(Test, Tests), Own is Test.seconds + 0.002 ), Times),
    (   Place == whole
    ->  unit_file(File, Tests, file(Path, Text, Unit, _)),
        Files = [file(Path, Text, Unit, whole)],
        sum_list(Times, Needed)
    ;   tests_per_unit(Size),
        slices(Size, Tests, Units),
        foldl(trial_file(File), Units, Single, 1, _),
        (   get_dict(together, Checks, true)
        ->  maplist(together, Single, Files),
            sum_list(Times, Needed)
        ;   Files = Single,
            max_list([0|Times], Needed)
        )
    ),
    Seconds is 2 * Checks.seconds + 3 * Needed,
    moves(Place, Checks, Before, After),
    others(Place, Checks, Others),
    ( Checks.start == fresh -> Modules = Checks.about.modules ; Modules = [] ),
    Trial = trial{ before:Before, after:After, files:Files, seconds:Seconds, others:Others,
                   modules:Modules, sources:Checks.about.files }.

together(file(Path, Text, Unit, Named), file(Path, Text, Unit, together(Named))).

moves(elsewhere, Checks, Before, After) =>
    ( Checks.away == before -> Before-After = elsewhere-here ; Before-After = here-elsewhere ).
moves(beside, Checks, Before, After) => Before-After = folder(Checks.suite.folder)-here.
moves(_, _, Before, After) => Before-After = here-here.

% run_tests/0 also runs the units that come with the program.
others(elsewhere, _, Others) => Others = none.
others(beside, Checks, Others) =>
    Seconds is Checks.seconds + 2 * Checks.suite.seconds,
    Others = others(Checks.suite.files, Seconds).
others(_, Checks, Others) => Others = others([], Checks.seconds).

% The setup goals run once in a process.
trial_file(File0, Tests, Trial, Nth, Next) :-
    Next is Nth + 1,
    format(atom(Unit), 'trial_~d', [Nth]),
    ( Nth =:= 1 -> File = File0.put(unit, Unit) ; File = File0.put(_{unit:Unit, setup:[]}) ),
    unit_file(File, Tests, Trial).

unit_file(File, Tests, file(Path, Text, File.unit, Named)) :-
    format(atom(Path), '~w/~w (draft).plt', [File.folder, File.unit]),
    code_text(File, Tests, Text),
    maplist(named_call, Tests, Named).

named_call(Test, Test.name-Name/Arity) :-
    goal_call(Test.goal, Call),
    functor(Call, Name, Arity, _).
