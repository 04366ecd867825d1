:- module(concolic_worker_pool,
          [ new_crew/4,                 % +Servers, +Jobs, +Settings, -Crew
            run_tasks/5,                % +Tasks, :Pace, -Results, +Crew0, -Crew
            run_all/3,                  % +Tasks, -Results, +Crew
            lost_runs/2,                % +Crew, -Lost
            kernel_confined/2,          % +Crew, -Bool
            disband/1                   % +Crew
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(peers).

/** <module> A pool of workers, which repeats the task of one that crashes

A worker is a confined fork of a fork server. A task is a goal that it calls with
the server's state, and that changes nothing but its result. So if a worker dies, a
new one simply repeats the task, and is told to leave out the run that was under
way. That run is _lost_.

To compare two versions there are two fork servers, and each worker is paired with a
_baseline_ worker, which has the old version. It may ask that one to perform tasks too.
*/

:- meta_predicate
    run_tasks(+, 2, -, +, -).

%!  new_crew(+Servers, +Jobs, +Settings, -Crew) is det.
%
%   Crew has up to Jobs workers, started when they are needed. Settings is a dict
%   of `confinement` and `memory`, as for become_worker/4, and `lifetime`: `lasting`,
%   or `one_task` if each task needs a fresh fork.

new_crew(Servers, Jobs, Settings, Crew) :-
    Crew = Settings.put(_{servers:Servers, jobs:Jobs, idle:[], lost:[], kernel:true}).

%!  lost_runs(+Crew, -Lost) is det.
%
%   Lost has lost(Version, Label, Cause) for each run. Version is 1, or 2 for the baseline.

lost_runs(Crew, Lost) :-
    reverse(Crew.lost, Lost).

%!  kernel_confined(+Crew, -Bool) is det.

kernel_confined(Crew, Crew.kernel).

%!  disband(+Crew) is det.

disband(Crew) :-
    maplist(maplist(dismiss), Crew.idle).

%!  run_tasks(+Tasks, :Pace, -Results, +Crew0, -Crew) is det.
%
%   Each of Results is done(Value), `skipped`, or fault(Ball) if the task itself
%   went wrong. call(Pace, Event, Order) is called with the Event done(Value) or
%   `waiting`. Order is `go_on`, `start_no_more` or `abandon`.

run_tasks(Tasks, Pace, Results, Crew0, Crew) :-
    maplist(job, Tasks, Results, Jobs),
    work(Jobs, [], waiting, Pace, Crew0, Crew).

%!  run_all(+Tasks, -Results, +Crew) is det.
%
%   As run_tasks/5, however long they take, for a crew whose lifetime is `one_task`.

run_all(Tasks, Results, Crew) :-
    run_tasks(Tasks, go_on, Results, Crew, _).

go_on(_, go_on).

job(Task, Result, job(Task, Result, first_try)).

% Each of Running is running(Job, Workers, Busy). Workers are a worker and its baseline, if it
% has one. Busy says which of them is to answer next: `worker`, or baseline(Question).
work(Jobs, Running, Latest, Pace, Crew0, Crew) :-
    call(Pace, Latest, Order),
    length(Running, Count),
    (   Order == abandon
    ->  maplist(abandon, Running),
        maplist(skip, Jobs),
        Crew = Crew0
    ;   Order == go_on, Jobs = [Job|Later], Count < Crew0.jobs
    ->  take_workers(Workers, Crew0, Crew1),
        Job = job(Task, _, _),
        Workers = [Worker|_],
        assign(Crew1, 1, Worker, Task),
        work(Later, [running(Job, Workers, worker)|Running], waiting, Pace, Crew1, Crew)
    ;   Running == []
    ->  maplist(skip, Jobs),
        Crew = Crew0
    ;   maplist(awaited, Running, Peers),
        next_event(Peers, Peer, Event),
        (   Event == none
        ->  work(Jobs, Running, waiting, Pace, Crew0, Crew)
        ;   once(( append(Before, [Current|After], Running), awaited(Current, Peer) )),
            append(Before, After, Others),
            react(Current, Event, Next, Crew0, Crew1),
            proceed(Next, Jobs, Others, Pace, Crew1, Crew)
        )
    ).

proceed(goes_on(Current), Jobs, Running, Pace, Crew0, Crew) :-
    append(Running, [Current], Last),
    work(Jobs, Last, waiting, Pace, Crew0, Crew).
proceed(again(Job), Jobs, Running, Pace, Crew0, Crew) :-
    work([Job|Jobs], Running, waiting, Pace, Crew0, Crew).
proceed(over(Latest), Jobs, Running, Pace, Crew0, Crew) :-
    work(Jobs, Running, Latest, Pace, Crew0, Crew).

skip(job(_, skipped, _)).

abandon(running(Job, Workers, _)) :-
    maplist(dismiss, Workers),
    skip(Job).

awaited(running(_, Workers, Busy), Peer) :-
    (   Busy == worker
    ->  Workers = [Peer|_]
    ;   Workers = [_, Peer]
    ).

assign(Crew, Version, Worker, Task) :-
    findall(Label-Cause, member(lost(Version, Label, Cause), Crew.lost), Lost),
    post(Worker, ask(concolic_worker:perform(Crew.lifetime, Lost, Task))).

react(running(Job, Workers, worker), value(Value), Next, Crew0, Crew) =>
    Job = job(_, done(Value), _),
    Next = over(done(Value)),
    release(Workers, Crew0, Crew).
react(running(Job, Workers, worker), question(Question), Next, Crew0, Crew) =>
    Workers = [_, Baseline],
    assign(Crew0, 2, Baseline, Question),
    Next = goes_on(running(Job, Workers, baseline(Question))),
    Crew = Crew0.
react(running(Job, Workers, baseline(_)), value(Value), Next, Crew0, Crew) =>
    Workers = [Worker, _],
    post(Worker, answer(Value)),
    Next = goes_on(running(Job, Workers, worker)),
    Crew = Crew0.
react(running(Job, [Worker, _], baseline(Question)), ended(Cause, [Label]), Next, Crew0, Crew) =>
    Crew0.servers = [_, Server],
    start_worker(Server, Baseline, Crew0.put(lost, [lost(2, Label, Cause)|Crew0.lost]), Crew),
    assign(Crew, 2, Baseline, Question),
    Next = goes_on(running(Job, [Worker, Baseline], baseline(Question))).
react(running(Job, Workers, worker), ended(Cause, [Label]), Next, Crew0, Crew) =>
    maplist(dismiss, Workers),
    Next = again(Job),
    Crew = Crew0.put(lost, [lost(1, Label, Cause)|Crew0.lost]).
react(running(job(Task, Result, first_try), Workers, _), ended(_, []), Next, Crew0, Crew) =>
    maplist(dismiss, Workers),
    Next = again(job(Task, Result, second_try)),
    Crew = Crew0.
react(running(job(_, Result, _), Workers, _), Event, Next, Crew0, Crew) =>
    maplist(dismiss, Workers),
    (   Event = ended(Cause, _)
    ->  Result = fault(error(concolic(process_ended(Cause)), _))
    ;   Event = error(Ball),
        Result = fault(Ball)
    ),
    Next = over(waiting),
    Crew = Crew0.

take_workers(Workers, Crew0, Crew) :-
    (   Crew0.idle = [Workers|Idle]
    ->  Crew = Crew0.put(idle, Idle)
    ;   foldl(start_worker, Crew0.servers, Workers, Crew0, Crew)
    ).

start_worker(Server, Worker, Crew0, Crew) :-
    branch(Server, Worker),
    request(Worker, become(concolic_worker:become_worker(Crew0.confinement-Crew0.memory)), Kernel),
    limit_memory(Worker, Crew0.memory),
    (   Kernel == true
    ->  Crew = Crew0
    ;   Crew = Crew0.put(kernel, false)
    ).

release(Workers, Crew0, Crew) :-
    (   Crew0.lifetime == lasting
    ->  Crew = Crew0.put(idle, [Workers|Crew0.idle])
    ;   maplist(dismiss, Workers),
        Crew = Crew0
    ).
