:- module(check_clauses_selectors,
          [ selectors/3,                % +Predicate, +Arguments, -Selectors
            compared/2,                 % +Selector, -Var
            without_comparisons/2,      % +Selector, -Tests
            is_input/1                  % +Argument
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, include/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, same_length/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module('../selective_unification/variables', [other_variables/3, untouched/2]).

/** <module> What selects a clause

In the mode `sign(+integer, -)`, the clause

    sign(N, S) :- N > 0, !, S = plus.

has the _selector_ `selector(1, [N], [N > 0], commits)`. That is its number, the
pattern of its inputs, the tests that it starts with, and what follows them:

  - `commits`: a cut, so no later clause is tried.
  - `body`: goals that neither cut nor look like a guard.
  - `guard`: a guard that is beyond us, and no cut.
  - `may_commit`: such goals, and then a cut.

So a call that gets past a clause's guard always matches its selector. The converse
holds in the first two cases, as long as only numbers are compared.

What is known of each argument of a call is one of:

  - ground(Type)
  - bound
    It may have variables inside, so only its root can be tested. A clause that asks
    whether it is a variable knows better, and that test is beyond us too.
  - unknown
    It counts as an input that cannot be tested. If a call unifies with a head, so does
    a ground instance. Whatever head that one matches, the call unifies with too.
  - shape(Type)
    Where Type has `any`, the pattern is cut off, and so asks for nothing.
  - new
    A variable that is nowhere else.
*/

%!  is_input(+Argument) is semidet.

is_input(Argument) :-
    Argument \== new.

%!  selectors(+Predicate, +Arguments, -Selectors) is det.
%
%   Predicate is Module:Name.

selectors(Module:Name, Arguments, Selectors) :-
    same_length(Arguments, Vars),
    Goal =.. [Name|Vars],
    predicate_property(Module:Goal, implementation_module(Home)),
    findall(Rule, rule(Home:Goal, Rule), Rules),
    foldl(selector(Home, Arguments), Rules, Selectors, 1, _).

selector(Module, Arguments, Rule, selector(Number, Pattern, Tests, Sequel), Number, Next) :-
    Next is Number + 1,
    rule_parts(Rule, Matching, Qualified, Body),
    strip_module(Qualified, _, Head),
    Head =.. [_|Terms],
    pairs_keys_values(Parts, Arguments, Terms),
    comma_list(Body, Goals),
    (   Matching == subsumes,
        \+ leaves_outputs_alone(Parts)
    ->  Leading-Rest = [fail]-[]
    ;   leading(Goals, clause(Module, Matching, Parts), Leading, Rest)
    ),
    foldl(pattern, Parts, Pattern, []),
    partition(is_decidable(Pattern), Leading, Tests, Dropped),
    append(Dropped, Rest, Following),
    sequel(Following, Parts, Sequel).

rule_parts((Head, Guard => Body), Matching, H, B) => Matching-H-B = subsumes-Head-(Guard, !, Body).
rule_parts((Head => Body), Matching, H, B) => Matching-H-B = subsumes-Head-(!, Body).
rule_parts(?=>(Head, Body), Matching, H, B) => Matching-H-B = subsumes-Head-Body.
rule_parts((Head :- Body), Matching, H, B) => Matching-H-B = unifies-Head-Body.
rule_parts(Fact, Matching, H, B) => Matching-H-B = unifies-Fact-true.

% The head of a `=>` rule binds nothing in the call.
leaves_outputs_alone(Parts) :-
    forall(member(new-Term, Parts),
           ( var(Term), findall(x, ( sub_term(Same, Parts), Same == Term ), [_]) )).

pattern(new-_) --> !.
pattern(shape(Type)-Term) --> !, { shape(Type, Term, Shape) }, [Shape].
pattern(_-Term) --> [Term].

shape(any, _, _) => true.
shape(pair, _-_, Shape) => Shape = _-_.
shape(list(Type), [Head|Tail], Shape) =>
    Shape = [First|Others],
    shape(Type, Head, First),
    shape(list(Type), Tail, Others).
shape(_, Term, Shape) => Shape = Term.


                 /*******************************
                 *            GUARDS            *
                 *******************************/

% The unifications among the leading goals go into the head.
leading([Goal|Goals], Clause, Tests, Rest) :-
    Clause = clause(Module, Matching, Parts),
    callable(Goal),
    Goal \= _:_,
    predicate_property(Module:Goal, built_in),
    (   Goal == true
    ->  Tests = Later
    ;   Goal = (A = B)
    ->  ( Matching == unifies -> true ; binds_no_input(Parts, Goal) ),
        (   A \= B
        ->  Tests = [fail|Later]
        ;   unify_with_occurs_check(A, B),
            Tests = Later
        )
    ;   test(Goal, Test),
        ( is_ground_in(Parts, Test) -> true ; looks_at_roots(Parts, Test) ),
        Tests = [Test|Later]
    ),
    !,
    leading(Goals, Clause, Later, Rest).
leading(Goals, _, [], Goals).

% Test is Goal as a guard of the solver, if its variables are ground.
test(A \= B, Test) => Test = (A \== B).
test(\+ A = B, Test) => Test = (A \== B).
test(\+ Goal, Test) => is_term_test(Goal), Test = (\+ Goal).
test(Goal, Test) => once(( is_term_test(Goal) ; is_comparison(Goal) )), Test = Goal.

is_term_test(Goal) :-
    compound(Goal),
    compound_name_arity(Goal, Name, Arity),
    memberchk(Name/Arity, [ var/1, nonvar/1, ground/1, atom/1, string/1, integer/1, float/1,
                            rational/1, number/1, atomic/1, compound/1, callable/1, is_list/1,
                            (==)/2, (\==)/2 ]).

is_comparison(Goal) :-
    compound(Goal),
    compound_name_arity(Goal, Op, 2),
    memberchk(Op, [<, =<, >, >=, =:=, =\=]).

is_ground_in(Parts, Term) :-
    include(is_ground_part, Parts, Ground),
    other_variables(Term, Ground, []).

binds_no_input(Parts, Goal) :-
    include(is_ground_part, Parts, Ground),
    other_variables(Goal, Ground, Open),
    exclude(is_output_part, Parts, Inputs),
    untouched(Open, Inputs).

is_output_part(new-_).

is_ground_part(ground(_)-_).
is_ground_part(shape(_)-_).

looks_at_roots(Parts, \+ Test) =>
    looks_at_roots(Parts, Test).
looks_at_roots(Parts, Test) =>
    \+ memberchk(Test, [var(_), nonvar(_), ground(_), is_list(_)]),
    Test =.. [_|Sides],
    exclude(atomic, Sides, [Var]),
    var(Var),
    once(( member(bound-Root, Parts), Root == Var )).

% Prolog evaluates a string of one character, and the solver does not.
is_decidable(Pattern, Test) :-
    other_variables(Test, Pattern, []),
    \+ ( is_comparison(Test), sub_term(Text, Test), string(Text) ).

sequel(Goals, Parts, Sequel) :-
    (   Goals = [First|_],
        is_cut(First)
    ->  Sequel = commits
    ;   sub_term(Cut, Goals),
        is_cut(Cut)
    ->  Sequel = may_commit
    ;   looks_like_a_guard(Goals, Parts)
    ->  Sequel = guard
    ;   Sequel = body
    ).

is_cut(Goal) :-
    ( Goal == ! -> true ; Goal == ($) ).

% A first goal that has only inputs can do nothing but test them.
looks_like_a_guard([First|_], Parts) :-
    \+ ground(First),
    exclude(is_output_part, Parts, Inputs),
    other_variables(First, Inputs, []).
looks_like_a_guard(Goals, _) :-
    member(Goal, Goals),
    can_refuse(Goal).

can_refuse(Goal), var(Goal) => fail.
can_refuse((A, B)) => ( can_refuse(A) ; can_refuse(B) ).
can_refuse((_ -> Then ; Else)) => ( can_refuse(Then) ; can_refuse(Else) ).
can_refuse((A ; B)) => can_refuse(A), can_refuse(B).
can_refuse(Goal) => ( test(Goal, _) ; memberchk(Goal, [\+ _, fail, false, dif(_, _), (_ -> _)]) ).

%!  compared(+Selector, -Var) is nondet.

compared(selector(_, _, Tests, _), Var) :-
    include(is_comparison, Tests, Comparisons),
    term_variables(Comparisons, Vars),
    member(Var, Vars).

%!  without_comparisons(+Selector, -Tests) is det.

without_comparisons(selector(_, _, All, _), Tests) :-
    exclude(is_comparison, All, Tests).
