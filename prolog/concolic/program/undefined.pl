:- module(concolic_undefined,
          [ left_to_facts/2,            % +Program, ?PI
            is_asserted/2,              % +Program, +PI
            nearest_predicate/3         % +Program, +PI, -Nearest
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2, min_member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../exec/trace/definitions', [inspecting/1]).

/** <module> Predicates that the program calls, and does not define

A rule base may leave its facts to whoever loads it. Any other such call is a mistake: a slip
in the name, an argument too few, or a missing import.
*/

%!  left_to_facts(+Program, ?PI) is nondet.
%
%   Program calls the undefined PI in module `user`, never asserts it, and has nothing that it
%   could have meant instead.

left_to_facts(Program, user:Name/Arity) :-
    distinct(Name/Arity, trie_gen(Program.calls, _-(user:Name/Arity))),
    functor(Head, Name, Arity),
    \+ predicate_property(user:Head, defined),
    \+ nearest_predicate(Program, user:Name/Arity, _),
    \+ is_asserted(Program, user:Name/Arity).

%!  is_asserted(+Program, +PI) is semidet.
%
%   Program has a goal that would create PI as a dynamic predicate.

is_asserted(Program, _:Name/Arity) :-
    member(Creator, [assert/1, asserta/1, assertz/1, asserta/2, assertz/2, retractall/1, (dynamic)/1]),
    trie_gen(Program.calls, (Module:Caller/CallerArity)-(_:Creator)),
    functor(Head, Caller, CallerArity),
    inspecting(findall(Body, clause(Module:Head, Body), Bodies)),
    sub_term(Goal, Bodies),
    compound(Goal),
    compound_name_arity(Goal, Verb, Count),
    Verb/Count == Creator,
    arg(1, Goal, Clause),
    sub_term(Part, Clause),
    ( Part == Name/Arity ; callable(Part), functor(Part, Name, Arity, _) ),
    !.

%!  nearest_predicate(+Program, +PI, -Nearest) is semidet.
%
%   Nearest is a predicate of Program whose name is that of PI, or has the same arity and a name
%   that is a slip or two away.

nearest_predicate(Program, _:Name/Arity, Nearest) :-
    atom(Name),
    atom_codes(Name, Codes),
    length(Codes, Length),
    Most is min(2, Length // 4),
    findall(Slips-Gap-PI,
            ( member(PI, Program.predicates),
              PI = _:Other/OtherArity,
              atom(Other),
              Gap is abs(Arity - OtherArity),
              ( Gap =:= 0 -> Allowed = Most ; Allowed = 0 ),
              atom_codes(Other, OtherCodes),
              once(( between(0, Allowed, Slips), within_slips(Slips, Codes, OtherCodes) ))
            ),
            Candidates),
    min_member(_-_-Nearest, Candidates).

within_slips(_, Codes, Codes).
within_slips(Slips, [Code|Codes], [Code|Others]) :-
    Slips > 0,
    !,
    within_slips(Slips, Codes, Others).
within_slips(Slips, Codes0, Others0) :-
    Slips > 0,
    Fewer is Slips - 1,
    slip(Codes0, Others0, Codes, Others),
    within_slips(Fewer, Codes, Others).

% A letter is added, lost, changed, or swapped with the next.
slip([_|Codes], Others, Codes, Others).
slip(Codes, [_|Others], Codes, Others).
slip([_|Codes], [_|Others], Codes, Others).
slip([A, B|Codes], [B, A|Others], Codes, Others).
