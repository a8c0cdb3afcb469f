"""A criterion, a counting variable and a law that make sense together."""

from .._base.errors import MultiaxError, NotApplicableError
from .._materials.material import Material
from .._plugins.calibration import Calibration
from .._plugins.counting import CountingVariable, PlaneCountingVariable
from .._plugins.criterion import Criterion, PlaneCriterion
from .._plugins.law import DamageLaw, fitted
from .._plugins.registry import counting_variables, find, find_criterion


class Method:
    """The three plugins, checked against each other and the material."""

    def __init__(
        self,
        material: Material,
        criterion: str | Criterion,
        counting: str | CountingVariable | None,
        law: str | DamageLaw,
    ) -> None:
        self.material, self.criterion = material, find_criterion(criterion)
        maximises = isinstance(self.criterion, PlaneCriterion)
        default = "normal_stress" if maximises else "deviatoric"
        self.counting: CountingVariable = find(
            default if counting is None else counting, CountingVariable
        )
        self.by_plane = isinstance(self.counting, PlaneCountingVariable)
        if not self.criterion.general_loads:
            raise NotApplicableError(
                f"{self.criterion} judges special loads only, so it cannot judge counted cycles"
            )
        if self.by_plane and not maximises:
            raise NotApplicableError(
                f"{self.counting} sums damage plane by plane, but {self.criterion} does not "
                f"maximise an indicator over planes. Count on one of: {_names(by_plane=False)}"
            )
        self.calibration = Calibration(self.criterion, material)
        self.calibration.require_curves("damage")
        self.counting_calibration = Calibration(self.counting, material)
        self.counting_life = self.counting_calibration.long_life()
        self.law = fitted(find(law, DamageLaw), material)
        self.doubts: dict[str, str] = {}
        if not self.counting_calibration.in_domain(self.counting_life)[0]:
            self.doubts["counting"] = self.counting_calibration.describe_departure(
                self.counting_life[0]
            )

    def require_planes(self, purpose: str) -> None:
        if not self.by_plane:
            raise MultiaxError(
                f"{purpose} needs damage plane by plane, which {self.counting} does not give. "
                "With a criterion that maximises an indicator, count on one of: "
                f"{_names(by_plane=True)}"
            )


def _names(by_plane: bool) -> str:
    variables = counting_variables().items()
    return ", ".join(n for n, v in variables if isinstance(v, PlaneCountingVariable) == by_plane)
