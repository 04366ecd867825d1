% Run Goal once, and discard its messages and what it writes to the terminal.
silently(Goal) :-
    stream_property(Out, alias(user_output)),
    stream_property(Err, alias(user_error)),
    setup_call_cleanup(
        ( open_null_stream(Null),
          set_stream(Null, alias(user_output)),
          set_stream(Null, alias(user_error)),
          asserta(user:thread_message_hook(_, _, _), Hook)
        ),
        once(Goal),
        ( erase(Hook),
          set_stream(Out, alias(user_output)),
          set_stream(Err, alias(user_error)),
          close(Null)
        )).
