:- module(concolic_lexers,
          [ text_input/3,               % +Entry, -Position, -Form
            with_text/4,                % +Entry, +Input0, +Strings, -Input
            find_lexer/4,               % +Context, +Entry, -Lexer, -Parser
            tokens_text/4               % +Context, +Lexer, +Tokens, -String
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, append/3, list_to_set/2, member/2, nth1/3, nth1/4, same_length/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3, pairs_keys/2, pairs_values/2]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module('../common/bodies', [conjunction/2]).
:- use_module('../exec/budget', [out_of_time/2, seconds_to_spare/2]).
:- use_module('../exec/execute', [observe/4]).
:- use_module('../exec/probe/instrument', [plain_rule/2]).
:- use_module('../input/calls', [entry_predicate/2, input_modes/2]).
:- use_module('../input/dictionary', [program_texts/3]).
:- use_module('../input/guards', [occurs_in/2]).
:- use_module('../input/mode_syntax', [mode_entry/4]).
:- use_module('../input/mutation', [text_string/3]).
:- use_module('../input/types', [fits_mode/2]).
:- use_module('../input/shapes', [input_roots/3]).
:- use_module('../program/program', [defines/2, reachable/3]).

/** <module> The lexer between an entry's text and its parser

In

    order(Text, Order) :- string_codes(Text, Codes), phrase(words(Words), Codes), meaning(Words, Order).

no path says which text would give `meaning/2` a longer list: the lexer's control flow decides
that. But the two halves are easy apart. The solver finds tokens for the _parser_, `meaning(+, -)`.
The goals before it are the _lexer_, and running those shows that "move" gives `w(move)` and "1"
gives `n(1)`.

Any clause near the entry is tried in this way. Its first goals count as a lexer if they make one
token of the word "abc" or "123", and more of two such words. What they make of the program's own
words is the _lexicon_, which also gives the type of the tokens: here
constructors([n(integer), w(atom)]).

A lexer is a dict of:

  - rule: lex(Text, Goal, Tokens). form: what kind of text it takes.
  - end: the tokens that it gives for no text, and so after any text.
  - separator: what to put between two words. lexicon: Token-String pairs.
*/

:- public lex/2.

call_depth(3).                          % from the entry to the clause that joins lexer and parser
most_clauses(60).                       % that are read
most_splits(12).                        % that are run
most_words(300).                        % of the program, that are run through the lexer
lexer_inferences(5000).                 % for one word; other goals may well loop

%!  text_input(+Entry, -Position, -Form) is nondet.
%
%   By its shape, the input at Position is a text of Form: `string`, `atom`, `codes` or `chars`.

text_input(Entry, Position, Form) :-
    input_roots(Entry, Roots, Nodes),
    nth1(Position, Roots, Root),
    arg(Root, Nodes, Alternatives),
    once(( member(Alternative, Alternatives), text_form(Alternative, Nodes, Form) )).

text_form(typed(Type), Nodes, Form) => text_form(Type, Nodes, Form).
text_form(string, _, Form) => Form = string.
text_form(Kind, _, Form), memberchk(Kind, [atom, text, atomic]) => Form = atom.
text_form(list(Node), Nodes, Form) =>
    arg(Node, Nodes, [Element|_]),
    memberchk(Element-Form, [code-codes, typed(code)-codes, char-chars, typed(char)-chars]).
text_form(_, _, _) => fail.

%!  with_text(+Entry, +Input0, +Strings, -Input) is nondet.
%
%   Input is Input0 with one of Strings for one of its texts.

with_text(Entry, Input0, Strings, Input) :-
    input_modes(Entry, Modes),
    text_input(Entry, Position, Form),
    nth1(Position, Modes, Mode, _),
    nth1(Position, Input0, _, Others),
    member(String, Strings),
    text_string(Form, Text, String),
    fits_mode(Mode, Text),
    nth1(Position, Input, Text, Others).

%!  find_lexer(+Context, +Entry, -Lexer, -Parser) is semidet.
%
%   Parser is an entry with one input of a list type, which is the list of tokens that Lexer gives.

find_lexer(Context, Entry, Lexer, Parser) :-
    entry_predicate(Entry, PI),
    most_splits(Most),
    limit(Most, split(Context.program, PI, Rule, Call)),
    member(Form, [string, atom, codes, chars]),
    Bare = lexer{rule:Rule, form:Form, end:[]},
    member(Word, ["abc", "123"]),
    tokens(Context, Bare, Word, [_|_]),
    ( tokens(Context, Bare, "", End) -> true ; End = [] ),
    Ended = Bare.put(end, End),
    token(Context, Ended, Word, _),
    member(Between, [" ", "+", ","]),
    atomics_to_string([Word, Between, Word], Two),
    tokens(Context, Ended, Two, [_, _|_]),
    !,
    ( token(Context, Ended, " ", _) -> Separator = "" ; Separator = " " ),
    lexicon(Context, Ended, PI, Lexicon),
    Lexer = Ended.put(_{separator:Separator, lexicon:Lexicon}),
    pairs_keys(Lexicon, Tokens),
    token_type(Tokens, Type),
    parser(Rule, Call, Type, Parser).


                 /*******************************
                 *    WHERE THE TWO ARE JOINED  *
                 *******************************/

% A clause passes its argument Text to some goals, and those pass Tokens to Call.
split(Program, Root, lex(Text, Module:Goal, Tokens), Call) :-
    call_depth(Depth),
    most_clauses(Most),
    limit(Most, ( distinct(PI, near(Program, Depth, Root, PI)), own_clause(Program, PI, Ref) )),
    plain_rule(Ref, rule(_, Head, Body)),
    clause_property(Ref, module(Module)),
    phrase(in_sequence(Body), Goals),
    append([First|Before], [Next|_], Goals),
    program_call(Program, Module:Next, Call),
    Call = _:Plain,
    once(( arg(_, Plain, Tokens), var(Tokens), occurs_in([First|Before], Tokens) )),
    compound(Head),
    once(( arg(_, Head, Text), var(Text), Text \== Tokens, occurs_in([First|Before], Text) )),
    conjunction([First|Before], Goal).

% Nearer ones come first.
near(Program, Depth, Root, PI) :-
    between(0, Depth, Steps),
    callee(Steps, Program, Root, PI).

callee(0, _, PI, PI) :- !.
callee(Steps, Program, Caller, PI) :-
    findall(Callee, ( trie_gen(Program.calls, Caller-Callee), defines(Program, Callee) ), Found),
    sort(Found, Callees),
    member(Callee, Callees),
    Fewer is Steps - 1,
    callee(Fewer, Program, Callee, PI).

own_clause(Program, PI, Ref) :-
    trie_lookup(Program.goals, PI, Goals),
    member(entered(Id), Goals),
    trie_lookup(Program.code, reference(Id), Ref).

% The goals that run one after the other if all goes well.
in_sequence(Goal) -->
    (   { var(Goal) }
    ->  [Goal]
    ;   { Goal = (First, Second) ; Goal = (First -> Second) }
    ->  in_sequence(First),
        in_sequence(Second)
    ;   { Goal = (Inner ; _) ; Goal = once(Inner) ; Goal = catch(Inner, _, _) }
    ->  in_sequence(Inner)
    ;   [Goal]
    ).

program_call(Program, Qualified, Owner:Call) :-
    strip_module(Qualified, Context, Goal),
    compound(Goal),
    (   ( Goal = phrase(Body, List), Rest = [] ; Goal = phrase(Body, List, Rest) )
    ->  strip_module(Context:Body, Module, NonTerminal),
        callable(NonTerminal),
        NonTerminal =.. Parts0,
        append(Parts0, [List, Rest], Parts),
        Call =.. Parts
    ;   Module-Call = Context-Goal
    ),
    functor(Call, Name, Arity),
    predicate_property(Module:Call, implementation_module(Owner)),
    defines(Program, Owner:Name/Arity).

parser(lex(_, _, Tokens), Module:Call, Type, Parser) :-
    Call =.. [Name|Arguments],
    maplist(parser_mode(Tokens, Type), Arguments, Modes),
    length(Arguments, Arity),
    mode_entry(lenient, Module, Name/Arity, Entry),
    Parser = Entry.put(_{arguments:Modes, declared:Modes}).

parser_mode(Tokens, Type, Argument, Mode) :-
    (   Argument == Tokens
    ->  Mode = in(list(Type))
    ;   ground(Argument)
    ->  Mode = in(oneof([Argument]))
    ;   Mode = out
    ).


                 /*******************************
                 *       RUNNING THE LEXER      *
                 *******************************/

tokens(Context, Lexer, String, Tokens) :-
    \+ out_of_time(Context, search),
    copy_term(Lexer.rule, lex(Text, Goal, Out)),
    text_string(Lexer.form, Text, String),
    lexer_inferences(Inferences),
    seconds_to_spare(Context, Seconds),
    observe(Context, concolic_lexers:lex(Goal, Out), _{answers:1, inferences:Inferences, seconds:Seconds}, Run),
    Run.answers = [lex(_, All)-_],
    is_list(All),
    acyclic_term(All),
    ground(All),
    same_length(Lexer.end, End),
    append(Tokens, End, All),
    !.

lex(Goal, _) :-
    call(Goal).

token(Context, Lexer, String, Token) :-
    tokens(Context, Lexer, String, [Token]).

% Every kind of token should have a word here: a name, a number, a quoted text and each sign.
lexicon(Context, Lexer, PI, Lexicon) :-
    reachable(Context.program, [PI], Predicates),
    program_texts(Context.code, Predicates, Own),
    findall(Sign, ( between(0'\t, 0'~, Code), \+ code_type(Code, alnum), string_codes(Sign, [Code]) ), Signs),
    most_words(Most),
    findall(Text, limit(Most, member(Text, Own)), Some),
    append(["a", "abc", "A", "1", "1.5", "\"a\"", "'a'"|Signs], Some, Repeated),
    list_to_set(Repeated, Words),
    convlist(lexicon_pair(Context, Lexer), Words, Lexicon).

lexicon_pair(Context, Lexer, Word, Token-Word) :-
    token(Context, Lexer, Word, Token).

% If words are their own tokens, there is no listing them.
token_type(Tokens, Type) :-
    (   member(Own, [abc, "abc", 1]), memberchk(Own, Tokens)
    ->  Type = any
    ;   map_list_to_pairs(functor_key, Tokens, Pairs),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        pairs_values(Groups, Alike),
        maplist(constructor, Alike, Constructors),
        Type = constructors(Constructors)
    ).

functor_key(Token, Name/Arity) :-
    functor(Token, Name, Arity, _).

constructor([Token|Others], Constructor) :-
    (   compound(Token)
    ->  compound_name_arity(Token, Name, _),
        findall(Type, ( arg(I, Token, _), maplist(arg(I), [Token|Others], Values), field_type(Values, Type) ),
                Types),
        compound_name_arguments(Constructor, Name, Types)
    ;   Constructor = Token
    ).

field_type(Values, Type) :-
    (   member(Type, [integer, number, atom, string]), maplist(Type, Values)
    ->  true
    ;   Type = any
    ).

%!  tokens_text(+Context, +Lexer, +Tokens, -String) is semidet.
%
%   Lexer makes Tokens of String, or tokens much like them. A token's word is in the lexicon, or is
%   a part of the token, or else is that of a token of its kind.

tokens_text(Context, Lexer, Tokens, String) :-
    maplist(token_words(Context, Lexer), Tokens, Lists),
    append(Lists, Words),
    atomic_list_concat(Words, Lexer.separator, Atom),
    atom_string(Atom, String).

token_words(Context, Lexer, Token, Words) :-
    (   memberchk(Token, Lexer.end)
    ->  Words = []
    ;   member(Likeness, [same, same_but_numbers, same_kind]),
        (   member(Other-Word, Lexer.lexicon)
        ;   Likeness \== same_kind,
            spelling(Token, Word),
            token(Context, Lexer, Word, Other)
        ),
        alike(Likeness, Token, Other)
    ->  Words = [Word]
    ).

spelling(Token, Word) :-
    sub_term(Part, Token),
    (   atomic(Part)
    ->  Part \== [], atom_string(Part, Text)
    ;   is_list(Part), catch(text_to_string(Part, Text), error(_, _), fail)
    ),
    member(Quote, ["", "\"", "'"]),
    atomics_to_string([Quote, Text, Quote], Word).

% Numbers may say where in the text a token stood.
alike(same, Token, Other) => Token == Other.
alike(same_but_numbers, Token, Other) => maplist(mapsubterms(no_number), [Token, Other], [Same, Also]), Same == Also.
alike(same_kind, Token, Other) => functor_key(Token, Key), functor_key(Other, Key).

no_number(Number, 0) :-
    number(Number).
