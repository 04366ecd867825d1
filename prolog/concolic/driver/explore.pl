:- module(concolic_explore,
          [ explore/5,                  % +Task, +Versions, +Options, :Stages, -Report
            search/2,                   % +Report0, -Report
            conclude_all/4              % +Tasks, -Replies, +Report0, -Report
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(option), [option/2]).
:- use_module('../common/truth').
:- use_module('../exec/budget', [long_overdue/1, out_of_time/2, reserving/3, writing_seconds/2]).
:- use_module('../exec/context').
:- use_module('../output/progress').
:- use_module('../process/peers').
:- use_module('../process/worker_pool').
:- use_module('../search/scheduler').
:- use_module(changed, [changes/3]).
:- use_module(options).
:- use_module(versions).
:- autoload(changed, [changes/3]).
:- autoload(sample_files, [read_samples/2]).
:- autoload(extend, [own_tests/4]).

/** <module> From loaded versions of a program to what its workers have found

Writing tests and finding bugs have all this in common. Each is a list of _stages_. A stage of the
driver takes the report so far, hands tasks to the workers, and adds what they find.
*/

:- meta_predicate
    explore(+, +, +, :, -).

%!  explore(+Task, +Versions, +Options, :Stages, -Report) is det.
%
%   Plan the search of the program, or of its new and old version, and call each of Stages as
%   call(Stage, Report0, Report). The report starts as a dict of:
%
%     - task, versions, options, context.
%     - outline: see plan_search/4. It also has the `changes` of changes/3 or `none`, and the `samples`.
%     - own_tests: see run_own_tests/5.
%     - workers: the pool of worker_pool.pl.
%
%   At the end it also has the runs that were `lost`, and `kernel`: whether that confined the workers.

explore(Task, Versions0, Options, Caller:Stages, Report) :-
    findall(Module, task_module(Task, Options, Module), Modules),
    maplist(new_server(Modules), Versions0, Servers),
    maplist(finish_loading, Servers),
    new_context(Task, Options, Context),
    Brief0 = _{paths:Context.paths, folder:Folder},
    option(folder(Folder), Options),
    (   option(property(Property), Options)
    ->  Brief = Brief0.put(property, Property)
    ;   Brief = Brief0
    ),
    maplist(take_version(Brief), Servers, Versions0, Versions),
    planned(Context, Versions, Options, Report0),
    foldl(stage(Caller), Stages, Report0, Report1),
    close_pool(Report1.workers),
    lost_runs(Report1.workers, Lost),
    kernel_confined(Report1.workers, Kernel),
    Report = Report1.put(_{lost:Lost, kernel:Kernel}).

stage(Module, Stage, Report0, Report) :-
    call(Module:Stage, Report0, Report).

task_module(_, _, 'driver/fork_server').
task_module(tests, _, 'suite/suite').
task_module(Task, _, 'oracle/findings') :- Task \== tests.
task_module(_, Options, 'search/own_tests') :- option(extend(_), Options).

new_server(Modules, Version, Server) :-
    start_copy(Version, Modules, Server).

planned(Started, Versions, Options, Report) :-
    Versions = [New|_],
    (   option(before_search(Check), Options)
    ->  call(Check, Versions)
    ;   true
    ),
    ( option(extend(_), Options) -> own_tests(Started, New, Options, OwnTests) ; OwnTests = none ),
    outline(Started, Versions, OwnTests, Options, Outline),
    aggregate_all(count, ( member(search(_, _, _, Role), Outline.searches), Role \== on_demand ), Searches),
    truth(sort(2, @<, Outline.entries, [_, _|_]), Contested),
    beside_own_tests(OwnTests, Started.put(_{searches:Searches, contested:Contested}), Context),
    maplist(get_dict(server), Versions, Servers),
    version_pool(Servers, Options, lasting, Workers),
    Report = report{ task:Context.task, versions:Versions, options:Options, context:Context,
                     outline:Outline, own_tests:OwnTests, workers:Workers }.

% The project's tests run once more, beside ours.
beside_own_tests(OwnTests, Context0, Context) :-
    (   OwnTests == none
    ->  Context = Context0
    ;   reserving(min(OwnTests.seconds, Context0.time_limit / 5), Context0, Context)
    ).

outline(Context, [New|Older], OwnTests, Options, Outline) :-
    (   option(property(Property), Options)
    ->  Entries = [property(Property)]
    ;   Context.task == check
    ->  option_values(check, Options, Entries)
    ;   option_values(entry, Options, Entries)
    ),
    option_values(seed, Options, Seeds),
    (   Older = [Old]
    ->  changes(New.server, Old.server, Changes),
        ( Entries == [] -> Changed = Changes.predicates ; Changed = [] ),
        request(Old.server, ask(concolic_fork_server:summary), Summary0),
        Summary = Summary0.put(_{subject:Old.plan.subject, changed:Changed})
    ;   Summary-Changes = none-none
    ),
    Wishes = _{ task:Context.task, paths:Context.paths, entries:Entries, seeds:Seeds,
                own_tests:OwnTests, old:Summary },
    post(New.server, become(concolic_fork_server:plan_search(Wishes))),
    collect(New.server, Planned),
    option_values(samples, Options, Paths),
    ( Paths == [] -> Samples = [] ; read_samples(Paths, Samples) ),
    Outline = Planned.put(_{changes:Changes, samples:Samples}),
    (   Outline.entries \== []
    ->  true
    ;   Older = [Old]
    ->  throw(error(concolic(nothing_in_common(New.plan.subject, Old.plan.subject)), _))
    ;   throw(error(concolic(no_entries(New.plan.subject)), _))
    ).

%!  search(+Report0, -Report) is det.
%
%   The first stage. It adds the outcome of search/6 as `search`.

search(Report0, Report) :-
    _{context:Context, outline:Outline, options:Options} :< Report0,
    with_progress(Context, Outline, Options, Progress,
                  search(Context, Outline, Progress, Outcome, Report0.workers, Workers)),
    findall(Id, ( member(search(Id, PI, _, _), Outline.searches), memberchk(PI, Outcome.slow) ), Slow),
    Report = Report0.put(_{context:Context.put(slow, Slow), search:Outcome, workers:Workers}).

%!  conclude_all(+Tasks, -Replies, +Report0, -Report) is det.
%
%   As run_tasks/5, for the tasks that keep what the search has found. However late it is, one is
%   done, unless it is long overdue.

conclude_all(Tasks, Replies, Report0, Report) :-
    duplicate_term(done(false, 0), Done),
    run_tasks(Tasks, concluding(Report0.context, Done), Replies, Report0.workers, Workers),
    Report = Report0.put(workers, Workers).

% Done says whether a task is, and how long it will take to write the tests so far. The search for
% bugs keeps no test, and so does not count.
concluding(Context0, Done, Event, Order) :-
    (   Event = done(Part), \+ is_dict(Part, faults)
    ->  writing_seconds(Part.get(tests, []), More),
        arg(2, Done, Before),
        Sum is Before + More,
        nb_setarg(1, Done, true),
        nb_setarg(2, Done, Sum)
    ;   true
    ),
    Done = done(Any, Seconds),
    reserving(Seconds, Context0, Context),
    (   long_overdue(Context0)
    ->  Order = abandon
    ;   Any == true, out_of_time(Context, asserting)
    ->  Order = start_no_more
    ;   Order = go_on
    ).
