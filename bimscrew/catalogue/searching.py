"""Pick products by the words that a person would type."""

import re
from collections.abc import Sequence

from bimscrew.catalogue import names
from bimscrew.catalogue.product import Product

_NUMBER = re.compile(r"(?<!\S)(?!4 cut)(\d{1,4}(?:[.,]\d{1,2})?)(?:\s?mm)?(?!\S)", re.IGNORECASE)


def search(products: Sequence[Product], text: str) -> tuple[Product, ...]:
    """The products that fit every word. A number on its own is a diameter or a length."""
    found = list(products)
    if size := names.written_size(text):
        found = [one for one in found if (one.d, one.length) == (size.d, size.length)]
        found = [one for one in found if size.thread_length in (None, one.thread_length)]
        text = text.replace(size.text, " ")
    if not names.assessment_number(text):
        for figure in _NUMBER.findall(text):
            found = [one for one in found if float(figure.replace(",", ".")) in (one.d, one.length)]
        text = _NUMBER.sub(" ", text)
    words = names.fold(text)
    for aspect, values in names.described(words).items():
        found = [one for one in found if getattr(one, aspect) in values]
    wanted = [word for word in names.other_words(words) if word not in ("head", "thread", "point", "steel", "screw")]
    return tuple(one for one in found if not wanted or _is_called(one, wanted))


def _is_called(product: Product, words: Sequence[str]) -> bool:
    own = names.fold(f"{product.name} {product.rules.id} {product.rules.maker}").split()
    return all(any(one == word or (word.isalpha() and one.startswith(word)) for one in own) for word in words)
