:- module(selective_cases,
          [ case/3,                     % +Problem, +Strategy, -Case
            plain_problem/2             % +Case, -Plain
          ]).
:- set_module(base(system)).
:- use_module(library(apply),
              [convlist/3, exclude/3, foldl/4, foldl/5, include/3, maplist/2, maplist/3, maplist/4,
               partition/4]).
:- use_module(library(clpfd), [op(_, _, _)]).
:- use_module(library(lists), [append/2, append/3, last/2, member/2, select/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module('../selective_unification', []).
:- use_module(guards).
:- use_module(heads).
:- use_module(numbers).
:- use_module(relations, [passes/1]).
:- use_module(settings, [is_on/2, named_numbers/3, signature_numbers/2]).
:- use_module(variables).

/** <module> Splitting a problem with guards into problems without

The constraint solvers know numbers, and the Rust core knows terms. This search
lets each do its part. Its state has the atom, some literals on its leaves,
and the negatives that are still to be excluded: each a head, or plain(Term)
if it has no guard.

  1. The leaves unify with every positive, so unify them, and keep the guards.
     Each dif/2 in those is one more negative.
  2. A negative that is only about numbers becomes a literal.
  3. Take a model of the literals, and ask the core for an instance with those
     numbers that excludes the negatives without a guard.
  4. If there is none, find the numbers that are to blame, rule out all that
     are like them, and start again at step 3.
  5. If the instance matches a negative with a guard, there are two cases.
     Either it must not unify with it, and the guard is dropped. Or the leaves
     do unify with it, and the guard is false.

Take `p(X)` with `X in 0..5`, the positive `p(Y)` with `Y #>= 4`, and the
negative `p(Z)` with `Z #< 5`. Step 1 leaves `X in 4..5`, step 2 adds that
`X #< 5` is false, and step 3 gives `p(5)`.

Step 4 has only so many kinds of numbers to blame, and step 5 removes a guard,
so the search ends. The cases cover all solutions if the heads are tight.
*/

%!  case(+Problem, +Strategy, -Case) is nondet.
%
%   Problem is problem(Atom, Ground, Guard, Pos, Neg, Options). Case is
%   solved(Instance, State), or `unknown` for solutions that the search cannot
%   see. Instance may fail the guard of a loose positive. Strategy is one of:
%
%     - `lazy`: split only on the negatives that an instance matches.
%     - `typed`: as `lazy`, but only with numbers where a negative has them.
%       Fails at once if that makes no difference.
%     - `eager`: split on all negatives.

case(problem(Atom, Ground, Guard, Pos, Neg, Options), Strategy, Case) :-
    copy_term(t(Atom, Ground, Guard), t(Own, Leaves, OwnGuard)),
    subject(Own, Leaves, OwnGuard, Subject),
    maplist(positive(Options, Subject), [head(Atom, Guard)|Pos], Guards),
    append(Guards, All),
    maplist(may_hold, All),
    partition(is_dif, All, Difs, Literals0),
    convlist(dif_negative(Options, Subject), Difs, Forbidden),
    append(Forbidden, Neg, Negatives),
    (   Strategy == typed
    ->  wanted_types(Options, Subject, Literals0, Neg, [Type|Types]),
        append([Type|Types], Literals0, Literals)
    ;   Literals = Literals0
    ),
    maplist(arg(1), Pos, Terms),
    bystanders(Atom, [head(Atom, Guard)|Pos], Neg, Bystanders),
    Task = task(Strategy, Options, plain(Atom, Terms, Bystanders, Ground)),
    sift(Task, state(Subject, Literals, Negatives), State),
    search(Task, State, Case).

positive(Options, Subject, Head, Guard) :-
    meet(Options, Subject, Head, _, Guard).

is_dif(dif(_, _)).

dif_negative(Options, Subject, Dif, plain(Head)) :-
    copy_term(Subject-Dif, subject(Atom, Ground, _)-dif(A, B)),
    make_identical(Ground, A, B),
    core_head(Options, Atom, [], Head).

core_head(Options, Pattern, Tests, Head) :-
    (   is_on(guards, Options)
    ->  comma_list(Guard, [true|Tests]),
        Head = (Pattern :- Guard)
    ;   Head = Pattern
    ).

% A local variable can always differ, so only leaves may be bound.
make_identical(Ground, A, B) :-
    other_variables(A-B, Ground, Locals),
    unify_with_occurs_check(A, B),
    untouched(Locals, Ground).

wanted_types(Options, Subject, Literals, Neg, Wanted) :-
    Subject = subject(_, Ground, _),
    typed_variables(Literals, Types),
    other_variables(Ground, Types, Untyped),
    foldl(wanted_type(Options, Subject, Neg), Untyped, Wanted, []).

wanted_type(Options, Subject, Neg, Leaf) -->
    (   { member(Type, [integer, rational]),
          \+ \+ ( member(Head, Neg),
                  Head = head(_, [_|_]),
                  meet(Options, Subject, Head, _, Guard),
                  var(Leaf),
                  typed_variables(Guard, Types),
                  has_type(Types, Type, Leaf)
                )
        }
    ->  [type(Type, Leaf)]
    ;   []
    ).

% A negative that cannot unify, and shows the core every symbol of the problem.
bystanders(Atom, Pos, Neg, Bystanders) :-
    append(Pos, Neg, Heads),
    findall(Term, ( member(Head, Heads), part(Head, Term) ), Terms),
    compound_name_arguments(Bystander, '$bystander', Terms),
    (   Atom \= Bystander
    ->  Bystanders = [Bystander]
    ;   Bystanders = []
    ).

part(head(Term, _), Part) :-
    compound(Term),
    arg(_, Term, Part).
part(head(_, Guard), Part) :-
    member(dif(A, B), Guard),
    member(Part, [A, B]).


                 /*******************************
                 *      NUMERIC NEGATIVES       *
                 *******************************/

% Drops the negatives that are excluded, and turns what it can into literals.
sift(task(_, Options, _), state(Subject, Literals0, Neg0), state(Subject, Literals, Neg)) :-
    maplist(may_hold, Literals0),
    typed_variables(Literals0, Types),
    maplist(sifted(Options, Subject, Types), Neg0, Results),
    exclude(==(excluded), Results, Left),
    partition(is_literal, Left, New, Neg),
    append(Literals0, New, Literals).

is_literal(not(_, _)).

sifted(Options, Subject, Types, Negative, Result) :-
    Subject = subject(_, Ground, _),
    (   Negative = plain(Term)
    ->  Head = head(Term, [])
    ;   Head = Negative
    ),
    term_variables(Ground, Leaves),
    copy_term(Leaves-Subject, Views-Copy),
    (   meet(Options, Copy, Head, Outputs, Guard)
    ->  (   untouched(Outputs, Views-Guard),
            has_no_tests(Options, Head),
            foldl(view(Types, Leaves), Leaves, Views, Conditions, Guard),
            \+ ( member(Literal, Guard), is_open(Leaves, Types, Literal) )
        ->  negation(Leaves, Conditions, Result)
        ;   Guard == []
        ->  arg(1, Head, Term),
            Result = plain(Term)
        ;   Result = Negative
        )
    ;   Result = excluded
    ).

has_no_tests(Options, head(Term, _)) :-
    head_parts(Options, Term, _, true).

view(Types, Leaves, Leaf, View) -->
    (   { untouched([View], Leaves) }
    ->  { View = Leaf }
    ;   comparison(Types, =, Leaf, View)
    ).

% Fails unless both sides are numbers.
comparison(Types, Op, A, B) -->
    (   { maplist(has_type(Types, integer), [A, B]) }
    ->  { relation(Op, Name, _), Formula =.. [Name, A, B] },
        [fd(Formula)]
    ;   { maplist(has_type(Types, rational), [A, B]),
          relation(Op, _, Name),
          Relation =.. [Name, A, B]
        },
        [q(Relation)]
    ).

relation(=, #=, =:=).
relation(\==, #\=, =\=).
relation(<, #<, <).
relation(>, #>, >).

% Whether a literal of a negative's guard may be false other than by arithmetic.
is_open(_, _, dif(_, _)).
is_open(Leaves, Types, type(Type, X)) :-
    occurs_in(Leaves, X),
    \+ has_type(Types, Type, X).

negation(Leaves, Guard, not(Vars, Guard)) :-
    other_variables(Guard, Leaves, Locals),
    other_variables(Guard, Locals, Vars).


                 /*******************************
                 *            SEARCH            *
                 *******************************/

search(Task, State, Case) :-
    numeric_part(Task, State, Numbers, Literals),
    copy_term(Numbers-Literals, Values-Copy),
    some_model(Copy),
    maplist(equal, Numbers, Values, Equations),
    (   instance(Task, State, Equations, Instance)
    ->  judge(Task, State, Instance, Case)
    ;   lemma(Task, State, Equations, Lemma),
        State = state(Subject, Known, Neg),
        search(Task, state(Subject, [Lemma|Known], Neg), Case)
    ).

equal(A, B, A = B).

% Numbers are the leaves that are numbers. A closed signature lists their values.
numeric_part(Task, State, Numbers, Literals) :-
    Task = task(_, Options, _),
    State = state(subject(_, Ground, _), Known, _),
    typed_variables(Known, Types),
    other_variables(Ground, Types, Others),
    other_variables(Ground, Others, Numbers),
    (   signature_numbers(Options, Allowed)
    ->  maplist(among(Allowed), Numbers, Limits),
        append(Known, Limits, Literals)
    ;   is_on(guards, Options)
    ->  foldl(range(Task, State, Types), Numbers, Literals, Known)
    ;   Literals = Known
    ).

% Types and tests may leave X only some integers. Unless told, the solvers could go on for ever.
range(Task, State, Types, X) -->
    (   { \+ has_type(Types, integer, X), instance(Task, State, [number(X), \+ integer(X)], _) }
    ->  []
    ;   { landmarks(Task, State, [Least|Named]), last(Named, Greatest) },
        [type(integer, X)],
        ( { instance(Task, State, [X < Least], _) } -> [] ; [fd(X #>= Least)] ),
        ( { instance(Task, State, [X > Greatest], _) } -> [] ; [fd(X #=< Greatest)] )
    ).

among(Allowed, X, among(X, Allowed)).

instance(Task, State, Equations, Instance) :-
    Task = task(_, Options, _),
    plain(Task, State, Equations, plain(Atom, Pos, Neg, Ground)),
    selective_core:selective_unify(Atom, Pos, Neg, Ground, Instance, Options).

% The leaves' values go in as one more positive, so that the options apply to them too.
plain(task(_, Options, plain(Atom, Pos, Bystanders, Ground)), state(subject(Own, _, _), _, Heads),
      Conditions, plain(Atom, [Head|Pos], Neg, Ground)) :-
    copy_term(Own-Conditions, Pattern-Copied),
    foldl(condition(Options), Copied, Tests, []),
    core_head(Options, Pattern, Tests, Head),
    convlist(unguarded, Heads, Terms),
    append(Bystanders, Terms, Neg).

% Where a rational stands for any number of its value, the core picks the kind.
condition(Options, X = Value) -->
    { \+ ( number(Value), is_on(any_number, Options) ) },
    !,
    { X = Value }.
condition(_, X = Value) --> !, [X =:= Value].
condition(_, Test) --> [Test].

unguarded(plain(Term), Term).

%!  plain_problem(+Case, -Plain) is nondet.
%
%   Plain is plain(Atom, Pos, Neg, Ground), a problem for the core. There is
%   one for each choice of numbers in a solved Case.

plain_problem(solved(_, Task-State), Plain) :-
    numeric_part(Task, State, Numbers, Literals),
    copy_term(Numbers-Literals, Values-Copy),
    model(Copy, Values),
    maplist(equal, Numbers, Values, Equations),
    plain(Task, State, Equations, Plain).

% Lemma rules out Values, and all that fail for the same reason. There is none if the
% core finds no instance whatever the numbers are.
lemma(Task, State, Values, Lemma) :-
    \+ \+ instance(Task, State, [], _),
    ties(Values, Ties),
    State = state(subject(_, Ground, _), Literals, _),
    typed_variables(Literals, Types),
    Task = task(_, Options, _),
    (   is_on(guards, Options)
    ->  surroundings(Task, State, Values, Tests),
        append([Values, Ties, Tests], Conditions),
        culprits(Conditions, [], Task, State, Culprits),
        foldl(as_literal(Types), Culprits, Guard, [])
    ;   append(Values, Ties, Equations),
        culprits(Equations, [], Task, State, Culprits),
        known_numbers(Task, State, Known),
        foldl(likeness(Types, Known, Culprits), Culprits, Guard, [])
    ),
    negation(Ground, Guard, Lemma).

% Types and guards tell more numbers apart. So the core is asked whether it is enough that
% each value lies between the same named numbers, and differs from the same others.
surroundings(Task, State, Values, Tests) :-
    landmarks(Task, State, Named),
    foldl(surrounding(Named, Values), Values, Tests, []).

landmarks(Task, State, Numbers) :-
    Task = task(_, Options, _),
    plain(Task, State, [], Plain),
    named_numbers(Plain, Options, Numbers).

surrounding(Named, Values, X = Value) -->
    { include(>(Value), Named, Below), include(<(Value), Named, Above) },
    ( { last(Below, Low) } -> [X > Low] ; [] ),
    ( { Above = [High|_] } -> [X < High] ; [] ),
    foldl(difference(X = Value), Values).

difference(X = Value, Y = Other) -->
    ( { Value < Other } -> [X \== Y] ; [] ).

as_literal(Types, Condition) -->
    { Condition =.. [Op, A, B] },
    comparison(Types, Op, A, B).

known_numbers(Task, State, Numbers) :-
    Task = task(Strategy, Options, plain(Atom, Pos, _, Ground)),
    plain(task(Strategy, Options, plain(Atom, Pos, [], Ground)), State, [], Plain),
    ( signature_numbers(Options, Allowed) -> true ; Allowed = [] ),
    findall(Number, ( sub_term(Number, Plain-Allowed), rational(Number) ), All),
    sort(All, Numbers).

% To the core, all numbers that are not in its problem are alike.
likeness(Types, Known, Culprits, X = Value) -->
    (   { nonvar(Value), \+ memberchk(Value, Known) }
    ->  foldl(comparison(Types, \==, X), Known),
        foldl(same_relation(Types, X = Value), Culprits)
    ;   comparison(Types, =, X, Value)
    ).

same_relation(Types, X = Value, Y = Other) -->
    (   { X == Y ; var(Other) }
    ->  []
    ;   { Value == Other }
    ->  comparison(Types, =, X, Y)
    ;   comparison(Types, \==, X, Y)
    ).

ties([], []).
ties([X = Value|Values], Ties) :-
    (   member(Y = Value, Values)
    ->  Ties = [X = Y|Later]
    ;   Ties = Later
    ),
    ties(Values, Later).

culprits([], Culprits, _, _, Culprits).
culprits([Equation|Equations], Needed, Task, State, Culprits) :-
    append(Needed, Equations, Others),
    (   instance(Task, State, Others, _)
    ->  culprits(Equations, [Equation|Needed], Task, State, Culprits)
    ;   culprits(Equations, Needed, Task, State, Culprits)
    ).

judge(Task, State, Instance, Case) :-
    Task = task(Strategy, Options, _),
    State = state(Subject, Literals, Neg),
    (   mistyped(Options, Subject, Literals, Instance, Head)
    ->  search(Task, state(Subject, Literals, [Head|Neg]), Case)
    ;   select(Head, Neg, Others),
        Head = head(_, _),
        (   Strategy == eager
        ->  true
        ;   matches(Options, Subject, Instance, Head)
        )
    ->  split(Task, Head, state(Subject, Literals, Others), Case)
    ;   Case = solved(Instance, Task-State)
    ).

% The core gave a leaf a number that it must not have.
mistyped(Options, subject(Atom, _, _), Literals, Instance, plain(Head)) :-
    member(untyped(Type, Leaf), Literals),
    copy_term(Atom-Leaf, Instance-Value),
    (   is_on(guards, Options)
    ->  copy_term(Atom-Leaf, Pattern-Number),
        number_test(Options, Type, Number, Test),
        \+ \+ ( Number = Value, passes(Test) ),
        Head = (Pattern :- Test)
    ;   is_number(Type, Value),
        copy_term(Atom-Leaf, Head-Value)
    ).

number_test(Options, Type, X, Test) :-
    (   is_on(any_number, Options)
    ->  Least is -inf,
        Test = (X >= Least)
    ;   Test =.. [Type, X]
    ).

split(Task, head(Term, _), state(Subject, Literals, Neg), Case) :-
    search(Task, state(Subject, Literals, [plain(Term)|Neg]), Case).
split(Task, Head, state(Subject, Literals0, Neg), Case) :-
    Task = task(_, Options, _),
    Subject = subject(_, Ground, _),
    meet(Options, Subject, Head, _, Guard),
    falsify(Guard, Ground, Literals0, Literals),
    sift(Task, state(Subject, Literals, Neg), State),
    search(Task, State, Case).
split(Task, Head, State, unknown) :-
    Task = task(_, Options, _),
    State = state(Subject, _, _),
    is_loose(Options, Subject, Head),
    \+ \+ search(Task, State, _).

% The ways in which a guard can be false: by its arithmetic, by a dif/2, or by a type.
falsify(Guard, Ground, Literals0, Literals) :-
    typed_variables(Literals0, Types),
    include(is_open(Ground, Types), Guard, Open),
    partition(is_dif, Open, Difs, NewTypes),
    (   exclude(is_dif, Guard, Arithmetic),
        Arithmetic \== [],
        negation(Ground, Arithmetic, Negation),
        append([Literals0, NewTypes, [Negation]], Literals)
    ;   member(dif(A, B), Difs),
        make_identical(Ground, A, B),
        Literals = Literals0
    ;   member(type(Type, X), NewTypes),
        Literals = [untyped(Type, X)|Literals0]
    ).
