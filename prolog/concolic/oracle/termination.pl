:- module(concolic_termination, []).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../exec/loops').
:- use_module(evidence).
:- use_module(typed).

/** <module> Check: a goal never returns, at once or after some answers

loops.pl has to prove it. A goal that gives answers without end is no loop, unless it is
documented to have only one.
*/

:- public check/2.

loops_per_entry(5).                     % Each gets an attempt at a proof.

check(Group, Finding) :-
    entry_results(Group, Results),
    loops_per_entry(Most),
    once(( limit(Most, ( member(Result, Results), suspect(Group, Result, Goal, Count) )),
           endless(Group, Result.entry, Goal, Count)
         )),
    (   Count =:= 0
    ->  When-Cause = ""-runs_away
    ;   When-Cause = " on backtracking"-extra_answer
    ),
    finding(Group, Result,
            _{ class:bug, kind:runs_away, cause:Cause,
               says:"~w admits ~w, which does not terminate~w"-[Result.entry.label, shown(Goal), When] },
            Finding).

suspect(Group, Result, Goal, Count) :-
    memberchk(Result.ending, [unfinished, more]),
    vouched_for(Group, Result, []),
    in_time(Group),
    result_goal(Result, Goal),
    native_run(Group, Result, Goal, [], Run),
    memberchk(Run.ending, [unfinished, overflowed, timed_out]),
    Count = Run.count.

endless(Group, Entry, Goal, Count) :-
    (   never_ends(Group.context, Entry.module:Goal, Proved)
    ->  Proved =:= Count
    ;   Count =:= 1,
        memberchk(Entry.det, [det, semidet]),
        never_ends(Group.context, Entry.module:findall(-, Goal, _), _)
    ).
