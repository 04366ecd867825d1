:- module(test_bugs, []).

/** <module> Each check reports its kind of mistake, and is silent on the corrected program */

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

:- unhurried.

% Found has Class-Kind-Line for each finding, and Run the `report`, the `json` and the `tests`.
findings(Folder, Files, Status, Found, _{report:Report, json:Json, tests:Tests}) :-
    append(Files, ['--strict', '-o', 't.plt', '--json', 'r.json', '-j', 1], Arguments),
    concolic_in(Folder, Arguments, exit(Status), Report),
    json_report(Folder, 'r.json', Json),
    contents(Folder, 't.plt', Tests),
    findall(Class-Kind-Line,
            ( member(List, [bugs, hints, determinism]),
              member(Finding, Json.List),
              Line = Finding.line,
              maplist(atom_string, [Class, Kind], [Finding.class, Finding.kind])
            ),
            Unsorted),
    sort(2, @=<, Unsorted, Found).

case('dead_clause.pl', bug-always_raises-4, "is/2 throws instantiation_error on every input").
case('not_monotonic.pl', hint-gains-3, "band(90, A) answers A = gold, yet band(90, silver) succeeds").
case('overlap.pl', hint-catch_all-5, "capped([11], A) answers A = [10] ; A = [11]").
case('own_value.pl', bug-raises-12, "(tally_new(A), tally_mean(A, B))").
case('residual_output.pl', bug-unbound_output-6, "leaves it unbound").
case('two_modes.pl', bug-modes_disagree-7, "offset_byte(A, 64) answers A = -192").
case('undefined_call.pl', bug-undefined-6, "surchage/2, which is not defined; the nearest is surcharge/2").

marked(Text, Class-Kind-Number) :-
    split_string(Text, "\n", "", Lines),
    nth1(Number, Lines, Line),
    split_string(Line, " ", "", Words),
    append(_, ["%"|Mark], Words),
    maplist(atom_string, [Class, Kind], Mark),
    memberchk(Class, [bug, hint]).

:- begin_tests(bugs).

test(a_case_has_one_finding, forall(case(File, Class-Kind-Line, Part))) :-
    ( Class == bug -> Status = 1 ; Status = 0 ),
    with_fixtures(bugs, Folder, findings(Folder, [File], Status, [Class-Kind-Line], Run)),
    format(string(Place), "~n  ~w:~d: ", [File, Line]),
    maplist(says(Run.report), [Place, Part]),
    ( Class == bug -> says(Run.tests, "fixme('records a bug") ; \+ sub_string(Run.tests, _, _, _, "fixme") ).

test(the_corrected_twins_have_none, Found == []) :-
    findall(File, case(File, _, _), Files),
    with_fixtures('bugs/corrected', Folder, findings(Folder, Files, 0, Found, _)).

test(each_cause_is_reported_once_unless_accepted, Found == Marked) :-
    with_fixtures(bugs, Folder,
        ( findings(Folder, ['stacks.pl'], 1, Found, Run),
          passes(Folder, 't.plt'),
          contents(Folder, 'stacks.pl', Text)
        )),
    findall(Finding, marked(Text, Finding), Marked),
    Run.json.accepted = [Accepted],
    Accepted.predicate == "stacks:larger/3",
    says(Run.report, "Comments in the program accept 1 finding."),
    forall(( member(Test, Run.json.tests), string_concat("sign(", _, Test.goal) ),
           ( get_dict(fixme, Test, _) -> Test.outcome == "fails" ; Test.outcome \== "fails" )),
    \+ ( member(Test, Run.json.tests), string_concat("larger(", _, Test.goal), get_dict(fixme, Test, _) ).

test(a_property_that_loops_after_an_answer) :-
    Property = ['--check', 'one_way(+between(0,5))'],
    with_fixtures(bugs, Folder,
        ( concolic_in(Folder, ['late_loop.pl'|Property], exit(1), Report),
          concolic_in(Folder, ['corrected/late_loop.pl'|Property], exit(0), _)
        )),
    says(Report, "It does not terminate.").

:- end_tests(bugs).
