"""Limits on reading, beyond those of the trusted core. docs/inputs.md lists them."""

from ..trusted.limits import Limit

INPUT_BYTES = Limit("the decompressed size of an input in bytes", 2**25)
TOKENS = Limit("the number of tokens in a claim", 500_000)
CLAIM_LENGTH = Limit("the number of characters in a claim", 2**24)
TOTAL_DIGITS = Limit("the number of digits in all the numbers of an input", 2**27)
NAME_LENGTH = Limit("the length of a name", 100)
LINES = Limit("the number of lines", 2**21)
LINE_LENGTH = Limit("the number of characters in a line", 2**23)
CELLS = Limit("the number of cells in a table, with labels and empty ones", 2**22)
HEADINGS = Limit("the number of title and header rows", 1000)
FORMULA_CELLS = Limit("the number of characters in a table's distinct expressions", 2**19)
ENTRIES = Limit("the number of clauses or edges", 1_000_000)
LITERALS = Limit("the number of literals in a formula", 4_000_000)
UNROLLED = Limit("the size of a claim with its sums and products written out", 2_000_000)
# Signs and divisions can make the text's tree somewhat deeper than the expression's.
SYNTAX_DEPTH = Limit("the nesting depth of the text", 150)
