:- module(concolic_verdict,
          [ judge_input/4,              % +Context, +Entry, +Input, -Verdict
            judge_input/5,              % +Context, +Entry, +Input, -Verdict, -Uncompared
            examine/5,                  % +Context, +Entry, +Goal, +Limits, -Examination
            endless_version/5,          % +Context, +Entry, +Goal, +Behaviours0, -Behaviours
            usual_limits/2,             % +Context, -Limits
            misuse/2                    % +Entry, +Kind
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [member/2, numlist/3]).
:- use_module('../common/portable', [leaf/2]).
:- use_module('../input/entries').
:- use_module('../input/types').
:- use_module('../process/worker').
:- use_module(behaviour).
:- use_module(budget, [seconds_to_spare/2]).
:- use_module(context).
:- use_module(execute, [observe/5]).
:- use_module(later_bindings).
:- use_module(local_names).
:- use_module(loops).
:- use_module(status, [vague_input/2]).

/** <module> Whether something is wrong on one input

Only native runs count here. A property is wrong if it fails, or throws at any
answer. Two versions are wrong if they differ: see behaviour.pl.

A difference is real only if each version agrees with itself, on other days and
with other random numbers.
*/

:- public behaviour_here/5, endless_here/4.

examined_answers(20).
unordered_answers(200).                 % a set is known only if all are seen
looks_at_chance(30).                    % for a goal that asked the clock or chance
first_inferences(200 000).              % A goal that needs more waits for findings.pl.

%!  judge_input(+Context, +Entry, +Input, -Verdict) is det.
%!  judge_input(+Context, +Entry, +Input, -Verdict, -Uncompared) is det.
%
%   Verdict is one of:
%
%     - fine(Answered): Answered is `true` if the goal had an answer.
%     - wrong(Kind): Kind tells one finding from another.
%     - unjudged(Why): `too_long` or `one_too_long`, `varies`, unsafe(What) or lost(Cause).
%
%   Uncompared is what the verdict on two versions has left open: see uncompared/4.

judge_input(Context, Entry, Input, Verdict) :-
    judge_input(Context, Entry, Input, Verdict, _).

judge_input(Context, Entry, Input, Verdict, Uncompared) :-
    entry_goal(Entry, Input, Goal),
    usual_limits(Context, Limits),
    examine(Context, Entry, Goal, Limits, examined(Found, Behaviours)),
    (   Behaviours = [New, Old], maplist(finished, Behaviours)
    ->  uncompared(Context.compare, New, Old, Uncompared)
    ;   Uncompared = []
    ),
    (   Found = wrong(_),
        Goal = (_, _),
        without_call(Goal, Setup),
        \+ examine(Context, Entry, Setup, Limits, examined(fine(true), _))
    ->  Verdict = fine(false)
    ;   Verdict = Found
    ).

% What goes wrong before the call is no finding about the entry.
without_call((Step, Goal), Setup) => Setup = (Step, Rest), without_call(Goal, Rest).
without_call(_, Setup) => Setup = true.

%!  usual_limits(+Context, -Limits) is det.

usual_limits(Context, Limits) :-
    (   Context.task == against, \+ memberchk(order, Context.compare)
    ->  unordered_answers(Answers)
    ;   examined_answers(Answers)
    ),
    first_inferences(Inferences),
    seconds_to_spare(Context, Seconds),
    Limits = _{answers:Answers, inferences:Inferences, seconds:Seconds}.

%!  examine(+Context, +Entry, +Goal, +Limits, -Examination) is det.
%
%   Examination is examined(Verdict, Behaviours), with the behaviour of the
%   property, or those of the new and the old version. Two that differ are run once more,
%   or with `thorough:true` in Limits as often as it takes to rule out chance. If they
%   differ only once an answer is bound further, the first behaviour has that longer `goal`.

examine(Context, Entry, Goal, Limits, Examination) :-
    examine_goal(Context, Entry, Goal, Limits, Own),
    (   Own = examined(fine(true), [Same, _]),
        later_goal(Goal, Same, Later),
        examine_goal(Context, Entry, Later, Limits, examined(wrong(Kind), [New, Old]))
    ->  Examination = examined(wrong(Kind), [New.put(goal, Later), Old])
    ;   Examination = Own
    ).

examine_goal(Context, Entry, Goal, Limits, examined(Verdict, Behaviours)) :-
    behaviours(Context, Entry, Goal, [], Limits, First),
    (   member(Behaviour, First),
        memberchk(Behaviour.ending-Why, [refused(What)-unsafe(What), lost(Cause)-lost(Cause)])
    ->  Verdict-Behaviours = unjudged(Why)-First
    ;   verdict(First, Context, Found),
        (   Found \= wrong(_)
        ->  Verdict-Behaviours = Found-First
        ;   has_junk(First)
        ->  Verdict-Behaviours = unjudged(varies)-First
        ;   First = [_]                 % A property that fails once has failed.
        ->  Verdict-Behaviours = Found-First
        ;   steady(Context, Entry, Goal, Limits, First, Behaviours)
        ->  verdict(Behaviours, Context, Verdict)
        ;   Verdict-Behaviours = unjudged(varies)-First
        )
    ).

behaviours(Context, Entry, Goal, Observers, Limits, [New|Older]) :-
    run_behaviour(Context, Entry.module:Goal, Observers, Limits, New),
    (   Context.task == against
    ->  ask_baseline(concolic_verdict:behaviour_here(Entry.old:Goal, Observers, Limits), Old),
        Older = [Old]
    ;   Older = []
    ).

run_behaviour(Context, Goal, Observers, Limits, Behaviour) :-
    observe(Context, Goal, Observers, Limits, Result),
    behaviour(Context.names, Result, Behaviour).

behaviour_here(Goal, Observers, Limits, Server, Behaviour) :-
    run_behaviour(Server.facts, Goal, Observers, Limits, Behaviour).

% Agreed is what each version does in all looks.
steady(Context, Entry, Goal, Limits, First, Agreed) :-
    (   get_dict(thorough, Limits, true), member(Behaviour, First), Behaviour.unsteady == true
    ->  looks_at_chance(Looks)
    ;   Looks = 1
    ),
    numlist(1, Looks, Numbers),
    foldl(another_look(Context, Entry, Goal, Limits), Numbers, First, Agreed).

another_look(Context, Entry, Goal, Limits, Look, Agreed0, Agreed) :-
    Seed is Look + 1,
    behaviours(Context, Entry, Goal, [surroundings(Look), seed(Seed)], Limits, Again),
    maplist(agreed_but_for_names, Again, Agreed0, Agreed).

agreed_but_for_names(Again0, Behaviour0, Behaviour) :-
    (   Behaviour0.unsteady == true     % What varies with the clock or chance is no address.
    ->  Later-Earlier = []-[]
    ;   maplist(printed, [Again0, Behaviour0], [Later, Earlier])
    ),
    with_printed_names(Later, Earlier, Again0.names, LaterNames),
    with_printed_names(Earlier, Later, Behaviour0.names, Names),
    ( arg(3, Names, []) -> Unseen = Behaviour0.unseen ; Unseen = [handles-local|Behaviour0.unseen] ),
    agreed(Again0.put(names, LaterNames), Behaviour0.put(_{names:Names, unseen:Unseen}), Behaviour).

printed(Behaviour, Printed) :-
    _{answers:Answers, ending:Ending, database:Changes, output:Output} :< Behaviour,
    printed_names([Answers, Ending, Changes, Output], Printed).

% On wide text, name/2 of SWI-Prolog 9.0 makes an atom of memory that was never set.
has_junk(Behaviours) :-
    leaf(Behaviours, Text),
    atom(Text),
    atom_codes(Text, Codes),
    member(Code, Codes),
    \+ between(0, 0x10FFFF, Code),
    !.

verdict([Property], _, Verdict) =>
    (   Property.ending = threw(_)
    ->  behaviour_kind(Property, Kind),
        Verdict = wrong([Kind])
    ;   Property.count > 0
    ->  Verdict = fine(true)
    ;   Property.ending == done
    ->  Verdict = wrong([fails])
    ;   Verdict = unjudged(too_long)
    ).
verdict([New, Old], Context, Verdict) =>
    (   \+ finished(New), \+ finished(Old)
    ->  Verdict = unjudged(too_long)
    ;   \+ ( finished(New), finished(Old) )
    ->  Verdict = unjudged(one_too_long)
    ;   difference(Context.compare, New, Old, Aspect)
    ->  maplist(behaviour_kind, [New, Old], Kinds),
        Verdict = wrong([Aspect|Kinds])
    ;   member(Behaviour, [New, Old]),
        member(Part-varies, Behaviour.unknown),
        ( Part == exception -> memberchk(errors, Context.compare) ; memberchk(Part, Context.compare) )
    ->  Verdict = unjudged(varies)
    ;   New.count > 0
    ->  Verdict = fine(true)
    ;   Verdict = fine(false)
    ).

%!  endless_version(+Context, +Entry, +Goal, +Behaviours0, -Behaviours) is semidet.
%
%   One of two versions has not finished Goal, or a property on inputs of declared types has not, and
%   can be shown never to. Its ending in Behaviours is `runs_away`.

endless_version(Context, Entry, Goal, [Property0], [Property]) :-
    \+ vague_input(Entry, _),
    never_ends(Context, Entry.module:Goal, Count),
    endless(Count, Property0, Property).
endless_version(Context, Entry, Goal, [New0, Old0], [New, Old]) :-
    New0.unsteady-Old0.unsteady == false-false,
    (   finished(New0)
    ->  portable_context(Context, Plain),
        ask_baseline(concolic_verdict:endless_here(Plain, Entry.old:Goal), [Count]),
        New = New0,
        endless(Count, Old0, Old)
    ;   never_ends(Context, Entry.module:Goal, Count),
        endless(Count, New0, New),
        Old = Old0
    ).

endless(Count, Behaviour, Behaviour.put(ending, runs_away)) :-
    Behaviour.count =:= Count.

endless_here(Context0, Goal, Server, Counts) :-
    worker_context(Context0, Server, Context),
    findall(Count, never_ends(Context, Goal, Count), Counts).

%!  misuse(+Entry, +Kind) is semidet.
%
%   A finding of this Kind may only say that we guessed a type or a mode wrong.

misuse(Entry, Kind) :-
    member(throws(Error), Kind),
    input_modes(Entry, Modes),
    (   Error == error(instantiation_error)
    ->  ( get_dict(guessed, Entry, _) ; memberchk(open(_), Modes) )
    ;   memberchk(Error, [error(type_error), error(domain_error), error(existence_error)]),
        member(Mode, Modes),
        arg(1, Mode, Type),
        vague_type(Type)
    ),
    !.
