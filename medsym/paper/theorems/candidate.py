"""A matrix offered as the solution, and what the paper builds from it, in balls."""

from dataclasses import dataclass

from flint import acb_mat, arb, arb_mat

from medsym.arithmetic.balls import adjoint, scale_columns
from medsym.caching import cached_property
from medsym.paper.equations.codegen import load_generated
from medsym.paper.equations.layout import variables_of
from medsym.paper.proof.krawczyk import enclose_root
from medsym.proof.maps import inverse, reweighted, root_of
from medsym.proof.optimum import Optimum


def outer_products(columns: acb_mat) -> list[acb_mat]:
    kets = [acb_mat(columns.nrows(), 1, column) for column in columns.transpose().tolist()]
    return [ket * adjoint(ket) for ket in kets]


@dataclass(frozen=True)
class Candidate:
    """A Hermitian X and a real d, neither assumed to be right. `optimum` is the proved answer."""

    optimum: Optimum
    X: acb_mat
    d: list[arb]
    tolerance: arb

    @property
    def G(self) -> acb_mat:
        return self.optimum.G

    @property
    def x(self) -> list[list[arb]]:
        return variables_of(self.X, self.d)

    @cached_property
    def J(self) -> arb_mat:
        """The generated Jacobian."""
        return arb_mat(load_generated("flint").jacobian(self.G.tolist(), self.x))

    @cached_property
    def positive_root(self) -> tuple[acb_mat, list[arb]]:
        """X and d of a root that Krawczyk's test encloses, with both positive."""
        return enclose_root(self.G, variables_of(self.optimum.X, self.optimum.d))

    @cached_property
    def Psi(self) -> acb_mat:
        """Weighted states with this Gram matrix, as columns. Any others are a rotation of them."""
        return root_of(self.G)

    @cached_property
    def V(self) -> acb_mat:
        """The measurement vectors |wᵢ⟩, as columns."""
        return scale_columns(self.Psi, self.d) * inverse(self.X)

    @cached_property
    def states(self) -> list[acb_mat]:
        """pᵢ|ψᵢ⟩⟨ψᵢ|."""
        return outer_products(self.Psi)

    @cached_property
    def povm(self) -> list[acb_mat]:
        return outer_products(self.V)

    @cached_property
    def Z(self) -> acb_mat:
        """Σ pᵢ|ψᵢ⟩⟨ψᵢ|Eᵢ."""
        terms = (state * E for state, E in zip(self.states, self.povm, strict=True))
        return sum(terms, acb_mat(len(self.d), len(self.d)))

    @cached_property
    def G_q(self) -> acb_mat:
        """R(G), if d is right."""
        return reweighted(self.G, self.d)

    @cached_property
    def root_of_G_q(self) -> acb_mat:
        return root_of(self.G_q)

    @cached_property
    def Psi_q(self) -> acb_mat:
        """The same states, weighted by the priors q."""
        scaled = scale_columns(self.Psi, self.d)
        return scaled / (adjoint(scaled) * scaled).trace().real.sqrt()

    @cached_property
    def inverse_root_of_rho_q(self) -> acb_mat:
        return inverse(root_of(self.Psi_q * adjoint(self.Psi_q)))
