:- module(test_search, []).

/** <module> The search spends few inputs on what it has seen */

:- use_module(library(http/json)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(concolic/exec/trace/interpreter)).
:- use_module(library(concolic/exec/trace/symbolic)).
:- use_module(library(concolic/exec/trace/trace)).
:- use_module(harness).

% How many traced runs it takes to cover all of the program.
inputs_to_cover(Text, Count) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', Text),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt', '--json', 'p.json', '--time-limit', 50],
                      exit(0), Report),
          contents(Folder, 'p.json', JSON)
        )),
    says(Report, "everything reachable was covered"),
    atom_json_dict(JSON, Dict, []),
    get_dict(traced, Dict, Count).

rows(Count, Text) :-
    with_output_to(string(Text), forall(between(1, Count, N), format("row(k~d).~n", [N]))).

:- dynamic row/1.

path_length(Purpose, Length) :-
    trie_new(Code),
    mark_inputs(ground, [S]),
    start_trace(Code, [S], [S], settings(100, 100, Purpose, false)),
    forall(interpret(test_search, row(70), row(S)), true),
    finish_trace(Path, _, _),
    length(Path, Length).

:- begin_tests(search).

test(a_helper_with_many_uses, true(Count < 400)) :-
    inputs_to_cover(
        ":- mode stamp(+list(code), -).
         stamp --> `-`, stamp.
         stamp --> day, `, `, spaces, digit, digit.
         stamp --> digit, digit, digit, digit, `-`, digit, digit, `-`, digit, digit, zone.
         day --> `Mon`. day --> `Tue`. day --> `Wed`. day --> `Thu`. day --> `Fri`.
         spaces --> ` `, !, spaces. spaces --> [].
         digit --> [C], { code_type(C, digit) }.
         zone --> `Z`.", Count).

test(a_table_that_is_used_all_over, true(Count < 300)) :-
    rows(60, Rows),
    string_concat(":- mode p(+).
                   p(f(X, Y)) :- p(X), p(Y).
                   p(g(g(g(X)))) :- X = h(Y), deep(Y).
                   p(X) :- row(X).
                   deep(s(X)) :- deep(X).
                   deep(z(X, Y)) :- row(X), row(Y), last.
                   last.\n", Rows, Text),
    inputs_to_cover(Text, Count).

test(a_count_that_no_flip_aims_at, true(Count < 300)) :-
    inputs_to_cover(
        ":- mode runs(+list, -).
         runs(List, Kind) :-
             clumped(List, Runs),
             ( member(_-Length, Runs), Length > 9 -> Kind = long ; Kind = short ).", Count).

test(a_run_aimed_at_a_row_records_that_row_alone,
     [ setup(forall(between(1, 100, N), assertz(test_search:row(N)))),
       cleanup(retractall(test_search:row(_))),
       All-Aimed == 100-1 ]) :-
    clause(test_search:row(70), true, Ref),
    path_length(none, All),
    path_length(aim(Ref), Aimed).

:- end_tests(search).
