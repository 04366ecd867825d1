:- module(concolic_mode_syntax,
          [ parse_entry/3,              % +Module, +Spec, -Entry
            parse_query/3,              % +Module, +Spec, -Entry
            read_mode/2,                % +Text, -Term
            mode_entry/4                % +Reading, +Module, +Term, -Entry
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(library(occurs), [contains_var/2]).
:- use_module(types).

/** <module> The ways to write a predicate's modes

Each is read as an entry, which entries.pl describes.
*/

:- op(650, fx, concolic_mode_syntax:[+, -, ?, :, @, !, ++, --]).
:- op(200, xf, concolic_mode_syntax:(//)).
:- op(750, xf, concolic_mode_syntax:(...)).

%!  parse_entry(+Module, +Spec, -Entry) is det.
%!  parse_query(+Module, +Spec, -Entry) is det.
%
%   Spec, a term or text, is what the user gave or what a `%query:` line says.
%
%   @error concolic(bad_entry(Spec, Why))

parse_entry(Module, Spec, Entry) :-
    parse(strict, Module, Spec, Entry).

parse_query(Module, Spec, Entry) :-
    parse(query, Module, Spec, Entry).

parse(Reading, Module, Spec, Entry) :-
    (   (   ( string(Spec) ; atom(Spec) )
        ->  read_mode(Spec, Term)
        ;   Term = Spec
        ),
        catch(mode_entry(Reading, Module, Term, Entry), unknown(What),
              throw(error(concolic(bad_entry(Spec, What)), _)))
    ->  true
    ;   throw(error(concolic(bad_entry(Spec, syntax)), _))
    ).

%!  read_mode(+Text, -Term) is semidet.
%
%   Term is for mode_entry/4, and has the names of the variables with it.

read_mode(Text, Term) :-
    catch(term_string(Head, Text, [module(concolic_mode_syntax), variable_names(Names)]),
          error(_, _), fail),
    Head \== end_of_file,
    Term = '$named'(Head, Names).

%!  mode_entry(+Reading, +Module, +Term, -Entry) is semidet.
%
%   Reading is `strict`, `query`, or for documentation `lenient`, where a type
%   that is not known is any term.

mode_entry(_, _, Term, _), var(Term) => fail.
mode_entry(Reading, Module, '$named'(Term, Names), Entry) =>
    mode_entry(Reading, Module, Term, Entry0),
    findall(I, named_set(Term, Names, I), Sets),
    Entry = Entry0.put(sets, Sets).
mode_entry(Reading, Module, Head is Det, Entry), atom(Det) =>
    mode_entry(Reading, Module, Head, Entry0),
    (   Det == det, get_dict(writer, Entry0, _)
    ->  Entry = Entry0.put(det, semidet)        % It cannot read every list, so it is meant to write.
    ;   Entry = Entry0.put(det, Det)
    ).
mode_entry(Reading, _, Module:Head, Entry), atom(Module) =>
    mode_entry(Reading, Module, Head, Entry).
mode_entry(Reading, Module, Name/Arity, Entry), atom(Name), integer(Arity) =>
    length(Args, Arity),
    Head =.. [Name|Args],
    mode_entry(Reading, Module, Head, Entry0),
    Entry = Entry0.put(undeclared, true).
mode_entry(Reading, Module, Name//Arity, Entry), atom(Name), integer(Arity) =>
    functor(Head, Name, Arity),
    mode_entry(Reading, Module, //(Head), Entry).
mode_entry(Reading, Module, //(Head), Entry), callable(Head) =>
    rule_entry(Reading, Module, Head, [+list, -], Reader),
    (   Reader.outputs = [_], \+ memberchk(open(_), Reader.arguments), compound(Head)
    ->  rule_entry(Reading, Module, Head, [-, +oneof([[]])], Writer),
        Entry = Reader.put(writer, Writer.put(outputs, []))    % Nobody has declared them.
    ;   Entry = Reader
    ).
mode_entry(Reading, Module, Head, Entry) =>
    callable(Head),
    \+ ( compound(Head), compound_name_arity(Head, _, 0) ),
    Head =.. [Name|Args],
    maplist(argument(Reading, Module), Args, Arguments, Shown),
    Label0 =.. [Name|Shown],
    term_variables(Label0, Vars),
    maplist(anonymous, Vars, Names),
    format(string(Label), "~W",
           [Label0, [quoted(true), module(concolic_mode_syntax), variable_names(Names)]]),
    findall(I, ( nth1(I, Args, Arg), loose(Reading, Arg) ), Loose),
    findall(I-Written, ( nth1(I, Args, Arg), output(Reading, Arg, Written) ), Outputs),
    Entry = entry{ module:Module, name:Name, arguments:Arguments, declared:Arguments,
                   outputs:Outputs, loose:Loose, label:Label, det:unknown, seeds:[], penalty:0,
                   sets:[], setup:[], ways:[] }.

rule_entry(Reading, Module, Head, Lists, Entry) :-
    Head =.. Parts0,
    append(Parts0, Lists, Parts),
    Extended =.. Parts,
    mode_entry(Reading, Module, Extended, Entry).

anonymous(Var, '_' = Var).

named_set(Head is _, Names, I) => named_set(Head, Names, I).
named_set(Head, Names, I) =>
    compound(Head),
    arg(I, Head, Arg),
    member(Name = Var, Names),
    contains_var(Var, Arg),
    once(( member(Word, ['Set', 'Sorted', 'Ord']), sub_atom(Name, _, _, _, Word) )).

output(Reading, Arg, Written) :-
    \+ loose(Reading, Arg),
    argument_parts(Arg, Sign, Written),
    memberchk(Sign, [-, out]).

% In a `%query:` line these letters stand for any term, bound or not.
loose(query, Arg) :-
    atom(Arg),
    memberchk(Arg, [o, f, a]).

argument(Reading, Module, Arg, Mode, Shown) :-
    (   loose(Reading, Arg)
    ->  Direction = (-)
    ;   argument_parts(Arg, Sign, Written),
        direction(Sign, Direction)
    ->  true
    ;   Reading == lenient
    ->  Direction = (?)
    ;   throw(unknown(mode(Arg)))
    ),
    (   Direction == (-)
    ->  Mode = out,
        Shown = (-)
    ;   (   input_type(Module:Written, Type),
            \+ ( Reading == lenient, constructs(Type) )
        ->  Shown =.. [Direction, Written]
        ;   nonvar(Written), Reading \== lenient
        ->  throw(unknown(type(Written)))
        ;   subsumes_term(list(_), Written)
        ->  Type = list(any),
            Shown =.. [Direction, list]
        ;   Type = any,
            Shown = Direction
        ),
        (   Direction == (+)
        ->  Mode = in(Type)
        ;   Mode = open(Type)
        )
    ).

% In documentation, tree(integer) is a type with a parameter and no structure.
constructs(constructors([Key-Value])) => ( constructs(Key) -> true ; constructs(Value) ).
constructs(constructors(_)) => true.
constructs(list(Type)) => constructs(Type).
constructs(tested(Type)) => constructs(Type).
constructs(_) => fail.

argument_parts(Arg, Sign, _), var(Arg) => Sign = (?).
argument_parts(Arg, Sign, _), atom(Arg) => Sign = Arg.
argument_parts(Arg:Written, Sign, Type) =>
    argument_parts(Arg, Sign, _),
    Type = Written.
argument_parts(Arg, Sign, Type) =>
    compound(Arg),
    compound_name_arguments(Arg, Sign, [Inner]),
    (   subsumes_term(_:_, Inner)
    ->  Inner = _:Type
    ;   Type = Inner
    ).

direction(Sign, +) :- memberchk(Sign, [+, ++, :, !, i, g, b, in]).
direction(Sign, -) :- memberchk(Sign, [-, --, o, f, out]).
direction(Sign, ?) :- memberchk(Sign, [?, @]).
