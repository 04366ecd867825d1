:- module(concolic_evaluate,
          [ evaluate/6,                 % +Context, +Entry, +Input, +Effort, +How, -Result
            gets_further/4,             % +Context, +Entry, +Input, +Effort
            effort/3,                   % ?Effort, ?Steps, ?Answers
            ample_inferences/2,         % +Result, -Inferences
            packed_result/2,            % +Result, -Packed
            unpacked_result/3           % +Context, +Packed, -Result
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(ordsets), [ord_subset/2, ord_union/3]).
:- use_module('../common/portable').
:- use_module('../common/truth', [truth/2]).
:- use_module('../input/calls', [entry_goal/3, input_modes/2]).
:- use_module('../process/late_loads', [once_loaded/1]).
:- use_module(both_versions, [trace_both/5]).
:- use_module(budget).
:- use_module(context, [search_entry/3]).
:- use_module(execute).
:- use_module('probe/probes', [probes_installed/0]).
:- use_module(reached).
:- use_module(status).
:- use_module('trace/interpreter', [interpret/3]).
:- use_module('trace/trace', [count_answer/1]).
:- use_module(verdict, [judge_input/5]).

:- set_prolog_flag(optimise, true).

/** <module> Run one input, and say what it is good for

To evaluate an input is to trace it, and then to run it natively under the probes. The second run
sees the clauses that a library calls back, and gets much further. If it covers more than a trace
that was cut short, the result is that of the second run, and has the note `untraced`.

The _result_ is a dict of:

  - entry, input, effort: what was run.
  - ending: `done`, `more`, threw(Ball), `unfinished`, `rejected`, refused(What) or lost(Cause).
  - count: how many answers there were.
  - bound: what cut it short: its `effort`, the `time` for one run, or `none`.
  - stateful: whether it changed the database or other state, or `unknown`.
  - notes, path: see trace.pl.
  - goals: what it has reached, such as entered(Clause). See reached.pl.
  - status, size: see status.pl. Of two results with a goal, the better is kept.
  - verdict: see judge_input/4. It is `none` if the task is to write tests.
  - work: its cost, in steps of the interpreter. steps: the probes that it passed.
*/

:- public traced_answer/3.

%!  effort(?Effort, ?Steps, ?Answers) is nondet.
%
%   The bounds of a traced run. An input gets more effort only if it used all it had.

effort(0,     800,   5).
effort(1,  10 000,  30).
effort(2, 150 000, 200).

% The bound on the native run, while a goal is open. Up to the last, it costs less than the trace.
% A stage may put other `native_steps` in its context.
native_steps(0,    10 000).
native_steps(1,   300 000).
native_steps(2, 5 000 000).

%!  evaluate(+Context, +Entry, +Input, +Effort, +How, -Result) is det.
%
%   How is record(Purpose) or plain(Purpose), with Purpose as for start_trace/4. Only the first gives
%   a path. Or it is `native`, to leave out the trace where a test can do without. Such a result has
%   the note `native`.

evaluate(Context, Entry, Input, Effort, How, Result) :-
    findall(Own, once_loaded(evaluate_once(Context, Entry, Input, Effort, How, Own)), [Found]),
    Result = Found.put(_{entry:Entry, input:Input}).

evaluate_once(Context, Entry, Input, Effort, How, Result) :-
    seconds_to_spare(Context, Seconds),
    runs(How, Context, input(Entry, Input), Effort, Seconds, Run0),
    (   ( Context.task == tests ; Run0.ending == rejected )
    ->  Verdict-Uncompared = none-[]
    ;   judge_input(Context, Entry, Input, Verdict, Uncompared)
    ),
    run_status(Entry, Input, Run0, Status),
    result_size(Entry, Input, Run0.ending, Size),
    del_dict(own_ending, Run0, Ending, Run1),
    Run = Run1.put(_{status:Status, size:Size, verdict:Verdict}),
    (   ( Ending == rejected ; Ending == timed_out, Seconds < Context.run_seconds )
    ->  Goals = []
    ;   reached_goals(Context, Run.put(_{entry:Entry, input:Input}), Uncompared, Goals)
    ),
    Result = Run.put(goals, Goals).

runs(native, Context, Input, Effort, Seconds, Result) =>
    (   needs_no_trace(Context, Input),
        native_run(Context, Input, Effort, Seconds, Native),
        _{ending:done, count:Count, steps:Steps, covered:Covered} :< Native
    ->  ord_union([native, untraced], Covered, Notes),
        Work is 30 + Steps // 64,
        Result = result{ effort:Effort, own_ending:done, ending:done, count:Count, notes:Notes, path:[],
                         bound:none, stateful:unknown, work:Work, steps:Steps }
    ;   runs(plain(none), Context, Input, Effort, Seconds, Result)
    ).
runs(How, Context, Input, Effort, Seconds, Result) =>
    traced(Context, Input, Effort, How, Seconds, Traced),
    (   probes_installed,
        ( ended(Traced.own_ending) ; Traced.own_ending == unfinished ),
        with_native_run(Context, Input, Seconds, Traced, Both)
    ->  Result = Both
    ;   Result = Traced
    ).

% Only a trace sees a setup or a user's type turn an input down, or a run read a coarse clock.
needs_no_trace(Context, input(Entry, _)) :-
    _{task:tests, coarse_clock:false} :< Context,
    probes_installed,
    ( Entry.setup == [] -> true ; Entry.setup = [setup(world(_, _), _, _)] ),
    input_modes(Entry, Modes),
    \+ ( member(Mode, Modes), arg(1, Mode, tested(_)) ).

% The `own_ending` is that of execute/5. A run that stops after some answers is credited only with
% what came before the last.
traced(Context, Input, Effort, How, Seconds, Result) :-
    effort(Effort, MostSteps, MostAnswers),
    ( How = record(Purpose) -> Depth = Context.depth ; How = plain(Purpose), Depth = 0 ),
    Settings = settings(MostSteps, Depth, Purpose, Context.paths),
    (   Context.task == against
    ->  trace_both(Context, Input, Settings, Seconds, Run)
    ;   execute(Context, Input, [trace(Settings, concolic_evaluate:traced_answer), effects],
                _{answers:MostAnswers, seconds:Seconds}, Run)
    ),
    _{ending:Own, count:Count, steps:Steps, effects:Effects} :< Run,
    ending(Own, Count, Ending),
    findall(Note, ( member(Note-At, Run.notes), \+ ( Ending == more, At >= Count ) ), Notes),
    path(Run, Input, Path),
    length(Path, Events),
    Work is 30 + Steps + 5 * Events,
    ( memberchk(set_up(_, Extra), Notes) -> true ; Extra = 0 ),
    (   ( Steps > MostSteps + Extra ; Count >= MostAnswers )
    ->  Bound = effort
    ;   Own == timed_out
    ->  Bound = time
    ;   Bound = none
    ),
    truth(( member(Effect, [database(_), state]), memberchk(Effect, Effects) ), Stateful),
    Result = result{ effort:Effort, own_ending:Own, ending:Ending, count:Count, notes:Notes, path:Path,
                     bound:Bound, stateful:Stateful, work:Work, steps:0 }.

traced_answer(Module, Goal, SGoal) :-
    interpret(Module, Goal, SGoal),
    count_answer(_).

% A lost run has left no path. Its one decision is then to be this input.
path(Run, input(_, Input), Path) :-
    (   Run.ending = lost(_), Input \== []
    ->  copy_term(Input, Pattern),
        Path = [event(0, 0-0, choice, true, cond(Pattern, [], []))]
    ;   Path = Run.path
    ).

native_run(Context, Input, Effort, Seconds, Result) :-
    effort(Effort, TracedSteps, Answers),
    (   get_dict(native_steps, Context, Steps)
    ->  true
    ;   get_dict(all_covered, Context, true)
    ->  Steps is 3 * TracedSteps
    ;   native_steps(Effort, Steps)
    ),
    probe(Context, Input, [coverage], _{answers:Answers, steps:Steps, seconds:Seconds}, Result).

with_native_run(Context, Input, Seconds, Traced, Result) :-
    native_run(Context, Input, Traced.effort, Seconds, Native),
    joined(Traced, Native, Joined),
    ( Context.task == against -> include(watched(Context), Traced.notes, Watched) ; Watched = [] ),
    ord_union(Joined.notes, Watched, Notes),
    Work is Traced.work + Native.steps // 64,
    Result = Joined.put(_{notes:Notes, work:Work, steps:Native.steps}).

joined(Traced, Native, Result) :-
    (   \+ ended(Native.ending)
    ->  Result = Traced
    ;   Traced.own_ending \== unfinished
    ->  ord_union(Traced.notes, Native.covered, Notes),
        Result = Traced.put(notes, Notes)
    ;   Traced.count > 0, ord_subset(Native.covered, Traced.notes)
    ->  Result = Traced
    ;   ending(Native.ending, Native.count, Ending),
        findall(Note, untraced_note(Ending, Traced.notes, Native.covered, Note), Unsorted),
        sort(Unsorted, Notes),
        Result = Traced.put(_{ending:Ending, count:Native.count, notes:Notes})
    ).

untraced_note(_, _, _, untraced).
untraced_note(Ending, _, _, ill_typed) :-
    subsumes_term(threw(error(type_error(_, _), _)), Ending).
untraced_note(_, Traced, Covered, Note) :-
    (   member(Note, Traced), Note \= reached(_), \+ coverage_goal(Note)
    ;   member(Note, Covered)
    ).

ending(Own, Count, Ending) :-
    (   cut_short(Own)
    ->  ( Count > 0 -> Ending = more ; Ending = unfinished )
    ;   Own = threw(Thrown)
    ->  (   subsumes_term(error(_, _), Thrown)
        ->  Thrown = error(Formal, _),
            portable(error(Formal, _), Ball)
        ;   portable(Thrown, Ball)
        ),
        Ending = threw(Ball)
    ;   Ending = Own
    ).

cut_short(unfinished).
cut_short(overflowed).
cut_short(timed_out).

%!  gets_further(+Context, +Entry, +Input, +Effort) is semidet.
%
%   False if the goal loops for longer than Effort allows. Asking natively
%   takes a small part of the time that the interpreter would need.

gets_further(Context, Entry, Input, Effort) :-
    entry_goal(Entry, Input, Goal),
    effort(Effort, Steps, Answers),
    seconds_to_spare(Context, Seconds),
    observe(Context, Entry.module:Goal, _{answers:Answers, inferences:Steps, seconds:Seconds}, Run),
    ( cut_short(Run.ending) -> Run.count > 0 ; true ).

%!  ample_inferences(+Result, -Inferences) is det.
%
%   A native run needs far fewer than these to get as far as Result did.

ample_inferences(Result, Inferences) :-
    Inferences is 20 000 + 20 * Result.work + 5 * Result.steps.

%!  packed_result(+Result, -Packed) is det.
%!  unpacked_result(+Context, +Packed, -Result) is det.
%
%   Packed is what the driver keeps. It has no path, and only the number of its `search` for an
%   entry. If the report may have to show its goal, that is its `call`.

packed_result(Result, Packed) :-
    _{entry:Entry, input:Input, goals:Goals} :< Result,
    Small = Result.put(_{entry:none, path:[], search:Entry.search}),
    (   memberchk(uncompared(_), Goals)
    ->  entry_goal(Entry, Input, Call),
        Packed = Small.put(call, Call)
    ;   Packed = Small
    ).

unpacked_result(Context, Packed, Packed.put(entry, Entry)) :-
    search_entry(Context, Packed.search, Entry).
