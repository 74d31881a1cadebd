"""Singal and Ghosh's paper: its equations, algorithms, maps and theorems, and the radius."""
