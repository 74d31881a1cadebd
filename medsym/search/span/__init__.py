"""The search in an orthonormal basis of the states' span, for any rank and conditioning."""
