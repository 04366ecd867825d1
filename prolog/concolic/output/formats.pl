:- module(concolic_formats,
          [ write_json/2,               % +Report, +Stream
            write_lcov/2                % +Report, +Stream
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [member/2, nth0/3, sum_list/2]).
:- if(exists_source(library(json))).
:- autoload(library(json), [json_write/3]).
:- else.
:- autoload(library(http/json), [json_write/3]).
:- endif.
:- use_module('../common/literal').
:- use_module(bugs).
:- use_module(scores).
:- use_module(tallies).
:- use_module(wording).
:- autoload(update_report, [update_json/2]).

/** <module> The reports for programs: JSON and LCOV

Prolog terms appear in JSON as strings of Prolog text. Keys may be added
within a version, but none is removed or changes its meaning.
*/

%!  write_json(+Report, +Stream) is det.

write_json(Report, Out) :-
    findall(Label, member(Label-_, Report.outline.entries), Entries),
    Search = Report.search,
    findall(Text, ( member(PI, Search.concrete), predicate_text(user:PI, Text) ), Concrete),
    findall(json([goal = Shown, reason = Reason]),
            ( member(lost(_, goal(_:Goal), Cause), Report.lost),
              shown(Goal, Shown),
              blocked_text(lost(Cause), Reason)
            ),
            Lost),
    findall(Text,
            ( member(Version, Report.versions), member(Note, Version.loaded.notes),
              held_text(Note, _, Text)
            ),
            Held),
    our_faults(Report, Errors),
    maplist(message_text, Errors, Faults),
    findall(json([goal = Shown|Keys]),
            ( member(Part-Goal, Report.uncompared), shown(Goal, Shown), uncompared(Part, json(Keys)) ),
            Uncompared),
    dict_pairs(Search.stages, _, Counts),
    maplist(stage, Counts, Stages),
    body(Report.task, Report, Body),
    json_write(Out,
               json([ format = concolic, version = 1, task = Report.task, entries = Entries,
                      stop = Search.stop, complete = @(Search.complete), runs = Search.runs,
                      traced = Search.traced, stages = json(Stages),
                      judged = Search.judged, answered = Search.answered,
                      unsolved = Search.unsolved, concrete = Concrete, lost = Lost,
                      held_back = Held, internal_errors = Faults, kernel = @(Report.kernel),
                      not_compared = Uncompared
                    | Body ]),
               [width(72), tab(1000)]),
    nl(Out).

stage(Name-Counts, Name = json([inputs = Counts.runs, covered = Counts.covered])).

body(tests, Report, Body) =>
    maplist(test, Report.tests, Tests),
    maplist(rows(Report.coverage), [predicate, file], [Predicates, Files]),
    (   Report.before == none
    ->  Before = @(null)
    ;   rows(Report.before, file, Before)
    ),
    findall(Gap, uncovered(Report.coverage, Gap), Uncovered),
    maplist(bugs(Report), [determinism, bug, hint, accepted], [Violations, Bugs, Hints, Accepted]),
    ( Report.verified = not(_) -> Verified = none ; functor(Report.verified, Verified, _) ),
    score_json(Report.mutants, Mutants),
    findall(update = Json, ( get_dict(update, Report, Update), update_json(Update, Json) ), Updated),
    Body = [ tests = Tests, predicates = Predicates, files = Files, files_before = Before,
             uncovered = Uncovered, determinism = Violations, bugs = Bugs, hints = Hints,
             accepted = Accepted, verified = Verified,
             mutants = Mutants
           | Updated ].
body(_, Report, Body) =>
    maplist(finding, Report.findings, Findings),
    (   Findings = [First|_]
    ->  true
    ;   First = @(null)
    ),
    findall(json([goal = Shown, reason = Reason]),
            ( member(Goal-Why, Report.skipped), shown(Goal, Shown), blocked_text(Why, Reason) ),
            Skipped),
    maplist(unentered, Report.unentered, Unentered),
    Body = [finding = First, findings = Findings, skipped = Skipped, unentered = Unentered].

uncompared(Part-Why, json([part = Part, reason = Why, text = Text])) :-
    uncompared_text(Part-Why, Text).

unentered(Clause, json([file = Path, line = Clause.line, predicate = Name, version = Clause.version])) :-
    atom_string(Clause.file, Path),
    predicate_text(Clause.predicate, Name).

uncovered(Coverage, json([ file = Path, line = Line, predicate = Name, gap = Gap,
                           reachable = @(Reachable) ])) :-
    member(Clause, Coverage),
    gap(Clause, Gap),
    Line = Clause.line,
    (   reachable(Clause)
    ->  Reachable = true
    ;   Reachable = false
    ),
    atom_string(Clause.file, Path),
    predicate_text(Clause.predicate, Name).

bugs(Report, List, Objects) :-
    all_bugs(Report, Bugs),
    findall(Object, ( member(Bug, Bugs), listed_under(Bug, List), bug(Bug, Object) ), Objects).

listed_under(Bug, List) :-
    (   Bug.accepted == true
    ->  List = accepted
    ;   get_dict(documented, Bug, _)
    ->  List = determinism
    ;   List = Bug.class
    ).

bug(Bug, json([ class = Bug.class, kind = Bug.kind, file = Path, line = Line, predicate = Name,
                entry = Bug.label, module = Module, goal = Goal, text = Text | Determinism ])) :-
    Bug.place = File:Line,
    maplist(atom_string, [File, Bug.module], [Path, Module]),
    predicate_text(Bug.predicate, Name),
    shown(Bug.goal, Goal),
    bug_text(Bug, Text),
    (   get_dict(documented, Bug, Det)
    ->  Determinism = [documented = Det, violation = Bug.kind]
    ;   Determinism = []
    ).

finding(Finding, json([goal = Shown|Details])) :-
    shown(Finding.goal, Shown),
    finding_texts(Finding, Texts),
    (   Texts = [Result]
    ->  Details = [result = Result]
    ;   Texts = [New, Old],
        Details = [new = New, old = Old]
    ).

test(Test, json([goal = Goal, outcome = Kind|Details])) :-
    shown(Test.goal, Goal),
    released_outcome(Test.outcome, Outcome),
    functor(Outcome, Kind, _),
    findall(Detail, detail(Test, Outcome, Detail), Details).

detail(Test, _, fixme = Text) :-
    get_dict(fixme, Test, Reason),
    atom_string(Reason, Text).
detail(_, throws(Ball), exception = Text) :-
    shown(Ball, Text).
detail(Test, blocked(_), reason = Text) :-
    Test.outcome = blocked(Why),
    blocked_text(Why, Text).
detail(_, Outcome, count = Count) :-
    memberchk(Outcome, [count(Count), at_least(Count)]).
detail(_, Outcome, answers = Texts) :-
    memberchk(Outcome, [answers(Answers), first_answers(Answers), answer_set(Answers)]),
    maplist(shown, Answers, Texts).
detail(Test, _, constrained = Texts) :-
    memberchk(Test.outcome, [constrained(Pairs), first_constrained(Pairs)]),
    maplist(shown, Pairs, Texts).
detail(Test, _, changes = Texts) :-
    memberchk(database(Changes), Test.effects),
    maplist(change_text, Changes, Texts).
detail(Test, _, prepended = Texts) :-
    memberchk(database(Changes), Test.effects),
    findall(Text, ( member(prepended(Clause), Changes), shown(Clause, Text) ), Texts),
    Texts \== [].
detail(Test, _, not_compared = Parts) :-
    maplist(uncompared, Test.uncompared, Parts),
    Parts \== [].

% Readers of version 1 know only `asserted` and `retracted`.
change_text(prepended(Clause), Text) => shown(asserted(Clause), Text).
change_text(Change, Text) => shown(Change, Text).

rows(Coverage, Key, Rows) :-
    tallies(Key, Coverage, Tallies),
    maplist(row(Key), Tallies, Rows).

row(Key, row(Value, tally(Entered/Clauses, Succeeded/CanSucceed, Taken/Branches), _),
    json([ Key = Name, clauses = Clauses, entered = Entered, can_succeed = CanSucceed,
           succeeded = Succeeded, branches = Branches, taken = Taken ])) :-
    (   Key == file
    ->  atom_string(Value, Name)
    ;   predicate_text(Value, Name)
    ).

%!  write_lcov(+Report, +Stream) is det.
%
%   A predicate is a function, and a clause is the line where it starts. The
%   counts are numbers of tests.

write_lcov(Report, Out) :-
    tallies(file, Report.coverage, Files),
    format(Out, "TN:concolic~n", []),
    forall(member(row(File, _, Clauses), Files),
           ( format(Out, "SF:~w~n", [File]),
             functions(Clauses, Out),
             branches(Clauses, Out),
             lines(Clauses, Out),
             format(Out, "end_of_record~n", [])
           )).

entries(Clause, Hits) :-
    Clause.hits = [_-Hits|_].

functions(Clauses, Out) :-
    tallies(predicate, Clauses, Predicates),
    findall(Hits,
            ( member(row(PI, _, [First|Others]), Predicates),
              Line = First.line,
              maplist(entries, [First|Others], Counts),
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
            ( nth0(Block, Clauses, Clause),
              _{line:Line, hits:Goals} :< Clause,
              Goals = [_-Entered|_],
              findall(N, member(branch(_)-N, Goals), Counts),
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
    findall(Line-Hits, ( member(Clause, Clauses), Line = Clause.line, entries(Clause, Hits) ), Pairs),
    msort(Pairs, Sorted),
    sort(1, @<, Sorted, Least),
    findall(Hits, ( member(Line-Hits, Least), format(Out, "DA:~d,~d~n", [Line, Hits]) ), All),
    totals('L', All, Out).

totals(Prefix, Counts, Out) :-
    include(<(0), Counts, Hit),
    length(Counts, Found),
    length(Hit, Covered),
    format(Out, "~wF:~d~n~wH:~d~n", [Prefix, Found, Prefix, Covered]).
