:- module(concolic_loading_watch,
          [ watched_load/4              % +Subject, +Seconds, :Load, -Notes
          ]).
:- set_module(base(system)).
:- use_module('../common/paths').
:- use_module(chr_rules).

/** <module> What happens while the program loads

Its directives run as they would in plain swipl, with two exceptions: a directive
does not start `main`, and `halt` ends only the directive that calls it.
*/

:- meta_predicate
    watched_load(+, +, 0, -).

:- thread_local
    noted/1,
    last_head/2,
    timer/1.

:- public
    on_message/3, on_term/2, on_halt/0, time_loading/2.

bytes_per_second(100 000).              % a fortieth of what SWI-Prolog reads

%!  watched_load(+Subject, +Seconds, :Load, -Notes) is det.
%
%   Call Load, which may take Seconds and the time to read its files. Notes are:
%
%     - held(File:Line, Directive, Instead): Instead is what ran, or [].
%     - halted(Place): a directive called halt. Place is File:Line or `unknown`.
%     - warning(Text), and `output` if it wrote something.
%     - modes(Module, Modes): a `:- mode` declaration.
%     - constraint(Module, Mode): a CHR constraint, as constraint_mode/2 gives it.
%     - rule(Module, Number): the last CHR rule of Module has this number.
%     - lazy(File): a file that the program loads when it needs it.
%     - written(File, Name): File has a clause or rule for Name, before expansion.

watched_load(Subject, Seconds, Load, Notes) :-
    retractall(noted(_)),
    retractall(last_head(_, _)),
    Hooks = [ (user:thread_message_hook(Term, Kind, Lines) :-
                  concolic_loading_watch:on_message(Term, Kind, Lines)),
              (user:term_expansion(Term, Expanded) :-
                  concolic_loading_watch:on_term(Term, Expanded))
            ],
    with_hooks(Hooks, without_halt(without_terminal(in_time(Seconds, reporting(Load))))),
    findall(Note, retract(noted(Note)), Notes),
    findall(Message, member_error(Notes, Message), Messages),
    (   memberchk(timed_out, Notes)
    ->  throw(error(concolic(load_unfinished(Subject, Seconds)), _))
    ;   Messages \== []
    ->  throw(error(concolic(load_failed(Subject, Messages)), _))
    ;   memberchk(refused(Error), Notes)
    ->  throw(Error)
    ;   true
    ).

member_error([Note|Notes], Message) :-
    (   Note = error(Message)
    ;   member_error(Notes, Message)
    ).

note(Note) :-
    (   noted(Note)
    ->  true
    ;   assertz(noted(Note))
    ).

reporting(Load) :-
    catch(Load, Ball,
          (   subsumes_term(error(concolic(_), _), Ball)
          ->  note(refused(Ball))
          ;   print_message(error, Ball)
          )).

with_hooks([], Goal) :-
    call(Goal).
with_hooks([Hook|Hooks], Goal) :-
    setup_call_cleanup(asserta(Hook, Ref), with_hooks(Hooks, Goal), erase(Ref)).

% This is wrap_predicate/4, which is in a library.
without_halt(Goal) :-
    setup_call_cleanup('$wrap_predicate'(system:halt(_), concolic_loading, _, Halt,
                                         ( concolic_loading_watch:on_halt, Halt )),
                       Goal,
                       unwrap_predicate(system:halt/1, concolic_loading)).

on_halt :-
    (   timer(_)
    ->  (   source_location(File, Line)
        ->  note(halted(File:Line))
        ;   note(halted(unknown))
        ),
        throw(error(halt_held_back, _))
    ;   true                            % Another thread of the caller
    ).

without_terminal(Goal) :-
    stream_property(Input, alias(user_input)),
    stream_property(Output, alias(user_output)),
    current_input(CurrentInput),
    current_output(CurrentOutput),
    current_prolog_flag(encoding, Encoding),
    setup_call_cleanup(
        ( open_string("", Empty),
          open_null_stream(Null),
          use_streams(Empty, Null, Empty, Null),
          set_prolog_flag(encoding, utf8)
        ),
        ( ignore(Goal),
          (   is_stream(Null), character_count(Null, 0)
          ->  true
          ;   note(output)
          )
        ),
        ( set_prolog_flag(encoding, Encoding),
          use_streams(Input, Output, CurrentInput, CurrentOutput),
          close(Empty, [force(true)]),
          close(Null, [force(true)])
        )).

