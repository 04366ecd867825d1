:- module(concolic_corpus,
          [ corpus_batches/2,           % +Members, -Batches
            open_corpus/2,              % +Batches, -Corpus
            corpus_members/2,           % +Batches, -Members
            add_members/3,              % +Members, +Corpus0, -Corpus
            new_member/4,               % +Context, +Input, +Outcome, -Member
            gets_somewhere_new/1,       % +Member
            signal_level/2,             % ?Outcome, ?Level
            natural_outcome/3,          % +Ending, +Count, -Outcome
            stalled/2,                  % +Result, +Steps
            folder_work/2,              % +Entry, -Work
            verdict_outcome/4,          % +Entry, +Verdict, +Natural, -Outcome
            demoted/2,                  % +Outcome0, -Outcome
            quick_run/4,                % +Context, +Input, +Steps, -Result
            parents/2,                  % +Corpus, -Parents
            some_parent/2               % +Parents, -Parent
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/2, member/2, reverse/2]).
:- use_module('../common/portable', [deserialized/2, serialized/2]).
:- use_module('../exec/evaluate', [effort/3]).
:- use_module('../exec/execute', [ended/1, probe/5]).
:- use_module('../exec/probe/signals').
:- use_module('../exec/verdict', [misuse/2]).
:- use_module('../input/rng').
:- use_module('../input/worlds', [entry_world/3]).
:- use_module(parameters, [parameter/2]).

:- set_prolog_flag(optimise, true).

/** <module> The inputs that mutation starts from

An input joins the _corpus_ of its entry if its run has a signal that no earlier one had. It may
have got to a new place in the program, or ended better after one. Or it only did something more
often, or in another order.

A member of the corpus is member(Parent, Signals), with its new signals. Parent is parent(Input,
Steps, Hidden): the probes that its run passed, and the inferences that no probe saw.

The driver keeps the new members of each task as a _batch_ of bytes. A task that needs the
corpus builds it from those, and so makes their signals the known ones of signals.pl.
*/

%!  signal_level(?Outcome, ?Level) is nondet.
%
%   A probe is worth passing again by a run with a better Outcome. The last two are for a
%   search for findings.

signal_level(cut_short,  1).
signal_level(ill_formed, 2).
signal_level(throws,     3).
signal_level(fails,      4).
signal_level(succeeds,   5).
signal_level(suspect,    6).
signal_level(wrong,      7).

%!  natural_outcome(+Ending, +Count, -Outcome) is semidet.
%
%   Outcome is that of a run which the program ended, after Count answers.

natural_outcome(more, _, succeeds).
natural_outcome(done, Count, Outcome) :-
    ( Count > 0 -> Outcome = succeeds ; Outcome = fails ).
natural_outcome(threw(_), _, throws).

%!  stalled(+Result, +Steps) is semidet.
%
%   A run that was allowed Steps had to be stopped in a slower way.

stalled(Result, Steps) :-
    Result.steps =< Steps,
    memberchk(Result.ending, [unfinished, overflowed, timed_out, lost(_)]).

%!  folder_work(+Entry, -Work) is det.
%
%   Each run of Entry takes Work to make and remove a folder.

folder_work(Entry, Work) :-
    ( entry_world(Entry, _, Needs), memberchk(folder, Needs) -> parameter(folder_work, Work) ; Work = 0 ).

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

%!  corpus_batches(+Members, -Batches) is det.
%!  open_corpus(+Batches, -Corpus) is det.
%
%   Both lists have the latest first.

corpus_batches([], Batches) =>
    Batches = [].
corpus_batches(Members, Batches) =>
    reverse(Members, InOrder),
    serialized(InOrder, Batch),
    Batches = [Batch].

open_corpus(Batches, Corpus) :-
    forget_signals,
    corpus_members(Batches, Members),
    add_members(Members, corpus([], []), Corpus).

%!  corpus_members(+Batches, -Members) is det.
%
%   Members has the oldest first.

corpus_members(Batches, Members) :-
    reverse(Batches, InOrder),
    maplist(deserialized, InOrder, Lists),
    append(Lists, Members).

%!  add_members(+Members, +Corpus0, -Corpus) is det.
%
%   Tasks that ran side by side may have found the same. Only the first is added.

add_members([], Corpus, Corpus).
add_members([member(Parent, Signals)|Members], corpus(Covering, Others), Corpus) :-
    learn_signals(Signals, New),
    (   New == []
    ->  Corpus1 = corpus(Covering, Others)
    ;   gets_somewhere_new(member(Parent, New))
    ->  Corpus1 = corpus([Parent|Covering], Others)
    ;   Corpus1 = corpus(Covering, [Parent|Others])
    ),
    add_members(Members, Corpus1, Corpus).

%!  gets_somewhere_new(+Member) is semidet.

gets_somewhere_new(member(_, Signals)) :-
    member(Signal, Signals),
    signal_probe(Signal, _),
    !.

%!  quick_run(+Context, +Input, +Steps, -Result) is semidet.
%
%   Run Input for its signals alone, with as many answers as a first trace gets.

quick_run(Context, Input, Steps, Result) :-
    _{entry:Entry, quick_seconds:Seconds} :< Context,
    effort(0, _, Answers),
    probe(Context, input(Entry, Input), [], _{answers:Answers, steps:Steps, seconds:Seconds}, Result).

%!  new_member(+Context, +Input, +Outcome, -Member) is semidet.
%
%   Input has just been run under the probes, and had a new signal. It is run once more: only now
%   that all it needs is loaded are its inferences the same in every worker.

new_member(Context, Input, Outcome, member(parent(Input, Needed, Hidden), Signals)) :-
    signal_level(Outcome, Level),
    new_signals(Level, [_|_]),
    parameter(most_steps, Most),
    statistics(inferences, Before),
    quick_run(Context, Input, Most, Result),
    statistics(inferences, After),
    _{ending:Ending, steps:Steps} :< Result,
    maplist(parameter, [inferences_per_run, inferences_per_step], [Own, Usual]),
    Hidden is 1 << msb(max(1, After - Before - Own - Usual * Steps)),
    ( Steps > Most -> parameter(least_steps, Needed) ; Needed = Steps ),
    ( ended(Ending) -> Shown = Level ; signal_level(cut_short, Shown) ),
    new_signals(Shown, Signals),
    Signals \== [].

%!  parents(+Corpus, -Parents) is det.
%!  some_parent(+Parents, -Parent) is semidet.
%
%   Inputs that got somewhere new are picked most, and the recent before the old, which have been
%   picked before.

parents(corpus(Covering, Others), parents(First, Second)) :-
    compound_name_arguments(First, array, Covering),
    compound_name_arguments(Second, array, Others).

some_parent(parents(Covering, Others), Parent) :-
    parameter(plain_parent_odds, Odds),
    (   one_in(Odds), recent(Others, Other)
    ->  Parent = Other
    ;   recent(Covering, Parent)
    ).

recent(Array, Element) :-
    compound_name_arity(Array, _, Count),
    Last is Count - 1,
    small_number(Last, Before),
    Index is Before + 1,
    arg(Index, Array, Element).
