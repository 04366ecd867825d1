:- module(concolic_mutants,
          [ clause_mutants/3,           % +Code, +Id, -Mutants
            mutant_rules/4,             % +Code, +Id, -Rule, -Changes
            may_widen/2,                % +Code, +Mutant
            mutate_while_loading/0,
            with_mutant/3               % +Code, +Mutant, :Goal
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module('../../common/bodies', [conjuncts/2]).
:- use_module('../../common/counters', [trie_replace/3]).
:- use_module('../../process/late_loads', [loading/0]).
:- use_module('../trace/definitions', [inspecting/1]).
:- use_module(instrument).
:- use_module(mutation_operators).
:- use_module(signals).

/** <module> Run the program with one clause changed

A _mutant_ is mutant(Id, Nth, Part): change Nth of those that mutant_rules/4 gives for clause Id.

The instrumented copy of a static predicate gets a first clause that leads to a changed copy, but
only while the probes are started: the program may be a library that we use. The
clauses of a dynamic predicate are themselves replaced, in a snapshot.
*/

:- meta_predicate
    with_mutant(+, +, 0).

:- public under_way/0.
:- dynamic viable/1, while_loading/0.

%!  clause_mutants(+Code, +Id, -Mutants) is det.

clause_mutants(Code, Id, Mutants) :-
    mutant_rules(Code, Id, _, Changes),
    forall(nth1(Nth, Changes, _-Rule), trie_replace(Code, change(Id, Nth), Rule)),
    findall(mutant(Id, Nth, Part), nth1(Nth, Changes, Part-_), Mutants).

%!  mutant_rules(+Code, +Id, -Rule, -Changes) is det.
%
%   As clause_changes/3, with only the Changes that can be run. Rule stays unbound if none can.

mutant_rules(Code, Id, Rule, Changes) :-
    trie_lookup(Code, reference(Id), Ref),
    (   inspecting(( can_mutate(Ref), clause_changes(Ref, Rule, All) ))
    ->  clause_property(Ref, module(Home)),
        include(compiles(Home), All, Changes)
    ;   Changes = []
    ).

% A change may leave a body that is no goal, or no sum. No test could be said to kill that.
compiles(Home, _-rule(_, Head, Body)) :-
    catch(assertz(Home:(concolic_mutants:viable(Head) :- Body), Ref), error(Formal, Context),
          ( bad_body(Formal) -> fail ; throw(error(Formal, Context)) )),
    erase(Ref).

bad_body(Formal) :-
    functor(Formal, Name, _),
    memberchk(Name, [type_error, instantiation_error, existence_error, domain_error]).

% A copy could not stand in for a transparent predicate, and a hook is not the program's alone.
can_mutate(Ref) :-
    clause_head(Ref, Module:Head),
    (   predicate_property(Module:Head, dynamic)
    ->  \+ predicate_property(Module:Head, multifile)
    ;   probed_goal(Head, Copy),
        current_predicate(_, Module:Copy),
        (   predicate_property(Module:Head, transparent)
        ->  predicate_property(Module:Head, meta_predicate(_))
        ;   true
        )
    ).

%!  may_widen(+Code, +Mutant) is semidet.
%
%   Mutant, from clause_mutants/3, may be entered by a call that does not enter its clause. Unifications
%   at the start of a body count as a part of the head.

may_widen(Code, mutant(Id, Nth, _)) :-
    trie_lookup(Code, change(Id, Nth), Changed),
    trie_lookup(Code, reference(Id), Ref),
    inspecting(plain_rule(Ref, Rule)),
    maplist(whole_head, [Rule, Changed], [Old, New]),
    Old \=@= New.

whole_head(rule(_, Head, Body), Head-Unifications) :-
    conjuncts(Body, Goals),
    once(( append(Unifications, Rest, Goals), \+ subsumes_term([_ = _|_], Rest) )).

%!  with_mutant(+Code, +Mutant, :Goal) is semidet.
%
%   Call Goal once, with Mutant in force.

with_mutant(Code, mutant(Id, Change, _), Goal) :-
    (   trie_lookup(Code, change(Id, Change), Rule)
    ->  true
    ;   clause_mutants(Code, Id, _),
        trie_lookup(Code, change(Id, Change), Rule)
    ),
    trie_lookup(Code, reference(Id), Ref),
    clause_head(Ref, Module:Head),
    nth_clause(_, Nth, Ref),
    clause_property(Ref, module(Home)),
    (   predicate_property(Module:Head, dynamic)
    ->  snapshot(( rules(Module:Head, Nth, Home-Rule, Rules),
                   retractall(Module:Head),
                   functor(Head, Name, _),
                   add_rules(Module, Name, Rules),
                   Goal
                 ))
    ;   probed_goal(Head, Copy),
        Copy =.. [CopyName|Arguments],
        atom_concat(CopyName, ' mutated', Name),
        Changed =.. [Name|Arguments],
        rules(Module:Copy, Nth, Home-Rule, Rules),
        setup_call_cleanup(( add_rules(Module, Name, Rules), divert(Module:Copy, Changed, Diversion) ),
                           once(Goal),
                           ( restore(Module:Copy, Diversion), erase_all(Module:Changed) ))
    ).

clause_head(Ref, Module:Head) :-
    clause_property(Ref, predicate(Module:Name/Arity)),
    functor(Head, Name, Arity).

% Each of Rules is Home-Rule, with the module of its body.
rules(Head, Place, Other, Rules) :-
    inspecting(findall(Home-Rule,
                       ( nth_clause(Head, Nth, Ref),
                         (   Nth == Place
                         ->  Home-Rule = Other
                         ;   plain_rule(Ref, Rule),
                             clause_property(Ref, module(Home))
                         )
                       ),
                       Rules)).

add_rules(Module, Name, Rules) :-
    forall(( member(Home-rule(Neck, Head0, Body), Rules),
             Head0 =.. [_|Arguments],
             Head =.. [Name|Arguments],
             Clause =.. [Neck, Module:Head, Body]
           ),
           assertz(Home:Clause)).

erase_all(Head) :-
    forall(nth_clause(Head, _, Ref), erase(Ref)).

divert(Module:Copy, Changed, Diversion) :-
    (   predicate_property(Module:Copy, ssu)
    ->  Neck = (?=>)
    ;   Neck = (:-)
    ),
    functor(Copy, Name, Arity),
    inspecting(dynamic(Module:Name/Arity)),
    Clause =.. [Neck, Copy, ( concolic_mutants:under_way, !, Changed )],
    asserta(Module:Clause, Diversion).

restore(Module:Copy, Diversion) :-
    erase(Diversion),
    functor(Copy, Name, Arity),
    compile_predicates([Module:Name/Arity]).

under_way :-
    probing,
    ( loading -> while_loading ; true ).

%!  mutate_while_loading is det.
%
%   From now on a mutant is in force also while a file loads. That may leave a library damaged for good.

mutate_while_loading :-
    assertz(while_loading).
