"""Check ftsp certificates by the rules of docs/certificate-format.md.

usage: check.py INSTANCE CERTIFICATE [INSTANCE CERTIFICATE ...]

Prints one line of JSON for each pair. Exits with 0 if all are accepted, 1 if any is rejected,
and 2 for bad usage or an unreadable instance.
"""

import copy
import json
import math
import struct
import sys
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise, permutations, product
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

Item = TypeVar("Item")
Nodes = frozenset[int]
Edge = tuple[int, int]
Branch = tuple[str, int | Edge | Nodes, bool]

AS_LISTED, WITH_ORDER = b"ftsp certificate 1\n", b"ftsp certificate 2\n"
END, TOURS, WALKS, SPLIT, BOUND, SET, CUT, FORGET, RELAX = range(9)
MOST_PIECES = 10**9
# Purchases are counted in fine steps, of which a unit has `FINE`.
FINE, MOST_FINE_STEPS = 2**32, 2**92


class Rejected(Exception):
    """The certificate breaks a rule."""


class Closed(Exception):
    """A case has ended in a contradiction."""


def require(condition: bool, cause: str) -> None:
    if not condition:
        raise Rejected(cause)


# The instance


class Family(NamedTuple):
    members: frozenset[int]
    demand: int


class Offer(NamedTuple):
    price: float
    node: int
    stock: int


class Product(NamedTuple):
    """A family in pieces. Its offers are sorted by price."""

    demand: int
    offers: list[Offer]

    def stock_at(self, nodes: Container[int]) -> int:
        return sum(offer.stock for offer in self.offers if offer.node in nodes)

    def purchase(self, nodes: Container[int]) -> Iterator[tuple[float, int]]:
        """Yield the prices at the nodes in rising order, each with the pieces taken at it."""
        stocks: dict[float, int] = defaultdict(int)
        for price, node, stock in self.offers:
            if node in nodes:
                stocks[price] += stock
        wanted = self.demand
        for price, stock in stocks.items():
            yield price, min(stock, wanted)
            wanted -= min(stock, wanted)


class Instance:
    """An instance in visits has only `families`, and one in pieces has only `products`."""

    def __init__(
        self,
        costs: list[list[float]],
        families: list[tuple[list[int], int]],
        depot: bool,
        end: str | int,
        products: Sequence[Product] = (),
    ) -> None:
        places = range(len(costs))
        named = [] if end in ("start", "anywhere") else [end]
        members = [place for listed, _ in families for place in listed]
        members += [offer.node for _, offers in products for offer in offers]
        if any(len(row) != len(costs) or not all(cost >= 0 for cost in row) for row in costs):
            raise ValueError("the costs must be a square matrix of numbers that are not negative")
        if not all(type(place) is int and place in places for place in named + members):
            raise ValueError("a member or the end is not a place")
        if not all(type(visits) is int and visits >= 0 for _, visits in families):
            raise ValueError("a family's visits are not a count")
        if type(depot) is not bool or (depot and not places):
            raise ValueError("depot must be true or false, and needs a place 0")
        if depot and named == [0]:
            raise ValueError("the named end is the start")
        self.costs = [[0.0 if a == b else costs[a][b] for b in places] for a in places]
        self.returns = end == "start"
        self.start = 0 if depot else None
        self.named_end = end if isinstance(end, int) else None
        self.fixed = {place for place in (self.start, self.named_end) if place is not None}
        self.families = [
            Family(frozenset(listed), max(0, visits - len(self.fixed.intersection(listed))))
            for listed, visits in families
        ]
        keys = [(sorted(listed), visits) for listed, visits in families]
        self.sorted_families = [
            self.families[i] for i in sorted(range(len(keys)), key=keys.__getitem__)
        ]
        # A route's purchases are added as they are listed, whatever order a certificate states.
        self.products = self.listed_products = products


def parse_offer(data: dict[str, Any], demand: int) -> Offer:
    price, node, stock = data["price"], data["node"], data["stock"]
    if type(price) not in (int, float) or not 0 <= price < math.inf:
        raise ValueError("a price is not a finite number that is not negative")
    if type(stock) is not int or not 1 <= stock <= demand:
        raise ValueError("a stock is not a count from 1 to its family's pieces")
    return Offer(float(price), node, stock)


def parse_product(data: dict[str, Any]) -> Product:
    demand, members = data["pieces"], data["members"]
    if "visits" in data:
        raise ValueError("a family has both pieces and visits")
    if type(demand) is not int or not 0 <= demand <= MOST_PIECES:
        raise ValueError("a family's pieces are not a count of at most 10^9")
    offers = [parse_offer(offer, demand) for offer in data["offers"]]
    if any((a.price, a.node) >= (b.price, b.node) for a, b in pairwise(offers)):
        raise ValueError("a family's offers do not rise by price and then by place")
    if sum(offer.stock for offer in offers) < demand:
        raise ValueError("a family has less stock than its pieces")
    places = sorted({offer.node for offer in offers})
    if not all(type(member) is int for member in members) or sorted(members) != places:
        raise ValueError("a family's members are not the places of its offers")
    return Product(demand, offers)


def parse_json(text: str) -> Instance:
    data = json.loads(text)
    costs = [[math.inf if cost is None else float(cost) for cost in row] for row in data["costs"]]
    if any("pieces" in family for family in data["families"]):
        products = [parse_product(family) for family in data["families"]]
        return Instance(costs, [], data["depot"], data["end"], products)
    families = [(family["members"], family["visits"]) for family in data["families"]]
    return Instance(costs, families, data["depot"], data["end"])


def parse_matrix(text: str) -> Instance:
    words = text.split()
    customers, count, all_visits = map(int, words[:3])
    sizes = [int(word) for word in words[3 : 3 + count]]
    visits = [int(word) for word in words[3 + count : 3 + 2 * count]]
    cells = [float(word) for word in words[3 + 2 * count :]]
    places = customers + 1
    if min(count, *sizes, customers - sum(sizes)) < 0 or sum(visits) != all_visits:
        raise ValueError("the families do not agree with the counts")
    if len(cells) != places**2:
        raise ValueError(f"the matrix has {len(cells)} costs, not {places**2}")
    firsts = [1 + sum(sizes[:family]) for family in range(count + 1)]
    members = [list(range(first, beyond)) for first, beyond in pairwise(firsts)]
    costs = [cells[row * places : (row + 1) * places] for row in range(places)]
    return Instance(costs, list(zip(members, visits, strict=True)), True, "start")


def read_instance(path: str) -> Instance:
    text = Path(path).read_text(encoding="utf-8").lstrip()
    return parse_json(text) if text.startswith("{") else parse_matrix(text)


