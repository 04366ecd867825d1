:- module(concolic_probes,
          [ install_probes/1,           % +Program
            probes_installed/0,
            covering/2,                 % :Goal, -Notes
            covered_notes/1,            % -Notes
            probe_note/2,               % ?Probe, ?Note
            has_probe/1                 % +Note
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/2]).
:- use_module(library(lists), [last/2, member/2]).
:- use_module(library(prolog_wrap), [current_predicate_wrapper/4, wrap_predicate/4]).
:- use_module('../../common/bodies', [subgoals/4]).
:- use_module('../trace/definitions', [inspecting/1]).
:- use_module(instrument).
:- use_module(signals).

/** <module> Coverage of natively run code

The program's clauses stay as they are, for clause/2 and for the interpreter to
read. Each static predicate gets an _instrumented copy_ with probes, and a wrapper that sends
every call there, whoever makes it. Copies call each other directly.

The clauses of a dynamic predicate come and go. Its wrapper finds them with
clause/3, and runs the probed body of those that the program started with.
*/

:- meta_predicate
    covering(0, -).

:- dynamic
    probe_note/2,
    probed_place/1,                     % the clause or site of a note
    probed_clause/2,                    % Ref, Id: of a dynamic predicate
    pending/1.                          % a clause to compile

:- multifile probed_body/3.             % Id, Head, Choice
:- public call_dynamic/1, compile_pending/0, original_error/2.

%!  install_probes(+Program) is det.
%
%   Put probes on the clauses of Program. This lasts as long as the process,
%   and can be done only once.

install_probes(Program) :-
    setup_call_cleanup(( trie_new(Goals), trie_new(Copied) ),
                       inspecting(install_probes(Program, Goals, Copied)),
                       maplist(trie_destroy, [Goals, Copied])).

% All is read before anything is changed, as we may be using these predicates.
install_probes(Program, Goals, Copied) :-
    findall(PI, member(clause(_, PI, _, _), Program.clauses), Repeated),
    sort(Repeated, PIs),
    findall(Kind-Head, ( member(PI, PIs), predicate_kind(PI, Head, Kind) ), Predicates),
    forall(member(clause(Id, _, _, Own), Program.clauses), trie_insert(Goals, Id, Own)),
    forall(( member(static-(Module:Head), Predicates),
             \+ predicate_property(Module:Head, wrapped(_)),
             functor(Head, Name, Arity)
           ),
           trie_insert(Copied, Module:Name/Arity, true)),
    foldl(probe_predicate(Program.code, Goals, Copied), Predicates,
          probes(1, Pairs), probes(_, [])),
    forall(member(Probe-Note, Pairs), add_probe(Probe, Note)),
    compile_copies,
    hide_copies_in_errors,
    maplist(redirect, Predicates).

add_probe(Probe, Note) :-
    assertz(probe_note(Probe, Note)),
    arg(1, Note, Place),
    assertz(probed_place(Place)).

% clause/3 cannot stand in for a call of a dynamic predicate that is transparent
% or has `=>` rules. These go without probes.
predicate_kind(Module:Name/Arity, Module:Head, Kind) :-
    atom(Name),
    functor(Head, Name, Arity),
    (   predicate_property(Module:Head, dynamic)
    ->  \+ predicate_property(Module:Head, ssu),
        \+ predicate_property(Module:Head, transparent),
        Kind = (dynamic)
    ;   Kind = static
    ).

probe_predicate(Code, Goals, Copied, Kind-Head, Probes0, Probes) :-
    findall(Ref, nth_clause(Head, _, Ref), Refs),
    foldl(probe_clause(Code, Goals, Copied, Kind), Refs, Probes0, Probes).

probe_clause(Code, Goals, Copied, Kind, Ref, Probes0, Probes) :-
    (   trie_lookup(Code, Ref, clause(Id, _, _, _, _, _)),
        trie_lookup(Goals, Id, Own)
    ->  true
    ;   Own = []
    ),
    clause_property(Ref, module(Module)),
    clause_property(Ref, predicate(Owner:_)),
    plain_rule(Ref, Plain),
    probed_rule(Plain, context(Module, Kind, Copied), Own, rule(Neck, Head, Body), Probes0, Probes),
    (   Kind == static
    ->  probed_goal(Head, Copy),
        Clause =.. [Neck, Owner:Copy, Body],
        assertz(pending(Module:Clause))
    ;   Own == []
    ->  true
    ;   cutting_to(Choice, Body, Cutting),
        assertz(probed_clause(Ref, Id)),
        assertz(pending(Module:(concolic_probes:probed_body(Id, Head, Choice) :- Cutting)))
    ).

% Only clauses that are loaded are compiled as the originals were.
compile_copies :-
    setup_call_cleanup(open_string(":- compile_pending.", In),
                       ( set_stream(In, file_name('$probes')),
                         load_files(concolic_probes:'$probes', [stream(In), silent(true)])
                       ),
                       close(In)).

compile_pending :-
    findall(Clause, retract(pending(Clause)), Clauses),
    style_check(-discontiguous),
    set_prolog_flag(optimise, false),
    compile_aux_clauses(Clauses).

