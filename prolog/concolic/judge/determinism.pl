:- module(concolic_determinism,
          [ violations/5                % +Session, +Entries, +Documented, +Cases, -Violations
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module('../common/literal', [writable/1]).
:- use_module('../host/native').
:- use_module('../program/entries').
:- use_module('../program/variants').
:- use_module('../search/grades').
:- use_module('../search/run').
:- use_module('../search/session', [native_bounds/4, out_of_time/2]).

/** <module> Hold predicates to their documented determinism

An entry is judged on the inputs of its search. Any other predicate is judged
on the calls that those inputs lead to, each run again by itself, so it is not
blamed for an input that its callers never pass.
*/

watched_cases(300).                     % each is run once more
calls_per_mode(100).                    % and so is each of these

%!  violations(+Session, +Entries, +Documented, +Cases, -Violations) is det.
%
%   Documented are the modes that the program documents, as entries. Each of
%   Violations is violation(Label, Det, How, Goal), where How is `fails`,
%   `answers_twice` or `choice_point`.

violations(Session, Entries, Documented, Cases, Violations) :-
    by_rank(Cases, Ranked),
    foldl(add_violation(Session), Ranked, [], Outer),
    exclude(needs_no_watch(Entries), Documented, Watched),
    inner_cases(Session, Watched, Ranked, Inner),
    foldl(add_violation(Session), Inner, Outer, Reversed),
    reverse(Reversed, Violations).

needs_no_watch(Entries, Documented) :-
    (   \+ memberchk(Documented.det, [det, semidet])
    ->  true
    ;   entry_predicate(Documented, PI),
        member(Entry, Entries),
        Entry.det \== unknown,
        entry_predicate(Entry, PI)
    ->  true
    ).

inner_cases(_, [], _, []) :-
    !.
inner_cases(Session, Watched, Ranked, Inner) :-
    findall(PI, ( member(Entry, Watched), entry_predicate(Entry, _:PI) ), Names),
    findall(Call, distinct(Call, inner_call(Session, Names, Ranked, Call)), Calls),
    calls_per_mode(Max),
    findall(Case,
            ( member(Entry, Watched), limit(Max, inner_case(Session, Entry, Calls, Case)) ),
            Cases),
    by_rank(Cases, Inner).

% A call from a run that changed some state might need that state.
inner_call(Session, Names, Ranked, Owner:Goal) :-
    watched_cases(Max),
    limit(Max, ( member(Case, Ranked), quick_and_pure(Case) )),
    \+ out_of_time(Session, watching),
    run(Session, Case.entry, Case.input, 0, plain(watch(Names)), Again, _),
    member(called(Module:Goal), Again.notes),
    writable(Goal),
    predicate_property(Module:Goal, implementation_module(Owner)).

quick_and_pure(Case) :-
    as_good_as(Case.grade, fails),
    Case.effort =:= 0,
    Case.stateful == false.

inner_case(Session, Entry, Calls, Case) :-
    entry_predicate(Entry, Owner:_),
    variants(Entry.put(inner, true), Variants),
    member(Owner:Goal, Calls),
    once(( member(Variant, Variants), admits(Variant, Goal) )),
    \+ out_of_time(Session, judging),
    once(entry_goal(Variant, Input, Goal)),
    run(Session, Variant, Input, 0, record(none), Case, _).

% The smallest input for each entry and each way of breaking its claim.
add_violation(Session, Case, Violations0, Violations) :-
    Entry = Case.entry,
    (   Case.answers > 1
    ->  Expected = answers_twice
    ;   Case.answers =:= 1
    ->  Expected = choice_point
    ;   Expected = fails
    ),
    (   \+ memberchk(violation(Entry.label, _, Expected, _), Violations0),
        ( memberchk(violates(_, _), Case.features) ; \+ out_of_time(Session, judging) ),
        violation(Session, Case, How),
        \+ memberchk(violation(Entry.label, _, How, _), Violations0)
    ->  entry_goal(Entry, Case.input, Plain),
        (   get_dict(inner, Entry, true), Entry.module \== user
        ->  Goal = Entry.module:Plain
        ;   Goal = Plain
        ),
        Violations = [violation(Entry.label, Entry.get(claim, Entry.det), How, Goal)|Violations0]
    ;   Violations = Violations0
    ).

% Only a native run knows of choice points.
violation(Session, Case, How) :-
    Entry = Case.entry,
    memberchk(Entry.det, [det, semidet]),
    as_good_as(Case.grade, fails),
    (   Case.grade == fails
    ->  memberchk(violates(_, fails), Case.features)
    ;   true
    ),
    entry_goal(Entry, Case.input, Goal),
    ample_inferences(Case, Inferences),
    native_bounds(Session, 2, Inferences, Bounds),
    observe(concolic_determinism:exit_state(Entry.module:Goal, _), Bounds,
            seen(done, _, Answers, _)),
    findall(State, member(exit_state(_, State)-_, Answers), States),
    memberchk(States-How, [[]-fails, [open]-choice_point, [_, _]-answers_twice]).

:- public exit_state/2.

exit_state(Module:(Step, Goal), State) =>
    once(Module:Step),
    exit_state(Module:Goal, State).
exit_state(Goal, State) =>
    call_cleanup(Goal, Exited = true),
    (   Exited == true
    ->  State = closed
    ;   State = open
    ).
