:- module(concolic_both_versions,
          [ trace_both/5                % +Context, +Input, +Settings, +Seconds, -Result
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../common/goals').
:- use_module('../common/portable').
:- use_module('../process/worker').
:- use_module(context).
:- use_module(execute, [execute/5]).
:- use_module('trace/interpreter').
:- use_module('trace/models/primitives', [concrete/1]).
:- use_module('trace/symbolic').
:- use_module('trace/trace').

/** <module> One path through two versions of a program

Each version is traced in its own process. A condition speaks only of the
input, so the two paths can be joined. Then the two symbolic results are
compared, which adds the conditions under which they are equal. Flipping one asks
the solver for different answers even where both versions take the same path.

This only steers the search. verdict.pl says whether the versions differ.
*/

:- public result/3, trace_old/6, compare_with/6, keep/5.

traced_answers(20).
old_offset(0x10000000000).              % keeps the old version's sites and views apart

%!  trace_both(+Context, +Input, +Settings, +Seconds, -Result) is det.
%
%   Result is as that of execute/5 with a trace. The old version's coverage is noted as old(Note).

trace_both(Context, Input, Settings, Seconds, Result) :-
    portable_context(Context, Plain),
    ask_baseline(concolic_both_versions:trace_old(Plain, Input, Settings, Seconds),
             old(OldPath, OldNotes, OldResult)),
    Mark = events(0),
    Input = input(Entry, _),
    trace_one(Context, Input, Settings, Seconds, compare_with(Entry, OldResult, Mark), New),
    Mark = events(Count),
    joined(Count, New.path, OldPath, Path),
    append(New.notes, OldNotes, Notes),
    Result = New.put(_{path:Path, notes:Notes}).

% All the answers are one term here, so Body gives none of its own.
trace_one(Context, Input, Settings, Seconds, Body, Result) :-
    execute(Context, Input, [trace(Settings, concolic_both_versions:Body), effects],
            _{answers:1, seconds:Seconds}, Traced),
    maplist(own_note, Traced.notes, Notes),
    Result = Traced.put(notes, Notes).

% What runs on concrete values once the program is done is ours, and no report names it.
own_note(concrete(_)-Answers, Note), Answers > 0 => Note = concrete(comparison)-Answers.
own_note(Other, Note) => Note = Other.

compare_with(Entry, Old, Mark, Module, Goal, SGoal) :-
    traced_result(Entry, Module, Goal, SGoal, Result, SResult),
    trace_setting(events, Count),
    nb_setarg(1, Mark, Count),
    (   Old = OldResult-Pack
    ->  attach(Pack, SOldResult),
        ignore(interpret(system, Result =@= OldResult, SResult =@= SOldResult))
    ;   true
    ),
    !,
    fail.

joined(Count, New, Old, Path) :-
    (   Count > 0
    ->  length(Own, Count),
        append(Own, Comparison, New)
    ;   Own-Comparison = []-New
    ),
    exclude(repeats(Own), Old, More),
    append(More, Comparison, Rest),
    append(Own, Rest, Path).

repeats(Events, event(_, _, Role, _, Cond)) :-
    member(event(_, _, Role, _, Other), Events),
    Other =@= Cond,
    !.

trace_old(Context0, input(Entry, Input), Settings, Seconds, Server, old(Path, Notes, Result)) :-
    worker_context(Context0, Server, Context),
    Box = result(none),
    trace_one(Context, input(Entry.put(module, Entry.old), Input), Settings, Seconds, keep(Entry, Box), Traced),
    Box = result(Result),
    maplist(old_event, Traced.path, Path),
    findall(Note-0, ( member(Own-_, Traced.notes), old_note(Own, Note) ), Notes).

keep(Entry, Box, Module, Goal, SGoal) :-
    traced_result(Entry, Module, Goal, SGoal, Result, SResult),
    portable(Result, Plain),
    detach(SResult, Pack0),
    (   Pack0 = linked(S, Ground, Views0)
    ->  maplist(old_view, Views0, Views),
        Pack = linked(S, Ground, Views)
    ;   Pack = Pack0
    ),
    nb_setarg(1, Box, Plain-Pack),
    !,
    fail.

old_event(event(Site0, Where, Role, Outcome, cond(Pattern, Views0, Guards)),
          event(Site, Where, Role, Outcome, cond(Pattern, Views, Guards))) :-
    old_offset(Offset),
    Site is -abs(Site0) - Offset,
    maplist(old_view, Views0, Views).

old_view(Id0-View, Id-View) :-
    old_offset(Offset),
    Id is Id0 + Offset.

old_note(entered(Id), old(entered(Id))).
old_note(changed(Nth), old(changed(Nth))).
old_note(branch(Site), old(branch(Site))).
old_note(concrete(PI), concrete(PI)).
old_note(too_deep, too_deep).
old_note(sampled_table, sampled_table).

traced_result(Entry, Module, Goal, SGoal, Result, SResult) :-
    maplist(unknowns(Entry), [Goal, SGoal], [Template, STemplate]),
    interpret(concolic_both_versions, result(Template, Module:Goal, Result),
              result(STemplate, Module:SGoal, SResult)).

unknowns(Entry, Goal, Unknowns) :-
    goal_call(Goal, Call),
    Call =.. [_|Arguments],
    foldl(unknown, Entry.arguments, Arguments, Unknowns, []).

unknown(in(_), _) --> !.
unknown(_, Argument) --> [Argument].

result(Template, Goal, Result) :-
    traced_answers(Limit),
    catch(findall(Template, ( limit(Limit, Goal) ; program_done, fail ), Result), _,
          ( program_done, Result = throws )).

program_done :-
    concrete(count_answer(_)).
