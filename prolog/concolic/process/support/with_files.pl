% Run Goal once in a new folder that has Files, each Name-Text, and remove it.
with_files(Files, Goal) :-
    tmp_file(test, Folder),
    setup_call_cleanup(
        ( make_directory(Folder), working_directory(Old, Folder) ),
        once(( forall(lists:member(Name-Text, Files), make_file(Name, Text)), Goal )),
        ( working_directory(_, Old), delete_directory_and_contents(Folder) )).

make_file(Name, Text) :-
    setup_call_cleanup(open(Name, write, Out, [encoding(utf8)]), write(Out, Text), close(Out)).

% Files has Name-Bytes for each file in the folder.
files_left(Files) :-
    expand_file_name(*, Names),
    findall(Name-Bytes,
            ( lists:member(Name, Names),
              exists_file(Name),
              setup_call_cleanup(open(Name, read, In, [encoding(octet)]),
                                 read_string(In, _, Bytes),
                                 close(In))
            ),
            Files).
