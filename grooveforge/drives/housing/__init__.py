"""Everything between a motor's shaft and an output face, round any mechanism that describes itself as a `Core`.

From the motor up, the housing is a base, a floor, spacers and a cover, on two dowels and screwed together. The shaft
turns in the base and in the output plate, and that plate is screwed to a hub in the cover's bearing. Z is 0 on the
floor. docs/reducer.md shows the section.
"""
