:- module(concolic_source,
          [ load_program/3,             % +Spec, +Seconds, -Source
            load_old_version/3,         % +Spec, +Seconds, -Source
            file_source/2,              % +Source, -Part
            loaded_files/2              % +File, -Files
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3, reverse/2]).
:- use_module('../host/isolate', [call_within/2]).
:- use_module('../host/wrappers').
:- autoload(library(gensym), [gensym/2]).
:- autoload(library(terms), [mapsubterms/3]).
:- autoload(library(utf8), [utf8_codes//1]).

/** <module> Load the program under test

The program is loaded by SWI-Prolog itself, into `user`, as the written tests
will load it. Only the directives that start its `main` are left out.
*/

:- thread_local
    noticed/1.

:- public
    notice_message/3, drop_directive/1, load_renamed/3, rename_modules/3.

%!  load_program(+Spec, +Seconds, -Source) is det.
%
%   Load the file Spec. Source is a dict of its `file`, `module`, `text` and
%   `files` (itself and the files of the program that it loads), and of the
%   `quirks` that a test file must know of to load it cleanly:
%   encoding(Name), dropped(Directive), `mode_operator`, `warnings`,
%   `output` and library(Spec).
%
%   @error concolic(load_failed(File, Messages)) if it prints an error.

load_program(Spec, Seconds, Source) :-
    program_file(Spec, File),
    source_text(File, Text, Quirks0),
    (   system_library(File, Library)
    ->  use_module(user:File, [op(_, _, _)]),
        Quirks = [library(Library)],
        Home = user
    ;   (   source_file_property(File, load_context(Home, _, _)),
            \+ file_module(File, _)
        ->  true
        ;   Home = user
        ),
        load_checked(File, Text, Seconds, [], load_as(Home:File, File, Quirks0), Quirks1),
        append(Quirks0, Quirks1, Quirks)
    ),
    source(File, File, Home, Text, Quirks, Source).

source(File, Id, Home, Text, Quirks,
       source{file:File, module:Module, text:Text, files:Files, quirks:Quirks}) :-
    (   file_module(Id, Module)
    ->  true
    ;   Module = Home
    ),
    loaded_files(Id, Files).

%!  file_source(+Source, -Part) is multi.
%
%   Part is Source itself, or the like for another of its files.

file_source(Source, Source).
file_source(Source, Part) :-
    member(File, Source.files),
    File \== Source.file,
    exists_file(File),
    once(source_file_property(File, load_context(Home, _, _))),
    file_text(File, [encoding(iso_latin_1), bom(true)], Text),
    source(File, File, Home, Text, [], Part).

% A plunit unit is a module of its file too.
file_module(File, Module) :-
    source_file_property(File, module(Module)),
    \+ sub_atom(Module, 0, _, _, plunit_),
    !.

program_file(Spec, File) :-
    (   absolute_file_name(Spec, File, [ extensions(['', pl, prolog]), access(read),
                                         file_errors(fail) ]),
        exists_file(File)
    ->  true
    ;   throw(error(concolic(no_file(Spec)), _))
    ).

system_library(File, library(Name)) :-
    in_prolog_home(File),
    on_library_path(File, library(Name)).

in_prolog_home(File) :-
    current_prolog_flag(home, Home),
    atom_concat(Home, /, Prefix),
    sub_atom(File, 0, _, _, Prefix).

on_library_path(File, library(Name)) :-
    file_name_extension(Path, _, File),
    atomic_list_concat(Segments, /, Path),
    reverse(Segments, Reversed),
    append(Last, _, Reversed),
    reverse(Last, [First|Rest]),
    foldl(add_segment, Rest, First, Name),
    absolute_file_name(library(Name), File,
                       [file_type(prolog), access(read), file_errors(fail)]),
    !.

add_segment(Segment, Path, Path/Segment).

%!  loaded_files(+File, -Files) is det.
%
%   Files is File, and whatever it loads that is not a library.

loaded_files(File, Files) :-
    add_file(File, [], Reversed),
    reverse(Reversed, Files).

add_file(File, Seen, Files) :-
    (   memberchk(File, Seen)
    ->  Files = Seen
    ;   findall(Line-Child, child_file(File, Line, Child), Pairs),
        sort(Pairs, Sorted),
        findall(Child, member(_-Child, Sorted), Children),
        foldl(add_file, Children, [File|Seen], Files)
    ).

child_file(File, Line, Child) :-
    (   Parent = File
    ;   source_file_property(File, includes(Parent, _))
    ),
    source_file(Child),
    \+ in_prolog_home(Child),
    source_file_property(Child, load_context(_, Parent:Line, _)),
    \+ on_library_path(Child, _),
    \+ source_file_property(Child, module(concolic)).

load_as(Module:Id, File, Quirks) :-
    (   memberchk(encoding(Encoding), Quirks)
    ->  Options = [encoding(Encoding)]
    ;   Options = [encoding(utf8), bom(true)]
    ),
    setup_call_cleanup(open(File, read, In, Options),
                       ( set_stream(In, file_name(Id)),
                         load_files(Module:Id, [stream(In)])
                       ),
                       close(In)).


                 /*******************************
                 *           ENCODING           *
                 *******************************/

source_text(File, Text, Quirks) :-
    file_text(File, [type(binary)], Bytes),
    (   member(Mark, ["\xEF\\xBB\\xBF\", "\xFF\\xFE\", "\xFE\\xFF\"]),
        string_concat(Mark, _, Bytes)
    ->  file_text(File, [bom(true)], Text),
        Quirks = []
    ;   sub_string(Bytes, _, _, _, "\0\")
    ->  throw(error(concolic(unreadable(File, nul_bytes)), _))
    ;   ascii(Bytes)
    ->  Text = Bytes,
        Quirks = []
    ;   (   not_utf8_line(Bytes, Line)
        ->  Encoding = iso_latin_1,
            (   sub_string(Bytes, _, _, _, "encoding(")
            ->  true
            ;   print_message(warning, concolic(latin_1(File, Line)))
            )
        ;   Encoding = utf8
        ),
        file_text(File, [encoding(Encoding)], Text),
        Quirks = [encoding(Encoding)]
    ),
    (   sub_string(Text, _, _, _, "\r"), \+ sub_string(Text, _, _, _, "\n")
    ->  throw(error(concolic(unreadable(File, carriage_returns)), _))
    ;   true
    ).

ascii(Bytes) :-
    string_codes(Bytes, Codes),
    \+ ( member(Code, Codes), Code > 127 ).

file_text(File, Options, Text) :-
    setup_call_cleanup(open(File, read, In, Options),
                       ( set_stream(In, newline(posix)),
                         read_string(In, _, Text)
                       ),
                       close(In)).

not_utf8_line(Bytes, Number) :-
    split_string(Bytes, "\n", "", Lines),
    nth1(Number, Lines, Line),
    string_codes(Line, Octets),
    \+ ( phrase(utf8_codes(Codes), Octets),
         phrase(utf8_codes(Codes), Again),
         Again == Octets
       ),
    !.


                 /*******************************
                 *        WATCHED LOADING       *
                 *******************************/

% Run Load with the Hooks asserted, and gather what it reports.
load_checked(File, Text, Seconds, Hooks0, Load, Quirks) :-
    install_wrappers,
    retractall(noticed(_)),
    declare_mode_operator(Text),
    Hooks = [ (user:thread_message_hook(Term, Kind, Lines) :-
                  concolic_source:notice_message(Term, Kind, Lines)),
              (user:term_expansion((:- Directive), []) :-
                  concolic_source:drop_directive(Directive))
            | Hooks0 ],
    with_hooks(Hooks, with_output_to(string(Output), contained(Seconds, Load))),
    findall(Item, retract(noticed(Item)), Items),
    findall(Message, member(error(Message), Items), Messages),
    (   refused(_)
    ->  throw(error(concolic(load_halts(File)), _))
    ;   memberchk(timed_out, Items)
    ->  throw(error(concolic(load_unfinished(File, Seconds)), _))
    ;   Messages \== []
    ->  throw(error(concolic(load_failed(File, Messages)), _))
    ;   Output == ""
    ->  sort(Items, Quirks)
    ;   sort([output|Items], Quirks)
    ).

with_hooks([], Goal) :-
    call(Goal).
with_hooks([Hook|Hooks], Goal) :-
    setup_call_cleanup(asserta(Hook, Ref), with_hooks(Hooks, Goal), erase(Ref)).

contained(Seconds, Load) :-
    guard_level(Level),
    stream_property(Input, alias(user_input)),
    current_input(Current),
    current_prolog_flag(encoding, Encoding),
    setup_call_cleanup(
        ( clear_refusal,
          set_guard(halt),
          open_string("", Empty),
          set_stream(Empty, alias(user_input)),
          set_input(Empty),
          set_prolog_flag(encoding, utf8)
        ),
        catch(call_within(Seconds, Load), Error, print_message(error, Error)),
        ( set_prolog_flag(encoding, Encoding),
          set_stream(Input, alias(user_input)),
          set_input(Current),
          close(Empty, [force(true)]),
          set_guard(Level)
        )).

notice_message(Term, Kind, Lines) :-
    (   memberchk(Kind, [error, warning]),
        stop_message(Term, Why)
    ->  assertz(noticed(Why))
    ;   Kind == error
    ->  with_output_to(string(Text0), print_message_lines(current_output, '', Lines)),
        split_string(Text0, "", "\n", [Text]),
        (   Term \= error(syntax_error(_), _),
            source_location(File, Line)
        ->  format(string(Message), "~w:~d: ~s", [File, Line, Text])
        ;   Message = Text
        ),
        assertz(noticed(error(Message)))
    ;   Kind == warning,
        assertz(noticed(warnings)),
        fail
    ).

stop_message(concolic_stop(Why), Why).
stop_message(unhandled_exception(concolic_stop(Why)), Why).
stop_message(initialization_error(_, concolic_stop(Why), _), Why).
stop_message(init_goal(goal_raised(concolic_stop(Why)), _, _), Why).

drop_directive(Directive) :-
    nonvar(Directive),
    prolog_load_context(source, File),
    \+ in_prolog_home(File),
    unwanted(Directive, Pattern),
    assertz(noticed(dropped(Pattern))).

unwanted(initialization(Goal, When), initialization(Goal, When)) :-
    (   When == main
    ->  true
    ;   starts_main(Goal)
    ).
unwanted(initialization(Goal), initialization(Goal)) :-
    starts_main(Goal).
unwanted(mode(Modes), mode(_)) :-
    assertz(noticed(modes(Modes))).
unwanted(Goal, Goal) :-
    starts_main(Goal).

starts_main(Goal), var(Goal) => fail.
starts_main(_:Goal) => starts_main(Goal).
starts_main((A, B)) => ( starts_main(A) -> true ; starts_main(B) ).
starts_main((A ; B)) => starts_main((A, B)).
starts_main((A -> B)) => starts_main((A, B)).
starts_main(catch(Goal, _, _)) => starts_main(Goal).
starts_main(Goal) => memberchk(Goal, [main, main(_), halt, halt(_)]).

% `:- mode p(+, -).` needs an operator that SWI-Prolog does not declare.
declare_mode_operator(Text) :-
    (   sub_string(Text, Before, _, _, "mode"),
        Start is max(0, Before - 4),
        sub_string(Text, Start, 10, _, Around),
        normalize_space(string(Plain), Around),
        member(Opening, [":- mode ", ":-mode "]),
        sub_string(Plain, _, _, _, Opening)
    ->  op(1150, fx, user:mode),
        assertz(noticed(mode_operator))
    ;   true
    ).


                 /*******************************
                 *        A SECOND VERSION      *
                 *******************************/

%!  load_old_version(+Spec, +Seconds, -Source) is det.
%
%   As load_program/3, but beside a program that may have the same files
%   and modules. Each file and module of this one is loaded under a new name.

load_old_version(Spec, Seconds, Source) :-
    program_file(Spec, File),
    source_text(File, Text, Quirks),
    gensym(old, Home),
    set_module(Home:base(system)),
    old_name(File, Home, Id),
    load_checked(File, Text, Seconds,
                 [ (user:prolog_load_file(Child, Options) :-
                       concolic_source:load_renamed(Home, Child, Options)),
                   (system:term_expansion(Term, Renamed) :-
                       concolic_source:rename_modules(Home, Term, Renamed))
                 ],
                 load_as(Home:Id, File, Quirks), _),
    source(File, Id, Home, Text, Quirks, Source).

old_name(Name, Home, Old) :-
    format(atom(Old), '~w (~w)', [Name, Home]).

load_renamed(Home, Module:Spec, Options) :-
    \+ memberchk(stream(_), Options),
    Spec \= library(_),
    absolute_file_name(Spec, File, [file_type(prolog), access(read), file_errors(fail)]),
    \+ in_prolog_home(File),
    old_name(File, Home, Id),
    (   file_module(Id, Loaded)
    ->  module_property(Loaded, exports(Exports)),
        forall(member(PI, Exports), Module:import(Loaded:PI))
    ;   source_file(Id)
    ->  true
    ;   source_text(File, _, Quirks),
        load_as(Module:Id, File, Quirks)
    ).

rename_modules(Home, Term, Renamed) :-
    prolog_load_context(source, Id),
    old_name('', Home, Suffix),
    sub_atom(Id, _, _, 0, Suffix),
    (   subsumes_term((:- module(_, _)), Term)
    ->  Term = (:- module(Name, Exports)),
        old_name(Name, Home, Old),
        Renamed = [(:- module(Old, Exports)), (:- set_module(base(system)))]
    ;   mapsubterms(requalify(Home), Term, Renamed),
        Renamed \== Term
    ).

requalify(Home, Name:Goal, Old:Goal) :-
    atom(Name),
    old_name(Name, Home, Old),
    current_module(Old).
