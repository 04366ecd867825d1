:- module(concolic_kills,
          [ original/5,                 % +Context, +Entry, +Input, +Observers, -Original
            known_original/4,           % +Context, +Entry, +Input, -Original
            killer/4                    % +Context, +Mutant, +Originals, -Original
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module('../common/literal', [readable/1]).
:- use_module('../exec/behaviour').
:- use_module('../exec/execute', [ended/1, execute/5, observe/5]).
:- use_module('../exec/local_names', [printed_names/2]).
:- use_module('../exec/probe/mutants').
:- use_module('../input/calls', [entry_goal/3]).
:- use_module('../process/late_loads', [counted_inferences/1, once_loaded/1]).
:- use_module('../process/wrappers', [fully_guarded/1]).
:- use_module(assertions).

:- set_prolog_flag(optimise, true).

/** <module> Would the test of an input kill a mutant?

An _original_ says what an input does on the program as it is. It is a dict of:

  - search, input: the number of its entry, and the input.
  - outcome: `succeeds`, `more` if not all answers were seen, `fails` or `throws`.
  - expected: the behaviour that its test would check. Most mutants change nothing, so for a
    small run without effects this is just the result, to be compared at once.
  - covered: what it covers, if that was observed.
  - goal, observers, limits: how to run it on a mutant. work: what that costs.

Neither run gets leave from `--unsafe`, as a mutant is not the user's program.
*/

% The fewest answers that a test checks, if there are more. A slower goal would take the time of all.
original_limits(_{answers:5, steps:20 000, inferences:1 000 000}).

% Beyond these, a mutant counts as a loop. The seconds are for a built-in that a cyclic term has
% sent round.
mutant_limits(Answers, Steps, Inferences,
              _{answers:Answers, steps:MoreSteps, inferences:MoreInferences, seconds:0.25}) :-
    MoreSteps is 200 + 4 * Steps,
    MoreInferences is 8 << msb(Inferences + 500).

%!  original(+Context, +Entry, +Input, +Observers, -Original) is semidet.
%
%   Fails if the goal does not end soon and safely. Observers may have `effects` and `coverage`.

original(Context, Entry, Input, Observers, Original) :-
    once(entry_goal(Entry, Input, Plain)),
    Goal = Entry.module:Plain,
    fully_guarded(once_loaded(original_run(Context, Goal, Observers, Answers, Run, Inferences))),
    outcome(Run.ending, Run.count, Outcome),
    mutant_limits(Answers, Run.steps, Inferences, Limits),
    expected(Context, Goal, Limits, Run, Expected, Needed),
    Work is 4 + Run.steps // 64 + (1 << msb(Inferences)) // 256,
    Original = original{ search:Entry.search, input:Input, outcome:Outcome, expected:Expected,
                         covered:Run.get(covered, []), goal:Goal, observers:Needed, limits:Limits,
                         work:Work }.

original_run(Context, Goal, Observers0, Answers, Run, Inferences) :-
    original_limits(Limits),
    Observers = [answers, label(goal(Goal))|Observers0],
    counted_inferences(Before),
    execute(Context, goal(Goal), Observers, Limits, First),
    counted_inferences(After),
    Inferences is After - Before,
    (   _{ending:unfinished, count:Answers} :< First, Answers > 0
    ->  execute(Context, goal(Goal), Observers, Limits.put(answers, Answers), Run)
    ;   Answers-Run = Limits.answers-First
    ).

outcome(done, Count, Outcome) :- ( Count =:= 0 -> Outcome = fails ; Outcome = succeeds ).
outcome(more, _, more).
outcome(threw(_), _, throws).

% Observers are those that a run on a mutant needs.
expected(Context, Goal, Limits, Run, Expected, Observers) :-
    (   Run.effects == [], readable(Run.ending-Run.answers)
    ->  comparable(Run, Expected),
        Observers = []
    ;   steady_behaviour(Context, Goal, Limits, Run, Steady),
        within_limits(Steady, Expected),
        (   ( member(Part, [output, database]), has_known(Part, Expected) ; memberchk(state, Run.effects) )
        ->  Observers = [effects]
        ;   Observers = []
        )
    ).

comparable(Run, result{ending:Ending, count:Count, answers:Answers, effects:Effects}) :-
    _{ending:Ending, count:Count, answers:Answers, effects:Effects} :< Run.

has_known(Part, Behaviour) :-
    known(Part, Behaviour),
    \+ memberchk(Behaviour.Part, [[], ""]).

% Output that shows a variable differs in every run, and would seem to kill every mutant.
steady_behaviour(Context, Goal, Limits, Run, Behaviour) :-
    behaviour(none, Run, First),
    (   First.output \== "", printed_names(First.output, [_|_])
    ->  Patient = Limits.put(seconds, Context.run_seconds),
        fully_guarded(observe(Context, Goal, [surroundings(1)], Patient, Later)),
        behaviour(none, Later, Second),
        agreed(Second, First, Behaviour)
    ;   Behaviour = First
    ).

%!  known_original(+Context, +Entry, +Input, -Original) is semidet.
%
%   As original/5, for an input that is asked again and again.

known_original(Context, Entry, Input, Original) :-
    variant_sha1(Entry.search-Input, Key),
    (   trie_lookup(Context.code, original(Key), Known)
    ->  true
    ;   ( original(Context, Entry, Input, [effects], Known) -> true ; Known = unfit ),
        trie_insert(Context.code, original(Key), Known)
    ),
    Known \== unfit,
    Original = Known.

%!  killer(+Context, +Mutant, +Originals, -Original) is semidet.
%
%   Original is the first of Originals whose input does something else on Mutant.

killer(Context, Mutant, Originals, Original) :-
    Originals \== [],
    fully_guarded(with_mutant(Context.code, Mutant,
                              ( member(Original, Originals), kills(Context, Mutant, Original) ))).

kills(Context, Mutant, Original) :-
    _{goal:Goal, observers:Observers, limits:Limits, expected:Expected} :< Original,
    once_loaded(execute(Context, goal(Goal), [answers, label(mutated(Mutant))|Observers], Limits, Run)),
    comparable(Run, Seen),
    Seen \=@= Expected,
    (   ended(Run.ending)
    ->  behaviour(none, Run, Changed),
        ( is_dict(Expected, result) -> behaviour(none, Expected, Before) ; Before = Expected ),
        test_aspects(Aspects),
        difference(Aspects, Changed, Before, _)
    ;   \+ memberchk(Run.ending, [refused(_), lost(_), timed_out])
    ).
