:- module(test_solving, []).

/** <module> Paths go to the solver, which gives their inputs */

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(prolog_wrap)).
:- use_module(library(readutil)).
:- use_module(library(solution_sequences)).
:- use_module(library(concolic/exec/trace/interpreter)).
:- use_module(library(concolic/exec/trace/symbolic)).
:- use_module(library(concolic/exec/trace/trace)).
:- use_module(library(concolic/input/calls)).
:- use_module(library(concolic/input/guards)).
:- use_module(library(concolic/input/mode_syntax)).
:- use_module(library(concolic/input/types)).
:- use_module(library(concolic/solve/problem), [is_relation/1]).
:- use_module(library(concolic/solve/solve)).
:- use_module(harness).

% An entry that a comment of an example declares, with ground inputs.
example_entry(Entry) :-
    example(Name, File),
    atom_concat(example_, Name, Module),
    load_files(Module:File, [if(not_loaded)]),
    read_file_to_string(File, Text, []),
    split_string(Text, "\n", "", Lines),
    member(Line, Lines),
    string_concat("%!", Spec, Line),
    read_mode(Spec, Term),
    mode_entry(lenient, Module, Term, Entry),
    \+ memberchk(open(_), Entry.arguments).

traced(Entry, Input, Path) :-
    trie_new(Code),
    same_length(Input, Symbolic),
    mark_inputs(ground, Symbolic),
    entry_goal(Entry, Input, Goal),
    entry_goal(Entry, Symbolic, SymbolicGoal),
    start_trace(Code, Symbolic, Symbolic, settings(500, 200, none, false)),
    with_output_to(string(_), snapshot(catch(ignore(interpret(Entry.module, Goal, SymbolicGoal)), _, true))),
    finish_trace(Path, _, _).

% The paths that some generations of flips ask for.
flipped(Entry, Modes, Generations, Input, Problem) :-
    Generations > 0,
    traced(Entry, Input, Path),
    findall(Outcome-Cond, ( member(event(_, _, Role, Outcome, Cond), Path), Role \= wish(_) ), Events),
    limit(8, append(Before, [Was-Last|_], Events)),
    memberchk(Was-Now, [true-false, false-true]),
    append(Before, [Now-Last], Conditions),
    (   Problem = problem(Modes, Conditions, Input)
    ;   solve(Modes, Conditions, Input, input(New)),
        Less is Generations - 1,
        flipped(Entry, Modes, Less, New, Problem)
    ).

% Those without text, or arithmetic between variables.
plain_problems(Problems) :-
    findall(Problem,
            ( example_entry(Entry),
              input_modes(Entry, Modes),
              solve(Modes, [], _, input(Start)),
              flipped(Entry, Modes, 3, Start, Problem),
              arg(2, Problem, Conditions),
              forall(member(_-cond(_, Views, Guards), Conditions),
                     ( Views == [], \+ is_relation(not(Guards)) ))
            ),
            Problems).

% What solve/4 says while Head always gives up.
results_without(Head, Problems, Results) :-
    Head = Module:Goal,
    functor(Goal, Name, Arity),
    setup_call_cleanup(wrap_predicate(Head, off, _, throw(error(resource_error(off), _))),
                       maplist(result, Problems, Results),
                       unwrap_predicate(Module:Name/Arity, off)).

result(problem(Modes, Conditions, Old), Result) :-
    solve(Modes, Conditions, Old, Result).

decided(_, none).
decided(problem(Modes, Conditions, _), input(Input)) :-
    maplist(fits_mode, Modes, Input),
    forall(member(Outcome-cond(Pattern, _, Guards), Conditions),
           ( Pattern = Input, maplist(holds, Guards) -> Outcome == true ; Outcome == false )).

solved(Written, Conditions, Old, Result) :-
    input_type(Written, Type),
    findall(Outcome-cond([Pattern], [], Guards), member(Outcome-Pattern-Guards, Conditions), Conds),
    solve([in(Type)], Conds, [Old], Result).

:- begin_tests(solving).

test(the_solver_alone_decides_the_plain_paths_of_the_examples) :-
    plain_problems(Problems),
    results_without(concolic_relations:solve_relations(_, _, _), Problems, Results),
    once(maplist(decided, Problems, Results)),
    findall(Problem, ( nth1(I, Results, input(_)), nth1(I, Problems, Problem) ), Solved),
    length(Solved, Count),
    assertion(Count > 100),
    results_without(selective_core:selective_unify(_, _, _, _, _, _), Solved, Without),
    sort(Without, [unknown]).

