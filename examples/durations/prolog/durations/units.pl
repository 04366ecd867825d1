:- module(duration_units, [unit//1]).

%!  unit(-Seconds:integer)// is semidet.

unit(1) --> "s".
unit(60) --> "m".
unit(3600) --> "h".
