:- module(concolic_instrument,
          [ probed_rule/6,              % +Rule0, +Context, +Goals, -Rule, +Probes0, -Probes
            plain_rule/2,               % +Ref, -Rule
            probed_goal/2,                % ?Goal, ?Copy
            probed_name/2                 % ?Name, ?Copy
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [select/3]).
:- use_module('../../common/bodies', [subgoals/4]).
:- use_module('../trace/translate', [inlined_constraint/1, open_control/1, system_goal/2]).

/** <module> Put probes into a clause

    size([_|T], N) :- size(T, M), ( M > 9 -> N = many ; succ(M, N) ).

has the instrumented copy

    '$probed size'([_|T], N) :-
        entered(1, _), '$probed size'(T, M),
        (   passed(3), compared(4, M, 9), M > 9
        ->  passed(7), N = many
        ;   passed(8), succ(M, N)
        ),
        passed(2).

Probes 1 and 2 stand for the clause's entry and exit, and 7 and 8 for its
branches. The others are no coverage, but show how far an input gets.

A probe after a last call would keep the frame, and a loop would run out of
stack. So that call is written twice, and entered/2 chooses: the frame is kept
only until the clause has been seen to exit, and only so many times.
*/

%!  plain_rule(+Ref, -Rule) is det.
%
%   Rule is rule(Neck, Head, Body) for a clause. Neck is `:-`, `=>` or `?=>`, and
%   a guard is part of the Body of `?=>`, as it is to the compiler.

plain_rule(Ref, Rule) :-
    clause_property(Ref, predicate(Owner:_)),
    rule(Owner:_, Written, Ref),
    rule_parts(Written, Neck, Qualified, Body),
    strip_module(Qualified, _, Head),
    Rule = rule(Neck, Head, Body).

rule_parts(_:Rule, Neck, Head, Body) => rule_parts(Rule, Neck, Head, Body).
rule_parts((H :- B), Neck, Head, Body) => Neck-Head-Body = (:-)-H-B.
rule_parts((H, Guard => B), Neck, Head, Body) => Neck-Head-Body = (?=>)-H-(Guard, !, B).
rule_parts((H => B), Neck, Head, Body) => Neck-Head-Body = (=>)-H-B.
rule_parts(?=>(H, B), Neck, Head, Body) => Neck-Head-Body = (?=>)-H-B.
rule_parts(H, Neck, Head, Body) => Neck-Head-Body = (:-)-H-true.

%!  probed_rule(+Rule0, +Context, +Goals, -Rule, +Probes0, -Probes) is semidet.
%
%   Rule is Rule0 with probes for Goals, the notes that cover it, if there are
%   any. Context is context(Module, Kind, Copied): the module of the body,
%   `static` or `dynamic`, and a trie of the predicates whose copies may be called
%   directly. Probes is probes(Next, Pairs), the next free probe and an open
%   list of Probe-Note.

probed_rule(Rule, _, [], Rule, Probes, Probes) :-
    !.
probed_rule(rule(Neck, Head, Body0), context(Module, Kind, Copied), [entered(Id)|Goals],
            rule(Neck, Head, Body), probes(Entry, [Entry-entered(Id)|Pairs0]), Probes) :-
    (   Goals = [exited(Id)|Branches]
    ->  Pairs0 = [Exit-exited(Id)|Pairs]
    ;   Branches = Goals,
        Pairs0 = Pairs
    ),
    (   Body0 == true
    ->  Exit = Entry,
        Next is Entry + 1,
        Body = concolic_signals:passed(Entry),
        Probes = probes(Next, Pairs)
    ;   Exit is Entry + 1,
        Next is Entry + 2,
        in_head(Neck, Kind, Head, Arguments),
        head_unifications(Body0, Arguments, Rest0, Body, (Enter, Rest)),
        goal(Rest0, where(Module, Copied), last(Exit, Held), Rest,
             state(fresh, Branches, probes(Next, Pairs)), state(_, [], Probes)),
        (   term_variables(Rest, Variables), select_variable(Held, Variables, _)
        ->  Enter = concolic_signals:entered(Entry, Held)
        ;   Enter = concolic_signals:passed(Entry)
        )
    ).

% The compiler moves the first unifications of a body into the head, if they
% bind these Arguments. They must stay first: they index the clause, and it is
% not entered unless they succeed.
in_head(Neck, Kind, Head, Arguments) :-
    (   compound(Head),
        (   Neck == (?=>)
        ;   Neck-Kind == (:-)-static, current_prolog_flag(optimise_unify, true)
        )
    ->  compound_name_arguments(Head, _, Arguments)
    ;   Arguments = []
    ).

head_unifications(Body0, Arguments0, Rest, Body, Hole) :-
    first_goal(Body0, First, Others),
    (   subsumes_term(_ = _, First),
        ( First = (Variable = Term) ; First = (Term = Variable) ),
        var(Variable), nonvar(Term),
        select_variable(Variable, Arguments0, Arguments)
    ->  Body = (First, More),
        head_unifications(Others, Arguments, Rest, More, Hole)
    ;   Rest = Body0,
        Body = Hole
    ).

first_goal(((A, B), C), First, Others) => first_goal((A, B, C), First, Others).
first_goal((A, B), First, Others) => First = A, Others = B.
first_goal(Goal, First, Others) => First = Goal, Others = true.

select_variable(Variable, Terms, Others) :-
    select(Term, Terms, Others),
    Term == Variable,
    !.


                 /*******************************
                 *            BODIES            *
                 *******************************/

% goal(+Goal0, +Where, +Place, -Goal)// goes through a body in the order in which
% translate.pl numbers its branches. Place is `inner`, or last(Exit, Held) if
% the clause exits with this goal. The state is state(Progress, Branches, Probes),
% where Progress is `fresh` if nothing could have failed since the last probe.

goal(Goal0, Where, Place, Goal) -->
    (   { nonvar(Goal0) },
        control(Goal0, Where, Place, Goal)
    ->  []
    ;   { cannot_fail(Goal0) }
    ->  { leave(Place, Goal0, Goal) }
    ;   step(Goal1, Goal),
        simple(Goal0, Where, Simple),
        progress(stale),
        { last_call(Place, Where, Goal0, Simple, Goal1) }
    ).

cannot_fail(Goal) :-
    ( Goal == true ; Goal == ! ; Goal == ($) ),
    !.

control((A0, B0), Where, Place, (A, B)) -->
    goal(A0, Where, inner, A),
    goal(B0, Where, Place, B).
control((A0 ; B0), Where, Place, Goal) -->
    (   { inlined_constraint((A0 ; B0)) }
    ->  progress(stale),
        { leave(Place, (A0 ; B0), Goal) }
    ;   step((A ; B), Goal),
        arm(A0, Where, Place, A),
        progress(fresh),
        (   { subsumes_term((_ ; _), B0) }
        ->  goal(B0, Where, Place, B)
        ;   arm(B0, Where, Place, B)
        ),
        progress(stale)
    ).
control((If0 -> Then0), Where, Place, (If -> Then)) -->
    goal(If0, Where, inner, If),
    branch(Then0, Where, Place, Then).
control((If0 *-> Then0), Where, Place, (If *-> Then)) -->
    goal(If0, Where, inner, If),
    branch(Then0, Where, Place, Then).
control(Module:Goal0, where(_, Copied), Place, Module:Goal) -->
    { atom(Module) },
    goal(Goal0, where(Module, Copied), Place, Goal).

arm(Goal0, Where, Place, Goal) -->
    (   { subsumes_term((_ -> _), Goal0) ; subsumes_term((_ *-> _), Goal0) }
    ->  goal(Goal0, Where, Place, Goal)
    ;   branch(Goal0, Where, Place, Goal)
    ).

branch(Goal0, Where, Place, (concolic_signals:passed(Probe), Goal),
       state(_, [Branch|Branches], probes(Probe, [Probe-Branch|Pairs])), State) :-
    Next is Probe + 1,
    goal(Goal0, Where, Place, Goal, state(fresh, Branches, probes(Next, Pairs)), State).

% A probe before Goal, if getting here is progress.
step(Goal, Probed) -->
    (   progress(fresh, fresh)
    ->  { Probed = Goal }
    ;   new_probes(1, Probe),
        progress(fresh),
        { Probed = (concolic_signals:passed(Probe), Goal) }
    ).

progress(New) -->
    progress(_, New).

progress(Old, New, state(Old, Branches, Probes), state(New, Branches, Probes)).

new_probes(Count, First, state(Progress, Branches, probes(First, Pairs)),
           state(Progress, Branches, probes(Next, Pairs))) :-
    Next is First + Count.

simple(Goal0, Where, Goal) -->
    { Where = where(Module, Copied) },
    (   { system_goal(Module, Goal0) }
    ->  system(Goal0, Where, Goal)
    ;   { direct_call(Module, Goal0, Copied, Copy) }
    ->  { Goal = Copy }
    ;   { Goal = Goal0 }
    ).

% A transparent predicate must be called from its caller's module.
direct_call(Module, Goal, Copied, Owner:Copy) :-
    callable(Goal),
    Goal \= _:_,
    predicate_property(Module:Goal, implementation_module(Owner)),
    functor(Goal, Name, Arity, _),
    trie_lookup(Copied, Owner:Name/Arity, _),
    \+ ( Owner \== Module, predicate_property(Owner:Goal, transparent) ),
    probed_goal(Goal, Copy).

system(Goal0, Where, Goal) -->
    (   { comparison(Goal0, Left, Right) }
    ->  new_probes(3, Probe),
        { Goal = (concolic_signals:compared(Probe, Left, Right), Goal0) }
    ;   { Goal0 = (\+ Inner0) }
    ->  goal(Inner0, Where, inner, Inner),
        { Goal = (\+ Inner) }
    ;   { subgoals(Goal0, inline, Inners, Goal) }
    ->  inner_goals(Inners, Where)
    ;   { Goal = Goal0 }
    ).

% An expression is not evaluated a second time: it may be costly, or random.
comparison(Goal, Left, Right) :-
    compound(Goal),
    compound_name_arguments(Goal, Name, [Left, Right]),
    memberchk(Name, [<, =<, >, >=, =:=, =\=]),
    \+ compound(Left),
    \+ compound(Right).

% A goal without branches is left as it is, since a conjunction would be compiled
% at every call.
inner_goals([], _) --> [].
inner_goals([part(Goal0, Goal, _)|Inners], Where) -->
    (   { \+ open_control(Goal0) },
        branching(goal(Goal0, Where, inner, Goal))
    ->  []
    ;   { Goal = Goal0 }
    ),
    inner_goals(Inners, Where).

branching(Walk, State0, State) :-
    call(Walk, State0, State),
    arg(2, State0, Branches),
    \+ arg(2, State, Branches).

last_call(Place, where(Module, _), Original, Call, Goal) :-
    (   Place = last(Exit, Held),
        \+ system_goal(Module, Original)
    ->  Goal = ( var(Held) -> Call ; Call, concolic_signals:passed(Exit) )
    ;   leave(Place, Call, Goal)
    ).

leave(inner, Goal, Goal).
leave(last(Exit, _), Goal, (Goal, concolic_signals:passed(Exit))).

%!  probed_goal(?Goal, ?Copy) is semidet.
%!  probed_name(?Name, ?Copy) is semidet.
%
%   Copy is the like of Goal or Name for the probed copy of its predicate.

probed_goal(Goal, Copy) :-
    (   nonvar(Goal)
    ->  name_arguments(Goal, Name, Arguments),
        probed_name(Name, CopyName),
        Copy =.. [CopyName|Arguments]
    ;   name_arguments(Copy, CopyName, Arguments),
        probed_name(Name, CopyName),
        Goal =.. [Name|Arguments]
    ).

name_arguments(Goal, Name, Arguments) :-
    (   compound(Goal)
    ->  compound_name_arguments(Goal, Name, Arguments)
    ;   Name-Arguments = Goal-[]
    ).

probed_name(Name, Copy) :-
    atom_concat('$probed ', Name, Copy).
