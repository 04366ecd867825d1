:- module(measure,
          [ seconds/2,                  % :Goal, -Seconds
            seconds_each/2,             % :Goals, -Seconds
            seconds_once/2,             % :Goal, -Seconds
            duration/2,                 % +Seconds, -Text
            row/4,                      % +Name, +Format, +Arguments, +Target
            verdict/3                   % +Problem, +Options, -Verdict
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(selective_unification)).

/** <module> Timing and printing */

:- meta_predicate
    seconds(0, -),
    seconds_each(:, -),
    seconds_once(0, -).

%!  seconds(:Goal, -Seconds) is det.
%!  seconds_each(:Goals, -Seconds:list) is det.
%
%   The processor time of one call, less the loop around it: the best batch of two
%   seconds' worth. The batches of several Goals take turns, so they meet the same noise.

seconds(Goal, Seconds) :-
    seconds_each([Goal], [Seconds]).

seconds_each(Module:Goals, Seconds) :-
    maplist(batch_size(Module, 1), Goals, Sizes),
    statistics(cputime, Start),
    findall(Round, ( round(Start), maplist(batches(Module), Goals, Sizes, Round) ), Rounds),
    Rounds = [First|_],
    foldl(maplist(least), Rounds, First, Best),
    maplist(net_time, Best, Sizes, Seconds).

round(Start) :-
    between(1, inf, Round),
    statistics(cputime, Now),
    (   Round >= 5,
        Now - Start > 2
    ->  !
    ;   true
    ).

least(Full0-Empty0, Full1-Empty1, Full-Empty) :-
    Full is min(Full0, Full1),
    Empty is min(Empty0, Empty1).

net_time(Full-Empty, Size, Seconds) :-
    Seconds is (Full - Empty) / Size.

batch_size(Module, Size0, Goal, Size) :-
    batch(Module:Goal, Size0, Seconds),
    (   Seconds > 0.002
    ->  Size = Size0
    ;   Size1 is Size0 * 4,
        batch_size(Module, Size1, Goal, Size)
    ).

batches(Module, Goal, Size, Full-Empty) :-
    batch(Module:Goal, Size, Full),
    batch(true, Size, Empty).

batch(Goal, Size, Seconds) :-
    seconds_once(( between(1, Size, _), Goal, fail ; true ), Seconds).

%!  seconds_once(:Goal, -Seconds) is semidet.

seconds_once(Goal, Seconds) :-
    statistics(cputime, Start),
    once(Goal),
    statistics(cputime, End),
    Seconds is End - Start.

%!  duration(+Seconds, -Text) is det.

duration(Seconds, Text) :-
    once(( member(Scale-Unit, [1-s, 1.0e3-ms]), Seconds * Scale >= 1
         ; Scale-Unit = 1.0e6-us
         )),
    Value is Seconds * Scale,
    format(string(Text), "~2f ~w", [Value, Unit]).

%!  row(+Name, +Format, +Arguments, +Target) is det.
%
%   An argument time(Seconds) is printed with its unit. Target is `none`, or
%   Words-Test, where Test is an arithmetic comparison that holds if it is met.

row(Name, Format, Arguments, Target) :-
    maplist(shown, Arguments, Shown),
    format("~w~t~44| ~@", [Name, format(Format, Shown)]),
    (   Target = Words-Test
    ->  ( call(Test) -> Outcome = met ; Outcome = 'MISSED' ),
        format("  [~w: ~w]~n", [Words, Outcome])
    ;   nl
    ),
    flush_output.

shown(time(Seconds), Text) :- !, duration(Seconds, Text).
shown(Argument, Argument).

%!  verdict(+Problem, +Options, -Verdict) is det.
%
%   Verdict is `sat`, `unsat` or `undecided`.

verdict(problem(Atom, Pos, Neg, Ground), Options, Verdict) :-
    catch((   selective_unify(Atom, Pos, Neg, Ground, _, Options)
          ->  Verdict = sat
          ;   Verdict = unsat
          ),
          error(resource_error(_), _),
          Verdict = undecided).
