:- module(concolic_replay,
          [ replay/3,                   % +Session, +Case, -Test
            observe/5,                  % +Session, +Goal, +Limit, +Inferences, -Seen
            gets_further/4              % +Session, +Entry, +Input, +Effort
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../common/literal').
:- use_module('../host/isolate').
:- use_module('../program/entries').
:- use_module(run).

/** <module> Run a case natively, and record what happens

Nothing that the interpreter saw goes into a test. A test is a dict of
`module`, `goal`, `case`, `effects` (see isolated/4) and `outcome`:

  - answers(Goals): these instances of the goal, and no more.
  - first_answers(Goals): it has more, or does not terminate after these.
  - answer_set(Goals): the answers, sorted, if a table decides their order.
  - count(N), at_least(N): as those, if the answers vary or cannot be written.
  - fails, throws(Ball).
  - blocked(Why): `does_not_terminate`, `varies`, unsafe(What) or `assertion`,
    as plunit lets no test expect an assertion to fail.
*/

all_answers_up_to(12).

%!  replay(+Session, +Case, -Test) is det.

replay(Session, Case, test{ module:Module, goal:Goal, case:Case,
                            outcome:Outcome, effects:Effects }) :-
    Module = Case.entry.module,
    entry_goal(Case.entry, Case.input, Goal),
    (   Case.ending = refused(What)
    ->  Outcome = blocked(unsafe(What)),
        Effects = []
    ;   Case.ending == unfinished, Case.bound == time
    ->  Outcome = blocked(does_not_terminate),
        Effects = []
    ;   (   Case.ending == unfinished, \+ get_dict(last_hope, Case, true)
        ->  sparing(Session, Patient)
        ;   Patient = Session
        ),
        first_look(Patient, Case, Module:Goal, Limit, Seen),
        settled(Session, Case, Module:Goal, Limit, Seen, Outcome, Effects)
    ).

sparing(Session, Sparing) :-
    seconds_to_spare(Session, Seconds),
    Sparing = Session.put(run_seconds, Seconds).

first_look(Session, Case, Goal, Limit, Seen) :-
    all_answers_up_to(All),
    (   Case.bound == time
    ->  Limit0 = Case.answers
    ;   Limit0 is max(All, Case.answers) + 1
    ),
    (   Case.ending == more
    ->  Inferences is 20 000 + 20 * Case.work
    ;   inferences(Case, Inferences)
    ),
    observe(Session, Goal, Limit0, Inferences, Seen0),
    Seen0 = seen(Ending, Count, _, _),
    (   (   Ending == done, Count < Limit0
        ;   Ending = refused(_)
        ;   Case.ending \== more, ( Ending = threw(_) ; Count == 0 )
        )
    ->  Limit = Limit0,
        Seen = Seen0
    ;   (   Case.ending == more
        ->  Limit = Case.answers
        ;   Limit is min(Count, 5)
        ),
        inferences(Case, More),
        observe(Session, Goal, Limit, More, Seen)
    ).

inferences(Case, Inferences) :-
    (   get_dict(last_hope, Case, true)
    ->  Inferences = 10 000 000
    ;   Case.ending == unfinished
    ->  Inferences = 2 000 000
    ;   Inferences is 3 000 000 + 300 * Case.work
    ).

%!  observe(+Session, +Goal, +Limit, +Inferences, -Seen) is det.
%
%   Seen is seen(Ending, Count, Answers, Effects) for the first Limit
%   answers of Goal. Answers is bound only if Ending is `done`.

observe(Session, Original, Limit, Inferences, seen(Ending, Count, Answers, Effects)) :-
    duplicate_term(Original, Module:Goal),
    (   Session.tabled == true
    ->  abolish_all_tables
    ;   true
    ),
    Counter = count(0),
    isolated(findall(Goal, ( limit(Limit, Module:Goal), increment(Counter) ), Answers),
             limits(Inferences, Session.run_seconds), Ending, Effects),
    arg(1, Counter, Count).

increment(Counter) :-
    arg(1, Counter, Count0),
    Count is Count0 + 1,
    nb_setarg(1, Counter, Count).

%!  gets_further(+Session, +Entry, +Input, +Effort) is semidet.
%
%   False if the goal loops for longer than Effort allows. Asking natively
%   takes a small part of the time that the interpreter would need.

gets_further(Session, Entry, Input, Effort) :-
    entry_goal(Entry, Input, Goal),
    effort(Effort, Steps, Answers),
    sparing(Session, Sparing),
    observe(Sparing, Entry.module:Goal, Answers, Steps, seen(Ending, Count, _, _)),
    (   \+ memberchk(Ending, [unfinished, timed_out])
    ->  true
    ;   Count > 0
    ).

% Keep only what a second look confirms. A goal that reads the clock or draws
% random numbers gets more looks, and its answers are never kept.
settled(Session, Case, Goal, Limit, Seen, Outcome, Effects) :-
    Seen = seen(Ending, _, _, _),
    (   memberchk(Ending, [unfinished, timed_out])
    ->  Outcome = blocked(does_not_terminate),
        Effects = []
    ;   Ending = threw(error(Formal, _)),
        callable(Formal),
        functor(Formal, Name, _, _),
        memberchk(Name, [assertion_error, assertion_failed])
    ->  Outcome = blocked(assertion),
        Effects = []
    ;   Ending = refused(What)
    ->  Outcome = blocked(unsafe(What)),
        Effects = []
    ;   (   memberchk(volatile, Case.notes)
        ->  Looks = 30, Trust = false
        ;   Looks = 1, Trust = true
        ),
        inferences(Case, Inferences),
        findall(Again,
                ( between(1, Looks, _),
                  observe(Session, Goal, Limit, Inferences, Again)
                ),
                Others),
        (   outcome(Trust, Limit, Case, Seen, Found),
            forall(member(Other, Others),
                   ( outcome(Trust, Limit, Case, Other, Same), Same =@= Found ))
        ->  Outcome = Found
        ;   Outcome = blocked(varies)
        ),
        effects(Trust, [Seen|Others], Effects)
    ).

% The outcomes that describe what was seen, the most telling first.
outcome(_, _, _, seen(done, 0, _, _), fails).
outcome(true, Limit, Case, seen(done, Count, Answers0, _), Outcome) :-
    Count > 0,
    writable(Answers0),
    entry_goal(Case.entry, Case.input, Goal),
    maplist(subsumes_term(Goal), Answers0),
    (   memberchk(tabled, Case.notes), Count > 1
    ->  Count < Limit,
        ground(Answers0),
        msort(Answers0, Answers),
        Outcome = answer_set(Answers)
    ;   Count < Limit
    ->  Outcome = answers(Answers0)
    ;   Outcome = first_answers(Answers0)
    ).
outcome(_, Limit, _, seen(done, Count, _, _), Outcome) :-
    Count > 0,
    (   Count < Limit
    ->  Outcome = count(Count)
    ;   Outcome = at_least(Count)
    ).
outcome(Trust, _, _, seen(threw(Ball), _, _, _), throws(Expected)) :-
    (   subsumes_term(error(_, _), Ball)
    ->  Ball = error(Formal, _),
        Expected = error(Pattern, _),
        generalised(Trust, Formal, Pattern)
    ;   generalised(Trust, Ball, Expected)
    ).

generalised(true, Term, Term) :-
    writable(Term).
generalised(_, Term, Skeleton) :-
    (   compound(Term)
    ->  compound_name_arity(Term, Name, Arity),
        compound_name_arity(Skeleton, Name, Arity)
    ;   atom(Term)
    ->  Skeleton = Term
    ;   true
    ).

effects(Trust, Seen, Effects) :-
    findall(Effect,
            ( member(seen(_, _, _, Own), Seen),
              member(Effect0, Own),
              (   Effect0 = output(Text),
                  \+ ( Trust == true, repeatable_output(Text, Seen) )
              ->  Effect = output
              ;   Effect = Effect0
              )
            ),
            All),
    sort(All, Effects).

% The names of variables and streams differ from one process to the next.
repeatable_output(Text, Seen) :-
    forall(member(seen(_, _, _, Effects), Seen), memberchk(output(Text), Effects)),
    string_length(Text, Length),
    Length =< 2000,
    writable(Text),
    \+ ( member(Mark, ["_", "_G", "(0x"]),
         sub_string(Text, Before, Size, _, Mark),
         Index is Before + Size + 1,
         string_code(Index, Text, Code),
         code_type(Code, digit)
       ).
