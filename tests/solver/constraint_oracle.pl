:- module(constraint_oracle,
          [ constrained_sample/4,       % +Seed, +Count, +Family, -Problem
            posted/2,                   % +Problem, -Attributed
            solves/3,                   % +Mode, +Problem, +Instance
            matches/4,                  % +Mode, +Atom, +Instance, +Head
            candidate/3                 % +Problem, +Options, -Instance
          ]).
:- use_module(library(apply)).
:- use_module(library(clpfd)).
:- use_module(library(clpq)).
:- use_module(library(lists)).
:- use_module(library(random)).
:- use_module(oracle, [small_instance/3]).
:- use_module(problems, [obeys/3]).

/** <module> Random problems with constraints, and a brute-force judge

A problem is problem(Atom-Goals, Pos, Neg, Ground), where each head is
Term-Goals too. The judge unifies first and calls the goals as they were
written, so it shares neither the reading of attributes nor any negation with
the solver. Every local integer is bounded, and can be labelled.
*/

%!  constrained_sample(+Seed, +Count, +Family, -Problem) is nondet.
%
%   Family is Kinds-Share. The constraints are of Kinds, among `fd`, `q` and
%   `dif`. The third argument of the atom is an output. With Share `tight`
%   no constraint is on it, and with `loose` any may be.

constrained_sample(Seed, Count, Family, Problem) :-
    set_random(seed(Seed)),
    findall(Drawn, ( between(1, Count, _), draw(Family, Drawn) ), Problems),
    member(Problem, Problems).

draw(Kinds-Share, problem(p(X, Y, Z)-Goals, Pos, Neg, Ground)) :-
    (   Share == tight
    ->  Ground = [X, Y],
        goals(Kinds, Ground, Goals)
    ;   random_member(Ground, [[], [X], [X, Y]]),
        goals(Kinds, [X, Y, Z], Goals)
    ),
    heads(Kinds-Share, 0, 2, Pos),
    heads(Kinds-Share, 1, 3, Neg).

heads(Family, Least, Most, Heads) :-
    random_between(Least, Most, Count),
    length(Heads, Count),
    maplist(head(Family), Heads).

head(Kinds-Share, p(A, B, C)-Goals) :-
    ( maybe(0.8) -> A = U ; random_member(A, [f(U), 1, a]) ),
    ( maybe(0.75) -> B = V ; random_member(B, [U, U, f(V), 2, a]) ),
    random_member(C, [_, _, _, _, U, V, W, a, 1, f(W)]),
    (   Share == tight
    ->  term_variables(A-B, Vars)
    ;   term_variables(A-B-C, Vars)
    ),
    goals(Kinds, Vars, Goals).

% They can hold together, or there would be no term to give to the solver.
goals(Kinds, Vars, Goals) :-
    repeat,
    (   Vars == []
    ->  Count = 0
    ;   random_between(0, 2, Count)
    ),
    length(Lists, Count),
    maplist(goal(Kinds, Vars), Lists),
    append(Lists, Goals),
    \+ \+ ( catch(maplist(call, Goals), error(_, _), fail),
            term_variables(Vars, Free),
            Free == Vars
          ),
    !.

goal(Kinds, Vars, Goals) :-
    random_member(Kind, Kinds),
    random_member(X, Vars),
    random_member(Y, Vars),
    random_between(0, 3, N),
    choices(Kind, X, Y, N, Choices),
    random_member(Goals, Choices).

choices(fd, X, Y, N, Choices) :-
    maplist(append([[X, Y] ins -1..4]),
            [ [X #> N], [X #=< N], [X #\= N], [X #< Y], [X + Y #= N], [X + Y #< N], [X mod 2 #= 1],
              [X * Y #> N], [abs(X - Y) #> 1], [X #= N #\/ Y #> N], [all_different([X, Y])],
              [W in 0..3, X #= 2 * W], [X // Y #= 1], [X #= 1 #<==> Y]
            ],
            Choices).
choices(q, X, Y, N, [ [{X > N}], [{X =< N}], [{X >= N}], [{X =\= N}], [{X < Y}], [{X + Y = N}],
                      [{X + 2 * Y >= N}], [{X =\= Y}], [{X > 0, X < 1}],
                      [{X = Y + W, W > 0, W =< 1}], [{X + Y =< W, W =< N, W =\= 0}]
                    ]).
choices(dif, X, Y, N, [ [dif(X, N)], [dif(X, a)], [dif(X, Y)], [dif(X, f(Y))], [dif(X-Y, a-N)],
                        [dif(X, f(_))]
                      ]).

%!  posted(+Problem, -Attributed) is det.
%
%   Attributed is problem(Atom, Pos, Neg, Ground), with the goals as attributes.

posted(Problem, problem(Atom, Pos, Neg, Ground)) :-
    copy_term(Problem, problem(Guarded, GuardedPos, GuardedNeg, Ground)),
    post(Guarded, Atom),
    maplist(post, GuardedPos, Pos),
    maplist(post, GuardedNeg, Neg).

post(Term-Goals, Term) :-
    once(maplist(call, Goals)).

%!  solves(+Mode, +Problem, +Instance) is semidet.

solves(Mode, problem(Atom-Goals, Pos, Neg, Ground), Attributed) :-
    copy_term_nat(Attributed, Instance),
    subsumes_term(Atom, Instance),
    \+ \+ ( Atom = Instance, ground(Ground) ),
    maplist(matches(Mode, Atom-Goals, Instance), [_-[]|Pos]),
    \+ ( member(Head, Neg), matches(Mode, Atom-Goals, Instance, Head) ).

%!  matches(+Mode, +Atom, +Instance, +Head) is semidet.

matches(Mode, Atom-AtomGoals, Instance, Head) :-
    \+ \+ ( copy_term(Head, Term-HeadGoals),
            append(AtomGoals, HeadGoals, Goals),
            partition(library_of(fd), Goals, Integral, Others),
            partition(library_of(q), Others, Rational, Difs),
            maplist(term_variables, [Integral, Rational], [Integers, Rationals]),
            Atom = Instance,
            ( Mode == finite -> unify_with_occurs_check(Atom, Term) ; Atom = Term ),
            forall(member(X, Integers), ( var(X) ; integer(X) )),
            forall(member(X, Rationals), ( var(X) ; rational(X) )),
            catch(maplist(call, Integral), error(domain_error(_, _), _), fail),
            label(Integers),
            maplist(call, Rational),
            forall(member(dif(A, B), Difs), A \== B)
          ).

library_of(Library, Goal) :-
    (   Goal = {_}
    ->  Library = q
    ;   Goal = dif(_, _)
    ->  Library = dif
    ;   Library = fd
    ).

%!  candidate(+Problem, +Options, -Instance) is nondet.
%
%   Small instances of the atom that keep to Options. With a signature and a
%   depth these are all there are.

candidate(problem(Atom-_, _, _, Ground), Options, Instance) :-
    copy_term(Atom-Ground, Instance-Leaves),
    (   memberchk(signature(Symbols), Options),
        memberchk(max_depth(Depth), Options)
    ->  small_instance(Symbols, Depth, Instance),
        ground(Leaves)
    ;   Instance = p(X, Y, Z),
        Values = [-1, 0, 1, 2, 3, 4, 1r2, a, new, f(1), f(a)],
        member(X, [_|Values]),
        member(Y, [_, X|Values]),
        ground(Leaves),
        member(Z, [_, X, Y, other])
    ),
    maplist(obeys(Atom, Instance), Options).
