:- module(concolic_find,
          [ find/4                      % +Task, +Versions, +Options, -Report
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2, sum_list/2]).
:- use_module(explore).

/** <module> From loaded versions of a program to what is wrong with them
*/

%!  find(+Task, +Versions, +Options, -Report) is det.
%
%   Task is `check` or `against`. Report is that of explore/5, with `findings`, the
%   most telling first, and `skipped`: see group_findings/4. An export that has
%   gone is a finding of kind [removed].
%
%   @error concolic(nothing_tried(Labels, Why)) if no input could be judged.

find(Task, Versions, Options, Report) :-
    explore(Task, Versions, Options, findings, Report),
    (   Report.findings == [], Report.search.runs =:= 0
    ->  findall(Label, member(Label-_, Report.outline.entries), Labels),
        throw(error(concolic(nothing_tried(Labels, Report.search)), _))
    ;   true
    ).

findings(Report0, Report, Crew0, Crew) :-
    _{session:Session, search:Search0, outline:Outline} :< Report0,
    maplist(group_task(Session), Search0.cases, Tasks),
    conclude_all(Session, Tasks, Results, Crew0, Crew),
    findall(Finding, ( member(done(Group), Results), member(Finding, Group.found) ), Found),
    sort(order, @=<, Found, Ordered),
    maplist(removal, Outline.removed, Removals),
    append(Ordered, Removals, Findings),
    findall(Skip, ( member(done(Group), Results), member(Skip, Group.skipped) ), Skipped),
    findall(Error, member(fault(Error), Results), Faults, Search0.faults),
    (   Found == [], Search0.stop == found
    ->  Stop = unconfirmed
    ;   Found \== [], Search0.stop \== interrupted
    ->  Stop = found
    ;   Stop = Search0.stop
    ),
    findall(Count, ( member(done(Group), Results), get_dict(settled, Group, Count) ), Counts),
    sum_list([Search0.judged|Counts], Judged),
    (   Judged < Search0.runs
    ->  Complete = false
    ;   Complete = Search0.complete
    ),
    Search = Search0.put(_{ cases:[], faults:Faults, stop:Stop, ended:Search0.stop, judged:Judged,
                            complete:Complete }),
    Report = Report0.put(_{findings:Findings, skipped:Skipped, search:Search}).

group_task(Session, _-Cases, concolic_findings:group_findings(Session, Cases)).

removal(Name/Arity, finding{kind:[removed], goal:Goal, behaviours:[]}) :-
    functor(Goal, Name, Arity).