use_streams(Input, Output, CurrentInput, CurrentOutput) :-
    set_stream(Input, alias(user_input)),
    set_stream(Output, alias(user_output)),
    set_input(CurrentInput),
    set_output(CurrentOutput).


                 /*******************************
                 *             TIME             *
                 *******************************/

% A thread that can be joined, unlike that of library(time): the loaded program
% is about to be forked.
in_time(Seconds, Goal) :-
    thread_self(Loader),
    get_time(Now),
    Deadline is Now + Seconds,
    setup_call_cleanup(( thread_create(concolic_loading_watch:time_loading(Loader, Deadline), Timer),
                         asserta(timer(Timer))
                       ),
                       catch(Goal, concolic_stop(timed_out), true),
                       ( retractall(timer(_)),
                         thread_send_message(Timer, done),
                         thread_join(Timer)
                       )).

time_loading(Loader, Deadline) :-
    thread_self(Timer),
    (   thread_get_message(Timer, Message, [deadline(Deadline)])
    ->  (   Message = more(Seconds)
        ->  Later is Deadline + Seconds,
            time_loading(Loader, Later)
        ;   true
        )
    ;   thread_signal(Loader, concolic_loading_watch:time_is_up),
        Again is Deadline + 0.1,
        time_loading(Loader, Again)
    ).

:- public time_is_up/0.

time_is_up :-
    (   timer(_)
    ->  note(timed_out),
        throw(concolic_stop(timed_out))
    ;   true
    ).

allow_for(File) :-
    (   timer(Timer), atom(File), exists_file(File)
    ->  size_file(File, Bytes),
        bytes_per_second(Rate),
        Seconds is Bytes / Rate,
        thread_send_message(Timer, more(Seconds))
    ;   true
    ).


                 /*******************************
                 *           MESSAGES           *
                 *******************************/

on_message(Term, Kind, Lines) :-
    memberchk(Kind, [error, warning]),
    (   ( noted(timed_out) ; mentions_halt(Term) )
    ->  true
    ;   subsumes_term(goal_failed(_, directive), Term),
        source_location(File, Line),
        noted(halted(File:Line))
    ->  true
    ;   message_text(Term, Lines, Text),
        Note =.. [Kind, Text],
        note(Note),
        forall(hint(Term, Hint), note(error(Hint)))
    ).

mentions_halt(Term) :-
    (   Term == halt_held_back
    ->  true
    ;   compound(Term), acyclic_term(Term), arg(_, Term, Argument), mentions_halt(Argument)
    ->  true
    ).

message_text(Term, Lines, Message) :-
    with_output_to(string(Printed), print_message_lines(current_output, '', Lines)),
    split_string(Printed, "", "\n", [Text]),
    (   Term \= error(syntax_error(_), _),
        source_location(File, Line)
    ->  format(string(Message), "~w:~d: ~s", [File, Line, Text])
    ;   Message = Text
    ).

hint(error(existence_error(source_sink, Spec), _), Hint) :-
    compound(Spec),
    compound_name_arity(Spec, Alias, 1),
    (   Alias == library
    ->  Install = "Install the pack that has it with pack_install/1, or name"
    ;   Install = "Name"
    ),
    format(string(Hint), "The dependency ~q is missing. ~s its folder with -p ~w=DIR.",
           [Spec, Install, Alias]).


                 /*******************************
                 *          WHAT IS READ        *
                 *******************************/

