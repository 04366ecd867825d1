:- module(concolic_truth,
          [ truth/2                     % :Goal, -Truth
          ]).
:- set_module(base(system)).

/** <module> Success as a value
*/

:- meta_predicate
    truth(0, -).

%!  truth(:Goal, -Truth) is det.
%
%   Truth is `true` if Goal succeeds, and else `false`.

truth(Goal, Truth) :-
    (   call(Goal)
    ->  Truth = true
    ;   Truth = false
    ).
