"""The five published cases, computed from the files under examples/ by the code that computes any other."""

from collections.abc import Callable, Iterator

from tholos.verification import cavern, elicited, reformer, wells
from tholos.verification.rows import Row

CASES: dict[str, tuple[str, str, Callable[[], Iterator[Row]]]] = {
    "pipeline": (
        "Hydrogen-blended pipeline",
        "Qin, Li, Yang, Wang, Ni and Wang, Journal of Cleaner Production 448 (2024) 141601.",
        elicited.pipeline,
    ),
    "storage-ratings": (
        "Bow-tie of a hydrogen store",
        "The master’s thesis “A risk assessment approach for the underground storage of hydrogen, methane mixtures”. "
        "It draws its barriers at random and shows its results only as plots, so it prints no figure to compare.",
        elicited.storage,
    ),
    "storage-wells": (
        "Gas storage wells",
        "Stephens et al., C-FER Technologies for PHMSA, 2020, section 5. The distances, and all that follows from "
        "them, are computed from the report’s own release rates.",
        wells.rows,
    ),
    "salt-cavern": (
        "Salt cavern riser rupture",
        "Portarapillo and Di Benedetto, Energies 14 (2021) 2856. The rows after the release rate are computed from "
        "the paper’s own rate, jet temperature and water vapour pressure.",
        cavern.rows,
    ),
    "membrane-reformer": (
        "Membrane reformer",
        "The ReforCELL project’s safety study of an autothermal membrane reformer. Its source terms are in a "
        "supplement that we lack, so its distances and deaths are the input.",
        reformer.rows,
    ),
}
