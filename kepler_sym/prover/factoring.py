"""The kernel's factors, found faster: the search for signs asks for them at every turn."""

from __future__ import annotations

from kepler_sym import kernel
from kepler_sym.kernel import ByPoly, Poly, Product, unknowns
from kepler_sym.terms import remembered


def factors(poly: Poly) -> Product:
    if (degree := int(poly.total_degree())) < 2:
        return ((poly / poly.leading_coefficient(), 1),) if degree == 1 else ()
    if len(poly) == 1:
        return kernel.factors(poly)
    known = _known(poly.context(), degree, tuple(unknowns(poly)))
    return known.get(poly) or known.put(poly, _factors(poly))


@remembered(1 << 12)
def _known(ring: object, degree: int, present: tuple[int, ...]) -> ByPoly[Product]:
    return ByPoly()


def _factors(poly: Poly) -> Product:
    monomial = poly.term_content()
    rest = poly / monomial / poly.leading_coefficient()
    if not kernel.is_factored(rest) or 1 not in (degrees := rest.degrees()):
        return kernel.factors(poly)
    # Of a·x + b, only what divides both a and b can be split off. That is far quicker than to factor.
    common = rest.gcd(rest.derivative(degrees.index(1)))
    return (*kernel.factors(monomial), *factors(common), (rest / common, 1))
