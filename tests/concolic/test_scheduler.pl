:- module(test_scheduler, []).

/** <module> Which search gets which work, and what it is told

Most of these tests make up the replies of the workers, and so run no program.
*/

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(prolog_wrap)).
:- use_module(library(yall)).
:- use_module(library(concolic/driver/explore), []).
:- use_module(library(concolic/driver/fork_server), []).
:- use_module(library(concolic/exec/budget)).
:- use_module(library(concolic/exec/context)).
:- use_module(library(concolic/input/mode_syntax), [parse_entry/3]).
:- use_module(library(concolic/search/entry_search)).
:- use_module(library(concolic/search/pace)).
:- use_module(library(concolic/search/parameters)).
:- use_module(library(concolic/search/scheduler)).
:- use_module(library(concolic/search/shares)).
:- use_module(harness).

:- unhurried.

fresh(PI, Role, Search) :-
    new_search(search(1, PI, group, Role), Search).

% Search has had a task of Stage, which found what Fields say and was the first to cover Firsts.
after(Stage, Fields, Firsts, Search0, Search) :-
    Found = _{ results:[], covered:Firsts, corpus:[], to_trace:[], progress:false, slow:false, work:2000,
               runs:0, judged:0, answered:0, traced:0, unsolved:0, faults:[], uncompared:[], search:_{},
               state:kept
             }.put(Fields),
    after_task(_{stage:Stage}, done(Found), Firsts, Search0, Search).

solving_weights(Searches, Weights) :-
    weights(Searches, All),
    maplist(get_dict(solving), All, Weights).

task_count(Work, Count, Search0, Search) :-
    plan(round(1, Work), [], _{solving:1, mutation:0}, Tasks, Search0, Search),
    length(Tasks, Count).

stops(Searches, Stops) :-
    maplist(get_dict(stop), Searches, Stops).

% A context whose limit is 100 s, of which so many have passed.
context_at(Seconds, Context) :-
    new_context(tests, [time_limit(100)], New),
    Start is New.budget.start - Seconds,
    Context = New.put(budget/start, Start).

with_running_time(Seconds, Goal) :-
    setup_call_cleanup(wrap_predicate(concolic_link:running_time(Now), made_up, _, Now = Seconds),
                       Goal,
                       unwrap_predicate(concolic_link:running_time/1, made_up)).

wide(Exports, Text) :-
    with_output_to(string(Text),
                   forall(between(1, Exports, I),
                          ( format("%! r~d(+X, -Y) is semidet.~n", [I]),
                            forall(between(1, 5, J),
                                   format("r~d(c~d(N), Y) :- integer(N), N < ~d, Y is N * ~d.~n", [I, J, J, I]))
                          ))).

generated_for(Program, Jobs, Tests, Json) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', Program),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt', '--json', 'p.json', '-j', Jobs], exit(0), _),
          contents(Folder, 'p.plt', Tests),
          json_report(Folder, 'p.json', Json)
        )).

:- begin_tests(scheduler).

test(a_second_mode_waits_for_a_round_and_a_deferred_one_for_the_others,
     [Start, Next, Later] == [[running, waiting, waiting], [running, running, waiting],
                              [running, covered, running]]) :-
    maplist(fresh(p/1), [first, second, deferred], Searches0),
    next_round(Searches0, [First0, Second0, Deferred]),
    foldl(after(solving, _{work:20 000}), [[], []], First0, First),
    after(solving, _{search:_{stop:covered}}, [], Second0, Second),
    next_round([First, Second, Deferred], Searches),
    maplist(stops, [Searches0, [First0, Second0, Deferred], Searches], [Start, Next, Later]).

test(redundant_searches_share_half_the_weight_of_one, Ratios == [0.25, 0.25]) :-
    fresh(p/1, first, New),
    after(solving, _{}, [a, b], New, Leader),
    after(solving, _{covered:[a, b]}, [], New, Behind),
    solving_weights([Leader, Behind, Behind], [Whole|Weights]),
    findall(Ratio, ( member(Weight, Weights), Ratio is Weight / Whole ), Ratios).

test(all_modes_of_a_slow_predicate_give_way, Slow-Ratios == [p/1]-[32.0, 32.0]) :-
    maplist([PI, Search]>>fresh(PI, first, Search), [p/1, p/1, q/1], [One0, Two0, Quick0]),
    after(solving, _{slow:true}, [], One0, One),
    maplist(after(solving, _{}, []), [Two0, Quick0], Others),
    next_round([One|Others], Searches),
    slow_predicates(Searches, Slow),
    solving_weights(Searches, [First, Second, Whole]),
    findall(Ratio, ( member(Weight, [First, Second]), Ratio is Whole / Weight ), Ratios).

test(a_task_is_slow_if_it_has_rivals_and_has_done_little_in_a_long_time,
     [ forall(member(Contested-Seconds-Left-Expected,
                     [true-6-99 000-slow, false-6-99 000-fine, true-4-99 999-fine, true-6-50 000-fine])),
       Verdict == Expected ]) :-
    context_at(0, Context0),
    with_running_time(0, with_work(100 000, Context0.put(contested, Contested), Context)),
    ( with_running_time(Seconds, too_slow(Context, Left)) -> Verdict = slow ; Verdict = fine ).

