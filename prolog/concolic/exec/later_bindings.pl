:- module(concolic_later_bindings,
          [ later_goal/3                % +Goal, +Behaviour, -Later
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [list_to_set/2, member/2]).
:- use_module(library(occurs), [contains_var/2, sub_term/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../common/literal', [within_size/2]).

/** <module> Bind the constrained variables of an answer afterwards

Two versions may leave the same constraint, and mean different things by it:

    at_least(X, Floor) :- put_attr(X, floors, Floor).
    attr_unify_hook(Floor, Value) :- Value >= Floor.

No answer of `at_least(X, 3)` shows a change to the hook. The goal `at_least(X, 3), X = 3` does.
*/

most_goals(8).                          % for one answer; each is run in both versions
largest_answer(200).                    % compound terms

%!  later_goal(+Goal, +Behaviour, -Later) is nondet.
%
%   Later is Goal, followed by a binding for a variable of its first answer in Behaviour. Only a
%   constraint that may run the program's own code gets one.

later_goal(Goal, Behaviour, (Goal, Result = Value)) :-
    Behaviour.answers = [Answer|_],
    Answer = _-[_|_],
    largest_answer(Largest),
    acyclic_term(Answer),
    within_size(Largest, Answer),
    copy_term(Answer, Instance-Constraints),
    term_variables(Goal, Results),
    copy_term(Results-Goal, Values-Instance),
    pairs_keys_values(Pairs, Results, Values),
    most_goals(Most),
    limit(Most, binding(Pairs, Constraints, Result-Value)).

binding(Pairs, Constraints, Result-Value) :-
    member(Constraint, Constraints),
    \+ of_a_library(Constraint),
    term_variables(Constraint, Variables),
    member(Variable, Variables),
    once(( member(Result-Value, Pairs), contains_var(Variable, Value) )),
    findall(Near, near(Constraint, Near), Repeated, [0, a]),
    list_to_set(Repeated, Candidates),
    member(Variable, Candidates).

of_a_library(dif(_, _)).
of_a_library(Module:_) :-
    module_property(Module, class(library)).

near(Constraint, Near) :-
    (   sub_term(Number, Constraint), number(Number),
        member(Offset, [0, -1, 1]),
        catch(Near is Number + Offset, error(_, _), fail)
    ;   sub_term(Near, Constraint),
        ( atom(Near) -> \+ current_module(Near) ; string(Near) )
    ).
