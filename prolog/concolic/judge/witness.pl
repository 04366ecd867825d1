:- module(concolic_witness,
          [ witness/5,                  % +Session, +Entry, +Input, +Care, -Witness
            known_witness/4,            % +Session, +Entry, +Input, -Witness
            noticed_by/4                % +Session, +Sabotage, +Witnesses, -Witness
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module('../common/goals', [answer_template/2]).
:- use_module('../host/isolate').
:- use_module('../host/late_loads').
:- use_module('../host/wrappers', [without_leave/1]).
:- use_module('../probe/sabotage').
:- use_module('../program/entries', [entry_goal/3]).
:- use_module('../search/trial', [under_probes/6]).
:- set_prolog_flag(optimise, true).

/** <module> Would the test of an input notice a sabotage?

A _witness_ is an input that has been run on the true program. It is a dict of:

  - player, input: the number of its entry, and the input.
  - outcome: `succeeds`, `more` if not all answers were seen, `fails` or `throws`.
  - digest: a hash of all that its test would check.
  - care: `effects` if a run has to look at those, or else `answers`.
  - work, again: what a run costs, and how to do one.

Neither run gets leave from `--unsafe`, as the sabotaged program is not the user's.
*/

answers(5).                             % the fewest that a test checks, if there are more
true_bounds(bounds(20 000, 1 000 000)). % steps and inferences; a slower goal would take the time of all
sabotaged_seconds(0.25).                % for a built-in that a cyclic term has sent round

% Beyond these, a sabotaged run counts as a loop.
patience(Steps, Inferences, bounds(MoreSteps, MoreInferences)) :-
    MoreSteps is 200 + 4 * Steps,
    MoreInferences is 8 << msb(Inferences + 500).

%!  witness(+Session, +Entry, +Input, +Care, -Witness) is semidet.
%
%   Fails if the goal does not end soon and safely. The probes then hold what it covers.
%   Care is `answers` to take for granted that it has no effects.

witness(Session, Entry, Input, Care0, Witness) :-
    once(entry_goal(Entry, Input, Goal)),
    answer_template(Goal, Template),
    Call = call(Entry.module:Goal, Template, Session.tabled),
    without_leave(once_loaded(true_run(Call, Care0, Session.run_seconds, Max, Look, Inferences))),
    Look = look(Ending, Count, Steps, Effects, Digest),
    outcome(Ending, Count, Max, Outcome),
    (   ( Digest = answers(_, _, [_|_]) ; memberchk(state, Effects) )
    ->  Care = effects
    ;   Care = answers
    ),
    patience(Steps, Inferences, Bounds),
    Work is 4 + Steps // 64 + (1 << msb(Inferences)) // 256,
    Witness = witness{ player:Entry.player, input:Input, outcome:Outcome, digest:Digest, care:Care,
                       work:Work, again:again(Call, Max, Bounds) }.

true_run(Call, Care, Seconds, Max, Look, Inferences) :-
    Call = call(Goal, _, _),
    true_bounds(Bounds),
    answers(Wanted),
    counted_inferences(Before),
    look(goal(Goal), Care, Seconds, again(Call, Wanted, Bounds), First),
    counted_inferences(After),
    Inferences is After - Before,
    (   First = look(unfinished, Max, _, _, _), Max > 0
    ->  look(goal(Goal), Care, Seconds, again(Call, Max, Bounds), Look)
    ;   Max-Look = Wanted-First
    ).

outcome(done, 0, _, Outcome) => Outcome = fails.
outcome(done, Max, Max, Outcome) => Outcome = more.
outcome(done, _, _, Outcome) => Outcome = succeeds.
outcome(Ending, _, _, Outcome) => Ending = threw(_), Outcome = throws.

%!  known_witness(+Session, +Entry, +Input, -Witness) is semidet.
%
%   As witness/5, for an input that is asked again and again.

known_witness(Session, Entry, Input, Witness) :-
    variant_sha1(Entry.player-Input, Key),
    (   trie_lookup(Session.code, witness(Key), Known)
    ->  true
    ;   ( witness(Session, Entry, Input, effects, Known) -> true ; Known = unfit ),
        trie_insert(Session.code, witness(Key), Known)
    ),
    Known \== unfit,
    Witness = Known.

%!  noticed_by(+Session, +Sabotage, +Witnesses, -Witness) is semidet.
%
%   Witness is the first of Witnesses that sees something else under Sabotage.

noticed_by(Session, Sabotage, Witnesses, Witness) :-
    Witnesses \== [],
    without_leave(sabotaging(Session.code, Sabotage,
                             ( member(Witness, Witnesses), notices(Sabotage, Witness) ))).

notices(Sabotage, Witness) :-
    _{care:Care, again:Again, digest:Digest} :< Witness,
    sabotaged_seconds(Seconds),
    once_loaded(look(sabotaged(Sabotage), Care, Seconds, Again, look(Ending, _, _, _, Other))),
    \+ memberchk(Ending, [refused(_), lost(_), timed_out]),
    Other \== Digest.

look(Label, Care, Seconds, again(call(Goal, Template, Tabled), Max, bounds(Budget, Inferences)),
     look(Ending, Count, Steps, Effects, Digest)) :-
    Tally = tally(0, 0),
    under_probes(Tabled, Budget, last_answer(Goal-Template, Max, Tally),
                 with_care(Care, Label, limits(Inferences, Seconds), Effects), Ending, Steps),
    Tally = tally(Count, Hash),
    digest(Ending, Count, Hash, Effects, Digest).

with_care(effects, Label, Limits, Effects, Run, Ending) :-
    isolated(Label, \+ Run, Limits, Ending, Effects).
with_care(answers, Label, Limits, [], Run, Ending) :-
    briefly(Label, Run, Limits, Ending).

last_answer(Original, Max, Tally) :-
    duplicate_term(Original, Goal-Template),
    call(Goal),
    Tally = tally(Count0, Hash0),
    Count is Count0 + 1,
    (   term_attvars(Template, [])
    ->  hash(Hash0-Template, Hash)
    ;   copy_term(Template, Plain, Constraints),
        hash(Hash0-Plain-Constraints, Hash)
    ),
    nb_setarg(1, Tally, Count),
    nb_setarg(2, Tally, Hash),
    Count >= Max.

digest(done, Count, Hash, Effects, Digest) =>
    findall(Own, ( member(Effect, Effects), checked(Effect), hash(Effect, Own) ), Checked),
    Digest = answers(Count, Hash, Checked).
digest(threw(error(existence_error(matching_rule, _), _)), _, _, _, Digest) =>
    Digest = no_rule.                   % It names the changed copy.
digest(threw(error(Formal, _)), _, _, _, Digest) =>
    hash(error(Formal), Digest).
digest(Ending, _, _, _, Digest) =>
    hash(Ending, Digest).

checked(database([_|_])).
checked(output(Text)) :-
    \+ sub_string(Text, _, _, _, "_").

hash(Term, Hash) :-
    (   acyclic_term(Term)
    ->  copy_term_nat(Term, Plain),
        size_abstract_term(2000, Plain, Bounded),
        variant_hash(Bounded, Hash)
    ;   Hash = cyclic
    ).
