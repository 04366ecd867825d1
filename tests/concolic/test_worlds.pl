:- module(test_worlds, []).

/** <module> An input brings the facts, files, replies and earlier calls that it needs */

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

% Tests cover all of the program and pass, and neither they nor the command leave a file.
covering(Name, Arguments, Tests) :-
    file_name_extension(Name, pl, File),
    with_fixtures(worlds, Folder,
        ( files(Folder, Before),
          concolic_in(Folder, [File, '-o', 't.plt', '--time-limit', 60, '--strict'|Arguments], exit(0), Report),
          says(Report, "everything reachable was covered"),
          passes(Folder, 't.plt'),
          contents(Folder, 't.plt', Tests),
          files(Folder, After),
          subtract(After, Before, ['t.plt']),
          \+ sub_string(Tests, _, _, _, "blocked('unsafe")
        )).

% Tests has Part, whatever its layout.
has(Tests, Part) :-
    normalize_space(string(Flat), Tests),
    says(Flat, Part).

:- begin_tests(worlds).

test(a_sequence_is_as_long_as_it_has_to_be, Sorted == [step_in, step_in, step_in, up, up]) :-
    covering(lift, ['--entry', 'doors(-)'], Tests),
    sub_string(Tests, Start, _, _, "=@= [reserved]"),
    sub_string(Tests, Start, _, 0, Rest),
    split_string(Rest, "[]", "", [_, _, _, Steps|_]),
    format(string(List), "[~s]", [Steps]),
    term_string(Calls, List),
    !,
    msort(Calls, Sorted).

test(a_call_takes_its_key_from_the_state_and_its_file_from_a_step) :-
    covering(journal, [], Tests),
    has(Tests, "with_files([], restoring(given([open_journal(a)], changing("),
    has(Tests, "findall(A-B, (recall(").

test(facts_lie_on_both_sides_of_a_limit) :-
    covering(rules_facts, [], Tests),
    has(Tests, "given([assertz(rules_facts:exempt(a))], findall(A, duty(a, A), Answers))"),
    has(Tests, "given([assertz(rules_facts:parcel(a, 149))],"),
    has(Tests, "given([assertz(rules_facts:parcel(a, 150))],").

test(an_undefined_predicate_of_a_rule_base_gets_facts) :-
    covering(open_rules, [], Tests),
    has(Tests, "user:[born/2, parent/2]), assertz(user:parent(").

test(both_versions_get_the_same_facts) :-
    with_fixtures(worlds, Folder,
                  concolic_in(Folder, ['fines.pl', '--against', 'old/fines.pl', '--time-limit', 60],
                              exit(1), Report)),
    says(Report, "once((assertz(overdue(a)), assertz(waived(a)))), fined(a)").

test(a_file_gets_generated_text) :-
    covering(from_file, [], Tests),
    has(Tests, "with_files([a-\"reset\"], findall(A, total_of(a, A), Answers))").

test(what_is_written_is_checked) :-
    covering(to_file, [], Tests),
    has(Tests, "=@= [[a-\"50,pass\\n\"]]) :- with_files([],"),
    has(Tests, "=@= [[a-\"49,fail\\n\"]]").

test(a_dialogue_goes_as_deep_as_it_is_asked) :-
    covering(insists, [], Tests),
    has(Tests, "open_string(\"yes\\nyes\\nno\\nyes\\nyes\\n\"").

test(a_sample_is_tried_as_a_file_and_as_a_text) :-
    covering(sealed, ['--samples', samples], Tests),
    has(Tests, "with_files(['key.txt'-\"open s"),
    has(Tests, "text_opens(\"open s").

test(a_path_without_samples_is_an_error, [forall(member(Path, [missing, 'latin1.txt', 'large.txt']))]) :-
    with_fixtures(worlds, Folder,
        ( save(Folder, 'latin1.txt', "s\u00e9same", [encoding(iso_latin_1)]),
          format(string(Large), "~`xt~20000|", []),
          save(Folder, 'large.txt', Large),
          concolic_in(Folder, ['sealed.pl', '--samples', Path], exit(2), Report)
        )),
    says(Report, "no such file of UTF-8 text").

:- end_tests(worlds).
