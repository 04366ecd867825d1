:- module(test_mutation, []).

/** <module> Mutants fit their modes, and use the program's words and each other's parts */

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(concolic/program/program)).
:- use_module(library(concolic/input/types)).
:- use_module(library(concolic/input/rng)).
:- use_module(library(concolic/input/mutation)).
:- use_module(library(concolic/input/dictionary)).
:- use_module(fixtures/words, []).

vocabulary(Vocabulary) :-
    module_property(words, file(File)),
    program([File], Program),
    coverage_goals(Program, Program.predicates, Open),
    vocabulary(Program.code, Program.predicates, Open, Vocabulary).

mode(Written, in(Type)) :-
    input_type(Written, Type).

% The results of 5,000 tries, in order.
mutants(Type, Donor, Old, Mutants) :-
    mode(Type, Mode),
    seed_rng(1),
    vocabulary(Vocabulary),
    findall(New, ( between(1, 5000, _), once(mutant([Mode], Vocabulary, [Donor], [Old], [New])) ),
            Mutants).

typed(atom, abc).
typed(string, "abc").
typed(codes, `abc`).
typed(chars, [a, b, c]).
typed(list(atom), [one, two]).
typed(between(1, 9), 5).
typed(list(nonneg), [1, 2]).

% change(Type, Donor, Old, New)
change(string, "", "(car (list a))", "(north (list a))").
change(string, "[(f (g x))]", "(car (list a))", "(car (f (g x)))").
change(string, "", "1 2", "1 2 2").
change(codes, [], [], `do `).
change(atom, a, a, z).
change(integer, 0, 0, 91).
change(any, a, f(a), f(go(north))).
change(any, g(h(b)), f(a, a), f(a, h(b))).
change(list(atom), [three, four], [one, two], [one, three, four, two]).
change(any, a, d{k:1}, d{k:2}).

:- begin_tests(mutation).

test(mutants_have_the_declared_type, [forall(typed(Type, Old)), true(Count > 5)]) :-
    mutants(Type, Old, Old, Mutants),
    maplist(is_of_type(Type), Mutants),
    aggregate_all(count, Mutant, member(Mutant, Mutants), Count).

test(a_ground_input_stays_ground) :-
    mutants(any, [], f([a], 1), Mutants),
    ground(Mutants).

test(a_grammar_rule_gives_whole_phrases, Phrases == ["<!1>", "<!2>", "<#1>", "<#2>"]) :-
    seed_rng(1),
    vocabulary(Vocabulary),
    setof(Phrase, Try^( between(1, 500, Try), some_phrase(Vocabulary, Phrase),
                        sub_string(Phrase, 0, 1, 3, "<") ),
          Phrases).

test(each_kind_of_change_is_made, forall(change(Type, Donor, Old, New))) :-
    mutants(Type, Donor, Old, Mutants),
    memberchk(New, Mutants).

test(the_seed_alone_decides, Again == First) :-
    mutants(string, "b", "a", First),
    set_random(seed(7)),
    mutants(string, "b", "a", Again).

:- end_tests(mutation).
