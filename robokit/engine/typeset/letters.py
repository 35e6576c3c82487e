"""Greek letters, subscripts and superscripts in plain text."""

GREEK = {
    "alpha": "α",
    "beta": "β",
    "gamma": "γ",
    "delta": "δ",
    "eta": "η",
    "theta": "θ",
    "lambda": "λ",
    "mu": "μ",
    "xi": "ξ",
    "pi": "π",
    "rho": "ρ",
    "sigma": "σ",
    "tau": "τ",
    "phi": "φ",
    "chi": "χ",
    "psi": "ψ",
    "omega": "ω",
}
GREEK_NAMES = {letter: name for name, letter in GREEK.items()}
DOT = "\N{COMBINING DOT ABOVE}"

LOW_DIGITS = "₀₁₂₃₄₅₆₇₈₉"
# Tables for `str.translate`.
TO_SUBSCRIPT = str.maketrans("0123456789-+ijexn", LOW_DIGITS + "₋₊ᵢⱼₑₓₙ")
TO_SUPERSCRIPT = str.maketrans("0123456789Tew", "⁰¹²³⁴⁵⁶⁷⁸⁹ᵀᵉʷ")
FROM_SUBSCRIPT = {low: plain for plain, low in TO_SUBSCRIPT.items() if chr(low) in LOW_DIGITS}
