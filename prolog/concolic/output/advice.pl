:- module(concolic_advice,
          [ advice/4,                   % +Report, +Clause, +Gap, -Text
            left_out/3                  % +Report, -Words, -Paths
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/2, member/2]).
:- use_module('../common/goals', [chr_rule/1]).
:- use_module('../common/paths', [within/2]).

/** <module> What the user can do about code that got no test
*/

%!  advice(+Report, +Clause, +Gap, -Text) is det.
%
%   Text ends the line about that Gap in a Clause of the coverage, and may be empty.

advice(Report, Clause, Gap, Text) :-
    (   Gap \== only_blocked,
        memberchk(Clause.predicate-Route, Report.outline.routes),
        route_advice(Route, Clause.predicate, Report.outline.readers, Found)
    ->  Text = Found
    ;   Text = ""
    ).

route_advice(entry(Module:Top), _, Readers, Text) :-
    (   memberchk(Module:Top, Readers)
    ->  format(string(Text), "; try --samples with a file on which ~q gets there", [Top])
    ;   format(string(Text), "; try a --seed of ~q that gets there", [Top])
    ).
route_advice(unused(Module:Top), PI, _, Text) :-
    \+ chr_rule(Module:Top),
    format(atom(Entry), "~q", [Top]),
    atomic_list_concat(Parts, '\'', Entry),
    atomic_list_concat(Parts, '\'\\\'\'', ForShell),
    ( PI == Module:Top -> Why = "" ; Why = ", which leads to it" ),
    format(string(Text), "; try --entry '~w'~s", [ForShell, Why]).

%!  left_out(+Report, -Words, -Paths) is nondet.
%
%   The Prolog files at Paths are in a folder that was given, but were not loaded. Words say why.

left_out(Report, Words, Paths) :-
    Report.versions = [Version|_],
    get_dict(plan, Version, Plan),
    ( Report.own_tests == none -> Tests = [] ; Tests = Report.own_tests.files ),
    append([Version.about.files, Version.about.included, Tests], Loaded),
    Omitted = Plan.left_out,
    bagof(Path, ( member(Path-Why, Omitted), unloaded(Loaded, Path) ), Paths),
    reason(Why, Words).

unloaded(Loaded, Path) :-
    \+ ( member(File, Loaded), within(Path, File) ).

reason(name, "as tests, examples or scripts").
reason(plain, "as plain files that nothing loads").
reason(outside(Folder), Words) :-
    file_base_name(Folder, Name),
    format(string(Words), "as outside ~w/", [Name]).
