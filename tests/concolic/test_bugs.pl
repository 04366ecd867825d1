:- module(test_bugs, []).

/** <module> Each check reports its kind of mistake, and is silent on the corrected program */

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

:- unhurried.

% Found has Class-Kind-Line for each finding on p.pl, and Run its `report`, `json` and `tests`.
findings(Folder, File, Status, Found, _{report:Report, json:Json, tests:Tests}) :-
    concolic_in(Folder, [File, '--strict', '-o', 't.plt', '--json', 'r.json', '-j', 1], exit(Status), Report),
    json_report(Folder, 'r.json', Json),
    contents(Folder, 't.plt', Tests),
    findall(Class-Kind-Line,
            ( member(List, [bugs, hints, determinism]),
              member(Finding, Json.List),
              Line = Finding.line,
              atom_string(Class, Finding.class),
              atom_string(Kind, Finding.kind)
            ),
            Unsorted),
    sort(2, @=<, Unsorted, Found).

case(Name, Status, Found, Run) :-
    format(atom(File), '~w.pl', [Name]),
    with_fixtures(bugs, Folder,
        ( findings(Folder, File, Status, Found, Run),
          ( Status =:= 1 -> passes(Folder, 't.plt') ; true )
        )).

:- begin_tests(bugs).

test(a_case_and_its_corrected_twin,
     [ forall(member(Name-Finding-Part,
                     [ dead_clause-(bug-always_raises-4)-"is/2 throws instantiation_error on every input",
                       not_monotonic-(hint-gains-3)-"band(90, A) answers A = gold, yet band(90, silver) succeeds",
                       overlap-(hint-catch_all-5)-"capped([11], A) answers A = [10] ; A = [11]",
                       own_value-(bug-raises-12)-"(tally_new(A), tally_mean(A, B))",
                       residual_output-(bug-unbound_output-6)-"leaves it unbound",
                       two_modes-(bug-modes_disagree-7)-"offset_byte(A, 64) answers A = -192",
                       undefined_call-(bug-undefined-6)-"surchage/2, which is not defined; the nearest is surcharge/2"
                     ])) ]) :-
    Finding = Class-_-Line,
    ( Class == bug -> Status = 1 ; Status = 0 ),
    case(Name, Status, [Finding], Run),
    format(string(Place), "~n  ~w.pl:~d: ", [Name, Line]),
    says(Run.report, Place),
    says(Run.report, Part),
    ( Class == bug -> says(Run.tests, "fixme('records a bug in ") ; \+ sub_string(Run.tests, _, _, _, "fixme") ),
    case(corrected/Name, 0, [], _).

test(a_property_that_loops_after_an_answer) :-
    Property = ['--check', 'one_way(+between(0,5))'],
    with_fixtures(bugs, Folder,
        ( concolic_in(Folder, ['late_loop.pl'|Property], exit(1), Report),
          concolic_in(Folder, ['corrected/late_loop.pl'|Property], exit(0), _)
        )),
    says(Report, "It does not terminate.").

:- end_tests(bugs).
