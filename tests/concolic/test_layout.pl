:- module(test_layout, []).

/** <module> Rules for the generator's own source */

:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(prolog_source)).
:- use_module(harness).

% Each imports only from those before it. The interpreter and the probes are layers of their own.
folders([ common, process, 'exec/trace', 'exec/probe', program, input, exec, solve, search, oracle,
          suite, output, driver ]).

source(File) :-
    project_path('prolog/concolic', Root),
    directory_member(Root, File, [recursive(true), extensions([pl])]).

folder(File, Folder) :-
    project_path('prolog/concolic', Root),
    atom_concat(Root, Rest, File),
    folders(Folders),
    (   member(Folder, Folders),
        atomic_list_concat([/, Folder, /], Prefix),
        sub_atom(Rest, 0, _, _, Prefix)
    ->  true
    ;   Folder = Rest
    ).

source_term(File, Term, Expanded) :-
    source(File),
    setup_call_cleanup(prolog_open_source(File, In), read_all(In, Pairs), prolog_close_source(In)),
    member(Term-Expanded, Pairs).

read_all(In, Pairs) :-
    prolog_read_source_term(In, Term, Expanded, []),
    (   Term == end_of_file
    ->  Pairs = []
    ;   Pairs = [Term-Expanded|Rest],
        read_all(In, Rest)
    ).

import(File, Imported) :-
    source_term(File, (:- Directive), _),
    Directive =.. [Load, Spec|_],
    memberchk(Load, [use_module, reexport, autoload, include, ensure_loaded]),
    Spec \= library(_),
    absolute_file_name(Spec, Imported, [relative_to(File), extensions([pl]), access(read)]).

upwards(From, To) :-
    folders(Folders),
    \+ ( append(_, [To|Later], Folders), memberchk(From, [To|Later]) ).

% The compiler puts a function on a dict before the goal or the body that has it, so
% findall(D.key, member(D, Ds), L) looks into an unbound variable.
early_lookup((Head :- Body)) :-
    \+ \+ ( numbervars(Head, 0, _), unbound_lookup(Body) ).

unbound_lookup(Goal) :-
    nonvar(Goal),
    (   Goal =.. ['.', Dict|_], var(Dict)
    ->  true
    ;   Goal =.. [Control|Parts], memberchk(Control, [',', ;, ->, *->, \+, forall])
    ->  member_in_turn(Parts)
    ;   Goal = findall(_, Inner, _), \+ \+ unbound_lookup(Inner)
    ).

member_in_turn([Goal|Goals]) :-
    (   \+ \+ unbound_lookup(Goal)
    ->  true
    ;   numbervars(Goal, 0, _),
        member_in_turn(Goals)
    ).

:- begin_tests(layout).

test(imports_run_one_way, all(File-Imported == [])) :-
    import(File, Imported),
    folder(File, From),
    folder(Imported, To),
    upwards(From, To).

test(no_module_sees_the_operators_of_the_program, all(File == [])) :-
    project_path(prolog, Folder),
    directory_member(Folder, File, [recursive(true), extensions([pl])]),
    read_file_to_string(File, Text, []),
    sub_string(Text, 0, _, _, ":- module("),
    \+ sub_string(Text, _, _, _, ":- set_module(base(system)).").

test(a_wrong_import_would_show) :-
    once(( import(File, Imported), folder(File, search), folder(Imported, process) )),
    upwards(process, search),
    upwards(process, unknown).

test(the_driver_loads_nothing_that_runs_the_program, Output == "[]") :-
    project_path('prolog/concolic/driver/cli', Driver),
    format(atom(Goal),
           "use_module(~q), include([M]>>module_property(M, file(_)), \c
            [concolic_interpreter, concolic_isolate, concolic_load], Ms), print(Ms)", [Driver]),
    run_prolog(['-g', Goal, '-t', halt], [], exit(0), Output).

test(nothing_is_left_to_the_autoloader) :-
    findall(File, ( source(File), \+ sub_atom(File, _, _, _, '/support/') ), Files),
    format(atom(Goal),
           "set_prolog_flag(autoload, explicit), use_module(library(check)), \c
            use_module(~q, []), list_undefined", [Files]),
    run_prolog(['--on-warning=status', '-g', Goal, '-t', halt], [], exit(0), _).

test(dicts_are_bound_when_they_are_looked_into, all(File-Name == [])) :-
    source_term(File, _, Clause),
    Clause =.. [_, Head, Body],
    early_lookup((Head :- Body)),
    functor(Head, Name, _).

test(an_early_lookup_would_show) :-
    term_string(Term, "p(Ds, L) :- findall(D.key, member(D, Ds), L)"),
    expand_term(Term, Clause),
    early_lookup(Clause).

:- end_tests(layout).
