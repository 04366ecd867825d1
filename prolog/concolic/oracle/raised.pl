:- module(concolic_raised,
          [ raised/3,                   % +Group, -Result, -Error
            provoked/4,                 % +Group, :Suspect, -Result, -Error
            error_finding/5             % +Group, +Result, +Error, +Fields, -Finding
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../common/literal', [writable/1]).
:- use_module('../common/portable', [portable/2]).
:- use_module('../exec/probe/instrument', [plain_rule/2, probed_name/2]).
:- use_module('../exec/trace/definitions', [inspecting/1]).
:- use_module('../input/mode_syntax', [mode_entry/4]).
:- use_module(evidence).

/** <module> Where an error comes from

An error names at most the built-in that raised it. To learn the clause and the goal, the input is run
again with a hook on exceptions, which looks up the stack for the nearest clause of the program.
*/

errors_per_entry(60).

:- meta_predicate provoked(+, 1, -, -).
:- public watching/3, note_error/2.

%!  raised(+Group, -Result, -Error) is nondet.
%
%   A native run of Result ends in an error that no throw/1 has raised. Error is a dict of its
%   `formal` term, the `call` of the built-in or undefined predicate, and the program's `clause`.

raised(Group, Result, Error) :-
    member(Results, Group.all),
    errors_per_entry(Most),
    limit(Most, ( member(Result, Results), subsumes_term(threw(error(_, _)), Result.ending) )),
    error_of(Group, Result, Error).

%!  provoked(+Group, :Suspect, -Result, -Error) is nondet.
%
%   As raised/3, for a clause that the search may not have got through. If call(Suspect, Module:Rule)
%   holds, its own head is called: as it stands, and with a few values for its variables.

provoked(Group, Suspect, Result, Error) :-
    reached_predicate(Group, Module:Name/Arity),
    functor(General, Name, Arity),
    predicate_property(Module:General, number_of_rules(Rules)),
    Rules > 0,
    nth_clause(Module:General, _, Ref),
    inspecting(plain_rule(Ref, Rule)),
    clause_property(Ref, module(Home)),
    \+ \+ call(Suspect, Home:Rule),
    mode_entry(lenient, Module, Name/Arity, Entry),
    arg(2, Rule, Head),
    once(( filled_in(Head), unsearched(Entry, Head, Result), error_of(Group, Result, Error), Error.clause == Ref )).

filled_in(_).
filled_in(Head) :-
    Head =.. [_|Arguments],
    ( append(Inputs, [_], Arguments) ; Inputs = Arguments ),
    term_variables(Inputs, [Variable|Variables]),
    member(Variable, [1, a, [a], []]),
    maplist(=(Variable), Variables).

error_of(Group, Result, Error) :-
    result_goal(Result, Goal),
    remembered(Group, raised(Result.entry.module:Goal), Found, first_raised(Group, Result, Goal, Found)),
    Found = raised(Formal, Call, Id),
    trie_lookup(Group.context.code, reference(Id), Ref),
    Error = error{formal:Formal, call:Call, clause:Ref, id:Id}.

first_raised(Group, Result, Goal, Raised) :-
    duplicate_term(last(none), Last),
    native_run(Group, Result, Goal, [around(concolic_raised:watching(Group.context.code, Last))], Run),
    subsumes_term(threw(error(_, _)), Run.ending),
    Run.ending = threw(error(Formal, _)),
    callable(Formal),
    writable(Formal),
    Last = last(Raised),
    Raised = raised(Noted, _, _),
    Noted =@= Formal.

% The end of the run takes the hook away. Its name changed in SWI-Prolog 9.1.
watching(Code, Last, Goal) :-
    b_setval('$concolic_raised', Code-Last),
    Note = concolic_raised:note_error(Ball, Frame),
    (   current_prolog_flag(version, Version), Version < 90100
    ->  asserta((user:prolog_exception_hook(Ball, _, Frame, _) :- Note, fail))
    ;   asserta((prolog:prolog_exception_hook(Ball, _, Frame, _, _) :- Note, fail))
    ),
    current_prolog_flag(last_call_optimisation, Optimise),
    setup_call_cleanup(set_prolog_flag(last_call_optimisation, false),
                       Goal,
                       set_prolog_flag(last_call_optimisation, Optimise)).

% To throw an error again leaves the note of where it came from.
note_error(Ball, Frame) :-
    subsumes_term(error(_, _), Ball),
    Ball = error(Formal, _),
    nb_current('$concolic_raised', Code-Last),
    prolog_frame_attribute(Frame, goal, Qualified),
    strip_module(Qualified, _, Goal),
    Goal \= throw(_),
    Formal \= resource_error(_),
    program_clause(Code, Frame, Id),
    portable(Formal-Goal, Plain-Call),
    nb_setarg(1, Last, raised(Plain, Call, Id)).

program_clause(Code, Frame, Id) :-
    (   frame_clause(Code, Frame, Found)
    ->  Id = Found
    ;   prolog_frame_attribute(Frame, parent, Parent),
        program_clause(Code, Parent, Id)
    ).

% What runs is the instrumented copy of the clause: see probes.pl.
frame_clause(Code, Frame, Id) :-
    prolog_frame_attribute(Frame, clause, Running),
    clause_property(Running, predicate(Module:Copy/Arity)),
    (   Module:Copy == concolic_probes:probed_body
    ->  clause(concolic_probes:probed_body(Id, _, _), _, Running)
    ;   atom(Copy),
        probed_name(Name, Copy),
        functor(Head, Name, Arity),
        nth_clause(_, Nth, Running),
        nth_clause(Module:Head, Nth, Ref),
        trie_lookup(Code, Ref, clause(Id, _, _, _, _, _))
    ).

%!  error_finding(+Group, +Result, +Error, +Fields, -Finding) is det.
%
%   As finding/4, for one whose cause is the Error of that built-in in that clause.

error_finding(Group, Result, Error, Fields, Finding) :-
    _{formal:Formal, call:Call, clause:Ref, id:Id} :< Error,
    functor(Formal, What, _, _),
    functor(Call, Name, Arity, _),
    put_dict(Fields, _{class:bug, cause:error(Id, Name/Arity, What), symptom:throws(Formal, Id)}, All),
    finding(Group, Result, All, Found),
    at_clause(Ref, Found, Finding).
