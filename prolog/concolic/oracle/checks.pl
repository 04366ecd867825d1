:- module(concolic_checks,
          [ bugs/4                      % +Context, +Server, +Results, -Bugs
          ]).
:- set_module(base(system)).
:- use_module(causes).
:- use_module(evidence).
:- use_module(always_raises, []).
:- use_module(catch_all, []).
:- use_module(clause_issues, []).
:- use_module(determinism, []).
:- use_module(inner_calls, []).
:- use_module(modes, []).
:- use_module(output_types, []).
:- use_module(raises, []).
:- use_module(recognisers, []).
:- use_module(same_answer, []).
:- use_module(steadfastness, []).
:- use_module(termination, []).
:- use_module(undefined_calls, []).

/** <module> Bugs that need no property to be seen

A _check_ looks at the results of a group of entries, and runs what it must to be sure. It is a
module with this predicate, where evidence.pl describes Group:

    check(+Group, -Finding) is nondet.

To add one, write that predicate, name its module below, and give its kinds a row in
docs/generator-bugs.md. A _finding_ is a dict of:

  - class: `bug` if it is wrong whatever the author meant, or else `hint`.
  - kind: the name by which the report and the user's comments know it.
  - label, module, goal: the entry, and the goal that shows it.
  - says: Format-Arguments, the sentence for the report. See bug_text/2.
  - predicate, place: where its cause is, as Module:Name/Arity and File:Line.
  - cause: what it has in common with other findings of the same mistake at that place.
  - symptom: how a test would show it. See with_fixme/3.
  - input, entered, stuck: its input, Predicate-Id for each clause that the run has entered, and the
    Id of those that it has not got through.

finding/4 fills in most of these.
*/

% Of two findings with one cause, that of the earlier check is reported.
% Otherwise the slow ones come last.
check(concolic_undefined_calls).
check(concolic_always_raises).
check(concolic_raises).
check(concolic_output_types).
check(concolic_recognisers).
check(concolic_termination).
check(concolic_modes).
check(concolic_determinism).
check(concolic_steadfastness).
check(concolic_catch_all).
check(concolic_same_answer).
check(concolic_clause_issues).
check(concolic_inner_calls).

%!  bugs(+Context, +Server, +Results, -Bugs) is det.
%
%   Bugs has one finding for each cause. Its key `accepted` says whether a comment accepts it.

bugs(Context, Server, Results, Bugs) :-
    with_group(Context, Server, Results, Group,
               findall(Finding, ( check(Check), Check:check(Group, Finding) ), Found)),
    own_causes(Found, Bugs).
