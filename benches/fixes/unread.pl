% The fixes that are held back, in the form of read.pl. Do not study them, or what the
% generator says of them. One that has been studied must make way for another.

fix('SWI-Prolog/swipl-devel', '0c8dae8ade', 'library/tables.pl',
    ( dynamic(m:p/1), table(m:p/1), assertz(m:p(1)), forall(m:p(_), true),
      get_returns_for_call(m:p(_), Answer), Answer == m:p(1) )).
fix('SWI-Prolog/packages-http', '1bcd7b05a5', 'js_grammar.pl',
    phrase(js_token(regex), `/a\\d/`)).
fix('fnogatz/date_time', '1fc22d0dc5', 'prolog/date_time.pl',
    time_add(time(0, 0, 59), secs(0.5), _)).
fix('SWI-Prolog/swipl-devel', '3785a95912', 'library/hashtable.pl',
    ( ht_new(Table), \+ ht_get(Table, 1, _) )).
fix('rla/alternative-router', '59777460d1', 'prolog/ar_router.pl',
    ( route_get(a, true), assertz(ar_router:route(get, _, user, true, [])),
      findall(x, ar_route([method(get), path('/a')]), [x]) )).
fix('SWI-Prolog/packages-sgml', '68fd44ed04', 'xpath.pl',
    findall(x, xpath(element(a, [], [element(b, [], []), element(c, [], [])]), *, _), [x, x])).
fix('SWI-Prolog/swipl-devel', 'b4079c6dbf', 'library/prolog_code.pl',
    ( mkdisj(a, b, Goal), Goal == (a ; b) )).
fix('dagfinndybvig/pascal-prolog-compiler', 'bc7d7cccf5', 'src/semantics.pl',
    check_program(program(p, [ func(f, [], block([], [])),
                               func(g, [], block([], [assign(g, call(f, []))])) ],
                          [], block([], [])))).
fix('SWI-Prolog/packages-sgml', 'd223217e01', 'xpath.pl',
    xpath(element(a, [], ["b"]), /(a(text)), b)).
fix('mndrix/regex', 'd586dec433', 'prolog/re.pl',
    ( term_to_atom(Goal, 'a =~ b, c'), Goal = (_, c) )).
fix('SWI-Prolog/sCASP', 'e0a8ab1ec0', 'prolog/scasp/modules.pl',
    ( unqualify_model_term(m, findall(x, 'm:p', []), Term), Term == findall(x, p, []) )).
fix('SWI-Prolog/packages-http', 'f3a86883fe', 'term_html.pl',
    ( phrase(term((a, b-c), []), Tokens), memberchk(-, Tokens) )).
fix('fnogatz/dcg4pt', 'f941eed8a6', 'prolog/edcgs.pl',
    call_sequence_ground([a], [x], [], [x], [a], [])).
fix('fnogatz/date_time', 'fb7456ea29', 'prolog/date_time.pl',
    ( datetime_extract(datetime(2000, 1, 2, 3, 4, 5), secs(Seconds)), Seconds == 5 )).
fix('SWI-Prolog/swipl-devel', 'ffd8d1fd2d', 'library/increval.pl',
    incr_invalidate_calls(p(_))).
