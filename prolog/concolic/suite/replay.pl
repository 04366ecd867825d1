:- module(concolic_replay,
          [ replay/4,                   % +Context, +Result, +Patience, -Test
            replay_all/3,               % +Context, +Results, -Tried
            goal_test/4                 % +Context, +Subject, +Goal, -Test
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, include/3]).
:- use_module(library(lists), [append/3, member/2, selectchk/3, subtract/3]).
:- use_module('../common/goals', [with_world/3]).
:- use_module('../common/slices', [slices/3]).
:- use_module('../exec/budget').
:- use_module('../exec/evaluate', [ample_inferences/2]).
:- use_module('../exec/execute', [ended/1, observe/4, observe/5]).
:- use_module('../exec/loops').
:- use_module('../exec/probe/probes').
:- use_module('../exec/reached', [coverage_goal/1]).
:- use_module('../input/entries').
:- use_module('../input/shapes', [holds_codes/2]).
:- use_module('../process/isolate', [leaves_no_state/1, watching_all_state/1]).
:- use_module(assertions).

:- public without_user_output/1.

/** <module> Run an input natively, and record what happens

Nothing that the interpreter saw goes into a test. A test is a dict of:

  - label, predicate, module, goal: its entry, and what it calls.
  - purposes: why it was chosen; see minimise.pl.
  - qualified: whether the goal needs its module in the test file.
  - codes: whether its lists of numbers are text.
  - covers: the goals that it covers, as the probes saw them.
  - effects: what it has to check or contain. As for execute/5, but `output` and
    `database` stand alone where what they hold cannot be checked. `user_output`
    says that some output went there, and `stream` that the goal starts by opening one,
    which is all the state that it leaves.
  - uncompared: Part-Why for what it did that the test does not check; see behaviour.pl.
  - before_exception: if it throws after some answers, the test of those.
  - seconds: how long a run of it took. count: how many answers it gave.
  - outcome: one of
    - answers(Goals): these instances of the goal, and no more.
    - first_answers(Goals): it has more, or does not terminate after these.
    - answer_set(Goals): the answers, sorted, if a table decides their order.
    - constrained(Pairs), first_constrained(Pairs): each is Goal-Constraints.
    - hashed(Hashes), first_hashed(Hashes): one for each answer, if they are too large to read.
    - count(N), at_least(N): if the answers vary or cannot be written.
    - fails, throws(Ball).
    - blocked(Why): see blocked_text/2.
*/

all_answers_up_to(12).                  % more are no longer read
first_answers_of_many(5).
tests_per_look(32).                     % at the state that the program does not name
looks_at_surroundings(30).              % see surroundings.pl

% The inferences that a goal gets, by what its result showed.
inferences(last_hope, _, 10 000 000).
inferences(sparing, _, 2 000 000).
inferences(usual, Result, Inferences) :-
    Inferences is 3 000 000 + 300 * Result.work.

%!  replay_all(+Context, +Results, -Tried) is det.
%
%   Tried has Result-Test for each of Results that there is time for, and at least the first. Few
%   tests leave state that the program does not name, so they are first replayed in slices, with one
%   look at that state after each.

replay_all(Context, Results, Tried) :-
    tests_per_look(Size),
    slices(Size, Results, Slices),
    replay_slices(Slices, Context, Tried).

replay_slices([], _, []).
replay_slices([Slice|Slices], Context0, Tried) :-
    (   leaves_no_state(replay_each(Slice, Context0, Context, First))
    ->  true
    ;   watching_all_state(replay_each(Slice, Context0, Context, First))
    ),
    append(First, Later, Tried),
    ( out_of_time(Context, asserting) -> Later = [] ; replay_slices(Slices, Context, Later) ).

% Each test uses up time that has yet to pass.
replay_each([], Context, Context, []).
replay_each([Result|Results], Context0, Context, [Result-Test|Tried]) :-
    replay_once(Context0, Result, usual, Test),
    writing_seconds([Test], Seconds),
    reserving(Seconds, Context0, Context1),
    (   out_of_time(Context1, asserting)
    ->  Context-Tried = Context1-[]
    ;   replay_each(Results, Context1, Context, Tried)
    ).

%!  replay(+Context, +Result, +Patience, -Test) is det.
%
%   Patience is `usual`, or for an input that did not finish `sparing` or `last_hope`.

replay(Context, Result, Patience, Test) :-
    watching_all_state(replay_once(Context, Result, Patience, Test)).

