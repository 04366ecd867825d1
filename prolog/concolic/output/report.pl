:- module(concolic_report,
          [ print_report/3,             % +Report, +Destination, +Stream
            print_finding/2,            % +Report, +Stream
            predicate_coverage/2,       % +Coverage, -Rows
            reachable/1,                % +Clause
            gap/2,                      % +Clause, -Gap
            predicate_text/2            % +PI, -Text
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, list_to_set/2, max_list/2, member/2]).
:- use_module('../common/literal').
:- use_module(wording).

/** <module> The report for people
*/

%!  print_report(+Report, +Destination, +Stream) is det.
%
%   Destination is the file that the tests went to, or `none`.

print_report(Report, Destination, Out) :-
    include(reachable, Report.coverage, Reachable),
    predicate_coverage(Reachable, Rows),
    print_table(Rows, Out),
    section(Out, "Not covered", uncovered_line(Reachable)),
    section(Out, "Not reachable from the entries", unreachable_line(Report.coverage)),
    section(Out, "Inputs that throw", throw_line(Report.tests)),
    section(Out, "Blocked", blocked_line(Report.tests)),
    section(Out, "Not as deterministic as documented", violation_line(Report.violations)),
    nl(Out),
    print_search(Report, Out),
    (   Report.unchecked == true
    ->  format(Out, "The tests could not be tried in a new process.~n", [])
    ;   true
    ),
    length(Report.tests, Count),
    plural(Count, test, Tests),
    (   Destination == none
    ->  format(Out, "Generated ~s.~n", [Tests])
    ;   format(Out, "Wrote ~s to ~w.~n", [Tests, Destination])
    ).

%!  reachable(+Clause) is semidet.

reachable(clause(_, _, Reach, _)) :-
    Reach \== unreachable.

section(Out, Title, Generator) :-
    findall(Line, call(Generator, Line), Lines),
    (   Lines == []
    ->  true
    ;   format(Out, "~n~s:~n", [Title]),
        forall(member(Line, Lines), format(Out, "  ~s~n", [Line]))
    ).

plural(Count, Noun, Text) :-
    (   Count =:= 1
    ->  format(string(Text), "1 ~w", [Noun])
    ;   format(string(Text), "~D ~ws", [Count, Noun])
    ).

%!  predicate_coverage(+Coverage, -Rows) is det.
%
%   Rows has row(PI, Entered, Succeeded, Branches) for each predicate, with
%   each figure as Covered/Total.

predicate_coverage(Coverage, Rows) :-
    maplist(arg(1), Coverage, PIs0),
    list_to_set(PIs0, PIs),
    maplist(row(Coverage), PIs, Rows).

row(Coverage, PI, row(PI, Entered, Succeeded, Branches)) :-
    findall(Target, ( member(clause(PI, _, _, Targets), Coverage), member(Target, Targets) ), All),
    maplist(fraction(All), [entered, exited, branch], [Entered, Succeeded, Branches]).

fraction(Targets, Kind, Covered/Total) :-
    findall(Hits, ( member(Target-Hits, Targets), functor(Target, Kind, _) ), Counts),
    include(<(0), Counts, Hit),
    length(Hit, Covered),
    length(Counts, Total).

%!  predicate_text(+PI, -Text) is det.

predicate_text(Module:Name/Arity, Text) :-
    (   Module == user
    ->  format(string(Text), "~q/~d", [Name, Arity])
    ;   format(string(Text), "~q:~q/~d", [Module, Name, Arity])
    ).

print_table(Rows, Out) :-
    foldl(add_row, Rows, row(total, 0/0, 0/0, 0/0), Total),
    append(Rows, [Total], All),
    maplist(row_cells, All, Lines0),
    Lines = [["Predicate", "Entered", "Succeeded", "Branches"]|Lines0],
    findall(Length, ( member([Name|_], Lines), string_length(Name, Length) ), Lengths),
    max_list(Lengths, Width),
    forall(member([Name, A, B, C], Lines),
           format(Out, "~s~t~*|~t~s~11+~t~s~11+~t~s~11+~n", [Name, Width, A, B, C])).

add_row(row(_, A, B, C), row(Name, A0, B0, C0), row(Name, A1, B1, C1)) :-
    maplist(add_fraction, [A, B, C], [A0, B0, C0], [A1, B1, C1]).

add_fraction(A/B, C/D, E/F) :-
    E is A + C,
    F is B + D.

row_cells(row(PI, A, B, C), [Name|Cells]) :-
    (   PI == total
    ->  Name = "Total"
    ;   predicate_text(PI, Name)
    ),
    maplist(cell, [A, B, C], Cells).

cell(Covered/Total, Text) :-
    (   Total =:= 0
    ->  Text = "-"
    ;   format(string(Text), "~d/~d", [Covered, Total])
    ).

%!  gap(+Clause, -Gap) is semidet.
%
%   Gap is the first thing that the coverage of Clause lacks: `not_entered`,
%   `only_blocked`, `not_succeeded` or `branch_not_taken`.

