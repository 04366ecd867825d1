:- module(concolic_goals,
          [ goal_call/2,                % +Goal, -Call
            with_store/3,               % +Module, ?Call, -Goal
            with_world/3,               % ?World, ?Rest, ?Goal
            with_files_left/3,          % ?Call, ?Files, ?Goal
            world_and_calls/3,          % +Goal, -World, -Calls
            brief_goal/2,               % +Goal, -Brief
            chr_rule/1,                 % +PI
            result_variables/2,         % +Goal, -Variables
            answer_template/2           % +Goal, -Template
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, include/3, maplist/3]).
:- use_module(library(lists), [append/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(bodies, [conjunction/2, conjuncts/2]).

/** <module> The goal of a test

A goal is a call of an entry, perhaps after others that prepare for it:

    open_string("a b", In), words(In, Words)

Its _results_ are the variables that only the call has. The others hold streams
and states on the way. Nor is the tag of a dict a result, if it stands only there.

A goal is plain Prolog, which a report can show and any version of the program can run. That is so
for its _world_ too, which comes first and in one once/1:

    once((assertz(parcel(a, 150)), reopen)), duty(a, Amount)
*/

%!  goal_call(+Goal, -Call) is det.

goal_call((Posted, findall(_, _, _)), Call) => Call = Posted.
goal_call((_, Goal), Call) => goal_call(Goal, Call).
goal_call(Goal, Call) => Call = Goal.

%!  with_store(+Module, ?Call, -Goal) is det.
%
%   Goal posts the CHR constraint Call, and has the store as its result.

with_store(Module, Call, (Call, findall(Constraint, Module:current_chr_constraint(Constraint), _))).

%!  with_world(+World, +Rest, -Goal) is det.
%!  with_world(-World, -Rest, +Goal) is semidet.
%
%   Goal makes World, and goes on with Rest. World is world(Files, Goals). Files has Name-Text for
%   each file of a new folder, or is `none`.

with_world(World, Rest, Goal), var(Goal) =>
    World = world(Files, Goals),
    folder_goals(Files, First),
    append(First, Goals, All),
    ( conjunction(All, Setup) -> Goal = (once(Setup), Rest) ; Goal = Rest ).
with_world(World, Rest, (once(Setup), Others)) =>
    Rest = Others,
    conjuncts(Setup, All),
    (   new_folder(Making, Later), subsumes_term(Making, All)
    ->  Making = All,
        leading_files(Later, Files, Goals),
        World = world(Files, Goals)
    ;   World = world(none, All)
    ).
with_world(_, _, _) => fail.

folder_goals(none, Goals) => Goals = [].
folder_goals(Files, Goals) => new_folder(Goals, Writing), maplist(file_goal, Files, Writing).

new_folder([tmp_file(test, Folder), make_directory(Folder), working_directory(_, Folder)|Rest], Rest).

file_goal(Name-Text,
          setup_call_cleanup(open(Name, write, Out, [encoding(utf8)]), write(Out, Text), close(Out))).

leading_files(All, Files, Goals) :-
    (   All = [Goal|Later], file_goal(File, Goal)
    ->  Files = [File|More],
        leading_files(Later, More, Goals)
    ;   Files-Goals = []-All
    ).

%!  with_files_left(?Call, ?Files, ?Goal) is semidet.
%
%   Goal is Call, after which Files is one more result: the Name-Bytes of each file in the folder.

with_files_left(Call, Files, (Call, findall(Name-Bytes, Reading, Files))) :-
    Reading = ( expand_file_name(*, Names), lists:member(Name, Names), exists_file(Name),
                read_file_to_string(Name, Bytes, [encoding(octet)]) ).

%!  world_and_calls(+Goal, -World, -Calls) is det.
%
%   Calls are the goals after the World of Goal, with files_left(Files) for that result.

world_and_calls(Goal, World, Calls) :-
    ( with_world(Own, Rest, Goal) -> World = Own ; World-Rest = world(none, [])-Goal ),
    conjuncts(Rest, All),
    (   append(Front, [Last], All), with_files_left(_, Files, (_, Reading)), subsumes_term(Reading, Last)
    ->  Reading = Last,
        append(Front, [files_left(Files)], Calls)
    ;   Calls = All
    ).

%!  brief_goal(+Goal, -Brief) is det.
%
%   Brief is for a list of goals that nobody will run. It has the helpers of a written test, and
%   only the start of a long text.

brief_goal(Goal, Brief) :-
    world_and_calls(Goal, world(Files, Steps0), Calls0),
    exclude(subsumes_term(files_left(_)), Calls0, Calls),
    exclude(subsumes_term(set_stream(_, _)), Steps0, Steps),
    conjunction(Calls, Call),
    ( Steps == [] -> Inner = Call ; Inner = given(Steps, Call) ),
    ( Files == none -> Brief = Inner ; maplist(brief_file, Files, Short), Brief = with_files(Short, Inner) ).

brief_file(Name-Text, Name-Short) :-
    ( sub_string(Text, 0, 40, After, Start), After > 0 -> string_concat(Start, "...", Short) ; Short = Text ).

%!  chr_rule(+PI) is semidet.
%
%   The qualified PI is the body of a CHR rule: see chr_rules.pl.

chr_rule(_:Name/_) :-
    sub_atom(Name, 0, _, _, 'CHR rule ').

%!  result_variables(+Goal, -Variables) is det.

result_variables(Goal, Variables) :-
    preparation(Goal, Steps),
    term_singletons(Goal, Singletons),
    include(is_tag(Goal), Singletons, Tags),
    term_variables(Steps-Tags, Passing),
    term_variables(Passing-Goal, All),
    without_prefix(Passing, All, Variables).

is_tag(Goal, Var) :-
    sub_term(Dict, Goal),
    is_dict(Dict, Tag),
    Tag == Var,
    !.

preparation((_, findall(Name-Bytes, Reading, _)), Steps) => Steps = [Name-Bytes, Reading].
preparation((Step, Goal), Steps) => Steps = [Step|More], preparation(Goal, More).
preparation(findall(Template, _, _), Steps) => Steps = [Template].
preparation(_, Steps) => Steps = [].

without_prefix([], Rest, Rest).
without_prefix([_|Prefix], [_|List], Rest) :-
    without_prefix(Prefix, List, Rest).

%!  answer_template(+Goal, -Template) is det.
%
%   Template is Goal, but shares only the results with it.

answer_template(Goal, Template) :-
    (   Goal = (_, _)
    ->  result_variables(Goal, Results),
        copy_term(Results-Goal, Results-Template)
    ;   Template = Goal
    ).
