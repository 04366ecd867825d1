:- module(demo, []).

/** <module> What `make demo` shows: the solver, and then the generator */

:- use_module(library(apply)).
:- use_module(library(concolic)).
:- use_module(library(readutil)).
:- use_module(library(selective_unification)).

:- initialization(main, main).

main :-
    heading("Selective unification"),
    query("Unify with p(s(a)) and p(s(_)), not with p(f(_)), and make N ground.",
          "selective_unify(p(N), [p(s(a)), p(s(_))], [p(f(_))], [N], I)", ['I']),
    query("No constant will do here. Making the two arguments equal does.",
          "selective_unify(p(_,_), [p(_,a), p(b,_)], [p(b,a)], [], I)", ['I']),
    query("Failure is a proof: what unifies with p(s(0)) unifies with p(s(_)).",
          "selective_unify(p(_), [p(s(0))], [p(s(_))], [], I)", ['I']),
    query("Each set of heads that one ground call can match, with such a call.",
          "selective_subset(p(X), [p(s(a)), p(s(_)), p(f(_))], [X], Set, I, [])", ['Set', 'I']),
    query("A list of integers that is not empty, and does not start below 3.",
          "selective_unify(p(L), [], [p([]), (p([N|_]) :- N < 3)], [L], I, \c
           [types([L-list(integer)]), guards(true)])", ['I']),
    heading("Test generation"),
    generate('programs/qsort.pl').

heading(Title) :-
    format("~n~w~n~`=t~72|~n", [Title]).

% Runs the query in Text, and prints each answer's values for the variables in Shown.
query(Comment, Text, Shown) :-
    format("~n% ~w~n?- ~w.~n", [Comment, Text]),
    term_string(Goal, Text, [variable_names(Bindings)]),
    findall(Line, ( call(Goal), answer_line(Shown, Bindings, Line) ), Lines),
    (   Lines == []
    ->  format("false.~n")
    ;   atomic_list_concat(Lines, ' ;\n', Answers),
        format("~w.~n", [Answers])
    ).

answer_line(Shown, Bindings, Line) :-
    maplist(value(Bindings), Shown, Values),
    numbervars(Values, 0, _, [singletons(true)]),
    maplist(equation, Shown, Values, Equations),
    atomic_list_concat(Equations, ', ', Line).

value(Bindings, Name, Value) :-
    memberchk(Name=Value, Bindings).

equation(Name, Value, Equation) :-
    format(string(Equation), "~w = ~p", [Name, Value]).

generate(Relative) :-
    module_property(demo, file(Here)),
    absolute_file_name(Relative, Program, [relative_to(Here)]),
    read_file_to_string(Program, Source, []),
    format("~n~w~n$ bin/concolic examples/~w~n~n", [Source, Relative]),
    concolic(Program, []).
