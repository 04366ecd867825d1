:- module(test_concurrency, []).

/** <module> Answers do not depend on what else the process is doing */

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(random)).
:- use_module(library(selective_unification)).
:- use_module(library(solution_sequences)).
:- use_module(library(thread)).
:- use_module(workload).

% Cases pairs each job with the answer that it gets alone.
cases(Seed, Count, Cases) :-
    jobs(Seed, Count, Jobs),
    maplist(case, Jobs, Cases).

% The long form has more batches, not larger ones, which every collection would scan.
in_batches(Count, Check, Wrong) :-
    scaled(1, 40, Batches),
    findall(Job,
            ( between(1, Batches, Seed),
              cases(Seed, Count, Cases),
              (   call(Check, Cases, Jobs)
              ->  member(Job, Jobs)
              ;   Job = batch(Seed)
              )
            ),
            Wrong).

case(Job, Job-Answer) :-
    answer(Job, Answer).

% Wrong holds the jobs that get another answer through Solve.
differences(Solve, Cases, Wrong) :-
    findall(Job,
            ( member(Job-Expected, Cases),
              \+ ( call(Solve, Job, Answer), Answer =@= Expected )
            ),
            Wrong).

in_eight_threads(Solve, Cases, Wrong) :-
    numlist(1, 8, Seeds),
    maplist(thread_goal(Solve, Cases), Seeds, WrongByThread, Goals),
    concurrent(8, Goals, []),
    append(WrongByThread, Wrong).

% Each thread takes the cases in an order of its own.
thread_goal(Solve, Cases, Seed, Wrong, shuffled_differences(Solve, Cases, Seed, Wrong)).

:- public shuffled_differences/4.
shuffled_differences(Solve, Cases, Seed, Wrong) :-
    set_random(seed(Seed)),
    random_permutation(Cases, Shuffled),
    differences(Solve, Shuffled, Wrong).

while_collecting_atoms(Goal) :-
    setup_call_cleanup(thread_create(collect_atoms_until_told, Collector),
                       once(Goal),
                       ( thread_send_message(Collector, stop), thread_join(Collector) )).

collect_atoms_until_told :-
    thread_self(Me),
    repeat,
    garbage_collect_atoms,
    thread_get_message(Me, stop, [timeout(0.001)]),
    !.

% Each answer is followed by a collection and by a move of the stacks.
answer_collecting(Template-Goal, Answer) :-
    answer(Template-( numlist(1, 50, _), Goal, garbage_collect, trim_stacks ), Answer).

% The first answer is asked for in a thread that then ends, and the rest in this one.
answer_from_engine(Template-Goal, Answer) :-
    setup_call_cleanup(
        engine_create(Template, limit(4, Goal), Engine),
        catch(( first_solution(First, [next_answers(Engine, 1, First)], []),
                (   First = [One]
                ->  next_answers(Engine, 3, Rest),
                    Answer = [One|Rest]
                ;   Answer = []
                )
              ),
              error(Formal, _),
              error_answer(Formal, Answer)),
        engine_destroy(Engine)).

next_answers(Engine, Most, Answers) :-
    findall(Answer,
            limit(Most, ( repeat, ( engine_next(Engine, Answer) -> true ; !, fail ) )),
            Answers).

first_answers(Count, Template-Goal, Answers) :-
    findall(Template, limit(Count, Goal), Answers).

% The heads are built, read by the solver, and then referred to by nothing in Prolog.
subset_of_transient_heads(Round, Indexes, Instance) :-
    findall(p(Constant), transient(Round, _, Constant), List),
    (   Round mod 2 =:= 0
    ->  Heads = List
    ;   selective_heads(List, Heads),
        garbage_collect,
        garbage_collect_atoms
    ),
    selective_subset(p(X), Heads, [X], Indexes, Instance, []).

transient(Round, Index, Constant) :-
    between(1, 9, Index),
    Kind is Index mod 3,
    (   Kind =:= 0
    ->  format(atom(Constant), "transient ~d ~d", [Round, Index])
    ;   Kind =:= 1
    ->  format(string(Constant), "transient ~d ~d", [Round, Index])
    ;   Constant is 2^200 + 10 * Round + Index
    ).

