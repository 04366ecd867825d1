:- module(concolic_grammar,
          [ production/2,               % +Ref, -Production
            some_derivation/3           % +Code, +Production, -String
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module('../common/bodies', [conjuncts/2]).
:- use_module('../exec/probe/instrument', [plain_rule/2]).
:- use_module('../exec/trace/definitions', [inspecting/1]).
:- use_module(rng).
:- set_prolog_flag(optimise, true).

/** <module> Texts that the program's grammar rules might accept

A parser that falls back on plain text gives mutation no sign that `<http://` is half
of a link. But the rule

    link(Url) --> "<", scheme(_), string(Url), ">".

says what a whole one looks like. Its _production_ is the list of what it consumes:

  - a string;
  - one_of(Array), a character that passes the rule's own tests of it;
  - either(Production, Production);
  - call(Module:Name/Arity), another non-terminal.

All else in a rule is ignored, so a derivation is only a good guess.
*/

depth(4).                               % of a derivation; below it, rules call no others
rules_read(64).                         % of one non-terminal
characters_kept(2).                     % of those that pass the tests of a terminal

%!  production(+Ref, -Production) is semidet.
%
%   The clause Ref consumes Production from its last argument but one, and leaves the
%   rest in its last.

production(Ref, Production) :-
    plain_rule(Ref, rule(_, Head, Body)),
    threaded(Head, Start, End),
    clause_property(Ref, module(Module)),
    Rule = Module:Body,
    phrase(( terminals(Start, Rule, Next), consumed(Body, Rule, Next, Last) ), Production),
    Last == End.

threaded(Goal, Start, End) :-
    compound(Goal),
    compound_name_arity(Goal, _, Arity),
    Before is Arity - 1,
    arg(Before, Goal, Start),
    arg(Arity, Goal, End).

% Goal takes the text from Here to There.
consumed(Goal, Rule, Here, There) -->
    (   { var(Goal) }
    ->  { There = Here }
    ;   { sequence(Goal, First, Second) }
    ->  consumed(First, Rule, Here, Between),
        consumed(Second, Rule, Between, There)
    ;   { Goal = (Left ; Right) }
    ->  { phrase(consumed(Left, Rule, Here, There), One),
          phrase(consumed(Right, Rule, Here, _), Other)
        },
        [either(One, Other)]
    ;   { Goal = (Left = Right), ( Left == Here -> List = Right ; Right == Here, List = Left ) }
    ->  terminals(List, Rule, There)
    ;   { Rule = Module:_, strip_module(Module:Goal, Caller, Plain),
          threaded(Plain, Start, End), Start == Here
        }
    ->  non_terminal(Caller:Plain),
        { There = End }
    ;   { There = Here }
    ).

sequence((First, Second), First, Second).
sequence((First -> Second), First, Second).
sequence((First *-> Second), First, Second).

% What is given a text, as in keyword(`if`), may well consume that.
non_terminal(Module:Goal) -->
    { functor(Goal, Name, Arity) },
    (   { arg(_, Goal, Text), ( string(Text) ; is_list(Text), Text \== [] ),
          catch(text_to_string(Text, String), error(_, _), fail)
        }
    ->  [either([String], [call(Module:Name/Arity)])]
    ;   [call(Module:Name/Arity)]
    ).

terminals(List, Rule, Rest) -->
    (   { nonvar(List), List = [Terminal|More] }
    ->  { terminal(Terminal, Rule, Item) },
        [Item],
        terminals(More, Rule, Rest)
    ;   { Rest = List }
    ).

% A grammar over tokens gets the words that they may have been read from.
terminal(Terminal, Rule, Item), var(Terminal) =>
    characters(Terminal, Rule, Characters),
    Item = one_of(Characters).
terminal(Code, _, Item), integer(Code), between(1, 0xD7FF, Code) =>
    string_codes(Item, [Code]).
terminal(Char, _, Item), atom(Char), atom_length(Char, 1) =>
    atom_string(Char, Item).
terminal(Word, _, Item), ( atom(Word) ; string(Word) ) =>
    string_concat(Word, " ", Item).
terminal(_, _, Item) =>
    Item = one_of(array("a ", "1 ")).

characters(Terminal, _:Body, Array) :-
    conjuncts(Body, Goals),
    include(character_test(Terminal), Goals, Tests),
    characters_kept(Max),
    findall(String,
            ( limit(Max, distinct(Terminal, ( candidate(Terminal), passes(Tests) ))),
              string_codes(String, [Terminal])
            ),
            Strings),
    (   Strings == []
    ->  Array = array("a")
    ;   Array =.. [array|Strings]
    ).

character_test(Terminal, \+ Test) =>
    character_test(Terminal, Test).
character_test(Terminal, Test), compound(Test) =>
    compound_name_arity(Test, Name, Arity),
    memberchk(Name/Arity, [ code_type/2, char_type/2, between/3, (<)/2, (>)/2, (=<)/2, (>=)/2,
                            (=\=)/2, (\==)/2, (\=)/2 ]),
    once(( arg(_, Test, Argument), Argument == Terminal )).
character_test(_, _) =>
    fail.

candidate(Code) :-
    (   member(Code, `ab12 \nA`)
    ;   between(0'!, 0'~, Code)
    ).

% A test that needs another variable says nothing.
passes(Tests) :-
    forall(member(Test, Tests), catch(Test, error(_, _), true)).


                 /*******************************
                 *          DERIVATIONS         *
                 *******************************/

%!  some_derivation(+Code, +Production, -String) is det.
%
%   Pick a text for Production. The rules that it leads to are kept in the trie Code.

some_derivation(Code, Production, String) :-
    depth(Depth),
    derived(Production, Code, Depth, Parts, []),
    atomics_to_string(Parts, String).

derived([], _, _) --> [].
derived([Item|Items], Code, Depth) -->
    derived_item(Item, Code, Depth),
    derived(Items, Code, Depth).

derived_item(one_of(Strings), _, _) -->
    !,
    { pick(Strings, String) },
    [String].
derived_item(either(One, Other), Code, Depth) -->
    !,
    { pick(either(One, Other), Production) },
    derived(Production, Code, Depth).
derived_item(call(PI), Code, Depth) -->
    !,
    { rules(Code, PI, rules(All, Flat)),
      ( Depth > 0 -> Rules = All ; Rules = Flat ),
      Deeper is Depth - 1
    },
    (   { pick(Rules, Production) }
    ->  derived(Production, Code, Deeper)
    ;   ["a"]
    ).
derived_item(String, _, _) -->
    [String].

rules(Code, PI, Rules) :-
    (   trie_lookup(Code, rules(PI), Rules)
    ->  true
    ;   rules_read(Max),
        inspecting(findall(Production, limit(Max, rule_of(PI, Production)), All)),
        include(flat, All, Flat),
        Rules = rules(AllArray, FlatArray),
        compound_name_arguments(AllArray, array, All),
        compound_name_arguments(FlatArray, array, Flat),
        trie_insert(Code, rules(PI), Rules)
    ).

% A rule that puts back what it took has consumed nothing.
rule_of(Module:Name/Arity, Production) :-
    functor(Head, Name, Arity),
    predicate_property(Module:Head, number_of_rules(_)),
    \+ predicate_property(Module:Head, system),
    \+ predicate_property(Module:Head, dynamic),
    nth_clause(Module:Head, _, Ref),
    (   production(Ref, Found)
    ->  Production = Found
    ;   Production = []
    ).

flat(Production) :-
    \+ memberchk(call(_), Production),
    \+ memberchk(either(_, _), Production).
