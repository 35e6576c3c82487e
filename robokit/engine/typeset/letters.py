"""Greek letters, subscripts and superscripts in plain text."""

GREEK = {
    "alpha": "α",
    "beta": "β",
    "gamma": "γ",
    "delta": "δ",
    "theta": "θ",
    "pi": "π",
    "rho": "ρ",
    "tau": "τ",
    "phi": "φ",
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
