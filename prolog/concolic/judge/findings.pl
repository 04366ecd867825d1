:- module(concolic_findings,
          [ check_properties/5,         % +Program, +Entries, +Start, +Options, -Report
            compare_versions/5          % +Source, +Old, +Start, +Options, -Report
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../program/entries').
:- use_module('../program/program').
:- use_module('../program/variants').
:- use_module('../search/replay').
:- use_module('../search/rounds').
:- use_module('../search/session').
:- use_module(choose, [by_rank/2]).
:- use_module(shrink).

/** <module> Search for an input on which something is wrong

A property is an entry that must succeed. Two versions are compared by the
property same_answers/3, so the solver is asked for different answers even
where both take the same path. A finding is confirmed and shrunk natively.

The report is a dict of `entries`, `search`, `session`, `skipped` (a list of
Goal-Why for inputs that could not be judged) and `finding`: `none`,
counterexample(Goal, Result) or difference(Goal, NewResult, OldResult). A
result is answers(Goals), throws(Ball) or `does_not_terminate`.
*/

compared_answers(20).

%!  check_properties(+Program, +Entries, +Start, +Options, -Report) is det.

check_properties(Program, Entries, Start, Options, Report) :-
    new_session(finding, Start, Program, Options, Session),
    maplist(variants, Entries, Lists),
    append(Lists, Searched),
    interruptible(Session,
                  ( search(Session, Program, Searched, Outcome),
                    in_worker(Session, confirm(Session), Outcome.cases, Finding-Skipped)
                  )),
    (   Finding == none, Outcome.stop == found
    ->  Stop = unconfirmed
    ;   Stop = Outcome.stop
    ),
    Report = report{ entries:Entries, finding:Finding, skipped:Skipped,
                     search:Outcome.put(_{cases:[], stop:Stop}), session:Session }.

%!  compare_versions(+Source, +Old, +Start, +Options, -Report) is det.

compare_versions(Source, Old, Start, Options, Report) :-
    program(Source.files, New),
    option_values(entry, Options, Specs),
    option_values(seed, Options, Seeds),
    entries(Source, New, Specs, Entries0),
    seed_entries(Source.module, New, Seeds, Entries0, Entries1),
    convlist(in_old_version(Old, Specs), Entries1, Entries),
    (   Entries == []
    ->  throw(error(concolic(nothing_in_common(Source.file, Old.file)), _))
    ;   true
    ),
    append(Source.files, Old.files, Files),
    program(Files, Both),
    check_properties(Both, Entries, Start, Options, Report).

in_old_version(Old, Specs, Entry, Entry.put(old, Module)) :-
    length(Entry.arguments, Arity),
    Name = Entry.name,
    (   Module = Old.module,
        current_predicate(Module:Name/Arity)
    ->  true
    ;   Specs \== [],
        throw(error(concolic(not_in_old_version(Name/Arity, Old.file)), _))
    ).

:- public same_answers/3.

same_answers(Template, New, Old) :-
    result(Template, New, NewResult),
    result(Template, Old, OldResult),
    NewResult =@= OldResult.

result(Template, Goal, Result) :-
    compared_answers(Limit),
    catch(findall(Template, limit(Limit, Goal), Result), Ball, essence(Ball, Result)).

% Errors name modules and predicates, which differ between the versions.
essence(Ball, throws(Essence)) :-
    (   Ball = error(Formal, _), callable(Formal)
    ->  functor(Formal, Name, _),
        Essence = error(Name)
    ;   Essence = Ball
    ).

confirm(Session, Cases, Finding-Skipped) :-
    by_rank(Cases, Ranked),
    (   member(Case, Ranked),
        (   memberchk(finding, Case.features)
        ;   memberchk(loops(_, _), Case.features), get_dict(old, Case.entry, _)
        ),
        finding(Session, Case.entry, Case.input, First)
    ->  shrink(Case.entry, minimal, same_finding(Session, Case.entry, First),
               Case.input, Input),
        (   finding(Session, Case.entry, Input, Smallest)
        ->  Finding = Smallest
        ;   Finding = First
        )
    ;   Finding = none
    ),
    foldl(add_skipped, Ranked, [], Skipped).

add_skipped(Case, Skipped0, Skipped) :-
    (   memberchk(Case.ending-Why, [unfinished-too_long, refused(What)-unsafe(What)]),
        \+ memberchk(_-Why, Skipped0)
    ->  entry_goal(Case.entry, Case.input, Goal),
        append(Skipped0, [Goal-Why], Skipped)
    ;   Skipped = Skipped0
    ).

% Shrinking must not trade a real failure for a type error on a smaller input.
same_finding(Session, Entry, First, Input) :-
    \+ out_of_time(Session, 1),
    finding(Session, Entry, Input, Finding),
    First =.. [_, _|Results0],
    Finding =.. [_, _|Results],
    maplist(same_kind, Results0, Results).

same_kind(answers(_), answers(_)).
same_kind(does_not_terminate, does_not_terminate).
same_kind(throws(Ball0), throws(Ball)) :-
    essence(Ball0, throws(A)),
    essence(Ball, throws(B)),
    (   compound(A), A \= error(_)
    ->  compound(B),
        compound_name_arity(A, Name, Arity),
        compound_name_arity(B, Name, Arity)
    ;   A =@= B
    ).

finding(Session, Entry, Input, Finding) :-
    entry_goal(Entry, Input, Goal),
    (   get_dict(old, Entry, Old)
    ->  compared_answers(Limit),
        native_result(Session, Entry.module:Goal, Limit, NewResult),
        native_result(Session, Old:Goal, Limit, OldResult),
        maplist(comparable, [NewResult, OldResult], [A, B]),
        A \=@= B,
        Finding = difference(Goal, NewResult, OldResult)
    ;   native_result(Session, Entry.module:Goal, 1, Result),
        memberchk(Result, [answers([]), throws(_)]),
        Finding = counterexample(Goal, Result)
    ).

comparable(Result, Comparable) :-
    (   Result = throws(Ball)
    ->  essence(Ball, Comparable)
    ;   copy_term(Result, Comparable, _)
    ).

native_result(Session, Goal, Limit, Result) :-
    observe(Session, Goal, Limit, 3 000 000, seen(Ending, _, Answers, _)),
    memberchk(Ending-Result, [ done-answers(Answers), threw(Ball)-throws(Ball),
                               unfinished-does_not_terminate, timed_out-does_not_terminate ]).
