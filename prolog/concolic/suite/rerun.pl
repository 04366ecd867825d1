:- module(concolic_rerun,
          [ rerun/3                     % +Job, +State, -Verdict
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2, nth1/3, reverse/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../process/checker', [go/1, load_errors/2, test_ending/3]).
:- use_module('../process/isolate', [isolated/5]).
:- use_module('../process/late_loads', [once_loaded/1]).
:- use_module(assertions, [unfit/3]).
:- use_module(test_terms).

/** <module> Run the tests of a file again, and see what they give now

This runs in a checker. It goes by the text of each test alone, whatever kind of input that was
made from: its setup, its body and its cleanup.
*/

:- public collect/4.

more_answers(12).                       % than a test had, after which it would not be read
most_inferences(100 000 000).

%!  rerun(+Job, +State, -Verdict) is det.
%
%   Job is a dict of the `path` of a file and its `text`, `where` to move/1 after loading, the
%   `seconds` for a test, the `places` of this machine, and `look`. Verdict is unloadable(Why), or
%   ran(Terms), with those of test_terms/2. Each test has a `fate`:
%
%     - `passed`, `failed`, or unfit(Why) if it could not be run to its end: see blocked_text/2.
%
%   If `look` is `whole`, the tests run in one go and share their fate. If it is `true`, a recorded
%   test that no longer passes has one of these instead of `failed`:
%
%     - value(New): for the right side of its comparison.
%     - `fails`, throws(Ball), or answers(Template, Instances): what its body does instead.
%     - gone(PI): it calls a predicate that does not exist.
%     - unfit(Why): no check could say what it does. Why may also be one of unfit/3, `too_many`,
%       `late_exception` or `database`.

rerun(Job, _, Verdict) :-
    (   load_errors(Job.path, Why)
    ->  Verdict = unloadable(Why)
    ;   test_terms(Job.text, Terms0),
        go(Job.where),
        ( Job.look == whole -> whole_fate(Job, Terms0, Fate), How = Job.put(fate, Fate) ; How = Job ),
        maplist(with_fate(How), Terms0, Terms),
        Verdict = ran(Terms)
    ).

whole_fate(Job, Terms, Fate) :-
    findall(Unit, ( member(Term, Terms), is_dict(Term, begin), get_dict(unit, Term, Unit) ), Units),
    ( test_ending(Units, Job.seconds, done) -> Fate = passed ; Fate = failed ).

with_fate(Job, Term0, Term) :-
    (   is_dict(Term0, test)
    ->  findall(Term0.body-Own, fate(Job, Term0, Own), [Body-Fate]),
        Body = Term0.body,
        Term = Term0.put(fate, Fate)
    ;   Term = Term0
    ).

fate(Job, Test, Fate) :-
    _{unit:Unit, name:Name, line:Line} :< Test,
    (   get_dict(fate, Job, Shared)
    ->  Fate = Shared
    ;   \+ plunit:current_test(Unit, Name, Line, _, _)          % It is behind an `:- if`.
    ->  Fate = passed
    ;   Job.look-Test.recorded == true-true
    ->  look(Job, Test, Fate)
    ;   test_ending(Unit:Name, Job.seconds, Ending),
        ( memberchk(Ending-Fate, [done-passed, failed-failed, threw(_)-failed]) -> true ; unended(Ending, Fate) )
    ).

unended(refused(What), Fate) => Fate = unfit(unsafe(What)).
unended(lost(Cause), Fate) => Fate = unfit(lost(Cause)).
unended(overflowed, Fate) => Fate = unfit(overflows).
unended(_, Fate) => Fate = unfit(too_long).

look(Job, Test, Fate) :-
    _{check:Check, body:Body, fixtures:Fixtures, unit:Unit} :< Test,
    atom_concat(plunit_, Unit, Module),
    asked(Check, Test.anonymous, Template, Most),
    most_inferences(Inferences),
    Run = concolic_rerun:collect(Module:Fixtures-Body, Template, Most, Found),
    once_loaded(( duplicate_term(found([]), Found),
                  isolated(test(Unit:Test.name), Run, limits(Inferences, Job.seconds), Ending, Effects) )),
    Found = found(Latest),
    reverse(Latest, Answers),
    (   \+ memberchk(Ending, [done, threw(_)])
    ->  unended(Ending, Fate)
    ;   holds(Check, Ending, Answers)
    ->  Fate = passed
    ;   Ending = threw(error(existence_error(procedure, Missing), _)), calls(Body, Missing, PI)
    ->  Fate = gone(PI)
    ;   memberchk(database([_|_]), Effects)
    ->  Fate = unfit(database)
    ;   instead(Check, Ending, Template-Most, Answers, New, Values),
        ( unfit(_{trust:true, places:Job.places}, Values, Why) -> Fate = unfit(Why) ; Fate = New )
    ).

asked(Found =@= _, _, Template, Most) =>
    Template-Most = Found-1.
asked(Check, Anonymous, Template, Most) =>
    ( Check = all(Template =@= Expected) -> length(Expected, Count) ; Template-Count = Anonymous-0 ),
    more_answers(More),
    Most is Count + More + 1.

% Fixtures are the options of the unit and of the test.
collect(Module:Fixtures-Body, Template, Most, Found) :-
    convlist(fixture(setup), Fixtures, Setups),
    convlist(fixture(cleanup), Fixtures, Cleanups),
    reverse(Cleanups, Undoing),
    \+ ( maplist(call_in(Module), Setups),
         call_cleanup(once(( Module:Body, last_answer(Template, Most, Found) )),
                      ignore(maplist(call_in(Module), Undoing)))
       ).

fixture(Name, Option, Goal) :-
    Option =.. [Name, Goal].

call_in(Module, Goal) :-
    once(Module:Goal).

last_answer(Template, Most, Found) :-
    arg(1, Found, Earlier),
    nb_setarg(1, Found, [Template|Earlier]),
    length([Template|Earlier], Most).

holds(all(_ =@= Expected), done, Answers) => maplist(=@=, Expected, Answers).
holds(_ =@= Expected, done, [Answer]) => Expected =@= Answer.
holds(fail, done, []) => true.
holds(throws(Expected), threw(Ball), []) => subsumes_term(Expected, Ball).
holds(_, _, _) => fail.

calls(Body, Missing, Name/Arity) :-
    strip_module(Missing, _, Name/Arity),
    once(( sub_term(Goal, Body), callable(Goal), functor(Goal, Name, Arity, _) )).

% Values are what the test would have to hold.
instead(_, threw(_), _, [_|_], New, Values) =>
    New-Values = unfit(late_exception)-[].
instead(_, threw(Ball), _, [], New, Values) =>
    (   subsumes_term(error(_, _), Ball)
    ->  arg(1, Ball, Formal),
        Values = error(Formal, _)
    ;   Values = Ball
    ),
    New = throws(Values).
instead(_ =@= _, done, _, [Answer], New, Values) =>
    New-Values = value(Answer)-Answer.
instead(_, done, _-Most, Answers, New, Values), length(Answers, Most) =>
    New-Values = unfit(too_many)-[].
instead(all(_), done, _, Answers, New, Values) =>
    New-Values = value(Answers)-Answers.
instead(_, done, _, [], New, Values) =>
    New-Values = fails-[].
instead(_, done, Anonymous-_, Answers, New, Values) =>
    findall(Nth, ( member(Answer, Answers), nth_bound(Answer, Nth) ), Repeated),
    sort(Repeated, Bound),
    maplist(template(Bound), [Anonymous|Answers], [Template|Values]),
    New = answers(Template, Values).

nth_bound(Values, Nth) :-
    nth1(Nth, Values, Value),
    nonvar(Value).

template(Places, Values, Template) :-
    maplist(value_at(Values), Places, Chosen),
    ( Chosen = [First|Rest] -> foldl(pair_with, Rest, First, Template) ; Template = true ).

value_at(Values, Nth, Value) :-
    nth1(Nth, Values, Value).

pair_with(Right, Left, Left-Right).
