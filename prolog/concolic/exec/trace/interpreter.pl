:- module(concolic_interpreter,
          [ interpret/3,                % +Module, +C, ?S
            stops_run/1                 % @Exception
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, maplist/2, maplist/3, maplist/5]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3, member/2, same_length/2]).
:- use_module('../../common/literal', [within_size/2]).
:- use_module('../../common/runs', [out_of_resources/1]).
:- use_module('../../process/wrappers').
:- use_module(asking).
:- use_module(builtins).
:- use_module(closures).
:- use_module(definitions).
:- use_module(symbolic).
:- use_module(trace).
:- use_module(translate).
:- set_prolog_flag(optimise, true).

/** <module> Run a concrete and a symbolic goal side by side

This is the run-time half of translate.pl: it selects clauses, and calls
what has none. The clauses are the ones that SWI-Prolog loaded, so operators,
modules, grammar rules and term expansion need nothing here.
*/

:- public
    call_predicate/4, call_closure/6, entered/1, collect/8, catching/5, raise/2.

%!  interpret(+Module, +C, ?S) is nondet.
%
%   Call C in Module, recording its path over the inputs of S.

interpret(Module, C, S) :-
    call_closure(-1, Module, C, [], S, []).

%!  stops_run(@Exception) is semidet.
%
%   True for the exceptions that the program under test may not catch.

stops_run(concolic_stop(_)).
stops_run(inference_limit_exceeded).
stops_run('$aborted').
stops_run(unwind(_)).
stops_run(Ball) :-
    out_of_resources(Ball).

call_predicate(Site, Module, C, S) :-
    tick,
    trace_setting(code, Code),
    definition(Code, Module, C, definition(Meta, How)),
    (   Meta == none
    ->  call_defined(How, Site, Module, C, S)
    ;   qualify(Meta, Module, C, S, QC, QS),
        call_defined(How, Site, Module, QC, QS)
    ).

call_defined(program(Clauses), Site, Module, C, S) :-
    note_if_watched(Module, C),
    enter_call(Site, Outer),
    resolve(Clauses, C, S),
    leave_call(Outer).
call_defined(facts(Step, How), Site, Module, C, S) :-
    (   call_defined(How, Site, Module, C, S)
    ;   ask_for_fact(Site, Step, S)
    ).
call_defined(table(Clauses), Site, Module, C, S) :-
    (   symbolic(S)
    ->  note(sampled_table),
        clause_refs(Clauses, C, S, Refs),
        try_heads(Refs, C, S)
    ;   true
    ),
    table_answer(Clauses, Module, C),
    tick,
    copy_term_nat(C, Row),
    follow(Site, choice, S, Row).
call_defined(library(Clauses), _, Module, C, S) :-
    (   ( symbolic(S) ; calls_back(C) )
    ->  resolve(Clauses, C, S)
    ;   concretely(Module:C, C, S)
    ).
call_defined(tabled(Clauses, PI), _, Module, C, S) :-
    note(tabled),
    note(concrete(PI)),
    copy_term_nat(C, Variant),
    (   first_time(table(PI, Variant))
    ->  forall(resolve(Clauses, C, S), true)
    ;   true
    ),
    concretely(Module:C, C, S).
call_defined(modelled(model(Home, Ref, When), Else), Site, Module, C, S) :-
    (   ( When == all -> recording ; symbolic(S) ),
        resolve(static([Ref]), modelled(C, Body), modelled(S, SBody))
    ->  interpret(Home, Body, SBody)
    ;   Else = native(Notes)
    ->  unmodelled_case(Notes, Site, Module, C, S)
    ;   call_defined(Else, Site, Module, C, S)
    ).
call_defined(special, Site, Module, C, S) :-
    special(C, S, Site, Module).
call_defined(native(Notes), Site, Module, C, S) :-
    (   ( Site > 0 ; symbolic(S) )
    ->  maplist(note, Notes),
        (   Notes == []
        ->  true
        ;   trace_setting(code, Code),
            site_clause(Site, Id),
            clause_constants(Code, Id, Constants),
            wish_for(Site, S, Constants)
        )
    ;   true
    ),
    native(Site, Module, C, C, S).
call_defined(volatile(PI), Site, Module, C, S) :-
    note(volatile),
    call_defined(native([concrete(PI)]), Site, Module, C, S).
call_defined(meta(Meta), Site, Module, C, S) :-
    C =.. [Name|Args],
    S =.. [_|SArgs],
    Meta =.. [_|Specs],
    maplist(interpreted_argument, Specs, Args, SArgs, Wrapped),
    Goal =.. [Name|Wrapped],
    (   memberchk(Name, [when, freeze]), \+ marked(delays)
    ->  mark(delays)
    ;   true
    ),
    native(Site, Module, Goal, C, S).

