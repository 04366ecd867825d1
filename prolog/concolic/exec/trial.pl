:- module(concolic_trial,
          [ new_rig/3,                  % +Context, +Entry, -Rig
            trial/5,                    % +Rig, +Input, +Budget, +Answers, -Trial
            under_probes/6              % +Tabled, +Budget, :Goal, :Isolate, -Ending, -Steps
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [same_length/2]).
:- use_module('../input/entries', [entry_goal/3, input_modes/2]).
:- use_module('../process/isolate').
:- use_module(context).
:- use_module('probe/signals').
:- set_prolog_flag(optimise, true).

/** <module> A native run under the probes

A trial takes a hundredth of the time of a traced run. It is bounded in _steps_,
the probes that it passes. Unlike inferences, those do not depend on what the
worker has loaded before.
*/

:- meta_predicate
    under_probes(+, +, 0, 2, -, -).

% Only a loop in library code, which has no probes, comes to this limit.
inferences(Steps, Inferences) :-
    Inferences is 2 000 000 + 30 * Steps.

%!  new_rig(+Context, +Entry, -Rig) is det.
%
%   Rig is what all trials of Entry have in common.

new_rig(Context, Entry, rig(Entry.module, Maker, Context.tabled, Seconds)) :-
    seconds_to_spare(Context, Seconds),
    (   Entry.setup == []
    ->  input_modes(Entry, Modes),
        same_length(Modes, Input),
        entry_goal(Entry, Input, Goal),
        Maker = template(Input, Goal)
    ;   Maker = entry(Entry)
    ).

%!  trial(+Rig, +Input, +Budget, +Answers, -Trial) is semidet.
%
%   Look for so many Answers within a Budget of steps. Trial is trial(Ending, Count,
%   Steps): `more` or an ending of isolated/5, and how many answers and steps there
%   were. The probes then hold what the goal covers up to its last answer, or all
%   if it has none. Fails if Input makes no goal.

trial(Rig, Input, Budget, Answers, Trial) :-
    arg(2, Rig, Maker),
    made_goal(Maker, Input, Goal),
    probed_run(Rig, Goal, Budget, Answers, First),
    (   First = trial(unfinished, Count, Steps), Count > 0
    ->  probed_run(Rig, Goal, Budget, Count, trial(Ending, Again, _)),
        Trial = trial(Ending, Again, Steps)
    ;   Trial = First
    ).

made_goal(template(Holes, Template), Input, Goal) :-
    copy_term(Holes-Template, Input-Goal).
made_goal(entry(Entry), Input, Goal) :-
    once(entry_goal(Entry, Input, Goal)).

probed_run(rig(Module, _, Tabled, Seconds), Goal, Budget, Max, trial(Ending, Count, Steps)) :-
    inferences(Budget, Inferences),
    Tally = tally(0),
    under_probes(Tabled, Budget, last_answer(Module:Goal, Max, Tally),
                 brief(goal(Module:Goal), limits(Inferences, Seconds)), Ending0, Steps),
    arg(1, Tally, Count),
    (   Ending0 == done, Count >= Max
    ->  Ending = more
    ;   Ending = Ending0
    ).

brief(Label, Limits, Goal, Ending) :-
    briefly(Label, Goal, Limits, Ending).

last_answer(Original, Max, Tally) :-
    duplicate_term(Original, Goal),
    call(Goal),
    arg(1, Tally, Count0),
    Count is Count0 + 1,
    nb_setarg(1, Tally, Count),
    Count >= Max.

%!  under_probes(+Tabled, +Budget, :Goal, :Isolate, -Ending, -Steps) is det.
%
%   Have call(Isolate, Run, Ending) run Goal once, within a Budget of steps. Tabled says
%   whether the program is.

under_probes(Tabled, Budget, Goal, Isolate, Ending, Steps) :-
    ( Tabled == true -> abolish_all_tables ; true ),
    start_probes(0),                    % A lost run is left out, and has passed none.
    stop_probes(_),
    call(Isolate, concolic_trial:probed(Budget, Goal), Ending0),
    stop_probes(Steps),
    ( Steps > Budget -> Ending = unfinished ; Ending = Ending0 ).

:- public probed/2.

% The probes are on for the goal alone: the program may be a library that we use.
probed(Budget, Goal) :-
    start_probes(Budget),
    ( catch(Goal, Ball, ( note_throw, throw(Ball) )) -> true ; true ),
    stop_probes(_).

% No clause has probe 0, so this gives a signal for each place that throws.
note_throw :-
    catch(passed(0), concolic_stop(_), true),
    stop_probes(_).
