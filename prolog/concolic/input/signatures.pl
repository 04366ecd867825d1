:- module(concolic_signatures,
          [ signature/2                 % +Goal, -Descriptions
          ]).
:- set_module(base(system)).

/** <module> What the built-ins say about their arguments

flow.pl reads the clauses of a library, so only those library predicates are
here whose clauses would mislead it. An argument is described by:

  - A variable: the same class wherever it stands.
  - A word such as `number`, `text` or `input_stream`: evidence for its class.
  - just(Term): only that.
  - `expression`: every variable in it is a number.
  - list(D), ordset(D), D-D, and (D, D) for both descriptions at once.
  - call(D, ...): a closure that is called with such arguments. `goal` has none.
*/

%!  signature(+Goal, -Descriptions) is semidet.

signature(Goal, Descriptions) :-
    functor(Goal, Name, Arity),
    (   alike(Names, Descriptions),
        length(Descriptions, Arity),
        memberchk(Name, Names)
    ->  true
    ).

% Numbers
alike([is, <, >, =<, >=, =:=, =\=, #=, #\=, #<, #>, #=<, #>=, clpfd_equal, clpfd_neq, clpfd_geq],
      [expression, expression]).
alike([integer, number, rational], [number]).
alike([float], [float]).
alike([succ], [number, number]).
alike([between, plus, random_between], [number, number, number]).
alike([in, clpfd_in], [number, _]).
alike([ins], [list(number), _]).
alike([label, all_different, all_distinct], [list(number)]).
alike([labeling], [_, list(number)]).
alike([sum], [list(number), _, expression]).
alike([numlist], [number, number, list(number)]).
alike([sum_list, sumlist, max_list, min_list], [list(number), number]).
alike([date_time_stamp], [Date, number]) :-
    Date = date(number, number, number, number, number, number, just(0), just(-), just(-)).
alike([stamp_date_time], [number, _, _]).
alike([format_time], [output_stream, text, number]).
% Order
alike([@<, @>, @=<, @>=], [(A, compared), A]).
alike([compare], [_, (A, compared), A]).
alike([sort, list_to_ord_set], [list((A, compared)), ordset(A)]).
alike([msort], [list((A, compared)), list(A)]).
alike([keysort], [list((K, compared)-V), list(K-V)]).
alike([sort], [number, _, list(A), list(A)]).
alike([predsort], [call(_, A, A), list(A), list(A)]).
alike([ord_union, ord_subtract, ord_intersection, ord_symdiff], [(S, ordset(compared)), S, S]).
alike([ord_union], [(S, ordset(compared)), S, S, S]).
alike([ord_add_element, ord_del_element], [(S, ordset(A)), (A, compared), S]).
alike([ord_memberchk], [(A, compared), ordset(A)]).
alike([ord_subset, ord_disjoint, ord_intersect], [(S, ordset(compared)), S]).
% Lists
alike([is_list], [list(_)]).
alike([length], [list(_), number]).
alike([memberchk], [A, list(A)]).
alike([nth0, nth1], [number, list(A), A]).
alike([list_to_set], [list(A), list(A)]).
alike([flatten], [list(_), list(_)]).
alike([option], [A, list(A)]).
alike([select_option], [A, (L, list(A)), L]).
alike([merge_options], [(L, list(_)), L, L]).
% Terms
alike([atomic, compound, callable], [any]).
alike([copy_term, duplicate_term, =@=, \=@=, subsumes_term, unify_with_occurs_check, dif], [A, A]).
alike([strip_module], [A, _, A]).
alike([functor, compound_name_arity], [any, _, number]).
alike([=..], [any, list(_)]).
alike([arg, setarg, nb_setarg], [number, indexed, _]).
alike([is_dict], [dict]).
alike([is_dict], [dict, _]).
alike([dict_pairs], [dict, _, list(_-_)]).
alike([put_dict], [_, (D, dict), D]).
% Text
alike([atom], [atom]).
alike([string], [string]).
alike([atom_codes, name], [text, list(code)]).
alike([atom_chars], [text, list(char)]).
alike([string_codes], [string, list(code)]).
alike([string_chars], [string, list(char)]).
alike([number_codes], [number, list(code)]).
alike([number_chars], [number, list(char)]).
alike([char_code], [char, code]).
alike([char_type], [char, _]).
alike([code_type], [code, _]).
alike([atom_length, atom_number], [text, number]).
alike([string_length], [string, number]).
alike([number_string], [number, string]).
alike([atom_string, text_to_string], [text, string]).
alike([upcase_atom, downcase_atom], [text, text]).
alike([string_upper, string_lower], [string, string]).
alike([term_string], [_, string]).
alike([term_to_atom], [_, text]).
alike([atom_concat], [text, text, text]).
alike([string_concat], [string, string, string]).
alike([sub_atom], [text, number, number, number, text]).
alike([sub_string], [string, number, number, number, string]).
alike([split_string], [string, string, string, list(string)]).
alike([atomic_list_concat], [list(_), text]).
alike([atomic_list_concat], [list(_), text, text]).
% Streams
alike([at_end_of_stream, set_input], [input_stream]).
alike([get_char, peek_char], [input_stream, char]).
alike([get_code, peek_code, get_byte, peek_byte], [input_stream, code]).
alike([read, read_line_to_codes, read_line_to_string, read_stream_to_codes, stream_to_lazy_list],
      [input_stream, _]).
alike([read_term, read_string, read_stream_to_codes, read_line_to_codes], [input_stream, _, _]).
alike([read_string], [input_stream, _, _, _, _]).
alike([nl, flush_output, set_output], [output_stream]).
alike([write, writeln, writeq, print, write_canonical, portray_clause], [output_stream, _]).
alike([put_char], [output_stream, char]).
alike([tab], [output_stream, number]).
alike([format, write_term], [output_stream, _, _]).
% Closures
alike([findall, bagof, setof], [A, goal, list(A)]).
alike([findall], [A, goal, (L, list(A)), L]).
alike([maplist], [call(A), list(A)]).
alike([maplist, convlist], [call(A, B), list(A), list(B)]).
alike([maplist], [call(A, B, C), list(A), list(B), list(C)]).
alike([maplist], [call(A, B, C, D), list(A), list(B), list(C), list(D)]).
alike([include, exclude], [call(A), list(A), list(A)]).
alike([partition], [call(A), list(A), list(A), list(A)]).
alike([foldl], [call(A, S, S), list(A), S, S]).
alike([foldl], [call(A, B, S, S), list(A), list(B), S, S]).
