"""What no real input reaches, so that a damaged or hostile one is refused before it fills the memory."""

from raymotif.errors import InputError

FILE_BYTES = 2**31 - 1  # also after decompression
LINE_BYTES = 4 * 2**20
NESTING = 100
SHEET_ROWS = 2**20
DECLARED_VERTICES = 10_000_000
FOLDER_ENTRIES = 100_000
SPLIT_EDGES = 10_000_000

# Edge lists compress about 4 to 1, and a bomb about 1,000 to 1: the ratio tells them apart early.
EXPANSION = 200
EXPANSION_FREE_BYTES = 256 * 2**20


def check_expansion(packed: int, unpacked: int) -> None:
    if unpacked > FILE_BYTES:
        raise InputError("It decompresses to more than the limit of 2 GiB. Keep only the columns you need.")
    if unpacked > max(EXPANSION_FREE_BYTES, EXPANSION * packed):
        raise InputError(
            f"It decompresses to more than the limit of {EXPANSION} times its size. "
            "If it is really a graph, save it without compression."
        )


def check_nesting(depth: int, line: int) -> None:
    if depth > NESTING:
        raise InputError(f"Line {line} is nested deeper than the limit of {NESTING}. Export the graph again.")


def check_declared(vertex_count: int) -> None:
    if vertex_count > DECLARED_VERTICES:
        raise InputError(
            f"It declares {vertex_count:,} vertices, above the limit of {DECLARED_VERTICES:,}. "
            "Correct the count, or save the graph as an edge list."
        )


def check_split(rows: int, edges: int) -> None:
    if edges > max(SPLIT_EDGES, EXPANSION * rows):
        raise InputError(
            f"Splitting its cells gives {edges:,} edges, above the limit. Save it with one edge a row."
        )


def check_parts(size: int) -> None:
    if size > FILE_BYTES:
        raise InputError("The parts add up to more than the limit of 2 GiB. Keep only the columns you need.")


def check_folder(entries: int) -> None:
    if entries > FOLDER_ENTRIES:
        raise InputError(f"It is a folder of more than the limit of {FOLDER_ENTRIES:,} files. Give one file.")
