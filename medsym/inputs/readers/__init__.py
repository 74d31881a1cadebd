"""Read a bare array of numbers from a file, in whatever form a program or a person saved it."""
