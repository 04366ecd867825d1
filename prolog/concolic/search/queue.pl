:- module(concolic_queue,
          [ offer/4,                    % +Offer, +Path, +Queue0, -Queue
            next_candidate/3,           % +Search, -Candidate, -Queue
            more_effort/5,              % +Search, +Candidate, +Kind, +Queue0, -Queue
            enqueue_pioneer/4,          % +Table, +Pioneer, +Queue0, -Queue
            enqueue/5                   % +Table, +Priority, +Candidate, +Queue0, -Queue
          ]).
:- set_module(base(system)).
:- use_module(library(heaps),
              [add_to_heap/4, get_from_heap/4, heap_size/2, heap_to_list/2, list_to_heap/2]).
:- use_module(library(lists), [append/3]).
:- use_module('../common/counters').
:- use_module('../exec/run', [effort/3]).
:- use_module('../exec/status').
:- use_module('../exec/trace/translate', [clause_site/2, site_clause/2]).
:- use_module('../program/program', [table_row/3]).
:- set_prolog_flag(optimise, true).

/** <module> Which decision to flip next

Candidates wait in one queue. A candidate's priority is the number of earlier
candidates like it, where "like" means the same decision, reached from the
same goal, for the same time in its run. So every decision of the program gets
its turn before any gets a second one, and a recursion, which offers ever more
of the same, waits. Those with other callers count for little, so a helper gets
a turn for each of its uses. A run that found something new counts apart from
the others, and a flip straight into an uncovered clause goes first.
*/

max_queue(4000).

%!  offer(+Offer, +Path, +Queue0, -Queue) is det.
%
%   Add the candidates of a run. Offer is offer(Search, Run, Result, News,
%   Known): the run's number and case, whether it found something new, and how
%   many of its events its parent has offered.

offer(Offer, Path, Queue0, Queue) :-
    setup_call_cleanup(trie_new(Seen),
                       offer_flips(Path, 1, Seen, Offer, Queue0, Queue1),
                       trie_destroy(Seen)),
    offer_effort(Offer, Path, Queue1, Queue2),
    arg(1, Offer, Search),
    trim(Search.stats, Queue2, Queue).

offer_flips([], _, _, _, Queue, Queue).
offer_flips([Event|Events], Index, Seen, Offer, Queue0, Queue) :-
    Event = event(Site, Where, Role, _, _),
    count(Seen, anywhere(Site, Role), Anywhere),
    count(Seen, here(Site, Role, Where), Here),
    Offer = offer(Search, Run, Result, News, Known),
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

% Anywhere and Here say how often the run has taken this decision before, in
% all and under these callers. Early is true for the first few of its like.
priority(event(Site, Context-Callers, Role, Outcome, _), Anywhere, Here, Search, News,
         Priority, Early) :-
    Role \== fact,
    count(Search.stats, like(Site, Context, Role, Outcome, Anywhere, News), Earlier),
    worth(Role, Outcome, Search.goal, Earlier, Anywhere, Delay),
    count(Search.stats, same(Site, Context, Role, Outcome, Here, Callers), Same),
    blend(Earlier, Same, Turn),
    blend(Anywhere, Here, Depth),
    (   News == true
    ->  Priority is 2 * Turn + Depth / 2.0 + Delay
    ;   Priority is 3 * Turn + Depth + Delay + 2.0
    ),
    (   Earlier < 2, Anywhere < 2
    ->  Early = true
    ;   Early = false
    ).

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
    ;   Aim \== none, Early == true, Search.goal \== tests
    ->  Rest = any
    ;   Rest = free
    ).

enqueue_flip(Aim, Site, Priority, Delay, Search, Flip, Queue0, Queue) :-
    Later is Priority + Delay,
    (   Aim == clause
    ->  Soon is Priority / 8.0,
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

% The longer a table, the more alike its rows, so they share their turns. The
% first few of a run do not wait long, as any row may do for what comes after.
row_delay(event(Site, Context-_, _, Outcome, _), Seen, Search, Delay) :-
    (   Outcome == false, Search.goal == coverage,
        table_row(Search.code, Site, row(Table, Count, _))
    ->  count(Search.stats, rows(Table, Context), All),
        count(Seen, rows(Table, Context), Own),
        Delay is min(All / 4.0, 4 * Own) * min(1, Count / 60.0)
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
    \+ ( Result.ending == unfinished, trie_lookup(Search.stats, best(entered(Id)), _) ).

entered(Search, Id) :-
    (   trie_lookup(Search.stats, best(entered(Id)), rank(Status, _)),
        as_good_as(Status, misused)
    ->  true
    ;   trie_lookup(Search.stats, covered(entered(Id)), _)
    ).

% Some flips are worth only a few tries: a boundary, and a type error.
worth(wish(_), _, Goal, Earlier, Occurrence, 1) :-
    !,
    Goal \== tests,
    Earlier < 8,
    Occurrence < 3.
worth(needs, true, Goal, Earlier, Occurrence, 6) :-
    Goal \== tests,
    !,
    Earlier < 2,
    Occurrence < 2.
worth(_, _, _, _, _, 0).

offer_effort(offer(Search, _, Result, News, _), Path, Queue0, Queue) :-
    Effort is Result.effort + 1,
    (   Result.bound == effort,
        ( Result.ending == unfinished ; Search.goal == coverage )
    ->  length(Path, Known),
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
        Priority is 3.0 * Effort + 5 ** Effort * Earlier,
        enqueue(Search.stats, Priority, Candidate, Queue0, Queue)
    ;   Queue = Queue0
    ).

%!  enqueue_pioneer(+Table, +Pioneer, +Queue0, -Queue) is det.
%
%   Queue an input that mutation has found, given as Input-Telling.

enqueue_pioneer(Table, Input-Telling, Queue0, Queue) :-
    (   Telling == true
    ->  Priority = 0.0
    ;   count(Table, pioneers, Earlier),
        Priority is 2 + Earlier / 8.0
    ),
    enqueue(Table, Priority, try(Input, 0, 0), Queue0, Queue).

%!  enqueue(+Table, +Priority, +Candidate, +Queue0, -Queue) is det.

enqueue(Table, Priority, Candidate, Queue0, Queue) :-
    count(Table, enqueued, Serial),
    add_to_heap(Queue0, Priority-Serial, Candidate, Queue).

trim(Table, Queue0, Queue) :-
    heap_size(Queue0, Size),
    max_queue(Max),
    (   Size > 2 * Max
    ->  heap_to_list(Queue0, All),
        length(Best, Max),
        append(Best, _, All),
        list_to_heap(Best, Queue),
        count(Table, noted(too_deep), _)
    ;   Queue = Queue0
    ).
