:- module(concolic_source_rules,
          [ source_rule/4,              % +Code, +Id, +Rule, -Source
            source_goal/3               % +Module, +Goal, -Shown
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../common/bodies', [body_goal/2, conjuncts/2]).
:- use_module('../common/literal', [variable_names/3]).

/** <module> A clause as its author wrote it

What Prolog has compiled has lost the names of its variables, and a grammar rule has gained two
arguments. A comment or a report shows neither. So the source is read again, once for each file.
*/

%!  source_rule(+Code, +Id, +Rule, -Source) is det.
%
%   Rule is clause Id, as plain_rule/2 gives it or with one change. Its variables become
%   '$VAR'(Name) as far as it agrees with the source. Source is source(Module, Head, Neck, Goals),
%   with the conjuncts of the body as they were written, or of Rule if an expansion made that.

source_rule(Code, Id, rule(Neck, Head, Body), Source) :-
    trie_lookup(Code, reference(Id), Ref),
    clause_property(Ref, module(Module)),
    (   written(Code, Ref, Module, Term-Names),
        translated(Term, Written, Translated),
        parts(Translated, OwnHead, _, OwnBody),
        \+ OwnHead \= Head
    ->  maplist(name_variable, Names),
        findall(Goal, body_goal(OwnBody, Goal), Goals),
        take_names(Head, OwnHead),
        take_all_names(Body, Goals),
        parts(Written, ShownHead, ShownNeck, ShownBody)
    ;   variable_names(Head-Body, [], Letters),
        maplist(name_variable, Letters),
        ShownHead-ShownNeck-ShownBody = Head-Neck-Body
    ),
    conjuncts(ShownBody, Conjuncts),
    Source = source(Module, ShownHead, ShownNeck, Conjuncts).

written(Code, Ref, Module, Read) :-
    clause_property(Ref, file(File)),
    clause_property(Ref, line_count(Line)),
    (   trie_insert(Code, source_read(File), true)
    ->  catch(setup_call_cleanup(open(File, read, In, [encoding(utf8)]),
                                 keep_terms(In, Module, Code, File),
                                 close(In)),
              error(_, _), true)
    ;   true
    ),
    between(1, inf, Nth),
    ( trie_lookup(Code, source_term(File, Line, Nth), Read) -> true ; !, fail ).

keep_terms(In, Module, Code, File) :-
    asserta(user:thread_message_hook(io_warning(_, _), _, _), Hook),    % The file may be Latin-1.
    call_cleanup(forall(source_term(In, Module, Line, Read), keep_term(Code, File, Line, Read)), erase(Hook)).

source_term(In, Module, Line, Term-Names) :-
    repeat,
    read_term(In, Term, [module(Module), variable_names(Names), term_position(Start), syntax_errors(quiet)]),
    ( Term == end_of_file -> !, fail ; stream_position_data(line_count, Start, Line) ).

keep_term(Code, File, Line, Read) :-
    once(( between(1, inf, Nth), \+ trie_lookup(Code, source_term(File, Line, Nth), _) )),
    trie_insert(Code, source_term(File, Line, Nth), Read).

translated(Term, Written, Translated) :-
    nonvar(Term),
    strip_module(Term, _, Written),
    (   Written = (_ --> _)
    ->  catch(dcg_translate_rule(Written, Translated), error(_, _), fail)
    ;   Translated = Written
    ).

parts((Left, Guard => Right), Head, Neck, Body) => parts((Left :- Guard, !, Right), Head, _, Body), Neck = (=>).
parts((Left => Right), Head, Neck, Body) => parts((Left :- !, Right), Head, _, Body), Neck = (=>).
parts((Left :- Right), Head, Neck, Body) => strip_module(Left, _, Head), Neck-Body = (:-)-Right.
parts((Left --> Right), Head, Neck, Body) => strip_module(Left, _, Head), Neck-Body = (-->)-Right.
parts(Fact, Head, Neck, Body) => Head-Neck-Body = Fact-(:-)-true.

name_variable(Name = '$VAR'(Name)).

% Each goal takes its names from the next one of the source that it fits.
take_all_names(Body, Written) :-
    term_variables(Body, Variables),
    findall(Variables-Goal, body_goal(Body, Goal), Copies),
    foldl(take_next_names(Variables), Copies, Written, _).

take_next_names(Variables, Variables-Goal, Written0, Written) :-
    (   append(_, [Own|Later], Written0), nonvar(Goal), fits(Goal, Own)
    ->  Goal = Own,
        Written = Later
    ;   Written = Written0
    ).

take_names(Term, Own) :-
    (   fits(Term, Own)
    ->  Term = Own
    ;   compound(Term), compound(Own)
    ->  Term =.. [_|Arguments],
        Own =.. [_|Others],
        ignore(maplist(take_names, Arguments, Others))
    ;   true
    ).

% Own has names for some variables of Term, and is otherwise the same.
fits(Term, Own) :-
    term_variables(Term, Variables),
    \+ \+ ( unify_with_occurs_check(Term, Own),
            forall(member(Variable, Variables), ( var(Variable) ; Variable = '$VAR'(_) ))
          ).

%!  source_goal(+Module, +Goal, -Shown) is det.
%
%   Goal is of a Rule that source_rule/4 has named. If it comes from a grammar rule, Shown lacks
%   the arguments that the translation has added.

source_goal(Module, Goal, Shown) :-
    (   subsumes_term(_ = [_|_], Goal), Goal = (Start = List), var(Start)
    ->  terminals(List, Shown)
    ;   compound(Goal), Goal \= _:_, predicate_property(Module:Goal, non_terminal),
        Goal =.. Parts,
        append(Front, [Start, _], Parts),
        \+ subsumes_term('$VAR'(_), Start)
    ->  Shown =.. Front
    ;   Shown = Goal
    ).

terminals(List, Shown) :-
    closed(List, Terminals),
    (   Terminals \== [], maplist(integer, Terminals), catch(string_codes(Text, Terminals), error(_, _), fail)
    ->  Shown = Text
    ;   Shown = Terminals
    ).

closed([First|More], Closed) => Closed = [First|Rest], closed(More, Rest).
closed(_, Closed) => Closed = [].
