% A grammar over the characters of an atom.

%!  tokens(+Text:atom, -Tokens) is semidet.

tokens(Text, Tokens) :-
    atom_codes(Text, Codes),
    phrase(token_list(Tokens), Codes).

token_list(Tokens) -->
    " ",
    !,
    token_list(Tokens).
token_list([Token|Tokens]) -->
    token(Token),
    !,
    token_list(Tokens).
token_list([]) -->
    [].

token(keyword(let)) -->
    "let".
token(assign) -->
    ":=".
token(number(N)) -->
    digit(First),
    digits(Rest),
    { number_codes(N, [First|Rest]) }.
token(name(Name)) -->
    [Code],
    { code_type(Code, lower),
      char_code(Name, Code)
    }.

digits([Digit|Digits]) -->
    digit(Digit),
    !,
    digits(Digits).
digits([]) -->
    [].

digit(Code) -->
    [Code],
    { code_type(Code, digit) }.
