:- module(concolic_verify,
          [ with_checker/3,             % +Options, +Version0, -Version
            verify/6                    % +Session, +Version, +Options, +Draft, -Final, -Unchecked
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/3, max_list/2, member/2, reverse/2, subtract/3]).
:- use_module(library(option), [option/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module('../common/goals', [goal_call/2]).
:- use_module('../common/runs').
:- use_module('../common/slices').
:- use_module('../host/crew').
:- use_module('../host/peers').
:- use_module('../host/surroundings', [locales/2]).
:- use_module('../output/plunit_file').
:- use_module(versions).

/** <module> No test is written that has not passed

The test file is run twice, each time in a fresh copy of the loaded program: as it
stands, and backwards in another folder, time zone, locale and year. A test that fails
is tried in other forms, and blocked if none passes. Then the file is run again.

That needs no second load, and so runs no directive again. Only if directives have
left state behind, which may depend on the day or the folder, a test expects changes
to the database, or the file would load a compiled library, does a confined process load
the file from the start.
*/

tests_per_unit(200).                    % plunit scans a whole unit to run one test
mending_rounds(2).                      % After these, a test that fails is just blocked.

%!  with_checker(+Options, +Version0, -Version) is det.
%
%   The process that verify/6 will need loads plunit during the search.

with_checker(Options, Version0, Version) :-
    (   option(recheck(true), Options), Version0.pristine \== caller
    ->  start_checker(Version0, Version)
    ;   Version = Version0
    ).

start_checker(Version0, Version) :-
    start_copy(Version0, ['host/checker'], Checker),
    post(Checker, become(concolic_checker:become_checker(Version0.loaded.flags))),
    Version = Version0.put(checker, Checker).

%!  verify(+Session, +Version, +Options, +Draft, -Final, -Unchecked) is det.
%
%   Draft and Final are File-Tests. Unchecked is `true` if the file could not be
%   loaded: from Prolog that takes a second load, which may be refused.

verify(Session, Version, Options, File0-Tests0, Final, Unchecked) :-
    (   \+ ( member(Test, Tests0), runnable(Test) )
    ->  Final-Unchecked = (File0-Tests0)-false
    ;   Version.pristine == caller
    ->  blank_version(Blank),
        new_bench(Session, Blank, Options, from_scratch, Bench),
        (   with_preloads(Bench, Tests0, File0, File), settle(Bench, File, 0, Tests0, Tests)
        ->  Final-Unchecked = (File-Tests)-false
        ;   Final-Unchecked = (File0-Tests0)-true
        )
    ;   new_bench(Session, Version, Options, loaded, Bench),
        (   with_preloads(Bench, Tests0, File0, File1),
            settle(Bench, File1, 0, Tests0, Tests1),
            (   depends_on_loading(Version, Tests1), \+ option(unsafe(true), Options)
            ->  second_load(Session, Options, Version.about.state, File1-Tests1, File-Tests2)
            ;   File-Tests2 = File1-Tests1
            ),
            ( Tests2 == Tests1 -> Tests = Tests1 ; settle(Bench, File, 0, Tests2, Tests) )
        ->  Final-Unchecked = (File-Tests)-false
        ;   throw(error(concolic(tests_do_not_load), _))
        )
    ).

% A file that is loaded inside snapshot/1 loses its dynamic clauses for good, also for the
% user's own tests. Fails if File0 does not load.
with_preloads(Bench, Tests, File0, File) :-
    include(rolls_back, Tests, Rolling),
    (   Rolling == []
    ->  File = File0
    ;   verdicts(Bench, File0, [here-Rolling], [tried(_, Spoilt)]),
        subtract(Spoilt, File0.preloads, New),
        append(File0.preloads, New, Preloads),
        ( New == [] -> File = File0 ; with_preloads(Bench, Tests, File0.put(preloads, Preloads), File) )
    ).

rolls_back(Test) :-
    once(( member(Effect, Test.effects), functor(Effect, database, _) )).

% A clause that a test expects may hold what only one load has, such as a generation.
depends_on_loading(Version, Tests) :-
    (   Version.about.state == true
    ;   member(library(_, Source), Version.plan.sources), has_compiled_copy(Source)
    ;   member(Test, Tests), memberchk(database(_), Test.effects)
    ),
    !.

% We load the source of a library. The test file takes this, which may have been optimised.
has_compiled_copy(Source) :-
    file_name_extension(Base, _, Source),
    file_name_extension(Base, qlf, Copy),
    exists_file(Copy).

runnable(Test) :-
    Test.outcome \= blocked(_).

new_bench(Session, Version0, Options, Start, bench{crew:Crew, start:Start, seconds:Seconds}) :-
    ( Start == loaded -> Version = Version0 ; start_checker(Version0, Version) ),
    Checker = Version.checker,
    finish_loading(Checker),
    patiently(Checker, _),
    version_crew([Checker], Options, one_task, Crew),
    Seconds = Session.run_seconds.

% Fails if the file does not load.
settle(Bench, File, Round, Tests0, Tests) :-
    include(runnable, Tests0, Forwards),
    reverse(Forwards, Backwards),
    failures(Bench, File, [here-Forwards, elsewhere-Backwards], [Here, Elsewhere]),
    append(Here, Elsewhere, Names),
    sort(Names, Failed),
    (   Failed == []
    ->  Tests = Tests0
    ;   mending_rounds(Most),
        (   Round < Most
        ->  mend(Bench, File, Failed, Tests0, Tests1)
        ;   maplist(block_if(Failed, order), Tests0, Tests1)
        ),
        Next is Round + 1,
        settle(Bench, File, Next, Tests1, Tests)
    ).

block_if(Failed, Why, Test0, Test) :-
    (   ord_memberchk(Test0.name, Failed)
    ->  blocked(Why, Test0, Test)
    ;   Test = Test0
    ).

blocked(Why, Test, Test.put(_{outcome:blocked(Why), effects:[], covers:[]})).

% All forms of all that failed are tried at once, apart from the other tests.
mend(Bench, File, Failed, Tests0, Tests) :-
    findall(Named,
            ( member(Test, Tests0),
              ord_memberchk(Test.name, Failed),
              form(Test, How, Form),
              atomic_list_concat([Test.name, How], ' ', Name),
              Named = Form.put(name, Name)
            ),
            Forms),
    failures(Bench, File, [here-Forms, elsewhere-Forms], [Here, Elsewhere]),
    maplist(mended(Failed, Here, Elsewhere), Tests0, Tests).

mended(Failed, Here, Elsewhere, Test0, Test) :-
    (   \+ ord_memberchk(Test0.name, Failed)
    ->  Test = Test0
    ;   form(Test0, How, Form),
        atomic_list_concat([Test0.name, How], ' ', Name),
        \+ memberchk(Name, Here),
        \+ memberchk(Name, Elsewhere)
    ->  (   How == same
        ->  blocked(order, Test0, Test)
        ;   Test = Form
        )
    ;   atomic_list_concat([Test0.name, same], ' ', Name),
        memberchk(Name, Here)
    ->  blocked(compiled, Test0, Test)
    ;   blocked(surroundings, Test0, Test)
    ).

% The forms of a test, the most telling first.
form(Test, same, Test).
form(Test, as_data, Test.put(as_data, true)).
form(Test, in_folder, Test.put(effects, [folder|Test.effects])).
form(Test, in_locale, Form) :-
    locales(Own, _),
    Form = Test.put(effects, [locale(Own)|Test.effects]).
form(Test, weaker, Test.put(_{outcome:Outcome, effects:Effects})) :-
    weaker(Test.outcome, Outcome),
    unchecked_effects(Test.effects, Effects).

weaker(Outcome, Weaker) :-
    (   Outcome =.. [Kind, Answers], is_list(Answers)
    ->  length(Answers, Count),
        (   memberchk(Kind, [first_answers, first_constrained])
        ->  Weaker = at_least(Count)
        ;   Weaker = count(Count)
        )
    ;   Outcome = throws(error(Formal, _)), compound(Formal)
    ->  compound_name_arity(Formal, Name, Arity),
        compound_name_arity(Skeleton, Name, Arity),
        Weaker = throws(error(Skeleton, _))
    ;   Weaker = Outcome
    ).

% A load that is refused shows nothing, and changes nothing.
second_load(Session, Options, State, File0-Tests0, Final) :-
    blank_version(Blank),
    new_bench(Session, Blank, Options, from_scratch, Bench),
    include(runnable, Tests0, Runnable),
    InFolder = File0.put(in_folder, true),
    ( failures(Bench, File0, [elsewhere-Runnable], [Plain]) -> true ; Plain = unloadable ),
    (   Plain == []
    ->  Final = File0-Tests0
    ;   State == false, is_list(Plain)      % The folder of the load cannot have mattered.
    ->  sort(Plain, Failed),
        maplist(block_if(Failed, loading), Tests0, Tests),
        Final = File0-Tests
    ;   failures(Bench, InFolder, [elsewhere-Runnable], [[]])
    ->  Final = InFolder-Tests0
    ;   failures(Bench, InFolder, [later-Runnable], [Names])
    ->  sort(Names, Failed),
        maplist(block_if(Failed, loading), Tests0, Tests),
        ( Names == Plain -> Final = File0-Tests ; Final = InFolder-Tests )
    ;   Final = File0-Tests0
    ).

%   failures(+Bench, +File, +Trials, -Failures) is semidet.
%
%   Each of Trials is Where-Tests, and each of Failures has the names of those that
%   fail. Fails if the file does not load.

failures(Bench, File, Trials, Failures) :-
    verdicts(Bench, File, Trials, Verdicts),
    maplist(failed, Verdicts, Failures).

failed(tried(Names, _), Names).

verdicts(Bench, File, Trials, Verdicts) :-
    maplist(trial(Bench, File), Trials, Tasks),
    run_all(Tasks, Results, Bench.crew),
    (   memberchk(fault(Error), Results)
    ->  throw(Error)
    ;   memberchk(done(no_plunit), Results)
    ->  throw(error(concolic(plunit_does_not_run), _))
    ;   maplist(arg(1), Results, Verdicts)
    ).

trial(Bench, File, Where-Tests, concolic_checker:try_tests(trial(Where, Files, Seconds))) :-
    tests_per_unit(Size),
    slices(Size, Tests, Units),
    foldl(unit_file(Bench, File), Units, Files, 1, _),
    findall(Own, ( member(Test, Tests), Own = Test.seconds ), Times),
    max_list([0|Times], Slowest),
    Seconds is 2 * Bench.seconds + 3 * Slowest.

% The setup goals run once in a process.
unit_file(Bench, File0, Tests, file(Path, Text, Unit, Named), Nth, Next) :-
    Next is Nth + 1,
    format(atom(Unit), 'trial_~d', [Nth]),
    format(atom(Path), '~w/~w.plt', [File0.folder, Unit]),
    (   Bench.start-Nth == from_scratch-1
    ->  File = File0.put(unit, Unit)
    ;   File = File0.put(_{unit:Unit, setup:[]})
    ),
    code_text(File, Tests, Text),
    maplist(named_call, Tests, Named).

named_call(Test, Test.name-Name/Arity) :-
    goal_call(Test.goal, Call),
    functor(Call, Name, Arity, _).
