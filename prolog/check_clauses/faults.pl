:- module(check_clauses_faults,
          [ fault/2                     % +Classes, -Fault
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2, same_length/2]).
:- use_module(library(pldoc), []).
:- use_module(library(prolog_xref), [xref_mode/3, xref_source/2]).
:- use_module(promises).

/** <module> The faults of the loaded predicates, by their PlDoc lines
*/

%!  fault(+Classes, -Fault) is nondet.
%
%   Fault is fault(Clause, Det, Issue), in a module of one of the Classes.
%   Clause is the reference of the clause to point at.

fault(Classes, Fault) :-
    source_file(File),
    findall(Line-Head, checked(Classes, File, Line, Head), [Some|Others]),
    keysort([Some|Others], Heads),
    documented(File, Lines),
    member(_-(Module:Head), Heads),
    declared(Module:Head, Lines, Modes),
    broken_promise(Module:Head, Modes, Fault).

checked(Classes, File, Line, Module:Head) :-
    source_file(Module:Head, File),
    module_property(Module, class(Class)),
    memberchk(Class, Classes),
    predicate_property(Module:Head, line_count(Line)).

% PlDoc keeps the lines only of files that were loaded after it. So we read them again.
documented(File, Lines) :-
    (   exists_file(File)
    ->  xref_source(File, [silent(true), comments(collect)]),
        findall(Mode-Det, xref_mode(File, Mode, Det), Lines)
    ;   Lines = []
    ).

declared(Module:Head, Lines, Modes) :-
    findall(Written-Det,
            ( member(Line-Said, Lines),
              strip_module(Module:Line, Module, Mode),
              subsumes_term(Head, Mode),
              Mode =.. [_|Written],
              ( predicate_property(Module:Head, det) -> Det = det ; Det = Said )
            ),
            Documented),
    (   Documented \== []
    ->  Modes = Documented
    ;   predicate_property(Module:Head, det),
        Head =.. [_|Args],
        same_length(Args, Written),
        maplist(=(undeclared), Written),
        Modes = [Written-det]
    ).

:- multifile prolog:message//1.

prolog:message(check_clauses(fault(Clause, Det, Issue))) -->
    { clause_property(Clause, predicate(_:Indicator)),
      clause_property(Clause, file(File)),
      clause_property(Clause, line_count(Line)),
      copy_term(Issue, Shown),
      numbervars(Shown, 0, _, [singletons(true)])
    },
    [ url(File:Line), ':'-[], nl, '    '-[] ],
    issue_message(Shown, Indicator, Det).

issue_message(missing(Goal), Indicator, Det) -->
    [ '~q is ~w, but no clause matches ~p'-[Indicator, Det, Goal] ].
issue_message(unreachable(Number, HiddenBy), Indicator, _) -->
    { atomic_list_concat(HiddenBy, ' or ', Clauses) },
    [ 'Clause ~d of ~q is unreachable: clause ~w commits first'-[Number, Indicator, Clauses] ].
issue_message(overlap(N, M, Goal), Indicator, Det) -->
    [ '~q is ~w, but clauses ~d and ~d both match ~p'-[Indicator, Det, N, M, Goal] ].
