:- module(concolic_formats,
          [ write_json/2,               % +Report, +Stream
            write_lcov/2                % +Report, +Stream
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [list_to_set/2, member/2, nth0/3, sum_list/2]).
:- if(exists_source(library(json))).
:- autoload(library(json), [json_write/3]).
:- else.
:- autoload(library(http/json), [json_write/3]).
:- endif.
:- use_module('../common/literal').
:- use_module(report).
:- use_module(wording).

/** <module> The reports for programs: JSON and LCOV

Prolog terms appear in JSON as strings of Prolog text. Keys may be added
within a version, but none is removed or changes its meaning.
*/

%!  write_json(+Report, +Stream) is det.

write_json(Report, Out) :-
    maplist(get_dict(label), Report.entries, Entries),
    Search = Report.search,
    findall(Text, ( member(PI, Search.concrete), predicate_text(user:PI, Text) ), Concrete),
    body(Report, Task, Body),
    json_write(Out,
               json([ format = concolic, version = 1, task = Task, entries = Entries,
                      stop = Search.stop, runs = Search.runs, unsolved = Search.unsolved,
                      concrete = Concrete
                    | Body ]),
               [width(72), tab(1000)]),
    nl(Out).

body(Report, Task, [finding = Finding, skipped = Skipped]) :-
    get_dict(finding, Report, Found),
    !,
    (   Report.entries = [Entry|_], get_dict(old, Entry, _)
    ->  Task = against
    ;   Task = check
    ),
    finding(Found, Finding),
    findall(json([goal = Shown, reason = Reason]),
            ( member(Goal-Why, Report.skipped), shown(Goal, Shown), blocked_text(Why, Reason) ),
            Skipped).
body(Report, tests, [ tests = Tests, predicates = Predicates, uncovered = Uncovered,
                      determinism = Violations ]) :-
    maplist(test, Report.tests, Tests),
    predicate_coverage(Report.coverage, Rows),
    maplist(predicate, Rows, Predicates),
    findall(json([file = Path, line = Line, predicate = Name, gap = Gap, reachable = @(Reachable)]),
            ( member(Clause, Report.coverage),
              gap(Clause, Gap),
              Clause = clause(PI, File:Line, _, _),
              ( reachable(Clause) -> Reachable = true ; Reachable = false ),
              atom_string(File, Path),
              predicate_text(PI, Name)
            ),
            Uncovered),
    findall(json([entry = Label, documented = Det, violation = How, goal = Shown]),
            ( member(violation(Label, Det, How, Goal), Report.violations), shown(Goal, Shown) ),
            Violations).

finding(none, @(null)).
finding(counterexample(Goal, Result), json([goal = Shown, result = Text])) :-
    shown(Goal, Shown),
    result_text(Goal, Result, Text).
finding(difference(Goal, New, Old), json([goal = Shown, new = NewText, old = OldText])) :-
    shown(Goal, Shown),
    result_text(Goal, New, NewText),
    result_text(Goal, Old, OldText).

test(Test, json([goal = Goal, outcome = Kind|Details])) :-
    shown(Test.goal, Goal),
    Test.outcome =.. [Kind|Args],
    details(Kind, Args, Details).

details(fails, [], []) :- !.
details(throws, [Ball], [exception = Text]) :- !, shown(Ball, Text).
details(blocked, [Why], [reason = Text]) :- !, blocked_text(Why, Text).
details(_, [Count], [count = Count]) :- integer(Count), !.
details(_, [Answers], [answers = Texts]) :- maplist(shown, Answers, Texts).

predicate(row(PI, Entered/Clauses, Succeeded/CanSucceed, Taken/Branches),
          json([ predicate = Name, clauses = Clauses, entered = Entered,
                 can_succeed = CanSucceed, succeeded = Succeeded,
                 branches = Branches, taken = Taken ])) :-
    predicate_text(PI, Name).

%!  write_lcov(+Report, +Stream) is det.
%
%   A predicate is a function, and a clause is the line where it starts. The
%   counts are numbers of tests.

write_lcov(Report, Out) :-
    findall(File, member(clause(_, File:_, _, _), Report.coverage), Files0),
    list_to_set(Files0, Files),
    format(Out, "TN:concolic~n", []),
    forall(member(File, Files),
           ( include(in_file(File), Report.coverage, Clauses),
             format(Out, "SF:~w~n", [File]),
             functions(Clauses, Out),
             branches(Clauses, Out),
             lines(Clauses, Out),
             format(Out, "end_of_record~n", [])
           )).

in_file(File, clause(_, File:_, _, _)).

functions(Clauses, Out) :-
    maplist(arg(1), Clauses, PIs0),
    list_to_set(PIs0, PIs),
    findall(Hits,
            ( member(PI, PIs),
              memberchk(clause(PI, _:Line, _, _), Clauses),
              findall(N, member(clause(PI, _, _, [entered(_)-N|_]), Clauses), Counts),
              sum_list(Counts, Hits),
              predicate_text(PI, Text),
              split_string(Text, ",", "", Parts),
              atomic_list_concat(Parts, '\\x2C\\', Name),
              format(Out, "FN:~d,~w~nFNDA:~d,~w~n", [Line, Name, Hits, Name])
            ),
            All),
    totals('FN', All, Out).

branches(Clauses, Out) :-
    findall(Hits,
            ( nth0(Block, Clauses, clause(_, _:Line, _, Targets)),
              Targets = [_-Entered|_],
              findall(N, member(branch(_)-N, Targets), Counts),
              nth0(Branch, Counts, Hits),
              (   Entered =:= 0
              ->  Taken = (-)
              ;   Taken = Hits
              ),
              format(Out, "BRDA:~d,~d,~d,~w~n", [Line, Block, Branch, Taken])
            ),
            All),
    totals('BR', All, Out).

% A line with several clauses counts as its least covered one.
lines(Clauses, Out) :-
    findall(Line-Hits, member(clause(_, _:Line, _, [_-Hits|_]), Clauses), Pairs),
    msort(Pairs, Sorted),
    sort(1, @<, Sorted, Least),
    findall(Hits, ( member(Line-Hits, Least), format(Out, "DA:~d,~d~n", [Line, Hits]) ), All),
    totals('L', All, Out).

totals(Prefix, Counts, Out) :-
    include(<(0), Counts, Hit),
    length(Counts, Found),
    length(Hit, Covered),
    format(Out, "~wF:~d~n~wH:~d~n", [Prefix, Found, Prefix, Covered]).
