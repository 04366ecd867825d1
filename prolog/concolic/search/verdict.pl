:- module(concolic_verdict,
          [ judge_input/4,              % +Session, +Entry, +Input, -Verdict
            examine/5,                  % +Session, +Entry, +Goal, +Bounds, -Examination
            behaviour/4,                % +Session, +Goal, +Bounds, -Behaviour
            old_behaviour/4,            % +Entry, +Goal, +Bounds, -Behaviour
            same_behaviour/3,           % +Session, +One, +Other
            usual_bounds/2,             % +Session, -Bounds
            misuse/2                    % +Entry, +Kind
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../host/native').
:- use_module('../host/worker').
:- use_module('../program/entries').
:- use_module('../program/types').
:- use_module(comparison).
:- use_module(session).

/** <module> Whether something is wrong on one input

Only native runs count here. A property is wrong if it fails, or throws at any
answer. Two versions are wrong if they differ: see comparison.pl.
*/

:- public behaviour_here/4.

examined_answers(20).
unordered_answers(200).                 % a set is known only if all are seen
first_inferences(200 000).              % A goal that needs more waits for findings.pl.

%!  judge_input(+Session, +Entry, +Input, -Verdict) is det.
%
%   Verdict is one of:
%
%     - fine(Answered): Answered is `true` if the goal had an answer.
%     - wrong(Kind): Kind tells one finding from another.
%     - unjudged(Why): `too_long` or `one_too_long`, `varies`, unsafe(What) or lost(Cause).

judge_input(Session, Entry, Input, Verdict) :-
    entry_goal(Entry, Input, Goal),
    usual_bounds(Session, Bounds),
    examine(Session, Entry, Goal, Bounds, examined(Found, _)),
    (   Found = wrong(_),
        Goal = (_, _),
        without_call(Goal, Setup),
        \+ examine(Session, Entry, Setup, Bounds, examined(fine(true), _))
    ->  Verdict = fine(false)
    ;   Verdict = Found
    ).

% What goes wrong before the call is no finding about the entry.
without_call((Step, Goal), Setup) => Setup = (Step, Rest), without_call(Goal, Rest).
without_call(_, Setup) => Setup = true.

%!  usual_bounds(+Session, -Bounds) is det.

usual_bounds(Session, Bounds) :-
    (   Session.task == against, \+ memberchk(order, Session.compare)
    ->  unordered_answers(Answers)
    ;   examined_answers(Answers)
    ),
    first_inferences(Inferences),
    native_bounds(Session, Answers, Inferences, Bounds0),
    seconds_to_spare(Session, Seconds),
    Bounds = Bounds0.put(seconds, Seconds).

%!  examine(+Session, +Entry, +Goal, +Bounds, -Examination) is det.
%
%   Examination is examined(Verdict, Behaviours), with the behaviour of the
%   property, or those of the new and the old version.

examine(Session, Entry, Goal, Bounds, examined(Verdict, Behaviours)) :-
    behaviour(Session, Entry.module:Goal, Bounds, New),
    (   Session.task == against
    ->  old_behaviour(Entry, Goal, Bounds, Old),
        Behaviours = [New, Old]
    ;   Behaviours = [New]
    ),
    (   member(Behaviour, Behaviours),
        memberchk(Behaviour.ending-Why, [refused(What)-unsafe(What), lost(Cause)-lost(Cause)])
    ->  Verdict = unjudged(Why)
    ;   verdict(Behaviours, Session, Found),
        ( Found = wrong(_), has_junk(Behaviours) -> Verdict = unjudged(varies) ; Verdict = Found )
    ).

% On wide text, name/2 of SWI-Prolog 9.0 makes an atom of memory that was never set.
has_junk(Behaviours) :-
    acyclic_term(Behaviours),
    sub_term(Text, Behaviours),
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
verdict([New, Old], Session, Verdict) =>
    (   \+ finished(New), \+ finished(Old)
    ->  Verdict = unjudged(too_long)
    ;   \+ ( finished(New), finished(Old) )
    ->  Verdict = unjudged(one_too_long)
    ;   difference(Session.compare, New, Old, Aspect)
    ->  maplist(behaviour_kind, [New, Old], Kinds),
        Verdict = wrong([Aspect|Kinds])
    ;   New.count > 0
    ->  Verdict = fine(true)
    ;   Verdict = fine(false)
    ).

%!  behaviour(+Session, +Goal, +Bounds, -Behaviour) is det.
%!  old_behaviour(+Entry, +Goal, +Bounds, -Behaviour) is det.
%
%   Behaviour is as for comparable/4. With `runaway:true` in Bounds, its ending is
%   `runs_away` if the goal does.

behaviour(Session, Goal, Bounds0, Behaviour) :-
    Bounds = Bounds0.put(tabled, Session.tabled),
    (   get_dict(runaway, Bounds, true), runs_away(Goal, Bounds)
    ->  Seen = seen(runs_away, 0, _, [])
    ;   observe(Goal, Bounds, Seen)
    ),
    comparable(Session.names, Bounds.answers, Seen, Behaviour).

old_behaviour(Entry, Goal, Bounds, Behaviour) :-
    ask_twin(concolic_verdict:behaviour_here(Entry.old:Goal, Bounds), Behaviour).

behaviour_here(Goal, Bounds, Host, Behaviour) :-
    behaviour(Host.facts, Goal, Bounds, Behaviour).

%!  same_behaviour(+Session, +One, +Other) is semidet.

same_behaviour(Session, One, Other) :-
    finished(One),
    finished(Other),
    \+ difference([answers, errors|Session.compare], One, Other, _).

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
