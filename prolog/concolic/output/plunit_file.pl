:- module(concolic_plunit_file,
          [ test_file/4,                % +Version, +Outline, +Options, -File
            program_syntax/2,           % +Version, -Module
            file_part/3,                % +File, +Part, -Text
            heading/2,                  % +Predicate, -Line
            file_text/3,                % +File, +Tests, -Text
            code_text/3                 % +File, +Tests, -Text
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2, reverse/2]).
:- use_module(library(option), [option/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../common/literal').
:- use_module('../common/paths').
:- use_module('../program/encoding').
:- use_module('../common/marks').
:- reexport(plunit_test, [with_code/3]).
:- use_module(plunit_test, [needs_support/2]).

/** <module> Write tests as a plunit file

The file needs nothing but SWI-Prolog, and holds no absolute path. It loads the
program just as load.pl did.
*/

support(changing).
support(redirected).
support(restoring).
support(retracting).
support(silently).
support(in_folder).
support(in_locale).
support(given).
support(with_files).

%!  test_file(+Version, +Outline, +Options, -File) is det.
%
%   Outline also has the names of the `units` that the file must load beside.
%   File is a dict of all that the file needs besides its tests.

test_file(Version, Outline, Options, File) :-
    _{plan:Plan, loaded:Loaded} :< Version,
    program_syntax(Version, Syntax),
    (   member(to(Kind, _, Path), Options), memberchk(Kind, [output, update]), \+ sub_atom(Path, 0, _, _, '/dev/')
    ->  real_path(Path, Real),
        file_directory_name(Real, Folder)
    ;   option(folder(Folder), Options)
    ),
    option(folder(Started), Options),
    maplist(relative_path(Folder), [Started, Loaded.folder], [LoadFolder, RunFolder]),
    (   Loaded.roots = [_]
    ->  Imported = [user|Version.about.modules]
    ;   Imported = [user]
    ),
    findall(Name, ( support(Support), support_name(Support, Name) ), Names),
    exclude(needless_path(Plan, Version.about.files), Plan.paths, Paths),
    file_base_name(Plan.subject, Subject),
    unit_name(Subject, Version, Outline, Options, Unit),
    ( memberchk(flag(back_quotes, _, _), Loaded.flags) -> BackQuotes = false ; BackQuotes = true ),
    File = file{ subject:Subject, unit:Unit, folder:Folder, load_folder:LoadFolder,
                 run_folder:RunFolder, in_folder:false, imported:Imported, taken:[limit|Names],
                 paths:Paths, roots:Loaded.roots, extras:Loaded.extras, setup:Loaded.setup,
                 notes:Loaded.notes, mode_operator:Plan.mode_operator, strings:Loaded.strings,
                 syntax:Syntax, back_quotes:BackQuotes, ascii:Version.about.ascii, preloads:[],
                 adopted:Version.about.adopted }.

%!  program_syntax(+Version, -Module) is det.
%
%   From now on this process knows the program's operators, which the file will be read with. It is
%   written with those of Module: a caller may have others besides.

program_syntax(Version, Module) :-
    forall(member(op(Priority, Type, Name), Version.loaded.operators), op(Priority, Type, user:Name)),
    ( Version.pristine == caller -> Module = system ; Module = user ).

% A file may lie in a pack without being a part of its library.
needless_path(Plan, Files, Path) :-
    memberchk(Path, Plan.implied),
    Path = _-Folder,
    \+ ( member(File, Files), inside(Folder, File) ).

% Files that are generated for different programs or entries have to load together,
% and beside the tests that were written by hand.
unit_name(Subject, Version, Outline, Options, Unit) :-
    (   Version.about.modules = [Module], Module \== user,
        \+ ( member(Option, [entry(_), seed(_), extend(_), paths(true)]), option(Option, Options) )
    ->  atom_concat(Module, '_generated', Unit)
    ;   file_name_extension(Stem, _, Subject),
        findall(Option, ( member(Option, Options), memberchk(Option, [seed(_), paths(true)])
                        ; memberchk(extend(_), Options), Option = extend
                        ),
                Distinctions),
        format(atom(Identity), '~q', [Outline.entries-Distinctions]),
        term_hash(Identity, Hash),
        once(( between(Hash, inf, Number),
               Short is Number mod 0x10000,
               format(atom(Unit), '~w_~|~`0t~16r~4+', [Stem, Short]),
               \+ memberchk(Unit, Outline.units)
             ))
    ).

%!  file_text(+File, +Tests, -Text) is det.
%!  code_text(+File, +Tests, -Text) is det.
%
%   Each of Tests has been through with_code/3. The second lacks the header, which only a file on disk needs.

file_text(File, Tests, Text) :-
    code_text(File, Tests, Code),
    format(string(Subject), "~q", [File.subject]),
    (   ascii_text(Subject), ascii_text(Code)
    ->  Body = Code
    ;   string_concat(":- encoding(utf8).\n", Code, Body)
    ),
    with_header(Subject, Body, Text).

code_text(File, Tests, Text) :-
    with_output_to(string(Text), unit(File, Tests)).

unit(File, Tests) :-
    format(":- use_module(library(plunit)).~n"),
    append(File.roots, File.extras, Sources),
    loading(File, Sources),
    part(before_unit(Tests), File),
    format("~n:- begin_tests(~q).~n", [File.unit]),
    forall(member(Part, [in_unit(Tests), tests(none, Tests), support(Tests, [])]), part(Part, File)),
    format("~n:- end_tests(~q).~n", [File.unit]).

%!  file_part(+File, +Part, -Text) is det.
%
%   Text is a Part of the file, for adding Tests to one that exists:
%
%     - loads(Roots): the directives that load these files of the program.
%     - before_unit(Tests), in_unit(Tests): the other directives that they need.
%     - tests(Previous, Tests): the tests, after one of the predicate Previous.
%     - support(Tests, Defined): the predicates that they call, but for the names that are Defined.

file_part(File, Part, Text) :-
    with_output_to(string(Text), part(Part, File)).

part(loads(Roots), File) =>
    ( Roots == [] -> true ; loading(File.put(setup, []), Roots) ).
part(before_unit(Tests), File) =>
    preloading(File),
    forall(( member(Module, File.adopted), needed(Tests, changing) ),
           format(":- set_module(~q:class(user)).~n", [Module])).
part(in_unit(Tests), File) =>
    ( File.strings == false -> format(":- set_prolog_flag(double_quotes, string).~n") ; true ),
    ( needed(Tests, limit) -> format(":- use_module(library(solution_sequences), [limit/2]).~n") ; true ).
part(tests(Previous, Tests), _) =>
    foldl(section, Tests, Previous, _).
part(support(Tests, Defined), _) =>
    findall(Name, ( member(Test, Tests), needs_support(Test, Name) ), Needs),
    forall(( support(Name), memberchk(Name, Needs), \+ memberchk(Name, Defined) ),
           ( support_file(Name, Support), file_bytes(Support, Code), format("~n~s", [Code]) )).

needed(Tests, Name) :-
    once(( member(Test, Tests), needs_support(Test, Name) )).

%!  heading(+Predicate, -Line) is det.

heading(_:Name/Arity, Line) :-
    format(string(Line), "% ---- ~q/~d", [Name, Arity]).

section(Test, Previous, Test.predicate) :-
    (   Test.predicate == Previous
    ->  true
    ;   heading(Test.predicate, Heading),
        format("~n~s~n", [Heading])
    ),
    nl,
    (   get_dict(outcome, Test, blocked(_))
    ->  true
    ;   recorded_comment(Test.purpose, Comment),
        writeln(Comment)
    ),
    write(Test.code).

support_file(Name, File) :-
    module_property(concolic_plunit_file, file(Here)),
    format(atom(Relative), '../process/support/~w.pl', [Name]),
    absolute_file_name(Relative, File, [relative_to(Here)]).

support_name(Support, Name) :-
    support_file(Support, File),
    setup_call_cleanup(open(File, read, In), findall(Own, read_name(In, Own), Names), close(In)),
    member(Name, Names).

read_name(In, Name) :-
    repeat,
    read_term(In, Clause, [module(system)]),
    (   Clause == end_of_file
    ->  !,
        fail
    ;   arg(1, Clause, Head),
        functor(Head, Name, _)
    ).


                 /*******************************
                 *      LOADING THE PROGRAM     *
                 *******************************/

loading(File, Sources) :-
    reverse(File.paths, LastFirst),
    maplist(search_path(File), LastFirst),
    (   File.mode_operator == true
    ->  format(":- op(1150, fx, user:mode).~n")
    ;   true
    ),
    maplist(load_goal(File), Sources, Loads),
    findall(once(user:Goal), member(Goal, File.setup), Setups),
    append(Loads, Setups, Goals0),
    (   memberchk(output, File.notes)
    ->  maplist(without_output, Goals0, Goals)
    ;   Goals = Goals0
    ),
    findall(Before-After, meanwhile(File, Before, After), Pairs),
    (   Pairs == []
    ->  forall(member(Goal, Goals), directive("~s", [[Goal]]))
    ;   pairs_keys_values(Pairs, BeforeLists, AfterLists),
        maplist(append, [BeforeLists, AfterLists], [Befores, Afters]),
        format("~n% Load the program as concolic did: quietly, and without starting it.~n"),
        directive("setup_call_cleanup(~n       ~s,~n       ~s,~n       ~s)", [Befores, Goals, Afters])
    ).

preloading(File) :-
    (   File.preloads == []
    ->  true
    ;   format("~n% Loaded by a test, these would lose clauses when its changes are undone.~n"),
        forall(member(Preload, File.preloads),
               ( ( atom(Preload) -> relative_path(File.folder, Preload, Spec) ; Spec = Preload ),
                 format(":- use_module(~q, []).~n", [Spec])
               ))
    ).

search_path(File, Alias-Path) :-
    relative_path(File.folder, Path, Relative),
    format(":- absolute_file_name(~q, Folder, [file_type(directory)]),~n   \c
            asserta(user:file_search_path(~q, Folder)).~n", [Relative, Alias]).

load_goal(_, library(Library, _), use_module(Library)).
load_goal(File, file(Path, Encoding, _), Goal) :-
    relative_path(File.folder, Path, Relative),
    findall(Option,
            (   Encoding \== evident, Option = encoding(Encoding)
            ;   File.roots = [_, _|_], memberchk(file(Path, _, _), File.roots), Option = imports([])
            ),
            Options),
    (   Options == []
    ->  Goal = ensure_loaded(user:Relative)
    ;   Goal = load_files(user:Relative, [if(not_loaded)|Options])
    ).

without_output(Goal, with_output_to(string(_), Goal)).

% The goals that set something up for the load, and those that undo it.
meanwhile(File, [asserta(user:Hook, Ref)], [erase(Ref)]) :-
    hook(File.notes, Hook).
meanwhile(File, [wrap_predicate(system:halt(_), tests, _, throw(error(halt_held_back, _)))],
          [unwrap_predicate(system:halt/1, tests)]) :-
    memberchk(halted(_), File.notes).
meanwhile(File, [current_prolog_flag(encoding, Old), set_prolog_flag(encoding, utf8)],
          [set_prolog_flag(encoding, Old)]) :-
    File.ascii == false.
meanwhile(File, [ absolute_file_name(File.load_folder, Folder, [file_type(directory)]),
                  working_directory(Old, Folder) ],
          [working_directory(_, Old)]) :-
    File.in_folder == true.

hook(Notes, term_expansion((:- Directive), Instead)) :-
    member(held(_, Directive, Instead), Notes).
hook(Notes, term_expansion((:- mode(_)), [])) :-
    memberchk(modes(_, _), Notes).
hook(Notes, thread_message_hook(_, warning, _)) :-
    once(( memberchk(warning(_), Notes) ; memberchk(halted(_), Notes) )).
hook(Notes, (thread_message_hook(Message, error, _) :- sub_term(Part, Message), Part == halt_held_back)) :-
    memberchk(halted(_), Notes).

directive(Format, Conjunctions) :-
    variable_names(Conjunctions, [], Names),
    maplist(conjunction(Names), Conjunctions, Texts),
    format(string(Text), Format, Texts),
    format(":- ~s.~n", [Text]).

conjunction(Names, Goals, Text) :-
    maplist(argument_text(Names), Goals, Texts),
    atomic_list_concat(Texts, ',\n         ', Joined),
    (   Goals = [_]
    ->  atom_string(Joined, Text)
    ;   format(string(Text), "( ~w )", [Joined])
    ).
