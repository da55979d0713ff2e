"""Graphs with interchangeable parts, for which Gilbert's formula needs few subgraphs."""
