:- module(selective_effort,
          [ within_effort/3             % +Inferences, +Resource, :Goal
          ]).
:- set_module(base(system)).

/** <module> A budget for the constraint solvers */

:- meta_predicate within_effort(+, +, 0).

%!  within_effort(+Inferences, +Resource, :Goal) is nondet.
%
%   Calls Goal. Each solution may take Inferences, and so may the final failure.
%
%   @error resource_error(Resource) if one takes more.

within_effort(Inferences, Resource, Goal) :-
    call_with_inference_limit(Goal, Inferences, Result),
    (   Result == inference_limit_exceeded
    ->  throw(error(resource_error(Resource), _))
    ;   true
    ).
