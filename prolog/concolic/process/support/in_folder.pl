% Run Goal once in a folder that is named relative to this file.
in_folder(Relative, Goal) :-
    source_file(in_folder(_, _), File),
    absolute_file_name(Relative, Folder, [relative_to(File)]),
    setup_call_cleanup(working_directory(Old, Folder), once(Goal), working_directory(_, Old)).
