:- module(concolic_literal,
          [ writable/1,                 % @Term
            readable/1,                 % @Term
            within_size/2,              % +Max, @Term
            variable_names/3,           % +Term, +Given, -Names
            goal_names/2,               % +Goal, -Names
            literal/4,                  % +Term, +Names, +Priority, -Text
            literal/5,                  % +Term, +Names, +Priority, +Style, -Text
            argument_text/3,            % +Names, +Term, -Text
            abridged/2,                 % @Term, -Short
            shown/2                     % +Term, -Text
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).

/** <module> Terms as text that reads back the same

Only the standard operators are used unless a module is named, so the text does not
depend on what else the writing process had loaded.
*/

readable_size(1500, 20 000).            % compound terms and characters that anyone would read
shown_parts(12).                        % of a term that is larger

%!  readable(@Term) is semidet.
%!  writable(@Term) is semidet.
%
%   True if Term is small enough for a test. A writable term also survives being written.

readable(Term) :-
    acyclic_term(Term),
    readable_size(Nodes, _),
    within_size(Nodes, Term).

writable(Term) :-
    readable(Term),
    term_attvars(Term, []),
    readable_size(_, Characters),
    variable_names(Term, [], Names),
    literal(Term, Names, 999, Text),
    string_length(Text, Length),
    Length < Characters,
    reads_as(Text, Term),
    \+ has_stand_in(Term).

%!  within_size(+Max, @Term) is semidet.
%
%   No argument of Term has more than Max compound subterms.

within_size(Max, Term) :-
    (   compound(Term)
    ->  size_abstract_term(Max, Term, Abstract),
        Abstract == Term
    ;   true
    ).

% The compiler would take a dot for a dict call. See portable/2 for the other.
has_stand_in(Term) :-
    compound(Term),
    (   compound_name_arity(Term, Name, Arity),
        memberchk(Name/Arity, ['.'/2, '$blob'/1])
    ->  true
    ;   arg(_, Term, Arg),
        has_stand_in(Arg)
    ->  true
    ).

reads_as(Text, Term) :-
    catch(term_string(Read, Text, [module(user), double_quotes(string)]), error(_, _), fail),
    Read =@= Term.

%!  variable_names(+Term, +Given, -Names) is det.
%
%   Names extends Given, a list of Name=Var, to all variables of Term: `_`
%   for singletons, and A, B, ... for the others.

variable_names(Term, Given, Names) :-
    term_variables(Term, Vars),
    term_singletons(Term, Singletons),
    foldl(name_variable(Given, Singletons), Vars, Names, 0, _).

name_variable(Given, Singletons, Var, Name = Var, Count0, Count) :-
    (   member(Single, Singletons), Single == Var
    ->  Name = '_',
        Count = Count0
    ;   member(Name = Known, Given), Known == Var
    ->  Count = Count0
    ;   format(atom(Name), '~W', ['$VAR'(Count0), [numbervars(true)]]),
        Count is Count0 + 1
    ).

%!  goal_names(+Goal, -Names) is det.
%
%   Names has a name for each variable of Goal whose value a reader may want to see.
%   The tag of a dict is none of those.

goal_names(Goal, Names) :-
    phrase(untagged(Goal), Variables),
    variable_names(Goal-Variables, [], Names).

untagged(Term) -->
    (   { var(Term) }
    ->  [Term]
    ;   { is_dict(Term) }
    ->  { dict_pairs(Term, _, Pairs) },
        untagged(Pairs)
    ;   { compound(Term), compound_name_arguments(Term, _, Arguments) }
    ->  foldl(untagged, Arguments)
    ;   []
    ).

%!  literal(+Term, +Names, +Priority, -Text) is det.
%!  literal(+Term, +Names, +Priority, +Style, -Text) is det.
%
%   Style has more options for write_term/2. If the program's own operators would
%   change the meaning of the text, it is written without any, and without Style.

literal(Term, Names, Priority, Text) :-
    literal(Term, Names, Priority, [], Text).

literal(Term, Names, Priority, Style, Text) :-
    Options = [ quoted(true), numbervars(false), variable_names(Names), module(system),
                spacing(next_argument), priority(Priority), character_escapes(true) ],
    append(Options, Style, Styled),
    format(string(Plain), "~W", [Term, Styled]),
    (   reads_as(Plain, Term)
    ->  Text = Plain
    ;   append(Options, [ignore_ops(true)], Canonical),
        format(string(Text), "~W", [Term, Canonical])
    ).

%!  argument_text(+Names, +Term, -Text) is det.

argument_text(Names, Term, Text) :-
    literal(Term, Names, 999, Text).

%!  shown(+Term, -Text) is det.
%
%   Text shows Term on one line, as a goal to paste if that can be done.

shown(Term, Text) :-
    copy_term_nat(Term, Plain),
    (   writable(Plain)
    ->  goal_names(Plain, Names),
        literal(Plain, Names, 999, Text)
    ;   abridged(Plain, Short),
        variable_names(Short, [], Names),
        format(string(Text), "~W", [Short, [ quoted(true), variable_names(Names), module(system),
                                             spacing(next_argument) ]])
    ).

%!  abridged(@Term, -Short) is det.
%
%   Short is the start of Term, with `...` for the rest.

abridged(Term, Short) :-
    shown_parts(Parts),
    abridged(Term, Short, Parts, _).

abridged(Term, Short, Left0, Left), compound(Term), Left0 =< 0 =>
    Short-Left = '...'-Left0.
abridged(Term, Short, Left0, Left), is_dict(Term) =>
    dict_pairs(Term, Tag, Pairs),
    pairs_keys_values(Pairs, Keys, Values),
    Fewer is Left0 - 1,
    foldl(abridged, Values, Shorts, Fewer, Left),
    pairs_keys_values(ShortPairs, Keys, Shorts),
    dict_pairs(Short, Tag, ShortPairs).
abridged(Term, Short, Left0, Left), compound(Term) =>
    compound_name_arguments(Term, Name, All),
    shown_parts(Most),
    (   length(Front, Most), append(Front, [_, _|_], All)
    ->  append(Front, ['...'], Arguments)
    ;   Arguments = All
    ),
    Fewer is Left0 - 1,
    foldl(abridged, Arguments, Shorts, Fewer, Left),
    compound_name_arguments(Short, Name, Shorts).
abridged(Term, Short, Left0, Left) =>
    Left = Left0,
    (   ( atom(Term) ; string(Term) ), sub_string(Term, 0, 200, After, Start), After > 0
    ->  with_dots(Term, Start, Short)
    ;   Short = Term
    ).

with_dots(Term, Start, Short) :-
    ( atom(Term) -> atom_concat(Start, '...', Short) ; string_concat(Start, "...", Short) ).