table_answer(rows(Owner, _), Module, C) :-
    trace_setting(code, Code),
    (   trie_lookup(Code, has_watched_rows, _), current_prolog_flag(iso, false)
    ->  clause(Owner:C, true, Ref),
        ( trie_lookup(Code, watched_row(Ref), Note) -> note(Note) ; true )
    ;   call(Module:C)
    ).

% A library predicate has been handed a closure of the program.
calls_back(C) :-
    compound(C),
    arg(_, C, Argument),
    nonvar(Argument),
    Argument = Module:Closure,
    atom(Module),
    callable(Closure),
    current_module(Module),
    module_property(Module, class(user)),
    !.

% A model leaves errors to its built-in. Any other outcome hides a decision.
unmodelled_case(Notes, Site, Module, C, S) :-
    (   symbolic(S)
    ->  (   native(Site, Module, C, C, S)
        *-> maplist(note, Notes)
        ;   maplist(note, Notes),
            fail
        )
    ;   native(Site, Module, C, C, S)
    ).

note_if_watched(Module, C) :-
    (   trace_setting(purpose, watch(Names)),
        functor(C, Name, Arity, Kind),
        Kind-Arity \== compound-0,
        memberchk(Name/Arity, Names),
        term_attvars(C, []),
        acyclic_term(C),
        within_size(100, C)
    ->  note(called(Module:C))
    ;   true
    ).

interpreted_argument(Spec, C, S, Arg) :-
    (   Spec == 0
    ->  Arg = concolic_interpreter:interpret(user, C, S)
    ;   Arg = C
    ).

native(Site, Module, Goal, C, S) :-
    check_native(Site, C),
    (   symbolic(S)
    ->  check_address(S),
        catch(concretely(Module:Goal, C, S), error(Formal, Context),
              ( blame_input(Site, Formal, C, S),
                throw(error(Formal, Context))
              ))
    ;   concretely(Module:Goal, C, S)
    ).

qualify(Meta, Module, C, S, QC, QS) :-
    Meta =.. [Name|Specs],
    C =.. [_|Args],
    S =.. [_|SArgs],
    qualify_arguments(Specs, Module, Args, SArgs, QArgs, QSArgs),
    QC =.. [Name|QArgs],
    QS =.. [Name|QSArgs].

qualify_arguments([], _, [], [], [], []).
qualify_arguments([Spec|Specs], Module, [C|Cs], [S|Ss], [QC|QCs], [QS|QSs]) :-
    (   module_sensitive(Spec)
    ->  strip_both(Module, C, S, Inner, PlainC, PlainS),
        QC = Inner:PlainC,
        QS = Inner:PlainS
    ;   QC = C,
        QS = S
    ),
    qualify_arguments(Specs, Module, Cs, Ss, QCs, QSs).

strip_both(Module0, C0, S0, Module, C, S) :-
    (   nonvar(C0), C0 = Module1:C1, atom(Module1)
    ->  align(C0, S0, _:S1),
        strip_both(Module1, C1, S1, Module, C, S)
    ;   Module = Module0,
        C = C0,
        S = S0
    ).


                 /*******************************
                 *       CLAUSE SELECTION       *
                 *******************************/

% The disjunction is there to give cuts a choice point of our own to cut
% back to. It is dropped once nothing else is left.
resolve(Clauses, C, S) :-
    (   symbolic(S), \+ aimed_here(Clauses, C)
    ->  clause_refs(Clauses, C, S, Refs),
        (   trace_setting(paths, true)
        ->  try_heads(Refs, C, S)
        ;   true
        )
    ;   clause_refs(Clauses, C, C, Refs)
    ),
    (   prolog_current_choice(Choice),
        (   member(Ref, Refs),
            selected(Ref, C, S, Id, Choice, Body)
        ;   no_matching_rule(Clauses, C)
        ),
        call(Body),
        exited(Id),
        prolog_current_choice(Now),
        (   Now == Choice
        ->  !
        ;   tick_exit
        )
    ;   fail
    ).

aimed_here(indexed(Owner), C) :-
    trace_setting(purpose, aim(Ref)),
    copy_term_nat(C, Head),
    clause(Owner:Head, _, Ref).

selected(Ref, C, S, Id, Choice, Body) :-
    trace_setting(code, Code),
    clause_code(Code, Ref, clause(Id, Neck, Head, SHead0, Choice, Body)),
    (   Id < 0,
        recall(asserted(Ref), Pack)
    ->  attach(Pack, SHead)
    ;   SHead = SHead0
    ),
    clause_site(Id, Site),
    (   Neck == (:-)
    ->  unify(Site, C, Head, S, SHead)
    ;   match(Site, Head, C, SHead, S)
    ).

