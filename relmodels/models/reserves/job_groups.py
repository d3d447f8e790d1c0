"""Like machines with spares on a job that leaves no time for repair."""

from relmodels.models.lifetimes.combining import k_out_of_n
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.standby.block import standby_block
from relmodels.models.standby.convolution import Unit


def group_life(machine: Lifetime, working: int, spares: int, reserve: str) -> Lifetime:
    """The time until fewer than `working` machines are left (the crane paper's (36), (42))."""
    if reserve == "hot":
        return k_out_of_n(working, (machine, working + spares))
    return standby_block(working, [(Unit(machine), working + spares)])
