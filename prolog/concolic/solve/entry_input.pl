:- module(concolic_entry_input,
          [ solve_input/4               % +Entry, +Conditions, ?Old, -Result
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [reverse/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../program/calls', [input_modes/2]).
:- use_module('../program/guards', [holds/1]).
:- use_module('../program/samples', [conform/4]).
:- use_module(solve).
:- use_module(views, [settle/1]).

/** <module> A solution that also has the shape of its entry

The solver knows only the declared types, so that a wrong guess at a shape can
hide no path. Its solution is then made well-formed as far as the path allows.
*/

%!  solve_input(+Entry, +Conditions, ?Old, -Result) is det.
%
%   As solve/4.

solve_input(Entry, Conditions, Old, Result) :-
    input_modes(Entry, Modes),
    solve(Modes, Conditions, Old, Found),
    (   Found = input(Input0)
    ->  reverse(Conditions, LatestFirst),
        conform(Entry, same_path(LatestFirst, Input0), Input0, Input),
        Result = input(Input)
    ;   Result = Found
    ).

same_path(Conditions, Input0, Input) :-
    maplist(same_outcome(Input0, Input), Conditions).

same_outcome(Input0, Input, Outcome-Cond) :-
    outcome(Cond, Input, Now),
    (   Now == Outcome
    ->  true
    ;   outcome(Cond, Input0, Before),
        Before =@= Now
    ).

% A condition on values that the program computes cannot be judged from the
% input alone. It is `undetermined`, and must stay as it is.
outcome(cond(Pattern, Named, Guards), Input, Outcome) :-
    pairs_values(Named, Views),
    findall(Found,
            (   Pattern = Input,
                settle(Views)
            ->  (   \+ ground(Views)
                ->  Found = undetermined(Views, Guards)
                ;   maplist(holds, Guards)
                ->  Found = true
                ;   Found = false
                )
            ;   Found = false
            ),
            [Outcome]).
