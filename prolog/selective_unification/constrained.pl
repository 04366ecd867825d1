:- module(selective_constrained,
          [ constrained_unify/6,        % +Atom, +Pos, +Neg, +Ground, +Options, -Instance
            constrained_solution/6,     % +Atom, +Pos, +Neg, +Ground, +Options, -Instance
            constrained_subset/6,       % +Atom, +Heads, +Ground, +Options, -Indexes, -Instance
            constrained_conflict/6,     % +Atom, +Pos, +Neg, +Ground, +Options, -Indexes
            guarded_heads/2             % +Terms, -Heads
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, include/3, maplist/2, maplist/3]).
:- use_module(library(error), [domain_error/2, must_be/2, type_error/2]).
:- use_module(library(lists), [append/3, member/2, reverse/2, select/4, selectchk/3]).
:- use_module(library(pairs), [pairs_keys/2, pairs_keys_values/3, pairs_values/2]).
:- use_module(library(solution_sequences), [call_nth/2, distinct/2]).
:- use_module('../selective_unification', []).
:- use_module(cases).
:- use_module(effort).
:- use_module(guards).
:- use_module(heads).
:- use_module(relations).
:- use_module(samples).
:- use_module(settings).
:- use_module(variables).

/** <module> The solver's questions, with constraints or with arithmetic in guards

cases.pl decides a problem whose heads are tight. With a loose head it may find
an instance, which is then checked, or a proof, or neither. In the last case
we try again with the outputs at fault made ground, and then give up.
*/

steps_per_inference(10).
inferences_per_head(1000).              % Looking at each head once is not search.
typed_share(20).                        % Of the budget, for the nicer answer.
inexact_share(3).                       % For each translation that proves nothing.

%!  constrained_unify(+Atom, +Pos, +Neg, +Ground, +Options, -Instance) is semidet.

constrained_unify(Atom, Pos, Neg, Ground, Options, Instance) :-
    problem(Atom, Pos, Neg, Ground, Options, Problem),
    budgeted(Problem, 1, solution(Problem, Found)),
    !,
    answer(Problem, Found, Instance).

problem(Atom, Pos, Neg, Ground, Given, Problem) :-
    Problem = problem(Plain, Vars, Guard, Kept, Excluded, Options),
    must_be_auto(Given),
    must_be_finite(Atom),
    guarded(Atom, _, _),
    ( given(types, Given, Types) -> true ; Types = [] ),
    % The core checks Ground and the types. Its verdict is of no interest.
    copy_term_nat(t(Atom, Ground, Types), t(Bare, BareGround, BareTypes)),
    ignore(selective_core:selective_unify(Bare, [], [], BareGround, _, [types(BareTypes)|Given])),
    term_variables(Ground, Leaves),
    guarded(t(Atom, Leaves, Types), t(Plain, Vars, PlainTypes), Guard),
    guarded_heads(Pos, Listed),
    listed_or_prepared(Neg, Others),
    (   is_on(guards, Given)
    ->  Options = [types(PlainTypes)|Given],
        maplist(maplist(read_guard(Problem)), [Listed, Others], [Kept, Excluded])
    ;   Types \== []                    % We ask the core about typed numbers by guards.
    ->  Options = [types(PlainTypes), guards(true)|Given],
        maplist(maplist(empty_guard), [Listed, Others], [Kept, Excluded])
    ;   t(Options, Kept, Excluded) = t(Given, Listed, Others)
    ).

empty_guard(head(Term, Literals), head((Term :- true), Literals)).

must_be_auto(Options) :-
    (   given(algorithm, Options, Algorithm),
        Algorithm \== auto
    ->  domain_error(oneof([auto]), Algorithm)
    ;   true
    ).

% The core checks the tests, and that they speak of ground parts.
read_guard(problem(Atom, Ground, _, _, _, _), Head0, Head) :-
    with_relations(Head0, Head),
    Head = head(Term, _),
    ignore(selective_core:selective_unify(Atom, [Term], [], Ground, _, [guards(true)])).