replay_once(Context, Result, Patience, Test) :-
    Entry = Result.entry,
    entry_goal(Entry, Result.input, Goal),
    entry_predicate(Entry, PI),
    new_test(Entry.label-PI, Entry.module:Goal, New),
    ( holds_codes(Entry, Context.codes) -> Codes = true ; Codes = false ),
    Test0 = New.put(_{purposes:Result.get(purposes, []), codes:Codes}),
    (   memberchk(Result.ending, [refused(_), lost(_)])
    ->  blocked(Result.ending, Test0, Test)
    ;   Result.ending == unfinished, never_ends(Context, Entry.module:Goal, 0)
    ->  blocked(endless, Test0, Test)
    ;   Result.ending == unfinished, Result.bound == time
    ->  blocked(timed_out, Test0, Test)
    ;   once(inferences(Patience, Result, Inferences)),
        ( Patience == sparing -> seconds_to_spare(Context, Seconds) ; Seconds = Context.run_seconds ),
        Limits = _{answers:_, inferences:Inferences, seconds:Seconds},
        findall(Note, ( member(Note, Result.goals), coverage_goal(Note) ), Traced),
        (   Context.coarse_clock == true, memberchk(volatile, Result.notes)
        ->  Trust = false
        ;   Trust = true
        ),
        first_look(Context, Result, Entry.module:Goal, Limits, Seen),
        settled(Context, Limits, Trust, Seen, Test0.put(covers, Traced), Test1),
        with_answers_before(Context, Limits, Trust, Test0, Test1, Test)
    ).

% A test that expects an exception checks nothing else.
with_answers_before(Context, Limits0, Trust, Blank, Test0, Test) :-
    (   _{outcome:throws(_), count:Count} :< Test0, Count > 0
    ->  all_answers_up_to(Most),
        Limit is min(Count, Most),
        Limits = Limits0.put(answers, Limit),
        timed_look(Context, Blank.module:Blank.goal, Limits, Seen),
        settled(Context, Limits, Trust, Seen, Blank.put(purposes, [answers_before]), Before),
        (   Count =< Most
        ->  subtract(Before.uncompared, [later_answers-_], Uncompared)
        ;   Uncompared = Before.uncompared
        ),
        Test = Test0.put(before_exception, Before.put(uncompared, Uncompared))
    ;   Test = Test0
    ).

%!  goal_test(+Context, +Subject, +Goal, -Test) is det.
%
%   The test of a qualified Goal that ends, and has one answer. Subject is Label-PI.

goal_test(Context, Subject, Goal, Test) :-
    new_test(Subject, Goal, Test0),
    seconds_left(Context, asserting, Left),
    Allowed is max(Context.run_seconds, Left),
    timed_look(Context, Goal, _{answers:2, seconds:Allowed}, Seconds-Seen),
    (   _{ending:done, answers:[Answer-[]]} :< Seen
    ->  Test = Test0.put(_{outcome:answers([Answer]), seconds:Seconds})
    ;   Test = Test0.put(outcome, blocked(too_long))
    ).

new_test(Label-PI, Module:Goal,
         test{ label:Label, predicate:PI, module:Module, goal:Goal, qualified:Qualified,
               purposes:[], codes:false, covers:[], effects:[], uncompared:[], seconds:0, count:0,
               outcome:fails }) :-
    (   plainly_visible(Module, Goal)
    ->  Qualified = false
    ;   Qualified = true
    ).

% A meta-predicate is qualified, as it would otherwise see the test's module.
plainly_visible(Module, Goal), with_world(world(_, Steps), Rest, Goal) =>
    forall(( member(Step, Steps), \+ memberchk(Step, [_:_, assertz(_), dynamic(_)]) ),
           plainly_visible(Module, Step)),
    plainly_visible(Module, Rest).
plainly_visible(Module, (Step, Goal)) =>
    plainly_visible(Module, Step),
    plainly_visible(Module, Goal).
plainly_visible(_, findall(_, _, _)) => true.          % See with_store/3.
plainly_visible(Module, Goal) =>
    functor(Goal, Name, Arity),
    (   module_property(Module, file(_))
    ->  (   current_predicate(system:Name/Arity)
        ->  predicate_property(Module:Goal, built_in)
        ;   predicate_property(Module:Goal, exported)
        )
    ;   true
    ),
    \+ predicate_property(Module:Goal, transparent).

blocked(Ending, Test0, Test0.put(_{outcome:blocked(Why), covers:[], effects:[], uncompared:[]})) :-
    memberchk(Ending-Why, [ refused(What)-unsafe(What), lost(Cause)-lost(Cause),
                            endless-does_not_terminate, unfinished-too_long, timed_out-too_long,
                            overflowed-overflows, assertion-assertion, varies-varies,
                            rejected-varies ]).

