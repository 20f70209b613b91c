"""Find the largest cut of a networkx graph, with a proof that no cut is larger."""

import networkx

from fsos_exact import bound, check

graph = networkx.karate_club_graph()
result = bound(graph, kind="maxcut")
side = {node for node, value in result.assignment.items() if value == 1}

print(f"the largest cut weighs {result.upper}; optimal: {result.optimal}")
print(f"one side is {sorted(side)}, which cuts {networkx.cut_size(graph, side, weight='weight')}")
print("valid:", check(result.certificate, problem=graph, kind="maxcut").valid)
