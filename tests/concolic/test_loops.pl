:- module(test_loops, []).

/** <module> "Does not terminate" is said of what has been proved not to */

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(concolic/exec/loops)).
:- use_module(fixtures/behaviour/loops, []).
:- use_module(fixtures/behaviour/searches, []).
:- use_module(harness).

% As never_ends/3, without a worker around it.
verdict(Goal, Verdict) :-
    State = state(5000, 0, 0, run, 0),
    catch(( with_output_to(string(_), call_with_inference_limit(concolic_loops:run(loops:Goal, State), 2 000 000, _)),
            Why = ends
          ),
          concolic_stop(Why), true),
    ( Why == endless -> arg(5, State, Answers), Verdict = endless(Answers) ; Verdict = open ).

:- begin_tests(loops).

test(proved,
     [ forall(member(Goal-Answers,
                     [ same(a)-0, down(-1)-0, factorial(-1, _)-0, product(-1, 1, _)-0, past(7)-0, grow([])-0,
                       path(a, _)-0, ping(a)-0, late(0)-0, spin-0, once_then(_)-1,
                       (searches:all_ticks)-0 ])),
       Verdict == endless(Answers) ]) :-
    verdict(Goal, Verdict).

test(not_proved,
     [ forall(member(Goal,
                     [ down(1 000 000 000), factorial(100 000, _), past(1 000 000 000), far(0), hit(0),
                       doubling(1), long([]), counted, ( nb_setval(turns, 0), global ), lucky, tries,
                       second(_), caught, closer(0, 1 000 000 000), swap(a, b, 0),
                       searches:ticks(_, _), searches:cut_short, searches:only_first, searches:thrown_out ])),
       Verdict == open ]) :-
    verdict(Goal, Verdict).

test(a_deep_recursion_is_no_difference) :-
    against(behaviour/deep_but_finite, ['--time-limit', 2], exit(0), Report),
    says(Report, "No difference found").

test(only_an_endless_recursion_is_a_bug, Bugs == ["down(-1)"]) :-
    with_fixtures(behaviour, Folder,
        ( save(Folder, 'down.pl', ":- module(down, [down/1]).\n%! down(+N:between(-1,0)).\n\c
                                   down(0) :- !.\ndown(N) :- M is N - 1, down(M).\n"),
          concolic_in(Folder, ['deep_but_finite.pl', 'down.pl', '--strict',
                               '-o', 't.plt', '--json', 'r.json', '--time-limit', 3], exit(1), Report),
          json_report(Folder, 'r.json', Json)
        )),
    says(Report, "down(-1): does not terminate"),
    says(Report, "secs(21, A): ran for too long"),
    findall(Goal, ( member(Bug, Json.bugs), get_dict(goal, Bug, Goal) ), Bugs).

:- end_tests(loops).
