:- module(test_behaviour, []).

/** <module> What counts as the behaviour of a run, and what the report admits that it left open */

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

% Compare two texts with the entry p/1 as an output, unless Arguments name another.
compared(New, Old, Arguments, Status, Report, Json) :-
    ( memberchk('-e', Arguments) -> Entry = [] ; Entry = ['-e', 'p(-)'] ),
    append(Entry, Arguments, All),
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', New),
          save(Folder, 'old/p.pl', Old),
          concolic_in(Folder, ['p.pl', '--against', 'old/p.pl', '--json', 'r.json'|All], exit(Status), Report),
          json_report(Folder, 'r.json', Json)
        )).

tests_of(Program, Report, Tests, Json) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', Program),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt', '--json', 'r.json'], exit(0), Report),
          passes(Folder, 'p.plt'),
          contents(Folder, 'p.plt', Tests),
          json_report(Folder, 'r.json', Json)
        )).

not_compared(Json, Parts) :-
    findall(Part-Reason, ( member(Item, Json.not_compared), _{part:Part, reason:Reason} :< Item ), Parts).

unentered(Json, Clauses) :-
    findall(Version-Line, ( member(Item, Json.unentered), _{version:Version, line:Line} :< Item ), Clauses).

rows(Changed, Text) :-
    with_output_to(string(Text),
                   forall(between(1, 150, N),
                          ( N =:= 120 -> format("row(~d, ~w).~n", [N, Changed]) ; format("row(~d, x).~n", [N]) ))).

:- begin_tests(behaviour).

test(differences,
     [ forall(member(Name-Parts,
                     [ answers_before_throw-["new version answers A = 2, and then throws"],
                       order_with_table-["new version answers A = b ; A = a."],
                       own_resource_error-["new version throws resource_error(seats)."],
                       shared_answer_hangs-["with b where they first differ", "with a where"],
                       underscore_digits-["A = http_500.", "A = 'rgb(0x00ff00)'."] ])) ]) :-
    against(behaviour/Name, [], exit(1), Report),
    forall(member(Part, Parts), says(Report, Part)).

test(more_differences,
     [ forall(member(New-Old-Part,
                     [ ":- dynamic d/1. d(0). p(_) :- asserta(d(1))."-
                       ":- dynamic d/1. d(0). p(_) :- assertz(d(1))."-"prepends d(1)",
                       "p(_) :- assertz(d(1)), assertz(d(2))."-"p(_) :- assertz(d(2)), assertz(d(1))."-
                       "asserts d(2), asserts d(1)",
                       "p(_) :- assertz(cache:d(1))."-"p(_) :- assertz(d(1))."-"asserts cache:d(1)",
                       "p(_) :- domain_error(port, 80)."-"p(_) :- domain_error(port, 81)."-"(port, 81)",
                       "p(T-1) :- term_to_atom(f(_), T)."-"p(T-2) :- term_to_atom(f(_), T)."-"-2.",
                       "p(1) :- get_time(T), assertz(d(T))."-"p(2) :- get_time(T), assertz(d(T))."-"A = 2",
                       "p(X) :- X = [a|X]."-"p(X) :- X = [a,b|X]."-"[a, b, a, b" ])) ]) :-
    compared(New, Old, [], 1, Report, _),
    says(Report, Part).

test(answers_before_an_exception_count_without_errors) :-
    against(behaviour/answers_before_throw, ['--compare', answers], exit(1), _).

test(a_loop_after_some_answers_has_entered_its_clauses, Clauses == []) :-
    compared("p(1).\np(X) :- l(X).\nl(X) :- l(X).", "p(1).", [], 1, Report, Json),
    says(Report, "The new version does not terminate on backtracking, after 1 answer."),
    unentered(Json, Clauses).

test(no_difference_and_what_was_not_compared,
     [ forall(member(New-Old-Expected,
                     [ "p(X) :- X = f(X)."-"p(X) :- X = f(f(X))."-[],
                       "p(_) :- asserta(d(1)), asserta(d(2))."-"p(_) :- assertz(d(2)), assertz(d(1))."-[],
                       ":- dynamic d/1. d(0). p(_) :- retract(d(0)), assertz(d(0))."-"p(_)."-[],
                       "p(F) :- source_file(p(_), F)."-"p(F) :- source_file(p(_), F)."-[],
                       "p(_) :- write(a)."-"p(_) :- write(b)."-["output"-"left_out"],
                       ":- table p/1. p(a). p(b)."-":- table p/1. p(b). p(a)."-["order"-"table"],
                       "p(X) :- between(1, 30, X)."-"p(X) :- between(1, 40, X)."-["later_answers"-"too_many"],
                       "p(_) :- nb_setval(k, 1)."-"p(_) :- nb_setval(k, 2)."-["state"-"unsupported"],
                       "p(X) :- X is a + b."-"p(X) :- X is b + a."-["exception"-"built_in"],
                       "p(_) :- throw(error(e, 1))."-"p(_) :- throw(error(e, 2))."-["context"-"unsupported"],
                       "p(S) :- current_output(S)."-"p(S) :- current_input(S)."-["handles"-"local"] ])) ]) :-
    compared(New, Old, [], 0, Report, Json),
    not_compared(Json, Parts),
    assertion(Parts == Expected),
    forall(member(Item, Json.not_compared), ( get_dict(text, Item, Text), says(Report, Text) )).

test(written_tests,
     [ forall(member(Name-Part,
                     [ answers_before_throw-"limit(1, row(", nil_name-"[asserted([](1))]",
                       output_unchecked-"[true]-\"item_1\"",
                       own_resource_error-"throws(error(resource_error(seats), _))",
                       reload_varies-"[retracted(gate(0)), retracted(lane(0)), retracted(row(0))",
                       shared_ball_hangs-"throws(error(domain_error(small_tree, _), _))" ])) ]) :-
    generated(behaviour/Name, ['--strict'], _, Tests),
    says(Tests, Part).

