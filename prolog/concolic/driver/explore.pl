:- module(concolic_explore,
          [ explore/5,                  % +Task, +Versions, +Options, :Conclude, -Report
            conclude_all/5              % +Context, +Tasks, -Results, +Crew0, -Crew
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(option), [option/2]).
:- use_module('../common/truth').
:- use_module('../exec/context').
:- use_module('../output/progress').
:- use_module('../process/peers').
:- use_module('../process/worker_pool').
:- use_module('../program/project').
:- use_module('../search/scheduler').
:- use_module(options).
:- use_module(versions).
:- autoload(changed, [changes/3]).

/** <module> From loaded versions of a program to the cases of a search

Writing tests and finding bugs have all this in common.
*/

:- meta_predicate
    explore(+, +, +, 4, -).

%!  explore(+Task, +Versions, +Options, :Conclude, -Report) is det.
%
%   Search the program, or its new and old version. Then call(Conclude, Report0,
%   Report1, Crew0, Crew) with a dict of `task`, `versions`, `context`, `outline`
%   (see plan_search/4, with the `changes` of changes/3 or `none`), `search` (search/6) and
%   `lessons` (run_own_tests/5).
%   Report adds to Report1 the runs that were `lost`, and `kernel`: whether that
%   confined the workers.

explore(Task, Versions0, Options, Conclude, Report) :-
    findall(Module, task_module(Task, Options, Module), Modules),
    maplist(new_host(Modules), Versions0, Hosts),
    maplist(finish_loading, Hosts),
    new_context(Task, Options, Context),
    Brief0 = _{paths:Context.paths, folder:Folder},
    option(folder(Folder), Options),
    (   option(property(Property), Options)
    ->  Brief = Brief0.put(property, Property)
    ;   Brief = Brief0
    ),
    maplist(host_version(Brief), Hosts, Versions0, Versions),
    explore_hosts(Context, Versions, Conclude, Report, Options).

task_module(_, _, 'driver/fork_server').
task_module(tests, _, 'suite/suite').
task_module(Task, _, 'oracle/findings') :- Task \== tests.
task_module(_, Options, 'search/own_tests') :- option(extend(_), Options).

new_host(Modules, Version, Server) :-
    start_copy(Version, Modules, Server).

explore_hosts(Started, Versions, Conclude, Report, Options) :-
    Versions = [New|_],
    (   option(before_search(Check), Options)
    ->  call(Check, Versions)
    ;   true
    ),
    lessons(Started, New, Options, Lessons),
    outline(Started, Versions, Lessons, Options, Outline),
    length(Outline.players, Players),
    truth(sort(2, @<, Outline.entries, [_, _|_]), Contested),
    start_for(Lessons, Started, Start),
    Context0 = Started.put(_{players:Players, contested:Contested, start:Start}),
    maplist(get_dict(host), Versions, Hosts),
    version_crew(Hosts, Options, lasting, Crew0),
    with_progress(Context0, Outline, Options, Progress,
                  search(Context0, Outline, Progress, Outcome, Crew0, Crew1)),
    _{reserve:Reserve, slow:PIs} :< Outcome,
    findall(Id, ( member(player(Id, PI, _, _), Outline.players), memberchk(PI, PIs) ), Slow),
    Context = Context0.put(_{reserve:Reserve, slow:Slow}),
    Report0 = report{ task:Context.task, versions:Versions, context:Context, outline:Outline,
                      search:Outcome, lessons:Lessons },
    call(Conclude, Report0, Report1, Crew1, Crew),
    disband(Crew),
    lost_runs(Crew, Lost),
    kernel_confined(Crew, Kernel),
    Report = Report1.put(_{lost:Lost, kernel:Kernel}).

% The project's tests run once more, beside ours. All stages end so much sooner.
start_for(Lessons, Context, Start) :-
    (   Lessons == none
    ->  Start = Context.start
    ;   Start is Context.start - min(Lessons.seconds, Context.time_limit / 5)
    ).

lessons(Context, Version, Options, Lessons) :-
    option_values(extend, Options, Given),
    (   Given == []
    ->  Lessons = none
    ;   test_files(Given, Files),
        Files = [First|_],
        (   project_home(First, Home), memberchk(Home, Version.plan.homes)
        ->  Folder = Home
        ;   option(folder(Folder), Options)
        ),
        version_crew([Version.host], Options, one_task, Crew),
        run_all([concolic_own_tests:run_own_tests(Context, Files, Folder)], [Result], Crew),
        (   Result = fault(Error)
        ->  throw(Error)
        ;   Result = done(Lessons)
        )
    ).

outline(Context, [New|Older], Lessons, Options, Outline) :-
    (   option(property(Property), Options)
    ->  Entries = [property(Property)]
    ;   Context.task == check
    ->  option_values(check, Options, Entries)
    ;   option_values(entry, Options, Entries)
    ),
    option_values(seed, Options, Seeds),
    (   Older = [Old]
    ->  changes(New.host, Old.host, Changes),
        ( Entries == [] -> Changed = Changes.predicates ; Changed = [] ),
        request(Old.host, ask(concolic_fork_server:summary), Summary0),
        Summary = Summary0.put(_{subject:Old.plan.subject, changed:Changed})
    ;   Summary-Changes = none-none
    ),
    Wishes = _{ task:Context.task, paths:Context.paths, entries:Entries, seeds:Seeds,
                lessons:Lessons, old:Summary },
    post(New.host, become(concolic_fork_server:plan_search(Wishes))),
    collect(New.host, Planned),
    Outline = Planned.put(changes, Changes),
    (   Outline.entries \== []
    ->  true
    ;   Older = [Old]
    ->  throw(error(concolic(nothing_in_common(New.plan.subject, Old.plan.subject)), _))
    ;   throw(error(concolic(no_entries(New.plan.subject)), _))
    ).

%!  conclude_all(+Context, +Tasks, -Results, +Crew0, -Crew) is det.
%
%   As run_tasks/5, for the stages after the search. However late it is, one task
%   is done, unless it takes as long again as the whole time limit.

conclude_all(Context, Tasks, Results, Crew0, Crew) :-
    run_tasks(Tasks, concluding(Context, first(pending)), Results, Crew0, Crew).

concluding(Context, First, Event, Order) :-
    (   Event = done(_)
    ->  nb_setarg(1, First, over)
    ;   true
    ),
    seconds_left(Context, replaying, Left),
    (   Left < -max(10, Context.time_limit)
    ->  Order = abandon
    ;   Left =< 0, First == first(over)
    ->  Order = start_no_more
    ;   Order = go_on
    ).
