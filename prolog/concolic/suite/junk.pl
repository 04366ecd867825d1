:- module(concolic_junk,
          [ without_junk/3,             % +Context, +Results0, -Results
            junk/2                      % +Context, +Result
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, include/3, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../exec/probe/instrument', [plain_rule/2]).
:- use_module('../exec/reached', [coverage_goal/1]).
:- use_module('../exec/status', [vague_input/2]).
:- use_module('../exec/trace/definitions', [inspecting/1]).

/** <module> Results that say more about our guess of an input than about the program

Where nobody has said what an input may be, most that we try are junk. That the program fails on
one, or that a built-in objects to it, is no behaviour that its author would want to keep. It is if
the program looks for such an input, and throws an error of its own.
*/

%!  without_junk(+Context, +Results0, -Results) is det.
%
%   A junk result keeps only its coverage, and so gets a test only if no other input enters some code.
%   Nor does a call get one just for failing, unless its types or determinism are declared.

without_junk(Context, Results0, Results) :-
    ( Context.paths == true -> Results = Results0 ; maplist(worthwhile(Context), Results0, Results) ).

worthwhile(Context, Result0, Result0.put(goals, Goals)) :-
    (   junk(Context, Result0)
    ->  include(coverage_goal, Result0.goals, Goals)
    ;   guessed(Result0.entry), Result0.entry.det == unknown
    ->  exclude(subsumes_term(outcome(_, fails)), Result0.goals, Goals)
    ;   Goals = Result0.goals
    ).

guessed(Entry) :-
    ( get_dict(guessed, Entry, _) -> true ; once(vague_input(Entry, _)) ).

%!  junk(+Context, +Result) is semidet.

junk(Context, Result) :-
    _{count:0, ending:threw(Ball), entry:Entry, goals:Goals} :< Result,
    subsumes_term(error(_, _), Ball),
    arg(1, Ball, Formal),
    callable(Formal),
    functor(Formal, Name, _, _),
    memberchk(Name, [ type_error, domain_error, instantiation_error, uninstantiation_error, existence_error,
                      determinism_error ]),
    guessed(Entry),
    \+ memberchk(seed(_, _), Goals),
    \+ ( member(entered(Id), Goals), throws(Context.code, Id, Name) ).

% The clause has a goal that could raise an error of this name.
throws(Code, Id, Name) :-
    trie_lookup(Code, reference(Id), Ref),
    inspecting(plain_rule(Ref, rule(_, _, Body))),
    sub_term(Goal, Body),
    callable(Goal),
    functor(Goal, Called, _, _),
    memberchk(Called, [Name, must_be]),
    !.
