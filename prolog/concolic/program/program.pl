:- module(concolic_program,
          [ program/2,                  % +Files, -Program
            program/3,                  % +Files, :Options, -Program
            defines/2,                  % +Program, +PI
            reachable/3,                % +Program, +Roots, -Predicates
            reach/3,                    % +Program, +Roots, +Seen
            coverage_goals/3,                  % +Program, +Predicates, -Goals
            table_row/3,                % +Code, +Site, -Row
            groups/3,                   % +Program, +Roots, -Groups
            uses/2                      % +Program, +Names
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, maplist/2, maplist/3, maplist/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [list_to_set/2, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(option), [option/2, option/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys/2]).
:- use_module('../common/bodies', [body_goal/2]).
:- use_module('../exec/trace/definitions').
:- use_module('../exec/trace/translate', [clause_site/2, site_clause/2]).
:- use_module(tables).
:- use_module(unseen_calls).

/** <module> The program under test: its clauses and who calls whom

The call graph only tells the search when it may stop, and the report which
clauses no entry can reach. For the search, a goal that is built at run time calls
what the program names as data. For the report, it may call anything.
*/

:- meta_predicate
    program(+, :, -).

rows_with_own_tests(100).               % more would drown the rules around them

%!  program(+Files, -Program) is det.
%!  program(+Files, :Options, -Program) is det.
%
%   Program describes the loaded Files. It is a dict of:
%
%     - code: see definitions.pl.
%     - clauses: a list of clause(Id, Module:Name/Arity, File:Line, Goals),
%       in source order. Goals are the notes that cover the clause.
%     - tables: a list of table(Module:Name/Arity, File:Line, Rows) for the
%       predicates of many facts. Their rows are not in `clauses`.
%     - predicates: all of both that someone wrote, in source order.
%     - goals: a trie from every predicate to the coverage goals of its clauses.
%     - calls: a trie of Caller-Callee. The callee `data` stands for a goal
%       that is known only at run time, and calls whatever is named as data.
%       See unseen_calls.pl for the callee `anything` and the caller `hooks`.
%     - tabled: whether any predicate is tabled.
%
%   Options are max_rows(Count), above which facts are a table, and written(Test).
%   The clauses of a predicate for which call(Test, File, Name) fails are the work
%   of an expansion. They are followed, but are no goals: see add_generated_clause/4.

program(Files, Program) :-
    program(Files, [], Program).

program(Files, Module:Options, program{ code:Code, clauses:Clauses, tables:Tables, predicates:Own,
                                        goals:Goals, calls:Calls, tabled:Tabled }) :-
    rows_with_own_tests(Default),
    option(max_rows(MaxRows), Options, Default),
    maplist(trie_new, [Code, Calls, Names, Goals]),
    findall(PI-Part,
            ( member(File, Files),
              file_part(Files, MaxRows, File, PI, Found),
              PI = _:Name/_,
              (   option(written(Written), Options), \+ call(Module:Written, File, Name)
              ->  Part = generated(Found)
              ;   Part = Found
              )
            ),
            Parts),
    pairs_keys(Parts, Repeated),
    list_to_set(Repeated, PIs),
    findall(PI, ( member(PI-Part, Parts), Part \= generated(_) ), OwnRepeated),
    list_to_set(OwnRepeated, Own),
    forall(( ( member(PI, PIs) ; without_clauses(PIs, PI) ), PI = _:Name/_ ),
           ignore(trie_insert(Names, Name-PI))),
    findall(Ref, member(_-clause(Ref), Parts), Refs),
    foldl(add_clause(Code, Calls, Names), Refs, Clauses, 1, _),
    add_rows(Code, Clauses, Refs),
    forall(member(PI-generated(clause(Ref)), Parts), add_generated(Code, Calls, Names, PI, Ref)),
    findall(table(PI, Place, Rows), member(PI-table(Place, Rows), Parts), Tables),
    forall(( member(PI-Part, Parts), memberchk(Part, [table(_, _), generated(table(_, _))]) ),
           add_table(Code, PI)),
    findall(Callee, hook_callee(Files, Calls, Names, PIs, Callee), Hooked),
    forall(member(Callee, Hooked), ignore(trie_insert(Calls, hooks-Callee))),
    index_goals(Clauses, Goals),
    forall(( member(PI, PIs), \+ trie_lookup(Goals, PI, _) ), trie_insert(Goals, PI, [])),
    (   member(PI, PIs),
        predicate_head(PI, Head),
        predicate_property(Head, tabled)
    ->  Tabled = true
    ;   Tabled = false
    ).

hook_callee(_, Calls, _, PIs, PI) :-
    member(PI, PIs),
    hook(PI, Triggers),
    ( Triggers == any -> true ; calls_one_of(Calls, Triggers) ).
hook_callee(Files, _, Names, _, Callee) :-
    member(File, Files),
    source_file(Module:Head, File),
    library_hook(Files, Module:Head),
    nth_clause(Module:Head, _, Ref),
    clause_property(Ref, source(File)),
    inspecting(clause(_, Body, Ref)),
    ( mentions(Body, Names, Callee) ; may_call_anything(Module:Body), Callee = anything ).

without_clauses(PIs, Module:Name/Arity) :-
    findall(Own, member(Own:_, PIs), Repeated),
    sort(Repeated, Modules),
    member(Module, Modules),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, number_of_clauses(0)),
    \+ predicate_property(Module:Head, multifile),
    \+ predicate_property(Module:Head, imported_from(_)).

predicate_head(Module:Name/Arity, Module:Head) :-
    functor(Head, Name, Arity).

add_table(Code, PI) :-
    predicate_head(PI, Head),
    sample_rows(Head, Samples),
    add_program_table(Code, PI, Samples).

index_goals(Clauses, Goals) :-
    findall(PI-Goal, ( member(clause(_, PI, _, Own), Clauses), member(Goal, Own) ), Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    forall(member(PI-Own, Groups), trie_insert(Goals, PI, Own)).

add_rows(Code, Clauses, Refs) :-
    maplist(keyed_row, Clauses, Refs, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    forall(( member(_-Rows, Groups), Rows = [First-_|_], length(Rows, Count), Count > 6,
             member(Site-Ref, Rows), site_clause(Site, Id)
           ),
           trie_insert(Code, row(Id), row(First, Count, Ref))).

keyed_row(clause(Id, PI, _, _), Ref, PI-(Site-Ref)) :-
    clause_site(Id, Site).

%!  table_row(+Code, +Site, -Row) is semidet.
%
%   Site is the head of a clause in a predicate of many clauses. Row
%   is row(Table, Count, Ref): the site of its first head, its length, and the
%   clause.

table_row(Code, Site, Row) :-
    site_clause(Site, Id),              % Sites have equal low bits, and hash badly.
    clause_site(Id, Site),
    trie_lookup(Code, row(Id), Row).

% Part is clause(Ref) or table(Place, Rows).
file_part(Files, MaxRows, File, PI, Part) :-
    findall(place(Place, Name, Nth)-((Module:Name/Arity)-Found),
            ( source_file(Module:Head, File),
              functor(Head, Name, Arity),
              \+ generated_name(Name),
              \+ sub_atom(Module, 0, _, _, plunit_),
              \+ library_hook(Files, Module:Head),
              predicate_part(Module:Head, MaxRows, File, Place, Nth, Found)
            ),
            Pairs),
    sort(Pairs, Sorted),
    member(_-(PI-Part), Sorted).

predicate_part(Head, MaxRows, File, Place, Nth, Part) :-
    (   fact_table(Head, MaxRows, Rows, Place)
    ->  Nth = 1,
        Part = table(Place, Rows)
    ;   Place = In:Line,
        Part = clause(Ref)
    ),
    nth_clause(Head, Nth, Ref),
    clause_property(Ref, source(File)),
    clause_property(Ref, file(In)),
    clause_property(Ref, line_count(Line)).

library_hook(Files, Module:Head) :-
    predicate_property(Module:Head, multifile),
    Module \== user,
    \+ ( functor(Head, Name, Arity), expansion_hook(Name/Arity, _) ),
    \+ ( module_property(Module, file(Home)), memberchk(Home, Files) ).

generated_name(Name) :-
    member(Prefix, ['$', '__aux', 'unit ']),
    sub_atom(Name, 0, _, _, Prefix).

add_clause(Code, Calls, Names, Ref, clause(Id, PI, File:Line, Goals), Id, Next) :-
    Next is Id + 1,
    clause_property(Ref, predicate(PI)),
    clause_property(Ref, file(File)),
    clause_property(Ref, line_count(Line)),
    add_program_clause(Code, Ref, Id, Facts),
    trie_insert(Code, reference(Id), Ref),
    findall(branch(Site), member(branch(Site), Facts), Branches),
    (   memberchk(fails, Facts)
    ->  Goals = [entered(Id)|Branches]
    ;   Goals = [entered(Id), exited(Id)|Branches]
    ),
    clause_code(Code, Ref, clause(_, _, Head, _, _, _)),
    add_calls(Calls, Names, PI, Head, Facts).

add_generated(Code, Calls, Names, PI, Ref) :-
    add_generated_clause(Code, Ref, Head, Facts),
    add_calls(Calls, Names, PI, Head, Facts).

% No wrapper can see a program evaluate `realtime`, so it counts as a call.
add_calls(Calls, Names, PI, Head, Facts) :-
    forall(( member(calls(Goal), Facts), callee(Goal, Names, Callee) ),
           ignore(trie_insert(Calls, PI-Callee))),
    (   member(calls(Goal), Facts), may_call_anything(Goal)
    ->  ignore(trie_insert(Calls, PI-anything))
    ;   true
    ),
    (   member(data(Sum), Facts), sub_term(Function, Sum), Function == realtime
    ->  ignore(trie_insert(Calls, PI-(system:realtime/0)))
    ;   true
    ),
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
            (   meta_callee(Spec, Name, Arg, Names, Callee)
            ;   Spec == 0, body_goal(Arg, Inner), strip_module(Module:Inner, Home, Plain),
                callee(Home:Plain, Names, Callee)
            )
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
    setup_call_cleanup(trie_new(Seen),
                       ( reach(Program, Roots, Seen),
                         findall(PI, trie_gen(Seen, PI, _), Unsorted)
                       ),
                       trie_destroy(Seen)),
    sort(Unsorted, Predicates).

%!  reach(+Program, +Roots, +Seen) is det.
%
%   Add to the trie Seen the predicates that Roots may call.

reach(Program, Roots, Seen) :-
    maplist(visit(Program.calls, Seen), Roots).

visit(Calls, Seen, PI) :-
    (   trie_insert(Seen, PI, true)
    ->  forall(trie_gen(Calls, PI-Callee), visit(Calls, Seen, Callee))
    ;   true
    ).

%!  defines(+Program, +PI) is semidet.

defines(Program, PI) :-
    trie_lookup(Program.goals, PI, _).

%!  coverage_goals(+Program, +Predicates, -Goals) is det.
%
%   Goals is the ordered set of notes that make Predicates fully covered.

coverage_goals(Program, Predicates, Goals) :-
    findall(Goal,
            ( member(PI, Predicates),
              trie_lookup(Program.goals, PI, Own),
              member(Goal, Own)
            ),
            Unsorted),
    sort(Unsorted, Goals).

%!  groups(+Program, +Roots, -Groups) is det.
%
%   Groups has a number for each of the predicates Roots. Two with different
%   numbers can reach no clause in common.

groups(Program, Roots, Groups) :-
    findall(PI-_, ( PI = data ; trie_gen(Program.goals, PI, _) ), Pairs),
    list_to_assoc(Pairs, Marks),
    reachable(Program, Roots, Reached),
    findall(Caller-Callee,
            ( member(Caller, Reached), trie_gen(Program.calls, Caller-Callee) ),
            Edges),
    maplist(join(Marks), Edges),
    foldl(group(Marks), Roots, Groups, 1, _).

join(Marks, Caller-Callee) :-
    ignore(( get_assoc(Caller, Marks, Mark), get_assoc(Callee, Marks, Mark) )).

group(Marks, Root, Group, Next0, Next) :-
    ignore(get_assoc(Root, Marks, Group)),
    (   var(Group)
    ->  Group = Next0,
        Next is Next0 + 1
    ;   Next = Next0
    ).

%!  uses(+Program, +Names) is semidet.
%
%   Program calls a predicate with one of Names.

uses(Program, Names) :-
    calls_one_of(Program.calls, Names).

calls_one_of(Calls, Names) :-
    trie_gen(Calls, _-(_:Name/_)),
    memberchk(Name, Names),
    !.
