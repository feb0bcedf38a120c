"""A TSPLIB tour, as one route from the first node."""

from lrmodels.formats.published.tsplib.document import Document
from lrmodels.formats.source import Source
from lrmodels.problems.routing.problem import LocationRouting, Route, RoutingSolution


def read(source: Source, problem: LocationRouting) -> tuple[RoutingSolution, None]:
    """The solution. A tour file states no cost."""
    document = Document(source)
    if "TYPE" in document and document.text("TYPE").upper() != "TOUR":
        raise document.error("TYPE", f"this is a {document.text('TYPE')} instance, not a tour")
    numbers = document.numbers("TOUR_SECTION")
    nodes = []
    while (node := numbers.whole("a node or the closing -1", least=-1)) != -1:
        nodes.append(node)
    if numbers.left:  # the format ends a list of tours with a second -1
        numbers.whole("what follows the tour", least=-1, most=-1)
    numbers.finish()
    if problem.n_sites != 1 or 1 not in nodes:
        raise numbers.error("a tour must visit node 1, and fits only a problem with one site")
    first = nodes.index(1)
    customers = [node - 2 for node in nodes[first + 1 :] + nodes[:first]]
    return problem.solution_from([Route(0, customers)]), None
