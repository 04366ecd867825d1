:- module(selective_heads,
          [ subject/4,                  % +Atom, +Ground, +Guard, -Subject
            head_parts/4,               % +Options, +Term, -Pattern, -Tests
            meet/5,                     % +Options, +Subject, +Head, -Outputs, -Guard
            matches/4,                  % +Options, +Subject, +Instance, +Head
            is_loose/3,                 % +Options, +Subject, +Head
            loose_outputs/4             % +Options, +Subject, +Heads, -Vars
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/2, partition/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(guards).
:- use_module(numbers, [some_model/1]).
:- use_module(relations, [passes/1]).
:- use_module(settings, [is_on/2, occurs_check/1]).
:- use_module(variables).

/** <module> Heads with guards, and what they ask of an atom

A head is head(Term, Guard), and is renamed apart at each use. Under guards(true),
Term may be `Pattern :- Tests`, and the Tests are left to the core. The _subject_ is
subject(Atom, Ground, Guard). The variables of Ground are its _leaves_, and
the other variables of Atom are its _outputs_.

A head is _tight_ if the leaves alone decide its guard. It is _loose_ if an
output has a say too.
*/

%!  subject(+Atom, +Ground, +Guard, -Subject) is det.
%
%   Subject keeps the atom's Guard only if that bears on what a head may do
%   with the outputs.

subject(Atom, Ground, Guard, subject(Atom, Ground, Kept)) :-
    other_variables(Atom, Ground, Outputs),
    (   is_tight(Ground, Outputs, Guard)
    ->  Kept = []
    ;   Kept = Guard
    ).

%!  head_parts(+Options, +Term, -Pattern, -Tests) is det.

head_parts(Options, Term, Pattern, Tests) :-
    (   subsumes_term((_ :- _), Term),
        is_on(guards, Options)
    ->  Term = (Pattern :- Tests)
    ;   Pattern-Tests = Term-true
    ).

%!  meet(+Options, +Subject, +Head, -Outputs, -Guard) is semidet.
%
%   Unifies the atom with Head. That binds the leaves, and in place of the
%   outputs it binds the copies Outputs. Guard is what must hold besides.

meet(Options, Subject, Head, Outputs, Guard) :-
    meet(Options, Subject, Head, Outputs, Guard, _).

meet(Options, subject(Atom, Ground, AtomGuard), Head, Outputs, Guard, Tests) :-
    term_variables(Ground, Leaves),
    other_variables(Atom, Leaves, Free),
    copy_term(Leaves-t(Atom, Free, AtomGuard), Leaves-t(Own, Outputs, OwnGuard)),
    copy_term(Head, head(Term, HeadGuard)),
    head_parts(Options, Term, Pattern, Tests),
    unify(Options, Own, Pattern),
    acyclic_term(Leaves),
    append(OwnGuard, HeadGuard, Guard),
    maplist(may_hold, Guard).

unify(Options, A, B) :-
    (   occurs_check(Options)
    ->  unify_with_occurs_check(A, B)
    ;   current_prolog_flag(occurs_check, false)
    ->  A = B
    ;   current_prolog_flag(occurs_check, Flag),
        setup_call_cleanup(set_prolog_flag(occurs_check, false),
                           A = B,
                           set_prolog_flag(occurs_check, Flag))
    ).

%!  matches(+Options, +Subject, +Instance, +Head) is semidet.
%
%   Instance unifies with Head, and the guards of both can then hold.

matches(Options, Subject, Instance, Head) :-
    \+ \+ ( copy_term(Subject, subject(Instance, _, AtomGuard)),
            meet(Options, subject(Instance, [], AtomGuard), Head, _, Guard, Tests),
            partition(is_relation, Guard, Relations, Literals),
            passes(Tests),
            maplist(passes, Relations),
            some_model(Literals)
          ).

is_relation(relation(_)).

%!  is_loose(+Options, +Subject, +Head) is semidet.

is_loose(Options, Subject, Head) :-
    Subject = subject(_, Ground, AtomGuard),
    \+ ( AtomGuard == [], Head = head(_, []) ),
    \+ \+ ( meet(Options, Subject, Head, Outputs, Guard),
            \+ is_tight(Ground, Outputs, Guard)
          ).

% A dif/2 on a local number is beyond the search too, which cannot bind it.
is_tight(Ground, Outputs, Guard) :-
    other_variables(Guard, Ground, Locals),
    untouched(Locals, Outputs),
    typed_variables(Guard, Types),
    other_variables(Types, Ground, Numbers),
    forall(member(dif(A, B), Guard), untouched(Numbers, A-B)).

%!  loose_outputs(+Options, +Subject, +Heads, -Vars) is det.
%
%   Vars are the outputs that make one of Heads loose.

loose_outputs(Options, Subject, Heads, Vars) :-
    Subject = subject(Atom, Ground, _),
    other_variables(Atom, Ground, All),
    findall(Index,
            ( member(Head, Heads),
              meet(Options, Subject, Head, Outputs, Guard),
              other_variables(Guard, Ground, Locals),
              nth1(Index, Outputs, Output),
              \+ untouched(Locals, Output)
            ),
            Indexes),
    include(is_at(Indexes, All), All, Vars).

is_at(Indexes, All, Var) :-
    nth1(Index, All, Other),
    Other == Var,
    memberchk(Index, Indexes).
