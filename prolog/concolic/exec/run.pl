:- module(concolic_run,
          [ run/7,                      % +Context, +Entry, +Input, +Effort, +How, -Result, -Path
            gets_further/4,             % +Context, +Entry, +Input, +Effort
            ample_inferences/2,         % +Result, -Inferences
            effort/3,                   % ?Effort, ?Steps, ?Answers
            judged_goal/4,           % +Context, +Notes, +Uncompared, -Goal
            coverage_note/1,            % ?Note
            input_size/2                % +Term, -Size
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [member/2, nth1/3, same_length/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(ordsets), [ord_subset/2, ord_union/3]).
:- use_module('../common/portable').
:- use_module('../input/entries').
:- use_module('../input/shapes', [at_work/4, well_formed/2]).
:- use_module('../input/types').
:- use_module('../process/late_loads', [once_loaded/1]).
:- use_module('../process/native').
:- use_module(both_versions).
:- use_module(context).
:- use_module('probe/probes', [covered_notes/1, probes_installed/0]).
:- use_module(status).
:- use_module('trace/interpreter').
:- use_module('trace/trace').
:- use_module(traced).
:- use_module(trial).
:- use_module(verdict).
:- set_prolog_flag(optimise, true).

/** <module> One run of one input, and what it is good for

A run ends in a _case_, a dict of:

  - entry, input, effort: what was run.
  - ending: `done`, `more` (stopped after some answers), threw(Ball),
    `unfinished`, `rejected`, refused(What) or lost(Cause).
  - answers: how many there were.
  - bound: what cut it short: its `effort`, the `time` for one run, or `none`.
  - stateful: whether it changed the database or other state.
  - notes: see trace.pl.
  - goals: the reasons to keep it, such as entered(Clause).
  - status, size: see status.pl. Of two cases with a feature, the better is kept.
  - verdict: see judge_input/4. It is `none` if the task is to write tests.
  - work: its cost, in steps rather than seconds. steps: those of its trial.

Where there are probes, the traced run is followed by a trial. That sees the clauses
which a library calls back, and gets much further. If it covers more than a trace that
was cut short, the case is the trial's: it has the note `untraced`.
*/

%!  effort(?Effort, ?Steps, ?Answers) is nondet.
%
%   The bounds of a run. An input gets more effort only if it used all it had.

effort(0,     800,   5).
effort(1,  10 000,  30).
effort(2, 150 000, 200).

% The budget of the trial that follows a run, while there is coverage to hunt for. Up to
% the last, it costs less than the run.
trial_steps(0,    10 000).
trial_steps(1,   300 000).
trial_steps(2, 5 000 000).

%!  ample_inferences(+Result, -Inferences) is det.
%
%   A native run needs far fewer than these to get as far as Result did.

ample_inferences(Result, Inferences) :-
    Inferences is 20 000 + 20 * Result.work + 5 * Result.steps.

%!  gets_further(+Context, +Entry, +Input, +Effort) is semidet.
%
%   False if the goal loops for longer than Effort allows. Asking natively
%   takes a small part of the time that the interpreter would need.

gets_further(Context, Entry, Input, Effort) :-
    entry_goal(Entry, Input, Goal),
    effort(Effort, Steps, Answers),
    native_bounds(Context, Answers, Steps, Bounds),
    seconds_to_spare(Context, Seconds),
    observe(Entry.module:Goal, Bounds.put(seconds, Seconds), seen(Ending, Count, _, _)),
    (   \+ cut_short(Ending)
    ->  true
    ;   Count > 0
    ).

cut_short(Ending) :-
    memberchk(Ending, [unfinished, overflowed, timed_out]).

%!  run(+Context, +Entry, +Input, +Effort, +How, -Result, -Path) is det.
%
%   How is record(Purpose) or plain(Purpose), with Purpose as for start_trace/4. Only
%   the first gives a Path.

run(Context, Entry, Input, Effort, How, Result, Path) :-
    findall(Result0-Path0,
            once_loaded(run_once(Context, Entry, Input, Effort, How, Result0, Path0)),
            [Found-Path]),
    Result = Found.put(_{entry:Entry, input:Input, effort:Effort}).

run_once(Context, Entry, Input, Effort, How, Result, Path) :-
    effort(Effort, MaxSteps, MaxAnswers),
    how(How, Context, Depth, Purpose),
    Settings = settings(MaxSteps, Depth, Purpose, Context.paths),
    (   Context.task == against
    ->  trace_both(Context, Entry, Input, Settings, Traced),
        Traces = 0
    ;   Tally = tally(0),
        trace_input(Context, Entry, Input, Settings, answers(MaxAnswers, Tally), Traced),
        Tally = tally(Traces)
    ),
    _{steps:Steps, effects:Effects} :< Traced,
    path(Traced, Input, Path),
    ending(Traced.ending, Traces, MaxAnswers, Seen),
    findall(Note, ( member(Note-At, Traced.notes), \+ ( Seen == more, At >= Traces ) ), Own),
    (   probes_installed,
        memberchk(Traced.ending, [done, threw(_), unfinished]),
        natively(Context, Entry, Input, Effort, Traced.ending, seen(Seen, Traces, Own), Both, Native)
    ->  Both = seen(Ending, Count, Covered),
        ( Context.task == against -> include(watched(Context), Own, Watched) ; Watched = [] ),
        ord_union(Covered, Watched, Notes)
    ;   seen(Ending, Count, Notes) = seen(Seen, Traces, Own),
        Native = 0
    ),
    (   ( Context.task == tests ; Ending == rejected )
    ->  Verdict = none
    ;   judge_input(Context, Entry, Input, Verdict, Uncompared)
    ),
    status(Entry, Ending, Count, Notes, Outcome),
    (   as_good_as(Outcome, throws), \+ well_formed(Entry, Input)
    ->  Status = ill_formed
    ;   Status = Outcome
    ),
    Run = _{ input:Input, effort:Effort, ending:Ending, answers:Count, status:Status,
             notes:Notes, path:Path, verdict:Verdict },
    (   ( Traced.hurried == true ; Ending == rejected )
    ->  Goals = []
    ;   findall(Goal,
                (   feature(Context.task, Entry, Run, Goal)
                ;   memberchk(Verdict, [fine(_), wrong(_)]),
                    judged_goal(Context, Notes, Uncompared, Goal)
                ),
                Goals)
    ),
    size(Entry, Input, Ending, Size),
    length(Path, Events),
    Work is 30 + Steps + 5 * Events + Native // 64,
    (   ( Steps > MaxSteps ; Traces >= MaxAnswers )
    ->  Bound = effort
    ;   Traced.ending == timed_out
    ->  Bound = time
    ;   Bound = none
    ),
    (   member(Effect, [database(_), state]), memberchk(Effect, Effects)
    ->  Stateful = true
    ;   Stateful = false
    ),
    Result = result{ ending:Ending, answers:Count, notes:Notes, bound:Bound,
                 stateful:Stateful, goals:Goals, status:Status, size:Size, work:Work,
                 steps:Native, verdict:Verdict }.

% A lost run has left no path. Its one decision is then to be this input.
path(Traced, Input, Path) :-
    (   Traced.ending = lost(_), Input \== []
    ->  copy_term(Input, Pattern),
        Path = [event(0, 0-0, choice, true, cond(Pattern, [], []))]
    ;   Path = Traced.path
    ).

% What the trace has seen, and a trial of so many Steps.
natively(Context, Entry, Input, Effort, TraceEnding, seen(Ending0, Count0, Notes0), Seen, Steps) :-
    new_rig(Context, Entry, Rig),
    (   Context.hunting == true
    ->  trial_steps(Effort, Budget)
    ;   effort(Effort, Traced, _),
        Budget is 3 * Traced
    ),
    effort(Effort, _, Answers),
    trial(Rig, Input, Budget, Answers, trial(Native, Count, Steps)),
    covered_notes(Covered),
    (   \+ memberchk(Native, [done, more, threw(_)])
    ->  Seen = seen(Ending0, Count0, Notes0)
    ;   TraceEnding \== unfinished
    ->  ord_union(Notes0, Covered, Notes),
        Seen = seen(Ending0, Count0, Notes)
    ;   Count0 > 0, ord_subset(Covered, Notes0)
    ->  Seen = seen(Ending0, Count0, Notes0)
    ;   ending(Native, Count, Answers, Ending),
        findall(Note, untraced_note(Ending, Notes0, Covered, Note), Unsorted),
        sort(Unsorted, Notes),
        Seen = seen(Ending, Count, Notes)
    ).

untraced_note(_, _, _, untraced).
untraced_note(Ending, _, _, ill_typed) :-
    subsumes_term(threw(error(type_error(_, _), _)), Ending).
untraced_note(_, Traced, Covered, Note) :-
    (   member(Note, Traced), Note \= reached(_), \+ coverage_note(Note)
    ;   member(Note, Covered)
    ).

how(record(Purpose), Context, Context.depth, Purpose).
how(plain(Purpose), _, 0, Purpose).

answers(Max, Tally, Module, Goal, SGoal) :-
    (   interpret(Module, Goal, SGoal),
        count_answer(Count),
        nb_setarg(1, Tally, Count),
        Count >= Max
    ->  true
    ;   true
    ).

ending(Ending0, Count, Max, Ending) :-
    (   (   Ending0 == done, Count >= Max
        ;   cut_short(Ending0), Count > 0
        )
    ->  Ending = more
    ;   cut_short(Ending0)
    ->  Ending = unfinished
    ;   Ending0 = threw(Ball0)
    ->  (   subsumes_term(error(_, _), Ball0)
        ->  Ball0 = error(Formal, _),
            portable(error(Formal, _), Ball)
        ;   portable(Ball0, Ball)
        ),
        Ending = threw(Ball)
    ;   Ending = Ending0
    ).

status(_, more, _, _, succeeds).
status(_, done, Count, _, Status) :-
    (   Count > 0
    ->  Status = succeeds
    ;   Status = fails
    ).
status(Entry, threw(Ball), _, Notes, Status) :-
    (   (   memberchk(ill_typed, Notes),
            vague_input(Entry, _)
        ;   subsumes_term(error(instantiation_error, _), Ball),
            ( get_dict(guessed, Entry, _) ; memberchk(open(_), Entry.arguments) )
        )
    ->  Status = misused
    ;   Status = throws
    ).
status(_, unfinished, _, _, unfinished).
status(_, refused(_), _, _, refused).
status(_, lost(_), _, _, refused).
status(_, rejected, _, _, rejected).

vague_input(Entry, Index) :-
    input_modes(Entry, Modes),
    nth1(Index, Modes, Mode),
    arg(1, Mode, Type),
    vague_type(Type).

feature(_, _, Run, Note) :-
    member(Note, Run.notes),
    coverage_note(Note).
feature(_, Entry, Run, Goal) :-
    (   Run.ending == unfinished
    ->  Goal = loops(Entry.label, Run.effort)
    ;   Run.status == refused,
        Goal = refused(Entry.label, Run.ending)
    ).
feature(tests, Entry, Run, Goal) :-
    (   as_good_as(Run.status, fails)
    ->  Goal = outcome(Entry.label, Run.status)
    ;   Run.status == throws,
        Run.ending = threw(Ball),
        ball_kind(Ball, Run.input, Kind),
        Goal = raises(Entry.label, Kind)
    ).
feature(tests, Entry, Run, at_work(Entry.label, How)) :-
    Run.status == succeeds,
    at_work(Entry, Run.input, Run.notes, How).
feature(tests, _, Run, case(Site)) :-
    as_good_as(Run.status, throws),
    member(case(Site), Run.notes).
feature(tests, Entry, Run, violates(Entry.label, How)) :-
    memberchk(Entry.det, [det, semidet]),
    (   Run.answers > 1
    ->  How = answers_twice
    ;   Entry.det == det, Run.status == fails,
        \+ memberchk(ill_typed, Run.notes),
        \+ memberchk(untraced, Run.notes),
        \+ matches_nothing(Entry, Run.input, Run.path),
        How = fails
    ).
feature(tests, Entry, Run, seed(Entry.label, Index)) :-
    nth1(Index, Entry.seeds, Seed),
    Seed =@= Run.input.
feature(_, Entry, Run, Goal) :-
    verdict_goal(Run.verdict, Entry.label, Run.notes, Goal).
feature(_, Entry, Run, fair_finding(Kind)) :-
    Run.verdict = wrong(Kind),
    well_formed(Entry, Run.input).

% Findings of one kind may have different causes if they take different clauses.
verdict_goal(wrong(Kind), Label, _, finding(Label, Kind)).
verdict_goal(wrong(Kind), Label, Notes, finding(Label, Kind, Note)) :-
    member(Note, Notes),
    ( Note = entered(_) ; Note = branch(_) ).
verdict_goal(unjudged(Why), Label, _, unjudged(Label, Why)).

%!  judged_goal(+Context, +Notes, +Uncompared, -Goal) is nondet.
%
%   A run with these Notes has come to a verdict. Goal is uncompared(Part-Why), or
%   judged(Note) if it has entered a clause that watch_notes/3 was told of. An input on which an
%   exception was left out has judged nothing.

judged_goal(_, _, Uncompared, uncompared(Part)) :-
    member(Part, Uncompared).
judged_goal(Context, Notes, Uncompared, judged(Note)) :-
    \+ memberchk(exception-left_out, Uncompared),
    member(Note, Notes),
    watched(Context, Note).

watched(Context, Note) :-
    trie_lookup(Context.code, watched(Note), _).

%!  coverage_note(?Note) is nondet.
%
%   Note says that a part of the program was covered.

coverage_note(entered(_)).
coverage_note(exited(_)).
coverage_note(branch(_)).

% An error that names a type or a domain is of its own kind, unless the input gave that name.
ball_kind(Ball, Input, Kind) :-
    (   subsumes_term(error(_, _), Ball)
    ->  arg(1, Ball, Term)
    ;   Term = Ball
    ),
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Args),
        (   Term \== Ball, Args = [First|_], atom(First),
            \+ ( sub_term(Part, Input), Part == First )
        ->  Kind = Name-First
        ;   Kind = Name
        )
    ;   Kind = other
    ).

