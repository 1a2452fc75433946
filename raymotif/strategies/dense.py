"""The size limit of the methods that hold a number for every pair of vertices."""

from __future__ import annotations


def size_refusal(method: str, vertex_count: int, most_vertices: int, memory_bytes: int) -> str | None:
    if vertex_count <= most_vertices:
        return None
    return (
        f"--method {method} works on every pair of vertices, and takes at most {most_vertices:,} vertices. "
        f"With {vertex_count:,} it would need about {memory_bytes / 1e9:,.1f} GB of memory. "
        "Use --method guided, which is made for large graphs."
    )
