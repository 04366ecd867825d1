:- module(test_opening, []).

/** <module> The stages that open a search: seeding, and solving for tokens */

:- use_module(library(aggregate)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

% The tests of p.pl pass and enter every clause.
covered(Folder, Report) :-
    concolic_in(Folder, ['p.pl', '-o', 'p.plt', '--json', 'p.json', '--time-limit', 1000], exit(0), _),
    passes(Folder, 'p.plt'),
    json_report(Folder, 'p.json', Report),
    [File] = Report.files,
    assertion(File.entered == File.clauses).

report(Text, Report) :-
    with_temporary_folder(Folder, ( save(Folder, 'p.pl', Text), covered(Folder, Report) )).

fixture_report(Name, Report) :-
    fixture(Name, File),
    contents(/, File, Text),
    report(Text, Report).

has_goal(Report, Part) :-
    member(Test, Report.tests),
    sub_string(Test.goal, _, _, _, Part),
    !.

:- begin_tests(opening).

% Each clause has the goals `entered` and `exited`.
test(one_seed_covers_each_clause, Runs-Covered == 6-12) :-
    report(":- module(p, [rate/2, kind/2]).
            %! rate(+Amount:integer, -Rate) is det.
            rate(X, low) :- X < 1000, !.
            rate(X, middle) :- X =< 90000, !.
            rate(_, high).
            %! kind(+Term, -Kind) is det.
            kind(pair(X, Y), Kind), X == Y => Kind = same.
            kind(pair(X, Y), Kind), integer(X), integer(Y), X + 7 < Y => Kind = apart.
            kind(_, Kind) => Kind = other.
           ", Report),
    _{inputs:Runs, covered:Covered} :< Report.stages.seeding.

test(a_parser_is_reached_through_its_lexer,
     forall(member(Name-Part, ['inputs/orders_in_words'-"is empty then stop", 'inputs/statements'-"step"]))) :-
    fixture_report(Name, Report),
    has_goal(Report, Part),
    aggregate_all(sum(Count), ( get_dict(Stage, Report.stages, Counts), \+ memberchk(Stage, [seeding, tokens]),
                                get_dict(covered, Counts, Count) ),
                  ByOthers),
    assertion(Report.stages.tokens.covered > ByOthers).

:- end_tests(opening).
