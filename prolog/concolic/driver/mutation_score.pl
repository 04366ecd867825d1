:- module(concolic_mutation_score,
          [ try_own_tests/2,            % +Report0, -Report
            score_tests/2               % +Report0, -Report
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3, maplist/4]).
:- use_module(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module(library(option), [option/2]).
:- use_module(library(ordsets), [ord_subtract/3, ord_union/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys/2]).
:- use_module('../exec/budget', [out_of_time/2, owing/3]).
:- use_module('../process/peers', [finish_loading/1, request/3, start_loading/3]).
:- use_module('../process/worker_pool', [run_all/3, run_tasks/5]).
:- use_module(versions, [version_pool/4]).

/** <module> How many mutants the tests kill

The project's own tests meet the mutants before the search, so that it can aim at those that they
miss. Ours meet them in kill_mutants.pl.
*/

search_share(0.55).                     % of the time limit, unless only the score is asked for
goals_per_part(50).                     % A mutant may cost a worker, whose part then starts again.

%!  try_own_tests(+Report0, -Report) is det.
%
%   A stage of generate/3. It adds the `own_fates` of own_kills/5, ordered by clause.

try_own_tests(Report0, Report0.put(own_fates, Fates)) :-
    _{own_tests:OwnTests, context:Context0, options:Options, versions:[Version]} :< Report0,
    (   OwnTests == none
    ->  Fates = []
    ;   ( option(mutants(_), Options) -> Share = 0 ; search_share(Share) ),
        owing(Share * Context0.time_limit, Context0, Context),
        start_loading(Version.server, ['suite/own_kills'], copies),
        finish_loading(Version.server),
        version_pool([Version.server], Options, one_task, Pool),
        own_fates(Context, OwnTests, Pool, Fates)
    ).

own_fates(Context, OwnTests, Pool, Fates) :-
    length(OwnTests.covered, Goals),
    goals_per_part(Size),
    Parts is Pool.jobs * max(1, min(4, Goals // Size)),
    findall(concolic_own_kills:own_kills(Context, OwnTests, Nth/Parts), between(1, Parts, Nth), Tasks),
    run_all(Tasks, Replies, Pool),
    ( memberchk(fault(Error), Replies) -> throw(Error) ; true ),
    findall(Fate, ( member(done(Outcome), Replies), member(Fate, Outcome.fates) ), Usual),
    findall(Mutant, ( member(done(Outcome), Replies), member(Mutant, Outcome.at_load) ), Unordered),
    (   Unordered \== [],
        start_task(Context, OwnTests, none, Control),
        run_tasks([Control], pace(Context), [Passes], Pool, _),
        Passes == done(alive)
    ->  msort(Unordered, AtLoad)
    ;   AtLoad = []
    ),
    maplist(start_task(Context, OwnTests), AtLoad, Starts),
    run_tasks(Starts, pace(Context), Ends, Pool, _),
    maplist(by_clause, AtLoad, Ends, Pairs),
    group_pairs_by_key(Pairs, Groups),
    findall(Id-Fate, ( member(Id-Own, Groups), fates(Own, Fate) ), All, Usual),
    keysort(All, Fates).

start_task(Context, OwnTests, Mutant, concolic_own_kills:fate_from_start(Context, OwnTests, Mutant)).

pace(Context, _, Order) :-
    ( out_of_time(Context, search) -> Order = abandon ; Order = go_on ).

by_clause(Mutant, End, Id-(Mutant-End)) :-
    arg(1, Mutant, Id).

fates(Pairs, fates(Killed, Alive)) :-
    forall(member(_-End, Pairs), End = done(_)),
    findall(Mutant, member(Mutant-done(killed), Pairs), Killed),
    findall(Mutant, member(Mutant-done(alive), Pairs), Alive).

%!  score_tests(+Report0, -Report) is det.
%
%   A stage of generate/3. It adds `mutants`, a dict of:
%
%     - total, caught: how many were tried, and how many a test is known to kill. With `--mutants`,
%       only the project's own tests count.
%     - untried: the number of clauses of which none was tried.
%     - survivors: those of survivor_list/3, with a `goal` that kills each, or `none`. They are
%       listed only if some report will show them.

score_tests(Report0, Report0.put(mutants, Score)) :-
    _{options:Options, own_fates:Fates, versions:[Version]} :< Report0,
    findall(Mutant, ( member(_-fates(Killed, _), Fates), member(Mutant, Killed) ), Theirs),
    findall(Mutant, ( member(_-fates(_, Alive), Fates), member(Mutant, Alive) ), Missed),
    findall(Mutant-Goal, ( member(Test, Report0.tests), kills(Test, Mutant), Goal = Test.goal ), Pairs),
    sort(1, @<, Pairs, Killers),
    (   option(mutants(_), Options)
    ->  Ours-More = []-[]
    ;   pairs_keys(Killers, Ours),
        unentered_mutants(Report0, Unentered),
        append([Report0.tried, Unentered], More)
    ),
    append([Theirs, Missed, More], Repeated),
    sort(Repeated, Tried),
    ord_union(Theirs, Ours, Caught),
    ord_subtract(Tried, Caught, Left),
    maplist(length, [Tried, Left], [Total, Surviving]),
    Count is Total - Surviving,
    untried_clauses(Report0.coverage, Tried, Untried),
    (   member(Option, [mutants(_), json(_), verbose(true)]), option(Option, Options)
    ->  request(Version.server, ask(concolic_survivor_list:survivor_list(Left)), Listed),
        ord_list_to_assoc(Killers, Goals),
        maplist(with_goal(Goals), Listed, Survivors)
    ;   Survivors = []
    ),
    Score = _{total:Total, caught:Count, untried:Untried, survivors:Survivors}.

% A test that had to be weakened may have lost what killed the mutant. One that records a bug fails no run.
kills(Test, Mutant) :-
    Test.outcome \= blocked(_),
    \+ get_dict(fixme, Test, _),
    \+ get_dict(weakened, Test, _),
    \+ memberchk(answers-varies, Test.uncompared),
    member(killed(Mutant)-_, Test.purposes).

% These count as survivors. They would skew a score that lacks the others.
unentered_mutants(Report, []) :-
    get_dict(all_tried, Report, false),
    !.
unentered_mutants(Report, Mutants) :-
    _{coverage:Coverage, context:Context, versions:[Version]} :< Report,
    findall(Id, ( member(Clause, Coverage), Clause.hits = [entered(Id)-0|_], integer(Id) ), Ids),
    request(Version.server, ask(concolic_survivor_list:unread_mutants(Context, Ids)), Mutants).

untried_clauses(Coverage, Tried, Count) :-
    findall(Id, ( member(Clause, Coverage), Clause.hits = [entered(Id)-_|_], integer(Id) ), Unsorted),
    maplist(arg(1), Tried, Repeated),
    maplist(sort, [Unsorted, Repeated], [All, Ids]),
    ord_subtract(All, Ids, Others),
    length(Others, Count).

with_goal(Goals, Survivor, Survivor.put(goal, Goal)) :-
    ( get_assoc(Survivor.mutant, Goals, Killer) -> Goal = Killer ; Goal = none ).
