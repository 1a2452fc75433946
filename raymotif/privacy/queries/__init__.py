"""What may be asked of a graph, one file for each query. None draws noise or can reach the curator."""
