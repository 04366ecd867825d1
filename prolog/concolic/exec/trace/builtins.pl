:- module(concolic_builtins,
          [ volatile_function/1,        % @Expression
            builtin/4,                  % +Site, ?C, ?S, -Code
            primitive/5,                % +Module, +Site, ?C, ?S, -Code
            blame_input/4               % +Site, +Error, +C, +S
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/6, maplist/3, maplist/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../../common/truth').
:- use_module(locals).
:- use_module('models/primitives', []).
:- use_module(symbolic).
:- use_module(trace).
:- set_prolog_flag(optimise, true).

/** <module> The built-ins that put guards on a path

Each runs natively on the concrete terms, and records what its outcome says
about the inputs. The guards are:

  - type(Test, X): call(Test, X) holds, for a type test such as `integer`.
  - cmp(Op, A, B): an arithmetic comparison.
  - less(A, B): A @< B.
  - within(X, Ranges): the integer X is in one of the Low-High pairs.
  - almost(A, B): A and B unify, and are not identical.

All other models are written in Prolog on top of these: see models.pl.
*/

:- public
    type_test/4, evaluate/5, comparison/6, ordering/6, order/6, within/4,
    decompose/6, compose/7, caller_site/2, text_stream/5, stream_text/3.

max_expression_size(60).

%!  builtin(+Site, ?C, ?S, -Code) is semidet.
%
%   Code runs the system predicate C beside S.

builtin(Site, C, S, Code) :-
    once(builtin_code(Site, C, S, Plain)),
    (   Plain = _:Call,
        functor(Call, Name, _),
        memberchk(Name, [evaluate, comparison]),
        volatile_function(C)
    ->  Code = ( concolic_trace:note(volatile), Plain )
    ;   Code = Plain
    ).

%!  volatile_function(@Expression) is semidet.
%
%   Expression asks the clock or chance.

volatile_function(Expr) :-
    callable(Expr),
    (   functor(Expr, Name, _, _),
        memberchk(Name, [random, random_float, cputime, realtime])
    ->  true
    ;   compound(Expr),
        arg(_, Expr, Arg),
        volatile_function(Arg)
    ->  true
    ).

builtin_code(Site, A = B, SA = SB, concolic_symbolic:unify(Site, A, B, SA, SB)).
builtin_code(Site, A \= B, SA \= SB, \+ concolic_symbolic:unify(Site, A, B, SA, SB)).
builtin_code(Site, A == B, SA == SB, concolic_symbolic:identical(Site, A, B, SA, SB)).
builtin_code(Site, A \== B, SA \== SB, \+ concolic_symbolic:identical(Site, A, B, SA, SB)).
builtin_code(Site, X is E, SX is SE, concolic_builtins:evaluate(Site, X, E, SX, SE)).
builtin_code(Site, C, S, concolic_builtins:Code) :-
    compound(C),
    compound_name_arguments(C, Name, Args),
    compound_name_arguments(S, Name, SArgs),
    test_code(Args, SArgs, Name, Site, Code).

test_code([X], [SX], Test, Site, type_test(Site, Test, X, SX)) :-
    memberchk(Test, [ var, nonvar, atom, number, integer, float, rational,
                      atomic, compound, callable, string, is_dict ]).
test_code([A, B], [SA, SB], Op, Site, Code) :-
    (   memberchk(Op, [<, =<, >, >=, =:=, =\=])
    ->  Code = comparison(Site, Op, A, B, SA, SB)
    ;   memberchk(Op, [@<, @=<, @>, @>=])
    ->  Code = ordering(Site, Op, A, B, SA, SB)
    ).

%!  primitive(+Module, +Site, ?C, ?S, -Code) is semidet.
%
%   As builtin/4, for the primitives that models are made of.

primitive(_, Site, order(O, A, B), order(SO, SA, SB),
          ( concolic_builtins:order(Site, Found, A, B, SA, SB),
            concolic_symbolic:unify(Site, O, Found, SO, Found) )).
primitive(_, Site, within(X, Ranges), within(SX, _),
          concolic_builtins:within(Site, X, Ranges, SX)).
primitive(_, Site, decompose(Kind, Whole, Parts), decompose(_, SWhole, SParts),
          concolic_builtins:decompose(Site, Kind, Whole, Parts, SWhole, SParts)).
primitive(_, Site, compose(Kind, Type, Parts, Whole), compose(_, _, SParts, SWhole),
          concolic_builtins:compose(Site, Kind, Type, Parts, Whole, SParts, SWhole)).
primitive(_, _, limit(Which, A =< B), limit(_, SA =< SB),
          ( concolic_builtins:caller_site(Which, Site),
            concolic_builtins:comparison(Site, =<, A, B, SA, SB) )).
primitive(_, _, case(Which), case(_),
          ( concolic_builtins:caller_site(Which, Site),
            concolic_trace:note(case(Site)),
            concolic_trace:note(reached(Site)) )).
primitive(_, _, fixed(_), fixed(S), \+ concolic_symbolic:symbolic(S)).
primitive(_, _, measured(Length), _, concolic_trace:remember(measured, Length)).
primitive(_, _, partly_modelled(PI), _, concolic_trace:note(concrete(PI))).
primitive(_, _, text_stream(Open, Text, In), text_stream(_, SText, SIn),
          concolic_builtins:text_stream(Open, Text, In, SText, SIn)).
primitive(_, _, given_file(Name, Text), given_file(SName, SText),
          ( concolic_builtins:caller_site(0, Site),
            concolic_asking:given_file(Site, Name, SName, Text, SText) )).
primitive(_, _, given_reply(In, Kind, Offset, Value), given_reply(_, _, SOffset, SValue),
          ( concolic_builtins:caller_site(0, Site),
            concolic_asking:given_reply(Site, In, Kind, Offset, Value, SValue),
            SOffset = Offset )).
primitive(_, _, stream_text(In, Text), stream_text(_, SText),
          concolic_builtins:stream_text(In, Text, SText)).
primitive(_, Site, constrain(Goal, Guards), constrain(SGoal, SGuards),
          concolic_locals:constrain(Site, Goal, Guards, SGoal, SGuards)).
primitive(Module, _, concrete(C), concrete(S),
          concolic_symbolic:concretely(Module:C, C, S)).

% A site of its own for a part of the goal that called the model.
caller_site(Part, Site) :-
    trace_setting(context, Caller),
    Site is Caller + Part << 15.

type_test(Site, Test, C, S) :-
    truth(call(Test, C), Outcome),
    (   input(S, Kind),
        Kind \== local,
        \+ ( Kind == ground, memberchk(Test, [var, nonvar]) )
    ->  tick,
        record(Site, choice, Outcome, [type(Test, S)])
    ;   true
    ),
    Outcome == true.

within(Site, C, Ranges, S) :-
    truth(concolic_primitives:within(C, Ranges), Outcome),
    (   recording, as_input(Site, S, Input)
    ->  record(Site, choice, Outcome, [within(Input, Ranges)])
    ;   true
    ),
    Outcome == true.

%!  blame_input(+Site, +Error, +C, +S) is det.
%
%   The native goal C raised Error. If it objects to the type of an input,
%   or of a part of one, note that. Where we know which type it needs, record that too.

blame_input(Site, Error, C, S) :-
    (   nonvar(Error),
        objection(Error, Test, Culprit),
        input_values(C, S, Pairs),
        member(Var-Value, Pairs),
        Value == Culprit,
        input(Var, _),
        \+ call(Test, Value)
    ->  note(ill_typed),
        (   Test == is_list
        ->  \+ unify(Site, Value, [], Var, [])
        ;   record(Site, needs, false, [type(Test, Var)])
        )
    ;   subsumes_term(type_error(_, _), Error),
        arg(2, Error, Culprit),
        input_values(C, S, Pairs),
        member(Var-Value, Pairs),
        input(Var, _),
        sub_term(Part, Value), Part == Culprit
    ->  note(ill_typed)
    ;   true
    ).

objection(type_error(Type, Culprit), Test, Culprit) :-
    memberchk(Type-Test, [ integer-integer, number-number, float-float,
                           atom-atom, atomic-atomic, text-atom, string-string,
                           callable-callable, compound-compound, list-is_list,
                           dict-is_dict ]).
objection(type_error(evaluable, Culprit/0), number, Culprit).
objection(domain_error(clpfd_expression, Culprit), integer, Culprit).


                 /*******************************
                 *          ARITHMETIC          *
                 *******************************/

evaluate(Site, X, Expr, SX, SExpr) :-
    tick,
    (   symbolic(SExpr)
    ->  operand(Site, Expr, SExpr, E, 0, Size),
        Value is Expr,
        max_expression_size(Max),
        (   ground(E)
        ->  SValue = Value
        ;   Size > Max
        ->  note(concrete((is)/2)),
            SValue = Value
        ;   var(E)
        ->  SValue = E
        ;   derived(E, Size, SValue)
        )
    ;   Value is Expr,
        SValue = Value
    ),
    unify(Site, X, Value, SX, SValue).

% E is the expression over inputs that S stands for. Its size is counted as
% a tree, since the solver will walk it as one.
operand(Site, C, S, E, Size0, Size) :-
    (   expression(S, E, Own)
    ->  Size is Size0 + Own
    ;   compound(S), compound(C),
        Size0 < 1000,
        compound_name_arguments(S, Name, SArgs),
        compound_name_arguments(C, Name, Args),
        Size1 is Size0 + 1,
        foldl(operand(Site), Args, SArgs, Es, Size1, Size2)
    ->  compound_name_arguments(E0, Name, Es),
        check_divisor(Site, C, E0),
        fold_constants(E0, E, Saved),
        Size is Size2 - Saved
    ;   Size is Size0 + 1,
        leaf_operand(Site, C, S, E)
    ).

leaf_operand(Site, C, S, E) :-
    (   input(S, _)
    ->  truth(number(C), IsNumber),
        record(Site, needs, IsNumber, [type(number, S)]),
        (   IsNumber == true
        ->  E = S
        ;   note(ill_typed),
            copy_term_nat(C, E),
            (   compound(C), catch(_ is C, error(_, _), fail)
            ->  note(concrete((is)/2))
            ;   true
            )
        )
    ;   copy_term_nat(C, E)
    ).

check_divisor(Site, C, E) :-
    (   compound_name_arguments(E, Name, [_, Divisor]),
        memberchk(Name, [/, //, mod, rem, div]),
        \+ ground(Divisor),
        arg(2, C, Concrete),
        catch(truth(Concrete =\= 0, Outcome), error(_, _), fail)
    ->  record(Site, choice, Outcome, [cmp(=\=, Divisor, 0)])
    ;   true
    ).

% Keeps a counter at one addition, however often it is stepped.
fold_constants(E0, E, Saved) :-
    (   offset(E0, Inner, K1),
        offset(Inner, Base, K2)
    ->  K is K1 + K2,
        E = Base + K,
        Saved = 2
    ;   E = E0,
        Saved = 0
    ).

offset(E, Base, K) :-
    compound(E),
    (   E = Base + K
    ->  integer(K)
    ;   E = Base - N,
        integer(N),
        K is -N
    ).

comparison(Site, Op, A, B, SA, SB) :-
    tick,
    (   symbolic(SA-SB)
    ->  operand(Site, A, SA, EA, 0, _),
        operand(Site, B, SB, EB, 0, _)
    ;   true
    ),
    X is A,
    Y is B,
    truth(call(Op, X, Y), Outcome),
    (   symbolic(EA-EB)
    ->  forall(boundary(Site, Op, Gap),
               record(Site, wish(Gap), false, [cmp(=:=, EA, EB + Gap)])),
        record(Site, choice, Outcome, [cmp(Op, EA, EB)])
    ;   Site > 0, integer(Y), Y > X, recall(measured, X)
    ->  note(length_limit(X, Y))        % No flip lengthens a list by more than one element.
    ;   true
    ),
    (   boundary(Site, Op, Gap),
        catch(X =:= Y + Gap, error(_, _), fail)
    ->  note(reached(Site-Gap))
    ;   true
    ),
    Outcome == true.

% The two sides of a comparison of the program, as left minus right.
boundary(Site, Op, Gap) :-
    Site > 0,
    memberchk(Op-Other, [(<)-(-1), (>=)-(-1), (>)-1, (=<)-1]),
    member(Gap, [0, Other]).


                 /*******************************
                 *        STANDARD ORDER        *
                 *******************************/

ordering(Site, Op, A, B, SA, SB) :-
    order(Site, Order, A, B, SA, SB),
    (   Order == (=), Site > 0
    ->  note(reached(Site-0))
    ;   true
    ),
    call(Op, A, B).

order(Site, Order, A, B, SA, SB) :-
    tick,
    compare(Order, A, B),
    (   ( var(A) ; var(B) )
    ->  note(ordered_unbound)
    ;   true
    ),
    (   symbolic(SA-SB),
        acyclic_term(SA-SB)
    ->  record_order(Site, A, B, SA, SB)
    ;   true
    ).

% Terms with one functor are ordered by their first arguments that differ.
record_order(Site, A, B, SA, SB) :-
    (   compound(SA), compound(SB), compound(A), compound(B),
        maplist(compound_name_arguments, [A, B, SA, SB], [F, F, F, F], [As, Bs, SAs, SBs])
    ->  record_orders(As, Bs, SAs, SBs, Site)
    ;   nonvar(SA), nonvar(SB)
    ->  true
    ;   identical(Site, A, B, SA, SB)
    ->  true
    ;   ground(A-B)
    ->  truth(A @< B, Outcome),
        order_guard(A, B, SA, SB, Guard),
        record(Site, choice, Outcome, [Guard])
    ;   symbolic(SA-SB)
    ->  note(concrete(compare/3))
    ;   true
    ).

record_orders([A|As], [B|Bs], [SA|SAs], [SB|SBs], Site) :-
    !,
    record_order(Site, A, B, SA, SB),
    (   A == B
    ->  record_orders(As, Bs, SAs, SBs, Site)
    ;   true
    ).
record_orders(_, _, _, _, _).

order_guard(A, B, SA, SB, Guard) :-
    (   ( expression(SA, _, _) ; expression(SB, _, _) ),
        number(A), number(B)
    ->  maplist(as_expression, [SA, SB], [EA, EB]),
        Guard = cmp(<, EA, EB)
    ;   Guard = less(SA, SB)
    ).

as_expression(S, E) :-
    (   expression(S, E0, _)
    ->  E = E0
    ;   E = S
    ).


                 /*******************************
                 *             VIEWS            *
                 *******************************/

decompose(Site, Kind, Whole, Parts, SWhole, SParts) :-
    tick,
    concolic_primitives:decompose(Kind, Whole, Found),
    (   recording, viewable(Kind, Whole), as_input(Site, SWhole, Input)
    ->  view_of(Site, Kind, Input, SFound)
    ;   Kind == univ, shell_parts(SWhole, SFound)
    ->  true
    ;   ( Kind == univ -> compound(SWhole) ; is_dict(SWhole), is_dict(Whole) )
    ->  concolic_primitives:decompose(Kind, SWhole, SFound)
    ;   copy_term_nat(Found, SFound),
        (   symbolic(SWhole)
        ->  note(concrete((=..)/2))
        ;   true
        )
    ),
    unify(Site, Parts, Found, SParts, SFound).

viewable(univ, Whole) => ground(Whole), \+ is_dict(Whole).
viewable(_, _) => true.

view_of(Site, Kind, SWhole, SParts) :-
    views(Views),
    (   member(_-view(Kind, Known, SParts), Views),
        Known == SWhole
    ->  true
    ;   mark_inputs(ground, SParts),
        add_view(view(Kind, SWhole, SParts)),
        record(Site, fact, true, [])
    ).

compose(Site, Kind, Type, Parts, Whole, SParts, SWhole) :-
    tick,
    concolic_primitives:compose(Kind, Type, Parts, Made),
    (   Kind == univ, is_list(SParts), SParts = [Known|_], atom(Known)
    ->  SMade =.. SParts
    ;   Kind == text, symbolic(SParts)
    ->  mark_inputs(ground, SMade-Viewed),
        add_view(view(Kind, SMade, Viewed)),
        follow(Site, fact, Viewed, SParts),
        record(Site, fact, true, [type(Type, SMade)])
    ;   Kind == univ, is_list(SParts), recording
    ->  Parts = [Name|_],
        new_shell(Name, SParts, SMade)
    ;   copy_term_nat(Made, SMade)
    ),
    unify(Site, Whole, Made, SWhole, SMade).

text_stream(Open, Text, In, SText, SIn) :-
    call(Open),
    mark(stream(In, Text, SText)),
    ignore(( var(SIn), new_stream(SIn) )).

stream_text(In, Text, SText) :-
    recording,
    marked(stream(_, _, _)),
    is_stream(In),
    (   In == current_input
    ->  current_input(Stream)
    ;   atom(In)
    ->  stream_property(Stream, alias(In))
    ;   Stream = In
    ),
    marked(stream(Stream, Text, SText)).
