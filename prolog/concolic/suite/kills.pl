:- module(concolic_kills,
          [ witness/5,                  % +Context, +Entry, +Input, +Care, -Witness
            known_witness/4,            % +Context, +Entry, +Input, -Witness
            noticed_by/4                % +Context, +Mutant, +Witnesses, -Witness
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../common/goals', [answer_template/2]).
:- use_module('../common/literal', [readable/1]).
:- use_module('../exec/behaviour').
:- use_module('../exec/local_names', [printed_names/2]).
:- use_module('../exec/probe/mutants').
:- use_module('../exec/trial', [under_probes/6]).
:- use_module('../input/entries', [entry_goal/3]).
:- use_module('../process/isolate').
:- use_module('../process/late_loads').
:- use_module('../process/native').
:- use_module('../process/surroundings', [in_surroundings/3]).
:- use_module('../process/wrappers', [without_leave/1]).
:- use_module(assertions).
:- set_prolog_flag(optimise, true).

/** <module> Would the test of an input notice a mutant?

A _witness_ is an input that has been run on the true program. It is a dict of:

  - player, input: the number of its entry, and the input.
  - outcome: `succeeds`, `more` if not all answers were seen, `fails` or `throws`.
  - true: the behaviour that its test would check; see behaviour.pl. Most mutants change
    nothing, so for a small run without effects this is just what was seen, to be compared at once.
  - care: `effects` if a run has to look at those, or else `answers`.
  - work, again: what a run costs, and how to do one.

Neither run gets leave from `--unsafe`, as the mutated program is not the user's.
*/

answers(5).                             % the fewest that a test checks, if there are more
true_bounds(bounds(20 000, 1 000 000)). % steps and inferences; a slower goal would take the time of all
mutant_seconds(0.25).                % for a built-in that a cyclic term has sent round

% Beyond these, a mutated run counts as a loop.
patience(Steps, Inferences, bounds(MoreSteps, MoreInferences)) :-
    MoreSteps is 200 + 4 * Steps,
    MoreInferences is 8 << msb(Inferences + 500).

%!  witness(+Context, +Entry, +Input, +Care, -Witness) is semidet.
%
%   Fails if the goal does not end soon and safely. The probes then hold what it covers.
%   Care is `answers` to take for granted that it has no effects.

witness(Context, Entry, Input, Care0, Witness) :-
    once(entry_goal(Entry, Input, Goal)),
    answer_template(Goal, Template),
    Call = call(Entry.module:Goal, Template, Context.tabled),
    without_leave(once_loaded(true_run(Call, Care0, Context.run_seconds, Max, Look, Inferences))),
    Look = look(Seen, Steps),
    Seen = seen(Ending, Count, _, Effects),
    outcome(Ending, Count, Max, Outcome),
    patience(Steps, Inferences, Bounds),
    Again = again(Call, Max, Bounds),
    (   Effects == [], readable(Seen)
    ->  True-Care = Seen-answers
    ;   checked(Context, Again, Seen, True),
        (   ( member(Part, [output, database]), has_known(Part, True) ; memberchk(state, Effects) )
        ->  Care = effects
        ;   Care = answers
        )
    ),
    Work is 4 + Steps // 64 + (1 << msb(Inferences)) // 256,
    Witness = witness{ player:Entry.player, input:Input, outcome:Outcome, true:True, care:Care,
                       work:Work, again:Again }.

has_known(Part, Behaviour) :-
    known(Part, Behaviour),
    \+ memberchk(Behaviour.Part, [[], ""]).

% Output that shows a variable differs in every run, and would seem to notice everything.
checked(Context, Again, Seen, Behaviour) :-
    Again = again(call(Goal, _, _), Max, _),
    behaviour(none, Max, Seen, First),
    (   First.output \== "", printed_names(First.output, [_|_])
    ->  Look = look(goal(Goal), effects, Context.run_seconds, Again, look(Later, _)),
        without_leave(in_surroundings(1, Look, _)),
        behaviour(none, Max, Later, Second),
        agreed(Second, First, Agreed)
    ;   Agreed = First
    ),
    within_limits(Agreed, Behaviour).

true_run(Call, Care, Seconds, Max, Look, Inferences) :-
    Call = call(Goal, _, _),
    true_bounds(Bounds),
    answers(Wanted),
    counted_inferences(Before),
    look(goal(Goal), Care, Seconds, again(Call, Wanted, Bounds), First),
    counted_inferences(After),
    Inferences is After - Before,
    (   First = look(seen(unfinished, Max, _, _), _), Max > 0
    ->  look(goal(Goal), Care, Seconds, again(Call, Max, Bounds), Look)
    ;   Max-Look = Wanted-First
    ).

outcome(done, 0, _, Outcome) => Outcome = fails.
outcome(done, Max, Max, Outcome) => Outcome = more.
outcome(done, _, _, Outcome) => Outcome = succeeds.
outcome(Ending, _, _, Outcome) => Ending = threw(_), Outcome = throws.

%!  known_witness(+Context, +Entry, +Input, -Witness) is semidet.
%
%   As witness/5, for an input that is asked again and again.

known_witness(Context, Entry, Input, Witness) :-
    variant_sha1(Entry.player-Input, Key),
    (   trie_lookup(Context.code, witness(Key), Known)
    ->  true
    ;   ( witness(Context, Entry, Input, effects, Known) -> true ; Known = unfit ),
        trie_insert(Context.code, witness(Key), Known)
    ),
    Known \== unfit,
    Witness = Known.

%!  noticed_by(+Context, +Mutant, +Witnesses, -Witness) is semidet.
%
%   Witness is the first of Witnesses that sees something else under Mutant.

noticed_by(Context, Mutant, Witnesses, Witness) :-
    Witnesses \== [],
    without_leave(with_mutant(Context.code, Mutant,
                             ( member(Witness, Witnesses), notices(Mutant, Witness) ))).

notices(Mutant, Witness) :-
    _{care:Care, again:Again, true:True} :< Witness,
    mutant_seconds(Seconds),
    once_loaded(look(mutated(Mutant), Care, Seconds, Again, look(Seen, _))),
    Seen \=@= True,
    Seen = seen(Ending, _, _, _),
    (   memberchk(Ending, [done, threw(_)])
    ->  arg(2, Again, Max),
        behaviour(none, Max, Seen, Changed),
        ( is_dict(True) -> Original = True ; behaviour(none, Max, True, Original) ),
        test_aspects(Aspects),
        difference(Aspects, Changed, Original, _)
    ;   \+ memberchk(Ending, [refused(_), lost(_), timed_out])
    ).

look(Label, Care, Seconds, again(call(Goal, Template, Tabled), Max, bounds(Budget, Inferences)),
     look(seen(Ending, Count, Answers, Effects), Steps)) :-
    new_answers(Max, Found),
    under_probes(Tabled, Budget, answers_of(Goal-Template, Found),
                 with_care(Care, Label, limits(Inferences, Seconds), Others), Ending, Steps),
    found_answers(Found, Count, Answers),
    table_effects(Tabled, Tables),
    append(Tables, Others, Effects).

with_care(effects, Label, Limits, Effects, Run, Ending) :-
    isolated(Label, \+ Run, Limits, Ending, Effects).
with_care(answers, Label, Limits, [], Run, Ending) :-
    briefly(Label, Run, Limits, Ending).

answers_of(Original, Found) :-
    duplicate_term(Original, Goal-Template),
    find_answers(Goal, Template, Found).
