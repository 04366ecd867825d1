:- module(test_archive, []).

/** <module> Each goal goes to its best result, and a test that others can stand in for is dropped */

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(plunit)).
:- use_module(library(concolic/exec/context)).
:- use_module(library(concolic/search/archive)).
:- use_module(library(concolic/suite/minimise)).

result(Name-Status-Size-Goals, result{name:Name, status:Status, size:Size, goals:Goals}).

gains(Written, Gains) :-
    maplist(result, Written, Results),
    new_archive(Archive),
    maplist(archive_add(Archive), Results, Gains).

named(Goals-Result, Name-Goals) :-
    get_dict(name, Result, Name).

% The tests that are left, each with the goals that it is now there for.
kept(Written, Kept) :-
    maplist(result, Written, Results),
    best_results(nonvar, Results, Best, _),
    findall(Purposes-Result,
            ( member(Goals-Result, Best), get_dict(status, Result, Status),
              findall(Goal-Status, member(Goal, Goals), Purposes)
            ),
            Tests0),
    new_context(tests, [time_limit(1000)], Context),
    drop_redundant(Context, Tests0, Tests),
    findall(Name-Goals,
            ( member(Test, Tests), named(Test, Name-Purposes), pairs_keys(Purposes, Own), msort(Own, Goals) ),
            Unsorted),
    msort(Unsorted, Kept).

:- begin_tests(archive).

test(a_gain_is_a_new_goal_a_better_status_or_a_smaller_input,
     Gains == [[status-g], [status-g, status-h], [size-g], [], []]) :-
    gains([a-fails-1-[g], b-succeeds-9-[g, h], c-succeeds-5-[g], d-succeeds-5-[g], e-throws-1-[g, h]], Gains).

test(the_status_of_each_goal, Found-Known == [finding(a)-fails, finding(b)-succeeds]-fails) :-
    maplist(result, [x-fails-1-[finding(a), finding(b)], y-succeeds-2-[finding(b), other]], Results),
    new_archive(Archive),
    maplist(archive_add(Archive), Results, _),
    setof(finding(Kind)-Status, archive_status(Archive, finding(Kind), Status), Found),
    archive_status(Archive, finding(a), Known).

test(status_comes_before_size_and_the_first_of_equals_wins,
     Best-Rest == [first-[g], large-[h], failing-[i]]-[second]) :-
    maplist(result, [failing-fails-1-[g, h, i], large-succeeds-9-[g, h], first-succeeds-2-[g],
                     second-succeeds-2-[g]], Results),
    best_results(nonvar, Results, Pairs, Others),
    maplist(named, Pairs, Best),
    maplist(get_dict(name), Others, Rest).

test(only_wanted_goals_count, Best == [b-[entered(1)]]) :-
    maplist(result, [a-succeeds-1-[other], b-fails-1-[entered(1), other]], Results),
    best_results(subsumes_term(entered(_)), Results, Pairs, _),
    maplist(named, Pairs, Best).

test(all_the_results_of_a_goal_best_first, Names == [g-[c, b, a], h-[b]]) :-
    maplist(result, [a-fails-1-[g], b-succeeds-3-[g, h], c-succeeds-2-[g]], Results),
    results_by_goal(nonvar, Results, Groups),
    findall(Goal-Own, ( member(Goal-Reaching, Groups), maplist(get_dict(name), Reaching, Own) ), Names).

test(a_larger_test_takes_over_from_smaller_ones, Kept == [all-[g, h, i]]) :-
    kept([one-succeeds-1-[g], two-succeeds-2-[h], all-succeeds-9-[g, h, i]], Kept).

test(a_worse_test_takes_over_nothing, Kept == [failing-[h], good-[g]]) :-
    kept([good-succeeds-1-[g], failing-fails-9-[g, h]], Kept).

test(a_test_that_must_stay_keeps_all_its_purposes, Kept == [failing-[j], large-[i], small-[g, h]]) :-
    kept([small-succeeds-1-[g, h], large-succeeds-5-[g, i], failing-fails-5-[h, j]], Kept).

:- end_tests(archive).
