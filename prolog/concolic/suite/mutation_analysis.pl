:- module(concolic_mutation_analysis,
          [ mutation_pass/5             % +Context, +Pass, +Survivors, +Server, -Outcome
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module('../exec/budget', [out_of_time/2]).
:- use_module('../exec/context', [search_entry/3, worker_context/3]).
:- use_module('../exec/evaluate', [evaluate/6]).
:- use_module('../exec/probe/mutants', [clause_mutants/3]).
:- use_module('../exec/status', [as_good_as/2]).
:- use_module('../input/calls', [entry_predicate/2, input_modes/2]).
:- use_module('../input/dictionary').
:- use_module('../input/mutation', [mutant/5]).
:- use_module('../input/rng').
:- use_module('../input/shapes', [well_formed/2]).
:- use_module('../process/isolate', [restoring_worker/1]).
:- use_module('../process/wrappers', [fully_guarded/1]).
:- use_module('../program/program', [reachable/3]).
:- use_module(junk, [junk/2]).
:- use_module(kills).
:- use_module(minimise, [shrunk/3]).
:- use_module(replay).
:- use_module(survivors, [reference/2, with_reference/3]).
:- use_module(worth, [may_kill/1]).

/** <module> A worker's part in the passes of kill_mutants.pl

An ill-formed input is tried only where the program itself deals with one: no other enters
the clause, or a goal is there just to turn it down.
*/

%!  mutation_pass(+Context, +Pass, +Survivors, +Server, -Outcome) is det.
%
%   Run the mutants of Survivors on the inputs of Pass, which is one of:
%
%     - tests(Work), odd(Work): as many of those inputs as Work affords.
%     - fair(Skipped, Work): the same of the tests and the fair inputs, after a cheaper pass.
%     - children(Round, Count): so many new inputs, mutated from those with the clause's constants.
%
%   Outcome is a dict of what is `left` of each survivor, the new `tests`, and the `purposes` that
%   tests have gained, each as Reference-Purpose. After the pass of the tests, `unfit` has the references
%   of those that cannot be run on mutants.

mutation_pass(Context0, Pass, Survivors, Server, _{left:Left, tests:Tests, purposes:Purposes, unfit:Unfit}) :-
    worker_context(Context0, Server, Context1),
    duplicate_term(known([]), Vocabularies),
    Context = Context1.put(_{pass:Pass, vocabularies:Vocabularies}),
    restoring_worker(fully_guarded(foldl(try_survivor(Context), Survivors, Left, []-[], Added-Latest))),
    restoring_worker(unfit_tests(Context, Survivors, Unfit)),
    reverse(Added, Results),
    reverse(Latest, Purposes),
    maplist(new_test(Context), Results, Tests).

unfit_tests(Context, Survivors, Unfit) :-
    findall(Reference,
            ( Context.pass = tests(_), member(Survivor, Survivors), member(Reference, Survivor.tests),
              \+ out_of_time(Context, improving), \+ reference_original(Context, Reference, _)
            ),
            Unfit).

new_test(Context, Result, Test) :-
    replay(Context, Result, usual, Replayed),
    with_reference(Result, Replayed, Test).

try_survivor(Context, Survivor, Left, Found0, Found) :-
    (   out_of_time(Context, improving)
    ->  Left-Found = Survivor.left-Found0
    ;   (   Survivor.left == unread
        ->  clause_mutants(Context.code, Survivor.id, Mutants)
        ;   Mutants = Survivor.left
        ),
        originals(Context.pass, Context, Survivor, Originals),
        foldl(try_mutant(Context, Survivor, Originals), Mutants, Alive-Found0, []-Found),
        ( out_of_time(Context, improving) -> Left = Survivor.left ; Left = Alive )
    ).

try_mutant(Context, Survivor, Originals, Mutant, Left0-Found0, Left-Found) :-
    Found0 = Added0-Purposes,
    (   \+ out_of_time(Context, improving),
        killing_test(Context, Survivor, Originals, Mutant, Reference, Added0, Added)
    ->  purpose(Context, Mutant, Reference, Purpose),
        Left0-Found = Left-(Added-[Reference-Purpose|Purposes])
    ;   Left0-Found = [Mutant|Left]-Found0
    ).

% Most mutants that are left show on no input, so all the tests are run only once one of Originals
% has shown that this is worth it.
killing_test(Context, Survivor, _, Mutant, Reference, Added, Added) :-
    findall(Own,
            ( member(Result, Added), memberchk(entered(Survivor.id), Result.goals), reference(Result, Own) ),
            References, Survivor.fresh),
    killing_reference(Context, Mutant, References, Reference).
killing_test(Context, Survivor, Originals, Mutant, Reference, Added0, Added) :-
    Pass = Context.pass,
    worth_trying(Pass, Survivor, Mutant),
    include(telling(Pass, Mutant), Originals, Telling),
    killer(Context, Mutant, Telling, Original),
    (   Pass = tests(_)
    ->  Reference-Added = (Original.search-Original.input)-Added0
    ;   killing_reference(Context, Mutant, Survivor.tests, Reference)
    ->  Added = Added0
    ;   new_result(Context, Mutant, Original, Result),
        reference(Result, Reference),
        Added = [Result|Added0]
    ).

killing_reference(Context, Mutant, References, Id-Input) :-
    convlist(reference_original(Context), References, Originals),
    killer(Context, Mutant, Originals, Original),
    _{search:Id, input:Input} :< Original.

% A goal without an answer says nothing about the order of arguments that a reader could see.
telling(Pass, mutant(_, _, Part), Original) :-
    (   Part = order(_), Pass \= tests(_)
    ->  memberchk(Original.outcome, [succeeds, more])
    ;   true
    ).

worth_trying(odd(_), Survivor, mutant(_, _, Part)) =>
    ( Survivor.fair == [] -> true ; Part = goal(_) ).
worth_trying(_, _, _) => true.

purpose(Context, Mutant, Id-Input, killed(Mutant)-Status) :-
    search_entry(Context, Id, Entry),
    ( well_formed(Entry, Input) -> Status = throws ; Status = ill_formed ).

new_result(Context, Mutant, Original, Result) :-
    search_entry(Context, Original.search, Entry),
    ( Context.pass = odd(_) -> Status = ill_formed ; Status = throws ),
    evaluate(Context, Entry, Original.input, 0, plain(none), Traced),
    as_good_as(Traced.status, Status),
    may_kill(Traced),
    \+ junk(Context, Traced),
    killing_reference(Context, Mutant, [Entry.search-Traced.input], _),
    shrunk(Context, [killed(Mutant)-Status]-Traced, _-Result).

reference_original(Context, Id-Input, Original) :-
    search_entry(Context, Id, Entry),
    known_original(Context, Entry, Input, Original).

originals(tests(Work), Context, Survivor, Originals) :-
    afforded(Survivor.tests, Context, Work, Originals, _).
originals(fair(Skipped, Work), Context, Survivor, Originals) :-
    afforded(Survivor.fair, Context, Skipped, _, Later),
    afforded(Later, Context, Work, Others, _),
    afforded(Survivor.tests, Context, Skipped, Tests, _),
    append(Tests, Others, Originals).
originals(odd(Work), Context, Survivor, Originals) :-
    afforded(Survivor.odd, Context, Work, Originals, _).
originals(children(Round, Count), Context, Survivor, Originals) :-
    Seed is Survivor.id << 8 + Round,
    seed_rng(Seed),
    length(Tries, Count),
    convlist(child(Context, Survivor), Tries, Originals).

afforded([Reference|References], Context, Work, Originals, Rest), Work > 0 =>
    (   reference_original(Context, Reference, Original)
    ->  Left is Work - Original.work,
        Originals = [Original|More]
    ;   Left is Work // 2,
        Originals = More
    ),
    afforded(References, Context, Left, More, Rest).
afforded(References, _, _, Originals, Rest) =>
    Originals-Rest = []-References.

child(Context, Survivor, _, Original) :-
    ( one_in(2) -> Keys = [fair, tests] ; Keys = [tests, fair] ),
    once(( member(Key, Keys), pick_member(Survivor.Key, Reference) )),
    reference_original(Context, Reference, Parent),
    Reference = Id-Input0,
    ( pick_member(Survivor.fair, Id-Donor) -> true ; Donor = Input0 ),
    search_entry(Context, Id, Entry),
    clause_vocabulary(Context, Entry, Survivor.id, Vocabulary),
    input_modes(Entry, Modes),
    once(mutant(Modes, Vocabulary, Donor, Input0, Input)),
    well_formed(Entry, Input),
    original(Context, Entry, Input, [coverage|Parent.observers], Original),
    Original.outcome \== throws,
    ord_memberchk(entered(Survivor.id), Original.covered).

% Half of the constants are those of the clause. The others are sampled, once for each task.
clause_vocabulary(Context, Entry, Id, Vocabulary) :-
    entry_predicate(Entry, PI),
    Cache = Context.vocabularies,
    arg(1, Cache, Known),
    (   memberchk(PI-All, Known)
    ->  true
    ;   reachable(Context.program, [PI], Predicates),
        vocabulary(Context.code, Predicates, [], All),
        nb_setarg(1, Cache, [PI-All|Known])
    ),
    aimed_vocabulary(All, [entered(Id)], Vocabulary).
