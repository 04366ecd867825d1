:- module(concolic_evidence,
          [ with_group/5,               % +Context, +Server, +Results, -Group, :Goal
            entry_results/2,            % +Group, -Results
            reached_predicate/2,        % +Group, -PI
            in_time/1,                  % +Group
            remembered/4,               % +Group, +Key, ?Template, :Goal
            result_goal/2,              % +Result, -Goal
            unsearched/3,               % +Entry, ?Goal, -Result
            native_run/5,               % +Group, +Result, +Goal, +Observers, -Run
            answers/4,                  % +Group, +Result, +Goal, -Answers
            steady/4,                   % +Group, +Result, +Goal, +Answers
            answered/4,                 % +Group, +Results, -Goal, -Answered
            documented_modes/3,         % +Group, +PI, -Entries
            entered_clause/4,           % +Group, +Result, -PI, -Id
            undocumented/1,             % +Entry
            finding/4,                  % +Group, +Result, +Fields, -Finding
            at_clause/3                 % +Ref, +Finding0, -Finding
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, maplist/3]).
:- use_module(library(assoc), [get_assoc/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3, pairs_keys/2, pairs_values/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../common/literal', [writable/1]).
:- use_module('../exec/budget', [out_of_time/2]).
:- use_module('../exec/evaluate', [ample_inferences/2]).
:- use_module('../exec/execute', [observe/5]).
:- use_module('../exec/status').
:- use_module('../input/entries').
:- use_module('../input/worlds', [has_facts/2]).
:- use_module('../program/program', [defines/2, reachable/3]).

/** <module> What the checks have in common

A _group_ is a dict of the worker's `context` and `server`, and the `results` of some entries, best
first. No documentation speaks of facts that we have made up, so the results with such are only in
`all`, which has a list for each entry. Checks share their native runs through the group.
*/

:- meta_predicate
    with_group(+, +, +, -, 0),
    remembered(+, +, ?, 0).

results_per_entry(30).
complete_answers(12).                   % A goal with more is not judged by its answers.

%!  with_group(+Context, +Server, +Results, -Group, :Goal) is semidet.

with_group(Context, Server, Results, Group, Goal) :-
    by_rank(Results, Ranked),
    exclude(with_facts, Ranked, Fair),
    maplist(by_entry, [Fair, Ranked], [ByEntry, All]),
    Group = group{context:Context, server:Server, results:Fair, by_entry:ByEntry, all:All, known:Known},
    setup_call_cleanup(trie_new(Known), once(Goal), trie_destroy(Known)).

with_facts(Result) :-
    has_facts(Result.entry, Result.input).

by_entry(Results, Lists) :-
    map_list_to_pairs(label, Results, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Labelled),
    pairs_values(Labelled, Lists).

label(Result, Result.entry.module-Result.entry.label).

%!  entry_results(+Group, -Results) is nondet.
%
%   Results are those of one entry, in all its variants.

entry_results(Group, Results) :-
    member(Results, Group.by_entry),
    in_time(Group).

%!  reached_predicate(+Group, -PI) is nondet.
%
%   The entries of Group may call PI, which the program defines.

reached_predicate(Group, PI) :-
    findall(Root, ( member([Result|_], Group.all), entry_predicate(Result.entry, Root) ), Roots),
    reachable(Group.context.program, Roots, Reached),
    member(PI, Reached),
    defines(Group.context.program, PI),
    in_time(Group).

%!  in_time(+Group) is semidet.

in_time(Group) :-
    \+ out_of_time(Group.context, oracles).

%!  remembered(+Group, +Key, ?Template, :Goal) is semidet.
%
%   As once(Goal), which is run only the first time for each Key, and only if there is time.

remembered(Group, Key, Template, Goal) :-
    variant_sha1(Key, Hash),
    (   trie_lookup(Group.known, Hash, Found)
    ->  true
    ;   in_time(Group),
        findall(Template, once(Goal), Found),
        trie_insert(Group.known, Hash, Found)
    ),
    Found = [Template].

%!  result_goal(+Result, -Goal) is det.

result_goal(Result, Goal) :-
    copy_term(Result.input, Input),
    once(entry_goal(Result.entry, Input, Goal)).

%!  unsearched(+Entry, ?Goal, -Result) is det.
%
%   Result stands for a Goal that a check has thought of, as far as this module needs one.

unsearched(Entry, Goal, result{entry:Entry, input:Input, notes:[], work:0, steps:0}) :-
    once(entry_goal(Entry, Input, Goal)).

%!  native_run(+Group, +Result, +Goal, +Observers, -Run) is det.
%
%   Run is as for observe/5. Goal costs about as much as that of Result, and is of the same module.

native_run(Group, Result, Goal, Observers, Run) :-
    complete_answers(Most),
    ample_inferences(Result, Inferences),
    observe(Group.context, Result.entry.module:Goal, Observers, _{answers:Most, inferences:Inferences}, Run).

%!  answers(+Group, +Result, +Goal, -Answers) is semidet.
%
%   Answers are all the answers of Goal. Fails if it has constraints on them, reads the clock or chance,
%   or changes some state.

answers(Group, Result, Goal, Answers) :-
    remembered(Group, answers(Result.entry.module:Goal), Answers, all_answers(Group, Result, Goal, Answers)).

all_answers(Group, Result, Goal, Answers) :-
    native_run(Group, Result, Goal, [], Run),
    _{ending:done, answers:Pairs, effects:Effects} :< Run,
    forall(member(Effect, Effects), memberchk(Effect, [output(_), tables, unordered, terminal])),
    forall(member(_-Constraints, Pairs), Constraints == []),
    pairs_keys(Pairs, Answers),
    writable(Answers).

%!  steady(+Group, +Result, +Goal, +Answers) is semidet.
%
%   A second run of Goal has the same Answers.

steady(Group, Result, Goal, Answers) :-
    all_answers(Group, Result, Goal, Again),
    Again =@= Answers.

%!  answered(+Group, +Results, -Goal, -Answered) is nondet.
%
%   Answered is Result-Answers for one of the best of Results. Its Goal is one call, on fair and
%   ground inputs.

answered(Group, Results, Goal, Result-Answers) :-
    results_per_entry(Most),
    limit(Most, ( member(Result, Results), plain(Result, Goal) )),
    answers(Group, Result, Goal, Answers).

plain(Result, Goal) :-
    as_good_as(Result.status, fails),
    Result.ending == done,
    \+ memberchk(open(_), Result.entry.arguments),
    \+ takes_goal(Result.entry),
    result_goal(Result, Goal),
    Goal \= (_, _).

%!  documented_modes(+Group, +PI, -Entries) is det.

documented_modes(Group, PI, Entries) :-
    ( get_assoc(PI, Group.server.documented, Modes) -> Entries = Modes ; Entries = [] ).

%!  entered_clause(+Group, +Result, -PI, -Id) is nondet.

entered_clause(Group, Result, PI, Id) :-
    member(entered(Id), Result.notes),
    trie_lookup(Group.context.code, reference(Id), Ref),
    clause_property(Ref, predicate(PI)).

%!  undocumented(+Entry) is semidet.

undocumented(Entry) :-
    get_dict(undeclared, Entry, true).

%!  finding(+Group, +Result, +Fields, -Finding) is det.
%
%   Finding has Fields. By default it is shown by the goal of Result, lies in the predicate of that
%   goal, and has its kind for a cause.

finding(Group, Result, Fields, Finding) :-
    Entry = Result.entry,
    entry_predicate(Entry, PI),
    predicate_place(PI, Place),
    result_goal(Result, Goal),
    findall(Entered-Id, entered_clause(Group, Result, Entered, Id), Clauses),
    findall(Id, ( member(_-Id, Clauses), \+ memberchk(exited(Id), Result.notes) ), Stuck),
    put_dict(Fields,
             finding{ label:Entry.label, module:Entry.module, goal:Goal, predicate:PI, place:Place,
                      cause:Fields.kind, symptom:none, input:Result.input, entered:Clauses, stuck:Stuck },
             Finding).

predicate_place(Module:Name/Arity, Place) :-
    functor(Head, Name, Arity),
    (   nth_clause(Module:Head, _, Ref), clause_place(Ref, Found)
    ->  Place = Found
    ;   module_property(Module, file(File))
    ->  Place = File:1
    ;   Place = Module:1
    ).

clause_place(Ref, File:Line) :-
    clause_property(Ref, file(File)),
    clause_property(Ref, line_count(Line)).

%!  at_clause(+Ref, +Finding0, -Finding) is det.
%
%   The cause of Finding is in this clause of the program.

at_clause(Ref, Finding0, Finding0.put(_{predicate:PI, place:Place})) :-
    clause_property(Ref, predicate(PI)),
    clause_place(Ref, Place).
