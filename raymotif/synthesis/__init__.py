"""From a posterior to a graph that can be published. Nothing here can see the private graph."""
