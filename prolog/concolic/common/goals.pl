:- module(concolic_goals,
          [ goal_call/2,                % +Goal, -Call
            with_store/3,               % +Module, ?Call, -Goal
            chr_rule/1,                 % +PI
            result_variables/2,         % +Goal, -Variables
            answer_template/2           % +Goal, -Template
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3]).
:- use_module(library(occurs), [sub_term/2]).

/** <module> The goal of a test

A goal is a call of an entry, perhaps after others that prepare for it:

    open_string("a b", In), words(In, Words)

Its _results_ are the variables that only the call has. The others hold streams
and states on the way. Nor is the tag of a dict a result, if it stands only there.
*/

%!  goal_call(+Goal, -Call) is det.

goal_call((Posted, findall(_, _, _)), Call) => Call = Posted.
goal_call((_, Goal), Call) => goal_call(Goal, Call).
goal_call(Goal, Call) => Call = Goal.

%!  with_store(+Module, ?Call, -Goal) is det.
%
%   Goal posts the CHR constraint Call, and has the store as its result.

with_store(Module, Call, (Call, findall(Constraint, Module:current_chr_constraint(Constraint), _))).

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
