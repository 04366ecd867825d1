% Run Goal once, and send what it writes to user_output to the current output.
redirected(Goal) :-
    stream_property(Old, alias(user_output)),
    current_output(New),
    setup_call_cleanup(set_stream(New, alias(user_output)),
                       once(Goal),
                       set_stream(Old, alias(user_output))).
