:- module(concolic_determinism,
          [ violation_among/2,          % +Group, -Finding
            violation/4,                % +Group, +Result, ?How, -Finding
            indeterminacy/4             % +Context, +Goal, +Inferences, ?How
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../common/goals', [goal_call/2, with_world/3]).
:- use_module('../exec/budget', [out_of_time/2]).
:- use_module('../exec/evaluate', [ample_inferences/2]).
:- use_module('../exec/execute', [observe/4]).
:- use_module('../exec/status').
:- use_module('../input/entries').
:- use_module(evidence).
:- use_module(typed).

/** <module> Check: an entry breaks its documented determinism

It is only a hint that a `det` predicate fails on an input with no declared type. Even that is not
said of a file that we made up, nor of a kind of term on which it never succeeds.
A failure after a look at the database is a hint if the predicate at other times succeeds with no
call before it. Otherwise it just needs setting up.

A second answer in a mode with a `?` is a hint too, as such a line seldom means every combination.
*/

:- public check/2, exit_state/2.

check(Group, Finding) :-
    member(Results, Group.by_entry),
    violation_among(Group.put(results, Results), Finding).

%!  violation_among(+Group, -Finding) is nondet.
%
%   Finding is on the first of the results of Group for its entry and kind. What the search has seen
%   may be confirmed a little late.

violation_among(Group, Finding) :-
    member(How, [fails, answers_twice, choice_point]),
    member(Result, Group.results),
    suspect(Result, How),
    Key = violation(Result.entry.module, Result.entry.label, How),
    \+ trie_lookup(Group.known, Key, _),
    ( memberchk(violates(_, _), Result.goals) -> Phase = slow_goals ; Phase = oracles ),
    \+ out_of_time(Group.context, Phase),
    violation(Group, Result, How, Finding),
    trie_insert(Group.known, Key, reported).

suspect(Result, How) :-
    memberchk(Result.entry.det, [det, semidet]),
    as_good_as(Result.status, fails),
    (   Result.count > 1
    ->  How = answers_twice
    ;   Result.count =:= 1
    ->  How = choice_point
    ;   How = fails,
        memberchk(violates(_, fails), Result.goals)
    ).

%!  violation(+Group, +Result, ?How, -Finding) is semidet.
%
%   In a native run the goal of Result `fails`, `answers_twice` or leaves a `choice_point`.

violation(Group, Result, How, Finding) :-
    Entry = Result.entry,
    \+ takes_goal(Entry),
    result_goal(Result, Goal),
    ample_inferences(Result, Inferences),
    indeterminacy(Group.context, Entry.module:Goal, Inferences, How),
    breach(How, Cause, Words),
    class(How, Group, Result, Class),
    ( get_dict(inner, Entry, true), Entry.module \== user -> Shown = Entry.module:Goal ; Shown = Goal ),
    Claim = Entry.get(claim, Entry.det),
    finding(Group, Result,
            _{ class:Class, kind:How, cause:Cause, symptom:How, goal:Shown, documented:Claim,
               says:"~w is ~w, but ~w ~w"-[Entry.label, Claim, shown(Shown), Words] },
            Finding).

class(fails, Group, Result, Class) =>
    include(success_of(Result.entry.label), Group.results, Successes),
    (   reads_database(Group, Result)
    ->  \+ forall(member(Success, Successes), has_world(Success, _)),
        Class = hint
    ;   within_types(Result)
    ->  Class = bug
    ;   \+ has_world(Result, world([_|_], _)),
        plausible(Result.input, Successes),
        Class = hint
    ).
class(_, _, Result, Class) =>
    ( memberchk(open(_), Result.entry.declared) -> Class = hint ; Class = bug ).

success_of(Label, Result) :-
    Result.entry.label-Result.status == Label-succeeds.

has_world(Result, World) :-
    result_goal(Result, Goal),
    with_world(World, _, Goal).

% With no success to go by, an atom or a compound term is likely to be junk.
plausible(Input, []) =>
    forall(member(Term, Input), ( number(Term) ; is_list(Term) )).
plausible(Input, Successes) =>
    once(( member(Other, Successes), maplist(alike, Input, Other.input) )).

alike(One, Other), is_list(One) =>
    is_list(Other).
alike(One, Other), compound(One) =>
    compound(Other),
    compound_name_arity(One, Name, Arity),
    compound_name_arity(Other, Name, Arity).
alike(One, Other) =>
    once(( member(Test, [var, atom, number, string]), call(Test, One), call(Test, Other) )).

reads_database(Group, Result) :-
    entry_predicate(Result.entry, PI),
    ( Caller = PI ; entered_clause(Group, Result, Caller, _) ),
    trie_gen(Group.context.program.calls, Caller-(Module:Name/Arity)),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, dynamic),
    \+ predicate_property(Module:Head, built_in).

breach(fails, fails, "fails").
breach(answers_twice, extra_answer, "answers twice").
breach(choice_point, extra_answer, "leaves a choice point").

%!  indeterminacy(+Context, +Goal, +Inferences, ?How) is semidet.
%
%   How is what a native run of the qualified Goal does other than to succeed once and for all.

indeterminacy(Context, Module:Goal, Inferences, How) :-
    ( with_world(World, Rest, Goal) -> true ; World-Rest = world(none, [])-Goal ),
    with_world(World, concolic_determinism:exit_state(Module:Rest, _), Watched),
    observe(Context, Module:Watched, _{answers:2, inferences:Inferences}, Run),
    ( Run.count =:= 0 -> Run.ending == done ; memberchk(Run.ending, [done, more, unfinished]) ),
    findall(State,
            ( member(Answer-_, Run.answers), goal_call(Answer, Call), strip_module(Call, _, exit_state(_, State)) ),
            States),
    memberchk(States-How, [[]-fails, [open]-choice_point, [_, _]-answers_twice]).

exit_state(Module:(Call, findall(_, _, _)), State) =>
    exit_state(Module:Call, State).
exit_state(Module:(Step, Goal), State) =>
    once(Module:Step),
    exit_state(Module:Goal, State).
exit_state(Goal, State) =>
    call_cleanup(Goal, Exited = true),
    (   Exited == true
    ->  State = closed
    ;   State = open
    ).
