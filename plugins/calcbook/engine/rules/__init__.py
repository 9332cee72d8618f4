"""The rule by which each kind of node is evaluated.

`Evaluator` picks the rule, and is handed to it for the node's parts.
"""
