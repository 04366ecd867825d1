:- module(selective_constrained,
          [ constrained_unify/6,        % +Atom, +Pos, +Neg, +Ground, +Settings, -Instance
            constrained_solution/6,     % +Atom, +Pos, +Neg, +Ground, +Settings, -Instance
            constrained_subset/6,       % +Atom, +Heads, +Ground, +Settings, -Indexes, -Instance
            guarded_heads/2             % +Terms, -Heads
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, include/3, maplist/2, maplist/3]).
:- use_module(library(error), [must_be/2, type_error/2]).
:- use_module(library(lists), [append/3, member/2, reverse/2, select/4]).
:- use_module(library(pairs), [pairs_keys_values/3, pairs_values/2]).
:- use_module(library(solution_sequences), [call_nth/2, distinct/2]).
:- use_module('../selective_unification', []).
:- use_module(cases).
:- use_module(effort).
:- use_module(guards).
:- use_module(heads).
:- use_module(settings).
:- use_module(variables).

/** <module> The three questions, under constraints(true)

cases.pl decides a problem whose heads are tight. With a loose head it may find
an instance, which is then checked, or a proof, or neither. In the last case
we try again with the outputs at fault made ground, and then give up.
*/

steps_per_inference(10).
inferences_per_head(1000).              % Looking at each head once is not search.
typed_share(20).                        % Of the budget, for the nicer answer.

%!  constrained_unify(+Atom, +Pos, +Neg, +Ground, +Settings, -Instance) is semidet.

constrained_unify(Atom, Pos, Neg, Ground, Settings, Instance) :-
    problem(Atom, Pos, Neg, Ground, Settings, Problem),
    budgeted(Problem, 1, solution(Problem, Found)),
    !,
    answer(Problem, Found, Instance).

problem(Atom, Pos, Neg, Ground, Settings, problem(Plain, Vars, Guard, Kept, Excluded, Settings)) :-
    must_be_finite(Atom),
    guarded(Atom, _, _),
    % The core checks Ground. Its verdict is of no interest.
    copy_term_nat(Atom-Ground, Bare-BareGround),
    ignore(selective_unification:selective_unify(Bare, [], [], BareGround, _)),
    term_variables(Ground, Leaves),
    guarded(Atom-Leaves, Plain-Vars, Guard),
    guarded_heads(Pos, Kept),
    listed_or_prepared(Neg, Excluded).

listed_or_prepared(Given, Heads) :-
    (   selective_unification:has_guards_(Given)
    ->  selective_unification:prepared_heads_(Given, Heads)
    ;   selective_unification:prepared_heads_(Given, Terms)
    ->  guarded_heads(Terms, Heads)
    ;   guarded_heads(Given, Heads)
    ).

%!  guarded_heads(+Terms, -Heads) is det.
%
%   Heads has a head(Plain, Guard) for each of Terms.

guarded_heads(Terms, Heads) :-
    must_be(list, Terms),
    maplist(head, Terms, Heads).

head(Term, head(Plain, Guard)) :-
    must_be_finite(Term),
    guarded(Term, Plain, Guard).

must_be_finite(Term) :-
    (   acyclic_term(Term)
    ->  true
    ;   type_error(acyclic_term, Term)
    ).

budgeted(problem(_, _, _, Pos, Neg, Settings), Share, Goal) :-
    max_steps(Settings, Steps),
    steps_per_inference(Cost),
    inferences_per_head(Allowance),
    length(Pos, Kept),
    length(Neg, Excluded),
    Inferences is Steps // Cost // Share + Allowance * (Kept + Excluded + 1),
    within_effort(Inferences, max_steps, Goal).

% The variables that stay get back the constraints that the atom had on them.
answer(Problem, Found, Instance) :-
    problem_subject(Problem, Subject),
    copy_term(Subject, subject(Found, _, Guard)),
    post_guard(Guard),
    Instance = Found.

% Propagation may bind those variables, and knows nothing of the options.
is_stable(Problem, Found) :-
    (   arg(6, Problem, Settings),
        has_limits(Settings)
    ->  \+ \+ ( copy_term(Found, Copy),
                answer(Problem, Copy, Instance),
                copy_term_nat(Instance, Plain),
                Plain =@= Found
              )
    ;   true
    ).

