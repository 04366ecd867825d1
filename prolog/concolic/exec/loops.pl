:- module(concolic_loops,
          [ never_ends/3                % +Context, +Goal, -Answers
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../common/bodies', [body_goal/2]).
:- use_module('../common/literal', [within_size/2]).
:- use_module('../common/portable', [portable/2]).
:- use_module('../process/isolate', [isolated/5]).
:- use_module(budget, [seconds_to_spare/2]).
:- use_module(execute, [fresh_tables/1]).
:- use_module('trace/builtins', [volatile_function/1]).
:- use_module('trace/definitions', [inspecting/1]).

/** <module> Prove that a goal does not terminate

No number of steps shows that: a goal may count to a billion and then answer.

    countdown(0, [0]) :- !.
    countdown(N, [N|T]) :- M is N - 1, countdown(M, T).

The run of `countdown(-1, _)` comes to `countdown(-2, _)`. From those two calls we guess
a family, `countdown(-2 - K, _)` for each K >= 0, and run that with K unknown. No `-2 - K` is 0,
so for every K the run takes the second clause, and comes to the member for K + 1 before it has
an answer. By induction no member ever returns, and the goal has called one.

An argument of a family may hold these unknowns, which are attributed variables:

  - line(A, B): the integer A + B * K.
  - `integer`, `term`: any integer or term, such as an accumulator.

A second kind of proof is for a goal whose answers are all asked for, as by findall/3:

    ticks([], 0).
    ticks([tick|Ticks], N) :- ticks(Ticks, M), N is M + 1.

The call `ticks(_, _)` answers, but then comes to a variant of itself, which does the same. So its search
has no end. That holds if nothing can cut the search short: no such call stands in a condition or
before a cut, and all that follows it is pure.

A proof is given up at a test whose outcome depends on them, and at any goal that is not known
to be pure. Up to the call that starts the loop, the run may do anything.
*/

most_steps(60 000).                     % for the run and its proofs
proof_steps(400).
largest_call(100).                      % compound terms in an argument
ancestors_tried(3).                     % so a loop may take three turns to come round

% Each recursive call gets a proof at first, and later a few do.
worth_a_proof(Nth) :-
    ( Nth =< 24 -> true ; Nth mod 97 =:= 0 ).

:- public run/2, attr_unify_hook/2.

%!  never_ends(+Context, +Goal, -Answers) is semidet.
%
%   The qualified Goal has been shown to give so many Answers, and then never to return.

never_ends(Context, Goal, Answers) :-
    portable(Goal, Label),
    duplicate_term(Goal, Copy),
    most_steps(Steps),
    Inferences is 100 * Steps,
    seconds_to_spare(Context, Seconds),
    fresh_tables(Context),
    State = state(Steps, 0, 0, run, 0),
    inspecting(isolated(goal(Label), concolic_loops:run(Copy, State), limits(Inferences, Seconds),
                        Ending, _)),
    Ending == endless,
    arg(5, State, Answers).

% State is state(Steps, Calls, Effects, Aim, Answers): the steps that are left, the recursive
% calls and the impure goals so far, `run` or prove(Family), and the number of answers.
run(Goal, State) :-
    forall(opaque(Goal, user, []-none, State), ( bump(3, State), bump(5, State) )).

endless :- throw(concolic_stop(endless)).
undecided :- throw(concolic_stop(undecided)).

bump(Field, State) :-
    arg(Field, State, Count0),
    Count is Count0 + 1,
    nb_setarg(Field, State, Count).

spend(Steps, State) :-
    arg(1, State, Left0),
    Left is Left0 - Steps,
    ( Left > 0 -> nb_setarg(1, State, Left) ; undecided ).

% Above is Ancestors-Search. Search is `none` where a cut may end it, and else search(Effects, Calls,
% Pending): the impure goals before it began, its own part of Ancestors, and the bodies to follow.
opaque(Goal, Module, Above, State) :-
    prolog_current_choice(Choice),
    solve(Goal, at(Module, Choice, Above, State)).

within(at(Module, _, Ancestors-_, State), Goal) :-
    opaque(Goal, Module, Ancestors-none, State).

followed_by(Body, at(Module, Choice, Ancestors-search(Effects, Calls, Pending), State), At) =>
    At = at(Module, Choice, Ancestors-search(Effects, Calls, [Module:Body|Pending]), State).
followed_by(_, At0, At) =>
    At = At0.

solve(Goal, _), var(Goal) => undecided.
solve(true, _) => true.
solve(!, at(_, Choice, _, _)) => prolog_cut_to(Choice).
solve((A, B), At) => followed_by(B, At, First), solve(A, First), solve(B, At).
solve((If -> Then ; Else), At) => ( within(At, If) -> solve(Then, At) ; solve(Else, At) ).
solve((If *-> Then ; Else), At) => ( within(At, If) *-> solve(Then, At) ; solve(Else, At) ).
solve((A ; B), At) => ( solve(A, At) ; solve(B, At) ).
solve((If -> Then), At) => ( within(At, If) -> solve(Then, At) ).
solve(\+ Goal, At) => \+ within(At, Goal).
solve(once(Goal), At) => once(within(At, Goal)).
solve(Module:Goal, at(_, Choice, Above, State)) =>
    ( atom(Module) -> solve(Goal, at(Module, Choice, Above, State)) ; undecided ).
solve(findall(Template, Goal, List), at(Module, _, Ancestors-_, State)), arg(4, State, run) =>
    arg(3, State, Effects),
    findall(Template, opaque(Goal, Module, Ancestors-search(Effects, [], []), State), All),
    solve(List = All, at(Module, _, Ancestors-none, State)).
solve(repeat, At) =>
    arg(4, At, State),
    spend(1, State),
    arg(3, State, Effects),
    ( true ; arg(3, State, Effects) -> endless ; solve(repeat, At) ).
solve(Goal, At), compound(Goal), compound_name_arguments(Goal, call, [Closure|Extra]) =>
    arg(1, At, Outer),
    strip_module(Outer:Closure, Module, Plain),
    ( callable(Plain), Plain \= _:_ -> true ; undecided ),
    Plain =.. Parts0,
    append(Parts0, Extra, Parts),
    Call =.. Parts,
    within(At, Module:Call).
solve(Goal, at(Module, _, Above, State)) =>
    spend(1, State),
    (   interpreted(Module:Goal, Owner)
    ->  resolve(Owner:Goal, Above, State)
    ;   predicate_property(Module:Goal, built_in), pure(Goal)
    ->  ( arg(4, State, run) -> may_wake(Goal, State), call(Goal) ; with_unknowns(Goal) )
    ;   arg(4, State, run)
    ->  bump(3, State),
        call(Module:Goal),
        ( true ; bump(3, State), fail )
    ;   undecided
    ).

may_wake(Goal, State) :-
    ( term_attvars(Goal, []) -> true ; bump(3, State) ).

interpreted(Module:Goal, Owner) :-
    callable(Goal),
    predicate_property(Module:Goal, number_of_clauses(_)),
    predicate_property(Module:Goal, implementation_module(Owner)),
    \+ ( member(Property, [built_in, tabled, transparent, ssu, det]),
         predicate_property(Owner:Goal, Property)
       ),
    \+ ( predicate_property(Owner:Goal, wrapped(Names)), Names \== [concolic_probes] ).

resolve(Call, Ancestors0-Search0, State) :-
    (   arg(4, State, prove(Family))
    ->  ( is_next(Family, Call) -> endless ; true ),
        Above = []-none
    ;   term_attvars(Call, []), acyclic_term(Call), largest_call(Size), within_size(Size, Call)
    ->  try_proofs(Call, Ancestors0, State),
        duplicate_term(Call, Copy),
        searching(Copy, State, Search0, Search),
        Above = [Copy|Ancestors0]-Search
    ;   may_wake(Call, State),
        Above = Ancestors0-Search0
    ),
    unfold(Call, Above, State).

unfold(Owner:Goal, Above, State) :-
    prolog_current_choice(Choice),
    clause(Owner:Goal, Body),
    solve(Body, at(Owner, Choice, Above, State)).

searching(Call, State, search(Effects, Calls, Pending), Search) =>
    (   \+ ( limit(20, member(Earlier, Calls)), Earlier =@= Call )
    ->  Search = search(Effects, [Call|Calls], Pending)
    ;   arg(3, State, Effects),
        forall(( member(_:Body, Pending), body_goal(Body, Goal) ), Goal \== !),
        foldl(pure_body, Pending, [], _)
    ->  endless
    ;   Search = none
    ).
searching(_, _, none, Search) =>
    Search = none.

% Seen are the predicates that have been looked at.
pure_body(Module:Body, Seen0, Seen) :-
    findall(Goal, body_goal(Body, Goal), Goals),
    foldl(pure_goal(Module), Goals, Seen0, Seen).

pure_goal(Module, Goal, Seen0, Seen) :-
    callable(Goal),
    functor(Goal, Name, Arity),
    (   ( memberchk(Goal, [true, !]) ; predicate_property(Module:Goal, built_in), pure(Goal) )
    ->  Seen = Seen0
    ;   Goal \= _:_,
        interpreted(Module:Goal, Owner),
        (   memberchk(Owner:Name/Arity, Seen0)
        ->  Seen = Seen0
        ;   functor(Head, Name, Arity),
            findall(Owner:Body, clause(Owner:Head, Body), Bodies),
            foldl(pure_body, Bodies, [Owner:Name/Arity|Seen0], Seen)
        )
    ).

try_proofs(Call, Ancestors, State) :-
    (   \+ earlier_call(Call, Ancestors, _)
    ->  true
    ;   bump(2, State),
        arg(2, State, Nth),
        worth_a_proof(Nth),
        ancestors_tried(Most),
        limit(Most, earlier_call(Call, Ancestors, Earlier)),
        limit(8, family(Earlier, Call, Family)),
        never_returns(Family, State)
    ->  endless
    ;   true
    ).

earlier_call(Module:Goal, Ancestors, Module:Earlier) :-
    functor(Goal, Name, Arity, Type),
    functor(Earlier, Name, Arity, Type),
    limit(20, member(Ancestor, Ancestors)),
    Ancestor = Module:Earlier.

never_returns(Family, Outer) :-
    proof_steps(Steps),
    copy_term(Family, Member),
    State = state(Steps, 0, 0, prove(Family), 0),
    catch(ignore(unfold(Member, []-none, State)), Ball, true),
    arg(1, State, Left),
    Spent is Steps - Left,
    spend(Spent, Outer),
    (   Ball == concolic_stop(endless)
    ->  true
    ;   nonvar(Ball), Ball \= concolic_stop(undecided), Ball \= error(_, _),
        throw(Ball)
    ).


                 /*******************************
                 *           FAMILIES           *
                 *******************************/

% Call is the member of Family for K = 0, and Earlier would be that for K = -1.
family(Earlier, Call, Family), var(Earlier), var(Call) =>
    Family = Call.
family(Earlier, Call, Family), integer(Earlier), integer(Call), Earlier =\= Call =>
    Step is Call - Earlier,
    ( unknown(line(Call, Step), Family) ; unknown(integer, Family) ).
family(Earlier, Call, Family), same_name(Earlier, Call, Name, Earliers, Calls) =>
    maplist(family, Earliers, Calls, Arguments),
    compound_name_arguments(Family, Name, Arguments).
family(Earlier, Call, Family) =>
    ( Earlier == Call -> Family = Call ; unknown(term, Family) ).

same_name(One, Other, Name, Ones, Others) :-
    compound(One),
    compound(Other),
    compound_name_arity(One, Name, Arity),
    compound_name_arity(Other, Name, Arity),
    compound_name_arguments(One, Name, Ones),
    compound_name_arguments(Other, Name, Others).

% Whatever K is, Call is a member of Family for K + 1.
is_next(Family, Call) :-
    phrase(next(Family, Call), Pairs),
    pairs_keys_values(Pairs, Ours, Theirs),
    Ours =@= Theirs.

next(Family, Call) -->
    (   { get_attr(Family, concolic_loops, Kind) }
    ->  { next_value(Kind, Call) }
    ;   { var(Family) }
    ->  { var(Call), \+ attvar(Call) },
        [Family-Call]
    ;   { same_name(Family, Call, _, Parts, Arguments) }
    ->  foldl(next, Parts, Arguments)
    ;   { Family == Call }
    ).

next_value(term, _).
next_value(integer, Term) :-
    integer_value(Term, _).
next_value(line(A, B), Term) :-
    integer_value(Term, line(Next, B)),
    Next =:= A + B.

unknown(Kind, Variable) :-
    put_attr(Variable, concolic_loops, Kind).

integer_value(Term, Value) :-
    (   integer(Term)
    ->  Value = line(Term, 0)
    ;   get_attr(Term, concolic_loops, Kind),
        Kind \== term,
        Value = Kind
    ).

attr_unify_hook(Kind, Other) :-
    (   Kind \== term, integer_value(Other, Value)
    ->  holds(=:=, Kind, Value)
    ;   Kind \== term, nonvar(Other)
    ->  fail
    ;   undecided
    ).


                 /*******************************
                 *           BUILT-INS          *
                 *******************************/

% Its outcome depends on its arguments alone, and it changes nothing that a goal could see.
pure(Goal) :-
    functor(Goal, Name, Arity, _),
    (   arithmetic(Name/Arity)
    ->  \+ volatile_function(Goal)
    ;   type_test(Name/Arity)
    ->  true
    ;   memberchk(Name/Arity,
                  [ fail/0, false/0, (=)/2, (\=)/2, (==)/2, (\==)/2, (@<)/2, (@>)/2, (@=<)/2, (@>=)/2,
                    compare/3, is_list/1, ground/1, functor/3, arg/3, (=..)/2, length/2, succ/2,
                    between/3, memberchk/2, msort/2, sort/2, atom_length/2, atom_codes/2,
                    atom_chars/2, atom_concat/3, sub_atom/5, string_concat/3, sub_string/5,
                    char_code/2, code_type/2, char_type/2 ])
    ).

arithmetic(Name/2) :-
    memberchk(Name, [is, <, =<, >, >=, =:=, =\=]).

type_test(Name/1) :-
    memberchk(Name, [var, nonvar, atom, number, integer, float, atomic, compound, callable, string]).

with_unknowns(Goal), term_attvars(Goal, []) => call(Goal).
with_unknowns(A = B) => A = B.
with_unknowns(A \= B) => A \= B.
with_unknowns(A == B) => ( A == B -> true ; A \= B -> fail ; undecided ).
with_unknowns(A \== B) => \+ with_unknowns(A == B).
with_unknowns(Result is Sum) =>
    value(Sum, Value),
    ( Value = line(Constant, 0) -> Result = Constant ; unknown(Value, Unknown), Result = Unknown ).
with_unknowns(Goal), Goal =.. [Name, Left, Right], arithmetic(Name/2) =>
    maplist(value, [Left, Right], [A, B]),
    holds(Name, A, B).
with_unknowns(Goal), Goal =.. [Name, Term], type_test(Name/1) =>
    ( integer_value(Term, _) -> call(Name, 0) ; attvar(Term) -> undecided ; call(Goal) ).
with_unknowns(_) => undecided.

value(Term, Value), integer_value(Term, Known) => Value = Known.
value(-X, Value) => value(0 - X, Value).
value(Term, Value), compound(Term), Term =.. [Name, X, Y], memberchk(Name, [+, -, *]) =>
    maplist(value, [X, Y], [Left, Right]),
    ( combined(Name, Left, Right, line(A0, B0)) -> A is A0, B is B0, Value = line(A, B) ; Value = integer ).
value(_, _) => undecided.

combined(+, line(A, B), line(C, D), line(A + C, B + D)).
combined(-, line(A, B), line(C, D), line(A - C, B - D)).
combined(*, line(A, B), line(C, 0), line(A * C, B * C)).
combined(*, line(A, 0), line(C, D), line(A * C, A * D)).

% The comparison holds for every K, or for none. A line has its first sign, then perhaps 0,
% and then the sign of its slope.
holds(Name, line(A, B), line(C, D)) =>
    Gap is A - C,
    Slope is B - D,
    (   Slope =:= 0
    ->  Signs = [Gap]
    ;   Gap * Slope < 0, Gap mod Slope =:= 0
    ->  Signs = [Gap, 0, Slope]
    ;   Signs = [Gap, Slope]
    ),
    (   forall(member(Sign, Signs), call(Name, Sign, 0))
    ->  true
    ;   member(Sign, Signs), call(Name, Sign, 0)
    ->  undecided
    ).
holds(_, _, _) =>
    undecided.
