:- module(test_verdicts, []).

/** <module> A finding is real, and "nothing found" says how much was looked at */

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

checked(Name, Property, Status, Report) :-
    file_name_extension(Name, pl, File),
    with_fixtures(verdicts, Folder, concolic_in(Folder, [File, '--check', Property], Status, Report)).

compared(New, Old, Arguments, Status, Report) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'new.pl', New),
          save(Folder, 'old.pl', Old),
          concolic_in(Folder, ['new.pl', '--against', 'old.pl'|Arguments], Status, Report)
        )).

strict(Text, Status, Report) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', Text),
          concolic_in(Folder, ['p.pl', '--strict', '-o', 'p.plt', '--time-limit', 4], Status, Report)
        )).

:- begin_tests(verdicts).

test(differences,
     [ forall(member(Name-Arguments-Part,
                     [ against_clpfd-[]-"new version answers A in 0..9.",
                       against_database-['--time-limit', 3]-"asserts bal(11)",
                       against_removed-[]-"exports q/1",
                       junk_first-['-e', 'item(+,-)', '--time-limit', 3]-"item(node(nil, a, nil), A)",
                       var_names-['-e', 'mark(-,-)']-"new version answers A = [x|B]." ])) ]) :-
    against(verdicts/Name, Arguments, exit(1), Report),
    says(Report, Part).

test(no_differences,
     [ forall(member(Name-Arguments-Part,
                     [ same_clock-['--time-limit', 3]-"No difference",
                       same_random-['--time-limit', 3]-"No difference",
                       against_slow-['--seed', 'fib(30,_)', '--time-limit', 2]-"and judged",
                       all_throw-['-e', 'bump(+oneof([suc]),+integer,-)']-"No input ever succeeded" ])) ]) :-
    against(verdicts/Name, Arguments, exit(0), Report),
    says(Report, Part).

test(compare_picks_what_counts,
     [ forall(member(New-Aspects-Status,
                     [ "p(2). p(1)."-'answers,order'-1, "p(2). p(1)."-answers-0,
                       "p(1) :- write(x). p(2)."-'answers,order,errors,database'-0,
                       "p(1) :- write(x). p(2)."-output-1 ])) ]) :-
    compared(New, "p(1). p(2).", ['-e', 'p(-)', '--compare', Aspects], exit(Status), _).

test(the_search_goes_on_after_a_finding) :-
    compared("p(a, 1). p(b, 2). p(c, 3).", "p(a, 0). p(b, 2).", ['-e', 'p(+,-)'], exit(1), Report),
    says(Report, "?- p(a, A)."),
    says(Report, "?- p(c, A).").

test(counterexamples,
     [ forall(member(Name-Property-Part,
                     [ check_slow-'prop(+integer)'-"?- prop(",
                       later_throw-'half(+integer,-)'-"instantiation_error on backtracking" ])) ]) :-
    checked(Name, Property, exit(1), Report),
    says(Report, Part).

test(a_long_run_is_covered_to_its_end) :-
    generated(verdicts/long_run, [], Report, _),
    says(Report, "4/4").

test(memory_that_a_built_in_leaves_unset_is_no_difference) :-
    with_temporary_folder(Folder,
        ( Program = "p(N, X) :- integer(N), name(X, [48, 1, 256, 0, 0]).\n",
          save(Folder, 'old.pl', Program),
          string_concat(Program, "longer(file, with, other, atoms).\n", Other),
          save(Folder, 'new.pl', Other),
          concolic_in(Folder, ['new.pl', '--against', 'old.pl', '-e', 'p(+integer,-)', '--time-limit', 1],
                      exit(0), _)
        )).

test(bugs_with_no_property) :-
    with_fixtures(verdicts, Folder,
        ( concolic_in(Folder, ['not_steadfast.pl', '-o', 't.plt', '--strict'], exit(1), Report),
          passes(Folder, 't.plt')
        )),
    says(Report, "lower(+integer,+integer,-) is not steadfast"),
    says(Report, "label(0, A) gives 0").

test(strict_fails,
     [ forall(member(Text-Part,
                     [ "%! p(+N:integer, -M:integer) is det.\np(_, _)."-"leaves it unbound",
                       "%! p(+N:integer, -M) is det.\np(N, M) :- M is 1 / (N - 7)."-"zero_divisor",
                       "%! p(+N:integer) is det.\np(N) :- N > 3."-"fails" ])) ]) :-
    strict(Text, exit(1), Report),
    says(Report, Part).

test(no_false_alarm,
     [ forall(member(Text,
                     [ "%! p(+N:integer) is det.\np(N) :- ( N > 0 -> true ; type_error(positive, N) ).",
                       "%! p(+N:between(1,2), -T) is det.\np(N, T) :- T is N * cputime.",
                       ":- meta_predicate p(0).\n%! p(:Goal) is det.\np(Goal) :- once(Goal).",
                       "%! p(+N:between(1,2), -T) is det.\np(1, _).\np(2, f(_)).",
                       "%! p(+A:atom, -N) is semidet.\n%! p(-A, +N:integer) is det.\n\c
                        p(A, N) :- ( var(N) -> atom_number(A, N) ; format(atom(A), '~d', [N]) )." ])) ]) :-
    strict(Text, exit(0), _).

test(an_unknown_built_in_leaves_paths_untried) :-
    with_temporary_folder(Folder,
        concolic_in(Folder, ['library(when)', '-e', 'when(+,+callable)', '--time-limit', 1], exit(0), Report)),
    \+ sub_string(Report, _, _, _, "no path was left").

:- end_tests(verdicts).
