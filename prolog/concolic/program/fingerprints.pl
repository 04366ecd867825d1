:- module(concolic_fingerprints,
          [ predicate_prints/2,         % +Server, -Prints
            clause_prints/3,            % +Predicates, +Server, -Prints
            watch_clauses/3,            % +Clauses, +Server, -Notes
            watch_notes/3               % +Notes, +Server, -Reply
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [member/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../common/counters', [trie_replace/3]).
:- use_module('../common/portable').
:- use_module('../exec/trace/definitions').

/** <module> A fork server's part in telling which clauses have changed

Two versions are in two processes, so each gives _prints_ of its code, which are hashes.
driver/changed.pl compares them. A predicate is known by its name and arity, as a module may
have been renamed.
*/

steered_rows(50).                       % of a table; each costs a flip

%!  predicate_prints(+Server, -Prints) is det.
%
%   Prints is the ordered set of Name/Arity-Hash, also for the predicates that an expansion wrote.

predicate_prints(Server, Prints) :-
    inspecting(findall(Name/Arity-Hash,
                       ( trie_gen(Server.program.goals, Module:Name/Arity, _),
                         functor(Head, Name, Arity),
                         findall(Own, ( rule(Module:Head, Rule), variant_hash(Rule, Own) ), Hashes),
                         variant_sha1(Hashes, Hash)
                       ),
                       Unsorted)),
    sort(Unsorted, Prints).

%!  clause_prints(+Predicates, +Server, -Prints) is det.
%
%   Predicates is an ordered set of Name/Arity. Prints pairs each that the program has with a list
%   of Hash-clause(PI, Nth, File:Line), in the order of its clauses.

clause_prints(Predicates, Server, Prints) :-
    findall(Name/Arity-Module, trie_gen(Server.program.goals, Module:Name/Arity, _), Unsorted),
    sort(Unsorted, Owners),
    inspecting(findall(PI-Print,
                       ( member(PI-Module, Owners),
                         ord_memberchk(PI, Predicates),
                         clause_print(Module:PI, Print)
                       ),
                       Pairs)),
    group_pairs_by_key(Pairs, Prints).

clause_print(Module:Name/Arity, Hash-clause(Module:Name/Arity, Nth, File:Line)) :-
    functor(Head, Name, Arity),
    nth_clause(Module:Head, Nth, Ref),
    clause_property(Ref, file(File)),
    clause_property(Ref, line_count(Line)),
    rule(Module:_, Rule, Ref),
    rewritten(anywhere(Module), Rule, Neutral),
    variant_sha1(Neutral, Hash).

% The keys of a dict lie in an order of their process.
anywhere(Own, Module:Term, Neutral), Module == Own =>
    rewrite(anywhere(Own), Term, Neutral).
anywhere(Own, Dict, Neutral), is_dict(Dict) =>
    dict_pairs(Dict, Tag, Pairs),
    rewrite(anywhere(Own), '$dict'(Tag, Pairs), Neutral).
anywhere(_, _, _) =>
    fail.

%!  watch_clauses(+Clauses, +Server, -Notes) is det.
%
%   From now on, a traced run that enters one of Clauses makes its note in Notes. That is
%   entered(Id), or changed(Nth) for the row of a table or a clause that an expansion wrote.
%   The search is steered to such rows.

watch_clauses(Clauses, Server, Notes) :-
    foldl(watch_clause(Server.program.code), Clauses, Notes, 1, _).

watch_clause(Code, clause(Module:Name/Arity, Nth, _), Note, Number, Next) :-
    Next is Number + 1,
    functor(Head, Name, Arity),
    nth_clause(Module:Head, Nth, Ref),
    (   trie_lookup(Code, table(Module:Name/Arity), Samples)
    ->  Note = changed(Number),
        trie_insert(Code, watched_row(Ref), Note),
        trie_update(Code, has_watched_rows, true),
        steered_rows(Most),
        ( Number =< Most -> trie_replace(Code, table(Module:Name/Arity), [Ref|Samples]) ; true )
    ;   clause_code(Code, Ref, clause(Id, Neck, CHead, SHead, Choice, Body)),
        (   Id > 0
        ->  Note = entered(Id)
        ;   Note = changed(Number),
            trie_replace(Code, Ref, clause(Id, Neck, CHead, SHead, Choice, (concolic_trace:note(Note), Body)))
        )
    ).

%!  watch_notes(+Notes, +Server, -Reply) is det.
%
%   From now on, it is a feature of a judged run that it makes one of Notes.

watch_notes(Notes, Server, true) :-
    forall(member(Note, Notes), trie_update(Server.program.code, watched(Note), true)).
