:- module(concolic_queue,
          [ offer/3,                    % +Offer, +Queue0, -Queue
            next_candidate/3,           % +Search, -Candidate, -Queue
            more_effort/5,              % +Search, +Candidate, +Kind, +Queue0, -Queue
            enqueue_handed_over/4,      % +Stats, +Input, +Queue0, -Queue
            enqueue/5                   % +Stats, +Priority, +Candidate, +Queue0, -Queue
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(heaps), [add_to_heap/4, get_from_heap/4, heap_size/2, heap_to_list/2, list_to_heap/2]).
:- use_module(library(lists), [append/3]).
:- use_module('../common/counters').
:- use_module('../exec/evaluate', [effort/3]).
:- use_module('../exec/status').
:- use_module('../exec/trace/translate', [clause_site/2, site_clause/2]).
:- use_module('../program/program', [table_row/3]).
:- use_module(archive, [archive_status/3]).
:- use_module(parameters, [parameter/2]).
:- set_prolog_flag(optimise, true).

/** <module> Which decision to flip next

Candidates wait in one queue. A candidate's priority is the number of earlier
candidates like it, where "like" means the same decision, reached from the
same goal, for the same time in its run. So every decision of the program is
flipped once before any is flipped twice, and a recursion, which offers ever more
of the same, waits. Those with other callers count for little, so a helper is
tried for each of its uses. A run that found something new counts apart from
the others, as does one through a changed clause, and a flip straight into an uncovered clause goes first.
*/

%!  offer(+Offer, +Queue0, -Queue) is det.
%
%   Add the candidates of a run. Offer is a dict of the `search`, the number of the `run`, its
%   `result`, whether it had `news`, and how many of its events are `known`: offered by its parent.

offer(Offer, Queue0, Queue) :-
    setup_call_cleanup(trie_new(Seen),
                       offer_flips(Offer.result.path, 1, Seen, Offer, Queue0, Queue1),
                       trie_destroy(Seen)),
    offer_effort(Offer, Queue1, Queue2),
    trim(Offer.search.stats, Queue2, Queue).

offer_flips([], _, _, _, Queue, Queue).
offer_flips([Event|Events], Index, Seen, Offer, Queue0, Queue) :-
    Event = event(Site, Where, Role, _, _),
    count(Seen, anywhere(Site, Role), Anywhere),
    count(Seen, here(Site, Role, Where), Here),
    _{search:Search, run:Run, result:Result, known:Known} :< Offer,
    standing(Offer, News),
    Flip = flip(Run, Result.input, Result.effort, Index, Rest),
    (   Index > Known,
        priority(Event, Anywhere, Here, Search, News, Priority, Early)
    ->  aim(Event, Search, Result, Aim),
        rest(Event, Aim, Early, Search, Rest),
        row_delay(Event, Seen, Search, Delay),
        enqueue_flip(Aim, Site, Priority, Delay, Search, Flip, Queue0, Queue1)
    ;   Index > Known, Role == needs
    ->  count(Search.stats, noted(path_left), _),
        Queue1 = Queue0
    ;   Queue1 = Queue0
    ),
    Next is Index + 1,
    offer_flips(Events, Next, Seen, Offer, Queue1, Queue).

% Near a run that gets through a changed clause lie those that reach it with other options.
standing(Offer, Standing) :-
    _{result:Result, news:News} :< Offer,
    ( Result.verdict == fine(true), memberchk(judged(_), Result.goals) -> Standing = changed ; Standing = News ).

% Anywhere and Here say how often the run has taken this decision before, in
% all and under these callers. Early is true for the first few of its like.
priority(event(Site, Caller-Callers, Role, Outcome, _), Anywhere, Here, Search, News,
         Priority, Early) :-
    Role \== fact,
    count(Search.stats, like(Site, Caller, Role, Outcome, Anywhere, News), Earlier),
    worth(Role, Outcome, Search.aim, Earlier, Anywhere, Delay),
    count(Search.stats, same(Site, Caller, Role, Outcome, Here, Callers), Same),
    blend(Earlier, Same, Tries),
    blend(Anywhere, Here, Depth),
    parameter(flip_weights(News), weights(PerTry, PerLevel, Wait)),
    Priority is float(PerTry * Tries + PerLevel * Depth + Delay + Wait),
    parameter(early_tries, Few),
    ( Earlier < Few, Anywhere < Few -> Early = true ; Early = false ).

% What happened under other callers counts only by its logarithm.
blend(All, Own, Count) :-
    Count is min(All, Own + log(1 + All)).

aim(event(Site, _, _, Outcome, Cond), Search, Result, Aim) :-
    (   enters_new_clause(Site, Outcome, Search, Result)
    ->  Aim = clause
    ;   Site > 0, Search.open \== [], guards_a_body(Site, Cond)
    ->  Aim = body
    ;   Aim = none
    ).

% What becomes of the rest of the path: see flip/7.
rest(event(_, _, Role, _, _), Aim, Early, Search, Rest) :-
    (   Role = wish(_)
    ->  Rest = keep
    ;   Aim \== none, Early == true, Search.aim \== paths
    ->  Rest = any
    ;   Rest = free
    ).

enqueue_flip(Aim, Site, Priority, Delay, Search, Flip, Queue0, Queue) :-
    Later is Priority + Delay,
    (   Aim == clause
    ->  parameter(aimed_factor, Factor),
        Soon is Priority * Factor,
        site_clause(Site, Id),
        enqueue(Search.stats, Soon, aimed(Id, Later, Flip), Queue0, Queue)
    ;   enqueue(Search.stats, Later, Flip, Queue0, Queue)
    ).

guards_a_body(Site, cond(_, _, Guards)) :-
    (   Guards \== []
    ->  true
    ;   site_clause(Site, Id),
        \+ clause_site(Id, Site)
    ).

% The rows of a table are alike, so they wait for each other. The
% first few of a run do not wait long, as any row may do for what comes after.
row_delay(event(Site, Caller-_, _, Outcome, _), Seen, Search, Delay) :-
    (   Outcome == false, Search.aim == coverage,
        table_row(Search.code, Site, row(Table, _, _))
    ->  count(Search.stats, rows(Table, Caller), All),
        count(Seen, rows(Table, Caller), Own),
        parameter(row_factor, Factor),
        Delay is min(All / Factor, Factor * Own)
    ;   Delay = 0
    ).

%!  next_candidate(+Search, -Candidate, -Queue) is semidet.
%
%   A flip that was aimed at an uncovered clause loses its place if another
%   has got there since.

next_candidate(Search, Candidate, Queue) :-
    next_candidate(Search.queue, Search, Candidate, Queue).

next_candidate(Queue0, Search, Candidate, Queue) :-
    get_from_heap(Queue0, _, First, Queue1),
    (   First = aimed(Id, Later, Flip)
    ->  (   entered(Search, Id)
        ->  enqueue(Search.stats, Later, Flip, Queue1, Queue2),
            next_candidate(Queue2, Search, Candidate, Queue)
        ;   Candidate-Queue = Flip-Queue1
        )
    ;   Candidate-Queue = First-Queue1
    ).

% After a loop, a clause that has been seen needs a run that ends, not another
% way in.
enters_new_clause(Site, false, Search, Result) :-
    site_clause(Site, Id),
    Id > 0,
    \+ entered(Search, Id),
    \+ ( Result.ending == unfinished, archive_status(Search.archive, entered(Id), _) ).

entered(Search, Id) :-
    (   archive_status(Search.archive, entered(Id), Status),
        as_good_as(Status, misused)
    ->  true
    ;   trie_lookup(Search.stats, covered(entered(Id)), _)
    ).

% Some flips are worth only a few tries: a boundary, and a type error.
worth(Role, Outcome, Aim, Earlier, Occurrence, Delay) :-
    (   Aim \== paths, rare_flip(Role, Outcome, Kind)
    ->  parameter(rare_flip(Kind), tries(InAll, InRun, Delay)),
        Earlier < InAll,
        Occurrence < InRun
    ;   Role \= wish(_),
        Delay = 0
    ).

rare_flip(wish(_), _, boundary).
rare_flip(needs, true, type_error).

offer_effort(Offer, Queue0, Queue) :-
    _{search:Search, result:Result, news:News} :< Offer,
    Effort is Result.effort + 1,
    (   Result.bound == effort,
        ( Result.ending == unfinished ; Search.aim == coverage )
    ->  length(Result.path, Known),
        more_effort(Search, try(Result.input, Effort, Known), Result.ending-News, Queue0, Queue)
    ;   Queue = Queue0
    ).

%!  more_effort(+Search, +Candidate, +Kind, +Queue0, -Queue) is det.
%
%   Queue a second try of an input, unless there is no such effort.

more_effort(Search, Candidate, Kind, Queue0, Queue) :-
    Candidate = try(_, Effort, _),
    (   effort(Effort, _, _)
    ->  count(Search.stats, effort(Effort, Kind), Earlier),
        maplist(parameter, [effort_delay, effort_growth], [Delay, Growth]),
        Priority is Delay * Effort + Growth ** Effort * Earlier,
        enqueue(Search.stats, Priority, Candidate, Queue0, Queue)
    ;   Queue = Queue0
    ).

%!  enqueue_handed_over(+Stats, +Input, +Queue0, -Queue) is det.
%
%   Queue an input that another stage has found, given as Input-Urgent.

enqueue_handed_over(Stats, Input-Urgent, Queue0, Queue) :-
    (   Urgent == true
    ->  parameter(priority(urgent), Priority)
    ;   count(Stats, handed_over, Earlier),
        maplist(parameter, [priority(handed_over), handed_over_step], [First, Step]),
        Priority is First + Earlier * Step
    ),
    enqueue(Stats, Priority, try(Input, 0, 0), Queue0, Queue).

%!  enqueue(+Stats, +Priority, +Candidate, +Queue0, -Queue) is det.

enqueue(Stats, Priority, Candidate, Queue0, Queue) :-
    count(Stats, enqueued, Serial),
    add_to_heap(Queue0, Priority-Serial, Candidate, Queue).

trim(Stats, Queue0, Queue) :-
    heap_size(Queue0, Size),
    parameter(queue_size, Max),
    (   Size > 2 * Max
    ->  heap_to_list(Queue0, All),
        length(Best, Max),
        append(Best, _, All),
        list_to_heap(Best, Queue),
        count(Stats, noted(too_deep), _)
    ;   Queue = Queue0
    ).
