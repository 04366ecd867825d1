:- module(concolic_translate,
          [ translate_clause/4,         % +Ref, +Id, -Clause, -Facts
            translate_goal/4,           % +Module, +C, ?S, -Code
            clause_site/2,              % +Id, -Site
            site_clause/2,              % +Site, -Id
            inlined_constraint/1,       % +Goal
            open_control/1,             % @Goal
            system_goal/2               % +Module, +Goal
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(builtins).
:- use_module('models/models', [family/1]).
:- use_module(symbolic).
:- set_prolog_flag(optimise, true).

/** <module> From a goal to the code that runs it twice

A concrete goal and its symbolic copy become one Prolog goal. Control
constructs become themselves, so backtracking, if-then-else and negation are
the system's own. The other goals become calls into the interpreter.

    p(X) :- ( X > 0 -> q(X) ; true ).

has, apart from notes of how far it gets, the body

    (   comparison(Site1, >, X, 0, SX, 0)
    ->  note(branch(Site2)), call_predicate(Site3, user, q(X), q(SX))
    ;   note(branch(Site4))
    )

A _site_ is an integer that names a head, goal or branch. It is positive in
a clause of the program, and negative in other code. The branches of a lambda,
or of any goal that is put together at run time, are no coverage, but each is
a case worth a test.
*/

%!  clause_site(+Id, -Site) is det.
%!  site_clause(+Site, -Id) is det.
%
%   The site of the head of a clause, and the clause that a site is in.

clause_site(Id, Site) :-
    Site is Id << 20.

site_clause(Site, Id) :-
    Id is Site >> 20.

%!  translate_clause(+Ref, +Id, -Clause, -Facts) is det.
%
%   Clause is clause(Id, Neck, CHead, SHead, Choice, Code), where a cut in
%   Code cuts back to Choice. Facts lists branch(Site), calls(Module:Goal)
%   and, for unifications and tests, data(Goal). It has `fails` if the body
%   cannot succeed.

translate_clause(Ref, Id, clause(Id, Neck, Head, SHead, Choice, Code), Facts) :-
    clause_property(Ref, predicate(Owner:_)),
    clause_property(Ref, module(Module)),
    rule(Owner:_, Rule, Ref),
    rule_parts(Rule, Neck, QHead, Guard, Body),
    strip_module(QHead, _, Head),
    duplicate_term(Head-Guard-Body, SHead-SGuard-SBody),
    clause_site(Id, Site),
    (   compiled_closure(Head)
    ->  Written = true,
        Entered = concolic_trace:note_case(Site)
    ;   Written = false,
        Entered = concolic_interpreter:entered(Id)
    ),
    Where = where(Module, prolog_cut_to(Choice), sites(Site, Written)),
    phrase(( goal(Guard, SGuard, Where, GuardCode),
             goal(Body, SBody, Where, BodyCode),
             outlook(Body)
           ), Facts),
    (   Neck == (=>)
    ->  Code = ( Entered, GuardCode, prolog_cut_to(Choice), BodyCode )
    ;   Code = ( Entered, BodyCode )
    ).

% What library(yall) and library(apply_macros) make of a goal of the program.
compiled_closure(Head) :-
    functor(Head, Name, _, _),
    member(Prefix, ['__aux_yall_', '__aux_maplist']),
    sub_atom(Name, 0, _, _, Prefix).

rule_parts(_:Rule, Neck, Head, Guard, Body) :-
    !,
    rule_parts(Rule, Neck, Head, Guard, Body).
rule_parts((Head :- Body), :-, Head, true, Body) :- !.
rule_parts((Head, Guard => Body), =>, Head, Guard, Body) :- !.
rule_parts((Head => Body), =>, Head, true, Body) :- !.
rule_parts(?=>(Head, Body), ?=>, Head, true, Body) :- !.
rule_parts(Head, :-, Head, true, true).

outlook(Body) -->
    (   { never_succeeds(Body) }
    ->  [fails]
    ;   []
    ).

never_succeeds(Goal), var(Goal) => fail.
never_succeeds((A, B)) => ( never_succeeds(A) -> true ; never_succeeds(B) ).
never_succeeds((A -> B)) => never_succeeds((A, B)).
never_succeeds((A ; B)) => never_succeeds(A), never_succeeds(B).
never_succeeds(Goal) =>
    functor(Goal, Name, Arity, _),
    memberchk(Name/Arity, [ fail/0, false/0, throw/1, halt/0, halt/1, type_error/2,
                            domain_error/2, existence_error/2,
                            permission_error/3, instantiation_error/1 ]).

%!  translate_goal(+Module, +C, ?S, -Code) is det.
%
%   Translate a goal that was built at run time. Its cuts are local.

translate_goal(Module, C, S, Code) :-
    goal(C, S, where(Module, !, sites(-0x100000, true)), Code, _, []).

next_site(where(_, _, Sites), Site) :-
    arg(1, Sites, Site0),
    Site is Site0 + 1,
    setarg(1, Sites, Site).

goal(C, S, Where, Code) -->
    { var(C) },
    !,
    simple(call(C), call(S), Where, Code).
goal(C, S0, Where, Code) -->
    { align(C, S0, S) },
    (   control(C, S, Where, Code)
    ->  []
    ;   simple(C, S, Where, Code)
    ).

control(true, _, _, true) --> [].
control(fail, _, _, fail) --> [].
control(false, _, _, fail) --> [].
control(!, _, Where, Code) -->
    { Where = where(_, Cut, _),
      placed(Where, _, Cut, Code)
    }.
control((A, B), (SA, SB), Where, (CodeA, CodeB)) -->
    goal(A, SA, Where, CodeA),
    goal(B, SB, Where, CodeB).
control((A ; B), S, where(Module, Cut, sites(Site, _)), Code) -->
    { Site > 0, inlined_constraint((A ; B)) },
    goal((A ; B), S, where(Module, Cut, sites(-0x200000, false)), Code).
control((A ; B), (SA ; SB), Where, (CodeA ; CodeB)) -->
    arm(A, SA, Where, CodeA),
    (   { nonvar(B), B = (_ ; _) }
    ->  goal(B, SB, Where, CodeB)
    ;   arm(B, SB, Where, CodeB)
    ).
control((If -> Then), (SIf -> SThen), Where, (IfCode -> ThenCode)) -->
    opaque(If, SIf, Where, IfCode),
    branch(Then, SThen, Where, ThenCode).
control((If *-> Then), (SIf *-> SThen), Where, (IfCode *-> ThenCode)) -->
    opaque(If, SIf, Where, IfCode),
    branch(Then, SThen, Where, ThenCode).
control(Module:C, _:S, where(_, Cut, Sites), Code) -->
    { atom(Module) },
    goal(C, S, where(Module, Cut, Sites), Code).

%!  inlined_constraint(+Goal) is semidet.
%
%   library(clpfd) expands a constraint to a test for integers with a call to
%   itself as the last resort. These are not branches that the user wrote.

inlined_constraint((Test -> _ ; Else)) =>
    once(( subsumes_term(integer(_), Test) ; subsumes_term((integer(_), _), Test) )),
    last_resort(Else).
inlined_constraint(_) => fail.

last_resort(Goal), var(Goal) => fail.
last_resort((_ -> _ ; Else)) => last_resort(Else).
last_resort((_, Goal)) => last_resort(Goal).
last_resort(Goal) => subsumes_term(clpfd:_, Goal).

arm(C, S, Where, Code) -->
    (   { nonvar(C), ( C = (_ -> _) ; C = (_ *-> _) ) }
    ->  goal(C, S, Where, Code)
    ;   branch(C, S, Where, Code)
    ).

branch(C, S, Where, (Note, Code)) -->
    { next_site(Where, Site) },
    (   { Site > 0 }
    ->  [branch(Site)],
        { Note = concolic_trace:note(branch(Site)) }
    ;   { Where = where(_, _, sites(_, true)) }
    ->  { Note = concolic_trace:note_case(Site) }
    ;   { Note = true }
    ),
    goal(C, S, Where, Code).

opaque(C, S, where(Module, _, Sites), Code) -->
    goal(C, S, where(Module, !, Sites), Code).

placed(Where, Site, Code0, Code) :-
    next_site(Where, Site),
    (   Site > 0
    ->  Code = ( concolic_trace:reach(Site), Code0 )
    ;   Code = ( true, Code0 )
    ).

simple(C, S, Where, Code) -->
    { Where = where(Module, _, _),
      placed(Where, Site, Code0, Code)
    },
    (   { system_goal(Module, C) },
        system(C, S, Site, Where, Code0)
    ->  []
    ;   { family(Module),
          primitive(Module, Site, C, S, Code0)
        }
    ->  []
    ;   { Code0 = concolic_interpreter:call_predicate(Site, Module, C, S) },
        [calls(Module:C)]
    ).

%!  system_goal(+Module, +Goal) is semidet.
%
%   True if Goal is a built-in that Module has not redefined.

system_goal(Module, Goal) :-
    callable(Goal),
    Goal \= _:_,
    functor(Goal, Name, Arity, _),
    current_predicate(system:Name/Arity),
    predicate_property(Module:Goal, implementation_module(Owner)),
    module_property(Owner, class(system)).

system(C, S, Site, _, Code) -->
    { builtin(Site, C, S, Code) },
    [data(C)].
system(\+ G, \+ SG, _, Where, \+ Code) -->
    opaque(G, SG, Where, Code).
system(not(G), not(SG), _, Where, \+ Code) -->
    called(G, SG, Where, Code).
system(once(G), once(SG), _, Where, once(Code)) -->
    called(G, SG, Where, Code).
system(ignore(G), ignore(SG), _, Where, ignore(Code)) -->
    called(G, SG, Where, Code).
system($(G), $(SG), _, Where, once(Code)) -->
    called(G, SG, Where, Code).
system($, _, _, where(_, Cut, _), Cut) -->
    [].
system(forall(If, Then), forall(SIf, SThen), _, Where, forall(IfCode, ThenCode)) -->
    called(If, SIf, Where, IfCode),
    called(Then, SThen, Where, ThenCode).
system(findall(T, G, L), findall(ST, SG, SL), Site, Where, Code) -->
    system(findall(T, G, L, []), findall(ST, SG, SL, []), Site, Where, Code).
system(findall(T, G, L, Tail), findall(ST, SG, SL, STail), Site, Where,
       concolic_interpreter:collect(Site, Code, T, L, Tail, ST, SL, STail)) -->
    called(G, SG, Where, Code).
system(catch(G, Ball, R), catch(SG, SBall, SR), Site, Where,
       concolic_interpreter:catching(Site, Code, Ball, SBall, Recovery)) -->
    called(G, SG, Where, Code),
    called(R, SR, Where, Recovery).
system(catch_with_backtrace(G, B, R), catch_with_backtrace(SG, SB, SR), Site, Where, Code) -->
    system(catch(G, B, R), catch(SG, SB, SR), Site, Where, Code).
system(C, S, Site, _, ( Here, concolic_symbolic:unify(Site, X, Found, SX, Found) )) -->
    { compound(C),                      % These mean the place where they stand.
      compound_name_arguments(C, Name, [X]),
      memberchk(Name, [prolog_current_frame, prolog_current_choice]),
      S =.. [Name, SX],
      Here =.. [Name, Found]
    }.
system(throw(Ball), throw(SBall), _, _, concolic_interpreter:raise(Ball, SBall)) -->
    [].
system(C, S, Site, where(Module, _, _),
       concolic_interpreter:call_closure(Site, Module, G, Args, SG, SArgs)) -->
    { compound(C),
      compound_name_arguments(C, call, [G|Args]),
      compound_name_arguments(S, call, [SG|SArgs])
    },
    [calls(Module:C)].

% The argument of a meta-call. Its variables may be bound to control
% constructs by the time it runs, so such a goal is translated only then.
called(C, S, Where, Code) -->
    (   { open_control(C) }
    ->  simple(call(C), call(S), Where, Code)
    ;   opaque(C, S, Where, Code)
    ).

%!  open_control(@Goal) is semidet.
%
%   A variable stands where Goal could have a control construct.

open_control(Goal), var(Goal) => true.
open_control((A, B)) => ( open_control(A) -> true ; open_control(B) ).
open_control((A ; B)) => open_control((A, B)).
open_control((A -> B)) => open_control((A, B)).
open_control(_) => fail.
