:- module(concolic_reasons,
          [ reasons/4,                  % +Context, +Subjects, +Server, -Reasons
            mutant_changes/3            % +Code, +Mutants, -Changes
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, last/2, member/2, nth1/3]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module('../common/bodies', [conjunction/2, subgoals/4]).
:- use_module('../common/goals', [chr_rule/1]).
:- use_module('../common/phrases').
:- use_module('../exec/budget', [out_of_time/2]).
:- use_module('../exec/probe/instrument', [plain_rule/2]).
:- use_module('../exec/probe/mutants', [mutant_rules/4]).
:- use_module('../exec/trace/definitions', [inspecting/1]).
:- use_module('../exec/trace/translate', [inlined_constraint/1, site_clause/2]).
:- use_module(source_rules).

/** <module> Goals of the search and mutants, in the words of the program

| Goal | Phrase | Words |
|---|---|---|
| entered(Id) | the clause leap(Y) :- Y mod 400 =:= 0 | leap y mod 400 eq 0 |
| branch(Site) | the branch where N < 10 fails, in size/2 | not n lt 10 |
| killed(Mutant) | fails if N < 10 becomes N =< 10, in size/2 | limit n lt 10 |
*/

tests_always_described(500).            % however late it is; they take a tenth of a second

%!  reasons(+Context, +Subjects, +Server, -Reasons) is det.
%
%   Subjects has Predicate-Goals for each test. Its reason is reason(Phrase, Words) for the first
%   of Goals that tells it from other tests, or `none`. Words are for its name.

reasons(Context, Subjects, Server, Reasons) :-
    trie_new(Branches),
    forall(( member(clause(Id, _, _, Goals), Server.program.clauses), memberchk(branch(_), Goals) ),
           ( findall(Site, member(branch(Site), Goals), Sites), trie_insert(Branches, Id, Sites) )),
    inspecting(foldl(first_reason(Context, Server.program.code-Branches), Subjects, Reasons, 0, _)),
    trie_destroy(Branches).

first_reason(Context, Program, Tested-Goals, Reason, Done, Next) :-
    Next is Done + 1,
    (   \+ ( tests_always_described(Least), Done >= Least, out_of_time(Context, asserting) ),
        member(Goal, Goals),
        reason(Goal, Program, Tested, Phrase, Terms)
    ->  name_words(Terms, Words),
        Reason = reason(Phrase, Words)
    ;   Reason = none
    ).

reason(exited(Id), Program, Tested, Phrase, Terms) =>
    reason(entered(Id), Program, Tested, Phrase, Terms).
reason(entered(Id), Code-_, Tested, Phrase, Terms) =>
    named_rule(Code, Id, PI, _, Source),
    (   chr_rule(PI)
    ->  PI = _:Phrase/_,
        Terms = [Phrase]
    ;   selector(Source, Shown, Own),
        Own \== [],
        \+ only_clause(PI, Own, Source),
        arg(1, Source, Module),
        code_phrase(Module, Shown, Text),
        string_concat("the clause ", Text, Phrase),
        located(PI, Tested, Own, Terms)
    ).
reason(branch(Site), Code-Branches, _, Phrase, Terms) =>
    site_clause(Site, Id),
    trie_lookup(Branches, Id, Sites),
    named_rule(Code, Id, PI, rule(_, _, Body), source(Module, _, _, _)),
    phrase(branches(Body), Conditions),
    nth1(Nth, Sites, Site),
    length(Sites, Count),
    length(Conditions, Count),
    nth1(Nth, Conditions, Condition),
    Condition =.. [Kind, Goal],
    first_goal(Module, Goal, Shown),
    memberchk(Kind-Format-Terms, [ holds-"the branch where ~s holds, in ~s"-[Shown],
                                   fails-"the branch where ~s fails, in ~s"-[not, Shown],
                                   tries-"the alternative ~s, in ~s"-[Shown] ]),
    phrase_in(Format, Module, [Shown], PI, Phrase).
reason(killed(mutant(Id, Nth, Part)), Code-_, _, Phrase, Terms) =>
    mutant_rules(Code, Id, Rule, Changes),
    nth1(Nth, Changes, _-Changed),
    source_rule(Code, Id, Rule, Source),
    change(Part, Rule, Changed, Source, Change, Old),
    clause_predicate(Code, Id, PI),
    predicate_phrase(PI, Name),
    format(string(Phrase), "notices if ~s, in ~s", [Change, Name]),
    functor(Part, Kind, _),
    ( memberchk(Kind, [limit, order]) -> Word = Kind ; Word = needs ),
    ( Old == ! -> Terms = [Word, cut] ; Terms = [Word, Old] ).
reason(case(takes(PI)), _, _, Phrase, Terms) =>
    format(string(Phrase), "an input with ~q", [PI]),
    PI = Name/_,
    Terms = [Name].
reason(case(Site), Code-_, _, Phrase, Terms), integer(Site), Site > 0 =>
    site_clause(Site, Id),
    named_rule(Code, Id, _, _, Source),
    selector(Source, Shown, _),
    arg(1, Source, Module),
    code_phrase(Module, Shown, Text),
    string_concat("a boundary or special case of ", Text, Phrase),
    Terms = [].
reason(seed(_, _), _, _, Phrase, Terms) =>
    Phrase-Terms = "a goal that was given as a seed"-[].
reason(sign(_, Nth, Sign), _, _, Phrase, Terms) =>
    format(string(Phrase), "input ~d is ~w", [Nth, Sign]),
    Terms = [Sign].
reason(at_work(_, How), _, _, Phrase, Terms) =>
    memberchk(How-Phrase, [ recurs-"an input that takes a recursion",
                            long_lists-"lists of several distinct elements",
                            inner_lists-"lists of several distinct elements, also inside the input" ]),
    Terms = [How].
reason(_, _, _, _, _) =>
    fail.

% Every input that gets to it enters such a clause.
only_clause(Module:Name/Arity, [First], source(_, _, _, [First|_])) :-
    functor(Head, Name, Arity),
    predicate_property(Module:Head, number_of_clauses(1)),
    \+ is_test(First).

named_rule(Code, Id, PI, Rule, Source) :-
    trie_lookup(Code, reference(Id), Ref),
    clause_property(Ref, predicate(PI)),
    plain_rule(Ref, Rule),
    source_rule(Code, Id, Rule, Source).

clause_predicate(Code, Id, PI) :-
    trie_lookup(Code, reference(Id), Ref),
    clause_property(Ref, predicate(PI)).

located(PI, Tested, Own, Terms) :-
    ( PI = _:Name/_, \+ Tested = _:Name/_ -> Terms = [Name|Own] ; Terms = Own ).

phrase_in(Format, Module, Terms, PI, Phrase) :-
    maplist(code_phrase(Module), Terms, Texts),
    predicate_phrase(PI, Name),
    append(Texts, [Name], Arguments),
    format(string(Phrase), Format, Arguments).

predicate_phrase(Module:Name/Arity, Phrase) :-
    functor(Head, Name, Arity),
    (   predicate_property(Module:Head, non_terminal)
    ->  Written is Arity - 2,
        format(string(Phrase), "~q", [Name//Written])
    ;   format(string(Phrase), "~q", [Name/Arity])
    ).


                 /*******************************
                 *     CLAUSES AND BRANCHES     *
                 *******************************/

% Shown is the head with the start of the body. Terms are what tells the clause from its like: the
% first argument that has a pattern, or else that start.
selector(source(_, Head, Neck, Goals), Shown, Terms) :-
    (   append(Front, [Cut|_], Goals), Cut == !
    ->  Guard = Front
    ;   tests(Goals, Guard)
    ),
    (   compound(Head), arg(_, Head, Argument), nonvar(Argument), Argument \= '$VAR'(_)
    ->  mapsubterms(nameless, Argument, Pattern),
        ( Pattern = [First|_], var(First) -> Terms = [list|Guard] ; Terms = [Pattern] ),
        Start = Guard
    ;   Guard == [], Goals = [First|_], First \== true, First \== !, \+ subgoals(First, control, _, _)
    ->  Start-Terms = [First]-[First]
    ;   Start-Terms = Guard-Guard
    ),
    (   conjunction(Start, Body)
    ->  ( Neck == (=>) -> Shown = (Head, Body) ; Shown =.. [Neck, Head, Body] )
    ;   Shown = Head
    ).

nameless('$VAR'(_), _).

tests([Goal|Goals], Tests), is_test(Goal) => Tests = [Goal|More], tests(Goals, More).
tests(_, Tests) => Tests = [].

is_test(Goal), ( string(Goal) ; is_list(Goal) ) => true.         % the terminals of a grammar rule
is_test({Goal}) => is_test(Goal).
is_test(Goal) =>
    compound(Goal),
    compound_name_arity(Goal, Name, _),
    memberchk(Name, [ <, =<, >, >=, =:=, =\=, @<, @=<, @>, @>=, ==, \==, \=, \+, var, nonvar, atom, atomic,
                      number, integer, float, string, compound, is_list, is_dict, between, memberchk,
                      code_type, char_type ]).

% What decides each branch of a body, in the order in which translate.pl numbers them.
branches(Goal) -->
    (   { var(Goal) ; inlined_constraint(Goal) }
    ->  []
    ;   { Goal = (Left ; Right) }
    ->  arm(Left, tries(Left)),
        (   { subsumes_term((_ ; _), Right) }
        ->  branches(Right)
        ;   { conditional(Left, If, _) -> Else = fails(If) ; Else = tries(Right) },
            arm(Right, Else)
        )
    ;   { conditional(Goal, If, Then) }
    ->  branches(If), [holds(If)], branches(Then)
    ;   { subgoals(Goal, Kind, Parts, _), Kind \== grouping }
    ->  { maplist(arg(1), Parts, Inner) }, foldl(branches, Inner)
    ;   []
    ).

arm(Goal, Condition) -->
    ( { conditional(Goal, _, _) } -> [] ; [Condition] ),
    branches(Goal).

conditional((Left -> Right), If, Then) => If-Then = Left-Right.
conditional((Left *-> Right), If, Then) => If-Then = Left-Right.
conditional(_, _, _) => fail.

% The first two goals of a conjunction, without those that only pass on a grammar's list.
first_goal(Module, Goal, Shown) :-
    phrase(shown_goals(Module, Goal), All),
    exclude(==(true), All, Goals),
    ( Goals = [One, Two|_] -> Shown = (One, Two) ; last([true|Goals], Shown) ).

shown_goals(Module, Goal) -->
    (   { subsumes_term((_, _), Goal), Goal = (First, Second) }
    ->  shown_goals(Module, First), shown_goals(Module, Second)
    ;   { subsumes_term(_ = _, Goal), Goal = (Left = Right), var(Left), var(Right) }
    ->  []
    ;   { source_goal(Module, Goal, Shown) }, [Shown]
    ).


                 /*******************************
                 *            MUTANTS           *
                 *******************************/

%!  mutant_changes(+Code, +Mutants, -Changes) is det.
%
%   Mutants are of one clause. Each of Changes says what one changes, as "X < 1 becomes X =< 1".

mutant_changes(Code, Mutants, Changes) :-
    Mutants = [mutant(Id, _, _)|_],
    mutant_rules(Code, Id, Rule, All),
    source_rule(Code, Id, Rule, Source),
    findall(Change,
            ( member(mutant(_, Nth, Part), Mutants), nth1(Nth, All, _-Changed),
              change(Part, Rule, Changed, Source, Change, _)
            ),
            Changes).

change(clause, _, _, Source, Text, Old) =>
    Source = source(Module, Old, _, _),
    selector(Source, Shown, _),
    code_phrase(Module, Shown, Clause),
    format(string(Text), "the clause ~s is left out", [Clause]).
change(Part, rule(_, Head0, Body0), rule(_, Head, Body), source(Module, _, _, _), Text, Old) =>
    (   Head0 == Head
    ->  differing(Body0, Body, Before, After)
    ;   Part == terminal
    ->  maplist(terminals_of_head, [Head0, Head], [Before, After])
    ;   Before-After = Head0-Head
    ),
    maplist(source_goal(Module), [Before, After], [Old, New]),
    copy_term([Old, New], Shown),
    ( Old =@= New -> numbervars(Shown, 18, _) ; true ),      % S, T: the lists of a grammar rule
    maplist(code_phrase(Module), Shown, [OldText, NewText]),
    (   ( Part = goal(_) ; Part == cut ; Part == terminal, After = (_ = Rest), var(Rest) )
    ->  format(string(Text), "~s is left out", [OldText])
    ;   format(string(Text), "~s becomes ~s", [OldText, NewText])
    ).

terminals_of_head(Head, _ = Start) :-
    Head =.. Parts,
    once(append(_, [Start, _], Parts)).

% The smallest goals in which two bodies differ. An inlined constraint stands for its last resort.
differing(Old, New, Before, After) :-
    (   inlined_constraint(Old)
    ->  last_resort(Old, Constraint),
        differing(Constraint, New, Before, After)
    ;   subsumes_term(_:_, Old), subsumes_term(_:_, New)
    ->  maplist(arg(2), [Old, New], [Inner, Other]),
        differing(Inner, Other, Before, After)
    ;   subgoals(Old, _, Parts, Rebuilt), subsumes_term(Rebuilt, New), Rebuilt = New,
        member(part(Inner, Other, _), Parts), Inner \== Other
    ->  differing(Inner, Other, Before, After)
    ;   Before-After = Old-New
    ).

last_resort((_ ; Else), Goal) => last_resort(Else, Goal).
last_resort(Else, Goal) => Goal = Else.
