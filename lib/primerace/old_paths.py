"""The modules that have moved since a release. Their names can still be imported from there."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# Each old module, and those that now have its contents.
MOVED = {
    "certified.clocks": ["certified.clock_density"],
    "certified.hands": ["certified.clock_phase"],
    "dynamics": ["explicit_formula", "leader_changes"],
    "history": ["primes.error_terms"],
    "mirror": ["baselines", "outward", "sampling", "stored_extremes"],
    "quadratic": ["real_characters"],
    "smoothing": ["certified.bounded"],
}


class _Forwarder:
    """A finder and a loader, which Python asks only once it has found no such file."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, old = name.partition(".")
        if package != __package__ or old not in MOVED:
            return None
        return ModuleSpec(name, self, loader_state=MOVED[old])  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """The usual empty module will do."""

    def exec_module(self, module: ModuleType) -> None:
        homes = [f"{__package__}.{new}" for new in getattr(module.__spec__, "loader_state", ())]
        module.__doc__ = f"This has moved to {', '.join(homes)}."
        for home in map(import_module, homes):
            vars(module).update({k: v for k, v in vars(home).items() if not k.startswith("_")})


def forward_old_paths() -> None:
    sys.meta_path.append(_Forwarder())
