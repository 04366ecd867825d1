:- module(concolic_examples,
          [ example_entries/5,          % +Documented, +Calls, +Given, +Entries0, -Entries
            example_inputs/3            % +Entry, +Calls, -Inputs
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, list_to_set/2, member/2]).
:- use_module(entries).
:- use_module(mode_syntax).
:- use_module(types).

/** <module> Entries and inputs from the calls that a project's own tests make

Such a call often has its expected result in place. So an output of an entry
ignores what stands there.
*/

%!  example_entries(+Documented, +Calls, +Given, +Entries0, -Entries) is det.
%
%   Add entries in the modes of Calls. If the user has Given the entries, there
%   are no others.

example_entries(_, _, true, Entries, Entries).
example_entries(Documented, Calls, false, Entries0, Entries) :-
    foldl(add_entry(Documented), Calls, Entries0, Entries).

add_entry(Documented, Call, Entries0, Entries) :-
    (   member(Entry, Entries0), takes(Entry, Call)
    ->  Entries = Entries0
    ;   (   member(Entry, Documented), takes(Entry, Call)
        ->  true
        ;   call_entry(Call, Entry)
        ),
        append(Entries0, [Entry], Entries)
    ).

% An entry that says nothing of its arguments takes any call, and learns nothing.
takes(Entry, Call) :-
    \+ memberchk(open(any), Entry.arguments),
    example_inputs(Entry, [Call], [_]).

call_entry(Module:Goal, Entry) :-
    Goal =.. [Name|Arguments],
    maplist(argument_mode, Arguments, Modes0),
    (   \+ memberchk(-, Modes0), append(Front, [_], Modes0), Front \== []
    ->  append(Front, [-], Modes)
    ;   Modes = Modes0
    ),
    Head =.. [Name|Modes],
    mode_entry(strict, Module, Head, Entry0),
    Entry = Entry0.put(outputs, []).    % Nobody has declared them.

argument_mode(Argument, Mode) :-
    (   var(Argument)
    ->  Mode = (-)
    ;   fits_mode(in(any), Argument)
    ->  (   member(Type, [string, atom, integer, codes, dict, list]),
            Argument-Type \== []-codes,
            input_type(Type, Known),
            has_input_type(Known, Argument)
        ->  Mode = +Type
        ;   Mode = (+)
        )
    ;   Mode = (?)
    ).

%!  example_inputs(+Entry, +Calls, -Inputs) is det.

example_inputs(Entry, Calls, Inputs) :-
    entry_predicate(Entry, Module:Name/Arity),
    input_modes(Entry, Modes),
    findall(Input,
            ( member(Module:Goal, Calls),
              functor(Goal, Name, Arity),
              Goal =.. [_|Arguments],
              foldl(input, Entry.arguments, Arguments, Input, []),
              maplist(fits_mode, Modes, Input)
            ),
            Repeated),
    list_to_set(Repeated, Inputs).

input(out, _) --> !.
input(_, Argument) --> [Argument].
