:- module(concolic_corpus,
          [ batch_finds/2,              % ?Batch, ?Finds
            open_pool/2,                % +Batches, -Pool
            add_finds/3,                % +Finds, +Pool0, -Pool
            merit/2,                    % ?Outcome, ?Merit
            verdict_outcome/4,          % +Entry, +Verdict, +Natural, -Outcome
            demoted/2,                  % +Outcome0, -Outcome
            new_find/5,                 % +Rig, +Input, +Answers, +Merit, -Find
            pioneer/1,                  % +Find
            most_steps/1,               % -Steps
            parents/2,                  % +Pool, -Parents
            some_parent/2               % +Parents, -Parent
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module('../exec/probe/signals').
:- use_module('../exec/trial').
:- use_module('../exec/verdict', [misuse/2]).
:- use_module('../input/rng').
:- set_prolog_flag(optimise, true).

/** <module> The inputs that mutation starts from

An input is a _find_ if its run has a signal that no earlier input of its entry had.
It is a _pioneer_ if it got to a new place in the program, or ended better after
one. The others only did something more often, or in another order.

A find is find(Parent, Signals), with its new signals. Parent is parent(Input, Steps,
Hidden): the steps of its trial, and the inferences that no probe saw.

The driver keeps the finds of each task as a _batch_ of bytes. A task that needs the
pool builds it from those, and so makes their signals the known ones of signals.pl.
*/

%!  most_steps(-Steps) is det.
%
%   The budget of a find. They take about a millisecond.

most_steps(10 000).

% What a find counts as needing if it used all its steps. Its mutants mostly loop too.
steps_before_loop(300).

%!  merit(?Outcome, ?Merit) is nondet.
%
%   A probe is worth passing again by a run with more merit. The last two are for a
%   search for findings.

merit(cut_short,  1).
merit(ill_formed, 2).
merit(throws,     3).
merit(fails,      4).
merit(succeeds,   5).
merit(suspect,    6).
merit(wrong,      7).

%!  verdict_outcome(+Entry, +Verdict, +Natural, -Outcome) is det.
%
%   Outcome is that of a run which ended as Natural and got this Verdict.

verdict_outcome(Entry, wrong(Kind), _, Outcome) =>
    ( misuse(Entry, Kind) -> Outcome = suspect ; Outcome = wrong ).
verdict_outcome(_, unjudged(one_too_long), _, Outcome) => Outcome = suspect.
verdict_outcome(_, _, Natural, Outcome) => Outcome = Natural.

%!  demoted(+Outcome0, -Outcome) is det.
%
%   Outcome is what Outcome0 is worth if its input is ill-formed.

demoted(cut_short, Outcome) => Outcome = cut_short.
demoted(Outcome0, Outcome), memberchk(Outcome0, [suspect, wrong]) => Outcome = suspect.
demoted(_, Outcome) => Outcome = ill_formed.

%!  batch_finds(?Batch, ?Finds) is det.

batch_finds(Batch, Finds) :-
    fast_term_serialized(Finds, Batch).

%!  open_pool(+Batches, -Pool) is det.
%
%   Batches has the latest first.

open_pool(Batches, Pool) :-
    forget_signals,
    reverse(Batches, InOrder),
    foldl(add_batch, InOrder, pool([], []), Pool).

add_batch(Batch, Pool0, Pool) :-
    batch_finds(Batch, Finds),
    add_finds(Finds, Pool0, Pool).

%!  add_finds(+Finds, +Pool0, -Pool) is det.
%
%   Tasks that ran side by side may have found the same. Only the first is added.

add_finds([], Pool, Pool).
add_finds([find(Parent, Signals)|Finds], pool(Pioneers, Others), Pool) :-
    learn_signals(Signals, New),
    (   New == []
    ->  Pool1 = pool(Pioneers, Others)
    ;   pioneer(find(Parent, New))
    ->  Pool1 = pool([Parent|Pioneers], Others)
    ;   Pool1 = pool(Pioneers, [Parent|Others])
    ),
    add_finds(Finds, Pool1, Pool).

%!  pioneer(+Find) is semidet.

pioneer(find(_, Signals)) :-
    member(Signal, Signals),
    signal_probe(Signal, _),
    !.

%!  new_find(+Rig, +Input, +Answers, +Merit, -Find) is semidet.
%
%   Input has just had a trial, and is a find. It is run once more: only now that all
%   it needs is loaded are its inferences the same in every worker.

new_find(Rig, Input, Answers, Merit, find(parent(Input, Needed, Hidden), Signals)) :-
    new_signals(Merit, [_|_]),
    most_steps(Budget),
    statistics(inferences, Before),
    trial(Rig, Input, Budget, Answers, trial(Ending, _, Steps)),
    statistics(inferences, After),
    Hidden is 1 << msb(max(1, After - Before - 4 * Steps)),
    (   Steps > Budget
    ->  steps_before_loop(Needed)
    ;   Needed = Steps
    ),
    (   memberchk(Ending, [done, more, threw(_)])
    ->  Shown = Merit
    ;   merit(cut_short, Shown)
    ),
    new_signals(Shown, Signals),
    Signals \== [].

%!  parents(+Pool, -Parents) is det.
%!  some_parent(+Parents, -Parent) is semidet.
%
%   Pioneers are picked most, and the new before the old, which have had their turns.

parents(pool(Pioneers, Others), parents(First, Second)) :-
    compound_name_arguments(First, array, Pioneers),
    compound_name_arguments(Second, array, Others).

some_parent(parents(Pioneers, Others), Parent) :-
    (   one_in(3), recent(Others, Other)
    ->  Parent = Other
    ;   recent(Pioneers, Parent)
    ).

recent(Array, Element) :-
    compound_name_arity(Array, _, Count),
    Last is Count - 1,
    small_number(Last, Before),
    Index is Before + 1,
    arg(Index, Array, Element).
