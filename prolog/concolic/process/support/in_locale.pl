% Run Goal once with the character classes of a locale.
in_locale(Locale, Goal) :-
    setup_call_cleanup(setlocale(ctype, Old, Locale), once(Goal), setlocale(ctype, _, Old)).
