"""Warehouses: reading Heßler and Irnich's, making new ones, and writing them as `ftsp` reads them."""

import itertools
import random
import re
from dataclasses import dataclass, replace
from pathlib import Path

# An x and a y.
Place = tuple[int, int]

AISLE_SPACING = 3


@dataclass(frozen=True)
class Product:
    places: list[Place]
    # The visits that it needs, or its pieces if it has stocks.
    demand: int
    stocks: list[int] | None = None

    def lots(self) -> list[tuple[Place, int]]:
        """What each of its places can give. Two lots may lie at one place."""
        return list(zip(self.places, self.stocks or [1] * len(self.places), strict=True))


@dataclass(frozen=True)
class Warehouse:
    name: str
    cross_aisles: list[int]
    depot: Place
    products: list[Product]

    def distance(self, a: Place, b: Place) -> int:
        if a[0] == b[0]:
            return abs(a[1] - b[1])
        return abs(a[0] - b[0]) + min(abs(a[1] - y) + abs(b[1] - y) for y in self.cross_aisles)

    def in_two_blocks(self) -> "Warehouse":
        """With a cross-aisle halfway, which moves all beyond it by one."""
        front, back = self.cross_aisles
        middle = (back - 1) // 2 + 1

        def moved(place: Place) -> Place:
            return place[0], place[1] + (place[1] >= middle)

        products = [replace(each, places=list(map(moved, each.places))) for each in self.products]
        return Warehouse(self.name, [front, middle, back + 1], moved(self.depot), products)

    def as_table(self) -> str:
        in_pieces = any(product.stocks for product in self.products)
        lines = [
            "distance: aisles",
            "cross-aisles: " + " ".join(map(str, self.cross_aisles)),
            "name,x,y,family,pieces,stock" if in_pieces else "name,x,y,family,demand",
            f"dock,{self.depot[0]},{self.depot[1]},depot,",
        ]
        for number, product in enumerate(self.products):
            for (x, y), stock in product.lots():
                row = f"b{x}-{y},{x},{y},p{number},{product.demand}"
                lines.append(f"{row},{stock}" if in_pieces else row)
        return "\n".join(lines) + "\n"

    def as_matrix(self) -> str:
        """In the format of Bernardino and Paias, which says nothing of aisles."""
        sizes = [len(product.places) for product in self.products]
        visits = [product.demand for product in self.products]
        nodes = [self.depot, *(place for product in self.products for place in product.places)]
        rows = [[sum(sizes), len(sizes), sum(visits)], sizes, visits]
        rows += [[self.distance(a, b) for b in nodes] for a in nodes]
        return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def read_picking(path: Path) -> Warehouse:
    """An instance with one block and unit demands."""
    text = path.read_text(encoding="latin-1")
    header = dict(re.findall(r"^(\w+) : (\w+)", text, re.MULTILINE))
    back = int(header["NUM_CELLS"]) + 1
    places: dict[str, set[Place]] = {}
    for article, aisle, cell in re.findall(r"ID (\d+) AISLE (\d+) CELL (\d+)", text):
        places.setdefault(article, set()).add((AISLE_SPACING * int(aisle), int(cell) + 1))
    products = [Product(sorted(each), 1) for each in places.values()]
    return Warehouse(
        path.stem, [0, back], (AISLE_SPACING * int(header["DEPOT_AISLE"]), back), products
    )


def read_picking_in_pieces(path: Path) -> Warehouse:
    """An instance with one block, stocks, and demands in pieces."""
    text = path.read_text(encoding="latin-1")
    header = dict(re.findall(r"^(\w+) : (\w+)", text, re.MULTILINE))
    back = int(header["NUM_CELLS"]) + 1
    lots = re.findall(r"ID (\d+) AISLE (\d+) CELL (\d+) QUANTITY (\d+)", text)
    products = []
    for article, pieces in re.findall(r"^ID (\d+) QUANTITY (\d+)", text, re.MULTILINE):
        own = [list(map(int, lot[1:])) for lot in lots if lot[0] == article]
        places = [(AISLE_SPACING * aisle, cell + 1) for aisle, cell, _ in own]
        products.append(Product(places, int(pieces), [stock for *_, stock in own]))
    y = 0 if header["DEPOT_LOCATION"] == "top" else back
    return Warehouse(
        path.stem, [0, back], (AISLE_SPACING * int(header["DEPOT_AISLE"]), y), products
    )


def generate(aisles: int, products: int, places: int, most_visits: int, seed: int) -> Warehouse:
    """Each product lies in cells drawn evenly. A cell may hold several."""
    name = f"a{aisles}_p{products}_k{places}_v{most_visits}"
    draw = random.Random(f"{name} {seed}")
    depth = draw.choice([30, 45, 60])
    cells = [(AISLE_SPACING * aisle, y + 1) for aisle in range(aisles) for y in range(depth)]
    stock = [
        Product(draw.sample(cells, places), draw.randint(1, most_visits)) for _ in range(products)
    ]
    return Warehouse(name, [0, depth + 1], (AISLE_SPACING * draw.randrange(aisles), 0), stock)


def generated(seed: int) -> list[Warehouse]:
    """One for each corner and middle of the range."""
    shapes = itertools.product([8, 25, 50], [20, 40, 60], [5, 12, 25], [1, 2])
    return [generate(*shape, seed) for shape in shapes]


def with_stock(warehouse: Warehouse, seed: int) -> Warehouse:
    """Each place holds 1 to 20 pieces. For each visit that a product needed, it wants up to 15."""
    draw, products = random.Random(f"{warehouse.name} {seed} stock"), []
    for product in warehouse.products:
        stocks = [draw.randint(1, 20) for _ in product.places]
        pieces = min(sum(stocks), draw.randint(1, 15 * product.demand))
        products.append(Product(product.places, pieces, stocks))
    return replace(warehouse, products=products)