test(what_mutation_hands_over_goes_to_the_next_solving_task_alone,
     Told == [solving-kept-[x-true]-500, solving-kept-[]-0]) :-
    fresh(p/1, first, Search0),
    after(solving, _{}, [], Search0, Search1),
    after(mutation, _{to_trace:[x-true], work:500}, [], Search1, Search2),
    plan(round(1, 4000), [], _{solving:1, mutation:0}, [First], Search2, Search3),
    plan(round(2, 4000), [], _{solving:1, mutation:0}, [Second], Search3, _),
    findall(Stage-State-Inputs-Work,
            ( member(Task, [First, Second]),
              _{stage:Stage, state:State, shared:Shared} :< Task,
              _{to_trace:Inputs, mutation_work:Work} :< Shared
            ),
            Told).

test(much_mutation_is_split_into_tasks_with_seeds_of_their_own, Parts == [49-16 000, 50-16 000, 51-16 000]) :-
    fresh(p/1, first, Search0),
    after(solving, _{}, [], Search0, Search),
    plan(round(3, 48 000), [], _{solving:0, mutation:1}, Tasks, Search, _),
    findall(Seed-Work, ( member(Task, Tasks), _{work:Work, shared:Shared} :< Task, _{seed:Seed} :< Shared ),
            Parts).

test(small_shares_are_saved_up_for_a_task, Counts == [0, 0, 1, 0]) :-
    fresh(p/1, first, Search0),
    after(solving, _{}, [], Search0, Search),
    length(Counts, 4),
    foldl(task_count(700), Counts, Search, _).

test(a_stage_gets_less_while_the_other_covers_more, true(( Behind =:= Ahead / 4, Later > 0.99 ))) :-
    new_share(solving, New),
    after_work(covered(40), 2000, New, Solving),
    new_share(mutation, Mutation),
    weight(Solving, Mutation, Ahead),
    weight(Mutation, Solving, Behind),
    length(Rounds, 15),
    foldl([_, Share0, Share]>>paid(Share0, 0, _, Share), Rounds, Solving, Old),
    weight(Mutation, Old, Later).

test(our_own_error_ends_the_search_and_is_kept, Stop-Faults == no_progress-[oops]) :-
    fresh(p/1, first, Search0),
    after_task(_{stage:solving}, fault(oops), [], Search0, Search),
    _{stop:Stop, faults:Faults} :< Search.

test(the_first_round_goes_on_while_there_is_time_to_keep_what_it_covers,
     [ forall(member(Used-Needed-Expected, [10-40-on, 70-8-on, 70-40-over, 81-0-over])),
       Verdict == Expected ]) :-
    context_at(Used, Context),
    parameter(keeping_seconds, Each),
    Goals is round(Needed / Each),
    ( no_time_for_more(Context, Goals) -> Verdict = over ; Verdict = on ).

test(however_late_it_is_one_suite_is_made, Orders == [go_on, go_on, start_no_more]) :-
    context_at(120, Context),
    maplist(concolic_explore:concluding(Context, done(false, 0)),
            [waiting, done(faults{}), done(suite{tests:[]})], Orders).

% With --extend, or when the time ran out while seeding, none of them knows yet which goals are its own.
test(the_tasks_of_many_searches_share_what_is_covered, true(Cells < 200 000)) :-
    findall(search(Id, p/Id, Id, first), between(1, 300, Id), Searches),
    findall(group(Id, 11, Known),
            ( between(1, 300, Id), findall(entered(Id-Nth), between(1, 10, Nth), Known) ),
            Groups),
    context_at(0, Context),
    setup_call_cleanup(
        wrap_predicate(concolic_batches:run_batches(Tasks, _, _, _, _), made_up, _,
                       ( term_size(Tasks, Size), throw(cells(Size)) )),
        catch(search(Context, _{searches:Searches, groups:Groups}, [_]>>true, _, _{jobs:1}, _), cells(Cells), true),
        unwrap_predicate(concolic_batches:run_batches/5, made_up)).

test(a_wide_program_is_covered_by_seeding_for_any_jobs) :-
    wide(40, Program),
    generated_for(Program, 1, Tests, Json),
    generated_for(Program, 3, Tests, Again),
    Json.stages.seeding.covered =:= 400,
    Again.runs =:= Json.runs,
    aggregate_all(sum(Inputs), ( get_dict(_, Json.stages, Stage), get_dict(inputs, Stage, Inputs) ), Runs),
    Runs =:= Json.runs,
    maplist(get_dict(goal), Json.tests, Goals),
    is_set(Goals),
    says(Tests, "r40(c5(5), _)").

test(an_entry_is_searched_before_its_wrapper, Order == [p/3, p/2]) :-
    findall(Entry, ( member(Mode, [p(+, -), p(+, -, +)]), parse_entry(user, Mode, Entry) ), Entries),
    concolic_fork_server:searched(_{paths:true}, Entries, [1-first, 1-first], _, Searches),
    findall(PI, member(search(_, user:PI, _, _), Searches), Order).

test(an_input_counts_once_though_it_is_traced_later, Runs == 1) :-
    generated_for("%! f(+X:oneof([a])) is det.\nf(a).\n", 1, _, Json),
    get_dict(runs, Json, Runs).

:- end_tests(scheduler).