listed_or_prepared(Given, Heads) :-
    (   selective_core:has_constraints(Given)
    ->  selective_core:prepared_heads(Given, Heads)
    ;   selective_core:prepared_heads(Given, Terms)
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

budgeted(problem(_, _, _, Pos, Neg, Options), Share, Goal) :-
    max_steps(Options, Steps),
    steps_per_inference(Cost),
    inferences_per_head(Allowance),
    length(Pos, Kept),
    length(Neg, Excluded),
    Inferences is Steps // Cost // Share + Allowance * (Kept + Excluded + 1),
    within_effort(Inferences, max_steps, Goal).

within_share(Problem, Share, Goal) :-
    catch(budgeted(Problem, Share, Goal), error(resource_error(max_steps), _), fail).

% The variables that stay get back the constraints that the atom had on them.
answer(Problem, Found, Instance) :-
    problem_subject(Problem, Subject),
    copy_term(Subject, subject(Found, _, Guard)),
    post_guard(Guard),
    Instance = Found.

% Propagation may bind those variables, and knows nothing of the options.
is_stable(Problem, Found) :-
    can_be_typed(Problem, Found),
    (   arg(6, Problem, Options),
        has_limits(Options)
    ->  \+ \+ ( copy_term(Found, Copy),
                answer(Problem, Copy, Instance),
                copy_term_nat(Instance, Plain),
                Plain =@= Found
              )
    ;   true
    ).

% A typed variable that stays open needs a value that suits its constraints too.
can_be_typed(Problem, Found) :-
    Problem = problem(Atom, _, _, _, _, Options),
    problem_subject(Problem, subject(_, _, Guard)),
    (   Guard \== [],
        given(types, Options, [Type|Types])
    ->  copy_term(t(Atom, Guard, [Type|Types]), t(Found, Own, Typed)),
        term_variables(Typed, Vars),
        ( given(type_definitions, Options, Definitions) -> true ; Definitions = [] ),
        Alone = problem(Found, Vars, Own, [], [], [types(Typed), type_definitions(Definitions)]),
        \+ \+ case(Alone, lazy, solved(_, _))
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
        within_share(Problem, Share, verdict(Problem, typed, solved(Found)))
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
    (   \+ compares_variables(Problem)
    ->  search(Problem, Problem, Strategy, Found)
    ;   has_no_order(Problem)
    ->  Found = impossible
    ;   over_numbers(integer, Problem, Whole, Exact),
        (   Exact == true
        ->  search(Problem, Whole, Strategy, Found)
        ;   inexact_verdict(Problem, Whole, Strategy, Found)
        )
    ),
    (   Found == unknown,
        Strategy == lazy,
        is_refuted(Problem)
    ->  Verdict = impossible
    ;   Verdict = Found
    ).

compares_variables(problem(_, _, _, Pos, Neg, _)) :-
    ( member(Head, Pos) ; member(Head, Neg) ),
    has_relations(Head),
    !.

inexact_verdict(Problem, Whole, Strategy, Verdict) :-
    (   ( Translated = Whole ; over_numbers(rational, Problem, Translated, _) ),
        inexact_share(Share),
        within_share(Problem, Share, search(Problem, Translated, Strategy, solved(Instance)))
    ->  Verdict = solved(Instance)
    ;   Verdict = unknown
    ).

% Proofs that hold whatever the outputs are.
is_refuted(problem(_, _, _, Pos, Neg, _)) :-
    member(Head, Pos),
    member(Same, Neg),
    Head =@= Same.
is_refuted(Problem) :-
    problem_subject(Problem, subject(_, _, [])),
    is_refuted_by_samples(Problem).

% Translated is Problem, or stands for it and has no relations.
search(Problem, Translated, Strategy, Verdict) :-
    Translated = problem(Atom, Ground, Guard, Pos, Neg, Options0),
    problem_subject(Translated, Subject),
    include(is_loose(Options0, Subject), [head(_, [])|Pos], Loose),
    (   Loose == []
    ->  Options = Options0
    ;   Options = [minimal(true)|Options0]    % An unbound output suits any guard.
    ),
    Outcome = outcome(impossible),
    (   case(problem(Atom, Ground, Guard, Pos, Neg, Options), Strategy, Case),
        nb_setarg(1, Outcome, unknown),
        Case = solved(Instance, _),
        maplist(matches(Options, Subject, Instance), Loose),
        ( Translated == Problem -> true ; separates(Problem, Instance) ),
        is_stable(Problem, Instance)
    ->  Verdict = solved(Instance)
    ;   Outcome = outcome(Verdict)
    ).

more_ground(Problem, problem(Atom, More, Guard, Pos, Neg, Options)) :-
    Problem = problem(Atom, Ground, Guard, Pos, Neg, Options),
    problem_subject(Problem, Subject),
    append([head(_, [])|Pos], Neg, Heads),
    loose_outputs(Options, Subject, Heads, Vars),
    (   Vars \== [],
        append(Vars, Ground, More)
    ;   Vars = [_, _|_],
        member(Var, Vars),
        More = [Var|Ground]
    ).

as_asked(Problem, Found, Instance) :-
    Problem = problem(Atom, Ground, _, _, _, Options),
    (   is_on(minimal, Options),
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

separates(Problem, Instance) :-
    Problem = problem(_, _, _, Pos, _, Options),
    problem_subject(Problem, Subject),
    maplist(matches(Options, Subject, Instance), [head(_, [])|Pos]),
    excludes_all(Problem, Instance).

excludes_all(Problem, Instance) :-
    Problem = problem(_, _, _, _, Neg, Options),
    problem_subject(Problem, Subject),
    \+ ( member(Head, Neg), matches(Options, Subject, Instance, Head) ).


                 /*******************************
                 *         ALL SOLUTIONS        *
                 *******************************/

%!  constrained_solution(+Atom, +Pos, +Neg, +Ground, +Options, -Instance) is nondet.

constrained_solution(Atom, Pos, Neg, Ground, Options, Instance) :-
    problem(Atom, Pos, Neg, Ground, Options, Problem),
    budgeted(Problem, 1, distinct(Found, each_solution(Problem, Found))),
    answer(Problem, Found, Instance).

each_solution(Problem, Instance) :-
    Problem = problem(_, _, _, Pos, Neg, Options),
    problem_subject(Problem, Subject),
    solution(Problem, First),
    (   Instance = First
    ;   (   compares_variables(Problem)
        ->  over_numbers(integer, Problem, Translated, _)
        ;   Translated = Problem
        ),
        fairly(( case(Translated, eager, Case), plain_problem(Case, Plain) ), Plain-Options, Found),
        separates(Problem, Found),
        is_stable(Problem, Found),
        as_asked(Problem, Found, Instance)
    ;   append([head(_, [])|Pos], Neg, Heads),
        member(Head, Heads),
        is_loose(Options, Subject, Head),
        give_up
    ;   compares_variables(Problem),
        over_numbers(integer, Problem, _, false),
        give_up
    ).

% The solutions of each Plain problem that Goal gives. Both may be endless, so those
% that are not done wait, and have another turn whenever the count of problems doubles.
fairly(Goal, Plain, Instance) :-
    Waiting = waiting([]),
    (   call_nth(Goal, Count),
        (   turn(Waiting, Plain-0, Instance)
        ;   Count /\ (Count - 1) =:= 0,
            next_turns(Waiting, Instance)
        )
    ;   repeat,
        (   Waiting = waiting([])
        ->  !,
            fail
        ;   next_turns(Waiting, Instance)
        )
    ).

next_turns(Waiting, Instance) :-
    arg(1, Waiting, Latest),
    nb_setarg(1, Waiting, []),
    reverse(Latest, Problems),
    member(Problem, Problems),
    turn(Waiting, Problem, Instance).

turn(Waiting, Plain-Done, Instance) :-
    Plain = plain(Atom, Pos, Neg, Ground)-Options,
    call_nth(selective_core:selective_solution(Atom, Pos, Neg, Ground, Instance, Options), Count),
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

%!  constrained_subset(+Atom, +Heads, +Ground, +Options, -Indexes, -Instance) is nondet.

constrained_subset(Atom, Terms, Ground, Options, Indexes, Instance) :-
    problem(Atom, [], Terms, Ground, Options, Problem),
    arg(5, Problem, Heads),
    foldl(numbered, Heads, Undecided, 1, _),
    Doubt = doubt(none),
    (   subset(Problem, Doubt, [], [], Undecided, Indexes, Found),
        answer(Problem, Found, Instance)
    ;   Doubt = doubt(error(Formal, Context)),
        throw(error(Formal, Context))
    ).

% The first error of giving up waits in Doubt until the other subsets are through.
put_off(Error, Doubt) :-
    (   \+ ( Error = error(resource_error(Resource), _), memberchk(Resource, [max_steps, constraints]) )
    ->  throw(Error)
    ;   Doubt = doubt(none),
        nb_setarg(1, Doubt, Error),
        fail
    ).

numbered(Head, Index-Head, Index, Next) :-
    Next is Index + 1.

% The order is that of the core: the chosen heads alone, and then with each later one.
subset(Problem, Doubt, Chosen, Rejected, Undecided, Indexes, Instance) :-
    pairs_keys_values(Chosen, Latest, Pos),
    rivals(Problem, Pos, Rejected, Neg),
    rivals(Problem, Pos, Undecided, Rivals),
    may_be_feasible(Problem, Chosen, Neg),
    (   append(Neg, Rivals, Others),
        decisions(Problem, Chosen, Others, Exact),
        catch(once(budgeted(Exact, 1, solution(Exact, Instance))), Error, put_off(Error, Doubt)),
        reverse(Latest, Indexes)
    ;   append(Skipped, [Next|Later], Rivals),
        append(Neg, Skipped, Before),
        subset(Problem, Doubt, [Next|Chosen], Before, Later, Indexes, Instance)
    ).

% Only the heads that fit what the chosen ones force on the leaves need a decision.
rivals(Problem, Pos, Heads, Rivals) :-
    arg(6, Problem, Options),
    problem_subject(Problem, Shared),
    copy_term(Shared, Subject),
    maplist(meets(Options, Subject), Pos),
    include(may_meet(Options, Subject), Heads, Rivals).

meets(Options, Subject, Head) :-
    meet(Options, Subject, Head, _, _).

may_meet(Options, Subject, _-Head) :-
    \+ \+ meets(Options, Subject, Head).

may_be_feasible(Problem, Chosen, Rejected) :-
    decisions(Problem, Chosen, Rejected, Partial),
    \+ within_share(Partial, 1, verdict(Partial, lazy, impossible)).

decisions(problem(Atom, Ground, Guard, _, _, Options), Chosen, Rejected,
          problem(Atom, Ground, Guard, Pos, Neg, Options)) :-
    pairs_values(Chosen, Pos),
    pairs_values(Rejected, Neg).


                 /*******************************
                 *           CONFLICTS          *
                 *******************************/

%!  constrained_conflict(+Atom, +Pos, +Neg, +Ground, +Options, -Indexes) is semidet.
%
%   As in the core, the heads are left out from the last to the first.

constrained_conflict(Atom, Pos, Neg, Ground, Options, Ps-Ns) :-
    problem(Atom, Pos, Neg, Ground, [minimal(false)|Options], Problem),
    Problem = problem(_, _, _, Kept, Excluded, _),
    foldl(numbered, Kept, Chosen, 1, _),
    foldl(numbered, Excluded, Rejected, 1, _),
    is_impossible(Problem, Chosen, Rejected),
    needed(is_impossible(Problem, Chosen), Rejected, Negatives),
    needed(is_impossible_with(Problem, Negatives), Chosen, Positives),
    maplist(pairs_keys, [Positives, Negatives], [Ps, Ns]).

needed(IsConflict, Heads, Needed) :-
    reverse(Heads, Backwards),
    foldl(without_if(IsConflict), Backwards, Heads, Needed).

without_if(IsConflict, Index-_, Heads, Left) :-
    selectchk(Index-_, Heads, Others),
    ( call(IsConflict, Others) -> Left = Others ; Left = Heads ).

is_impossible_with(Problem, Rejected, Chosen) :-
    is_impossible(Problem, Chosen, Rejected).

is_impossible(Problem, Chosen, Rejected) :-
    decisions(Problem, Chosen, Rejected, Exact),
    \+ budgeted(Exact, 1, solution(Exact, _)).
