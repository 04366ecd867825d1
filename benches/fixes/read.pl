% fix(Repository, Commit, File, Goal): Commit mends File in that repository on GitHub.
% Goal succeeds after it, and not before. docs/generator-benchmarks.md has the rule that picked them.

fix('SWI-Prolog/swipl-devel', '0881753314', 'library/clp/simplex.pl',
    ( gen_state_clpr(S0), constraint([x] =< 2, S0, S1), maximize([x], S1, _) )).
fix('SWI-Prolog/swipl-devel', '1567abfec2', 'library/dialect/xsb/increval.pl',
    ( dynamic([q/1], [incremental(true)]), table(p/1 as incremental), assertz((p(X) :- q(X))),
      \+ p(1), assertz(q(1)), incr_is_invalid(p(_)) )).
fix('SWI-Prolog/sCASP', '1ec50eb730', 'prolog/scasp/dyncall.pl',
    show(-p/0)).
fix('SWI-Prolog/packages-http', '34ebe7ff5f', 'term_html.pl',
    ( call_cleanup(phrase(term((a, b), []), _), Det = true), ( Det == true -> true ; !, fail ) )).
fix('SWI-Prolog/packages-pldoc', '40825644b0', 'doc_wiki.pl',
    wiki_codes_to_dom(`a\n\n    b\n---\n`, [], _)).
fix('SWI-Prolog/swipl-devel', '673a8f640c', 'library/clp/clpfd.pl',
    fd_degree(1, 0)).
fix('SWI-Prolog/swipl-devel', '89c08b9f81', 'library/terms.pl',
    same_functor(a, a)).
fix('rla/alternative-router', 'b9c9bc5405', 'prolog/ar_router.pl',
    ( route_get(a, [call], true), ar_route([method(get), path('/a')]) )).
fix('SWI-Prolog/swipl-devel', 'd1375da4a8', 'library/prolog_stack.pl',
    ( assertz(p, Clause),
      prolog_stack_frame_property(frame(1, clause(Clause, 0), p), predicate(Name)),
      Name == user:p/0 )).
fix('mndrix/list_util', 'd4820915e4', 'prolog/list_util.pl',
    \+ span(==(b), [a], _, _, _)).
fix('SWI-Prolog/sCASP', 'd9cfefbab2', 'prolog/scasp/source_ref.pl',
    ( assert_scasp_source_reference(-, 1, Reference), scasp_source_reference_file_line(Reference, -, 1) )).
fix('SWI-Prolog/swipl-devel', 'e8c2e0dd02', 'library/dif.pl',
    ( A = [B|_], C = [_|_], dif(C, A), C = [B|B] )).
fix('SWI-Prolog/packages-pldoc', 'f4bd650f45', 'doc_util.pl',
    ( call_cleanup(atom_to_object('a/1', _), Det = true), ( Det == true -> true ; !, fail ) )).
fix('SWI-Prolog/packages-sgml', 'f9c22e1f4b', 'xpath.pl',
    xpath(element(a, [n='1'], []), /(a(@(n(integer)))), 1)).
fix('dagfinndybvig/pascal-prolog-compiler', 'fd4e2bbf20', 'src/semantics.pl',
    check_program(program(p, [type_decl(a, integer), type_decl(b, integer)], [],
                          [decl(x, ptr(type_ref(a))), decl(y, ptr(type_ref(b)))],
                          block([], [assign(x, var(y))])))).