def can_give_families(stops: Iterable[int], families: list[Family]) -> bool:
    """Match each stop to a family of its own, within the demands, by augmenting paths."""
    given: list[list[int]] = [[] for _ in families]

    def give(stop: int, tried: set[int]) -> bool:
        for number, family in enumerate(families):
            if stop in family.members and number not in tried:
                tried.add(number)
                if len(given[number]) < family.demand:
                    given[number].append(stop)
                    return True
                for position, other in enumerate(given[number]):
                    if give(other, tried):
                        given[number][position] = stop
                        return True
        return False

    return all(give(stop, set()) for stop in stops)


def holds_enough(products: Iterable[Product], nodes: Container[int]) -> bool:
    return all(wanted.stock_at(nodes) >= wanted.demand for wanted in products)


def add_in_order(terms: Iterable[float]) -> float:
    """Round after each term, which the built-in `sum` no longer does from Python 3.12 on."""
    total = 0.0
    for term in terms:
        total += term
    return total


def cost_of(instance: Instance, route: list[int]) -> float:
    """The cost of the legs and the purchases, which is infinite if a leg is missing."""
    legs, stops = pairwise(route + route[:1] if instance.returns else route), set(route)
    purchases = (
        add_in_order(price * pieces for price, pieces in wanted.purchase(stops))
        for wanted in instance.listed_products
    )
    return add_in_order(instance.costs[a][b] for a, b in legs) + add_in_order(purchases)


def require_demands(instance: Instance, route: list[int]) -> None:
    if instance.products:
        require(holds_enough(instance.products, set(route)), "the route holds too few pieces")
        return
    stops = set(route) - instance.fixed
    met = all(len(members & stops) >= demand for members, demand in instance.families)
    require(met, "the route does not meet a family's demand")
    require(can_give_families(stops, instance.families), "the route has a stop to spare")


def route_cost(instance: Instance, route: list[int]) -> float:
    require(len(route) > 0, "the route is empty")
    require(len(set(route)) == len(route), "the route repeats a place")
    require(instance.start in (None, route[0]), "the route does not begin at the start")
    require(instance.named_end in (None, route[-1]), "the route does not stop at the named end")
    require_demands(instance, route)
    cost = cost_of(instance, route)
    require(math.isfinite(cost), "the route has a missing leg, or its cost overflows")
    return cost


# The problem


class Node(NamedTuple):
    left_as: int | None
    reached_as: int | None


class Lot(NamedTuple):
    family: int
    size: int


def is_symmetric(costs: list[list[float]], among: Iterable[int]) -> bool:
    return all(costs[a][b] == costs[b][a] for a, b in permutations(among, 2))


def terminal_places(instance: Instance) -> list[tuple[int | None, int | None]]:
    start, end = instance.start, instance.named_end
    if instance.returns:
        return [] if start is None else [(start, start)]
    if is_symmetric(instance.costs, range(len(instance.costs))):
        return [(start, start), (end, end)]
    return [(start, end)]


def kept_families(instance: Instance) -> list[Family]:
    members = [place for family in instance.families for place in family.members]
    keep_all = (
        instance.returns
        and all(math.inf not in row for row in instance.costs)
        and len(set(members)) == len(members)
        and instance.fixed.isdisjoint(members)
    )
    return [family for family in instance.families if keep_all or family.demand > 0]


def find_cutoff(costs: set[float], bound: float, length: int) -> Fraction:
    below = [Fraction(cost) for cost in costs if 0 < cost < bound]
    if not below:
        return Fraction(0)
    step = Fraction(
        math.gcd(*(cost.numerator for cost in below)),
        math.lcm(*(cost.denominator for cost in below)),
    )
    if step % Fraction(math.ulp(bound)) == 0:
        return (math.ceil(Fraction(bound) / step) - 1) * step
    cutoff = math.nextafter(bound * (1 + length * 2**-52), math.inf)
    require(math.isfinite(cutoff), "the cutoff is not finite")
    return Fraction(cutoff)


