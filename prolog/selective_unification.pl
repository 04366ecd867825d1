:- module(selective_unification,
          [ selective_unify/4,          % ?Atom, +Pos, +Neg, +Ground
            selective_unify/5,          % +Atom, +Pos, +Neg, +Ground, -Instance
            selective_unify/6,          % +Atom, +Pos, +Neg, +Ground, -Instance, +Options
            selective_solution/6,       % +Atom, +Pos, +Neg, +Ground, -Instance, +Options
            selective_subset/6,         % +Atom, +Heads, +Ground, -Indexes, -Instance, +Options
            selective_conflict/6,       % +Atom, +Pos, +Neg, +Ground, -Indexes, +Options
            selective_heads/2,          % +Heads, -Prepared
            positive_unify/4            % +Atom, +Pos, -Instance, -Frozen
          ]).
:- set_module(base(system)).
:- autoload('selective_unification/constrained',
            [ constrained_conflict/6, constrained_solution/6, constrained_subset/6,
              constrained_unify/6, guarded_heads/2
            ]).
:- autoload('selective_unification/settings', [is_on/2]).

/** <module> Selective unification

Instantiate an atom so that it unifies with some clause heads and not with
others. A concolic tester uses this to steer a program down a new path.

```
?- selective_unify(p(N), [p(s(_))], [p(s(0))], [N], I).
I = p(s(a)).
```

Success is a solution, and failure is a proof that there is none. If the
search gives up, it raises resource_error(max_steps).

Each head is renamed apart, as a clause head is. Solutions are finite terms.
Where any symbol will do, they have a short atom that is not in the problem.
The same call gives the same answer every time.

All predicates raise these errors, and leave nothing bound when they do:

  - instantiation_error or type_error(list, Culprit) for a partial list or no list
  - type_error(acyclic_term, Culprit) and type_error(free_of_attvar, Culprit)
  - domain_error(variable_of_atom, Culprit) if an element of Ground has a
    variable that is not in Atom
  - resource_error(max_steps), resource_error(memory) and
    resource_error(constraints)
*/

:- predicate_options(selective_unify/6, 6,
                     [ occurs_check(boolean),
                       algorithm(oneof([auto, naive, basic, extended, linear])),
                       linear(boolean),
                       minimal(boolean),
                       constraints(boolean),
                       types(list(pair)),
                       type_definitions(list),
                       guards(boolean),
                       signature(list),
                       max_depth(nonneg),
                       max_steps(nonneg)
                     ]).
:- predicate_options(selective_solution/6, 6, [pass_to(selective_unify/6, 6)]).
:- predicate_options(selective_subset/6, 6, [pass_to(selective_unify/6, 6)]).
:- predicate_options(selective_conflict/6, 6, [pass_to(selective_unify/6, 6)]).

% The library is in lib/Arch beside this folder, in a checkout as in a pack.
:- multifile user:file_search_path/2.
:- dynamic user:file_search_path/2.

user:file_search_path(selective_unification_lib, Directory) :-
    module_property(selective_unification, file(File)),
    file_directory_name(File, PrologDirectory),
    current_prolog_flag(arch, Arch),
    atomic_list_concat([PrologDirectory, '../lib', Arch], /, Directory).
user:file_search_path(foreign, selective_unification_lib(.)).

% In a Prolog that cannot use it, the library says why and defines nothing.
must_be_usable :-
    (   current_predicate(selective_core:selective_unify/6)
    ->  true
    ;   throw(error(existence_error(foreign_library, selective_unification), _))
    ).

:- multifile prolog:error_message//1.

prolog:error_message(existence_error(foreign_library, selective_unification)) -->
    { current_prolog_flag(arch, Arch) },
    [ 'selective_unification has no foreign library that works in this SWI-Prolog (~w).'-[Arch], nl,
      'To rebuild it, run `make` in its folder, or pack_rebuild(selective_unification).'-[]
    ].
prolog:error_message(resource_error(max_steps)) -->
    [ 'Selective unification gave up: the problem may or may not have a solution.'-[], nl,
      'The option max_steps(N) gives the search a larger budget.'-[]
    ].
prolog:error_message(resource_error(constraints)) -->
    [ 'Selective unification gave up: the problem may or may not have a solution.'-[], nl,
      'It has a constraint on a variable that need not be ground, or a guard with arithmetic'-[], nl,
      'on numbers that need not be integers. The bare foreign library has no arithmetic.'-[]
    ].
prolog:error_message(domain_error(variable_of_atom, Culprit)) -->
    [ 'Ground and the types may only have variables of Atom, but one has `~p\''-[Culprit] ].
