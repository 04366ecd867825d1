:- module(concolic_revision,
          [ check_out/5,                % +Revision, +Path, +Temporary, +State, -Checkout
            first_tracked/4             % +Repository, +Files, +State, -Found
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(filesex), [make_directory_path/1]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(process), [process_create/3, process_wait/2]).
:- use_module('../common/paths').
:- use_module('../process/foreign', [stand_in/3, supply_files/4]).

/** <module> A git revision of the program, in a folder of its own

The copy of the working tree `/home/me/app` is `Temporary/tree/home/me/app`. The folders above it
have links to the neighbours of the working tree, so a relative path that leaves the repository
still leads where it did.

Git only reads the repository. Its index for this lies in the temporary folder, so neither the
working tree nor the user's index changes, and no hook runs. A peer calls these predicates, so that
git ends with the command. A _repository_ is repository(WorkingTree, GitFolder).
*/

% A hook is told of its repository through these, which would mislead git in another folder.
location_variable(Name) :-
    member(Name, [ 'GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE', 'GIT_COMMON_DIR', 'GIT_PREFIX',
                   'GIT_IMPLICIT_WORK_TREE' ]).

% Each of these would have a checkout write to the repository, or leave files out.
overruled(Setting) :-
    member(Setting, [ 'core.hooksPath=/dev/null', 'core.fsmonitor=', 'core.splitIndex=false',
                      'core.sparseCheckout=false', 'index.sparse=false', 'submodule.recurse=false' ]).

%!  check_out(+Revision, +Path, +Temporary, +State, -Checkout) is det.
%
%   Check out Revision of the repository that has Path, with its submodules and with the files
%   that git ignores. Checkout is checkout(Repository, Copy, Mirror). An absolute path has its
%   counterpart below Mirror, and Copy is that of the working tree.
%
%   @error concolic(git(Revision, Message))

check_out(Revision, Path, Temporary, _, checkout(Repository, Copy, Mirror)) :-
    atom_concat(Temporary, '/tree', Mirror),
    atom_concat(Temporary, '/index', Index),
    catch(( find_repository(Path, Repository),
            Repository = repository(Top, _),
            atom_concat(Mirror, Top, Copy),
            (   tree_of(Repository, Revision, Tree)
            ->  true
            ;   missing_revision(Repository, Revision)
            ),
            copy_tree(Repository, Tree, Index, Copy),
            on_paths(stand_in, [Top, Copy], [])
          ),
          git_failed(Message),
          throw(error(concolic(git(Revision, Message)), _))).

% The variables count only where no repository is found without them.
find_repository(Path, Repository) :-
    (   exists_directory(Path)
    ->  Folder = Path
    ;   file_directory_name(Path, Folder)
    ),
    (   getenv('GIT_DIR', _), catch(repository_at('.', Named), git_failed(_), fail)
    ->  Fallback = [Named]
    ;   Fallback = []
    ),
    forall(location_variable(Name), unsetenv(Name)),
    catch(repository_at(Folder, Repository), git_failed(Message),
          ( Fallback = [Repository] -> true ; throw(git_failed(Message)) )).

repository_at(Folder, repository(Top, Git)) :-
    git_line(['-C', Folder, 'rev-parse', '--show-toplevel'], Top),
    git_line(['-C', Folder, 'rev-parse', '--absolute-git-dir'], Git).

tree_of(repository(_, Git), Revision, Tree) :-
    atom_concat(Revision, '^{tree}', Wanted),
    catch(git_line(['--git-dir', Git, '--work-tree', /, 'rev-parse', '--verify', '--end-of-options', Wanted],
                   Tree),
          git_failed(_), fail).

missing_revision(Repository, Revision) :-
    Repository = repository(Top, Git),
    (   git_line(['--git-dir', Git, '--work-tree', Top, 'rev-parse', '--is-shallow-repository'], true)
    ->  fetch_command(Repository, Revision, Command),
        fail_with("this clone is shallow, and does not have it. Fetch it with:~n    ~s", [Command])
    ;   fail_with("the repository ~w has no such revision", [Top])
    ).

fetch_command(Repository, Revision, Command) :-
    Repository = repository(Top, Git),
    split_string(Revision, "~^", "", [Name|Steps]),
    ( Steps == [] -> Depth = '--depth=1' ; Depth = '--unshallow' ),
    git(['--git-dir', Git, '--work-tree', Top, remote], [], text, Listed),
    split_string(Listed, "\n", "", Remotes),
    (   member(Remote, Remotes), atom_concat(Remote, /, Prefix), atom_concat(Prefix, Branch, Name)
    ->  format(string(Command), "git fetch ~w ~w +~w:refs/remotes/~w", [Depth, Remote, Branch, Name])
    ;   ( tree_of(Repository, Name, _) ; split_string(Name, "", "0123456789abcdef", [""]) )
    ->  Command = "git fetch --unshallow"
    ;   Remotes = [Remote|_],
        format(string(Command), "git fetch ~w ~w ~w:~w", [Depth, Remote, Name, Name])
    ).

copy_tree(Repository, Tree, Index, Copy) :-
    Repository = repository(Top, Git),
    make_directory_path(Copy),
    findall(Word, ( overruled(Setting), member(Word, ['-c', Setting]) ), Settings),
    append(Settings, ['-C', Copy, '--git-dir', Git, '--work-tree', Copy], InCopy),
    forall(member(Command, [['read-tree', Tree], ['checkout-index', '--all']]),
           ( append(InCopy, Command, Arguments), git(Arguments, ['GIT_INDEX_FILE' = Index], none, _) )),
    delete_file(Index),
    append(InCopy, ['ls-tree', '-r', '-d', '-z', Tree], Listing),
    forall(( git_records(Listing, Record), submodule(Record, Path, Commit) ),
           copy_submodule(Repository, Path, Commit, Index, Copy)),
    (   exists_directory(Top)
    ->  git([ '-C', Top, '--git-dir', Git, '--work-tree', Top,
              'ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory' ],
            [], octet, Ignored),
        on_paths(supply_files, [Top, Copy], [Ignored])
    ;   true
    ).

% Record is "160000 commit HASH<tab>PATH".
submodule(Record, Path, Commit) :-
    string_concat("160000 commit ", Rest, Record),
    once(sub_atom(Rest, Before, _, After, '\t')),
    sub_atom(Rest, 0, Before, _, Commit),
    sub_string(Rest, _, After, 0, Bytes),
    bytes_path(Bytes, Path).

% A submodule that was never fetched is empty in both versions.
copy_submodule(Parent, Path, Commit, Index, ParentCopy) :-
    (   submodule_repository(Parent, Path, ParentCopy, Repository)
    ->  (   tree_of(Repository, Commit, Tree)
        ->  atomic_list_concat([ParentCopy, Path], /, Copy),
            copy_tree(Repository, Tree, Index, Copy)
        ;   Repository = repository(_, Git),
            fail_with("the submodule ~w does not have its commit of then. Fetch it with:~n    \c
                       git --git-dir '~w' fetch origin ~w", [Path, Git, Commit])
        )
    ;   true
    ).

% Git keeps a submodule that has since been moved or removed, under its name.
submodule_repository(repository(ParentTop, ParentGit), Path, ParentCopy, Repository) :-
    atomic_list_concat([ParentTop, Path], /, Top),
    (   atom_concat(Top, '/.git', Marker), access_file(Marker, exist)
    ->  repository_at(Top, Repository)
    ;   submodule_name(ParentCopy, Path, Name),
        atomic_list_concat([ParentGit, modules, Name], /, Git),
        exists_directory(Git)
    ->  Repository = repository(Top, Git)
    ).

submodule_name(Copy, Path, Name) :-
    atom_concat(Copy, '/.gitmodules', File),
    exists_file(File),
    git_records([config, '--file', File, '--list', '-z'], Record),
    bytes_path(Record, Setting),
    atom_concat('.path\n', Path, End),
    atom_concat(Start, End, Setting),
    atom_concat('submodule.', Name, Start).

on_paths(Predicate, Paths, Others) :-
    foldl(add_path, Paths, Predicate, Partial),
    append(Others, [Outcome], Arguments),
    apply(Partial, Arguments),
    ( Outcome == done -> true ; throw(git_failed(Outcome)) ).

add_path(Path, Goal, call(Goal, Bytes)) :-
    path_bytes(Path, Bytes).

%!  first_tracked(+Repository, +Files, +State, -Found) is det.
%
%   Found is [File] for the first of Files that git tracks in the working tree, or else [].

first_tracked(repository(Top, Git), Files, _, Found) :-
    findall(Record,
            git_records(['-C', Top, '--git-dir', Git, '--work-tree', Top,
                         'ls-files', '-z', '--recurse-submodules'], Record),
            Tracked),
    (   member(File, Files),
        relative_path(Top, File, Relative),
        path_bytes(Relative, Bytes),
        memberchk(Bytes, Tracked)
    ->  Found = [File]
    ;   Found = []
    ).


                 /*******************************
                 *          RUNNING GIT         *
                 *******************************/

git_line(Arguments, Line) :-
    git(Arguments, [], text, Output),
    split_string(Output, "", "\n", [Text]),
    atom_string(Line, Text).

% Records are bytes, as the locale may be unable to spell a name.
git_records(Arguments, Record) :-
    git(Arguments, [], octet, Output),
    atomic_list_concat(Records, '\0\', Output),
    member(Atom, Records),
    atom_string(Atom, Record).

bytes_path(Bytes, Path) :-
    string_codes(Bytes, Codes),
    string_bytes(Text, Codes, text),
    atom_string(Path, Text).

% Encoding is that of the Output, or `none` for a command that may have much to complain of instead.
git(Arguments, Environment, Encoding, Output) :-
    ( Encoding == none -> Sink = null ; Sink = pipe(Out) ),
    catch(process_create(path(git), Arguments,
                         [ environment(['GIT_TERMINAL_PROMPT' = 0|Environment]), stdin(null),
                           stdout(Sink), stderr(pipe(Err)), process(Pid) ]),
          error(existence_error(_, _), _),
          fail_with("git is not installed", [])),
    ( Encoding == none -> true ; read_all(Out, Encoding, Output) ),
    read_all(Err, text, Complaint),
    process_wait(Pid, Status),
    (   Status == exit(0)
    ->  true
    ;   split_string(Complaint, "", "\n", [Message]),
        throw(git_failed(Message))
    ).

read_all(In, Encoding, Text) :-
    call_cleanup(( set_stream(In, encoding(Encoding)), read_string(In, _, Text) ), close(In)).

fail_with(Format, Arguments) :-
    format(string(Message), Format, Arguments),
    throw(git_failed(Message)).
