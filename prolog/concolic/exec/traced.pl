:- module(concolic_traced,
          [ trace_input/6               % +Context, +Entry, +Input, +Settings, :Body, -Traced
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [same_length/2]).
:- use_module('../input/calls').
:- use_module('../process/isolate').
:- use_module(context).
:- use_module('trace/symbolic').
:- use_module('trace/trace').

/** <module> An isolated run beside a symbolic twin of its input
*/

:- meta_predicate
    trace_input(+, +, +, +, 3, -).

% The interpreter bounds its own steps. These are for the goals that it hands on.
native_inferences(2 000 000).
inferences_per_step(300).

%!  trace_input(+Context, +Entry, +Input, +Settings, :Body, -Traced) is det.
%
%   Call Body on the module, the concrete goal and the symbolic goal. Settings is
%   as for start_trace/4. Traced is a dict of the `ending` and `effects` of
%   isolated/5, the `path`, `notes` and `steps` of finish_trace/3, and whether
%   the run was `hurried`: timed out with less than its full time.

trace_input(Context, Entry, Input, Settings, Body, Traced) :-
    input_modes(Entry, Modes),
    same_length(Modes, Symbolic),
    foldl(mark_input, Modes, Symbolic, Ground, []),
    duplicate_term(Input, Expendable),
    traced_goal(Entry, Expendable, Goal),
    traced_goal(Entry, Symbolic, SGoal),
    entry_goal(Entry, Input, Shown),
    Module = Entry.module,
    Settings = settings(MaxSteps, _, _, _),
    (   Context.tabled == true
    ->  abolish_all_tables
    ;   true
    ),
    start_trace(Context.code, Symbolic, Ground, Settings),
    native_inferences(Native),
    inferences_per_step(PerStep),
    Inferences is Native + PerStep * MaxSteps,
    seconds_to_spare(Context, Seconds),
    isolated(goal(Module:Shown), \+ \+ call(Body, Module, Goal, SGoal),
             limits(Inferences, Seconds), Ending, Effects),
    finish_trace(Path, Notes, Steps),
    (   Ending == timed_out, Seconds < Context.run_seconds
    ->  Hurried = true
    ;   Hurried = false
    ),
    Traced = traced{ ending:Ending, effects:Effects, path:Path, notes:Notes, steps:Steps,
                     hurried:Hurried }.

mark_input(in(_), Var, [Var|Ground], Ground) :-
    mark_inputs(ground, Var).
mark_input(open(_), Var, Ground, Ground) :-
    mark_inputs(open, Var).
