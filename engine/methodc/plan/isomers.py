"""A member of a group of coeluting isomers, as a plan stores it."""

from typing import Literal

from methodc.plan.targets import Member


class Isomer(Member):
    kind: Literal["isomer"] = "isomer"
