:- module(concolic_trace,
          [ start_trace/4,              % +Code, +Inputs, +Ground, +Settings
            finish_trace/3,             % -Path, -Notes, -Steps
            trace_setting/2,            % +Name, -Value
            setting_up/1,               % :Goal
            recording/0,
            tick/0,
            tick_exit/0,
            count_answer/1,             % -Count
            note/1,                     % +Note
            note_case/1,                % +Part
            first_time/1,               % +Key
            remember/2,                 % +Key, +Value
            recall/2,                   % +Key, -Value
            reach/1,                    % +Site
            enter_call/2,               % +Site, -Outer
            leave_call/1,               % +Outer
            record/4,                   % +Site, +Role, +Outcome, +Guards
            mark/1,                     % +Mark
            marked/1,                   % ?Mark
            views/1,                    % -Views
            add_view/1,                 % +View
            merge_views/1               % +Views
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module('../../common/counters').
:- use_module('../../common/literal', [within_size/2]).
:- set_prolog_flag(optimise, true).

/** <module> What one run leaves behind

A trace outlives backtracking. It has two parts.

The _path_ lists the decisions that depended on the inputs, abandoned
branches included:

    event(Site, Context-Callers, Role, Outcome, cond(Pattern, Views, Guards))

Outcome is `true` exactly if the concrete inputs unify with Pattern and the
Guards hold. Site is the head or goal that decided, Context the goal of
the program that led there, and Callers as for enter_call/2. Role is one of:

  - choice: both outcomes are worth a test.
  - needs: a built-in raises an error unless the outcome is `true`.
  - fact: it defines a view, and cannot be otherwise.
  - wish(Name): not a decision, but a case worth trying at this point.

The _notes_ are a set of terms such as entered(Clause), each paired with the
number of answers that the run had given when it was first made.
*/

:- meta_predicate
    setting_up(0).

field(code,       1).
field(inputs,     2).
field(ground,     3).
field(purpose,    4).
field(paths,      5).
field(table,      6).
field(steps,      7).
field(max_steps,  8).
field(depth_left, 9).
field(last_step, 10).
field(recording, 11).
field(answers,   12).
field(context,   13).
field(views,     14).
field(events,    15).
field(first,     16).
field(last,      17).
field(exits,     18).
field(callers,   19).
field(marks,     20).
field(open,      21).

goal_expansion(get(Trace, Name, Value), arg(Index, Trace, Value)) :-
    field(Name, Index).
goal_expansion(set(Trace, Name, Value), nb_setarg(Index, Trace, Value)) :-
    field(Name, Index).
goal_expansion(set_for_branch(Trace, Name, Value), setarg(Index, Trace, Value)) :-
    field(Name, Index).
goal_expansion(current(Trace), b_getval('$concolic_trace', Trace)).

setup_steps(20 000).
max_events(3000).
max_pattern_size(500).
max_guards_size(20 000).                % as a tree, however much of it is shared

%!  start_trace(+Code, +Inputs, +Ground, +Settings) is det.
%
%   Start tracing a run over the symbolic Inputs, of which Ground is the
%   part that stands for ground terms. Settings is settings(MaxSteps,
%   Depth, Purpose, Paths). With Depth 0 no path is recorded. Purpose is:
%
%     - none
%     - aim(Ref): the run is meant for this row of a long table. Where the row
%       matches, those that do not are left out of the path.
%     - watch(Names): note the calls of these, each Name/Arity.

start_trace(Code, Inputs, Ground, settings(MaxSteps, Depth, Purpose, Paths)) :-
    trie_new(Table),
    (   Depth > 0, \+ ground(Inputs)
    ->  Recording = true
    ;   Recording = false
    ),
    (   Inputs == Ground
    ->  Open = false
    ;   Open = true
    ),
    duplicate_term(link(start, end), First),
    b_setval('$concolic_trace',
             trace(Code, Inputs, Ground, Purpose, Paths, Table, 0, MaxSteps,
                   Depth, -1, Recording, 0, 0, [], 0, First, First, 0, 0, [], Open)).

%!  finish_trace(-Path, -Notes, -Steps) is det.

finish_trace(Path, Notes, Steps) :-
    current(Trace),
    get(Trace, first, link(_, Links)),
    links_list(Links, Path),
    get(Trace, table, Table),
    findall(Note-Answers, trie_gen(Table, note(Note), Answers), Unsorted),
    trie_destroy(Table),
    sort(Unsorted, Notes),
    spent(Trace, Steps).

spent(Trace, Steps) :-
    get(Trace, steps, Calls),
    get(Trace, exits, Exits),
    Steps is Calls + Exits // 16.

links_list(end, []).
links_list(link(Event, Links), [Event|Events]) :-
    links_list(Links, Events).

%!  trace_setting(+Name, -Value) is det.

trace_setting(Name, Value) :-
    current(Trace),
    field(Name, Index),
    arg(Index, Trace, Value).

%!  setting_up(:Goal) is semidet.
%
%   Call Goal once, at no cost to the steps and the depth of the run. The note set_up(Events, Steps)
%   says what it has taken.

setting_up(Goal) :-
    current(Trace),
    get(Trace, max_steps, Max),
    get(Trace, depth_left, Depth),
    setup_steps(Ample),
    set(Trace, max_steps, Ample),
    set(Trace, depth_left, Ample),
    once(Goal),
    spent(Trace, Steps),
    get(Trace, events, Events),
    Later is Max + Steps,
    set(Trace, max_steps, Later),
    set(Trace, depth_left, Depth),
    note(set_up(Events, Steps)).

%!  recording is semidet.
%
%   True until the path has reached its depth. From then on the symbolic
%   goal is no longer kept up to date.

recording :-
    current(Trace),
    get(Trace, recording, true).

%!  tick is det.
%
%   Count a step, and stop the run when it has taken too many.

tick :-
    current(Trace),
    get(Trace, steps, Steps0),
    Steps is Steps0 + 1,
    set(Trace, steps, Steps),
    get(Trace, max_steps, Max),
    (   Steps > Max
    ->  throw(concolic_stop(unfinished))
    ;   true
    ).

%!  tick_exit is det.
%
%   Count a part of a step for leaving a clause that may be entered again. Each
%   answer of a deep recursion leaves all its levels, with few calls between.

tick_exit :-
    current(Trace),
    get(Trace, exits, Exits0),
    Exits is Exits0 + 1,
    set(Trace, exits, Exits),
    (   Exits mod 64 =:= 0,
        spent(Trace, Steps),
        get(Trace, max_steps, Max),
        Steps > Max
    ->  throw(concolic_stop(unfinished))
    ;   true
    ).

%!  count_answer(-Count) is det.

count_answer(Count) :-
    current(Trace),
    get(Trace, answers, Count0),
    Count is Count0 + 1,
    set(Trace, answers, Count).

%!  note(+Note) is det.

note(Note) :-
    current(Trace),
    get(Trace, table, Table),
    (   trie_lookup(Table, note(Note), _)
    ->  true
    ;   get(Trace, answers, Answers),
        trie_insert(Table, note(Note), Answers)
    ).

%!  note_case(+Part) is det.
%
%   The current goal of the program has come to a Part that deserves a test.

note_case(Part) :-
    current(Trace),
    get(Trace, context, Context),
    note(case(Context-Part)).

%!  first_time(+Key) is semidet.
%
%   True if this run has not asked about a variant of Key before.

first_time(Key) :-
    current(Trace),
    get(Trace, table, Table),
    variant_sha1(Key, Hash),
    trie_insert(Table, seen(Hash), true).

%!  remember(+Key, +Value) is det.
%!  recall(+Key, -Value) is semidet.
%
%   Keep a copy of Value until the run ends.

remember(Key, Value) :-
    current(Trace),
    get(Trace, table, Table),
    trie_replace(Table, kept(Key), Value).

recall(Key, Value) :-
    current(Trace),
    get(Trace, table, Table),
    trie_lookup(Table, kept(Key), Value).

%!  reach(+Site) is det.
%
%   The goal of the program at Site is next. The note reached(Place) is no coverage,
%   but tells inputs apart that get further, or to the limit of a comparison.

reach(Site) :-
    note(reached(Site)),
    current(Trace),
    set(Trace, context, Site).

%!  enter_call(+Site, -Outer) is det.
%!  leave_call(+Outer) is det.
%
%   Keep the set of the program's goals that are under way, as bits that
%   several goals may share. Recursion soon adds nothing to it, and is then
%   noted as `recurred`.

enter_call(Site, Outer) :-
    current(Trace),
    get(Trace, callers, Outer),
    (   Site > 0
    ->  Callers is Outer \/ 1 << (Site mod 53),
        (   Callers =:= Outer
        ->  note(recurred)
        ;   set_for_branch(Trace, callers, Callers)
        )
    ;   true
    ).

leave_call(Outer) :-
    current(Trace),
    set_for_branch(Trace, callers, Outer).

%!  record(+Site, +Role, +Outcome, +Guards) is det.
%
%   Add an event on the inputs, as they are bound now, to the path. A
%   condition that is on the path already is not repeated.

record(Site, Role, Outcome, Guards) :-
    current(Trace),
    get(Trace, inputs, Inputs),
    get(Trace, views, Views),
    (   get(Trace, recording, true),
        acyclic_term(cond(Inputs, Views, Guards))
    ->  copy_term_nat(cond(Inputs, Views, Guards), Cond),
        (   too_large(Trace, Cond)
        ->  stop_recording(Trace)
        ;   first_time(Cond-Role)
        ->  get(Trace, context, Context),
            get(Trace, callers, Callers),
            add_event(Trace, event(Site, Context-Callers, Role, Outcome, Cond))
        ;   true
        )
    ;   true
    ).

too_large(Trace, _) :-
    get(Trace, events, Count),
    max_events(Max),
    Count >= Max.
too_large(_, cond(Pattern, _, _)) :-
    max_pattern_size(Max),
    \+ within_size(Max, Pattern).
too_large(_, cond(_, _, [Guard|Guards])) :-
    max_guards_size(Max),
    \+ within_size(Max, [Guard|Guards]).

add_event(Trace, Event) :-
    (   spend_depth(Trace)
    ->  get(Trace, events, Count0),
        Count is Count0 + 1,
        set(Trace, events, Count),
        get(Trace, last, Last),
        nb_setarg(2, Last, link(Event, end)),
        arg(2, Last, Link),
        field(last, Index),
        nb_linkarg(Index, Trace, Link)
    ;   stop_recording(Trace)
    ).

% All events of one step, such as the heads of one call, cost one level.
spend_depth(Trace) :-
    get(Trace, steps, Step),
    (   get(Trace, last_step, Step)
    ->  true
    ;   get(Trace, depth_left, Left0),
        Left0 > 0,
        Left is Left0 - 1,
        set(Trace, depth_left, Left),
        set(Trace, last_step, Step)
    ).

stop_recording(Trace) :-
    set(Trace, recording, false),
    note(too_deep).

%!  mark(+Mark) is det.
%!  marked(?Mark) is semidet.
%
%   Keep Mark, without a copy, for as long as this branch lasts.

mark(Mark) :-
    current(Trace),
    get(Trace, marks, Marks),
    set_for_branch(Trace, marks, [Mark|Marks]).

marked(Mark) :-
    current(Trace),
    get(Trace, marks, Marks),
    Marks \== [],
    memberchk(Mark, Marks).

%!  views(-Views) is det.
%!  add_view(+View) is det.
%!  merge_views(+Views) is det.
%
%   The views of this branch, as Id-view(Kind, Whole, Parts). A view lets a
%   pattern speak of the inside of an input, such as the codes of its `text`:
%   decompose/3 in primitives.pl has the kinds. An Id means the same view in
%   every event of a path.

views(Views) :-
    current(Trace),
    get(Trace, views, Views).

add_view(View) :-
    current(Trace),
    get(Trace, steps, Id),
    get(Trace, views, Views),
    set_for_branch(Trace, views, [Id-View|Views]).

merge_views(More) :-
    current(Trace),
    get(Trace, views, Views0),
    foldl(merge_view, More, Views0, Views),
    set_for_branch(Trace, views, Views).

merge_view(View, Views0, Views) :-
    (   memberchk(View, Views0)
    ->  Views = Views0
    ;   Views = [View|Views0]
    ).