% An untyped input has an atom where heads were looking for something else,
% and none found it. That a det predicate fails on it is no finding.
matches_nothing(Entry, Input, Path) :-
    same_length(Input, Shape),
    foldl(merge_positive, Path, Shape, _),
    vague_input(Entry, Index),
    member(event(_, _, choice, false, cond(Pattern, _, Guards)), Path),
    maplist(nth1(Index), [Shape, Pattern, Input], [Ours, Wanted, Value]),
    (   unmatched(Ours, Wanted, Value)
    ;   Guards = [type(_, _)]
    ),
    !.

merge_positive(event(_, _, _, Outcome, cond(Pattern, _, _)), Shape, Shape) :-
    (   Outcome == true
    ->  ignore(unify_with_occurs_check(Shape, Pattern))
    ;   true
    ).

unmatched(Shape, Pattern, Value) :-
    nonvar(Pattern),
    (   var(Shape)
    ->  \+ ( number(Value), number(Pattern) )
    ;   compound(Shape), compound(Pattern), compound(Value),
        arg(I, Shape, Part),
        arg(I, Pattern, Wanted),
        arg(I, Value, Given),
        unmatched(Part, Wanted, Given)
    ).

size(Entry, Input, Ending, Size) :-
    input_size(Input, Own),
    (   Ending == more
    ->  Size is Own + Entry.penalty + 10
    ;   Size is Own + Entry.penalty
    ).

%!  input_size(+Terms, -Size) is det.
%
%   How much there is to read. Long numbers and improper lists count extra.

input_size(Terms, Size) :-
    foldl(add_size, Terms, 0, Size).

add_size(Term, Size0, Size) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Args),
        (   Term = [_|Tail], Tail \== [], \+ subsumes_term([_|_], Tail)
        ->  Size1 is Size0 + 8
        ;   Size1 is Size0 + 1
        ),
        foldl(add_size, Args, Size1, Size)
    ;   Term \== [], atomic(Term)
    ->  atom_length(Term, Length),
        Size is Size0 + 1 + Length / 8.0
    ;   Size is Size0 + 1
    ).
