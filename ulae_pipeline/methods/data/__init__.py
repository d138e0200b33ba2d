"""The quantities that methods take by name. Finding them and checking them is done here.

A quantity that stands alone is a constant, such as `PAID_LOSS`. Those that come out of one
calculation, such as a fit, are the attributes of an object. The functions that give a `Section`
decide which rows a table has.
"""