problem_subject(problem(Atom, Ground, Guard, _, _, _), Subject) :-
    subject(Atom, Ground, Guard, Subject).


                 /*******************************
                 *         ONE SOLUTION         *
                 *******************************/

solution(Problem, Instance) :-
    (   % A number that fails a guard makes a better test than a term that is none.
        typed_share(Share),
        catch(budgeted(Problem, Share, verdict(Problem, typed, solved(Found))),
              error(resource_error(max_steps), _),
              fail)
    ->  true
    ;   verdict(Problem, lazy, Verdict),
        (   Verdict = solved(Found)
        ->  true
        ;   Verdict == unknown,
            (   more_ground(Problem, Narrower),
                verdict(Narrower, lazy, solved(Found))
            ->  true
            ;   give_up
            )
        )
    ),
    as_asked(Problem, Found, Instance).

give_up :-
    throw(error(resource_error(constraints), _)).

%   verdict(+Problem, +Strategy, -Verdict) is det.
%
%   Verdict is solved(Instance), `impossible` or `unknown`.

verdict(Problem, Strategy, Verdict) :-
    Problem = problem(Atom, Ground, Guard, Pos, Neg, Settings0),
    problem_subject(Problem, Subject),
    include(is_loose(Settings0, Subject), [head(_, [])|Pos], Loose),
    (   Loose == []
    ->  Settings = Settings0
    ;   with_minimal(Settings0, Settings)       % An unbound output suits any guard.
    ),
    Outcome = outcome(impossible),
    (   case(problem(Atom, Ground, Guard, Pos, Neg, Settings), Strategy, Case),
        nb_setarg(1, Outcome, unknown),
        Case = solved(Instance, _),
        maplist(matches(Settings, Subject, Instance), Loose),
        is_stable(Problem, Instance)
    ->  Verdict = solved(Instance)
    ;   Outcome = outcome(Verdict)
    ).

more_ground(Problem, problem(Atom, More, Guard, Pos, Neg, Settings)) :-
    Problem = problem(Atom, Ground, Guard, Pos, Neg, Settings),
    problem_subject(Problem, Subject),
    append([head(_, [])|Pos], Neg, Heads),
    loose_outputs(Settings, Subject, Heads, Vars),
    (   Vars \== [],
        append(Vars, Ground, More)
    ;   Vars = [_, _|_],
        member(Var, Vars),
        More = [Var|Ground]
    ).

as_asked(Problem, Found, Instance) :-
    Problem = problem(Atom, Ground, _, _, _, Settings),
    (   wants_minimal(Settings),
        cut(Atom, Ground, Found, General),
        excludes_all(Problem, General),
        is_stable(Problem, General)
    ->  as_asked(Problem, General, Instance)
    ;   Instance = Found
    ).

% General has a new variable for one occurrence in the value of an output.
cut(Atom, Ground, Instance, General) :-
    other_variables(Atom, Ground, Outputs),
    copy_term(t(Atom, Ground, Outputs), t(Instance, Leaves, Values)),
    cut_one(Values, Cut),
    copy_term(t(Atom, Ground, Outputs), t(General, Leaves, Cut)),
    General \=@= Instance.

cut_one(Terms, Cut) :-
    select(Term, Terms, New, Cut),
    (   true
    ;   compound(Term),
        compound_name_arguments(Term, Name, Args),
        cut_one(Args, CutArgs),
        compound_name_arguments(New, Name, CutArgs)
    ).

excludes_all(Problem, Instance) :-
    Problem = problem(_, _, _, _, Neg, Settings),
    problem_subject(Problem, Subject),
    \+ ( member(Head, Neg), matches(Settings, Subject, Instance, Head) ).


                 /*******************************
                 *         ALL SOLUTIONS        *
                 *******************************/

%!  constrained_solution(+Atom, +Pos, +Neg, +Ground, +Settings, -Instance) is nondet.

constrained_solution(Atom, Pos, Neg, Ground, Settings, Instance) :-
    problem(Atom, Pos, Neg, Ground, Settings, Problem),
    budgeted(Problem, 1, distinct(Found, each_solution(Problem, Found))),
    answer(Problem, Found, Instance).

