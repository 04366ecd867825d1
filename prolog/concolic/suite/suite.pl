:- module(concolic_suite,
          [ group_faults/4,             % +Context, +Results, +Server, -Faults
            group_suite/4,              % +Context, +Results, +Server, -Suite
            table_suite/4               % +Context, +Table, +Server, -Suite
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/4, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(ordsets), [ord_subtract/3]).
:- use_module('../common/truth', [truth/2]).
:- use_module('../exec/budget', [out_of_time/2]).
:- use_module('../exec/context').
:- use_module('../exec/evaluate', [unpacked_result/3]).
:- use_module('../exec/probe/probes', [probes_installed/0]).
:- use_module('../exec/reached', [coverage_goal/1]).
:- use_module('../exec/status').
:- use_module('../input/examples', [example_inputs/3]).
:- use_module('../input/variants', [deferred/1]).
:- use_module('../oracle/checks').
:- use_module('../process/isolate', [restoring_worker/1]).
:- use_module(junk).
:- use_module(minimise).
:- use_module(mutation_analysis, []).
:- use_module(outputs).
:- use_module(reasons, []).
:- use_module(replay).
:- use_module(signs).
:- use_module(survivor_list, []).
:- use_module(survivors).
:- use_module(worth, [worthy_results/3]).

/** <module> From the results of a group of entries to its tests

In a wide program, several groups count as one here.

A _suite_ is a dict of `tests` (see replay.pl), `survivors` (survivors.pl), `seen`, the
clauses that blocked results entered, and `hurried`, whether time ran out. The group's faults
are a task of their own, which can run beside this one.
*/

%!  group_faults(+Context, +Results, +Server, -Faults) is det.
%
%   Faults is a dict of `bugs` (checks.pl) and `hurried`.

group_faults(Context0, Packed, Server, faults{bugs:Bugs, hurried:Hurried}) :-
    worker_context(Context0, Server, Context),
    group_results(Context, Packed, Results),
    bugs(Context, Server, Results, Bugs),
    truth(out_of_time(Context, oracles), Hurried).

% A trace knows more of an input than a native run does.
group_results(Context, Packed, Results) :-
    trie_new(Traced),
    forall(( member(Result, Packed), \+ native(Result), input_key(Result, Key) ),
           ignore(trie_insert(Traced, Key))),
    exclude(also_traced(Traced), Packed, Distinct),
    trie_destroy(Traced),
    maplist(unpacked_result(Context), Distinct, Results).

native(Result) :-
    memberchk(native, Result.notes).

also_traced(Traced, Result) :-
    native(Result),
    input_key(Result, Key),
    trie_lookup(Traced, Key, _).

input_key(Result, Key) :-
    variant_sha1(Result.search-Result.input, Key).

%!  group_suite(+Context, +Results, +Server, -Suite) is det.

group_suite(Context0, Packed, Server, Suite) :-
    worker_context(Context0, Server, Context),
    group_results(Context, Packed, Results),
    restoring_worker(with_outputs_freed(Context, Results, All)),
    without_junk(Context, All, Fair),
    beyond(Context, Fair, News),
    % The streams that runs leave open would slow a replay.
    restoring_worker(minimise(Context, News, Unranked, Regular)),
    ( Context.paths == true -> Signed = Unranked ; restoring_worker(with_signs(Context, Unranked, Signed)) ),
    by_rank(Signed, Chosen),
    partition(unfinished, Chosen, Unfinished, Finished),
    replay_all(Context, Finished, Tried0),
    foldl(add_unfinished(Context), Unfinished, Tried0, Tried),
    maplist(referring, Tried, Tests),
    findall(Id, ( blocked_result(Results, Tried, Result), member(entered(Id), Result.goals) ), Ids),
    sort(Ids, Seen),
    truth(out_of_time(Context, improving), Hurried),
    ( Context.known == [] -> Spare = Regular ; worthy_results(Context.program, Fair, Spare) ),
    (   Hurried-Context.paths == false-false, probes_installed
    ->  findall(Result, ( member(Result-Test, Tried), Test.outcome \= blocked(_) ), Runnable),
        maplist(exclude(slow_result(Context)), [Runnable, Spare], [Quick, Others]),
        exclude(junk(Context), Others, Candidates),
        survivors(Quick, Candidates, Survivors)
    ;   Survivors = []
    ),
    Suite = suite{tests:Tests, survivors:Survivors, seen:Seen, hurried:Hurried}.

referring(Result-Test0, Test) :-
    with_reference(Result, Test0, Test).

% What the project's own tests cover is no reason for a test, nor a term that they pass.
beyond(Context, Results, News) :-
    (   Context.known == []
    ->  News = Results
    ;   findall(case(takes(PI)),
                ( member(Result, Results), member(case(takes(PI)), Result.goals), is_example(Context, Result) ),
                Passed, Context.known),
        sort(Passed, Known),
        convlist(news(Known), Results, News)
    ).

is_example(Context, Result) :-
    example_inputs(Result.entry, Context.examples, Inputs),
    once(( member(Input, Inputs), Input =@= Result.input )).

news(Known, Result0, Result) :-
    as_good_as(Result0.status, misused),
    include(addition, Result0.goals, Covered),
    sort(Covered, Sorted),
    ord_subtract(Sorted, Known, Goals),
    Goals \== [],
    Result = Result0.put(goals, Goals).

addition(Goal) :-
    ( coverage_goal(Goal) -> true ; Goal = case(takes(_)) ).

blocked_result(Results, Tried, Result) :-
    (   member(Result, Results), \+ as_good_as(Result.status, misused)
    ;   member(Result-Test, Tried), Test.outcome = blocked(_)
    ).

unfinished(Result) :-
    Result.ending == unfinished.

% It takes a while to see that a goal loops, and one such test per entry says
% it all. Other goals are tried if they would add coverage, in case they were
% only slow. The only goal that there is, deferred ones apart, gets most patience.
add_unfinished(Context, Result, Tried0, Tried) :-
    (   \+ ( Tried0 \== [], out_of_time(Context, asserting) ),
        (   Context.paths == true
        ->  replay(Context, Result, sparing, Test)
        ;   \+ ( member(_-Known, Tried0), loops(Known), Known.label == Result.entry.label )
        ->  (   \+ ( member(Other-_, Tried0), \+ deferred(Other.entry) )
            ->  replay(Context, Result, last_hope, Test)
            ;   replay(Context, Result, sparing, Test),
                ( Test.outcome = blocked(_) ; adds_coverage(Test.covers, Tried0) )
            )
        ;   \+ out_of_time(Context, slow_goals),
            adds_coverage(Result.goals, Tried0),
            replay(Context, Result, sparing, Test),
            Test.outcome \= blocked(_)
        )
    ->  append(Tried0, [Result-Test], Tried)
    ;   Tried = Tried0
    ).

loops(Test) :-
    memberchk(Test.outcome, [blocked(does_not_terminate), blocked(too_long), blocked(overflows)]).

adds_coverage(Goals, Tried) :-
    member(Goal, Goals),
    Goal \= loops(_, _),
    \+ ( member(Result-Test, Tried),
         Test.outcome \= blocked(_),
         ( memberchk(Goal, Result.goals) ; memberchk(Goal, Test.covers) )
       ),
    !.

%!  table_suite(+Context, +Table, +Server, -Suite) is det.
%
%   Table is Module:Name/Arity. Its one test counts the rows and sums their hashes.

table_suite(Context0, Table, Server, suite{tests:[Test], survivors:[], seen:[], hurried:false}) :-
    worker_context(Context0, Server, Context),
    Table = Module:Name/Arity,
    functor(Row, Name, Arity),
    Goal = aggregate_all(rows(count, sum(Hash)),
                         ( Module:Row, numbervars(Row, 0, _), term_hash(Row, Hash) ),
                         _),
    goal_test(Context, rows-Table, user:Goal, Test0),
    (   Test0.outcome = blocked(_)
    ->  Test = Test0
    ;   Test = Test0.put(_{covers:[rows(Table)], qualified:false})
    ).
