:- module(concolic_determinism,
          [ violations/4                % +Session, +Host, +Cases, -Violations
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module('../common/literal', [writable/1]).
:- use_module('../exec/context', [native_bounds/4, out_of_time/2]).
:- use_module('../exec/run').
:- use_module('../exec/status').
:- use_module('../input/entries').
:- use_module('../input/variants').
:- use_module('../process/native').
:- use_module('../program/program', [reachable/3]).

/** <module> Hold predicates to their documented determinism

An entry is judged on the inputs of its search. Any other predicate is judged
on the calls that those inputs lead to, each run again by itself, so it is not
blamed for an input that its callers never pass.
*/

watched_work(25 000).                   % of the cases that are traced again; about 0.3 s
calls_per_mode(100).                    % each is run natively
suspects_per_mode(8).                   % each is traced
inferences_per_call(100 000).

%!  violations(+Session, +Host, +Cases, -Violations) is det.
%
%   Each of Violations is violation(Label, Det, How, Goal), where How is `fails`,
%   `answers_twice` or `choice_point`.

violations(Session, Host, Cases, Violations) :-
    by_rank(Cases, Ranked),
    foldl(add_violation(Session), Ranked, [], Outer),
    exclude(needs_no_watch(Host.entries), Host.documented, Watched),
    leading_to(Host.program, Watched, Ranked, Leading),
    inner_cases(Session, Watched, Leading, Inner),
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

% The cases whose entries can reach one of Watched.
leading_to(Program, Watched, Cases0, Cases) :-
    maplist(entry_predicate, Watched, Wanted),
    findall(PI,
            ( distinct(PI, ( member(Case, Cases0), case_predicate(Case, PI) )),
              reachable(Program, [PI], Reached),
              once(( member(Callee, Wanted), memberchk(Callee, Reached) ))
            ),
            Callers),
    include(case_of(Callers), Cases0, Cases).

case_of(PIs, Case) :-
    case_predicate(Case, PI),
    memberchk(PI, PIs).

case_predicate(Case, PI) :-
    entry_predicate(Case.entry, PI).

inner_cases(_, _, [], []) :-
    !.
inner_cases(Session, Watched, Ranked, Inner) :-
    findall(PI, ( member(Entry, Watched), entry_predicate(Entry, _:PI) ), Names),
    findall(Call, distinct(Call, inner_call(Session, Names, Ranked, Call)), Calls),
    suspects_per_mode(Max),
    findall(Case,
            ( member(Entry, Watched), limit(Max, inner_case(Session, Entry, Calls, Case)) ),
            Cases),
    by_rank(Cases, Inner).

% A call from a run that changed some state might need that state.
inner_call(Session, Names, Ranked, Owner:Goal) :-
    include(quick_and_pure, Ranked, Fit),
    trie_new(Covered),
    partition(first_to_cover(Covered), Fit, Telling, Others),
    append(Telling, Others, Cases),
    watched_work(Budget),
    affordable(Cases, Budget, Case),
    \+ out_of_time(Session, watching),
    run(Session, Case.entry, Case.input, 0, plain(watch(Names)), Again, _),
    member(called(Module:Goal), Again.notes),
    writable(Goal),
    predicate_property(Module:Goal, implementation_module(Owner)).

first_to_cover(Covered, Case) :-
    include(coverage_note, Case.features, Notes),
    include(trie_insert(Covered), Notes, [_|_]).

quick_and_pure(Case) :-
    as_good_as(Case.grade, fails),
    Case.effort =:= 0,
    Case.stateful == false.

inner_case(Session, Entry, Calls, Case) :-
    entry_predicate(Entry, Owner:_),
    variants(Entry.put(inner, true), Variants),
    calls_per_mode(Max),
    limit(Max, ( member(Owner:Goal, Calls), once(( member(Variant, Variants), admits(Variant, Goal) )) )),
    \+ out_of_time(Session, judging),
    inferences_per_call(Inferences),
    indeterminacy(Session, Variant.module:Goal, Inferences, How),
    ( How == fails -> Variant.det == det ; true ),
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
    \+ takes_goal(Entry),
    as_good_as(Case.grade, fails),
    (   Case.grade == fails
    ->  memberchk(violates(_, fails), Case.features)
    ;   true
    ),
    entry_goal(Entry, Case.input, Goal),
    ample_inferences(Case, Inferences),
    indeterminacy(Session, Entry.module:Goal, Inferences, How).

indeterminacy(Session, Goal, Inferences, How) :-
    native_bounds(Session, 2, Inferences, Bounds),
    observe(concolic_determinism:exit_state(Goal, _), Bounds, seen(done, _, Answers, _)),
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