% This also binds the number of answers in Limits.
first_look(Context, Result, Goal, Limits, Look) :-
    all_answers_up_to(All),
    (   Result.bound == time
    ->  Limit0 = Result.count
    ;   Limit0 is max(All, Result.count) + 1
    ),
    (   Result.ending == more
    ->  ample_inferences(Result, Inferences)
    ;   Inferences = Limits.inferences
    ),
    timed_look(Context, Goal, Limits.put(_{answers:Limit0, inferences:Inferences}), Look0),
    Look0 = _-Seen,
    _{ending:Ending, count:Count} :< Seen,
    Limit = Limits.answers,
    (   (   Ending == done
        ;   memberchk(Ending, [refused(_), lost(_)])
        ;   Result.ending \== more, ( Ending = threw(_) ; Count == 0 )
        )
    ->  Limit = Limit0,
        Look = Look0
    ;   (   Result.ending == more
        ->  Limit = Result.count
        ;   first_answers_of_many(First),
            Limit is min(Count, First)
        ),
        timed_look(Context, Goal, Limits, Look)
    ).

timed_look(Context, Goal, Limits, Seconds-Seen) :-
    ( probes_installed -> Observers = [coverage] ; Observers = [] ),
    stopwatch(observe(Context, Goal, Observers, Limits, Seen), Seconds).

% Keep only what more looks confirm, each on another day.
settled(Context, Limits, Trust, Seconds-Seen, Test0, Test) :-
    _{ending:Ending, count:Count, effects:Effects0} :< Seen,
    Goal = Test0.module:Test0.goal,
    (   \+ ended(Ending)
    ->  blocked(Ending, Test0, Test)
    ;   fails_assertion(Ending)
    ->  blocked(assertion, Test0, Test)
    ;   (   memberchk(surroundings, Effects0)
        ->  looks_at_surroundings(Looks)
        ;   Looks = 1
        ),
        findall(Again, another_look(Context, Goal, Limits, Looks, Again), Others),
        Terms = terms{trust:Trust, places:Context.places, goal:Test0.goal},
        (   assertion_of(Terms, [Seen|Others], Assertion)
        ->  other_effects([Seen|Others], Other),
            append(Assertion.effects, Other, Agreed),
            own_stream(Context, Goal, Limits, Agreed, Left),
            (   names_user_output(Context, Goal, Limits, Effects0)
            ->  Effects = [user_output|Left]
            ;   Effects = Left
            ),
            (   memberchk(state, Effects)
            ->  Uncompared = Assertion.uncompared
            ;   subtract(Assertion.uncompared, [state-_], Uncompared)
            ),
            covers(Seen, Test0.covers, Covers),
            Test = Test0.put(_{ outcome:Assertion.outcome, effects:Effects, uncompared:Uncompared,
                                covers:Covers, seconds:Seconds, count:Count })
        ;   memberchk(surroundings, Effects0)
        ->  Test = Test0.put(_{outcome:blocked(surroundings), covers:[]})
        ;   blocked(varies, Test0, Test)
        )
    ).

own_stream(Context, Module:Goal, Limits, Effects0, Effects) :-
    (   selectchk(state, Effects0, Others),
        Goal = (open_string(Text, In), Rest),
        observe(Context, Module:setup_call_cleanup(open_string(Text, In), Rest, close(In)), Limits, Closed),
        \+ memberchk(state, Closed.effects)
    ->  Effects = [stream|Others]
    ;   Effects = Effects0
    ).

% Some of the output is lost unless the test captures that stream too.
names_user_output(Context, Goal, Limits, Effects) :-
    memberchk(output(All), Effects),
    observe(Context, Goal, [around(concolic_replay:without_user_output)], Limits, Other),
    string_length(All, Length),
    \+ ( memberchk(output(Part), Other.effects), string_length(Part, Length) ).

without_user_output(Goal) :-
    set_stream(user_error, alias(user_output)),
    call(Goal).

% plunit lets no test expect that.
fails_assertion(threw(error(Formal, _))) :-
    callable(Formal),
    functor(Formal, Name, _, _),
    memberchk(Name, [assertion_error, assertion_failed]).

another_look(Context, Goal, Limits, Looks, Seen) :-
    between(1, Looks, Look),
    (   Look > 2, out_of_time(Context, asserting)
    ->  !,
        fail
    ;   observe(Context, Goal, [surroundings(Look)], Limits, Seen)
    ).

covers(Seen, Traced, Covers) :-
    (   get_dict(covered, Seen, Probed)
    ->  exclude(has_probe, Traced, Unprobed),
        append(Probed, Unprobed, Unsorted),
        sort(Unsorted, Covers)
    ;   Covers = Traced
    ).

% A library may set itself up when it is first called, and that is no effect of the test.
% The system too changes some state now and then, but not in two looks.
other_effects(Looks, Effects) :-
    findall(Effect,
            ( member(Effect-Least, [state-2, terminal-1, random-1, tables-1, abolish-1]),
              include(has_effect(Effect), Looks, Showing),
              ( Showing == Looks -> true ; length(Showing, Count), Count >= Least )
            ),
            Effects).

has_effect(Effect, Seen) :-
    memberchk(Effect, Seen.effects).
