:- module(concolic_signs,
          [ with_signs/3                % +Context, +Chosen0, -Chosen
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3, nth1/4]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3]).
:- use_module('../exec/budget', [out_of_time/2]).
:- use_module('../exec/context', [slow_result/2]).
:- use_module('../exec/evaluate', [evaluate/6]).
:- use_module('../exec/reached', [coverage_goal/1]).
:- use_module('../exec/status', [as_good_as/2]).
:- use_module('../input/calls', [input_modes/2]).
:- use_module('../input/examples', [example_inputs/3]).
:- use_module('../input/shapes', [well_formed/2]).
:- use_module('../input/types', [fits_mode/2]).

/** <module> Try each number with each sign

Shrinking leaves small positive numbers, and code that has no branch for the others gets no test of
them. Yet succ/2 for `is`, or rem/2 for mod/2, shows only on a negative one.

So the test of an entry that covers most is repeated with each sign that no test has given to an
argument. One test serves for several arguments as long as it covers as much.
*/

%!  with_signs(+Context, +Chosen0, -Chosen) is det.
%
%   Chosen adds results whose purposes are sign(Label, Nth, Sign).

with_signs(Context, Chosen0, Chosen) :-
    map_list_to_pairs(search, Chosen0, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    foldl(search_signs(Context), Groups, New, []),
    append(Chosen0, New, Chosen).

search(Result, Result.entry.search).

search_signs(Context, _-Results, New0, New) :-
    (   \+ out_of_time(Context, improving),
        include(succeeds, Results, Good),
        map_list_to_pairs(coverage, Good, Pairs),
        sort(1, @>=, Pairs, [_-Best|_]),
        \+ slow_result(Context, Best),
        findall(Nth, numeric(Best, Nth), [First|More])
    ->  foldl(sign_tests(Context, Best, [First|More]), [negative, zero, positive], Results, All),
        once(append(Results, Own, All)),
        append(Own, New, New0)
    ;   New0 = New
    ).

succeeds(Result) :-
    Result.status == succeeds,
    Result.effort == 0.

coverage(Result, Count) :-
    include(coverage_goal, Result.goals, Goals),
    length(Goals, Count).

% Its type, or the shape that was inferred, asks for a number.
numeric(Result, Nth) :-
    nth1(Nth, Result.input, Value),
    sign(Value, _),
    \+ replaced(Result, Nth, a, _).

replaced(Result, Nth, Value, Input) :-
    nth1(Nth, Result.input, _, Others),
    nth1(Nth, Input, Value, Others),
    input_modes(Result.entry, Modes),
    maplist(fits_mode, Modes, Input),
    well_formed(Result.entry, Input).

sign(Value, Sign) :-
    number(Value),
    ( Value < 0 -> Sign = negative ; Value > 0 -> Sign = positive ; Value =:= 0 -> Sign = zero ).

% A float stays one.
signed(negative, Value0, Value) :- Value is -max(abs(Value0), Value0 * 0 + 1).
signed(zero, Value0, Value) :- Value is abs(Value0 * 0).
signed(positive, Value0, Value) :- Value is max(abs(Value0), Value0 * 0 + 1).

sign_tests(Context, Best, Places, Sign, Chosen0, Chosen) :-
    Label = Best.entry.label,
    example_inputs(Best.entry, Context.examples, Examples),
    findall(Input, ( member(Result, Chosen0), Input = Result.input ), Inputs, Examples),
    findall(sign(Label, Nth, Sign),
            ( member(Nth, Places), \+ ( member(Input, Inputs), nth1(Nth, Input, Value), sign(Value, Sign) ) ),
            Missing),
    foldl(sign_test(Context, Best), Missing, [], New),
    append(Chosen0, New, Chosen).

sign_test(Context, Best, Goal, New0, New) :-
    (   out_of_time(Context, improving)
    ->  New = New0
    ;   New0 = [Latest|Earlier], with_sign(Context, Goal, Latest, Both),
        maplist(coverage, [Both, Latest], [Count, Before]), Count >= Before
    ->  New = [Both|Earlier]
    ;   with_sign(Context, Goal, Best.put(purposes, []), Result)
    ->  New = [Result|New0]
    ;   New = New0
    ).

with_sign(Context, Goal, Result0, Result) :-
    Goal = sign(_, Nth, Sign),
    nth1(Nth, Result0.input, Value0),
    catch(signed(Sign, Value0, Value), error(evaluation_error(_), _), fail),
    replaced(Result0, Nth, Value, Input),
    evaluate(Context, Result0.entry, Input, 0, plain(none), Run),
    as_good_as(Run.status, throws),
    Purposes = [Goal-Run.status|Result0.purposes],
    findall(Own, member(Own-_, Purposes), Goals, Run.goals),
    Result = Run.put(_{purposes:Purposes, goals:Goals}).
