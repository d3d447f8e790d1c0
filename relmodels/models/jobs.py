"""Like machines with spares on a job that leaves no time for repair."""

from relmodels.models.composite import k_out_of_n
from relmodels.models.handover import Unit
from relmodels.models.lifetime import Lifetime
from relmodels.models.standby import standby_block


def group_life(machine: Lifetime, working: int, spares: int, reserve: str) -> Lifetime:
    """The time until fewer than `working` machines are left (the crane paper's (36), (42))."""
    if reserve == "hot":
        return k_out_of_n(working, (machine, working + spares))
    return standby_block(working, [(Unit(machine), working + spares)])