gap(clause(_, _, seen, [entered(_)-0|_]), Gap) :-
    !,
    Gap = only_blocked.
gap(clause(_, _, _, Targets), Gap) :-
    member(Target-Gap, [ entered(_)-not_entered, exited(_)-not_succeeded,
                         branch(_)-branch_not_taken ]),
    memberchk(Target-0, Targets),
    !.

uncovered_line(Coverage, Line) :-
    member(Clause, Coverage),
    gap(Clause, Gap),
    memberchk(Gap-Words, [ not_entered-"never entered", not_succeeded-"never succeeded",
                           only_blocked-"entered only by goals that loop or are blocked",
                           branch_not_taken-"a branch was never taken" ]),
    place_text(Clause, Place),
    format(string(Line), "~s: ~s", [Place, Words]).

unreachable_line(Coverage, Line) :-
    member(Clause, Coverage),
    \+ reachable(Clause),
    place_text(Clause, Line).

place_text(clause(PI, File:Line, _, _), Text) :-
    short_path(File, Path),
    predicate_text(PI, Name),
    format(string(Text), "~w:~d: ~s", [Path, Line, Name]).

throw_line(Tests, Line) :-
    member(Test, Tests),
    Test.outcome = throws(_),
    shown(Test.goal, Goal),
    result_text(Test.goal, Test.outcome, Result),
    format(string(Line), "~s ~s", [Goal, Result]).

blocked_line(Tests, Line) :-
    member(Test, Tests),
    Test.outcome = blocked(Why),
    skipped_line([Test.goal-Why], Line).

skipped_line(Skipped, Line) :-
    member(Goal-Why, Skipped),
    shown(Goal, Shown),
    blocked_text(Why, Text),
    format(string(Line), "~s: ~s", [Shown, Text]).

violation_line(Violations, Line) :-
    member(violation(Label, Det, How, Goal), Violations),
    memberchk(How-Words, [ fails-"fails", answers_twice-"answers twice",
                           choice_point-"leaves a choice point" ]),
    shown(Goal, Shown),
    format(string(Line), "~s is ~w, but ~s ~s", [Label, Det, Shown, Words]).

print_search(Report, Out) :-
    Search = Report.search,
    (   Search.concrete == []
    ->  true
    ;   findall(Text, ( member(PI, Search.concrete), predicate_text(user:PI, Text) ), Texts),
        atomic_list_concat(Texts, ', ', Joined),
        format(Out, "Run on concrete values only: ~w.~n", [Joined])
    ),
    (   Search.unsolved =:= 0
    ->  true
    ;   plural(Search.unsolved, 'path condition', Conditions),
        format(Out, "The solvers gave up on ~s.~n", [Conditions])
    ),
    (   Search.faults =:= 0
    ->  true
    ;   plural(Search.faults, input, Lost),
        format(Out, "Lost ~s to an internal error.~n", [Lost])
    ),
    plural(Search.runs, input, Inputs),
    stop_text(Search.stop, Report.session, Stop),
    format(Out, "Tried ~s, until ~s.~n", [Inputs, Stop]).

stop_text(time_limit, Session, Text) :-
    !,
    format(string(Text), "the time limit of ~w s", [Session.time_limit]).
stop_text(depth, Session, Text) :-
    !,
    format(string(Text), "no path was left within the depth limit of ~d", [Session.depth]).
stop_text(Stop, _, Text) :-
    memberchk(Stop-Text,
              [ covered-"everything reachable was covered",
                exhausted-"no path was left to try",
                no_progress-"every clause was entered and nothing new turned up",
                found-"the finding",
                unconfirmed-"a finding that did not repeat when it was run again",
                interrupted-"the search was interrupted" ]).

%!  print_finding(+Report, +Stream) is det.

print_finding(Report, Out) :-
    finding(Report.finding, Report, Out),
    section(Out, "Inputs that could not be judged", skipped_line(Report.skipped)),
    nl(Out),
    print_search(Report, Out).

finding(none, Report, Out) :-
    maplist(get_dict(label), Report.entries, Labels),
    atomic_list_concat(Labels, ', ', Joined),
    (   Report.entries = [Entry|_], get_dict(old, Entry, _)
    ->  format(Out, "No difference found in ~w.~n", [Joined])
    ;   format(Out, "No counterexample found to ~w.~n", [Joined])
    ).
finding(counterexample(Goal, Result), _, Out) :-
    shown(Goal, Shown),
    result_text(Goal, Result, Text),
    format(Out, "Counterexample:~n~n    ?- ~s.~n~nIt ~s.~n", [Shown, Text]).
finding(difference(Goal, New, Old), _, Out) :-
    shown(Goal, Shown),
    result_text(Goal, New, NewText),
    result_text(Goal, Old, OldText),
    format(Out, "Difference:~n~n    ?- ~s.~n~nThe new version ~s.~nThe old version ~s.~n",
           [Shown, NewText, OldText]).
