:- module(concolic_changed,
          [ changes/3,                  % +NewHost, +OldHost, -Changes
            unentered/3                 % +Changes, +Notes, -Clauses
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, partition/4]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module(library(ordsets), [ord_memberchk/2, ord_symdiff/3]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module('../common/counters').
:- use_module('../process/peers').

/** <module> The clauses in which two versions differ

"No difference found" says nothing of a clause that no input has entered. A clause is _changed_ if
the other version lacks it, or has it in another place among the clauses that they share.
Layout, comments and the names of variables change nothing.
*/

%!  changes(+NewHost, +OldHost, -Changes) is det.
%
%   Changes is a dict of the changed `predicates`, each Name/Arity, and `clauses`. That has New-Old
%   for each edit. Either is `none` or Note-Clause, as for watch_clauses/3. The fork servers watch those
%   from now on.

changes(New, Old, changes{predicates:Predicates, clauses:Edits}) :-
    ask_both(New-Old, predicate_prints, predicate_prints, NewPrints, OldPrints),
    ord_symdiff(NewPrints, OldPrints, Different),
    pairs_keys(Different, Repeated),
    sort(Repeated, Suspects),
    ask_both(New-Old, clause_prints(Suspects), clause_prints(Suspects), NewGroups, OldGroups),
    aligned(Suspects, NewGroups, OldGroups, Lists),
    append(Lists, Edits),
    findall(PI, ( member(Edit, Edits), arg(_, Edit, _-clause(_:PI, _, _)) ), Changed),
    sort(Changed, Predicates),
    foldl(side(1), Edits, NewClauses-NewNotes, []-[]),
    foldl(side(2), Edits, OldClauses-OldNotes, []-[]),
    ask_both(New-Old, watch_clauses(NewClauses), watch_clauses(OldClauses), NewNotes, OldNotes),
    findall(old(Note), member(Note, OldNotes), Notes, NewNotes),
    request(New, ask(concolic_fingerprints:watch_notes(Notes)), _).

ask_both(New-Old, Question, OldQuestion, Reply, OldReply) :-
    post(New, ask(concolic_fingerprints:Question)),
    post(Old, ask(concolic_fingerprints:OldQuestion)),
    collect(New, Reply),
    collect(Old, OldReply).

side(Side, Edit, Clauses0-Notes0, Clauses-Notes) :-
    (   arg(Side, Edit, Note-Clause)
    ->  Clauses0-Notes0 = [Clause|Clauses]-[Note|Notes]
    ;   Clauses0-Notes0 = Clauses-Notes
    ).

aligned([], _, _, []).
aligned([PI|PIs], NewGroups0, OldGroups0, [Edits|Lists]) :-
    group(PI, News, NewGroups0, NewGroups),
    group(PI, Olds, OldGroups0, OldGroups),
    edits(News, Olds, Edits),
    aligned(PIs, NewGroups, OldGroups, Lists).

group(PI, Prints, Groups0, Groups) :-
    ( Groups0 = [PI-Prints|Groups] -> true ; Prints-Groups = []-Groups0 ).

% The first clause that has come is taken for an edit of the first that has gone, and so on.
edits(News, Olds, Edits) :-
    shared(News, Olds, NewShared, Added),
    shared(Olds, News, OldShared, Removed),
    foldl(moved, NewShared, OldShared, Edits, Others),
    paired(Added, Removed, Others).

shared(Prints, Others, Shared, Own) :-
    trie_new(Counts),
    forall(member(Hash-_, Others), count(Counts, there(Hash), _)),
    partition(is_there(Counts), Prints, Shared, Own),
    trie_destroy(Counts).

is_there(Counts, Hash-_) :-
    trie_lookup(Counts, there(Hash), There),
    count(Counts, here(Hash), Earlier),
    Earlier < There.

moved(Hash-Clause, OldHash-_) -->
    ( { Hash == OldHash } -> [] ; [(_-Clause)-none] ).

paired([], [], Edits) => Edits = [].
paired(Added0, Removed0, Edits) =>
    Edits = [New-Old|More],
    first(Added0, New, Added),
    first(Removed0, Old, Removed),
    paired(Added, Removed, More).

first([], none, []).
first([_-Clause|Prints], _-Clause, Prints).

%!  unentered(+Changes, +Notes, -Clauses) is det.
%
%   Notes is the ordered set of those that judged runs have made. Clauses has a dict of `version`,
%   `predicate`, `file` and `line` for each edit that they leave untried. That is its new
%   clause, or if that has been entered its old one.

unentered(Changes, Notes, Clauses) :-
    findall(_{version:Version, predicate:PI, file:File, line:Line},
            ( member(New-Old, Changes.clauses),
              (   New = Note-Clause, \+ ord_memberchk(Note, Notes)
              ->  Version = new
              ;   Old = Note-Clause, \+ ord_memberchk(old(Note), Notes),
                  Version = old
              ),
              Clause = clause(PI, _, File:Line)
            ),
            Unsorted),
    sort(line, @=<, Unsorted, ByLine),
    sort(file, @=<, ByLine, ByFile),
    sort(version, @=<, ByFile, Clauses).
