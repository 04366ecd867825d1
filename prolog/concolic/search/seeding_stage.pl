:- module(concolic_seeding_stage,
          [ stage/5                     % +Context, +Work, +State0, -State, -Found
          ]).
:- set_module(base(system)).
:- use_module('../exec/budget', [out_of_time/2]).
:- use_module('../solve/seeds').
:- use_module(found, [try_inputs/3]).

/** <module> Ask the solver for an input for each clause of an entry

This stage comes first, and traces no path. So a wide program costs little more than its clauses.
*/

%!  stage(+Context, +Work, +State0, -State, -Found) is det.

stage(Context, _, _, done, Found) :-
    findall(Input, seed_in_time(Context, Input), Inputs),
    try_inputs(Context, Inputs, Found).

seed_in_time(Context, Input) :-
    clause_seed(Context.entry, Context.program, Context.open, Input),
    ( out_of_time(Context, search) -> ! ; true ).
