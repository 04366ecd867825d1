:- module(concolic_bodies,
          [ subgoals/4,                 % @Goal, ?Kind, -Parts, -Rebuilt
            body_goal/2,                % @Body, -Goal
            conjuncts/2,                % @Body, -Goals
            conjunction/2               % +Goals, -Body
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).

/** <module> The goals inside a clause body

This is the one table of the constructs that hold goals. Whatever reads or rewrites a body goes by
it. Only code that gives each construct a meaning of its own, as the interpreter does, names them.

```
?- subgoals((a -> b), Kind, Parts, Rebuilt).
Kind = control, Parts = [part(a, If, opaque), part(b, Then, transparent)], Rebuilt = (If -> Then).
```
*/

%!  subgoals(@Goal, ?Kind, -Parts, -Rebuilt) is semidet.
%
%   Goal holds other goals. Parts has part(Old, New, Cut) for each, where Cut says whether a cut in
%   Old is `transparent` to the clause or `opaque`. Rebuilt is Goal with the variables New in their
%   places. Kind is `control`; `inline` for a built-in whose branches count as those of the clause;
%   or `grouping` for those that treat free variables specially. Module:Goal is left to the caller.

subgoals(Goal, Kind, Parts, Rebuilt) :-
    nonvar(Goal),
    construct(Goal, Rebuilt, Kind, Parts).

construct((A, B), (X, Y), control, [part(A, X, transparent), part(B, Y, transparent)]).
construct((A ; B), (X ; Y), control, [part(A, X, transparent), part(B, Y, transparent)]).
construct((A -> B), (X -> Y), control, [part(A, X, opaque), part(B, Y, transparent)]).
construct((A *-> B), (X *-> Y), control, [part(A, X, opaque), part(B, Y, transparent)]).
construct(\+ A, \+ X, control, [part(A, X, opaque)]).
construct(not(A), not(X), inline, [part(A, X, opaque)]).
construct(once(A), once(X), inline, [part(A, X, opaque)]).
construct(ignore(A), ignore(X), inline, [part(A, X, opaque)]).
construct($(A), $(X), inline, [part(A, X, opaque)]).
construct(forall(A, B), forall(X, Y), inline, [part(A, X, opaque), part(B, Y, opaque)]).
construct(findall(T, A, L), findall(T, X, L), inline, [part(A, X, opaque)]).
construct(findall(T, A, L, R), findall(T, X, L, R), inline, [part(A, X, opaque)]).
construct(catch(A, E, B), catch(X, E, Y), inline, [part(A, X, opaque), part(B, Y, opaque)]).
construct(catch_with_backtrace(A, E, B), catch_with_backtrace(X, E, Y), inline,
          [part(A, X, opaque), part(B, Y, opaque)]).
construct(bagof(T, A, L), bagof(T, X, L), grouping, [part(A, X, opaque)]).
construct(setof(T, A, L), setof(T, X, L), grouping, [part(A, X, opaque)]).
construct(V ^ A, V ^ X, grouping, [part(A, X, opaque)]).

%!  body_goal(@Body, -Goal) is multi.
%
%   Goal is in Body, and is no control construct. It may be a variable, or qualified.

body_goal(Body, Goal) :-
    (   subgoals(Body, control, Parts, _)
    ->  member(part(Part, _, _), Parts),
        body_goal(Part, Goal)
    ;   Goal = Body
    ).

%!  conjuncts(@Body, -Goals) is det.
%!  conjunction(+Goals, -Body) is semidet.
%
%   Body calls Goals one after the other. There is at least one.

conjuncts(Body, Goals) :-
    conjuncts(Body, Goals, []).

conjuncts((First, Second), Goals0, Goals) =>
    conjuncts(First, Goals0, Goals1),
    conjuncts(Second, Goals1, Goals).
conjuncts(Goal, Goals0, Goals) =>
    Goals0 = [Goal|Goals].

conjunction([Goal|Goals], Body) :-
    ( conjunction(Goals, Rest) -> Body = (Goal, Rest) ; Body = Goal ).
