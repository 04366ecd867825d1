:- module(concolic_execute,
          [ execute/5,                  % +Context, +Input, +Observers, +Limits, -Result
            observe/4,                  % +Context, +Goal, +Limits, -Result
            observe/5,                  % +Context, +Goal, +Observers, +Limits, -Result
            probe/5,                    % +Context, +Input, +Observers, +Limits, -Result
            with_template/2,            % +Entry0, -Entry
            ended/1,                    % +Ending
            fresh_tables/1              % +Context
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [append/3, last/2, same_length/2, subtract/3]).
:- use_module('../common/goals', [answer_template/2, with_world/3]).
:- use_module('../common/portable').
:- use_module('../common/truth', [truth/2]).
:- use_module('../input/calls').
:- use_module('../input/worlds', [input_world/4]).
:- use_module('../process/isolate').
:- use_module('../process/late_loads', [once_loaded/1]).
:- use_module('../process/link', [examine/1]).
:- use_module('../process/surroundings', [in_surroundings/3]).
:- use_module('probe/probes', [covered_notes/1]).
:- use_module('probe/signals').
:- use_module('trace/symbolic').
:- use_module('trace/trace').
:- use_module(world).

:- set_prolog_flag(optimise, true).

/** <module> Run the program on one input

Every stage runs the program through execute/5, and says with its _observers_ what it needs
to know. Each observer has a price. A run that only passes the probes takes tens of
microseconds, one whose effects are watched ten times that, and a traced one milliseconds.

```
?- execute(Context, goal(user:member(_, [a, b, c])), [answers], _{answers:2}, Result).
Result = result{ending:more, count:2, answers:[member(a, _)-[], member(b, _)-[]], ...}.
```
*/

:- public run/4, run_in_world/5, probed/2, examined/2.

%!  execute(+Context, +Input, +Observers, +Limits, -Result) is semidet.
%
%   Input is input(Entry, Arguments), or goal(Module:Goal). Fails if Arguments make no goal.
%
%   Limits is a dict of how many `answers` to look for. It may also bound the `steps`, which are
%   the probes passed, the `inferences`, and the `seconds`. With a bound on steps, Result has the
%   `steps` taken, and the probes keep their signals until the next run.
%
%   Result is a dict of the `count` of answers and the `ending`: `more` if the run was stopped
%   at its last answer, or else as for isolated/5. Observers add to it:
%
%     - answers: the `answers` before the ending. Each pairs an instance of the goal with the
%       constraints on it.
%     - effects: the `effects` of isolated/5. With `answers` there is also `tables` if the run
%       has filled one, and `unordered` if one has several answers.
%     - coverage: what the run has `covered`, as an ordered set.
%     - trace(Settings, Interpret): the `path`, `notes` and `steps` of the interpreter. Settings
%       are for start_trace/4, and Interpret is called as interpret/3 is.
%     - surroundings(Number): the run takes place in those of in_surroundings/3. It has the
%       effect `surroundings` if it consults them.
%
%   If the goal has a world, the output and the changes are only those of what comes after it. The
%   ending is `rejected` if that cannot be made, unless the goal is one for a verdict.
%
%   Three more change the run: seed(Seed) for the random generator, around(Closure) to be
%   called on the search for answers, and label(Label) for the driver to blame.

execute(Context, Input, Observers, Limits, Result) :-
    input_goal(Input, Goal),
    fresh_tables(Context),
    new_answers(Observers, Limits, Found),
    solutions(Context, Input, Goal, Observers, Solve, Template, World),
    label(Observers, Input, Goal, Label),
    limits(Context, Observers, Limits, Budget, Bounds),
    (   World == none
    ->  Run = concolic_execute:run(Observers, Solve, Template, Found)
    ;   Run = concolic_execute:run_in_world(World, Observers, Solve, Template, Found)
    ),
    (   Budget == none
    ->  isolate(Observers, Label, Run, Bounds, Ending0, Effects0),
        Steps = 0
    ;   start_probes(0),                % A lost run is left out, and has passed none.
        stop_probes(_),
        isolate(Observers, Label, concolic_execute:probed(Budget, Run), Bounds, Ending1, Effects0),
        stop_probes(Steps),
        ( Steps > Budget -> Ending0 = unfinished ; Ending0 = Ending1 )
    ),
    Found = found(Count, Most, Slots, Changes),
    own_effects(Changes, Effects0, Own),
    ( Ending0 == done, Count >= Most, Count > 0 -> Ending = more ; Ending = Ending0 ),
    (   Slots == none
    ->  Answers-Effects = []-Own
    ;   kept_answers(Count, Slots, Answers),
        table_effects(Context, Own, Effects)
    ),
    observations(Observers, result{ending:Ending, count:Count, answers:Answers, effects:Effects, steps:Steps},
             Result).

input_goal(goal(Goal), Goal).
input_goal(input(Entry, Arguments), Module:Goal) :-
    get_dict(module, Entry, Module),
    (   get_dict(template, Entry, Template)
    ->  copy_term(Template, Arguments-Goal)
    ;   once(entry_goal(Entry, Arguments, Goal))
    ).

%!  with_template(+Entry0, -Entry) is det.
%
%   Entry is Entry0, made ready for many runs.

with_template(Entry0, Entry) :-
    (   Entry0.setup == []
    ->  input_modes(Entry0, Modes),
        same_length(Modes, Arguments),
        entry_goal(Entry0, Arguments, Goal),
        Entry = Entry0.put(template, Arguments-Goal)
    ;   Entry = Entry0
    ).

%!  fresh_tables(+Context) is det.
%
%   No run sees the answers that an earlier one has left in a table.

fresh_tables(Context) :-
    ( get_dict(tabled, Context, true) -> abolish_all_tables ; true ).

label(Observers, Input, Goal, Label) :-
    (   memberchk(label(Given), Observers)
    ->  Label = Given
    ;   Input = goal(_)
    ->  portable(Goal, Plain),
        Label = goal(Plain)
    ;   Label = goal(Goal)
    ).

% Steps, unlike inferences, do not depend on what the worker has loaded before. Where they are
% bounded, only a loop in library code comes to the default limit on inferences.
limits(Context, Observers, Limits, Budget, limits(Inferences, Seconds)) :-
    (   get_dict(steps, Limits, Budget)
    ->  Usual is 2 000 000 + 30 * Budget
    ;   memberchk(trace(settings(Steps, _, _, _), _), Observers)
    ->  Usual is 2 000 000 + 300 * Steps,
        Budget = none
    ;   current_prolog_flag(max_tagged_integer, Usual),
        ( memberchk(coverage, Observers) -> Budget = Usual ; Budget = none )
    ),
    ( get_dict(inferences, Limits, Inferences) -> true ; Inferences = Usual ),
    ( get_dict(seconds, Limits, Seconds) -> true ; get_dict(run_seconds, Context, Seconds) ).

isolate(Observers, Label, Run, Bounds, Ending, Effects) :-
    (   \+ memberchk(effects, Observers)
    ->  briefly(Label, Run, Bounds, Ending),
        Effects = []
    ;   memberchk(surroundings(Number), Observers)
    ->  in_surroundings(Number, isolated(Label, \+ Run, Bounds, Ending, Own), Consulted),
        ( Consulted == true -> Effects = [surroundings|Own] ; Effects = Own )
    ;   isolated(Label, \+ Run, Bounds, Ending, Effects)
    ).

% Changes are those after the steps of a world, if they are known apart.
own_effects(unknown, Effects0, Effects) => Effects = Effects0.
own_effects(Changes, Effects0, Effects) =>
    subtract(Effects0, [database(_)], Others),
    Effects = [database(Changes)|Others].

observations([], Result, Result).
observations([Observer|Observers], Result0, Result) :-
    (   Observer == coverage
    ->  covered_notes(Covered),
        Result1 = Result0.put(covered, Covered)
    ;   Observer = trace(_, _)
    ->  finish_trace(Path, Notes, Steps),
        Result1 = Result0.put(_{path:Path, notes:Notes, steps:Steps})
    ;   Result1 = Result0
    ),
    observations(Observers, Result1, Result).


                 /*******************************
                 *        INSIDE THE RUN        *
                 *******************************/

% Each solution of Solve is an answer. The program gets a copy, as it may change its arguments.
% World is `none`, or World-Steps with the goal that takes its steps.
solutions(Context, Input, Original, Observers, Solve, Template, World) :-
    duplicate_term(Original, Module:Whole),
    ( with_world(Made, Goal, Whole) -> true ; Made-Goal = world(none, [])-Whole ),
    (   memberchk(trace(Settings, Interpret), Observers)
    ->  Input = input(Entry, Arguments),
        input_modes(Entry, Modes),
        same_length(Modes, Symbolic),
        foldl(mark_input, Modes, Symbolic, Ground, []),
        duplicate_term(Arguments, Concrete),
        traced_goal(Entry, Concrete, Traced),
        traced_goal(Entry, Symbolic, STraced),
        start_trace(Context.code, Symbolic, Ground, Settings),
        Solve = call(Interpret, Module, Traced, STraced),
        (   input_world(Entry, Concrete, _, Steps)
        ->  last(Symbolic, SSteps),
            World = Made-trace_steps(Entry, Steps, SSteps)
        ;   World = none
        )
    ;   (   memberchk(answers, Observers)
        ->  answer_template(Whole, Template),
            Solve = examined(Module:Goal, Template)
        ;   Solve = Module:Goal
        ),
        native_world(Context, Input, Observers, Module:Made, World)
    ).

native_world(_, _, _, _:world(none, []), World) =>
    World = none.
native_world(Context, Input, Observers, Module:Made, World) =>
    Made = world(_, Goals),
    truth(memberchk(effects, Observers), Hidden),
    truth(( Input = input(_, _) ; get_dict(task, Context, tests) ), Strict),
    World = Made-take_steps(Module:Goals, _{hidden:Hidden, strict:Strict}).

mark_input(in(_), Var, [Var|Ground], Ground) :-
    mark_inputs(ground, Var).
mark_input(open(_), Var, Ground, Ground) :-
    mark_inputs(open, Var).

examined(Goal, Template) :-
    call(Goal),
    examine(Template).

run(Observers, Solve, Template, Found) :-
    observed(Observers, concolic_execute:answers(Solve, Template, Found)).

run_in_world(World-Steps, Observers, Solve, Template, Found) :-
    Answers = answers(Solve, Template, Found),
    (   World = world(_, [_|_]), memberchk(effects, Observers), memberchk(answers, Observers)
    ->  Call = ( own_changes(Answers, Changes), nb_setarg(4, Found, Changes) )
    ;   Call = Answers
    ),
    in_world(World, observed(Observers, concolic_execute:ignore(( Steps, Call )))).

observed(Observers, Goal) :-
    ( memberchk(seed(Seed), Observers) -> set_random(seed(Seed)) ; true ),
    ( memberchk(around(Around), Observers) -> call(Around, Goal) ; call(Goal) ).

answers(Solve, Template, Found) :-
    (   call(Solve),
        last_answer(Template, Found)
    ->  true
    ;   true
    ).

% The probes are on for the goal alone: the program may be a library that we use.
probed(Budget, Run) :-
    start_probes(Budget),
    catch(Run, Ball, ( note_throw, throw(Ball) )),
    stop_probes(_).

% No clause has probe 0, so this gives a signal for each place that throws.
note_throw :-
    catch(passed(0), concolic_stop(_), true),
    stop_probes(_).

% Found outlasts backtracking and exceptions.
new_answers(Observers, Limits, found(0, Most, Slots, unknown)) :-
    get_dict(answers, Limits, Most),
    (   memberchk(answers, Observers)
    ->  Size is max(1, Most),
        compound_name_arity(Slots, answers, Size)
    ;   Slots = none
    ).

last_answer(Template, Found) :-
    Found = found(Count0, Most, Slots, _),
    Count is Count0 + 1,
    (   Slots == none
    ->  true
    ;   with_constraints(Template, Answer),
        nb_setarg(Count, Slots, Answer)
    ),
    nb_setarg(1, Found, Count),
    Count >= Most.

with_constraints(Template, Instance-Constraints) :-
    (   term_attvars(Template, [])
    ->  Instance-Constraints = Template-[]
    ;   catch(copy_term(Template, Instance, Constraints), error(_, _), fail)
    ->  true
    ;   copy_term_nat(Template, Instance),
        Constraints = ['$blob'(constraint)]
    ).

kept_answers(Count, Slots, Answers) :-
    compound_name_arguments(Slots, _, All),
    length(Answers, Count),
    append(Answers, _, All).

% The order of a table's answers depends on where atoms lie in memory.
table_effects(Context, Others, Effects) :-
    (   ( get_dict(tabled, Context, false) ; \+ current_table(_:_, _) )
    ->  Effects = Others
    ;   current_table(_:_, Table), trie_property(Table, value_count(Count)), Count > 1
    ->  Effects = [tables, unordered|Others]
    ;   Effects = [tables|Others]
    ).


                 /*******************************
                 *        TWO USUAL WAYS        *
                 *******************************/

%!  observe(+Context, +Goal, +Limits, -Result) is det.
%!  observe(+Context, +Goal, +Observers, +Limits, -Result) is det.
%
%   Result has all that a test of the qualified Goal could see, and what Observers add.

observe(Context, Goal, Limits, Result) :-
    observe(Context, Goal, [], Limits, Result).

observe(Context, Goal, Observers, Limits, Result) :-
    append(Observers, [answers, effects, surroundings(0)], All),
    once_loaded(execute(Context, goal(Goal), All, Limits, Own)),
    Result = Own.

%!  probe(+Context, +Input, +Observers, +Limits, -Result) is semidet.
%
%   As execute/5. But a goal that uses up its steps after some answers is run again, to its
%   last answer, so that the probes hold only what a test of it would cover.

probe(Context, Input, Observers, Limits, Result) :-
    execute(Context, Input, Observers, Limits, First),
    (   get_dict(ending, First, unfinished), get_dict(count, First, Count), Count > 0
    ->  execute(Context, Input, Observers, Limits.put(answers, Count), Again),
        Result = Again.put(steps, First.steps)
    ;   Result = First
    ).

%!  ended(+Ending) is semidet.
%
%   The program ended the run, or has given all the answers that were asked for.

ended(done).
ended(more).
ended(threw(_)).
