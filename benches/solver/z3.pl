:- module(z3, [z3/3]).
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
