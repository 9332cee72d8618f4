"""The quick way through a formula that is evaluated again and again.

The checking evaluator goes first. Its frames are the *witness* from which a *plan* is made: the arithmetic that it did,
as steps on bare floats, with a *guard* wherever another value could have led it another way. As long as the guards
hold, the units, the warnings and the lack of errors are those of the witness, so none is worked out again. A run that
*strays*, by a guard or by a fault, goes back to the checking evaluator, which raises the error or gives the witness
for one more plan. So does any part of a formula that has no rule here.

A plan runs on single values, or on arrays that have a *lane* for each term of a loop.
"""
