:- module(test_language, []).

/** <module> What the generator can see through */

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(concolic)).
:- use_module(harness).

tests_for(Text, Options, Tests) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'program.pl', Text),
          atom_concat(Folder, '/program.pl', File),
          call_cleanup(concolic_tests(File, Tests, Options), unload_file(File))
        )).

:- begin_tests(language).

test(every_model_reaches_its_branches) :-
    fixture(features, File),
    with_temporary_folder(Folder,
        ( concolic_in(Folder, [File, '-o', 'tests.plt', '--json', 'report.json', '--time-limit', 50],
                      exit(0), Report),
          says(Report, "everything reachable was covered"),
          contents(Folder, 'report.json', Json),
          says(Json, "\"reach/2\""),
          passes(Folder, 'tests.plt')
        )).

test(awkward_answers_survive) :-
    fixture(awkward, File),
    with_temporary_folder(Folder,
        ( concolic_in(Folder, [File, '-o', 'tests.plt'], exit(0), Report),
          says(Report, "14/14"),
          passes(Folder, 'tests.plt'),
          contents(Folder, 'tests.plt', Text),
          says(Text, "'$VAR'(1)"),
          says(Text, "\x65E5\\x1F600\")
        )).

test(a_secret_behind_recursion_and_noise) :-
    tests_for("gate(Noise, Keys, open) :- noise(Noise), same(Keys, [3,1,4,1,5,9,2,6]).
               noise(a). noise(f(X,Y)) :- noise(X), noise(Y). noise(g(X)) :- noise(X).
               same([], []). same([X|Xs], [Y|Ys]) :- X =:= Y, same(Xs, Ys).",
              [entry(gate(+, +list(integer), -)), time_limit(50)], Tests),
    memberchk(test(gate(_, [3,1,4,1,5,9,2,6], _), answers([_])), Tests).

test(endless_answers_are_cut_short,
     Tests =@= [test(nat(_), first_answers([nat(0), nat(s(0)), nat(s(s(0))),
                                            nat(s(s(s(0)))), nat(s(s(s(s(0)))))]))]) :-
    tests_for("nat(0). nat(s(N)) :- nat(N).", [entry(nat(-))], Tests).

test(a_slow_goal_is_not_a_loop, Tests == [test(slow, answers([slow]))]) :-
    tests_for("slow :- down(20000), done. done. down(0) :- !. down(N) :- M is N-1, down(M).",
              [entry(slow), time_limit(50)], Tests).

test(a_slow_goal_is_not_a_loop_beside_bound_outputs) :-
    tests_for("%query: slow(o).
               slow(X) :- X == quick, !, other.
               slow(done) :- down(1500000).
               other. down(0) :- !. down(N) :- M is N-1, down(M).", [time_limit(50)], Tests),
    memberchk(test(slow(X), answers([slow(done)])), Tests),
    var(X).

test(a_caught_limit_is_still_a_loop, Tests == [test(spin, blocked(does_not_terminate))]) :-
    tests_for("spin :- catch(again, _, true). again :- again.", [entry(spin)], Tests).

% With Y unbound, the first clause always wins.
query_goals(Declaration, Options, Goals) :-
    string_concat(Declaration, "\nfirst(_, Y) :- var(Y), !, Y = free.\nfirst(X, f(X)).", Text),
    tests_for(Text, Options, Tests),
    findall(Goal, member(test(Goal, _), Tests), Goals).

test(a_query_output_is_bound_for_what_only_that_reaches, Goals =@= [first(a, _), first(a, f(a))]) :-
    query_goals("%query: first(i,o).", [], Goals).

test(other_outputs_stay_unbound,
     [ forall(member(Declaration-Options, [ "%query: first(+,-)."-[], ":- mode first(+,-)."-[],
                                            "%query: first(i,o)."-[entry(first(i, o))] ])),
       Goals =@= [first(a, _)] ]) :-
    query_goals(Declaration, Options, Goals).

% In a process of its own, as these libraries change how later files are compiled.
command_tests(Text, Entry, Tests) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', Text),
          concolic_in(Folder, ['p.pl', '-e', Entry, '-o', 'p.plt'], exit(0), _),
          contents(Folder, 'p.plt', Tests)
        )).

test(each_branch_of_a_lambda_gets_a_test,
     [forall(member(Import, ["", ":- use_module(library(yall))."]))]) :-
    string_concat(Import, "\nkinds(Ns, Ks) :-
        maplist([N, K]>>(N =:= 1 -> K = one ; N > 40 -> K = big ; K = other), Ns, Ks).", Text),
    command_tests(Text, 'kinds(+list(integer),-)', Tests),
    forall(member(Kind, ["one", "big", "other"]), says(Tests, Kind)).

test(a_built_in_closure_gets_a_test,
     [forall(member(Import, ["", ":- use_module(library(apply_macros))."]))]) :-
    string_concat(Import, "\nnext(Ns, Ms) :- maplist(succ, Ns, Ms).", Text),
    command_tests(Text, 'next(+list(nonneg),-)', Tests),
    says(Tests, "next([2, 3, 1], A)").

test(a_seed_becomes_a_test) :-
    tests_for("hash(Text, Hash) :- term_hash(Text, Hash).", [seed("hash(kept, _)")], Tests),
    memberchk(test(hash(kept, _), answers([_])), Tests).

test(types_are_kept, [ forall(member(Type, [ nonneg, positive_integer, negative_integer, float,
                                             between(3, 5), boolean, oneof([x, y]), chars, codes,
                                             list(atom), pair, string, callable, compound ])),
                       Wrong == [] ]) :-
    tests_for("kind([], nil). kind([_|_], list). kind(X, n) :- number(X), X < 4. kind(_, any).",
              [entry(kind(+Type, -)), time_limit(50), depth(6)], Tests),
    assertion(Tests \== []),
    findall(X, ( member(test(kind(X, _), _), Tests), \+ is_of_type(Type, X) ), Wrong).

:- end_tests(language).
