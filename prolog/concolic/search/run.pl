:- module(concolic_run,
          [ run/7,                      % +Session, +Entry, +Input, +Effort, +How, -Case, -Path
            effort/3,                   % ?Effort, ?Steps, ?Answers
            coverage_note/1,            % ?Note
            input_size/2,               % +Term, -Size
            seconds_to_spare/2          % +Session, -Seconds
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [member/2, nth1/3, same_length/2]).
:- use_module('../host/isolate').
:- use_module('../program/entries').
:- use_module('../program/types').
:- use_module('../trace/interpreter').
:- use_module('../trace/symbolic').
:- use_module('../trace/trace').
:- set_prolog_flag(optimise, true).

/** <module> One run of one input, and what it is good for

A run ends in a _case_, a dict of:

  - entry, input, effort: what was run.
  - ending: `done`, `more` (stopped after some answers), threw(Ball),
    `unfinished` or refused(What).
  - answers: how many there were.
  - bound: what cut it short: its `effort`, the `time` for one run, or `none`.
  - digest: a hash of all that a test of this input would see.
  - stateful: whether it changed the database or other state.
  - notes: see trace.pl.
  - features: the reasons to keep it, such as entered(Clause).
  - rank: rank(Class, Size). Of two cases with a feature, the lower is kept.
  - work: its cost, in steps rather than seconds.
*/

%!  effort(?Effort, ?Steps, ?Answers) is nondet.
%
%   The bounds of a run. An input gets more effort only if it used all it had.

effort(0,     800,   5).
effort(1,  10 000,  30).
effort(2, 150 000, 200).

%!  seconds_to_spare(+Session, -Seconds) is det.
%
%   The time for one run that is not worth passing the time limit for.

seconds_to_spare(Session, Seconds) :-
    get_time(Now),
    Left is Session.start + 0.9 * Session.time_limit - Now,
    Seconds is min(Session.run_seconds, max(0.1, Left)).

%!  run(+Session, +Entry, +Input, +Effort, +How, -Case, -Path) is det.
%
%   How is record(Purpose), plain(Purpose) or sabotage(Sabotage, MaxSteps), with
%   Purpose as for start_trace/4. Only the first gives a Path.

run(Session, Entry, Input, Effort, How, Case, Path) :-
    findall(Case0-Path0,
            run_once(Session, Entry, Input, Effort, How, Case0, Path0),
            [Found-Path]),
    Case = Found.put(_{entry:Entry, input:Input, effort:Effort}).

run_once(Session, Entry, Input, Effort, How, Case, Path) :-
    effort(Effort, Allowed, MaxAnswers0),
    how(How, Session, Allowed, MaxSteps, Depth, Purpose),
    (   Session.task == tests
    ->  MaxAnswers = MaxAnswers0
    ;   MaxAnswers = 1
    ),
    input_modes(Entry, Modes),
    same_length(Modes, Symbolic),
    foldl(mark_input, Modes, Symbolic, Ground, []),
    duplicate_term(Input, Expendable),
    subject(Entry, Expendable, Module, Goal),
    subject(Entry, Symbolic, _, SGoal),
    (   Session.tabled == true
    ->  abolish_all_tables
    ;   true
    ),
    start_trace(Session.code, Symbolic, Ground,
                settings(MaxSteps, Depth, Purpose, Session.paths)),
    Inferences is 2 000 000 + 300 * MaxSteps,
    seconds_to_spare(Session, Seconds),
    Digests = digests([]),
    isolated(\+ \+ answers(Module, Goal, SGoal, MaxAnswers, Digests),
             limits(Inferences, Seconds), Ending0, Effects),
    finish_trace(Path, Timed, Steps),
    arg(1, Digests, Hashes),
    length(Hashes, Count),
    ending(Ending0, Count, MaxAnswers, Ending),
    findall(Note, ( member(Note-At, Timed), \+ ( Ending == more, At >= Count ) ), Notes),
    digest(Ending, Hashes, Effects, Digest),
    class(Entry, Ending, Count, Notes, Class),
    Run = _{ input:Input, effort:Effort, ending:Ending, answers:Count, class:Class,
             notes:Notes, path:Path },
    (   Ending0 == timed_out, Seconds < Session.run_seconds
    ->  Features = []
    ;   findall(Feature, feature(Session.task, Entry, Run, Feature), Features)
    ),
    size(Entry, Input, Ending, Size),
    length(Path, Events),
    Work is 30 + Steps + 5 * Events,
    (   ( Steps > MaxSteps ; Count >= MaxAnswers )
    ->  Bound = effort
    ;   Ending0 == timed_out
    ->  Bound = time
    ;   Bound = none
    ),
    (   member(Effect, [database, state]), memberchk(Effect, Effects)
    ->  Stateful = true
    ;   Stateful = false
    ),
    Case = case{ ending:Ending, answers:Count, digest:Digest, notes:Notes, bound:Bound,
                 stateful:Stateful, features:Features, rank:rank(Class, Size), work:Work }.

how(record(Purpose), Session, Steps, Steps, Session.depth, Purpose).
how(plain(Purpose), _, Steps, Steps, 0, Purpose).
how(sabotage(Sabotage, Wanted), _, Allowed, Steps, 0, sabotage(Sabotage)) :-
    Steps is min(Wanted, Allowed).

mark_input(in(_), Var, [Var|Ground], Ground) :-
    mark_inputs(ground, Var).
mark_input(open(_), Var, Ground, Ground) :-
    mark_inputs(open, Var).

subject(Entry, Input, Module, Goal) :-
    entry_goal(Entry, Input, Plain),
    (   get_dict(old, Entry, Old)
    ->  Plain =.. [_|Args],
        foldl(result_argument, Entry.arguments, Args, Results, []),
        Module = concolic_findings,
        Goal = same_answers(Results, Entry.module:Plain, Old:Plain)
    ;   Module = Entry.module,
        Goal = Plain
    ).

result_argument(Mode, Arg) -->
    (   { Mode = in(_) }
    ->  []
    ;   [Arg]
    ).

answers(Module, Goal, SGoal, Max, Digests) :-
    (   interpret(Module, Goal, SGoal),
        hash(Goal, Hash),
        arg(1, Digests, Hashes),
        nb_setarg(1, Digests, [Hash|Hashes]),
        count_answer(Count),
        Count >= Max
    ->  true
    ;   true
    ).

hash(Term, Hash) :-
    (   acyclic_term(Term)
    ->  copy_term_nat(Term, Plain),
        size_abstract_term(2000, Plain, Bounded),
        variant_hash(Bounded, Hash)
    ;   Hash = cyclic
    ).

ending(Ending0, Count, Max, Ending) :-
    (   (   Ending0 == done, Count >= Max
        ;   memberchk(Ending0, [unfinished, timed_out]), Count > 0
        )
    ->  Ending = more
    ;   Ending0 == timed_out
    ->  Ending = unfinished
    ;   Ending0 = threw(Ball0)
    ->  (   subsumes_term(error(_, _), Ball0)
        ->  Ball0 = error(Formal, _),
            copy_term_nat(error(Formal, _), Ball)
        ;   copy_term_nat(Ball0, Ball)
        ),
        Ending = threw(Ball)
    ;   Ending = Ending0
    ).

digest(Ending, Hashes, Effects, Digest) :-
    (   Ending = threw(Ball)
    ->  hash(Ball, Digest)
    ;   memberchk(output(Output), Effects),
        \+ sub_string(Output, _, _, _, "_")
    ->  Digest = Hashes-Output
    ;   Digest = Ending-Hashes
    ).

% Classes 0 to 3 can become tests that run. Class 3 is junk: an error that
% only says that we guessed a type or a mode wrong.
class(_, more, _, _, 0).
class(_, done, Count, _, Class) :-
    (   Count > 0
    ->  Class = 0
    ;   Class = 1
    ).
class(Entry, threw(Ball), _, Notes, Class) :-
    (   (   memberchk(ill_typed, Notes),
            vague_input(Entry, _)
        ;   subsumes_term(error(instantiation_error, _), Ball),
            ( get_dict(guessed, Entry, _) ; memberchk(open(_), Entry.arguments) )
        )
    ->  Class = 3
    ;   Class = 2
    ).
class(_, unfinished, _, _, 4).
class(_, refused(_), _, _, 5).

vague_input(Entry, Index) :-
    input_modes(Entry, Modes),
    nth1(Index, Modes, Mode),
    arg(1, Mode, Type),
    vague_type(Type).

feature(_, _, Run, Note) :-
    member(Note, Run.notes),
    coverage_note(Note).
feature(_, Entry, Run, Feature) :-
    (   Run.ending == unfinished
    ->  Feature = loops(Entry.label, Run.effort)
    ;   Run.ending = refused(What),
        Feature = refused(Entry.label, What)
    ).
feature(tests, Entry, Run, Feature) :-
    (   Run.class < 2
    ->  Feature = outcome(Entry.label, Run.class)
    ;   Run.class == 2,
        Run.ending = threw(Ball),
        ball_kind(Ball, Kind),
        Feature = raises(Entry.label, Kind)
    ).
feature(tests, _, Run, case(Site)) :-
    Run.class < 3,
    member(case(Site), Run.notes).
feature(tests, Entry, Run, violates(Entry.label, How)) :-
    memberchk(Entry.det, [det, semidet]),
    (   Run.answers > 1
    ->  How = answers_twice
    ;   Entry.det == det, Run.class == 1,
        \+ memberchk(ill_typed, Run.notes),
        \+ matches_nothing(Entry, Run.input, Run.path),
        How = fails
    ).
feature(tests, Entry, Run, seed(Entry.label, Index)) :-
    nth1(Index, Entry.seeds, Seed),
    Seed =@= Run.input.
feature(finding, _, Run, finding) :-
    between(1, 3, Run.class).

%!  coverage_note(?Note) is nondet.
%
%   Note says that a part of the program was covered.

coverage_note(entered(_)).
coverage_note(exited(_)).
coverage_note(branch(_)).

ball_kind(Ball, Kind) :-
    (   subsumes_term(error(_, _), Ball)
    ->  arg(1, Ball, Term)
    ;   Term = Ball
    ),
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Args),
        (   Term \== Ball, Args = [First|_], atom(First)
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

size(Entry, Input, Ending, Size) :-
    input_size(Input, Own),
    (   Ending == more
    ->  Size is Own + Entry.penalty + 10
    ;   Size is Own + Entry.penalty
    ).

%!  input_size(+Terms, -Size) is det.
%
%   How much there is to read. Long numbers and improper lists count extra.

input_size(Terms, Size) :-
    foldl(add_size, Terms, 0, Size).

add_size(Term, Size0, Size) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Args),
        (   Term = [_|Tail], Tail \== [], \+ subsumes_term([_|_], Tail)
        ->  Size1 is Size0 + 8
        ;   Size1 is Size0 + 1
        ),
        foldl(add_size, Args, Size1, Size)
    ;   Term \== [], atomic(Term)
    ->  atom_length(Term, Length),
        Size is Size0 + 1 + Length / 8.0
    ;   Size is Size0 + 1
    ).
