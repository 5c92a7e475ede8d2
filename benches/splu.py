"""Prints the seconds that SciPy takes to factorise and solve a matrix, stored as (row, column, value) doubles."""

import sys
import time

import numpy as np
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import splu


def seconds(path: str) -> float:
    rows, columns, values = np.fromfile(path, dtype="<f8").reshape(-1, 3).T
    matrix = csc_matrix((values, (rows.astype(int), columns.astype(int))))
    start = time.perf_counter()
    splu(matrix).solve(np.ones(matrix.shape[0]))
    return time.perf_counter() - start


if __name__ == "__main__":
    print(seconds(sys.argv[1]))
