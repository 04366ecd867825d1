% The opening program of Mesnard, Payet and Vidal's paper on selective unification.

%!  p(+Term) is nondet.

p(s(a)).
p(s(W)) :- q(W).
p(f(X)) :- r(X).

q(a).
q(b).

r(a).
r(c).
