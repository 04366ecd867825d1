name(durations).
version('1.0.0').
title('An example pack that has no tests').
