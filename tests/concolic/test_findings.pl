:- module(test_findings, []).

/** <module> Counterexamples, differences and broken determinism */

:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(concolic)).
:- use_module(harness).
:- use_module(fixtures/properties).

priced(New, Old, Status, Output) :-
    Main = ":- module(price, [price/2]).\n:- use_module(rate).\n\c
            %! price(+N:integer, -P) is det.\nprice(N, P) :- price:base(N, P).\n\c
            base(N, P) :- rate(N, P).\n",
    with_temporary_folder(Folder,
        ( forall(member(Version-Body, [new-New, old-Old]),
                 ( format(string(Rate), ":- module(rate, [rate/2]).~nrate(N, P) :- ~s.~n", [Body]),
                   atom_concat(Version, '/rate.pl', RateFile),
                   atom_concat(Version, '/price.pl', PriceFile),
                   save(Folder, RateFile, Rate),
                   save(Folder, PriceFile, Main)
                 )),
          concolic_in(Folder, ['new/price.pl', '--against', 'old/price.pl'], Status, Output)
        )).

% The blocks of a page that start with Fence, in order.
blocks(Page, Fence, Blocks) :-
    project_path('.', Root),
    contents(Root, Page, Text),
    atomic_list_concat(Parts, '```', Text),
    findall(Block, ( member(Part, Parts), atom_concat(Fence, Block, Part) ), Blocks).

:- begin_tests(findings).

test(the_tutorial) :-
    blocks('docs/tutorial.md', 'prolog\n', [Program, Tests, Property, _]),
    with_temporary_folder(Folder,
        ( save(Folder, 'ranges.pl', Program),
          save(Folder, 'properties.pl', Property),
          concolic_in(Folder, ['ranges.pl', '--time-limit', 50], exit(0), Generated),
          concolic_in(Folder, ['properties.pl', '--check', 'round_trip(+list(integer))'], exit(1), Found)
        )),
    says(Generated, Tests),
    says(Found, "?- round_trip([0, 0]).").

test(the_design_page) :-
    blocks('docs/generator-design.md', 'prolog\n', [Program, Test]),
    with_temporary_folder(Folder,
        ( save(Folder, 'size.pl', Program),
          concolic_in(Folder, ['size.pl', '--time-limit', 50], exit(0), Output)
        )),
    says(Output, Test),
    says(Output, "Tried 3 inputs").

test(the_readme) :-
    blocks('README.md', 'console\n', [Console]),
    blocks('README.md', 'prolog\n', Blocks),
    last(Blocks, Test),
    project_path('examples/durations', Pack),
    with_temporary_folder(Folder,
        ( copy_directory(Pack, Folder),
          concolic_in(Folder, ['.', '-o', 'durations.plt', '--time-limit', 50], exit(0), Report),
          passes(Folder, 'durations.plt'),
          contents(Folder, 'durations.plt', Tests)
        )),
    says(Tests, Test),
    split_string(Console, "\n", "", Lines),
    forall(( member(Line, Lines), Line \== "...", \+ string_concat("$ ", _, Line) ), says(Report, Line)).

test(a_magic_value_inside_a_list,
     throws(error(concolic(counterexample(sorts([0, 31337]), answers([]))), _))) :-
    concolic_check(sorts(+list(integer)), [time_limit(50)]).

test(a_real_failure_beats_a_type_error,
     throws(error(concolic(counterexample(sorts([0, 31337]), _)), _))) :-
    concolic_check(sorts(+list), [time_limit(50)]).

test(an_exception_is_a_finding,
     throws(error(concolic(counterexample(divides(4242),
                                          throws(error(evaluation_error(_), _)))), _))) :-
    concolic_check(divides(+integer)).

test(a_true_property_succeeds) :-
    concolic_check(reverses(+list), [depth(20)]).

outer(Pairs) :-
    \+ memberchk(key-secret, Pairs).

test(a_property_inside_the_unit,
     throws(error(concolic(counterexample(outer([key-secret]), _)), _))) :-
    concolic_check(outer(+list(pair))).

test(plain_files_with_the_same_predicates) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'new.pl', "p(L, N) :- length(L, N)."),
          save(Folder, 'old.pl', "p(L, N) :- ( last(L, stop) -> N = 0 ; length(L, N) )."),
          concolic_in(Folder, ['new.pl', '-e', 'p(+list,-)', '--against', 'old.pl'], exit(1), Output)
        )),
    says(Output, "?- p([stop], A).").

test(check_exits_with_its_verdict) :-
    fixture(properties, File),
    concolic_in('.', [File, '--check', 'divides(+integer)'], exit(1), Found),
    says(Found, "?- divides(4242)."),
    concolic_in('.', [File, '--check', 'reverses(+list)', '--depth', 10], exit(0), None),
    says(None, "No counterexample"),
    says(None, "depth limit of 10").

test(versions_that_differ_without_a_branch) :-
    priced("P is min(N, 1000)", "P is min(N, 1001)", exit(1), Output),
    says(Output, "?- price(1001, A)."),
    says(Output, "The new version answers A = 1000."),
    says(Output, "The old version answers A = 1001.").

test(versions_of_which_one_loops) :-
    priced("( N =:= 77 -> rate(N, P) ; P = N )", "P = N", exit(1), Output),
    says(Output, "The new version does not terminate.").

test(versions_that_agree) :-
    priced("( N < 0 -> P is -N ; P = N )", "( N > 0 -> P = N ; P is 0 - N )", exit(0), Output),
    says(Output, "No difference").

test(documented_determinism) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl',
               "%! sign(+N:integer, -S) is det.\n\c
                sign(N, S) :- ( N > 0 -> S = 1 ; N < 0 -> S = -1 ).\n\c
                %! larger(+A:integer, +B:integer, -C) is semidet.\n\c
                larger(A, B, A) :- A >= B.\nlarger(A, B, B) :- A =< B.\n\c
                %! size(+List, -N) is det.\n\c
                size([], 0).\nsize([_|T], s(N)) :- size(T, N).\n\c
                %! small(+N:between(0,0)) is semidet.\nsmall(N) :- N < 3.\nsmall(N) :- N > 9.\n"),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt'], exit(0), Report)
        )),
    says(Report, "is det, but sign(0, A) fails"),
    says(Report, "answers twice"),
    says(Report, "small(0) leaves a choice point"),
    \+ sub_string(Report, _, _, _, "but size(").

% Only its callers keep parity/2 from other numbers, and stored/1 from an empty table.
test(documented_determinism_behind_the_entries) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl',
               ":- module(p, [trend/2, kept/1]).\n:- use_module(sign).\n:- dynamic item/1.\n\c
                %! trend(+N:integer, -T) is nondet.\n\c
                trend(N, S-P) :- sign(N, S), Bit is N mod 2, parity(Bit, P).\n\c
                %! parity(+Bit:integer, -P) is det.\nparity(0, even).\nparity(1, odd).\n\c
                %! kept(-X) is nondet.\nkept(X) :- assertz(item(1)), stored(X).\n\c
                %! stored(-X) is det.\nstored(X) :- item(X), !.\n"),
          save(Folder, 'sign.pl',
               ":- module(sign, [sign/2]).\n%! sign(+N:integer, -S) is det.\n\c
                sign(N, S) :- ( N > 0 -> S = 1 ; N < 0 -> S = -1 ).\n"),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt'], exit(0), Report)
        )),
    says(Report, "is det, but sign:sign(0, A) fails"),
    \+ sub_string(Report, _, _, _, "but p:").

:- end_tests(findings).
