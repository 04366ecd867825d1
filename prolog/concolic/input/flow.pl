:- module(concolic_flow,
          [ new_flows/3,                % +Program, -Apart, -Together
            argument_classes/3,         % +Flow, +PI, -Classes
            type_class/3                % +Flow, +Type, ?Class
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/2, maplist/3, maplist/4]).
:- use_module(library(hashtable), [ht_get/3, ht_new/1, ht_put/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3, same_length/2]).
:- use_module(library(occurs), [occurrences_of_var/3, sub_term/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(library(terms), [term_size/2]).
:- use_module('../common/bodies', [subgoals/4]).
:- use_module('../exec/trace/closures', [public_rule/2]).
:- use_module('../exec/trace/definitions', [inspecting/1, module_sensitive/1]).
:- use_module('../program/program', [defines/2]).
:- use_module(classes).
:- use_module(signatures).
:- use_module(term_classes).
:- use_module(types, [input_type/2]).

/** <module> Where the terms of a program flow

Each argument of each predicate has a class (see classes.pl), and the variables
of a clause are classes themselves. A term in a head or goal is evidence for
the class of its place. So one pass over

    vertices([], []).
    vertices([V-_|G], [V|Vs]) :- vertices(G, Vs).

finds that the first argument is a list of pairs, whose keys are of the same
class as the elements of the second. The cost is nearly linear, as classes are
only ever unified. The program is read twice:

  - Apart: each call gets a copy of the callee's classes, unless it is
    recursive. This says just what a predicate itself asks of its arguments.
  - Together: all calls of a predicate share its classes, and a functor that is
    no operator has the same fields everywhere. This says what the values of
    those pairs are. But one helper that takes dates and numbers alike joins
    them in the whole program, so it only fills what the first leaves empty.

Libraries, and helpers such as append/3 that know only lists, are always apart.
*/

clauses_to_read(program, 3000).         % about a tenth of a second
clauses_to_read(library, 1000).
clauses_to_read(predicate, 200).
library_depth(4).
max_copy(3000).                         % cells; copies of copies grow exponentially

%!  new_flows(+Program, -Apart, -Together) is det.
%
%   A flow holds what has been inferred so far, and changes by backtrackable
%   assignment. It is flow(Kind, Program, Known, Left, Calls). Calls lists the
%   predicates being read as call(Origin, Done), the latest first.

new_flows(Program, Apart, Together) :-
    new_flow(apart, Program, Apart),
    new_flow(together(Apart), Program, Together).

new_flow(Kind, Program, flow(Kind, Program, Known, left(Own, Library), [])) :-
    ht_new(Known),
    clauses_to_read(program, Own),
    clauses_to_read(library, Library).

%!  argument_classes(+Flow, +PI, -Classes) is det.
%
%   Classes are for one call of PI. Its clauses, and those that they call, are
%   read if they have not been yet.

argument_classes(Flow, PI, Classes) :-
    Flow = flow(Kind, Program, _, _, Calls),
    PI = Owner:Name/Arity,
    functor(Head, Name, Arity),
    (   Kind = together(Apart),
        \+ ( of_program(Program, PI, Head), \+ knows_only_lists(Owner:Head) )
    ->  argument_classes(Apart, PI, Classes)
    ;   (   of_program(Program, PI, Head)
        ->  Origin = program
        ;   \+ module_property(Owner, class(system)),
            aggregate_all(count, member(call(library, _), Calls), Depth),
            library_depth(Deepest),
            Depth < Deepest,
            Origin = library
        )
    ->  known_classes(Flow, Origin, PI, Own, Done),
        (   var(Done)
        ->  join_recursion(Calls, Done),
            Classes = Own
        ;   ( Kind \== apart ; holds_data(Program, PI, Head) )
        ->  Classes = Own
        ;   copy_classes(Own, Classes)
        )
    ;   length(Classes, Arity)
    ).

of_program(Program, Owner:PI, Head) :-
    (   defines(Program, Owner:PI)
    ->  true
    ;   module_property(Owner, class(user)),
        holds_data(Program, Owner:PI, Head)
    ).

holds_data(Program, Owner:PI, Head) :-
    once(( predicate_property(Owner:Head, dynamic) ; trie_lookup(Program.code, fact_step(Owner:PI), _) )).

% Predicates that call each other share one Done, which is bound once the first
% of them has been read to its end.
known_classes(flow(Kind, Program, Known, Left, Calls), Origin, PI, Classes, Done) :-
    (   ht_get(Known, PI, Found)
    ->  Classes-Done = Found
    ;   PI = Module:Name/Arity,
        length(Classes, Arity),
        ht_put(Known, PI, Classes-Done),
        functor(Head, Name, Arity),
        Flow = flow(Kind, Program, Known, Left, [call(Origin, Done)|Calls]),
        read_predicate(Flow, Origin, Module:Head, Classes),
        (   member(call(_, Outer), Calls), Outer == Done
        ->  true
        ;   Done = true
        )
    ).

join_recursion([call(_, Inner)|Calls], Done) :-
    (   Inner == Done
    ->  true
    ;   join_recursion(Calls, Done),
        Inner = Done
    ).

copy_classes(Classes, Copies) :-
    max_copy(Max),
    (   term_size(Classes, Size), Size =< Max
    ->  copy_term(Classes, Copies)
    ;   same_length(Classes, Copies),
        maplist(add_evidence(any), Copies)
    ).

read_predicate(Flow, Origin, Module:Head, Classes) :-
    Flow = flow(_, _, _, Left, _),
    nth1(Field, [program, library], Origin),
    !,
    arg(Field, Left, Allowed),
    clauses_to_read(predicate, Most),
    Wanted is min(Most, Allowed),
    predicate_rules(Module:Head, Wanted, Rules, Complete),
    length(Rules, Count),
    Rest is Allowed - Count,
    setarg(Field, Left, Rest),
    meta_specifiers(Module:Head, Specifiers),
    maplist(meta_evidence, Specifiers, Classes),
    read_rules(Rules, [], Flow, Specifiers, Classes),
    (   Complete == true
    ->  true
    ;   maplist(add_evidence(any), Classes)
    ).

% Each is rule(Arguments, Module:Body). What a dynamic predicate holds now is
% only an example.
predicate_rules(Head, Max, Rules, Complete) :-
    inspecting(findall(Rule, limit(Max, predicate_rule(Head, Rule)), Rules)),
    length(Rules, Count),
    (   ( Count >= Max ; Count > 0, predicate_property(Head, dynamic) )
    ->  Complete = false
    ;   Complete = true
    ).

predicate_rule(Owner:Head, rule(Arguments, Module:Body)) :-
    \+ predicate_property(Owner:Head, foreign),
    catch(clause(Owner:Head, Body, Ref), error(permission_error(_, _, _), _), fail),
    clause_property(Ref, module(Module)),
    Head =.. [_|Arguments].

meta_specifiers(Module:Head, Specifiers) :-
    (   predicate_property(Module:Head, meta_predicate(Meta))
    ->  Meta =.. [_|Specifiers]
    ;   Head =.. [_|Arguments],
        findall(?, member(_, Arguments), Specifiers)
    ).

meta_evidence(Specifier, Class) :-
    (   integer(Specifier)
    ->  add_evidence(goal(Specifier), Class)
    ;   Specifier == (^)
    ->  add_evidence(goal(0), Class)
    ;   Specifier == (//)
    ->  add_evidence(grammar, Class)
    ;   true
    ).

% Earlier holds the constructors of the earlier heads, as Position-Key. The last
% clause is read apart, to see what it asks of its arguments.
read_rules([], _, _, _, _).
read_rules([rule(Qualified, Module:Body)|Rules], Earlier, Flow, Specifiers, Classes) :-
    maplist(unqualified, Specifiers, Qualified, Arguments),
    findall(I, merged_list(Arguments, Body, I), Merged),
    maplist(note_ordered(Classes), Merged),
    (   Rules == [], Earlier \== []
    ->  findall(I, may_take_anything(Arguments, Body, I), Places),
        same_length(Classes, Own),
        maplist(term_class(Flow), Arguments, Own),
        read_goal(Body, Module, Flow),
        maplist(note_catch_all(Own, Earlier), Places),
        Own = Classes
    ;   findall(I-Key, ( nth1(I, Arguments, Argument), constructor(Argument, Key) ), Seen, Earlier),
        maplist(term_class(Flow), Arguments, Classes),
        read_goal(Body, Module, Flow),
        read_rules(Rules, Seen, Flow, Specifiers, Classes)
    ).

unqualified(Specifier, Argument, Plain) :-
    (   module_sensitive(Specifier), nonvar(Argument), Argument = _:Inner
    ->  Plain = Inner
    ;   Plain = Argument
    ).

constructor(Term, _), var(Term) => fail.
constructor([], Key) => Key = nil.
constructor([_|_], Key) => Key = list.
constructor(Term, Key), atom(Term) => Key = const(Term).
constructor(Term, Key) =>
    compound(Term),
    compound_name_arity(Term, Name, Arity),
    Key = term(Name, Arity).

% A clause that compares the fronts of two lists merges them, so both ascend.
merged_list(Arguments, (Comparison, _), I) =>
    nonvar(Comparison),
    Comparison = compare(_, A, B),
    starts_with(Arguments, A, First),
    starts_with(Arguments, B, Second),
    First \== Second,
    member(I, [First, Second]).
merged_list(_, _, _) => fail.

starts_with(Arguments, Var, I) :-
    nth1(I, Arguments, List),
    nonvar(List), List = [Front|_],
    ( Front == Var ; nonvar(Front), Front = Key-_, Key == Var ),
    !.

note_ordered(Classes, I) :-
    nth1(I, Classes, Class),
    add_evidence(ordered, Class).

% A clause that is chosen by an argument before this one is no catch-all. Nor is
% zip(_, [], []), which ignores its first argument for the sake of the second.
may_take_anything(Arguments, Body, I) :-
    nth1(I, Arguments, Argument),
    var(Argument),
    \+ ( nth1(J, Arguments, Before), J < I, atomic(Before) ),
    \+ ( occurrences_of_var(Argument, Arguments-Body, 1),
         member(Other, Arguments),
         Other == []
       ).

note_catch_all(Classes, Earlier, I) :-
    nth1(I, Classes, Class),
    findall(Key, member(I-Key, Earlier), Keys),
    (   Keys \== [],
        evidence(Class, Pairs),
        \+ ( member(Key-_, Pairs), Key \== compared )
    ->  sort(Keys, Set),
        add_evidence(all_but(Set), Class)
    ;   true
    ).


                 /*******************************
                 *             TYPES            *
                 *******************************/

%!  type_class(+Flow, +Type, ?Class) is det.
%
%   Class has the terms of Type.

type_class(_, any, _) => true.
type_class(_, stream, _) => true.
type_class(Flow, tested(Type), Class) => type_class(Flow, Type, Class).
type_class(Flow, satisfying(error:has_type(Name)), Class) =>
    inspecting(findall(X-Body, clause(error:has_type(Name, X), Body), Rules)),
    maplist(read_test(Flow, Class), Rules).
type_class(Flow, satisfying(Closure), Class) => read_closure(Closure, [Class], user, Flow).
type_class(Flow, list(Type), Class) => list_class(Class, Element), type_class(Flow, Type, Element).
type_class(Flow, oneof(Terms), Class) =>
    copy_term(Terms, Copies),
    maplist(in_class(Flow, Class), Copies).
type_class(Flow, constructors([Constructor]), Class) =>
    compound_name_arguments(Constructor, Name, Types),
    same_length(Types, Fields),
    compound_name_arguments(Term, Name, Fields),
    term_class(Flow, Term, Class),
    maplist(type_class(Flow), Types, Fields).
type_class(_, between(_, _), Class) => add_evidence(number, Class).
type_class(_, Type, Class), memberchk(Type, [char, code, dict]) => add_evidence(Type, Class).
type_class(Flow, Test, Class) => Goal =.. [Test, Class], read_goal(Goal, system, Flow).

read_test(Flow, Class, X-Body) :-
    term_class(Flow, X, Class),
    read_goal(Body, error, Flow).

% See signatures.pl.
described(_, _, Description, Term), var(Description), var(Term) => Description = Term.
described(Module, Flow, goal, Goal) => read_closure(Goal, [], Module, Flow).
described(Module, Flow, Description, Closure), compound(Description), Description =.. [call|Classes] =>
    read_closure(Closure, Classes, Module, Flow).
described(_, _, expression, Expression) =>
    term_variables(Expression, Vars),
    maplist(add_evidence(number), Vars).
described(_, Flow, Description, Term) =>
    description_class(Description, Flow, Class),
    term_class(Flow, Term, Class).


                 /*******************************
                 *             GOALS            *
                 *******************************/

read_goal(Goal, _, _), var(Goal) => add_evidence(goal(0), Goal).
read_goal(Module:Goal, Outer, Flow) =>
    (   atom(Module)
    ->  read_goal(Goal, Module, Flow)
    ;   read_goal(Goal, Outer, Flow)
    ).
read_goal(Goal, Module, Flow), control(Goal, Goals) => maplist(read_in(Module, Flow), Goals).
read_goal(Goal, Module, Flow), callable(Goal), \+ is_dict(Goal) =>
    functor(Goal, Name, Arity, _),
    (   predicate_property(Module:Goal, implementation_module(Owner))
    ->  true
    ;   Owner = Module
    ),
    read_call(Goal, Owner:Name/Arity, Module, Flow).
read_goal(_, _, _) => true.

read_in(Module, Flow, Goal) :-
    read_goal(Goal, Module, Flow).

control(Goal, Goals) :-
    subgoals(Goal, control, Parts, _),
    maplist(arg(1), Parts, Goals).
control(_ ^ Goal, [Goal]).
control(true, []).
control(!, []).

read_call(Goal, PI, Module, Flow) :-
    Flow = flow(_, Program, _, _, _),
    (   compound(Goal)
    ->  compound_name_arguments(Goal, _, Arguments)
    ;   Arguments = []
    ),
    (   \+ defines(Program, PI),
        read_built_in(Goal, Module, Flow)
    ->  true
    ;   \+ defines(Program, PI),
        signature(Goal, Descriptions)
    ->  maplist(described(Module, Flow), Descriptions, Arguments)
    ;   argument_classes(Flow, PI, Classes),
        PI = Owner:Name/Arity,
        functor(Head, Name, Arity),
        meta_specifiers(Owner:Head, Specifiers),
        maplist(read_argument(Module, Flow), Specifiers, Arguments, Classes)
    ).

read_argument(Module, Flow, Specifier, Argument, Class) :-
    (   nonvar(Argument), integer(Specifier)
    ->  length(Extra, Specifier),
        read_closure(Argument, Extra, Module, Flow)
    ;   nonvar(Argument), memberchk(Specifier, [^, //])
    ->  true
    ;   meta_evidence(Specifier, Class),
        unqualified(Specifier, Argument, Plain),
        term_class(Flow, Plain, Class)
    ).

read_closure(Closure, Extra, _, _), var(Closure) =>
    length(Extra, Count),
    add_evidence(goal(Count), Closure).
read_closure(Module:Closure, Extra, _, Flow), atom(Module) =>
    read_closure(Closure, Extra, Module, Flow).
read_closure(_/Parameters >> Body, Extra, Module, Flow) =>
    read_closure(Parameters >> Body, Extra, Module, Flow).
read_closure(Parameters >> Body, Extra, Module, Flow), same_length(Extra, Places), is_list(Parameters),
        same_length(Parameters, Places) =>
    maplist(term_class(Flow), Parameters, Extra),
    read_goal(Body, Module, Flow).
read_closure(Closure, Extra, Module, Flow), callable(Closure), \+ is_dict(Closure) =>
    (   compound(Closure)
    ->  compound_name_arguments(Closure, Name, Given)
    ;   Name-Given = Closure-[]
    ),
    append(Given, Extra, Arguments),
    Goal =.. [Name|Arguments],
    read_goal(Goal, Module, Flow).
read_closure(_, _, _, _) => true.

% The built-ins that say more than a signature can.
read_built_in(A = B, _, Flow) =>
    maplist(in_class(Flow, _), [A, B]).
read_built_in(Test, _, Flow), Test =.. [Op, A, B], memberchk(Op, [==, \==, \=]) =>
    maplist(in_class(Flow, Class), [A, B]),
    (   ( atom(A) ; atom(B) )
    ->  add_evidence(any, Class)
    ;   true
    ).
read_built_in(Call, Module, Flow), Call =.. [call, Closure|Extra] =>
    same_length(Extra, Classes),
    maplist(term_class(Flow), Extra, Classes),
    read_closure(Closure, Classes, Module, Flow).
read_built_in(phrase(Body, List), Module, Flow) =>
    read_built_in(phrase(Body, List, []), Module, Flow).
read_built_in(phrase(Module:Body, List, Rest), Outer, Flow) =>
    ( atom(Module) -> Inner = Module ; Inner = Outer ),
    read_built_in(phrase(Body, List, Rest), Inner, Flow).
read_built_in(phrase(Body, List, Rest), Module, Flow) =>
    maplist(in_class(Flow, Tokens), [List, Rest, [_]]),
    (   var(Body)
    ->  findall(Own, public_rule(Module, Own), Rules),
        maplist(in_class(Flow, Body), Rules),
        maplist(read_rule(Module, Flow, Tokens), Rules),
        add_evidence(grammar, Body)
    ;   copy_term_nat(Body, Copy),
        catch(dcg_translate_rule((body --> Copy), Rule), error(_, _), fail),
        Copy-Rule = Body-(body(Tokens, Tokens) :- Goal),    % Any earlier, the system would cache this.
        read_goal(Goal, Module, Flow)
    ).
read_built_in(Update, Module, Flow), Update =.. [Name, Clause],
        memberchk(Name, [assert, asserta, assertz, retract, retractall]) =>
    (   var(Clause)
    ->  add_evidence(any, Clause)
    ;   Clause = (Head :- _)
    ->  read_goal(Head, Module, Flow)
    ;   read_goal(Clause, Module, Flow)
    ).
read_built_in(Check, Module, Flow), Check =.. [Name, Written, Term],
        memberchk(Name, [must_be, is_of_type, type_error]) =>
    (   ground(Written), input_type(Module:Written, Type), Type \= tested(_), Type \= constructors(_)
    ->  term_class(Flow, Term, Class),
        type_class(Flow, Type, Class)
    ;   true
    ).
read_built_in(option(Option, Options, _), Module, Flow) =>
    read_goal(option(Option, Options), Module, Flow).
read_built_in(select_option(Option, Options, Rest, _), Module, Flow) =>
    read_goal(select_option(Option, Options, Rest), Module, Flow).
read_built_in(.(Dict, Function, Value), Module, Flow) =>
    (   compound(Function), compound_name_arity(Function, get, _)
    ->  arg(1, Function, Key)
    ;   Key = Function
    ),
    read_built_in(get_dict(Key, Dict, Value), Module, Flow).
read_built_in(get_dict(Key, Dict, Value), _, Flow) =>
    term_class(Flow, Dict, Class),
    add_evidence(dict, Class),
    (   atomic(Key)
    ->  key_class(Flow, Class, Key-Value)
    ;   true
    ).
read_built_in(Select :< Dict, _, Flow) =>
    maplist(in_class(Flow, _), [Select, Dict]).
read_built_in(_, _, _) => fail.

read_rule(Module, Flow, Tokens, Rule) :-
    read_closure(Rule, [Tokens, Tokens], Module, Flow).

knows_only_lists(Module:Head) :-
    predicate_property(Module:Head, number_of_clauses(Count)),
    between(1, 4, Count),
    \+ predicate_property(Module:Head, dynamic),
    functor(Head, Name, Arity),
    inspecting(forall(predicate_rule(Module:Head, rule(Arguments, _:Body)),
                      ( plain_list(Arguments), only_lists(Body, Name/Arity) ))).

only_lists(Goal, _), var(Goal) => fail.
only_lists(Goal, Self), control(Goal, Goals) => forall(member(Part, Goals), only_lists(Part, Self)).
only_lists(Goal, Self) =>
    compound(Goal),
    compound_name_arguments(Goal, Name, Arguments),
    length(Arguments, Arity),
    memberchk(Name/Arity, [Self, (=)/2, (\=)/2, (==)/2, (\==)/2, append/3, member/2, memberchk/2]),
    plain_list(Arguments).

plain_list(Term) :-
    \+ ( sub_term(Part, Term), nonvar(Part), Part \== [], Part \= [_|_] ).
