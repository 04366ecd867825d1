:- module(concolic_accepted,
          [ with_acceptance/2           % +Findings0, -Findings
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../common/truth').
:- use_module('../program/encoding', [file_bytes/2]).

/** <module> Comments that accept a finding

    % concolic: accept choice_point, as every caller cuts.
    larger(A, B, A) :- A >= B.

The comment stands above any clause of the predicate, with only comments, blank lines and
directives between them. The first word is the kind, and the rest is for the reader.
*/

%!  with_acceptance(+Findings0, -Findings) is det.
%
%   Each of Findings says whether it is `accepted`.

with_acceptance(Findings0, Findings) :-
    findall(File, ( member(Finding, Findings0), Finding.place = File:_ ), Repeated),
    sort(Repeated, Files),
    findall(Accepted, ( member(File, Files), accepted(File, Accepted) ), All),
    maplist(marked(All), Findings0, Findings).

marked(All, Finding, Finding.put(accepted, Accepted)) :-
    _{kind:Kind, predicate:PI} :< Finding,
    truth(( member(accepted(Kind, Place), All), has_clause(PI, Place) ), Accepted).

has_clause(Module:Name/Arity, File:Line) :-
    functor(Head, Name, Arity),
    nth_clause(Module:Head, _, Ref),
    clause_property(Ref, line_count(Line)),
    clause_property(Ref, file(File)).

accepted(File, accepted(Kind, File:Line)) :-
    exists_file(File),
    file_bytes(File, Text),
    once(sub_string(Text, _, _, _, "concolic:")),
    split_string(Text, "\n", "\r \t", List),
    Lines =.. [lines|List],
    arg(Number, Lines, Comment),
    accepts(Comment, Kind),
    once(( between(Number, inf, Line), \+ ( arg(Line, Lines, Next), precedes_clause(Next) ) )).

accepts(Line, Kind) :-
    string_concat("%", Comment, Line),
    normalize_space(string(Plain), Comment),
    split_string(Plain, " ", ".,:;", ["concolic", "accept", Word|_]),
    atom_string(Kind, Word).

precedes_clause("").
precedes_clause(Line) :-
    member(Start, ["%", ":-"]),
    string_concat(Start, _, Line).
