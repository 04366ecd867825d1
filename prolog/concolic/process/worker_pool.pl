:- module(concolic_worker_pool,
          [ new_pool/4,                 % +Servers, +Jobs, +Settings, -Pool
            run_tasks/5,                % +Tasks, :Pace, -Results, +Pool0, -Pool
            run_all/3,                  % +Tasks, -Results, +Pool
            lost_runs/2,                % +Pool, -Lost
            kernel_confined/2,          % +Pool, -Bool
            had_scratch/2,              % +Pool, -Bool
            close_pool/1                % +Pool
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

%!  new_pool(+Servers, +Jobs, +Settings, -Pool) is det.
%
%   Pool has up to Jobs workers, started when they are needed. Settings is a dict
%   of `confinement` and `memory`, as for become_worker/4, and `lifetime`: `lasting`,
%   or `one_task` if each task needs a fresh fork.

new_pool(Servers, Jobs, Settings, Pool) :-
    Pool = Settings.put(_{servers:Servers, jobs:Jobs, idle:[], lost:[], kernel:true, scratch:true}).

%!  lost_runs(+Pool, -Lost) is det.
%
%   Lost has lost(Version, Label, Cause) for each run. Version is 1, or 2 for the baseline.

lost_runs(Pool, Lost) :-
    reverse(Pool.lost, Lost).

%!  kernel_confined(+Pool, -Bool) is det.
%!  had_scratch(+Pool, -Bool) is det.

kernel_confined(Pool, Pool.kernel).

had_scratch(Pool, Pool.scratch).

%!  close_pool(+Pool) is det.

close_pool(Pool) :-
    maplist(maplist(dismiss), Pool.idle).

%!  run_tasks(+Tasks, :Pace, -Results, +Pool0, -Pool) is det.
%
%   Each of Results is done(Value), `skipped`, or fault(Ball) if the task itself
%   went wrong. call(Pace, Event, Order) is called with the Event done(Value) or
%   `waiting`. Order is `go_on`, `start_no_more` or `abandon`.

run_tasks(Tasks, Pace, Results, Pool0, Pool) :-
    maplist(job, Tasks, Results, Jobs),
    work(Jobs, [], waiting, Pace, Pool0, Pool).

%!  run_all(+Tasks, -Results, +Pool) is det.
%
%   As run_tasks/5, however long they take, for a pool whose lifetime is `one_task`.

run_all(Tasks, Results, Pool) :-
    run_tasks(Tasks, go_on, Results, Pool, _).

go_on(_, go_on).

job(Task, Result, job(Task, Result, first_try)).

% Each of Running is running(Job, Workers, Busy). Workers are a worker and its baseline, if it
% has one. Busy says which of them is to answer next: `worker`, or baseline(Question).
work(Jobs, Running, Latest, Pace, Pool0, Pool) :-
    call(Pace, Latest, Order),
    length(Running, Count),
    (   Order == abandon
    ->  maplist(abandon, Running),
        maplist(skip, Jobs),
        Pool = Pool0
    ;   Order == go_on, Jobs = [Job|Later], Count < Pool0.jobs
    ->  take_workers(Workers, Pool0, Pool1),
        Job = job(Task, _, _),
        Workers = [Worker|_],
        assign(Pool1, 1, Worker, Task),
        work(Later, [running(Job, Workers, worker)|Running], waiting, Pace, Pool1, Pool)
    ;   Running == []
    ->  maplist(skip, Jobs),
        Pool = Pool0
    ;   maplist(awaited, Running, Peers),
        next_event(Peers, Peer, Event),
        (   Event == none
        ->  work(Jobs, Running, waiting, Pace, Pool0, Pool)
        ;   once(( append(Before, [Current|After], Running), awaited(Current, Peer) )),
            append(Before, After, Others),
            react(Current, Event, Next, Pool0, Pool1),
            proceed(Next, Jobs, Others, Pace, Pool1, Pool)
        )
    ).

proceed(goes_on(Current), Jobs, Running, Pace, Pool0, Pool) :-
    append(Running, [Current], Last),
    work(Jobs, Last, waiting, Pace, Pool0, Pool).
proceed(again(Job), Jobs, Running, Pace, Pool0, Pool) :-
    work([Job|Jobs], Running, waiting, Pace, Pool0, Pool).
proceed(over(Latest), Jobs, Running, Pace, Pool0, Pool) :-
    work(Jobs, Running, Latest, Pace, Pool0, Pool).

skip(job(_, skipped, _)).

abandon(running(Job, Workers, _)) :-
    maplist(dismiss, Workers),
    skip(Job).

awaited(running(_, Workers, Busy), Peer) :-
    (   Busy == worker
    ->  Workers = [Peer|_]
    ;   Workers = [_, Peer]
    ).

assign(Pool, Version, Worker, Task) :-
    findall(Label-Cause, member(lost(Version, Label, Cause), Pool.lost), Lost),
    post(Worker, ask(concolic_worker:perform(Pool.lifetime, Lost, Task))).

react(running(Job, Workers, worker), value(Value), Next, Pool0, Pool) =>
    Job = job(_, done(Value), _),
    Next = over(done(Value)),
    release(Workers, Pool0, Pool).
react(running(Job, Workers, worker), question(Question), Next, Pool0, Pool) =>
    Workers = [_, Baseline],
    assign(Pool0, 2, Baseline, Question),
    Next = goes_on(running(Job, Workers, baseline(Question))),
    Pool = Pool0.
react(running(Job, Workers, baseline(_)), value(Value), Next, Pool0, Pool) =>
    Workers = [Worker, _],
    post(Worker, answer(Value)),
    Next = goes_on(running(Job, Workers, worker)),
    Pool = Pool0.
react(running(Job, [Worker, _], baseline(Question)), ended(Cause, [Label]), Next, Pool0, Pool) =>
    Pool0.servers = [_, Server],
    start_worker(Server, Baseline, Pool0.put(lost, [lost(2, Label, Cause)|Pool0.lost]), Pool),
    assign(Pool, 2, Baseline, Question),
    Next = goes_on(running(Job, [Worker, Baseline], baseline(Question))).
react(running(Job, Workers, worker), ended(Cause, [Label]), Next, Pool0, Pool) =>
    maplist(dismiss, Workers),
    Next = again(Job),
    Pool = Pool0.put(lost, [lost(1, Label, Cause)|Pool0.lost]).
react(running(job(Task, Result, first_try), Workers, _), ended(_, []), Next, Pool0, Pool) =>
    maplist(dismiss, Workers),
    Next = again(job(Task, Result, second_try)),
    Pool = Pool0.
react(running(job(_, Result, _), Workers, _), Event, Next, Pool0, Pool) =>
    maplist(dismiss, Workers),
    (   Event = ended(Cause, _)
    ->  Result = fault(error(concolic(process_ended(Cause)), _))
    ;   Event = error(Ball),
        Result = fault(Ball)
    ),
    Next = over(waiting),
    Pool = Pool0.

take_workers(Workers, Pool0, Pool) :-
    (   Pool0.idle = [Workers|Idle]
    ->  Pool = Pool0.put(idle, Idle)
    ;   foldl(start_worker, Pool0.servers, Workers, Pool0, Pool)
    ).

start_worker(Server, Worker, Pool0, Pool) :-
    branch(Server, Worker),
    ( scratch_for(Worker, Folder) -> true ; Folder = none ),
    Settings = _{confinement:Pool0.confinement, memory:Pool0.memory, scratch:Folder},
    request(Worker, become(concolic_worker:become_worker(Settings)), Kernel-Scratch),
    limit_memory(Worker, Pool0.memory),
    ( Kernel == true -> Pool1 = Pool0 ; Pool1 = Pool0.put(kernel, false) ),
    ( Scratch == true -> Pool = Pool1 ; Pool = Pool1.put(scratch, false) ).

release(Workers, Pool0, Pool) :-
    (   Pool0.lifetime == lasting
    ->  Pool = Pool0.put(idle, [Workers|Pool0.idle])
    ;   maplist(dismiss, Workers),
        Pool = Pool0
    ).
