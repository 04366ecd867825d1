:- module(concolic_world,
          [ in_world/2,                 % +World, :Goal
            take_steps/2,               % +Goals, +How
            own_changes/2,              % :Goal, -Changes
            trace_steps/3               % +Entry, +Steps, +SSteps
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../input/worlds').
:- use_module('../process/scratch', [in_scratch/1]).
:- use_module('trace/interpreter', [interpret/3, stops_run/1]).
:- use_module('trace/symbolic', [follow/4, symbolic/1]).
:- use_module('trace/trace', [mark/1, marked/1, setting_up/1]).

/** <module> Make the world of a run

This does inside a run what given/2 and with_files/2 do in a written test. What the steps print and
change is no effect of the call that follows them.
*/

:- meta_predicate
    in_world(+, 0),
    own_changes(0, -).

:- include('../process/support/changing').
:- include('../process/support/redirected').

%!  in_world(+World, :Goal) is semidet.
%
%   Call Goal once, in a new folder with the files of World if it has one.

in_world(world(Files, Goals), Goal) :-
    (   Files == none
    ->  once(Goal)
    ;   memberchk(set_input(_), Goals)
    ->  in_scratch(( maplist(make_file, Files), call_cleanup(once(Goal), leave_files) ))
    ;   in_scratch(( maplist(make_file, Files), Goal ))
    ).

% see/1 keeps the stream of the replies on a stack. If that were still there once the stream is
% closed, seen/0 in a later run would crash the worker.
leave_files :-
    ( current_input(In), stream_property(In, file_name(_)) -> seen, leave_files ; true ).

make_file(Name-Text) :-
    setup_call_cleanup(open(Name, write, Out, [encoding(utf8)]), write(Out, Text), close(Out)).

%!  take_steps(+Goals, +How) is semidet.
%
%   Call each of the qualified list of Goals once. How is a dict that says whether their output has
%   to be `hidden`, and whether it is `strict`: a step that goes wrong then rejects the input.

take_steps(Module:Goals, How) :-
    Take = maplist(take_step(Module), Goals),
    ( get_dict(hidden, How, true) -> Run = hidden(Take) ; Run = Take ),
    ( get_dict(strict, How, true) -> strictly(Run) ; call(Run) ).

take_step(Module, Goal) :-
    once(Module:Goal).

hidden(Goal) :-
    with_output_to(string(_), redirected(Goal)).

strictly(Goal) :-
    (   catch(Goal, Ball, ( stops_run(Ball), throw(Ball) ))
    ->  true
    ;   throw(concolic_stop(rejected))
    ).

%!  own_changes(:Goal, -Changes) is semidet.
%
%   Call Goal once, and undo its Changes to the database. They are as for isolated/5.

own_changes(Goal, Changes) :-
    changing(Goal, _, Changes).

%!  trace_steps(+Entry, +Steps, +SSteps) is det.
%
%   Take Steps in a traced run, beside the symbolic input SSteps. Which steps these are is a fact of
%   the path, so a flip changes only their arguments, or adds what asking.pl has asked for.

trace_steps(Entry, Steps, SSteps) :-
    entry_world(Entry, Recipes, _),
    maplist(skeleton, Steps, Skeletons),
    append(Skeletons, Tail, Open),
    follow(0, fact, SSteps, Open),
    mark(more_steps(Tail)),
    maplist(step_actions(Recipes), [Steps, Skeletons], [Actions, SActions]),
    pairs_keys_values(Pairs, Actions, SActions),
    partition(has_action(file), Pairs, Files, Later),
    partition(has_action(reply), Later, Replies, Others),
    world(Entry, Steps, world(Made, _), Needs),
    ( Made == none -> true ; mark(files(Files)) ),
    (   memberchk(input, Needs)
    ->  input_goals(Actions, In, Goals, []),
        maplist(call, Goals),
        maplist(sized_reply, Replies, Sized),
        mark(replies(In, Sized))
    ;   true
    ),
    forall(member(dynamic(PI), Needs), dynamic(PI)),
    setting_up(strictly(maplist(trace_step(Entry), Others))).

skeleton(Step, Skeleton) :-
    functor(Step, Name, Arity),
    functor(Skeleton, Name, Arity).

has_action(Name, Action-_) :-
    functor(Action, Name, _).

sized_reply(Reply-SReply, sized(Length, Reply, SReply)) :-
    reply_text(Reply, Text),
    string_length(Text, Length).

trace_step(Entry, Action-SAction) :-
    action_goal(Action, Module, Goal),
    action_goal(SAction, Module, SGoal),
    ( current_module(Module) -> Home = Module ; get_dict(module, Entry, Home) ),
    ( ( symbolic(SGoal) ; marked(replies(_, _)) ) -> once(interpret(Home, Goal, SGoal)) ; once(Home:Goal) ).

action_goal(fact(Module:Head), Module, assertz(Head)).
action_goal(call(Module:Goal), Module, Goal).
