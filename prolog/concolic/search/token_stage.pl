:- module(concolic_token_stage,
          [ stage/5                     % +Context, +Work, +State0, -State, -Found
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [append/2, nth1/4]).
:- use_module('../exec/execute', [with_template/2]).
:- use_module('../input/calls', [input_modes/2]).
:- use_module('../input/samples', [typical_inputs/2]).
:- use_module('../solve/lexers').
:- use_module(found, [closed_goals/4, try_inputs/3]).
:- use_module(parameters, [parameter/2]).
:- use_module(solving_stage, []).

/** <module> Reach the code behind a lexer by solving for its tokens

If the entry's text goes through a lexer, the solving stage searches the parser behind it, as an
entry of its own. Each list of tokens that covers something is then spelled as a text, and that is
tried on the real entry. Only what the real entry covers counts. See lexers.pl.
*/

%!  stage(+Context, +Work, +State0, -State, -Found) is det.

stage(Context, _, _, done, Found) :-
    Entry = Context.entry,
    (   Context.open \== [],
        Entry.penalty =:= 0,            % Its other modes have the same lexer.
        text_input(Entry, _, _),
        typical_inputs(Entry, [Typical]),
        find_lexer(Context, Entry, Lexer, Parser)
    ->  search_parser(Context, Parser, Results),
        foldl(spelled(Context, Lexer), Results, Lists, Context.open, _),
        append(Lists, Strings),
        findall(Input, with_text(Entry, Typical, Strings, Input), Inputs)
    ;   Inputs = []
    ),
    try_inputs(Context, Inputs, Found).

% The parser's search has a number of its own, and looks for coverage whatever the task is.
search_parser(Context, Parser, Results) :-
    Id is -Context.entry.search,
    with_template(Parser.put(search, Id), Entry),
    parameter(parser_work, Work),
    Inner = Context.put(_{entry:Entry, task:tests, corpus:[], to_trace:[], examples:[]}),
    concolic_solving_stage:stage(Inner, Work, new, _, Found),
    Results = Found.results.

spelled(Context, Lexer, Result, Strings, Open0, Open) :-
    (   closed_goals(Result, Open0, [_|_], Open1),
        parser_tokens(Result.entry, Result.input, Tokens),
        tokens_text(Context, Lexer, Tokens, String)
    ->  Strings-Open = [String]-Open1
    ;   Strings-Open = []-Open0
    ).

parser_tokens(Parser, Input, Tokens) :-
    input_modes(Parser, Modes),
    nth1(Position, Modes, in(list(_)), _),
    nth1(Position, Input, Tokens, _).
