:- module(test_inputs, []).

/** <module> The inputs are those that a real caller would pass */

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(concolic/input/classes)).
:- use_module(library(concolic/input/shapes), [shape/3]).
:- use_module(harness).

program(Name, File) :-
    atom_concat('inputs/', Name, Path),
    fixture(Path, File).

% The command finds something, and Output reports it.
finding(Name, Arguments, Output) :-
    program(Name, File),
    file_directory_name(File, Folder),
    concolic_in(Folder, [File, '--time-limit', 30|Arguments], exit(1), Output).

% Text holds tests that pass, and cover all that can be reached.
covering(Name, Text) :-
    program(Name, File),
    with_temporary_folder(Folder,
        ( concolic_in(Folder, [File, '-o', 'tests.plt', '--time-limit', 50], exit(0), Report),
          says(Report, "everything reachable was covered"),
          passes(Folder, 'tests.plt'),
          contents(Folder, 'tests.plt', Text)
        )).

:- begin_tests(inputs).

test(counterexamples,
     [ forall(member(Name-Entry-Goal,
                     [ pair_list-'short(+list(pair))'-"short([a-b, c-d])",
                       partial_key-'agrees(+,?)'-"agrees(f(a), f(A))",
                       case_silent-'harmless(+atom)'-"harmless(quit)",
                       dict_type-'has_width(+dict)'-"{})",
                       number_text-'fits(+integer)'-"fits(1000)" ])) ]) :-
    finding(Name, ['--check', Entry], Output),
    says(Output, Goal).

test(differences,
     [ forall(member(Name-Entry-Part,
                     [ goal_arg-'latest(?,+callable,-)'-"latest(A, member(A, [a, b]), B)",
                       long_text-'stamp(+atom,-)'-"The new version fails.",
                       open_tail-'countdown(+nonneg,?)'-"The old version does not terminate.",
                       slots-'used(+,-)'-"?- used(box(",
                       wake_up-'post_then_bind(+integer,+integer)'-"The new version fails." ])) ]) :-
    format(atom(Old), 'old/~w.pl', [Name]),
    finding(Name, ['--against', Old, '--entry', Entry], Output),
    says(Output, Part).

test(all_is_covered,
     [ forall(member(Name-Part,
                     [ asks_user-"set_input(", call_sequence-"thanks", callback-"big",
                       constraints-"crates(9", dict_input-"insured:true",
                       junk_numbers-"gap(size(1, 2, 3), size(4, 5, 6), A)", lex_then_eval-"calc(",
                       library_type-"column_sums([[1, 2], ", stream_io-"open_string(",
                       text_to_term-"\"twice(", wide_lexicon-"please]" ])) ]) :-
    covering(Name, Text),
    says(Text, Part).

test(a_wrong_guess_of_an_output_gives_way_to_the_answer) :-
    covering(guessed_output, Text),
    says(Text, "step(347261, A)"),
    \+ sub_string(Text, _, _, _, "step(347261, 347261)").

test(a_bound_with_a_sign_is_a_number) :-
    covering(signed_bounds, Text),
    says(Text, "smaller(-1, 2, A)").

test(a_shape_that_only_nests_has_terms, Nodes == nodes([any(atom)], [any(atom), term(/, [2, 1])])) :-
    add_evidence(term(/, 2), [Class, _], Class),
    shape([any-(Class/Class)], [2], Nodes).

test(a_list_is_cut_off_if_every_whole_one_loops) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "%query: p(i).\np(L) :- walk(L), spin.\nspin :- spin.\nwalk([]).\n\c
                                walk([a(_)|T]) :- walk(T).\nwalk([_|T]) :- walk(T).\n"),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt', '--time-limit', 3], exit(0), Report),
          passes(Folder, 'p.plt'),
          contents(Folder, 'p.plt', Tests)
        )),
    says(Tests, "p([a(a)|"),
    says(Report, "3/5").

test(a_queue_is_built_by_its_own_predicates) :-
    covering(constructed, Text),
    split_string(Text, "\n", "", Lines),
    \+ ( member(Line, Lines), sub_string(Line, 0, _, _, "    "), sub_string(Line, _, _, _, "q(") ).

:- end_tests(inputs).
