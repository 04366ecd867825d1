:- module(concolic_worker_pool,
          [ new_crew/4,                 % +Hosts, +Jobs, +Terms, -Crew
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

/** <module> Workers that may crash, and tasks that get done all the same

A worker is a confined copy of a host. A task is a goal that it calls with the
host's state, and that changes nothing but its result. So if a worker dies, a
new one simply repeats the task, and is told to leave out the run that was under
way. That run is _lost_.

With two hosts, each worker has a _twin_ from the second. It may put questions
to its twin, which are tasks too.
*/

:- meta_predicate
    run_tasks(+, 2, -, +, -).

%!  new_crew(+Hosts, +Jobs, +Terms, -Crew) is det.
%
%   Crew has up to Jobs workers, started when they are needed. Terms is a dict
%   of `confinement` and `memory`, as for become_worker/4, and `tenure`: `lasting`,
%   or `one_task` if each task needs a fresh copy of the host.

new_crew(Hosts, Jobs, Terms, Terms.put(_{hosts:Hosts, jobs:Jobs, idle:[], lost:[], kernel:true})).

%!  lost_runs(+Crew, -Lost) is det.
%
%   Lost has lost(Host, Label, Cause) for each run, with Host 1 or 2.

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
%   went wrong. call(Pace, Event, Order) hears done(Value) or `waiting`, and says
%   `go_on`, `start_no_more` or `abandon`.

run_tasks(Tasks, Pace, Results, Crew0, Crew) :-
    maplist(job, Tasks, Results, Jobs),
    work(Jobs, [], waiting, Pace, Crew0, Crew).

%!  run_all(+Tasks, -Results, +Crew) is det.
%
%   As run_tasks/5, however long they take, for a crew whose tenure is `one_task`.

run_all(Tasks, Results, Crew) :-
    run_tasks(Tasks, go_on, Results, Crew, _).

go_on(_, go_on).

job(Task, Result, job(Task, Result, first_try)).

% A shift is shift(Job, Hands, Turn). Hands are the worker and its twin, if it
% has one. Turn is `worker`, or twin(Question).
work(Jobs, Shifts, News, Pace, Crew0, Crew) :-
    call(Pace, News, Order),
    length(Shifts, Busy),
    (   Order == abandon
    ->  maplist(abandon, Shifts),
        maplist(skip, Jobs),
        Crew = Crew0
    ;   Order == go_on, Jobs = [Job|Later], Busy < Crew0.jobs
    ->  hands(Hands, Crew0, Crew1),
        Job = job(Task, _, _),
        Hands = [Worker|_],
        assign(Crew1, 1, Worker, Task),
        work(Later, [shift(Job, Hands, worker)|Shifts], waiting, Pace, Crew1, Crew)
    ;   Shifts == []
    ->  maplist(skip, Jobs),
        Crew = Crew0
    ;   maplist(at_work, Shifts, Peers),
        next_event(Peers, Peer, Event),
        (   Event == none
        ->  work(Jobs, Shifts, waiting, Pace, Crew0, Crew)
        ;   once(( append(Before, [Shift|After], Shifts), at_work(Shift, Peer) )),
            append(Before, After, Others),
            react(Shift, Event, Next, Crew0, Crew1),
            proceed(Next, Jobs, Others, Pace, Crew1, Crew)
        )
    ).

proceed(goes_on(Shift), Jobs, Shifts, Pace, Crew0, Crew) :-
    append(Shifts, [Shift], Last),
    work(Jobs, Last, waiting, Pace, Crew0, Crew).
proceed(again(Job), Jobs, Shifts, Pace, Crew0, Crew) :-
    work([Job|Jobs], Shifts, waiting, Pace, Crew0, Crew).
proceed(over(News), Jobs, Shifts, Pace, Crew0, Crew) :-
    work(Jobs, Shifts, News, Pace, Crew0, Crew).

skip(job(_, skipped, _)).

abandon(shift(Job, Hands, _)) :-
    maplist(dismiss, Hands),
    skip(Job).

at_work(shift(_, Hands, Turn), Peer) :-
    (   Turn == worker
    ->  Hands = [Peer|_]
    ;   Hands = [_, Peer]
    ).

assign(Crew, Host, Worker, Task) :-
    findall(Label-Cause, member(lost(Host, Label, Cause), Crew.lost), Lost),
    post(Worker, ask(concolic_worker:perform(Crew.tenure, Lost, Task))).

react(shift(Job, Hands, worker), value(Value), Next, Crew0, Crew) =>
    Job = job(_, done(Value), _),
    Next = over(done(Value)),
    release(Hands, Crew0, Crew).
react(shift(Job, Hands, worker), question(Question), Next, Crew0, Crew) =>
    Hands = [_, Twin],
    assign(Crew0, 2, Twin, Question),
    Next = goes_on(shift(Job, Hands, twin(Question))),
    Crew = Crew0.
react(shift(Job, Hands, twin(_)), value(Value), Next, Crew0, Crew) =>
    Hands = [Worker, _],
    post(Worker, answer(Value)),
    Next = goes_on(shift(Job, Hands, worker)),
    Crew = Crew0.
react(shift(Job, [Worker, _], twin(Question)), ended(Cause, [Label]), Next, Crew0, Crew) =>
    Crew0.hosts = [_, Host],
    hire(Host, Twin, Crew0.put(lost, [lost(2, Label, Cause)|Crew0.lost]), Crew),
    assign(Crew, 2, Twin, Question),
    Next = goes_on(shift(Job, [Worker, Twin], twin(Question))).
react(shift(Job, Hands, worker), ended(Cause, [Label]), Next, Crew0, Crew) =>
    maplist(dismiss, Hands),
    Next = again(Job),
    Crew = Crew0.put(lost, [lost(1, Label, Cause)|Crew0.lost]).
react(shift(job(Task, Result, first_try), Hands, _), ended(_, []), Next, Crew0, Crew) =>
    maplist(dismiss, Hands),
    Next = again(job(Task, Result, second_try)),
    Crew = Crew0.
react(shift(job(_, Result, _), Hands, _), Event, Next, Crew0, Crew) =>
    maplist(dismiss, Hands),
    (   Event = ended(Cause, _)
    ->  Result = fault(error(concolic(process_ended(Cause)), _))
    ;   Event = error(Ball),
        Result = fault(Ball)
    ),
    Next = over(waiting),
    Crew = Crew0.

hands(Hands, Crew0, Crew) :-
    (   Crew0.idle = [Hands|Idle]
    ->  Crew = Crew0.put(idle, Idle)
    ;   foldl(hire, Crew0.hosts, Hands, Crew0, Crew)
    ).

hire(Host, Worker, Crew0, Crew) :-
    branch(Host, Worker),
    request(Worker, become(concolic_worker:become_worker(Crew0.confinement-Crew0.memory)), Kernel),
    limit_memory(Worker, Crew0.memory),
    (   Kernel == true
    ->  Crew = Crew0
    ;   Crew = Crew0.put(kernel, false)
    ).

release(Hands, Crew0, Crew) :-
    (   Crew0.tenure == lasting
    ->  Crew = Crew0.put(idle, [Hands|Crew0.idle])
    ;   maplist(dismiss, Hands),
        Crew = Crew0
    ).