test(none_is_said_only_with_a_proof,
     [ forall(member(Type-Conditions-Expected,
                     [ list-[false-[]-[], false-[_|_]-[]]-none,
                       boolean-[false-true-[], false-false-[]]-none,
                       integer-[true-X-[cmp(>, X, 0), cmp(<, X, 1)]]-none,
                       number-[true-X-[cmp(>, X, 0), cmp(<, X, 1)]]-input([0.5]),
                       any-[true-X-[type(number, X), cmp(>, X, 0), cmp(<, X, 1)]]-input([0.5]),
                       any-[true-X-[type(number, X), cmp(>, X, 0), cmp(=<, X, 0)]]-none,
                       integer-[true-X-[within(X, [12-14, 1-10, 3-4]), cmp(>, X - 1, 3)]]-input([5]),
                       integer-[true-X-[within(X, [12-14, 1-10]), cmp(>, X, 10)]]-input([12]),
                       (integer-integer)-[true-(X-Y)-[cmp(<, X, Y), cmp(<, Y, X)]]-none,
                       (number-number)-[true-(X-Y)-[cmp(=:=, X * X, 2), cmp(<, X, Y)]]-undecided,
                       list(integer)-[false-[]-[], false-[X]-[type(integer, X)]]-input([[1, 2]]) ])),
       Result == Expected ]) :-
    solved(Type, Conditions, _, Result).

test(a_list_is_as_long_as_the_path_asks, Result == input([[1, 2, 3, 4, 5, 6, 7, 8, 9]])) :-
    findall(false-List-[], ( between(0, 8, Length), length(List, Length) ), Conditions),
    solved(list(integer), Conditions, _, Result).

test(the_old_input_is_kept_where_it_can_be,
     [ forall(member(Type-Conditions-Old-New,
                     [ list(integer)-[true-[_, _|_]-[], false-[_, 6|_]-[]]-[5, 6, 7]-[5, 1, 7],
                       any-[false-f(_, g(x, _))-[]]-f(k, g(x, y))-f(k, g(a, y)),
                       codes-[true-[X|_]-[cmp(<, X, 0'a)]]-`zip`-`1ip`,
                       list(atom)-[true-[X, Y]-[less(Y, X)]]-[m, n]-[m, a] ])),
       Result == input([New]) ]) :-
    solved(Type, Conditions, Old, Result).

test(types_beyond_the_solver_are_kept,
     [ forall(member(Type-Expected,
                     [ list(dict)-[t{}], list(compound)-[f(a)], chars-[a], list(atom-nonneg)-[a-1],
                       list(oneof([member(_, [1])]))-[member(_, [1])] ])),
       Result =@= input([Expected]) ]) :-
    solved(Type, [false-[]-[]], _, Result).

test(a_dict_gets_the_keys_that_the_path_asks_for, Results == [input([t{}]), input([t{port:81}]), none]) :-
    Dict = true-cond([D], [], [type(is_dict, D)]),
    Port = true-cond([W], [1-view(key(port), W, [N])], [type(integer, N), cmp(>, N, 80)]),
    NoDict = false-cond([X], [], [type(is_dict, X)]),
    findall(Result, ( member(Path, [[Dict], [Dict, Port], [NoDict, Dict]]), solve([in(any)], Path, [1], Result) ),
            Results).

test(a_text_that_is_no_atom_is_a_string_or_a_numeral, Results == [input([""]), input([-7])]) :-
    NoAtom = false-cond([X], [], [type(atom, X)]),
    Empty = true-cond([W], [1-view(text, W, [])], []),
    Signed = true-cond([N], [1-view(text, N, `-7`)], [type(integer, N)]),
    findall(Result, ( member(Last, [Empty, Signed]), solve([in(any)], [NoAtom, Last], _, Result) ), Results).

test(an_old_value_of_the_wrong_type_needs_no_constraints, Results == [input([1])]) :-
    use_module(library(selective_unification/constrained), []),
    results_without(selective_constrained:constrained_unify(_, _, _, _, _, _),
                    [problem([in(any)], [true-cond([X], [], [type(number, X), cmp(<, X, 3)])], [f(a)])], Results).

:- end_tests(solving).