class Problem:
    """What the problems in visits and in pieces have in common."""

    length: int
    needed: list[int]
    cutoff: Fraction

    def __init__(self, instance: Instance, places: list[int]) -> None:
        """Make the terminals, and one more node for each of the places."""
        terminals = [Node(*pair) for pair in terminal_places(instance)]
        nodes = terminals + [Node(place, place) for place in places]
        self.size, self.terminals = len(nodes), len(terminals)
        self.nodes = frozenset(range(self.size))
        spots = [None if i < self.terminals else node.left_as for i, node in enumerate(nodes)]
        self.twins = [frozenset(i for i in self.nodes if spots[i] == spot) for spot in spots]
        self.costs = [[0.0] * self.size for _ in nodes]
        for a, b in product(self.nodes, repeat=2):
            origin, target = nodes[a].left_as, nodes[b].reached_as
            if b not in self.twins[a] and origin is not None and target is not None:
                self.costs[a][b] = instance.costs[origin][target]
        self.costs_in = cache(self.round_costs)
        self.families: list[Family] = []
        self.stocks: list[Stock] = []

    def go_together(self, a: int, b: int) -> bool:
        return a != b

    def may_follow(self, a: int, node: int, b: int) -> bool:
        return self.go_together(a, b)

    def one_of(self, node: int) -> Nodes | None:
        """The members of the node's family, if a tour visits exactly one of them."""
        return None

    def pairs(self) -> list[Edge]:
        return [(a, b) for a, b in permutations(self.needed, 2) if self.go_together(a, b)]

    def leg_costs(self) -> set[float]:
        return {self.costs[a][b] for a, b in self.pairs()}

    def round_costs(self, unit: Fraction) -> list[list[int]]:
        return [
            [2**60 if cost == math.inf else min(Fraction(cost) // unit, 2**60) for cost in row]
            for row in self.costs
        ]

    def least_purchase(self, unit: Fraction | None) -> int:
        return sum(stock.least_purchase(unit) for stock in self.stocks)

    def is_left(self, nodes: Nodes) -> bool:
        raise NotImplementedError

    def known_at_root(self) -> dict[int, bool]:
        raise NotImplementedError

    def demands_and_lots(self) -> tuple[list[int], list[list[Lot]]]:
        """The demand of each family in a tree of walks, and the lots of each node."""
        raise NotImplementedError

    def needs_no_tree(self, bound: float) -> bool:
        raise NotImplementedError


class ProblemInVisits(Problem):
    def __init__(self, instance: Instance, bound: float) -> None:
        kept = kept_families(instance)
        members = sorted(
            (place, number)
            for number, family in enumerate(kept)
            for place in family.members - instance.fixed
        )
        super().__init__(instance, [place for place, _ in members])
        demands = [family.demand for family in kept] + [1] * self.terminals
        self.length = sum(demands)
        self.family_of = [len(demands) - 1 - i for i in range(self.terminals)]
        self.family_of += [number for _, number in members]
        self.families = [
            Family(frozenset(i for i in self.nodes if self.family_of[i] == number), demand)
            for number, demand in enumerate(demands)
        ]
        self.needed = [i for i in range(self.size) if self.family(i).demand > 0]
        self.cutoff = find_cutoff(self.leg_costs(), bound, self.length)
        self.best_rival = cache(self.find_best_rival)

    def family(self, node: int) -> Family:
        return self.families[self.family_of[node]]

    def go_together(self, a: int, b: int) -> bool:
        return a != b and (self.family_of[a] != self.family_of[b] or self.family(a).demand > 1)

    def one_of(self, node: int) -> Nodes | None:
        members, demand = self.family(node)
        return members if demand == 1 else None

    def is_left(self, nodes: Nodes) -> bool:
        short = any(len(members & nodes) < demand for members, demand in self.families)
        return len(nodes) < self.length or short

    def known_at_root(self) -> dict[int, bool]:
        return {
            node: demand > 0
            for members, demand in self.families
            if demand in (0, len(members))
            for node in members
        }

    def demands_and_lots(self) -> tuple[list[int], list[list[Lot]]]:
        demands = [family.demand for family in self.families]
        return demands, [[Lot(family, 1)] for family in self.family_of]

    def needs_no_tree(self, bound: float) -> bool:
        if self.length in (1, self.terminals):
            return True
        costs = self.costs
        return self.length == 2 and all(costs[a][b] + costs[b][a] >= bound for a, b in self.pairs())

    def find_best_rival(self, a: int, family: int, b: int) -> int:
        return min(
            (Fraction(self.costs[a][j]) + Fraction(self.costs[j][b]), j)
            for j in self.families[family].members
            if len(self.twins[j]) == 1 and math.inf not in (self.costs[a][j], self.costs[j][b])
        )[1]

    def may_follow(self, a: int, node: int, b: int) -> bool:
        """The legs from `a` to `node` and from there to `b` must not be missing."""
        members, demand = self.family(node)
        has_rivals = demand == 1 and len(members) <= 64 and len(self.twins[node]) == 1
        return self.go_together(a, b) and (
            not has_rivals or self.best_rival(a, self.family_of[node], b) == node
        )


# The problem in pieces


@cache
def fine_steps(price: float, unit: Fraction | None) -> int:
    return 0 if unit is None else min(FINE * Fraction(price) // unit, MOST_FINE_STEPS)


class Stock:
    """The levels of a family in pieces whose offers are at nodes."""

    def __init__(self, wanted: Product) -> None:
        self.product, self.demand = wanted, wanted.demand
        self.levels = sorted({offer.price for offer in wanted.offers})
        # A family that wants nothing has no levels, so nothing uses its base level of 0.
        self.base = sum(total < self.demand for total in self.stocks_up_to(()))
        self.full_holdings = self.holdings(math.inf)

    def stocks_up_to(self, unvisited: Container[int]) -> list[int]:
        """The stock up to each level, of all nodes but the unvisited ones."""
        at_level = dict.fromkeys(self.levels, 0)
        for price, node, stock in self.product.offers:
            if node not in unvisited:
                at_level[price] += stock
        return list(accumulate(at_level.values()))

    def holdings(self, most_price: float) -> dict[int, int]:
        held: dict[int, int] = {}
        for price, node, stock in self.product.offers:
            if price <= most_price:
                held[node] = min(self.demand, held.get(node, 0) + stock)
        return held

    def vital_nodes(self) -> list[int]:
        """The nodes without which the others hold too little."""
        spare = sum(self.full_holdings.values()) - self.demand
        return [node for node, holding in self.full_holdings.items() if holding > spare]

    def least_purchase(self, unit: Fraction | None) -> int:
        purchase = self.product.purchase(self.full_holdings)
        return sum(fine_steps(price, unit) * pieces for price, pieces in purchase)

    def skip_costs(self, unit: Fraction | None) -> Iterator[tuple[int, int]]:
        """Yield the node and the part of its skip cost for each offer below the base level."""
        for price, node, stock in self.product.offers:
            if price < (base_price := self.levels[self.base]):
                yield node, stock * (fine_steps(base_price, unit) - fine_steps(price, unit))

    def paid(self, unit: Fraction | None, charges: Counter[int], unvisited: Nodes) -> int:
        """All that the rates are paid, given the sum of the cuts' charges at each level."""
        worths = [fine_steps(price, unit) for price in self.levels]
        stocks, paid = self.stocks_up_to(unvisited), 0
        for level in range(self.base, len(self.levels) - 1):
            rate = worths[level + 1] - worths[level] - charges[level]
            paid += rate * (self.demand if rate < 0 else max(0, self.demand - stocks[level]))
        return paid


def move_offers(wanted: Product, node_of: dict[int, int]) -> Product:
    """Move the offers from places to nodes, and merge those that then agree in node and price."""
    stocks: Counter[tuple[float, int]] = Counter()
    for price, place, stock in wanted.offers:
        stocks[price, node_of[place]] += stock
    offers = (Offer(*key, min(stock, wanted.demand)) for key, stock in stocks.items())
    return Product(wanted.demand, sorted(offers))


def one_piece_at(nodes: Iterable[int]) -> Product:
    return Product(1, [Offer(0.0, node, 1) for node in nodes])


class ProblemInPieces(Problem):
    def __init__(self, instance: Instance, bound: float) -> None:
        places = free_places(instance)
        super().__init__(instance, places)
        self.length, self.needed = self.size, list(range(self.size))
        self.products = self.products_at_nodes(instance, places)
        self.stocks = [Stock(wanted) for wanted in self.products]
        prices = {price for stock in self.stocks for price in stock.levels}
        terms = self.size + len(self.stocks) + max(len(stock.levels) for stock in self.stocks)
        self.cutoff = find_cutoff(self.leg_costs() | prices, bound, terms)

    def products_at_nodes(self, instance: Instance, places: list[int]) -> list[Product]:
        node_of = {place: node for node, place in enumerate(places, self.terminals)}
        for place, terminal in ((instance.start, 0), (instance.named_end, self.terminals - 1)):
            if place is not None:
                node_of[place] = terminal
        products = [move_offers(wanted, node_of) for wanted in instance.products]
        if self.terminals == 2:
            products.append(one_piece_at([1]))
        if len(instance.fixed) == 2 and places:
            products.append(one_piece_at(range(self.terminals, self.size)))
        return products

    def is_left(self, nodes: Nodes) -> bool:
        has_terminals = nodes.issuperset(range(self.terminals))
        return not (len(nodes) >= 3 and has_terminals and holds_enough(self.products, nodes))

    def known_at_root(self) -> dict[int, bool]:
        vital = [node for stock in self.stocks for node in stock.vital_nodes()]
        return dict.fromkeys([*range(self.terminals), *vital], True)

    def demands_and_lots(self) -> tuple[list[int], list[list[Lot]]]:
        stocks = self.stocks + ([Stock(one_piece_at([0]))] if self.terminals else [])
        lots: list[list[Lot]] = [[] for _ in self.nodes]
        for family, stock in enumerate(stocks):
            for node, holding in stock.full_holdings.items():
                lots[node].append(Lot(family, holding))
        return [stock.demand for stock in stocks], lots

    def needs_no_tree(self, bound: float) -> bool:
        return self.size < 3


def free_places(instance: Instance) -> list[int]:
    return [place for place in range(len(instance.costs)) if place not in instance.fixed]


def short_routes(instance: Instance, terminals: int) -> Iterator[list[int]]:
    """The routes in pieces that give no tour, and any like them that have a missing leg."""
    for count in range(3 - terminals):
        for stops in permutations(free_places(instance), count):
            route = [
                stop for stop in (instance.start, *stops, instance.named_end) if stop is not None
            ]
            if route and holds_enough(instance.products, route):
                yield route


# The file


def take_order(instance: Instance, body: bytes) -> tuple[Instance, bytes]:
    """Return the instance with its families in the order that the body states, and the rest."""
    count = len(instance.products or instance.families)
    size = 4 * (1 + count)
    require(len(body) >= size, "the order of the families is cut short")
    stated, *ranks = struct.unpack(f"<{1 + count}I", body[:size])
    is_order = stated == count and sorted(ranks) == list(range(count))
    require(is_order, "the order is not one of the instance's families")
    ordered = copy.copy(instance)
    if instance.products:
        ranked = sorted(instance.products, key=lambda p: (p.demand, len(p.offers), p.offers))
        ordered.products = [ranked[rank] for rank in ranks]
    else:
        ordered.families = [instance.sorted_families[rank] for rank in ranks]
    return ordered, body[size:]


def unpack(instance: Instance, data: bytes) -> tuple[Instance, bytes, float]:
    """Return the instance as the certificate takes it, the records and the claimed bound."""
    is_known = data.startswith((AS_LISTED, WITH_ORDER))
    require(is_known, "the file is not an ftsp certificate of version 1 or 2")
    require(len(data) >= len(AS_LISTED) + 12, "the file is cut short")
    bound, checksum = struct.unpack("<dI", data[-12:])
    require(zlib.crc32(data[:-4]) == checksum, "the checksum is wrong")
    require(0 <= bound < math.inf, "the bound is negative or not finite")
    body = data[len(AS_LISTED) : -12]
    if data.startswith(WITH_ORDER):
        instance, body = take_order(instance, body)
    stream = zlib.decompressobj(wbits=-15)
    try:
        records = stream.decompress(body)
    except zlib.error as error:
        raise Rejected(f"the DEFLATE stream is damaged: {error}") from error
    require(stream.eof, "the DEFLATE stream does not end")
    return instance, records, bound


class Reader:
    def __init__(self, records: bytes) -> None:
        self.bytes = iter(records)

    def number(self) -> int:
        value = 0
        for shift in range(0, 63, 7):
            byte = next(self.bytes, None)
            if byte is None:
                raise Rejected("the records are cut short")
            value += (byte % 128) << shift
            if byte < 128:
                return value
        raise Rejected("a number has more than 9 bytes")

    def below(self, limit: int, name: str) -> int:
        value = self.number()
        require(value < limit, f"{name} is {value}, which is not below {limit}")
        return value

    def signed(self) -> int:
        half, negative = divmod(self.number(), 2)
        return -half - 1 if negative else half

    def flag(self) -> bool:
        return self.below(2, "a flag") == 1

    def unit(self) -> Fraction:
        return Fraction(2) ** (self.below(2046, "a unit") - 1022)

    def rising_list(self, limit: int, name: str) -> list[int]:
        items: list[int] = []
        for _ in range(self.number()):
            items.append(self.number() + (items[-1] + 1 if items else 0))
            require(items[-1] < limit, f"{name} {items[-1]} does not exist")
        return items

    def recent(self, defined: Sequence[Item], name: str) -> Item:
        return defined[-1 - self.below(len(defined), name)]

    def is_at_end(self) -> bool:
        return next(self.bytes, None) is None


@dataclass
class Case:
    """`known` is by node in a tree of tours, and by disjunction in a tree of walks."""

    known: dict[int, bool] = field(default_factory=dict)
    edges: Sequence[Edge] = ()
    branches: tuple[Branch, ...] = ()

    def learn(self, subjects: Iterable[int], value: bool) -> None:
        for subject in subjects:
            if self.known.setdefault(subject, value) != value:
                raise Closed

    def unvisited(self) -> Nodes:
        return frozenset(node for node, visited in self.known.items() if not visited)


class Tree:
    def __init__(self, problem: Problem, reader: Reader, root: Case) -> None:
        self.problem, self.reader = problem, reader
        self.open = {0: root}
        self.made = 1

    def read(self, kind: int) -> None:
        require(kind in (SPLIT, BOUND), f"this tree has no records of kind {kind}")
        number = self.reader.below(self.made, "a case")
        case = self.open.pop(number, None)
        if kind == SPLIT:
            self.split(case)
            return
        with suppress(Closed):
            self.read_bound(case)
            if case is not None:
                self.open[number] = case

    def split(self, parent: Case | None) -> None:
        restrict = self.read_disjunction()
        for branch in (False, True):
            if parent is not None:
                child = replace(parent, known=dict(parent.known))
                with suppress(Closed):
                    restrict(child, branch)
                    self.open[self.made] = child
            self.made += 1

    def read_disjunction(self) -> Callable[[Case, bool], None]:
        """Return a function that restricts a case to one branch."""
        raise NotImplementedError

    def read_bound(self, case: Case | None) -> None:
        """Apply a bound to the case, which is None if it is not open."""
        raise NotImplementedError

    def is_proof(self) -> bool:
        return not self.open


# A tree of tours


class StockTerm(NamedTuple):
    """The term `(2/b) * (s + sum of a(i) * y(i))` of a cut of kind 8."""

    family: int
    level: int
    factors: dict[int, int]
    divisor: int


def round_holdings(
    demand: int, holdings: dict[int, int], step: int, complemented: Nodes
) -> tuple[dict[int, int], int]:
    """Return `a` and `b` by mixed-integer rounding. `step` is `D`, and `complemented` is `F`."""
    rest = demand - sum(holding for i, holding in holdings.items() if i in complemented)
    remainder = (rest - 1) % step + 1

    def g(value: int) -> int:
        return remainder * (value // step) + min(remainder, value % step)

    h = {i: -g(-holding) if i in complemented else g(holding) for i, holding in holdings.items()}
    b = g(rest) + sum(h[i] for i in h if i in complemented)
    return {i: min(h[i], b) for i in h}, b


class Cut(NamedTuple):
    """The factors of the edges and of the visits add up to at least `least`."""

    edge_factors: dict[Edge, int]
    node_factors: dict[int, int]
    least: int
    premise: Branch | None = None
    stock_term: StockTerm | None = None


class Multipliers(NamedTuple):
    leaving: list[int]
    reaching: list[int]
    families: list[int]
    cuts: list[tuple[Cut, int]]


def price_purchase(
    problem: Problem, unit: Fraction | None, cuts: list[tuple[Cut, int]], unvisited: Nodes
) -> tuple[list[int], int]:
    """What the purchase adds to each node's price and to the least sum. In visits it adds 0."""
    owed = skip_costs(problem, unit)
    total = problem.least_purchase(unit) + sum(owed)
    charges: list[Counter[int]] = [Counter() for _ in problem.stocks]
    for cut, multiplier in cuts:
        if (term := cut.stock_term) is not None:
            charge = math.ceil(Fraction(2 * FINE * multiplier, term.divisor))
            charges[term.family][term.level] += charge
            for node, factor in term.factors.items():
                owed[node] += charge * factor
    for stock, by_level in zip(problem.stocks, charges, strict=True):
        total += stock.paid(unit, by_level, unvisited)
    return [-amount // FINE for amount in owed], total // FINE


def skip_costs(problem: Problem, unit: Fraction | None) -> list[int]:
    costs = [0] * problem.size
    for stock in problem.stocks:
        for node, cost in stock.skip_costs(unit):
            costs[node] = min(costs[node] + cost, MOST_FINE_STEPS)
    return costs


class TourTree(Tree):
    def __init__(self, problem: Problem, reader: Reader) -> None:
        self.directed = reader.flag()
        require(problem.length >= 3, "a tree of tours needs a length of at least 3")
        fits = self.directed or is_symmetric(problem.costs, problem.needed)
        require(fits, "the edges are not directed, but the costs are not symmetric")
        edges = [
            (a, b)
            for a, b in problem.pairs()
            if (self.directed or a < b) and problem.costs[a][b] <= problem.cutoff
        ]
        super().__init__(problem, reader, Case(problem.known_at_root(), edges))
        self.edges = edges
        self.sets: list[Nodes] = []
        self.cuts: list[Cut] = []

    def read(self, kind: int) -> None:
        if kind == SET:
            back = self.reader.below(len(self.sets) + 1, "the base of a set")
            base = self.sets[-back] if back else frozenset()
            self.sets.append(base ^ frozenset(self.reader.rising_list(self.problem.size, "node")))
        elif kind == CUT:
            self.cuts.append(self.read_cut())
        elif kind == FORGET:
            self.sets, self.cuts = [], []
        else:
            super().read(kind)

    def read_node(self) -> int:
        return self.reader.below(self.problem.size, "a node")

    def read_set(self) -> Nodes:
        return self.reader.recent(self.sets, "a set")

    def read_disjunction(self) -> Callable[[Case, bool], None]:
        kind = self.reader.below(4, "the kind of a disjunction")
        name = ("visited", "used", "entered", "re-entered")[kind]
        subject: int | Edge | Nodes
        visited_if_yes: Iterable[int] = ()
        unvisited_if_no: Iterable[int] = ()
        if name == "visited":
            subject = self.read_node()
            visited_if_yes = unvisited_if_no = (subject,)
        elif name == "used":
            subject = visited_if_yes = (self.read_node(), self.read_node())
            require(self.directed or subject[0] < subject[1], "an edge's ends are out of order")
        elif name == "entered":
            subject = unvisited_if_no = self.read_set()
        else:
            subject = self.read_set()

        def restrict(case: Case, branch: bool) -> None:
            case.branches += ((name, subject, branch),)
            case.learn(visited_if_yes if branch else unvisited_if_no, branch)

        return restrict

    def between(self, one: Nodes, other: Nodes) -> set[Edge]:
        return {(a, b) for a, b in self.edges if a in one and b in other or a in other and b in one}

    def boundary(self, nodes: Nodes, factor: int = 1) -> dict[Edge, int]:
        return {edge: factor for edge in self.edges if (edge[0] in nodes) != (edge[1] in nodes)}

    def require_left(self, nodes: Nodes) -> None:
        require(self.problem.is_left(nodes), "a cut needs a set to be left, and it is not")

    def read_cut(self) -> Cut:
        kind = self.reader.below(9, "the kind of a cut")
        inside = self.read_set()
        outside = self.problem.nodes - inside
        if kind == 0:
            node = self.read_node()
            self.require_left(inside if node in inside else outside)
            return Cut(self.boundary(inside), {node: -2}, 0)
        if kind == 1:
            self.require_left(inside)
            self.require_left(outside)
            return Cut(self.boundary(inside), {}, 2)
        if kind == 2:
            return self.read_family_cut(inside)
        if kind == 3:
            entered = self.read_set()
            self.require_left(inside)
            require(entered <= inside, "a cut's set does not hold the set of its premise")
            return Cut(self.boundary(inside), {}, 2, ("entered", entered, True))
        if kind == 4:
            if self.reader.flag():
                return Cut(self.boundary(inside), {}, 4, ("re-entered", inside, True))
            return Cut(self.boundary(inside, -1), {}, -2, ("re-entered", inside, False))
        if kind == 5:
            twins = self.problem.twins[self.read_node()]
            require(twins in (inside, outside), "a cut's set is not the node's twins")
            return Cut(self.boundary(inside, -1), {}, -2)
        if kind == 6:
            return self.read_comb(inside)
        if kind == 7:
            a, b = self.read_node(), self.read_node()
            require((a in inside) != (b in inside), "a cut's set does not part its two nodes")
            return Cut(self.boundary(inside), {a: -2, b: -2}, -2)
        return self.read_stock_cut(inside)

    def read_stock_cut(self, inside: Nodes) -> Cut:
        family = self.reader.below(len(self.problem.stocks), "a family in pieces")
        stock = self.problem.stocks[family]
        level = self.reader.below(len(stock.levels), "a level")
        require(level >= stock.base, "a cut's level is below the base level")
        step = self.reader.below(2 * MOST_PIECES, "a cut's divisor less 1") + 1
        complemented = self.read_set()
        self.require_left(inside)
        holdings = stock.holdings(stock.levels[level])
        outside = {node: holding for node, holding in holdings.items() if node not in inside}
        factors, least = round_holdings(stock.demand, outside, step, complemented)
        require(1 <= least <= MOST_PIECES, "a cut's b is not from 1 to 10^9")
        return Cut(self.boundary(inside), {}, 2, None, StockTerm(family, level, factors, least))

    def read_family_cut(self, inside: Nodes) -> Cut:
        families = self.problem.families
        members, demand = families[self.reader.below(len(families), "a family")]
        count = self.reader.below(self.problem.size, "a cut's count less 1") + 1
        others = self.read_set()
        self.require_left(inside)
        spare = members - inside - others
        require(len(spare) <= demand - count, "a cut leaves out too much of its family")
        return Cut(self.boundary(inside, count), dict.fromkeys(others, 2), 2 * count)

    def read_comb(self, handle: Nodes) -> Cut:
        teeth = self.reader.below(4 * self.problem.size, "the count of teeth")
        require(teeth % 2 == 1, "the count of teeth is even")
        edge_factors: Counter[Edge] = Counter()
        node_factors: Counter[int] = Counter()
        odd_edges, least = set(self.boundary(handle)), 1 - teeth
        for _ in range(teeth):
            one, other = self.read_set(), self.read_set()
            require(one.isdisjoint(other), "the halves of a tooth share a node")
            self.require_left(one | other)
            across = self.between(one, other)
            odd_edges ^= across
            edge_factors.update(across)
            edge_factors.update(self.boundary(one | other))
            for half in (one, other):
                node = self.read_node()
                require(node in half, "a tooth's node is not in its half")
                members = self.problem.one_of(node)
                if members is not None and members <= half:
                    least += 2
                else:
                    counted = {node} if members is None else members & half
                    node_factors.update(dict.fromkeys(counted, -2))
        edge_factors.update(odd_edges)
        return Cut(edge_factors, node_factors, least)

    def read_multipliers(self) -> Multipliers:
        reader, nodes = self.reader, self.problem.nodes
        leaving = [reader.signed() for _ in nodes]
        reaching = [reader.signed() for _ in nodes] if self.directed else leaving
        families = [reader.signed() for _ in self.problem.families]
        cuts = [self.cuts[-1 - back] for back in reader.rising_list(len(self.cuts), "cut")]
        return Multipliers(leaving, reaching, families, [(cut, reader.number()) for cut in cuts])

    def read_bound(self, case: Case | None) -> None:
        effort = self.reader.below(3, "the effort")
        unit = self.reader.unit() if self.reader.flag() else None
        multipliers = self.read_multipliers()
        if case is None:
            return
        limit = 0 if unit is None else self.problem.cutoff // unit
        require(limit < 10**30, "the limit is not below 10^30")
        premises = {cut.premise for cut, _ in multipliers.cuts}
        require(premises <= {None, *case.branches}, "a cut's premise is not among the branches")
        usable, forced = usable_and_forced(case)
        edge_prices = self.price_edges(usable, unit, multipliers)
        gains, purchase = price_purchase(self.problem, unit, multipliers.cuts, case.unvisited())
        node_prices = self.price_nodes(multipliers, gains)
        unknown = {i: price for i, price in enumerate(node_prices) if i not in case.known}
        room = limit - (
            self.constant_term(multipliers)
            + purchase
            + sum(price for edge, price in edge_prices.items() if edge in forced or price < 0)
            + sum(node_prices[i] for i, visited in case.known.items() if visited)
            + sum(price for price in unknown.values() if price < 0)
        )
        if room < 0:
            raise Closed
        if effort > 0:
            own = {edge: 0 if edge in forced else max(0, edge_prices[edge]) for edge in usable}
            full = {edge: own[edge] + sum(max(0, unknown.get(i, 0)) for i in edge) for edge in own}
            case.edges = [edge for edge in usable if full[edge] <= room]
            for _ in range(3 if effort == 2 else 0):
                case.edges = self.with_partners(case.edges, own, full, room)
        case.learn((i for i, price in unknown.items() if price > room), False)
        case.learn((i for i, price in unknown.items() if price < -room), True)
        if effort > 0:
            case.learn(self.problem.nodes.difference(*case.edges), False)
            usable_and_forced(case)

    def price_edges(
        self, edges: list[Edge], unit: Fraction | None, multipliers: Multipliers
    ) -> dict[Edge, int]:
        costs = None if unit is None else self.problem.costs_in(unit)
        prices = {
            (a, b): (costs[a][b] if costs else 0) - multipliers.leaving[a] - multipliers.reaching[b]
            for a, b in edges
        }
        for cut, multiplier in multipliers.cuts:
            for edge in prices.keys() & cut.edge_factors.keys():
                prices[edge] -= multiplier * cut.edge_factors[edge]
        return prices

    def price_nodes(self, multipliers: Multipliers, gains: list[int]) -> list[int]:
        prices = [
            multipliers.leaving[node] + multipliers.reaching[node] + gain
            for node, gain in enumerate(gains)
        ]
        for family, multiplier in zip(self.problem.families, multipliers.families, strict=True):
            for node in family.members:
                prices[node] -= multiplier
        for cut, multiplier in multipliers.cuts:
            for node, factor in cut.node_factors.items():
                prices[node] -= multiplier * factor
        return prices

    def constant_term(self, multipliers: Multipliers) -> int:
        families = zip(self.problem.families, multipliers.families, strict=True)
        for_demands = sum(multiplier * family.demand for family, multiplier in families)
        return for_demands + sum(multiplier * cut.least for cut, multiplier in multipliers.cuts)

    def with_partners(
        self, edges: Sequence[Edge], own: dict[Edge, int], full: dict[Edge, int], room: int
    ) -> list[Edge]:
        after: dict[int, list[tuple[int, int]]] = defaultdict(list)
        before: dict[int, list[tuple[int, int]]] = defaultdict(list) if self.directed else after
        for a, b in sorted(edges, key=own.__getitem__):
            after[a].append((b, own[a, b]))
            before[b].append((a, own[a, b]))
        may_follow = self.problem.may_follow

        def is_kept(a: int, b: int) -> bool:
            onward = next((charge for d, charge in after[b] if may_follow(a, b, d)), None)
            inward = next((charge for z, charge in before[a] if may_follow(z, a, b)), None)
            if onward is None or inward is None:
                return False
            return inward + full[a, b] + onward <= room

        return [edge for edge in edges if is_kept(*edge)]


def usable_and_forced(case: Case) -> tuple[list[Edge], set[object]]:
    """Closes the case if a forced edge is not usable."""
    forced: set[object] = {edge for name, edge, yes in case.branches if name == "used" and yes}
    banned = {edge for name, edge, yes in case.branches if name == "used" and not yes}
    unvisited = case.unvisited()
    usable = [edge for edge in case.edges if edge not in banned and unvisited.isdisjoint(edge)]
    if not forced.issubset(usable):
        raise Closed
    return usable, forced


# The dynamic program over plans. A junction is named by its cross-aisle.


class State(NamedTuple):
    """The latest junctions that have ends, grouped as they are joined, and the odd ones."""

    pieces: frozenset[frozenset[int]] = frozenset()
    odd: frozenset[int] = frozenset()
    finished: bool = False


NOT_BEGUN, FINISHED = State(), State(finished=True)
Move = Callable[[State], State | None]


class Way(NamedTuple):
    move: Move
    value: int
    branches: dict[int, bool]


@cache
def put_ends(ends: int, *groups: tuple[int, ...]) -> Move:
    """Put that many ends at each junction of the groups, and join each group."""

    def move(state: State) -> State | None:
        if state.finished:
            return None if groups else state
        pieces, odd = state.pieces, state.odd
        for group in map(frozenset, groups):
            touched = {piece for piece in pieces if piece & group}
            pieces = (pieces - touched) | {group.union(*touched)}
            odd = odd ^ group if ends == 1 else odd
        return State(pieces, odd)

    return cache(move)


@cache
def cross_over(junction: int, times: int) -> Move:
    """Replace a junction by that of the next aisle, walking between them that many times."""

    def move(state: State) -> State | None:
        alone = frozenset({junction})
        if (junction in state.odd) != (times == 1):
            return None
        if times > 0:
            # The new junction takes over the old one's piece, and has the same parity.
            return put_ends(2, (junction,))(state)
        if alone in state.pieces:
            return FINISHED if len(state.pieces) == 1 else None
        return state._replace(pieces=frozenset(piece - alone for piece in state.pieces))

    return cache(move)


@cache
def only_if(begun: bool, unfinished: bool) -> Move:
    def move(state: State) -> State | None:
        return state if (state != NOT_BEGUN, state != FINISHED) == (begun, unfinished) else None

    return cache(move)


def keep_least(values: dict[Item, int], key: Item, value: int) -> None:
    if key not in values or value < values[key]:
        values[key] = value


def possible_branches(steps: list[list[Way]], limit: int) -> set[tuple[int, bool]]:
    """The branches of all plans, of one way for each step, whose value is at most the limit."""
    layers = []
    reached = {NOT_BEGUN: 0}
    for ways in steps:
        cheapest: dict[Move, int] = {}
        for way in ways:
            keep_least(cheapest, way.move, way.value)
        layers.append((ways, cheapest, reached))
        earlier, reached = reached, {}
        for (state, so_far), (move, value) in product(earlier.items(), cheapest.items()):
            if (following := move(state)) is not None:
                keep_least(reached, following, so_far + value)
    branches: set[tuple[int, bool]] = set()
    remaining = {FINISHED: 0}
    for ways, cheapest, reached in reversed(layers):
        all_other_steps: dict[Move, int] = {}
        later, remaining = remaining, {}
        for (state, so_far), (move, value) in product(reached.items(), cheapest.items()):
            if (following := move(state)) is not None and following in later:
                keep_least(remaining, state, value + later[following])
                keep_least(all_other_steps, move, so_far + later[following])
        for way in ways:
            if way.move in all_other_steps and all_other_steps[way.move] + way.value <= limit:
                branches.update(way.branches.items())
    return branches


# A tree of walks

Point = tuple[int, int]
Earnings = Callable[[list[int]], int]


class WalkTree(Tree):
    def __init__(self, problem: Problem, reader: Reader) -> None:
        super().__init__(problem, reader, Case())
        unit = reader.unit()
        self.crossings = sorted(self.read_coordinates(reader.below(4, "h - 1") + 1))
        xs = self.read_coordinates(len(problem.needed))
        ys = self.read_coordinates(len(problem.needed))
        points = dict(zip(problem.needed, zip(xs, ys, strict=True), strict=True))
        self.limit = self.find_limit(points, unit, math.gcd(*self.crossings, *xs, *ys))
        self.aisles = sorted(set(xs))
        self.sites = sorted(set(points.values()))
        self.demands, lots = problem.demands_and_lots()
        self.lots = [
            [lot for node in points if points[node] == site for lot in lots[node]]
            for site in self.sites
        ]
        self.segments: dict[tuple[int, int], list[int]] = defaultdict(list)
        for site, (x, y) in enumerate(self.sites):
            self.segments[self.aisles.index(x), self.segment_of(y)].append(site)
        self.begun = len(self.sites)
        self.unfinished = self.begun + len(self.aisles)
        self.disjunctions = self.unfinished + len(self.aisles)

    def read_coordinates(self, count: int) -> list[int]:
        return [self.reader.below(2**45, "a coordinate") for _ in range(count)]

    def walk(self, a: Point, b: Point) -> int:
        if a[0] == b[0]:
            return abs(a[1] - b[1])
        return abs(a[0] - b[0]) + min(abs(a[1] - y) + abs(b[1] - y) for y in self.crossings)

    def find_limit(self, points: dict[int, Point], unit: Fraction, divisor: int) -> int:
        limit = self.problem.cutoff // unit
        require(limit < 10**18, "the cutoff is not below 10^18 units")
        costs = self.problem.costs_in(unit)
        gaps = (self.walk(points[a], points[b]) - costs[a][b] for a, b in permutations(points, 2))
        limit += max([0, *gaps]) * self.problem.length
        limit -= self.problem.least_purchase(unit) // FINE
        return limit - limit % (2 * divisor) if divisor else limit

    def segment_of(self, y: int) -> int:
        if y == self.crossings[-1]:
            return len(self.crossings) - 1
        return sum(crossing <= y for crossing in self.crossings)

    def held_by(self, sites: Iterable[int]) -> Counter[int]:
        held: Counter[int] = Counter()
        for site in sites:
            for family, size in self.lots[site]:
                held[family] += size
        return held

    def demands_after(self, sites: Iterable[int]) -> list[int]:
        held = self.held_by(sites)
        return [max(0, demand - held[family]) for family, demand in enumerate(self.demands)]

    def has_short_stay(self) -> bool:
        for sites in self.segments.values():
            ys = {site: self.sites[site][1] for site in sites}
            for first in sites:
                run = [site for site in sites if 0 <= 2 * (ys[site] - ys[first]) <= self.limit]
                if not any(self.demands_after(run)):
                    return True
        return False

    def is_proof(self) -> bool:
        return super().is_proof() and not self.has_short_stay()

    def read_disjunction(self) -> Callable[[Case, bool], None]:
        disjunction = self.reader.below(self.disjunctions, "a disjunction")
        return lambda case, branch: case.learn([disjunction], branch)

    def read_bound(self, case: Case | None) -> None:
        prizes = [self.reader.below(2**47, "a prize") for _ in self.demands]
        if case is None:
            return
        self.rule_out_aisles(case)
        demands = self.settle_demands(case)
        known = case.known

        def earnings(sites: list[int]) -> int:
            held = self.held_by(site for site in sites if site not in known)
            return sum(prizes[family] * min(held[family], demands[family]) for family in held)

        steps = [
            [
                way
                for way in ways
                if all(known.get(q, yes) == yes for q, yes in way.branches.items())
            ]
            for ways in self.steps(earnings)
        ]
        owed = sum(prize * demand for prize, demand in zip(prizes, demands, strict=True))
        branches = possible_branches(steps, self.limit - owed)
        if not branches:
            raise Closed
        for disjunction, branch in branches:
            if (disjunction, not branch) not in branches:
                case.learn([disjunction], branch)

    def rule_out_aisles(self, case: Case) -> None:
        for aisle, x in enumerate(self.aisles):
            if case.known.get(self.begun + aisle) is False:
                case.learn((site for site, point in enumerate(self.sites) if point[0] <= x), False)
            if case.known.get(self.unfinished + aisle) is False:
                case.learn((site for site, point in enumerate(self.sites) if point[0] > x), False)

    def settle_demands(self, case: Case) -> list[int]:
        """Learn the sites that the demands force, and return the open demands."""
        sites = range(len(self.sites))
        while True:
            demands = self.demands_after(site for site in sites if case.known.get(site))
            unknown = [site for site in sites if site not in case.known]
            supply = self.held_by(unknown)
            if any(demand > supply[family] for family, demand in enumerate(demands)):
                raise Closed
            vital = [
                site
                for site in unknown
                if any(supply[family] - size < demands[family] for family, size in self.lots[site])
            ]
            if not vital:
                return demands
            case.learn(vital, True)

    def steps(self, earnings: Earnings) -> Iterator[list[Way]]:
        """The ways of each segment and piece of cross-aisle, and the branches after each aisle."""
        for aisle, x in enumerate(self.aisles):
            for segment in range(len(self.crossings) + 1):
                sites = self.segments.get((aisle, segment), [])
                yield list(self.segment_ways(segment, sites, earnings))
            is_last = aisle == len(self.aisles) - 1
            lengths = [0] if is_last else [k * (self.aisles[aisle + 1] - x) for k in range(3)]
            for junction in range(len(self.crossings)):
                yield [Way(cross_over(junction, k), length, {}) for k, length in enumerate(lengths)]
            yield [
                Way(
                    only_if(begun, goes_on),
                    0,
                    {self.begun + aisle: begun, self.unfinished + aisle: goes_on},
                )
                for begun, goes_on in ((False, True), (True, True), (True, False))
            ]

    def segment_ways(self, segment: int, sites: list[int], earnings: Earnings) -> Iterator[Way]:
        front, back = segment - 1, segment
        if front >= 0 and back < len(self.crossings):
            distance = self.crossings[back] - self.crossings[front]
            for times in (1, 2):
                value = times * distance - earnings(sites)
                yield Way(put_ends(times, (front, back)), value, dict.fromkeys(sites, True))
        front_values = self.spur_values(front, sites, earnings)
        back_values = self.spur_values(back, sites[::-1], earnings)
        # With both spurs empty, the segment is unused.
        for i, j in product(range(len(front_values)), range(len(back_values))):
            if i + j <= len(sites):
                junctions = [(junction,) for junction, size in ((front, i), (back, j)) if size]
                passed = {site: not i <= k < len(sites) - j for k, site in enumerate(sites)}
                yield Way(put_ends(2, *junctions), front_values[i] + back_values[j], passed)

    def spur_values(self, junction: int, sites: list[int], earnings: Earnings) -> list[int]:
        """The value of the spur to the first 0, 1, 2, ... of the sites."""
        if not 0 <= junction < len(self.crossings):
            return [0]
        return [0] + [
            2 * abs(self.sites[site][1] - self.crossings[junction]) - earnings(sites[: k + 1])
            for k, site in enumerate(sites)
        ]


# The end


def relaxed_to_pieces(instance: Instance) -> Instance:
    require(len(instance.families) > 0, "the instance has no relaxation to pieces")
    is_met = all(len(members - instance.fixed) >= demand for members, demand in instance.families)
    require(is_met, "a family has fewer members than visits")
    relaxed = copy.copy(instance)
    relaxed.families = []
    relaxed.products = relaxed.listed_products = [
        Product(demand, [Offer(0.0, at, 1) for at in sorted(members - instance.fixed) if demand])
        for members, demand in instance.families
    ]
    return relaxed


def make_problem(instance: Instance, bound: float) -> Problem:
    return (ProblemInPieces if instance.products else ProblemInVisits)(instance, bound)


def is_proved(problem: Problem, tree: Tree | None, bound: float) -> bool:
    return bound == 0 or problem.needs_no_tree(bound) or (tree is not None and tree.is_proof())


def require_short_routes(instance: Instance, problem: Problem, bound: float) -> None:
    if instance.products:
        costs = (cost_of(instance, route) for route in short_routes(instance, problem.terminals))
        require(all(cost >= bound for cost in costs), "a short route costs less than the bound")


def is_optimal(problem: Problem, bound: float, cost: float) -> bool:
    whole = all(leg == math.inf or leg.is_integer() for row in problem.costs for leg in row)
    whole = whole and all(price.is_integer() for stock in problem.stocks for price in stock.levels)
    return cost == bound if whole and cost < 2**53 else bound >= cost * (1 - 1e-9)


def check(instance: Instance, path: str) -> dict[str, object]:
    record = 0
    try:
        instance, records, bound = unpack(instance, Path(path).read_bytes())
        reader, record, bounded = Reader(records), 1, instance
        if (kind := reader.number()) == RELAX:
            bounded, record = relaxed_to_pieces(instance), 2
            kind = reader.number()
        problem = make_problem(bounded, bound)
        tree: Tree | None = None
        while kind != END:
            if kind in (TOURS, WALKS):
                tree = TourTree(problem, reader) if kind == TOURS else WalkTree(problem, reader)
            elif tree is None:
                raise Rejected(f"a record of kind {kind} comes before any tree")
            else:
                tree.read(kind)
            record += 1
            kind = reader.number()
        route = [reader.below(len(instance.costs), "a place") for _ in range(reader.number())]
        cost = route_cost(instance, route)
        require(cost >= bound, "the route costs less than the bound")
        require(reader.is_at_end(), "something follows the end")
        require(is_proved(problem, tree, bound), "the bound is not proved")
        require_short_routes(bounded, problem, bound)
    except (Rejected, OSError) as error:
        return {"status": "rejected", "record": record, "cause": str(error)}
    except (MemoryError, RecursionError):
        return {"status": "rejected", "record": record, "cause": "too large for this checker"}
    status = "optimal" if is_optimal(problem, bound, cost) else "feasible"
    return {"status": status, "lower_bound": bound, "cost": cost}


def main(arguments: list[str]) -> int:
    if not arguments or len(arguments) % 2:
        print(__doc__, end="", file=sys.stderr)
        return 2
    exit_code = 0
    for instance_path, certificate_path in zip(arguments[::2], arguments[1::2], strict=True):
        try:
            instance = read_instance(instance_path)
        except (OSError, ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
            cause = f"the key {error} is missing" if isinstance(error, KeyError) else error
            print(f"cannot read the instance {instance_path}: {cause}", file=sys.stderr)
            return 2
        verdict = check(instance, certificate_path)
        print(json.dumps(verdict), flush=True)
        if verdict["status"] == "rejected":
            exit_code = 1
    return exit_code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