each_solution(Problem, Instance) :-
    Problem = problem(_, _, _, Pos, Neg, Settings),
    problem_subject(Problem, Subject),
    solution(Problem, First),
    (   Instance = First
    ;   fairly(( case(Problem, eager, Case), plain_problem(Case, Plain) ), Plain, Settings, Found),
        maplist(matches(Settings, Subject, Found), [head(_, [])|Pos]),
        excludes_all(Problem, Found),
        is_stable(Problem, Found),
        as_asked(Problem, Found, Instance)
    ;   append([head(_, [])|Pos], Neg, Heads),
        member(Head, Heads),
        is_loose(Settings, Subject, Head),
        give_up
    ).

% The solutions of each Plain problem that Goal gives. Both may be endless, so those
% that are not done wait, and have another turn whenever the count of problems doubles.
fairly(Goal, Plain, Settings, Instance) :-
    Waiting = waiting([]),
    (   call_nth(Goal, Count),
        (   turn(Waiting, Settings, Plain-0, Instance)
        ;   Count /\ (Count - 1) =:= 0,
            next_turns(Waiting, Settings, Instance)
        )
    ;   repeat,
        (   Waiting = waiting([])
        ->  !,
            fail
        ;   next_turns(Waiting, Settings, Instance)
        )
    ).

next_turns(Waiting, Settings, Instance) :-
    arg(1, Waiting, Latest),
    nb_setarg(1, Waiting, []),
    reverse(Latest, Problems),
    member(Problem, Problems),
    turn(Waiting, Settings, Problem, Instance).

turn(Waiting, Settings, Plain-Done, Instance) :-
    Plain = plain(Atom, Pos, Neg, Ground),
    call_nth(selective_unification:selective_solution_(Atom, Pos, Neg, Ground, Settings, Instance),
             Count),
    Count > Done,
    (   Count =:= 2 * Done + 2
    ->  !,
        arg(1, Waiting, Others),
        nb_setarg(1, Waiting, [Plain-Count|Others])
    ;   true
    ).


                 /*******************************
                 *            SUBSETS           *
                 *******************************/

%!  constrained_subset(+Atom, +Heads, +Ground, +Settings, -Indexes, -Instance) is nondet.

constrained_subset(Atom, Terms, Ground, Settings, Indexes, Instance) :-
    problem(Atom, [], Terms, Ground, Settings, Problem),
    arg(5, Problem, Heads),
    foldl(numbered, Heads, Undecided, 1, _),
    subset(Problem, [], [], Undecided, Indexes, Found),
    answer(Problem, Found, Instance).

numbered(Head, Index-Head, Index, Next) :-
    Next is Index + 1.

% The order is that of the core: the chosen heads alone, and then with each later one.
subset(Problem, Chosen, Rejected, Undecided, Indexes, Instance) :-
    pairs_keys_values(Chosen, Latest, Pos),
    rivals(Problem, Pos, Rejected, Neg),
    rivals(Problem, Pos, Undecided, Rivals),
    may_be_feasible(Problem, Chosen, Neg),
    (   append(Neg, Rivals, Others),
        decisions(Problem, Chosen, Others, Exact),
        once(budgeted(Exact, 1, solution(Exact, Instance))),
        reverse(Latest, Indexes)
    ;   append(Skipped, [Next|Later], Rivals),
        append(Neg, Skipped, Before),
        subset(Problem, [Next|Chosen], Before, Later, Indexes, Instance)
    ).

% Only the heads that fit what the chosen ones force on the leaves need a decision.
rivals(Problem, Pos, Heads, Rivals) :-
    arg(6, Problem, Settings),
    problem_subject(Problem, Shared),
    copy_term(Shared, Subject),
    maplist(meets(Settings, Subject), Pos),
    include(may_meet(Settings, Subject), Heads, Rivals).

meets(Settings, Subject, Head) :-
    meet(Settings, Subject, Head, _, _).

may_meet(Settings, Subject, _-Head) :-
    \+ \+ meets(Settings, Subject, Head).

may_be_feasible(Problem, Chosen, Rejected) :-
    decisions(Problem, Chosen, Rejected, Partial),
    once(budgeted(Partial, 1, verdict(Partial, lazy, Verdict))),
    Verdict \== impossible.

decisions(problem(Atom, Ground, Guard, _, _, Settings), Chosen, Rejected,
          problem(Atom, Ground, Guard, Pos, Neg, Settings)) :-
    pairs_values(Chosen, Pos),
    pairs_values(Rejected, Neg).
