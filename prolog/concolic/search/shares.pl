:- module(concolic_shares,
          [ new_share/2,                % +Stage, -Share
            weight/3,                   % +Share, +Rival, -Weight
            yield/2,                    % +Share, -Yield
            with_yield/3,               % +Share0, +Yield, -Share
            paid/4,                     % +Share0, +Work, -Due, -Share
            after_work/4,               % +News, +Work, +Share0, -Share
            productive/1,               % +Share
            barren/1                    % +Share
          ]).
:- set_module(base(system)).
:- use_module(parameters, [parameter/2]).

/** <module> Work goes where things are being found

Solving and mutation each have a _share_ of the work of a search: share(Stage, Idle, Yield, Credit).
Idle is the work that the stage has done since it last found something, and the more that is, the
less it gets of each round. It also gets less while the other stage has more Yield: the goals that
it has lately covered. Credit is what it has got and not yet spent.
*/

%!  new_share(+Stage, -Share) is det.

new_share(Stage, share(Stage, 0, 0, 0)).

%!  weight(+Share, +Rival, -Weight) is det.
%
%   Weight is at most 1. Rival is the share of the other stage.

weight(share(Stage, Idle, Own, _), share(_, _, Other, _), Weight) :-
    parameter(half_life(Stage), Half),
    parameter(slight_yield, Slight),
    once(parameter(least_factor(Stage), Least)),
    Factor is max(Least, min(1, (Own + Slight) / float(Other + Slight))),
    Weight is Factor * Half / float(Half + Idle).

%!  yield(+Share, -Yield) is det.
%!  with_yield(+Share0, +Yield, -Share) is det.

yield(share(_, _, Yield, _), Yield).

with_yield(share(Stage, Idle, _, Credit), Yield, share(Stage, Idle, Yield, Credit)).

%!  paid(+Share0, +Work, -Due, -Share) is det.
%
%   Start a round, and add Work to the credit. Due is all of that if it is enough for a task, or else 0.

paid(share(Stage, Idle, Yield0, Credit0), Work, Due, share(Stage, Idle, Yield, Credit)) :-
    parameter(yield_kept, Kept),
    Yield is Kept * Yield0,
    Sum is Credit0 + round(Work),
    (   parameter(least_work, Least), Sum >= Least
    ->  Due-Credit = Sum-0
    ;   Due-Credit = 0-Sum
    ).

%!  after_work(+News, +Work, +Share0, -Share) is det.
%
%   News is covered(Count), `progress` for anything else that is new to the entry, or `none`.

after_work(News, Work, share(Stage0, Idle0, Yield0, Credit), share(Stage, Idle, Yield, Credit)) :-
    (   News \== none, memberchk(Stage0-Fertile, [mutation-fertile_mutation, walking-fertile_walking])
    ->  Stage = Fertile
    ;   Stage = Stage0
    ),
    ( News = covered(Count) -> Yield is Yield0 + Count ; Yield = Yield0 ),
    idle(News, Idle0, Work, Idle).

idle(covered(_), _, _, 0).
idle(progress, Idle0, Work, Idle) :- Idle is (Idle0 + Work) // 2.
idle(none, Idle0, Work, Idle) :- Idle is Idle0 + Work.

%!  productive(+Share) is semidet.

productive(share(_, Idle, _, _)) :-
    parameter(productive_work, Most),
    Idle < Most.

%!  barren(+Share) is semidet.
%
%   Mutation has been tried, and has never found a thing.

barren(share(mutation, Idle, _, _)) :-
    Idle > 0.
