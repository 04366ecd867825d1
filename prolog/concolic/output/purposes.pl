:- module(concolic_purposes,
          [ test_subjects/3,            % +Known, +Tests, -Subjects
            named_tests/4               % +Tests0, +Reasons, +Taken, -Tests
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3, maplist/4]).
:- use_module(library(lists), [append/2, append/3, member/2, reverse/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../common/counters').
:- use_module('../common/goals', [goal_call/2]).
:- use_module('../common/literal', [shown/2]).
:- use_module('../common/phrases', [name_words/2]).
:- use_module(wording, [predicate_text/2]).

/** <module> What each test is there for

A reader who wonders whether a test may go needs to know what only it does. Its name and its
comment say that in the program's own words, and with no number of a clause or line, which would
go stale:

    % Recorded: the branch where N < 10 fails, in size/2.
    test(size_not_n_lt_10, all(A =@= [large])) :-
*/

subjects_per_kind(4).

%!  test_subjects(+Known, +Tests, -Subjects) is det.
%
%   Subjects has Predicate-Goals for each test, with the goals that may be special about it, the best first.
%   reasons/4 puts the first into words that says something. The project's own tests cover Known.

test_subjects(Known, Tests, Subjects) :-
    trie_new(Hits),
    forall(( member(Goal, Known) ; member(Test, Tests), member(Goal, Test.covers) ), count(Hits, Goal, _)),
    maplist(subjects(Hits), Tests, Subjects),
    trie_destroy(Hits).

subjects(Hits, Test, Test.predicate-Subjects) :-
    _{covers:Covers, purposes:Purposes} :< Test,
    reverse(Covers, Latest),            % exits before entries, and helpers before their callers
    findall(Count-Place-Goal,
            ( member(Goal, Latest), trie_lookup(Hits, Goal, Count), place(Goal, Place) ),
            Counted),
    sort(1, @=<, Counted, RarestFirst),
    findall(Goal, member(1-_-Goal, RarestFirst), Own),
    findall(Goal, ( purpose(Purposes, Goal), memberchk(Goal-_, Purposes) ), Chosen),
    ( get_dict(outcome, Test, throws(_)) -> Shared = [] ; pairs_values(RarestFirst, Shared) ),
    findall(killed(Mutant), ( member(killed(Mutant)-_, Purposes), \+ arg(3, Mutant, clause) ), Kills),
    maplist(first_few, [Own, Chosen, Shared, Kills], Lists),
    append(Lists, Subjects).

place(branch(_), 1).
place(exited(_), 2).
place(entered(_), 3).

% A test that was made for a mutant has that as its first purpose.
purpose([killed(Mutant)-_|_], killed(Mutant)).
purpose(_, Goal) :-
    member(Goal, [seed(_, _), sign(_, _, _), case(_), at_work(_, _)]).

first_few(All, Few) :-
    subjects_per_kind(Most),
    ( length(Few, Most), append(Few, _, All) -> true ; Few = All ).

%!  named_tests(+Tests0, +Reasons, +Taken, -Tests) is det.
%
%   Each of Tests has a `purpose`, which is a phrase, and a `name` of its own that is not Taken.
%   Reasons are those of reasons/4.

named_tests(Tests0, Reasons, Taken, Tests) :-
    trie_new(Names),
    forall(member(Name, Taken), count(Names, Name, _)),
    maplist(named_test(Names), Tests0, Reasons, Tests),
    trie_destroy(Names).

named_test(Names, Test, Reason, Test.put(_{name:Name, purpose:Purpose})) :-
    _{predicate:_:Predicate/_, outcome:Outcome} :< Test,
    once(purpose(Test, Reason, Purpose, Own)),
    ( memberchk(Outcome-Ending, [fails-[fails], throws(_)-[throws]]) -> true ; Ending = [] ),
    (   ( Own \== [], Words = Own ; input_words(Test, Words) ),
        joined([[Predicate], Words, Ending], Name),
        trie_insert(Names, Name, 1)
    ->  true
    ;   joined([[Predicate], Own, Ending], Stem),
        repeat,
        count(Names, numbered(Stem), Earlier),
        Number is Earlier + 2,
        joined([[Stem, Number]], Name),
        trie_insert(Names, Name, 1)
    ->  true
    ).

joined(Lists, Name) :-
    append(Lists, Words),
    atomic_list_concat(Words, '_', Name).

input_words(Test, Words) :-
    goal_call(Test.goal, Call),
    Call =.. [_|Arguments],
    name_words(Arguments, Words).

% Not `Test.key = Pattern`. If that fails and the next clause starts by making a string,
% SWI-Prolog is left with a mark inside the string, and its garbage collector can crash.
purpose(Test, _, "the number of rows, and a hash of them all", [rows]) :-
    get_dict(covers, Test, [rows(_)]).
purpose(Test, _, "the answers that come before an exception", [before_exception]) :-
    get_dict(purposes, Test, [answers_before]).
purpose(Test, reason(Phrase, Words), Text, Words) :-
    ( get_dict(outcome, Test, fails) -> string_concat(Phrase, "; the call fails", Text) ; Text = Phrase ).
purpose(Test, _, Text, [unmatched]) :-
    _{outcome:fails, covers:[], predicate:_:PI} :< Test,
    predicate_text(user:PI, Name),
    format(string(Text), "an input that no clause of ~s matches", [Name]).
purpose(Test, _, Text, []) :-
    get_dict(outcome, Test, throws(Ball)),
    ( compound(Ball), compound_name_arguments(Ball, error, [Formal|_]) -> Thrown = Formal ; Thrown = Ball ),
    callable(Thrown),
    functor(Thrown, Name, _, _),
    shown(Name, Shown),
    format(string(Text), "an input that raises ~s", [Shown]).
purpose(Test, _, Text, []) :-
    get_dict(predicate, Test, _:PI),
    predicate_text(user:PI, Name),
    _{outcome:Outcome, effects:Effects} :< Test,
    (   member(Effect-Format, [output(_)-"what ~s prints", database(_)-"what ~s changes in the database"]),
        memberchk(Effect, Effects)
    ->  true
    ;   Outcome == fails
    ->  Format = "an input that ~s turns down"
    ;   Format = "what ~s answers"
    ),
    format(string(Text), Format, [Name]).