% Record all heads before any body runs, as the paper's steps do.
try_heads(Refs, C, S) :-
    forall(( member(Ref, Refs), selected(Ref, C, S, _, _, _) ), true).

no_matching_rule(rules(Module, _), C) :-
    (   Module == user
    ->  Goal = C
    ;   Goal = Module:C
    ),
    throw(error(existence_error(matching_rule, Goal), _)).

entered(Id) :-
    (   Id > 0
    ->  note(entered(Id))
    ;   true
    ).

exited(Id) :-
    (   Id > 0
    ->  note(exited(Id))
    ;   true
    ).


                 /*******************************
                 *          META-CALLS          *
                 *******************************/

call_closure(Site, Module0, Closure0, Extra, SClosure0, SExtra) :-
    strip_both(Module0, Closure0, SClosure0, Module, Closure, SClosure1),
    (   input(SClosure1, ground)
    ->  length(Extra, Arity),
        trace_setting(code, Cache),
        offer(Site, offered_closure(Cache, Module, Arity), Closure, SClosure1)
    ;   true
    ),
    (   callable(Closure), Closure \= _:_
    ->  align(Closure, SClosure1, SClosure),
        extend(Closure, Extra, C),
        extend(SClosure, SExtra, S),
        (   Extra \== [], ( Closure = (_ >> _) ; system_goal(Module, C) )
        ->  note_case(closure)
        ;   true
        ),
        translate_goal(Module, C, S, Code),
        call(Code)
    ;   ( var(Closure) ; number(Closure) ; string(Closure) )
    ->  must_be(callable, Closure)          % See make_room/0 in late_loads.pl.
    ;   Goal =.. [call, Module:Closure|Extra],
        call(Goal)
    ).

extend(Closure, Extra, Goal) :-
    (   Extra == []
    ->  Goal = Closure
    ;   Closure =.. Parts0,
        append(Parts0, Extra, Parts),
        Goal =.. Parts
    ).

% An input is being called. Steer it towards the closures that fit.
offer(Site, Offered, Closure, SClosure) :-
    (   call(Offered, Stock),
        copy_term(Stock, SStock),
        unify(Site, Closure, Stock, SClosure, SStock)
    ->  true
    ;   note(ill_typed)
    ).

collect(Site, Code, Template, List, Tail, STemplate, SList, STail) :-
    findall(Template-Pack, ( Code, detach(STemplate, Pack) ), Results),
    attach_results(Results, Found, Tail, SFound, STail),
    unify(Site, List, Found, SList, SFound).

attach_results([], Tail, Tail, STail, STail).
attach_results([C-Pack|Results], [C|Cs], Tail, [S|Ss], STail) :-
    attach(Pack, S),
    attach_results(Results, Cs, Tail, Ss, STail).

raise(Ball, SBall) :-
    detach(SBall, Pack),
    remember(ball, Ball-Pack),
    throw(Ball).

catching(Site, Code, Catcher, SCatcher, Recovery) :-
    catch(Code, Ball, recover(Site, Ball, Catcher, SCatcher, Recovery)).

recover(Site, Ball, Catcher, SCatcher, Recovery) :-
    (   \+ stops_run(Ball),
        symbolic_ball(Ball, SBall),
        unify(Site, Ball, Catcher, SBall, SCatcher)
    ->  call(Recovery)
    ;   throw(Ball)
    ).

symbolic_ball(Ball, SBall) :-
    (   recall(ball, Thrown-Pack),
        Thrown =@= Ball
    ->  attach(Pack, SBall)
    ;   copy_term_nat(Ball, SBall)
    ).

% The built-ins that definitions.pl calls `special`. Their module-sensitive
% arguments have been qualified.
special(phrase(G, List), phrase(SG, SList), Site, Module) :-
    special(phrase(G, List, []), phrase(SG, SList, []), Site, Module).
special(phrase(G, List, Rest), phrase(SG, SList, SRest), Site, Module) :-
    (   interpret(concolic_primitives, list_start(List), list_start(SList)),
        interpret(concolic_primitives, list_start(Rest), list_start(SRest))
    ->  special(call_dcg(G, List, Rest), call_dcg(SG, SList, SRest), Site, Module)
    ;   note(ill_typed),
        phrase(G, List, Rest)
    ).
special(call_dcg(Module:Body, List, Rest), call_dcg(_:SBody, SList, SRest), Site, _) :-
    (   var(Body)
    ->  call_dcg(Module:Body, List, Rest)
    ;   (   input(SBody, ground)
        ->  offer(Site, offered_grammar(Module), Body, SBody)
        ;   true
        ),
        grammar_goal(Body, List, Rest, Goal),
        (   nonvar(SBody),
            catch(grammar_goal(SBody, SList, SRest, SGoal), error(_, _), fail)
        ->  true
        ;   copy_term_nat(Body, Copy),
            grammar_goal(Copy, SList, SRest, SGoal)
        ),
        call_closure(Site, Module, Goal, [], SGoal, [])
    ).
