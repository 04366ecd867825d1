:- module(concolic_runs,
          [ run_seed/1,                 % -Seed
            unchecked_effects/2         % +Effects, -Kinds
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
