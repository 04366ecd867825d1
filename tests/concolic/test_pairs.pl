:- module(test_pairs, []).

/** <module> Programs that differ in one place are never the same, and none differs from its copy

Each pair is one predicate in two versions. It builds a random term, which it answers, throws,
prints, asserts or retracts. The other version has another leaf in that term. Many pairs share
two files and one command.
*/

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(random)).
:- use_module(harness).

:- unhurried.

pairs_per_use(12).

% Leaves that a careless comparison would confuse stand in one family.
family([constant(http_404), constant(http_500), constant("http_404"), constant('http_404 ')]).
family([constant('_123'), constant('_456'), constant('_G123'), constant("_G456")]).
family([constant('rgb(0x00ff00)'), constant('rgb(0xff0000)')]).
family([constant(1), constant(1.0), constant('1'), constant("1"), constant(1r3)]).
family([constant(0.0), constant(-0.0), constant(0), constant(5.0e-324)]).
family([constant(1.0Inf), constant(1.5NaN), constant(inf), constant(nan)]).
family([constant(100000000000000000000000), constant(100000000000000000000001), constant(1.0e23)]).
family([constant([]), constant('[]'), constant(""), constant(''), constant({})]).
family([constant(f), constant(f()), constant(f([]))]).
family([constant('\xE9\'), constant('e\x301\'), constant('a\0\b'), constant('a\0\c')]).
family([constant([97]), constant([a]), constant("a"), constant(a)]).
family([constant(user:a), constant(lists:a), constant('$module':a)]).
family([first, constant('$VAR'(0)), constant('$local'(0)), constant('_')]).
family([stream, constant(user_error)]).
family([first, second]).

% use(Name, Shapes, Term, Body)
use(answer,    Any, T, ( A = T )-A) :- any(Any).
use(third,     Any, T, ( A = 1 ; A = 2 ; A = T ; A = 4 )-A) :- any(Any).
use(before,    Any, T, ( A = T ; throw(spent) )-A) :- any(Any).
use(exception, [compound, list, dict, long, shared, cyclic], T, throw(error(bad(T), _))-_).
use(output,    [compound, list, long], T, write_term(T, [quoted(true), spacing(next_argument)])-_).
use(assert,    [compound, list, dict, long], T, ( assertz(kept(0)), assertz(kept(T)) )-_).
use(rule,      [compound, list], T, asserta((kept(X) :- X == T))-_).
use(retract,   [compound, list, dict, long], T, once(( clause(stock(S), true, R), S =@= T, erase(R) ))-_).

any([compound, list, dict, long, shared, cyclic, constrained]).

% One and Other are recipes for fixtures/behaviour/terms.pl that differ in one leaf.
recipes(0, _, Use, One, Other) :-
    !,
    findall(Family, ( family(Family), Use-Family \= output-[first, second] ), Families),
    random_member(Leaves, Families),
    random_permutation(Leaves, [One, Other|_]).
recipes(Depth, Shapes, Use, One, Other) :-
    Less is Depth - 1,
    random_member(Shape, Shapes),
    recipes(Less, Shapes, Use, Inner, Changed),
    (   memberchk(Shape, [compound, list, dict])
    ->  recipes(0, Shapes, Use, Beside, _),
        random_member(Parts-Others, [[Inner, Beside]-[Changed, Beside], [Beside, Inner]-[Beside, Changed]])
    ;   Parts-Others = [Inner]-[Changed]
    ),
    (   Shape == compound
    ->  random_member(Name, [f, -, '$VAR', '[|]', :]),
        One-Other = compound(Name, Parts)-compound(Name, Others)
    ;   One =.. [Shape, Parts],
        Other =.. [Shape, Others]
    ).

pair(Name, New, Old) :-
    use(Use, Shapes, Term, Body-Answer),
    pairs_per_use(Count),
    between(1, Count, Nth),
    format(atom(Name), '~w_~d', [Use, Nth]),
    random_between(0, 3, Depth),
    recipes(Depth, Shapes, Use, One, Other),
    Head =.. [Name, Answer],
    ( Use == retract -> Stock = [One, Other] ; Stock = [] ),
    New = (Head :- built(One, Term), Body)-Stock,
    Old = (Head :- built(Other, Term), Body)-Stock.

% Each clause comes with the recipes of the facts of stock/1 that it may retract.
save_program(Folder, File, Clauses) :-
    fixture('behaviour/terms', Builder),
    with_output_to(string(Text),
                   ( format(":- include(~q).~n:- dynamic kept/1, stock/1.~n", [Builder]),
                     forall(member(Clause-Stock, Clauses),
                            ( Clause = (Head :- _), functor(Head, Name, _),
                              format(":- mode(~q(-)).~n~k.~n", [Name, Clause]),
                              forall(member(Recipe, Stock),
                                     format(":- built(~k, T), assertz(stock(T)).~n", [Recipe])) ))
                   )),
    save(Folder, File, Text).

% The names of the predicates in which a difference is found, and the inputs that were not judged.
compared(Folder, Old, Status, Different, Skipped) :-
    concolic_in(Folder, [ 'new.pl', '--against', Old, '--compare', 'answers,order,errors,database,output',
                          '--json', 'r.json' ], exit(Status), _),
    json_report(Folder, 'r.json', Report),
    findall(Name,
            ( member(Finding, Report.findings), get_dict(goal, Finding, Goal),
              term_string(Term, Goal), functor(Term, Name, _) ),
            Names),
    sort(Names, Different),
    Skipped = Report.skipped.

:- begin_tests(pairs).

test(each_change_is_a_difference_and_no_copy_is) :-
    set_random(seed(20)),
    findall(Name-New-Old, pair(Name, New, Old), Pairs),
    findall(Name, member(Name-_-_, Pairs), Names),
    findall(New, member(_-New-_, Pairs), News),
    findall(Old, member(_-_-Old, Pairs), Olds),
    with_temporary_folder(Folder,
        ( save_program(Folder, 'new.pl', News),
          save_program(Folder, 'old/new.pl', Olds),
          save_program(Folder, 'copy/new.pl', News),
          compared(Folder, 'old/new.pl', 1, Different, _),
          compared(Folder, 'copy/new.pl', _, False, Skipped)
        )),
    subtract(Names, Different, Missed),
    findall(New-Old, ( member(Name-New-Old, Pairs), memberchk(Name, Missed) ), Confused),
    assertion(Confused == []),
    assertion(False-Skipped == []-[]).

:- end_tests(pairs).
