:- module(test_bare, []).
:- use_module(library(plunit)).
:- use_module(library(selective_unification)).
:- use_module('../support/subprocess').

% The foreign library in a Prolog of its own, with and without the module that wraps it.

load(use_foreign_library(Library)) :-
    absolute_file_name(selective_unification_lib(selective_unification), Library,
                       [file_type(executable), access(read)]).

% What the Goals print, each called from the command line in turn.
prints(Goals, Output) :-
    current_prolog_flag(executable, Prolog),
    findall(Argument,
            ( member(Goal, Goals), format(atom(Text), "~k", [Goal]), member(Argument, ['-g', Text]) ),
            Arguments),
    project_path('.', Root),
    run(Prolog, ['-f', none, '-p', 'library=prolog', '-t', halt|Arguments], [cwd(Root)], _, Output).

answers(Template, Goal, ( findall(Template, Goal, All), print(All) )).

query(I, selective_unify(p(X), [], [], [X], I), "[p(a)]").
query(I, selective_unify(p(X), [], [(p(N) :- N < 3)], [X], I, [types([X-nonneg]), guards(true)]),
      "[p(3)]").
query(I, selective_solution(p(X), [], [p(b)], [X], I, [signature([a, b, c])]), "[p(a),p(c)]").
query(S, ( selective_heads([p(0)], H), selective_subset(p(X), H, [X], S, _, []) ), "[[],[1]]").
query(C, selective_conflict(p(_), [p(a)], [p(_)], [], C, []), "[[]-[1]]").

:- begin_tests(bare).

test(the_whole_solver, [forall(query(Template, Goal, Expected)), Output == Expected]) :-
    load(Load),
    answers(Template, Goal, Print),
    prints([Load, Print], Output).

test(in_each_module_that_loads_it, Output == "[p(a)][p(a)]") :-
    load(Load),
    answers(I, selective_unify(p(X), [], [], [X], I, []), Print),
    prints([first:Load, second:Load, first:Print, second:Print], Output).

test(beside_the_wrapper, [forall(member(Order, [[Load, Use], [Use, Load]])), Output == "[p(b)]"]) :-
    load(Bare),
    Load = bare:Bare,
    Use = use_module(library(selective_unification)),
    answers(I, ( dif(X, a), selective_unify(p(X), [], [], [X], I, [constraints(true)]) ), Print),
    append(Order, [Print], Goals),
    prints(Goals, Output).

test(prepared_heads_are_not_saved, true(sub_string(Output, _, _, _, "Cannot save"))) :-
    with_temporary_folder(
        Folder,
        ( directory_file_path(Folder, state, State),
          prints([ use_module(library(selective_unification)),
                   ( selective_heads([p(0)], Heads), assertz(kept(Heads)) ),
                   qsave_program(State, [autoload(false)])
                 ],
                 Output)
        )).

:- end_tests(bare).
