:- module(concolic_suite,
          [ group_faults/4,             % +Session, +Cases, +Host, -Faults
            group_suite/4,              % +Session, +Cases, +Host, -Suite
            table_suite/4               % +Session, +Table, +Host, -Suite
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/4, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(ordsets), [ord_subtract/3]).
:- use_module('../exec/context').
:- use_module('../exec/probe/probes', [probes_installed/0]).
:- use_module('../exec/run', [coverage_note/1]).
:- use_module('../exec/status').
:- use_module('../input/examples', [example_inputs/3]).
:- use_module('../input/variants', [in_reserve/1]).
:- use_module('../oracle/bugs').
:- use_module('../oracle/determinism').
:- use_module('../process/isolate', [restoring_worker/1]).
:- use_module(minimise).
:- use_module(mutation_analysis, []).
:- use_module(outputs).
:- use_module(replay).
:- use_module(survivors).

/** <module> From the cases of a group of entries to its tests

A _suite_ is a dict of `tests` (see replay.pl), `suspects` (survivors.pl), `seen`, the
clauses that blocked cases entered, and `hurried`, whether time ran out. The group's faults
are a task of their own, which can run beside this one.
*/

% A test that is kept is run about this often more: by us, and from its file.
runs_to_come(4).

%!  group_faults(+Session, +Cases, +Host, -Faults) is det.
%
%   Faults is a dict of `violations` (determinism.pl), `bugs` (bugs.pl) and `hurried`.

group_faults(Session0, Cases, Host, faults{violations:Violations, bugs:Bugs, hurried:Hurried}) :-
    host_session(Session0, Host, Session),
    violations(Session, Host, Cases, Violations),
    bugs(Session, Host.documented, Cases, Bugs),
    hurried(Session, judging, Hurried).

hurried(Session, Stage, Hurried) :-
    (   out_of_time(Session, Stage)
    ->  Hurried = true
    ;   Hurried = false
    ).

%!  group_suite(+Session, +Cases, +Host, -Suite) is det.

group_suite(Session0, Cases, Host, Suite) :-
    host_session(Session0, Host, Session),
    restoring_worker(with_outputs_freed(Session, Host, Cases, All)),
    beyond(Host, All, News),
    % The streams that runs leave open would slow a replay.
    restoring_worker(choose(Session, Host.program, News, Unranked, Spare)),
    by_rank(Unranked, Chosen),
    partition(unfinished, Chosen, Unfinished, Finished),
    replay_all(Finished, Session, Tried0),
    foldl(add_unfinished(Session), Unfinished, Tried0, Tried),
    maplist(led, Tried, Tests),
    findall(Id, ( blocked_case(Cases, Tried, Case), member(entered(Id), Case.features) ), Ids),
    sort(Ids, Seen),
    hurried(Session, refining, Hurried),
    (   Hurried-Host.known == false-[], Spare \== [], probes_installed
    ->  findall(Case, ( member(Case-Test, Tried), Test.outcome \= blocked(_) ), Runnable),
        maplist(exclude(slow_case(Session)), [Runnable, Spare], [Quick, Others]),
        suspects(Quick, Others, Suspects)
    ;   Suspects = []
    ),
    Suite = suite{tests:Tests, suspects:Suspects, seen:Seen, hurried:Hurried}.

led(Case-Test0, Test) :-
    with_lead(Case, Test0, Test).

% What the project's own tests cover is no reason for a test, nor a term that they pass.
beyond(Host, Cases, News) :-
    (   Host.known == []
    ->  News = Cases
    ;   findall(case(takes(PI)),
                ( member(Case, Cases), member(case(takes(PI)), Case.features), is_example(Host, Case) ),
                Passed, Host.known),
        sort(Passed, Known),
        convlist(news(Known), Cases, News)
    ).

is_example(Host, Case) :-
    example_inputs(Case.entry, Host.examples, Inputs),
    once(( member(Input, Inputs), Input =@= Case.input )).

news(Known, Case0, Case) :-
    as_good_as(Case0.grade, misused),
    include(addition, Case0.features, Covered),
    sort(Covered, Sorted),
    ord_subtract(Sorted, Known, Features),
    Features \== [],
    Case = Case0.put(features, Features).

addition(Feature) :-
    ( coverage_note(Feature) -> true ; Feature = case(takes(_)) ).

blocked_case(Cases, Tried, Case) :-
    (   member(Case, Cases), \+ as_good_as(Case.grade, misused)
    ;   member(Case-Test, Tried), Test.outcome = blocked(_)
    ).

unfinished(Case) :-
    Case.ending == unfinished.

% Slow tests use up time that has yet to pass.
replay_all([], _, []).
replay_all([Case|Cases], Session0, [Case-Test|Tried]) :-
    replay(Session0, Case, usual, Test),
    runs_to_come(Runs),
    Reserve is Session0.reserve + Runs * Test.seconds,
    Session = Session0.put(reserve, Reserve),
    (   out_of_time(Session, replaying)
    ->  Tried = []
    ;   replay_all(Cases, Session, Tried)
    ).

% It takes a while to see that a goal loops, and one such test per entry says
% it all. Other goals are tried if they would add coverage, in case they were
% only slow. The only goal that there is, reserves apart, gets most patience.
add_unfinished(Session, Case, Tried0, Tried) :-
    (   \+ ( Tried0 \== [], out_of_time(Session, replaying) ),
        (   Session.paths == true
        ->  replay(Session, Case, sparing, Test)
        ;   \+ ( member(_-Known, Tried0), loops(Known), Known.label == Case.entry.label )
        ->  (   \+ ( member(Other-_, Tried0), \+ in_reserve(Other.entry) )
            ->  replay(Session, Case, last_hope, Test)
            ;   replay(Session, Case, sparing, Test),
                ( Test.outcome = blocked(_) ; adds_coverage(Test.covers, Tried0) )
            )
        ;   \+ out_of_time(Session, slow_goals),
            adds_coverage(Case.features, Tried0),
            replay(Session, Case, sparing, Test),
            Test.outcome \= blocked(_)
        )
    ->  append(Tried0, [Case-Test], Tried)
    ;   Tried = Tried0
    ).

loops(Test) :-
    memberchk(Test.outcome, [blocked(does_not_terminate), blocked(too_long), blocked(overflows)]).

adds_coverage(Features, Tried) :-
    member(Feature, Features),
    Feature \= loops(_, _),
    \+ ( member(Case-Test, Tried),
         Test.outcome \= blocked(_),
         ( memberchk(Feature, Case.features) ; memberchk(Feature, Test.covers) )
       ),
    !.

%!  table_suite(+Session, +Table, +Host, -Suite) is det.
%
%   Table is Module:Name/Arity. Its one test counts the rows and sums their hashes.

table_suite(Session0, Table, Host, suite{tests:[Test], seen:[], hurried:false}) :-
    host_session(Session0, Host, Session),
    Table = Module:Name/Arity,
    functor(Row, Name, Arity),
    Goal = aggregate_all(rows(count, sum(Hash)),
                         ( Module:Row, numbervars(Row, 0, _), term_hash(Row, Hash) ),
                         _),
    goal_test(Session, rows-Table, user:Goal, Test0),
    (   Test0.outcome = blocked(_)
    ->  Test = Test0
    ;   Test = Test0.put(_{covers:[rows(Table)], qualified:false})
    ).
