name(selective_unification).
title('Selective unification, and a concolic test generator built on it').
version('0.1.0').
keywords([unification, testing, concolic, plunit, coverage]).
pack_version(2).
