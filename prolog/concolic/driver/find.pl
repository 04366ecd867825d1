:- module(concolic_find,
          [ find/4                      % +Task, +Versions, +Options, -Report
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../input/calls', [entry_goal/3]).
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
    findall(Case, ( member(done(Group), Results), member(Case, Group.settled) ), Settled),
    length(Settled, Late),
    Judged is Search0.judged + Late,
    findall(Case, judged_case(Found, Search0.cases, Case), Cases, Settled),
    left_open(Outline.changes, Cases, Search0.uncompared, Uncompared, Unentered),
    (   Judged < Search0.runs
    ->  Complete = false
    ;   Complete = Search0.complete
    ),
    Search = Search0.put(_{ cases:[], faults:Faults, stop:Stop, ended:Search0.stop, judged:Judged,
                            complete:Complete }),
    Report = Report0.put(_{ findings:Findings, skipped:Skipped, search:Search, uncompared:Uncompared,
                            unentered:Unentered }).

% A suspect that has led to no finding has judged nothing.
judged_case(Found, Groups, Case) :-
    member(_-Cases, Groups),
    member(Case, Cases),
    \+ ( Found == [], get_dict(verdict, Case, wrong(_)) ).

left_open(none, _, _, Uncompared, Unentered) =>
    Uncompared-Unentered = []-[].
left_open(Changes, Cases, Mutants, Uncompared, Unentered) =>
    findall(Part-Goal,
            ( member(Case, Cases),
              member(uncompared(Part), Case.features),
              entry_goal(Case.entry, Case.input, Goal)
            ),
            Examples, Mutants),
    sort(1, @<, Examples, Uncompared),
    findall(Note, ( member(Case, Cases), member(judged(Note), Case.features) ), Repeated),
    sort(Repeated, Notes),
    unentered(Changes, Notes, Unentered).

group_task(Session, _-Cases, concolic_findings:group_findings(Session, Cases)).

removal(Name/Arity, finding{kind:[removed], goal:Goal, behaviours:[]}) :-
    functor(Goal, Name, Arity).
