:- module(concolic_bugs,
          [ bugs/4                      % +Context, +Documented, +Results, -Bugs
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(assoc), [get_assoc/3]).
:- use_module(library(error), [is_of_type/2]).
:- use_module(library(lists), [member/2, nth1/3, nth1/4, reverse/2]).
:- use_module(library(occurs), [occurrences_of_var/3, sub_term/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3, pairs_keys/2]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module('../common/literal', [writable/1]).
:- use_module('../exec/budget', [out_of_time/2]).
:- use_module('../exec/evaluate', [ample_inferences/2]).
:- use_module('../exec/execute', [observe/4]).
:- use_module('../exec/loops').
:- use_module('../exec/status').
:- use_module('../input/entries').
:- use_module('../input/types').

/** <module> Bugs that need no property to be seen

What a predicate's modes and types declare is a property already. A false alarm
costs more than a miss, so each check keeps to goals that are clearly within the
declaration, and that neither read nor change anything.
*/

results_per_entry(30).
bindings_per_output(12).
complete_answers(12).                   % A goal with more is not judged by its answers.
loops_per_entry(5).                     % each gets an attempt at a proof

%!  bugs(+Context, +Documented, +Results, -Bugs) is det.
%
%   Documented is an assoc from each predicate to its documented modes, as entries.
%   Bugs has the smallest bug(Label, Module:Goal, What) of each kind for each entry.
%   What is one of:
%
%     - gains(Free, Answers): Goal succeeds, though Free, which is Goal with an
%       output unbound, has only Answers.
%     - loses(Free, Answers): Goal lacks one of those Answers that it should have.
%     - outside_type(Position, Value, Type), unbound_output(Position). The second is
%       not said of an output that at other times has variables in it.
%     - raises(Formal, Predicate): a built-in raises the error.
%     - runs_away: it never returns, as loops.pl has shown.

bugs(Context, Documented, Results, Bugs) :-
    by_rank(Results, Ranked),
    map_list_to_pairs(label, Ranked, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    foldl(entry_bugs(Context, Documented), Groups, [], Latest),
    reverse(Latest, Bugs).

label(Result, Result.entry.label).

entry_bugs(Context, Documented, _-Results, Bugs0, Bugs) :-
    results_per_entry(Most),
    findall(Result-Answers,
            limit(Most, ( member(Result, Results), plain_answers(Context, Result, Answers) )),
            Answered),
    findall(Bug,
            (   member(Kind, [gains, loses, outside_type, unbound_output]),
                once(( member(Result-Answers, Answered),
                       \+ out_of_time(Context, oracles),
                       answer_bug(Kind, Context, Documented, Answered, Result, Answers, Bug)
                     ))
            ;   distinct(Kind, ( member(Result, Results), error_bug(Context, Result, Kind, Bug) ))
            ;   loops_per_entry(Loops),
                once(( limit(Loops,
                             ( member(Result, Results), Result.status == unfinished, within_types(Result) )),
                       loop_bug(Context, Result, Bug)
                     ))
            ),
            Own),
    foldl(add, Own, Bugs0, Bugs).

add(Bug, Bugs, [Bug|Bugs]).

% All the answers of a result that has declared outputs, if they are all there is to it.
plain_answers(Context, Result, Answers) :-
    Entry = Result.entry,
    Entry.outputs \== [],
    \+ takes_goal(Entry),
    as_good_as(Result.status, fails),
    Result.ending == done,
    \+ memberchk(open(_), Entry.arguments),
    \+ out_of_time(Context, oracles),
    entry_goal(Entry, Result.input, Goal),
    Goal \= (_, _),
    answers(Context, Result, Goal, Answers).

answers(Context, Result, Goal, Answers) :-
    complete_answers(Most),
    ample_inferences(Result, Inferences),
    observe(Context, Result.entry.module:Goal, _{answers:Most, inferences:Inferences}, Run),
    _{ending:done, answers:Pairs, effects:Effects} :< Run,
    forall(member(Effect, Effects), memberchk(Effect, [output(_), tables, unordered, terminal])),
    forall(member(_-Constraints, Pairs), Constraints == []),
    pairs_keys(Pairs, Answers),
    writable(Answers).

bug(Entry, Goal, What, bug(Entry.label, Entry.module:Goal, What)).

answer_bug(Kind, Context, Documented, Answered, Result, Answers, Bug) :-
    Entry = Result.entry,
    entry_goal(Entry, Result.input, Free),
    member(Position-Type, Entry.outputs),
    \+ ( memberchk(Kind, [gains, loses]), input_elsewhere(Documented, Entry, Position) ),
    output_bug(Kind, at(Context, Answered, Result, Position, Type), Free, Answers, Goal, What),
    answers(Context, Result, Free, Again),
    Again =@= Answers,
    bug(Entry, Goal, What, Bug).

% To bind this output is to call the predicate in another of its modes.
input_elsewhere(Documented, Entry, Position) :-
    entry_predicate(Entry, PI),
    get_assoc(PI, Documented, Modes),
    member(Other, Modes),
    nth1(Position, Other.declared, in(_)).

output_bug(gains, At, Free, Answers, Bound, gains(Free, Answers)) :-
    At = at(Context, _, Result, Position, _),
    bindings_per_output(Most),
    limit(Most, distinct(Value, other_value(At, Free, Value))),
    with_argument(Free, Position, Value, Bound),
    answers(Context, Result, Bound, Gained),
    member(Answer, Gained),
    \+ memberchk(Answer, Answers).
output_bug(loses, at(Context, _, Result, Position, _), Free, Answers, Bound, loses(Free, Answers)) :-
    limit(3, member(Answer, Answers)),
    arg(Position, Answer, Whole),
    whole_or_part(Whole, Value),
    with_argument(Free, Position, Value, Bound),
    answers(Context, Result, Bound, Kept),
    \+ memberchk(Answer, Kept).
output_bug(outside_type, at(_, _, Result, Position, Type), Free, Answers, Free,
           outside_type(Position, Value, Type)) :-
    ground(Type),
    member(Answer, Answers),
    arg(Position, Answer, Value),
    ground(Value),
    (   within_types(Result)
    ->  true
    ;   atomic(Value),                  % What came out of a vague input may be our own junk.
        \+ ( sub_term(Part, Result.input), Part == Value )
    ),
    known_type(Type),
    catch(\+ is_of_type(Type, Value), error(_, _), fail).
output_bug(unbound_output, at(_, Answered, _, Position, Type), Free, Answers, Free,
           unbound_output(Position)) :-
    Type \== var,
    member(Answer, Answers),
    arg(Position, Answer, Value),
    var(Value),
    occurrences_of_var(Value, Answer, 1),
    \+ ( given_value(Answered, Position, Other), compound(Other), \+ ground(Other) ).

given_value(Answered, Position, Value) :-
    member(_-Answers, Answered),
    member(Answer, Answers),
    arg(Position, Answer, Value).

known_type(Type) :-
    \+ \+ clause(error:has_type(Type, _), _),
    (   ( Type = list(Element) ; Type = list_of(Element) )
    ->  known_type(Element)
    ;   true
    ).

whole_or_part(Whole, Value) :-
    nonvar(Whole),
    (   copy_term(Whole, Value)
    ;   compound(Whole),
        \+ is_dict(Whole),
        compound_name_arity(Whole, Name, Arity),
        compound_name_arity(Value, Name, Arity)
    ).

with_argument(Goal0, Position, Value, Goal) :-
    copy_term(Goal0, Copy),
    Copy =.. [Name|Arguments0],
    nth1(Position, Arguments0, _, Others),
    nth1(Position, Arguments, Value, Others),
    Goal =.. [Name|Arguments].

% What a later clause would have answered, and what other inputs get. A value of
% another kind than the entry ever gives would only show that a built-in such as
% atom_length/2 takes any text.
other_value(at(_, Answered, Result, Position, Type), Free, Value) :-
    findall(Given, given_value(Answered, Position, Given), Values),
    (   entry_predicate(Result.entry, Owner:_),
        copy_term(Free, Head),
        limit(50, catch(clause(Owner:Head, _), error(_, _), fail)),
        arg(Position, Head, Value)
    ;   member(Value, Values)
    ),
    ground(Value),
    once(( member(Given, Values), same_kind(Given, Value) )),
    \+ ( ground(Type), known_type(Type), \+ catch(is_of_type(Type, Value), error(_, _), true) ).

same_kind(One, Other) :-
    forall(member(Test, [atom, string, integer, float, is_list, var]),
           (   call(Test, One)
           ->  call(Test, Other)
           ;   \+ call(Test, Other)
           )).

% Every input has a declared type that leaves no room for junk.
within_types(Result) :-
    Entry = Result.entry,
    Entry.arguments == Entry.declared,
    forall(member(Mode, Entry.declared),
           ( Mode == out ; Mode = in(Type), \+ vague_type(Type) )),
    Entry.loose == [].

% Only a built-in names itself as the context. The program's own errors, and
% those of must_be/2, are meant.
error_bug(Context, Result, Name-Predicate, Bug) :-
    Entry = Result.entry,
    subsumes_term(threw(error(_, _)), Result.ending),
    within_types(Result),
    \+ out_of_time(Context, oracles),
    entry_goal(Entry, Result.input, Goal),
    complete_answers(Most),
    ample_inferences(Result, Inferences),
    observe(Context, Entry.module:Goal, _{answers:Most, inferences:Inferences}, Run),
    get_dict(ending, Run, threw(Ball)),
    raised_by(Ball, Formal, Predicate),
    callable(Formal),
    functor(Formal, Name, _),
    memberchk(Name, [instantiation_error, type_error, evaluation_error]),
    writable(Formal),
    bug(Entry, Goal, raises(Formal, Predicate), Bug).

% An arithmetic function is named without a module.
raised_by(error(Raised, context(system:Name/Arity, _)), Formal, Predicate) =>
    Formal-Predicate = Raised-(Name/Arity).
raised_by(error(evaluation_error(What), context(Name/Arity, _)), Formal, Predicate) =>
    Formal-Predicate = evaluation_error(What)-(Name/Arity).
raised_by(_, _, _) =>
    fail.

loop_bug(Context, Result, Bug) :-
    Entry = Result.entry,
    \+ out_of_time(Context, oracles),
    entry_goal(Entry, Result.input, Goal),
    never_ends(Context, Entry.module:Goal, 0),
    bug(Entry, Goal, runs_away, Bug).
