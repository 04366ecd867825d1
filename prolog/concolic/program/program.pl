:- module(concolic_program,
          [ program/2,                  % +Files, -Program
            reachable/3,                % +Program, +Roots, -Predicates
            targets/3,                  % +Program, +Predicates, -Targets
            table_row/3,                % +Code, +Site, -Row
            shares_state/1              % +Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, maplist/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(ordsets), [ord_memberchk/2, ord_subtract/3, ord_union/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_values/2]).
:- use_module('../trace/definitions').
:- use_module('../trace/translate', [clause_site/2]).

/** <module> The program under test: its clauses and who calls whom

The call graph only tells the search when it may stop, and the report which
clauses no entry can reach. Where a goal is built at run time it errs towards
reachable.
*/

%!  program(+Files, -Program) is det.
%
%   Program describes the loaded Files. It is a dict of:
%
%     - code: see definitions.pl.
%     - clauses: a list of clause(Id, Module:Name/Arity, File:Line, Targets),
%       in source order. Targets are the notes that cover the clause.
%     - calls: a trie of Caller-Callee. The callee `data` stands for a goal
%       that is known only at run time, and calls whatever is named as data.
%     - tabled: whether any predicate is tabled.

program(Files, program{code:Code, clauses:Clauses, calls:Calls, tabled:Tabled}) :-
    trie_new(Code),
    trie_new(Calls),
    findall(Ref, ( member(File, Files), file_clause(Files, File, Ref) ), Refs),
    trie_new(Names),
    forall(( member(Ref, Refs), clause_property(Ref, predicate(PI)) ),
           ( PI = _:Name/_, ignore(trie_insert(Names, Name-PI)) )),
    foldl(add_clause(Code, Calls, Names), Refs, Clauses, 1, _),
    add_tables(Code, Clauses, Refs),
    (   trie_gen(Names, _-(Module:Name/Arity)),
        functor(Head, Name, Arity),
        predicate_property(Module:Head, tabled)
    ->  Tabled = true
    ;   Tabled = false
    ).

add_tables(Code, Clauses, Refs) :-
    maplist(keyed_row, Clauses, Refs, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    forall(( member(_-Rows, Groups), Rows = [First-_|_], length(Rows, Count), Count > 6,
             member(Site-Ref, Rows)
           ),
           trie_insert(Code, row(Site), row(First, Count, Ref))).

keyed_row(clause(Id, PI, _, _), Ref, PI-(Site-Ref)) :-
    clause_site(Id, Site).

%!  table_row(+Code, +Site, -Row) is semidet.
%
%   Site is the head of a clause in a _table_, a predicate of many clauses. Row
%   is row(Table, Count, Ref): the site of its first head, its length, and the
%   clause.

table_row(Code, Site, Row) :-
    trie_lookup(Code, row(Site), Row).

file_clause(Files, File, Ref) :-
    findall(place(In, Line, Name, Nth)-Ref0,
            ( source_file(Module:Head, File),
              functor(Head, Name, _),
              \+ generated_name(Name),
              \+ sub_atom(Module, 0, _, _, plunit_),
              \+ library_hook(Files, Module:Head),
              nth_clause(Module:Head, Nth, Ref0),
              clause_property(Ref0, source(File)),
              clause_property(Ref0, file(In)),
              clause_property(Ref0, line_count(Line))
            ),
            Pairs),
    sort(Pairs, Sorted),
    pairs_values(Sorted, Refs),
    member(Ref, Refs).

library_hook(Files, Module:Head) :-
    predicate_property(Module:Head, multifile),
    Module \== user,
    \+ ( module_property(Module, file(Home)), memberchk(Home, Files) ).

generated_name(Name) :-
    member(Prefix, ['$', '__aux', 'unit ']),
    sub_atom(Name, 0, _, _, Prefix).

add_clause(Code, Calls, Names, Ref, clause(Id, PI, File:Line, Targets), Id, Next) :-
    Next is Id + 1,
    clause_property(Ref, predicate(PI)),
    clause_property(Ref, file(File)),
    clause_property(Ref, line_count(Line)),
    add_program_clause(Code, Ref, Id, Facts),
    findall(branch(Site), member(branch(Site), Facts), Branches),
    (   memberchk(fails, Facts)
    ->  Targets = [entered(Id)|Branches]
    ;   Targets = [entered(Id), exited(Id)|Branches]
    ),
    forall(( member(calls(Goal), Facts), callee(Goal, Names, Callee) ),
           ignore(trie_insert(Calls, PI-Callee))),
    clause_code(Code, Ref, clause(_, _, Head, _, _, _)),
    forall(( ( Term = Head ; member(calls(_:Term), Facts) ; member(data(Term), Facts) ),
             compound(Term),
             arg(_, Term, Arg),
             mentions(Arg, Names, Callee)
           ),
           ignore(trie_insert(Calls, data-Callee))).

callee(Module:Goal, Names, Callee) :-
    callable(Goal),
    (   Goal = _:_
    ->  Callee = data
    ;   functor(Goal, Name, Arity, _),
        (   predicate_property(Module:Goal, implementation_module(Owner)),
            Callee = Owner:Name/Arity
        ;   sub_atom(Name, 0, _, _, '__aux'),
            clause(Module:Goal, Body),
            mentions(Body, Names, Callee)
        ;   predicate_property(Module:Goal, meta_predicate(Meta)),
            arg(I, Meta, Spec),
            arg(I, Goal, Arg),
            meta_callee(Spec, Name, Arg, Names, Callee)
        )
    ).

meta_callee(Spec, Name, Arg, Names, Callee) :-
    (   Spec == (:)
    ->  sub_atom(Name, 0, _, _, assert),
        nonvar(Arg), Arg = (_ :- Body),
        mentions(Body, Names, Callee)
    ;   module_sensitive(Spec),
        (   var(Arg)
        ->  Callee = data
        ;   mentions(Arg, Names, Callee)
        )
    ).

% Term has a subterm that could be a closure of the predicate.
mentions(Term, Names, Module:Name/Arity) :-
    callable(Term),
    (   functor(Term, Name, Given, _),
        trie_gen(Names, Name-(Module:Name/Arity)),
        Arity >= Given
    ;   compound(Term),
        arg(_, Term, Arg),
        mentions(Arg, Names, Module:Name/Arity)
    ).

%!  reachable(+Program, +Roots, -Predicates) is det.
%
%   Predicates is the ordered set of those that Roots may call.

reachable(Program, Roots, Predicates) :-
    sort(Roots, Set),
    close_over(Set, Program.calls, Set, Predicates).

close_over([], _, Seen, Seen).
close_over([PI|Queue0], Calls, Seen0, Seen) :-
    findall(Callee, trie_gen(Calls, PI-Callee), Unsorted),
    sort(Unsorted, Callees),
    ord_subtract(Callees, Seen0, New),
    ord_union(Seen0, New, Seen1),
    append(New, Queue0, Queue),
    close_over(Queue, Calls, Seen1, Seen).

%!  targets(+Program, +Predicates, -Targets) is det.
%
%   Targets is the ordered set of notes that make Predicates fully covered.

targets(Program, Predicates, Targets) :-
    findall(Target,
            ( member(clause(_, PI, _, Own), Program.clauses),
              ord_memberchk(PI, Predicates),
              member(Target, Own)
            ),
            Unsorted),
    sort(Unsorted, Targets).

%!  shares_state(+Program) is semidet.
%
%   True if Program uses state that all threads share, so that two of its
%   runs cannot overlap.

shares_state(Program) :-
    trie_gen(Program.calls, _-(_:Name/_)),
    memberchk(Name, [flag, set_flag, recorda, recordz, erase, gensym, reset_gensym]),
    !.
