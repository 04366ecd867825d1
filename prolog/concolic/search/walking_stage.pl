:- module(concolic_walking_stage,
          [ walking_stage/5             % +Context, +Work, +State0, -State, -Found
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(heaps), [add_to_heap/4, get_from_heap/4, heap_size/2, singleton_heap/3]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../common/counters', [pairs_trie/2, trie_pairs/2]).
:- use_module('../common/portable', [deserialized/2, serialized/2]).
:- use_module('../exec/budget', [must_stop/2, out_of_time/2]).
:- use_module('../exec/execute', [execute/5]).
:- use_module('../exec/probe/probes', [probes_installed/0]).
:- use_module('../exec/probe/signals').
:- use_module('../exec/states').
:- use_module('../input/rng', [seed_rng/1]).
:- use_module('../input/shapes', [well_formed/2]).
:- use_module('../input/shrink', [shrink/5, shrinking_passes/2]).
:- use_module('../input/worlds', [call_step/3, input_world/4]).
:- use_module('../process/wrappers', [fully_guarded/1]).
:- use_module(corpus, [demoted/2, folder_work/2, natural_outcome/3, signal_level/2, stalled/2]).
:- use_module(moves).
:- use_module(parameters, [parameter/2]).

/** <module> Search sequences of calls by the states that they reach

One search does this for the whole program. It keeps each _state_ that it has not seen, with the steps
that led there, and goes on from it: to _visit_ a state is to try a few calls in it. For a lift:

    []                  up          floor(1)            a new state
    [up]                up          floor(2)            a new state
    [up, up]            doors(R)    floor(2)            enters canteen/2

A call that gets somewhere new only thanks to its world is shrunk, and handed to the search of its
entry. That one solves for the arguments, those of the steps too, and makes the tests.

There may be no end of states, so two queues take turns. `landmarks` has the states in which
something new happened, and `frontier` has them all. In both, a state waits by its visits and by how
many steps it lies beyond a landmark or a new fact. One without even a new pair of facts waits long.

The state of the stage is a dict of those queues, the states and calls `seen`, the `signals` that
are known, how many inputs it has `taken` from each search, its `work`, and that up to its last `news`.
*/

%!  walking_stage(+Context, +Work, +State0, -State, -Found) is det.

walking_stage(Context, Work, State0, State, Found) :-
    (   probes_installed,
        Context.task-Context.open \== tests-[],
        moves(Context, Moves)
    ->  ( State0 == new -> new_walk(Walk0) ; deserialized(State0, Walk0) ),
        seed_rng(Context.seed),
        forget_signals,
        forall(( Signals = Walk0.signals ; corpus_signals(Moves, Signals) ), learn_signals(Signals, _)),
        pairs_trie(Walk0.seen, Seen),
        End is Walk0.work + Work,
        Walk1 = Walk0.put(_{seen:Seen, passed:[], runs:0}),
        fully_guarded(walk(Context.put(_{moves:Moves, end:End}), Walk1, Walk)),
        walked(Walk0, Walk, State, Found),
        trie_destroy(Seen)
    ;   State = ended,
        Found = _{search:_{stop:exhausted}}
    ).

new_walk(walk{landmarks:Start, frontier:Start, seen:[], signals:[], taken:[], work:0, news:0}) :-
    singleton_heap(Start, 0-0, state([], [], 0)).

walked(Before, Walk, State, Found) :-
    trie_pairs(Walk.seen, Seen),
    known_signals(Signals),
    serialized(Walk.put(_{seen:Seen, signals:Signals, passed:[]}), State),
    ( in_vain(Walk) -> Stop = no_progress ; Stop = running ),
    reverse(Walk.passed, Passed),
    Work is Walk.work - Before.work,
    Found = _{passed:Passed, work:Work, runs:Walk.runs, search:_{stop:Stop}}.

in_vain(Walk) :-
    heap_size(Walk.frontier, States),
    maplist(parameter, [state_work, barren_walk, fertile_factor], [Each, Most, Factor]),
    Walk.work - Walk.news > min(Most, Each * States) + Factor * Walk.news.

% What the other searches have found comes first, as it may lead to a state.
walk(Context, Walk0, Walk) :-
    new_corpus_inputs(Context.moves, Walk0.taken, Inputs, Taken),
    foldl(take_over(Context), Inputs, Walk0.put(taken, Taken), Walk1),
    visits(landmarks, frontier, Context, Walk1, Walk).

take_over(Context, Move-Input, Walk0, Walk) :-
    (   Walk0.work < Context.end
    ->  input_world(Move.entry, Input, Arguments, Steps),
        try(Context, Move, Arguments, state(Steps, [], landmark), Walk0, Walk)
    ;   Walk = Walk0
    ).

visits(Queue, Other, Context, Walk0, Walk) :-
    Left is Context.end - Walk0.work,
    (   ( must_stop(Context, Left) ; in_vain(Walk0) )
    ->  Walk = Walk0
    ;   get_from_heap(Walk0.Queue, Wait-_, State, Rest),
        Later is Wait + 1,
        add_to_heap(Rest, Later-Walk0.work, State, Heap),
        visit(Context, State, Walk0.put(Queue, Heap), Walk1),
        visits(Other, Queue, Context, Walk1, Walk)
    ).

visit(Context, State, Walk0, Walk) :-
    State = state(Steps, Answered, _),
    state_values(Context, Context.moves.any, Steps, Stored),
    append(Answered, Stored, Values),
    parameter(calls_per_visit, Count),
    length(Tries, Count),
    spend(Context.moves.any, Steps, 0, Walk0, Walk1),
    foldl(some_try(Context, State, Values), Tries, Walk1, Walk).

some_try(Context, State, Values, _, Walk0, Walk) :-
    (   some_call(Context.moves, Values, Move, Arguments),
        variant_sha1(Move.entry.label-Move.modes-Arguments-State, Hash),
        trie_insert(Walk0.seen, Hash, true)
    ->  try(Context, Move, Arguments, State, Walk0, Walk)
    ;   Walk = Walk0
    ).


                 /*******************************
                 *           ONE CALL           *
                 *******************************/

% State is state(Steps, Values, Distance), with the values that its steps have answered.
try(Context, Move, Arguments, State, Walk0, Walk) :-
    State = state(Steps, Values0, Distance0),
    Entry = Move.entry,
    append(Arguments, [Steps], Input),
    (   \+ out_of_time(Context, search),
        run_to_state(Context, input(Entry, Input), Result, Reached)
    ->  run_work(Context, Result, Work),
        spend(Entry, Steps, Work, Walk0, Walk1),
        (   new_places(Entry, Input, Result, [_|_])
        ->  hand_over(Context, Entry, Input, Walk1, Walk2),
            Before = landmark
        ;   Walk2-Before = Walk1-Distance0
        ),
        (   Reached = state(Parts, Answered),
            \+ trie_lookup(Walk0.seen, Parts, _),
            call_step(Entry, Arguments, Step),
            well_formed(Entry, Input)
        ->  trie_insert(Walk0.seen, Parts, true),
            distance(Walk0.seen, Parts, Before, Distance),
            append(Steps, [Step], Longer),
            append(Answered, Values0, Values),
            keep(state(Longer, Values, Distance), Walk2, Walk)
        ;   Walk = Walk2
        )
    ;   Walk = Walk0
    ).

% Most states only combine what others had, and are put far back.
distance(Seen, Parts, Before, Distance) :-
    parameter(paired_parts, Most),
    findall(Part, limit(Most, member(Part, Parts)), Some),
    aggregate_all(count, ( member(Part, Parts), trie_insert(Seen, part(Part), true) ), NewParts),
    aggregate_all(count, ( append(_, [One|Later], Some), member(Other, Later), trie_insert(Seen, One-Other, true) ),
                  NewPairs),
    (   Before == landmark
    ->  Distance = 0
    ;   NewParts > 0
    ->  Distance = 1
    ;   NewPairs > 0
    ->  Distance is Before + 1
    ;   parameter(stale_distance, Far),
        Distance is Before + Far
    ).

run_work(Context, Result, Work) :-
    state_limits(Context, Limits),
    (   stalled(Result, Limits.steps)
    ->  parameter(stall_work, Work)
    ;   parameter(steps_per_work, PerWork),
        Work is Result.steps // PerWork
    ).

spend(Entry, Steps, Own, Walk0, Walk) :-
    folder_work(Entry, Folder),
    length(Steps, Length),
    maplist(parameter, [try_work, step_work], [Fixed, Each]),
    Work is Walk0.work + Fixed + Folder + Each * Length + Own,
    Runs is Walk0.runs + 1,
    Walk = Walk0.put(_{work:Work, runs:Runs}).

keep(State, Walk0, Walk) :-
    State = state(Steps, _, Distance),
    heap_size(Walk0.frontier, Count),
    maplist(parameter, [most_states, longest_sequence], [Most, Longest]),
    (   length(Steps, Length), Length =< Longest, ( Count < Most ; Distance =:= 0 )
    ->  ( Distance =:= 0 -> Queues = [landmarks, frontier] ; Queues = [frontier] ),
        foldl(enqueue(Distance-Walk0.work, State), Queues, Walk0, Walk)
    ;   Walk = Walk0
    ).

enqueue(Priority, State, Queue, Walk0, Walk) :-
    add_to_heap(Walk0.Queue, Priority, State, Heap),
    Walk = Walk0.put(Queue, Heap).

% The probes still hold the run of Result.
new_places(Entry, Input, Result, Signals) :-
    natural_outcome(Result.ending, Result.count, Natural),
    signal_level(Natural, Best),
    new_signals(Best, [_|_]),
    ( well_formed(Entry, Input) -> Outcome = Natural ; demoted(Natural, Outcome) ),
    signal_level(Outcome, Level),
    new_signals(Level, All),
    include(passes_probe, All, Signals).

passes_probe(Signal) :-
    signal_probe(Signal, _).

% What the same call does without a world is for the entry's own search to find.
hand_over(Context, Entry, Input, Walk0, Walk) :-
    input_world(Entry, Input, Arguments, _),
    append(Arguments, [[]], Alone),
    ignore(( places(Context, Entry, Alone, Own), learn_signals(Own, _) )),
    (   places(Context, Entry, Input, Signals), Signals \== []
    ->  (   get_dict(search, Entry, Id)
        ->  shrinking_passes(corpus, Passes),
            shrink(Passes, Entry, gets_to(Context, Entry, Signals), Input, Small),
            Walk = Walk0.put(_{passed:[Id-Small|Walk0.passed], news:Walk0.work})
        ;   Walk = Walk0
        ),
        learn_signals(Signals, _)
    ;   Walk = Walk0
    ).

places(Context, Entry, Input, Signals) :-
    state_limits(Context, Limits),
    execute(Context, input(Entry, Input), [], Limits, Result),
    new_places(Entry, Input, Result, Signals).

gets_to(Context, Entry, Wanted, Input) :-
    \+ out_of_time(Context, search),
    places(Context, Entry, Input, Signals),
    forall(member(Signal, Wanted), memberchk(Signal, Signals)).
