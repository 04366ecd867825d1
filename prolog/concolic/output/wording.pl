:- module(concolic_wording,
          [ blocked_text/2,             % +Why, -Text
            uncompared_text/2,          % +Uncompared, -Text
            verified_text/2,            % +Verified, -Text
            result_text/3,              % +Goal, +Result, -Text
            finding_texts/2,            % +Finding, -Texts
            released_outcome/2,         % +Outcome, -Released
            held_text/3,                % +Note, -Place, -Text
            our_faults/2,               % +Report, -Errors
            message_text/2,             % +Message, -Text
            predicate_text/2,           % +PI, -Text
            plural/3                    % +Count, +Noun, -Text
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module('../common/goals', [chr_rule/1]).
:- use_module('../common/literal').

/** <module> The words for results, findings and blocked tests
*/

%!  blocked_text(+Why, -Text) is det.

blocked_text(unsafe(Name/Arity), Text) =>
    format(string(Text), "unsafe: calls ~q/~d", [Name, Arity]).
blocked_text(unsafe(open_file(File)), Text) =>
    format(string(Text), "unsafe: writes to ~q, which was opened while loading", [File]).
blocked_text(unsafe(What), Text) =>
    memberchk(What-Words,
              [ standard_input-"reads standard input", thread-"leaves a thread running",
                open_stream-"writes to a stream that was opened while loading",
                kernel(write)-"writes a file", kernel(delete)-"deletes a file",
                kernel(rename)-"renames a file", kernel(process)-"starts a process",
                kernel(socket)-"uses a socket", kernel(signal)-"signals a process",
                kernel(read)-"reads a pipe or socket that was opened while loading",
                kernel(space)-"writes more than a scratch folder holds",
                kernel(other)-"makes a system call that may change something" ]),
    string_concat("unsafe: ", Words, Text).
blocked_text(lost(stuck), Text) => Text = "stuck in a built-in that cannot be interrupted".
blocked_text(lost(memory), Text) => Text = "takes more memory than --memory-limit allows".
blocked_text(lost(exit), Text) => Text = "its process exited".
blocked_text(lost(Signal), Text) => format(string(Text), "its process was ended by ~w", [Signal]).
blocked_text(Why, Text) =>
    memberchk(Why-Text,
              [ does_not_terminate-"does not terminate",
                overflows-"needs more stack or memory than a worker has",
                ill_typed-"both versions refuse it, each in its own way, for a term of the wrong type",
                assertion-"an assertion fails",
                too_long-"ran for too long",
                varies-"its result varies from run to run",
                surroundings-"its result varies with the date, time zone, folder, user or machine",
                suite-"its result varies with the tests that it extends",
                order-"its result varies with the tests that ran before it",
                compiled-"its result varies with what else Prolog has loaded, or from one load to the next" ]).

%!  uncompared_text(+Uncompared, -Text) is det.
%
%   Uncompared is Part-Why, as for uncompared/4.

uncompared_text(Part-Why, Text) :-
    memberchk(Part-What,
              [ answers-"answers", later_answers-"the answers after the first few",
                order-"the order of answers", exception-"exceptions", output-"output",
                database-"changes to the database", context-"the context of errors",
                handles-"which stream, handle or variable is meant",
                messages-"messages and output to user_error",
                state-"changes to global variables, flags, records and streams" ]),
    ( Part == exception, Why \== left_out -> Subject = "the arguments of exceptions" ; Subject = What ),
    (   memberchk(Why-Reason,
                  [ left_out-"left out of --compare", table-"decided by a table",
                    varies-"not the same in every run", too_large-"too large",
                    unwritable-"not writable as text", machine-"particular to this machine",
                    throws-"before an exception", built_in-"raised by Prolog itself" ])
    ->  format(string(Text), "~s (~s)", [Subject, Reason])
    ;   Text = Subject
    ).

%!  verified_text(+Verified, -Text) is semidet.
%
%   Text says what the verification of the written tests has lacked: see verify/5.

verified_text(not(whole), Text) =>
    Text = "Each test has passed, but the file as a whole did not. Run it before you rely on it.".
verified_text(not(Why), Text) =>
    unloadable_text(Why, Cause),
    format(string(Text), "The tests could not be tried in a new process (~s).", [Cause]).
verified_text(copy(Why), Text) =>
    unloadable_text(Why, Cause),
    format(string(Text), "The tests were tried in a copy of the loaded program, as they could not be \c
                          loaded afresh under the guards (~s).", [Cause]).
verified_text(_, _) =>
    fail.

unloadable_text(errors([First|_]), Text) => Text = First.
unloadable_text(Why, Text) => blocked_text(Why, Text).

%!  released_outcome(+Outcome, -Released) is det.
%
%   Programs that read tests as terms or JSON know only these outcomes and reasons.

released_outcome(Outcome, Released), memberchk(Outcome, [constrained(Answers), hashed(Answers)]) =>
    length(Answers, Count),
    Released = count(Count).
released_outcome(Outcome, Released), memberchk(Outcome, [first_constrained(Answers), first_hashed(Answers)]) =>
    length(Answers, Count),
    Released = at_least(Count).
released_outcome(blocked(lost(Cause)), Released) =>
    (   memberchk(Cause, [stuck, memory])
    ->  Released = blocked(does_not_terminate)
    ;   Released = blocked(unsafe(crash))
    ).
released_outcome(blocked(Why), Released), memberchk(Why, [overflows, too_long]) =>
    Released = blocked(does_not_terminate).
released_outcome(blocked(Why), Released), memberchk(Why, [surroundings, suite, order, compiled]) =>
    Released = blocked(varies).
released_outcome(Outcome, Released) => Released = Outcome.

%!  result_text(+Goal, +Result, -Text) is det.
%
%   Text says what Goal did. Variables have the names that shown/2 gives them.
%   Result is throws(Ball), answers(Instances) or constrained(Pairs).

result_text(_, throws(Ball), Text) =>
    (   subsumes_term(error(_, _), Ball)
    ->  arg(1, Ball, Culprit)
    ;   Culprit = Ball
    ),
    ( readable(Culprit) -> variable_names(Culprit, [], Names) ; Names = [] ),
    term_text(Names, 999, Culprit, Shown),
    format(string(Text), "throws ~s", [Shown]).
result_text(Goal, answers(Instances), Text) =>
    findall(Instance-[], member(Instance, Instances), Pairs),
    result_text(Goal, constrained(Pairs), Text).
result_text(_, constrained([]), Text) =>
    Text = "fails".
result_text(Goal, constrained(Pairs), Text) =>
    maplist(answer_text(Goal), Pairs, Texts),
    atomic_list_concat(Texts, ' ; ', Joined),
    format(string(Text), "answers ~w", [Joined]).

% As at the toplevel: a variable that stays unbound keeps its name.
answer_text(Goal, Answer, Text) :-
    goal_names(Goal, Names1),
    exclude(anonymous, Names1, Names0),
    copy_term(Answer, Instance-Constraints),
    (   copy_term(Goal-Names0, Instance-Bindings)
    ->  foldl(binding, Bindings, Lists, [], Kept),
        append(Lists, Equations),
        append(Equations, Constraints, Goals),
        include(readable, Goals, Whole),
        term_variables(Whole, Variables),
        foldl(fresh_name, Variables, Kept-0, Names-_),
        maplist(goal_text(Names), Goals, Texts)
    ;   shown(Instance, Changed),       % The goal has changed its own input.
        Texts = [Changed]
    ),
    (   Texts == []
    ->  Text = true
    ;   atomic_list_concat(Texts, ', ', Text)
    ).

anonymous('_' = _).

binding(Name = Value, Equations, Kept0, Kept) :-
    (   var(Value), \+ named(Kept0, Value)
    ->  Equations = [],
        Kept = [Name = Value|Kept0]
    ;   Equations = [Variable = Value],
        Kept = [Name = Variable|Kept0]
    ).

named(Names, Variable) :-
    member(_ = Known, Names),
    Known == Variable.

fresh_name(Variable, Names0-Count0, Names-Count) :-
    (   named(Names0, Variable)
    ->  Names-Count = Names0-Count0
    ;   format(atom(Name), '_~W', ['$VAR'(Count0), [numbervars(true)]]),
        Names = [Name = Variable|Names0],
        Count is Count0 + 1
    ).

goal_text(Names, Qualified, Text) :-
    strip_module(Qualified, _, Goal),
    (   Goal = (Left = Right), var(Left)
    ->  maplist(term_text(Names, 699), [Left, Right], Sides),
        format(string(Text), "~s = ~s", Sides)
    ;   subsumes_term(clpfd:_, Qualified), readable(Goal)
    ->  constraint_text(Names, Goal, Text)
    ;   term_text(Names, 999, Goal, Text)
    ).

constraint_text(Names, Goal, Text) :-
    forall(member(Operator, [in, #=, #\=, #<, #=<, #>, #>=]), op(700, xfx, concolic_fd:Operator)),
    op(450, xfx, concolic_fd:(..)),
    format(string(Text), "~W", [Goal, [ quoted(true), variable_names(Names), module(concolic_fd),
                                        spacing(next_argument) ]]).

term_text(Names, Priority, Term, Text) :-
    (   writable(Term)
    ->  literal(Term, Names, Priority, Text)
    ;   shown(Term, Text)
    ).

%!  finding_texts(+Finding, -Texts) is det.
%
%   Texts say what the property did, or the new and the old version.

finding_texts(Finding, Texts) :-
    (   Finding.kind == [removed]
    ->  functor(Finding.goal, Name, Arity),
        format(string(Old), "exports ~q/~d", [Name, Arity]),
        Texts = ["no longer exports it", Old]
    ;   Finding.kind = [Aspect|_],
        maplist(behaviour_text(Finding.goal, Aspect), Finding.behaviours, Whole),
        (   Whole = [Same, Same]        % They are abridged.
        ->  maplist(all_parts, Finding.behaviours, [New, Old]),
            parting(10 000, New, Old, Parts),
            maplist(with_part(Same), Parts, Texts)
        ;   Texts = Whole
        )
    ).

all_parts(Behaviour, [Behaviour.answers, Behaviour.exception, Behaviour.database]).

% Parts are the first subterms at which two terms differ, if that is within Depth.
parting(Depth, One, Other, Parts) :-
    (   Depth > 0, compound(One), compound(Other), \+ is_dict(One),
        compound_name_arity(One, Name, Arity), compound_name_arity(Other, Name, Arity),
        arg(Place, One, Left), arg(Place, Other, Right),
        ( Place =:= Arity ; Left \=@= Right )
    ->  Less is Depth - 1,
        parting(Less, Left, Right, Parts)
    ;   Parts = [One, Other]
    ).

with_part(Whole, Part, Text) :-
    shown(Part, Shown),
    format(string(Text), "~s, with ~s where they first differ", [Whole, Shown]).

behaviour_text(Goal, Aspect, Behaviour, Text) :-
    _{ending:Ending, answers:Answers} :< Behaviour,
    result_text(Goal, constrained(Answers), Answered),
    (   Ending == done
    ->  Result = Answered
    ;   ( Ending = threw(Ball) -> result_text(Goal, throws(Ball), End) ; End = "does not terminate" ),
        (   Answers == []
        ->  Result = End
        ;   memberchk(Aspect, [answers, order])
        ->  format(string(Result), "~s, and then ~s", [Answered, End])
        ;   plural(Behaviour.count, answer, Count),
            format(string(Result), "~s on backtracking, after ~s", [End, Count])
        )
    ),
    (   Aspect == database
    ->  maplist(change_text(Behaviour.names), Behaviour.database, Changes),
        (   Changes == []
        ->  Done = "changes no clause"
        ;   atomic_list_concat(Changes, ', ', Done)
        ),
        format(string(Text), "~s, and ~w", [Result, Done])
    ;   Aspect == output
    ->  format(string(Text), "~s, and prints ~q", [Result, Behaviour.output])
    ;   Text = Result
    ).

change_text(Names, Module:Change, Text) :-
    memberchk(Change-Verb, [ asserted(Clause)-asserts, prepended(Clause)-prepends,
                             retracted(Clause)-retracts ]),
    ( arg(2, Names, Module) -> shown(Clause, Shown) ; shown(Module:Clause, Shown) ),
    format(string(Text), "~w ~s", [Verb, Shown]).

%!  held_text(+Note, -Place, -Text) is semidet.
%
%   Note, of watched_load/4, says that something was held back.

held_text(held(Place, Directive, Instead), Place, Text) :-
    shown(Directive, Shown),
    (   Instead == []
    ->  Text = Shown
    ;   format(string(Text), "main, in ~s", [Shown])
    ).
held_text(halted(Place), Place, "halt, and the rest of its directive").

%!  our_faults(+Report, -Errors) is det.
%
%   A worker that died in the solver died of our own fault too.

our_faults(Report, Errors) :-
    findall(error(concolic(process_ended(Cause)), _),
            member(lost(_, solving(_, _), Cause), Report.lost),
            Errors, Report.search.faults).

%!  message_text(+Message, -Text) is det.

message_text(Message, Text) :-
    ( readable(Message) -> Short = Message ; abridged(Message, Short) ),
    phrase(prolog:translate_message(Short), Lines),
    with_output_to(string(Printed), print_message_lines(current_output, '', Lines)),
    normalize_space(string(Text), Printed).

%!  predicate_text(+PI, -Text) is det.

predicate_text(Module:PI, Text) :-
    (   chr_rule(Module:PI)
    ->  PI = Name/_,
        format(string(Quoted), "~q", [Name]),
        sub_string(Quoted, 1, _, 1, Own)
    ;   PI =.. [Slash, Name, Arity],
        format(string(Own), "~q~w~d", [Name, Slash, Arity])
    ),
    (   Module == user
    ->  Text = Own
    ;   format(string(Text), "~q:~s", [Module, Own])
    ).

%!  plural(+Count, +Noun, -Text) is det.

plural(Count, Noun, Text) :-
    (   Count =:= 1
    ->  format(string(Text), "1 ~w", [Noun])
    ;   format(string(Text), "~D ~ws", [Count, Noun])
    ).
