% Counts the static clauses under a path that a goal enters, with SWI-Prolog's coverage library.
%   swipl entered.pl -- PATH GOAL FILE...        prints ENTERED/CLAUSES, then whether GOAL succeeded
:- module(entered, []).
:- use_module(library(plunit)).
:- initialization(main, main).
:- dynamic entered/1.

:- if(exists_source(library(prolog_coverage))).
:- use_module(library(prolog_coverage), [coverage/2]).
:- multifile prolog_coverage:report_hook/2.
prolog_coverage:report_hook(Succeeded, Failed) :- record(Succeeded, Failed).
:- else.
:- use_module(library(test_cover), [show_coverage/2 as coverage]).
:- multifile prolog_cover:report_hook/2.
prolog_cover:report_hook(Succeeded, Failed) :- record(Succeeded, Failed).
:- endif.

record(Succeeded, Failed) :-
    forall(( member(Ref, Succeeded) ; member(Ref, Failed) ), assertz(entered(Ref))).

main([Path, Written|Files]) :-
    absolute_file_name(Path, Prefix),
    load_files(user:Files, []),
    term_to_atom(Goal, Written),
    coverage(entered:( catch(user:Goal, _, fail) -> flag(passed, _, 1) ; true ), []),
    findall(Ref, own_clause(Prefix, Ref), Found),
    sort(Found, Refs),
    include(entered, Refs, Entered),
    maplist(length, [Entered, Refs], [Count, Total]),
    ( flag(passed, 1, 1) -> Verdict = pass ; Verdict = fail ),
    format(user_output, "~n~d/~d ~w~n", [Count, Total, Verdict]),
    halt(0).

own_clause(Prefix, Ref) :-
    source_file(File), sub_atom(File, 0, _, _, Prefix), \+ file_name_extension(_, plt, File),
    source_file(Module:Head, File),
    \+ predicate_property(Module:Head, dynamic),
    \+ hook(Module:Head),
    functor(Head, Name, _), \+ sub_atom(Name, 0, _, _, $),
    nth_clause(Module:Head, _, Ref),
    clause_property(Ref, source(File)).

hook(Module:Head) :-
    predicate_property(Module:Head, multifile),
    memberchk(Module, [user, prolog, sandbox, error, system, chr, delay, typedef, prolog_colour, html_write, http]).
