:- module(concolic_closures,
          [ offered_closure/4,          % +Code, +Module, +Arity, -Closure
            offered_grammar/2,          % +Module, -Body
            public_rule/2,              % +Module, -Rule
            stock_closure/2,            % ?Arity, ?Closure
            stock_grammar/1             % ?Body
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(library(solution_sequences), [limit/2]).

/** <module> What an input can be if the program calls it
*/

own_closures(4).                        % each is a flip at every such call

%!  offered_closure(+Code, +Module, +Arity, -Closure) is nondet.
%
%   Closure takes Arity more arguments in Module. It is a built-in, or one of
%   the program's public predicates that itself calls no closure.

offered_closure(_, _, Arity, Closure) :-
    stock_closure(Arity, Closure).
offered_closure(Code, Module, Arity, Name) :-
    findall(Own, trie_gen(Code, owns(Module:Own/Arity), _), Unsorted),
    sort(Unsorted, Names),
    own_closures(Max),
    limit(Max, ( member(Name, Names), plain_public(Module, Name, Arity) )).

%!  offered_grammar(+Module, -Body) is nondet.
%!  public_rule(+Module, -Rule) is nondet.
%
%   Rule is one of the grammar rules that Module exports, with unbound arguments.

offered_grammar(Module, Body) :-
    ( public_rule(Module, Body) ; stock_grammar(Body) ).

public_rule(Module, Rule) :-
    module_property(Module, class(user)),
    module_property(Module, exports(Unsorted)),
    sort(Unsorted, Exports),
    own_closures(Max),
    limit(Max, ( member(Name/Arity, Exports),
                 functor(Head, Name, Arity),
                 predicate_property(Module:Head, non_terminal),
                 plain_public(Module, Name, Arity)
               )),
    Written is Arity - 2,
    functor(Rule, Name, Written).

plain_public(Module, Name, Arity) :-
    functor(Head, Name, Arity),
    \+ predicate_property(Module:Head, meta_predicate(_)),
    Name \== main,
    (   module_property(Module, exports([_|_]))
    ->  predicate_property(Module:Head, exported)
    ;   true
    ).

%!  stock_closure(?Arity, ?Closure) is nondet.
%!  stock_grammar(?Body) is nondet.
%
%   Closures and grammar bodies that need no definition. For most arities one
%   of them has several answers.

stock_closure(0, true).
stock_closure(0, fail).
stock_closure(0, (true ; true)).
stock_closure(1, atom).
stock_closure(1, integer).
stock_closure(1, between(1, 2)).
stock_closure(2, =).
stock_closure(2, @=<).
stock_closure(2, succ).
stock_closure(2, between(1)).
stock_closure(3, plus).
stock_closure(3, compare).
stock_closure(3, select).               % also a grammar rule for any one token
stock_closure(4, divmod).

stock_grammar(`,`).
stock_grammar([]).
