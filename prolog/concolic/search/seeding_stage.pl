:- module(concolic_seeding_stage,
          [ stage/5                     % +Context, +Work, +State0, -State, -Found
          ]).
:- set_module(base(system)).
:- use_module('../solve/seeds').
:- use_module(found, [try_inputs/4]).

/** <module> Ask the solver for an input for each clause of an entry

This stage comes first, and traces no path. So a wide program costs little more than its clauses.
*/

%!  stage(+Context, +Work, +State0, -State, -Found) is det.

stage(Context, _, _, done, Found) :-
    try_inputs(Context, Input, clause_seed(Context.entry, Context.program, Context.open, Input), Found).
