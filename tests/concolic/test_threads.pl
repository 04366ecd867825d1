:- module(test_threads, []).

/** <module> A caller with threads keeps its data, and gets the search of any other caller */

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(thread)).
:- use_module(library(time)).
:- use_module(library(unix)).
:- use_module(library(concolic)).
:- use_module(harness).

:- dynamic stop/0, warned/0.
:- thread_local secret/1.

% Another thread calls Step again and again while Goal runs, Count times in all.
meanwhile(Step, Goal, Count) :-
    retractall(stop),
    thread_self(Caller),
    setup_call_cleanup(thread_create(repeating(Step, 0, Caller), Thread),
                       once(Goal),
                       ( assertz(stop), thread_join(Thread) )),
    thread_get_message(steps(Count)).

repeating(Step, Count, Caller) :-
    (   stop
    ->  thread_send_message(Caller, steps(Count))
    ;   call(Step),
        Next is Count + 1,
        repeating(Step, Next, Caller)
    ).

tests_of(Text, Options, Tests) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', Text),
          directory_file_path(Folder, 'p.pl', File),
          concolic_tests(File, Tests, [time_limit(300)|Options])
        )).

order :-
    flag(orders, Count, Count + 1),
    recordz(orders, Count),
    sleep(0.001).

% It holds a mutex and the lock of a stream for much of the time.
busy(Out) :-
    with_mutex(ledger, ( numlist(1, 200, Numbers), print(Out, Numbers) )),
    numlist(1, 200, More),
    format(Out, "~w", [More]).

not_secret(X) :-
    with_mutex(ledger, \+ secret(X)).

in_time(_) :-
    catch(call_with_time_limit(0.01, sleep(0.5)), _, fail).

counterexample(Secret, Goal) :-
    setup_call_cleanup(assertz(secret(Secret)),
                       catch(concolic_check(not_secret(+integer), [jobs(1), time_limit(300)]),
                             error(concolic(counterexample(Goal, _)), _), true),
                       retractall(secret(_))).

:- begin_tests(threads).

test(flags_and_records_stay_the_callers, Flag-Records-Own == Count-Count-0) :-
    meanwhile(order,
              tests_of(":- module(counting, [next/1]).\nnext(N) :- flag(calls, N, N + 1).", [], [_|_]),
              Count),
    flag(orders, Flag, Flag),
    aggregate_all(count, recorded(orders, _), Records),
    flag(calls, Own, Own).

test(a_pipe_stays_the_callers, Left == job(1)) :-
    pipe(In, Out),
    set_stream(In, alias(jobs)),
    format(Out, "job(1).~n", []),
    close(Out),
    meanwhile(sleep(0.01),
              tests_of(":- module(reading, [job/1]).\njob(T) :- read(jobs, T).", [entry(job(-))], Tests), _),
    Tests = [test(_, blocked(unsafe(_)))],
    call_cleanup(read(In, Left), close(In)).

test(the_search_is_the_same, Beside =@= Alone) :-
    once(example(grades, File)),
    concolic_tests(File, Alone, [time_limit(300)]),
    meanwhile(sleep(0.01), concolic_tests(File, Beside, [time_limit(300)]), _).

test(no_lock_of_a_busy_thread_stays_held, Goals == [not_secret(1), not_secret(2), not_secret(3)]) :-
    setup_call_cleanup(open('/dev/null', write, Out),
                       meanwhile(busy(Out), maplist(counterexample, [1, 2, 3], Goals), _),
                       close(Out)).

test(several_threads_may_check_at_once, Goals == [not_secret(41), not_secret(42)]) :-
    Goals = [One, Other],
    concurrent(2, [counterexample(41, One), counterexample(42, Other)], []).

test(alarms_ring_in_a_run_after_the_caller_has_set_one,
     throws(error(concolic(counterexample(in_time(_), _)), _))) :-
    call_with_time_limit(600, concolic_check(in_time(+oneof([a])), [time_limit(300)])).

test(a_program_that_needs_the_other_threads_is_warned_of) :-
    Program = ":- module(asking, [asked/0]).\nasked :- thread_peek_message(main, question).",
    setup_call_cleanup(
        asserta((user:thread_message_hook(concolic(threads_not_copied), warning, _) :- assertz(warned)), Hook),
        meanwhile(sleep(0.01), tests_of(Program, [], _), _),
        erase(Hook)),
    warned.

:- end_tests(threads).
