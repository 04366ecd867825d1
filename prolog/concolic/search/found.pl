:- module(concolic_found,
          [ try_inputs/3,               % +Context, +Inputs, -Found
            closed_goals/4,             % +Result, +Open0, -Closed, -Open
            count_result/3              % +Result, +Counts0, -Counts
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(ordsets), [ord_intersection/4, ord_subtract/3]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../exec/budget', [out_of_time/2]).
:- use_module('../exec/evaluate', [evaluate/6]).
:- use_module('../exec/status', [as_good_as/2]).

/** <module> What a stage has found by running its inputs
*/

%!  try_inputs(+Context, +Inputs, -Found) is det.
%
%   Run Inputs in the Context of a stage, until the time for the search is over. Found is as
%   stages.pl says. It keeps the inputs that cover an open goal, and hands them over to be traced.

try_inputs(Context, Inputs, Found) :-
    try_each(Inputs, Context, Context.open, Open, Tried),
    ord_subtract(Context.open, Open, Covered),
    findall(Result, member(kept-Result, Tried), Results),
    findall(Input-true, ( member(Result, Results), get_dict(input, Result, Input) ), ToTrace),
    pairs_values(Tried, All),
    foldl(count_result, All, _{runs:0, judged:0, answered:0}, Counts),
    Found = Counts.put(_{results:Results, covered:Covered, to_trace:ToTrace}).

try_each([], _, Open, Open, []).
try_each([Input|Inputs], Context, Open0, Open, Tried) :-
    (   out_of_time(Context, search)
    ->  Open-Tried = Open0-[]
    ;   evaluate(Context, Context.entry, Input, 0, plain(none), Result),
        closed_goals(Result, Open0, Closed, Open1),
        ( Closed == [] -> Tried = [dropped-Result|Later] ; Tried = [kept-Result|Later] ),
        try_each(Inputs, Context, Open1, Open, Later)
    ).

%!  closed_goals(+Result, +Open0, -Closed, -Open) is det.
%
%   Closed are the goals of Open0 that a test of Result would cover, and Open the others.

closed_goals(Result, Open0, Closed, Open) :-
    (   as_good_as(Result.status, misused)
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
    ( ( Verdict = unjudged(_) ; Status == rejected ) -> Judged = Counts0.judged ; Judged is Counts0.judged + 1 ),
    ( answered(Verdict, Status) -> Answered is Counts0.answered + 1 ; Answered = Counts0.answered ),
    Counts = Counts0.put(_{runs:Runs, judged:Judged, answered:Answered}).

answered(none, succeeds).
answered(fine(true), _).
answered(wrong(Kind), _) :-
    memberchk(answers, Kind).
