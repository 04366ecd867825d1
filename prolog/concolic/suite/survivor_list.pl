:- module(concolic_survivor_list,
          [ unread_mutants/4,           % +Context, +Ids, +Server, -Mutants
            survivor_list/3             % +Mutants, +Server, -Survivors
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3]).
:- use_module('../exec/budget', [out_of_time/2]).
:- use_module('../exec/probe/mutants', [clause_mutants/3]).
:- use_module('../exec/trace/definitions', [inspecting/1]).
:- use_module(reasons, [mutant_changes/3]).

/** <module> The fork server's part in the score of mutation_score.pl
*/

%!  unread_mutants(+Context, +Ids, +Server, -Mutants) is det.
%
%   Mutants are those of as many of the clauses Ids as there is time for.

unread_mutants(Context, Ids, Server, Mutants) :-
    Code = Server.program.code,
    findall(Mutant,
            ( member(Id, Ids), \+ out_of_time(Context, asserting),
              clause_mutants(Code, Id, Own), member(Mutant, Own)
            ),
            Mutants).

%!  survivor_list(+Mutants, +Server, -Survivors) is det.
%
%   For each of the ordered set Mutants, Survivors has a dict of the `mutant`, the `predicate`,
%   `file` and `line` of its clause, and its `change` in words.

survivor_list(Mutants, Server, Survivors) :-
    findall(Id-(PI-Place), member(clause(Id, PI, Place, _), Server.program.clauses), Pairs),
    list_to_assoc(Pairs, Clauses),
    map_list_to_pairs(arg(1), Mutants, ById),
    group_pairs_by_key(ById, Groups),
    inspecting(foldl(clause_survivors(Server.program.code, Clauses), Groups, Survivors, [])).

clause_survivors(Code, Clauses, Id-Mutants, Survivors0, Survivors) :-
    get_assoc(Id, Clauses, Clause),
    mutant_changes(Code, Mutants, Changes),
    maplist(survivor(Clause), Mutants, Changes, Own),
    append(Own, Survivors, Survivors0).

survivor(PI-(File:Line), Mutant, Change, _{mutant:Mutant, predicate:PI, file:File, line:Line, change:Change}).
