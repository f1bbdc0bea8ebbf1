"""`compound`, and the identity that a target inherits from it."""

from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.schema import Key, Kind
from methodc.language.values.basic import TEXT, TEXTS
from methodc.language.values.chemistry import FORMULA, PROPERTY
from methodc.plan.targets import Identity

IDENTITY_KEYS = (
    Key("formula", FORMULA, "Its molecular formula.", 'formula = "C16H10"'),
    Key("cas", TEXT, "Its CAS registry number.", 'cas = "129-00-0"'),
    Key("aliases", TEXTS, "Other names that it has in peak tables.", 'aliases = "PYR", "Pyren"'),
    Key(
        "property",
        PROPERTY,
        "A value of your own, which expressions read as `analyte.NAME`.",
        "property tef = 0.1",
        named=True,
    ),
)

COMPOUND = Kind(
    "compound",
    "Identity only. A target of the same name inherits its label and keys.",
    keys=IDENTITY_KEYS,
)


def identity_of(context: Context, target: Declaration, own: Values) -> tuple[str, Identity]:
    """A target's label and identity, over those of its compound."""
    compound = context.names.compounds.get(target.name)
    inherited = context.values(compound) if compound else Values()
    own.whole &= inherited.whole
    for path, entry in inherited.entries.items():
        context.places.setdefault(f"{target.name}.{path}", entry.value_span)
    label = target.label or (compound and compound.label) or target.name
    properties = dict(sorted((inherited.named("property") | own.named("property")).items()))
    return label, Identity(
        **inherited.pick("formula", "cas") | own.pick("formula", "cas"),
        aliases=tuple(sorted({*inherited.get("aliases", ()), *own.get("aliases", ())})),
        properties={name: marked.value for name, marked in properties.items()},
        unverified=tuple(name for name, marked in properties.items() if marked.is_unverified),
    )
