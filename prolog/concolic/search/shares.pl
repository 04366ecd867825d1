:- module(concolic_shares,
          [ new_share/2,                % +Method, -Share
            weight/2,                   % +Share, -Weight
            paid/4,                     % +Share0, +Work, -Due, -Share
            after_work/4,               % +News, +Work, +Share0, -Share
            productive/1,               % +Share
            barren/1                    % +Share
          ]).
:- set_module(base(system)).

/** <module> Work goes where things are being found

An entry is searched by two _methods_, `solving` and `mutation`. Each has a _share_,
share(Method, Idle, Credit). Idle is the work that it has done since it last found
something, and the more that is, the less it gets of each round. Credit is what it has
got and not yet spent.
*/

% The idle work that halves a method's weight. Where neither finds anything, their work
% is as the roots of these: mutation gets three quarters, if it has ever found a thing.
half_life(solving, 8000).
half_life(mutation, 8000).
half_life(fertile_mutation, 72 000).

least_work(2000).                       % of a task; less is not worth sending
idle_work(16 000).                      % after which a method is no longer productive

%!  new_share(+Method, -Share) is det.

new_share(Method, share(Method, 0, 0)).

%!  weight(+Share, -Weight) is det.
%
%   Weight is at most 1.

weight(share(Method, Idle, _), Weight) :-
    half_life(Method, Half),
    Weight is Half / float(Half + Idle).

%!  paid(+Share0, +Work, -Due, -Share) is det.
%
%   Add Work to the credit. Due is all of that if it is enough for a task, or else 0.

paid(share(Method, Idle, Credit0), Work, Due, share(Method, Idle, Credit)) :-
    Sum is Credit0 + round(Work),
    (   least_work(Least), Sum >= Least
    ->  Due-Credit = Sum-0
    ;   Due-Credit = 0-Sum
    ).

%!  after_work(+News, +Work, +Share0, -Share) is det.
%
%   News is `coverage`, `progress` for anything else that is new to the entry, or `none`.

after_work(News, Work, share(Method0, Idle0, Credit), share(Method, Idle, Credit)) :-
    (   Method0 == mutation, News \== none
    ->  Method = fertile_mutation
    ;   Method = Method0
    ),
    idle(News, Idle0, Work, Idle).

idle(coverage, _, _, 0).
idle(progress, Idle0, Work, Idle) :- Idle is (Idle0 + Work) // 2.
idle(none, Idle0, Work, Idle) :- Idle is Idle0 + Work.

%!  productive(+Share) is semidet.

productive(share(_, Idle, _)) :-
    idle_work(Most),
    Idle < Most.

%!  barren(+Share) is semidet.
%
%   Mutation has been tried, and has never found a thing.

barren(share(mutation, Idle, _)) :-
    Idle > 0.