special(bagof(T, G, Bag), bagof(ST, SG, SBag), Site, _) :-
    groups(Site, T, G, Found, ST, SG, SFound),
    unify(Site, Bag, Found, SBag, SFound).
special(setof(T, G, Set), setof(ST, SG, SSet), Site, _) :-
    groups(Site, T, G, Found, ST, SG, SFound),
    interpret(system, sort(Found, Set), sort(SFound, SSet)).
special(assert(C), assert(S), Site, Module) :-
    special(assertz(C), assertz(S), Site, Module).
special(assertz(C), assertz(S), _, _) :-
    assertz(C, Ref),
    keep_symbolic_fact(Ref, S).
special(asserta(C), asserta(S), _, _) :-
    asserta(C, Ref),
    keep_symbolic_fact(Ref, S).
special(retract(Owner:C), retract(_:S), _, _) :-
    (   symbolic(S), callable(C), C \= (_ :- _),
        predicate_property(Owner:C, dynamic)
    ->  align(C, S, SHead),
        clause_refs(indexed(Owner), C, SHead, Refs),
        member(Ref, Refs),
        clause_property(Ref, fact),
        selected(Ref, C, SHead, _, _, _),
        ignore(catch(erase(Ref), error(existence_error(_, _), _), true))
    ;   concretely(retract(Owner:C), C, S)
    ).
special(clause(Owner:C, Body), clause(_:S, SBody), Site, Module) :-
    (   symbolic(S), callable(C)
    ->  trace_setting(code, Code),
        inspected_clauses(Code, Owner, C, S, Refs),
        try_heads(Refs, C, S)
    ;   true
    ),
    native(Site, Module, clause(Owner:C, Body), C-Body, S-SBody).
special(ground(C), ground(S), _, _) :-
    (   recording, open_input(S)
    ->  note(concrete(ground/1))
    ;   true
    ),
    ground(C).
special(setarg(I, C, Value), setarg(_, S, SValue), _, _) :-
    setarg(I, C, Value),
    ignore(( compound(S), \+ same_term(C, S), setarg(I, S, SValue) )).
special(nb_setarg(I, C, Value), nb_setarg(_, S, _), _, _) :-
    nb_setarg(I, C, Value),
    copy_term_nat(Value, SValue),
    ignore(( compound(S), \+ same_term(C, S), nb_setarg(I, S, SValue) )).

grammar_goal(Body, List, Rest, (List = S0, Rest = S, Goal)) :-
    dcg_translate_rule((body --> Body), (body(S0, S) :- Goal)).

keep_symbolic_fact(Ref, _:S) :-
    (   symbolic(S), S \= (_ :- _)
    ->  detach(S, Pack),
        remember(asserted(Ref), Pack)
    ;   true
    ).

% The system's bagof/3 groups the answers; their symbolic copies ride along.
groups(Site, Template, Goal0, Found, STemplate, SGoal0, SFound) :-
    strip_carets(user, Goal0, SGoal0, Module, Goal, SGoal, Bound, SBound),
    free_variables(Goal, Template-Bound, Free),
    free_variables(SGoal, STemplate-SBound, SVars),
    exclude(attvar, SVars, SPlain),
    (   same_length(Free, SPlain)
    ->  SFree = SPlain
    ;   true
    ),
    findall(Free-(Template-Pack),
            ( call_closure(Site, Module, Goal, [], SGoal, []),
              detach(SFree-STemplate, Pack)
            ),
            Results),
    bagof(Result, Results^member(Free-Result, Results), Group),
    attach_results(Group, Found, [], Pairs, []),
    maplist(join_group(Site, SFree), Pairs, SFound).

join_group(Site, SFree, SKey-S, S) :-
    follow(Site, choice, SFree, SKey).

strip_carets(Module0, C0, S0, Module, C, S, Bound, SBound) :-
    strip_both(Module0, C0, S0, Module1, C1, S1),
    (   nonvar(C1), C1 = Var^C2
    ->  align(C1, S1, SVar^S2),
        Bound = Var-Bound1,
        SBound = SVar-SBound1,
        strip_carets(Module1, C2, S2, Module, C, S, Bound1, SBound1)
    ;   Module-C-S = Module1-C1-S1,
        Bound-SBound = []-[]
    ).

free_variables(Goal, Bound, Free) :-
    term_variables(Bound, BoundVars),
    term_variables(BoundVars-Goal, All),
    append(BoundVars, Free, All).
