:- module(concolic_models,
          [ family/1,                   % ?Module
            model/3                     % +Owner, +Head, -Model
          ]).
:- set_module(base(system)).
:- use_module(arithmetic, []).
:- use_module(constraints, []).
:- use_module(dicts, []).
:- use_module(files, []).
:- use_module(lists, []).
:- use_module(order, []).
:- use_module(streams, []).
:- use_module(syntax, []).
:- use_module(terms, []).
:- use_module(text, []).

/** <module> Built-ins, written in Prolog

The interpreter sees no decisions inside a built-in. So it asks modelled/2, in
the file of the built-in's family, for a goal that has the same answers, and
interprets that. Where modelled/2 fails, which is mostly where the built-in
raises an error, the built-in itself runs. If it raises none, the report names
it as run on concrete values.

A model is ordinary Prolog, and the tests run it natively against its
built-in. Only primitives.pl means more to the interpreter than its clauses say.
*/

% family(Module, Libraries, When): Module models system predicates and those
% of Libraries. It is asked about `all` calls, or only `symbolic` ones.
family(concolic_arithmetic_models, [aggregate],              symbolic).
family(concolic_constraint_models, [clpfd, clpq, nf_q, dif], all).
family(concolic_dict_models,       [],                       symbolic).
family(concolic_file_models,       [read_util, pure_input],  all).
family(concolic_list_models,       [],                       symbolic).
family(concolic_order_models,      [],                       symbolic).
family(concolic_stream_models,     [read_util],              all).
family(concolic_syntax_models,     [],                       symbolic).
family(concolic_term_models,       [],                       symbolic).
family(concolic_text_models,       [],                       symbolic).

%!  family(?Module) is nondet.
%
%   Module holds models.

family(Module) :-
    family(Module, _, _).

%!  model(+Owner, +Head, -Model) is semidet.
%
%   The predicate Owner:Head has model(Module, Ref, When), where Ref is its
%   clause of modelled/2.

model(Owner, Head, model(Module, Ref, When)) :-
    copy_term(Head, Copy),
    family(Module, Libraries, When),
    (   module_property(Owner, class(system))
    ->  true
    ;   memberchk(Owner, Libraries)
    ),
    clause(Module:modelled(Copy, _), _, Ref),
    !.
