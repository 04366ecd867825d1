:- module(concolic_term_classes,
          [ term_class/3,               % +Flow, ?Term, ?Class
            in_class/3,                 % +Flow, ?Class, ?Term
            key_class/3,                % +Flow, ?Class, +Pair
            description_class/3         % ?Description, +Flow, ?Class
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(hashtable), [ht_get/3, ht_put/3]).
:- use_module(library(lists), [same_length/2]).
:- use_module(classes).

/** <module> What a written term says of its class

The term `[V-_|G]` is evidence that its class has lists of pairs. The variables of a term are classes
themselves. Flow is as in flow.pl.
*/

%!  term_class(+Flow, ?Term, ?Class) is det.
%!  in_class(+Flow, ?Class, ?Term) is det.
%
%   Term is of Class.

term_class(_, Term, Class), var(Term) => Term = Class.
term_class(_, [], Class) => add_evidence(nil, Class).
term_class(Flow, [X|Xs], Class) =>
    list_class(Class, Element),
    (   integer(X), between(32, 126, X)
    ->  add_evidence(printable, Element)
    ;   true
    ),
    term_class(Flow, X, Element),
    term_class(Flow, Xs, Class).
term_class(Flow, Dict, Class), is_dict(Dict) =>
    add_evidence(dict, Class),
    dict_pairs(Dict, _, Pairs),
    maplist(key_class(Flow, Class), Pairs).
term_class(_, '$VAR'(_), Class) => add_evidence(any, Class).
term_class(_, Term, Class), signed_constant(Term) => add_evidence(number, Class).
term_class(Flow, Term, Class), compound(Term) =>
    compound_name_arguments(Term, Name, Arguments),
    length(Arguments, Arity),
    fields(Flow, Name, Arity, Fields),
    add_evidence(term(Name, Arity), Fields, Class),
    maplist(term_class(Flow), Arguments, Fields).
term_class(_, Term, Class), number(Term) => add_evidence(number, Class).
term_class(_, Term, Class), string(Term) => add_evidence(string, Class).
term_class(_, Term, Class), atom(Term) => add_evidence(const(Term), Class).
term_class(_, _, Class) => add_evidence(any, Class).

in_class(Flow, Class, Term) :-
    term_class(Flow, Term, Class).

% A bound such as -inf says nothing of signs in the terms that are compared with it.
signed_constant(Term) :-
    ( Term = -Constant ; Term = +Constant ),
    atom(Constant),
    current_arithmetic_function(Constant),
    !.

%!  key_class(+Flow, ?Class, +Pair) is det.
%
%   Class has dicts with the Key-Value of Pair.

key_class(Flow, Class, Key-Value) :-
    add_evidence(key(Key), [Child], Class),
    term_class(Flow, Value, Child).

fields(flow(Kind, _, Known, _, _), Name, Arity, Fields) :-
    (   ht_get(Known, Name/Arity, Found)
    ->  Fields = Found
    ;   length(Fields, Arity),
        (   ( Kind == apart ; Name == {} ; Arity =< 2, current_op(_, _, system:Name) )
        ->  true
        ;   ht_put(Known, Name/Arity, Fields)
        )
    ).

%!  description_class(?Description, +Flow, ?Class) is det.
%
%   Class has the terms of a Description of signatures.pl.

description_class(Var, _, Class), var(Var) => Var = Class.
description_class((A, B), Flow, Class) =>
    description_class(A, Flow, Class),
    description_class(B, Flow, Class).
description_class(list(Description), Flow, Class) =>
    list_class(Class, Element),
    description_class(Description, Flow, Element).
description_class(ordset(Description), Flow, Class) =>
    add_evidence(ordered, Class),
    description_class(list(Description), Flow, Class).
description_class(just(Term), _, Class) => add_evidence(just(Term), Class).
description_class(Description, Flow, Class), compound(Description) =>
    compound_name_arguments(Description, Name, Descriptions),
    same_length(Descriptions, Fields),
    compound_name_arguments(Term, Name, Fields),
    term_class(Flow, Term, Class),
    maplist(field_class(Flow), Descriptions, Fields).
description_class(Key, _, Class) => add_evidence(Key, Class).

field_class(Flow, Description, Class) :-
    description_class(Description, Flow, Class).
