:- module(generator_libraries,
          [ libraries/1                 % -Names
          ]).

/** <module> The installed libraries that the benchmarks run on
*/

%!  libraries(-Names) is det.

libraries([ aggregate, apply, arithmetic, assoc, base32, base64, charsio, codesio, csv, ctypes,
            date, 'dcg/basics', 'dcg/high_order', dicts, error, gensym, hashtable, heaps, lazy_lists,
            lists, nb_rbtrees, nb_set, occurs, option, optparse, ordsets, oset, pairs, prolog_code,
            prolog_format, random, rbtrees, solution_sequences, sort, strings, terms, ugraphs, url,
            utf8, varnumbers, when, yall ]).
