:- module(concolic_definitions,
          [ definition/4,               % +Code, +Module, +Goal, -Definition
            clause_refs/4,              % +Clauses, +C, +S, -Refs
            inspected_clauses/5,        % +Code, +Owner, +C, +S, -Refs
            clause_constants/3,         % +Code, +Id, -Constants
            clause_code/3,              % +Code, +Ref, -Clause
            add_program_clause/4,       % +Code, +Ref, +Id, -Facts
            add_generated_clause/4,     % +Code, +Ref, -Head, -Facts
            add_program_table/3,        % +Code, +PI, +Samples
            inspecting/1,               % :Goal
            module_sensitive/1          % @MetaArgumentSpecifier
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [list_to_set/2, member/2, nth1/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../../process/wrappers', [install_wrappers/0]).
:- use_module('models/models', [model/3]).
:- use_module(translate).

/** <module> How each predicate is run

Decisions and translated clauses are cached in a trie, Code. It is not in the
database, because the database is rolled back after every run.
*/

:- meta_predicate
    inspecting(0).

first_rows(8).                          % of a table; each costs a flip

%!  definition(+Code, +Module, +Goal, -Definition) is det.
%
%   Definition is definition(Meta, How). Meta is the meta-predicate
%   declaration or `none`, and How one of:
%
%     - program(Clauses): always interpreted.
%     - facts(Name, How): as How, and then it asks for a fact. See asking.pl.
%     - table(Clauses): a table of facts. It answers natively, and Clauses are
%       the few rows that an input is steered to.
%     - library(Clauses): interpreted if an argument depends on the inputs.
%     - tabled(Clauses, PI): explored by the interpreter, answered natively.
%     - modelled(Model, Else): see models.pl; Else is for the cases that it leaves.
%     - special: a built-in that the interpreter implements.
%     - meta(Meta): native, with its goal arguments interpreted.
%     - native(Notes), volatile(PI): native. The answers of a volatile
%       predicate change from run to run.

definition(Code, Module, Goal, Definition) :-
    (   callable(Goal), Goal \= _:_
    ->  functor(Goal, Name, Arity, _),
        (   trie_lookup(Code, predicate(Module, Name, Arity), Known)
        ->  Definition = Known
        ;   functor(Head, Name, Arity),
            predicate_property(Module:Head, defined)
        ->  classify(Code, Module, Head, Definition),
            cache(Code, predicate(Module, Name, Arity), Definition)
        ;   Definition = definition(none, native([]))
        )
    ;   Definition = definition(none, native([]))
    ).

cache(Code, Key, Value) :-
    sig_atomic(with_mutex(concolic_code,
                          (   trie_lookup(Code, Key, _)
                          ->  true
                          ;   trie_insert(Code, Key, Value)
                          ))).

classify(Code, Module, Head, definition(Meta, How)) :-
    predicate_property(Module:Head, implementation_module(Owner)),
    (   predicate_property(Owner:Head, meta_predicate(Spec)),
        arg(_, Spec, Argument),
        module_sensitive(Argument)
    ->  Meta = Spec
    ;   Meta = none
    ),
    functor(Head, Name, Arity),
    how(Code, Owner, Head, Name/Arity, Meta, Usual),
    (   \+ trie_lookup(Code, owns(Owner:Name/Arity), _),
        inspecting(model(Owner, Head, Model))
    ->  How = modelled(Model, Usual)
    ;   trie_lookup(Code, fact_step(Owner:Name/Arity), Step)
    ->  How = facts(Step, Usual)
    ;   How = Usual
    ).

%!  module_sensitive(@Specifier) is semidet.

module_sensitive(Spec) :-
    (   integer(Spec)
    ->  true
    ;   memberchk(Spec, [:, ^, //])
    ).

how(Code, Owner, Head, PI, Meta, How) :-
    (   module_property(Owner, class(system))
    ->  system_how(PI, Meta, How)
    ;   predicate_property(Owner:Head, foreign)
    ->  install_wrappers,
        How = native([concrete(PI)])
    ;   trie_lookup(Code, table(Owner:PI), Samples)
    ->  How = table(rows(Owner, Samples))
    ;   inspecting(clauses(Owner, Head, Clauses)),
        (   predicate_property(Owner:Head, tabled)
        ->  How = tabled(Clauses, PI)
        ;   (   trie_lookup(Code, owns(Owner:PI), _)
            ;   \+ module_property(Owner, class(library))
            )
        ->  How = program(Clauses)
        ;   library_how(Owner, Head, PI, Meta, Clauses, How)
        )
    ).

system_how(PI, Meta, How) :-
    (   special(PI)
    ->  How = special
    ;   memberchk(PI, [ get_time/1, statistics/2, getenv/2, tmp_file/2, thread_self/1,
                        random_property/1 ])
    ->  How = volatile(PI)
    ;   Meta \== none, arg(_, Meta, 0)
    ->  How = meta(Meta)
    ;   memberchk(PI, [acyclic_term/1, cyclic_term/1, repeat/0, set_input/1])
    ->  How = native([])
    ;   How = native([concrete(PI)])
    ).

special(PI) :-
    memberchk(PI, [ phrase/2, phrase/3, call_dcg/3, bagof/3, setof/3, assert/1,
                    asserta/1, assertz/1, retract/1, clause/2, setarg/3, nb_setarg/3,
                    ground/1 ]).

library_how(Owner, Head, PI, Meta, Clauses, How) :-
    (   Owner == random
    ->  How = volatile(PI)
    ;   opaque_library(Owner)
    ->  (   Meta \== none, arg(_, Meta, 0)
        ->  How = meta(Meta)
        ;   How = native([concrete(PI)])
        )
    ;   Meta \== none
    ->  How = program(Clauses)
    ;   predicate_property(Owner:Head, transparent)
    ->  How = native([concrete(PI)])
    ;   How = library(Clauses)
    ).

% Constraint solvers, and libraries whose insides say nothing of the inputs.
opaque_library(Module) :-
    (   current_predicate(Module:attr_unify_hook/2)
    ->  true
    ;   memberchk(Module, [ prolog_listing, prolog_pretty_print, ansi_term, time,
                            prolog_statistics, prolog_debug, thread, read_util ])
    ->  true
    ;   module_property(Module, file(File)),
        member(Folder, ['/clp/', '/clpqr/', '/chr/']),
        sub_atom(File, _, _, _, Folder)
    ->  true
    ).

clauses(Owner, Head, Clauses) :-
    (   predicate_property(Owner:Head, dynamic)
    ->  Clauses = indexed(Owner)
    ;   findall(Ref, nth_clause(Owner:Head, _, Ref), Refs),
        (   predicate_property(Owner:Head, ssu)
        ->  Clauses = rules(Owner, Refs)
        ;   length(Refs, Count), Count > 6
        ->  Clauses = indexed(Owner)
        ;   Clauses = static(Refs)
        )
    ).

%!  clause_refs(+Clauses, +C, +S, -Refs) is det.
%
%   The clauses to try. Of a long or dynamic predicate, the system's indexes
%   leave out those that S rules out whatever the inputs are.

clause_refs(static(Refs), _, _, Refs).
clause_refs(rules(_, Refs), _, _, Refs).
clause_refs(indexed(Owner), C, S, Refs) :-
    copy_term_nat(S, General),
    (   subsumes_term(General, C)
    ->  Head = General
    ;   copy_term_nat(C, Head)
    ),
    inspecting(findall(Ref, clause(Owner:Head, _, Ref), Refs)).
clause_refs(rows(Owner, Samples), _, S, Refs) :-
    copy_term_nat(S, General),
    first_rows(Count),
    inspecting(findall(Ref,
                       (   limit(Count, clause(Owner:General, _, Ref))
                       ;   member(Ref, Samples), clause(Owner:General, _, Ref)
                       ),
                       Found)),
    list_to_set(Found, Refs).

%!  inspecting(:Goal) is semidet.
%
%   Call Goal, which reads static clauses. Under the flag `iso`, nobody may.

inspecting(Goal) :-
    (   current_prolog_flag(iso, true)
    ->  setup_call_cleanup(set_prolog_flag(iso, false), once(Goal), set_prolog_flag(iso, true))
    ;   once(Goal)
    ).

%!  inspected_clauses(+Code, +Owner, +C, +S, -Refs) is det.
%
%   The clauses that clause/2 might have been meant to find: those of C, or
%   if all of C is an input, those of the program's dynamic predicates.

inspected_clauses(Code, Owner, C, S, Refs) :-
    (   var(S)
    ->  findall(PI, trie_gen(Code, owns(Owner:PI), _), Unsorted),
        sort(Unsorted, PIs)
    ;   functor(C, Name, Arity, _),
        PIs = [Name/Arity]
    ),
    findall(Ref,
            ( member(Name/Arity, PIs),
              functor(Head, Name, Arity),
              (   var(S)
              ->  predicate_property(Owner:Head, dynamic)
              ;   trie_lookup(Code, owns(Owner:Name/Arity), _)
              ),
              nth_clause(Owner:Head, _, Ref)
            ),
            Refs).

%!  clause_constants(+Code, +Id, -Constants) is det.
%
%   Some of the atoms and strings that clause Id of the program has as data.

clause_constants(Code, Id, Constants) :-
    (   trie_lookup(Code, constants(Id), Known)
    ->  Constants = Known
    ;   Constants = []
    ).

%!  clause_code(+Code, +Ref, -Clause) is semidet.
%
%   Clause is a fresh copy of the translated clause. Outside the program,
%   its number is negative and depends only on where the clause stands.
%   Fails if the clause has been retracted and is gone.

clause_code(Code, Ref, Clause) :-
    (   trie_lookup(Code, Ref, Known)
    ->  Clause = Known
    ;   inspecting(other_clause_code(Code, Ref, Fresh))
    ->  Clause = Fresh
    ).

other_clause_code(Code, Ref, Clause) :-
    clause_property(Ref, predicate(PI)),
    (   clause_property(Ref, line_count(Line)),
        nth_clause(_, Nth, Ref)
    ->  foreign_clause(Ref, PI-Line-Nth, Clause, _),
        cache(Code, Ref, Clause)
    ;   foreign_clause(Ref, PI, Clause, _)
    ).

foreign_clause(Ref, Place, Clause, Facts) :-
    term_hash(Place, Hash),
    Id is -2 - Hash,
    translate_clause(Ref, Id, Clause, Facts).

%!  add_program_clause(+Code, +Ref, +Id, -Facts) is det.
%
%   Make Ref clause number Id of the program. See translate_clause/4.

add_program_clause(Code, Ref, Id, Facts) :-
    translate_clause(Ref, Id, Clause, Facts),
    trie_insert(Code, Ref, Clause),
    Clause = clause(_, _, Head, _, _, _),
    findall(Text, clause_text(Head, Facts, Text), Texts),
    list_to_set(Texts, Distinct),
    findall(Text, ( nth1(Nth, Distinct, Text), Nth =< 12 ), Constants),
    trie_insert(Code, constants(Id), Constants),
    clause_property(Ref, predicate(PI)),
    cache(Code, owns(PI), true).

%!  add_generated_clause(+Code, +Ref, -Head, -Facts) is det.
%
%   An expansion wrote Ref. If that clause alone takes some term, as one for each field
%   of a record does, its success is a case worth a test.

add_generated_clause(Code, Ref, Head, Facts) :-
    clause_property(Ref, predicate(PI)),
    nth_clause(_, Nth, Ref),
    foreign_clause(Ref, PI-Nth, clause(Id, Neck, Head, SHead, Choice, Body), Facts),
    (   compound(Head), arg(1, Head, First), compound(First), First \= [_|_],
        PI = Module:_, \+ predicate_property(Module:Head, number_of_clauses(1))
    ->  compound_name_arity(First, Name, Arity),
        Noting = ( Body, concolic_trace:note(case(takes(Name/Arity))) ),
        cache(Code, Ref, clause(Id, Neck, Head, SHead, Choice, Noting))
    ;   true
    ).

%!  add_program_table(+Code, +PI, +Samples) is det.
%
%   Make PI a table of the program. Samples are the references of some rows
%   that differ from each other.

add_program_table(Code, PI, Samples) :-
    trie_insert(Code, table(PI), Samples).

clause_text(Head, Facts, Text) :-
    ( member(data(Goal), Facts) ; member(calls(_:Goal), Facts) ; Goal = Head ),
    compound(Goal),
    arg(_, Goal, Argument),
    sub_term(Text, Argument),
    once(( atom(Text) ; string(Text) )).
