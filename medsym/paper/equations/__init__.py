"""The paper's equations in SymPy, and the code that is generated from them."""
