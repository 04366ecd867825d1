:- module(concolic_bugs,
          [ all_bugs/2,                 % +Report, -Bugs
            bug_text/2,                 % +Bug, -Text
            reported/3,                 % +Report, ?Class, -Bug
            with_fixme/3                % +Report, +Test0, -Test
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module('../common/goals', [goal_call/2]).
:- use_module('../common/literal').
:- use_module(wording, [predicate_text/2, result_text/3]).

/** <module> The findings of oracle/checks.pl, in the report and in the tests
*/

%!  all_bugs(+Report, -Bugs) is det.
%
%   Bugs are in the order of the source. Two groups whose inputs share some steps may have met one cause.

all_bugs(Report, Bugs) :-
    sort(class, @=<, Report.bugs, BugsFirst),
    map_list_to_pairs(cause, BugsFirst, Pairs),
    sort(1, @<, Pairs, Distinct),
    pairs_values(Distinct, Unordered),
    sort(place, @=<, Unordered, Bugs).

cause(Bug, Bug.predicate-Bug.cause).

%!  reported(+Report, ?Class, -Bug) is nondet.
%
%   Bug is a finding of Class, `bug` or `hint`, that no comment accepts.

reported(Report, Class, Bug) :-
    all_bugs(Report, Bugs),
    member(Bug, Bugs),
    _{class:Class, accepted:false} :< Bug.

%!  bug_text(+Bug, -Text) is det.
%
%   Text is what Bug `says`. An argument of that is atomic, shown(Term), predicate(PI), or
%   answers(Goal, Answers).

bug_text(Bug, Text) :-
    Bug.says = Format-Arguments,
    maplist(argument_words, Arguments, Words),
    format(string(Text), Format, Words).

argument_words(shown(Term), Words) => shown(Term, Words).
argument_words(predicate(PI), Words) => predicate_text(PI, Words).
argument_words(answers(Goal, Answers), Words) => result_text(Goal, answers(Answers), Words).
argument_words(Atomic, Words) => Words = Atomic.

%!  with_fixme(+Report, +Test0, -Test) is semidet.
%
%   Test0 records the behaviour of a reported bug, and Test has the reason as its `fixme`. That is so
%   if it shows the bug's `symptom`:
%
%     - throws(Formal, Clause): it enters Clause, and expects such an error.
%     - calls(Goals): it has one of these goals.
%     - fails_after_steps: the predicate fails, on what other calls have made.
%     - fails, answers_twice, unbound(Position), gives(Position, Value): the entry does so, in the
%       mode of the bug's goal.
%
%   No test shows any other, such as a choice point.

with_fixme(Report, Test, Test.put(fixme, Reason)) :-
    Test.outcome \= blocked(_),
    member(Bug, Report.bugs),
    _{class:bug, accepted:false} :< Bug,
    shows(Bug.symptom, Test, Bug),
    !,
    Bug.predicate = _:PI,
    predicate_text(user:PI, Name),
    format(atom(Reason), "records a bug in ~s: ~w", [Name, Bug.kind]).

shows(throws(Formal, Clause), Test, _) =>
    get_dict(outcome, Test, throws(error(Thrown, _))),
    same_error(Formal, Thrown),
    memberchk(entered(Clause), Test.covers).
shows(calls(Goals), Test, Bug) =>
    member(Goal, Goals),
    Test.module:Test.goal =@= Bug.module:Goal.
shows(fails_after_steps, Test, Bug) =>
    Test.predicate-Test.outcome == Bug.predicate-fails,
    subsumes_term((_, _), Test.goal).
shows(Symptom, Test, Bug) =>
    Test.label-Test.predicate == Bug.label-Bug.predicate,
    goal_call(Test.goal, Call),
    strip_module(Bug.goal, _, Goal),
    goal_call(Goal, Example),
    same_mode(Call, Example),
    in_outcome(Symptom, Test).

same_error(One, Other), compound(One), compound(Other), One \= existence_error(_, _) =>
    One =.. [Name, What|_],
    Other =.. [Name, What|_].
same_error(One, Other) =>
    \+ One \= Other.

same_mode(One, Other) :-
    forall(( compound(One), arg(Position, One, Argument), arg(Position, Other, Example) ),
           ( var(Argument) -> var(Example) ; nonvar(Example) )).

in_outcome(fails, Test) :-
    Test.outcome == fails.
in_outcome(answers_twice, Test) :-
    Test.count > 1.
in_outcome(unbound(Position), Test) :-
    output(Test, Position, Value),
    var(Value).
in_outcome(gives(Position, Wrong), Test) :-
    output(Test, Position, Value),
    Value == Wrong.

output(Test, Position, Value) :-
    Test.outcome =.. [Form, Answers],
    (   memberchk(Form, [answers, first_answers, answer_set])
    ->  member(Answer, Answers)
    ;   memberchk(Form, [constrained, first_constrained]),
        member(Answer-_, Answers)
    ),
    goal_call(Answer, Call),
    arg(Position, Call, Value).
