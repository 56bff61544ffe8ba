"""Finds all tile-to-tile times with SciPy and with NetworKit, and prints the time each took and Eq. 1 as JSON.

The clock covers the shortest paths alone: not building the graph, and not the sums.
"""

import json
import sys
import time

import networkit
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

# SciPy returns a row of all nodes for each origin, so origins go in batches to bound its memory.
BATCH = 200

with open(sys.argv[1], encoding="utf-8") as file:
    graph = json.load(file)
sources, targets, seconds = np.array(graph["edges"], dtype=np.int32).reshape(-1, 3).T
opportunities = np.array(graph["opportunities"], dtype=float)
node_count, tile_count = graph["nodeCount"], len(opportunities)


def with_scipy():
    matrix = csr_array((seconds.astype(float), (sources, targets)), shape=(node_count, node_count))
    batches = np.array_split(np.arange(tile_count), -(-tile_count // BATCH))
    start = time.perf_counter()
    rows = [dijkstra(matrix, indices=batch)[:, tile_count : 2 * tile_count].copy() for batch in batches]
    return time.perf_counter() - start, np.vstack(rows)


def with_networkit():
    networkit.setNumberOfThreads(graph["threads"])
    network = networkit.Graph(node_count, weighted=True, directed=True)
    for edge in zip(sources.tolist(), targets.tolist(), seconds.tolist()):
        network.addEdge(*edge)
    paths = networkit.distance.SPSP(network, list(range(tile_count)))
    paths.setTargets(list(range(tile_count, 2 * tile_count)))
    start = time.perf_counter()
    paths.run()
    return time.perf_counter() - start, np.array(paths.getDistances())


def result(elapsed, times):
    door_to_door = np.minimum(times, np.array(graph["onFoot"], dtype=float))
    np.fill_diagonal(door_to_door, np.inf)
    return {"seconds": elapsed, "accessibility": (opportunities * 3600 / door_to_door).sum(axis=1).tolist()}


print(json.dumps({"scipy": result(*with_scipy()), "networkit": result(*with_networkit())}))
