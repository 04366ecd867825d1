:- module(random_terms,
          [ random_term/2,              % +Variables, -Term
            similar_term/3              % +Variables, +Term, -Similar
          ]).

/** <module> Random terms of every kind that SWI-Prolog has

The constants come in groups that look alike and do not unify, such as `1`, `1.0`,
`'1'` and `"1"`.
*/

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(random)).

%!  random_term(+Variables, -Term) is det.
%
%   Term holds no variables but Variables.

random_term(Variables, Term) :-
    random_between(0, 3, Depth),
    random_term(Depth, Variables, Term).

random_term(Depth, Variables, Term) :-
    (   Depth > 0,
        maybe(0.8)
    ->  random_compound(Term, Holes),
        Below is Depth - 1,
        (   length(Holes, Arity), Arity > 4
        ->  maplist(random_term(0, Variables), Holes)
        ;   maplist(random_term(Below, Variables), Holes)
        )
    ;   maybe(0.3),
        random_member(Variable, Variables)
    ->  Term = Variable
    ;   groups(Groups),
        random_member(Group, Groups),
        random_member(Term, Group)
    ).

random_compound(Term, Holes) :-
    (   maybe(0.15)
    ->  random_member(Keys, [[], [a], [a, b], [1, k]]),
        pairs_keys_values(Pairs, Keys, Holes),
        random_member(Tag, [point, dict]),
        dict_pairs(Term, Tag, Pairs)
    ;   atom_codes(Wide, [0x3bb, 0x1f600]),
        random_member(Name, [f, f, '[|]', [], '[]', {}, '', '$VAR', dict, :, Wide]),
        (   maybe(0.005)
        ->  Arity = 1100
        ;   random_between(0, 3, Arity)
        ),
        length(Holes, Arity),
        compound_name_arguments(Term, Name, Holes)
    ).

%!  similar_term(+Variables, +Term, -Similar) is det.
%
%   Similar is Term with a few subterms replaced, by look-alikes or by Variables.

similar_term(Variables, Term, Similar) :-
    (   var(Term)
    ->  random_term(1, Variables, Similar)
    ;   maybe(0.1),
        random_member(Variable, Variables)
    ->  Similar = Variable
    ;   is_dict(Term)
    ->  dict_pairs(Term, Tag, Pairs0),
        pairs_keys_values(Pairs0, Keys, Values0),
        maplist(similar_term(Variables), Values0, Values),
        pairs_keys_values(Pairs, Keys, Values),
        dict_pairs(Similar, Tag, Pairs)
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments0),
        maplist(similar_term(Variables), Arguments0, Arguments),
        (   Arguments == [],
            maybe(0.3)
        ->  Similar = Name
        ;   compound_name_arguments(Similar, Name, Arguments)
        )
    ;   maybe(0.3),
        groups(Groups),
        member(Group, Groups),
        memberchk(Term, Group)
    ->  random_member(Similar, Group)
    ;   Similar = Term
    ).

:- dynamic groups/1.

group(Numbers) :-
    member(Expressions,
           [ [0, 0.0, -0.0, 5.0e-324], [1, 1.0, -1], [3, 1r3, -1r3, 1/3.0],
             [nan, copysign(nan, -1), inf, -inf],
             [2^31, 2^32, 2^56 - 1, 2^56, -(2^56), -(2^56) - 1],
             [2^63 - 1, 2^63, -(2^63), -(2^63) - 1, 2^64 - 1, 2^64, 2.0^63],
             [2^200, 2^200 + 1, -(2^200), 2^200 rdiv 3, 1 rdiv 2^200] ]),
    maplist(is, Numbers, Expressions).
group([1, '1', "1"]).
group([[], '[]', "[]", {}, '', ""]).
group([a, b, c, f, "a"]).
group(Texts) :-
    member(Spellings,
           [ [[0'a, 0], [0'a, 0, 0'b], [0'a, 0, 0'c], [0]],
             [[0xe9], [0xc3, 0xa9], [0'e, 0x301], [0x1e9]],
             [[0x1f600], [0xf600], [0x10ffff], [0xfffd], [0xd800], [0xdfff]] ]),
    findall(Text,
            ( member(Codes, Spellings),
              member(Make, [atom_codes, string_codes]),
              % Some versions cannot make a lone surrogate.
              catch(call(Make, Text, Codes), error(_, _), fail)
            ),
            Texts).
group([Stream1, Stream2, Mutex, Trie, Clause]) :-
    open_null_stream(Stream1),
    open_null_stream(Stream2),
    close(Stream2),
    mutex_create(Mutex),
    trie_new(Trie),
    nth_clause(random_compound(_, _), 1, Clause).

:- initialization(( findall(Group, group(Group), Groups), assertz(groups(Groups)) )).