wrong_transient(Round) :-
    findall(Indexes-Text,
            ( subset_of_transient_heads(Round, Indexes, p(Constant)),
              Indexes \== [],
              format(string(Text), "~q", [Constant]),
              garbage_collect,
              garbage_collect_atoms,
              forall(between(1, 20, N), format(atom(_), "filler ~d ~w", [N, Text]))
            ),
            Found),
    findall([Index]-Text,
            ( transient(Round, Index, Constant), format(string(Text), "~q", [Constant]) ),
            Expected),
    \+ msort(Found, Expected).

% All cases use one blob, whose constants nothing in Prolog refers to.
shared_cases(Cases) :-
    findall(p(Constant), transient(0, _, Constant), Heads),
    selective_heads(Heads, Prepared),
    findall(Case,
            ( between(1, 100, _),
              member(Job, [ I-selective_unify(p(X), [], Prepared, [X], I),
                            Text-( selective_subset(p(X), Prepared, [X], _, I, []),
                                   term_string(I, Text) )
                          ]),
              case(Job, Case)
            ),
            Cases).

nested(0, _) :-
    !.
nested(Depth, Job) :-
    copy_term(Job, _-Goal),
    call(Goal),
    Below is Depth - 1,
    nested(Below, Job).

:- begin_tests(concurrency).

test(workload_has_every_kind_of_outcome, Kinds == [error, failure, many, one]) :-
    cases(1, 300, Cases),
    setof(Kind,
          Job^Answer^Shape^( member(Job-Answer, Cases),
                             member(Shape-Kind, [error(_)-error, []-failure, [_]-one, [_, _|_]-many]),
                             subsumes_term(Shape, Answer) ),
          Kinds).

test(eight_threads_answer_as_one, Wrong == []) :-
    in_batches(1500, in_eight_threads(answer), Wrong).

test(eight_threads_under_both_collectors, Wrong == []) :-
    while_collecting_atoms(in_batches(200, in_eight_threads(answer_collecting), Wrong)).

test(eight_threads_share_prepared_heads, Wrong == []) :-
    shared_cases(Cases),
    while_collecting_atoms(in_eight_threads(answer_collecting, Cases, Wrong)).

test(engines_that_move_between_threads, Wrong == []) :-
    while_collecting_atoms(in_batches(300, differences(answer_from_engine), Wrong)).

test(enumeration_keeps_its_constants_alive, Wrong == []) :-
    scaled(10, 500, Rounds),
    findall(Round, ( between(1, Rounds, Round), wrong_transient(Round) ), Wrong).

test(nested_enumerations_give_the_product, Found =@= Expected) :-
    findall(A-B, ( enumeration(Outer), enumeration(Inner),
                   first_answers(3, Outer, As), first_answers(3, Inner, Bs),
                   member(A, As), member(B, Bs) ),
            Expected),
    findall(A-B, ( enumeration(A-Outer), enumeration(B-Inner),
                   limit(3, Outer), limit(3, Inner) ),
            Found),
    length(Found, 144).

test(many_enumerations_open_at_once, [forall(enumeration(Job)), After =@= Before]) :-
    scaled(2000, 50_000, Depth),
    answer(Job, Before),
    once(( nested(Depth, Job), garbage_collect, answer(Job, After) )).

test(interleaved_engines, [forall(enumeration(Job)), Rounds =@= Expected]) :-
    Job = Template-Goal,
    first_answers(3, Job, Answers),
    findall(Answer, ( member(Answer, Answers), between(1, 20, _) ), Expected),
    length(Engines, 20),
    maplist(engine_create(Template, Goal), Engines),
    findall(Answer, ( between(1, 3, _), member(Engine, Engines), engine_next(Engine, Answer) ),
            Rounds),
    maplist(engine_destroy, Engines).

test(engines_left_to_the_atom_collector, [forall(enumeration(Job)), After =@= Before]) :-
    Job = Template-Goal,
    answer(Job, Before),
    scaled(200, 20_000, Count),
    forall(between(1, Count, _),
           ( engine_create(Template, Goal, Engine), engine_next(Engine, _) )),
    garbage_collect,
    garbage_collect_atoms,
    answer(Job, After).

test(thread_ended_within_an_enumeration, [forall(enumeration(_-Goal)), Status == exception(stop)]) :-
    thread_self(Me),
    thread_create(( Goal, thread_send_message(Me, open), thread_get_message(never) ), Thread),
    thread_get_message(Me, open, [timeout(60)]),
    thread_signal(Thread, throw(stop)),
    thread_join(Thread, Status).

:- end_tests(concurrency).
