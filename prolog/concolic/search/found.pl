:- module(concolic_found,
          [ try_inputs/3,               % +Context, +Inputs, -Found
            try_inputs/4,               % +Context, ?Input, :Generator, -Found
            closed_goals/4,             % +Result, +Open0, -Closed, -Open
            count_result/3              % +Result, +Counts0, -Counts
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module(library(ordsets), [ord_intersection/4]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../exec/evaluate', [evaluate/6]).
:- use_module('../exec/status', [as_good_as/2]).
:- use_module(pace, [no_time_for_more/2]).

/** <module> What a stage has found by running its inputs
*/

:- meta_predicate
    try_inputs(+, ?, 0, -).

%!  try_inputs(+Context, +Inputs, -Found) is det.
%!  try_inputs(+Context, ?Input, :Generator, -Found) is det.
%
%   Run Inputs in the Context of a stage, or each Input as Generator makes it, while there is time to
%   write the tests. Found is as stages.pl says. It keeps the inputs that cover an open goal or
%   go wrong, and hands them over to be traced. Context may have a `patience`: see parameters.pl.

try_inputs(Context, Inputs, Found) :-
    try_inputs(Context, Input, member(Input, Inputs), Found).

try_inputs(Context, Input, Generator, Found) :-
    trie_new(Open),
    forall(member(Goal, Context.open), trie_insert(Open, Goal, true)),
    duplicate_term(counts(0, 0), Count),
    findall(Closed-Result, tried(Context, Open, Count, Input, Generator, Closed, Result), Tried),
    trie_destroy(Open),
    pairs_keys_values(Tried, Lists, All),
    append(Lists, Goals),
    sort(Goals, Covered),
    convlist(kept(Context.entry), Tried, Results),
    maplist(urgent, Results, ToTrace),
    foldl(count_result, All, _{runs:0, judged:0, answered:0}, Counts),
    Found = Counts.put(_{results:Results, covered:Covered, to_trace:ToTrace}).

% An entry is large, and findall/3 would copy it with each result.
tried(Context, Open, Count, Input, Generator, Closed, Result) :-
    call(Generator),
    evaluate(Context, Context.entry, Input, 0, native, Whole),
    Result = Whole.put(entry, none),
    ( covers(Whole) -> include(close_goal(Open), Whole.goals, Closed) ; Closed = [] ),
    length(Closed, More),
    arg(1, Count, Before),
    Goals is Before + More,
    nb_setarg(1, Count, Goals),
    ( ( no_time_for_more(Context, Goals) ; out_of_patience(Context, Count, More, Whole) ) -> ! ; true ).

% An input that has an answer and covers something earns a few more tries.
out_of_patience(Context, Count, Covered, Result) :-
    get_dict(patience, Context, patience(First, Each)),
    arg(2, Count, Before),
    ( Covered > 0, Result.count > 0 -> Spent is Before - Each ; Spent is Before + 1 ),
    nb_setarg(2, Count, Spent),
    Spent >= First.

close_goal(Open, Goal) :-
    trie_delete(Open, Goal, _).

kept(Entry, Closed-Result, Result.put(entry, Entry)) :-
    once(( Closed \== [] ; get_dict(verdict, Result, wrong(_)) )).

urgent(Result, Result.input-true).

covers(Result) :-
    as_good_as(Result.status, misused).

%!  closed_goals(+Result, +Open0, -Closed, -Open) is det.
%
%   Closed are the goals of Open0 that a test of Result would cover, and Open the others.

closed_goals(Result, Open0, Closed, Open) :-
    (   covers(Result)
    ->  sort(Result.goals, Goals),
        ord_intersection(Goals, Open0, Closed, Open)
    ;   Closed-Open = []-Open0
    ).

%!  count_result(+Result, +Counts0, -Counts) is det.
%
%   Counts is a dict with `runs`, and how many of those were `judged` and `answered`.

count_result(Result, Counts0, Counts) :-
    _{verdict:Verdict, status:Status} :< Result,
    Runs is Counts0.runs + 1,
    (   ( Verdict = unjudged(_) ; Status == rejected )
    ->  Judged = Counts0.judged
    ;   Judged is Counts0.judged + 1
    ),
    ( answered(Verdict, Status) -> Answered is Counts0.answered + 1 ; Answered = Counts0.answered ),
    Counts = Counts0.put(_{runs:Runs, judged:Judged, answered:Answered}).

answered(none, succeeds).
answered(fine(true), _).
answered(wrong(Kind), _) :-
    memberchk(answers, Kind).
