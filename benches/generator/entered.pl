:- module(entered, []).

/** <module> Which clauses a goal enters, by SWI-Prolog's own count

    swipl entered.pl -- RESULT PATH GOAL FILE ...

Loads the files and runs GOAL under the coverage library. Writes to RESULT the term
entered(Verdict, Counts). Verdict is `passed` or `failed`. Counts has
(Module:Name/Arity)-(Entered/Clauses) for each static predicate of a file whose name
starts with PATH.

The GOAL `bodies` runs the plunit tests without plunit, which itself calls the
libraries that are measured.

The GOAL suite(Tests, Goal) is for a suite of any kind. It loads the files Tests and calls Goal,
and all that counts, as a suite may run while it loads. It may also fail or halt.
*/

:- use_module(library(aggregate)).
:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(library(pairs)).
:- use_module(library(plunit)).
:- use_module(library(prolog_wrap)).

:- initialization(main, main).

:- dynamic entered/1, passed/0.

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

main([Result, Path, Written|Files]) :-
    load_files(user:Files, []),
    term_to_atom(Named, Written),
    goal(Named, Goal),
    ignore(catch(Goal, _, true)),       % What it loads may call the program's expansions.
    coverage(entered:( catch(Goal, _, fail) -> assertz(passed) ; true ), []),
    ( passed -> Verdict = passed ; Verdict = failed ),
    findall(PI-Ref, ( own_clause(Path, PI, Ref), \+ in_suite(Named, Ref) ), Found),
    sort(Found, Clauses),
    group_pairs_by_key(Clauses, Groups),
    findall(PI-Share, ( member(PI-Refs, Groups), share(Refs, Share) ), Counts),
    setup_call_cleanup(open(Result, write, Out, [encoding(utf8)]),
                       format(Out, "~k .~n", [entered(Verdict, Counts)]),
                       close(Out)),
    halt(0).

goal(bodies, Goal) =>
    findall(Run, test_run(Run), Runs),
    Goal = run_each(Runs).
goal(suite(Tests, Start), Goal) =>
    Goal = without_halt(run_each([load_files(user:Tests, []), user:Start])).
goal(Named, Goal) =>
    Goal = user:Named.

without_halt(Goal) :-
    setup_call_cleanup(wrap_predicate(system:halt(_), entered, _, true), Goal,
                       unwrap_predicate(system:halt/1, entered)).

test_run(( Setup, forall(Body, true) )) :-
    current_test(_, _, _, Body, Options),
    \+ memberchk(blocked(_), Options),
    ( memberchk(setup(Setup), Options) -> true ; Setup = true ).

run_each([]).
run_each([Run|Runs]) :-
    \+ \+ ignore(catch(Run, _, true)),
    run_each(Runs).

share(Refs, Entered/Clauses) :-
    length(Refs, Clauses),
    aggregate_all(count, ( member(Ref, Refs), once(entered(Ref)) ), Entered).

% A file of tests may lie among the sources.
in_suite(suite(Tests, _), Ref) :-
    clause_property(Ref, source(Source)),
    member(File, Tests),
    same_file(File, Source).

own_clause(Path, PI, Ref) :-
    source_file(File),
    sub_atom(File, 0, _, _, Path),
    \+ file_name_extension(_, plt, File),
    source_file(Module:Head, File),
    \+ predicate_property(Module:Head, dynamic),
    \+ hook(Module:Head),
    functor(Head, Name, Arity),
    \+ sub_atom(Name, 0, _, _, $),
    nth_clause(Module:Head, _, Ref),
    clause_property(Ref, source(File)),
    PI = Module:Name/Arity.

hook(Module:Head) :-
    predicate_property(Module:Head, multifile),
    memberchk(Module, [ user, prolog, sandbox, error, system, chr, delay, typedef, prolog_colour,
                        html_write, http ]).
