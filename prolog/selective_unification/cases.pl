:- module(selective_cases,
          [ case/3,                     % +Problem, +Strategy, -Case
            plain_problem/2             % +Case, -Plain
          ]).
:- set_module(base(system)).
:- use_module(library(apply),
              [convlist/3, exclude/3, foldl/4, foldl/5, include/3, maplist/2, maplist/3, maplist/4,
               partition/4]).
:- use_module(library(clpfd), [op(_, _, _)]).
:- use_module(library(lists), [append/2, append/3, member/2, select/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../selective_unification', []).
:- use_module(guards).
:- use_module(heads).
:- use_module(numbers).
:- use_module(settings, [signature_numbers/2]).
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
%   Problem is problem(Atom, Ground, Guard, Pos, Neg, Settings). Case is
%   solved(Instance, State), or `unknown` for solutions that the search cannot
%   see. Instance may fail the guard of a loose positive. Strategy is one of:
%
%     - `lazy`: split only on the negatives that an instance matches.
%     - `typed`: as `lazy`, but only with numbers where a negative has them.
%       Fails at once if that makes no difference.
%     - `eager`: split on all negatives.

case(problem(Atom, Ground, Guard, Pos, Neg, Settings), Strategy, Case) :-
    copy_term(t(Atom, Ground, Guard), t(Own, Leaves, OwnGuard)),
    subject(Own, Leaves, OwnGuard, Subject),
    maplist(positive(Settings, Subject), [head(Atom, Guard)|Pos], Guards),
    append(Guards, All),
    maplist(may_hold, All),
    partition(is_dif, All, Difs, Literals0),
    convlist(dif_negative(Subject), Difs, Forbidden),
    append(Forbidden, Neg, Negatives),
    (   Strategy == typed
    ->  wanted_types(Settings, Subject, Literals0, Neg, [Type|Types]),
        append([Type|Types], Literals0, Literals)
    ;   Literals = Literals0
    ),
    maplist(arg(1), Pos, Terms),
    bystanders(Atom, [head(Atom, Guard)|Pos], Neg, Bystanders),
    Task = task(Strategy, Settings, plain(Atom, Terms, Bystanders, Ground)),
    sift(Task, state(Subject, Literals, Negatives), State),
    search(Task, State, Case).

positive(Settings, Subject, Head, Guard) :-
    meet(Settings, Subject, Head, _, Guard).

is_dif(dif(_, _)).

dif_negative(Subject, Dif, plain(Atom)) :-
    copy_term(Subject-Dif, subject(Atom, Ground, _)-dif(A, B)),
    make_identical(Ground, A, B).

% A local variable can always differ, so only leaves may be bound.
make_identical(Ground, A, B) :-
    other_variables(A-B, Ground, Locals),
    unify_with_occurs_check(A, B),
    untouched(Locals, Ground).

wanted_types(Settings, Subject, Literals, Neg, Wanted) :-
    Subject = subject(_, Ground, _),
    typed_variables(Literals, Types),
    other_variables(Ground, Types, Untyped),
    foldl(wanted_type(Settings, Subject, Neg), Untyped, Wanted, []).

wanted_type(Settings, Subject, Neg, Leaf) -->
    (   { member(Type, [integer, rational]),
          \+ \+ ( member(Head, Neg),
                  Head = head(_, [_|_]),
                  meet(Settings, Subject, Head, _, Guard),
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
sift(task(_, Settings, _), state(Subject, Literals0, Neg0), state(Subject, Literals, Neg)) :-
    maplist(may_hold, Literals0),
    typed_variables(Literals0, Types),
    maplist(sifted(Settings, Subject, Types), Neg0, Results),
    exclude(==(excluded), Results, Left),
    partition(is_literal, Left, New, Neg),
    append(Literals0, New, Literals).

is_literal(not(_, _)).

sifted(Settings, Subject, Types, Negative, Result) :-
    Subject = subject(_, Ground, _),
    (   Negative = plain(Term)
    ->  Head = head(Term, [])
    ;   Head = Negative
    ),
    term_variables(Ground, Leaves),
    copy_term(Leaves-Subject, Views-Copy),
    (   meet(Settings, Copy, Head, Outputs, Guard)
    ->  (   untouched(Outputs, Views-Guard),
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

view(Types, Leaves, Leaf, View) -->
    (   { untouched([View], Leaves) }
    ->  { View = Leaf }
    ;   comparison(Types, =, Leaf, View)
    ).

% Fails unless both sides are numbers.
comparison(Types, Op, A, B) -->
    (   { maplist(has_type(Types, integer), [A, B]) }
    ->  ( { Op == (=) } -> [fd(A #= B)] ; [fd(A #\= B)] )
    ;   { maplist(has_type(Types, rational), [A, B]) },
        ( { Op == (=) } -> [q(A =:= B)] ; [q(A =\= B)] )
    ).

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

% Numbers are the leaves that have a type. A closed signature lists their values.
numeric_part(task(_, Settings, _), state(subject(_, Ground, _), Known, _), Numbers, Literals) :-
    typed_variables(Known, Types),
    other_variables(Ground, Types, Others),
    other_variables(Ground, Others, Numbers),
    (   signature_numbers(Settings, Allowed)
    ->  maplist(among(Allowed), Numbers, Limits),
        append(Known, Limits, Literals)
    ;   Literals = Known
    ).

among(Allowed, X, among(X, Allowed)).

instance(Task, State, Equations, Instance) :-
    Task = task(_, Settings, _),
    plain(Task, State, Equations, plain(Atom, Pos, Neg, Ground)),
    selective_unification:selective_unify_(Atom, Pos, Neg, Ground, Settings, Instance).

% The leaves' values go in as one more positive, so that the options apply to them too.
plain(task(_, _, plain(Atom, Pos, Bystanders, Ground)), state(subject(Own, _, _), _, Heads),
      Equations, plain(Atom, [Pattern|Pos], Neg, Ground)) :-
    copy_term(Own-Equations, Pattern-Copied),
    maplist(call, Copied),
    convlist(unguarded, Heads, Terms),
    append(Bystanders, Terms, Neg).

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
    append(Values, Ties, Equations),
    culprits(Equations, [], Task, State, Culprits),
    State = state(subject(_, Ground, _), Literals, _),
    typed_variables(Literals, Types),
    known_numbers(Task, State, Known),
    foldl(likeness(Types, Known, Culprits), Culprits, Guard, []),
    negation(Ground, Guard, Lemma).

known_numbers(Task, State, Numbers) :-
    Task = task(Strategy, Settings, plain(Atom, Pos, _, Ground)),
    plain(task(Strategy, Settings, plain(Atom, Pos, [], Ground)), State, [], Plain),
    ( signature_numbers(Settings, Allowed) -> true ; Allowed = [] ),
    findall(Number, ( sub_term(Number, Plain-Allowed), rational(Number) ), All),
    sort(All, Numbers).

% To the core, all numbers that are not in its problem are alike.
likeness(Types, Known, Culprits, X = Value) -->
    (   { nonvar(Value), \+ memberchk(Value, Known) }
    ->  foldl(comparison(Types, \=, X), Known),
        foldl(same_relation(Types, X = Value), Culprits)
    ;   comparison(Types, =, X, Value)
    ).

same_relation(Types, X = Value, Y = Other) -->
    (   { X == Y ; var(Other) }
    ->  []
    ;   { Value == Other }
    ->  comparison(Types, =, X, Y)
    ;   comparison(Types, \=, X, Y)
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
    Task = task(Strategy, Settings, _),
    State = state(Subject, Literals, Neg),
    (   mistyped(Subject, Literals, Instance, Head)
    ->  search(Task, state(Subject, Literals, [Head|Neg]), Case)
    ;   select(Head, Neg, Others),
        Head = head(_, _),
        (   Strategy == eager
        ->  true
        ;   matches(Settings, Subject, Instance, Head)
        )
    ->  split(Task, Head, state(Subject, Literals, Others), Case)
    ;   Case = solved(Instance, Task-State)
    ).

% The core gave a leaf a number that it must not have.
mistyped(subject(Atom, _, _), Literals, Instance, plain(Pattern)) :-
    member(untyped(Type, Leaf), Literals),
    copy_term(Atom-Leaf, Instance-Value),
    is_number(Type, Value),
    copy_term(Atom-Leaf, Pattern-Value).

split(Task, head(Term, _), state(Subject, Literals, Neg), Case) :-
    search(Task, state(Subject, Literals, [plain(Term)|Neg]), Case).
split(Task, Head, state(Subject, Literals0, Neg), Case) :-
    Task = task(_, Settings, _),
    Subject = subject(_, Ground, _),
    meet(Settings, Subject, Head, _, Guard),
    falsify(Guard, Ground, Literals0, Literals),
    sift(Task, state(Subject, Literals, Neg), State),
    search(Task, State, Case).
split(Task, Head, State, unknown) :-
    Task = task(_, Settings, _),
    State = state(Subject, _, _),
    is_loose(Settings, Subject, Head),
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