on_term(Term, Expanded) :-
    timer(_),
    nonvar(Term),
    (   Term == begin_of_file
    ->  prolog_load_context(source, File),
        allow_for(File),
        fail
    ;   Term = (:- Directive)
    ->  nonvar(Directive),
        source_location(File, Line),
        \+ in_prolog_home(File),
        on_directive(Directive, File:Line, Expanded)
    ;   compound(Term), compound_name_arity(Term, Functor, 2), memberchk(Functor, [<=>, ==>, @, pragma]),
        on_rule(Term, Expanded)
    ->  true
    ;   prolog_load_context(term, Read),
        head_name(Read, Name),
        prolog_load_context(source, File),
        \+ last_head(File, Name),
        retractall(last_head(_, _)),
        assertz(last_head(File, Name)),
        \+ in_prolog_home(File),
        note(written(File, Name)),
        fail
    ).

on_rule(Rule0, [Rule, Clause]) :-
    prolog_load_context(module, Module),
    uses_chr(Module),
    prolog_load_context(source, File),
    \+ in_prolog_home(File),
    ( noted(rule(Module, Last)) -> Number is Last + 1 ; Number = 1 ),
    split_rule(Rule0, Number, Rule, Clause),
    retractall(noted(rule(Module, _))),
    note(rule(Module, Number)),
    head_name(Clause, Name),
    note(written(File, Name)).

head_name(Term, _), \+ callable(Term) => fail.
head_name(_:Term, Name) => head_name(Term, Name).
head_name((Head, _), Name) => head_name(Head, Name).
head_name(:=(Function, _), Name), compound(Function), arg(2, Function, Call) =>
    head_name(Call, Name).
head_name(Term, Name) =>
    functor(Term, Functor, Arity, _),
    (   Arity == 2,
        prolog_load_context(module, Module),
        current_op(1200, xfx, Module:Functor)
    ->  arg(1, Term, Head),
        head_name(Head, Name)
    ;   Name = Functor
    ).

on_directive(mode(Modes), _, Expanded) =>
    prolog_load_context(module, Module),
    note(modes(Module, Modes)),
    Expanded = [].
on_directive(chr_constraint(Declaration), _, _) =>
    prolog_load_context(module, Module),
    constraint_mode(Declaration, Mode),
    note(constraint(Module, Mode)),
    fail.
on_directive(include(Spec), File:_, _) =>
    resolved(Spec, File, Included),
    allow_for(Included),
    fail.
on_directive(Directive, File:_, _), ( Directive = autoload(Spec) ; Directive = autoload(Spec, _) ) =>
    resolved(Spec, File, Lazy),
    \+ in_prolog_home(Lazy),
    note(lazy(Lazy)),
    fail.
on_directive(Directive, Place, Expanded) =>
    without_main(Directive, Rest),
    Rest \== Directive,
    (   Rest == true
    ->  Expanded = []
    ;   Expanded = (:- Rest)
    ),
    assertz(noted(held(Place, Directive, Expanded))).

resolved(Spec, From, File) :-
    ground(Spec),
    absolute_file_name(Spec, File, [ file_type(prolog), access(read), relative_to(From),
                                     file_errors(fail) ]).

without_main(Goal, Rest), var(Goal) => Rest = Goal.
without_main(initialization(_, main), Rest) => Rest = true.
without_main(main, Rest) => Rest = true.
without_main(main(_), Rest) => Rest = true.
without_main(Goal, Rest), compound(Goal), goal_arguments(Goal, Goals, Rest0, Rests) =>
    all_without_main(Goals, Rests),
    (   Rests == [true], Goals \== [true]
    ->  Rest = true
    ;   Rest = Rest0
    ).
without_main(Goal, Rest) => Rest = Goal.

all_without_main([], []).
all_without_main([Goal|Goals], [Rest|Rests]) :-
    without_main(Goal, Rest),
    all_without_main(Goals, Rests).

goal_arguments(initialization(G), [G], initialization(R), [R]).
goal_arguments(initialization(G, When), [G], initialization(R, When), [R]).
goal_arguments(Module:G, [G], Module:R, [R]).
goal_arguments(catch(G, Ball, Recovery), [G], catch(R, Ball, Recovery), [R]).
goal_arguments((A, B), [A, B], (C, D), [C, D]).
goal_arguments((A ; B), [A, B], (C ; D), [C, D]).
goal_arguments((A -> B), [A, B], (C -> D), [C, D]).
