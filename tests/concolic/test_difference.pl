:- module(test_difference, []).

/** <module> When two runs did the same, on made-up results. test_behaviour.pl runs whole programs. */

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(plunit)).
:- use_module(library(concolic/exec/behaviour)).

% A run is written run(Answers, Ending, Effects), or as just its answers.
did(run(Instances, Ending, Effects), Behaviour) =>
    length(Instances, Count),
    pairs_keys_values(Answers, Instances, Constraints),
    maplist(=([]), Constraints),
    behaviour(none, result{ending:Ending, count:Count, answers:Answers, effects:Effects}, Behaviour).
did(Instances, Behaviour) =>
    did(run(Instances, done, []), Behaviour).

all_aspects([errors, answers, order, database, output]).

first_difference(Aspects, New, Old, Aspect) :-
    ( difference(Aspects, New, Old, Found) -> Aspect = Found ; Aspect = none ).

differ([p(_)], [p(_)], none).
differ([p(X, X)], [p(_, _)], answers).
differ([p(1)], [p(1.0)], answers).
differ([a, b], [b, a], order).
differ([a, a], [a], order).
differ(run([a, b], done, [unordered]), [b, a], none).
differ(run([a], more, []), run([b], more, []), order).
differ(run([a], threw(oops), []), [a], errors).
differ(run([], threw(error(e, here)), []), run([], threw(error(e, there)), []), none).
differ(run([], threw(error(e(1), _)), []), run([], threw(error(e(2), _)), []), errors).
differ(run([a], done, [output("x")]), [a], output).
differ(run([a], done, [database([user:asserted(d(1))])]), [a], database).
differ(run([a], done, [database([user:retracted(d(1)), user:asserted(d(1))])]), [a], none).

:- begin_tests(difference).

test(aspects, [forall(differ(One, Other, Expected)), Found == [Expected, Expected]]) :-
    maplist(did, [One, Other], [New, Old]),
    all_aspects(Aspects),
    maplist(first_difference(Aspects), [New, Old], [Old, New], Found).

test(an_aspect_that_is_left_out_is_named, Aspect-Uncompared == none-[output-left_out]) :-
    maplist(did, [run([a], done, [output("x")]), [a]], [New, Old]),
    first_difference([answers], New, Old, Aspect),
    uncompared([answers], New, Old, Uncompared).

test(answers_beyond_the_limit_are_named, Uncompared == [later_answers-too_many]) :-
    did(run([a], more, []), Behaviour),
    all_aspects(Aspects),
    uncompared(Aspects, Behaviour, Behaviour, Uncompared).

test(a_part_that_varies_is_neither_the_same_nor_different,
     Found-Uncompared == [none, output]-[answers-varies]) :-
    maplist(did, [[t(1)], [t(2)], [t(3)], run([t(3)], done, [output("x")])], [First, Second|Others]),
    agreed(Second, First, Agreed),
    all_aspects(Aspects),
    maplist(first_difference(Aspects, Agreed), Others, Found),
    uncompared(Aspects, Agreed, Agreed, Uncompared).

test(an_exception_keeps_the_arguments_that_repeat, Exception =@= thrown(late(job, _))) :-
    maplist(did, [run([], threw(late(job, 1)), []), run([], threw(late(job, 2)), [])], [First, Second]),
    agreed(Second, First, Agreed),
    get_dict(exception, Agreed, Exception).

test(runs_that_end_differently_agree_on_nothing,
     [forall(member(Other, [[], [a, a], run([a], threw(x), [])])), fail]) :-
    maplist(did, [[a], Other], [First, Second]),
    agreed(Second, First, _).

test(cyclic_answers_are_compared, Found == [none, answers]) :-
    X = f(X), Y = f(Y), Z = g(Z),
    maplist(did, [[X], [Y], [Z]], [One|Others]),
    all_aspects(Aspects),
    maplist(first_difference(Aspects, One), Others, Found).

:- end_tests(difference).
