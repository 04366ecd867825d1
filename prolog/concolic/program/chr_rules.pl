:- module(concolic_chr_rules,
          [ uses_chr/1,                 % +Module
            split_rule/4,               % +Rule0, +Number, -Rule, -Clause
            constraint_mode/2           % +Declaration, -Mode
          ]).
:- set_module(base(system)).

/** <module> A CHR rule as a clause of its own

The compiler of CHR mixes all rules into clauses that nobody wrote. So while a program
loads, the body of each rule moves into a predicate that stands at the rule's line:

    coin(1), coin(1) <=> 'CHR rule 1'.
    'CHR rule 1' :- coin(2).

To enter that clause is to fire the rule. Like load.pl, this loads no library.
*/

%!  uses_chr(+Module) is semidet.

uses_chr(Module) :-
    current_op(_, _, Module:chr_constraint),
    current_op(_, _, Module:(<=>)).

%!  split_rule(+Rule0, +Number, -Rule, -Clause) is semidet.
%
%   Rule is Rule0, which calls Clause for its body. Number names it if it has no name.

split_rule(@(Name, Rule0), Number, Rule, Clause) =>
    ( atom(Name) -> Own = Number-Name ; Own = Number ),
    Rule = @(Name, Split),
    split_rule(Rule0, Own, Split, Clause).
split_rule(pragma(Rule0, Pragmas), Name, Rule, Clause) =>
    Rule = pragma(Split, Pragmas),
    split_rule(Rule0, Name, Split, Clause).
split_rule(Rule0, Name, Rule, Clause), compound(Rule0) =>
    compound_name_arguments(Rule0, Arrow, [Heads, Right]),
    memberchk(Arrow, [<=>, ==>]),
    (   subsumes_term('|'(_, _), Right)
    ->  Right = '|'(Guard, Body),
        Rule =.. [Arrow, Heads, '|'(Guard, Call)]
    ;   Guard-Body = true-Right,
        Rule =.. [Arrow, Heads, Call]
    ),
    term_variables(Body, Used),
    term_variables(Heads-Guard, Bound),
    shared(Used, Bound, Arguments),
    (   Name = Number-Given
    ->  format(atom(Predicate), 'CHR rule ~d (~w)', [Number, Given])
    ;   format(atom(Predicate), 'CHR rule ~d', [Name])
    ),
    Call =.. [Predicate|Arguments],
    Clause = (Call :- Body).
split_rule(_, _, _, _) => fail.

shared([], _, []).
shared([Variable|Variables], Bound, Shared) :-
    (   term_variables(Bound-Variable, All), All == Bound
    ->  Shared = [Variable|More]
    ;   Shared = More
    ),
    shared(Variables, Bound, More).

%!  constraint_mode(+Declaration, -Mode) is nondet.
%
%   Mode is a way to call a constraint of Declaration, as mode_entry/4 reads it. An
%   argument is an input unless it is declared `-`. The last of several may be a result.

constraint_mode((First, Second), Mode) =>
    ( constraint_mode(First, Mode) ; constraint_mode(Second, Mode) ).
constraint_mode([First|Others], Mode) =>
    ( constraint_mode(First, Mode) ; constraint_mode(Others, Mode) ).
constraint_mode(#(Declaration, _), Mode) =>
    constraint_mode(Declaration, Mode).
constraint_mode(Name/Arity, Mode), atom(Name), integer(Arity) =>
    functor(Head, Name, Arity),
    constraint_mode(Head, Mode).
constraint_mode(Head, Mode), callable(Head) =>
    Head =.. [Name|Arguments],
    signs(Arguments, first, Signs),
    Mode =.. [Name|Signs].
constraint_mode(_, _) => fail.

signs([], _, []).
signs([Argument|Arguments], Place, [Sign|Signs]) :-
    (   nonvar(Argument), Argument =.. [Direction|Types], memberchk(Direction, [+, -])
    ->  (   Direction-Types = (+)-[Type], memberchk(Type-Known, [ int-integer, natural-nonneg,
                                                                  float-float, number-number ])
        ->  Sign = +Known
        ;   Sign = Direction
        )
    ;   ( Sign = (+) ; Arguments-Place == []-later, Sign = (-) )
    ),
    signs(Arguments, later, Signs).
