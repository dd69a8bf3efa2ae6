"""What a national annex may choose."""

from dataclasses import dataclass


@dataclass(frozen=True)
class NationalChoices:
    """The defaults are the recommended values."""

    gamma_c: float = 1.5  # table 2.1N
    gamma_s: float = 1.15
    alpha_cc: float = 1.0  # 3.1.6 (1)
    gamma_g: float = 1.35  # EN 1990, table A1.2(B)
    gamma_q: float = 1.5
    c_rdc: float = 0.18  # 6.2.2 (1), before division by γc
    v_max: float = 0.4  # 6.4.5 (3), times ν·fcd
    k_max: float = 1.5  # 6.4.5 (1)
    # The longest lever arm, over d. The code sets no limit, but British practice does.
    lever_arm: float = 1.0
