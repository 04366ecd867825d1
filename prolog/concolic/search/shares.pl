:- module(concolic_shares,
          [ new_share/2,                % +Method, -Share
            weight/3,                   % +Share, +Rival, -Weight
            paid/4,                     % +Share0, +Work, -Due, -Share
            after_work/4,               % +News, +Work, +Share0, -Share
            productive/1,               % +Share
            barren/1                    % +Share
          ]).
:- set_module(base(system)).

/** <module> Work goes where things are being found

An entry is searched by two _methods_, `solving` and `mutation`. Each has a _share_,
share(Method, Idle, Yield, Credit). Idle is the work that it has done since it last found
something, and the more that is, the less it gets of each round. It also gets less while
the other method has more Yield: the targets that it has lately covered. Credit is what it
has got and not yet spent.
*/

% The idle work that halves a method's weight. Where neither finds anything, their work
% is as the roots of these: mutation gets three quarters, if it has ever found a thing.
half_life(solving, 8000).
half_life(mutation, 8000).
half_life(fertile_mutation, 72 000).

yield_kept(0.6).                        % in each round
slight_yield(4).                        % which says little of a method
least_factor(0.25).                     % so that one that is behind can catch up

least_work(2000).                       % of a task; less is not worth sending
idle_work(16 000).                      % after which a method is no longer productive

%!  new_share(+Method, -Share) is det.

new_share(Method, share(Method, 0, 0, 0)).

%!  weight(+Share, +Rival, -Weight) is det.
%
%   Weight is at most 1. Rival is the share of the other method.

weight(share(Method, Idle, Own, _), share(_, _, Other, _), Weight) :-
    half_life(Method, Half),
    slight_yield(Slight),
    least_factor(Least),
    Factor is max(Least, min(1, (Own + Slight) / float(Other + Slight))),
    Weight is Factor * Half / float(Half + Idle).

%!  paid(+Share0, +Work, -Due, -Share) is det.
%
%   Start a round, and add Work to the credit. Due is all of that if it is enough for a task, or else 0.

paid(share(Method, Idle, Yield0, Credit0), Work, Due, share(Method, Idle, Yield, Credit)) :-
    yield_kept(Kept),
    Yield is Kept * Yield0,
    Sum is Credit0 + round(Work),
    (   least_work(Least), Sum >= Least
    ->  Due-Credit = Sum-0
    ;   Due-Credit = 0-Sum
    ).

%!  after_work(+News, +Work, +Share0, -Share) is det.
%
%   News is covered(Count), `progress` for anything else that is new to the entry, or `none`.

after_work(News, Work, share(Method0, Idle0, Yield0, Credit), share(Method, Idle, Yield, Credit)) :-
    (   Method0 == mutation, News \== none
    ->  Method = fertile_mutation
    ;   Method = Method0
    ),
    ( News = covered(Count) -> Yield is Yield0 + Count ; Yield = Yield0 ),
    idle(News, Idle0, Work, Idle).

idle(covered(_), _, _, 0).
idle(progress, Idle0, Work, Idle) :- Idle is (Idle0 + Work) // 2.
idle(none, Idle0, Work, Idle) :- Idle is Idle0 + Work.

%!  productive(+Share) is semidet.

productive(share(_, Idle, _, _)) :-
    idle_work(Most),
    Idle < Most.

%!  barren(+Share) is semidet.
%
%   Mutation has been tried, and has never found a thing.

barren(share(mutation, Idle, _, _)) :-
    Idle > 0.