test(a_test_notices_an_answer_before_an_exception) :-
    notices(behaviour/answers_before_throw, 'X+2', 'X+3').

test(what_tests_leave_unchecked_is_named,
     Parts == ["answers"-"too_large", "order"-"table", "output"-"throws", "output"-"varies"]) :-
    tests_of(":- mode big(-), both(-), shows, fails_loudly.\n:- table both/1.
              big(L) :- numlist(1, 210000, L).
              both(a). both(b).
              shows :- print(f(_)).
              fails_loudly :- write(oh), throw(no).", Report, _, Json),
    not_compared(Json, Parts),
    says(Report, "Not compared:\n  answers (too large): big(A)").

test(a_shared_term_costs_its_size_wherever_it_goes) :-
    fixture('behaviour/shared_everywhere', File),
    with_temporary_folder(Folder,
        ( concolic_in(Folder, [File, '-o', 't.plt', '--json', 'r.json'], exit(0), Report),
          passes(Folder, 't.plt'),
          json_report(Folder, 'r.json', Json),
          concolic_in(Folder, [File, '--against', File, '--json', 'r.json'], exit(0), _),
          json_report(Folder, 'r.json', Same),
          concolic_in(Folder, [File, '--check', ball], exit(1), Counterexample)
        )),
    says(Report, "everything reachable was covered"),
    assertion(Json.lost-Same.lost-Same.skipped == []-[]-[]),
    string_length(Counterexample, Length),
    Length < 1000.

test(a_changed_clause_that_no_input_enters) :-
    against(behaviour/since_unreached, [], exit(0), Report),
    says(Report, "Changed clauses that no judged input entered:\n  since_unreached.pl:6: since_unreached:quota/2"),
    against(behaviour/since_unreached, ['--conclusive'], exit(3), _).

test(which_clauses_count_as_changed,
     [ forall(member(New-Old-Expected,
                     [ "p(X) :- q(X).\nq(Y) :- Y = 1.\nr(_)."-"% old\np(A) :-\n  q(A).\nq(1) :- true, true.\nr(_)."-[],
                       "p(1).\nq(a)."-"p(1).\nq(a).\nq(b)."-["old"-3],
                       "p(1).\nq(b).\nq(a)."-"p(1).\nq(a).\nq(b)."-["new"-2, "new"-3],
                       "p(1) :- \\+ q(a).\nq(a) :- fail."-"p(1) :- \\+ q(a).\nq(b) :- fail."-["old"-2],
                       "term_expansion(r(X), q(X)).\np(1).\nr(1)."-"term_expansion(r(X), q(X)).\np(1).\nr(2)."-["new"-3],
                       "term_expansion(r(X), q(X)).\np(1) :- q(_).\nr(1)."-
                       "term_expansion(r(X), q(X)).\np(1) :- q(_).\nr(2)."-[],
                       "p(1) :- q.\nq :- shell(a)."-"p(1) :- q.\nq :- shell(b)."-["new"-2] ])) ]) :-
    ( Expected == [] -> Status = 0 ; Status = 3 ),
    compared(New, Old, ['--conclusive'], Status, _, Json),
    unentered(Json, Clauses),
    assertion(Clauses == Expected).

test(a_changed_row_of_a_table, [forall(member(Entry-Status-Expected, ['p(-)'-3-["new"-120], 'q(+,-)'-1-[]]))]) :-
    maplist(rows, [y, x], Tables),
    maplist([Rows, Text]>>string_concat(Rows, "p(X) :- row(1, X).\nq(N, X) :- row(N, X).", Text), Tables, [New, Old]),
    compared(New, Old, ['-e', Entry, '--conclusive'], Status, _, Json),
    unentered(Json, Clauses),
    assertion(Clauses == Expected).

test(a_check_that_judges_no_input) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p(_) :- shell(true)."),
          concolic_in(Folder, ['p.pl', '--check', 'p(+oneof([a]))'], exit(2), Report)
        )),
    says(Report, "no input could be judged").

test(a_goal_built_at_run_time_may_reach_anything) :-
    generated(behaviour/computed_call, [], Report, _),
    says(Report, "reach:do_stop/1: never entered"),
    says(Report, "until nothing new turned up").

test(what_may_be_reached,
     [ forall(member(Body-Reachable,
                     [ "maplist(call, [X])"-true, "setof(Y, Z^(X, Y = Z), _)"-true, "apply(X, [])"-true,
                       "format(\"~@\", [X])"-true, "assertz((d :- X))"-true, "phrase(([a], X), [a])"-true,
                       "maplist(atom, [X]), format(\"~w\", [X]), assertz(d(X)), retract(d(X))"-false ])) ]) :-
    format(string(Program), ":- module(p, [p/0]).~np :- \\+ \\+ ( fail, ~s ).~nhidden.", [Body]),
    tests_of(Program, _, _, Json),
    findall(Own, ( member(Gap, Json.uncovered), _{predicate:"p:hidden/0", reachable:Own} :< Gap ), Found),
    assertion(Found == [Reachable]).

test(prolog_reaches_a_hook, Found == [true, true]) :-
    tests_of(":- module(p, [p/1]).\n:- mode p(-).\n:- multifile error:has_type/2.
              p(X) :- put_attr(X, p, 1).
              attr_unify_hook(_, _).
              error:has_type(colour, X) :- colour(X).
              colour(red).", _, _, Json),
    findall(Own, ( member(Gap, Json.uncovered), get_dict(reachable, Gap, Own) ), Found).

:- end_tests(behaviour).