redirect(static-(Module:Head)) :-
    probed_goal(Head, Copy),
    functor(Copy, Name, Arity),
    (   predicate_property(Module:Head, meta_predicate(Spec))
    ->  probed_goal(Spec, CopySpec),
        meta_predicate(Module:CopySpec)
    ;   predicate_property(Module:Head, transparent)
    ->  module_transparent(Module:Name/Arity)
    ;   true
    ),
    (   predicate_property(Module:Head, det)
    ->  det(Module:Name/Arity)
    ;   true
    ),
    wrap_innermost(Module:Head, Module:Copy).
redirect((dynamic)-Head) :-
    wrap_innermost(Head, concolic_probes:call_dynamic(Head)).

% Tabling is a wrapper too, and has to stay around Goal.
wrap_innermost(Head, Goal) :-
    (   predicate_property(Head, wrapped(Names)),
        last(Names, Name),
        current_predicate_wrapper(Head, Name, Wrapped, Body)
    ->  Wrapped = Goal,
        wrap_predicate(Head, Name, _, Body)
    ;   wrap_predicate(Head, concolic_probes, _, Goal)
    ).

call_dynamic(Module:Head) :-
    prolog_current_choice(Choice),
    clause(Module:Head, Body, Ref),
    (   probed_clause(Ref, Id)
    ->  probed_body(Id, Head, Choice)
    ;   Body == true
    ->  true
    ;   cutting_to(Choice, Body, Cutting),
        call(Module:Cutting)
    ).

% The cuts of the clause go back to Choice.
cutting_to(Choice, !, Goal) => Goal = prolog_cut_to(Choice).
cutting_to(Choice, Body, Goal), subgoals(Body, control, Parts, Rebuilt) =>
    maplist(part_cutting_to(Choice), Parts),
    Goal = Rebuilt.
cutting_to(Choice, Module:B0, Goal) => Goal = Module:B, cutting_to(Choice, B0, B).
cutting_to(_, Goal0, Goal) => Goal = Goal0.

part_cutting_to(Choice, part(Old, New, Cut)) :-
    ( Cut == transparent -> cutting_to(Choice, Old, New) ; New = Old ).


                 /*******************************
                 *            ERRORS            *
                 *******************************/

% The system names the running predicate in some errors. The hook moved in 9.1.
hide_copies_in_errors :-
    Rename = concolic_probes:original_error(Error0, Error),
    (   current_prolog_flag(version, Version), Version < 90100
    ->  asserta((user:prolog_exception_hook(Error0, Error, _, _) :- Rename))
    ;   asserta((prolog:prolog_exception_hook(Error0, Error, _, _, _) :- Rename))
    ).

original_error(error(Formal0, Context0), error(Formal, Context)) :-
    original(Formal0, Formal),
    original(Context0, Context),
    Formal-Context \== Formal0-Context0.

original(existence_error(matching_rule, Goal0), Term) =>
    Term = existence_error(matching_rule, Goal), original_culprit(Goal0, Goal).
original(determinism_error(Culprit0, Det, Found, Why), Term) =>
    Term = determinism_error(Culprit, Det, Found, Why), original_culprit(Culprit0, Culprit).
original(context(PI0, Message), Term) =>
    Term = context(PI, Message), original_culprit(PI0, PI).
original(Term0, Term) => Term = Term0.

original_culprit(Module:Copy, Culprit) => Culprit = Module:Plain, original_culprit(Copy, Plain).
original_culprit(Copy/Arity, Culprit), atom(Copy), probed_name(Name, Copy) => Culprit = Name/Arity.
original_culprit(Copy, Culprit), callable(Copy), probed_goal(Goal, Copy) => Culprit = Goal.
original_culprit(Other, Culprit) => Culprit = Other.


                 /*******************************
                 *           COVERAGE           *
                 *******************************/

%!  probes_installed is semidet.

probes_installed :-
    \+ \+ probe_note(_, _).

%!  probe_note(?Probe, ?Note) is nondet.
%
%   To pass Probe is to cover Note: entered(Id), exited(Id) or branch(Site).

%!  has_probe(+Note) is semidet.

has_probe(Note) :-
    arg(1, Note, Place),
    \+ \+ probed_place(Place).

%!  covering(:Goal, -Notes) is semidet.
%
%   Call Goal once. Notes is the ordered set of what it covered. If Goal fails
%   or throws, so does this, and covered_notes/1 has the Notes.

covering(Goal, Notes) :-
    current_prolog_flag(max_tagged_integer, Unbounded),
    setup_call_cleanup(start_probes(Unbounded), once(Goal), stop_probes(_)),
    covered_notes(Notes).

%!  covered_notes(-Notes) is det.
%
%   Notes is the ordered set of what this thread's last probed run covered.

covered_notes(Notes) :-
    passed_probes(Probes),
    findall(Note, ( member(Probe, Probes), probe_note(Probe, Note) ), Unsorted),
    sort(Unsorted, Notes).
