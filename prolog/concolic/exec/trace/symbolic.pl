:- module(concolic_symbolic,
          [ mark_inputs/2,              % +Kind, +Term
            input/2,                    % @Var, -Kind
            expression/3,               % @Var, -Expression, -Size
            derived/3,                  % +Expression, +Size, -Var
            shell_parts/2,              % @Var, -Parts
            new_shell/3,                % +Name, +Parts, -Var
            new_stream/1,               % -Var
            open_input/1,               % @Term
            symbolic/1,                 % @Term
            unify/5,                    % +Site, ?C1, ?C2, ?S1, ?S2
            identical/5,                % +Site, @C1, @C2, ?S1, ?S2
            match/5,                    % +Site, ?CHead, @C, ?SHead, ?S
            follow/4,                   % +Site, +Role, ?S1, ?S2
            wish_for/3,                 % +Site, +S, +Constants
            align/3,                    % +C, ?S0, -S
            concretely/3,               % :Goal, +C, ?S
            input_values/3,             % +C, +S, -Pairs
            detach/2,                   % +S, -Pack
            attach/2                    % +Pack, -S
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(trace).

/** <module> Symbolic terms, kept beside concrete ones

Every term of a run exists twice. The concrete term, C in argument names,
decides what happens. The symbolic term S is the same term with variables
where C has a value that came from the inputs. Such a variable has one of
these attributes:

  - input(Kind): part of the inputs. Kind is `ground`, `open` if the
    concrete term may have variables there, or `local`: see locals.pl.
  - expression(E, Size): the result of arithmetic on inputs.
  - shell(Name, Parts): a compound whose name is an input, as functor/3 makes
    one. Parts is its symbolic name and arguments, Name the concrete name.
  - stream: a stream that reads text from the inputs.

Any other variable of S is _plain_, and is unbound in C too. A unification
depends on the inputs only if it binds a variable that is not plain, and
only then is it recorded.

A built-in without a model can put S out of step with C. That costs
precision and never correctness: no symbolic failure stops a run.
*/

:- meta_predicate
    concretely(0, +, ?).

attr_unify_hook(Attribute, Value) :-
    b_getval('$concolic_bound', Bound),
    b_setval('$concolic_bound', [Attribute-Value|Bound]).

%!  mark_inputs(+Kind, +Term) is det.

mark_inputs(Kind, Term) :-
    term_variables(Term, Vars),
    foldl(claim(Kind), Vars, _, []).

%!  input(@Var, -Kind) is semidet.

input(Var, Kind) :-
    get_attr(Var, concolic_symbolic, input(Kind)).

%!  expression(@Var, -Expression, -Size) is semidet.

expression(Var, Expression, Size) :-
    get_attr(Var, concolic_symbolic, expression(Expression, Size)).

%!  derived(+Expression, +Size, -Var) is det.

derived(Expression, Size, Var) :-
    put_attr(Var, concolic_symbolic, expression(Expression, Size)).

%!  shell_parts(@Var, -Parts) is semidet.
%!  new_shell(+Name, +Parts, -Var) is det.

shell_parts(Var, Parts) :-
    get_attr(Var, concolic_symbolic, shell(_, Parts)).

new_shell(Name, Parts, Var) :-
    put_attr(Var, concolic_symbolic, shell(Name, Parts)).

%!  new_stream(-Var) is det.

new_stream(Var) :-
    put_attr(Var, concolic_symbolic, stream).

%!  open_input(@S) is semidet.
%
%   True if S has a part of the inputs that may be unbound.

open_input(S) :-
    term_attvars(S, Vars),
    member(Var, Vars),
    input(Var, open),
    !.

%!  symbolic(@S) is semidet.
%
%   True if the path is being recorded and S depends on the inputs.

symbolic(S) :-
    recording,
    term_attvars(S, [_|_]).

%!  unify(+Site, ?C1, ?C2, ?S1, ?S2) is nondet.
%
%   As C1 = C2, which is nondeterministic only if it wakes a goal. That
%   goal should find the symbolic terms bound too, so once one has been
%   delayed they go first.

unify(Site, C1, C2, S1, S2) :-
    (   marked(delays),
        unifiable(C1, C2, _)
    ->  follow(Site, choice, S1, S2),
        C1 = C2
    ;   C1 = C2
    *-> follow(Site, choice, S1, S2)
    ;   refuse(Site, S1, S2, [])
    ).

%!  identical(+Site, @C1, @C2, ?S1, ?S2) is semidet.
%
%   As C1 == C2.

identical(Site, C1, C2, S1, S2) :-
    wish_almost(Site, S1, S2),
    (   C1 == C2
    ->  follow(Site, choice, S1, S2)
    ;   recording,
        \+ unifiable(C1, C2, _),
        plain_variables(S1-S2, Plain),
        refuse(Site, S1, S2, Plain)
    ).

%!  match(+Site, ?CHead, @C, ?SHead, ?S) is semidet.
%
%   Match the head of a `=>` rule, which may not bind the goal.

match(Site, CHead, C, SHead, S) :-
    (   subsumes_term(CHead, C)
    ->  CHead = C,
        follow(Site, choice, SHead, S)
    ;   recording,
        \+ unifiable(CHead, C, _),
        plain_variables(S, Plain),
        refuse(Site, SHead, S, Plain)
    ).

% Terms that unify and are not identical are a third case, which no pattern says.
wish_almost(Site, S1, S2) :-
    (   trace_setting(open, true),
        recording,
        open_input(S1-S2),
        S1 \== S2
    ->  record(Site, wish(almost), false, [almost(S1, S2)])
    ;   true
    ).

plain_variables(S, Plain) :-
    term_variables(S, Vars),
    exclude(attvar, Vars, Plain).

%!  follow(+Site, +Role, ?S1, ?S2) is det.
%
%   Repeat a unification that succeeded on the concrete terms.

follow(Site, Role, S1, S2) :-
    (   recording,
        unify_symbolic(S1, S2, Bound),
        bindings_guards(Bound, Guards, [])
    ->  (   Bound == []
        ->  true
        ;   record(Site, Role, true, Guards)
        )
    ;   true
    ).

% The concrete terms did not unify. Record which inputs would have made
% them, while leaving the variables of Keep alone, and fail.
refuse(Site, S1, S2, Keep) :-
    recording,
    unify_symbolic(S1, S2, Bound),
    Bound \== [],
    bindings_guards(Bound, Guards, []),
    is_most_general_term(Keep),
    record(Site, choice, false, Guards),
    fail.

%!  wish_for(+Site, +S, +Constants) is det.
%
%   S is a goal without a model. If it has a result, the best guess is that
%   its inputs should be among the Constants that stand near it.

wish_for(Site, S, Constants) :-
    (   Constants \== [],
        symbolic(S),
        plain_variables(S, [_|_]),
        first_time(wishes(Site))
    ->  forall(( arg(I, S, Var), input(Var, ground), member(Constant, Constants),
                 unify_symbolic(Var, Constant, _)
               ),
               record(Site, wish(I-Constant), false, []))
    ;   true
    ).

unify_symbolic(S1, S2, Bound) :-
    b_setval('$concolic_bound', []),
    S1 = S2,
    b_getval('$concolic_bound', Bound).

bindings_guards([], Guards, Guards).
bindings_guards([Attribute-Value|Bound], Guards0, Guards) :-
    binding_guards(Attribute, Value, Guards0, Guards1),
    bindings_guards(Bound, Guards1, Guards).

binding_guards(input(Kind), Value) -->
    { term_variables(Value, Vars) },
    foldl(claim(Kind), Vars).
binding_guards(expression(E, _), Value) -->
    (   { number(Value) }
    ->  [cmp(=:=, E, Value)]
    ;   { expression(Value, Other, _) }
    ->  [cmp(=:=, E, Other)]
    ;   { input(Value, _) }
    ->  [type(number, Value), cmp(=:=, Value, E)]
    ).
binding_guards(shell(Name, Parts), Value) -->
    (   { compound(Value) }
    ->  { compound_name_arguments(Value, Other, Args) },
        also_unify(Parts, [Other|Args])
    ;   { shell_parts(Value, Others) }
    ->  also_unify(Parts, Others)
    ;   { input(Value, _) },
        fix_name(Name, Parts, Value)
    ).

also_unify(S1, S2) -->
    { unify_symbolic(S1, S2, Bound) },
    bindings_guards(Bound).

% A pattern cannot say "the same name as", so the shell keeps the one it has.
fix_name(Name, [SName|Args], Var) -->
    { compound_name_arguments(Term, Name, Args) },
    also_unify(SName-Var, Name-Term).

% Var has become part of the inputs.
claim(Kind, Var) -->
    (   { nonvar(Var) ; input(Var, ground) }
    ->  []
    ;   { get_attr(Var, concolic_symbolic, shell(Name, Parts)) }
    ->  { put_attr(Var, concolic_symbolic, input(Kind)) },
        fix_name(Name, Parts, Var)
    ;   { expression(Var, E, _) }
    ->  { put_attr(Var, concolic_symbolic, input(ground)) },
        [type(number, Var), cmp(=:=, Var, E)]
    ;   { put_attr(Var, concolic_symbolic, input(Kind)) }
    ).

%!  align(+C, ?S0, -S) is det.
%
%   S is S0 if that has the principal functor of C, and else a copy of C.

align(C, S0, S) :-
    (   compound(C), compound(S0),
        compound_name_arity(C, Name, Arity),
        compound_name_arity(S0, Name, Arity)
    ->  S = S0
    ;   copy_term_nat(C, S)
    ).

%!  concretely(:Goal, +C, ?S) is nondet.
%
%   Call Goal, which binds variables of C, and give the plain variables of
%   S the same values.

concretely(Goal, C, S) :-
    (   recording,
        plain_variables(S, Plain),
        Plain \== [],
        values(C, S, Plain, Values)
    ->  call(Goal),
        copy_term_nat(Values, Copies),
        maplist(adopt, Plain, Copies)
    ;   call(Goal)
    ).

values(C, S, Vars, Values) :-
    copy_term_nat(Vars-S, Values-Copy),
    subsumes_term(Copy, C),
    Copy = C.

adopt(Var, Value) :-
    (   var(Var), \+ attvar(Var), \+ symbolic(Value)
    ->  Var = Value
    ;   true
    ).

%!  input_values(+C, +S, -Pairs) is semidet.
%
%   Pairs has Var-Value for each variable of S that is not plain.

input_values(C, S, Pairs) :-
    term_attvars(S, Vars),
    values(C, S, Vars, Values),
    pairs_keys_values(Pairs, Vars, Values).

%!  detach(+S, -Pack) is det.
%!  attach(+Pack, -S) is det.
%
%   Carry S across a copy, as findall/3, throw/1 and assertz/1 make one. The
%   ground inputs are copied along and unified with their originals, which
%   restores the link. Open inputs lose theirs, as concrete variables do.

detach(S, Pack) :-
    (   symbolic(S)
    ->  trace_setting(ground, Ground),
        views(Views),
        Pack = linked(S, Ground, Views)
    ;   recording
    ->  Pack = plain(S)
    ;   Pack = plain(_)
    ).

attach(plain(S), S).
attach(linked(S, Copy, Views), S) :-
    trace_setting(ground, Ground),
    term_attvars(S, Vars),
    maplist(release_open, Vars),
    (   unify_symbolic(Ground, Copy, _)
    ->  merge_views(Views)
    ;   true
    ).

release_open(Var) :-
    (   input(Var, open)
    ->  del_attr(Var, concolic_symbolic),
        note(concrete(findall/3))
    ;   true
    ).
