:- module(selective_unification,
          [ selective_unify/4,          % ?Atom, +Pos, +Neg, +Ground
            selective_unify/5,          % +Atom, +Pos, +Neg, +Ground, -Instance
            selective_unify/6,          % +Atom, +Pos, +Neg, +Ground, -Instance, +Options
            selective_solution/6,       % +Atom, +Pos, +Neg, +Ground, -Instance, +Options
            selective_subset/6,         % +Atom, +Heads, +Ground, -Indexes, -Instance, +Options
            selective_heads/2,          % +Heads, -Prepared
            positive_unify/4            % +Atom, +Pos, -Instance, -Frozen
          ]).
:- set_module(base(system)).
:- use_module(selective_unification/settings).
:- autoload(library(error), [must_be/2]).
:- autoload('selective_unification/constrained',
            [ constrained_solution/6, constrained_subset/6, constrained_unify/6,
              guarded_heads/2
            ]).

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
                       signature(list),
                       max_depth(nonneg),
                       max_steps(nonneg)
                     ]).
:- predicate_options(selective_solution/6, 6, [pass_to(selective_unify/6, 6)]).
:- predicate_options(selective_subset/6, 6, [pass_to(selective_unify/6, 6)]).

% The library is in lib/Arch beside this folder, in a checkout as in a pack.
:- multifile user:file_search_path/2.
:- dynamic user:file_search_path/2.

user:file_search_path(selective_unification_lib, Directory) :-
    module_property(selective_unification, file(File)),
    file_directory_name(File, PrologDirectory),
    current_prolog_flag(arch, Arch),
    atomic_list_concat([PrologDirectory, '../lib', Arch], /, Directory).

% A library that was built for another version defines nothing.
must_be_usable :-
    (   current_predicate(selective_unify_/6)
    ->  true
    ;   throw(error(existence_error(foreign_library, selective_unification), _))
    ).

:- multifile prolog:error_message//1.

prolog:error_message(existence_error(foreign_library, selective_unification)) -->
    [ 'selective_unification has no foreign library for this version of SWI-Prolog.'-[], nl,
      'To rebuild it, run `make` in its folder, or pack_rebuild(selective_unification).'-[]
    ].
prolog:error_message(resource_error(max_steps)) -->
    [ 'Selective unification gave up: the problem may or may not have a solution.'-[], nl,
      'The option max_steps(N) gives the search a larger budget.'-[]
    ].
prolog:error_message(resource_error(constraints)) -->
    [ 'Selective unification gave up: the problem may or may not have a solution.'-[], nl,
      'It has a constraint on a variable that need not be ground.'-[]
    ].
prolog:error_message(domain_error(variable_of_atom, Culprit)) -->
    [ 'Ground may only have variables of Atom, but has `~p\''-[Culprit] ].
prolog:error_message(domain_error(linear_term, Culprit)) -->
    [ 'algorithm(linear) needs an atom and positive heads that repeat no variable, \c
       but found `~p\''-[Culprit]
    ].

:- if(absolute_file_name(selective_unification_lib(selective_unification), _,
                         [file_type(executable), access(read), file_errors(fail)])).
:- use_foreign_library(selective_unification_lib(selective_unification)).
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
%     - signature(+Symbols)
%       Use only these symbols, each Name/Arity or a constant, and no fresh ones.
%     - max_depth(+Depth)
%       Bind no variable to a deeper term. A constant has depth 1.
%     - max_steps(+Steps)
%       The budget for search. The default is about a second of work.
%
%   @error type_error(symbol, Culprit) for a malformed element of a signature.
%   @error domain_error(linear_term, Culprit) if algorithm(linear) meets an Atom
%          or a positive head that repeats a variable.
%   @error resource_error(constraints) if the verdict depends on a constrained
%          variable that need not be ground, and was not found.

selective_unify(Atom, Pos, Neg, Ground, Instance, Options) :-
    options_settings(Options, Settings),
    (   is_constrained(Settings, Atom-Pos, Neg)
    ->  constrained_unify(Atom, Pos, Neg, Ground, Settings, Instance)
    ;   selective_unify_(Atom, Pos, Neg, Ground, Settings, Instance)
    ).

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
    options_settings(Options, Settings),
    (   is_constrained(Settings, Atom-Pos, Neg)
    ->  constrained_solution(Atom, Pos, Neg, Ground, Settings, Found)
    ;   selective_solution_(Atom, Pos, Neg, Ground, Settings, Found)
    ),
    Instance = Found.

%!  selective_subset(+Atom, +Heads, +Ground, -Indexes, -Instance, +Options) is nondet.
%
%   Instance is an instance of Atom that grounds Ground and unifies with exactly
%   those Heads whose positions, ascending from 1, are Indexes. Each feasible
%   subset comes once. Options are those of selective_unify/6.
%
%   ```
%   ?- selective_subset(p(N), [p(s(a)), p(s(_))], [N], Indexes, I, []).
%   Indexes = [], I = p(b) ;
%   Indexes = [1,2], I = p(s(a)) ;
%   Indexes = [2], I = p(s(b)) ;
%   false.
%   ```

selective_subset(Atom, Heads, Ground, Indexes, Instance, Options) :-
    options_settings(Options, Settings),
    (   is_constrained(Settings, Atom, Heads)
    ->  constrained_subset(Atom, Heads, Ground, Settings, FoundIndexes, Found)
    ;   selective_subset_(Atom, Heads, Ground, Settings, FoundIndexes, Found)
    ),
    Indexes-Instance = FoundIndexes-Found.

%!  selective_heads(+Heads, -Prepared) is det.
%
%   Prepared is a blob that holds a copy of the list Heads, read and indexed
%   once. It may stand for Neg, and for Heads in selective_subset/6, and gives
%   the same answers. Threads may share it, and atom garbage collection frees it.
%   If Heads carry constraints, Prepared keeps them and needs constraints(true).
%
%   ```
%   ?- selective_heads([p(0), p(s(0))], Neg),
%      selective_unify(p(N), [p(s(_))], Neg, [N], I).
%   I = p(s(a)).
%   ```
%
%   @error uninstantiation_error(Prepared) if Prepared is bound.

selective_heads(Heads, Prepared) :-
    must_be(var, Prepared),
    (   term_attvars(Heads, [])
    ->  selective_heads_(Heads, Prepared)
    ;   guarded_heads(Heads, Guarded),
        guarded_heads_(Guarded, Prepared)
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

positive_unify(Atom, Pos, Instance, Frozen) :-
    positive_unify_(Atom, Pos, Found, FoundFrozen),
    Instance-Frozen = Found-FoundFrozen.

% Without an attribute there is no constraint, and the core can answer.
is_constrained(Settings, Terms, Heads) :-
    allows_constraints(Settings),
    (   term_attvars(Terms-Heads, [])
    ->  has_guards_(Heads)
    ;   true
    ),
    must_be_auto(Settings).
