:- module(concolic_find,
          [ find/4                      % +Task, +Versions, +Options, -Report
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, delete/3, member/2]).
:- use_module(changed).
:- use_module(explore).

/** <module> From loaded versions of a program to what is wrong with them
*/

%!  find(+Task, +Versions, +Options, -Report) is det.
%
%   Task is `check` or `against`. Report is that of explore/5, with `findings`, the
%   most telling first, and `skipped`: see group_findings/4. An export that has
%   gone is a finding of kind [removed]. It also has what was `uncompared`, each (Part-Why)-Goal,
%   and the changed clauses that are `unentered`: see unentered/3.
%
%   @error concolic(nothing_tried(Labels, Why)) if no input could be judged.

find(Task, Versions, Options, Report) :-
    explore(Task, Versions, Options, [search, findings], Report),
    (   Report.findings == [], Report.search.runs =:= 0
    ->  findall(Label, member(Label-_, Report.outline.entries), Labels),
        throw(error(concolic(nothing_tried(Labels, Report.search)), _))
    ;   true
    ).

findings(Report0, Report) :-
    _{context:Context, search:Search0, outline:Outline} :< Report0,
    maplist(group_task(Context), Search0.results, Tasks),
    conclude_all(Tasks, Replies, Report0, Report1),
    findall(Finding, ( member(done(Group), Replies), member(Finding, Group.found) ), Found),
    sort(order, @=<, Found, Ordered),
    maplist(removal, Outline.removed, Removals),
    append(Ordered, Removals, Findings),
    findall(Skip, ( member(done(Group), Replies), member(Skip, Group.skipped) ), Skipped),
    findall(Error, member(fault(Error), Replies), Faults, Search0.faults),
    (   Found == [], Search0.stop == found
    ->  Stop = unconfirmed
    ;   Found \== [], Search0.stop \== interrupted
    ->  Stop = found
    ;   Stop = Search0.stop
    ),
    findall(Result, ( member(done(Group), Replies), member(Result, Group.settled) ), Settled),
    length(Settled, Late),
    Judged is Search0.judged + Late,
    findall(Result, judged_result(Found, Search0.results, Result), Results0, Settled),
    findall(_{goals:[judged(Note)]}, ( member(Own, Found), member(Note, Own.judged) ), Results, Results0),
    left_open(Outline.changes, Results, Search0.uncompared, Uncompared, Unentered),
    (   Judged < Search0.runs
    ->  Complete = false
    ;   Complete = Search0.complete
    ),
    delete(Search0.concrete, comparison, Concrete),     % See both_versions.pl.
    Search = Search0.put(_{ results:[], faults:Faults, stop:Stop, ended:Search0.stop, judged:Judged,
                            complete:Complete, concrete:Concrete }),
    Report = Report1.put(_{ findings:Findings, skipped:Skipped, search:Search, uncompared:Uncompared,
                            unentered:Unentered }).

% A suspect that has led to no finding has judged nothing.
judged_result(Found, Groups, Result) :-
    member(_-Results, Groups),
    member(Result, Results),
    \+ ( Found == [], get_dict(verdict, Result, wrong(_)) ).

left_open(none, _, _, Uncompared, Unentered) =>
    Uncompared-Unentered = []-[].
left_open(Changes, Results, Others, Uncompared, Unentered) =>
    findall(Part-Goal,
            ( member(Result, Results),
              member(uncompared(Part), Result.goals),
              get_dict(call, Result, Goal)
            ),
            Examples, Others),
    sort(1, @<, Examples, Uncompared),
    findall(Note, ( member(Result, Results), member(judged(Note), Result.goals) ), Repeated),
    sort(Repeated, Notes),
    unentered(Changes, Notes, Unentered).

group_task(Context, _-Results, concolic_findings:group_findings(Context, Results)).

removal(Name/Arity, finding{kind:[removed], goal:Goal, behaviours:[]}) :-
    functor(Goal, Name, Arity).
