:- module(concolic_source,
          [ source/3,                   % +Plan, +Loaded, -Source
            loaded_source/2,            % +Head, -Source
            comment_lines/2,            % +File, -Lines
            hand_written/3              % +Source, +File, +Name
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module('../common/paths').

/** <module> Which of the loaded files are the program

A _source_ is a dict of:

  - roots: part(File, Module) for each file whose predicates are tested.
  - parts: the same for all of the program's own files. files: just their names.
  - inner: the same for the files of a folder that are no roots, as another loads them.
  - modes: Module-Modes for each `:- mode` declaration.
  - constraints: Module-Mode for each way to call a constraint of CHR.
  - written: a trie, for hand_written/3.
*/

%!  source(+Plan, +Loaded, -Source) is det.
%
%   Describe what load_plan/3 has loaded. The program's own files are the roots,
%   those that they load by a path, and all others from its home folders. Files
%   that it loads only when it needs them are loaded now.

source(Plan, Loaded, Source) :-
    findall(File, ( member(Root, Loaded.roots), root_file(Root, File) ), Roots),
    findall(File, ( member(lazy(File), Loaded.notes), at_home(Plan.homes, File) ), Lazy),
    forall(member(File, Lazy), load_files(File, [if(not_loaded), imports([])])),
    append(Roots, Lazy, Starts),
    foldl(add_file(Plan.homes), Starts, [], Reversed),
    reverse(Reversed, Files),
    findall(Module-Modes, member(modes(Module, Modes), Loaded.notes), Declared),
    described(Roots, Files, Declared, Plain),
    findall(Module-Mode, member(constraint(Module, Mode), Loaded.notes), Constraints),
    findall(Part,
            ( member(Part, Plain.parts), Part = part(File, _),
              memberchk(file(File, _, candidate), Plan.sources), \+ memberchk(File, Roots) ),
            Inner),
    Source = Plain.put(_{constraints:Constraints, inner:Inner}),
    forall(member(written(File, Name), Loaded.notes),
           trie_insert(Source.written, File-Name, true)).

root_file(library(_, File), File).
root_file(file(File, _, _), File).

%!  loaded_source(+Head, -Source) is det.
%
%   The same for the file that defines Head, if there is one.

loaded_source(Head, Source) :-
    (   source_file(Head, File)
    ->  add_file([], File, [], Reversed),
        reverse(Reversed, Files),
        described([File], Files, [], Source)
    ;   described([], [], [], Source)
    ).

described(RootFiles, Files, Modes,
          source{ roots:Roots, parts:Parts, inner:[], files:Files, modes:Modes, constraints:[],
                  written:Written }) :-
    maplist(part, RootFiles, Roots),
    maplist(part, Files, Parts),
    trie_new(Written).

% A plunit unit is a module of its file too.
part(File, part(File, Module)) :-
    (   source_file_property(File, module(Own)),
        \+ sub_atom(Own, 0, _, _, plunit_)
    ->  Module = Own
    ;   source_file_property(File, load_context(Home, _, _))
    ->  Module = Home
    ;   Module = user
    ).

add_file(Homes, File, Seen, Files) :-
    (   memberchk(File, Seen)
    ->  Files = Seen
    ;   findall(Line-Child, child_file(Homes, File, Line, Child), Pairs),
        sort(Pairs, Sorted),
        findall(Child, member(_-Child, Sorted), Children),
        foldl(add_file(Homes), Children, [File|Seen], Files)
    ).

child_file(Homes, File, Line, Child) :-
    (   Parent = File
    ;   source_file_property(File, includes(Parent, _))
    ),
    source_file(Child),
    \+ in_prolog_home(Child),
    source_file_property(Child, load_context(_, Parent:Line, _)),
    \+ of_this_pack(Child),
    once(( at_home(Homes, Child) ; \+ in_library(Child, _) )).

% A pack that is installed below the home folder is not at home there.
at_home(Homes, File) :-
    member(Home, Homes),
    inside(Home, File),
    \+ ( in_library(File, Library),
         file_directory_name(Library, Pack),
         Pack \== Home,
         inside(Home, Pack),
         atom_concat(Pack, '/pack.pl', Manifest),
         exists_file(Manifest)
       ),
    !.

in_library(File, Library) :-
    absolute_file_name(library(.), Library,
                       [file_type(directory), solutions(all), file_errors(fail)]),
    inside(Library, File).

%!  hand_written(+Source, +File, +Name) is semidet.
%
%   Someone wrote a predicate called Name into File: it is not the work of a term
%   expansion. True for any name if the loading of File was not watched.

hand_written(Source, File, Name) :-
    Written = Source.written,
    (   with_included(File, Watched), trie_gen(Written, Watched-_)
    ->  once(( with_included(File, Part), trie_lookup(Written, Part-Name, _) ))
    ;   true
    ).

% While a file is included, SWI-Prolog 9.0 names the one that includes it, and 9.2 the file itself.
with_included(File, File).
with_included(File, Part) :-
    source_file_property(File, includes(Included, _)),
    with_included(Included, Part).

%!  comment_lines(+File, -Lines) is det.
%
%   The lines of File that start with a comment sign, without outer white space.
%   An empty string stands for the lines between them.

comment_lines(File, Lines) :-
    (   exists_file(File)
    ->  setup_call_cleanup(open(File, read, In, [bom(true)]),
                           ( latin_1_unless_marked(In), comment_lines(In, "", Lines) ),
                           close(In))
    ;   Lines = []
    ).

latin_1_unless_marked(In) :-
    (   stream_property(In, bom(true))
    ->  true
    ;   set_stream(In, encoding(iso_latin_1))
    ).

comment_lines(In, Previous, Lines) :-
    read_string(In, "\n", "\r \t", End, Line),
    (   End == -1, Line == ""
    ->  Lines = []
    ;   string_code(1, Line, First), ( First == 0'% ; First == 0'/ )
    ->  decoded(Line, Text),
        Lines = [Text|Rest],
        comment_lines(In, Text, Rest)
    ;   Previous == ""
    ->  comment_lines(In, "", Lines)
    ;   Lines = [""|Rest],
        comment_lines(In, "", Rest)
    ).

% A line that was read as Latin-1 may be UTF-8.
decoded(Line, Text) :-
    string_codes(Line, Codes),
    (   catch(string_bytes(Decoded, Codes, utf8), error(_, _), fail),
        string_bytes(Decoded, Codes0, utf8),
        Codes0 == Codes
    ->  Text = Decoded
    ;   Text = Line
    ).
