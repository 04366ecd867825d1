:- module(concolic_reached,
          [ reached_goals/4,            % +Context, +Result, +Uncompared, -Goals
            coverage_goal/1,            % ?Goal
            judged_goal/4,              % +Context, +Notes, +Uncompared, -Goal
            watched/2                   % +Context, +Note
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [member/2, nth1/3, same_length/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../input/shapes', [at_work/4, well_formed/2]).
:- use_module('../input/worlds', [has_facts/2]).
:- use_module(status).

/** <module> The goals that a run has reached

A _goal_ of the search is anything for which an input is worth keeping. Label names an entry.

| Goal | The run |
|---|---|
| entered(Id), exited(Id), branch(Site) | covers that part of the program |
| outcome(Label, Status), raises(Label, Kind) | succeeds or fails, or throws this kind of ball |
| loops(Label, Effort), refused(Label, Ending) | does not end, or is not allowed to |
| at_work(Label, How) | succeeds on more than a trivial input |
| case(Site) | is on a boundary, or in another case that a model tells apart |
| violates(Label, How) | breaks the documented determinism |
| seed(Label, Index) | is of a goal that the user gave |
| finding(...), fair_finding(Kind), unjudged(Label, Why) | has this verdict |
| judged(Note), uncompared(Part) | see judged_goal/4 |

The solving stage adds path(Hash) for `--paths`, and mutation analysis killed(Mutant).
*/

%!  coverage_goal(?Goal) is nondet.

coverage_goal(entered(_)).
coverage_goal(exited(_)).
coverage_goal(branch(_)).

%!  reached_goals(+Context, +Result, +Uncompared, -Goals) is det.

reached_goals(Context, Result, Uncompared, Goals) :-
    findall(Goal,
            (   reached(Context.task, Result.entry, Result, Goal)
            ;   memberchk(Result.verdict, [fine(_), wrong(_)]),
                judged_goal(Context, Result.notes, Uncompared, Goal)
            ),
            Goals).

reached(_, _, Result, Note) :-
    member(Note, Result.notes),
    coverage_goal(Note).
reached(_, Entry, Result, Goal) :-
    (   Result.ending == unfinished
    ->  Goal = loops(Entry.label, Result.effort)
    ;   Result.status == refused,
        Goal = refused(Entry.label, Result.ending)
    ).
reached(tests, Entry, Result, Goal) :-
    (   as_good_as(Result.status, fails)
    ->  Goal = outcome(Entry.label, Result.status)
    ;   Result.status == throws,
        Result.ending = threw(Ball),
        ball_kind(Ball, Result.input, Kind),
        Goal = raises(Entry.label, Kind)
    ).
reached(tests, Entry, Result, at_work(Entry.label, How)) :-
    Result.status == succeeds,
    at_work(Entry, Result.input, Result.notes, How).
reached(tests, _, Result, case(Site)) :-
    as_good_as(Result.status, throws),
    member(case(Site), Result.notes).
reached(tests, Entry, Result, violates(Entry.label, How)) :-
    memberchk(Entry.det, [det, semidet]),
    \+ has_facts(Entry, Result.input),
    (   Result.count > 1
    ->  How = answers_twice
    ;   Entry.det == det, Result.status == fails,
        \+ memberchk(ill_typed, Result.notes),
        \+ memberchk(untraced, Result.notes),
        \+ matches_nothing(Entry, Result.input, Result.path),
        How = fails
    ).
reached(tests, Entry, Result, seed(Entry.label, Index)) :-
    nth1(Index, Entry.seeds, Seed),
    Seed =@= Result.input.
reached(_, Entry, Result, Goal) :-
    verdict_goal(Result.verdict, Entry.label, Result.notes, Goal).
reached(_, Entry, Result, fair_finding(Kind)) :-
    Result.verdict = wrong(Kind),
    well_formed(Entry, Result.input).

% Findings of one kind may have different causes if they take different clauses.
verdict_goal(wrong(Kind), Label, _, finding(Label, Kind)).
verdict_goal(wrong(Kind), Label, Notes, finding(Label, Kind, Note)) :-
    member(Note, Notes),
    ( Note = entered(_) ; Note = branch(_) ).
verdict_goal(unjudged(Why), Label, _, unjudged(Label, Why)).

%!  judged_goal(+Context, +Notes, +Uncompared, -Goal) is nondet.
%
%   A run with these Notes has come to a verdict. Goal is uncompared(Part-Why), or
%   judged(Note) if it has entered a clause that watch_notes/3 was told of. An input on which an
%   exception was left out has judged nothing.

judged_goal(_, _, Uncompared, uncompared(Part)) :-
    member(Part, Uncompared).
judged_goal(Context, Notes, Uncompared, judged(Note)) :-
    \+ memberchk(exception-left_out, Uncompared),
    member(Note, Notes),
    watched(Context, Note).

%!  watched(+Context, +Note) is semidet.

watched(Context, Note) :-
    trie_lookup(Context.code, watched(Note), _).

% An error that names a type or a domain is of its own kind, unless the input gave that name.
ball_kind(Ball, Input, Kind) :-
    (   subsumes_term(error(_, _), Ball)
    ->  arg(1, Ball, Term)
    ;   Term = Ball
    ),
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Args),
        (   Term \== Ball, Args = [First|_], atom(First),
            \+ ( sub_term(Part, Input), Part == First )
        ->  Kind = Name-First
        ;   Kind = Name
        )
    ;   Kind = other
    ).

% An untyped input has an atom where heads were looking for something else,
% and none found it. That a det predicate fails on it is no finding.
matches_nothing(Entry, Input, Path) :-
    same_length(Input, Shape),
    foldl(merge_positive, Path, Shape, _),
    vague_input(Entry, Index),
    member(event(_, _, choice, false, cond(Pattern, _, Guards)), Path),
    maplist(nth1(Index), [Shape, Pattern, Input], [Ours, Wanted, Value]),
    (   unmatched(Ours, Wanted, Value)
    ;   Guards = [type(_, _)]
    ),
    !.

merge_positive(event(_, _, _, Outcome, cond(Pattern, _, _)), Shape, Shape) :-
    (   Outcome == true
    ->  ignore(unify_with_occurs_check(Shape, Pattern))
    ;   true
    ).

unmatched(Shape, Pattern, Value) :-
    nonvar(Pattern),
    (   var(Shape)
    ->  \+ ( number(Value), number(Pattern) )
    ;   compound(Shape), compound(Pattern), compound(Value),
        arg(I, Shape, Part),
        arg(I, Pattern, Wanted),
        arg(I, Value, Given),
        unmatched(Part, Wanted, Given)
    ).
