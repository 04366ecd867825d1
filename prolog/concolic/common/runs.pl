:- module(concolic_runs,
          [ run_seed/1,                 % -Seed
            unchecked_effects/2,        % +Effects, -Kinds
            out_of_resources/1          % @Ball
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).

/** <module> What a run and the test of it must agree on
*/

%!  run_seed(-Seed) is det.
%
%   The random generator starts from Seed.

run_seed(1).

%!  unchecked_effects(+Effects, -Kinds) is det.
%
%   A test with Kinds contains the Effects of isolated/5, but does not check them.

unchecked_effects(Effects, Kinds) :-
    maplist(kind, Effects, Kinds).

kind(Effect, Kind) :-
    functor(Effect, Kind, _).

%!  out_of_resources(@Ball) is semidet.
%
%   Prolog itself threw Ball, for want of memory. That says more of the worker than of the
%   program, whose own resource errors are exceptions like any other.

out_of_resources(error(resource_error(stack), Context)) =>
    is_dict(Context).
out_of_resources(error(resource_error(What), Context)), atom(What), nonvar(Context) =>
    memberchk(What, [c_stack, memory, no_memory, table_space, private_table_space, shared_table_space]).
out_of_resources(_) =>
    fail.