prolog:error_message(domain_error(linear_term, Culprit)) -->
    [ 'algorithm(linear) needs an atom and positive heads that repeat no variable, \c
       but found `~p\''-[Culprit]
    ].

% Prolog loads each name once. This spelling leaves the plain one to those who want the bare
% library. The entry defines the predicates that are wrapped below in the module selective_core.
:- if(absolute_file_name(foreign('./selective_unification'), _,
                         [file_type(executable), access(read), file_errors(fail)])).
:- use_foreign_library(foreign('./selective_unification'), install_for_library).
:- endif.
:- must_be_usable.

%!  selective_unify(+Atom, +Pos, +Neg, +Ground, -Instance) is semidet.
%
%   Instance is a fresh instance of Atom that unifies with each head in Pos and
%   with none in Neg, and grounds the variables of the list Ground. Binds nothing
%   else. Fails only if there is no such instance.
%
%   ```
%   ?- selective_unify(p(_,_), [p(_,a), p(b,_)], [p(b,a)], [], I).
%   I = p(_A,_A).
%   ```

%!  selective_unify(?Atom, +Pos, +Neg, +Ground) is semidet.
%
%   As selective_unify/5, but binds Atom to the instance.

%!  selective_unify(+Atom, +Pos, +Neg, +Ground, -Instance, +Options) is semidet.
%
%   As selective_unify/5, with these Options:
%
%     - occurs_check(+Boolean)
%       Judge "unifies" as unify_with_occurs_check/2 does, or as rational trees.
%       The default is `false` if the Prolog flag `occurs_check` is, else `true`.
%     - algorithm(+Algorithm)
%       `auto`, the default, or the paper's `naive`, `basic`, `extended` or
%       `linear`. The last three are incomplete: their failure proves nothing.
%     - linear(+Boolean)
%       Only substitutions in which no variable occurs twice. Default `false`.
%     - minimal(+Boolean)
%       Only minimal solutions: no occurrence of a subterm in the substitution
%       can be replaced by a new variable. Changes no verdict. Default `false`.
%     - constraints(+Boolean)
%       Atom and the heads may carry constraints of library(clpfd),
%       library(clpq) and dif/2. A head matches if it unifies and the
%       constraints can then hold. Default `false`.
%     - types(+Pairs)
%       For each `Var-Type`, Var gets a value of Type, or can still be bound to one.
%       The types are `any`, `atom`, `string`, `integer`, `float`, `number`, `atomic`,
%       `nonneg`, `positive_integer`, `negative_integer`, between(Low, High),
%       `boolean`, oneof(Terms), `pair`, `list`, list(Type), and the defined ones.
%     - type_definitions(+Definitions)
%       Each is type(Name, Constructors), as in `type(nat, [0, s(nat)])`. Name
%       may have parameters, and the arguments of a constructor are types.
%     - guards(+Boolean)
%       A head may be `Head :- Guard`, where Guard is a conjunction of type tests,
%       ==/2, \==/2 and arithmetic comparisons on parts that must be ground. To
%       compare a term that is no number is a mismatch. Default `false`.
%     - signature(+Symbols)
%       Use only these symbols, each Name/Arity or a constant, and no fresh ones.
%     - max_depth(+Depth)
%       Bind no variable to a deeper term. A constant has depth 1.
%     - max_steps(+Steps)
%       The budget for search. The default is about a second of work.
%
%   @error type_error(symbol, Culprit) for a malformed element of a signature.
%   @error existence_error(type, Culprit) for an unknown type, and
%          domain_error(Kind, Culprit) for an ill-formed `type`, `type_definition`
%          or `guard`.
%   @error instantiation_error if a guard has a variable that need not be ground.
%   @error domain_error(linear_term, Culprit) if algorithm(linear) meets an Atom
%          or a positive head that repeats a variable.
%   @error resource_error(constraints) if the verdict depends on a constrained
%          variable that need not be ground, or on arithmetic with numbers that
%          need not be integers, and was not found.

selective_unify(Atom, Pos, Neg, Ground, Instance, Options) :-
    catch(selective_core:selective_unify(Atom, Pos, Neg, Ground, Instance, Options),
          error(Formal, Context),
          ( needs_constraints(Formal, Context, Options),
            constrained_unify(Atom, Pos, Neg, Ground, Options, Instance)
          )).

%!  selective_solution(+Atom, +Pos, +Neg, +Ground, -Instance, +Options) is nondet.
%
%   Instance is each solution of selective_unify/6 in turn, small ones first,
%   and no two are variants. Each answer has the whole budget.
%
%   ```
%   ?- selective_solution(p(N), [], [p(0)], [N], I, [signature([0, s/1])]).
%   I = p(s(0)) ;
%   I = p(s(s(0))) ;
%   ...
%   ```

selective_solution(Atom, Pos, Neg, Ground, Instance, Options) :-
    catch(selective_core:selective_solution(Atom, Pos, Neg, Ground, Instance, Options),
          error(Formal, Context),
          ( needs_constraints(Formal, Context, Options),
            constrained_solution(Atom, Pos, Neg, Ground, Options, Found),
            Instance = Found
          )).

%!  selective_subset(+Atom, +Heads, +Ground, -Indexes, -Instance, +Options) is nondet.
%
%   Instance is an instance of Atom that grounds Ground and unifies with exactly
%   those Heads whose positions, ascending from 1, are Indexes. Each feasible
%   subset comes once. Options are those of selective_unify/6. If the search
%   gives up on some subsets, the error comes after all the others.
%
%   ```
%   ?- selective_subset(p(N), [p(s(a)), p(s(_))], [N], Indexes, I, []).
%   Indexes = [], I = p(b) ;
%   Indexes = [1,2], I = p(s(a)) ;
%   Indexes = [2], I = p(s(b)) ;
%   false.
%   ```

selective_subset(Atom, Heads, Ground, Indexes, Instance, Options) :-
    catch(selective_core:selective_subset(Atom, Heads, Ground, Indexes, Instance, Options),
          error(Formal, Context),
          ( needs_constraints(Formal, Context, Options),
            constrained_subset(Atom, Heads, Ground, Options, FoundIndexes, Found),
            Indexes-Instance = FoundIndexes-Found
          )).

%!  selective_conflict(+Atom, +Pos, +Neg, +Ground, -Indexes, +Options) is semidet.
%
%   Says why selective_unify/6 fails, and fails if that succeeds. Indexes is Ps-Ns,
%   the positions in Pos and in Neg of some heads that have no solution together,
%   though they have one without any one of them.
%
%   ```
%   ?- selective_conflict(p(X), [p(f(_)), p(_)], [p(g), p(f(_))], [X], Indexes, []).
%   Indexes = [1]-[2].
%   ```

selective_conflict(Atom, Pos, Neg, Ground, Indexes, Options) :-
    catch(selective_core:selective_conflict(Atom, Pos, Neg, Ground, Indexes, Options),
          error(Formal, Context),
          ( needs_constraints(Formal, Context, Options),
            constrained_conflict(Atom, Pos, Neg, Ground, Options, Found),
            Indexes = Found
          )).

%!  selective_heads(+Heads, -Prepared) is det.
%
%   Prepared is a blob that holds a copy of the list Heads, read and indexed
%   once. It may stand for Neg, and for Heads in selective_subset/6, and gives
%   the same answers. Threads may share it, and atom garbage collection frees it.
%   If Heads carry constraints, Prepared keeps them and needs constraints(true).
%   They may have guards too, for calls with guards(true).
%
%   ```
%   ?- selective_heads([p(0), p(s(0))], Neg),
%      selective_unify(p(N), [p(s(_))], Neg, [N], I).
%   I = p(s(a)).
%   ```
%
%   @error uninstantiation_error(Prepared) if Prepared is bound.

selective_heads(Heads, Prepared) :-
    (   term_attvars(Heads, [_|_]),
        var(Prepared)
    ->  guarded_heads(Heads, Guarded),
        selective_core:constrained_heads(Guarded, Prepared)
    ;   selective_core:selective_heads(Heads, Prepared)
    ).

%!  positive_unify(+Atom, +Pos, -Instance, -Frozen) is nondet.
%
%   Instance is a result of the paper's Definition 2, and Frozen lists those of
%   its variables that are in the set U. However the others are bound, Instance
%   still unifies with each head in Pos. Each distinct result comes once, and
%   there is just one if Atom and the heads are linear.
%
%   ```
%   ?- positive_unify(p(_,_), [p(f(_),a), p(f(g(_)),b)], I, Frozen).
%   I = p(f(g(_)),_A), Frozen = [_A].
%   ```

% The core raises these two errors before its first answer, and after it has checked the options.
needs_constraints(Formal, Context, Options) :-
    (   Formal = type_error(free_of_attvar, _),
        is_on(constraints, Options)
    ->  true
    ;   Formal == resource_error(constraints)
    ->  true
    ;   throw(error(Formal, Context))
    ).
