:- module(concolic_dictionary,
          [ vocabulary/4,               % +Code, +Predicates, +Open, -Vocabulary
            aimed_vocabulary/3,         % +Vocabulary0, +Open, -Vocabulary
            program_texts/3,            % +Code, +Predicates, -Strings
            some_text/2,                % +Vocabulary, -String
            some_phrase/2,              % +Vocabulary, -String
            some_keyword/2,             % +Vocabulary, -Text
            some_constant/2,            % +Vocabulary, -Constant
            some_pattern/2              % +Vocabulary, -Compound
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(solution_sequences), [call_nth/2, limit/2]).
:- use_module('../common/bodies', [body_goal/2]).
:- use_module('../common/literal', [within_size/2]).
:- use_module('../exec/probe/instrument', [plain_rule/2]).
:- use_module('../exec/trace/definitions', [inspecting/1]).
:- use_module('../exec/trace/translate', [site_clause/2]).
:- use_module(grammar).
:- use_module(rng).
:- set_prolog_flag(optimise, true).

/** <module> What the program itself says about its inputs

A program spells out the words that it knows. Those of

    builtin(sum, [A, B], V) :- V is A + B.
    item(call(Is)) --> "[", items(Is), "]".

are the texts "sum", "[" and "]", constants such as `sum`, patterns such as
`[_, _]` and call(_), and the production of the grammar rule. Mutation draws on the
words of the predicates that an entry can reach, and half of the time on those of
clauses that are not covered.
*/

words_per_predicate(32).                % so that a lexicon does not drown the grammar
clauses_read(2000).                     % of one predicate; a table may have millions
max_text_length(40).                    % a longer text is a message, not a word
max_pattern_size(16).                   % a larger pattern makes a test hard to read

%!  vocabulary(+Code, +Predicates, +Open, -Vocabulary) is det.
%
%   Vocabulary has words of Predicates, and of the clauses with Open goals. It
%   has another sample of a long predicate each time.

vocabulary(Code, Predicates, Open, Vocabulary) :-
    convlist(predicate_words(Code), Predicates, Own),
    pooled(Own, All),
    aimed_vocabulary(vocabulary(All, _, Code), Open, Vocabulary).

%!  aimed_vocabulary(+Vocabulary0, +Open, -Vocabulary) is det.
%
%   Vocabulary is Vocabulary0 for other Open goals.

aimed_vocabulary(vocabulary(All, _, Code), Open, vocabulary(All, Wanted, Code)) :-
    maplist(goal_clause, Open, Repeated),
    sort(Repeated, Ids),
    convlist(clause_words(Code), Ids, Asked),
    pooled(Asked, Wanted).

%!  program_texts(+Code, +Predicates, -Strings) is det.
%
%   Strings are all the texts of Predicates, each once.

program_texts(Code, Predicates, Strings) :-
    findall(String,
            ( member(PI, Predicates), predicate_words(Code, PI, words(Texts, _, _, _)), arg(_, Texts, String) ),
            Repeated),
    sort(Repeated, Strings).

goal_clause(entered(Id), Id).
goal_clause(exited(Id), Id).
goal_clause(branch(Site), Id) :-
    site_clause(Site, Id).

pooled(Sources, words(Texts, Constants, Patterns, Productions)) :-
    maplist(pooled(Sources), [1, 2, 3, 4], [Texts, Constants, Patterns, Productions]).

pooled(Sources, Kind, Array) :-
    words_per_predicate(Max),
    findall(Word,
            ( member(Words, Sources),
              arg(Kind, Words, Own),
              pick_some(Max, Own, Some),
              member(Word, Some)
            ),
            List),
    compound_name_arguments(Array, array, List).

%!  some_text(+Vocabulary, -String) is semidet.
%!  some_phrase(+Vocabulary, -String) is semidet.
%!  some_keyword(+Vocabulary, -Text) is semidet.
%!  some_constant(+Vocabulary, -Constant) is semidet.
%!  some_pattern(+Vocabulary, -Compound) is semidet.
%
%   Pick a word, or fail if the program has none of that kind. A phrase is derived
%   from a grammar rule. A keyword is an atom or string of a clause that is not
%   covered. The variables of Compound are fresh.

some_text(Vocabulary, String) :-
    some_word(1, Vocabulary, String).

some_phrase(Vocabulary, String) :-
    some_word(4, Vocabulary, Production),
    arg(3, Vocabulary, Code),
    some_derivation(Code, Production, String).

some_keyword(vocabulary(_, words(_, Constants, _, _), _), Text) :-
    pick(Constants, Text),
    ( atom(Text) ; string(Text) ),
    !.

some_constant(Vocabulary, Constant) :-
    some_word(2, Vocabulary, Constant).

some_pattern(Vocabulary, Compound) :-
    some_word(3, Vocabulary, Pattern),
    copy_term(Pattern, Compound).

some_word(Kind, vocabulary(All, Wanted, _), Word) :-
    (   one_in(2),
        arg(Kind, Wanted, Array),
        pick(Array, Found)
    ->  Word = Found
    ;   arg(Kind, All, Array),
        pick(Array, Word)
    ).


                 /*******************************
                 *       READING CLAUSES        *
                 *******************************/

% The words of a predicate and of its clauses are read once, and kept in Code.
predicate_words(Code, PI, Words) :-
    (   trie_lookup(Code, words(PI), Words)
    ->  true
    ;   own_predicate(Code, PI, Head),
        inspecting(findall(Found, ( some_clause(Head, Ref), read_clause(Code, Ref, Found) ), Lists)),
        findall(Word, ( member(Found, Lists), member(Word, Found) ), All),
        by_kind(All, Words),
        trie_insert(Code, words(PI), Words)
    ).

clause_words(Code, Id, Words) :-
    trie_lookup(Code, words(Id), Words).

% Facts that were asserted while loading count too.
own_predicate(Code, Module:Name/Arity, Module:Head) :-
    functor(Head, Name, Arity),
    (   trie_lookup(Code, owns(Module:Name/Arity), _)
    ->  true
    ;   module_property(Module, class(user)),
        current_predicate(Module:Name/Arity),
        \+ predicate_property(Module:Head, foreign)
    ).

some_clause(Head, Ref) :-
    clauses_read(Max),
    predicate_property(Head, number_of_clauses(Count)),
    Stride is min(50, 1 + Count // Max),
    limit(Max, ( call_nth(nth_clause(Head, _, Ref), Nth), Nth mod Stride =:= 0 )).

read_clause(Code, Ref, Found) :-
    plain_rule(Ref, rule(_, Head, Body)),
    findall(Word,
            (   goal_data((Head, Body), Term), word(Term, Word)
            ;   grammar_rule(Ref, Production), Word = production-Production
            ),
            Found),
    (   trie_lookup(Code, Ref, Clause), arg(1, Clause, Id), Id > 0
    ->  by_kind(Found, Words),
        trie_insert(Code, words(Id), Words)
    ;   true
    ).

grammar_rule(Ref, Production) :-
    clause_property(Ref, predicate(Module:Name/Arity)),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, non_terminal),
    production(Ref, Production),
    Production = [_|_].

by_kind(Found, words(Texts, Constants, Patterns, Productions)) :-
    maplist(of_kind(Found), [text, constant, pattern, production],
            [Texts, Constants, Patterns, Productions]).

% Variables are numbered, so that the order does not depend on their age.
of_kind(Found, Kind, Array) :-
    findall(Key-Word,
            ( member(Kind-Word, Found), copy_term(Word, Key), numbervars(Key, 0, _) ),
            Pairs),
    sort(1, @<, Pairs, Distinct),
    findall(Word, member(_-Word, Distinct), List),
    compound_name_arguments(Array, array, List).

goal_data(Body, Term) :-
    body_goal(Body, Goal),
    compound(Goal),
    (   Goal = _:Inner
    ->  goal_data(Inner, Term)
    ;   compound_name_arity(Goal, Name, _),
        \+ memberchk(Name, [throw, format, print_message, debug]),
        arg(_, Goal, Term)
    ).

word(Term, _), var(Term) => fail.
word(Term, Word), atomic(Term) =>
    atomic_text(Term, Text),
    (   Word = constant-Term
    ;   Term \== [], short_text(Text, Word)
    ;   printable(Term), string_codes(Character, [Term]), Word = text-Character
    ).
word(Term, Word), is_dict(Term) =>
    dict_pairs(Term, _, Pairs),
    member(Key-Value, Pairs),
    ( word(Key, Word) ; word(Value, Word) ).
word(Term, Word) =>
    (   max_pattern_size(Max), within_size(Max, Term), \+ has_blob(Term),
        Word = pattern-Term
    ;   Term = [_|_],
        leading_characters(Term, Characters),
        Characters = [_, _|_],
        string_codes(Text, Characters),
        short_text(Text, Word)
    ;   part(Term, Part),
        word(Part, Word)
    ).

% The tail of a list is no word of its own.
part([Head|Tail], Part) =>
    (   Part = Head
    ;   subsumes_term([_|_], Tail)
    ->  part(Tail, Part)
    ;   Part = Tail
    ).
part(Term, Part) =>
    arg(_, Term, Part).

atomic_text(Term, Text) :-
    \+ has_blob(Term),
    atom_string(Term, Text).

has_blob(Term) :-
    (   compound(Term)
    ->  arg(_, Term, Argument),
        has_blob(Argument)
    ;   blob(Term, _), \+ atom(Term), Term \== []
    ).

short_text(Text, text-Text) :-
    max_text_length(Max),
    string_length(Text, Length),
    between(1, Max, Length).

leading_characters([First|Rest], Codes), printable(First) =>
    Codes = [First|More],
    leading_characters(Rest, More).
leading_characters([First|Rest], Codes), atom(First), atom_codes(First, [Code]) =>
    Codes = [Code|More],
    leading_characters(Rest, More).
leading_characters(_, Codes) =>
    Codes = [].

printable(Code) :-
    integer(Code),
    (   between(0'\s, 0'~, Code)
    ->  true
    ;   memberchk(Code, `\t\n\r`)
    ).
