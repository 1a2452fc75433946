"""The guesses. Each sniffer takes a part of a source, the schema so far and the options, and adds decisions.

A sniffer refuses only where it cannot choose between two readings. Doubts about its choice are in `lint`.
"""
