:- module(z3, [z3/3, write_matches/1]).
:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(process)).
:- use_module(library(readutil)).

/** <module> Running Z3 */

:- meta_predicate z3(0, -, -).

%!  z3(:Writer, -Verdicts, -Seconds) is det.
%
%   Runs the SMT-LIB script that Writer prints. Seconds is the best of three runs,
%   less the time for a script with one empty query.

z3(Writer, Verdicts, Seconds) :-
    best_run(format("(check-sat)~n"), _, StartUp),
    best_run(Writer, Verdicts, Total),
    Seconds is Total - StartUp.

best_run(Writer, Verdicts, Seconds) :-
    with_output_to(string(Script), Writer),
    setup_call_cleanup(
        tmp_file_stream(text, File, Out),
        ( call_cleanup(write(Out, Script), close(Out)),
          aggregate_all(min(Time, Lines), ( between(1, 3, _), run(File, Lines, Time) ),
                        min(Seconds, Output))
        ),
        delete_file(File)),
    maplist(atom_string, Verdicts, Output).

run(File, Lines, Seconds) :-
    get_time(Start),
    process_create(path(z3), ['-smt2', File], [stdout(pipe(Out))]),
    call_cleanup(read_string(Out, _, Text), close(Out)),
    get_time(End),
    Seconds is End - Start,
    split_string(Text, "\n", "", Parts),
    exclude(==(""), Parts, Lines).

%!  write_matches(+Head) is det.
%
%   Writes that the constants p1, p2 and so on match the arguments of Head, with testers and
%   selectors for quantifiers. The selectors of f are f1, f2 and so on. Binds each variable
%   of Head to the text of its place.

write_matches(Head) :-
    Head =.. [p|Args],
    format("(and true~@)", [foldl(argument_matches(p, "~w~d~i"-none), Args, 1, _)]).

argument_matches(Name, Format-Parent, Term, I, Next) :-
    Next is I + 1,
    format(string(Place), Format, [Name, I, Parent]),
    (   var(Term)
    ->  Term = Place
    ;   string(Term)
    ->  format(" (= ~w ~w)", [Term, Place])
    ;   Term =.. [Root|Args],
        format(" ((_ is ~w) ~w)", [Root, Place]),
        foldl(argument_matches(Root, "(~w~d ~w)"-Place), Args, 1, _)
    ).
