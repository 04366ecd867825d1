:- module(test_internals, []).

/** <module> Programs that touch the insides of Prolog do not bring it down */

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(concolic/process/foreign)).
:- use_module(library(concolic/process/isolate)).
:- use_module(library(concolic/process/link)).
:- use_module(harness).

as_worker(Goal) :-
    setup_call_cleanup(link_pair(Near, Far),
                       ( set_own_link(Far),
                         set_up_runs(_{flags:[], watch:[], forbidden:[]}),
                         once(Goal)
                       ),
                       ( link_close(Near), link_close(Far) )).

% Start a run with only Free cells left on the global stack.
fill_and_call(Free, Ending) :-
    findall(_, functor(_, grow, 200 000), _),
    statistics(global, Size),
    statistics(globalused, Used),
    Cells is (Size - Used) // 8 - Free,
    functor(Filler, filler, Cells),
    isolated(bad_call, bad_call(_), limits(1000, 10), Ending, _),
    compound(Filler).

bad_call(Goal) :-
    call(Goal).

report(Text, Report) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', Text),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt', '--time-limit', 50], exit(0), Report),
          passes(Folder, 'p.plt')
        )).

:- begin_tests(internals).

test(a_bad_call_on_a_full_stack) :-
    forall(between(0, 400, Free),
           ( thread_create(as_worker(fill_and_call(Free, threw(error(instantiation_error, _)))), Id),
             thread_join(Id, true)
           )).

test(a_short_run_may_load_a_library, [forall(member(Goal, [base32(a, _), use_module(library(optparse))]))]) :-
    thread_create(as_worker(isolated(load, user:Goal, limits(2000, 60), done, _)), Id),
    thread_join(Id, true).

test(the_limit_holds_again_after_a_load) :-
    Loop = ( user:uri_encoded(path, a, _), between(1, inf, _), fail ),
    thread_create(as_worker(isolated(loop, Loop, limits(2000, 60), unfinished, _)), Id),
    thread_join(Id, true).

test(the_limit_holds_after_a_run_that_met_a_quiet_syntax_error) :-
    Read = ignore(( open_string("a b. ", In), read_term(In, _, [syntax_errors(quiet)]) )),
    Count = ( between(1, 100 000, Number), succ(Number, 0) ; Reached = end ),
    thread_create(as_worker(( isolated(read, user:Read, limits(2000, 60), done, _),
                              call_with_inference_limit(Count, 2000, _),
                              var(Reached) )), Id),
    thread_join(Id, true).

test(a_folder_may_have_a_file_whose_start_cannot_be_read_alone) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'pack.pl', "name(p)."),
          save(Folder, 'prolog/p.pl', ":- module(p, [of/2]).\n:- op(700, xfx, of).\n:- include(rows)."),
          save(Folder, 'prolog/rows.pl', "a of b."),
          concolic_in(Folder, ['.', '-o', 'p.plt'], exit(0), _),
          passes(Folder, 'p.plt')
        )).

test(a_damaged_term_is_put_down_to_its_run,
     [forall(member(Body, ["keysort(Pairs, Result)", "catch(keysort(Pairs, Result), Error, Result = Error)"]))]) :-
    format(string(Text), ":- mode by_key(+, -).~nby_key(Pairs, Result) :- ~s.~n", [Body]),
    report(Text, Report),
    says(Report, "until everything reachable was covered").

test(a_program_does_not_see_our_variables) :-
    report("ours(Key) :- nb_current(Key, _), sub_atom(Key, _, _, _, concolic), nb_delete(Key).\n", Report),
    says(Report, "never succeeded").

test(the_solver_splits_no_number) :-
    report(":- mode last(+, -).
            last(X, Y) :- split_string(X, \",\", \"\", L), ( X == 1 -> Y = one ; L = [_, Y] ).", Report),
    says(Report, "1/2").

% The compiled library of 10.0.1 crashes on this goal, and its source does not.
test(tests_pass_with_the_compiled_form_of_a_library) :-
    Seed = 'arithmetic_expression_value(roundtoward(1, 2), _)',
    with_temporary_folder(Folder,
        ( concolic_in(Folder, ['library(arithmetic)', '--seed', Seed, '--time-limit', 3, '-o', 'a.plt'],
                      exit(0), _),
          passes(Folder, 'a.plt')
        )).

test(a_library_that_looks_at_its_own_frames) :-
    with_temporary_folder(Folder,
        ( concolic_in(Folder, ['library(intercept)', '-e', 'send_signal(+)', '-o', 'i.plt'], exit(0), _),
          passes(Folder, 'i.plt')
        )).

test(an_input_is_no_frame) :-
    report("%! level(+Frame:integer, -Level) is det.
            level(F, L) :- prolog_frame_attribute(F, level, L).", Report),
    says(Report, "unsafe: calls prolog_frame_attribute/3").

test(a_stream_passed_to_a_documented_helper) :-
    report(":- module(p, [p/1]).\n:- mode p(+).\np(a) :- current_output(Out), q(Out).
            %! q(+Out) is det.\nq(_).", Report),
    says(Report, "everything reachable was covered").

% The cells beyond the top of the stack hold a cycle, which a reader that looks at them follows for ever.
test(a_message_may_end_in_a_compound_without_arguments, Received == [sent{part:f()}]) :-
    Cycle = f(Cycle, a),
    length(Cells, 10 000),
    maplist(=(Cycle), Cells),
    findall(Term,
            setup_call_cleanup(link_pair(Near, Far),
                               ( send_term(Near, sent{part:f()}),
                                 \+ \+ _ =.. [wide|Cells],
                                 receive_term(Far, Term)
                               ),
                               ( link_close(Near), link_close(Far) )),
            Received).

:- end_tests(internals).
