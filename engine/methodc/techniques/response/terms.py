"""Checks the terms of a response model, which know two compounds and the model's constants."""

from collections.abc import Mapping

from methodc.language import syntax
from methodc.language.diagnostics import AlreadyReported, Mistake
from methodc.language.expressions.checker import Checker
from methodc.language.expressions.operators import Typed
from methodc.language.expressions.vocabulary import Vocabulary, type_of_amount
from methodc.plan.base import Amount
from methodc.plan.expression import Expression
from methodc.techniques.response.models import CompoundFacts
from methodc.wording import suggest

ROLES = ("analyte", "standard")


class TermChecker(Checker):
    def __init__(self, vocabulary: Vocabulary, constants: Mapping[str, Amount]) -> None:
        super().__init__(vocabulary, "term")
        self.constants = constants
        self.constants_read: set[str] = set()

    def check(self, node: syntax.Node) -> Typed:
        """Types one node of a term, in which a name is a constant or a fact of either compound."""
        match node:
            case syntax.Name() if amount := self.constants.get(node.text):
                self.constants_read.add(node.text)
                return Typed(
                    Expression(op="number", amount=amount), type_of_amount(amount), node.span
                )
            case syntax.Attribute(owner=syntax.Name(text=role)) if role in ROLES:
                return self._of_compound(role, node)
            case syntax.Name() | syntax.Attribute():
                written = node.span.text
                known = [*self.constants]
                known += [f"{role}.{name}" for role in ROLES for name in CompoundFacts.catalogue]
                message = f"a term cannot read `{written}`"
                raise Mistake("unknown-fact", message, node.span, suggest(written, known))
        return super().check(node)

    def _of_compound(self, role: str, node: syntax.Attribute) -> Typed:
        name, properties = node.name.text, self.vocabulary.property_names()
        owner = (Expression(op="fact", name=role, args=(Expression(op="self"),)),)
        if fact := CompoundFacts.catalogue.get(name):
            return Typed(Expression(op="fact", name=name, args=owner), fact.type, node.span)
        if name in properties:
            type = self.vocabulary.property(node.name)
            return Typed(Expression(op="property", name=name, args=owner), type, node.span)
        if self.vocabulary.names.may_be_hidden(name):
            raise AlreadyReported
        help = suggest(name, [*CompoundFacts.catalogue, *properties])
        raise Mistake("unknown-fact", f"the {role} has no `{name}`", node.name.span, help)
